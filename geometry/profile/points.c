#include "geometry/profile/points.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text/number.h"
#include "text/quantity.h"
#include "text/table/table.h"

/* Far enough inside the range of doubles that sums of squares cannot overflow. */
#define LARGEST_VALUE 1e100
enum { LEAST_POINTS = 2 };

static TgStatus Allocate(size_t rows, TgProfilePoints *points)
{
  points->x = calloc(rows + 1, sizeof *points->x);
  points->z = calloc(rows + 1, sizeof *points->z);
  points->rank = calloc(rows + 1, sizeof *points->rank);
  points->line = calloc(rows + 1, sizeof *points->line);
  points->rows = rows;
  return points->x && points->z && points->rank && points->line ? TG_OK : TgOutOfMemory();
}

/* A NaN for z is a dropout. */
static TgStatus AddPoint(TgProfilePoints *points, size_t row, size_t line, double x, double z)
{
  points->dropouts += isnan(z) != 0;
  if (isnan(z)) return TG_OK;
  const size_t i = points->count++;
  points->rank[i] = (double)row;
  points->line[i] = (uint32_t)line;
  points->x[i] = x;
  points->z[i] = z;
  if (fabs(x) <= LARGEST_VALUE && fabs(z) <= LARGEST_VALUE) return TG_OK;
  return TgFail(TG_BAD_INPUT, isnan(x) ? "x is not a number" : "a number beyond 1e100 is no length");
}

static TgStatus ReadArrays(const TgProfileSource *source, TgProfilePoints *points)
{
  if (source->count > TG_TABLE_MAX_ROWS)
    return TgFail(TG_BAD_INPUT, "%zu points exceed the limit of %d", source->count, TG_TABLE_MAX_ROWS);
  points->x_column.index = source->x ? 0 : -1;
  points->z_column.index = 1;
  points->counting = source->x ? TG_X_IS_LENGTH : TG_X_COUNTS;
  TgStatus status = Allocate(source->count, points);
  for (size_t i = 0; !status && i < source->count; i++) {
    status = AddPoint(points, i, i + 1, source->x ? source->x[i] : (double)i, source->z[i]);
    if (status) return TgProfileBlame(status, source, points, points->count - 1);
  }
  return status;
}

/* From "FIRST" or "FIRST:LAST". */
static TgStatus ParseLines(const char *text, TgTableSource *source)
{
  enum { MOST_LINES = 1 << 30 };
  const size_t length = strcspn(text, ":");
  char first[32];
  (void)snprintf(first, sizeof first, "%.*s", (int)length, text);
  TgStatus status = TgParseInteger(first, 1, MOST_LINES, &source->first_line);
  if (!status && text[length])
    status = TgParseInteger(text + length + 1, source->first_line, MOST_LINES, &source->last_line);
  return TgBlame(status, "-data_lines");
}

static TgStatus ReadValidity(const TgTable *table, size_t row, int column, bool *valid)
{
  const char *cell = TgTableCell(table, row, column);
  double flag = !strcasecmp(cell, "true") ? 1 : !strcasecmp(cell, "false") ? 0 : NAN;
  (void)TgCellNumber(cell, NULL, &flag);
  *valid = flag == 1;
  if (flag == 0 || flag == 1) return TG_OK;
  return TgTableBlame(TgFail(TG_BAD_INPUT, "the validity must be 1 or 0, or true or false"), table, row);
}

static TgStatus ReadPoint(const TgTable *table, size_t row, TgProfilePoints *points)
{
  const int x_column = points->x_column.index, z_column = points->z_column.index;
  const bool no_z = TgCellIsMissing(TgTableCell(table, row, z_column));
  double x = (double)row, z = NAN;
  TgStatus status = TgTableCheckRow(table, row, x_column > z_column ? x_column : z_column);
  if (!status && x_column >= 0 && !(no_z && TgCellIsMissing(TgTableCell(table, row, x_column))))
    status = TgTableNumber(table, row, x_column, &x);
  if (!status && !no_z) status = TgTableNumber(table, row, z_column, &z);
  return status ? status : TgTableBlame(AddPoint(points, row, table->rows.row[row].line, x, z), table, row);
}

/* A column may be shorter than those beside it, so empty cells at its end are no rows. Where x only counts,
 * any other mark there could be padding or dropouts, and that changes the step. */
