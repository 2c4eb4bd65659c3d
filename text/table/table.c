#include "text/table/table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "text/encoding.h"

/* A pipe could block, and a table may be read twice. */
static TgStatus Load(TgTableSource source, char **text)
{
  const size_t limit = TG_TABLE_MAX_MEGABYTES * (size_t)1000000;
  struct stat facts;
  const bool exists = !stat(source.path, &facts);
  if (exists && !S_ISREG(facts.st_mode))
    return TgFail(TG_BAD_INPUT, "%s: is %s; save the table as a file", source.path,
                  S_ISDIR(facts.st_mode) ? "a folder" : "a pipe or a device");
  if (exists && (size_t)facts.st_size > limit)
    return TgFail(TG_BAD_INPUT, "%s: is larger than the limit of %d MB", source.path, TG_TABLE_MAX_MEGABYTES);
  const TgStatus status = TgLoadText(source.path, source.encoding, limit, text);
  if (*text && TgCellStartsWithWord(*text, "ISO 5436") && (status || strstr(*text, "\nPRF")))
    return TgFail(
        TG_BAD_INPUT,
        "%s, line 1: the SMD format of ISO 5436 is not read; export the profile as CSV, or copy its "
        "heights to a file of their own and give -period and -units",
        source.path);
  if (status || !*text || (*text)[strspn(*text, " \t\n")]) return status;
  return TgFail(TG_BAD_INPUT, "%s: the file is empty", source.path);
}

TgStatus TgTableRead(TgTableSource source, TgStatus (*layout)(TgTableSource, TgTable *), TgTable **result)
{
  *result = NULL;
  TgTable *table = calloc(1, sizeof *table);
  if (!table) return TgOutOfMemory();
  table->path = strdup(source.path);
  TgStatus status = table->path ? Load(source, &table->text) : TgOutOfMemory();
  if (!status) status = layout(source, table);
  if (status) TgTableDestroy(table);
  else *result = table;
  return status;
}

void TgTableDestroy(TgTable *table)
{
  if (!table) return;
  TgRowsFree(&table->rows);
  TgRowsFree(&table->headings[0]);
  TgRowsFree(&table->headings[1]);
  free(table->text);
  free(table->path);
  free(table);
}

/* Whether more cells than columns leave those up to `last` in their places. A delimiter too many before them
 * leaves an empty cell, and a comma or space within a number leaves a number too many. */
static bool SurplusIsHarmless(const TgTable *table, const TgRow *row, int last)
{
  for (int column = 0; column <= last; column++)
    if (!*TgRowCell(row, column)) return false;
  if (!strchr(", ", table->dialect.delimiter) && table->columns > 1) return true;
  for (int column = last + 1; TgCellNumber(TgRowCell(row, column), NULL, NULL); column++)
    if (column >= TG_PATTERN_COLUMNS || !(table->pattern >> column & 1)) return false;
  return true;
}

TgStatus TgTableCheckRow(const TgTable *table, size_t index, int last)
{
  const TgRow *row = &table->rows.row[index];
  const bool wide = row->filled > table->columns;
  if (!wide && row->count >= table->least) return TG_OK;
  if (table->pattern && (wide ? SurplusIsHarmless(table, row, last) : row->line >= table->short_end))
    return TG_OK;
  const int cells = wide ? row->filled : row->count;
  const char *cure = !wide ? "fill it in, or start the line with # if it is not data"
                     : table->dialect.delimiter == ',' ? "put quotes around a cell that holds a comma"
                                                       : "put quotes around a cell that holds the delimiter";
  return TgFail(TG_BAD_INPUT, "%s, line %u: %d cell%s where the table has %d; %s", table->path, row->line,
                cells, cells == 1 ? "" : "s", table->columns, cure);
}

TgStatus TgTableKeepRows(TgTable *table, size_t first, size_t end)
{
  TgRows *rows = &table->rows;
  if (rows->count > TG_TABLE_MAX_ROWS)
    return TgFail(TG_BAD_INPUT, "%s: more rows than the limit of %d", table->path, TG_TABLE_MAX_ROWS);
  if (table->columns > TG_TABLE_MAX_COLUMNS)
    return TgFail(TG_BAD_INPUT, "%s: more columns than the limit of %d; each row must be one point or case",
                  table->path, TG_TABLE_MAX_COLUMNS);
  TgRowsKeep(rows, first, end);
  return TG_OK;
}

const char *TgTableName(const TgTable *table, int column)
{
  return TgRowCell(&table->names, column - table->unnamed);
}

const char *TgTableUnit(const TgTable *table, int column)
{
  return TgRowCell(&table->units, column - table->unnamed);
}

const char *TgTableCell(const TgTable *table, size_t row, int column)
{
  return TgRowCell(&table->rows.row[row], column);
}

TgStatus TgTableBlame(TgStatus status, const TgTable *table, size_t row)
{
  return status ? TgFail(status, "%s, line %u: %s", table->path, table->rows.row[row].line, TgLastError())
                : TG_OK;
}

