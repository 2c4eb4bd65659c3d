/* Quotes follow RFC 4180; one that is not closed at a cell's end is text. */
#include "text/table/rows.h"

#include <math.h>

#include "text/arrays.h"

typedef struct {
  const char *in;
  char *out;
  unsigned line;
  TgDialect dialect;
} Cursor;

static bool IsPadding(char c, char delimiter)
{
  return c == ' ' || (c == '\t' && delimiter != '\t');
}

static const char *SkipPadding(const char *text, char delimiter)
{
  while (IsPadding(*text, delimiter)) text++;
  return text;
}

static bool EndsCell(char c, char delimiter)
{
  return !c || c == '\n' || c == delimiter || (c == '\t' && delimiter == ' ');
}

/* A spreadsheet's #N/A or #DIV/0! is a damaged cell, and must not hide its row as a comment. */
static bool StartsWithErrorCell(const char *text)
{
  char cell[16] = "";
  for (size_t i = 0; i + 1 < sizeof cell && !strchr(TG_DELIMITERS "\n", text[i]); i++) cell[i] = text[i];
  return TgCellIsMissing(cell);
}

static size_t CommentSignLength(const char *text, TgDialect dialect)
{
  if (*text == '#' && text[1] == dialect.delimiter && strchr(",;", text[1]) && TgIsLetter(text[2]))
    return 0; /* the name of a column that counts */
  if (*text == '#') return StartsWithErrorCell(text) ? 0 : strspn(text, "#");
  if (!strncmp(text, "```", 3)) return strcspn(text, "\n");
  if (!dialect.remarks) return 0;
  if (*text == ';') return dialect.delimiter != ';' && text[1] == ' ';
  return !strncmp(text, "//", 2) ? 2 : strspn(text, "%!");
}

static bool StartsRemark(const Cursor *cursor, const char *at)
{
  return *at == '#' && cursor->dialect.remarks && strchr(" \t0123456789", at[-1]) && !StartsWithErrorCell(at);
}

/* The quote that closes the cell which text opens, or NULL. */
static const char *ClosingQuote(const char *text, char delimiter, bool one_line)
{
  if (*text != '"') return NULL;
  for (text++; *text && !(one_line && *text == '\n'); text++) {
    if (*text != '"') continue;
    if (text[1] != '"')
      return EndsCell(text[1], delimiter) || EndsCell(*SkipPadding(text + 1, delimiter), delimiter) ? text
                                                                                                    : NULL;
    text++;
  }
  return NULL;
}

/* In place, if the cell is a number such as "12 500,5". */
static void JoinThousands(char *cell)
{
  static const char digits[] = "0123456789";
  char *const whole = cell + (*cell == '-'), *out = whole + strspn(whole, digits);
  const char *end = out;
  if (out == whole || out > whole + 3 || *whole == '0') return;
  while (*end == ' ' && strspn(end + 1, digits) == 3) end += 4;
  if (end == out || (*end && (!strchr(",.", *end) || end[1 + strspn(end + 1, digits)]))) return;
  for (const char *in = out; *in; in++)
    if (*in != ' ') *out++ = *in;
  *out = '\0';
}

static void CopyCell(Cursor *cursor, bool comment)
{
  const char delimiter = cursor->dialect.delimiter;
  const char *in = SkipPadding(cursor->in, delimiter), *closing = ClosingQuote(in, delimiter, comment);
  char *start = cursor->out, *out = start;
  if (closing) {
    for (in = SkipPadding(in + 1, delimiter); in < closing; in += *in == '"' ? 2 : 1) {
      cursor->line += *in == '\n';
      *out++ = *in;
    }
    in = SkipPadding(closing + 1, delimiter);
  } else {
    while (!EndsCell(*in, delimiter) && !(out > start && StartsRemark(cursor, in))) *out++ = *in++;
    in = SkipPadding(in, delimiter);
  }
  while (out > start && IsPadding(out[-1], delimiter)) out--;
  *out = '\0';
  if (cursor->dialect.remarks && strchr(";\t|", delimiter)) JoinThousands(start);
  cursor->in = in;
  cursor->out = strchr(start, '\0') + 1;
}

/* As in "17=0.25 1.5", where an instrument numbers its rows. */
static size_t LabelLength(const char *text)
{
  const size_t digits = strspn(text, "0123456789"), length = digits + strspn(text + digits, " ");
  return digits && text[length] == '=' ? length + 1 : 0;
}

static TgRow SplitRow(Cursor *cursor)
{
  const char delimiter = cursor->dialect.delimiter;
  TgRow row = {.source = cursor->in, .cells = cursor->out, .line = cursor->line};
  const char *first = SkipPadding(cursor->in, ' ');
  const size_t sign = CommentSignLength(first, cursor->dialect);
  row.comment = sign > 0;
  if (row.comment) cursor->in = first + sign;
  else if (cursor->dialect.remarks && LabelLength(first)) cursor->in = first + LabelLength(first);
  for (bool more = true; more;) {
    const char *cell = cursor->out;
    CopyCell(cursor, row.comment);
    row.count++;
    if (*cell) row.filled = row.count;
    if (*cursor->in == '#' && StartsRemark(cursor, cursor->in)) cursor->in += strcspn(cursor->in, "\n");
    more = *cursor->in && *cursor->in != '\n';
    if (*cursor->in && !(more && delimiter == ' ')) cursor->in++;
  }
  cursor->line++;
  return row;
}

