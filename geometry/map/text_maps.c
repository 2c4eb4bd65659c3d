/* Maps as text: a matrix with x along each row, or a list of points.
 *
 * The last line of numbers sets the delimiter. The data runs from the first line that is mostly numbers to
 * the last, so that a damaged row is refused and never passes for a title. The lines above it may give units.
 */
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "geometry/map/pixels.h"
#include "text/arrays.h"
#include "text/encoding.h"
#include "text/table/cell.h"
#include "text/units.h"

typedef struct {
  const char *text;
  size_t number;
} Line;

typedef struct {
  Line *lines; /* those that are not blank */
  size_t count;
  size_t first, end; /* of the data */
  char delimiter;    /* ' ' stands for any run of spaces and tabs */
  char mark;         /* the decimal mark so far, or none */
  bool shows_mark;   /* some number's mark cannot be one between thousands */
  char cell[128];
} Text;

/* ---- Cells and lines ---- */

/* Copies the cell that starts there, without blanks and quotes. Returns the next, or NULL after the last. */
static const char *TakeCell(Text *text, const char *start)
{
  const bool by_blanks = text->delimiter == ' ';
  if (by_blanks) start += strspn(start, " \t");
  const char *const end = start + strcspn(start, (char[]){text->delimiter, by_blanks ? '\t' : '\0', '\0'});
  const char *last = end;
  while (start < last && strchr(" \t\"", *start)) start++;
  while (last > start && strchr(" \t\"", last[-1])) last--;
  const size_t length =
      (size_t)(last - start) < sizeof text->cell ? (size_t)(last - start) : sizeof text->cell - 1;
  memcpy(text->cell, start, length);
  text->cell[length] = '\0';
  if (start + length < last) text->cell[length - 1] = '~'; /* it was cut, so it is no number */
  return (by_blanks ? end[strspn(end, " \t")] : *end) ? end + 1 : NULL;
}

/* A spreadsheet's #N/A or #DIV/0! is a missing point, and must not hide its row. */
static bool IsComment(Text *text, size_t line)
{
  (void)TakeCell(text, text->lines[line].text);
  const char *const cell = text->cell;
  return *cell && (strchr("#%!", *cell) || !strncmp(cell, "//", 2)) && !TgCellIsMissing(cell);
}

typedef struct {
  size_t cells, filled; /* the second up to the last that is not empty */
  size_t values, words; /* a value is a number, or a word for a missing one */
} Census;

static Census CountCells(Text *text, size_t line)
{
  Census census = {0};
  for (const char *next = IsComment(text, line) ? NULL : text->lines[line].text; next;) {
    next = TakeCell(text, next);
    census.cells++;
    if (*text->cell) census.filled = census.cells;
    if (!text->cell[strspn(text->cell, "-_")]) continue;
    ++*(TgCellNumber(text->cell, NULL, NULL) || TgCellIsMissing(text->cell) ? &census.values : &census.words);
  }
  return census;
}

static bool IsData(Text *text, size_t line)
{
  const Census census = CountCells(text, line);
  return census.values > census.words;
}

static TgStatus SplitLines(char *all, Text *text)
{
  TgStatus status = TG_OK;
  size_t room = 0;
  for (size_t number = 1; !status && *all; number++) {
    const Line line = {all, number};
    all += strcspn(all, "\n");
    if (*all) *all++ = '\0';
    if (!line.text[strspn(line.text, " \t")]) continue;
    status = TgGrow(&text->lines, sizeof line, text->count + 1, &room);
    if (!status) text->lines[text->count++] = line;
  }
  return status;
}

static bool ChooseDelimiter(Text *text)
{
  for (size_t line = text->count; line-- > 0;)
    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
      text->delimiter = *delimiter;
      const Census census = CountCells(text, line);
      if (census.values > 1 && !census.words) return true;
    }
  return false;
}

static TgStatus FindData(Text *text)
{
  if (!ChooseDelimiter(text)) return TgFail(TG_BAD_INPUT, "no line holds a row of numbers; " TG_MAP_FORMATS);
  while (!IsData(text, text->first)) text->first++;
  text->end = text->count;
  while (!IsData(text, text->end - 1)) text->end--;
  return TG_OK;
}

/* ---- The numbers ---- */

