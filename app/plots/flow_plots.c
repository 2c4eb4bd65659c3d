/* The pictures of one flow: its fields, the stresses on its walls, and the fit of a measured wall. */
#include "app/plots/plots.h"

/* Hatches, over the panel's whole height, where walls.csv says that the film is not full. */
static void AddCavities(TgPanel *panel, TgFolder *folder)
{
  static const double SPACING = 0.02;
  const TgResult *walls = TgFolderTableIfAny(folder, "walls.csv", "x");
  TgTrace *trace = TgAddTrace(
      panel,
      (TgTrace){{TG_GREEN, .width = 1}, .name = {"cavity, by the mass-conserving model"}, .is_guide = true});
  double last = -1;
  for (size_t row = 0; row < TgRowCount(walls); row++) {
    const double x = TgCell(walls, "x", row);
    if (!(TgCell(walls, "fill", row) < 1) || (x < last + SPACING && TgCell(walls, "fill", row + 1) < 1))
      continue;
    TgAddSegment(trace, x, -INFINITY, x, INFINITY);
    last = x;
  }
}

/* ---- A field in bands of colour ---- */

typedef enum { FLOW, FLOW_ALONG, ERROR } Palette;

/* A smaller share of the colour scale is not shown as backflow: it may be the solution's error. */
static const double LEAST_BACKFLOW = 1e-4;

/* A smaller share of the area, as at a corner, does not earn the other sign half the bar. */
static const double SPECK = 1e-3;

/* Of the fluid's area. */
static double ShareOutside(TgRaster raster, double low, double high)
{
  int fluid = 0, outside = 0;
  for (int i = 0; i < raster.columns * raster.rows; i += 7) {
    fluid += !raster.is_solid[i];
    outside += !raster.is_solid[i] && (raster.values[i] < low || raster.values[i] > high);
  }
  return fluid ? (double)outside / fluid : 1;
}

/* The smallest of a few round numbers that holds all but 1% of the fluid's area, or all but 6% where the peak
 * is far above the rest, as in a throat, and would leave it blank. */
static double ColourLimit(TgRaster raster, double peak)
{
  static const double mantissas[] = {10, 8, 6, 5, 4, 3, 2, 1.5};
  if (!(peak > 1e-300 && peak < 1e300)) return 1;
  double decade = pow(10, floor(log10(peak))), limit = 10 * decade;
  for (int step = 1; limit > peak / 1000; step++) {
    if (step % 8 == 0) decade /= 10;
    const double lower = mantissas[step % 8] * decade;
    if (ShareOutside(raster, -lower, lower) >= (5 * lower < peak ? 0.06 : 0.01)) break;
    limit = lower;
  }
  return limit;
}

/* How far the values would rise and fall along a whole row of fluid, as a multiple of the limit. */
static double Restlessness(TgRaster raster, double limit)
{
  double sum = 0, steps = 1;
  for (int i = raster.rows; i < raster.columns * raster.rows; i += 5) {
    if (raster.is_solid[i]) continue;
    sum += fabs(fmax(-limit, fmin(limit, raster.values[i])) -
                fmax(-limit, fmin(limit, raster.values[i - raster.rows])));
    steps++;
  }
  return raster.columns * sum / steps / limit;
}

/* Even bands, in which white is zero: about twenty, but fewer where they would be under two of the
 * frame's pixels wide on average, and so cost much and show nothing. Errors
 * always have a bar centred on zero, and a flow of one sign gets that half alone. Where the flow along the
 * gap has both signs, zero parts two bands, so that the weakest backflow has a colour. */
