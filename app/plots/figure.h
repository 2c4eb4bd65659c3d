/* The one description of a picture: a figure has panels, a panel has axes and traces, and a trace has points.
 *
 *   TgFigure figure = {.title = TgFolderTitle(folder, ""), .columns = 1, .width = 700, .height = 400};
 *   TgPanel *panel = TgAddPanel(&figure, (TgPanel){.kind = "p", .x.label = {"x"}, .y.label = {"pressure"}});
 *   TgTrace *trace = TgAddTrace(panel, (TgTrace){.pen = {.width = 1.5}, .name = {"Stokes"}});
 *   for (size_t i = 0; i < count; i++) TgAddPoint(trace, x[i], p[i]);
 *   TgFigureSave(&figure, folder, "pressure");
 *
 * The ranges, ticks, margins and legend follow from that, as does what -panels, -size and -title do.
 */
#ifndef TG_APP_PLOTS_FIGURE_H
#define TG_APP_PLOTS_FIGURE_H

#include "app/plots/description.h"
#include "app/plots/folder.h"

/* Each adds a copy, which the figure owns. */
TgPanel *TgAddPanel(TgFigure *figure, TgPanel panel);
TgTrace *TgAddTrace(TgPanel *panel, TgTrace trace);
void TgAddLabel(TgPanel *panel, TgNote note);

/* An entry of the legend that is no trace's name. These come last. */
void TgAddEntry(TgFigure *figure, TgPen pen, const char *name);

/* A point that the axes cannot show, such as NaN, is a gap in the line. */
void TgAddPoint(TgTrace *trace, double x, double y);
void TgAddMarker(TgTrace *trace, double x, double y, bool is_filled);
void TgAddGap(TgTrace *trace);

/* A point for each row of a table. */
void TgAddColumns(TgTrace *trace, const TgResult *table, const char *x, const char *y);

void TgAddBarTick(TgColourBar *bar, double share, const char *text);

/* Starts to draw stem.svg and its siblings in the folder, and frees the figure. One with no panel is not
 * drawn.
 */
void TgFigureSave(TgFigure *figure, TgFolder *folder, const char *stem);

/* For curve `index` of `count`: a colour that is distinct also to colour-blind readers, and a filled marker.
 */
TgPen TgCurvePen(int index, int count, double width, double size);

/* "order 4"; of many orders, only the first has the word. */
TgPhrase TgOrderName(TgOrderList orders, int index);

/* At t from 0 to 1, between evenly spaced colours. */
unsigned TgBlendColours(int count, const unsigned *stops, double t);

/* With a margin; and with a width even if it has none. */
TgRange TgRangePadded(TgRange range);

#endif
