/* The pictures of many cases, along the names that vary. */
#include "app/plots/plots.h"

#include "study/paper/rows.h"
/* ---- The axes of a family ---- */

/* Positive values that span this ratio get a logarithmic axis, if they are spaced more evenly on it. */
static const double WIDE_RATIO = 8;

typedef struct {
  TgParameter parameter;
  bool is_eps, is_log;
  int count;
  double *values; /* ascending and distinct */
  int *places;    /* [row]: among the values */
} Axis;

/* Its axes are the varied names that take several values, and then eps if a member has several. There is at
 * least one, unless the table has no rows. */
enum { MOST_AXES = 3 };
typedef struct {
  const TgResult *table;
  int count;
  Axis axes[MOST_AXES];
  TgRange eps;
} Family;

static Axis ReadAxis(TgFolder *folder, const char *file, TgParameter parameter)
{
  const char *column = parameter.column.text;
  const TgResult *table = TgFolderTable(folder, file, column);
  const size_t rows = TgRowCount(table);
  const double *numbers = TgNumbers(table, column);
  Axis axis = {parameter, !strcmp(column, "eps"), .values = TgFolderAllocate(folder, rows, sizeof(double)),
               .places = TgFolderAllocate(folder, rows, sizeof(int))};
  if (!rows || !numbers) return axis;
  double *values = memcpy(axis.values, numbers, rows * sizeof *numbers);
  qsort(values, rows, sizeof *values, TgCompareDoubles);
  for (size_t i = 0; i < rows; i++)
    if (!i || values[i] != values[axis.count - 1]) values[axis.count++] = values[i];
  for (size_t i = 0; i < rows; i++)
    axis.places[i] =
        (int)((double *)bsearch(&numbers[i], values, axis.count, sizeof *values, TgCompareDoubles) - values);

  const double low = values[0], high = values[axis.count - 1];
  const double middle = (values[(axis.count - 1) / 2] + values[axis.count / 2]) / 2;
  axis.is_log =
      low > 0 && (axis.is_eps || (high > WIDE_RATIO * low && 4 * middle < low + high + 2 * sqrt(low * high)));
  return axis;
}

static bool ContinuesCase(const TgResult *table, size_t row)
{
  return row && !strcmp(TgCellText(table, "case", row), TgCellText(table, "case", row - 1));
}

static Family ReadFamily(TgFolder *folder, const char *file)
{
  Family family = {.table = TgFolderTable(folder, file, "eps")};
  const TgParameters varied = TgFolderParameters(folder, family.table);
  for (int i = 0; varied.is_family && i < varied.count && i + 1 < MOST_AXES; i++) {
    family.axes[family.count] = ReadAxis(folder, file, varied.items[i]);
    family.count += family.axes[family.count].count > 1;
  }
  const Axis eps = family.axes[family.count] =
      ReadAxis(folder, file, TgParameterOf(folder, family.table, "ε", "eps"));
  if (!eps.count) return (Family){0};
  family.eps = (TgRange){eps.values[0], eps.values[eps.count - 1]};
  bool eps_is_axis = !family.count;
  for (size_t row = 1; row < TgRowCount(family.table); row++)
    eps_is_axis |= eps.places[row] != eps.places[row - 1] && ContinuesCase(family.table, row);
  family.count += eps_is_axis;
  return family;
}

static double ValueAt(const Axis *axis, size_t row)
{
  return axis->values[axis->places[row]];
}

static TgAxis ShownAxis(const Axis *axis, bool is_tight)
{
  return (TgAxis){
      TgPhraseOf("%s", axis->parameter.name), axis->parameter.unit, .is_plain = true, .is_log = axis->is_log,
      .range = is_tight ? (TgRange){axis->values[0], axis->values[axis->count - 1]} : (TgRange){0}};
}

static TgPhrase ValueText(const Axis *axis, int place)
{
  const TgParameter *shown = &axis->parameter;
  return TgPhraseOf("%s = %s", shown->name, TgAmount(axis->values[place], shown->unit, shown->digits).text);
}

/* With the eps that are shown, as in "the worst of ε from 0.1 to 0.2". */
static TgPhrase TitleWithEps(TgFolder *folder, TgRange eps, const char *if_several)
{
  const TgPhrase note = eps.low < eps.high
                            ? TgPhraseOf("%sε from %.4g to %.4g", if_several, eps.low, eps.high)
                            : TgPhraseOf("ε = %.4g", eps.low);
  const bool is_told = TgFolderEps(folder) > 0 && !json_object_get(folder->options, "vary");
  return TgFolderTitle(folder, is_told ? "" : note.text);
}

