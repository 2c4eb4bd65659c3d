#include "geometry/profile/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "geometry/profile/columns.h"
#include "text/list.h"
#include "text/number.h"
#include "text/table/cell.h"

/* Far enough inside the range of doubles that sums of squares cannot overflow. */
#define LARGEST_VALUE 1e100
enum { LEAST_POINTS = 2 };

TgStatus TgProfileBlame(TgStatus status, const TgProfileSource *source, const TgProfilePoints *points,
                        size_t i)
{
  const unsigned line = points->count ? points->line[i] : 1;
  if (status && source->path) TgSetLastError("%s, line %u: %s", source->path, line, TgLastError());
  else if (status) TgSetLastError("point %u: %s", line, TgLastError());
  return status;
}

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
  return status ? status : TgTableBlame(AddPoint(points, row, TgTableLine(table, row), x, z), table, row);
}

/* A column may be shorter than those beside it, so empty cells at its end are no rows. Where x only counts,
 * any other mark there could be padding or dropouts, and that changes the step. */
static TgStatus CountRows(const TgTable *table, const TgProfileSource *source, const TgProfilePoints *points,
                          size_t *rows)
{
  const int x = points->x_column.index, z = points->z_column.index;
  const bool counted = points->counting != TG_X_IS_LENGTH;
  *rows = TgTableRows(table);
  while (*rows > 1 && !*TgTableCell(table, *rows - 1, z) && (counted || !*TgTableCell(table, *rows - 1, x)))
    --*rows;
  size_t end = *rows;
  while (end > 1 && TgCellIsMissing(TgTableCell(table, end - 1, z))) end--;
  if (end == *rows || !counted || source->lines || TgTableColumns(table) <= 1 + (x >= 0)) return TG_OK;
  return TgTableBlame(TgFail(TG_BAD_INPUT,
                             "from here on the heights are missing; give -data_lines %zu:%zu if their column "
                             "ends here, or -data_lines %zu if these are dropouts",
                             TgTableLine(table, 0), TgTableLine(table, end - 1), TgTableLine(table, 0)),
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
  status = TgProfileFindColumns(table, source->columns, &points->x_column.index, &points->z_column.index);
  if (!status) status = TgProfileReadUnits(table, source->units, &points->x_column, &points->z_column);
  if (status) return status;
  points->named = TgProfileMeaningOf(table, points->z_column.index);
  points->counting = TgProfileCountingOf(table, points->x_column.index);
  if (points->counting == TG_X_MAY_COUNT && points->x_column.metres > 0) points->counting = TG_X_IS_LENGTH;
  status = TgTableCheckMarks(table, points->x_column.index, NULL);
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

bool TgIsUsualMark(double z)
{
  const double nines = fabs(z) >= 999 ? log10(floor(fabs(z)) + 1) : 0.5;
  return fabs(z) >= 1e29 || z == -32768 || nines == round(nines);
}

/* Those that the user lists, and a usual mark that is over ten times as large as every height. */
static TgStatus DropMarkedPoints(const char *dropout, TgProfilePoints *points)
{
  if (dropout && !strcmp(dropout, "none")) return TG_OK;
  TgList marks = {0};
  const TgStatus status = dropout ? TgParseList(dropout, TG_SPACED_EVENLY, &marks) : TG_OK;
  double largest = NAN;
  for (size_t i = 0; i < points->count; i++) {
    for (int j = 0; j < marks.count; j++)
      if (points->z[i] == marks.values[j]) points->z[i] = NAN;
    if (!TgIsUsualMark(points->z[i])) largest = fmax(largest, fabs(points->z[i]));
  }
  const size_t count = points->count;
  points->count = 0;
  for (size_t i = 0; i < count; i++) {
    const double z = TgIsUsualMark(points->z[i]) && fabs(points->z[i]) > 10 * largest ? NAN : points->z[i];
    (void)AddPoint(points, (size_t)points->rank[i], points->line[i], points->x[i], z);
  }
  free(marks.values);
  return TgBlame(status, "-dropout");
}

/* The heights other than two values a and b. */
typedef struct {
  double low, high, largest_step;
  size_t count, changes;
} Others;

static Others OthersThan(const TgProfilePoints *points, double a, double b)
{
  Others others = {INFINITY, -INFINITY, 0, 0, 0};
  double previous = NAN;
  for (size_t i = 0; i < points->count; i++) {
    const double z = points->z[i] == a || points->z[i] == b ? NAN : points->z[i];
    others.low = fmin(others.low, z);
    others.high = fmax(others.high, z);
    others.largest_step = fmax(others.largest_step, fabs(z - previous));
    others.count += !isnan(z);
    others.changes += fabs(z - previous) > 0;
    previous = z;
  }
  return others;
}

/* The first point at which a or b looks like a mark, or points->count. It does if it lies far from all other
 * heights, or if it is rare and the trace leaps to it and back by much more than its other steps. A few
 * corners show little of either, and a step that repeats its x is meant. */
static size_t FindStrangeValue(const TgProfilePoints *points, double a, double b)
{
  enum { MANY_CHANGES = 8 };
  const double *x = points->x, *z = points->z;
  const Others others = OthersThan(points, a, b);
  const bool is_trace = others.changes >= MANY_CHANGES, is_rare = 4 * others.count >= 3 * points->count;
  const double far = (is_trace ? 10 : 100) * (others.high - others.low), leap = 4 * others.largest_step;
  for (size_t i = 0, end; i < points->count && others.changes && (is_trace || (is_rare && isnan(b)));
       i = end) {
    for (end = i + 1; end < points->count && z[end] == z[i];) end++;
    const bool has_before = i > 0, has_after = end < points->count;
    if ((z[i] != a && z[i] != b) || (has_before && x[i] == x[i - 1]) || (has_after && x[end] == x[end - 1]))
      continue;
    if (z[i] < others.low - far || z[i] > others.high + far) return i;
    if (is_trace && is_rare && has_before && has_after &&
        (z[i] > fmax(z[i - 1], z[end]) + leap || z[i] < fmin(z[i - 1], z[end]) - leap))
      return i;
  }
  return points->count;
}

/* The suspects are the two extremes, together or alone, each with the next value, and each end of the
 * largest step. */
static TgStatus CheckNoOtherMarks(const TgProfileSource *source, const TgProfilePoints *points)
{
  const double *z = points->z;
  const Others all = OthersThan(points, NAN, NAN);
  size_t j = 1;
  while (fabs(z[j] - z[j - 1]) < all.largest_step) j++;
  const double suspects[][2] = {{all.low, NAN},
                                {all.high, NAN},
                                {z[j - 1], NAN},
                                {z[j], NAN},
                                {all.low, all.high},
                                {all.low, OthersThan(points, all.low, NAN).low},
                                {all.high, OthersThan(points, all.high, NAN).high}};
  for (size_t k = 0; k < sizeof suspects / sizeof *suspects; k++) {
    const size_t i = FindStrangeValue(points, suspects[k][0], suspects[k][1]);
    if (i == points->count) continue;
    const TgNumberText value = TgFormatNumber(z[i]);
    return TgProfileBlame(
        TgFail(TG_BAD_INPUT,
               "%s stands apart from the other heights, and may mark dropouts; give -dropout "
               "%s to skip such rows, or -dropout none if it is a height",
               value.text, value.text),
        source, points, i);
  }
  return TG_OK;
}

/* What follows the decimal mark of point i, in a table of one column. */
static const char *FractionOf(const TgTable *table, const TgProfilePoints *points, size_t i)
{
  const char *cell = TgTableCell(table, (size_t)points->rank[i], 0);
  return cell + strcspn(cell, ".,");
}

/* A length, a count or a step may stand above a single column, and a sum below it. Such a number shows by
 * another format, where the heights keep to one, or by a step that is three times as large as any further in
 * and a fifth of the range. */
static TgStatus CheckEndsOfColumn(const TgTable *table, const TgProfilePoints *points)
{
  enum { END_ROWS = 8 };
  const double *z = points->z;
  const size_t last = points->count - 1, ends = points->count / 3 < END_ROWS ? points->count / 3 : END_ROWS;
  const size_t format = strlen(FractionOf(table, points, ends));
  bool is_uniform = true, is_padded = false;
  double step = 0;
  for (size_t i = ends; i + ends <= last; i++) {
    const char *fraction = FractionOf(table, points, i);
    is_uniform &= strlen(fraction) == format;
    is_padded |= *fraction && fraction[strcspn(fraction, "eEdD") - 1] == '0';
    if (i > ends) step = fmax(step, fabs(z[i] - z[i - 1]));
  }
  const Others all = OthersThan(points, NAN, NAN);
  size_t first_height = 0, last_height = last, stray = points->count;
  for (size_t k = 2 * ends; k-- > 0 && ends > 1;) { /* outward, at each end in turn */
    const bool at_top = k % 2;
    const size_t i = at_top ? k / 2 : last - k / 2, inner = at_top ? i + 1 : i - 1;
    const double jump = fabs(z[i] - z[inner]);
    const bool is_other = is_uniform && is_padded && strlen(FractionOf(table, points, i)) != format;
    const bool leaps = step > 0 && jump > 3 * step;
    step = fmax(step, jump);
    if (!is_other && !leaps) continue;
    if (at_top && first_height == 0) first_height = inner;
    if (!at_top && last_height == last) last_height = inner;
    const bool matters = is_other || 5 * jump > all.high - all.low;
    if (matters && stray == points->count) stray = i;
  }
  if (stray == points->count) return TG_OK;
  return TgTableBlame(
      TgFail(TG_BAD_INPUT,
             "%s is unlike the other heights, and may be a length, a count or another setting; "
             "give the lines that hold heights, as in -data_lines %u:%u",
             TgTableCell(table, (size_t)points->rank[stray], 0), (unsigned)points->line[first_height],
             (unsigned)points->line[last_height]),
      table, (size_t)points->rank[stray]);
}

/* Some instruments write a depth as a negative height. */
static TgStatus CheckSignOfDepth(const TgProfileSource *source, const TgProfilePoints *points)
{
  const Others all = OthersThan(points, NAN, NAN);
  if (points->named != TG_VALUES_DEPTH || -all.low <= 4 * fmax(all.high, 0)) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT, "a depth counts into the wall, but these are negative; name the column height if "
                           "the lower numbers are the deeper, or else add a constant to them"),
      source, points, 0);
}

