#include "text/table_block.h"

#include "text/table_cell.h"

#include <math.h>
#include <string.h>

enum { STRAY_ROWS = 100 };

TgPattern TgPatternOf(const TgRow *row)
{
  TgPattern pattern = 0;
  const char *cell = row->cells;
  for (int column = 0; !row->comment && column < row->filled && column < TG_PATTERN_COLUMNS; column++) {
    pattern |= (TgPattern)TgCellNumber(cell, NULL, NULL) << column;
    cell += strlen(cell) + 1;
  }
  return pattern;
}

double TgRowNumber(const TgRow *row, int column)
{
  double value;
  return !row->comment && TgCellNumber(TgRowCell(row, column), NULL, &value) ? value : NAN;
}

/* The pattern of most rows; of rivals, the later, since stray numbers stand above a table. */
static TgPattern CommonestPattern(const TgRows *rows)
{
  enum { KINDS = 256 };
  TgPattern kinds[KINDS] = {0};
  size_t counts[KINDS] = {0}, best = 0;
  for (size_t i = 0; i < rows->count && i < TG_SAMPLE_ROWS; i++) {
    const TgPattern pattern = TgPatternOf(&rows->row[i]);
    if (TgCountNumbers(pattern) < 2) continue;
    size_t kind = 0;
    while (kind + 1 < KINDS && kinds[kind] && kinds[kind] != pattern) kind++;
    kinds[kind] = pattern;
    if (++counts[kind] >= counts[best]) best = kind;
  }
  return kinds[best];
}

static TgBlock BlockOf(const TgRows *rows, TgPattern pattern)
{
  TgBlock block = {.pattern = pattern, .end = rows->count};
  while (TgPatternOf(&rows->row[block.first]) != block.pattern) block.first++;
  while (TgPatternOf(&rows->row[block.end - 1]) != block.pattern) block.end--;
  for (size_t i = block.first; i < block.end; i++) {
    const TgRow *row = &rows->row[i];
    if (row->filled > block.width && TgPatternOf(row) == block.pattern) block.width = row->filled;
  }
  return block;
}

/* A row such as "200" or "200 points", which some formats put before the data. */
static bool IsCount(const TgRow *row)
{
  TgNumberForm form;
  double value;
  return TgPatternOf(row) == 1 && TgCellNumber(row->cells, &form, &value) && !form.mark && value >= 2;
}

