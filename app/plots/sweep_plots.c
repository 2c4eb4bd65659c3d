/* The pictures of a sweep. Errors run over eps, with a curve for each order; or, if there is one eps, over
 * the order. */
#include "app/plots/plots.h"

#include "study/paper/rows.h"

typedef struct {
  const TgResult *errors;
  TgOrderList orders;
  bool over_order;
  int curves, points;
  double shaded_from; /* where the theorem ends; 0 if no row lies beyond */
  TgPhrase title;
} Sweep;

static size_t RowOf(const Sweep *sweep, int curve, int point)
{
  return (size_t)point * sweep->curves + curve;
}

static double Abscissa(const Sweep *sweep, size_t row)
{
  return TgCell(sweep->errors, sweep->over_order ? "order" : "eps", row);
}

static uint64_t ModelOf(const Sweep *sweep, int curve)
{
  return sweep->over_order ? 0 : TgModelOfOrder(sweep->orders.values[curve]);
}

static Sweep ReadSweep(TgFolder *folder)
{
  Sweep sweep = {.errors = TgFolderSweep(folder, "errors.csv")};
  const TgResult *errors = sweep.errors;
  if (!errors) return sweep;
  sweep.orders = TgOrdersOf(errors);
  sweep.over_order = TgRowCount(errors) == (size_t)sweep.orders.count;
  sweep.curves = sweep.over_order ? 1 : sweep.orders.count;
  sweep.points = (int)TgRowCount(errors) / sweep.curves;
  const bool names_eps = sweep.over_order && TgFolderEps(folder) == 0;
  sweep.title = TgFolderTitle(folder, names_eps ? TgPhraseOf("ε = %.4g", TgCell(errors, "eps", 0)).text : "");

  const size_t last = TgRowCount(errors) - sweep.orders.count;
  if (TgCell(errors, "within_theorem", last) != 0 || isnan(TgCell(errors, "bound", last))) return sweep;
  const double limit = TgJsonNumberAt(TgFolderJson(folder, "geometry.json"), "eps_limit");
  sweep.shaded_from = TgCell(errors, "within_theorem", 0) == 0 ? -INFINITY
                      : limit > 0                              ? limit
                                                               : TgCell(errors, "eps", last);
  return sweep;
}

static TgPanel *AddPanel(TgFigure *figure, const Sweep *sweep, TgPanel panel)
{
  const TgOrderList *orders = &sweep->orders;
  panel.x = (TgAxis){{"{/:Italic ε}"}, .is_log = true};
  if (sweep->over_order)
    panel.x = (TgAxis){
        {"order"}, .range = {orders->values[0] - 1, orders->values[orders->count - 1] + 1}, .step = 2};
  panel.y.is_log = true;
  panel.shaded_from = sweep->shaded_from;
  return TgAddPanel(figure, panel);
}

/* A column of the sweep's table, or of one like it; over another column, unless that is NULL. */
static void AddCurve(TgTrace *trace, const Sweep *sweep, int curve, const TgResult *table, const char *column,
                     const char *over, bool shows_trust)
{
  for (int point = 0; point < sweep->points; point++) {
    const size_t row = RowOf(sweep, curve, point);
    TgAddMarker(trace, Abscissa(sweep, row),
                TgCell(table, column, row) / (over ? TgCell(table, over, row) : 1),
                !shows_trust || TgIsTrusted(table, row));
  }
}

static void Save(TgFigure *figure, TgFolder *folder, const Sweep *sweep, const char *stem)
{
  figure->title = sweep->title;
  figure->labels_rows = true;
  figure->open_means = "not trusted";
  if (sweep->shaded_from != 0) TgAddEntry(figure, (TgPen){TG_SHADE, .fills = true}, "outside the theorem");
  TgFigureSave(figure, folder, stem);
}

/* ---- errors: the norms, their fitted slopes, and the a priori bounds ---- */

static const struct {
  const char *kind, *column, *bound, *heading;
} norms[TG_NORMS] = {{"u", "err_u", "bound", "velocity, ‖{/:Bold u}_{err}‖_{1,ε}"},
                     {"omega", "err_omega", "bound", "vorticity, ‖{/:Italic ω}_{err}‖_0"},
                     {"p", "err_p", "bound_p", "pressure, ‖{/:Italic p}_{err}‖_0"}};

