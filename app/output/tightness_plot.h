/* How near the bounds come to the true error, over a family of gaps. */
#ifndef TG_APP_OUTPUT_TIGHTNESS_PLOT_H
#define TG_APP_OUTPUT_TIGHTNESS_PLOT_H

#include "app/output/document.h"
#include "app/output/subject.h"

/* Both read tightness.csv. The second adds the figure and a table to the document. */
TgStatus TgDrawTightness(const TgSubject *subject);
TgStatus TgAddTightnessSection(TgDocument *document, const char *folder);

#endif
