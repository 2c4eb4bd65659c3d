#include "app/output/findings.h"

#include "app/output/stored_table.h"
#include "text/file.h"
#include "text/number.h"

#include <math.h>

/* uncertainty is the computed number's, relative. */
static TgComparison Compare(const char *printed, double computed, double uncertainty)
{
  double value = 0;
  if (!printed || TgParseNumber(printed, &value)) return (TgComparison){NULL, computed, TG_NOT_PRINTED};
  if (isnan(computed)) return (TgComparison){printed, computed, TG_NOT_JUDGED};
  const double last_digit = pow(10, floor(log10(value) + 1e-9) - TgPrintedDigits(printed) + 1);
  const bool agrees = fabs(computed - value) <= last_digit / 2 + (uncertainty + 1e-12) * value;
  return (TgComparison){printed, computed, agrees ? TG_REPRODUCED : TG_MISMATCH};
}

static TgComparison Excuse(TgComparison comparison)
{
  double value = 0;
  if (comparison.agreement == TG_MISMATCH && !TgParseNumber(comparison.printed, &value) &&
      100 * fabs(comparison.computed - value) <= TG_EXPLAINED_PERCENT * value)
    comparison.agreement = TG_EXPLAINED;
  return comparison;
}

static TgStatus ReadConstant(const TgTable *table, int k, const char *name, double *value)
{
  if ((size_t)k >= TgTableRows(table))
    return TgFail(TG_BAD_INPUT, "%s: has no row for k = %d", TgTablePath(table), k);
  int column = 0;
  const TgStatus status = TgTableRequire(table, name, &column);
  return status ? status : TgTableNumber(table, k, column, value);
}

static TgStatus CompareConstants(const TgTable *table, const TgPrintedTable *printed,
                                 TgComparison *comparisons)
{
  TgStatus status = TG_OK;
  for (int i = 0; i < printed->rows * printed->columns && !status; i++) {
    double value = 0;
    status = ReadConstant(table, i / printed->columns, printed->names[i % printed->columns], &value);
    comparisons[i] = Compare(printed->values[i], value, 0);
  }
  return status;
}

/* Ten of the paper's eps in a row, for one order. */
typedef struct {
  TgSlopes slopes;
  double max_ratio, uncertainty;
} Window;

static Window MeasureWindow(TgResults results, int row, int start)
{
  TgCase cases[TG_PAPER_WINDOW];
  TgOutcome outcomes[TG_PAPER_WINDOW];
  Window window = {0};
  int count = 0;
  for (int i = 0; i < results.count && count < TG_PAPER_WINDOW; i++) {
    const TgCaseRow *point = &results.outcomes[i].rows[row];
    if (fabs(results.cases[i].eps / TgPaperEps(start + count) - 1) > 1e-9 || !TgRowIsTrusted(point)) continue;
    window.max_ratio = fmax(window.max_ratio, point->bounds.bound / point->errors.u);
    window.uncertainty = fmax(window.uncertainty, 3 * point->errors.fe_error);
    cases[count] = results.cases[i];
    outcomes[count++] = results.outcomes[i];
  }
  if (count < TG_PAPER_WINDOW) return (Window){{NAN, NAN, NAN, 0, NAN, NAN}, NAN, 0};
  window.slopes = TgSlopesFit(count, cases, outcomes, row, count);
  return window;
}

static TgComparison CompareRoot(const TgGapFindings *gap, int row, Window window)
{
  return Compare(gap->paper->min_ratio_root[row], window.slopes.min_ratio_root,
                 window.uncertainty / (tg_paper_orders[row] + 2));
}

static void CompareRatios(TgGapFindings *gap, int row)
{
  const TgResults results = gap->sweep.results;
  const Window window = MeasureWindow(results, row, tg_paper_window_starts[row]);
  gap->windows[row] = window.slopes;
  gap->min_ratio_root[row] = CompareRoot(gap, row, window);
  if (!gap->paper->windows_are_stated) gap->min_ratio_root[row] = Excuse(gap->min_ratio_root[row]);

  gap->matching_window[row] = NAN;
  for (int start = TG_PAPER_EPS - TG_PAPER_WINDOW; start >= 0; start--)
    if (CompareRoot(gap, row, MeasureWindow(results, row, start)).agreement == TG_REPRODUCED)
      gap->matching_window[row] = TgPaperEps(start);

  if (tg_paper_orders[row] != 4) return;
  gap->text[TG_TEXT_RATIO_LOW] =
      Compare(gap->paper->text[TG_TEXT_RATIO_LOW], window.slopes.min_ratio, window.uncertainty);
  gap->text[TG_TEXT_RATIO_HIGH] =
      Compare(gap->paper->text[TG_TEXT_RATIO_HIGH], window.max_ratio, window.uncertainty);
}

