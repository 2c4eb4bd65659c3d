#include "validate/paper/flows.h"

#include <math.h>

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
    status = TgSolveFlow(MPI_COMM_SELF, flow->series, TG_PAPER_CONTOUR_EPS, &flow->settings, &flow->solution);
  return TgBlame(status, "the solve for the contours");
}

void TgPaperFlowClear(TgPaperFlow *flow)
{
  TgSolutionDestroy(flow->solution);
  TgSeriesDestroy(flow->series);
  *flow = (TgPaperFlow){0};
}

/* The paper's M for a = 1/100 is printed at three eps, and is 0.65 to 0.75 of the rule's. */
static double NarrowGapAlong(double eps)
{
  static const double printed[][2] = {{0.04, 10368}, {0.099, 4800}, {0.3, 1600}};
  const double *low = printed[eps > printed[1][0]], *high = printed[1 + (eps > printed[1][0])];
  const double share = log(eps / low[0]) / log(high[0] / low[0]);
  return pow(low[0] * low[1], 1 - share) * pow(high[0] * high[1], share) / eps;
}

TgResolution TgPaperResolution(const TgPaperGap *gap, double eps)
{
  const double I1 = 1 / sqrt(gap->a);
  const double blocks = gap == &tg_paper_gaps[0] ? ceil(I1 / eps) : round(NarrowGapAlong(eps) / gap->across);
  return (TgResolution){.across = gap->across, .along = gap->across * (int)fmax(blocks, 1)};
}