/* A line alone would not show a single point. */
static TgPen BoundPen(const Sweep *sweep, unsigned colour)
{
  return (TgPen){colour, .width = 1.2, .dash = 6, .marker = sweep->over_order ? TG_PLUS : 0, .size = 1};
}

static TgPen DirectPen(unsigned colour)
{
  return (TgPen){colour, .marker = TG_CROSS, .size = 0.8};
}

/* It may leave the frame where it passes out of the theorem's range. */
static void AddBound(TgPanel *panel, const Sweep *sweep, int curve, const char *column, unsigned colour)
{
  const uint64_t model = ModelOf(sweep, curve);
  TgTrace *bound = TgAddTrace(panel, (TgTrace){BoundPen(sweep, colour), .is_guide = true, .model = model});
  AddCurve(bound, sweep, curve, sweep->errors, column, NULL, false);
  TgTrace *in_frame = TgAddTrace(panel, (TgTrace){.model = model});
  for (size_t i = 0; i < bound->count; i++)
    if (bound->marks[i].x <= sweep->shaded_from || sweep->shaded_from <= 0)
      TgAddPoint(in_frame, bound->marks[i].x, bound->marks[i].y);
}

static void AddNorm(TgPanel *panel, const Sweep *sweep, const TgResult *direct, int norm, int curve,
                    bool is_brief)
{
  const TgPen pen =
      TgCurvePen(curve, sweep->curves, 0, sweep->curves > 8 || sweep->points > 40 ? 0.35 : 0.55);
  const int order = sweep->orders.values[curve];
  const uint64_t model = ModelOf(sweep, curve);
  const TgLogLine fit = TgFitOrder(TgAllRows(sweep->errors), order, TG_FITTED_POINTS).lines[norm];
  TgTrace *line = TgAddTrace(panel, (TgTrace){{pen.colour, .width = 0.9}, .is_guide = true, .model = model});
  for (int point = 0; point < sweep->points; point++) {
    const double eps = Abscissa(sweep, RowOf(sweep, curve, point));
    TgAddPoint(line, eps, fit.error * pow(eps / fit.eps, fit.slope));
  }
  AddBound(panel, sweep, curve, norms[norm].bound, pen.colour);
  if (direct)
    AddCurve(TgAddTrace(panel, (TgTrace){DirectPen(pen.colour), .model = model}), sweep, curve, direct,
             norms[norm].column, NULL, false);

  TgPhrase name = TgPhraseOf("%s%d", is_brief ? "" : "order ", order);
  if (isfinite(fit.slope)) name = TgPhraseOf(is_brief ? "%s: %.1f" : "%s: slope %.2f", name.text, fit.slope);
  TgTrace *errors = TgAddTrace(
      panel, (TgTrace){pen, sweep->over_order ? (TgPhrase){""} : name, .in_key = true, .model = model});
  AddCurve(errors, sweep, curve, sweep->errors, norms[norm].column, NULL, true);
}

static void DrawErrors(TgFolder *folder, const Sweep *sweep)
{
  enum { NARROW = 500 };
  const TgFigureStyle *style = &folder->drawing->style;
  const TgResult *direct =
      style->no_direct ? NULL : TgFolderDirect(folder, "direct/errors.csv", sweep->errors);
  const bool has_bounds = TgHasBounds(sweep->errors);
  const bool is_brief = sweep->curves > 8 || (style->width > 0 && style->width < NARROW);
  TgFigure figure = {.columns = 3, .width = 296, .height = 400, .shares_y = true};
  for (int norm = isnan(TgCell(sweep->errors, "err_u", 0)) ? TG_NORMS - 1 : 0; norm < TG_NORMS; norm++) {
    TgPanel *panel =
        AddPanel(&figure, sweep,
                 (TgPanel){.kind = norms[norm].kind,
                           .heading = TgPhraseOf("%s", norms[norm].heading),
                           .y.label = TgPhraseOf("error of the series%s", has_bounds ? ", and bound" : ""),
                           .if_empty = "every error is zero"});
    for (int curve = 0; curve < sweep->curves; curve++) AddNorm(panel, sweep, direct, norm, curve, is_brief);
  }
  TgAddEntry(&figure, (TgPen){TG_GREY, .marker = TG_DOT, .size = 0.55}, "true error");
  if (!sweep->over_order)
    TgAddEntry(&figure, (TgPen){TG_GREY, .width = 0.9}, is_brief ? "fit (order: slope)" : "fitted line");
  if (has_bounds) TgAddEntry(&figure, BoundPen(sweep, TG_GREY), "a priori bound");
  if (direct) TgAddEntry(&figure, DirectPen(TG_GREY), "direct solve");
  Save(&figure, folder, sweep, "errors");
}

