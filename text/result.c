#include "text/result.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/arrays.h"
#include "text/file.h"
#include "text/json.h"
#include "text/number.h"
#include "text/status.h"

typedef struct {
  const char *name;
  TgColumnKind kind;
  double *numbers;    /* one for each row */
  const char **texts; /* the same, or NULL while no cell has a text */
} Column;

typedef struct {
  const char *name;
  TgResult *table;
} NamedPart;

struct TgResult {
  size_t rows, row_room;
  size_t selected; /* the row that is being written */
  Column *columns;
  size_t column_count, column_room;
  size_t expected; /* the column after the last that was written, which is likely the next */
  NamedPart *parts;
  size_t part_count, part_room;
  char **strings; /* the memory of all names and texts */
  size_t string_count, string_room;
  bool is_broken; /* memory ran out */
};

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

static Column *FindColumn(const TgResult *result, const char *name)
{
  const size_t count = TgColumnCount(result);
  for (size_t i = 0; i < count; i++) {
    const size_t next = result->expected + i;
    Column *const column = &result->columns[next < count ? next : next - count];
    if (*column->name == *name && !strcmp(column->name, name)) return column;
  }
  return NULL;
}

bool TgHasColumn(const TgResult *result, const char *name)
{
  return FindColumn(result, name) != NULL;
}

const double *TgNumbers(const TgResult *result, const char *name)
{
  const Column *const column = FindColumn(result, name);
  return column ? column->numbers : NULL;
}

double TgCell(const TgResult *result, const char *name, size_t row)
{
  const double *const numbers = TgNumbers(result, name);
  return numbers && row < result->rows ? numbers[row] : NAN;
}

static const char *TextAt(const Column *column, size_t row)
{
  return column->texts && column->texts[row] ? column->texts[row] : "";
}

const char *TgCellText(const TgResult *result, const char *name, size_t row)
{
  const Column *const column = FindColumn(result, name);
  return column && row < result->rows ? TextAt(column, row) : "";
}

static NamedPart *FindPart(const TgResult *result, const char *name)
{
  for (size_t i = 0; result && i < result->part_count; i++)
    if (!strcmp(result->parts[i].name, name)) return &result->parts[i];
  return NULL;
}

