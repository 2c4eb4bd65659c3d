#include "app/cli/probes.h"

#include "text/table/table.h"

#include <stdlib.h>

static TgStatus ReadColumn(const TgTable *table, const char *name, double **values)
{
  int column;
  const TgStatus status = TgTableRequire(table, name, &column);
  if (status) return status;
  *values = calloc(TgTableRows(table) + 1, sizeof **values);
  return *values ? TgTableNumbers(table, column, *values) : TgOutOfMemory();
}

static TgStatus CheckInsideGap(const TgTable *table, const double *s)
{
  for (size_t row = 0; row < TgTableRows(table); row++)
    if (s[row] < 0 || s[row] > 1)
      return TgTableBlame(TgFail(TG_BAD_INPUT,
                                 "s is %.40s; s runs from 0 on the lower wall to 1 on the upper",
                                 TgTableCell(table, row, TgTableFind(table, "s"))),
                          table, row);
  return TG_OK;
}

TgStatus TgProbesRead(const TgOptions *options, TgProbes *probes)
{
  static const char *const names[] = {"x", "s", NULL};
  *probes = (TgProbes){0};
  const char *path = TgOptionText(options, "probes");
  if (!path) return TG_OK;
  TgTable *table = NULL;
  TgStatus status = TgReadRecords(
      (TgTableSource){.path = path, .encoding = TgOptionText(options, "encoding"), .names = names}, &table);
  if (!status) status = ReadColumn(table, "x", &probes->x);
  if (!status) status = ReadColumn(table, "s", &probes->s);
  if (!status) status = CheckInsideGap(table, probes->s);
  if (!status && TgTableRows(table) == 0)
    status =
        TgFail(TG_BAD_INPUT, "%s, line %zu: no points below this header", path, TgTableHeaderLine(table));
  if (!status) probes->count = TgTableRows(table);
  TgTableDestroy(table);
  return TgOptionBlame(status, "probes");
}

void TgProbesClear(TgProbes *probes)
{
  free(probes->x);
  free(probes->s);
  *probes = (TgProbes){0};
}
