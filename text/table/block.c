/* A block of numbers among other matter.
 *
 * A row's pattern tells which of its cells are numbers. The block runs from the first row with the commonest
 * pattern to the last, and takes in the damaged rows next to those, so that none passes for a title or a
 * footer.
 *
 * A row count may stand before it. A row such as "Total,120.5" or "Ra: 0.4" is a footer, but one with
 * another word in the place of a number counts as damaged, unless a blank line sets it apart. The header is
 * the nearest of the eight rows above that has a known name, or failing that the nearest with a word for
 * each column. It may lack a name for the first column, as R and pandas write it.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/encoding.h"
#include "text/table/table.h"
#include "text/units.h"

/* The delimiter and the pattern are those of so many rows. */
enum { SAMPLE_ROWS = 5000 };

static const char digits[] = "0123456789";

typedef struct {
  size_t first, end;
} Block;

static int CountNumbers(TgPattern pattern)
{
  return __builtin_popcountll(pattern);
}

/* Of rivals the later, since stray numbers stand above a table. 0 if no row has a weight. */
static TgPattern CommonestPattern(const TgRows *rows, size_t first)
{
  enum { KINDS = 256 };
  TgPattern kinds[KINDS] = {0};
  int weights[KINDS] = {0}, best = 0;
  for (size_t i = first; i < rows->count && i < first + SAMPLE_ROWS; i++) {
    const int weight = TgDataWeight(&rows->row[i]);
    const TgPattern pattern = TgPatternOf(&rows->row[i]);
    if (!weight || CountNumbers(pattern) < weight) continue;
    int kind = 0;
    while (kind + 1 < KINDS && kinds[kind] && kinds[kind] != pattern) kind++;
    kinds[kind] = pattern;
    weights[kind] += weight;
    if (weights[kind] >= weights[best]) best = kind;
  }
  return kinds[best];
}

