#include "app/output/sweep_plots.h"

#include "app/output/plot_style.h"
#include "app/output/stored_table.h"

#include <math.h>
#include <stdlib.h>

static TgStatus PlotGap(size_t count, const double *x, const double *b, const double *h, const char *folder)
{
  TgPlot *plot = NULL;
  TgStatus status = TgPlotCreate(1120, 230, &plot);
  if (status) return status;
  TgRange range = TgRangeEmpty();
  bool has_bottom = false;
  TgPlotPrint(plot, "$gap << END\n");
  for (size_t i = 0; i < count; i++) {
    TgPlotRow(plot, 3, (double[]){x[i], b[i] + h[i], b[i]});
    range = (TgRange){fmin(range.low, b[i]), fmax(range.high, b[i] + h[i])};
    has_bottom |= b[i] != 0;
  }
  const double margin = 0.1 * (range.high - range.low), low = range.low - has_bottom * margin,
               high = range.high + margin;
  TgPlotPrint(plot,
              "END\nunset key\nunset grid\nset tics front out nomirror\nset xlabel '{/:Italic x}' offset "
              "0,0.4\nset ylabel '{/:Italic y}' norotate\n");
  TgPlotPanel(plot, (TgBox){84, 14, 1020, 160});
  TgPlotPrint(plot, "plot [0:1] [%.9g:%.9g] NaN", low, high);
  for (int column = 2; column <= 2 + has_bottom; column++)
    TgPlotPrint(plot,
                ", $gap using 1:%d:(%.9g) with filledcurves fs solid noborder fc rgb '#c9c9c9', $gap using "
                "1:%d with lines lw 1.4 lc rgb 'black'",
                column, column == 2 ? high : low, column);
  TgPlotPrint(plot, "\n");
  status = TgPlotSave(plot, folder, "gap");
  TgPlotDestroy(plot);
  return status;
}

TgStatus TgDrawGap(const char *folder)
{
  TgTable *table = NULL;
  double *x = NULL, *b = NULL, *h = NULL;
  TgStatus status = TgStoredTableRead(folder, "gap.csv", "h", &table);
  if (!status) status = TgStoredColumn(table, "x", &x);
  if (!status) status = TgStoredColumn(table, "h", &h);
  if (!status) status = TgStoredColumnOrZeros(table, "bottom", &b);
  if (!status) status = PlotGap(TgTableRows(table), x, b, h, folder);
  free(x);
  free(b);
  free(h);
  TgTableDestroy(table);
  return status;
}
