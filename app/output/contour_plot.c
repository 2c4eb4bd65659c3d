#include "app/output/flow_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"

#include <stdlib.h>

enum { BANDS = 21, MAX_PANELS = TG_MAX_ORDER + 4, MOST_PIXELS = 1000 };

/* A smaller share of the colour scale is not shown as backflow: it may be the solution's error. */
static const double LEAST_BACKFLOW = 1e-4;

static const struct {
  const char *column, *symbol;
} fields[] = {[TG_PANEL_U] = {"u", "u"},
              [TG_PANEL_V] = {"v", "v"},
              [TG_PANEL_OMEGA] = {"omega", "ω"},
              [TG_PANEL_P] = {"p", "p"}};

/* The smallest of a few round numbers that holds all but 1% of the fluid's area, or all but 6% where the peak
 * is far above the rest, as in a throat, and would leave it blank. */
static double ColourLimit(const TgImage *image, double peak)
{
  static const double mantissas[] = {10, 8, 6, 5, 4, 3, 2, 1.5};
  const int pixels = image->raster.columns * image->raster.rows;
  double decade = pow(10, floor(log10(peak))), limit = 10 * decade;
  for (int step = 1; limit > peak / 1000; step++) {
    if (step % 8 == 0) decade /= 10;
    const double lower = mantissas[step % 8] * decade;
    int inside = 0, beyond = 0;
    for (int i = 0; i < pixels; i += 7) {
      inside += image->is_fluid[i];
      beyond += image->is_fluid[i] && fabs(image->raster.values[i]) > lower;
    }
    if (100 * beyond >= (5 * lower < peak ? 6 : 1) * inside) break;
    limit = lower;
  }
  return limit;
}

/* Even bands from low to high times the limit. */
typedef struct {
  int low, high, bands;
  double limit, levels[BANDS];
  unsigned colours[BANDS];
} Scale;

/* White is zero. Errors always have a bar centred on zero, and a flow of one sign gets that half alone. Where
 * u has both signs, zero parts two bands, so that the weakest backflow has a colour. */
static Scale ScaleOf(TgPanel panel, TgRange range, double limit)
{
  static const unsigned brewer[2][11] = {{0x2d004b, 0x542788, 0x8073ac, 0xb2abd2, 0xd8daeb, 0xf7f7f7,
                                          0xfee0b6, 0xfdb863, 0xe08214, 0xb35806, 0x7f3b08},
                                         {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7,
                                          0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}};
  const bool is_error = panel.order >= 0, is_u = panel.kind == TG_PANEL_U;
  const double blank = limit * (is_u ? LEAST_BACKFLOW : 1.0 / BANDS);
  const bool negative = -range.low > blank, positive = range.high > blank;
  const bool centred = is_error || negative == positive, has_backflow = is_u && negative && positive;
  const double back = range.high > -range.low ? -1 : 1;
  Scale scale = {centred || negative ? -1 : 0,
                 centred || positive,
                 centred && !has_backflow ? BANDS : BANDS - 1,
                 limit,
                 {0},
                 {0}};
  const double step = (double)(scale.high - scale.low) / scale.bands;
  for (int band = 0; band < scale.bands; band++) {
    double shade = scale.low + (band + 0.5) * step;
    if (has_backflow && shade * back > 0) shade = 0.2 * back + 0.8 * shade;
    scale.colours[band] = TgBlendColours(11, brewer[is_error], (shade + 1) / 2);
    scale.levels[band] = limit * (scale.low + (band + 1) * step);
  }
  if (has_backflow) scale.levels[scale.bands / 2 - 1] = back * blank;
  return scale;
}

static void PrintColourBar(TgPlot *plot, TgBox frame, const Scale *scale)
{
  const int exponent = scale->limit >= 0.1 && scale->limit < 1e3 ? 0 : (int)floor(log10(scale->limit) + 1e-9);
  TgPlotColourBar(plot, frame, scale->bands, scale->colours);
  for (int half = 2 * scale->low; half <= 2 * scale->high; half++)
    TgPlotBarLabel(
        plot, frame, (half / 2.0 - scale->low) / (scale->high - scale->low),
        TgPhraseOf("%s%g", half < 0 ? "−" : "", abs(half) * scale->limit / pow(10, exponent) / 2).text);
  if (exponent)
    TgPlotPrint(plot, "set label '×10^{%s%d}' at graph 1, 1 offset 1,0.95 font ',12'\n",
                exponent < 0 ? "−" : "", abs(exponent));
}

/* u = 1 is 1 m/s. */
static TgShownUnit FieldUnit(const TgSubject *subject, TgPanelKind kind, double peak)
{
  if (kind == TG_PANEL_P || !(subject->scales.viscosity > 0 && subject->scales.height > 0))
    return TgShowUnit(subject, TG_UNIT_PRESSURE, peak);
  const double in_si = kind == TG_PANEL_OMEGA ? 1 / subject->scales.height
                       : kind == TG_PANEL_V   ? subject->eps
                                              : 1;
  TgShownUnit unit = TgShowSi(kind == TG_PANEL_OMEGA ? "1/s" : "m/s", peak * in_si);
  unit.factor *= in_si;
  return unit;
}

static TgPhrase ColumnOf(TgPanel panel)
{
  const char *name = fields[panel.kind].column;
  return panel.order < 0 ? TgPhraseOf("%s", name) : TgPhraseOf("%s_err_%d", name, panel.order);
}

