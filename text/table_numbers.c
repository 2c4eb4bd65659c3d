/* The layout of a block of numbers among other matter.
 *
 * A row's pattern tells which of its cells are numbers. The block runs from the first row with the commonest
 * pattern to the last, and takes in the damaged rows next to those, so that none passes for a title or a
 * footer.
 */
#include "text/table_cell.h"
#include "text/table_headings.h"

#include <math.h>
#include <string.h>

enum { SAMPLE_ROWS = 5000, PATTERN_COLUMNS = 64, STRAY_ROWS = 100 };

typedef uint64_t Pattern;

typedef struct {
  Pattern pattern;
  int width;
  size_t first, end;
} Block;

static Pattern PatternOf(const TgRow *row)
{
  Pattern pattern = 0;
  const char *cell = row->cells;
  for (int column = 0; !row->comment && column < row->filled && column < PATTERN_COLUMNS; column++) {
    pattern |= (Pattern)TgCellNumber(cell, NULL, NULL) << column;
    cell += strlen(cell) + 1;
  }
  return pattern;
}

static int CountNumbers(Pattern pattern)
{
  return __builtin_popcountll(pattern);
}

/* Rows of data, each counting for more the fewer of its cells are not numbers. */
static double Score(const TgRows *rows)
{
  double score = 0;
  for (size_t i = 0; i < rows->count; i++) {
    const TgRow *row = &rows->row[i];
    const int numbers = CountNumbers(PatternOf(row));
    if (numbers < 2) continue;
    int written = 0;
    const char *cell = row->cells;
    for (int column = 0; column < row->filled; column++, cell += strlen(cell) + 1) written += *cell != '\0';
    score += 1 + (double)numbers / written;
  }
  return score;
}

static TgStatus ChooseDialect(const char *text, TgTable *table)
{
  TgStatus status = TG_OK;
  double best = 0;
  for (const char *delimiter = TG_DELIMITERS; !status && *delimiter; delimiter++) {
    const TgDialect dialect = {.delimiter = *delimiter, .remarks = true};
    TgRows rows;
    status = TgRowsSplit(text, dialect, SAMPLE_ROWS, &rows);
    double score = Score(&rows);
    if (*delimiter == ' ') score -= fmin(score / 2, 3); /* they would win by the numbers in a title */
    if (score > best) {
      best = score;
      table->dialect = dialect;
    }
    TgRowsFree(&rows);
  }
  if (status || best > 0) return status;
  return TgFail(TG_BAD_INPUT,
                "%s, line 1 and below: no row holds two numbers, parted by a comma, semicolon, tab or spaces",
                table->path);
}

/* The pattern of most rows; of rivals, the later, since stray numbers stand above a table. */
static Pattern CommonestPattern(const TgRows *rows)
{
  enum { KINDS = 256 };
  Pattern kinds[KINDS] = {0};
  size_t counts[KINDS] = {0}, best = 0;
  for (size_t i = 0; i < rows->count && i < SAMPLE_ROWS; i++) {
    const Pattern pattern = PatternOf(&rows->row[i]);
    if (CountNumbers(pattern) < 2) continue;
    size_t kind = 0;
    while (kind + 1 < KINDS && kinds[kind] && kinds[kind] != pattern) kind++;
    kinds[kind] = pattern;
    if (++counts[kind] >= counts[best]) best = kind;
  }
  return kinds[best];
}

static Block FindBlock(const TgRows *rows)
{
  Block block = {.pattern = CommonestPattern(rows), .end = rows->count};
  while (PatternOf(&rows->row[block.first]) != block.pattern) block.first++;
  while (PatternOf(&rows->row[block.end - 1]) != block.pattern) block.end--;
  for (size_t i = block.first; i < block.end; i++) {
    const TgRow *row = &rows->row[i];
    if (row->filled > block.width && PatternOf(row) == block.pattern) block.width = row->filled;
  }
  return block;
}

