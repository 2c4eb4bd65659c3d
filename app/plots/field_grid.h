/* The samples of a channel, as in contours.csv, interpolated between its walls. Windows are in the units that
 * are shown. */
#ifndef TG_APP_PLOTS_FIELD_GRID_H
#define TG_APP_PLOTS_FIELD_GRID_H

#include "app/plots/level_lines.h"

typedef struct {
  TgRange x, y;
} TgWindow;

typedef struct {
  const TgResult *table;
  const char *name;
  int columns, rows;
  const double *x, *b, *h; /* [column], as stored */
  const double *s;         /* [row] */
  TgShownUnit x_unit, y_unit;
  TgWindow whole;
  double detail; /* an image's pixels to one of a frame */
} TgFieldGrid;

/* A table without fields has a row for each x. The grid lasts as long as the folder, and is of no use if that
 * has failed. */
TgFieldGrid TgFieldGridRead(TgFolder *folder, const char *name, bool has_fields);

typedef struct {
  TgRaster raster;
  double *values; /* the raster's. Beyond a wall they repeat the wall's */
  bool *is_fluid;
} TgImage;

/* A column of the table on an even raster, for a frame of that size. It may reach into the next period. */
TgImage TgImageCreate(const TgFieldGrid *grid, const double *field, TgWindow window, double width,
                      double height);
void TgImageClear(TgImage *image);

/* Adds the panel, with the axes of that window. */
TgPanel *TgAddWindow(TgFigure *figure, const TgFieldGrid *grid, TgWindow window, TgPanel panel);

/* To such a panel: the walls, and the solid beyond, which hides the earlier traces. */
void TgAddWalls(TgPanel *panel, const TgFieldGrid *grid);

#endif
