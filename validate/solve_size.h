/* How large a solve will be. */
#ifndef TG_VALIDATE_SOLVE_SIZE_H
#define TG_VALIDATE_SOLVE_SIZE_H

#include "thingap.h"

typedef struct {
  TgMethod method;
  int across, along; /* of the finest mesh: exact if the settings fix it, otherwise a guess */
  int64_t unknowns;
  double bytes; /* over all ranks of the solve */
  bool unstructured;
  int degree;
} TgForecast;

#endif
