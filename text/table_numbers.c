/* The layout of a block of numbers among other matter: its delimiter, its headings and its rows. */
#include "text/table.h"
#include "text/table_block.h"
#include "text/table_cell.h"
#include "text/table_headings.h"
#include "text/table_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A single column has this many rows at least, and as many for each row above it that holds two numbers. */
enum { LEAST_SINGLES = 5 };

typedef struct {
  char delimiter;
  double score;
} Choice;

/* Rows of data, each counting for more the fewer of its cells are not numbers. */
static double Score(const TgRows *rows)
{
  double score = 0;
  for (size_t i = 0; i < rows->count; i++) {
    const TgRow *row = &rows->row[i];
    const int numbers = TgCountNumbers(TgPatternOf(row));
    if (numbers < 2) continue;
    int written = 0;
    const char *cell = row->cells;
    for (int column = 0; column < row->filled; column++, cell += strlen(cell) + 1) written += *cell != '\0';
    score += 1 + (double)numbers / written;
  }
  return score;
}

static double CountSingles(const TgRows *rows)
{
  double count = 0;
  for (size_t i = 0; i < rows->count; i++) count += rows->row[i].filled == 1 && TgPatternOf(&rows->row[i]);
  return count;
}

/* Pairs such as 1,472 whose first cells mostly repeat, and both rise and fall, are no x and height. */
static bool AreSplitDecimals(const TgRows *rows)
{
  size_t repeats = 0, rises = 0, falls = 0;
  for (size_t i = 1; i < rows->count; i++) {
    const double step = TgRowNumber(&rows->row[i], 0) - TgRowNumber(&rows->row[i - 1], 0);
    repeats += step == 0;
    rises += step > 0;
    falls += step < 0;
  }
  return repeats > rises + falls && !rises == !falls;
}

static TgStatus ChooseDialect(const char *text, TgTable *table, bool *single_column)
{
  TgStatus status = TG_OK;
  Choice pairs = {0}, singles = {0};
  bool split_decimals = false;
  for (const char *delimiter = TG_DELIMITERS; !status && *delimiter; delimiter++) {
    TgRows rows;
    status = TgRowsSplit(text, (TgDialect){.delimiter = *delimiter, .remarks = true}, TG_SAMPLE_ROWS, &rows);
    double score = Score(&rows);
    if (*delimiter == ' ') score -= fmin(score / 2, 3); /* they would win by the numbers in a title */
    if (score > pairs.score) {
      pairs = (Choice){*delimiter, score};
      split_decimals = *delimiter == ',' && AreSplitDecimals(&rows);
    }
    if (CountSingles(&rows) > singles.score) singles = (Choice){*delimiter, CountSingles(&rows)};
    TgRowsFree(&rows);
  }
  const double rows_of_pairs = pairs.score / 2;
  *single_column = singles.score >= LEAST_SINGLES &&
                   singles.score >= (split_decimals ? 0.9 : LEAST_SINGLES) * rows_of_pairs;
  table->dialect = (TgDialect){.delimiter = (*single_column ? singles : pairs).delimiter, .remarks = true};
  if (status || *single_column || pairs.score > 0) return status;
  return TgFail(
      TG_BAD_INPUT,
      "%s, line 1 and below: no row holds two numbers, parted by a comma, semicolon, tab or spaces, nor is "
      "there a column of single numbers; a unit belongs in the header, not in each cell",
      table->path);
}

/* As R and pandas write them: a first column that counts or labels the rows, and a second that runs one way.
 */
static bool HasRowNames(const TgRows *rows, const TgBlock *block)
{
  bool rises = false, falls = false;
  for (size_t i = block->first + 1; i < block->end && i < block->first + TG_SAMPLE_ROWS; i++) {
    const TgRow *row = &rows->row[i];
    const double count = TgRowNumber(row, 0) - TgRowNumber(row - 1, 0),
                 step = TgRowNumber(row, 1) - TgRowNumber(row - 1, 1);
    if (!isnan(count) && count != 1 && (*row->source != '"' || count != floor(count))) return false;
    rises = rises || step > 0;
    falls = falls || step < 0;
  }
  return block->width > 2 && rises != falls;
}

