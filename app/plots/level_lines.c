#include "app/plots/level_lines.h"

TgRaster TgRasterCreate(TgWindow window, int columns, int rows)
{
  const size_t points = (size_t)columns * rows, size = (points + columns + rows) * sizeof(double) + points;
  double *const values = memset(TgResize(NULL, size, 1), 0, size), *const x = values + points,
                *const y = x + columns;
  for (int i = 0; i < columns; i++) x[i] = window.x.low + TgRangeSpan(window.x) * i / (columns - 1);
  for (int j = 0; j < rows; j++) y[j] = window.y.low + TgRangeSpan(window.y) * j / (rows - 1);
  return (TgRaster){columns, rows, x, y, values, (bool *)(y + rows)};
}

/* Nodes are counted in a frame that adds a ring, which lies below every level and on the raster's edge. */
typedef struct {
  TgRaster raster;
  const double *levels;
  int rows;       /* with the ring */
  uint8_t *bands; /* [node]: how many levels lie below it */
  uint32_t *seen; /* [node]: the levels that have been traced between it and the node above */
} Tracer;

/* Between a node above the loop's level and one below. */
static void AddCrossing(const Tracer *tracer, int high, int low, TgLoop *loop)
{
  const TgRaster *raster = &tracer->raster;
  const int i = high / tracer->rows - 1, j = high % tracer->rows - 1, to_i = low / tracer->rows - 1,
            to_j = low % tracer->rows - 1;
  if (to_i < 0 || to_j < 0 || to_i >= raster->columns || to_j >= raster->rows) {
    TgAddMarker(&loop->line, raster->x[i], raster->y[j], false);
    return;
  }
  const double above = raster->values[i * raster->rows + j],
               below = raster->values[to_i * raster->rows + to_j];
  const double t = fmax(0, fmin(1, (above - tracer->levels[loop->level]) / (above - below)));
  TgAddCorner(&loop->line, raster->x[i] + t * (raster->x[to_i] - raster->x[i]),
              raster->y[j] + t * (raster->y[to_j] - raster->y[j]));
}

/* Walks between a high node on the left and a low one on the right. */
static TgLoop Follow(const Tracer *tracer, int start_high, int start_low, int level)
{
  TgLoop loop = {.level = level};
  int high = start_high, low = start_low;
  AddCrossing(tracer, high, low, &loop);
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
    AddCrossing(tracer, high, low, &loop);
    const TgPoint *to = loop.line.points + loop.line.count - 1;
    loop.area += (to[-1].x - to->x) * (to[-1].y + to->y - 2 * loop.line.points->y) / 2;
  } while (high != start_high || low != start_low);
  return loop;
}

/* Of equal loops, the one for the inner band comes last. */
static int CompareLoops(const void *left, const void *right)
{
  const TgLoop *a = left, *b = right;
  if (fabs(a->area) != fabs(b->area)) return fabs(a->area) < fabs(b->area) ? 1 : -1;
  if (a->level != b->level) return a->area > 0 ? a->level - b->level : b->level - a->level;
  return TgComparePairs(a->line.points, b->line.points);
}

TgLoop *TgTraceLevels(TgRaster raster, int count, const double *levels)
{
  const int rows = raster.rows + 2, nodes = (raster.columns + 2) * rows;
  const Tracer tracer = {raster, levels, rows, memset(TgResize(NULL, nodes, 1), 0, nodes),
                         memset(TgResize(NULL, nodes, sizeof(uint32_t)), 0, nodes * sizeof(uint32_t))};
  for (int i = 0, band = 0; i < raster.columns; i++)
    for (int j = 0; j < raster.rows; j++) {
      const double value = raster.values[i * raster.rows + j];
      while (band < count && value > levels[band]) band++;
      while (band > 0 && !(value > levels[band - 1])) band--;
      tracer.bands[(i + 1) * rows + j + 1] = (uint8_t)band;
    }
  TgLoop *loops = TgResize(NULL, 1, sizeof *loops);
  size_t found = 0;
  for (int node = 0; node + 1 < nodes; node++)
    for (int level = tracer.bands[node]; level < tracer.bands[node + 1]; level++) {
      if (tracer.seen[node] >> level & 1) continue;
      loops[found++] = Follow(&tracer, node + 1, node, level);
      if (!(found & (found - 1)))
        loops = TgResize(loops, 2 * found, sizeof *loops); /* full at each power of two */
    }
  qsort(loops, found, sizeof *loops, CompareLoops);
  loops[found] = (TgLoop){0};
  free(tracer.bands);
  free(tracer.seen);
  return loops;
}

void TgLoopsDestroy(TgLoop *loops)
{
  for (const TgLoop *loop = loops; loop->line.count; loop++) free(loop->line.points);
  free(loops);
}

bool TgLoopEncloses(const TgLoop *loop, TgPoint point)
{
  bool inside = false;
  for (const TgPoint *a = loop->line.points; a + 1 < loop->line.points + loop->line.count; a++)
    if ((a->y > point.y) != (a[1].y > point.y))
      inside ^= point.x < a->x + (point.y - a->y) / (a[1].y - a->y) * (a[1].x - a->x);
  return inside;
}

void TgAddLoop(TgTrace *trace, const TgLoop *loop, double shift)
{
  for (const TgPoint *a = loop->line.points; a < loop->line.points + loop->line.count; a++)
    TgAddCorner(trace, a->is_open && !trace->pen.fills ? NAN : a->x + shift, a->y);
  TgAddCorner(trace, NAN, NAN);
}

void TgAddArrows(TgTrace *arrows, const TgLoop *loop, double x, double sense)
{
  for (const TgPoint *a = loop->line.points; a + 1 < loop->line.points + loop->line.count; a++) {
    if ((a->x > x) == (a[1].x > x) || a->is_open || a[1].is_open) continue;
    const double dx = a[1].x - a->x, dy = a[1].y - a->y, y = a->y + (x - a->x) / dx * dy;
    TgAddSegment(arrows, x, y, x + copysign(1, sense) * dx, y + copysign(1, sense) * dy);
  }
}

void TgAddLevelLines(TgPanel *panel, TgPen pen, TgRaster raster, int count, const double *levels, double x,
                     double sense)
{
  TgTrace *lines = TgAddTrace(panel, (TgTrace){.pen = pen}),
          *arrows = TgAddTrace(panel, (TgTrace){.pen = {pen.colour, .arrows = true}});
  TgLoop *loops = TgTraceLevels(raster, count, levels);
  for (const TgLoop *loop = loops; loop->line.count; loop++) {
    TgAddLoop(lines, loop, 0);
    if (loop->level % 2) TgAddArrows(arrows, loop, x, sense);
  }
  TgLoopsDestroy(loops);
}

void TgAddBands(TgPanel *panel, TgRaster raster, const TgColourBar *bar)
{
  TgTrace *trace = TgAddTrace(panel, (TgTrace){.pen = {bar->colours[0], .fills = true}});
  TgAddRectangle(trace, panel->x.range, panel->y.range);
  TgLoop *loops = TgTraceLevels(raster, bar->bands - 1, bar->levels);
  for (const TgLoop *loop = loops; loop->line.count; loop++) {
    trace->pen.colour = bar->colours[loop->level + (loop->area > 0)];
    TgAddLoop(trace, loop, 0);
  }
  TgLoopsDestroy(loops);
}