/* The same, unless eps is one of the two axes that are shown. */
static TgPhrase TitleOf(TgFolder *folder, const Family *family, const char *if_several)
{
  const bool shows_eps = family->count <= 2 && family->axes[family->count - 1].is_eps;
  return shows_eps && family->eps.low < family->eps.high ? TgFolderTitle(folder, "")
                                                         : TitleWithEps(folder, family->eps, if_several);
}

/* A small error does not vouch for a film that is not full, so a picture of verdict.csv says so. */
static TgPhrase WithFilms(const TgResult *verdict, TgPhrase title)
{
  const size_t count = TgCountText(verdict, "cavitates", "yes") + TgCountText(verdict, "cavitates", "may");
  return count ? TgPhraseOf("%zu of %zu films cavitate, or may,   %s", count, TgRowCount(verdict), title.text)
               : title;
}

/* ---- Reynolds' errors, in percent, along one axis ---- */

const TgRelativeError tg_relative_errors[TG_RELATIVE_ERRORS] = {
    [TG_REL_Q] = {"Q", "rel_Q", "flux"},           [TG_REL_DP] = {"dp", "rel_dp", "pressure drop"},
    [TG_REL_LOAD] = {"load", "rel_load", "load"},  [TG_REL_DRAG] = {"drag", "rel_drag", "friction"},
    [TG_REL_P] = {"p", "rel_p", "pressure (rms)"}, [TG_REL_Q_LAB] = {"Q", "rel_Q_lab", "pumped flux"}};

/* A smaller error is round-off, and would only stretch the axis. */
static const double LEAST_PERCENT = 1e-10;

static TgTrace ToleranceTrace(double tolerance)
{
  return (TgTrace){{TG_BLACK, .width = 2.2}, .name = TgPhraseOf("tolerance %g%%", tolerance)};
}

static void AddTolerance(TgPanel *panel, double tolerance)
{
  TgAddSegment(TgAddTrace(panel, ToleranceTrace(tolerance)), -INFINITY, tolerance, INFINITY, tolerance);
}

static double ShownPercent(const TgResult *verdict, const char *column, size_t row)
{
  const double size = 100 * fabs(TgCell(verdict, column, row));
  return size > LEAST_PERCENT ? size : NAN;
}

/* A line of slope 1 above the first errors and one of slope 2 below: the rates at a step and at a smooth
 * wall. */
static void AddRates(TgPanel *panel, TgRange eps)
{
  TgRange first = TgRangeEmpty(), all = TgRangeEmpty();
  for (const TgTrace *trace = panel->traces; trace; trace = trace->next)
    for (size_t i = 0; i < trace->count; i++) TgRangeAdd(i ? &all : &first, trace->points[i].y);
  TgAddPoint(TgAddTrace(panel, (TgTrace){0}), eps.low, 2.5 * fmax(first.high, all.high));
  for (int slope = 1; slope <= 2; slope++) {
    TgTrace *line = TgAddTrace(panel, (TgTrace){{0x666666, .width = 1, .dash = slope == 1 ? 8 : 2},
                                                TgPhraseOf("slope %d", slope),
                                                .is_guide = true});
    const double start = slope == 1 ? 2 * first.high : first.low / 2;
    TgAddPoint(line, eps.low, start);
    TgAddPoint(line, eps.high, start * pow(eps.high / eps.low, slope));
  }
}

static void DrawErrorCurves(TgFolder *folder, const Family *family, double tolerance, const char *stem)
{
  const Axis *axis = family->axes;
  const size_t rows = TgRowCount(family->table);
  TgFigure figure = {.title = WithFilms(family->table, TitleOf(folder, family, "")),
                     .columns = 1,
                     .width = 700,
                     .height = 420};
  TgPanel *panel = TgAddPanel(
      &figure, (TgPanel){.x = ShownAxis(axis, false), .y = {{"error of Reynolds (%)"}, .is_log = true}});
  for (int i = 0; i < TG_RELATIVE_ERRORS; i++) {
    const TgRelativeError *error = &tg_relative_errors[i];
    TgTrace *trace =
        TgAddTrace(panel, (TgTrace){TgCurvePen(i, TG_RELATIVE_ERRORS, 1.3, rows > 40 ? 0.3 : 0.55),
                                    TgPhraseOf("%s", error->name), .kind = error->kind});
    for (size_t row = 0; row < rows; row++)
      TgAddPoint(trace, ValueAt(axis, row), ShownPercent(family->table, error->column, row));
  }
  if (axis->is_eps && axis->count > 1) AddRates(panel, family->eps);
  TgAddPoint(TgAddTrace(panel, (TgTrace){0}), axis->values[0], tolerance);
  AddTolerance(panel, tolerance);
  TgFigureSave(&figure, folder, stem);
}

/* ---- The same as a map over two axes ---- */

enum { FINE_INTERVALS = 120, MOST_CELLS = 1000000, MOST_DOTS = 900 };

