/* Maps as text: a matrix with x along each row, or a list of points.
 *
 * The last line of numbers sets the delimiter. The data runs from the first line that is mostly numbers to
 * the last, so that a damaged row is refused and never passes for a title. The lines above it may give units.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "geometry/map/pixels.h"
#include "text/encoding.h"
#include "text/table/rows.h"
#include "text/units.h"
#include "text/words.h"

typedef struct {
  TgRows rows;
  size_t first, end; /* of the data */
  char delimiter;
  char mark;       /* the decimal mark so far, or none */
  bool shows_mark; /* some number's mark cannot be one between thousands */
} Text;

/* ---- Finding the data ---- */

typedef struct {
  int values, words; /* a value is a number, or a word for a missing one */
} Census;

static Census CountCells(const TgRow *row)
{
  Census census = {0};
  const char *cell = row->cells;
  for (int column = 0; !row->comment && column < row->filled; column++, cell += strlen(cell) + 1)
    if (cell[strspn(cell, "-_")])
      ++*(TgCellNumber(cell, NULL, NULL) || TgCellIsMissing(cell) ? &census.values : &census.words);
  return census;
}

static bool IsData(const TgRow *row)
{
  const Census census = CountCells(row);
  return census.values > census.words;
}

/* Each delimiter is tried on the end of the text. A tie goes to the first. */
static TgStatus FindData(const char *all, Text *text)
{
  enum { TAIL_BYTES = 100000 };
  size_t length = strlen(all);
  while (length > 0 && strchr(TG_DELIMITERS "\n", all[length - 1])) length--;
  const char *tail = all + (length > TAIL_BYTES ? length - TAIL_BYTES : 0);
  while (tail > all && tail[-1] != '\n') tail--;
  TgStatus status = TG_OK;
  unsigned last_line = 0;
  for (const char *delimiter = TG_DELIMITERS; !status && *delimiter; delimiter++) {
    status = TgRowsSplit(tail, (TgDialect){*delimiter, .remarks = true}, SIZE_MAX, &text->rows);
    for (size_t i = text->rows.count; i-- > 0 && text->rows.row[i].line > last_line;) {
      const Census census = CountCells(&text->rows.row[i]);
      if (census.values < 2 || census.words) continue;
      last_line = text->rows.row[i].line;
      text->delimiter = *delimiter;
    }
    TgRowsFree(&text->rows);
  }
  if (!status && last_line)
    status = TgRowsSplit(all, (TgDialect){text->delimiter, .remarks = true, .keeps_empty = true}, SIZE_MAX,
                         &text->rows);
  text->end = text->rows.count;
  while (text->first < text->end && !IsData(&text->rows.row[text->first])) text->first++;
  while (text->first < text->end && !IsData(&text->rows.row[text->end - 1])) text->end--;
  return status || text->first < text->end
             ? status
             : TgFail(TG_BAD_INPUT, "no line holds numbers with no text beside them; " TG_MAP_FORMATS);
}

/* ---- The numbers ---- */

static TgStatus ReadCell(Text *text, const char *cell, double *value)
{
  TgNumberForm form;
  if (!TgCellNumber(cell, &form, value)) {
    if (TgCellIsMissing(cell)) return TG_OK;
    if (TgRequireUtf8(cell)) return TG_BAD_INPUT;
    return TgFail(TG_BAD_INPUT, "\"%.40s\" is not a number; write NaN for a missing point", cell);
  }
  if (form.mark && text->mark && form.mark != text->mark)
    return TgFail(TG_BAD_INPUT,
                  "%.40s has another decimal mark than the numbers above; use points or commas alone", cell);
  if (form.mark) text->mark = form.mark;
  text->shows_mark |= form.mark && !form.grouped;
  return TG_OK;
}

/* A row may end with a delimiter too many, or leave its last cells empty. */
static TgStatus ReadRow(Text *text, const TgRow *row, int columns, double *values)
{
  const char *cell = row->cells;
  for (int column = 0; column < row->filled; column++, cell += strlen(cell) + 1)
    if (ReadCell(text, cell, &values[column]))
      return TgFail(TG_BAD_INPUT, "line %u, cell %d: %s", row->line, column + 1, TgLastError());
  if (row->count >= columns) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "line %u: %d cells, where other rows have %d; write NaN for a missing point, or start the line with "
      "# if it is not data",
      row->line, row->count, columns);
}

static TgStatus ReadNumbers(Text *text, TgPixels *pixels)
{
  const TgRow *const first = text->rows.row + text->first, *const end = text->rows.row + text->end;
  int columns = 0, rows = 0;
  for (const TgRow *row = first; row < end; row++) {
    if (!row->comment && row->filled > columns) columns = row->filled;
    rows += !row->comment;
  }
  TgStatus status = TgPixelsAllocate(pixels, columns, rows);
  size_t done = 0;
  for (const TgRow *row = first; !status && row < end; row++)
    if (!row->comment) status = ReadRow(text, row, columns, pixels->y + columns * done++);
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
    Crop(pixels, 1, 1);
    for (int axis = 0; axis < 2; axis++) {
      if (fabs(steps[0]) != 1 || fabs(steps[1]) != 1) pixels->step[axis].value = fabs(steps[axis]);
      if (steps[axis] < 0) TgPixelsReverse(pixels, axis);
    }
    return TG_OK;
  }
  const bool odd_row = steps[0] != 0 && EvenStep(y + columns + 1, columns - 1, 1) == 0;
  const bool odd_column = steps[1] != 0 && EvenStep(y + columns + 1, rows - 1, columns) == 0;
  if (odd_row && !odd_column && y[0] == 0 && y[1] == 1 && steps[0] == 1) Crop(pixels, 0, 1);
  else if (odd_row || odd_column)
    return TgFail(
        TG_BAD_INPUT,
        "line %u: the first %s changes by even steps and the second does not, so it may hold coordinates; "
        "delete it and give -pixel, or save the map as .npy if these are heights",
        text->rows.row[text->first].line, odd_row ? "row" : "column");
  return TG_OK;
}

