#include "app/output/field_grid.h"

#include "app/output/plot_style.h"
#include "app/output/stored_table.h"
#include "validate/sections.h"

#include <stdlib.h>

enum { CUBIC = 4 };

/* Keeps the first row of each column. */
static void Thin(const TgFieldGrid *grid, double *values)
{
  for (int i = 0; i < grid->columns; i++) values[i] = values[(size_t)i * grid->rows];
}

static bool IsWhole(const TgFieldGrid *grid, int count)
{
  if (grid->rows < CUBIC || count % grid->rows || count / grid->rows < CUBIC) return false;
  for (int i = grid->rows; i < count; i += grid->rows)
    if (!(grid->x[i] > grid->x[i - 1] && grid->h[i] > 0)) return false;
  return grid->h[0] > 0 && grid->x[0] >= 0 && grid->x[count - 1] <= 1;
}

static void FrameWalls(const TgSubject *subject, TgFieldGrid *grid)
{
  TgRange y = TgRangeEmpty();
  bool has_bottom = false;
  for (int i = 0; i < grid->columns; i++) {
    y = (TgRange){fmin(y.low, grid->b[i]), fmax(y.high, grid->b[i] + grid->h[i])};
    has_bottom |= grid->b[i] != 0;
  }
  grid->x_unit = TgShowUnit(subject, TG_UNIT_X, 1);
  grid->y_unit = TgShowUnit(subject, TG_UNIT_Y, y.high - y.low);
  const double margin = 0.03 * (y.high - y.low), along = grid->x_unit.factor, across = grid->y_unit.factor;
  const double right = grid->x[grid->columns - 1];
  grid->whole = (TgWindow){{along * grid->x[0], along * (TgSectionsAreTwins(right, 1) ? 1 : right)},
                           {across * (y.low - has_bottom * margin), across * (y.high + margin)}};
}

