/* A sweep as curves, for its two pictures: one over eps for each order, or one over the order if there is
 * only one eps. */
#ifndef TG_APP_OUTPUT_SWEEP_CURVES_H
#define TG_APP_OUTPUT_SWEEP_CURVES_H

#include "app/output/layout.h"
#include "app/output/plot_style.h"
#include "app/output/stored_sweep.h"

enum { TG_MOST_CURVES = TG_MAX_ORDER / 2 + 1 };

/* The columns of a curve's data, counted from 1 as gnuplot does. */
typedef enum {
  TG_ABSCISSA = 1,
  TG_ERR_U,
  TG_ERR_OMEGA,
  TG_ERR_P,
  TG_BOUND,
  TG_BOUND_P,
  TG_BOUND_SHARP,
  TG_INTERVAL, /* the upper end of that of err_u */
  TG_RATIO,    /* this and the next two are over err_u */
  TG_RATIO_SHARP,
  TG_RATIO_INTERVAL,
  TG_TRUSTED
} TgColumn;

bool TgRunsOverOrder(TgResults results);
int TgCurveCount(TgResults results);
int TgCurvePoints(TgResults results);
const TgCaseRow *TgCurveRow(TgResults results, int curve, int point);

/* NaN for what a logarithmic axis cannot show. */
double TgCurveValue(TgResults results, int curve, int point, TgColumn column);

/* The data blocks $<name>0, $<name>1, ... */
void TgPlotCurves(TgPlot *plot, const char *name, TgResults results);

void TgRangeAddCurve(TgRange *range, TgResults results, int curve, TgColumn column);

/* The horizontal axis, with the range outside the theorem shaded. */
void TgPlotAbscissa(TgPlot *plot, const TgStoredSweep *sweep);

/* Continues a `plot`: filled where trusted, and open elsewhere. */
void TgPlotMarkers(TgPlot *plot, int curve, TgColumn column, int marker, unsigned colour, double size,
                   const char *title);

/* The vertical axis, or a note in the frame if the range is empty. */
void TgPlotOrdinate(TgPlot *plot, TgRange range, const char *if_empty);

/* Ends a legend with the entries for untrusted points and for the shading, where there are any. */
void TgPlotEndSweepLegend(TgPlot *plot, TgResults results);
int TgSweepLegendEntries(TgResults results);

/* The curves of the orders that the style names, or else all. Returns how many. */
int TgChooseCurves(TgDrawing *drawing, TgResults results, int *curves);

#endif