static TgStatus CountRows(const TgTable *table, const TgProfileSource *source, const TgProfilePoints *points,
                          size_t *rows)
{
  const int x = points->x_column.index, z = points->z_column.index;
  const bool counted = points->counting != TG_X_IS_LENGTH;
  *rows = table->rows.count;
  while (*rows > 1 && !*TgTableCell(table, *rows - 1, z) && (counted || !*TgTableCell(table, *rows - 1, x)))
    --*rows;
  size_t end = *rows;
  while (end > 1 && TgCellIsMissing(TgTableCell(table, end - 1, z))) end--;
  if (end == *rows || !counted || source->lines || table->columns <= 1 + (x >= 0)) return TG_OK;
  return TgTableBlame(TgFail(TG_BAD_INPUT,
                             "from here on the heights are missing; give -data_lines %u:%u if their column "
                             "ends here, or -data_lines %u if these are dropouts",
                             table->rows.row[0].line, table->rows.row[end - 1].line, table->rows.row[0].line),
                      table, end);
}

static TgStatus ReadFile(const TgProfileSource *source, TgTable **result, TgProfilePoints *points)
{
  TgTableSource file = {.path = source->path, .encoding = source->encoding, .names = tg_profile_names};
  TgStatus status = source->lines ? ParseLines(source->lines, &file) : TG_OK;
  if (!status) status = TgReadBlock(file, result);
  if (status) return status;
  const TgTable *table = *result;
  size_t rows = 0;
  status = TgProfileFindColumns(source, table, points);
  if (!status) status = TgTableCheckMarks(table, points->x_column.index, NULL);
  if (!status) status = TgTableCheckMarks(table, points->z_column.index, NULL);
  if (!status) status = CountRows(table, source, points, &rows);
  if (!status) status = Allocate(rows, points);
  const int validity = TgProfileValidityColumn(table);
  for (size_t row = 0; !status && row < rows; row++) {
    bool valid = true;
    if (validity >= 0) status = ReadValidity(table, row, validity, &valid);
    if (!status && valid) status = ReadPoint(table, row, points);
    points->invalid += !valid;
  }
  return status;
}

/* What instruments write for no value: nines such as -9999, or the end of the range of a type. */
static bool IsUsualMark(double z)
{
  const double nines = fabs(z) >= 999 ? log10(floor(fabs(z)) + 1) : 0.5;
  return fabs(z) >= 1e29 || z == -32768 || nines == round(nines);
}

const char *TgFindNone(const char *dropout)
{
  const char *const last = dropout && strrchr(dropout, ',') ? strrchr(dropout, ',') + 1 : dropout;
  return last && !strcmp(last, "none") ? last : NULL;
}

TgStatus TgBlankMarks(const char *dropout, size_t count, double *z)
{
  const char *const none = TgFindNone(dropout);
  if (none && none == dropout) return TG_OK;
  char *const listed = dropout ? strndup(dropout, none ? (size_t)(none - dropout - 1) : SIZE_MAX) : NULL;
  TgList marks = {0};
  const TgStatus status = listed    ? TgParseList(listed, TG_SPACED_EVENLY, &marks)
                          : dropout ? TgOutOfMemory()
                                    : TG_OK;
  free(listed);
  double largest = NAN;
  for (size_t i = 0; i < count; i++) {
    for (int j = 0; j < marks.count; j++)
      if (z[i] == marks.values[j] || z[i] == (float)marks.values[j]) z[i] = NAN; /* as a map may store it */
    if (!IsUsualMark(z[i])) largest = fmax(largest, fabs(z[i]));
  }
  for (size_t i = 0; i < count; i++)
    if (fabs(z[i]) > 10 * largest && IsUsualMark(z[i])) z[i] = NAN;
  free(marks.values);
  return TgBlame(status, "-dropout");
}

static TgStatus DropMarkedPoints(const char *dropout, TgProfilePoints *points)
{
  const size_t count = points->count;
  const TgStatus status = TgBlankMarks(dropout, count, points->z);
  points->count = 0;
  for (size_t i = 0; i < count; i++)
    (void)AddPoint(points, (size_t)points->rank[i], points->line[i], points->x[i], points->z[i]);
  return status;
}

/* Some instruments write a depth as a negative height. */
static TgStatus CheckSignOfDepth(const TgProfileSource *source, const TgProfilePoints *points)
{
  const TgRange all = TgExtremesOf(points->count, points->z);
  if (points->named != TG_VALUES_DEPTH || -all.low <= 4 * fmax(all.high, 0)) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT, "a depth counts into the wall, but these are negative; name the column height if "
                           "the lower numbers are the deeper, or else add a constant to them"),
      source, points, 0);
}

/* The step to which a column's largest numbers are rounded, or 0. Writers drop final zeros, so the longest
 * numbers tell: of fixed decimals, or of fixed significant digits. Arrays show it as a file of their numbers
 * would. */