TgStatus TgRowsSplit(const char *text, TgDialect dialect, size_t most, TgRows *rows)
{
  /* Each cell's NUL takes the place of the delimiter after it. */
  *rows = (TgRows){.storage = malloc(strlen(text) + 2)};
  if (!rows->storage) return TgOutOfMemory();
  Cursor cursor = {.in = text, .out = rows->storage, .line = 1, .dialect = dialect};
  TgStatus status = TG_OK;
  for (size_t room = 0; !status && *cursor.in && rows->count < most;) {
    const TgRow row = SplitRow(&cursor);
    const bool is_empty_cell =
        dialect.remarks && row.count == 1 && *row.source == '"'; /* of a single column */
    if (!row.filled && !is_empty_cell && !(dialect.keeps_empty && row.count > 1)) continue;
    status = TgGrow(&rows->row, sizeof row, rows->count + 1, &room);
    if (!status) rows->row[rows->count++] = row;
  }
  return status;
}

void TgRowsKeep(TgRows *rows, size_t first, size_t end)
{
  rows->count = 0;
  for (size_t i = first; i < end; i++)
    if (!rows->row[i].comment) rows->row[rows->count++] = rows->row[i];
}

void TgRowsFree(TgRows *rows)
{
  free(rows->row);
  free(rows->storage);
  *rows = (TgRows){0};
}

const char *TgRowCell(const TgRow *row, int column)
{
  if (column < 0 || column >= row->filled) return "";
  const char *cell = row->cells;
  while (column-- > 0) cell += strlen(cell) + 1;
  return cell;
}

double TgRowNumber(const TgRow *row, int column)
{
  double value;
  return !row->comment && TgCellNumber(TgRowCell(row, column), NULL, &value) ? value : NAN;
}

int TgRowCountNames(const TgRow *row, const char *const *names)
{
  int found = 0;
  const char *cell = row->cells;
  for (int column = 0; column < row->filled; column++, cell += strlen(cell) + 1) {
    const char *const *name = names;
    while (*name && !TgCellIsName(cell, *name)) name++;
    found += *name != NULL;
  }
  return found;
}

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

bool TgRowIsUnits(const TgRow *row)
{
  const char *cell = row->cells;
  for (int column = 0; column < row->filled; column++, cell += strlen(cell) + 1)
    if (!TgCellIsUnit(cell)) return false;
  return true;
}

TgCensus TgCensusOf(const TgRow *row)
{
  TgCensus census = {0};
  const char *cell = row->cells;
  for (int column = 0; !row->comment && column < row->filled; column++, cell += strlen(cell) + 1) {
    if (TgCellNumber(cell, NULL, NULL)) census.values++;
    else if (TgCellIsMissing(cell)) census.values += cell[strspn(cell, "-_")] != '\0';
    else {
      census.words++;
      census.run_together |= row->filled > 1 && TgCellIsRunTogether(cell);
    }
  }
  return census;
}

/* ---- The delimiter ---- */

int TgDataWeight(const TgRow *row)
{
  const TgCensus census = TgCensusOf(row);
  return census.run_together ? 0 : census.values > 1 ? 2 : census.values && row->filled == 1;
}

/* Rows such as 1,472 are single numbers if what stands before the comma mostly repeats, which x does not. */
static bool AreSplitDecimals(const TgRows *rows)
{
  size_t repeats = 0, others = 0;
  for (const TgRow *row = rows->row + 1; row < rows->row + rows->count; row++) {
    if (TgPatternOf(row) < 2) continue;
    const bool whole = !memchr(row->source, '.', strcspn(row->source, "\n"));
    *(row->count == 2 && whole && TgRowNumber(row, 0) == TgRowNumber(row - 1, 0) ? &repeats : &others) += 1;
  }
  return repeats > others + 1;
}

/* The first delimiter that finds over 60% as much data as the best: a title's words then do not make it the
 * space, nor does a tab take the rows "0,5" for one column. */
TgStatus TgChooseDelimiter(const char *text, size_t most, char *delimiter)
{
  double weights[sizeof TG_DELIMITERS] = {0}, best = 0;
  TgStatus status = TG_OK;
  for (int i = 0; !status && TG_DELIMITERS[i]; i++) {
    TgRows rows;
    status = TgRowsSplit(text, (TgDialect){TG_DELIMITERS[i], .remarks = true}, most, &rows);
    for (size_t row = 0; row < rows.count; row++) weights[i] += TgDataWeight(&rows.row[row]);
    if (TG_DELIMITERS[i] == ',' && weights[i] > 0 && AreSplitDecimals(&rows)) weights[i] = 0;
    best = fmax(best, weights[i]);
    TgRowsFree(&rows);
  }
  int i = 0;
  while (weights[i] < 0.6 * best) i++;
  *delimiter = TG_DELIMITERS[i];
  return status;
}
