/* Runs gnuplot on the scripts of pictures, several at once.
 *
 * gnuplot is started without a shell, reads no start-up file and never sees a path. The same script gives the
 * same SVG and PNG.
 */
#ifndef TG_APP_PLOTS_GNUPLOT_H
#define TG_APP_PLOTS_GNUPLOT_H

#include "app/plots/style.h"
#include "text/words.h"

typedef struct {
  char *text;
  size_t size;
  int width, height; /* in the script's pixels, of which its text is 13 high */
  double zoom;       /* from those to the page's */
} TgScript;

/* Start from {0}, or with a style, and end with TgDrawingFinish. */
typedef struct {
  TgFigureStyle style;
  TgPhrase whole; /* a list of the pictures of which the style names no panel, if it names any */
  int running;
  struct TgGnuplotJob *first, *last;
} TgDrawing;

/* Starts to write folder/stem.svg and .png, and .pdf if the style asks for it, each atomically. */
TgStatus TgDrawingStart(TgDrawing *drawing, const TgScript *script, const char *folder, const char *stem);

/* Waits for the pictures, and returns the first failure. The drawing can then take more. */
TgStatus TgDrawingFinish(TgDrawing *drawing, TgStatus status);

#endif
