/* The parameters of -set. */
#ifndef TG_STUDY_PARAMETERS_H
#define TG_STUDY_PARAMETERS_H

#include "geometry/curve/curve.h"
#include "study/options.h"
#include "text/words.h"

enum { TG_MAX_PARAMETERS = 64 };

typedef struct {
  int count;
  TgParameter items[TG_MAX_PARAMETERS];
  bool is_length[TG_MAX_PARAMETERS]; /* it had a unit, and is now in metres */
  char names[TG_MAX_PARAMETERS][TG_NAME_SIZE];
} TgParameters;

/* Refuses a length that a formula holds, since formulas have no dimensions. */
TgStatus TgReadParameters(const TgOptions *options, TgParameters *parameters);

#endif
