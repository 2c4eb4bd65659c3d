/* The level lines of a field on a grid, by marching squares, and their drawing. */
#ifndef TG_APP_OUTPUT_LEVEL_LINES_H
#define TG_APP_OUTPUT_LEVEL_LINES_H

#include "app/output/gnuplot.h"

typedef struct {
  int columns, rows;
  const double *x, *y;  /* of the columns and of the rows, ascending */
  const double *values; /* [column][row], finite */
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

/* Start from {0}. */
typedef struct {
  size_t count, point_count;
  TgLoop *loops;
  TgPoint *points;
  TgPoint low, high; /* the raster's corners */
} TgLoops;

/* Finds the loops of ascending levels, the largest first. They nest, so filling them in that order shows each
 * band. Points within `slack` grid intervals of a straight line are left out. Clear *loops even after a
 * failure. */
TgStatus TgLoopsTrace(TgRaster raster, int level_count, const double *levels, double slack, TgLoops *loops);
void TgLoopsClear(TgLoops *loops);

/* The band just inside a loop. Band i lies between levels i - 1 and i. */
int TgLoopBand(const TgLoop *loop);

bool TgLoopEncloses(const TgLoops *loops, const TgLoop *loop, TgPoint point);

/* Appends rows of x + shift, y and a colour to a data block, and a blank line. */
void TgPlotLoop(TgPlot *plot, const TgLoops *loops, const TgLoop *loop, double shift, unsigned colour);

/* Appends rows of x + shift and y, without the stretches along the raster's edge. */
void TgPlotLevelLine(TgPlot *plot, const TgLoops *loops, const TgLoop *loop, double shift);

/* Continues a `plot`: fills the loops of that block. */
void TgPlotFilledLoops(TgPlot *plot, const char *block);

#endif
