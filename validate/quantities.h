/* What an engineer asks of a flow, for Stokes and for each order of the series. NaN does not apply.
 *
 * The pressure is p = (a periodic part) - dp x. What the verdict judges does not depend on where the period
 * is cut, so forces along x are those of the periodic part, which is their mean over all cuts. */
#ifndef TG_VALIDATE_QUANTITIES_H
#define TG_VALIDATE_QUANTITIES_H

#include "geometry/channel.h"

/* An integral is over x. Loads and extremes are those of p - p(X) on the wall that TgChannelLoadsTop names,
 * for the ambient place X. They are over the period that starts at X; for X = 1, over the one that ends
 * there. */
typedef struct {
  double Q, dp;
  double shear_bottom;        /* the mean of u_y */
  double drag, drag_top;      /* the force along x on the lower wall, and on the upper */
  double load, load_positive; /* the pressure's integral; and that without its negative values */
  double p_min, p_max;
  double conductance, aperture; /* with both walls at rest: Q/dp, and (12 Q/dp)^(1/3) */
  double p_start;               /* p(X) itself */
  double p_rms;                 /* over the fluid in 0 < x < 1, about its mean */
  double p_size;                /* the root of (the rms of the periodic part)^2 + dp^2/12 */
  /* The integrals of the pressure times cos(2 pi x) and sin(2 pi x), which are a journal's load. */
  double load_cos, load_sin, load_positive_cos, load_positive_sin;
} TgQuantities;

/* Model over Stokes, minus 1; for p, the size of the error over p_size. NaN where neither Stokes' value nor
 * the error can be told from zero. */
typedef struct {
  double Q, dp, load, drag, drag_top, p;
} TgRelativeErrors;

enum { TG_STOKES_MODEL = -1, TG_MOST_MODELS = TG_MAX_ORDER / 2 + 2 };

typedef struct {
  int order; /* after which the series is cut off, or TG_STOKES_MODEL */
  TgQuantities quantities;
  double Q_error, dp_error;  /* the model minus Stokes, formed without cancellation */
  double p_error;            /* the size of that difference, measured as p_size is */
  TgRelativeErrors relative; /* NaN for Stokes itself */
} TgFlowModel;

/* Stokes first, then Reynolds, then the other orders that were asked for. */
typedef struct {
  int count;
  TgFlowModel models[TG_MOST_MODELS];
  TgRelativeErrors doubt; /* how wrong each of Stokes' values may be, over that value */
} TgComparison;

/* A value with at least this doubt cannot be told from zero. */
#define TG_DOUBT_OF_ZERO 0.3

/* A model of which nothing is known. */
TgFlowModel TgUnknownModel(int order);

/* Integrals over the fluid in 0 < x < 1. */
typedef struct {
  double area;
  double centroid, variance; /* of x */
  double bottom_rise;        /* the mean of b, less b(0) */
} TgFluidShape;

TgFluidShape TgFluidShapeOf(const TgChannel *channel);

/* The series cut off after that order. It needs no solve. */
TgStatus TgSeriesQuantities(TgSeries *series, double eps, int order, TgQuantities *quantities);

/* Collective. */
TgStatus TgSolutionCompare(const TgSolution *solution, TgComparison *comparison);

/* Sets the doubt and the relative errors from the rest, for the Stokes flow that the summary is of. */
void TgRelateModels(const TgSeries *series, const TgSummary *summary, TgComparison *comparison);

#endif
