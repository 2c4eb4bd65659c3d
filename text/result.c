#include "text/result_private.h"

#include <math.h>
#include <stdio.h>

#include "base/arrays.h"

/* ---- Reading ---- */

size_t TgRowCount(const TgResult *result)
{
  return result ? result->rows : 0;
}

size_t TgColumnCount(const TgResult *result)
{
  return result ? result->column_count : 0;
}

const char *TgColumnName(const TgResult *result, size_t column)
{
  return result->columns[column].name;
}

static TgColumn *FindColumn(const TgResult *result, const char *name)
{
  for (size_t i = 0; i < TgColumnCount(result); i++) {
    TgColumn *const column = &result->columns[(result->expected + i) % result->column_count];
    if (!strcmp(column->name, name)) return column;
  }
  return NULL;
}

bool TgHasColumn(const TgResult *result, const char *name)
{
  return FindColumn(result, name) != NULL;
}

const double *TgNumbers(const TgResult *result, const char *name)
{
  const TgColumn *const column = FindColumn(result, name);
  return column ? column->numbers : NULL;
}

double TgCell(const TgResult *result, const char *name, size_t row)
{
  const double *const numbers = TgNumbers(result, name);
  return numbers && row < result->rows ? numbers[row] : NAN;
}

static const char *TextAt(const TgColumn *column, size_t row)
{
  return column->texts && column->texts[row] ? column->texts[row] : "";
}

const char *TgCellText(const TgResult *result, const char *name, size_t row)
{
  const TgColumn *const column = FindColumn(result, name);
  return column && row < result->rows ? TextAt(column, row) : "";
}

static TgNamedPart *FindPart(const TgResult *result, const char *name)
{
  for (size_t i = 0; result && i < result->part_count; i++)
    if (!strcmp(result->parts[i].name, name)) return &result->parts[i];
  return NULL;
}

const TgResult *TgPart(const TgResult *result, const char *name)
{
  const TgNamedPart *const part = FindPart(result, name);
  return part ? part->table : NULL;
}

/* ---- Building ---- */

TgResult *TgResultCreate(void)
{
  TgResult *const result = calloc(1, sizeof *result);
  if (result) result->row_room = 1;
  return result;
}

static bool IsSound(const TgResult *result)
{
  return result && !result->is_broken;
}

/* Returns whether the result is still sound. */
static bool Require(TgResult *result, bool condition)
{
  if (!condition) result->is_broken = true;
  return IsSound(result);
}

char *TgResultOwn(TgResult *result, char *string)
{
  if (Require(result, string && !TgGrow(&result->strings, sizeof string, result->string_count + 1,
                                        &result->string_room)))
    return result->strings[result->string_count++] = string;
  free(string);
  return NULL;
}

static void MakeRoomForRow(TgResult *result)
{
  for (size_t i = 0; i < result->column_count; i++) {
    TgColumn *const column = &result->columns[i];
    size_t room = result->row_room;
    Require(result, !TgGrow(&column->numbers, sizeof *column->numbers, result->rows + 1, &room));
    room = result->row_room;
    Require(result,
            !column->texts || !TgGrow(&column->texts, sizeof *column->texts, result->rows + 1, &room));
  }
  result->row_room = 2 * (result->rows + 1);
}

void TgAddRow(TgResult *result)
{
  if (IsSound(result) && result->rows == result->row_room) MakeRoomForRow(result);
  if (!IsSound(result)) return;
  result->selected = result->rows++;
  for (size_t i = 0; i < result->column_count; i++) {
    result->columns[i].numbers[result->selected] = NAN;
    if (result->columns[i].texts) result->columns[i].texts[result->selected] = NULL;
  }
}

void TgSelectRow(TgResult *result, size_t row)
{
  if (row < TgRowCount(result)) result->selected = row;
}