/* ---- The lines above ---- */

/* The rest of the cell after "key:" in a line above the data, or "". Spaces do not end it. */
static TgPhrase Stated(const Text *text, const char *key)
{
  const char ends[] = {'\n', '\t', '"', text->delimiter == ' ' ? '\0' : text->delimiter, '\0'};
  for (const TgRow *row = text->rows.row; row < text->rows.row + text->first; row++) {
    const char *start = row->source + strspn(row->source, "#\" \t");
    if (strncasecmp(start, key, strlen(key)) != 0) continue;
    start += strlen(key) + strspn(start + strlen(key), " ");
    size_t length = strcspn(start, ends);
    while (length > 0 && start[length - 1] == ' ') length--;
    return TgPhraseOf("%.*s", (int)length, start);
  }
  return (TgPhrase){""};
}

/* As Gwyddion writes them: "# Width: 10.00 um", "# Height: 10.00 um" and "# Value units: m". */
static void ReadSizes(const Text *text, TgPixels *pixels)
{
  double metres[2] = {0};
  for (int axis = 0; axis < 2; axis++) {
    const TgPhrase size = Stated(text, axis ? "Height:" : "Width:");
    const char *const unit = TgCellQuantity(size.text, NULL, &metres[axis]);
    metres[axis] = unit ? metres[axis] * TgLengthUnit(unit) : 0;
  }
  const TgPhrase unit = Stated(text, "Value units:");
  pixels->y_metres = *unit.text ? TgLengthUnit(unit.text) : 0;
  for (int axis = 0; axis < 2 && metres[0] > 0 && metres[1] > 0; axis++)
    pixels->step[axis] = (TgLength){metres[axis] / pixels->count[axis], 1};
}

/* A line that names x gives the order, and one with three lengths the units: "x (mm), y (mm), z in um". */
static void ReadHeaderLine(const TgRow *row, char delimiter, TgListHeader *header)
{
  const char *const line = row->source;
  double units[4];
  int unit_count = 0, others = 0, before_x = -1;
  bool is_garbled = false;
  for (const char *at = line; *at && *at != '\n';) {
    char word[16] = "";
    size_t length = 0;
    while (TgIsLetter(at[length])) length++;
    if (length < sizeof word) memcpy(word, at, length);
    const bool is_preposition = at > line && !strncmp(at - 1, " in ", 4);
    const double metres = length > 0 && !is_preposition ? TgLengthUnit(word) : 0;
    if (metres > 0 && unit_count < 4) units[unit_count++] = metres;
    const bool starts_cell = at > line && (at[-1] == delimiter || at[-1] == '"' || at[-1] == '\t');
    is_garbled |= metres == 1 && !starts_cell && TgMayHideMicro(line, at);
    others += !strcasecmp(word, "y") || !strcasecmp(word, "z");
    if (!strcasecmp(word, "x") && before_x < 0) before_x = others;
    at += length ? length : 1;
  }
  if (before_x >= 0) {
    header->named_before_x = before_x > 0;
    header->named_after_x = others > before_x;
  }
  header->has_units |= unit_count > 0 && (before_x >= 0 || row->filled == 3);
  if (unit_count == 3 && !is_garbled) memcpy(header->metres, units, sizeof header->metres);
}

/* From the two lines above the data, of which the nearer has the last word. */
static TgListHeader ReadHeader(const Text *text)
{
  TgListHeader header = {0};
  for (size_t i = text->first > 2 ? text->first - 2 : 0; i < text->first; i++)
    ReadHeaderLine(&text->rows.row[i], text->delimiter, &header);
  return header;
}

static TgStatus Interpret(const Text *text, TgPixels *pixels)
{
  bool is_list;
  const TgStatus status = TgPixelsGatherPoints(pixels, ReadHeader(text), &is_list);
  if (status || is_list) return status;
  if (pixels->count[0] < 3) return TgFail(TG_BAD_INPUT, "two columns are no map; give a trace to -profile");
  if (pixels->count[0] == 3)
    return TgFail(TG_BAD_INPUT,
                  "three columns are a list of x, y and z, but these points do not cover half of an even "
                  "grid, once each; put them on one in Gwyddion, and export X3P");
  if (DropAxes(text, pixels)) return TG_BAD_INPUT;
  ReadSizes(text, pixels);
  return TG_OK;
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
  TgStatus status = FindData(all, &text);
  if (!status) status = ReadNumbers(&text, pixels);
  if (!status) status = Interpret(&text, pixels);
  TgRowsFree(&text.rows);
  return status;
}
