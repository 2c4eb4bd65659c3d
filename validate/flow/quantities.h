/* What an engineer asks of a flow, for Stokes and for each order of the series. NaN does not apply. */
#ifndef TG_VALIDATE_FLOW_QUANTITIES_H
#define TG_VALIDATE_FLOW_QUANTITIES_H

#include "validate/flow/loads.h"

/* Model over Stokes, minus 1; for p, the size of the error over p_size. NaN where neither Stokes' value nor
 * the error can be told from zero. */
typedef struct {
  double Q, dp, load, drag, drag_top, p;
} TgRelativeErrors;

enum { TG_CAVITATING_MODEL = -3, TG_NAVIER_STOKES_MODEL = -2, TG_STOKES_MODEL = -1 };
enum { TG_MOST_MODELS = TG_MAX_ORDER / 2 + 2 };

typedef struct {
  int order; /* after which the series is cut off, or one of those three */
  TgQuantities quantities;
  double Q_error, dp_error;  /* the model minus Stokes, formed without cancellation */
  double p_error;            /* the size of that difference, measured as p_size is */
  TgRelativeErrors relative; /* NaN for Stokes itself */
} TgFlowModel;

/* The flow first, then Reynolds, then the other orders that were asked for. With inertia the flow is that of
 * Navier-Stokes, and it takes Stokes' place in all that is said of errors. */
typedef struct {
  int count;
  TgFlowModel models[TG_MOST_MODELS];
  TgRelativeErrors doubt; /* how wrong each of Stokes' values may be, over that value */
  bool has_inertia;
  TgFlowModel stokes;     /* only with inertia: its errors are those that inertia causes */
  TgRelativeErrors shape; /* Reynolds against Stokes, with or without inertia */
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
void TgRelateModels(const TgSeries *series, const TgFlowSummary *summary, TgComparison *comparison);

#endif