/* An error that is a smaller share of its neighbour counts as zero. */
static const double LEAST_RATIO = 1e-6;

/* The error at a place between two neighbours on an axis. Errors mostly follow a power of what is varied, and
 * grow as a square from zero. A case without a value takes its neighbour's. */
static double Blend(const double *ends, double a, double b, double at)
{
  const double t = (at - ends[0]) / (ends[1] - ends[0]);
  if (isnan(a) || isnan(b)) return t < 0.5 ? a : b;
  if (a * b < 0) return a + t * (b - a);
  if (fmin(a / b, b / a) > LEAST_RATIO && ends[0] * ends[1] > 0)
    return a * pow(b / a, log(at / ends[0]) / log(ends[1] / ends[0]));
  return copysign(pow((1 - t) * sqrt(fabs(a)) + t * sqrt(fabs(b)), 2), a + b);
}

/* The size of one error at each case, the largest over any third axis; NaN where it is not known. */
static const double *ErrorsAtCases(TgFolder *folder, const Family *family, const char *column)
{
  const Axis *x = &family->axes[0], *y = &family->axes[1];
  double *cases = TgFolderAllocate(folder, (size_t)x->count * y->count, sizeof *cases);
  for (int i = 0; i < x->count * y->count; i++) cases[i] = NAN;
  for (size_t row = 0; row < TgRowCount(family->table); row++) {
    const double percent = 100 * TgCell(family->table, column, row);
    double *cell = &cases[x->places[row] * y->count + y->places[row]];
    if (isfinite(percent) && !(fabs(percent) <= fabs(*cell))) *cell = percent;
  }
  return cases;
}

/* Into how many each of an axis' intervals is cut. */
static int StepsOf(const Axis *axis)
{
  return 1 + FINE_INTERVALS / axis->count;
}

static void Refine(const Axis *axis, int count, double *fine)
{
  for (int i = 0; i < count; i++) {
    const double *at = axis->values + i / StepsOf(axis), t = (double)(i % StepsOf(axis)) / StepsOf(axis);
    fine[i] = t == 0 ? at[0] : axis->is_log ? at[0] * pow(at[1] / at[0], t) : at[0] + t * (at[1] - at[0]);
  }
}

/* The largest size of some of the errors, between the cases; -1 where none is known. */
static TgRaster ErrorRaster(TgFolder *folder, const Family *family, int first, int count)
{
  const Axis *x = &family->axes[0], *y = &family->axes[1];
  const TgRaster raster =
      TgRasterCreate((TgWindow){0}, (x->count - 1) * StepsOf(x) + 1, (y->count - 1) * StepsOf(y) + 1);
  Refine(x, raster.columns, raster.x);
  Refine(y, raster.rows, raster.y);
  for (int error = first; error < first + count; error++) {
    const double *cases = ErrorsAtCases(folder, family, tg_relative_errors[error].column);
    for (int pixel = 0; pixel < raster.columns * raster.rows; pixel++) {
      const double along = raster.x[pixel / raster.rows], up = raster.y[pixel % raster.rows];
      const int i = TgFindInterval(x->count - 1, x->values, along),
                j = TgFindInterval(y->count - 1, y->values, up);
      const double *left = cases + (size_t)i * y->count + j, *right = left + y->count;
      const double value = Blend(x->values + i, Blend(y->values + j, left[0], left[1], up),
                                 Blend(y->values + j, right[0], right[1], up), along);
      raster.values[pixel] = fmax(error > first ? raster.values[pixel] : -1, fabs(value));
    }
  }
  return raster;
}

/* Blue below the tolerance, and red above. */
static TgColourBar ToleranceBar(double tolerance)
{
  enum { LEVELS = 10 };
  static const double multiples[LEVELS] = {0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 25};
  TgColourBar bar = {LEVELS + 1, .steps = LEVELS + 1,
                     .colours = {0x2166ac, 0x3a85bd, 0x62a7cf, 0x92c5de, 0xbbdaea, 0xdfecf4, 0xfde0cf,
                                 0xf7b698, 0xe58368, 0xcb4942, 0xa31429}};
  for (int i = 0; i < LEVELS; i++) {
    bar.levels[i] = multiples[i] * tolerance;
    bar.ticks[i + 1] = TgPhraseOf(multiples[i] == 1 ? "{/:Bold %g%%}" : "%g%%", bar.levels[i]);
  }
  return bar;
}

