/* The flow between walls with corners, or steep ones, on unstructured meshes. */
#ifndef TG_VALIDATE_ADAPTATION_H
#define TG_VALIDATE_ADAPTATION_H

#include "validate/estimate.h"

/* Collective. The plan's method must be the direct one. Refines until the flux, the means over the lower wall
 * and the fields away from corners have the settings' digits, and the errors' norms too if they are the goal;
 * TG_INACCURATE, with the best level, if it cannot. On a mesh that the settings fix, it solves once more for
 * the estimate. Destroy *level also after a failure. */
TgStatus TgSolveUnstructured(MPI_Comm comm, const TgDifferences *differences, const TgSettings *settings,
                             TgLevel *level, TgEstimate *estimate);

#endif