/* How many columns match the name equally well, and the first of them. */
static int CountMatches(const TgTable *table, const char *name, int *first)
{
  int count = 0;
  *first = -1;
  for (int exact = 1; exact >= 0 && !count; exact--)
    for (int column = 0; column < table->columns; column++) {
      const char *cell = TgTableName(table, column);
      if ((exact ? !strcmp(cell, name) : TgCellIsName(cell, name)) && count++ == 0) *first = column;
    }
  return count;
}

int TgTableFind(const TgTable *table, const char *name)
{
  int column;
  (void)CountMatches(table, name, &column);
  return column;
}

TgStatus TgTableRequire(const TgTable *table, const char *name, int *column)
{
  const int count = CountMatches(table, name, column);
  if (count == 1) return TG_OK;
  const size_t line = table->names.line ? table->names.line : table->rows.row[0].line;
  return TgFail(TG_BAD_INPUT, "%s, line %zu: %s named \"%s\"", table->path, line,
                count ? "two columns are" : "no column is", name);
}

static TgStatus BlameCell(const TgTable *table, size_t row, int column, const char *fault)
{
  const char *name = TgTableName(table, column), *cell = TgTableCell(table, row, column);
  if (TgRequireUtf8(cell)) return TgTableBlame(TG_BAD_INPUT, table, row);
  char where[80];
  if (*name && TgIsUtf8(name)) (void)snprintf(where, sizeof where, "\"%.60s\"", name);
  else (void)snprintf(where, sizeof where, "%d", column + 1);
  const size_t length = strcspn(cell, "\n");
  if (!*cell)
    return TgTableBlame(TgFail(TG_BAD_INPUT, "column %s is empty; it needs a number", where), table, row);
  return TgTableBlame(
      TgFail(TG_BAD_INPUT, "\"%.*s\" in column %s %s", length < 60 ? (int)length : 60, cell, where, fault),
      table, row);
}

TgStatus TgTableNumber(const TgTable *table, size_t row, int column, double *value)
{
  if (!TgCellNumber(TgTableCell(table, row, column), NULL, value))
    return BlameCell(table, row, column,
                     table->pattern
                         ? "is not a number; correct it or, if it is a setting, start its line with # or "
                           "give -data_lines FIRST:LAST"
                         : "is not a number; correct it, or start the line with # to leave it out");
  return isfinite(*value) ? TG_OK : BlameCell(table, row, column, "is too large a number");
}

/* Whether the table has a number such as 0,25, whose mark cannot stand between thousands. */
static bool ShowsDecimalMark(const TgTable *table, char mark, const bool *in_use)
{
  for (const TgRow *row = table->rows.row; row < table->rows.row + table->rows.count; row++) {
    const char *cell = row->cells;
    for (int column = 0; column < row->filled && column < table->columns;
         column++, cell += strlen(cell) + 1) {
      TgNumberForm form;
      if ((!in_use || in_use[column]) && strchr(cell, mark) && TgCellQuantity(cell, &form, NULL) &&
          form.mark == mark && !form.grouped)
        return true;
    }
  }
  return false;
}

TgStatus TgTableCheckMarksOf(const TgTable *table, TgCells cells, const bool *in_use)
{
  char mark = '\0';
  size_t marked_row = 0;
  int marked_column = 0;
  bool all_grouped = true, hundreds = false; /* as 500 beside 1.000 */
  for (size_t row = cells.top; row < cells.bottom; row++) {
    const char *cell = TgTableCell(table, row, cells.left);
    for (int column = cells.left; column < cells.right && column < table->rows.row[row].filled;
         column++, cell += strlen(cell) + 1) {
      TgNumberForm form;
      if (!TgCellQuantity(cell, &form, NULL)) continue;
      hundreds |= !form.mark && form.digits == 3;
      if (!form.mark) continue;
      if (mark && form.mark != mark)
        return BlameCell(table, row, column,
                         "has another decimal mark than the rows above; use points or commas alone");
      if (!mark) marked_row = row, marked_column = column;
      mark = form.mark;
      all_grouped &= form.grouped;
    }
  }
  if (!mark || !all_grouped) return TG_OK;
  const bool commas = ShowsDecimalMark(table, ',', in_use);
  const bool is_decimal = mark == '.' ? !commas && (!hundreds || table->dialect.delimiter == ',')
                                      : !hundreds && (commas || table->dialect.delimiter == ';') &&
                                            !ShowsDecimalMark(table, '.', in_use);
  if (is_decimal) return TG_OK;
  return BlameCell(
      table, marked_row, marked_column,
      "may have a mark between thousands; save the numbers without one, and with decimal points");
}

TgStatus TgTableCheckMarks(const TgTable *table, int column, const bool *in_use)
{
  return TgTableCheckMarksOf(table, (TgCells){0, table->rows.count, column, column + 1}, in_use);
}

TgStatus TgTableNumbers(const TgTable *table, int column, double *values)
{
  TgStatus status = TgTableCheckMarks(table, column, NULL);
  for (size_t row = 0; !status && row < table->rows.count; row++) {
    status = TgTableCheckRow(table, row, column);
    if (!status) status = TgTableNumber(table, row, column, &values[row]);
  }
  return status;
}
