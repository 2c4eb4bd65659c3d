#include "app/output/contour_plot.h"

#include "app/output/phrase.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"
#include "base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CELL_WIDTH = 560, CELL_HEIGHT = 236, FRAME_WIDTH = 412, FRAME_HEIGHT = 168, TITLE_HEIGHT = 34 };
enum { PIXELS_X = 3 * FRAME_WIDTH / 2, PIXELS_Y = 3 * FRAME_HEIGHT / 2, BANDS = 21 };
enum { MAX_PANELS = TG_MAX_ORDER + 4 };

typedef struct {
  TgTable *table;
  int columns, rows; /* of the grid: values of x, and of s */
  double *x, *b, *h; /* [column][row] */
  double base, top;  /* of the frame */
} Grid;

typedef struct {
  TgPhrase column, label;
  bool is_error;
} Panel;

/* Cubic interpolation in evenly spaced samples: the first of four, and their weights. */
typedef struct {
  int first;
  double weights[4];
} Stencil;

static Stencil StencilAt(double position, int count)
{
  const int first = (int)fmax(0, fmin(count - 4, floor(position) - 1));
  const double t = position - first;
  return (Stencil){first,
                   {-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2, -t * (t - 1) * (t - 3) / 2,
                    t * (t - 1) * (t - 2) / 6}};
}

static double Interpolate(Stencil stencil, const double *samples, int stride)
{
  double sum = 0;
  for (int i = 0; i < 4; i++) sum += stencil.weights[i] * samples[(size_t)(stencil.first + i) * stride];
  return sum;
}

static TgStatus LoadGrid(const char *folder, const char *name, Grid *grid)
{
  TgStatus status = TgStoredTableRead(folder, name, "x", &grid->table);
  if (!status) status = TgStoredColumn(grid->table, "x", &grid->x);
  if (!status) status = TgStoredColumn(grid->table, "h", &grid->h);
  if (!status) status = TgStoredColumnOrZeros(grid->table, "bottom", &grid->b);
  if (status) return status;
  const int count = (int)TgTableRows(grid->table);
  while (grid->rows < count && grid->x[grid->rows] == grid->x[0]) grid->rows++;
  TgRange range = TgRangeEmpty();
  bool has_bottom = false;
  for (int i = 0; i < count; i++) {
    range = (TgRange){fmin(range.low, grid->b[i]), fmax(range.high, grid->b[i] + grid->h[i])};
    has_bottom |= grid->b[i] != 0;
  }
  const double margin = 0.02 * (range.high - range.low);
  grid->base = range.low - has_bottom * margin;
  grid->top = range.high + margin;
  if (grid->rows < 4 || count % grid->rows || count / grid->rows < 4 || !(grid->x[count - 1] > grid->x[0]) ||
      !isnormal(grid->top - grid->base))
    return TgFail(TG_BAD_INPUT, "%s/%s: the rows are not a whole grid of x and s", folder, name);
  grid->columns = count / grid->rows;
  return TG_OK;
}

/* pixels[row][column], from the bottom left. Those beyond a wall repeat the wall's value and are painted
 * over. */
static void Rasterize(const Grid *grid, const double *field, double *section, double *pixels, bool *is_fluid)
{
  for (int i = 0; i < PIXELS_X; i++) {
    const Stencil along = StencilAt((i + 0.5) / PIXELS_X * (grid->columns - 1), grid->columns);
    const double b = Interpolate(along, grid->b, grid->rows), h = Interpolate(along, grid->h, grid->rows);
    for (int row = 0; row < grid->rows; row++) section[row] = Interpolate(along, field + row, grid->rows);
    for (int j = 0; j < PIXELS_Y; j++) {
      const double s = (grid->base + (j + 0.5) / PIXELS_Y * (grid->top - grid->base) - b) / h;
      is_fluid[j * PIXELS_X + i] = s > 0 && s < 1;
      pixels[j * PIXELS_X + i] =
          !(s > 0 && s < 1)
              ? section[s <= 0 ? 0 : grid->rows - 1]
              : Interpolate(StencilAt(acos(1 - 2 * s) / M_PI * (grid->rows - 1), grid->rows), section, 1);
    }
  }
}

/* The smallest of a few round numbers that holds all but 1% of the fluid's area, or all but 6% where the peak
 * is far above the rest, as in a throat, and would leave it blank. */
