/* What all pictures share: colours, markers and axes. */
#ifndef TG_APP_OUTPUT_PLOT_STYLE_H
#define TG_APP_OUTPUT_PLOT_STYLE_H

#include "app/output/gnuplot.h"
#include "base/range.h"

/* 0xRRGGBB for curve `index` of `count`, distinct also to colour-blind readers. Print as "lc rgb 0x%06x". */
unsigned TgCurveColour(int index, int count);

/* gnuplot's point type for a curve, filled. One less is the same shape, open. */
int TgCurveMarker(int index);

/* Makes axis "x" or "y" logarithmic, with a margin around the range and readable ticks over any span. */
void TgPlotLogAxis(TgPlot *plot, const char *axis, TgRange range);

/* Makes it linear, over just that range, with as many ticks as suit its length. */
void TgPlotLinearAxis(TgPlot *plot, const char *axis, TgRange range, int pixels);

/* With a margin; and with a width even if it has none. */
TgRange TgRangePadded(TgRange range);

/* The label of the y axis, at a fixed distance, so that long ticks cannot push it off the page. `unset label`
 * removes it. The first takes gnuplot's markup, and the second a literal, as TgPlotQuote gives. */
void TgPlotLabelY(TgPlot *plot, TgBox frame, const char *text);
void TgPlotLabelYWith(TgPlot *plot, TgBox frame, const char *literal, bool rotated);

/* At t from 0 to 1, between evenly spaced colours. */
unsigned TgBlendColours(int count, const unsigned *stops, double t);

/* A bar of equal bands right of a frame, for the next `plot`; and a label at a share of its height. `unset
 * object` and `unset label` remove them. */
void TgPlotColourBar(TgPlot *plot, TgBox frame, int bands, const unsigned *colours);
void TgPlotBarLabel(TgPlot *plot, TgBox frame, double share, const char *text);

/* Continues a `plot` with the block $wall, of x and the upper and lower wall, and shades the solid beyond. */
void TgPlotWalls(TgPlot *plot, TgRange y);

/* The entry for the markers of curve `index` of `count`, which shows this order. */
void TgPlotOrderEntry(TgPlot *plot, int order, int index, int count);

#endif
