#include "app/plots/field_grid.h"

enum { CUBIC = 4, LEAST_PIXELS = 24, MOST_PIXELS = 2000 };

/* The two sides of a corner are stored as columns that are closer than this. */
static const double BESIDE_BREAK = 1e-11;

static bool AreTwins(double left, double right)
{
  return right - left < BESIDE_BREAK;
}

/* From the first row of each of the grid's columns; 0 where the table has none. */
static double *AlongWalls(const TgFieldGrid *grid, const char *name)
{
  double *values = TgFolderAllocate(grid->folder, grid->columns, sizeof *values);
  for (int i = 0; i < grid->columns; i++) {
    const double value = TgCell(grid->table, name, (size_t)i * grid->rows);
    values[i] = isfinite(value) ? value : 0;
  }
  return values;
}

/* Returns whether the columns ascend within one period, but for round-off, and have a height. */
static bool FrameWalls(TgFieldGrid *grid, double margin)
{
  TgRange y = TgRangeEmpty();
  bool has_bottom = false, is_whole = grid->columns >= CUBIC && grid->x[0] >= 0;
  for (int i = 0; i < grid->columns; i++) {
    TgRangeAdd(&y, grid->b[i]);
    TgRangeAdd(&y, grid->b[i] + grid->h[i]);
    has_bottom |= grid->b[i] != 0;
    is_whole &= grid->h[i] > 0 && AreTwins(1, grid->x[i]) && (!i || AreTwins(grid->x[i], grid->x[i - 1]));
  }
  if (!is_whole) return false;
  const double above = margin * TgRangeSpan(y), below = has_bottom || grid->rows == 1 ? above : 0;
  const double right = grid->x[grid->columns - 1];
  grid->whole = (TgWindow){{grid->x[0], AreTwins(right, 1) ? 1 : right}, {y.low - below, y.high + above}};
  return isnormal(TgRangeSpan(grid->whole.x)) && isnormal(TgRangeSpan(grid->whole.y));
}

TgFieldGrid TgFieldGridRead(TgFolder *folder, const char *name, bool has_fields)
{
  TgFieldGrid grid = {folder, name, TgFolderTable(folder, name, has_fields ? "x,s,h,bottom?" : "x,h,bottom?"),
                      .rows = 1};
  const int count = (int)TgRowCount(grid.table);
  const double *x = TgNumbers(grid.table, "x");
  while (has_fields && grid.rows < count && x[grid.rows] == x[0]) grid.rows++;
  grid.columns = count / grid.rows;
  grid.x = AlongWalls(&grid, "x");
  grid.b = AlongWalls(&grid, "bottom");
  grid.h = AlongWalls(&grid, "h");
  /* The rows are Chebyshev's points, of which the table has only six digits. */
  double *s = TgFolderAllocate(folder, grid.rows, sizeof *s);
  for (int row = 1; row < grid.rows; row++) s[row] = (1 - cos(M_PI * row / (grid.rows - 1))) / 2;
  grid.s = s;
  if (count % grid.rows || (has_fields && grid.rows < CUBIC) || !FrameWalls(&grid, has_fields ? 0.03 : 0.1))
    TgFolderRefuse(folder, name, "the rows are not a whole grid");
  return grid;
}

/* Lagrange's interpolation in up to four neighbouring samples. */
typedef struct {
  int first, count;
  double weights[CUBIC];
} Stencil;

/* It stays on one side of a break. */
static Stencil StencilAt(const double *nodes, int count, double at)
{
  const int low = TgFindInterval(count - 1, nodes, at);
  if (AreTwins(nodes[low], nodes[low + 1])) return (Stencil){low + 1, 1, {1}};
  Stencil stencil = {low, 2, {0}};
  for (int turn = 0; turn < CUBIC && stencil.count < CUBIC; turn++) {
    const int next = turn % 2 ? stencil.first + stencil.count : stencil.first - 1, left = next - turn % 2;
    if (next < 0 || next >= count || AreTwins(nodes[left], nodes[left + 1])) continue;
    stencil.first -= turn % 2 == 0;
    stencil.count++;
  }
  nodes += stencil.first;
  for (int i = 0; i < stencil.count; i++) {
    double above = 1, below = 1;
    for (int j = 0; j < stencil.count; j++) {
      above *= j == i ? 1 : at - nodes[j];
      below *= j == i ? 1 : nodes[i] - nodes[j];
    }
    stencil.weights[i] = above / below;
  }
  return stencil;
}

static double Interpolate(const Stencil *stencil, const double *samples, int stride)
{
  double sum = 0;
  for (int i = 0; i < stencil->count; i++)
    sum += stencil->weights[i] * samples[(size_t)(stencil->first + i) * stride];
  return sum;
}

static Stencil StencilAlong(const TgFieldGrid *grid, double x)
{
  return StencilAt(grid->x, grid->columns, x < 0 || x > 1 + BESIDE_BREAK ? x - floor(x) : x);
}