static TgColumn *AddColumn(TgResult *result, const char *name, TgColumnKind kind)
{
  const TgColumn column = {TgResultOwn(result, strdup(name)), kind, malloc(result->row_room * sizeof(double)),
                           NULL};
  const bool has_room =
      !TgGrow(&result->columns, sizeof column, result->column_count + 1, &result->column_room);
  if (!Require(result, has_room && column.numbers) || !column.numbers) {
    free(column.numbers);
    return NULL;
  }
  for (size_t row = 0; row < result->rows; row++) column.numbers[row] = NAN;
  result->columns[result->column_count] = column;
  return &result->columns[result->column_count++];
}

void TgPutCell(TgResult *result, const char *name, TgColumnKind kind, double number, const char *text)
{
  if (!IsSound(result)) return;
  TgColumn *column = FindColumn(result, name);
  if (!column) column = AddColumn(result, name, kind);
  if (!column || result->rows == 0) return;
  result->expected = (size_t)(column - result->columns) + 1;
  /* Empty cells say nothing of a column's kind. */
  if (kind == TG_COLUMN_TEXT || (column->kind != TG_COLUMN_TEXT && !isnan(number))) column->kind = kind;
  column->numbers[result->selected] = number;
  if (text && !column->texts) column->texts = calloc(result->row_room, sizeof *column->texts);
  if (text && Require(result, column->texts)) column->texts[result->selected] = text;
}

void TgPutNumber(TgResult *result, const char *name, double number)
{
  TgPutCell(result, name, TG_COLUMN_NUMBER, number, NULL);
}

void TgPutInteger(TgResult *result, const char *name, double number)
{
  TgPutCell(result, name, TG_COLUMN_INTEGER, number, NULL);
}

void TgPutFlag(TgResult *result, const char *name, double flag)
{
  TgPutCell(result, name, TG_COLUMN_FLAG, flag, NULL);
}

/* A text often repeats the one above it, and is then kept once. */
void TgPutText(TgResult *result, const char *name, const char *text)
{
  if (!IsSound(result)) return;
  const char *const above = TgCellText(result, name, result->selected - 1);
  TgPutCell(result, name, TG_COLUMN_TEXT, NAN,
            strcmp(above, text) ? TgResultOwn(result, strdup(text)) : above);
}

bool TgIsListed(const char *name, const char *list)
{
  for (size_t length; list && *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (!strncmp(name, list, length) && !name[length]) return true;
  }
  return false;
}

static void CopyCell(TgResult *result, const TgColumn *column, size_t row, size_t rows)
{
  if (column->kind == TG_COLUMN_TEXT) TgPutText(result, column->name, row < rows ? TextAt(column, row) : "");
  else TgPutCell(result, column->name, column->kind, row < rows ? column->numbers[row] : NAN, NULL);
}

void TgPutCells(TgResult *result, const TgResult *from, size_t row, const char *only, const char *except)
{
  for (size_t i = 0; i < TgColumnCount(from); i++) {
    const TgColumn *const column = &from->columns[i];
    if ((!only || TgIsListed(column->name, only)) && !TgIsListed(column->name, except))
      CopyCell(result, column, row, from->rows);
  }
}

void TgAddRows(TgResult *result, const TgResult *from, const char *except)
{
  if (TgRowCount(result) == 0) TgPutCells(result, from, 0, NULL, except);
  for (size_t row = 0; row < TgRowCount(from); row++) {
    TgAddRow(result);
    TgPutCells(result, from, row, NULL, except);
  }
}

void TgSetPart(TgResult *result, const char *name, TgResult *part)
{
  TgNamedPart *const earlier = FindPart(result, name);
  if (!part) return;
  if (earlier) {
    TgResultDestroy(earlier->table);
    earlier->table = part;
    return;
  }
  const TgNamedPart added = {result ? TgResultOwn(result, strdup(name)) : NULL, part};
  if (added.name &&
      Require(result, !TgGrow(&result->parts, sizeof added, result->part_count + 1, &result->part_room)))
    result->parts[result->part_count++] = added;
  else TgResultDestroy(part);
}

TgResult *TgMakePart(TgResult *result, const char *name)
{
  if (!result) return NULL;
  if (!FindPart(result, name)) TgSetPart(result, name, TgResultCreate());
  const TgNamedPart *const part = FindPart(result, name);
  return Require(result, part) ? part->table : NULL;
}

