/* The pictures of one flow: its fields, the stresses on its walls, and the fit of a measured wall. */
#include "app/plots/plots.h"

#include <stdlib.h>
#include <string.h>

/* ---- Cavities ---- */

/* Moves *row past the next run of rows of walls.csv in which the film is not full, and gives its x. */
static bool NextCavity(const TgResult *walls, size_t *row, TgRange *x)
{
  while (*row < TgRowCount(walls) && !(TgCell(walls, "fill", *row) < 1)) ++*row;
  if (*row == TgRowCount(walls)) return false;
  for (x->low = TgCell(walls, "x", *row); TgCell(walls, "fill", *row) < 1; ++*row)
    x->high = TgCell(walls, "x", *row);
  return true;
}

/* Hatches them over the panel's whole height. */
static void AddCavities(TgPanel *panel, TgFolder *folder)
{
  enum { LINES = 50 };
  const TgResult *walls = TgFolderTableIfAny(folder, "walls.csv", "x");
  if (!TgHasColumn(walls, "fill")) return;
  TgTrace *trace = TgAddTrace(
      panel,
      (TgTrace){{TG_GREEN, .width = 1}, .name = {"cavity, by the mass-conserving model"}, .is_guide = true});
  size_t row = 0;
  for (TgRange x = {0}; NextCavity(walls, &row, &x);) {
    const int steps = 1 + (int)(LINES * TgRangeSpan(x));
    for (int i = 0; i <= steps; i++) {
      const double at = panel->x.range.high * (x.low + TgRangeSpan(x) * i / steps);
      TgAddPoint(trace, at, panel->y.range.low);
      TgAddPoint(trace, at, panel->y.range.high);
      TgAddGap(trace);
    }
  }
}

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
                                      is_error ? TgPhraseOf("error of order %d", order).text
                                               : TgPhraseOf("%s flow", TgFolderFlowName(folder)).text),
                .aside = TgPhraseOf("from %.3g to %.3g", range.low, range.high),
                .bar = BarOf(range, limit, is_error, !strcmp(field.name, "u"))});
  TgAddBands(panel, image.raster, &panel->bar);
  if (!is_error && !strcmp(field.name, "p")) AddCavities(panel, folder);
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

/* ---- A surface, from above ---- */

typedef struct {
  TgFolder *folder;
  const TgResult *table;
  TgRaster grid; /* x and z, in the unit that is shown; it has no values */
  TgShownUnit unit;
  bool *is_fluid; /* [column][row] */
} Plan;

static int PointsOf(const Plan *plan)
{
  return plan->grid.columns * plan->grid.rows;
}

/* A column of the table, in the order of a raster. What has no value takes that of the point before. */
static double *PlanValues(const Plan *plan, const char *prefix, const char *name, double factor)
{
  const double *stored = TgNumbers(plan->table, TgPhraseOf("%s%s", prefix, name).text);
  double *values = TgFolderAllocate(plan->folder, PointsOf(plan), sizeof *values);
  for (int i = 0; stored && i < PointsOf(plan); i++) {
    const double value = factor * stored[i % plan->grid.rows * plan->grid.columns + i / plan->grid.rows];
    values[i] = isfinite(value) ? value : i ? values[i - 1] : 0;
  }
  return values;
}

static TgRaster RasterOf(const Plan *plan, const double *values)
{
  TgRaster raster = plan->grid;
  raster.values = values;
  return raster;
}

static TgRange PlanRange(const Plan *plan, const double *values)
{
  TgRange range = TgRangeEmpty();
  for (int i = 0; i < PointsOf(plan); i++) TgRangeAdd(&range, values[i]);
  return range;
}

static TgColourBar PlanBar(const Plan *plan, double *values, bool is_error)
{
  const TgRange range = PlanRange(plan, values);
  const TgImage image = {RasterOf(plan, values), values, plan->is_fluid};
  return BarOf(range, isnormal(TgRangeSize(range)) ? ColourLimit(&image, TgRangeSize(range)) : 1, is_error,
               false);
}

