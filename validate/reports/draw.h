/* The pictures and reports of a folder that a command wrote. */
#ifndef TG_REPORTS_DRAW_H
#define TG_REPORTS_DRAW_H

#include "thingap.h"

/* Draws them all from the folder's tables alone, and changes no table. run.json, which must be written first,
 * says which command wrote the folder. TG_BAD_INPUT if the folder has nothing to draw, a damaged table, or a
 * newer format. Not collective. */
TgStatus TgDrawFolder(const char *folder);

#endif
