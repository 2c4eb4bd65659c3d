/* Maps as text: a matrix with x along each row, or a list of points.
 *
 * The end of the text sets the delimiter. The data runs from the first line that is mostly numbers to the
 * last, so that a damaged row is refused and never passes for a title. A list has its headings and units
 * where a profile has them.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "geometry/map/pixels.h"
#include "text/encoding.h"
#include "text/table/table.h"
#include "text/units.h"

typedef struct {
  TgTable *table;
  TgListOrder order;
  bool mentions_units; /* in what may be a header, so they must not go unread */
  unsigned empty_line; /* where empty cells lie along an edge of the data, or 0 */
  unsigned title_line; /* where the order comes from, if that may only be a title; or 0 */
  TgPattern remarks;   /* the columns of a list that hold text */
} Text;

/* ---- Finding the data ---- */

static TgStatus SplitRows(TgTableSource source, TgTable *table)
{
  enum { TAIL_BYTES = 20000 };
  /* These hold numbers too, but with scales or line breaks of their own. */
  static const char *const others[] = {"aISO-", "aBCR-", "aNPL-", "DSAA", "Zygo ASCII", "ISO 5436"};
  char *const all = table->text;
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    if (!strncmp(all, others[i], strlen(others[i])))
      return TgFail(TG_BAD_INPUT, "%.400s: this format is not read; " TG_MAP_FORMATS, source.path);
  TgSpellInAscii(all);
  size_t length = strlen(all);
  while (length > 0 && strchr(TG_DELIMITERS "\n", all[length - 1])) length--;
  const char *tail = all + (length > TAIL_BYTES ? length - TAIL_BYTES : 0);
  while (tail > all && tail[-1] != '\n') tail--;
  table->dialect = (TgDialect){.remarks = true, .keeps_empty = true};
  const TgStatus status = TgChooseDelimiter(tail, SIZE_MAX, &table->dialect.delimiter);
  return status ? status : TgRowsSplit(all, table->dialect, SIZE_MAX, &table->rows);
}

/* In a list with remarks, the words may outnumber the values. */
static bool IsData(const TgRow *row, bool has_remarks)
{
  const TgCensus census = TgCensusOf(row);
  return census.values > census.words || (has_remarks && census.values > 1);
}

static bool IsRemark(const Text *text, int column)
{
  return column < TG_MOST_LIST_COLUMNS && text->remarks >> column & 1;
}

/* Whether it could be a row of missing points, written as empty cells or dashes. */
static bool IsEmpty(const TgRow *row, int columns)
{
  return !row->comment && row->count >= columns && !TgCensusOf(row).words;
}

/* A line that names x gives the order of a list. One such as "z(x,y)" may not mean to, unless it is a heading
 * or speaks of columns. */
static void ReadOrder(const TgRow *row, Text *text)
{
  int others = 0, before_x = -1, lengths = 0;
  bool is_meant = row->line == text->table->names.line;
  TgPhrase word;
  for (const char *line = row->source; TgNextWord(&line, &word);) {
    is_meant |= !strncasecmp(word.text, "column", strlen("column"));
    lengths += strcmp(word.text, "in") != 0 && TgLengthUnit(word.text) > 0;
    const bool is_joined = TgIsLetter(*line) || (line - row->source > 1 && TgIsLetter(line[-2]));
    if (is_joined && row->line != text->table->names.line) continue; /* as the Y of "SizeY" is */
    others += !strcasecmp(word.text, "y") || !strcasecmp(word.text, "z");
    if (!strcasecmp(word.text, "x") && before_x < 0) before_x = others;
  }
  if (before_x >= 0)
    text->order = (TgListOrder){.named_before_x = before_x > 0, .named_after_x = others > before_x};
  if (before_x >= 0) text->title_line = is_meant ? 0 : row->line;
  text->mentions_units |= lengths >= (before_x >= 0 || row->filled == 3 ? 1 : 3);
}

