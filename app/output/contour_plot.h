/* Filled contours of the flow and of the series' errors, from a table that TgWriteContourTable wrote. */
#ifndef TG_REPORTS_CONTOUR_PLOT_H
#define TG_REPORTS_CONTOUR_PLOT_H

#include "thingap.h"

typedef enum {
  TG_CONTOURS_VELOCITY,  /* u and v */
  TG_CONTOURS_VORTICITY, /* omega and its errors */
  TG_CONTOURS_PRESSURE,  /* p and its errors */
  TG_CONTOURS_BOTH       /* the last two, side by side */
} TgContourChoice;

/* Draws folder/stem.svg and .png from the table folder/name. The title is a user's text. */
TgStatus TgDrawContours(const char *folder, const char *name, TgContourChoice choice, const char *title,
                        const char *stem);

#endif