/* With the contact in grey, as a rectangle for each run of points that touch. */
static TgPanel *AddPlan(TgFigure *figure, const Plan *plan, TgPanel panel, const double *values)
{
  const TgRaster *grid = &plan->grid;
  const TgRange range = PlanRange(plan, values);
  panel.is_map = true;
  panel.aside = TgPhraseOf("%.3g to %.3g", range.low, range.high);
  panel.x = (TgAxis){TgUnitLabel("{/:Italic x}", plan->unit), .range = {0, grid->x[grid->columns - 1]}};
  panel.y = (TgAxis){TgUnitLabel("{/:Italic z}", plan->unit), .range = {0, grid->y[grid->rows - 1]}};
  TgPanel *added = TgAddPanel(figure, panel);
  TgAddBands(added, RasterOf(plan, values), &added->bar);
  TgTrace *contact = TgAddTrace(added, (TgTrace){.pen = {TG_GREY, .fills = true}});
  for (int i = 0; i < PointsOf(plan); i++) {
    const int first = i, column = i / grid->rows;
    while (!plan->is_fluid[i] && (i + 1) % grid->rows && !plan->is_fluid[i + 1]) i++;
    if (plan->is_fluid[i]) continue;
    TgAddRectangle(
        contact,
        (TgRange){fmax(0, column - 0.5) * grid->x[1], fmin(column + 0.5, grid->columns - 1) * grid->x[1]},
        (TgRange){fmax(0, first % grid->rows - 0.5) * grid->y[1],
                  fmin(i % grid->rows + 0.5, grid->rows - 1) * grid->y[1]});
  }
  return added;
}

/* The same flux passes between any two neighbours, in both models. */
static void AddFluxLines(TgPanel *panel, const Plan *plan, const char *prefix)
{
  enum { LINES = 16 };
  const TgRange range = TgColumnRange(plan->table, "psi");
  const double *psi = PlanValues(plan, prefix, "psi", 1);
  double levels[LINES];
  for (int i = 0; i < LINES; i++) levels[i] = range.low + (i + 0.5) / LINES * TgRangeSpan(range);
  TgLoops loops = TgTraceLevels(RasterOf(plan, psi), TgRangeSpan(range) > 0 ? LINES : 0, levels);
  TgTrace *lines = TgAddTrace(panel, (TgTrace){.pen = {TG_BLACK, .width = 0.7}});
  TgTrace *arrows = TgAddTrace(panel, (TgTrace){.pen = {TG_BLACK, .arrows = true}});
  for (size_t i = 0; i < loops.count; i++) {
    TgAddLoop(lines, &loops, &loops.loops[i], 0);
    if (loops.loops[i].level % 2) TgAddArrows(arrows, &loops, &loops.loops[i], 0.51 * panel->x.range.high, 1);
  }
  TgLoopsClear(&loops);
}

/* Stokes, Reynolds and their difference. Of the flux, which has two components, the size is shown. */
static void DrawModels(const Plan *plan, TgFigure figure, bool is_flux)
{
  static const char *const prefixes[] = {"", "reynolds_"}, *const headings[] = {"Stokes", "Reynolds",
                                                                                "Reynolds’ error"};
  const char *const first = is_flux ? "q" : "p", *const name = is_flux ? "flux" : "pressure";
  const TgShownUnit unit = TgShowUnit(plan->folder, is_flux ? TG_UNIT_FLUX : TG_UNIT_PRESSURE,
                                      TgRangeSize(TgColumnRange(plan->table, first)));
  double *values[3], *across[2];
  for (int model = 0; model < 3; model++)
    values[model] = PlanValues(plan, prefixes[model > 0], first, unit.factor);
  for (int model = 0; model < 2; model++)
    across[model] = PlanValues(plan, prefixes[model], "q_z", unit.factor);
  for (int i = 0; i < PointsOf(plan); i++) {
    values[2][i] -= values[0][i];
    if (is_flux) values[2][i] = hypot(values[2][i], across[1][i] - across[0][i]);
    for (int model = 0; is_flux && model < 2; model++)
      values[model][i] = hypot(values[model][i], across[model][i]);
  }
  for (int model = 0; model < 3; model++) {
    TgPanel *panel =
        AddPlan(&figure, plan,
                (TgPanel){.kind = is_flux ? "Q" : "p",
                          .model = model ? TgModelOfOrder(0) : TG_MODEL_STOKES,
                          .heading = TgPhraseOf("%s, %s", TgUnitLabel(name, unit).text, headings[model]),
                          .bar = PlanBar(plan, values[model < 2 ? 1 : 2], model == 2 && !is_flux)},
                values[model]);
    if (is_flux && model < 2) AddFluxLines(panel, plan, prefixes[model]);
  }
  TgFigureSave(&figure, plan->folder, name);
}

