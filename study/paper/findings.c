#include "study/paper/findings.h"

#include "text/number.h"
#include "text/status.h"

#include <string.h>

typedef struct {
  const char *printed;
  double computed;
  double uncertainty; /* of the computed number, relative */
  bool is_excused;    /* the paper does not say which eps it used */
} Pair;

static TgAgreement Compare(Pair pair)
{
  double value = 0;
  if (!pair.printed || TgParseNumber(pair.printed, &value)) return TG_NOT_PRINTED;
  if (isnan(pair.computed)) return TG_NOT_JUDGED;
  const double last_digit = pow(10, floor(log10(value) + 1e-9) - TgPrintedDigits(pair.printed) + 1);
  const double difference = fabs(pair.computed - value);
  if (difference <= last_digit / 2 + (pair.uncertainty + 1e-12) * value) return TG_REPRODUCED;
  return pair.is_excused && 100 * difference <= TG_EXPLAINED_PERCENT * value ? TG_EXPLAINED : TG_MISMATCH;
}

static void AddFinding(TgResult *findings, const char *group, int table, int k, Pair pair)
{
  TgAddRow(findings);
  TgPutText(findings, "group", group);
  TgPutInteger(findings, "table", table);
  TgPutInteger(findings, "k", k);
  TgPutText(findings, "printed", pair.printed ? pair.printed : "");
  TgPutNumber(findings, "computed", pair.computed);
  TgPutInteger(findings, "agreement", Compare(pair));
}

TgOrderFit TgFitPaperWindow(const TgResult *errors, int order, int start)
{
  /* A run may have further eps between the paper's. */
  TgResult *window = TgResultCreate();
  for (size_t row = 0; row < TgRowCount(errors) && TgRowCount(window) < TG_PAPER_WINDOW; row++)
    if (TgCell(errors, "order", row) == order &&
        fabs(TgCell(errors, "eps", row) / TgPaperEps(start + (int)TgRowCount(window)) - 1) <= 1e-9) {
      TgAddRow(window);
      TgPutCells(window, errors, row, "eps,order,err_u,err_omega,err_p,bound,fe_error", NULL);
    }
  const TgOrderFit fit = TgFitOrder(TgAllRows(window), order, TG_PAPER_WINDOW);
  TgResultDestroy(window);
  return fit.points == TG_PAPER_WINDOW ? fit : TgFitOrder(TgAllRows(NULL), order, 0);
}

static Pair RootPair(const TgPaperGap *paper, const TgResult *errors, int index, int start)
{
  const int order = tg_paper_orders[index];
  const TgOrderFit fit = TgFitPaperWindow(errors, order, start);
  return (Pair){paper->min_ratio_root[index], fit.min_ratio_root, 3 * fit.largest_fe_error / (order + 2),
                !paper->windows_are_stated};
}

static void CompareRoots(TgResult *findings, int gap, const TgResult *errors)
{
  const TgPaperGap *paper = &tg_paper_gaps[gap];
  for (int i = 0; i < TG_PAPER_ORDERS; i++) {
    AddFinding(findings, "roots", gap, tg_paper_orders[i] / 2,
               RootPair(paper, errors, i, tg_paper_window_starts[i]));
    for (int start = TG_PAPER_EPS - TG_PAPER_WINDOW; start >= 0; start--)
      if (Compare(RootPair(paper, errors, i, start)) == TG_REPRODUCED)
        TgPutNumber(findings, "window", TgPaperEps(start));
  }
}

static double Radius(const json_t *geometry, int k)
{
  return json_number_value(json_array_get(json_object_get(geometry, "r_k"), (size_t)k));
}

