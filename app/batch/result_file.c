#include "app/batch/result_file.h"

#include <math.h>
#include <string.h>

#include "text/named.h"

static bool IsListed(const char *name, const char *list)
{
  for (size_t length; list && *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (strlen(name) == length && !strncmp(name, list, length)) return true;
  }
  return false;
}

/* With no values. */
static TgNamedRow Heading(const TgResult *result, const char *except)
{
  TgNamedRow heading = {0};
  size_t rows, columns = 0;
  (void)TgResultSize(result, &rows, &columns);
  for (size_t i = 0; i < columns; i++) {
    TgNamedValue *const value = &heading.values[heading.count];
    heading.count += !TgResultColumn(result, i, &value->name, &value->kind) && !IsListed(value->name, except);
  }
  return heading;
}

json_t *TgJsonOfRow(const TgResult *result, size_t row, const char *except)
{
  TgNamedRow values = Heading(result, except);
  for (TgNamedValue *value = values.values; value < values.values + values.count; value++)
    if (value->kind == TG_COLUMN_TEXT) TgNameText(&values, value->name, TgCellText(result, value->name, row));
    else value->number = TgCell(result, value->name, row);
  return TgJsonNamed(&values);
}

json_t *TgJsonOfRows(const TgResult *result)
{
  json_t *const list = json_array();
  for (size_t row = 0; row < TgRowCount(result); row++)
    if (json_array_append_new(list, TgJsonOfRow(result, row, NULL))) {
      json_decref(list);
      return NULL;
    }
  return list;
}

static void WriteCell(TgCsv *csv, const TgResult *result, const TgNamedValue *column, size_t row)
{
  const double number = column->kind == TG_COLUMN_TEXT ? NAN : TgCell(result, column->name, row);
  if (column->kind == TG_COLUMN_TEXT) TgCsvText(csv, TgCellText(result, column->name, row));
  else if (column->kind != TG_COLUMN_NUMBER && isfinite(number)) TgCsvInteger(csv, (int64_t)number);
  else TgCsvNumberOrEmpty(csv, number);
}

TgStatus TgResultFileAdd(TgResultFile *file, const TgCase *item, const TgResult *result)
{
  if (!result) return TG_OK;
  const TgNamedRow heading = Heading(result, file->except);
  const TgStatus status = file->table.csv
                              ? TG_OK
                              : TgCaseTableCreate(file->folder, file->name, TgHeaderOf(&heading).text,
                                                  file->named, file->count, file->cases, &file->table);
  for (size_t row = 0; row < TgRowCount(result) && !status; row++) {
    TgCaseTableStartRow(file->table, item);
    for (int i = 0; i < heading.count; i++) WriteCell(file->table.csv, result, &heading.values[i], row);
    TgCaseTableEndRow(file->table, item);
  }
  return status;
}

TgStatus TgResultFileFinish(TgResultFile *file, TgStatus status)
{
  return TgCaseTableFinish(&file->table, status);
}

TgStatus TgWriteResult(const char *folder, const char *name, const TgCase *item, const TgResult *result,
                       const char *except)
{
  TgResultFile file = {folder, name, except, .count = item != NULL, .cases = item};
  return TgResultFileFinish(&file, TgResultFileAdd(&file, item, result));
}
