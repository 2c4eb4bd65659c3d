/* What all pictures share: colours, markers, axes, and the placing of panels. */
#ifndef TG_REPORTS_PLOT_STYLE_H
#define TG_REPORTS_PLOT_STYLE_H

#include "app/output/gnuplot.h"
#include "base/range.h"

/* 0xRRGGBB for curve `index` of `count`, distinct also to colour-blind readers. Print as "lc rgb 0x%06x". */
unsigned TgCurveColour(int index, int count);

/* gnuplot's point type for a curve, filled. One less is the same shape, open. */
int TgCurveMarker(int index);

/* Makes axis "x" or "y" logarithmic, with a margin around the range and readable ticks over any span. */
void TgPlotLogAxis(TgPlot *plot, const char *axis, TgRange range);

/* A round step that puts three to six ticks on a linear axis. */
double TgTickStep(double span);

/* A rectangle in the plot's pixels, from its top left corner. */
typedef struct {
  int left, top, width, height;
} TgBox;

/* Starts a picture of several panels. The title is a user's text. */
void TgPlotBeginPanels(TgPlot *plot, const char *title);

/* The next `plot` command draws its frame on this box. */
void TgPlotPanel(TgPlot *plot, TgBox box);

/* Puts the next key's top left corner at this pixel, and fills columns of that many rows. */
void TgPlotKey(TgPlot *plot, int left, int top, int rows);

/* After the last panel: starts a `plot` that shows only a centred key, whose top is at this pixel. Continue
 * it with entries such as ", NaN with lines title 'bound'", and end the line. */
void TgPlotBeginLegend(TgPlot *plot, int top, int rows);

/* The entry for the markers of curve `index` of `count`, which shows this order. */
void TgPlotOrderEntry(TgPlot *plot, int order, int index, int count);

#endif
