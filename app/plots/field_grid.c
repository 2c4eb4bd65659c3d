#include "app/plots/field_grid.h"

#include "text/arrays.h"

enum { CUBIC = 4, LEAST_PIXELS = 24, MOST_PIXELS = 2000 };

/* The two sides of a corner are stored as columns that are closer than this. */
static const double BESIDE_BREAK = 1e-11;

static bool AreTwins(double left, double right)
{
  return right - left < BESIDE_BREAK;
}

/* From the first row of each of the grid's columns; 0 where the table has none. */
static double *AlongWalls(TgFolder *folder, const TgFieldGrid *grid, const char *name)
{
  double *values = TgFolderAllocate(folder, grid->columns, sizeof *values);
  for (int i = 0; i < grid->columns; i++) {
    const double value = TgCell(grid->table, name, (size_t)i * grid->rows);
    values[i] = isfinite(value) ? value : 0;
  }
  return values;
}

/* Returns whether the columns ascend within one period, and have a height. */
static bool FrameWalls(const TgFolder *folder, TgFieldGrid *grid, double margin)
{
  TgRange y = TgRangeEmpty();
  bool has_bottom = false, is_whole = grid->columns >= CUBIC && grid->x[0] >= 0;
  for (int i = 0; i < grid->columns; i++) {
    TgRangeAdd(&y, grid->b[i]);
    TgRangeAdd(&y, grid->b[i] + grid->h[i]);
    has_bottom |= grid->b[i] != 0;
    is_whole &= grid->h[i] > 0 && grid->x[i] <= 1 && (!i || grid->x[i] >= grid->x[i - 1]);
  }
  if (!is_whole) return false;
  grid->x_unit = TgShowUnit(folder, TG_UNIT_X, 1);
  grid->y_unit = TgShowUnit(folder, TG_UNIT_Y, TgRangeSpan(y));
  const double along = grid->x_unit.factor, across = grid->y_unit.factor, right = grid->x[grid->columns - 1];
  const double above = margin * TgRangeSpan(y), below = has_bottom || grid->rows == 1 ? above : 0;
  grid->whole = (TgWindow){{along * grid->x[0], along * (AreTwins(right, 1) ? 1 : right)},
                           {across * (y.low - below), across * (y.high + above)}};
  return isnormal(TgRangeSpan(grid->whole.x)) && isnormal(TgRangeSpan(grid->whole.y));
}

