#include "text/table_headings.h"

#include "text/table_cell.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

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

/* As in "x (mm) z (um)", which has four words whatever the number of columns. */
static bool HasUnitsAfterNames(const TgRow *row)
{
  for (int column = 1; column < row->filled; column++) {
    const char *cell = TgRowCell(row, column);
    if (*cell && strchr("([", *cell) && TgCellLengthUnit(cell) > 0 &&
        TgIsLetter(*TgRowCell(row, column - 1)) && !TgCellIsUnit(TgRowCell(row, column - 1)))
      return true;
  }
  return false;
}

/* Splits a heading that does not follow the data's delimiter. *storage is NULL if it fits in no other way. */
static TgStatus SplitAnew(TgRow *row, int columns, bool with_units, char **storage)
{
  char *line = strndup(row->source, strcspn(row->source, "\n"));
  if (!line) return TgOutOfMemory();
  MarkWideSpaces(line);
  TgStatus status = TG_OK;
  for (const char *delimiter = TG_DELIMITERS; !status && !*storage && *delimiter; delimiter++) {
    TgRows split;
    status = TgRowsSplit(line, (TgDialect){.delimiter = *delimiter, .remarks = true}, 1, &split);
    const bool joins = split.count && *delimiter == ' ' && split.row->cells == split.storage &&
                       (split.row->filled > columns || with_units);
    if (joins) JoinUnitsToNames(split.row, split.storage);
    if (split.count && (split.row->filled == columns || (joins && with_units))) {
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

/* A line such as "Z unit: um", "x: mm" or "Unit,mm". */
static bool IsSetting(const TgRow *row)
{
  const size_t length = strcspn(row->source, "\n"), key = strcspn(row->source, ":=\n");
  const char *end = key < length ? row->source + key : row->filled == 2 ? strchr(row->cells, '\0') : NULL;
  const char *start = key < length ? row->source : row->cells;
  if (!end) return false;
  while (end > start && end[-1] == ' ') end--;
  const bool plural = end > start && (end[-1] | ' ') == 's';
  const bool of_unit = end - start >= 4 + plural && !strncasecmp(end - 4 - plural, "unit", 4);
  const bool one_key = key < length && strcspn(row->source + key + 1, ":=\n") + key + 1 == length;
  const char *sign = strpbrk(row->cells, ":=");
  return of_unit || (one_key && sign && row->filled <= 1 + !sign[1]);
}

/* How many of its cells start with a known name, or end in a unit of length. */
static int CountTelling(const TgRow *row, const char *const *names)
{
  int count = 0;
  for (int column = 0; column < row->filled; column++) {
    const char *cell = TgRowCell(row, column), *const *name = names;
    while (*name && !TgCellStartsWithWord(cell, *name)) name++;
    const char *last = cell + strlen(cell);
    while (last > cell && !strchr(" _/([", last[-1])) last--;
    count += *name || TgCellLengthUnit(last) > 0;
  }
  return count;
}

/* Of rows that fit the data, one with a known name is the header, or else the nearest that is not units.
 * Units stand right above the data, or right below known names. */
static TgStatus Consider(const TgTable *table, size_t index, const char *const *names, Heading found[2])
{
  const TgRow row = table->rows.row[index];
  const bool under_names = index > 0 && TgRowCountNames(&table->rows.row[index - 1], names) > 1;
  Heading heading = {.row = row};
  const bool spaced = table->dialect.delimiter == ' ';
  const bool with_units = spaced && HasUnitsAfterNames(&row),
             fits = row.filled == table->columns && !with_units;
  const TgStatus status = !fits && (spaced || row.filled == 1)
                              ? SplitAnew(&heading.row, table->columns, with_units, &heading.storage)
                              : TG_OK;
  const int known = TgRowCountNames(&heading.row, names);
  const bool usable = heading.row.filled == table->columns || (!spaced && !row.comment && row.filled > 1) ||
                      (heading.row.filled > 1 && CountTelling(&heading.row, names) == heading.row.filled);
  if (!status && usable && IsText(&heading.row) && !IsSetting(&row)) {
    const bool units = !known && HoldsUnits(&heading.row);
    heading.rank = known ? 1 + known : heading.row.count >= table->columns;
    if (units) heading.rank = found[0].rank <= under_names;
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
    status = Consider(table, i, names, found);
  table->names = found[0].row;
  table->units = found[1].row;
  table->headings[0] = found[0].storage;
  table->headings[1] = found[1].storage;
  return status;
}
