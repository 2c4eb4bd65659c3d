/* What a solution holds: solve.c fills it in, and solution.c reads it. */
#ifndef TG_VALIDATE_SOLUTION_STATE_H
#define TG_VALIDATE_SOLUTION_STATE_H

#include "validate/estimate.h"

struct TgSolution {
  MPI_Comm comm;
  TgPlan plan;
  TgDifferences differences;
  TgLevel level; /* only its norms, where the series is enough */
  TgEstimate estimate;
  TgSummary summary;
};

#endif