static TgStatus FindData(Text *text)
{
  TgTable *const table = text->table;
  const TgRow *const rows = table->rows.row;
  size_t first = 0, end = table->rows.count;
  const TgCensus middle = end ? TgCensusOf(&rows[end / 2]) : (TgCensus){0};
  const bool has_remarks = middle.values == 3 && middle.words > 0;
  while (first < end && !IsData(&rows[first], has_remarks)) first++;
  while (first < end && !IsData(&rows[end - 1], has_remarks)) end--;
  if (first == end)
    return TgFail(TG_BAD_INPUT, "%.400s: no line is mostly numbers; " TG_MAP_FORMATS, table->path);
  for (size_t i = first; i < end; i++)
    if (!rows[i].comment && rows[i].filled > table->columns) table->columns = rows[i].filled;
  if (rows[first].count > table->columns + 1) text->empty_line = rows[first].line;
  if (first > 0 && IsEmpty(&rows[first - 1], table->columns)) text->empty_line = rows[first - 1].line;
  if (end < table->rows.count && IsEmpty(&rows[end], table->columns)) text->empty_line = rows[end].line;
  const bool is_narrow = table->columns <= TG_MOST_LIST_COLUMNS;
  const TgStatus status = is_narrow ? TgTableFindHeadings(table, first, tg_profile_names, false) : TG_OK;
  for (size_t i = 0; i < first; i++)
    if (i + 2 >= first || rows[i].line == table->names.line) ReadOrder(&rows[i], text);
  TgRowsKeep(&table->rows, first, end);
  if (table->names.line && table->columns > 3) text->remarks = TgFindRemarks(table);
  const int height = TgFindNamedHeight(table);
  text->order.names_height = height >= 0 && !IsRemark(text, height) && (table->columns == 3 || text->remarks);
  for (int column = 0; column < height; column++) text->order.columns[2] += !IsRemark(text, column);
  return status;
}

/* ---- The numbers ---- */

static TgStatus ReadCell(const char *cell, double *value)
{
  if (TgCellNumber(cell, NULL, value) || TgCellIsMissing(cell)) return TG_OK;
  if (TgRequireUtf8(cell)) return TG_BAD_INPUT;
  return TgFail(TG_BAD_INPUT, "\"%.40s\" is not a number; write NaN for a missing point", cell);
}

/* A row may end with a delimiter too many, or leave its last cells empty. */
static TgStatus ReadRow(const Text *text, const TgRow *row, double *values)
{
  const char *cell = row->cells;
  for (int column = 0; column < row->filled; column++, cell += strlen(cell) + 1)
    if (!IsRemark(text, column) && ReadCell(cell, values++))
      return TgFail(TG_BAD_INPUT, "line %u, cell %d: %s", row->line, column + 1, TgLastError());
  int least = text->table->columns;
  while (IsRemark(text, least - 1)) least--;
  if (row->count >= least) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "line %u: %d cells, where other rows have %d; write NaN for a missing point, or start the line with "
      "# if it is not data",
      row->line, row->count, least);
}

static TgStatus ReadNumbers(const Text *text, TgPixels *pixels)
{
  const TgTable *const table = text->table;
  const int columns = text->remarks ? 3 : table->columns;
  TgStatus status = TgPixelsAllocate(pixels, columns, (double)table->rows.count);
  for (size_t i = 0; !status && i < table->rows.count; i++)
    status = ReadRow(text, &table->rows.row[i], pixels->y + columns * i);
  return status;
}

/* The two coordinates and the heights each have their own marks. */
static TgStatus CheckMarks(const Text *text, const TgPixels *pixels)
{
  const TgTable *const table = text->table;
  const size_t rows = table->rows.count, top = text->order.is_list ? 0 : rows - pixels->count[1];
  const int columns = table->columns, left = text->order.is_list ? columns : columns - pixels->count[0];
  TgStatus status = TgTableCheckMarksOf(table, (TgCells){top, rows, left, columns}, NULL);
  if (!status) status = TgTableCheckMarksOf(table, (TgCells){0, top, left, columns}, NULL);
  for (int column = 0; !status && column < left; column++) status = TgTableCheckMarks(table, column, NULL);
  return status;
}

/* ---- Rows and columns that are not heights ---- */

static bool RunsOneWay(const double *values, int count, size_t stride)
{
  int rises = 0, falls = 0;
  for (int i = 1; i < count; i++) {
    rises += values[i * stride] > values[(i - 1) * stride];
    falls += values[i * stride] < values[(i - 1) * stride];
  }
  return rises == count - 1 || falls == count - 1;
}

