/* The script of one picture, for gnuplot. layout.h starts one, and drawing.h runs it. */
#ifndef TG_APP_OUTPUT_GNUPLOT_H
#define TG_APP_OUTPUT_GNUPLOT_H

#include "thingap.h"

#include <stdio.h>

/* Lengths are in the plot's pixels, of which the text is 13 high. */
typedef struct {
  int left, top, width, height;
} TgBox;

typedef struct {
  int width, height;
  double zoom;          /* from the plot's pixels to those of the page, of which 96 make an inch */
  int columns;          /* of panels */
  TgBox lead, cell;     /* the frame of a panel with a row to itself, if any; and that of the first other */
  int step_x, step_y;   /* from one frame to the next */
  int legend, key_rows; /* the legend's top, and its rows */
} TgPage;

typedef struct {
  TgPage page;
  FILE *stream; /* writes to script */
  char *script;
  size_t size;
} TgPlot;

TgStatus TgPlotCreate(TgPage page, TgPlot **plot);
void TgPlotDestroy(TgPlot *plot);

/* Appends to the script, with numbers in the C locale; the caller ends each line. Text that a user wrote must
 * pass through TgPlotQuote. A failure to append is reported by TgPlotSave. */
void TgPlotPrint(TgPlot *plot, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends one line of data, as between "$name << END\n" and "END\n". What is not finite becomes NaN. */
void TgPlotRow(TgPlot *plot, int count, const double *values);

enum { TG_QUOTE_CHARACTERS = 200 };
typedef struct {
  char text[16 * TG_QUOTE_CHARACTERS + 32];
} TgQuoted;

/* Any bytes as a title or label that is shown as it is: a string literal followed by `noenhanced`. Longer
 * text than TG_QUOTE_CHARACTERS is cut. Use as TgPlotPrint(plot, "set title %s\n", TgPlotQuote(name).text).
 */
TgQuoted TgPlotQuote(const char *text);

#endif
