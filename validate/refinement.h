/* Solves on a sequence of meshes, and estimates the last one's error. All calls are collective. */
#ifndef TG_VALIDATE_REFINEMENT_H
#define TG_VALIDATE_REFINEMENT_H

#include "validate/levels.h"
#include "validate/verification.h"

/* On the mesh that the settings fix, with a second mesh for the estimate. Destroy *level also after a
 * failure. */
TgStatus TgSolveOnGivenMesh(MPI_Comm comm, const TgDifferences *differences, const TgSettings *settings,
                            TgLevel *level, TgEstimate *estimate);

/* Refines until the goal's estimate is within the tolerance. TG_INACCURATE, with the best level, if it
 * cannot. Unless NULL, the intervals judge each mesh; no value of theirs enters a solve. */
TgStatus TgSolveToTolerance(MPI_Comm comm, const TgDifferences *differences, const TgIntervals *intervals,
                            double tolerance, TgLevel *level, TgEstimate *estimate);

/* TG_OK if the goal's estimate is within the tolerance; otherwise TG_INACCURATE, blaming the obstacle. */
TgStatus TgJudgeEstimate(const TgPlan *plan, const TgEstimate *estimate, double tolerance,
                         const char *obstacle);

#endif
