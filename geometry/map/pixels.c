#include "geometry/map/pixels.h"

#include <math.h>

#include "text/arrays.h"

TgStatus TgPixelsCheckMemory(const TgPixels *pixels, double bytes)
{
  if (!(pixels->memory > 0 && bytes > pixels->memory)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "reading this map would need %.3g GB of memory, and there are %.3g; crop it",
                1e-9 * bytes, 1e-9 * pixels->memory);
}

TgStatus TgPixelsAllocate(TgPixels *pixels, double columns, double rows)
{
  enum { COPIES = 3 }; /* for two walls, and the filling */
  if (!(columns >= 1 && rows >= 1 && columns * rows <= TG_MAP_MOST_PIXELS))
    return TgFail(TG_BAD_INPUT, "a map of %.0f by %.0f pixels; it must have from 1 to %d", columns, rows,
                  TG_MAP_MOST_PIXELS);
  const TgStatus status = TgPixelsCheckMemory(pixels, COPIES * sizeof(double) * columns * rows);
  if (status) return status;
  pixels->count[0] = (int)columns;
  pixels->count[1] = (int)rows;
  const size_t count = TgPixelCount(pixels);
  pixels->y = malloc(count * sizeof *pixels->y);
  if (!pixels->y) return TgOutOfMemory();
  for (size_t i = 0; i < count; i++) pixels->y[i] = NAN;
  return TG_OK;
}

void TgPixelsReverse(const TgPixels *pixels, int axis)
{
  const size_t width = pixels->count[0], last = pixels->count[axis] - 1;
  for (size_t k = 0; k < TgPixelCount(pixels); k++) {
    const size_t i = k % width, j = k / width, twin = axis ? (last - j) * width + i : j * width + last - i;
    if (twin <= k) continue;
    const double y = pixels->y[k];
    pixels->y[k] = pixels->y[twin];
    pixels->y[twin] = y;
  }
}

/* ---- Lists of points ---- */

/* The even steps on which a column's values lie, to a quarter of a step. count is 0 if there are none. */
typedef struct {
  double first, step, count;
} Ruler;

static Ruler FindRuler(const TgPixels *list, int column, double *sorted)
{
  int rows = 0;
  for (int i = 0; i < list->count[1]; i++) {
    sorted[rows] = list->y[(size_t)i * list->count[0] + column];
    if (isfinite(sorted[rows])) rows++;
  }
  if (rows == 0) return (Ruler){0};
  qsort(sorted, rows, sizeof *sorted, TgCompareDoubles);
  const double span = sorted[rows - 1] - sorted[0];
  double least = span, steps = 0;
  for (int i = 1; i < rows; i++)
    if (sorted[i] - sorted[i - 1] > 1e-6 * span) least = fmin(least, sorted[i] - sorted[i - 1]);
  for (int i = 1; i < rows; i++) steps += round((sorted[i] - sorted[i - 1]) / least);
  const Ruler ruler = {sorted[0], span / steps, steps + 1};
  for (int i = 0; i < rows; i++)
    if (!(fabs(remainder(sorted[i] - ruler.first, ruler.step)) <= ruler.step / 4)) return (Ruler){0};
  return ruler;
}

/* Makes the map if those two columns cover at least half of a grid. A row without its place is no point. A
 * few places that come twice are a fault of the list, which must not pass for a matrix. */
static TgStatus Scatter(const TgPixels *list, const Ruler *rulers, const int along[2], int value,
                        TgPixels *map)
{
  const double places = rulers[along[0]].count * rulers[along[1]].count;
  if (places < list->count[1] / 2.0 || places > 2.0 * list->count[1]) return TG_OK;
  const double *repeated = NULL;
  double covered = 0, repeats = 0;
  const TgStatus status = TgPixelsAllocate(map, rulers[along[0]].count, rulers[along[1]].count);
  for (int i = 0; !status && i < list->count[1]; i++) {
    const double *const row = list->y + (size_t)i * list->count[0];
    if (!isfinite(row[along[0]] + row[along[1]])) continue;
    size_t at[2];
    for (int a = 0; a < 2; a++)
      at[a] = (size_t)round((row[along[a]] - rulers[along[a]].first) / rulers[along[a]].step);
    double *const y = &map->y[at[1] * map->count[0] + at[0]];
    if (!isnan(*y)) repeated = row;
    ++*(isnan(*y) ? &covered : &repeats);
    *y = isnan(row[value]) ? INFINITY : row[value];
  }
  /* Each other row counts against it, so that a matrix with an empty corner and its row numbers is none. */
  const bool is_list = 2 * covered - (list->count[1] - covered) >= places && 10 * repeats <= covered;
  if (status || (is_list && !repeated)) return status;
  free(map->y);
  map->y = NULL;
  if (!is_list) return TG_OK;
  return TgFail(TG_BAD_INPUT, "this list of points has (%.10g, %.10g) twice; keep one row for each point",
                repeated[along[0]], repeated[along[1]]);
}

