/* profile_fit.svg and .png: a profile's data against its fitted wall, and the residual below. */
#ifndef TG_APP_OUTPUT_PROFILE_PLOT_H
#define TG_APP_OUTPUT_PROFILE_PLOT_H

#include "app/output/document.h"
#include "app/output/drawing.h"

/* From the files of profile_tables.h. */
TgStatus TgDrawProfileFits(const char *folder);

/* Draws the fit that folder holds, if any, and those of a batch in its profiles/N. *drawn counts them. */
TgStatus TgDrawStoredProfiles(TgDrawing *drawing, const char *folder, int *drawn);

/* The picture and the numbers of the fit that folder holds; nothing if it holds none. */
void TgAddProfileSection(TgDocument *document, const char *folder);

#endif
