#include "validate/flow_pattern.h"

#include "base/status.h"
#include "expansion/series.h"
#include "validate/solution_state.h"

#include <math.h>
#include <stdlib.h>

/* The error at a point may be this many times the estimate of its rms; and round-off sets a floor. */
static const double PEAK_OVER_RMS = 3, LEAST_ERROR = 1e-12;

TgStatus TgSolutionPattern(const TgSolution *solution, TgFlowPattern *pattern)
{
  if (!solution || !pattern)
    return TgFail(TG_BAD_INPUT, "TgSolutionPattern: the solution or the place for the pattern is NULL");
  *pattern = (TgFlowPattern){0};
  const TgGap *gap = TgSeriesChannel(solution->series)->gap;
  const double area = (TgCurveMinimum(gap).value + TgCurveMaximum(gap).value) / 2;
  const double noise = PEAK_OVER_RMS * fmax(LEAST_ERROR, solution->summary.fe_error) *
                       solution->summary.omega_norm / sqrt(area);
  const TgStatus status = TgFindSeparations(solution, noise, pattern);
  return status ? status : TgFindEddies(solution, noise, pattern);
}

void TgFlowPatternClear(TgFlowPattern *pattern)
{
  free(pattern->separations);
  free(pattern->eddies);
  *pattern = (TgFlowPattern){0};
}