static double ColourLimit(const double *pixels, const bool *is_fluid, double peak)
{
  static const double mantissas[] = {10, 8, 6, 5, 4, 3, 2, 1.5};
  double decade = pow(10, floor(log10(peak))), limit = 10 * decade;
  for (int step = 1; limit > peak / 25; step++) {
    if (step % 8 == 0) decade /= 10;
    const double lower = mantissas[step % 8] * decade;
    int inside = 0, beyond = 0;
    for (int j = 0; j < PIXELS_Y; j += 2)
      for (int i = 0; i < PIXELS_X; i += 2) {
        if (!is_fluid[j * PIXELS_X + i]) continue;
        inside++;
        beyond += fabs(pixels[j * PIXELS_X + i]) > lower;
      }
    if (100 * beyond >= (5 * lower < peak ? 6 : 1) * inside) break;
    limit = lower;
  }
  return limit;
}

/* Colours stand for the field over its limit, and white for zero. Errors always have a bar centred on zero; a
 * flow of one sign gets that half of its bar alone. */
static void PrintPalette(TgPlot *plot, bool is_error, int low, int high)
{
  static const unsigned brewer[2][11] = {{0x2d004b, 0x542788, 0x8073ac, 0xb2abd2, 0xd8daeb, 0xf7f7f7,
                                          0xfee0b6, 0xfdb863, 0xe08214, 0xb35806, 0x7f3b08},
                                         {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7,
                                          0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}};
  for (int stop = 5 * low; stop <= 5 * high; stop++)
    TgPlotPrint(plot, "%s%d '#%06x'", stop == 5 * low ? "set palette defined (" : ", ", stop,
                brewer[is_error][stop + 5]);
  TgPlotPrint(plot, ")\nset palette maxcolors %d\nset cbrange [%d:%d]\n", high - low == 2 ? BANDS : BANDS - 1,
              low, high);
}

static void PrintColourBar(TgPlot *plot, TgBox frame, double limit)
{
  const int exponent = limit >= 0.1 && limit < 1e3 ? 0 : (int)floor(log10(limit) + 1e-9);
  const double shown = limit / pow(10, exponent);
  TgPlotPrint(plot, "set cbtics offset -0.5,0 ('−%g' -1, '−%g' -0.5, '0' 0, '%g' 0.5, '%g' 1)\n", shown,
              shown / 2, shown / 2, shown);
  TgPlotPrint(plot,
              "set colorbox vertical user origin screen %d / width, 1 - %d / height size screen 13 / width, "
              "%d / height\n",
              frame.left + frame.width + 10, frame.top + frame.height, frame.height);
  TgPlotPrint(plot, "unset label 3\n");
  if (exponent)
    TgPlotPrint(plot, "set label 3 '×10^{%s%d}' at graph 1.02, 1.1\n", exponent < 0 ? "−" : "",
                abs(exponent));
}

typedef struct {
  double pixels[PIXELS_X * PIXELS_Y];
  bool is_fluid[PIXELS_X * PIXELS_Y];
  float shades[PIXELS_X * PIXELS_Y];
  double section[]; /* [rows] */
} Raster;

static TgStatus PrintPanel(TgPlot *plot, const Grid *grid, const Panel *panel, TgBox frame, Raster *raster)
{
  double *field = NULL;
  const TgStatus status = TgStoredColumn(grid->table, panel->column.text, &field);
  if (status) return status;
  TgRange range = TgRangeEmpty();
  for (int i = 0; i < grid->rows * grid->columns; i++)
    range = (TgRange){fmin(range.low, field[i]), fmax(range.high, field[i])};
  const double peak = fmax(-range.low, range.high);
  Rasterize(grid, field, raster->section, raster->pixels, raster->is_fluid);
  free(field);
  const double limit =
      peak > 1e-300 && peak < 1e300 ? ColourLimit(raster->pixels, raster->is_fluid, peak) : 1;
  for (int i = 0; i < PIXELS_X * PIXELS_Y; i++)
    raster->shades[i] = (float)fmax(-1, fmin(1, raster->pixels[i] / limit));

  const double left = grid->x[0], length = grid->x[grid->rows * grid->columns - 1] - left;
  TgPlotPanel(plot, frame);
  const double blank = limit / BANDS; /* the white band's half width */
  const bool negative = range.low<-blank, positive = range.high> blank,
             centred = panel->is_error || negative == positive;
  PrintPalette(plot, panel->is_error, centred || negative ? -1 : 0, centred || positive ? 1 : 0);
  PrintColourBar(plot, frame, limit);
  TgPlotPrint(plot, "set label 4 '{/:Italic y}' at graph -0.135, 0.5 center\n");
  TgPlotPrint(plot, "set label 1 '%s' at graph 0, 1.08\n", panel->label.text);
  TgPlotPrint(plot, "set label 2 'from %.3g to %.3g' at graph 1, 1.08 right font ',11' tc rgb '#555555'\n",
              range.low, range.high);
  const double step = (grid->top - grid->base) / PIXELS_Y;
  TgPlotPrint(plot,
              "plot [%.9g:%.9g] [%.9g:%.9g] '-' binary array=(%d,%d) format='%%float' dx=%.9g dy=%.9g "
              "origin=(%.9g,%.9g) with image",
              left, left + length, grid->base, grid->top, PIXELS_X, PIXELS_Y, length / PIXELS_X, step,
              left + 0.5 * length / PIXELS_X, grid->base + 0.5 * step);
  for (int column = 2; column <= 3; column++)
    TgPlotPrint(plot,
                ", $wall using 1:%d:(%.9g) with filledcurves fs solid noborder fc rgb '#c9c9c9', $wall using "
                "1:%d with lines lc rgb 'black' lw 1.2",
                column, column == 2 ? grid->top : grid->base, column);
  TgPlotPrint(plot, "\n");
  TgPlotFloats(plot, PIXELS_X * PIXELS_Y, raster->shades);
  TgPlotPrint(plot, "\n");
  return TG_OK;
}