TgFieldGrid TgFieldGridRead(TgFolder *folder, const char *name, bool has_fields)
{
  TgFieldGrid grid = {TgFolderTable(folder, name, has_fields ? "x,s,h,bottom?" : "x,h,bottom?"), name,
                      .rows = 1};
  const int count = (int)TgRowCount(grid.table);
  const double *x = TgNumbers(grid.table, "x");
  while (has_fields && grid.rows < count && x[grid.rows] == x[0]) grid.rows++;
  grid.columns = count / grid.rows;
  grid.x = AlongWalls(folder, &grid, "x");
  grid.b = AlongWalls(folder, &grid, "bottom");
  grid.h = AlongWalls(folder, &grid, "h");
  /* The rows are Chebyshev's points, of which the table has only six digits. */
  double *s = TgFolderAllocate(folder, grid.rows, sizeof *s);
  for (int row = 1; row < grid.rows; row++) s[row] = (1 - cos(M_PI * row / (grid.rows - 1))) / 2;
  grid.s = s;
  if (count % grid.rows || (has_fields && grid.rows < CUBIC) ||
      !FrameWalls(folder, &grid, has_fields ? 0.03 : 0.1))
    TgFolderRefuse(folder, name, "the rows are not a whole grid");
  const TgFigureStyle *style = &folder->drawing->style;
  grid.detail = 1.5 * fmax(1, style->width / 1000);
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

static Stencil StencilAlong(const TgFieldGrid *grid, double shown_x)
{
  const double x = shown_x / grid->x_unit.factor;
  return StencilAt(grid->x, grid->columns, x < 0 || x > 1 + BESIDE_BREAK ? x - floor(x) : x);
}

/* The cubics through each four rows, in Newton's form, are far cheaper than a stencil for each pixel. */
static void FillColumn(const TgFieldGrid *grid, const double *section, double b, double h,
                       const TgRaster *raster, double *values, bool *is_fluid)
{
  double cubic[CUBIC] = {0};
  for (int j = 0, first = 0, ready = -1; j < raster->rows; j++) {
    const double s = (raster->y[j] / grid->y_unit.factor - b) / h;
    is_fluid[j] = s > 0 && s < 1;
    values[j] = section[s <= 0 ? 0 : grid->rows - 1];
    if (!is_fluid[j]) continue;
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

TgImage TgImageCreate(const TgFieldGrid *grid, const double *field, TgWindow window, double width,
                      double height)
{
  const int columns = (int)fmax(LEAST_PIXELS, fmin(MOST_PIXELS, grid->detail * width));
  const int rows = (int)fmax(LEAST_PIXELS, fmin(MOST_PIXELS, grid->detail * height));
  const size_t pixels = (size_t)columns * rows;
  double *const values = TgResize(NULL, pixels + columns + rows + grid->rows, sizeof(double));
  double *const x = values + pixels, *const y = x + columns, *const section = y + rows;
  const TgImage image = {{columns, rows, x, y, values}, values, TgResize(NULL, pixels, sizeof(bool))};
  for (int j = 0; j < rows; j++) y[j] = window.y.low + TgRangeSpan(window.y) * j / (rows - 1);
  for (int i = 0; i < columns; i++) {
    x[i] = window.x.low + TgRangeSpan(window.x) * i / (columns - 1);
    const Stencil along = StencilAlong(grid, x[i]);
    for (int row = 0; row < grid->rows; row++) section[row] = Interpolate(&along, field + row, grid->rows);
    FillColumn(grid, section, Interpolate(&along, grid->b, 1), Interpolate(&along, grid->h, 1), &image.raster,
               values + (size_t)i * rows, image.is_fluid + (size_t)i * rows);
  }
  return image;
}

void TgImageClear(TgImage *image)
{
  free(image->values);
  free(image->is_fluid);
}

TgPanel *TgAddWindow(TgFigure *figure, const TgFieldGrid *grid, TgWindow window, TgPanel panel)
{
  panel.is_map = true;
  panel.x = (TgAxis){TgUnitLabel("{/:Italic x}", grid->x_unit), .range = window.x};
  panel.y = (TgAxis){TgUnitLabel("{/:Italic y}", grid->y_unit), .range = window.y};
  return TgAddPanel(figure, panel);
}

/* side is 0 for the lower wall, and 1 for the upper. */
static double WallAt(const TgFieldGrid *grid, int side, double x)
{
  const Stencil along = StencilAlong(grid, x);
  return Interpolate(&along, grid->b, 1) + side * Interpolate(&along, grid->h, 1);
}

/* A point that is far outside a close-up would overflow gnuplot's coordinates. */
static void AddWallPoint(TgTrace *trace, const TgFieldGrid *grid, TgRange shown, double x, double y)
{
  const double beyond = TgRangeSpan(shown);
  TgAddPoint(trace, x, fmax(shown.low - beyond, fmin(shown.high + beyond, y * grid->y_unit.factor)));
}

/* At the grid's columns, and between those that are far apart in the frame. */
static void TraceWall(TgTrace *trace, const TgFieldGrid *grid, TgWindow window, int side)
{
  enum { CHORDS = 200 };
  double last = window.x.low;
  AddWallPoint(trace, grid, window.y, last, WallAt(grid, side, last));
  for (int period = -1; period <= 1; period++)
    for (int i = 0; i < grid->columns; i++) {
      const double x = (grid->x[i] + period) * grid->x_unit.factor, end = fmin(x, window.x.high);
      if (x <= window.x.low) continue;
      const int steps = (int)ceil(CHORDS * (end - last) / TgRangeSpan(window.x));
      for (int step = 1; step < steps; step++) {
        const double at = last + (end - last) * step / steps;
        AddWallPoint(trace, grid, window.y, at, WallAt(grid, side, at));
      }
      if (x < window.x.high) AddWallPoint(trace, grid, window.y, x, grid->b[i] + side * grid->h[i]);
      last = end;
    }
  AddWallPoint(trace, grid, window.y, window.x.high, WallAt(grid, side, window.x.high));
}

void TgAddWalls(TgPanel *panel, const TgFieldGrid *grid)
{
  const TgWindow window = {panel->x.range, panel->y.range};
  for (int side = 0; side < 2; side++) {
    TgTrace *solid = TgAddTrace(panel, (TgTrace){.pen = {0xc9c9c9, .fills = true}});
    TraceWall(solid, grid, window, side);
    AddWallPoint(solid, grid, window.y, window.x.high, side ? INFINITY : -INFINITY);
    AddWallPoint(solid, grid, window.y, window.x.low, side ? INFINITY : -INFINITY);
    TraceWall(TgAddTrace(panel, (TgTrace){.pen = {TG_BLACK, .width = 1.2}}), grid, window, side);
  }
}
