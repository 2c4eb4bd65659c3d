/* The refinement loop alone, with no intervals to correct its estimate. */
#ifndef TG_TESTS_VALIDATE_ON_COLUMNS_H
#define TG_TESTS_VALIDATE_ON_COLUMNS_H

#include "expansion/series.h"
#include "validate/solve/refinement.h"

/* On the mesh that the settings fix, or else to their digits. */
static inline TgStatus SolveOnColumns(const TgDifferences *differences, TgSolveSettings settings,
                                      TgLevel *level, TgEstimate *estimate)
{
  TgRoute route;
  settings.method = TG_METHOD_DEFECT; /* which never takes a graded mesh */
  const TgStatus status =
      TgChooseRoute(TgSeriesChannel(differences->plan->series), differences->plan->eps, &settings, &route);
  return status ? status
                : TgSolveOnMeshes(MPI_COMM_SELF, differences, &settings, &route, NULL, level, estimate);
}

#endif