static bool IsSummaryWord(const char *cell)
{
  static const char *const words[] = {"total",  "sum",  "mean", "average", "min", "max", "count",
                                      "points", "rows", "ra",   "rq",      "rz",  "rms"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (TgCellStartsWithWord(cell, words[i])) return true;
  return false;
}

static bool HasOnlyWholeNumbers(const TgRow *row)
{
  for (int column = 0; column < row->filled; column++) {
    TgNumberForm form;
    if (TgCellNumber(TgRowCell(row, column), &form, NULL) && form.mark) return false;
  }
  return true;
}

/* A sentence, or a row such as "Total,1.5", "Length: 1.5" or "Run 7". Any other word where the data has a
 * number is damage, unless a blank line sets its row apart. */
static bool IsOtherMatter(const TgRow *row, const TgBlock *block, bool apart)
{
  const int numbers = TgCountNumbers(TgPatternOf(row));
  int words = row->filled - numbers;
  for (int column = 0; column < row->filled; column++) {
    const char *cell = TgRowCell(row, column);
    words -= TgCellIsMissing(cell) && (*cell || numbers > 1);
  }
  if (words > block->width - TgCountNumbers(block->pattern) + 1) return true;
  const char *label = row->cells;
  if (!(block->pattern & 1)) return IsSummaryWord(label);
  if (TgCellIsMissing(label) || strpbrk(label, "0123456789")) return false;
  return apart || IsSummaryWord(label) || strpbrk(label, ":=") || HasOnlyWholeNumbers(row);
}

/* It has a number where the data does, or a mark for none, or numbers with the wrong delimiter between. */
static bool ResemblesData(const TgRow *row, TgPattern pattern)
{
  const char *first = TgRowCell(row, __builtin_ctzll(pattern));
  const bool run_together = !first[strspn(first, "0123456789+-.eEdD,;\t ")] && strpbrk(first, ",;\t ") &&
                            strpbrk(first, "0123456789");
  const char *point = strchr(first, '.');
  const bool holds_decimal = point && strspn(point + 1, "0123456789") && !strpbrk(first, ":=");
  if (pattern == 1 && (!row->filled || holds_decimal)) return true;
  return (TgPatternOf(row) & pattern) || run_together ||
         (first[strspn(first, "-*_")] && TgCellIsMissing(first));
}

/* Whether a row with two numbers carries on the first column of the next two, whatever else it holds. */
static bool CarriesOn(const TgRow *row, const TgRow *next, const TgRow *beyond, TgPattern pattern)
{
  const int column = __builtin_ctzll(pattern);
  const double step = TgRowNumber(beyond, column) - TgRowNumber(next, column);
  const double steps = (TgRowNumber(next, column) - TgRowNumber(row, column)) / step;
  return TgCountNumbers(TgPatternOf(row) & pattern) > 1 && steps >= 0 && steps < 3;
}

/* Where numbers in an instrument's preamble have the data's pattern, the header that follows them decides. */
static void SkipStrayRows(const TgRows *rows, const char *const *names, TgBlock *block)
{
  for (size_t i = 0; i < block->end && i < block->first + STRAY_ROWS; i++) {
    const TgRow *row = &rows->row[i];
    if (row->comment || TgPatternOf(row) || !TgRowCountNames(row, names)) continue;
    if (i > block->first && i - block->first < block->end - i)
      for (block->first = i; TgPatternOf(&rows->row[block->first]) != block->pattern;) block->first++;
    return;
  }
}

/* Below a known header, all that resembles data is data, but for a bare count. */
static void TakeInDamageAbove(const TgRows *rows, const char *const *names, TgBlock *block)
{
  size_t top = block->first;
  while (top > 0 && (rows->row[top - 1].comment || ResemblesData(&rows->row[top - 1], block->pattern))) top--;
  const TgRow *above = top > 0 ? &rows->row[top - 1] : NULL;
  const bool under_header =
      above && above->filled == block->width && (TgRowCountNames(above, names) || TgRowIsUnits(above));
  for (size_t i = block->first; i-- > top;) {
    const TgRow *row = &rows->row[i];
    if (row->comment) continue;
    if (i + 2 < block->end && CarriesOn(row, row + 1, row + 2, block->pattern)) {
      block->first = i;
      continue;
    }
    if (IsCount(row) && (row->filled == 1 || !under_header)) break;
    if (!under_header && IsOtherMatter(row, block, row[1].line > row->line + 1)) break;
    block->first = i;
  }
}

static void TakeInDamageBelow(const TgRows *rows, TgBlock *block)
{
  for (size_t i = block->end; i < rows->count; i++) {
    const TgRow *row = &rows->row[i];
    if (row->comment) continue;
    const bool carries_on = i >= block->first + 2 && CarriesOn(row, row - 1, row - 2, block->pattern);
    if (!carries_on &&
        (!ResemblesData(row, block->pattern) || IsOtherMatter(row, block, row->line > row[-1].line + 1)))
      break;
    block->end = i + 1;
  }
}

/* Beside a second curve that ends early, the first rows are wider than most. */
static void Widen(const TgRows *rows, TgBlock *block)
{
  enum { ROWS_ALIKE = 3 };
  const TgRow *first = &rows->row[block->first];
  for (size_t i = 1; i < ROWS_ALIKE; i++)
    if (block->first + i >= block->end || TgPatternOf(first + i) != TgPatternOf(first)) return;
  const bool all_numbers = TgCountNumbers(TgPatternOf(first)) == first->filled;
  if (all_numbers && first->filled >= block->width + 2) block->width = first->filled;
}

TgBlock TgFindBlock(const TgRows *rows, const char *const *names, bool single_column)
{
  TgBlock block = BlockOf(rows, single_column ? 1 : CommonestPattern(rows));
  if (single_column && TgRowNumber(&rows->row[block.first], 0) == (double)(block.end - block.first - 1) &&
      IsCount(&rows->row[block.first]) && !IsCount(&rows->row[block.first + 1]))
    block.first++;
  SkipStrayRows(rows, names, &block);
  TakeInDamageAbove(rows, names, &block);
  TakeInDamageBelow(rows, &block);
  Widen(rows, &block);
  block.above = block.first - (block.first > 0 && IsCount(&rows->row[block.first - 1]));
  return block;
}
