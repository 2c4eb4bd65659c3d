/* What the paper's pictures of one flow and of one point show. */
#ifndef TG_VALIDATE_PAPER_FLOWS_H
#define TG_VALIDATE_PAPER_FLOWS_H

#include "study/paper/printed.h"
#include "validate/solve/solution.h"

/* The paper's N and M. */
TgResolution TgPaperResolution(const TgPaperGap *gap, double eps);

/* The terms of every order at the paper's point. */
TgStatus TgPaperPointTerms(const TgGap *gap, TgFields terms[TG_MAX_ORDER / 2 + 1]);

typedef struct {
  TgSolveSettings settings;
  TgSeries *series;
  TgSolution *solution;
} TgPaperFlow;

/* The flow behind a gap's contours, on this rank alone. Clear it even after a failure. */
TgStatus TgPaperFlowSolve(const TgPaperGap *paper, const TgGap *gap, TgPaperFlow *flow);
void TgPaperFlowClear(TgPaperFlow *flow);

#endif
