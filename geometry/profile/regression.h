/* The least-squares Fourier series through points at any x, with as many modes as stand above the noise. */
#ifndef TG_GEOMETRY_PROFILE_REGRESSION_H
#define TG_GEOMETRY_PROFILE_REGRESSION_H

#include "base/status.h"
#include "geometry/profile/waves.h"

/* x starts from 0. z is rounded to the resolution. */
typedef struct {
  size_t count;
  const double *x, *z;
  double resolution;
} TgSamples;

typedef struct {
  double period;
  TgWaves waves;                       /* in t = x/period */
  int significant;                     /* the last mode that is not noise */
  double rms;                          /* of the residual */
  double end_residual, inner_residual; /* the largest at the two end points, and in the inner four fifths */
  double period_step;                  /* Gauss and Newton's correction to the period */
  double period_spread;                /* the period's standard error; infinite if the data does not fix it */
} TgRegression;

/* Fits that many modes, or as many as the points determine. Needs more than 2 modes + 2 points. */
TgStatus TgRegress(const TgSamples *samples, double period, int modes, TgRegression *fit);

#endif
