/* The level lines of a field on a grid, by marching squares. gnuplot's own contours are open, so it cannot
 * fill between them, and they tell neither which eddy they circle nor which way. */
#ifndef TG_APP_PLOTS_LEVEL_LINES_H
#define TG_APP_PLOTS_LEVEL_LINES_H

#include "app/plots/figure.h"

typedef struct {
  int columns, rows;
  const double *x, *y;  /* of the columns and of the rows, ascending */
  const double *values; /* [column][row] */
} TgRaster;

typedef struct {
  double x, y;
} TgPoint;

/* A closed line, with the higher values on its left. Where it would leave the raster it follows the edge. */
typedef struct {
  size_t first, count; /* among the points; the last repeats the first */
  int level;
  double area; /* negative around a hollow */
} TgLoop;

typedef struct {
  size_t count, point_count;
  TgLoop *loops;
  TgPoint *points;
  TgPoint low, high; /* the raster's corners */
} TgLoops;

/* The loops of up to TG_MOST_BANDS ascending levels, the largest first. They nest. */
TgLoops TgTraceLevels(TgRaster raster, int count, const double *levels);
void TgLoopsClear(TgLoops *loops);

bool TgLoopEncloses(const TgLoops *loops, const TgLoop *loop, TgPoint point);

/* Shifted along x. A trace that is not filled leaves out the stretches along the raster's edge. */
void TgAddLoop(TgTrace *trace, const TgLoops *loops, const TgLoop *loop, double shift);

/* Wherever the loop crosses that x: forward if sense is positive, and else backward. */
void TgAddArrows(TgTrace *arrows, const TgLoops *loops, const TgLoop *loop, double x, double sense);

void TgAddRectangle(TgTrace *trace, TgRange x, TgRange y);

/* Paints the raster in the bar's colours. */
void TgAddBands(TgPanel *panel, TgRaster raster, const TgColourBar *bar);

#endif