/* The column of row names may have no name of its own. */
static TgStatus FindHeadings(TgTable *table, const TgBlock *block, const char *const *names)
{
  table->columns = block->width;
  TgStatus status = TgTableFindHeadings(table, block->above, names);
  const bool covered = table->names.filled >= block->width || table->units.filled >= block->width;
  if (status || covered || !HasRowNames(&table->rows, block)) return status;
  TgTable narrower = {.dialect = table->dialect, .rows = table->rows, .columns = block->width - 1};
  status = TgTableFindHeadings(&narrower, block->above, names);
  const bool fits = narrower.names.filled == narrower.columns &&
                    (!table->names.line || table->names.line == narrower.names.line) &&
                    !TgCellIsName(narrower.names.cells, "index");
  for (int i = 0; i < 2; i++) free(fits ? table->headings[i] : narrower.headings[i]);
  if (!fits) return status;
  memcpy(table->headings, narrower.headings, sizeof table->headings);
  table->names = narrower.names;
  table->units = narrower.units;
  table->unnamed = 1;
  return status;
}

/* More numbers than names: decimal commas between commas, or a column that could be any of them. */
static TgStatus CheckHeaderCovers(const TgTable *table, const TgBlock *block)
{
  const int named = table->names.count + table->unnamed;
  if (!named || named >= TG_PATTERN_COLUMNS || !(block->pattern >> named)) return TG_OK;
  return TgFail(
      TG_BAD_INPUT, "%s, line %u: %d cells under the %d names of line %u; name every column%s", table->path,
      (unsigned)table->rows.row[block->first].line, block->width, named, (unsigned)table->names.line,
      TgTableIsCommaSeparated(table) ? ", and use semicolons between numbers with decimal commas" : "");
}

static TgStatus KeepNotes(TgTable *table, const char *text, const TgBlock *block)
{
  const TgRow *rows = table->rows.row;
  table->notes = strndup(text, (size_t)(rows[block->first].source - text));
  if (!table->notes) return TgOutOfMemory();
  for (size_t i = 0; i < block->first; i++)
    if (rows[i].line == table->names.line || rows[i].line == table->units.line)
      memset(table->notes + (rows[i].source - text), ' ', strcspn(rows[i].source, "\n"));
  return TG_OK;
}

/* The line from which two or more rows at the end lack their last cells. A first cell that is left out would
 * show as a deep indent. */
static uint32_t FindShortEnd(const TgRows *rows, const TgBlock *block, int width)
{
  const TgRow *first = &rows->row[block->first], *last = &rows->row[block->end - 1], *row = last;
  const size_t indent = strspn(first->source, " \t") + strlen(first->cells);
  while (row > first && row->count == last->count && strspn(row->source, " \t") <= indent &&
         *row->source != '\t')
    row--;
  return last->count < width && last - row > 1 ? row[1].line : UINT32_MAX;
}

static TgStatus LayOut(char *text, const char *const *names, TgTable *table)
{
  bool single_column;
  TgFoldToAscii(text);
  TgStatus status = ChooseDialect(text, table, &single_column);
  if (!status) status = TgRowsSplit(text, table->dialect, TG_TABLE_MAX_ROWS + 1, &table->rows);
  if (status) return status;

  const TgBlock block = TgFindBlock(&table->rows, names, single_column);
  status = FindHeadings(table, &block, names);
  if (!status) status = CheckHeaderCovers(table, &block);
  if (!status) status = KeepNotes(table, text, &block);
  if (table->names.filled > table->columns) table->columns = table->names.filled;
  table->pattern = block.pattern;
  /* Between spaces, a cell that is left out would move the others into the wrong columns. */
  table->least = table->dialect.delimiter == ' ' ? TG_PATTERN_COLUMNS - __builtin_clzll(block.pattern) : 0;
  table->short_end = FindShortEnd(&table->rows, &block, table->least);
  return status ? status : TgTableKeepRows(table, block.first, block.end);
}

TgStatus TgTableReadNumbers(const char *path, const char *const *names, TgTable **table)
{
  return TgTableRead(path, LayOut, names, table);
}
