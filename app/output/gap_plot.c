#include "app/output/sweep_plots.h"

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_table.h"

#include <stdlib.h>

static TgStatus PlotGap(const TgSubject *subject, size_t count, const double *x, const double *b,
                        const double *h)
{
  TgRange range = TgRangeEmpty();
  for (size_t i = 0; i < count; i++) range = (TgRange){fmin(range.low, b[i]), fmax(range.high, b[i] + h[i])};
  if (!isnormal(range.high - range.low))
    return TgFail(TG_BAD_INPUT, "%s/gap.csv has no walls to draw", subject->folder);
  const TgShownUnit along = TgShowUnit(subject, TG_UNIT_X, 1),
                    across = TgShowUnit(subject, TG_UNIT_Y, range.high - range.low);
  const double margin = 0.1 * (range.high - range.low);
  range = (TgRange){across.factor * (range.low - margin), across.factor * (range.high + margin)};
  TgPlot *plot = NULL;
  const TgStatus status = TgPlotBegin(
      subject->drawing,
      (TgLayout){.count = 1, .columns = 1, .width = 1024, .height = 160, .margins = {76, 20, 14, 50}}, &plot);
  if (status) return status;
  TgPlotPrint(plot, "$wall << END\n");
  for (size_t i = 0; i < count; i++)
    TgPlotRow(plot, 3, (double[]){along.factor * x[i], across.factor * (b[i] + h[i]), across.factor * b[i]});
  TgPlotPrint(plot,
              "END\nunset key\nunset grid\nset tics front out nomirror\nset border front\nset xlabel '%s' "
              "offset 0,0.5\n",
              TgUnitLabel("{/:Italic x}", along).text);
  const TgBox frame = TgPlotPanel(plot, 0);
  TgPlotLinearAxis(plot, "x", (TgRange){0, along.factor}, frame.width);
  TgPlotLinearAxis(plot, "y", range, frame.height);
  TgPlotLabelY(plot, frame, TgUnitLabel("{/:Italic y}", across).text);
  TgPlotPrint(plot, "plot NaN");
  TgPlotWalls(plot, range);
  TgPlotPrint(plot, "\n");
  return TgPlotSave(subject->drawing, plot, status, subject->folder, "gap");
}

TgStatus TgDrawGap(const TgSubject *subject)
{
  TgTable *table = NULL;
  double *x = NULL, *b = NULL, *h = NULL;
  TgStatus status = TgStoredTableRead(subject->folder, "gap.csv", "h", &table);
  if (!status) status = TgStoredColumn(table, "x", &x);
  if (!status) status = TgStoredColumn(table, "h", &h);
  if (!status) status = TgStoredColumnOrZeros(table, "bottom", &b);
  if (!status) status = PlotGap(subject, TgTableRows(table), x, b, h);
  free(x);
  free(b);
  free(h);
  TgTableDestroy(table);
  return status;
}
