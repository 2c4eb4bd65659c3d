/* The samples of a channel, as in contours.csv, interpolated between its walls. */
#ifndef TG_APP_PLOTS_FIELD_GRID_H
#define TG_APP_PLOTS_FIELD_GRID_H

#include "app/plots/level_lines.h"

typedef struct {
  TgFolder *folder;
  const char *name;
  const TgResult *table;
  int columns, rows;
  const double *x, *b, *h; /* [column] */
  const double *s;         /* [row] */
  TgWindow whole;
} TgFieldGrid;

/* A table without fields has a row for each x. The grid lasts as long as the folder, and is of no use if that
 * has failed. */
TgFieldGrid TgFieldGridRead(TgFolder *folder, const char *name, bool has_fields);

/* A raster's pixels to one of a frame. */
double TgDetail(const TgFolder *folder);

/* (field - zero) times the factor, for a frame of that size. The window may reach into the next period.
 * Beyond a wall, the values repeat the wall's. */
TgRaster TgSampleField(const TgFieldGrid *grid, const char *field, double zero, double factor,
                       TgWindow window, double width, double height);

/* Adds the panel, with the axes of that window. */
TgPanel *TgAddWindow(TgFigure *figure, const TgFieldGrid *grid, TgWindow window, TgPanel panel);

/* To such a panel: the walls, and the solid beyond, which hides the earlier traces. */
void TgAddWalls(TgPanel *panel, const TgFieldGrid *grid);

#endif