TgStatus TgFieldGridLoad(const TgSubject *subject, const char *name, TgFieldGrid *grid)
{
  *grid = (TgFieldGrid){0};
  TgStatus status = TgStoredTableRead(subject->folder, name, "x", &grid->table);
  if (!status) status = TgStoredColumn(grid->table, "x", &grid->x);
  if (!status) status = TgStoredColumn(grid->table, "s", &grid->s);
  if (!status) status = TgStoredColumn(grid->table, "h", &grid->h);
  if (!status) status = TgStoredColumnOrZeros(grid->table, "bottom", &grid->b);
  if (status) return status;
  const int count = (int)TgTableRows(grid->table);
  while (grid->rows < count && grid->x[grid->rows] == grid->x[0]) grid->rows++;
  if (IsWhole(grid, count)) {
    grid->columns = count / grid->rows;
    for (int row = 0; row < grid->rows; row++) grid->s[row] = TgSectionRow(row, grid->rows);
    Thin(grid, grid->x);
    Thin(grid, grid->b);
    Thin(grid, grid->h);
    FrameWalls(subject, grid);
  }
  if (isnormal(grid->whole.y.high - grid->whole.y.low)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s/%s: the rows are not a whole grid of x and s", subject->folder, name);
}

void TgFieldGridClear(TgFieldGrid *grid)
{
  free(grid->x);
  free(grid->s);
  free(grid->b);
  free(grid->h);
  TgTableDestroy(grid->table);
}

/* Lagrange's interpolation in up to four neighbouring samples. */
typedef struct {
  int first, count;
  double weights[CUBIC];
} Stencil;

/* It stays on one side of a break. */
static Stencil StencilAt(const double *nodes, int count, double at)
{
  int low = 0;
  for (int high = count - 1; high - low > 1;)
    *(nodes[(low + high) / 2] <= at ? &low : &high) = (low + high) / 2;
  if (TgSectionsAreTwins(nodes[low], nodes[low + 1])) return (Stencil){low + 1, 1, {1}};
  Stencil stencil = {low, 2, {0}};
  for (int turn = 0; turn < CUBIC && stencil.count < CUBIC; turn++) {
    const int next = turn % 2 ? stencil.first + stencil.count : stencil.first - 1, left = next - turn % 2;
    if (next < 0 || next >= count || TgSectionsAreTwins(nodes[left], nodes[left + 1])) continue;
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
  return StencilAt(grid->x, grid->columns, x < 0 || x > 1 + TG_BESIDE_BREAK ? x - floor(x) : x);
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

TgStatus TgImageCreate(const TgFieldGrid *grid, const double *field, TgWindow window, int columns, int rows,
                       TgImage *image)
{
  const size_t pixels = (size_t)columns * rows;
  image->storage = malloc((pixels + columns + rows + grid->rows) * sizeof(double));
  image->is_fluid = malloc(pixels * sizeof(bool));
  if (!image->storage || !image->is_fluid) return TgOutOfMemory();
  double *const x = image->storage + pixels, *const y = x + columns, *const section = y + rows;
  image->raster = (TgRaster){columns, rows, x, y, image->storage};
  for (int j = 0; j < rows; j++) y[j] = window.y.low + (window.y.high - window.y.low) * j / (rows - 1);
  for (int i = 0; i < columns; i++) {
    x[i] = window.x.low + (window.x.high - window.x.low) * i / (columns - 1);
    const Stencil along = StencilAlong(grid, x[i]);
    for (int row = 0; row < grid->rows; row++) section[row] = Interpolate(&along, field + row, grid->rows);
    FillColumn(grid, section, Interpolate(&along, grid->b, 1), Interpolate(&along, grid->h, 1),
               &image->raster, image->storage + (size_t)i * rows, image->is_fluid + (size_t)i * rows);
  }
  return TG_OK;
}

void TgImageClear(TgImage *image)
{
  free(image->storage);
  free(image->is_fluid);
}

static void PrintWallPoint(TgPlot *plot, const TgFieldGrid *grid, TgWindow window, double x, double b,
                           double h)
{
  const double across = grid->y_unit.factor, beyond = 0.02 * (window.y.high - window.y.low);
  const double walls[2] = {across * (b + h), across * b};
  TgPlotPrint(plot, "%.12g", x);
  for (int i = 0; i < 2; i++)
    TgPlotPrint(plot, " %.9g", fmax(window.y.low - 50 * beyond, fmin(window.y.high + 50 * beyond, walls[i])));
  TgPlotPrint(plot, "\n");
}

static void PrintWallAt(TgPlot *plot, const TgFieldGrid *grid, TgWindow window, double x)
{
  const Stencil along = StencilAlong(grid, x);
  PrintWallPoint(plot, grid, window, x, Interpolate(&along, grid->b, 1), Interpolate(&along, grid->h, 1));
}

/* At the grid's columns, and between those that are far apart in the frame. */
static void PrintWalls(TgPlot *plot, const TgFieldGrid *grid, TgWindow window, int pixels)
{
  enum { LONGEST_CHORD = 4 };
  const double chord = LONGEST_CHORD * (window.x.high - window.x.low) / pixels;
  double last = window.x.low;
  TgPlotPrint(plot, "$wall << END\n");
  PrintWallAt(plot, grid, window, last);
  for (int period = -1; period <= 1; period++)
    for (int i = 0; i < grid->columns; i++) {
      const double x = (grid->x[i] + period) * grid->x_unit.factor, end = fmin(x, window.x.high);
      if (x <= window.x.low) continue;
      const int steps = (int)ceil((end - last) / chord);
      for (int step = 1; step < steps; step++)
        PrintWallAt(plot, grid, window, last + (end - last) * step / steps);
      if (x < window.x.high) PrintWallPoint(plot, grid, window, x, grid->b[i], grid->h[i]);
      last = end;
    }
  PrintWallAt(plot, grid, window, window.x.high);
  TgPlotPrint(plot, "END\n");
}

void TgPlotWindow(TgPlot *plot, const TgFieldGrid *grid, TgWindow window, TgBox frame)
{
  PrintWalls(plot, grid, window, frame.width);
  TgPlotPrint(plot, "unset key\nunset grid\nset clip two\nset tics front out nomirror\nset border front\n");
  TgPlotLinearAxis(plot, "x", window.x, frame.width);
  TgPlotLinearAxis(plot, "y", window.y, frame.height);
  TgPlotPrint(plot, "set xtics offset 0,0.4\nset ytics offset 0.5,0\nset xlabel '%s' offset 0,1\n",
              TgUnitLabel("{/:Italic x}", grid->x_unit).text);
  TgPlotLabelY(plot, frame, TgUnitLabel("{/:Italic y}", grid->y_unit).text);
}