/* Frees the raster. */
static TgPanel *AddMap(TgFigure *figure, const Family *family, TgRaster raster, double tolerance,
                       const char *kind, const char *name)
{
  TgPanel *panel = TgAddPanel(figure, (TgPanel){.kind = kind,
                                                .heading = TgPhraseOf("Reynolds’ error: %s", name),
                                                .x = ShownAxis(&family->axes[0], true),
                                                .y = ShownAxis(&family->axes[1], true),
                                                .is_map = true});
  /* Below the bar's bands lies a white one, for what is not known. */
  TgColourBar bands = {figure->bar.bands + 1, {-0.5}, .colours = {TG_WHITE}};
  for (int i = 0; i < figure->bar.bands; i++) {
    bands.levels[i + 1] = figure->bar.levels[i];
    bands.colours[i + 1] = figure->bar.colours[i];
  }
  TgAddBands(panel, raster, &bands);
  TgAddLevelLines(panel, ToleranceTrace(tolerance).pen, raster, 1, &tolerance, NAN, 0);
  free(raster.values);
  return panel;
}

static void DrawMap(TgFolder *folder, const Family *family, double tolerance, const char *stem)
{
  const Axis *x = &family->axes[0], *y = &family->axes[1];
  const double cells = (double)x->count * y->count;
  if (cells > MOST_CELLS) {
    TgFolderRefuse(folder, "verdict.csv", "the rows are not a grid");
    return;
  }
  TgFigure figure = {
      WithFilms(family->table, TitleOf(folder, family, family->count > 2 ? "the worst of " : "")),
      .columns = 3, .width = 262, .height = 250, .bar = ToleranceBar(tolerance)};
  TgPanel *first = AddMap(&figure, family, ErrorRaster(folder, family, 0, TG_RELATIVE_ERRORS), tolerance,
                          "worst", "the largest");
  TgAddCurve(first, (TgTrace){{0x555555, .marker = TG_DOT, .size = 0.15}, .name = {"a solved case"}},
             cells <= MOST_DOTS ? family->table : NULL, x->parameter.column.text, y->parameter.column.text);
  TgTrace *doubtful =
      TgAddTrace(first, (TgTrace){{TG_BLACK, .marker = TG_CROSS, .size = cells <= MOST_DOTS ? 0.8 : 0.3},
                                  .name = {"the film cavitates, or may"}});
  for (size_t row = 0; row < TgRowCount(family->table); row++)
    if (TgIsListed(TgCellText(family->table, "cavitates", row), "yes,may"))
      TgAddPoint(doubtful, ValueAt(x, row), ValueAt(y, row));
  for (int i = 0; i < TG_RELATIVE_ERRORS; i++) {
    const TgRelativeError *error = &tg_relative_errors[i];
    if (100 * TgRangeSize(TgColumnRange(family->table, error->column)) > LEAST_PERCENT)
      AddMap(&figure, family, ErrorRaster(folder, family, i, 1), tolerance, error->kind, error->name);
  }
  TgAddEntry(&figure, ToleranceTrace(tolerance).pen, ToleranceTrace(tolerance).name.text);
  TgFigureSave(&figure, folder, stem);
}

void TgDrawReynoldsErrors(TgFolder *folder, const char *stem)
{
  TgFolderTable(folder, "verdict.csv", "tolerance?,rel_Q?,rel_dp?,rel_load?,rel_drag?,rel_p?,rel_Q_lab?");
  const Family family = ReadFamily(folder, "verdict.csv");
  const double tolerance = 100 * TgColumnRange(family.table, "tolerance").high;
  if (!family.count || !isnormal(tolerance) || tolerance < 0) return;
  if (family.count > 1) DrawMap(folder, &family, tolerance, stem);
  else DrawErrorCurves(folder, &family, tolerance, stem);
}

/* ---- family: Stokes beside Reynolds ---- */

/* Its columns are those of quantities.csv and of si.csv. */
typedef struct {
  const char *kind, *name, *columns[2], *unit;
} Quantity;

/* A load under this share of its positive part is zero by symmetry, and that part is shown in its place. */
static const double CANCELLED = 1e-2;

/* A pair of curves for a few of the second axis' values, at the first of any third. One pair has a colour for
 * each model, and several have one for each pair. */
enum { TRUE_FLOW, REYNOLDS, CAVITATING, MODELS };

static bool IsOfModel(const TgResult *table, size_t row, int model)
{
  if (model == TRUE_FLOW) return TgIsTrueFlow(table, row);
  return !strcmp(TgCellText(table, "model", row), model == REYNOLDS ? "reynolds" : "cavitating");
}