static TgColourBar BarOf(TgRaster raster, TgRange range, Palette palette, double pixels)
{
  enum { MOST_PAIRS = 10 };
  static const unsigned brewer[2][11] = {{0x2d004b, 0x542788, 0x8073ac, 0xb2abd2, 0xd8daeb, 0xf7f7f7,
                                          0xfee0b6, 0xfdb863, 0xe08214, 0xb35806, 0x7f3b08},
                                         {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7,
                                          0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}};
  const double limit = ColourLimit(raster, TgRangeSize(range));
  const double blank = limit * (palette == FLOW_ALONG ? LEAST_BACKFLOW : 1.0 / (2 * MOST_PAIRS + 1));
  const bool negative =
                 palette == FLOW_ALONG ? -range.low > blank : ShareOutside(raster, -blank, INFINITY) > SPECK,
             positive =
                 palette == FLOW_ALONG ? range.high > blank : ShareOutside(raster, -INFINITY, blank) > SPECK;
  const bool centred = palette == ERROR || negative == positive,
             has_backflow = palette == FLOW_ALONG && negative && positive;
  const int low = centred || negative ? -1 : 0, high = centred || positive;
  const int pairs = (int)fmax(2, fmin(MOST_PAIRS, pixels * (high - low) / 4 / Restlessness(raster, limit)));
  const double back = range.high > -range.low ? -1 : 1;
  TgColourBar bar = {.bands = 2 * pairs + (centred && !has_backflow),
                     .steps = 2 * (high - low),
                     .power = limit >= 0.1 && limit < 1e3 ? 0 : (int)floor(log10(limit) + 1e-9)};
  const double step = (double)(high - low) / bar.bands;
  for (int band = 0; band < bar.bands; band++) {
    double shade = low + (band + 0.5) * step;
    if (has_backflow && shade * back > 0) shade = 0.2 * back + 0.8 * shade;
    bar.colours[band] = TgBlendColours(11, brewer[palette == ERROR], (shade + 1) / 2);
    bar.levels[band] = limit * (low + (band + 1) * step);
  }
  if (has_backflow) bar.levels[pairs - 1] = back * blank;
  for (int half = 2 * low; half <= 2 * high; half++)
    bar.ticks[half - 2 * low] =
        TgPhraseOf("%s%g", half < 0 ? "−" : "", abs(half) * limit / pow(10, bar.power) / 2);
  return bar;
}

static void Paint(TgPanel *panel, TgRaster raster, TgRange range)
{
  panel->aside = TgPhraseOf("from %.3g to %.3g", range.low, range.high);
  TgAddBands(panel, raster, &panel->bar);
}

/* ---- A channel, from the side ---- */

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
static void AddField(TgFigure *figure, const TgFieldGrid *grid, const char *name, int order)
{
  TgFolder *folder = grid->folder;
  const bool is_error = order >= 0;
  const TgPhrase column = is_error ? TgPhraseOf("%s_err_%d", name, order) : TgPhraseOf("%s", name);
  if ((is_error && !TgHasNumbers(grid->table, column.text)) ||
      !TgFolderTable(folder, grid->name, column.text))
    return;
  const double ambient = strcmp(column.text, "p") ? NAN : TgFolderGauge(folder, false).zero,
               zero = isnan(ambient) ? 0 : ambient;
  TgRange range = TgColumnRange(grid->table, column.text);
  range = (TgRange){range.low - zero, range.high - zero};
  const TgShownUnit unit = FieldUnit(folder, name, TgRangeSize(range));
  const TgPhrase symbol = TgPhraseOf("{/:Italic %s}%s", strcmp(name, "omega") ? name : "ω",
                                     isnan(ambient) ? "" : " above ambient"),
                 model = is_error ? TgPhraseOf("error of order %d", order)
                                  : TgPhraseOf("%s flow", TgFolderFlowName(folder));
  TgPanel *panel = TgAddWindow(
      figure, grid, grid->whole,
      (TgPanel){name, is_error ? TgModelOfOrder(order) : TG_MODEL_STOKES,
                .heading = TgPhraseOf("%s, %s", TgUnitLabel(symbol.text, unit).text, model.text)});
  const TgRaster raster =
      TgSampleField(grid, column.text, zero, unit.factor, grid->whole, figure->width, figure->height);
  range = (TgRange){unit.factor * range.low, unit.factor * range.high};
  panel->bar = BarOf(raster, range, is_error ? ERROR : strcmp(name, "u") ? FLOW : FLOW_ALONG, raster.columns);
  Paint(panel, raster, range);
  if (!strcmp(column.text, "p")) AddCavities(panel, folder);
  TgAddWalls(panel, grid);
  free(raster.values);
}

void TgDrawContours(const TgFieldGrid *grid, const char *fields, const char *title, const char *stem)
{
  static const char *const all[] = {"u", "v", "omega", "p"};
  TgFigure figure = {.title = TgPhraseOf("%s", title), .columns = 2, .width = 408, .height = 168};
  for (int order = -2; order <= TG_MAX_ORDER; order += 2)
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
      if (TgIsListed(all[i], fields)) AddField(&figure, grid, all[i], order);
  TgFigureSave(&figure, grid->folder, stem);
}

/* ---- A surface, from above ---- */

typedef struct {
  TgFolder *folder;
  const TgResult *table;
  TgWindow whole;
  int columns, rows;
} Plan;

