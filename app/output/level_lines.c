#include "app/output/level_lines.h"

#include "base/status.h"

#include <math.h>
#include <stdlib.h>

/* Nodes are counted in a frame that adds a ring, which lies below every level and on the raster's edge. */
typedef struct {
  TgRaster raster;
  const double *levels;
  double slack;
  int rows;       /* with the ring */
  uint8_t *bands; /* [node]: how many levels lie below it */
  uint64_t *seen; /* [node]: the levels that have been traced between it and the node above */
  TgLoops *loops;
  size_t capacity; /* of the points */
} Tracer;

enum { MOST_LEVELS = 64 };

static TgPoint Place(const Tracer *tracer, int node)
{
  const int column = node / tracer->rows - 1;
  return (TgPoint){column, node % tracer->rows - 1};
}

/* In grid intervals, between a node above the level and one below. */
static TgPoint Crossing(const Tracer *tracer, int high, int low, int level)
{
  const TgRaster *raster = &tracer->raster;
  const TgPoint from = Place(tracer, high), to = Place(tracer, low);
  if (to.x < 0 || to.y < 0 || to.x >= raster->columns || to.y >= raster->rows) return from;
  const double above = raster->values[(int)from.x * raster->rows + (int)from.y];
  const double below = raster->values[(int)to.x * raster->rows + (int)to.y];
  const double t = (above - tracer->levels[level]) / (above - below);
  return (TgPoint){from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)};
}

static TgStatus AddPoint(Tracer *tracer, TgPoint point)
{
  TgLoops *loops = tracer->loops;
  if (loops->point_count == tracer->capacity) {
    tracer->capacity = 2 * tracer->capacity + 1024;
    TgPoint *points = realloc(loops->points, tracer->capacity * sizeof *points);
    if (!points) return TgOutOfMemory();
    loops->points = points;
  }
  loops->points[loops->point_count++] = point;
  return TG_OK;
}