static void PrintHeading(TgPlot *plot, TgBox frame, TgPanel panel, TgShownUnit unit, TgRange range)
{
  enum { ROOM_FOR_RANGE = 340 };
  const TgPhrase name = TgUnitLabel(TgPhraseOf("{/:Italic %s}", fields[panel.kind].symbol).text, unit);
  TgPlotPrint(plot, "set label '%s, %s' at graph 0, 1 offset 0,0.7\n", name.text,
              panel.order < 0 ? "Stokes flow" : TgPhraseOf("error of order %d", panel.order).text);
  if (frame.width >= ROOM_FOR_RANGE)
    TgPlotPrint(
        plot, "set label 'from %.3g to %.3g' at graph 1, 1 offset 0,0.7 right font ',11' tc rgb '#555555'\n",
        range.low, range.high);
}

static TgStatus PrintBands(TgPlot *plot, const TgFieldGrid *grid, const TgImage *image, const Scale *scale)
{
  const TgWindow whole = grid->whole;
  TgLoops loops = {0};
  const TgStatus status = TgLoopsTrace(image->raster, scale->bands - 1, scale->levels, 0.15, &loops);
  TgPlotPrint(plot, "$bands << END\n");
  for (int corner = 0; corner < 4; corner++)
    TgPlotRow(plot, 3,
              (double[]){corner % 3 ? whole.x.high : whole.x.low, corner / 2 ? whole.y.high : whole.y.low,
                         scale->colours[0]});
  TgPlotPrint(plot, "\n");
  for (const TgLoop *loop = loops.loops; loop && loop < loops.loops + loops.count; loop++)
    TgPlotLoop(plot, &loops, loop, 0, scale->colours[TgLoopBand(loop)]);
  TgPlotPrint(plot, "END\nplot NaN");
  TgPlotFilledLoops(plot, "bands");
  TgPlotWalls(plot, whole.y);
  TgPlotPrint(plot, "\nunset label\nunset object\n");
  TgLoopsClear(&loops);
  return status;
}

static TgStatus PrintPanel(TgPlot *plot, const TgSubject *subject, const TgFieldGrid *grid, TgPanel panel,
                           TgBox frame)
{
  double *field = NULL;
  TgStatus status = TgStoredColumn(grid->table, ColumnOf(panel).text, &field);
  if (status) return status;
  const int count = grid->rows * grid->columns;
  TgRange range = TgRangeEmpty();
  for (int i = 0; i < count; i++) range = (TgRange){fmin(range.low, field[i]), fmax(range.high, field[i])};
  const TgShownUnit unit = FieldUnit(subject, panel.kind, fmax(-range.low, range.high));
  for (int i = 0; i < count; i++) field[i] *= unit.factor;
  range = (TgRange){unit.factor * range.low, unit.factor * range.high};

  TgImage image = {0};
  status = TgImageCreate(grid, field, grid->whole, (int)fmin(MOST_PIXELS, 1.5 * frame.width),
                         (int)fmin(MOST_PIXELS, 1.5 * frame.height), &image);
  if (!status) {
    const double peak = fmax(-range.low, range.high);
    const Scale scale = ScaleOf(panel, range, peak > 1e-300 && peak < 1e300 ? ColourLimit(&image, peak) : 1);
    TgPlotWindow(plot, grid, grid->whole, frame);
    PrintColourBar(plot, frame, &scale);
    PrintHeading(plot, frame, panel, unit, range);
    status = PrintBands(plot, grid, &image, &scale);
  }
  TgImageClear(&image);
  free(field);
  return status;
}

static int ListPanels(const TgFieldGrid *grid, TgContourChoice choice, TgPanel *panels)
{
  int count = 0;
  if (choice == TG_CONTOURS_VELOCITY) {
    panels[count++] = (TgPanel){TG_PANEL_U, TG_PANEL_OF_STOKES};
    panels[count++] = (TgPanel){TG_PANEL_V, TG_PANEL_OF_STOKES};
    return count;
  }
  for (int order = TG_PANEL_OF_STOKES; order <= TG_MAX_ORDER; order += 2)
    for (TgPanelKind kind = TG_PANEL_OMEGA; kind <= TG_PANEL_P; kind++) {
      const TgPanel panel = {kind, order};
      if (choice != (kind == TG_PANEL_P ? TG_CONTOURS_VORTICITY : TG_CONTOURS_PRESSURE) &&
          (order < 0 || *TgTableNamedCell(grid->table, 0, ColumnOf(panel).text)))
        panels[count++] = panel;
    }
  return count;
}

TgStatus TgDrawContours(const TgSubject *subject, const TgFieldGrid *grid, TgContourChoice choice,
                        const char *stem)
{
  TgPanel panels[MAX_PANELS];
  const int count = TgChoosePanels(subject->drawing, ListPanels(grid, choice, panels), panels);
  TgPlot *plot = NULL;
  TgStatus status = TgPlotBegin(subject->drawing,
                                (TgLayout){.title = subject->title.text,
                                           .count = count,
                                           .columns = 2,
                                           .width = 416,
                                           .height = 168,
                                           .margins = {68, 76, 26, 44}},
                                &plot);
  for (int i = 0; i < count && !status; i++)
    status = PrintPanel(plot, subject, grid, panels[i], TgPlotPanel(plot, i));
  return TgPlotSave(subject->drawing, plot, status, subject->folder, stem);
}
