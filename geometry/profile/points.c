#include "geometry/profile/points.h"

#include "geometry/profile/column_names.h"
#include "geometry/profile/columns.h"
#include "geometry/profile/units.h"
#include "text/number.h"
#include "text/table_cell.h"

#include <math.h>
#include <stdlib.h>

/* Far enough inside the range of doubles that sums of squares cannot overflow. */
#define LARGEST_VALUE 1e100
/* A mark for no value is this many times as large as any height. */
#define MARKER_DISTANCE 10
/* Up to five levels of the last digit. */
#define COARSE_STEPS 4.5

static TgStatus ReadValidity(const TgTable *table, size_t row, int column, bool *valid)
{
  const char *cell = TgTableCell(table, row, column);
  double flag = TgCellIsName(cell, "true") ? 1 : TgCellIsName(cell, "false") ? 0 : NAN;
  (void)TgCellNumber(cell, NULL, &flag);
  *valid = flag == 1;
  if (flag == 0 || flag == 1) return TG_OK;
  return TgTableBlame(TgFail(TG_BAD_INPUT, "the validity is \"%.20s\"; it must be 1 or 0", cell), table, row);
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

static TgStatus ReadPoints(const TgTable *table, TgProfilePoints *points)
{
  const int validity = TgProfileValidityColumn(table);
  TgStatus status = Allocate(TgTableRows(table), points);
  if (!status) status = TgTableCheckMarks(table, points->x_column.index);
  if (!status) status = TgTableCheckMarks(table, points->z_column.index);
  for (size_t row = 0; !status && row < points->rows; row++) {
    bool valid = true;
    if (validity >= 0) status = ReadValidity(table, row, validity, &valid);
    if (!status && valid) status = ReadPoint(table, row, points);
    points->invalid += !valid;
  }
  points->resolution = TgTableResolution(table, points->z_column.index);
  return status;
}

static TgStatus ReadFile(const TgProfileSource *source, TgProfilePoints *points)
{
  TgTable *table = NULL;
  TgStatus status = TgTableReadNumbers(source->path, tg_profile_names, &table);
  if (!status) status = TgProfileFindColumns(table, source->columns, points);
  if (!status) status = ReadPoints(table, points);
  TgTableDestroy(table);
  return status;
}

/* The resolution is what the numbers would show in a file. */
static TgStatus ReadArrays(const TgProfileSource *source, TgProfilePoints *points)
{
  enum { DIGIT_SAMPLES = 4096 };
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
  TgDigits digits = {0};
  for (size_t i = 0; i < points->count; i += points->count / DIGIT_SAMPLES + 1)
    TgDigitsAdd(&digits, TgFormatNumber(points->z[i]).text);
  points->resolution = TgDigitsResolution(digits);
  return status;
}

/* What instruments write for no value: nines such as -9999, or a number near the largest float. */
static bool CouldMarkDropout(double z)
{
  const double nines = fabs(z) >= 999 ? log10(floor(fabs(z)) + 1) : 0.5;
  return fabs(z) >= 1e29 || z == -32768 || nines == round(nines);
}

/* Only where such a number lies far outside all the others. */
static void DropMarkedPoints(TgProfilePoints *points)
{
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < points->count; i++)
    if (!CouldMarkDropout(points->z[i])) {
      low = fmin(low, points->z[i]);
      high = fmax(high, points->z[i]);
    }
  if (low > high) return;
  const double far = MARKER_DISTANCE * fmax(fabs(low), fabs(high));
  const size_t count = points->count, dropouts = points->dropouts;
  points->count = 0;
  for (size_t i = 0; i < count; i++) {
    const bool marked = CouldMarkDropout(points->z[i]) && fabs(points->z[i]) > far;
    (void)AddPoint(points, (size_t)points->rank[i], points->line[i], points->x[i],
                   marked ? NAN : points->z[i]);
  }
  if (points->dropouts == dropouts) return;
  TgDigits digits = {0};
  for (size_t i = 0; i < points->count; i++) TgDigitsAdd(&digits, TgFormatNumber(points->z[i]).text);
  points->resolution = TgDigitsResolution(digits);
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

TgStatus TgProfileBlame(TgStatus status, const TgProfileSource *source, const TgProfilePoints *points,
                        size_t i)
{
  const unsigned line = points->count ? points->line[i] : 1;
  if (status && source->path) TgSetLastError("%s, line %u: %s", source->path, line, TgLastError());
  else if (status) TgSetLastError("point %u: %s", line, TgLastError());
  return status;
}

/* Rows out of order are refused, not sorted: they are as likely a second scan, or a slip of the keyboard. */
static TgStatus MakeAscending(const TgProfileSource *source, TgProfilePoints *points)
{
  const double *x = points->x;
  const int column = points->x_column.index + 1;
  long trend = 0;
  for (size_t i = 1; i < points->count; i++) trend += (x[i] > x[i - 1]) - (x[i] < x[i - 1]);
  const double direction = trend < 0 ? -1 : 1;
  for (size_t i = 1; i < points->count; i++)
    if (direction * (x[i] - x[i - 1]) < 0)
      return TgProfileBlame(
          TgFail(TG_BAD_INPUT, "x (column %d) turns back from %s %u; the rows must be one scan, sorted by x",
                 column, source->path ? "line" : "point", (unsigned)points->line[i - 1]),
          source, points, i);
  if (trend < 0) Reverse(points);
  if (x[points->count - 1] - x[0] > 1 / LARGEST_VALUE) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT, "x (column %d) is the same in every row; choose others with -columns", column),
      source, points, 0);
}

TgStatus TgProfilePointsRead(const TgProfileSource *source, TgProfilePoints *points)
{
  *points = (TgProfilePoints){0};
  TgStatus status = source->path ? ReadFile(source, points) : ReadArrays(source, points);
  if (!status && source->units)
    status = TgProfileSetUnits(source->units, &points->x_column, &points->z_column);
  if (status) return status;
  DropMarkedPoints(points);
  if (points->count >= TG_PROFILE_LEAST_CORNERS) return MakeAscending(source, points);
  return TgProfileBlame(TgFail(TG_BAD_INPUT,
                               "only %zu valid points from here on; a profile needs at least %d",
                               points->count, TG_PROFILE_LEAST_POINTS),
                        source, points, 0);
}

double TgProfileRange(const TgProfilePoints *points)
{
  double low = points->z[0], high = low;
  for (size_t i = 1; i < points->count; i++) {
    low = fmin(low, points->z[i]);
    high = fmax(high, points->z[i]);
  }
  return high - low;
}

bool TgProfileIsCoarse(const TgProfilePoints *points)
{
  const double range = TgProfileRange(points);
  return range > 0 && range < COARSE_STEPS * points->resolution;
}

/* The last row repeats the first if it has the same z, and leaves an even number of steps. */
void TgProfilePointsSpread(TgProfilePoints *points, double period)
{
  const size_t last = points->count - 1;
  const bool closed = points->rows % 2 && points->z[0] == points->z[last];
  const double step = period / (double)(points->rows - closed), first = fmin(points->rank[0], 0);
  for (size_t i = 0; i <= last; i++) points->x[i] = step * (points->rank[i] - first);
  points->spread = points->counting != TG_X_IS_LENGTH;
}

void TgProfilePointsClear(TgProfilePoints *points)
{
  free(points->x);
  free(points->z);
  free(points->rank);
  free(points->line);
  *points = (TgProfilePoints){0};
}