void TgDrawSurface(TgFolder *folder)
{
  const double period_z = TgJsonNumberAt(folder->record, "period_z");
  Plan plan = {folder,
               TgFolderTable(folder, "contours.csv",
                             "x,z,h,p?,q?,q_z?,psi?,reynolds_p?,reynolds_q?,reynolds_q_z?,reynolds_psi?"),
               .unit = TgShowUnit(folder, TG_UNIT_X, 1)};
  const int points = (int)TgRowCount(plan.table);
  while (TgCell(plan.table, "z", plan.grid.columns) == 0) plan.grid.columns++;
  plan.grid.rows = plan.grid.columns > 1 ? points / plan.grid.columns : 0;
  if (plan.grid.rows < 2 || PointsOf(&plan) != points)
    TgFolderRefuse(folder, "contours.csv", "the rows are not a grid");
  if (folder->status) return;
  double *x = TgFolderAllocate(folder, plan.grid.columns + plan.grid.rows, sizeof *x),
         *z = x + plan.grid.columns;
  for (int i = 0; i < plan.grid.columns; i++) x[i] = plan.unit.factor * i / (plan.grid.columns - 1);
  for (int j = 0; j < plan.grid.rows; j++) z[j] = plan.unit.factor * period_z * j / (plan.grid.rows - 1);
  plan.grid.x = x;
  plan.grid.y = z;
  const TgShownUnit unit = TgShowUnit(folder, TG_UNIT_Y, TgColumnRange(plan.table, "h").high);
  double *gap = PlanValues(&plan, "", "h", unit.factor);
  plan.is_fluid = TgFolderAllocate(folder, points, sizeof *plan.is_fluid);
  /* Between pixels that touch, the wall ripples a little above zero. */
  const TgRange gaps = PlanRange(&plan, gap);
  const bool touches = gaps.low <= 0;
  for (int i = 0; i < points; i++) plan.is_fluid[i] = !touches || gap[i] > 0.002 * gaps.high;

  const double shape = fmin(fmax(period_z, 0.4), 1.6);
  const TgFigure three = {TgFolderTitle(folder, ""), .columns = 3, .width = 270, .height = (int)(270 * shape),
                          .labels_rows = true};
  TgFigure one = {three.title, .columns = 1, .width = 440, .height = (int)(440 * shape)};

  AddPlan(&one, &plan,
          (TgPanel){.heading =
                        TgPhraseOf("%s%s", TgUnitLabel("gap", unit).text, touches ? "; contact is grey" : ""),
                    .bar = PlanBar(&plan, gap, false)},
          gap);
  TgFigureSave(&one, folder, "gap");
  DrawModels(&plan, three, false);
  DrawModels(&plan, three, true);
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
    const char *const cavitating = stresses[i].unit == TG_UNIT_PRESSURE ? "cavitating_p" : "";
    TgRange range = StressRange(walls, stresses[i].stokes, stresses[i].reynolds);
    if (TgHasColumn(walls, cavitating)) TgRangeAdd(&range, TgColumnRange(walls, cavitating).high);
    const TgShownUnit unit = TgShowUnit(folder, stresses[i].unit, TgRangeSize(range));
    const char *shear = *unit.symbol ? "shear stress {/:Italic μu_y}" : "shear {/:Italic u_y}";
    TgPanel *panel = TgAddPanel(
        &figure, (TgPanel){.kind = stresses[i].kind,
                           .heading = TgPhraseOf("%s wall", stresses[i].wall),
                           .x = {TgUnitLabel("{/:Italic x}", along), .range = {0, along.factor}},
                           .y = {TgUnitLabel(stresses[i].unit == TG_UNIT_SHEAR ? shear : "pressure", unit),
                                 .range = TgRangePadded(
                                     (TgRange){unit.factor * range.low, unit.factor * range.high})}});
    if (*cavitating) AddCavities(panel, folder);
    TgTrace *stokes = TgAddTrace(
        panel, (TgTrace){{TG_BLUE, .width = 1.8}, .name = TgPhraseOf("%s", TgFolderFlowName(folder))});
    TgTrace *reynolds = TgAddTrace(panel, (TgTrace){{TG_RED, .width = 1.5, .dash = 6}, .name = {"Reynolds"}});
    TgTrace *film = TgAddTrace(panel, (TgTrace){{TG_GREEN, .width = 1.8}, .name = {"cavitating"}});
    for (size_t row = 0; row < TgRowCount(walls); row++) {
      const double x = along.factor * TgCell(walls, "x", row);
      TgAddPoint(stokes, x, unit.factor * TgCell(walls, stresses[i].stokes, row));
      TgAddPoint(reynolds, x, unit.factor * TgCell(walls, stresses[i].reynolds, row));
      if (TgHasColumn(walls, cavitating)) TgAddPoint(film, x, unit.factor * TgCell(walls, cavitating, row));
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