static TgStatus ReadCell(Text *text, double *value)
{
  TgNumberForm form;
  if (!TgCellNumber(text->cell, &form, value)) {
    if (TgCellIsMissing(text->cell)) return TG_OK;
    if (TgRequireUtf8(text->cell)) return TG_BAD_INPUT;
    return TgFail(TG_BAD_INPUT, "\"%.40s\" is not a number; write NaN for a missing point", text->cell);
  }
  if (form.mark && text->mark && form.mark != text->mark)
    return TgFail(TG_BAD_INPUT,
                  "%.40s has another decimal mark than the numbers above; use points or commas alone",
                  text->cell);
  if (form.mark) text->mark = form.mark;
  text->shows_mark |= form.mark && !form.grouped;
  return TG_OK;
}

/* A row may end with a delimiter too many, or leave its last cells empty. */
static TgStatus ReadRow(Text *text, Line line, size_t columns, double *row)
{
  size_t column = 0;
  for (const char *next = line.text; next; column++) {
    next = TakeCell(text, next);
    if (column >= columns && !*text->cell) continue;
    if (column < columns && ReadCell(text, &row[column]))
      return TgFail(TG_BAD_INPUT, "line %zu, cell %zu: %s", line.number, column + 1, TgLastError());
  }
  if (column >= columns) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "line %zu: %zu cells, where other rows have %zu; write NaN for a missing point, or start the line with "
      "# if it is not data",
      line.number, column, columns);
}

static TgStatus ReadNumbers(Text *text, TgPixels *pixels)
{
  size_t columns = 0, rows = 0;
  for (size_t line = text->first; line < text->end; line++) {
    const Census census = CountCells(text, line);
    columns = census.filled > columns ? census.filled : columns;
    rows += census.cells > 0;
  }
  TgStatus status = TgPixelsAllocate(pixels, (double)columns, (double)rows);
  double *row = pixels->y;
  for (size_t line = text->first; !status && line < text->end; line++) {
    if (IsComment(text, line)) continue;
    status = ReadRow(text, text->lines[line], columns, row);
    row += columns;
  }
  if (status || text->mark != ',' || text->shows_mark || text->delimiter == ';') return status;
  return TgFail(TG_BAD_INPUT,
                "each comma may be a mark between thousands; save the numbers with decimal points");
}

/* ---- Rows and columns that are not heights ---- */

/* The step of values that rise or fall evenly, to a twentieth of it; otherwise 0. */
static double EvenStep(const double *values, int count, size_t stride)
{
  const double step = count > 2 ? (values[(count - 1) * stride] - values[0]) / (count - 1) : 0;
  for (int i = 0; i < count; i++)
    if (!(fabs(values[i * stride] - values[0] - i * step) < fabs(step) / 20)) return 0;
  return step;
}

static void Crop(TgPixels *pixels, int columns, int rows)
{
  const size_t width = pixels->count[0];
  pixels->count[0] -= columns;
  pixels->count[1] -= rows;
  for (size_t j = 0; j < (size_t)pixels->count[1]; j++)
    memmove(pixels->y + j * pixels->count[0], pixels->y + (j + rows) * width + columns,
            pixels->count[0] * sizeof *pixels->y);
}

/* Spreadsheets and pandas write coordinates or numbers above the columns, and beside the rows under an empty
 * corner. Where they would be the only even row or column, and that form is not met, the user must say. */
static TgStatus DropAxes(const Text *text, TgPixels *pixels)
{
  const int columns = pixels->count[0], rows = pixels->count[1];
  const double *const y = pixels->y;
  if (rows < 4 || columns < 4) return TG_OK;
  const double steps[2] = {EvenStep(y + 1, columns - 1, 1), EvenStep(y + columns, rows - 1, columns)};
  if (isnan(y[0]) && steps[0] != 0 && steps[1] != 0) {
    for (int axis = 0; axis < 2 && (steps[0] != 1 || steps[1] != 1); axis++)
      pixels->step[axis] = fabs(steps[axis]);
    Crop(pixels, 1, 1);
    return TG_OK;
  }
  const bool odd_row = steps[0] != 0 && EvenStep(y + columns + 1, columns - 1, 1) == 0;
  const bool odd_column = steps[1] != 0 && EvenStep(y + columns + 1, rows - 1, columns) == 0;
  if (odd_row && !odd_column && y[0] == 0 && y[1] == 1 && steps[0] == 1) Crop(pixels, 0, 1);
  else if (odd_row || odd_column)
    return TgFail(
        TG_BAD_INPUT,
        "line %zu: the first %s changes by even steps and the second does not, so it may hold coordinates; "
        "delete it and give -pixel, or save the map as .npy if these are heights",
        text->lines[text->first].number, odd_row ? "row" : "column");
  return TG_OK;
}

/* ---- The lines above ---- */

/* What follows "key:" in a line above the data, or "". */
static const char *Stated(const Text *text, const char *key)
{
  for (size_t line = 0; line < text->first; line++) {
    const char *const start = text->lines[line].text + strspn(text->lines[line].text, "#\" \t");
    if (!strncasecmp(start, key, strlen(key))) return start + strlen(key);
  }
  return "";
}

