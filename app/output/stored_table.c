#include "app/output/stored_table.h"

#include "text/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool TgIsStored(const char *folder, const char *name)
{
  return access(TgPathJoin(folder, name).text, F_OK) == 0;
}

TgStatus TgStoredTableRead(const char *folder, const char *name, const char *column, TgTable **table)
{
  return TgTableReadRecords(TgPathJoin(folder, name).text, (const char *const[]){column, NULL}, table);
}

TgStatus TgStoredNumber(const TgTable *table, size_t row, const char *column, double *value)
{
  int index = 0;
  const TgStatus status = TgTableRequire(table, column, &index);
  if (status) return status;
  const char *cell = TgTableCell(table, row, index);
  if (*cell && strcmp(cell, "inf") != 0) return TgTableNumber(table, row, index, value);
  *value = *cell ? INFINITY : NAN;
  return TG_OK;
}

TgStatus TgStoredColumn(const TgTable *table, const char *column, double **values)
{
  int index = 0;
  *values = calloc(TgTableRows(table) + 1, sizeof **values);
  TgStatus status = *values ? TgTableRequire(table, column, &index) : TgOutOfMemory();
  if (!status) status = TgTableNumbers(table, index, *values);
  if (status) {
    free(*values);
    *values = NULL;
  }
  return status;
}

TgStatus TgStoredColumnOrZeros(const TgTable *table, const char *column, double **values)
{
  if (TgTableFind(table, column) >= 0) return TgStoredColumn(table, column, values);
  *values = calloc(TgTableRows(table) + 1, sizeof **values);
  return *values ? TG_OK : TgOutOfMemory();
}