/* A row such as "200" or "200 points", which some formats put before the data. */
static bool IsCount(const TgRow *row)
{
  TgNumberForm form;
  double value;
  return PatternOf(row) == 1 && TgCellNumber(row->cells, &form, &value) && !form.mark && value >= 2;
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
static bool IsOtherMatter(const TgRow *row, const Block *block, bool apart)
{
  if (row->filled - CountNumbers(PatternOf(row)) > block->width - CountNumbers(block->pattern) + 1)
    return true;
  const char *label = row->cells;
  if (!(block->pattern & 1)) return IsSummaryWord(label);
  if (TgCellIsMissing(label) || strpbrk(label, "0123456789")) return false;
  return apart || IsSummaryWord(label) || strpbrk(label, ":=") || HasOnlyWholeNumbers(row);
}

/* It has a number where the data does, or a mark for none, or numbers with the wrong delimiter between. */
static bool ResemblesData(const TgRow *row, Pattern pattern)
{
  const char *first = TgRowCell(row, __builtin_ctzll(pattern));
  const bool run_together = !first[strspn(first, "0123456789+-.eEdD,;\t ")] && strpbrk(first, ",;\t ") &&
                            strpbrk(first, "0123456789");
  return (PatternOf(row) & pattern) || run_together ||
         (*first && TgCellIsMissing(first) && strcmp(first, "-") != 0);
}

/* Where numbers in an instrument's preamble have the data's pattern, the header that follows them decides. */
static void SkipStrayRows(const TgRows *rows, const char *const *names, Block *block)
{
  for (size_t i = 0; i < block->end && i < block->first + STRAY_ROWS; i++) {
    const TgRow *row = &rows->row[i];
    if (row->comment || PatternOf(row) || !TgRowCountNames(row, names)) continue;
    if (i > block->first && i - block->first < block->end - i)
      for (block->first = i; PatternOf(&rows->row[block->first]) != block->pattern;) block->first++;
    return;
  }
}

/* Below a known header, all that resembles data is data, but for a bare count. */
static void TakeInDamageAbove(const TgRows *rows, const char *const *names, Block *block)
{
  size_t top = block->first;
  while (top > 0 && (rows->row[top - 1].comment || ResemblesData(&rows->row[top - 1], block->pattern))) top--;
  const TgRow *above = top > 0 ? &rows->row[top - 1] : NULL;
  const bool under_header =
      above && above->filled == block->width && (TgRowCountNames(above, names) || TgRowIsUnits(above));
  for (size_t i = block->first; i-- > top;) {
    const TgRow *row = &rows->row[i];
    if (row->comment) continue;
    if (IsCount(row) && (row->filled == 1 || !under_header)) break;
    if (!under_header && IsOtherMatter(row, block, row[1].line > row->line + 1)) break;
    block->first = i;
  }
}

static void TakeInDamageBelow(const TgRows *rows, Block *block)
{
  for (size_t i = block->end; i < rows->count; i++) {
    const TgRow *row = &rows->row[i];
    if (row->comment) continue;
    if (!ResemblesData(row, block->pattern) || IsOtherMatter(row, block, row->line > row[-1].line + 1)) break;
    block->end = i + 1;
  }
}

/* More numbers than names: decimal commas between commas, or a column that could be any of them. */
static TgStatus CheckHeaderCovers(const TgTable *table, const Block *block)
{
  const int named = table->names.count;
  if (!named || named >= PATTERN_COLUMNS || !(block->pattern >> named)) return TG_OK;
  return TgFail(
      TG_BAD_INPUT, "%s, line %u: %d cells under the %d names of line %u; name every column%s", table->path,
      (unsigned)table->rows.row[block->first].line, block->width, named, (unsigned)table->names.line,
      TgTableIsCommaSeparated(table) ? ", and use semicolons between numbers with decimal commas" : "");
}

TgStatus TgLayOutNumbers(const char *text, const char *const *names, TgTable *table)
{
  TgStatus status = ChooseDialect(text, table);
  if (!status) status = TgRowsSplit(text, table->dialect, TG_TABLE_MAX_ROWS + 1, &table->rows);
  if (status) return status;

  const TgRows *rows = &table->rows;
  Block block = FindBlock(rows);
  SkipStrayRows(rows, names, &block);
  TakeInDamageAbove(rows, names, &block);
  TakeInDamageBelow(rows, &block);

  size_t above = block.first;
  if (above > 0 && IsCount(&rows->row[above - 1])) above--;
  table->columns = block.width;
  status = TgTableFindHeadings(table, above, names);
  if (!status) status = CheckHeaderCovers(table, &block);
  if (table->names.filled > table->columns) table->columns = table->names.filled;
  /* Between spaces, a cell that is left out would move the others into the wrong columns. */
  const int least = table->dialect.delimiter == ' ' ? PATTERN_COLUMNS - __builtin_clzll(block.pattern) : 0;
  return status ? status : TgTableKeepRows(table, block.first, block.end, least);
}