/* The roles are the columns of the two coordinates, from the left, and that of the height. */
static TgStatus TryRoles(const TgPixels *list, const Ruler *rulers, const int roles[3], TgListOrder *order,
                         TgPixels *map)
{
  const bool is_turned = order->named_before_x && !(roles[2] == 0 && order->named_after_x);
  memcpy(order->columns, (int[]){roles[is_turned], roles[!is_turned], roles[2]}, sizeof order->columns);
  const TgStatus status = Scatter(list, rulers, order->columns, roles[2], map);
  order->is_list = map->y;
  return status;
}

/* A wedge's heights lie on even steps too, so a named height is tried first. */
TgStatus TgPixelsGatherPoints(TgPixels *pixels, TgListOrder *order)
{
  const int columns = pixels->count[0];
  if (columns < 3 || columns > TG_MOST_LIST_COLUMNS) return TG_OK;
  double *const sorted = malloc(pixels->count[1] * sizeof *sorted);
  if (!sorted) return TgOutOfMemory();
  Ruler rulers[TG_MOST_LIST_COLUMNS];
  for (int column = 0; column < columns; column++) rulers[column] = FindRuler(pixels, column, sorted);
  free(sorted);
  TgPixels map = {.memory = pixels->memory};
  const int named = order->columns[2];
  TgStatus status = order->names_height
                        ? TryRoles(pixels, rulers, (int[]){named == 0, 2 - (named == 2), named}, order, &map)
                        : TG_OK;
  for (int first = 0; !status && first + 1 < columns && !order->is_list; first++)
    status = TryRoles(pixels, rulers, (int[]){first, first + 1, first ? 0 : 2}, order, &map);
  if (!order->is_list) return status;
  free(pixels->y);
  *pixels = map;
  for (int axis = 0; axis < 2; axis++) {
    const Ruler ruler = rulers[order->columns[axis]];
    TgPixelsPlace(pixels, axis, ruler.first, ruler.step);
  }
  if (columns == 3) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "this is a list of points with %d columns; keep only the two coordinates and the height",
                columns);
}

/* ---- Holes ----
 *
 * The map is halved again and again, with the mean of the pixels that are there. Each finer map starts in its
 * holes from the coarser one, and is smoothed by a fixed number of sweeps. No filled point leaves the range
 * of the data. */

static double PixelAt(const TgPixels *pixels, int i, int j)
{
  i = i < 0 ? 0 : i < pixels->count[0] ? i : pixels->count[0] - 1;
  j = j < 0 ? 0 : j < pixels->count[1] ? j : pixels->count[1] - 1;
  return pixels->y[(size_t)j * pixels->count[0] + i];
}

static void Coarsen(const TgPixels *fine, const TgPixels *coarse)
{
  for (int j = 0; j < coarse->count[1]; j++)
    for (int i = 0; i < coarse->count[0]; i++) {
      double sum = 0, count = 0;
      for (int corner = 0; corner < 4; corner++) {
        const double y = PixelAt(fine, 2 * i + corner % 2, 2 * j + corner / 2);
        sum += isfinite(y) ? y : 0;
        count += isfinite(y) != 0;
      }
      if (count > 0) coarse->y[(size_t)j * coarse->count[0] + i] = sum / count;
    }
}

static void Smooth(const TgPixels *fine, const TgPixels *coarse, size_t count, const int *holes)
{
  enum { SWEEPS = 40 };
  for (int sweep = 0; sweep <= SWEEPS; sweep++)
    for (size_t k = 0; k < count; k++) {
      const int i = holes[k] % fine->count[0], j = holes[k] / fine->count[0];
      double sum = 0;
      for (int side = -1; side <= 1; side += 2)
        sum += sweep ? PixelAt(fine, i + side, j) + PixelAt(fine, i, j + side)
                     : PixelAt(coarse, (i + side) / 2, j / 2) + PixelAt(coarse, i / 2, (j + side) / 2);
      fine->y[holes[k]] = sum / 4;
    }
}

TgStatus TgPixelsFill(const TgPixels *pixels)
{
  int *holes = NULL;
  size_t count = 0, room = 0;
  TgStatus status = TG_OK;
  for (size_t i = 0; !status && i < TgPixelCount(pixels); i++) {
    if (isfinite(pixels->y[i])) continue;
    status = TgGrow(&holes, sizeof *holes, count + 1, &room);
    if (!status) holes[count++] = (int)i;
  }
  if (!status && !count) return TG_OK;
  TgPixels coarse = {0};
  if (!status) status = TgPixelsAllocate(&coarse, ceil(pixels->count[0] / 2.0), ceil(pixels->count[1] / 2.0));
  if (!status) Coarsen(pixels, &coarse);
  if (!status) status = TgPixelsFill(&coarse);
  if (!status) Smooth(pixels, &coarse, count, holes);
  free(coarse.y);
  free(holes);
  return status;
}