/* The field itself if order < 0. */
static Panel PanelOf(const char *field, int order)
{
  const char *symbol = strcmp(field, "omega") ? field : "ω";
  if (order < 0)
    return (Panel){TgPhraseOf("%s", field), TgPhraseOf("{/:Italic %s}, Stokes flow", symbol), false};
  return (Panel){TgPhraseOf("%s_err_%d", field, order),
                 TgPhraseOf("{/:Italic %s}, error of order %d", symbol, order), true};
}

static int ChoosePanels(const Grid *grid, TgContourChoice choice, Panel *panels)
{
  int count = 0;
  if (choice == TG_CONTOURS_VELOCITY) {
    panels[count++] = PanelOf("u", -1);
    panels[count++] = PanelOf("v", -1);
    return count;
  }
  for (int order = -2; order <= TG_MAX_ORDER; order += 2) {
    if (order >= 0 && TgTableFind(grid->table, PanelOf("p", order).column.text) < 0) continue;
    if (choice != TG_CONTOURS_PRESSURE) panels[count++] = PanelOf("omega", order);
    if (choice != TG_CONTOURS_VORTICITY) panels[count++] = PanelOf("p", order);
  }
  return count;
}

static void PrintPreamble(TgPlot *plot, const Grid *grid, const char *title)
{
  TgPlotPrint(plot, "$wall << END\n");
  for (int i = 0; i < grid->rows * grid->columns; i += grid->rows)
    TgPlotRow(plot, 3, (double[]){grid->x[i], grid->b[i] + grid->h[i], grid->b[i]});
  TgPlotPrint(plot,
              "END\nunset key\nunset grid\nset tics front out nomirror\nset border front\nset xtics offset "
              "0,0.4\nset ytics offset 0.5,0\n"
              "set xlabel '{/:Italic x}' offset 0,1\n");
  TgPlotPrint(plot, "set ytics %g\n", TgTickStep(grid->top - grid->base));
  TgPlotBeginPanels(plot, title);
}

static TgStatus DrawGrid(const Grid *grid, TgContourChoice choice, const char *title, const char *folder,
                         const char *stem)
{
  Panel *panels = calloc(MAX_PANELS, sizeof *panels);
  Raster *raster = malloc(sizeof *raster + grid->rows * sizeof(double));
  const int count = panels ? ChoosePanels(grid, choice, panels) : 0;
  TgPlot *plot = NULL;
  TgStatus status = panels && raster ? TG_OK : TgOutOfMemory();
  if (!status)
    status = TgPlotCreate(count > 1 ? 2 * CELL_WIDTH : CELL_WIDTH,
                          TITLE_HEIGHT + (count + 1) / 2 * CELL_HEIGHT, &plot);
  if (!status) PrintPreamble(plot, grid, title);
  for (int i = 0; i < count && !status; i++) {
    const TgBox frame = {70 + i % 2 * CELL_WIDTH, TITLE_HEIGHT + 26 + i / 2 * CELL_HEIGHT, FRAME_WIDTH,
                         FRAME_HEIGHT};
    status = PrintPanel(plot, grid, &panels[i], frame, raster);
    TgPlotPrint(plot, "unset label\n");
  }
  if (!status) status = TgPlotSave(plot, folder, stem);
  TgPlotDestroy(plot);
  free(raster);
  free(panels);
  return status;
}

TgStatus TgDrawContours(const char *folder, const char *name, TgContourChoice choice, const char *title,
                        const char *stem)
{
  Grid grid = {0};
  TgStatus status = LoadGrid(folder, name, &grid);
  if (!status) status = DrawGrid(&grid, choice, title, folder, stem);
  free(grid.x);
  free(grid.b);
  free(grid.h);
  TgTableDestroy(grid.table);
  return status;
}
