#include "app/output/stored_pattern.h"

#include "app/output/stored_table.h"
#include "validate/sections.h"

#include <stdlib.h>

static TgStatus ReadEddy(const TgStoredPattern *flow, const TgTable *table, size_t row, TgEddy *eddy)
{
  const double along = flow->grid->x_unit.factor, across = flow->grid->y_unit.factor;
  const struct {
    const char *name;
    double *value, factor;
  } columns[] = {{"x", &eddy->x, along},        {"y", &eddy->y, across},       {"psi", &eddy->psi, 1},
                 {"psi_rim", &eddy->rim, 1},    {"x_min", &eddy->left, along}, {"x_max", &eddy->right, along},
                 {"y_min", &eddy->low, across}, {"y_max", &eddy->high, across}};
  TgStatus status = TG_OK;
  for (size_t i = 0; i < sizeof columns / sizeof *columns && !status; i++) {
    status = TgStoredNumber(table, row, columns[i].name, columns[i].value);
    *columns[i].value *= columns[i].factor;
  }
  if (status || (isnormal(eddy->psi - eddy->rim) && eddy->left < eddy->right && eddy->low < eddy->high &&
                 isfinite(eddy->high - eddy->low) && fabs(eddy->left) + fabs(eddy->right) < 4 * along))
    return status;
  return TgTableBlame(TgFail(TG_BAD_INPUT, "an eddy needs a strength and a size"), table, row);
}

/* A further centre of an eddy that is already listed. */
static bool IsListed(const TgStoredPattern *flow, const TgEddy *eddy)
{
  for (const TgEddy *other = flow->eddies; other < eddy; other++)
    if (other->rim == eddy->rim && other->low == eddy->low && other->high == eddy->high &&
        fabs(remainder((other->left - eddy->left) / flow->grid->x_unit.factor, 1)) < TG_BESIDE_BREAK)
      return true;
  return false;
}

TgStatus TgStoredPatternLoad(const TgSubject *subject, const TgFieldGrid *grid, TgStoredPattern *flow)
{
  *flow = (TgStoredPattern){.subject = subject, .grid = grid};
  TgTable *table = NULL;
  TgStatus status = TgStoredColumn(flow->grid->table, "psi", &flow->psi);
  if (!status)
    status = TgStoredTableRead(flow->subject->folder, "separations.csv", "kind", &flow->separations);
  if (!status) status = TgStoredTableRead(flow->subject->folder, "eddies.csv", "psi", &table);
  if (status) return status;
  flow->Q = flow->psi[flow->grid->rows - 1];
  flow->eddies = calloc(TgTableRows(table) + 1, sizeof *flow->eddies);
  if (!flow->eddies) status = TgOutOfMemory();
  for (size_t i = 0; i < TgTableRows(table) && !status; i++) {
    TgEddy *eddy = &flow->eddies[flow->eddy_count];
    status = ReadEddy(flow, table, i, eddy);
    flow->eddy_count += !IsListed(flow, eddy);
  }
  TgTableDestroy(table);
  return status;
}

void TgStoredPatternClear(TgStoredPattern *flow)
{
  free(flow->psi);
  free(flow->eddies);
  TgTableDestroy(flow->separations);
}