const TgResult *TgPart(const TgResult *result, const char *name)
{
  const NamedPart *const part = FindPart(result, name);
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

/* The result frees the string, at once if this fails. Returns it, or NULL. */
static char *Own(TgResult *result, char *string)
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
    Column *const column = &result->columns[i];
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

static Column *AddColumn(TgResult *result, const char *name, TgColumnKind kind)
{
  const Column column = {Own(result, strdup(name)), kind, malloc(result->row_room * sizeof(double)), NULL};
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

/* Sets a cell of the selected row. The text is borrowed, and may be NULL. */
static void PutCell(TgResult *result, const char *name, TgColumnKind kind, double number, const char *text)
{
  if (!IsSound(result)) return;
  Column *column = FindColumn(result, name);
  if (!column) column = AddColumn(result, name, kind);
  if (!column || result->rows == 0) return;
  result->expected = (size_t)(column - result->columns) + 1;
  /* Empty cells say nothing of a column's kind. */
  if (kind == TG_COLUMN_TEXT || (column->kind != TG_COLUMN_TEXT && !isnan(number))) column->kind = kind;
  column->numbers[result->selected] = number;
  if (text && !column->texts) column->texts = calloc(result->row_room, sizeof *column->texts);
  if (column->texts) column->texts[result->selected] = text;
  else if (text) Require(result, NULL);
}

void TgPutNumber(TgResult *result, const char *name, double number)
{
  PutCell(result, name, TG_COLUMN_NUMBER, number, NULL);
}

void TgPutInteger(TgResult *result, const char *name, double number)
{
  PutCell(result, name, TG_COLUMN_INTEGER, number, NULL);
}

void TgPutFlag(TgResult *result, const char *name, double flag)
{
  PutCell(result, name, TG_COLUMN_FLAG, flag, NULL);
}

/* A text often repeats the one above it, and is then kept once. */
void TgPutText(TgResult *result, const char *name, const char *text)
{
  if (!IsSound(result)) return;
  const char *const above = TgCellText(result, name, result->selected - 1);
  PutCell(result, name, TG_COLUMN_TEXT, NAN, strcmp(above, text) ? Own(result, strdup(text)) : above);
}

static void CopyCell(TgResult *result, const Column *column, size_t row, size_t rows)
{
  if (column->kind == TG_COLUMN_TEXT) TgPutText(result, column->name, row < rows ? TextAt(column, row) : "");
  else PutCell(result, column->name, column->kind, row < rows ? column->numbers[row] : NAN, NULL);
}

void TgPutCells(TgResult *result, const TgResult *from, size_t row, const char *only, const char *except)
{
  for (size_t i = 0; i < TgColumnCount(from); i++) {
    const Column *const column = &from->columns[i];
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
  NamedPart *const earlier = FindPart(result, name);
  if (!part) return;
  if (earlier) {
    TgResultDestroy(earlier->table);
    earlier->table = part;
    return;
  }
  const NamedPart added = {result ? Own(result, strdup(name)) : NULL, part};
  if (added.name &&
      Require(result, !TgGrow(&result->parts, sizeof added, result->part_count + 1, &result->part_room)))
    result->parts[result->part_count++] = added;
  else TgResultDestroy(part);
}

TgResult *TgMakePart(TgResult *result, const char *name)
{
  if (!result) return NULL;
  if (!FindPart(result, name)) TgSetPart(result, name, TgResultCreate());
  const NamedPart *const part = FindPart(result, name);
  return Require(result, part) ? part->table : NULL;
}

void TgAddNote(TgResult *result, const char *note)
{
  TgResult *const notes = note ? TgMakePart(result, "notes") : NULL;
  TgAddRow(notes);
  TgPutText(notes, "note", note);
}

void TgAddAside(TgResult *result, const char *note)
{
  TgAddNote(result, note);
  if (note) TgPutFlag(TgMakePart(result, "notes"), "is_aside", true);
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
  const Column *const column = FindColumn(result, name);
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

/* ---- As CSV ----
 *
 * A header on line 1, commas, and quotes around a text that needs them. */

static const size_t most_bytes = (size_t)1 << 33;

static bool ReadNumber(const char *text, double *number)
{
  const bool is_negative = *text == '-';
  *number = strcmp(text + is_negative, "inf") ? NAN : is_negative ? -INFINITY : INFINITY;
  return !*text || isinf(*number) || (strchr("0123456789-.", *text) && !TgParseNumber(text, number));
}

static bool LooksLikeFormula(const char *text)
{
  const char first = text[strspn(text, " \t\r\n")];
  return first != '\0' && strchr("=+-@", first) && !ReadNumber(text, &(double){0});
}

static void WriteText(TgFile *file, const char *text)
{
  const bool is_quoted = strpbrk(text, ",;\"\t\r\n") || text[0] == '#';
  if (is_quoted) TgFileWrite(file, "\"", 1);
  if (LooksLikeFormula(text)) TgFileWrite(file, "'", 1);
  for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
    TgFileWrite(file, text, (size_t)(quote - text));
    TgFileWrite(file, "\"\"", 2);
  }
  TgFileWrite(file, text, strlen(text));
  if (is_quoted) TgFileWrite(file, "\"", 1);
}

static void WriteCell(TgFile *file, const Column *column, size_t row)
{
  const double number = column->numbers[row] + 0; /* never -0 */
  if (column->kind == TG_COLUMN_TEXT) WriteText(file, TextAt(column, row));
  else if (column->kind != TG_COLUMN_NUMBER && isfinite(number)) TgFilePrint(file, "%.0f", number);
  else if (!isnan(number)) {
    const TgNumberText digits = TgFormatNumber(number);
    TgFileWrite(file, digits.text, strlen(digits.text));
  }
}

TgStatus TgWriteCsv(const char *folder, const char *name, const TgResult *result)
{
  if (!result) return TG_OK;
  TgFile *file = NULL;
  const TgStatus status = result->is_broken ? TgOutOfMemory() : TgFileCreate(folder, name, &file);
  for (size_t line = 0; line <= result->rows && !status; line++)
    for (size_t i = 0; i < result->column_count; i++) {
      if (line == 0) WriteText(file, result->columns[i].name);
      else WriteCell(file, &result->columns[i], line - 1);
      (void)putc_unlocked(i + 1 < result->column_count ? ',' : '\n', TgFileStream(file));
    }
  return TgFileFinish(file, status);
}

/* Turns the cell at *next into a string, in place, and moves past it. Returns the mark that ended it: a comma
 * or a newline, or else 0. */
static char CutCell(char **next, const char **text)
{
  char *from = *next, *to = from;
  *text = from;
  if (*from == '"') {
    for (from++; *from && (*from != '"' || *++from == '"');) *to++ = *from++;
  } else to = from += strcspn(from, ",\r\n");
  from += from[0] == '\r' && from[1] == '\n';
  const char end = *from;
  *to = '\0';
  *next = from + (end != '\0');
  if (**text == '\'' && LooksLikeFormula(*text + 1)) ++*text;
  return end == ',' || end == '\n' ? end : '\0';
}

static bool ReadHeader(char **next, TgResult *result)
{
  for (char end = ','; end != '\n';) {
    const char *name;
    end = CutCell(next, &name);
    if (!end || TgHasColumn(result, name)) return false;
    TgPutNumber(result, name, NAN);
  }
  return true;
}

static bool ReadRow(char **next, TgResult *result)
{
  TgAddRow(result);
  for (size_t i = 0; i < result->column_count; i++) {
    const char *text;
    double number;
    if (CutCell(next, &text) != (i + 1 < result->column_count ? ',' : '\n')) return false;
    const bool is_number = ReadNumber(text, &number);
    PutCell(result, result->columns[i].name, is_number ? TG_COLUMN_NUMBER : TG_COLUMN_TEXT, number, text);
  }
  return true;
}

TgStatus TgReadCsv(const char *folder, const char *name, TgResult **result)
{
  const TgPath path = TgPathJoin(folder, name);
  char *next = NULL;
  size_t size = 0;
  *result = TgResultCreate();
  TgStatus status = *result ? TgFileRead(path.text, most_bytes, &next, &size) : TgOutOfMemory();
  if (status || !Own(*result, next)) return TgResultFinish(result, status);
  const char *const end = next + size;
  bool is_sound = ReadHeader(&next, *result);
  while (is_sound && next < end && !(*result)->is_broken) is_sound = ReadRow(&next, *result);
  if (!is_sound)
    status =
        TgFail(TG_BAD_INPUT, "%.400s, line %zu: is not as thingap wrote it, with one cell for each column",
               path.text, (*result)->rows + 1);
  return TgResultFinish(result, status);
}

/* ---- As JSON ---- */

static json_t *JsonOfCell(const Column *column, size_t row)
{
  const double number = column->numbers[row];
  if (column->kind == TG_COLUMN_TEXT) return TgJsonText(TextAt(column, row));
  if (column->kind == TG_COLUMN_NUMBER || !isfinite(number)) return TgJsonNumber(number);
  return column->kind == TG_COLUMN_FLAG ? json_boolean(number != 0) : json_integer((json_int_t)number);
}

/* Returns the container, or else NULL once it has released it. */
static json_t *Unless(bool failed, json_t *container)
{
  if (failed) json_decref(container);
  return failed ? NULL : container;
}

json_t *TgJsonOfRow(const TgResult *result, size_t row, const char *except)
{
  json_t *object = json_object();
  for (size_t i = 0; object && row < TgRowCount(result) && i < result->column_count; i++) {
    const Column *const column = &result->columns[i];
    if (!TgIsListed(column->name, except))
      object = Unless(json_object_set_new(object, column->name, JsonOfCell(column, row)), object);
  }
  return object;
}

json_t *TgJsonOfRows(const TgResult *result)
{
  json_t *list = json_array();
  for (size_t row = 0; list && row < TgRowCount(result); row++)
    list = Unless(json_array_append_new(list, TgJsonOfRow(result, row, NULL)), list);
  return list;
}

/* Takes over the value. */
static bool Dump(json_t *value, FILE *stream)
{
  const bool is_written = value && !json_dumpf(value, stream, JSON_ENCODE_ANY);
  json_decref(value);
  return is_written;
}

/* jansson is slow at real numbers, of which a stored case has hundreds. */
static bool DumpCell(const Column *column, size_t row, FILE *stream)
{
  const double number = column->numbers[row];
  if (isinf(number)) return fputs(number > 0 ? "\"inf\"" : "\"-inf\"", stream) >= 0;
  if (column->kind != TG_COLUMN_NUMBER || isnan(number)) return Dump(JsonOfCell(column, row), stream);
  const TgNumberText digits = TgFormatNumber(number);
  return fputs(digits.text, stream) >= 0 && (strpbrk(digits.text, ".e") || fputs(".0", stream) >= 0);
}

static bool DumpKey(char before, const char *name, FILE *stream)
{
  return fputc(before, stream) >= 0 && Dump(TgJsonText(name), stream) && fputc(':', stream) >= 0;
}

bool TgDumpJson(const TgResult *result, size_t row, FILE *stream)
{
  bool is_written = row < TgRowCount(result) && result->column_count > 0;
  for (size_t i = 0; is_written && i < result->column_count; i++)
    is_written =
        DumpKey(i ? ',' : '{', result->columns[i].name, stream) && DumpCell(&result->columns[i], row, stream);
  for (size_t i = 0; is_written && i < result->part_count; i++) {
    const TgResult *const part = result->parts[i].table;
    is_written = DumpKey(',', result->parts[i].name, stream) && fputc('[', stream) >= 0;
    for (size_t inner = 0; is_written && inner < part->rows; inner++)
      is_written = (!inner || fputc(',', stream) >= 0) && TgDumpJson(part, inner, stream);
    is_written = is_written && fputc(']', stream) >= 0;
  }
  return is_written && fputc('}', stream) >= 0;
}

static void PutValue(TgResult *result, const char *name, const json_t *value)
{
  const char *const text = json_string_value(value);
  if (text && TgIsListed(text, "inf,-inf")) TgPutNumber(result, name, *text == '-' ? -INFINITY : INFINITY);
  else if (text) TgPutText(result, name, text);
  else if (json_is_boolean(value)) TgPutFlag(result, name, json_is_true(value));
  else if (json_is_integer(value)) TgPutInteger(result, name, json_number_value(value));
  else if (!json_is_object(value))
    TgPutNumber(result, name, json_is_real(value) ? json_real_value(value) : NAN);
}

void TgPutJson(TgResult *result, const json_t *object)
{
  const char *name;
  json_t *value;
  json_object_foreach((json_t *)object, name, value)
  {
    if (!json_is_array(value)) PutValue(result, name, value);
    for (size_t i = 0; i < json_array_size(value); i++) {
      TgAddRow(TgMakePart(result, name));
      TgPutJson(TgMakePart(result, name), json_array_get(value, i));
    }
  }
}
