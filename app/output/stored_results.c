#include "app/output/stored_results.h"

#include "app/output/stored_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Release 1's tables lack these columns. */
static TgStatus ReadIntervals(const TgTable *table, size_t index, TgCaseRow *row)
{
  static const char *const names[][2] = {{"err_u_lo", "err_u_hi"},
                                         {"err_omega_lo", "err_omega_hi"},
                                         {"err_p_lo", "err_p_hi"},
                                         {"err_Q_lo", "err_Q_hi"}};
  TgErrorIntervals *read = &row->intervals;
  TgInterval *const intervals[] = {&read->u, &read->omega, &read->p, &read->Q};
  *read = (TgErrorIntervals){.order = row->errors.order, .dp = {NAN, NAN}, .width = NAN};
  row->enclosed = *TgTableNamedCell(table, index, "err_u_hi") != '\0';
  TgStatus status = TG_OK;
  for (size_t i = 0; row->enclosed && i < sizeof names / sizeof *names && !status; i++) {
    status = TgStoredNumber(table, index, names[i][0], &intervals[i]->lo);
    if (!status) status = TgStoredNumber(table, index, names[i][1], &intervals[i]->hi);
  }
  return status;
}

static TgStatus ReadRow(const TgTable *table, size_t index, double *eps, TgCaseRow *row)
{
  double order = 0, within_theorem = 0;
  const struct {
    const char *name;
    double *value;
    bool may_be_empty;
  } columns[] = {{"eps", eps, false},
                 {"order", &order, false},
                 {"err_u", &row->errors.u, true},
                 {"err_omega", &row->errors.omega, true},
                 {"err_p", &row->errors.p, false},
                 {"err_Q", &row->errors.Q, false},
                 {"fe_error", &row->errors.fe_error, false},
                 {"bound", &row->bounds.bound, true},
                 {"bound_p", &row->bounds.bound_p, true},
                 {"bound_sharp", &row->bounds.bound_sharp, true},
                 {"within_theorem", &within_theorem, false}};
  for (size_t i = 0; i < sizeof columns / sizeof *columns; i++) {
    const TgStatus status = TgStoredNumber(table, index, columns[i].name, columns[i].value);
    if (status) return status;
    if (isnan(*columns[i].value) && !columns[i].may_be_empty)
      return TgTableBlame(TgFail(TG_BAD_INPUT, "%s is empty", columns[i].name), table, index);
  }
  if (!(*eps > 0 && isfinite(*eps)) || !(order >= 0 && order <= TG_MAX_ORDER && fmod(order, 2) == 0))
    return TgTableBlame(
        TgFail(TG_BAD_INPUT, "eps must be positive, and order even and at most %d", TG_MAX_ORDER), table,
        index);
  row->errors.order = (int)order;
  row->bounds.within_theorem = within_theorem != 0;
  row->fe_estimate = NAN;
  const bool has_estimate = *TgTableNamedCell(table, index, "fe_estimate") != '\0';
  const TgStatus status =
      has_estimate ? TgStoredNumber(table, index, "fe_estimate", &row->fe_estimate) : TG_OK;
  return status ? status : ReadIntervals(table, index, row);
}

static bool ContinuesLastCase(const TgStoredResults *stored, const char *name, double eps, int order)
{
  if (!stored->count) return false;
  const TgCase *item = &stored->cases[stored->count - 1];
  const TgOutcome *outcome = &stored->outcomes[stored->count - 1];
  return item->eps == eps && !strcmp(item->name, name) &&
         order > outcome->rows[outcome->row_count - 1].errors.order;
}

static TgStatus AddCase(TgStoredResults *stored, const char *name, double eps)
{
  if (!(stored->count & (stored->count - 1))) { /* full at each power of two */
    const size_t capacity = 2 * (size_t)stored->count + 1;
    TgCase *cases = realloc(stored->cases, capacity * sizeof *cases);
    if (cases) stored->cases = cases;
    TgOutcome *outcomes = realloc(stored->outcomes, capacity * sizeof *outcomes);
    if (outcomes) stored->outcomes = outcomes;
    if (!cases || !outcomes) return TgOutOfMemory();
  }
  stored->cases[stored->count] = (TgCase){.name = name, .eps = eps};
  stored->outcomes[stored->count++] = (TgOutcome){.state = TG_CASE_DONE};
  return TG_OK;
}

TgStatus TgStoredResultsRead(const char *folder, TgStoredResults *stored)
{
  TgStatus status = TgStoredTableRead(folder, "errors.csv", "err_u", &stored->table);
  for (size_t i = 0; !status && i < TgTableRows(stored->table); i++) {
    const char *name = TgTableNamedCell(stored->table, i, "case");
    double eps = 0;
    TgCaseRow row = {0};
    status = ReadRow(stored->table, i, &eps, &row);
    if (!status && !ContinuesLastCase(stored, name, eps, row.errors.order))
      status = AddCase(stored, name, eps);
    if (status) break;
    TgOutcome *outcome = &stored->outcomes[stored->count - 1];
    outcome->rows[outcome->row_count++] = row;
  }
  return status;
}

static bool HaveSameOrders(const TgOutcome *a, const TgOutcome *b)
{
  for (int i = 0; i < a->row_count; i++)
    if (a->rows[i].errors.order != b->rows[i].errors.order) return false;
  return a->row_count == b->row_count;
}

TgStatus TgStoredResultsReadSweep(const char *folder, TgStoredResults *stored)
{
  const TgStatus status = TgStoredResultsRead(folder, stored);
  if (status) return status;
  if (!stored->count) return TgFail(TG_BAD_INPUT, "%s has no rows to draw", TgTablePath(stored->table));
  for (int i = 1; i < stored->count; i++)
    if (stored->cases[i].eps <= stored->cases[i - 1].eps ||
        !HaveSameOrders(&stored->outcomes[0], &stored->outcomes[i]))
      return TgTableBlame(
          TgFail(TG_BAD_INPUT, "rows must be sorted by eps, then order, with the same orders at each eps"),
          stored->table, (size_t)i * stored->outcomes[0].row_count);
  return TG_OK;
}

void TgStoredResultsClear(TgStoredResults *stored)
{
  free(stored->cases);
  free(stored->outcomes);
  TgTableDestroy(stored->table);
  *stored = (TgStoredResults){0};
}

TgResults TgStoredResultsView(const TgStoredResults *stored)
{
  return (TgResults){stored->count, stored->cases, stored->outcomes};
}
