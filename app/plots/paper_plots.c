/* The paper's constants, its series at one point, and the gaps on which its bound is tightest. */
#include "app/plots/plots.h"

#include <string.h>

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
  TgAddColumns(TgAddTrace(theta, (TgTrace){.pen = TgCurvePen(1, 2, 1.2, 0.55)}), constants, "k", "theta");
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
  TgAddLabel(panel, (TgNote){TgPhraseOf("%d", order), x, fmax(u.low, fmin(u.high, y)),
                             .right = ends_above ? 0 : 0.4, .up = ends_above || y < u.low ? 0.7 : 0,
                             .align = ends_above ? NULL : "left", .model = trace->model});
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
  TgAddColumns(
      TgAddTrace(panel, (TgTrace){{TG_RED, .marker = TG_DOT, .size = 0.6}, .name = {"finite elements"}}),
      flow, "eps", "u");
  TgFigureSave(&figure, folder, "point");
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
  const TgRange eps = TgColumnRange(trials, "eps");
  TgAddPoint(TgAddTrace(roots, (TgTrace){0}), eps.low, 0.5);
  TgTrace *one = TgAddTrace(roots, (TgTrace){.pen = {TG_GREY, .width = 1, .dash = 2}});
  TgAddPoint(one, eps.low, 1);
  TgAddPoint(one, eps.high, 1);

  for (int k = 0; k < orders.count; k++)
    for (int is_ripple = 0; is_ripple < 2; is_ripple++) {
      const int order = orders.values[k];
      const TgTrace curve = {TgCurvePen(k, orders.count, 1.6, 0), TgOrderName(orders, k),
                             .model = TgModelOfOrder(order)};
      TgTrace *shape = TgAddTrace(is_ripple ? ripples : thin, curve), *ladder = TgAddTrace(roots, curve);
      ladder->pen = TgCurvePen(k, orders.count, 1.2, 0.55);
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
