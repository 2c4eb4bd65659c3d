#include "text/table_headings.h"

#include "text/table_cell.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS_SEARCHED = 8 };

/* Whether a word between spaces is the unit of the name before it, as in "x (mm)", "x in mm" or "x / mm". */
static bool ContinuesName(const char *word)
{
  return !strcmp(word, "/") || (strcmp(word, "-") != 0 && TgCellIsUnit(word));
}

static void JoinUnitsToNames(TgRow *row, char *cells)
{
  const int words = row->filled;
  for (int word = 1; word < words; word++) {
    cells += strlen(cells) + 1;
    if (!ContinuesName(cells)) continue;
    cells[-1] = ' ';
    row->count = --row->filled;
  }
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

/* Splits a heading that does not follow the data's delimiter. *storage is NULL if it fits in no other way. */
static TgStatus SplitAnew(TgRow *row, int columns, char **storage)
{
  char *line = strndup(row->source, strcspn(row->source, "\n"));
  if (!line) return TgOutOfMemory();
  MarkWideSpaces(line);
  TgStatus status = TG_OK;
  for (const char *delimiter = TG_DELIMITERS; !status && !*storage && *delimiter; delimiter++) {
    TgRows split;
    status = TgRowsSplit(line, (TgDialect){.delimiter = *delimiter, .remarks = true}, 1, &split);
    if (split.count && *delimiter == ' ' && split.row->filled > columns && split.row->cells == split.storage)
      JoinUnitsToNames(split.row, split.storage);
    if (split.count && split.row->filled == columns) {
      row->cells = *storage = split.storage;
      row->count = row->filled = split.row->filled;
      split.storage = NULL;
    }
    TgRowsFree(&split);
  }
  free(line);
  return status;
}

/* Not a heading: a row with numbers, or a rule such as "-----". */
static bool IsText(const TgRow *row)
{
  bool words = false;
  for (int column = 0; column < row->filled; column++) {
    const char *cell = TgRowCell(row, column);
    if (TgCellNumber(cell, NULL, NULL)) return false;
    words = words || cell[strspn(cell, "-=_*+:")] || strlen(cell) == 1;
  }
  return words;
}

/* One unit of length is enough, so that an unknown one beside it is not overlooked. */
static bool HoldsUnits(const TgRow *row)
{
  for (int column = 0; column < row->filled; column++)
    if (TgCellLengthUnit(TgRowCell(row, column)) > 0) return true;
  return TgRowIsUnits(row);
}

typedef struct {
  TgRow row;
  char *storage;
  int rank; /* 0 for none */
} Heading;

static void KeepBetter(Heading *best, Heading *other)
{
  if (other->rank <= best->rank) return;
  free(best->storage);
  *best = *other;
  other->storage = NULL;
}

/* Of rows that fit the data, one with a known name is the header, or else the nearest that is not units. */
static TgStatus Consider(const TgTable *table, TgRow row, const char *const *names, Heading found[2])
{
  Heading heading = {.row = row};
  const bool spaced = table->dialect.delimiter == ' ';
  const bool fits = row.filled == table->columns;
  const TgStatus status = !fits && (spaced || row.filled == 1)
                              ? SplitAnew(&heading.row, table->columns, &heading.storage)
                              : TG_OK;
  const int known = TgRowCountNames(&heading.row, names);
  const bool usable = heading.row.filled == table->columns || (!spaced && !row.comment && row.filled > 1) ||
                      (known > 1 && known == row.filled);
  if (!status && usable && IsText(&heading.row)) {
    const bool units = !known && HoldsUnits(&heading.row);
    heading.rank = known ? 1 + known : heading.row.count >= table->columns;
    if (units) heading.rank = !found[0].rank;
    KeepBetter(&found[units], &heading);
  }
  free(heading.storage);
  return status;
}

TgStatus TgTableFindHeadings(TgTable *table, size_t end, const char *const *names)
{
  Heading found[2] = {0}; /* names, units */
  TgStatus status = TG_OK;
  for (size_t i = end; !status && i-- > 0 && end - i <= ROWS_SEARCHED;)
    status = Consider(table, table->rows.row[i], names, found);
  table->names = found[0].row;
  table->units = found[1].row;
  table->headings[0] = found[0].storage;
  table->headings[1] = found[1].storage;
  return status;
}