static void AddQuantity(TgFigure *figure, const Family *family, const Quantity *quantity, bool in_si)
{
  enum { MOST_PAIRS = 4 };
  const char *column = quantity->columns[in_si];
  const double size = TgRangeSize(TgColumnRange(family->table, column));
  const bool is_size = !strcmp(quantity->kind, "drag");
  if (size < 0) return;
  const TgShownUnit unit = in_si ? TgShowSi(quantity->unit, size) : (TgShownUnit){1, ""};
  const Axis *axes = family->axes;
  const bool is_part = (is_size || *quantity->columns[0] == 'Q') && !strstr(quantity->name, "along") &&
                       TgHasColumn(family->table, "Q_z");
  const TgPhrase name = TgPhraseOf("%s%s", quantity->name, is_part ? " along x" : "");
  TgPanel *panel = TgAddPanel(figure, (TgPanel){.kind = quantity->kind,
                                                .heading = TgUnitLabel(name.text, unit),
                                                .x = ShownAxis(axes, false),
                                                .y.unit.factor = unit.factor});
  const int pairs = family->count > 1 ? (int)fmin(MOST_PAIRS, axes[1].count) : 1;
  const char *const names[] = {TgCountText(family->table, "model", "navier_stokes") ? "Navier-Stokes"
                                                                                    : "Stokes",
                               "Reynolds", "cavitating"};
  for (int curve = 0; curve < MODELS * pairs; curve++) {
    const int pair = curve / MODELS, model = curve % MODELS;
    const int place = pairs > 1 ? pair * (axes[1].count - 1) / (pairs - 1) : 0;
    const unsigned colour = TgCurvePen(pairs > 1 ? pair : model, MOST_PAIRS, 0, 0).colour;
    TgPen pen = {colour, .width = 1.4, .dash = (const int[]){0, 6, 2}[model],
                 .marker = (const int[]){TG_DOT, 0, TG_RING}[model], .size = 0.45};
    TgTrace *trace =
        TgAddTrace(panel, (TgTrace){pen, .name = pairs > 1 ? ValueText(&axes[1], place) : (TgPhrase){""}});
    for (size_t row = 0; row < TgRowCount(family->table); row++)
      if (IsOfModel(family->table, row, model) && (family->count < 2 || axes[1].places[row] == place) &&
          (family->count < 3 || axes[2].places[row] == 0))
        TgAddPoint(trace, ValueAt(axes, row),
                   is_size ? fabs(TgCell(family->table, column, row)) : TgCell(family->table, column, row));
    if (trace->count == 1 && !pen.marker) pen.marker = trace->pen.marker = TG_PLUS;
    if (pairs > 1) pen.colour = TG_GREY;
    if (trace->count) TgAddEntry(figure, pen, names[model]);
  }
}

void TgDrawFamily(TgFolder *folder)
{
  enum { FLUX, LAB_FLUX, DROP, LOAD, POSITIVE, ALWAYS /* and all later ones */, ALL = ALWAYS + 5 };
  static const Quantity all[ALL] = {
      {"Q", "flux", {"Q", "flux_m2_per_s"}, "m²/s"},
      {"Q", "laboratory flux", {"Q_lab", "flux_lab_m2_per_s"}, "m²/s"},
      {"dp", "pressure drop", {"dp", "dp_Pa"}, "Pa"},
      {"load", "load", {"load", "load_N_per_m"}, "N/m"},
      {"load", "positive load", {"load_positive", "load_positive_N_per_m"}, "N/m"},
      {"drag", "friction", {"drag", "drag_N_per_m"}, "N/m"},
      {"Q", "flux along z", {"Q_z", "Q_z"}, "m²/s"},
      {"drag", "friction along z", {"drag_z", "drag_z"}, "N/m"},
      {"aperture", "aperture along x", {"aperture_x", "aperture_x"}, "m"},
      {"aperture", "aperture along z", {"aperture_z", "aperture_z"}, "m"}};
  const bool in_si = TgFolderHas(folder, "si.csv");
  Family family = ReadFamily(folder, in_si ? "si.csv" : "quantities.csv");
  if (!family.count) return;
  if (family.count > 2) family.eps.high = family.eps.low;
  TgFigure figure = {.title = TitleOf(folder, &family, ""), .columns = 3, .width = 282, .height = 280};
  /* Of -dp and -flux, the one that was given is no result. */
  const bool holds_flux = json_object_get(folder->options, "flux") || TgFolderVaries(folder, "flux");
  const bool has_lab = TgHasNumbers(family.table, all[LAB_FLUX].columns[in_si]);
  const bool cancels = TgRangeSize(TgColumnRange(family.table, all[LOAD].columns[in_si])) <
                       CANCELLED * TgColumnRange(family.table, all[POSITIVE].columns[in_si]).high;
  AddQuantity(&figure, &family, &all[holds_flux ? DROP : has_lab ? LAB_FLUX : FLUX], in_si);
  const TgResult *cases = TgFolderTableIfAny(folder, "cases.csv", "eps");
  const bool is_at_rest =
      TgRangeSize(TgColumnRange(cases, "v0")) == 0 && TgRangeSize(TgColumnRange(cases, "v1")) == 0;
  if (!is_at_rest) AddQuantity(&figure, &family, &all[cancels ? POSITIVE : LOAD], in_si);
  for (int i = ALWAYS; i < ALL; i++) AddQuantity(&figure, &family, &all[i], in_si);
  TgFigureSave(&figure, folder, "family");
}

