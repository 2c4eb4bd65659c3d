#include "app/plots/level_lines.h"

#include <stdlib.h>
#include <string.h>

/* A point within this many grid intervals of a straight line is left out. */
static const double SLACK = 0.15;

/* Nodes are counted in a frame that adds a ring, which lies below every level and on the raster's edge. */
typedef struct {
  TgRaster raster;
  const double *levels;
  int rows;       /* with the ring */
  uint8_t *bands; /* [node]: how many levels lie below it */
  uint32_t *seen; /* [node]: the levels that have been traced between it and the node above */
  TgLoops *loops;
  size_t capacity; /* of the points */
} Tracer;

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
  const double t = fmax(0, fmin(1, (above - tracer->levels[level]) / (above - below)));
  return (TgPoint){from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)};
}

static void AddPoint(Tracer *tracer, TgPoint point)
{
  TgLoops *loops = tracer->loops;
  if (loops->point_count == tracer->capacity) {
    tracer->capacity = 2 * tracer->capacity + 1024;
    loops->points = TgResize(loops->points, tracer->capacity, sizeof *loops->points);
  }
  loops->points[loops->point_count++] = point;
}

/* Douglas and Peucker's: appends to points[*kept] those after `first`, up to `last`, that are needed. */
static void Simplify(TgPoint *points, TgPoint from, size_t first, size_t last, size_t *kept)
{
  const double dx = points[last].x - from.x, dy = points[last].y - from.y, square = dx * dx + dy * dy + 1e-30;
  double furthest = SLACK * SLACK;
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
  Simplify(points, from, first, split, kept);
  Simplify(points, middle, split, last, kept);
}

static double Coordinate(const double *values, int count, double index)
{
  const int i = (int)index;
  return i == count - 1 ? values[i] : values[i] + (index - i) * (values[i + 1] - values[i]);
}

static void CloseLoop(const Tracer *tracer, size_t first, int level)
{
  TgLoops *loops = tracer->loops;
  TgPoint *points = loops->points + first;
  const size_t count = loops->point_count - first;
  TgLoop loop = {.first = first, .count = 1, .level = level};
  for (size_t i = 1; i < count; i++)
    loop.area += (points[i - 1].x * points[i].y - points[i].x * points[i - 1].y) / 2;
  Simplify(points, points[0], 0, count - 1, &loop.count);
  for (size_t i = 0; i < loop.count; i++)
    points[i] = (TgPoint){Coordinate(tracer->raster.x, tracer->raster.columns, points[i].x),
                          Coordinate(tracer->raster.y, tracer->raster.rows, points[i].y)};
  loops->point_count = first + (loop.count > 3 ? loop.count : 0);
  if (loop.count <= 3) return;
  if (!(loops->count & (loops->count - 1))) /* full at each power of two */
    loops->loops = TgResize(loops->loops, 2 * loops->count + 1, sizeof *loops->loops);
  loops->loops[loops->count++] = loop;
}

/* Walks between a high node on the left and a low one on the right. */
static void Follow(Tracer *tracer, int start_high, int start_low, int level)
{
  const size_t first = tracer->loops->point_count;
  int high = start_high, low = start_low;
  AddPoint(tracer, Crossing(tracer, high, low, level));
  do {
    const int left = high - low;
    if (abs(left) == 1) tracer->seen[left > 0 ? low : high] |= UINT32_C(1) << level;
    const int ahead = abs(left) == 1 ? left * tracer->rows : -left / tracer->rows;
    if (tracer->bands[high + ahead] <= level) low = high + ahead;
    else if (tracer->bands[low + ahead] > level) high = low + ahead;
    else {
      high += ahead;
      low += ahead;
    }
    AddPoint(tracer, Crossing(tracer, high, low, level));
  } while (high != start_high || low != start_low);
  CloseLoop(tracer, first, level);
}

/* Of equal loops, the one for the inner band comes last. */
static int CompareLoops(const void *left, const void *right)
{
  const TgLoop *a = left, *b = right;
  if (fabs(a->area) != fabs(b->area)) return fabs(a->area) < fabs(b->area) ? 1 : -1;
  if (a->level != b->level) return a->area > 0 ? a->level - b->level : b->level - a->level;
  return (a->first > b->first) - (a->first < b->first);
}

