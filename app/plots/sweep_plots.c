/* The pictures of a sweep. Errors run over eps, with a curve for each order; or, if there is one eps, over
 * the order. */
#include "app/plots/plots.h"

#include "study/paper/rows.h"

typedef struct {
  TgFolder *folder;
  const TgResult *errors;
  TgOrderList orders;
  bool over_order;
  const char *x; /* the column */
  int curves;
  double shaded_from; /* where the theorem ends; 0 if no row lies beyond */
} Sweep;

/* Of the sweep's table, or of one like it. */
static const TgResult *RowsOf(const Sweep *sweep, const TgResult *table, int curve)
{
  return sweep->over_order ? table : TgRowsWhere(sweep->folder, table, "order", sweep->orders.values[curve]);
}

static uint64_t ModelOf(const Sweep *sweep, int curve)
{
  return sweep->over_order ? 0 : TgModelOfOrder(sweep->orders.values[curve]);
}

static Sweep ReadSweep(TgFolder *folder)
{
  const TgResult *errors = TgFolderSweep(folder, "errors.csv");
  const TgOrderList orders = TgOrdersOf(errors);
  const size_t last = TgRowCount(errors) - orders.count;
  Sweep sweep = {folder, errors, orders, !last, last ? "eps" : "order", .curves = last ? orders.count : 1};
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
  TgPanel *added = TgAddPanel(figure, panel);
  if (sweep->shaded_from != 0)
    TgAddRectangle(
        TgAddTrace(added, (TgTrace){{0xececec, .fills = true}, {"outside the theorem"}, .is_guide = true}),
        (TgRange){sweep->shaded_from, INFINITY}, (TgRange){-INFINITY, INFINITY});
  return added;
}

static void Save(TgFigure *figure, const Sweep *sweep, const char *stem)
{
  const bool names_eps = sweep->over_order && TgFolderEps(sweep->folder) == 0;
  figure->title = TgFolderTitle(
      sweep->folder, names_eps ? TgPhraseOf("ε = %.4g", TgCell(sweep->errors, "eps", 0)).text : "");
  figure->labels_rows = true;
  figure->open_means = "not trusted";
  TgFigureSave(figure, sweep->folder, stem);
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

static void AddNorm(TgPanel *panel, const Sweep *sweep, const TgResult *direct, int norm, int curve,
                    bool is_brief)
{
  const TgResult *rows = RowsOf(sweep, sweep->errors, curve);
  const TgPen pen =
      TgCurvePen(curve, sweep->curves, 0, sweep->curves > 8 || TgRowCount(rows) > 40 ? 0.35 : 0.55);
  const int order = sweep->orders.values[curve];
  const uint64_t model = ModelOf(sweep, curve);
  const TgLogLine fit = TgFitOrder(TgAllRows(rows), order, TG_FITTED_POINTS).lines[norm];
  TgTrace *line = TgAddTrace(panel, (TgTrace){{pen.colour, .width = 0.9}, .is_guide = true, .model = model});
  for (size_t row = 0; row < TgRowCount(rows); row++)
    TgAddPoint(line, TgCell(rows, "eps", row),
               fit.error * pow(TgCell(rows, "eps", row) / fit.eps, fit.slope));

  /* The bound may leave the frame where it passes out of the theorem's range. */
  TgAddCurve(panel, (TgTrace){BoundPen(sweep, pen.colour), .is_guide = true, .model = model}, rows, sweep->x,
             norms[norm].bound);
  TgAddCurve(panel, (TgTrace){.model = model},
             sweep->shaded_from > 0 ? TgRowsWhere(sweep->folder, rows, "within_theorem", 1) : rows, sweep->x,
             norms[norm].bound);
  TgAddCurve(panel, (TgTrace){DirectPen(pen.colour), .model = model}, RowsOf(sweep, direct, curve), sweep->x,
             norms[norm].column);

  TgPhrase name = TgPhraseOf("%s%d", is_brief ? "" : "order ", order);
  if (isfinite(fit.slope)) name = TgPhraseOf(is_brief ? "%s: %.1f" : "%s: slope %.2f", name.text, fit.slope);
  TgAddCurve(panel,
             (TgTrace){pen, sweep->over_order ? (TgPhrase){""} : name, TG_UNDER_PANEL, .model = model,
                       .filled_if = "trusted"},
             rows, sweep->x, norms[norm].column);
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
  Save(&figure, sweep, "errors");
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
    TgAddSegment(TgAddTrace(panel, (TgTrace){.pen = {TG_GREY, .width = 1, .dash = 2}}), -INFINITY, 1,
                 INFINITY, 1);
  const TgResult *rows = RowsOf(sweep, sweep->errors, curve);
  for (int i = 0; i < BOUNDS + !as_ratios; i++)
    TgAddCurve(
        panel,
        (TgTrace){rungs[i].pen, TgPhraseOf("%s", rungs[i].name), .filled_if = i == BOUNDS ? "trusted" : NULL},
        rows, sweep->x, TgPhraseOf("%s%s", rungs[i].column, as_ratios ? "/err_u" : "").text);
}

static void DrawLadder(TgFolder *folder, const Sweep *sweep)
{
  enum { MOST_ORDERS = 5 };
  const bool has_bounds = TgHasBounds(sweep->errors);
  if (!has_bounds && !TgHasNumbers(sweep->errors, "err_u_hi")) return;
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
  Save(&figure, sweep, "ladder");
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
