/* Pictures, drawn by gnuplot as SVG and PNG.
 *
 * A plot collects a script, and TgPlotSave runs it. gnuplot is started without a shell, reads no start-up
 * file and never sees a path. The same script gives the same bytes. Nothing here is collective.
 */
#ifndef TG_REPORTS_GNUPLOT_H
#define TG_REPORTS_GNUPLOT_H

#include "thingap.h"

typedef struct TgPlot TgPlot;

/* PNG pixels to one unit of a plot's size. */
#define TG_PLOT_SCALE 1.5

/* The size is in the SVG's pixels, of which the text is 13 high. */
TgStatus TgPlotCreate(int width, int height, TgPlot **plot);

/* Appends to the script, with numbers in the C locale; the caller ends each line. Text that a user wrote must
 * pass through TgPlotQuote. A failure to append is reported by TgPlotSave. */
void TgPlotPrint(TgPlot *plot, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends one line of data, as between "$name << END\n" and "END\n". What is not finite becomes NaN. */
void TgPlotRow(TgPlot *plot, int count, const double *values);

/* Appends the data of a `plot '-' binary`. */
void TgPlotFloats(TgPlot *plot, size_t count, const float *values);

enum { TG_QUOTE_CHARACTERS = 100 };
typedef struct {
  char text[16 * TG_QUOTE_CHARACTERS + 32];
} TgQuoted;

/* Any bytes as a title or label that is shown as it is: a string literal followed by `noenhanced`. Longer
 * text than TG_QUOTE_CHARACTERS is cut. Use as TgPlotPrint(plot, "set title %s\n", TgPlotQuote(name).text).
 */
TgQuoted TgPlotQuote(const char *text);

/* Writes folder/stem.svg and folder/stem.png, each atomically. */
TgStatus TgPlotSave(TgPlot *plot, const char *folder, const char *stem);

void TgPlotDestroy(TgPlot *plot);

#endif
