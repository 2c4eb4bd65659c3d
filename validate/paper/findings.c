#include "validate/paper/findings.h"

#include "base/status.h"
#include "text/number.h"

#include <math.h>

/* uncertainty is the computed number's, relative. */
static TgPaperNumber Compare(const char *printed, double computed, double uncertainty)
{
  double value = 0;
  if (!printed || TgParseNumber(printed, &value)) return (TgPaperNumber){NULL, computed, TG_NOT_PRINTED};
  if (isnan(computed)) return (TgPaperNumber){printed, computed, TG_NOT_JUDGED};
  const double last_digit = pow(10, floor(log10(value) + 1e-9) - TgPrintedDigits(printed) + 1);
  const bool agrees = fabs(computed - value) <= last_digit / 2 + (uncertainty + 1e-12) * value;
  return (TgPaperNumber){printed, computed, agrees ? TG_REPRODUCED : TG_MISMATCH};
}

static TgPaperNumber Excuse(TgPaperNumber comparison)
{
  double value = 0;
  if (comparison.agreement == TG_MISMATCH && !TgParseNumber(comparison.printed, &value) &&
      100 * fabs(comparison.computed - value) <= TG_EXPLAINED_PERCENT * value)
    comparison.agreement = TG_EXPLAINED;
  return comparison;
}

static void Count(TgFindings *findings, int count, const TgPaperNumber *comparisons)
{
  for (int i = 0; i < count; i++) findings->counts[comparisons[i].agreement]++;
}

void TgCompareConstants(int table, const double *computed, TgFindings *findings)
{
  const TgPrintedTable *printed = &tg_printed_tables[table];
  for (int i = 0; i < printed->rows * printed->columns; i++)
    findings->constants[table][i] = Compare(printed->values[i], computed[i], 0);
  Count(findings, TG_PRINTED_CELLS, findings->constants[table]);
}

/* Ten of the paper's eps in a row, for one order. */
typedef struct {
  TgSlopes slopes;
  double max_ratio, uncertainty;
} Window;

static Window MeasureWindow(const TgPaperSweep *sweep, int row, int start)
{
  TgSlopeFit fit = {0};
  Window window = {0};
  for (int i = 0; i < sweep->count && fit.points < TG_PAPER_WINDOW; i++) {
    const double eps = sweep->points[i].eps;
    const TgCaseRow *point = &sweep->points[i].rows[row];
    if (fabs(eps / TgPaperEps(start + fit.points) - 1) > 1e-9 || !TgRowIsTrusted(point)) continue;
    window.max_ratio = fmax(window.max_ratio, point->bounds.bound / point->errors.u);
    window.uncertainty = fmax(window.uncertainty, 3 * point->errors.fe_error);
    TgSlopeFitAdd(&fit, eps, point);
  }
  if (fit.points < TG_PAPER_WINDOW) return (Window){{NAN, NAN, NAN, 0, NAN, NAN}, NAN, 0};
  window.slopes = TgSlopeFitResult(&fit);
  return window;
}

static TgSlopes FitSmallest(const TgPaperSweep *sweep, int row, int most_points)
{
  TgSlopeFit fit = {0};
  for (int i = 0; i < sweep->count && fit.points < most_points; i++)
    TgSlopeFitAdd(&fit, sweep->points[i].eps, &sweep->points[i].rows[row]);
  return TgSlopeFitResult(&fit);
}

static TgPaperNumber CompareRoot(const TgGapFindings *gap, int row, Window window)
{
  return Compare(gap->paper->min_ratio_root[row], window.slopes.min_ratio_root,
                 window.uncertainty / (tg_paper_orders[row] + 2));
}

