/* A posteriori estimates on unstructured meshes. The change between two levels measures the coarser one's
 * error, and the least-squares functional tells how much of it is left. All calls are collective. */
#ifndef TG_VALIDATE_CORNER_ESTIMATE_H
#define TG_VALIDATE_CORNER_ESTIMATE_H

#include "validate/estimate.h"
#include "validate/marking.h"

typedef struct {
  TgLevel level;
  TgErrorScales scales;
  TgErrorParts model;
  double load, drag, shear; /* in the unit of the solve; zero where the walls leave them out */
} TgMeasuredLevel;

/* For a level that was solved on these triangles. Leaves each one's share of the functional in its leaf. */
TgStatus TgMeasureLevel(const TgPlan *plan, TgTriangulation *triangulation, TgMeasuredLevel *measured);

/* Of the finer level, or with `of_coarse` of the other. Row 0 is the largest relative error of the flux, the
 * load, the drag, the shear, and the rms of velocity, vorticity and pressure away from corners. */
TgStatus TgEstimateFromRefinement(const TgPlan *plan, const TgMeasuredLevel *fine,
                                  const TgMeasuredLevel *coarse, bool of_coarse, TgEstimate *estimate);

#endif
