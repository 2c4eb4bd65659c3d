/* The pictures of one flow. */
#ifndef TG_APP_OUTPUT_FLOW_PLOTS_H
#define TG_APP_OUTPUT_FLOW_PLOTS_H

#include "app/output/field_grid.h"

typedef enum {
  TG_CONTOURS_VELOCITY,  /* u and v */
  TG_CONTOURS_VORTICITY, /* omega and its errors */
  TG_CONTOURS_PRESSURE,  /* p and its errors */
  TG_CONTOURS_BOTH       /* the last two, side by side */
} TgContourChoice;

/* Filled contours of the flow and of the series' errors. */
TgStatus TgDrawContours(const TgSubject *subject, const TgFieldGrid *grid, TgContourChoice choice,
                        const char *stem);

/* streamlines: with the eddies of eddies.csv shaded, the small ones magnified, and the points of
 * separations.csv. */
TgStatus TgDrawStreamlines(const TgSubject *subject, const TgFieldGrid *grid);

/* walls: pressure and shear by Stokes and by Reynolds, from walls.csv. */
TgStatus TgDrawWalls(const TgSubject *subject);

#endif
