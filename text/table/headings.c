/* The header of a block is the nearest row above it that has a known name, or failing that the nearest row of
 * words with a cell for each column. Its units are the nearest row of units below it. */
#include <stdlib.h>
#include <string.h>

#include "text/table/layout.h"
#include "text/unit.h"

enum { ROWS_SEARCHED = 8 };

typedef enum { KNOWN_NAMES, ANY_NAMES, UNITS } Sought;

/* As "Z unit: um", "Step (um) = 5", "Unit,mm" and, above a single column, "Step 5 um" are. */
static bool IsSetting(const TgTable *table, const TgRow *row)
{
  const bool is_lone = table->columns == 1 && !strpbrk(row->cells, "(["); /* "Trace 1 (um)" is a name */
  int depth = 0;
  for (const char *c = row->source; !strchr("\n,", *c); c++) {
    depth += (*c == '(' || *c == '[') - (*c == ')' || *c == ']');
    const bool starts_number = *c >= '0' && *c <= '9' && (c == row->source || strchr(" \t", c[-1]));
    if (depth == 0 && (*c == ':' || *c == '=' || (starts_number && is_lone))) return true;
  }
  return row->filled == 2 && (TgCellHasWord(row->cells, "unit") || TgCellHasWord(row->cells, "units")) &&
         !strpbrk(row->cells, "([");
}

/* One unit of length is enough, so that an unknown one beside it is not overlooked. */
static bool HoldsUnits(const TgRow *row)
{
  for (int column = 0; column < row->filled; column++)
    if (TgLengthUnit(TgRowCell(row, column)) > 0) return true;
  return TgRowIsUnits(row);
}

/* A row with a number is no heading, and neither is a rule such as "-----". */
static bool IsOfKind(const TgRow *row, Sought sought, const char *const *names)
{
  bool has_words = false;
  for (int column = 0; column < row->filled; column++) {
    const char *cell = TgRowCell(row, column);
    if (TgCellNumber(cell, NULL, NULL)) return false;
    has_words |= cell[strspn(cell, "-=_*+:")] != '\0';
  }
  if (!has_words) return false;
  if (TgRowCountNames(row, names)) return sought == KNOWN_NAMES;
  return sought == (HoldsUnits(row) ? UNITS : ANY_NAMES);
}

/* Names in aligned columns hold single spaces, and have two or more between them. */
static void MarkWideSpaces(char *line)
{
  char *out = line;
  for (const char *in = line + strspn(line, " \t"); *in;) {
    const size_t blanks = strspn(in, " \t");
    *out++ = blanks > 1 ? '\t' : *in;
    in += blanks > 1 ? blanks : 1;
  }
  *out = '\0';
}

/* Between spaces, "x (mm)", "x in mm" and "x / mm" are each one name. */
static void JoinUnitsToNames(TgRow *row, char *cell)
{
  if (TgCellIsUnit(cell)) return;
  for (int words = row->filled; words > 1; words--) {
    cell += strlen(cell) + 1;
    if (strcmp(cell, "/") != 0 && (!strcmp(cell, "-") || !TgCellIsUnit(cell))) continue;
    cell[-1] = ' ';
    row->count = --row->filled;
  }
}

/* A heading has a cell for each column. Between the data's delimiters it may have more. It may have fewer if
 * it has known names, and the table is then refused. */
static bool Fits(const TgTable *table, const TgRow *row, char delimiter, const char *const *names)
{
  if (row->filled == table->columns) return true;
  if (row->filled < 2 || delimiter != table->dialect.delimiter) return false;
  const int known = TgRowCountNames(row, names);
  if (delimiter == ' ' || row->comment) return known == row->filled;
  return known || row->count >= table->columns;
}

/* Splits the row's line until it is the heading sought. *split then holds it, and otherwise no row. A line
 * that lacks the data's delimiter may have any other. */
static TgStatus TryRow(const TgTable *table, const TgRow *row, Sought sought, const char *const *names,
                       TgRows *split)
{
  char *line = strndup(row->source, strcspn(row->source, "\n"));
  if (!line) return TgOutOfMemory();
  const char own[] = {table->dialect.delimiter, '\0'};
  const bool has_own = *own != ' ' && row->count > 1;
  if (!has_own) MarkWideSpaces(line);
  TgStatus status = TG_OK;
  for (const char *next = has_own ? own : TG_DELIMITERS; !status && !split->count && *next; next++) {
    const char delimiter = *next;
    status = TgRowsSplit(line, (TgDialect){delimiter, true}, 1, split);
    if (split->count && delimiter == ' ') JoinUnitsToNames(split->row, split->storage);
    if (!split->count || !Fits(table, split->row, delimiter, names) || !IsOfKind(split->row, sought, names))
      TgRowsFree(split);
  }
  free(line);
  return status;
}

/* Looks upward from before row `first`, as far as the header if there is one. */
static TgStatus Seek(TgTable *table, size_t first, Sought sought, const char *const *names)
{
  TgRows *split = &table->headings[sought == UNITS];
  TgStatus status = TG_OK;
  for (size_t i = first; !status && !split->count && i-- > 0 && first - i <= ROWS_SEARCHED;) {
    const TgRow *row = &table->rows.row[i];
    if (row->line <= table->names.line && TgRowCountNames(&table->names, names)) break;
    if (!IsSetting(table, row)) status = TryRow(table, row, sought, names, split);
    if (!split->count) continue;
    split->row->line = row->line;
    *(sought == UNITS ? &table->units : &table->names) = *split->row;
  }
  return status;
}

TgStatus TgFindHeadings(TgTable *table, size_t first, const char *const *names, bool row_names)
{
  TgStatus status = TG_OK;
  const int columns = table->columns;
  for (Sought sought = KNOWN_NAMES; !status && sought <= ANY_NAMES; sought++)
    for (table->columns = columns; !status && table->columns >= columns - row_names; table->columns--)
      status = Seek(table, first, sought, names);
  table->unnamed =
      row_names && table->names.filled == columns - 1 && !TgCellIsName(table->names.cells, "index");
  table->columns = columns - table->unnamed;
  if (!status) status = Seek(table, first, UNITS, names);
  table->columns = columns;
  return status;
}