/* ---- worst: Reynolds' largest error in a batch, against each parameter ---- */

TgWorstCases TgFindWorstCases(TgFolder *folder)
{
  TgWorstCases worst = {.verdict = TgFolderTableIfAny(folder, "verdict.csv", "worst?,tolerance?")};
  worst.parameters = TgFolderParameters(folder, worst.verdict);
  if (worst.parameters.is_family || !worst.parameters.count) return (TgWorstCases){0};
  for (size_t row = 0; row < TgRowCount(worst.verdict); row++) {
    const double error = TgCell(worst.verdict, "worst", row);
    if (isnan(error)) continue;
    int place = worst.count;
    worst.count += worst.count < TG_WORST_CASES;
    for (; place > 0 && error > TgCell(worst.verdict, "worst", worst.rows[place - 1]); place--)
      if (place < TG_WORST_CASES) worst.rows[place] = worst.rows[place - 1];
    if (place < TG_WORST_CASES) worst.rows[place] = row;
  }
  return worst;
}

static void AddWorstPanel(TgFigure *figure, const TgWorstCases *worst, const char *name)
{
  const TgResult *given = worst->parameters.table;
  const TgRange values = TgColumnRange(given, name), tolerance = TgColumnRange(worst->verdict, "tolerance");
  if (!(values.low < values.high)) return;
  TgPanel *panel =
      TgAddPanel(figure, (TgPanel){.x = {TgPhraseStart(name, 40), .is_plain = true,
                                         .is_log = values.low > 0 && values.high > WIDE_RATIO * values.low},
                                   .y = {{"Reynolds’ largest error (%)"}, .is_log = true},
                                   .if_empty = "every error is zero"});
  TgTrace *cases = TgAddTrace(panel, (TgTrace){{TG_BLUE, .marker = TG_DOT, .size = 0.6},
                                               .name = {"a case; the worst have their rank"}});
  for (size_t row = 0; row < TgRowCount(given); row++)
    TgAddPoint(cases, TgCell(given, name, row), ShownPercent(worst->verdict, "worst", row));
  for (int rank = 0; rank < worst->count; rank++) {
    const TgPoint at = cases->points[worst->rows[rank]];
    TgAddLabel(panel,
               (TgTrace){.pen.colour = TG_RED,
                         .name = TgPhraseOf("%d", rank + 1),
                         .right = 2 * at.x > values.low + values.high ? -1 : 1,
                         .up = 0.4,
                         .is_bold = true},
               at.x, at.y);
  }
  if (tolerance.low == tolerance.high) AddTolerance(panel, 100 * tolerance.low);
}

void TgDrawWorstCases(TgFolder *folder)
{
  const TgWorstCases worst = TgFindWorstCases(folder);
  TgFigure figure = {.title = WithFilms(worst.verdict, TgPhraseOf("Reynolds’ error against each parameter")),
                     .columns = 3,
                     .width = worst.parameters.count > 2 ? 296 : 460,
                     .height = 280,
                     .labels_rows = true,
                     .shares_y = true};
  for (int i = 0; i < worst.parameters.count; i++)
    AddWorstPanel(&figure, &worst, worst.parameters.items[i].name);
  TgFigureSave(&figure, folder, "worst");
}

/* ---- tightness: the paper's bounds over the true error ---- */

const TgResult *TgFolderTightness(TgFolder *folder)
{
  return TgFolderTableIfAny(folder, "tightness.csv",
                            "value,eps,order,trusted,within_theorem,ratio?,ratio_sharp?");
}

/* At each value, the smallest ratio over eps: of the rows that test the theorem, if there are any. */
static void AddTightest(TgTrace *trace, TgFolder *folder, const Axis *axis, int order, const char *column,
                        double power)
{
  const TgResult *table = TgFolderTightness(folder);
  double(*least)[2] = TgFolderAllocate(folder, axis->count, sizeof *least); /* [place][is a test] */
  for (int i = 0; i < axis->count; i++) least[i][0] = least[i][1] = NAN;
  for (size_t row = 0; row < TgRowCount(table); row++) {
    const bool is_test = TgCell(table, "trusted", row) == 1 && TgCell(table, "within_theorem", row) == 1;
    double *ratio = &least[axis->places[row]][is_test];
    if (TgCell(table, "order", row) == order) *ratio = fmin(*ratio, TgCell(table, column, row));
  }
  for (int i = 0; i < axis->count; i++)
    TgAddMarker(trace, axis->values[i], pow(least[i][!isnan(least[i][1])], power), !isnan(least[i][1]));
}