static TgStatus CompareGeometry(TgGapFindings *gap, const TgTable *constants)
{
  const double I1 = TgStoredSweepGeometry(&gap->sweep, "I1"), I3 = TgStoredSweepGeometry(&gap->sweep, "I3");
  const double values[] = {[TG_TEXT_I1] = I1,
                           [TG_TEXT_I3] = I3,
                           [TG_TEXT_ROOT_I3_I1] = sqrt(I3 / I1),
                           [TG_TEXT_R] =
                               TgStoredSweepRadius(&gap->sweep, tg_paper_orders[TG_PAPER_ORDERS - 1] / 2)};
  for (size_t i = 0; i < sizeof values / sizeof *values; i++)
    gap->text[i] = Compare(gap->paper->text[i], values[i], 0);
  TgStatus status = TG_OK;
  for (int row = 0; row < TG_PAPER_ORDERS && !status; row++) {
    const int k = tg_paper_orders[row] / 2;
    double theta = 0;
    status = ReadConstant(constants, k, "theta", &theta);
    gap->theta_factor[row] = Compare(gap->paper->theta_factor[row],
                                     theta * sqrt(I3 / I1) / TgStoredSweepRadius(&gap->sweep, k), 0);
  }
  return status;
}

static TgStatus LoadGap(const char *folder, const TgPaperGap *paper, const TgTable *constants,
                        TgGapFindings *gap)
{
  gap->paper = paper;
  const TgStatus status = TgStoredSweepLoad(TgPathJoin(folder, paper->folder).text, &gap->sweep);
  if (status) return status;
  const TgOutcome *first = gap->sweep.results.outcomes;
  for (int row = 0; row < TG_PAPER_ORDERS; row++)
    if (first->row_count != TG_PAPER_ORDERS || first->rows[row].errors.order != tg_paper_orders[row])
      return TgFail(TG_BAD_INPUT, "%s/%s/errors.csv does not hold the paper's orders", folder, paper->folder);
  for (int row = 0; row < TG_PAPER_ORDERS; row++) CompareRatios(gap, row);
  gap->tally = TgTallyResults(gap->sweep.results);
  gap->cross_check = TgCrossCheckResults(gap->sweep.results, gap->sweep.direct);
  return CompareGeometry(gap, constants);
}

static void Count(TgFindings *findings, int count, const TgComparison *comparisons)
{
  for (int i = 0; i < count; i++) findings->counts[comparisons[i].agreement]++;
}

TgStatus TgFindingsLoad(const char *folder, TgFindings *findings)
{
  *findings = (TgFindings){0};
  TgTable *constants = NULL;
  TgStatus status = TgStoredTableRead(folder, "constants.csv", "rho", &constants);
  for (int i = 0; i < TG_PRINTED_TABLES && !status; i++) {
    status = CompareConstants(constants, &tg_printed_tables[i], findings->constants[i]);
    Count(findings, TG_PRINTED_CELLS, findings->constants[i]);
  }
  for (int i = 0; i < TG_PAPER_GAPS && !status; i++) {
    TgGapFindings *gap = &findings->gaps[i];
    status = LoadGap(folder, &tg_paper_gaps[i], constants, gap);
    Count(findings, TG_PAPER_ORDERS, gap->min_ratio_root);
    Count(findings, TG_PAPER_ORDERS, gap->theta_factor);
    Count(findings, TG_TEXT_NUMBERS, gap->text);
  }
  TgTableDestroy(constants);
  return status;
}

void TgFindingsClear(TgFindings *findings)
{
  for (int i = 0; i < TG_PAPER_GAPS; i++) TgStoredSweepClear(&findings->gaps[i].sweep);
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

TgPhrase TgFindingsHeadline(const TgFindings *findings)
{
  const int *counts = findings->counts;
  const int printed =
      counts[TG_REPRODUCED] + counts[TG_EXPLAINED] + counts[TG_NOT_JUDGED] + counts[TG_MISMATCH];
  const TgPhrase nothing = {""};
  const TgPhrase explained =
      counts[TG_EXPLAINED]
          ? TgPhraseOf(" Of the minimum ratios for a = 1/100, whose ε the paper does not state, %d differ%s, "
                       "by under %d%%.",
                       counts[TG_EXPLAINED], counts[TG_EXPLAINED] > 1 ? "" : "s", TG_EXPLAINED_PERCENT)
          : nothing;
  const TgPhrase unjudged =
      counts[TG_NOT_JUDGED]
          ? TgPhraseOf(" This run lacks the trusted rows to judge %d.", counts[TG_NOT_JUDGED])
          : nothing;
  return TgPhraseOf("%d of the paper's %d printed numbers are reproduced.%s%s", counts[TG_REPRODUCED],
                    printed, explained.text, unjudged.text);
}
