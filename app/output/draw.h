/* The pictures and reports of a folder that a command wrote. */
#ifndef TG_APP_OUTPUT_DRAW_H
#define TG_APP_OUTPUT_DRAW_H

#include "app/output/figure_style.h"
#include "app/output/phrase.h"

/* Of the files in a folder; run.json records it. */
enum { TG_FORMAT_VERSION = 1 };

/* Draws them all from the folder's tables alone, and changes no table. run.json, which must be written first,
 * says which command wrote the folder. TG_BAD_INPUT if the folder has nothing to draw, a damaged table, or a
 * newer format. Not collective. */
TgStatus TgDrawFolder(const char *folder);
/* *whole lists the pictures that have none of the panels which the style names. */
TgStatus TgDrawFolderInStyle(const char *folder, TgFigureStyle style, TgPhrase *whole);

/* Returns status, and adds to the message of a TG_FAILED that no table is lost. */
TgStatus TgDrawingFailure(TgStatus status, const char *folder);

#endif
