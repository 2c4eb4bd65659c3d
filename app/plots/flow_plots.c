/* The pictures of one flow: its fields, the stresses on its walls, and the fit of a measured wall. */
#include "app/plots/plots.h"

#include <stdlib.h>
#include <string.h>

/* ---- Contours ---- */

enum { BANDS = 21 };

/* A smaller share of the colour scale is not shown as backflow: it may be the solution's error. */
static const double LEAST_BACKFLOW = 1e-4;

typedef struct {
  const char *name, *symbol;
} Field;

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
      beyond += image->is_fluid[i] && fabs(image->values[i]) > lower;
    }
    if (100 * beyond >= (5 * lower < peak ? 6 : 1) * inside) break;
    limit = lower;
  }
  return limit;
}

/* Even bands up to the limit, in which white is zero. Errors always have a bar centred on zero, and a flow of
 * one sign gets that half alone. Where u has both signs, zero parts two bands, so that the weakest backflow
 * has a colour. */
static TgColourBar BarOf(TgRange range, double limit, bool is_error, bool is_u)
{
  static const unsigned brewer[2][11] = {{0x2d004b, 0x542788, 0x8073ac, 0xb2abd2, 0xd8daeb, 0xf7f7f7,
                                          0xfee0b6, 0xfdb863, 0xe08214, 0xb35806, 0x7f3b08},
                                         {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7,
                                          0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}};
  const double blank = limit * (is_u ? LEAST_BACKFLOW : 1.0 / BANDS);
  const bool negative = -range.low > blank, positive = range.high > blank;
  const bool centred = is_error || negative == positive, has_backflow = is_u && negative && positive;
  const int low = centred || negative ? -1 : 0, high = centred || positive;
  const double back = range.high > -range.low ? -1 : 1;
  TgColourBar bar = {.bands = centred && !has_backflow ? BANDS : BANDS - 1,
                     .power = limit >= 0.1 && limit < 1e3 ? 0 : (int)floor(log10(limit) + 1e-9)};
  const double step = (double)(high - low) / bar.bands;
  for (int band = 0; band < bar.bands; band++) {
    double shade = low + (band + 0.5) * step;
    if (has_backflow && shade * back > 0) shade = 0.2 * back + 0.8 * shade;
    bar.colours[band] = TgBlendColours(11, brewer[is_error], (shade + 1) / 2);
    bar.levels[band] = limit * (low + (band + 1) * step);
  }
  if (has_backflow) bar.levels[bar.bands / 2 - 1] = back * blank;
  for (int half = 2 * low; half <= 2 * high; half++)
    TgAddBarTick(&bar, (half / 2.0 - low) / (high - low),
                 TgPhraseOf("%s%g", half < 0 ? "−" : "", abs(half) * limit / pow(10, bar.power) / 2).text);
  return bar;
}

/* u = 1 is 1 m/s. */
static TgShownUnit FieldUnit(const TgFolder *folder, const char *name, double peak)
{
  const TgShownUnit pressure = TgShowUnit(folder, TG_UNIT_PRESSURE, peak);
  if (!strcmp(name, "p") || !*pressure.symbol) return pressure;
  const bool is_rate = !strcmp(name, "omega");
  const double in_si = is_rate              ? 1 / TgFolderScales(folder).height
                       : !strcmp(name, "v") ? TgFolderEps(folder)
                                            : 1;
  TgShownUnit unit = TgShowSi(is_rate ? "1/s" : "m/s", peak * in_si);
  unit.factor *= in_si;
  return unit;
}

/* A negative order stands for the flow itself. An error that the table lacks is left out. */
static void AddField(TgFigure *figure, TgFolder *folder, const TgFieldGrid *grid, Field field, int order)
{
  const bool is_error = order >= 0;
  const TgPhrase column =
      is_error ? TgPhraseOf("%s_err_%d", field.name, order) : TgPhraseOf("%s", field.name);
  if (is_error && !*TgCellText(grid->table, column.text, 0)) return;
  if (!TgFolderTable(folder, grid->name, column.text)) return;
  TgRange range = TgColumnRange(grid->table, column.text);
  const TgShownUnit unit = FieldUnit(folder, field.name, TgRangeSize(range));
  range = (TgRange){unit.factor * range.low, unit.factor * range.high};
  TgImage image =
      TgImageCreate(grid, TgNumbers(grid->table, column.text), grid->whole, figure->width, figure->height);
  for (int i = 0; i < image.raster.columns * image.raster.rows; i++) image.values[i] *= unit.factor;

  const double peak = TgRangeSize(range),
               limit = peak > 1e-300 && peak < 1e300 ? ColourLimit(&image, peak) : 1;
  TgPanel *panel = TgAddWindow(
      figure, grid, grid->whole,
      (TgPanel){.kind = field.name,
                .model = is_error ? TgModelOfOrder(order) : TG_MODEL_STOKES,
                .heading = TgPhraseOf("%s, %s", TgUnitLabel(field.symbol, unit).text,
                                      is_error ? TgPhraseOf("error of order %d", order).text : "Stokes flow"),
                .aside = TgPhraseOf("from %.3g to %.3g", range.low, range.high),
                .bar = BarOf(range, limit, is_error, !strcmp(field.name, "u"))});
  TgAddBands(panel, image.raster, &panel->bar);
  TgAddWalls(panel, grid);
  TgImageClear(&image);
}

