/* A TgResult as CSV: a header on line 1, commas, and quotes around a text that needs them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "text/file.h"
#include "text/number.h"
#include "text/result_private.h"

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

/* ---- Writing ---- */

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

static void WriteCell(TgFile *file, const TgColumn *column, size_t row)
{
  const double number = column->numbers[row] + 0; /* never -0 */
  if (column->kind == TG_COLUMN_TEXT)
    WriteText(file, column->texts && column->texts[row] ? column->texts[row] : "");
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
      TgFileWrite(file, i + 1 < result->column_count ? "," : "\n", 1);
    }
  return TgFileFinish(file, status);
}

/* ---- Reading ---- */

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
    TgPutCell(result, result->columns[i].name, is_number ? TG_COLUMN_NUMBER : TG_COLUMN_TEXT, number, text);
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
  if (status || !TgResultOwn(*result, next)) return TgResultFinish(result, status);
  const char *const end = next + size;
  bool is_sound = ReadHeader(&next, *result);
  while (is_sound && next < end && !(*result)->is_broken) is_sound = ReadRow(&next, *result);
  if (!is_sound)
    status =
        TgFail(TG_BAD_INPUT, "%.400s, line %zu: is not as thingap wrote it, with one cell for each column",
               path.text, (*result)->rows + 1);
  return TgResultFinish(result, status);
}