static void CompareRatios(const TgPaperSweep *sweep, int row, TgGapFindings *gap)
{
  gap->smallest[row] = FitSmallest(sweep, row, TG_SLOPE_POINTS);
  gap->all[row] = FitSmallest(sweep, row, sweep->count);
  const Window window = MeasureWindow(sweep, row, tg_paper_window_starts[row]);
  gap->windows[row] = window.slopes;
  gap->min_ratio_root[row] = CompareRoot(gap, row, window);
  if (!gap->paper->windows_are_stated) gap->min_ratio_root[row] = Excuse(gap->min_ratio_root[row]);

  gap->matching_window[row] = NAN;
  for (int start = TG_PAPER_EPS - TG_PAPER_WINDOW; start >= 0; start--)
    if (CompareRoot(gap, row, MeasureWindow(sweep, row, start)).agreement == TG_REPRODUCED)
      gap->matching_window[row] = TgPaperEps(start);

  if (tg_paper_orders[row] != 4) return;
  gap->text[TG_TEXT_RATIO_LOW] =
      Compare(gap->paper->text[TG_TEXT_RATIO_LOW], window.slopes.min_ratio, window.uncertainty);
  gap->text[TG_TEXT_RATIO_HIGH] =
      Compare(gap->paper->text[TG_TEXT_RATIO_HIGH], window.max_ratio, window.uncertainty);
}

static void CompareGeometry(const TgPaperSweep *sweep, TgGapFindings *gap)
{
  const double root = sqrt(sweep->I3 / sweep->I1);
  const double values[] = {[TG_TEXT_I1] = sweep->I1,
                           [TG_TEXT_I3] = sweep->I3,
                           [TG_TEXT_ROOT_I3_I1] = root,
                           [TG_TEXT_R] = sweep->radii[TG_PAPER_ORDERS - 1]};
  for (size_t i = 0; i < sizeof values / sizeof *values; i++)
    gap->text[i] = Compare(gap->paper->text[i], values[i], 0);
  for (int row = 0; row < TG_PAPER_ORDERS; row++)
    gap->theta_factor[row] =
        Compare(gap->paper->theta_factor[row], sweep->theta[row] * root / sweep->radii[row], 0);
}

void TgCompareSweep(int index, const TgPaperSweep *sweep, TgFindings *findings)
{
  TgGapFindings *gap = &findings->gaps[index];
  *gap = (TgGapFindings){
      .paper = &tg_paper_gaps[index], .is_checked = sweep->is_checked, .tally = TgTallyEmpty()};
  for (const TgPaperPoint *point = sweep->points; point < sweep->points + sweep->count; point++)
    for (int row = 0; row < TG_PAPER_ORDERS; row++) {
      TgTallyAdd(&gap->tally, &point->rows[row]);
      TgTallyAdd(&findings->tally, &point->rows[row]);
      if (sweep->is_checked)
        TgCrossCheckAdd(&gap->cross_check, point->eps, &point->rows[row], &point->direct[row]);
    }
  for (int row = 0; row < TG_PAPER_ORDERS; row++) CompareRatios(sweep, row, gap);
  CompareGeometry(sweep, gap);
  Count(findings, TG_PAPER_ORDERS, gap->min_ratio_root);
  Count(findings, TG_PAPER_ORDERS, gap->theta_factor);
  Count(findings, TG_TEXT_NUMBERS, gap->text);
}

TgStatus TgFindingsVerdict(const TgFindings *findings)
{
  for (const TgGapFindings *gap = findings->gaps; gap < findings->gaps + TG_PAPER_GAPS; gap++) {
    const TgCrossCheck check = gap->cross_check;
    if (check.disagreeing)
      return TgFail(TG_FAILED,
                    "the cross-check fails for a = %s: the direct solve disagrees in %d of %d rows, most at "
                    "eps = %s, order %d",
                    gap->paper->name, check.disagreeing, check.compared,
                    TgFormatRounded(check.worst_eps, 4).text, check.worst_order);
    if (gap->tally.violations)
      return TgFail(TG_FAILED, "a bound is violated in %d of the rows for a = %s", gap->tally.violations,
                    gap->paper->name);
  }
  if (!findings->counts[TG_MISMATCH]) return TG_OK;
  return TgFail(TG_FAILED, "the run misses %d of the printed numbers by more than the tolerance",
                findings->counts[TG_MISMATCH]);
}
