#include "validate/paper/flows.h"

#include "base/status.h"

TgStatus TgPaperPointTerms(const TgGap *gap, TgFields terms[TG_MAX_ORDER / 2 + 1])
{
  TgSeries *series = NULL;
  TgStatus status = TgSeriesCreate(gap, tg_paper_speeds, &series);
  for (int order = 0; order <= TG_MAX_ORDER && !status; order += 2)
    status = TgSeriesTerm(series, order, TG_PAPER_POINT_X, TG_PAPER_POINT_S, &terms[order / 2]);
  TgSeriesDestroy(series);
  return status;
}

/* Whatever the sweeps' method, this takes the automatic one: a direct solve would show its own noise. */
TgStatus TgPaperFlowSolve(const TgPaperGap *paper, const TgGap *gap, TgPaperFlow *flow)
{
  *flow = (TgPaperFlow){.settings = {.orders = paper->contour_orders,
                                     .order_count = paper->contour_order_count,
                                     .goal = TG_GOAL_ERRORS,
                                     .digits = 5}};
  TgStatus status = TgSeriesCreate(gap, tg_paper_speeds, &flow->series);
  if (!status)
    status = TgSolve(MPI_COMM_SELF, flow->series, TG_PAPER_CONTOUR_EPS, &flow->settings, &flow->solution);
  return TgBlame(status, "the solve for the contours");
}

void TgPaperFlowClear(TgPaperFlow *flow)
{
  TgSolutionDestroy(flow->solution);
  TgSeriesDestroy(flow->series);
  *flow = (TgPaperFlow){0};
}
