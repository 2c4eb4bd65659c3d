/* Runs gnuplot on the scripts of pictures, several at once.
 *
 * gnuplot is started without a shell, reads no start-up file and never sees a path. The same script gives the
 * same SVG and PNG. Nothing here is collective.
 */
#ifndef TG_APP_OUTPUT_DRAWING_H
#define TG_APP_OUTPUT_DRAWING_H

#include "app/output/figure_style.h"
#include "app/output/gnuplot.h"
#include "app/output/phrase.h"

/* Start from {0}, or with a style, and end with TgDrawingFinish. */
typedef struct {
  TgFigureStyle style;
  bool named;     /* the style names a panel of the picture in hand */
  TgPhrase whole; /* a list of the pictures of which it named none, if it names any */
  int running;
  struct TgGnuplotJob *first, *last;
} TgDrawing;

/* Keep the panels, or the orders, of the next picture that the style asks for. Each returns the new count. */
int TgChoosePanels(TgDrawing *drawing, int count, TgPanel *panels);
int TgChooseOrders(TgDrawing *drawing, int count, int *orders);

/* Unless status is a failure, starts to write folder/stem.svg and .png, and .pdf if the style asks for it,
 * each atomically. Destroys the plot, which may be NULL. */
TgStatus TgPlotSave(TgDrawing *drawing, TgPlot *plot, TgStatus status, const char *folder, const char *stem);

/* Waits for the pictures, and returns the first failure. The drawing can then take more. */
TgStatus TgDrawingFinish(TgDrawing *drawing, TgStatus status);

#endif
