/* The steps of a solve on one mesh of rows and columns. All calls are collective. */
#ifndef TG_VALIDATE_LEVELS_H
#define TG_VALIDATE_LEVELS_H

#include "validate/defect.h"
#include "validate/estimate.h"
#include "validate/intervals.h"

/* A tolerance that the solver still reaches in one solve, or two. */
#define TG_NEAR_ROUND_OFF 2e-13

typedef struct {
  MPI_Comm comm;
  int ranks, degree;
  double memory;
  const TgPlan *plan;
  const TgDifferences *differences;
  const TgIntervals *intervals; /* or NULL */
  TgDefect defect;
  TgStokesProblem problem;
} TgLevelJob;

/* The job must not move. The caller destroys its defect, also after a failure. */
TgStatus TgLevelJobBegin(MPI_Comm comm, const TgDifferences *differences, TgLevelJob *job);

/* TG_BAD_INPUT unless a solve on that mesh fits in this share of the memory. */
TgStatus TgLevelCheckFits(const TgLevelJob *job, TgResolution resolution, double share);

TgStatus TgLevelBuildMesh(TgLevelJob *job, TgResolution resolution, TgLevel *level);

/* Solves on the level's mesh and integrates the norms. The arguments are those of TgStokesSolve. */
TgStatus TgLevelSolve(TgLevelJob *job, double tolerance, double functional_share, const TgFlow *guess,
                      TgLevel *level);

void TgLevelDestroy(TgLevel *level);

#endif