TgLoops TgTraceLevels(TgRaster raster, int count, const double *levels)
{
  const int rows = raster.rows + 2, nodes = (raster.columns + 2) * rows;
  TgLoops loops = {.low = {raster.x[0], raster.y[0]},
                   .high = {raster.x[raster.columns - 1], raster.y[raster.rows - 1]}};
  Tracer tracer = {raster, levels, rows, .loops = &loops};
  tracer.bands = memset(TgResize(NULL, nodes, 1), 0, nodes);
  tracer.seen = memset(TgResize(NULL, nodes, sizeof(uint32_t)), 0, nodes * sizeof(uint32_t));
  for (int i = 0, band = 0; i < raster.columns; i++)
    for (int j = 0; j < raster.rows; j++) {
      const double value = raster.values[i * raster.rows + j];
      while (band < count && value > levels[band]) band++;
      while (band > 0 && !(value > levels[band - 1])) band--;
      tracer.bands[(i + 1) * rows + j + 1] = (uint8_t)band;
    }
  for (int node = 0; node + 1 < nodes; node++)
    for (int level = tracer.bands[node]; level < tracer.bands[node + 1]; level++)
      if (!(tracer.seen[node] >> level & 1)) Follow(&tracer, node + 1, node, level);
  if (loops.count) qsort(loops.loops, loops.count, sizeof *loops.loops, CompareLoops);
  free(tracer.bands);
  free(tracer.seen);
  return loops;
}

void TgLoopsClear(TgLoops *loops)
{
  free(loops->loops);
  free(loops->points);
  *loops = (TgLoops){0};
}

bool TgLoopEncloses(const TgLoops *loops, const TgLoop *loop, TgPoint point)
{
  bool inside = false;
  for (const TgPoint *a = loops->points + loop->first; a + 1 < loops->points + loop->first + loop->count; a++)
    if ((a->y > point.y) != (a[1].y > point.y))
      inside ^= point.x < a->x + (point.y - a->y) / (a[1].y - a->y) * (a[1].x - a->x);
  return inside;
}

static bool IsOnEdge(const TgLoops *loops, TgPoint a, TgPoint b)
{
  return (a.x == b.x && (a.x == loops->low.x || a.x == loops->high.x)) ||
         (a.y == b.y && (a.y == loops->low.y || a.y == loops->high.y));
}

void TgAddLoop(TgTrace *trace, const TgLoops *loops, const TgLoop *loop, double shift)
{
  const TgPoint *points = loops->points + loop->first;
  for (size_t i = 0; i < loop->count; i++) {
    if (i && !trace->pen.fills && IsOnEdge(loops, points[i - 1], points[i])) TgAddGap(trace);
    TgAddPoint(trace, points[i].x + shift, points[i].y);
  }
  TgAddGap(trace);
}

void TgAddArrows(TgTrace *arrows, const TgLoops *loops, const TgLoop *loop, double x, double sense)
{
  for (const TgPoint *a = loops->points + loop->first; a + 1 < loops->points + loop->first + loop->count;
       a++) {
    if ((a->x > x) == (a[1].x > x) || IsOnEdge(loops, a[0], a[1])) continue;
    const double dx = a[1].x - a->x, dy = a[1].y - a->y, y = a->y + (x - a->x) / dx * dy;
    /* A stretch along the edge may have been straightened into the line beside it. */
    if (fmin(y - loops->low.y, loops->high.y - y) < 0.005 * (loops->high.y - loops->low.y)) continue;
    TgAddPoint(arrows, x, y);
    TgAddPoint(arrows, x + copysign(1, sense) * dx, y + copysign(1, sense) * dy);
  }
}

void TgAddRectangle(TgTrace *trace, TgRange x, TgRange y)
{
  for (int corner = 0; corner <= 4; corner++)
    TgAddPoint(trace, corner == 1 || corner == 2 ? x.high : x.low,
               corner == 2 || corner == 3 ? y.high : y.low);
  TgAddGap(trace);
}

void TgAddBands(TgPanel *panel, TgRaster raster, const TgColourBar *bar)
{
  TgLoops loops = TgTraceLevels(raster, bar->bands - 1, bar->levels);
  TgTrace *trace = TgAddTrace(panel, (TgTrace){.pen = {bar->colours[0], .fills = true}});
  TgAddRectangle(trace, (TgRange){loops.low.x, loops.high.x}, (TgRange){loops.low.y, loops.high.y});
  for (size_t i = 0; i < loops.count; i++) {
    trace->pen.colour = bar->colours[loops.loops[i].level + (loops.loops[i].area > 0)];
    TgAddLoop(trace, &loops, &loops.loops[i], 0);
  }
  TgLoopsClear(&loops);
}
