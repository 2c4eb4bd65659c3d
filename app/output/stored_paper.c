#include "app/output/stored_paper.h"

#include <stdlib.h>

#include "app/output/stored_sweep.h"
#include "app/output/stored_table.h"
#include "text/file.h"

static TgStatus ReadConstant(const TgTable *table, int k, const char *name, double *value)
{
  if ((size_t)k >= TgTableRows(table))
    return TgFail(TG_BAD_INPUT, "%s: has no row for k = %d", TgTablePath(table), k);
  int column = 0;
  const TgStatus status = TgTableRequire(table, name, &column);
  return status ? status : TgTableNumber(table, k, column, value);
}

static TgStatus LoadConstants(const TgTable *constants, int table, TgFindings *findings)
{
  const TgPrintedTable *printed = &tg_printed_tables[table];
  double values[TG_PRINTED_CELLS] = {0};
  TgStatus status = TG_OK;
  for (int i = 0; i < printed->rows * printed->columns && !status; i++)
    status = ReadConstant(constants, i / printed->columns, printed->names[i % printed->columns], &values[i]);
  if (!status) TgCompareConstants(table, values, findings);
  return status;
}

static bool HasPaperOrders(const TgOutcome *outcome)
{
  for (int row = 0; row < TG_PAPER_ORDERS; row++)
    if (outcome->row_count != TG_PAPER_ORDERS || outcome->rows[row].errors.order != tg_paper_orders[row])
      return false;
  return true;
}

static TgStatus CompareStored(const TgStoredSweep *stored, const TgTable *constants, int gap,
                              TgFindings *findings)
{
  const TgResults results = stored->results;
  TgPaperPoint *points = calloc(results.count, sizeof *points);
  if (!points) return TgOutOfMemory();
  TgPaperSweep sweep = {.count = results.count,
                        .points = points,
                        .is_checked = stored->direct.count > 0,
                        .I1 = TgStoredSweepGeometry(stored, "I1"),
                        .I3 = TgStoredSweepGeometry(stored, "I3")};
  TgStatus status = TG_OK;
  for (int row = 0; row < TG_PAPER_ORDERS && !status; row++) {
    for (int i = 0; i < results.count; i++) {
      points[i].eps = results.cases[i].eps;
      points[i].rows[row] = results.outcomes[i].rows[row];
      if (sweep.is_checked) points[i].direct[row] = stored->direct.outcomes[i].rows[row];
    }
    sweep.radii[row] = TgStoredSweepRadius(stored, tg_paper_orders[row] / 2);
    status = ReadConstant(constants, tg_paper_orders[row] / 2, "theta", &sweep.theta[row]);
  }
  if (!status) TgCompareSweep(gap, &sweep, findings);
  free(points);
  return status;
}

static TgStatus LoadGap(const char *folder, const TgTable *constants, int gap, TgFindings *findings)
{
  const TgPath path = TgPathJoin(folder, tg_paper_gaps[gap].folder);
  TgStoredSweep stored;
  TgStatus status = TgStoredSweepLoad(path.text, &stored);
  if (!status && !HasPaperOrders(stored.results.outcomes))
    status = TgFail(TG_BAD_INPUT, "%.400s/errors.csv does not hold the paper's orders", path.text);
  if (!status) status = CompareStored(&stored, constants, gap, findings);
  TgStoredSweepClear(&stored);
  return status;
}

TgStatus TgFindingsLoad(const char *folder, TgFindings *findings)
{
  *findings = (TgFindings){0};
  TgTable *constants = NULL;
  TgStatus status = TgStoredTableRead(folder, "constants.csv", "rho", &constants);
  for (int i = 0; i < TG_PRINTED_TABLES && !status; i++) status = LoadConstants(constants, i, findings);
  for (int i = 0; i < TG_PAPER_GAPS && !status; i++) status = LoadGap(folder, constants, i, findings);
  TgTableDestroy(constants);
  return status;
}
