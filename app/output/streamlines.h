/* The streamlines in one view of a flow. Those of the whole flow are evenly spaced in psi. Each eddy has its
 * own, spaced by its own strength, so that a weak one shows as well as a strong one. */
#ifndef TG_APP_OUTPUT_STREAMLINES_H
#define TG_APP_OUTPUT_STREAMLINES_H

#include "app/output/layout.h"
#include "app/output/stored_pattern.h"

enum { TG_STREAMLINE_COLOUR = 0x444444 };

/* Of a clockwise eddy, and of an anticlockwise one. */
extern const unsigned tg_eddy_fills[2], tg_eddy_strokes[2];

/* A frame, and the window that it shows. */
typedef struct {
  TgBox frame;
  TgWindow window;
} TgView;

/* The eddy's box, with this share of its size added on every side. */
TgWindow TgWindowAround(const TgEddy *eddy, double margin);

/* The first defines the block $lines, and the second $fills and $eddies; both set arrows. near is the eddy of
 * a close-up, or NULL. */
TgStatus TgPlotOuterLines(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *near);
TgStatus TgPlotEddies(TgPlot *plot, const TgStoredPattern *flow, TgView view, const TgEddy *near);

#endif