static void CompareGeometry(TgResult *findings, int gap, const TgPaperSweep *sweep, const TgResult *constants)
{
  enum { ORDER_4 = 2 };
  const TgPaperGap *paper = &tg_paper_gaps[gap];
  const double I1 = TgJsonNumberAt(sweep->geometry, "I1"), I3 = TgJsonNumberAt(sweep->geometry, "I3");
  for (int i = 0; i < TG_PAPER_ORDERS; i++) {
    const int k = tg_paper_orders[i] / 2;
    const double factor = TgCell(constants, "theta", k) * sqrt(I3 / I1) / Radius(sweep->geometry, k);
    AddFinding(findings, "factors", gap, k, (Pair){paper->theta_factor[i], .computed = factor});
  }
  const TgOrderFit fit =
      TgFitPaperWindow(sweep->errors, tg_paper_orders[ORDER_4], tg_paper_window_starts[ORDER_4]);
  const double values[TG_TEXT_NUMBERS] = {
      [TG_TEXT_I1] = I1,
      [TG_TEXT_I3] = I3,
      [TG_TEXT_R] = Radius(sweep->geometry, tg_paper_orders[TG_PAPER_ORDERS - 1] / 2),
      [TG_TEXT_ROOT_I3_I1] = sqrt(I3 / I1),
      [TG_TEXT_RATIO_LOW] = fit.min_ratio,
      [TG_TEXT_RATIO_HIGH] = fit.max_ratio};
  for (int i = 0; i < TG_TEXT_NUMBERS; i++)
    AddFinding(findings, "text", gap, 0,
               (Pair){paper->text[i], values[i],
                      .uncertainty = i >= TG_TEXT_RATIO_LOW ? 3 * fit.largest_fe_error : 0});
}

TgStatus TgCompareWithPaper(const TgResult *constants, const TgPaperSweep sweeps[TG_PAPER_GAPS],
                            TgResult **findings)
{
  *findings = TgResultCreate();
  for (int table = 0; table < TG_PRINTED_TABLES; table++) {
    const TgPrintedTable *printed = &tg_printed_tables[table];
    for (int i = 0; i < printed->rows * printed->columns; i++) {
      const int k = i / printed->columns;
      AddFinding(
          *findings, "constants", table, k,
          (Pair){printed->values[i], .computed = TgCell(constants, printed->names[i % printed->columns], k)});
    }
  }
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++) {
    CompareRoots(*findings, gap, sweeps[gap].errors);
    CompareGeometry(*findings, gap, &sweeps[gap], constants);
  }
  return TgResultFinish(findings, TG_OK);
}

int TgCountFindings(const TgResult *findings, const char *group, int table, TgAgreement agreement)
{
  int count = 0;
  for (size_t row = 0; row < TgRowCount(findings); row++)
    count += TgCell(findings, "agreement", row) == agreement &&
             (table < 0 || TgCell(findings, "table", row) == table) &&
             (!group || !strcmp(TgCellText(findings, "group", row), group));
  return count;
}

TgStatus TgFindingsVerdict(const TgResult *findings, const TgPaperSweep sweeps[TG_PAPER_GAPS])
{
  for (int gap = 0; gap < TG_PAPER_GAPS; gap++) {
    const TgResult *errors = sweeps[gap].errors;
    const TgCrossCheck check = TgCheckAgainstDirect(errors, sweeps[gap].direct);
    if (check.disagreeing)
      return TgFail(TG_FAILED,
                    "the cross-check fails for a = %s: the direct solve disagrees in %d of %d rows, most at "
                    "eps = %s, order %.0f",
                    tg_paper_gaps[gap].name, check.disagreeing, check.compared,
                    TgFormatRounded(TgCell(errors, "eps", check.worst_row), 4).text,
                    TgCell(errors, "order", check.worst_row));
    const int violations = TgTallyRows(TgAllRows(errors)).violations;
    if (violations)
      return TgFail(TG_FAILED, "a bound is violated in %d of the rows for a = %s", violations,
                    tg_paper_gaps[gap].name);
  }
  const int missed = TgCountFindings(findings, NULL, -1, TG_MISMATCH);
  if (!missed) return TG_OK;
  return TgFail(TG_FAILED, "the run misses %d of the printed numbers by more than the tolerance", missed);
}