/* Douglas and Peucker's: appends to points[*kept] those after `first`, up to `last`, that are needed. */
static void Simplify(TgPoint *points, TgPoint from, size_t first, size_t last, double slack, size_t *kept)
{
  const double dx = points[last].x - from.x, dy = points[last].y - from.y, square = dx * dx + dy * dy + 1e-30;
  double furthest = slack * slack;
  size_t split = first;
  for (size_t i = first + 1; i < last; i++) {
    const double x = points[i].x - from.x, y = points[i].y - from.y, along = (x * dx + y * dy) / square;
    const double t = along < 0 ? 0 : along > 1 ? 1 : along;
    const double distance = (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
    if (distance > furthest) {
      furthest = distance;
      split = i;
    }
  }
  if (split == first) {
    points[(*kept)++] = points[last];
    return;
  }
  const TgPoint middle = points[split];
  Simplify(points, from, first, split, slack, kept);
  Simplify(points, middle, split, last, slack, kept);
}

static double Coordinate(const double *values, int count, double index)
{
  const int i = (int)index;
  return i == count - 1 ? values[i] : values[i] + (index - i) * (values[i + 1] - values[i]);
}

static TgStatus CloseLoop(const Tracer *tracer, size_t first, int level)
{
  TgLoops *loops = tracer->loops;
  TgPoint *points = loops->points + first;
  const size_t count = loops->point_count - first;
  TgLoop loop = {.first = first, .count = 1, .level = level};
  for (size_t i = 1; i < count; i++)
    loop.area += (points[i - 1].x * points[i].y - points[i].x * points[i - 1].y) / 2;
  Simplify(points, points[0], 0, count - 1, tracer->slack, &loop.count);
  for (size_t i = 0; i < loop.count; i++)
    points[i] = (TgPoint){Coordinate(tracer->raster.x, tracer->raster.columns, points[i].x),
                          Coordinate(tracer->raster.y, tracer->raster.rows, points[i].y)};
  loops->point_count = first + (loop.count > 3 ? loop.count : 0);
  if (loop.count <= 3) return TG_OK;
  if (!(loops->count & (loops->count - 1))) { /* full at each power of two */
    TgLoop *more = realloc(loops->loops, (2 * loops->count + 1) * sizeof *more);
    if (!more) return TgOutOfMemory();
    loops->loops = more;
  }
  loops->loops[loops->count++] = loop;
  return TG_OK;
}

/* Walks between a high node on the left and a low one on the right. */
static TgStatus Follow(Tracer *tracer, int start_high, int start_low, int level)
{
  const size_t first = tracer->loops->point_count;
  int high = start_high, low = start_low;
  TgStatus status = AddPoint(tracer, Crossing(tracer, high, low, level));
  do {
    const int left = high - low;
    if (abs(left) == 1) tracer->seen[left > 0 ? low : high] |= UINT64_C(1) << level;
    const int ahead = abs(left) == 1 ? left * tracer->rows : -left / tracer->rows;
    if (tracer->bands[high + ahead] <= level) low = high + ahead;
    else if (tracer->bands[low + ahead] > level) high = low + ahead;
    else {
      high += ahead;
      low += ahead;
    }
    if (!status) status = AddPoint(tracer, Crossing(tracer, high, low, level));
  } while (high != start_high || low != start_low);
  return status ? status : CloseLoop(tracer, first, level);
}

/* Of equal loops, the one for the inner band comes last. */
static int CompareLoops(const void *left, const void *right)
{
  const TgLoop *a = left, *b = right;
  if (fabs(a->area) != fabs(b->area)) return fabs(a->area) < fabs(b->area) ? 1 : -1;
  if (a->level != b->level) return a->area > 0 ? a->level - b->level : b->level - a->level;
  return (a->first > b->first) - (a->first < b->first);
}

TgStatus TgLoopsTrace(TgRaster raster, int level_count, const double *levels, double slack, TgLoops *loops)
{
  const int rows = raster.rows + 2, nodes = (raster.columns + 2) * rows;
  loops->low = (TgPoint){raster.x[0], raster.y[0]};
  loops->high = (TgPoint){raster.x[raster.columns - 1], raster.y[raster.rows - 1]};
  if (level_count > MOST_LEVELS) level_count = MOST_LEVELS;
  Tracer tracer = {raster, levels, slack, rows, calloc(nodes, 1), calloc(nodes, sizeof(uint64_t)), loops, 0};
  TgStatus status = tracer.bands && tracer.seen ? TG_OK : TgOutOfMemory();
  for (int i = 0, band = 0; i < raster.columns && !status; i++)
    for (int j = 0; j < raster.rows; j++) {
      const double value = raster.values[i * raster.rows + j];
      while (band < level_count && value > levels[band]) band++;
      while (band > 0 && !(value > levels[band - 1])) band--;
      tracer.bands[(i + 1) * rows + j + 1] = (uint8_t)band;
    }
  for (int node = 0; node + 1 < nodes && !status; node++)
    for (int level = tracer.bands[node]; level < tracer.bands[node + 1] && !status; level++)
      if (!(tracer.seen[node] >> level & 1)) status = Follow(&tracer, node + 1, node, level);
  if (loops->count) qsort(loops->loops, loops->count, sizeof *loops->loops, CompareLoops);
  free(tracer.bands);
  free(tracer.seen);
  return status;
}

void TgLoopsClear(TgLoops *loops)
{
  free(loops->loops);
  free(loops->points);
  *loops = (TgLoops){0};
}

int TgLoopBand(const TgLoop *loop)
{
  return loop->level + (loop->area > 0);
}

bool TgLoopEncloses(const TgLoops *loops, const TgLoop *loop, TgPoint point)
{
  bool inside = false;
  for (const TgPoint *a = loops->points + loop->first; a + 1 < loops->points + loop->first + loop->count; a++)
    if ((a->y > point.y) != (a[1].y > point.y))
      inside ^= point.x < a->x + (point.y - a->y) / (a[1].y - a->y) * (a[1].x - a->x);
  return inside;
}

void TgPlotLoop(TgPlot *plot, const TgLoops *loops, const TgLoop *loop, double shift, unsigned colour)
{
  for (size_t i = loop->first; i < loop->first + loop->count; i++)
    TgPlotPrint(plot, "%.9g %.9g %u\n", loops->points[i].x + shift, loops->points[i].y, colour);
  TgPlotPrint(plot, "\n");
}

static bool IsOnEdge(const TgLoops *loops, TgPoint a, TgPoint b)
{
  return (a.x == b.x && (a.x == loops->low.x || a.x == loops->high.x)) ||
         (a.y == b.y && (a.y == loops->low.y || a.y == loops->high.y));
}

void TgPlotLevelLine(TgPlot *plot, const TgLoops *loops, const TgLoop *loop, double shift)
{
  const TgPoint *points = loops->points + loop->first;
  for (size_t i = 0; i < loop->count; i++)
    TgPlotPrint(plot, "%s%.9g %.9g\n", i && IsOnEdge(loops, points[i - 1], points[i]) ? "\n" : "",
                points[i].x + shift, points[i].y);
  TgPlotPrint(plot, "\n");
}

void TgPlotFilledLoops(TgPlot *plot, const char *block)
{
  TgPlotPrint(plot, ", $%s using 1:2:3 with filledcurves closed fs solid noborder lc rgb variable notitle",
              block);
}
