/* The primal-dual Ritz solve: a flow that meets the wall conditions, and a stress in equilibrium.
 *
 * Their misfit in the law of viscosity, eta, bounds the flow's distance from the Stokes flow. Both are the
 * series through some order, plus a correction that is piecewise polynomial in x and s. docs/enclosures.md
 * has the method and the proofs. Sizes are long doubles, since a high order's error can be below any double.
 */
#ifndef TG_RITZ_RITZ_H
#define TG_RITZ_RITZ_H

#include "expansion/terms.h"
#include "geometry/channel.h"

enum { TG_RITZ_NO_SERIES = -2, TG_RITZ_MOST_ROWS = TG_MAX_TERMS + 1 };

/* The solve borrows the channel, the table and the orders. */
typedef struct {
  const TgChannel *channel;
  double eps;
  const TgTerms *terms; /* reaches all the orders */
  int order;            /* of the series that is corrected, or TG_RITZ_NO_SERIES */
  int order_count;
  const int *orders; /* whose errors are wanted, from the lowest up */
  /* Rigidly along x, at unit speed, between walls that are otherwise at rest; with no series. */
  bool bottom_slides;
} TgRitzProblem;

typedef struct {
  int along;  /* the degree in x: 7, 11 or 15 */
  int across; /* the least degree in s of psi_yy, from 2 */
} TgRitzDegrees;

typedef struct TgRitz TgRitz;

/* Lays panels that just resolve the walls and the terms. Only the constants are known until the first
 * refinement. The caller destroys *ritz, also after a failure. */
TgStatus TgRitzCreate(const TgRitzProblem *problem, TgRitzDegrees degrees, TgRitz **ritz);
void TgRitzDestroy(TgRitz *ritz);

/* Solves, and cuts panels and raises degrees until eta is below the target, which may be infinite. On
 * TG_INACCURATE, whose message is a clause that says why it stopped, all results still hold. */
TgStatus TgRitzRefine(TgRitz *ritz, long double target);

typedef struct {
  long double eta; /* widened for quadrature and for the terms' error */
  int panels;
  TgRitzDegrees degrees; /* the largest */
  int64_t unknowns;
} TgRitzState;

TgRitzState TgRitzGetState(const TgRitz *ritz);

typedef enum {
  TG_RITZ_VELOCITY, /* the (1, eps) norm */
  TG_RITZ_OMEGA,    /* the L2 norms */
  TG_RITZ_P,
  TG_RITZ_U,
  TG_RITZ_V,
  TG_RITZ_Q, /* with their signs */
  TG_RITZ_DP,
  TG_RITZ_MEASURES
} TgRitzMeasure;

/* The Stokes flow's measure is within eta times its constant, plus the change and the slack, of the value.
 * The change is that under a coarser quadrature; the slack is for round-off and the terms' error. */
typedef struct {
  long double value[TG_RITZ_MEASURES], change[TG_RITZ_MEASURES], slack[TG_RITZ_MEASURES];
  long double shear_bottom; /* the mean of u_y on the lower wall, which eta does not bound */
  long double p_moment;     /* the integral of p x over the fluid */
} TgRitzRow;

double TgRitzConstant(const TgRitz *ritz, TgRitzMeasure measure);

/* Row 0 is the flow, and row 1 + i is the flow minus the series through orders[i]. */
TgStatus TgRitzMeasureRows(const TgRitz *ritz, TgRitzRow *rows);

/* Derivatives are at fixed x or y. In an order's row, omega is that of the flow minus the series of omega. */
typedef struct {
  double psi, psi_x, psi_y, psi_xx, psi_xy, psi_yy, p, omega;
} TgRitzPoint;

/* values[point * row_count + row] at (x[point], s[point]), for 0 <= x <= 1 and the first row_count rows.
 * Points are cheapest in the order of x. */
TgStatus TgRitzSample(const TgRitz *ritz, size_t count, const double *x, const double *s, int row_count,
                      TgRitzPoint *values);

/* The panels' ends, from 0 to 1. */
const double *TgRitzBreaks(const TgRitz *ritz);

#endif