void TgDrawTightness(TgFolder *folder)
{
  static const struct {
    const char *kind, *column, *heading;
    bool is_root;
  } ratios[] = {{"bound_sharp", "ratio_sharp", "computable bound / true error", false},
                {"bound", "ratio", "a priori bound / true error", false},
                {"root", "ratio", "(a priori bound / true error)^{1/(order + 2)}", true}};
  const TgResult *table = TgFolderTightness(folder);
  if (!TgHasNumbers(table, "ratio")) return;
  const Axis axis = ReadAxis(folder, "tightness.csv",
                             TgParameterOf(folder, table, TgCellText(table, "parameter", 0), "value"));
  const TgOrderList orders = TgOrdersOf(table);
  TgFigure figure = {.title = TitleWithEps(folder, TgColumnRange(table, "eps"), "the tightest of "),
                     .columns = 3,
                     .width = 296,
                     .height = 340,
                     .labels_rows = true,
                     .open_means = "not a test of the theorem"};
  for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++) {
    TgPanel *panel = TgAddPanel(&figure, (TgPanel){.kind = ratios[i].kind,
                                                   .heading = TgPhraseOf("%s", ratios[i].heading),
                                                   .x = ShownAxis(&axis, false),
                                                   .y.is_log = true,
                                                   .if_empty = "no ratio"});
    for (int k = 0; k < orders.count; k++)
      AddTightest(TgAddTrace(panel, TgOrderTrace(orders, k, 1.2, 0.55)), folder, &axis, orders.values[k],
                  ratios[i].column, ratios[i].is_root ? 1.0 / (orders.values[k] + 2) : 1);
  }
  TgFigureSave(&figure, folder, "tightness");
}

/* ---- errors: every row of a batch ---- */

/* The rows stand over the first varied name; or else over eps, if any case has several; or else over the
 * number of their case. Lines join the rows that differ in nothing else. */
typedef struct {
  const TgResult *errors;
  Family family;
  bool over_cases;
  int count; /* of lines */
  struct Place {
    size_t row;
    int line;
    double x;
  } * places; /* sorted by line and then x */
} Rows;

static int ComparePlaces(const void *left, const void *right)
{
  const struct Place *a = left, *b = right;
  if (a->line != b->line) return a->line - b->line;
  return a->x != b->x ? TgCompareDoubles(&a->x, &b->x) : (a->row > b->row) - (a->row < b->row);
}

static Rows PlaceRows(TgFolder *folder, const TgResult *errors)
{
  const size_t count = TgRowCount(errors);
  Rows rows = {errors, .places = TgFolderAllocate(folder, count, sizeof *rows.places)};
  if (count) rows.family = ReadFamily(folder, "errors.csv");
  if (!rows.family.count) return (Rows){.places = rows.places};
  const Axis *axes = rows.family.axes;
  rows.over_cases = axes->is_eps;
  for (size_t row = 1; row < count; row++)
    rows.over_cases &= !ContinuesCase(errors, row) || axes->places[row] == axes->places[row - 1];
  int number = 0;
  for (size_t row = 0; row < count; row++) {
    number += !ContinuesCase(errors, row);
    int line = axes->is_eps ? number : 0;
    for (int i = 1; i < rows.family.count; i++) line = line * axes[i].count + axes[i].places[row];
    rows.places[row] = (struct Place){row, line, rows.over_cases ? number : ValueAt(axes, row)};
  }
  qsort(rows.places, count, sizeof *rows.places, ComparePlaces);
  for (size_t i = 0; i < count; i++) rows.count += !i || rows.places[i].line != rows.places[i - 1].line;
  return rows;
}

static TgPhrase LineName(const Rows *rows, size_t row)
{
  const Axis *axes = rows->family.axes;
  if (axes->is_eps) return TgPhraseStart(TgCellText(rows->errors, "case", row), 24);
  TgPhrase name = {""};
  for (int i = 1; i < rows->family.count; i++)
    name = TgPhraseOf("%s %s", name.text, ValueText(&axes[i], axes[i].places[row]).text);
  return name;
}

/* One order's error along the lines; or, if is_bound, a bound over the error of velocity. A marker is filled
 * if its row is trusted, and inside the theorem where there is one. */
static void AddOrder(TgPanel *panel, const Rows *rows, TgOrderList orders, int k, const char *column,
                     bool is_bound)
{
  const TgResult *errors = rows->errors;
  TgTrace *trace = TgAddTrace(panel, TgOrderTrace(orders, k, is_bound || rows->over_cases ? 0 : 0.8, 0.5));
  for (size_t i = 0; i < TgRowCount(errors); i++) {
    const size_t row = rows->places[i].row;
    if (i && rows->places[i].line != rows->places[i - 1].line) TgAddPoint(trace, NAN, NAN);
    if (TgCell(errors, "order", row) == orders.values[k])
      TgAddMarker(trace, is_bound ? TgCell(errors, "err_u", row) : rows->places[i].x,
                  TgCell(errors, column, row), TgCell(errors, "is_test", row) != 0);
  }
}