void TgDrawContours(TgFolder *folder, const TgFieldGrid *grid, const char *fields, const char *title,
                    const char *stem)
{
  static const Field all[] = {
      {"u", "{/:Italic u}"}, {"v", "{/:Italic v}"}, {"omega", "{/:Italic ω}"}, {"p", "{/:Italic p}"}};
  TgFigure figure = {.title = TgPhraseOf("%s", title), .columns = 2, .width = 408, .height = 168};
  for (int order = -2; order <= TG_MAX_ORDER; order += 2)
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
      if (strstr(TgPhraseOf(",%s,", fields).text, TgPhraseOf(",%s,", all[i].name).text))
        AddField(&figure, folder, grid, all[i], order);
  TgFigureSave(&figure, folder, stem);
}

/* ---- The stresses on the walls ---- */

/* Stokes' values are infinite at a corner, so the axis may leave out this share of the period. */
static const double SPIKES = 0.004;

static double LengthOutside(const TgResult *walls, const char *column, TgRange range)
{
  const double *x = TgNumbers(walls, "x"), *values = TgNumbers(walls, column);
  double length = 0;
  for (size_t i = 1; i < TgRowCount(walls); i++)
    if (values[i] < range.low || values[i] > range.high) length += x[i] - x[i - 1];
  return length;
}

/* All of Reynolds' values, and Stokes' too unless only spikes lie far beyond the rest. */
static TgRange StressRange(const TgResult *walls, const char *stokes, const char *reynolds)
{
  const TgRange kept = TgColumnRange(walls, reynolds);
  TgRange all = TgColumnRange(walls, stokes);
  TgRangeAdd(&all, kept.low);
  TgRangeAdd(&all, kept.high);
  double margin = fmax(0.5 * TgRangeSpan(kept), 1e-3 * TgRangeSpan(all));
  while (kept.low <= kept.high && isnormal(margin)) {
    const TgRange range = {fmax(all.low, kept.low - margin), fmin(all.high, kept.high + margin)};
    if (LengthOutside(walls, stokes, range) <= SPIKES) return range;
    margin *= 2;
  }
  return all;
}

void TgDrawWalls(TgFolder *folder)
{
  static const struct {
    const char *kind, *stokes, *reynolds, *wall;
    TgUnit unit;
  } stresses[] = {{"p", "p_bottom", "reynolds_p", "lower", TG_UNIT_PRESSURE},
                  {"shear", "shear_bottom", "reynolds_shear_bottom", "lower", TG_UNIT_SHEAR},
                  {"p_top", "p_top", "reynolds_p", "upper", TG_UNIT_PRESSURE},
                  {"shear_top", "shear_top", "reynolds_shear_top", "upper", TG_UNIT_SHEAR}};
  const TgResult *walls = TgFolderTableIfAny(folder, "walls.csv", "x,p_bottom,p_top,shear_bottom,shear_top");
  const TgShownUnit along = TgShowUnit(folder, TG_UNIT_X, 1);
  TgFigure figure = {.title = TgFolderTitle(folder, ""), .columns = 2, .width = 468, .height = 220};
  for (size_t i = 0; i < sizeof stresses / sizeof *stresses && TgRowCount(walls); i++) {
    const TgRange range = StressRange(walls, stresses[i].stokes, stresses[i].reynolds);
    const TgShownUnit unit = TgShowUnit(folder, stresses[i].unit, TgRangeSize(range));
    const char *shear = *unit.symbol ? "shear stress {/:Italic μu_y}" : "shear {/:Italic u_y}";
    TgPanel *panel = TgAddPanel(
        &figure, (TgPanel){.kind = stresses[i].kind,
                           .heading = TgPhraseOf("%s wall", stresses[i].wall),
                           .x = {TgUnitLabel("{/:Italic x}", along), .range = {0, along.factor}},
                           .y = {TgUnitLabel(stresses[i].unit == TG_UNIT_SHEAR ? shear : "pressure", unit),
                                 .range = TgRangePadded(
                                     (TgRange){unit.factor * range.low, unit.factor * range.high})}});
    TgTrace *stokes = TgAddTrace(panel, (TgTrace){{TG_BLUE, .width = 1.8}, .name = {"Stokes"}});
    TgTrace *reynolds = TgAddTrace(panel, (TgTrace){{TG_RED, .width = 1.5, .dash = 6}, .name = {"Reynolds"}});
    for (size_t row = 0; row < TgRowCount(walls); row++) {
      const double x = along.factor * TgCell(walls, "x", row);
      TgAddPoint(stokes, x, unit.factor * TgCell(walls, stresses[i].stokes, row));
      TgAddPoint(reynolds, x, unit.factor * TgCell(walls, stresses[i].reynolds, row));
    }
  }
  TgFigureSave(&figure, folder, "walls");
}