/* As in "Total,1.5" or "Length: 1.5". */
static bool IsLabel(const char *cell)
{
  static const char *const words[] = {"total",  "sum",  "mean", "average", "min", "max", "count",
                                      "points", "rows", "ra",   "rq",      "rz",  "rms"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (TgCellStartsWithWord(cell, words[i])) return true;
  return TgIsLetter(*cell) && strpbrk(cell, ":=");
}

/* A row such as "200" or "200 points". */
static bool IsCount(const TgRow *row)
{
  return TgPatternOf(row) == 1 && !row->cells[strspn(row->cells, digits)] && TgRowNumber(row, 0) >= 2;
}

static bool HasFraction(const TgRow *row)
{
  TgNumberForm form;
  for (int column = 0; column < row->filled; column++)
    if (TgCellNumber(TgRowCell(row, column), &form, NULL) && form.mark) return true;
  return false;
}

/* Whether a row next to the block belongs to it. It does if it has a number where the data does, or a mark
 * for none, unless it has a label or is a sentence. One with a word in the place of its first number does
 * not, if it stands `apart`. */
static bool IsData(const TgTable *table, const TgRow *row, bool apart)
{
  const char *lead = TgRowCell(row, __builtin_ctzll(table->pattern));
  const TgPattern numbers = TgPatternOf(row);
  const int in_place = CountNumbers(numbers & table->pattern);
  if (IsLabel(row->cells)) return false;
  if (in_place > 1 || TgCellIsRunTogether(lead)) return true;
  if (TgCellIsMissing(lead)) return in_place || lead[strspn(lead, "-*_")] || !row->filled;
  if (table->pattern == 1 && !numbers) { /* a damaged number, such as "1.5x" or "about 1.5" */
    const char *point = strchr(lead, '.');
    return (point && strspn(point + 1, digits)) || (strspn(lead, digits) && !strchr(lead, ' '));
  }
  int words = CountNumbers(table->pattern) - table->columns;
  for (int column = 0; column < row->filled; column++)
    words += !TgCellIsMissing(TgRowCell(row, column)) && !TgCellNumber(TgRowCell(row, column), NULL, NULL);
  return in_place && words <= 1 && (strpbrk(lead, digits) || !apart);
}

/* By a blank line, or by having whole numbers alone where the data does not, as "Run 7" has. */
static bool StandsApart(const TgRow *row, const TgRow *data)
{
  return labs((long)row->line - (long)data->line) > 1 || (!HasFraction(row) && HasFraction(data));
}

/* Where numbers in an instrument's preamble have the data's pattern, the header that follows them decides. */
static size_t SkipPreamble(const TgTable *table, Block block, const char *const *names)
{
  enum { PREAMBLE_ROWS = 100 };
  for (size_t i = 0; i < (block.first + block.end) / 2 && i < block.first + PREAMBLE_ROWS; i++) {
    const TgRow *row = &table->rows.row[i];
    if (row->comment || TgPatternOf(row) || !TgRowCountNames(row, names)) continue;
    while (TgPatternOf(&table->rows.row[i]) != table->pattern) i++;
    return i > block.first ? i : block.first;
  }
  return block.first;
}

static size_t FindTop(const TgTable *table, Block block, const char *const *names)
{
  const TgRow *rows = table->rows.row;
  size_t first = SkipPreamble(table, block, names);
  if (table->pattern == 1 && first + 1 < block.end && IsCount(&rows[first]) && !IsCount(&rows[first + 1]) &&
      TgRowNumber(&rows[first], 0) == (double)(block.end - first - 1))
    return first + 1;
  for (size_t i = first; i-- > 0;) {
    if (rows[i].comment) continue;
    const bool numbers_columns =
        !*rows[i].cells && TgRowNumber(&rows[i], 1) == 0 && *rows[first].cells == '0';
    if (IsCount(&rows[i]) || numbers_columns /* the header of pandas: ",0,1" */) break;
    if (!IsData(table, &rows[i], StandsApart(&rows[i], &rows[first]))) break;
    first = i;
  }
  return first;
}

static size_t FindEnd(const TgTable *table, size_t end)
{
  const TgRow *rows = table->rows.row;
  for (size_t i = end; i < table->rows.count; i++) {
    if (rows[i].comment) continue;
    if (!IsData(table, &rows[i], StandsApart(&rows[i], &rows[end - 1]))) break;
    end = i + 1;
  }
  return end;
}

/* Sets the table's columns too. Beside a second curve that ends early, the first rows are wider than most. */
static Block FindBlock(TgTable *table, size_t from, TgTableSource source)
{
  enum { ROWS_ALIKE = 3 };
  const TgRow *rows = table->rows.row;
  Block block = {from, table->rows.count};
  while (TgPatternOf(&rows[block.first]) != table->pattern) block.first++;
  while (TgPatternOf(&rows[block.end - 1]) != table->pattern) block.end--;
  for (size_t i = block.first; i < block.end; i++)
    if (rows[i].filled > table->columns && TgPatternOf(&rows[i]) == table->pattern)
      table->columns = rows[i].filled;
  block.first = source.first_line ? from : FindTop(table, block, source.names);
  block.end = source.last_line ? table->rows.count : FindEnd(table, block.end);

  const TgRow *top = &rows[block.first];
  int alike = 0;
  while (alike < ROWS_ALIKE && block.first + alike < block.end &&
         TgPatternOf(top + alike) == TgPatternOf(top))
    alike++;
  if (alike == ROWS_ALIKE && CountNumbers(TgPatternOf(top)) > table->columns) table->columns = top->filled;
  return block;
}

/* As R and pandas write them: a first column that counts or labels the rows, and a second that runs one way.
 */
static bool HasRowNames(const TgTable *table, Block block)
{
  bool rises = false, falls = false;
  for (size_t i = block.first + 1; i < block.end && i < block.first + SAMPLE_ROWS; i++) {
    const TgRow *row = &table->rows.row[i];
    const double count = TgRowNumber(row, 0) - TgRowNumber(row - 1, 0);
    if (!isnan(count) && count != 1 && (*row->source != '"' || count != floor(count))) return false;
    rises |= TgRowNumber(row, 1) > TgRowNumber(row - 1, 1);
    falls |= TgRowNumber(row, 1) < TgRowNumber(row - 1, 1);
  }
  return table->columns > 2 && rises != falls;
}

/* ---- Its headings ----
 *
 * The header of a block is the nearest row above it that has a known name, or failing that the nearest row of
 * words with a cell for each column. Its units are the nearest row of units below it. */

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
    status = TgRowsSplit(line, (TgDialect){delimiter, .remarks = true}, 1, split);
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

TgStatus TgTableFindHeadings(TgTable *table, size_t first, const char *const *names, bool row_names)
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

/* ---- The whole ---- */

/* Below a header with a known name no row stands apart, so that a word cannot hide the first point. */
static size_t TopUnderHeader(const TgTable *table, size_t first, const char *const *names)
{
  if (!TgRowCountNames(&table->names, names)) return first;
  for (size_t i = first; i-- > 0 && table->rows.row[i].line > table->names.line;) {
    const TgRow *row = &table->rows.row[i];
    if (TgPatternOf(row) && !IsCount(row) && IsData(table, row, false)) first = i;
  }
  return first;
}

static TgStatus CheckShape(const TgTable *table, Block block, bool lines_given)
{
  enum { FEW_COLUMNS = 4 };
  const int named = table->names.count + table->unnamed;
  const unsigned line = table->rows.row[block.first].line;
  const size_t numbers = (size_t)CountNumbers(table->pattern);
  if (!lines_given && numbers > FEW_COLUMNS && numbers > 2 * (block.end - block.first))
    return TgFail(TG_BAD_INPUT,
                  "%s, line %u: the numbers seem to run along the rows, and must run down the columns; "
                  "transpose the table, or give -data_lines %u if each row is one point",
                  table->path, line, line);
  if (!named || named >= TG_PATTERN_COLUMNS || !(table->pattern >> named)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s, line %u: %d cells under the %d names of line %u; name every column%s",
                table->path, line, table->columns, named, table->names.line,
                table->dialect.delimiter == ',' ? ", and use semicolons between numbers with decimal commas"
                                                : "");
}

/* Between spaces, a cell that is left out moves the others into the wrong columns. So only two or more rows
 * at the end may be short, and not if a deep indent shows that it is their first cell that they lack. */
static void LimitShortRows(TgTable *table, Block block)
{
  if (table->dialect.delimiter != ' ') return;
  table->least = TG_PATTERN_COLUMNS - __builtin_clzll(table->pattern);
  const TgRow *first = &table->rows.row[block.first], *last = &table->rows.row[block.end - 1], *row = last;
  const size_t indent = strspn(first->source, " \t") + strlen(first->cells);
  while (row > first && row->count == last->count && strspn(row->source, " \t") <= indent &&
         *row->source != '\t')
    row--;
  table->short_end = last->count < table->least && last - row > 1 ? row[1].line : UINT32_MAX;
}

/* The text's end, if it has fewer lines. */
static char *StartOfLine(char *text, int line)
{
  for (; *text && line > 1; text++) line -= *text == '\n';
  return text;
}

static TgStatus LayOut(TgTableSource source, TgTable *table)
{
  char *const text = table->text;
  table->dialect.remarks = true;
  TgSpellInAscii(text);
  if (source.last_line) *StartOfLine(text, source.last_line + 1) = '\0';
  TgStatus status =
      TgChooseDelimiter(StartOfLine(text, source.first_line), SAMPLE_ROWS, &table->dialect.delimiter);
  if (!status) status = TgRowsSplit(text, table->dialect, TG_TABLE_MAX_ROWS + 1, &table->rows);
  if (status) return status;
  size_t from = 0;
  while (from < table->rows.count && table->rows.row[from].line < (unsigned)source.first_line) from++;
  table->pattern = CommonestPattern(&table->rows, from);
  if (!table->pattern)
    return TgFail(TG_BAD_INPUT,
                  "%s, line %d and below: no row holds two numbers, parted by a comma, semicolon, tab or "
                  "spaces, or one alone; a unit belongs in the header, not in each cell",
                  table->path, source.first_line ? source.first_line : 1);

  Block block = FindBlock(table, from, source);
  status = TgTableFindHeadings(table, block.first, source.names, HasRowNames(table, block));
  if (!source.first_line) block.first = TopUnderHeader(table, block.first, source.names);
  if (!status) status = CheckShape(table, block, source.first_line);
  if (table->names.filled > table->columns) table->columns = table->names.filled;
  LimitShortRows(table, block);
  return status ? status : TgTableKeepRows(table, block.first, block.end);
}

TgStatus TgReadBlock(TgTableSource source, TgTable **table)
{
  return TgTableRead(source, LayOut, table);
}
