#include "validate/rows.h"

#include <math.h>

#include "expansion/bounds.h"
#include "validate/solve/solution.h"

static const double TRUSTED_ERROR = 0.01;

TgStatus TgSolutionRow(const TgSolution *solution, int order, TgCaseRow *row)
{
  TgStatus status = TgSolutionOrder(solution, order, &row->errors);
  if (!status)
    status = TgSeriesBoundsAmong(solution->series, solution->eps, order,
                                 solution->orders[solution->order_count - 1], &row->bounds);
  const TgOrderErrors e = row->errors;
  /* NaN stands for a bound that does not apply, and for a norm that a corner makes infinite. */
  if (!status && (isinf(e.u) || isinf(e.omega) || !isfinite(e.p + e.Q) || isnan(e.fe_error)))
    status = TgFail(TG_FAILED, "the errors of order %d are beyond the range of doubles; ask for lower orders",
                    order);
  const TgIntervals *const intervals = TgSolutionIntervals(solution);
  row->enclosed = intervals != NULL;
  for (int i = 0; intervals && i < intervals->order_count; i++)
    if (intervals->errors[i].order == order) row->intervals = intervals->errors[i];
  for (int i = 0; i < solution->order_count; i++)
    if (solution->orders[i] == order) row->fe_estimate = solution->errors[i].fe_estimate;
  return status;
}

TgCaseRow TgRowUnchecked(const TgCaseRow *row)
{
  TgCaseRow unchecked = *row;
  if (row->fe_estimate > 0) unchecked.errors.fe_error = row->fe_estimate;
  return unchecked;
}

bool TgRowIsTrusted(const TgCaseRow *row)
{
  return row->errors.fe_error < TRUSTED_ERROR;
}

bool TgRowViolatesBound(const TgCaseRow *row)
{
  const TgOrderErrors e = row->errors;
  const TgBounds b = row->bounds;
  const double slack = 1 + TG_ESTIMATE_SLACK * e.fe_error + 1e-9;
  const double largest = fmax(fmax(e.u, e.omega), sqrt(3) * fabs(e.Q));
  return b.within_theorem && TgRowIsTrusted(row) &&
         (largest > slack * fmin(b.bound, b.bound_sharp) || e.p > slack * b.bound_p);
}

TgTally TgTallyEmpty(void)
{
  return (TgTally){.ratio = TgRangeEmpty(), .ratio_sharp = TgRangeEmpty()};
}

static void TallyNorm(TgTally *tally, double norm, TgInterval interval, double fe_error)
{
  const double outside = fmax(interval.lo - norm, norm - interval.hi);
  tally->norms++;
  tally->enclosed += outside <= 0;
  tally->confirmed += outside <= fe_error * norm;
  if (interval.hi == 0) return;
  tally->widest = fmax(tally->widest, 1 - interval.lo / interval.hi);
  tally->furthest = fmax(tally->furthest, outside / interval.hi);
}

void TgTallyAdd(TgTally *tally, const TgCaseRow *row)
{
  const TgOrderErrors errors = row->errors;
  tally->rows++;
  tally->inside += row->bounds.within_theorem;
  tally->violations += TgRowViolatesBound(row);
  tally->largest_error = fmax(tally->largest_error, fmax(errors.u, fmax(errors.omega, errors.p)));
  if (row->enclosed) {
    const double allowed = fmin(errors.fe_error, TG_ESTIMATE_SLACK * TgRowUnchecked(row).errors.fe_error);
    TallyNorm(tally, errors.u, row->intervals.u, allowed);
    TallyNorm(tally, errors.omega, row->intervals.omega, allowed);
    TallyNorm(tally, errors.p, row->intervals.p, allowed);
  }
  if (!TgRowIsTrusted(row)) return;
  tally->trusted++;
  tally->largest_fe_error = fmax(tally->largest_fe_error, errors.fe_error);
  if (!row->bounds.within_theorem) return;
  tally->tested++;
  TgRangeAddPositive(&tally->ratio, row->bounds.bound / errors.u);
  TgRangeAddPositive(&tally->ratio_sharp, row->bounds.bound_sharp / errors.u);
}
