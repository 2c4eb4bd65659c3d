/* The level lines of a field on a grid, by marching squares. gnuplot's own contours are open, so it cannot
 * fill between them, and they tell neither which eddy they circle nor which way. */
#ifndef TG_APP_PLOTS_LEVEL_LINES_H
#define TG_APP_PLOTS_LEVEL_LINES_H

#include "app/plots/figure.h"

typedef struct {
  TgRange x, y;
} TgWindow;

typedef struct {
  int columns, rows;
  double *x, *y;  /* of the columns and of the rows, ascending */
  double *values; /* [column][row] */
  bool *is_solid; /* the same */
} TgRaster;

/* Even, and of zeros. The caller frees its values, which frees the rest. */
TgRaster TgRasterCreate(TgWindow window, int columns, int rows);

/* A closed line, with the higher values on its left. Where it would leave the raster it follows the edge, and
 * has open points there. */
typedef struct {
  TgTrace line; /* its last point repeats the first */
  int level;
  double area; /* negative around a hollow */
} TgLoop;

/* The loops of up to TG_MOST_BANDS ascending levels, the largest first. They nest, and end with one that has
 * no points. */
TgLoop *TgTraceLevels(TgRaster raster, int count, const double *levels);
void TgLoopsDestroy(TgLoop *loops);

bool TgLoopEncloses(const TgLoop *loop, TgPoint point);

/* Shifted along x. A trace that is not filled leaves out the stretches along the raster's edge. */
void TgAddLoop(TgTrace *trace, const TgLoop *loop, double shift);

/* Wherever the loop crosses that x: forward if sense is positive, and else backward. */
void TgAddArrows(TgTrace *arrows, const TgLoop *loop, double x, double sense);

/* The lines of those levels, and such arrows on every other one; x may be NaN. */
void TgAddLevelLines(TgPanel *panel, TgPen pen, TgRaster raster, int count, const double *levels, double x,
                     double sense);

/* Paints the raster in the bar's colours. */
void TgAddBands(TgPanel *panel, TgRaster raster, const TgColourBar *bar);

#endif
