/* How near the bounds come to the true error, over a family of gaps. */
#ifndef TG_REPORTS_TIGHTNESS_PLOT_H
#define TG_REPORTS_TIGHTNESS_PLOT_H

#include "app/output/document.h"

/* Draws tightness.svg and .png from tightness.csv, and adds the figure and a table to the document. */
TgStatus TgDrawTightness(const char *folder, TgDocument *document);

#endif
