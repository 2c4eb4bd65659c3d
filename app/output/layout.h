/* Places a picture's title, panels and legend on a page of any size.
 *
 * Text and margins keep their size, and the frames take up the rest. A narrow page gets fewer columns. Only
 * where that is not enough does everything shrink.
 */
#ifndef TG_APP_OUTPUT_LAYOUT_H
#define TG_APP_OUTPUT_LAYOUT_H

#include "app/output/drawing.h"

typedef struct {
  int left, right, top, bottom;
} TgMargins;

/* A picture at its natural size. */
typedef struct {
  const char *title;         /* a user's text, or NULL */
  int count, columns;        /* of the panels, which fill row after row */
  bool rigid;                /* the columns mean something, so they stay */
  int width, height;         /* of a frame */
  int lead_height;           /* unless 0, a further panel of this height comes first, with a row to itself */
  TgMargins margins;         /* around each frame */
  int indent, beside, below; /* further room left of, right of and below them all */
  int entries, entry_characters; /* of the legend, and the length of the longest */
} TgLayout;

/* Pass *plot to TgPlotSave. */
TgStatus TgPlotBegin(const TgDrawing *drawing, TgLayout layout, TgPlot **plot);

enum { TG_LEAD_PANEL = -1 };

/* The next `plot` command draws this panel. Returns its frame. */
TgBox TgPlotPanel(TgPlot *plot, int index);

/* Puts the next key's top left corner at this pixel, and fills columns of that many rows. */
void TgPlotKey(TgPlot *plot, int left, int top, int rows);

/* After the last panel: starts a `plot` that shows only the legend. Continue it with entries such as
 * ", NaN with lines title 'bound'", and end the line. */
void TgPlotBeginLegend(TgPlot *plot);

#endif
