/* The slopes of log error on log eps, and how near the a priori bound comes to the error. */
#ifndef TG_VALIDATE_SLOPES_H
#define TG_VALIDATE_SLOPES_H

#include "validate/rows.h"

enum { TG_SLOPE_POINTS = 10 };

/* A row of slopes.csv. What the points do not determine is NaN. */
typedef struct {
  double slope_u, slope_omega, slope_p;
  int points;
  double min_ratio, min_ratio_root;
} TgSlopes;

/* A least-squares line, updated point by point in Welford's manner. */
typedef struct {
  int count;
  double mean_x, mean_y, xx, xy;
} TgFittedLine;

/* Start from {0}. */
typedef struct {
  TgFittedLine u, omega, p;
  int points, order;
  double min_ratio;
} TgSlopeFit;

/* Takes rows of one order, and passes over those that are not trusted. */
void TgSlopeFitAdd(TgSlopeFit *fit, double eps, const TgCaseRow *row);
TgSlopes TgSlopeFitResult(const TgSlopeFit *fit);

#endif