/* A column of the table, times the factor; or, with a second, the length of that vector. `less` is NULL, or
 * the prefix of the columns to take away. What has no value takes that of the point before. */
static TgRaster PlanField(const Plan *plan, const char *prefix, const char *less, const char *const *names,
                          double factor)
{
  const TgRaster raster = TgRasterCreate(plan->whole, plan->columns, plan->rows);
  const double *h = TgNumbers(plan->table, "h"), *stored[2][2] = {{NULL}};
  for (int k = 0; k < 2 && names[k]; k++) {
    stored[k][0] = TgNumbers(plan->table, TgPhraseOf("%s%s", prefix, names[k]).text);
    stored[k][1] = less ? TgNumbers(plan->table, TgPhraseOf("%s%s", less, names[k]).text) : NULL;
  }
  /* Between pixels that touch, the wall ripples a little above zero. */
  const TgRange gaps = TgColumnRange(plan->table, "h");
  for (int i = 0; i < raster.columns * raster.rows; i++) {
    const int row = i % raster.rows * raster.columns + i / raster.rows;
    double parts[2];
    for (int k = 0; k < 2; k++)
      parts[k] = (stored[k][0] ? stored[k][0][row] : 0) - (stored[k][1] ? stored[k][1][row] : 0);
    const double value = factor * (names[1] ? hypot(parts[0], parts[1]) : parts[0]);
    raster.values[i] = isfinite(value) ? value : i ? raster.values[i - 1] : 0;
    raster.is_solid[i] = gaps.low <= 0 && h[row] <= 0.002 * gaps.high;
  }
  return raster;
}

static TgRange RangeOf(TgRaster raster)
{
  TgRange range = TgRangeEmpty();
  for (int i = 0; i < raster.columns * raster.rows; i++) TgRangeAdd(&range, raster.values[i]);
  return range;
}

/* In grey, as a rectangle for each run of points that touch. */
static void AddContact(TgPanel *panel, TgRaster raster)
{
  TgTrace *contact = TgAddTrace(panel, (TgTrace){.pen = {TG_GREY, .fills = true}});
  const double dx = raster.x[1] / 2, dz = raster.y[1] / 2;
  for (int i = 0; i < raster.columns * raster.rows; i++) {
    if (!raster.is_solid[i]) continue;
    const double x = raster.x[i / raster.rows], z = raster.y[i % raster.rows];
    while ((i + 1) % raster.rows && raster.is_solid[i + 1]) i++;
    TgAddRectangle(contact, (TgRange){x - dx, x + dx}, (TgRange){z - dz, raster.y[i % raster.rows] + dz});
  }
}

/* With the bar of another panel, unless that is NULL. Frees the raster. */
static TgPanel *AddPlan(TgFigure *figure, const Plan *plan, TgPanel panel, TgRaster raster, Palette palette,
                        const TgPanel *like)
{
  const TgShownUnit unit = TgShowUnit(plan->folder, TG_UNIT_X, 1);
  panel.is_map = true;
  panel.x = (TgAxis){{"{/:Italic x}"}, unit, .range = plan->whole.x};
  panel.y = (TgAxis){{"{/:Italic z}"}, unit, .range = plan->whole.y};
  panel.bar =
      like ? like->bar : BarOf(raster, RangeOf(raster), palette, TgDetail(plan->folder) * figure->width);
  TgPanel *added = TgAddPanel(figure, panel);
  Paint(added, raster, RangeOf(raster));
  AddContact(added, raster);
  free(raster.values);
  return added;
}

/* The same flux passes between any two neighbours, in both models. */
static void AddFluxLines(TgPanel *panel, const Plan *plan, const char *prefix)
{
  enum { LINES = 16 };
  const TgRange range = TgColumnRange(plan->table, "psi");
  const TgRaster psi = PlanField(plan, prefix, NULL, (const char *[]){"psi", NULL}, 1);
  double levels[LINES];
  for (int i = 0; i < LINES; i++) levels[i] = range.low + (i + 0.5) / LINES * TgRangeSpan(range);
  TgAddLevelLines(panel, (TgPen){TG_BLACK, .width = 0.7}, psi, TgRangeSpan(range) > 0 ? LINES : 0, levels,
                  0.51, 1);
  free(psi.values);
}