void TgAddNote(TgResult *result, const char *note)
{
  TgResult *const notes = note ? TgMakePart(result, "notes") : NULL;
  TgAddRow(notes);
  TgPutText(notes, "note", note);
}

static bool IsWhole(const TgResult *result)
{
  for (size_t i = 0; IsSound(result) && i < result->part_count; i++)
    if (!IsWhole(result->parts[i].table)) return false;
  return IsSound(result);
}

TgStatus TgResultFinish(TgResult **result, TgStatus status)
{
  if (status == TG_INACCURATE && !*result) return TG_FAILED;
  if ((status == TG_OK || status == TG_INACCURATE) && !IsWhole(*result)) status = TgOutOfMemory();
  if (status == TG_OK || status == TG_INACCURATE) return status;
  TgResultDestroy(*result);
  *result = NULL;
  return status;
}

/* ---- As thingap.h reads it ---- */

void TgResultDestroy(TgResult *result)
{
  if (!result) return;
  for (size_t i = 0; i < result->column_count; i++) {
    free(result->columns[i].numbers);
    free(result->columns[i].texts);
  }
  for (size_t i = 0; i < result->part_count; i++) TgResultDestroy(result->parts[i].table);
  for (size_t i = 0; i < result->string_count; i++) free(result->strings[i]);
  free(result->columns);
  free(result->parts);
  free(result->strings);
  free(result);
}

TgStatus TgResultSize(const TgResult *result, size_t *rows, size_t *columns)
{
  if (!result || !rows || !columns) return TgRefuseNull();
  *rows = result->rows;
  *columns = result->column_count;
  return TG_OK;
}

TgStatus TgResultColumn(const TgResult *result, size_t index, const char **name, TgColumnKind *kind)
{
  if (!result || !name || !kind) return TgRefuseNull();
  if (index >= result->column_count)
    return TgFail(TG_BAD_INPUT, "column %zu: the result has %zu, counted from 0", index,
                  result->column_count);
  *name = result->columns[index].name;
  *kind = result->columns[index].kind;
  return TG_OK;
}

static TgStatus CheckColumn(const TgResult *result, const char *name, bool wants_text)
{
  const TgColumn *const column = FindColumn(result, name);
  if (column && (column->kind == TG_COLUMN_TEXT) == wants_text) return TG_OK;
  if (column)
    return TgFail(TG_BAD_INPUT, "the column %s holds %s", name,
                  wants_text ? "numbers; use TgResultNumbers" : "text; use TgResultText");
  char names[600] = "";
  for (size_t i = 0, used = 0; i < result->column_count && used < sizeof names; i++)
    used +=
        (size_t)snprintf(names + used, sizeof names - used, "%s%s", i ? "," : "", result->columns[i].name);
  const char *const note = TgCellText(TgPart(result, "notes"), "note", 0);
  return TgFail(TG_BAD_INPUT, "there is no column %.60s, but there are %s%s%.300s", name, names,
                *note ? ". " : "", note);
}

TgStatus TgResultNumbers(const TgResult *result, const char *name, const double **values)
{
  if (!result || !name || !values) return TgRefuseNull();
  const TgStatus status = CheckColumn(result, name, false);
  *values = status ? NULL : TgNumbers(result, name);
  return status;
}

TgStatus TgResultText(const TgResult *result, const char *name, size_t row, const char **text)
{
  if (!result || !name || !text) return TgRefuseNull();
  TgStatus status = CheckColumn(result, name, true);
  if (!status && row >= result->rows)
    status = TgFail(TG_BAD_INPUT, "row %zu: the result has %zu, counted from 0", row, result->rows);
  *text = status ? NULL : TgCellText(result, name, row);
  return status;
}

TgStatus TgResultPart(const TgResult *result, size_t index, const char **name, const TgResult **part)
{
  if (!result || !name || !part) return TgRefuseNull();
  *name = index < result->part_count ? result->parts[index].name : NULL;
  *part = *name ? result->parts[index].table : NULL;
  return TG_OK;
}
