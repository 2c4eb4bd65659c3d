/* The pictures of a reproduction, from its tables. */
#ifndef TG_APP_OUTPUT_PAPER_PLOTS_H
#define TG_APP_OUTPUT_PAPER_PLOTS_H

#include "app/output/drawing.h"

/* Draws share number `share` of `shares` of them and waits for it. Each sweep's own report is among them. Not
 * collective. */
TgStatus TgDrawPaperPictures(TgDrawing *drawing, const char *folder, int share, int shares);

#endif
