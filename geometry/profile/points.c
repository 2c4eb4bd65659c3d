#include "geometry/profile/points.h"

#include "geometry/profile/columns.h"
#include "text/table_cell.h"

#include <math.h>
#include <stdlib.h>

/* Far enough inside the range of doubles that sums of squares cannot overflow. */
#define LARGEST_VALUE 1e100

static TgStatus ReadValidity(const TgTable *table, size_t row, int column, bool *valid)
{
  const char *cell = TgTableCell(table, row, column);
  double flag = TgCellIsName(cell, "true") ? 1 : TgCellIsName(cell, "false") ? 0 : NAN;
  (void)TgCellNumber(cell, NULL, &flag);
  *valid = flag == 1;
  if (flag == 0 || flag == 1) return TG_OK;
  return TgTableBlame(TgFail(TG_BAD_INPUT, "the validity is \"%.20s\"; it must be 1 or 0", cell), table, row);
}

static TgStatus ReadPoint(const TgTable *table, size_t row, TgProfilePoints *points)
{
  const size_t i = points->count++;
  points->rank[i] = (double)row;
  points->line[i] = (uint32_t)TgTableLine(table, row);
  TgStatus status = TgTableNumber(table, row, points->x_column.index, &points->x[i]);
  if (!status) status = TgTableNumber(table, row, points->z_column.index, &points->z[i]);
  if (!status && fmax(fabs(points->x[i]), fabs(points->z[i])) > LARGEST_VALUE)
    status = TgTableBlame(TgFail(TG_BAD_INPUT, "a number beyond 1e100 is no length"), table, row);
  return status;
}

static TgStatus ReadPoints(const TgTable *table, TgProfilePoints *points)
{
  const size_t rows = TgTableRows(table);
  points->x = calloc(rows, sizeof *points->x);
  points->z = calloc(rows, sizeof *points->z);
  points->rank = calloc(rows, sizeof *points->rank);
  points->line = calloc(rows, sizeof *points->line);
  if (!points->x || !points->z || !points->rank || !points->line) return TgOutOfMemory();
  const int validity = TgProfileValidityColumn(table);
  TgStatus status = TgTableCheckMarks(table, points->x_column.index);
  if (!status) status = TgTableCheckMarks(table, points->z_column.index);
  for (size_t row = 0; !status && row < rows; row++) {
    bool valid = true;
    if (validity >= 0) status = ReadValidity(table, row, validity, &valid);
    if (!status && valid) status = ReadPoint(table, row, points);
  }
  points->invalid = rows - points->count;
  points->resolution = TgTableResolution(table, points->z_column.index);
  return status;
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

/* Rows out of order are refused, not sorted: they are as likely a second scan, or a slip of the keyboard. */
static TgStatus MakeAscending(const char *path, TgProfilePoints *points)
{
  const double *x = points->x;
  long trend = 0;
  for (size_t i = 1; i < points->count; i++) trend += (x[i] > x[i - 1]) - (x[i] < x[i - 1]);
  const double direction = trend < 0 ? -1 : 1;
  for (size_t i = 1; i < points->count; i++)
    if (direction * (x[i] - x[i - 1]) < 0)
      return TgFail(
          TG_BAD_INPUT,
          "%s, line %u: x (column %d) turns back from line %u; the rows must be one scan, sorted by x", path,
          (unsigned)points->line[i], points->x_column.index + 1, (unsigned)points->line[i - 1]);
  if (trend < 0) Reverse(points);
  if (x[points->count - 1] - x[0] > 1 / LARGEST_VALUE) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "%s, line %u: x (column %d) is the same in every row; choose others with -columns", path,
                (unsigned)points->line[0], points->x_column.index + 1);
}

TgStatus TgProfilePointsRead(const char *path, const char *columns, const char *units,
                             TgProfilePoints *points)
{
  *points = (TgProfilePoints){0};
  TgTable *table = NULL;
  TgStatus status = TgTableReadNumbers(path, tg_profile_names, &table);
  if (!status) status = TgProfileFindColumns(table, columns, units, &points->x_column, &points->z_column);
  if (!status) status = ReadPoints(table, points);
  if (!status && points->count < TG_PROFILE_LEAST_POINTS)
    status =
        TgTableBlame(TgFail(TG_BAD_INPUT, "only %zu valid points from here on; a profile needs at least %d",
                            points->count, TG_PROFILE_LEAST_POINTS),
                     table, 0);
  TgTableDestroy(table);
  return status ? status : MakeAscending(path, points);
}

void TgProfilePointsClear(TgProfilePoints *points)
{
  free(points->x);
  free(points->z);
  free(points->rank);
  free(points->line);
  *points = (TgProfilePoints){0};
}