/* As Gwyddion writes them: "# Width: 10.00 um", "# Height: 10.00 um" and "# Value units: m". */
static void ReadSizes(Text *text, TgPixels *pixels)
{
  double metres[2] = {0};
  for (int axis = 0; axis < 2; axis++) {
    (void)TakeCell(text, Stated(text, axis ? "Height:" : "Width:"));
    const char *const unit = TgCellQuantity(text->cell, NULL, &metres[axis]);
    metres[axis] = unit ? metres[axis] * TgLengthUnit(unit) : 0;
  }
  (void)TakeCell(text, Stated(text, "Value units:"));
  pixels->y_metres = *text->cell ? TgLengthUnit(text->cell) : 0;
  if (!(metres[0] > 0 && metres[1] > 0)) return;
  for (int axis = 0; axis < 2; axis++) pixels->step[axis] = metres[axis] / pixels->count[axis];
  pixels->step_metres = 1;
}

static TgStatus Transpose(TgPixels *pixels)
{
  TgPixels turned = *pixels;
  const TgStatus status = TgPixelsAllocate(&turned, pixels->count[1], pixels->count[0]);
  if (status) return status;
  for (size_t i = 0; i < TgPixelCount(pixels); i++)
    turned.y[i % pixels->count[0] * pixels->count[1] + i / pixels->count[0]] = pixels->y[i];
  for (int axis = 0; axis < 2; axis++) turned.step[axis] = pixels->step[1 - axis];
  free(pixels->y);
  *pixels = turned;
  return TG_OK;
}

/* A list's first coordinate is x, unless its header names x after y or z. Its units are those of the nearest
 * line above that holds three, as in "x (mm), y (mm), z (um)". */
static TgStatus ReadHeader(const Text *text, int value_column, TgPixels *pixels)
{
  const int first = value_column ? 0 : 1;
  bool is_turned = false;
  for (size_t line = text->first > 2 ? text->first - 2 : 0; line < text->first; line++) {
    double units[4];
    int unit_count = 0, others = 0, before_x = 0;
    for (const char *at = text->lines[line].text; *at;) {
      char word[16] = "";
      size_t length = 0;
      while (TgIsLetter(at[length])) length++;
      if (length < sizeof word) memcpy(word, at, length);
      at += length ? length : 1;
      others += !strcasecmp(word, "y") || !strcasecmp(word, "z");
      if (!strcasecmp(word, "x")) before_x = others;
      if (length > 0 && unit_count < 4 && TgLengthUnit(word) > 0) units[unit_count++] = TgLengthUnit(word);
    }
    is_turned |= before_x > first;
    if (unit_count != 3) continue;
    pixels->y_metres = units[value_column];
    pixels->step_metres = units[first];
    pixels->step[1] *= units[first + 1] / units[first];
  }
  return is_turned ? Transpose(pixels) : TG_OK;
}

static TgStatus Interpret(Text *text, TgPixels *pixels)
{
  int value_column;
  TgStatus status = TgPixelsGatherPoints(pixels, &value_column);
  if (status) return status;
  if (value_column >= 0) return ReadHeader(text, value_column, pixels);
  if (pixels->count[0] < 3) return TgFail(TG_BAD_INPUT, "two columns are no map; give a trace to -profile");
  if (pixels->count[0] == 3)
    return TgFail(TG_BAD_INPUT,
                  "three columns are a list of x, y and z, but these points do not cover half of an even "
                  "grid, once each; put them on one in Gwyddion, and export X3P");
  status = DropAxes(text, pixels);
  if (text->delimiter == ' ') text->delimiter = '\t'; /* a size and its unit are one cell */
  if (!status) ReadSizes(text, pixels);
  return status;
}

TgStatus TgReadMapText(char *all, TgPixels *pixels)
{
  /* These hold numbers too, but with scales or line breaks of their own. */
  static const char *const others[] = {"aISO-", "aBCR-", "aNPL-", "DSAA", "Zygo ASCII", "ISO 5436"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    if (!strncmp(all, others[i], strlen(others[i])))
      return TgFail(TG_BAD_INPUT, "this format is not read; " TG_MAP_FORMATS);
  Text text = {0};
  TgSpellInAscii(all);
  TgStatus status = SplitLines(all, &text);
  if (!status) status = FindData(&text);
  if (!status) status = ReadNumbers(&text, pixels);
  if (!status) status = Interpret(&text, pixels);
  free(text.lines);
  return status;
}
