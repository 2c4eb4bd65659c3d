#include "app/output/family_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_results.h"
#include "app/output/stored_table.h"

enum { ORDERS = TG_MAX_ORDER / 2 + 1, MOST_PANELS = 3 };

/* The columns of a data block, counted from 1 as gnuplot does. */
typedef enum { EPS = 1, ERR_U, ERR_P, BOUND_SHARP, BOUND, FILLED } Column;

typedef struct {
  bool has_bounds;
  int curves, orders[ORDERS];
  TgRange ranges[FILLED];
} Rows;

static bool IsShown(const TgCaseRow *row)
{
  return row->errors.u > 0 || row->errors.p > 0;
}

static void Survey(TgResults results, Rows *rows)
{
  bool has_order[ORDERS] = {0};
  for (int i = 0; i < results.count; i++)
    for (const TgCaseRow *row = results.outcomes[i].rows;
         row < results.outcomes[i].rows + results.outcomes[i].row_count; row++) {
      has_order[row->errors.order / 2] |= IsShown(row);
      rows->has_bounds |= !isnan(row->bounds.bound);
    }
  for (int i = 0; i < ORDERS; i++)
    if (has_order[i]) rows->orders[rows->curves++] = 2 * i;
  for (Column column = EPS; column < FILLED; column++) rows->ranges[column] = TgRangeEmpty();
}

/* The block $order<N>. A marker is filled if its row is trusted, and inside the theorem where there is one.
 */
static void PrintOrder(TgPlot *plot, TgResults results, int order, Rows *rows)
{
  TgPlotPrint(plot, "$order%d << END\n", order);
  for (int i = 0; i < results.count; i++)
    for (int j = 0; j < results.outcomes[i].row_count; j++) {
      const TgCaseRow *row = &results.outcomes[i].rows[j];
      if (row->errors.order != order || !IsShown(row)) continue;
      const double values[] = {
          results.cases[i].eps,
          row->errors.u,
          row->errors.p,
          row->bounds.bound_sharp,
          row->bounds.bound,
          TgRowIsTrusted(row) && (row->bounds.within_theorem || isnan(row->bounds.bound))};
      TgPlotRow(plot, FILLED, values);
      for (Column column = EPS; column < FILLED; column++)
        TgRangeAddPositive(&rows->ranges[column], values[column - 1]);
      for (Column column = BOUND_SHARP; column <= BOUND; column++)
        TgRangeAddPositive(&rows->ranges[column], row->errors.u);
    }
  TgPlotPrint(plot, "END\n");
}

/* An error over eps, or a bound over the error. */
static void PrintScatter(TgPlot *plot, const Rows *rows, Column y, TgBox frame)
{
  static const char *const labels[] = {[EPS] = "{/:Italic ε}",
                                       [ERR_U] = "true error of the velocity",
                                       [ERR_P] = "true error of the pressure",
                                       [BOUND_SHARP] = "computable bound",
                                       [BOUND] = "a priori bound"};
  const Column x = y >= BOUND_SHARP ? ERR_U : EPS;
  TgPlotPrint(plot, "unset label\nunset key\nset xlabel '%s' offset 0,0.4\n", labels[x]);
  if (!rows->curves) TgPlotPrint(plot, "set label 'no error above zero' at graph 0.5, 0.7 center\n");
  TgPlotLogAxis(plot, "x", rows->ranges[x]);
  TgPlotLogAxis(plot, "y", rows->ranges[y]);
  TgPlotLabelY(plot, frame, labels[y]);
  TgPlotPrint(plot, "plot %s lc rgb '#444444' dt (2,3)", x == EPS ? "NaN" : "x");
  for (int curve = 0; curve < rows->curves; curve++)
    for (int filled = 0; filled < 2; filled++)
      TgPlotPrint(plot, ", $order%d using %d:($%d == %d ? $%d : NaN) with points pt %d ps 0.5 lc rgb 0x%06x",
                  rows->orders[curve], x, FILLED, filled, y, TgCurveMarker(curve) - 1 + filled,
                  TgCurveColour(curve, rows->curves));
  TgPlotPrint(plot, "\n");
}

static int ListPanels(TgResults results, const Rows *rows, TgPanel *panels)
{
  bool has_velocity = false;
  for (int i = 0; i < results.count; i++) has_velocity |= !isnan(results.outcomes[i].rows->errors.u);
  int count = 0;
  if (has_velocity) panels[count++] = (TgPanel){TG_PANEL_U, TG_PANEL_OF_ALL};
  panels[count++] = (TgPanel){rows->has_bounds ? TG_PANEL_BOUND_SHARP : TG_PANEL_P, TG_PANEL_OF_ALL};
  if (rows->has_bounds) panels[count++] = (TgPanel){TG_PANEL_BOUND, TG_PANEL_OF_ALL};
  return count;
}

static TgStatus Draw(const TgSubject *subject, TgResults results)
{
  static const Column shown[TG_PANEL_KINDS] = {[TG_PANEL_U] = ERR_U,
                                               [TG_PANEL_P] = ERR_P,
                                               [TG_PANEL_BOUND_SHARP] = BOUND_SHARP,
                                               [TG_PANEL_BOUND] = BOUND};
  Rows rows = {0};
  Survey(results, &rows);
  rows.curves = TgChooseOrders(subject->drawing, rows.curves, rows.orders);
  TgPanel panels[MOST_PANELS];
  const int count = TgChoosePanels(subject->drawing, ListPanels(results, &rows, panels), panels);
  TgPlot *plot = NULL;
  const TgStatus status =
      TgPlotBegin(subject->drawing,
                  (TgLayout){.title = rows.has_bounds ? "The error of every case, and its bounds"
                                                      : "The error of every case",
                             .count = count,
                             .columns = count,
                             .width = count == MOST_PANELS ? 280 : 460,
                             .height = 340,
                             .margins = {78, 16, 12, 54},
                             .entries = rows.curves + 1 + rows.has_bounds,
                             .entry_characters = rows.has_bounds ? 24 : 12},
                  &plot);
  if (status) return status;
  for (int curve = 0; curve < rows.curves; curve++) PrintOrder(plot, results, rows.orders[curve], &rows);
  for (int i = 0; i < count; i++) PrintScatter(plot, &rows, shown[panels[i].kind], TgPlotPanel(plot, i));
  TgPlotBeginLegend(plot);
  for (int curve = 0; curve < rows.curves; curve++)
    TgPlotOrderEntry(plot, rows.orders[curve], curve, rows.curves);
  TgPlotPrint(plot, ", NaN with points pt 6 ps 0.55 lc rgb '#444444' title '%s'",
              rows.has_bounds ? "not a test of the theorem" : "not trusted");
  TgPlotPrint(plot, "%s\n", rows.has_bounds ? ", NaN lc rgb '#444444' dt (2,3) title 'bound = error'" : "");
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "errors");
}

TgStatus TgDrawAllRows(const TgSubject *subject)
{
  TgStoredResults stored = {0};
  TgStatus status =
      TgIsStored(subject->folder, "errors.csv") ? TgStoredResultsRead(subject->folder, &stored) : TG_OK;
  if (!status) status = Draw(subject, TgStoredResultsView(&stored));
  TgStoredResultsClear(&stored);
  return status;
}
