/* What an engineer asks of a flow, for Stokes and for each order of the series. NaN does not apply. */
#ifndef TG_VALIDATE_QUANTITIES_H
#define TG_VALIDATE_QUANTITIES_H

#include "thingap.h"

/* Of the lower wall, where a pressure is p - p(0), and an integral is over x. */
typedef struct {
  double Q, dp;
  double shear_bottom;        /* the mean of u_y */
  double drag;                /* the force along x */
  double load, load_positive; /* the pressure's integral; and that without its negative values */
  double p_min, p_max;
  double conductance, aperture; /* with both walls at rest: Q/dp, and (12 Q/dp)^(1/3) */
  double p_start;               /* p(0) itself */
  /* The integrals of the pressure times cos(2 pi x) and sin(2 pi x), which are a journal's load. */
  double load_cos, load_sin, load_positive_cos, load_positive_sin;
} TgQuantities;

/* Model over Stokes, minus 1; NaN where Stokes cannot be told from zero. For p, rms error over rms. */
typedef struct {
  double Q, dp, load, drag, p;
} TgRelativeErrors;

enum { TG_STOKES_MODEL = -1, TG_MOST_MODELS = TG_MAX_ORDER / 2 + 2 };

typedef struct {
  int order; /* after which the series is cut off, or TG_STOKES_MODEL */
  TgQuantities quantities;
  TgRelativeErrors relative; /* NaN for Stokes itself */
} TgFlowModel;

/* Stokes first, then Reynolds, then the other orders that were asked for. */
typedef struct {
  int count;
  TgFlowModel models[TG_MOST_MODELS];
} TgComparison;

/* The series cut off after that order. It needs no solve. */
TgStatus TgSeriesQuantities(TgSeries *series, double eps, int order, TgQuantities *quantities);

/* Collective. */
TgStatus TgSolutionCompare(const TgSolution *solution, TgComparison *comparison);

#endif
