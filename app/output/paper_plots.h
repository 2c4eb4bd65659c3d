/* The pictures of a reproduction, from its tables. */
#ifndef TG_REPORTS_PAPER_PLOTS_H
#define TG_REPORTS_PAPER_PLOTS_H

#include "thingap.h"

/* Draws share number `share` of `shares` of them, among them each sweep's own report. Not collective. */
TgStatus TgDrawPaperPictures(const char *folder, int share, int shares);

#endif