/* Stokes, Reynolds and their difference. Of the flux, which has two components, the size is shown. */
static void DrawModels(const Plan *plan, TgFigure figure, bool is_flux)
{
  static const struct {
    const char *prefix, *less, *heading;
  } models[] = {{"", NULL, "Stokes"}, {"reynolds_", NULL, "Reynolds"}, {"reynolds_", "", "Reynolds’ error"}};
  const char *const names[] = {is_flux ? "q" : "p", is_flux ? "q_z" : NULL}, *const stem = is_flux
                                                                                               ? "flux"
                                                                                               : "pressure";
  const TgShownUnit unit = TgShowUnit(plan->folder, is_flux ? TG_UNIT_FLUX : TG_UNIT_PRESSURE,
                                      TgRangeSize(TgColumnRange(plan->table, names[0])));
  for (int i = 0; i < 3; i++) {
    const TgPanel panel = {is_flux ? "Q" : "p", i ? TgModelOfOrder(0) : TG_MODEL_STOKES,
                           .heading = TgPhraseOf("%s, %s", TgUnitLabel(stem, unit).text, models[i].heading)};
    TgPanel *added =
        AddPlan(&figure, plan, panel, PlanField(plan, models[i].prefix, models[i].less, names, unit.factor),
                models[i].less && !is_flux ? ERROR : FLOW, i == 1 ? figure.panels : NULL);
    if (is_flux && !models[i].less) AddFluxLines(added, plan, models[i].prefix);
  }
  TgFigureSave(&figure, plan->folder, stem);
}

void TgDrawSurface(TgFolder *folder)
{
  const double period_z = TgJsonNumberAt(folder->record, "period_z"), shape = fmin(fmax(period_z, 0.4), 1.6);
  Plan plan = {folder,
               TgFolderTable(folder, "contours.csv",
                             "x,z,h,p?,q?,q_z?,psi?,reynolds_p?,reynolds_q?,reynolds_q_z?,reynolds_psi?"),
               .whole = {{0, 1}, {0, period_z}}};
  while (TgCell(plan.table, "z", plan.columns) == 0) plan.columns++;
  plan.rows = plan.columns > 1 ? (int)TgRowCount(plan.table) / plan.columns : 0;
  if (plan.rows < 2 || TgRowCount(plan.table) % plan.columns)
    TgFolderRefuse(folder, "contours.csv", "the rows are not a grid");
  if (folder->status) return;

  const TgRange gaps = TgColumnRange(plan.table, "h");
  const TgShownUnit unit = TgShowUnit(folder, TG_UNIT_Y, gaps.high);
  const TgFigure three = {TgFolderTitle(folder, ""), .columns = 3, .width = 270, .height = (int)(270 * shape),
                          .labels_rows = true};
  TgFigure one = {three.title, .columns = 1, .width = 440, .height = (int)(440 * shape)};
  const TgPhrase heading =
      TgPhraseOf("%s%s", TgUnitLabel("gap", unit).text, gaps.low <= 0 ? "; contact is grey" : "");
  AddPlan(&one, &plan, (TgPanel){.heading = heading},
          PlanField(&plan, "", NULL, (const char *[]){"h", NULL}, unit.factor), FLOW, NULL);
  TgFigureSave(&one, folder, "gap");
  DrawModels(&plan, three, false);
  DrawModels(&plan, three, true);
}

/* ---- The stresses on the walls ---- */

/* Stokes' values are infinite at a corner, so the axis may leave out this share of the period. */
static const double SPIKES = 0.004;

static double LengthOutside(const TgTrace *curve, TgRange range)
{
  double length = 0;
  for (const TgPoint *at = curve->points + 1; at < curve->points + curve->count; at++)
    if (at->y < range.low || at->y > range.high) length += at->x - at[-1].x;
  return length;
}

/* All of Reynolds' values, and Stokes' too unless only spikes lie far beyond the rest. */
static TgRange StressRange(const TgTrace *stokes, const TgTrace *reynolds)
{
  const TgRange kept = TgTraceRange(TgRangeEmpty(), reynolds, true), all = TgTraceRange(kept, stokes, true);
  double margin = fmax(0.5 * TgRangeSpan(kept), 1e-3 * TgRangeSpan(all));
  while (kept.low <= kept.high && isnormal(margin)) {
    const TgRange range = {fmax(all.low, kept.low - margin), fmin(all.high, kept.high + margin)};
    if (LengthOutside(stokes, range) <= SPIKES) return range;
    margin *= 2;
  }
  return all;
}

