/* The slopes of log error on log eps, and how near the a priori bound comes to the error. */
#ifndef TG_APP_BATCH_SLOPES_H
#define TG_APP_BATCH_SLOPES_H

#include "app/batch/case.h"

enum { TG_SLOPE_POINTS = 10 };

/* A row of slopes.csv. What the points do not determine is NaN. */
typedef struct {
  double slope_u, slope_omega, slope_p;
  int points;
  double min_ratio, min_ratio_root;
} TgSlopes;

/* Fits rows[row] of the first max_points cases in which it is trusted. The cases ascend in eps. */
TgSlopes TgSlopesFit(int count, const TgCase *cases, const TgOutcome *outcomes, int row, int max_points);

#endif