/* ---- ladder: the error of velocity, and above it the interval's end and the paper's two bounds ---- */

static void AddRungs(TgFigure *figure, const Sweep *sweep, int curve, bool as_ratios)
{
  /* The interval's end lies on the true error, so it is a ring around it. */
  const struct {
    const char *column, *name;
    TgPen pen;
  } rungs[] = {
      {"bound", "a priori bound", TgCurvePen(2, 4, 1.2, 0.4)},
      {"bound_sharp", "computable bound", TgCurvePen(1, 4, 1.2, 0.4)},
      {"err_u_hi", "interval", {TgCurvePen(3, 4, 0, 0).colour, 0.9, .marker = TG_RING, .size = 0.75}},
      {"err_u", "true error", TgCurvePen(0, 4, 1.2, 0.4)}};
  enum { BOUNDS = 3 };
  TgPanel *panel = AddPanel(
      figure, sweep,
      (TgPanel){
          .kind = as_ratios ? "ratio" : "error",
          .model = ModelOf(sweep, curve),
          .heading = sweep->over_order ? (TgPhrase){""} : TgPhraseOf("order %d", sweep->orders.values[curve]),
          .y.label = TgPhraseOf(as_ratios ? "bound / true error" : "‖{/:Bold u}_{err}‖_{1,ε} and its bounds"),
          .if_empty = as_ratios ? "no ratio" : "all zero"});
  if (as_ratios)
    AddCurve(TgAddTrace(panel, (TgTrace){.pen = {TG_GREY, .width = 1, .dash = 2}}), sweep, curve,
             sweep->errors, "err_u", "err_u", false);
  for (int i = 0; i < BOUNDS + !as_ratios; i++)
    AddCurve(TgAddTrace(panel, (TgTrace){rungs[i].pen, .name = TgPhraseOf("%s", rungs[i].name)}), sweep,
             curve, sweep->errors, rungs[i].column, as_ratios ? "err_u" : NULL, i == BOUNDS);
}

static void DrawLadder(TgFolder *folder, const Sweep *sweep)
{
  enum { MOST_ORDERS = 5 };
  const bool has_bounds = TgHasBounds(sweep->errors);
  if (!has_bounds && !isfinite(TgColumnRange(sweep->errors, "err_u_hi").low)) return;
  /* A few of the orders that the style names, or else of all. */
  int curves[TG_MAX_ORDER / 2 + 1], count = 0;
  for (int curve = 0; curve < sweep->curves; curve++)
    if (folder->drawing->style.named.models & ModelOf(sweep, curve)) curves[count++] = curve;
  if (!count)
    for (; count < sweep->curves; count++) curves[count] = count;
  const int shown = count < MOST_ORDERS ? count : MOST_ORDERS;

  TgFigure figure = {.width = shown > 2 ? 1100 / shown - 70 : 480, .height = has_bounds ? 220 : 300};
  for (int as_ratios = 0; as_ratios <= has_bounds; as_ratios++)
    for (int i = 0; i < shown; i++)
      AddRungs(&figure, sweep, curves[shown > 1 ? i * (count - 1) / (shown - 1) : 0], as_ratios);
  Save(&figure, folder, sweep, "ladder");
}

/* ---- gap: the two walls ---- */

static void DrawGap(TgFolder *folder)
{
  const TgFieldGrid grid = TgFieldGridRead(folder, "gap.csv", false);
  if (folder->status) return;
  TgFigure figure = {.columns = 1, .width = 1028, .height = 160};
  TgAddWalls(TgAddWindow(&figure, &grid, grid.whole, (TgPanel){0}), &grid);
  TgFigureSave(&figure, folder, "gap");
}

void TgDrawSweep(TgFolder *folder)
{
  const Sweep sweep = ReadSweep(folder);
  if (folder->status) return;
  const bool has_corners = isnan(TgCell(sweep.errors, "err_u", 0));
  if (has_corners && TgFolderHas(folder, "verdict.csv")) TgDrawReynoldsErrors(folder, "errors");
  else DrawErrors(folder, &sweep);
  DrawLadder(folder, &sweep);
  DrawGap(folder);
}