/* The step of values that rise or fall evenly, to a twentieth of it; otherwise 0. */
static double EvenStep(const double *values, int count, size_t stride)
{
  const double step = count > 2 ? (values[(count - 1) * stride] - values[0]) / (count - 1) : 0;
  for (int i = 0; i < count; i++)
    if (!(fabs(values[i * stride] - values[0] - i * step) < fabs(step) / 20)) return 0;
  return step;
}

/* Whether the second line is not even, or lies ten times further from the first than from the third, as that
 * of a wedge does from its coordinates. The strides are those along a line, and from one to the next. */
static bool StandsApart(const double *first, int count, size_t along, size_t across)
{
  double jumps[2] = {0};
  for (size_t k = 0; k < count * along; k += along)
    for (int i = 0; i < 2; i++)
      jumps[i] = fmax(jumps[i], fabs(first[k + (i + 1) * across] - first[k + i * across]));
  return EvenStep(first + across, count, along) == 0 || jumps[0] > 10 * jumps[1];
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
 * corner. Where an even row or column stands apart, and that form is not met, the user must say. */
static TgStatus DropAxes(Text *text, TgPixels *pixels)
{
  const int columns = pixels->count[0], rows = pixels->count[1];
  const double *const y = pixels->y;
  const double steps[2] = {EvenStep(y + 1, columns - 1, 1), EvenStep(y + columns, rows - 1, columns)};
  if (isnan(y[0]) && steps[0] != 0 && steps[1] != 0) {
    const double lowest[2] = {fmin(y[1], y[columns - 1]), fmin(y[columns], y[(size_t)(rows - 1) * columns])};
    Crop(pixels, 1, 1);
    text->empty_line = 0; /* the coordinates show where the map ends */
    for (int axis = 0; axis < 2; axis++) {
      if (fabs(steps[0]) != 1 || fabs(steps[1]) != 1)
        TgPixelsPlace(pixels, axis, lowest[axis], fabs(steps[axis]));
      if (steps[axis] < 0) TgPixelsReverse(pixels, axis);
    }
    return TG_OK;
  }
  if (isnan(y[0]) && RunsOneWay(y + 1, columns - 1, 1) && RunsOneWay(y + columns, rows - 1, columns))
    return TgFail(
        TG_BAD_INPUT,
        "line %u: the row and column beside the empty corner may hold coordinates, but not three or more at "
        "even steps; delete both and give -pixel, or fill in the corner if these are heights",
        text->table->rows.row[0].line);
  if (rows < 4) return TG_OK;
  const bool odd_row = steps[0] != 0 && StandsApart(y + 1, columns - 1, 1, columns);
  const bool odd_column = steps[1] != 0 && StandsApart(y + columns, rows - 1, columns, 1);
  if (odd_row && !odd_column && y[0] == 0 && y[1] == 1 && steps[0] == 1) Crop(pixels, 0, 1);
  else if (odd_row || odd_column)
    return TgFail(
        TG_BAD_INPUT,
        "line %u: the first %s changes by even steps and is unlike the second, so it may hold coordinates; "
        "delete it and give -pixel, or save the map as .npy if these are heights",
        text->table->rows.row[0].line, odd_row ? "row" : "column");
  return TG_OK;
}

/* ---- The lines above ---- */

/* The rest of the cell after "key:" in a line above the data, or "". Spaces do not end it. */
static TgPhrase Stated(const TgTable *table, const char *key)
{
  const char delimiter = table->dialect.delimiter,
             ends[] = {'\n', '\t', '"', delimiter == ' ' ? '\0' : delimiter, '\0'};
  for (const char *line = table->text; line < table->rows.row[0].source; line = strchr(line, '\n') + 1) {
    const char *start = line + strspn(line, "#\" \t");
    if (strncasecmp(start, key, strlen(key)) != 0) continue;
    start += strlen(key) + strspn(start + strlen(key), " ");
    size_t length = strcspn(start, ends);
    while (length > 0 && start[length - 1] == ' ') length--;
    return TgPhraseOf("%.*s", (int)length, start);
  }
  return (TgPhrase){""};
}

/* As Gwyddion writes them: "# Width: 10.00 um", "# Height: 10.00 um" and "# Value units: m". */
static void ReadSizes(const TgTable *table, TgPixels *pixels)
{
  double metres[2] = {0};
  for (int axis = 0; axis < 2; axis++) {
    const TgPhrase size = Stated(table, axis ? "Height:" : "Width:");
    const char *const unit = TgCellQuantity(size.text, NULL, &metres[axis]);
    metres[axis] = unit ? metres[axis] * TgLengthUnit(unit) : 0;
  }
  const TgPhrase unit = Stated(table, "Value units:");
  pixels->y_metres = *unit.text ? TgLengthUnit(unit.text) : 0;
  for (int axis = 0; axis < 2 && metres[0] > 0 && metres[1] > 0; axis++)
    pixels->step[axis] = (TgLength){metres[axis] / pixels->count[axis], 1};
}

/* Of a list, or of a matrix with coordinates, whose units belong to no column. Those that are given override
 * the file's. */
static TgStatus ReadUnits(const Text *text, bool given, TgPixels *pixels)
{
  TgProfileColumn x, z, height, *const columns[] = {&x, &z, &height};
  for (int i = 0; i < 3; i++) {
    columns[i]->index = text->order.is_list ? text->order.columns[i] : -1;
    for (int column = 0; column <= columns[i]->index; column++) columns[i]->index += IsRemark(text, column);
  }
  bool differ;
  const TgStatus status = TgReadColumnUnits(text->table, given, 3, columns, &differ);
  pixels->named = TgMeaningOfColumn(text->table, height.index);
  if (status || given) return status;
  pixels->step[0].unit = x.metres;
  pixels->step[1].unit = z.metres;
  pixels->y_metres = height.metres;
  if (!(differ || text->mentions_units) || (x.metres > 0 && z.metres > 0 && height.metres > 0)) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "%.400s: its header does not give the two coordinates and the height each a known unit of length; "
      "give those of the coordinates and the heights, as in -units mm,um",
      text->table->path);
}