static double ResolutionOf(const TgTable *table, int column, const TgProfilePoints *points,
                           const double *values)
{
  enum { ARRAY_SAMPLES = 4096 };
  int finest = INT_MAX, highest = INT_MIN, digits = 0; /* two places, and a count */
  for (size_t i = 0; column >= 0 && i < points->count; i += table ? 1 : points->count / ARRAY_SAMPLES + 1) {
    TgNumberForm form;
    if (!TgCellNumber(table ? TgTableCell(table, (size_t)points->rank[i], column)
                            : TgFormatNumber(values[i]).text,
                      &form, NULL) ||
        !form.digits)
      continue;
    if (form.last_place < finest) finest = form.last_place;
    if (form.last_place + form.digits > highest) highest = form.last_place + form.digits;
    if (form.digits > digits) digits = form.digits;
  }
  return digits ? pow(10, fmax(finest, highest - digits)) : 0;
}

static void Reverse(TgProfilePoints *points)
{
  double *const arrays[] = {points->x, points->z, points->rank};
  for (size_t i = 0, j = points->count - 1; i < j; i++, j--) {
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
      const double value = arrays[k][i];
      arrays[k][i] = arrays[k][j];
      arrays[k][j] = value;
    }
    const uint32_t line = points->line[i];
    points->line[i] = points->line[j];
    points->line[j] = line;
  }
  for (size_t i = 0; i < points->count; i++) points->rank[i] = -points->rank[i];
}

/* Rows out of order are refused, not sorted: they are as likely a second scan, or a slip of the keyboard. But
 * a step that was traced by hand may lean back a little. Its points then share their mean x. */
static TgStatus MakeAscending(const TgProfileSource *source, TgProfilePoints *points)
{
  enum { STEP_POINTS = 32 };
  const double LEAN = 0.005, STEEPNESS = 10; /* with the span of x and the range of z as units */
  double *x = points->x;
  const int column = points->x_column.index + 1;
  const size_t last = points->count - 1;
  long trend = (x[last] > x[0]) - (x[last] < x[0]);
  for (size_t i = 1; i <= last; i++) trend += (x[i] > x[i - 1]) - (x[i] < x[i - 1]);
  if (trend < 0) Reverse(points);
  const TgRange all = TgExtremesOf(points->count, points->z);
  const double span = fabs(x[last] - x[0]);
  for (size_t i = 1; i <= last; i++) {
    if (x[i] >= x[i - 1]) continue;
    size_t first = i;
    double sum = x[i];
    while (first > 0 && x[first - 1] > x[i]) sum += x[--first];
    const double back = (x[i - 1] - x[i]) / span;
    const double rise = fabs(points->z[i] - points->z[first]) / TgRangeSpan(all);
    if (!(back <= LEAN && rise >= STEEPNESS * back && i - first < STEP_POINTS))
      return TgProfileBlame(
          TgFail(TG_BAD_INPUT, "x (column %d) turns back from %s %u; the rows must be one scan, sorted by x",
                 column, source->path ? "line" : "point", (unsigned)points->line[trend < 0 ? i : i - 1]),
          source, points, trend < 0 ? i - 1 : i);
    for (size_t j = first; j <= i; j++) x[j] = sum / (double)(i - first + 1);
  }
  if (x[last] - x[0] > 1 / LARGEST_VALUE) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT, "x (column %d) is the same in every row; choose others with -columns", column),
      source, points, 0);
}

/* table is NULL for arrays. */
static TgStatus Review(const TgProfileSource *source, const TgTable *table, TgProfilePoints *points)
{
  if (points->count < LEAST_POINTS)
    return TgProfileBlame(TgFail(TG_BAD_INPUT,
                                 "only %zu valid points from here on; a profile needs at least %d",
                                 points->count, LEAST_POINTS),
                          source, points, 0);
  points->x_resolution = ResolutionOf(table, points->x_column.index, points, points->x);
  points->resolution = ResolutionOf(table, points->z_column.index, points, points->z);
  TgStatus status = table && !source->lines ? TgProfileCheckEnds(source, table, points) : TG_OK;
  if (!status && !TgFindNone(source->dropout)) status = TgProfileCheckMarks(source, points);
  if (!status) status = CheckSignOfDepth(source, points);
  return status ? status : MakeAscending(source, points);
}

TgStatus TgProfilePointsRead(const TgProfileSource *source, TgProfilePoints *points)
{
  *points = (TgProfilePoints){0};
  TgTable *table = NULL;
  TgStatus status = source->path ? ReadFile(source, &table, points) : ReadArrays(source, points);
  if (!status && source->units)
    status = TgProfileSetUnits(source->units, &points->x_column, &points->z_column);
  if (!status) status = DropMarkedPoints(source->dropout, points);
  if (!status) status = Review(source, table, points);
  TgTableDestroy(table);
  return status;
}

void TgProfilePointsClear(TgProfilePoints *points)
{
  free(points->x);
  free(points->z);
  free(points->rank);
  free(points->line);
  *points = (TgProfilePoints){0};
}