/* The step to which a column is rounded. Arrays show it as a file of their numbers would. */
static double ResolutionOf(const TgTable *table, int column, const TgProfilePoints *points,
                           const double *values)
{
  enum { ARRAY_SAMPLES = 4096 };
  TgDigits digits = {0};
  for (size_t i = 0; column >= 0 && i < points->count; i += table ? 1 : points->count / ARRAY_SAMPLES + 1)
    TgDigitsAdd(&digits,
                table ? TgTableCell(table, (size_t)points->rank[i], column) : TgFormatNumber(values[i]).text);
  return TgDigitsResolution(digits);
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
  const Others all = OthersThan(points, NAN, NAN);
  const double span = fabs(x[last] - x[0]);
  for (size_t i = 1; i <= last; i++) {
    if (x[i] >= x[i - 1]) continue;
    size_t first = i;
    double sum = x[i];
    while (first > 0 && x[first - 1] > x[i]) sum += x[--first];
    const double back = (x[i - 1] - x[i]) / span;
    const double rise = fabs(points->z[i] - points->z[first]) / (all.high - all.low);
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
  TgStatus status =
      table && TgTableColumns(table) == 1 && !source->lines ? CheckEndsOfColumn(table, points) : TG_OK;
  if (!status && !source->dropout) status = CheckNoOtherMarks(source, points);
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
