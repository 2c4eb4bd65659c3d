/* Checks and sizes a solve before any long work. Not collective. */
#ifndef TG_VALIDATE_FORECAST_H
#define TG_VALIDATE_FORECAST_H

#include "meshes/mesh.h"
#include "validate/solve_size.h"

/* TG_BAD_INPUT for settings that TgSolve would refuse on that many ranks, such as a mesh that cannot fit in
 * memory. *forecast is filled in even then, if only the size is at fault. */
TgStatus TgSolveForecast(TgSeries *series, double eps, const TgSettings *settings, int ranks,
                         TgForecast *forecast);

/* What the same mesh would need over another number of ranks. */
double TgForecastBytes(const TgForecast *forecast, int ranks);

/* The mesh that refinement uses. The rows are rounded up, and the columns are those of `across` itself. */
TgResolution TgRefinedResolution(TgMethod method, int degree, double across);

/* In intervals across: the first of those meshes that has an estimate. Above quartics, the one before it has
 * as many rows, and a lower degree. */
static inline int TgFirstEstimatedAcross(int degree)
{
  return degree > 4 ? 4 : 8;
}

/* The size of one mesh. TG_BAD_INPUT if it does not fit in `memory` bytes over all ranks. */
TgStatus TgForecastMesh(const TgChannel *channel, double eps, TgResolution wanted, int ranks, double memory,
                        TgForecast *forecast);

/* Runs the solver on a tiny mesh, on this rank alone, so that PETSc reads every option that applies to it and
 * rejects bad values. Monitors and viewers print for this solve too. */
TgStatus TgSolverCheckOptions(void);

#endif
