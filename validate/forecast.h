/* Checks and sizes a solve before any long work. Not collective, and needs neither PETSc nor Gmsh running. */
#ifndef TG_VALIDATE_FORECAST_H
#define TG_VALIDATE_FORECAST_H

#include "thingap.h"

typedef struct {
  TgMethod method;
  int across, along; /* of the finest mesh: exact if the settings fix it, otherwise a guess */
  int64_t unknowns;
  double bytes; /* over all ranks of the solve */
} TgForecast;

/* TG_BAD_INPUT for settings that TgSolve would refuse on that many ranks, such as a mesh that cannot fit in
 * memory. *forecast is filled in even then, if only the size is at fault. */
TgStatus TgSolveForecast(TgSeries *series, double eps, const TgSettings *settings, int ranks,
                         TgForecast *forecast);

#endif