/* The cubics through each four rows, in Newton's form, are far cheaper than a stencil for each pixel. */
static void FillColumn(const TgFieldGrid *grid, const double *section, double b, double h,
                       const TgRaster *raster, size_t column)
{
  double *const values = raster->values + column * raster->rows;
  bool *const is_solid = raster->is_solid + column * raster->rows;
  double cubic[CUBIC] = {0};
  for (int j = 0, first = 0, ready = -1; j < raster->rows; j++) {
    const double s = (raster->y[j] - b) / h;
    is_solid[j] = s <= 0 || s >= 1;
    values[j] = section[s <= 0 ? 0 : grid->rows - 1];
    if (is_solid[j]) continue;
    while (first + CUBIC < grid->rows && grid->s[first + 2] < s) first++;
    const double *at = grid->s + first;
    if (first != ready) {
      for (int i = 0; i < CUBIC; i++) cubic[i] = section[first + i];
      for (int order = 1; order < CUBIC; order++)
        for (int i = CUBIC - 1; i >= order; i--)
          cubic[i] = (cubic[i] - cubic[i - 1]) / (at[i] - at[i - order]);
      ready = first;
    }
    values[j] = cubic[0] + (s - at[0]) * (cubic[1] + (s - at[1]) * (cubic[2] + (s - at[2]) * cubic[3]));
  }
}

double TgDetail(const TgFolder *folder)
{
  return 1.5 * fmax(1, folder->drawing->style.width / 1000);
}

TgRaster TgSampleField(const TgFieldGrid *grid, const char *field, double zero, double factor,
                       TgWindow window, double width, double height)
{
  const double *samples = TgNumbers(grid->table, field), detail = TgDetail(grid->folder);
  const TgRaster raster = TgRasterCreate(window, (int)fmax(LEAST_PIXELS, fmin(MOST_PIXELS, detail * width)),
                                         (int)fmax(LEAST_PIXELS, fmin(MOST_PIXELS, detail * height)));
  double *const section = TgFolderAllocate(grid->folder, grid->rows, sizeof *section);
  for (int i = 0; i < raster.columns; i++) {
    const Stencil along = StencilAlong(grid, raster.x[i]);
    for (int row = 0; row < grid->rows; row++)
      section[row] = factor * (Interpolate(&along, samples + row, grid->rows) - zero);
    FillColumn(grid, section, Interpolate(&along, grid->b, 1), Interpolate(&along, grid->h, 1), &raster, i);
  }
  return raster;
}

TgPanel *TgAddWindow(TgFigure *figure, const TgFieldGrid *grid, TgWindow window, TgPanel panel)
{
  panel.is_map = true;
  panel.x = (TgAxis){{"{/:Italic x}"}, TgShowUnit(grid->folder, TG_UNIT_X, 1), .range = window.x};
  panel.y = (TgAxis){
      {"{/:Italic y}"}, TgShowUnit(grid->folder, TG_UNIT_Y, TgRangeSpan(grid->whole.y)), .range = window.y};
  return TgAddPanel(figure, panel);
}

/* side is 0 for the lower wall, and 1 for the upper. */
static void AddWallAt(TgTrace *trace, const TgFieldGrid *grid, int side, double x)
{
  const Stencil along = StencilAlong(grid, x);
  TgAddPoint(trace, x, Interpolate(&along, grid->b, 1) + side * Interpolate(&along, grid->h, 1));
}

/* At the grid's columns, and between those that are far apart in the frame. */
static TgTrace *TraceWall(TgPanel *panel, TgPen pen, const TgFieldGrid *grid, int side)
{
  enum { CHORDS = 200 };
  TgTrace *trace = TgAddTrace(panel, (TgTrace){.pen = pen});
  const TgRange shown = panel->x.range;
  double last = shown.low;
  AddWallAt(trace, grid, side, last);
  for (int period = -1; period <= 1; period++)
    for (int i = 0; i < grid->columns; i++) {
      const double x = grid->x[i] + period, end = fmin(x, shown.high);
      if (x <= shown.low) continue;
      const int steps = (int)ceil(CHORDS * (end - last) / TgRangeSpan(shown));
      for (int step = 1; step < steps; step++)
        AddWallAt(trace, grid, side, last + (end - last) * step / steps);
      if (x < shown.high) TgAddPoint(trace, x, grid->b[i] + side * grid->h[i]);
      last = end;
    }
  AddWallAt(trace, grid, side, shown.high);
  return trace;
}

void TgAddWalls(TgPanel *panel, const TgFieldGrid *grid)
{
  for (int side = 0; side < 2; side++) {
    const double beyond = side ? INFINITY : -INFINITY;
    TgAddSegment(TraceWall(panel, (TgPen){0xc9c9c9, .fills = true}, grid, side), panel->x.range.high, beyond,
                 panel->x.range.low, beyond);
    TraceWall(panel, (TgPen){TG_BLACK, .width = 1.2}, grid, side);
  }
}