/* ---- The whole ---- */

static TgStatus ReadGrid(Text *text, TgPixels *pixels)
{
  TgStatus status = ReadNumbers(text, pixels);
  if (!status) status = TgPixelsGatherPoints(pixels, &text->order);
  if (text->order.is_list && text->title_line && text->order.columns[0] > text->order.columns[1])
    return TgFail(TG_BAD_INPUT,
                  "line %u names x after y or z, but may not give the order of the columns; name them in a "
                  "header, as in x,y,z",
                  text->title_line);
  if (status || text->order.is_list) return status;
  if (pixels->count[0] < 3) return TgFail(TG_BAD_INPUT, "two columns are no map; give a trace to -profile");
  if (pixels->count[0] == 3)
    return TgFail(TG_BAD_INPUT,
                  "three columns are a list of x, y and z, but these points do not cover half of an even "
                  "grid, once each; put them on one in Gwyddion, and export X3P");
  const TgRows *const rows = &text->table->rows;
  const char *const size = strstr(rows->row[0].source, "Width:");
  if (size && size < rows->row[rows->count - 1].source)
    return TgFail(TG_BAD_INPUT, "\"Width:\" among the rows starts another map; export one channel alone");
  if (DropAxes(text, pixels)) return TG_BAD_INPUT;
  ReadSizes(text->table, pixels);
  if (!text->empty_line) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "line %u: the empty cells along the map's edge may be missing points or padding; write NaN "
                "in them, or delete them",
                text->empty_line);
}

TgStatus TgReadMapText(const TgMapSource *source, TgPixels *pixels)
{
  Text text = {0};
  TgStatus status = TgTableRead((TgTableSource){.path = source->path, .encoding = source->encoding},
                                SplitRows, &text.table);
  if (!status) status = FindData(&text);
  if (!status) status = TgBlame(ReadGrid(&text, pixels), source->path);
  if (!status) status = CheckMarks(&text, pixels);
  if (!status && pixels->has_coordinates && pixels->step[0].unit == 0)
    status = ReadUnits(&text, source->units, pixels);
  TgTableDestroy(text.table);
  return status;
}