/* ---- The fit of a profile ---- */

const char *const tg_fit_sides[TG_FIT_SIDES] = {"", "bottom_"};

TgShownUnit TgFitUnit(const json_t *fit, const char *key)
{
  const char *symbol = TgTextAt(fit, key);
  TgShownUnit unit = {1, ""};
  if (symbol) (void)snprintf(unit.symbol, sizeof unit.symbol, "%s", strcmp(symbol, "um") ? symbol : "µm");
  return unit;
}

static TgPhrase FitTitle(const json_t *fit, const char *side)
{
  const double cutoff = TgJsonNumberAt(fit, "cutoff"), vertices = TgJsonNumberAt(fit, "vertices");
  const TgPhrase filter = cutoff > 0 ? TgPhraseOf("cutoff %.4g %s", cutoff, TgFitUnit(fit, "x_unit").symbol)
                                     : TgPhraseOf("no filter");
  const TgPhrase wall =
      vertices > 0 ? TgPhraseOf("a polygon of %.0f vertices", vertices)
                   : TgPhraseOf("Fourier modes to %.0f, %s", TgJsonNumberAt(fit, "modes"), filter.text);
  return TgPhraseOf("The %sprofile and its fitted wall: %s", *side ? "lower " : "", wall.text);
}

static void DrawFit(TgFolder *folder, const char *side)
{
  enum { FEW_POINTS = 500 };
  const json_t *fit = TgFolderJson(folder, TgPhraseOf("%sprofile_fit.json", side).text);
  const TgResult *points = TgFolderTable(folder, TgPhraseOf("%sprofile_fit.csv", side).text, "x,data,fit");
  const TgResult *wall = TgFolderTable(folder, TgPhraseOf("%sprofile_wall.csv", side).text, "x,gap");
  const char *values = TgTextAt(fit, "values") ? TgTextAt(fit, "values") : "gap";
  const TgShownUnit unit = TgFitUnit(fit, "gap_unit");
  const double largest =
      TgJsonNumberAt(fit, "residual_max") > 0 ? 1.1 * TgJsonNumberAt(fit, "residual_max") : 1;
  const TgAxis x = {TgUnitLabel("x", TgFitUnit(fit, "x_unit")), .is_plain = true,
                    .range = TgColumnRange(wall, "x")};

  TgFigure figure = {.title = FitTitle(fit, side), .columns = 1, .width = 710, .height = 130};
  TgPanel *above = TgAddPanel(
      &figure,
      (TgPanel){
          .lead_height = 280,
          .x.range = x.range,
          .y = {TgUnitLabel(strcmp(values, "depth") ? values : "clearance + depth below the peak", unit),
                .is_plain = true}});
  TgPanel *below = TgAddPanel(&figure, (TgPanel){.x = x,
                                                 .y = {TgUnitLabel("data − fit", unit), .is_plain = true,
                                                       .range = {-largest, largest}}});
  const TgPen pen = TgRowCount(points) <= FEW_POINTS ? (TgPen){TG_RED, .marker = TG_DOT, .size = 0.5}
                                                     : (TgPen){TG_RED, .width = 1};
  TgTrace *data = TgAddTrace(
      above,
      (TgTrace){pen, .name = TgPhraseOf("data%s", TgJsonNumberAt(fit, "tilt") != 0 ? ", levelled" : "")});
  TgAddColumns(data, points, "x", "data");
  TgAddColumns(TgAddTrace(above, (TgTrace){{TG_BLUE, .width = 2}, .name = {"fitted wall"}}), wall, "x",
               "gap");
  TgTrace *residual = TgAddTrace(below, (TgTrace){.pen = pen});
  for (size_t row = 0; row < TgRowCount(points); row++)
    TgAddPoint(residual, TgCell(points, "x", row), TgCell(points, "data", row) - TgCell(points, "fit", row));
  TgFigureSave(&figure, folder, TgPhraseOf("%sprofile_fit", side).text);
}

int TgDrawProfiles(TgFolder *folder)
{
  int count = 0;
  for (int i = 0; i < TG_FIT_SIDES; i++)
    if (TgFolderHas(folder, TgPhraseOf("%sprofile_fit.json", tg_fit_sides[i]).text)) {
      DrawFit(folder, tg_fit_sides[i]);
      count++;
    }
  return count;
}
