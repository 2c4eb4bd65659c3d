/* The picture of a series that diverges: how fast its terms grow, and where they turn. */
#include "app/plots/plots.h"

#include "text/number.h"

static TgPanel *AddPanel(TgFigure *figure, const char *heading)
{
  return TgAddPanel(figure,
                    (TgPanel){.heading = TgPhraseOf("%s", heading), .x.label = {"order"}, .y.is_log = true});
}

static void AddColumn(TgFigure *figure, const TgResult *growth, const char *column, const char *heading)
{
  TgAddColumns(
      TgAddTrace(AddPanel(figure, heading), (TgTrace){.pen = {TG_GREY, 1.2, .marker = TG_DOT, .size = 0.5}}),
      growth, "order", column);
}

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
  const TgResult *growth = TgFolderTable(folder, "growth.csv", "order,velocity_norm?,turning_eps?"),
                 *best = TgFolderTableIfAny(folder, "best_order.csv", "eps,best_order,best_error?");
  TgFigure figure = {.title = TgFolderTitle(folder, ""), .columns = 3, .width = 282, .height = 320};
  AddColumn(&figure, growth, "velocity_norm", "norm of the velocity’s coefficient");
  AddColumn(&figure, growth, "turning_eps", "{/:Italic ε} above which the terms grow");
  TgPanel *panel = AddPanel(&figure, "the term: {/:Italic ε}^{order} times that norm");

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