/* Each beyond the right end of its lowest order's line, or above its case. The axes make room for it. */
static void NameLines(TgPanel *panel, int width, const Rows *rows, TgOrderList orders, const char *column,
                      TgRange errors)
{
  static const double LETTER = 6.5, MOST_SHARE = 0.45; /* pixels; and of the frame's width */
  const size_t count = TgRowCount(rows->errors);
  double first = INFINITY;
  for (size_t i = 0; i < count; i++) first = fmin(first, rows->places[i].x);
  for (size_t i = 0, end = 0; i < count; i++) {
    const struct Place *place = &rows->places[i];
    if (place->line != rows->places[end].line || place->x != rows->places[end].x) end = i;
    const size_t row = rows->places[end].row;
    const double y = TgCell(rows->errors, column, row);
    if ((i + 1 < count && place[1].line == place->line) || !(y > 0)) continue;
    int k = 0;
    while (orders.values[k] != TgCell(rows->errors, "order", row)) k++;
    const uint64_t model = TgModelOfOrder(orders.values[k]);
    TgTrace label = {TgCurvePen(k, orders.count, 0, 0), LineName(rows, row), .model = model};
    if (rows->over_cases) label.up = 0.7;
    else label.right = 0.7, label.align = "left";
    TgAddLabel(panel, label, place->x, y);
    const double share =
        rows->over_cases ? 0 : fmin(MOST_SHARE, LETTER * (1.0 + (double)strlen(label.name.text)) / width);
    const double more = share / (1 - share);
    TgAddPoint(TgAddTrace(panel, (TgTrace){.model = model}),
               panel->x.is_log ? place->x * pow(place->x / first, more)
                               : place->x + more * (place->x - first),
               1.5 * y * pow(errors.high / errors.low, 0.03));
  }
}

static void AddRowsPanel(TgFigure *figure, const Rows *rows, const char *kind, const char *column,
                         const char *label)
{
  enum { MOST_NAMED = 8 };
  const bool is_bound = !strcmp(kind, column);
  TgAxis x = {{"true error of the velocity"}, .is_log = true};
  if (!is_bound && rows->over_cases)
    x = (TgAxis){{"case, in the order of errors.csv"}, .range = {0.3, rows->count + 0.7}, .step = 1};
  else if (!is_bound && rows->errors) x = ShownAxis(rows->family.axes, false);
  TgPanel *panel = TgAddPanel(figure, (TgPanel){.kind = kind,
                                                .x = x,
                                                .y = {TgPhraseOf("%s", label), .is_log = true},
                                                .if_empty = "no error above zero"});
  const TgOrderList orders = TgOrdersOf(rows->errors);
  for (int k = 0; k < orders.count; k++) AddOrder(panel, rows, orders, k, column, is_bound);
  TgRange errors = TgRangeEmpty();
  for (size_t row = 0; row < TgRowCount(rows->errors); row++)
    TgRangeAddPositive(&errors, TgCell(rows->errors, is_bound ? "err_u" : column, row));
  if (!is_bound && rows->count <= MOST_NAMED) NameLines(panel, figure->width, rows, orders, column, errors);
  if (is_bound && errors.low <= errors.high)
    TgAddSegment(TgAddTrace(panel, (TgTrace){{TG_GREY, .width = 1, .dash = 2}, .name = {"bound = error"}}),
                 errors.low / 1.2, errors.low / 1.2, errors.high * 1.2, errors.high * 1.2);
}

void TgDrawAllRows(TgFolder *folder)
{
  const Rows rows = PlaceRows(folder, TgFolderErrors(folder, "errors.csv"));
  const bool has_bounds = TgHasBounds(rows.errors);
  TgFigure figure = {.title = TgPhraseOf("The error of every case%s", has_bounds ? ", and its bounds" : ""),
                     .columns = 3,
                     .width = has_bounds ? 282 : 460,
                     .height = 340,
                     .open_means = has_bounds ? "not a test of the theorem" : "not trusted"};
  if (TgHasNumbers(rows.errors, "err_u"))
    AddRowsPanel(&figure, &rows, "u", "err_u", "true error of the velocity");
  if (has_bounds) {
    AddRowsPanel(&figure, &rows, "bound_sharp", "bound_sharp", "computable bound");
    AddRowsPanel(&figure, &rows, "bound", "bound", "a priori bound");
  } else AddRowsPanel(&figure, &rows, "p", "err_p", "true error of the pressure");
  TgFigureSave(&figure, folder, "errors");
}