static const TgTrace *AddStress(TgPanel *panel, TgPen pen, const char *name, const TgResult *walls,
                                const char *column, TgGauge gauge)
{
  TgTrace *curve = TgAddCurve(panel, (TgTrace){pen, .name = TgPhraseOf("%s", name)}, walls, "x", column);
  for (size_t i = 0; i < curve->count; i++)
    curve->points[i].y -= gauge.zero + (curve->points[i].x < gauge.cut ? gauge.dp : 0);
  return curve;
}

void TgDrawWalls(TgFolder *folder)
{
  static const struct {
    const char *kind, *stokes, *reynolds, *wall;
    bool is_pressure;
  } stresses[] = {{"p", "p_bottom", "reynolds_p", "lower", true},
                  {"shear", "shear_bottom", "reynolds_shear_bottom", "lower", false},
                  {"p_top", "p_top", "reynolds_p", "upper", true},
                  {"shear_top", "shear_top", "reynolds_shear_top", "upper", false}};
  const TgResult *walls = TgFolderTableIfAny(folder, "walls.csv", "x,p_bottom,p_top,shear_bottom,shear_top");
  const TgGauge ambient[] = {TgFolderGauge(folder, false), TgFolderGauge(folder, true)};
  TgFigure figure = {.title = TgFolderTitle(folder, ""), .columns = 2, .width = 468, .height = 220};
  for (size_t i = 0; i < sizeof stresses / sizeof *stresses && TgRowCount(walls); i++) {
    const bool is_pressure = stresses[i].is_pressure,
               is_gauge = is_pressure && !isnan(ambient[0].zero + ambient[1].zero);
    const TgGauge *zero = is_gauge ? ambient : (const TgGauge[2]){{0}};
    TgPanel *panel = TgAddPanel(
        &figure, (TgPanel){.kind = stresses[i].kind,
                           .heading = TgPhraseOf("%s wall", stresses[i].wall),
                           .x = {{"{/:Italic x}"}, TgShowUnit(folder, TG_UNIT_X, 1), .range = {0, 1}}});
    if (is_pressure) AddCavities(panel, folder);
    const TgTrace *stokes = AddStress(panel, (TgPen){TG_BLUE, .width = 1.8}, TgFolderFlowName(folder), walls,
                                      stresses[i].stokes, zero[0]);
    const TgTrace *reynolds = AddStress(panel, (TgPen){TG_RED, .width = 1.5, .dash = 6}, "Reynolds", walls,
                                        stresses[i].reynolds, zero[1]);
    const TgTrace *film = AddStress(panel, (TgPen){TG_GREEN, .width = 1.8}, "cavitating", walls,
                                    is_pressure ? "cavitating_p" : "", zero[1]);
    const TgRange range = TgTraceRange(StressRange(stokes, reynolds), film, true);
    const TgShownUnit unit =
        TgShowUnit(folder, is_pressure ? TG_UNIT_PRESSURE : TG_UNIT_SHEAR, TgRangeSize(range));
    const char *label = is_gauge       ? "pressure above ambient"
                        : is_pressure  ? "pressure"
                        : *unit.symbol ? "shear stress {/:Italic μu_y}"
                                       : "shear {/:Italic u_y}";
    panel->y = (TgAxis){TgPhraseOf("%s", label), unit, .range = TgRangePadded(range)};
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
  const TgAxis x = {{"x"}, TgFitUnit(fit, "x_unit"), .is_plain = true, .range = TgColumnRange(wall, "x")};

  TgFigure figure = {.title = FitTitle(fit, side), .columns = 1, .width = 710, .height = 130};
  TgPanel *above = TgAddPanel(
      &figure,
      (TgPanel){
          .lead_height = 280,
          .x.range = x.range,
          .y = {TgUnitLabel(strcmp(values, "depth") ? values : "clearance + depth below the peak", unit),
                .is_plain = true}});
  TgPanel *below = TgAddPanel(
      &figure,
      (TgPanel){.x = x, .y = {{"data − fit"}, unit, .is_plain = true, .range = {-largest, largest}}});
  const TgPen pen = TgRowCount(points) <= FEW_POINTS ? (TgPen){TG_RED, .marker = TG_DOT, .size = 0.5}
                                                     : (TgPen){TG_RED, .width = 1};
  TgAddCurve(
      above,
      (TgTrace){pen, .name = TgPhraseOf("data%s", TgJsonNumberAt(fit, "tilt") != 0 ? ", levelled" : "")},
      points, "x", "data");
  TgAddCurve(above, (TgTrace){{TG_BLUE, .width = 2}, .name = {"fitted wall"}}, wall, "x", "gap");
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
