/* The paper's findings: its constants, that the series diverges, and the gaps on which its bound is tightest.
 */
#include "app/plots/plots.h"

#include "text/number.h"

void TgDrawConstants(TgFolder *folder)
{
  const TgResult *constants = TgFolderTable(folder, "constants.csv", "k,rho,theta");
  const TgAxis k = {{"{/:Italic k}"}, .step = 1};
  TgFigure figure = {.columns = 2, .width = 468, .height = 320};
  TgPanel *rho =
      TgAddPanel(&figure, (TgPanel){.kind = "rho", .x = k, .y = {{"1/{/:Italic ρ_k}"}, .range = {0, 10}}});
  TgTrace *inverse = TgAddTrace(rho, (TgTrace){.pen = TgCurvePen(0, 2, 1.2, 0.55)});
  for (size_t row = 0; row < TgRowCount(constants); row++)
    TgAddPoint(inverse, TgCell(constants, "k", row), 1 / TgCell(constants, "rho", row));
  TgPanel *theta =
      TgAddPanel(&figure, (TgPanel){.kind = "theta", .x = k, .y = {{"{/:Italic θ_k}"}, .is_log = true}});
  TgAddCurve(theta, (TgTrace){.pen = TgCurvePen(1, 2, 1.2, 0.55)}, constants, "k", "theta");
  TgFigureSave(&figure, folder, "constants");
}

/* ---- point ---- */

static double PartialSum(const TgResult *terms, int order, double eps)
{
  double sum = 0;
  for (size_t i = 0; i < TgRowCount(terms) && TgCell(terms, "order", i) <= order; i++)
    sum += TgCell(terms, "u", i) * pow(eps, TgCell(terms, "order", i));
  return sum;
}

/* Up to where the curve leaves the frame, and its order there. */
static void AddPartialSums(TgPanel *panel, const TgResult *terms, int order, TgPen pen)
{
  enum { STEPS = 400 };
  const TgRange u = panel->y.range;
  TgTrace *trace =
      TgAddTrace(panel, (TgTrace){pen, TgPhraseOf("order %d", order), .model = TgModelOfOrder(order)});
  double x = 0, y = u.low;
  for (int step = 0; step <= STEPS && y >= u.low && y <= u.high; step++) {
    x = panel->x.range.high * step / STEPS;
    y = PartialSum(terms, order, x);
    TgAddPoint(trace, x, y);
  }
  const bool ends_above = y > u.high;
  TgAddLabel(panel,
             (TgTrace){.name = TgPhraseOf("%d", order),
                       .right = ends_above ? 0 : 0.4,
                       .up = ends_above || y < u.low ? 0.7 : 0,
                       .align = ends_above ? NULL : "left",
                       .model = trace->model},
             x, fmax(u.low, fmin(u.high, y)));
}

void TgDrawPoint(TgFolder *folder)
{
  static const TgOrderList orders = {9, {0, 2, 4, 6, 10, 16, 20, 30, 50}};
  const TgResult *terms = TgFolderTable(folder, "point_series.csv", "order,u");
  const TgResult *flow = TgFolderTable(folder, "point_flow.csv", "eps,u");
  const double reynolds = TgCell(terms, "u", 0);
  TgFigure figure = {.columns = 1, .width = 1000, .height = 440};
  TgPanel *panel = TgAddPanel(
      &figure, (TgPanel){.x = {{"{/:Italic ε}"}, .range = {0, 0.31}},
                         .y = {{"{/:Italic u} at {/:Italic x} = 3/8, {/:Italic y} = 3{/:Italic h}/4"},
                               .range = {reynolds - 0.002, reynolds + 0.011}}});
  for (int i = 0; i < orders.count; i++)
    AddPartialSums(panel, terms, orders.values[i], TgCurvePen(i, orders.count, 1.6, 0));
  TgAddCurve(panel, (TgTrace){{TG_RED, .marker = TG_DOT, .size = 0.6}, .name = {"finite elements"}}, flow,
             "eps", "u");
  TgFigureSave(&figure, folder, "point");
}

/* ---- growth: how fast the terms grow, and where they turn ---- */

/* A curve ends once it is far above its first term, so that the frame shows where it turns. */
static void AddTerms(TgPanel *panel, const TgResult *growth, double eps, TgPen pen)
{
  static const double HIGHEST = 1e3;
  TgTrace *terms = TgAddTrace(panel, (TgTrace){pen, .name = TgPhraseOf("ε = %.3g", eps)});
  double size = 0;
  for (size_t row = 0; row < TgRowCount(growth) && size <= HIGHEST * TgCell(growth, "velocity_norm", 0);
       row++) {
    const double order = TgCell(growth, "order", row);
    size = (double)(powl(eps, order) * TgCell(growth, "velocity_norm", row));
    TgAddPoint(terms, order, size);
  }
}

void TgDrawGrowth(TgFolder *folder)
{
  enum { MOST_CURVES = 4 };
  static const char *const panels[][2] = {{"velocity_norm", "norm of the velocity’s coefficient"},
                                          {"turning_eps", "{/:Italic ε} above which the terms grow"},
                                          {"", "the term: {/:Italic ε}^{order} times that norm"}};
  const TgResult *growth = TgFolderTable(folder, "growth.csv", "order,velocity_norm?,turning_eps?"),
                 *best = TgFolderTableIfAny(folder, "best_order.csv", "eps,best_order,best_error?");
  TgFigure figure = {.title = TgFolderTitle(folder, ""), .columns = 3, .width = 282, .height = 320};
  TgPanel *panel = NULL;
  for (size_t i = 0; i < sizeof panels / sizeof *panels; i++) {
    panel = TgAddPanel(
        &figure,
        (TgPanel){.heading = TgPhraseOf("%s", panels[i][1]), .x.label = {"order"}, .y.is_log = true});
    TgAddCurve(panel, (TgTrace){.pen = {TG_GREY, 1.2, .marker = TG_DOT, .size = 0.5}}, growth, "order",
               panels[i][0]);
  }

  /* A few of the eps that were given; or else some at which the terms turn within the table. */
  const size_t given = TgRowCount(best), curves = given && given < MOST_CURVES ? given : MOST_CURVES;
  const TgPen ring = {TG_BLACK, .marker = TG_RING, .size = 1.3};
  for (size_t i = 0; i < curves; i++) {
    const size_t row = given > 1 ? i * (given - 1) / (curves - 1) : 0;
    const double eps = given
                           ? TgCell(best, "eps", row)
                           : TgRounded(TgColumnRange(growth, "turning_eps").low * pow(1.5, (double)i + 1), 2);
    const TgPen pen = TgCurvePen((int)i, (int)curves, 1.2, 0.5);
    AddTerms(panel, growth, eps, pen);
    if (given && TgCell(best, "still_improving", row) == 0)
      TgAddPoint(TgAddTrace(panel, (TgTrace){.pen = ring}), TgCell(best, "best_order", row) + 2,
                 TgCell(best, "best_error", row));
  }
  if (TgColumnRange(best, "still_improving").low == 0)
    TgAddEntry(&figure, ring, "smallest term: stop before it");
  TgFigureSave(&figure, folder, "growth");
}

/* ---- tighten ---- */

/* A ripple is scaled to lie between -1 and 0. */
static void AddShape(TgTrace *trace, TgFolder *folder, const char *formula, bool is_ripple)
{
  enum { SAMPLES = 240 };
  double x[SAMPLES + 1];
  for (int i = 0; i <= SAMPLES; i++) x[i] = (double)i / SAMPLES;
  TgStudy *study = NULL;
  TgResult *walls = NULL;
  TgStatus status = TgStudyCreate(&study);
  if (!status) status = TgStudySet(study, "gap", formula);
  if (!status) status = TgStudyWalls(study, SAMPLES + 1, x, &walls);
  TgFolderAccept(folder, TgBlame(status, "trials.csv"));
  const TgRange range = TgColumnRange(walls, "h");
  for (size_t i = 0; i < TgRowCount(walls); i++) {
    const double h = TgCell(walls, "h", i);
    TgAddPoint(trace, x[i], is_ripple ? (h - range.high) / TgRangeSpan(range) : h);
  }
  TgResultDestroy(walls);
  TgStudyDestroy(study);
}

void TgDrawWorstGaps(TgFolder *folder)
{
  const TgResult *trials = TgFolderTable(folder, "trials.csv", "order,eps,ratio");
  const TgOrderList orders = TgOrdersOf(trials);
  const TgAxis x = {{"x"}, .range = {0, 1}};
  TgFigure figure = {.title = {"The gaps on which the a priori bound is tightest"},
                     .columns = 3,
                     .width = 296,
                     .height = 340,
                     .labels_rows = true,
                     .open_means = "open: the ripples"};
  TgPanel *thin = TgAddPanel(
      &figure,
      (TgPanel){.kind = "thin", .heading = {"best as ε tends to 0: h"}, .x = x, .y.range = {0, 1.05}});
  TgPanel *ripples = TgAddPanel(&figure, (TgPanel){.kind = "ripple",
                                                   .heading = {"faint ripples: (h − 1) / depth"},
                                                   .x = x,
                                                   .y.range = {-1.05, 0.05}});
  TgPanel *roots = TgAddPanel(&figure, (TgPanel){.kind = "root",
                                                 .heading = {"(a priori bound / true error)^{1/(order + 2)}"},
                                                 .x = {{"ε"}, .is_log = true}});
  TgAddPoint(TgAddTrace(roots, (TgTrace){0}), TgCell(trials, "eps", 0), 0.5);
  TgAddSegment(TgAddTrace(roots, (TgTrace){.pen = {TG_GREY, .width = 1, .dash = 2}}), -INFINITY, 1, INFINITY,
               1);

  for (int k = 0; k < orders.count; k++)
    for (int is_ripple = 0; is_ripple < 2; is_ripple++) {
      const int order = orders.values[k];
      TgTrace *shape = TgAddTrace(is_ripple ? ripples : thin, TgOrderTrace(orders, k, 1.6, 0)),
              *ladder = TgAddTrace(roots, TgOrderTrace(orders, k, 1.2, 0.55));
      for (size_t row = 0; row < TgRowCount(trials); row++) {
        if (TgCell(trials, "order", row) != order ||
            strcmp(TgCellText(trials, "regime", row), is_ripple ? "ripple" : "thin") != 0)
          continue;
        if (!ladder->count) AddShape(shape, folder, TgCellText(trials, "gap", row), is_ripple);
        TgAddMarker(ladder, TgCell(trials, "eps", row), pow(TgCell(trials, "ratio", row), 1.0 / (order + 2)),
                    !is_ripple);
      }
    }
  TgFigureSave(&figure, folder, "tighten");
}
