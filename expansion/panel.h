/* One panel in x: its Gauss rule, the walls' jets at its nodes, and how well the nodes resolve a function. */
#ifndef TG_EXPANSION_PANEL_H
#define TG_EXPANSION_PANEL_H

#include "expansion/lanes.h"
#include "geometry/channel.h"

enum {
  TG_MAX_TERMS = TG_MAX_TERM_ORDER / 2 + 1,
  TG_MAX_ROWS = TG_MAX_TERM_ORDER + 4, /* powers of y in a term */
  TG_MAX_JET =
      TG_MAX_TERM_ORDER + 5, /* Taylor coefficients of h that the fourth derivative of a term needs */
  TG_PROBED_MODES = 4
};

/* A function's values at the nodes. An array of rows holds Legendre coefficients in s. */
typedef double TgNodal[TG_PANEL_NODES];

typedef struct TgPanelRule {
  TgNodal points, weights; /* on [0, 1] */
  TgNodal barycentric;
  /* Sums over the nodes that give the coefficients of four orthonormal Legendre polynomials. */
  double probes[TG_PANEL_NODES][TG_PROBED_MODES];
  /* [j][i]: the weight of node j in the integral from 0 to node i. */
  TgNodal antiderivative[TG_PANEL_NODES];
} TgPanelRule;

/* What every pass over the gap starts from. */
typedef struct {
  TgChannel channel;
  bool is_flat; /* both walls are */
  TgPanelRule rule;
} TgSeriesInput;

typedef struct {
  const TgPanelRule *rule;
  double left, right;
  bool has_flat_bottom;
  TgNodal h, bottom_slope, top_slope;
  long double fine_h[TG_PANEL_NODES];
  int shift_balance[2]; /* for h and b: how often the quick way to the jets has worked, less how often not */
  /* jet[l] = h^(l-1) (the l-th derivative of h) / l!: the paper's t_l, and 1 for l = 0. */
  TgLanes jet[TG_MAX_JET];
  /* The same with the derivatives of b, and 0 for l = 0. Not set where the lower wall is flat. */
  TgLanes bottom_jet[TG_MAX_JET];
} TgPanel;

/* Mean squares over a panel's fluid: of a quantity, and of its parts of degree 22 to 23 and 30 to 31 in x. */
typedef struct {
  long double whole, middle, tail;
} TgSpectrum;

void TgPanelRuleFill(TgPanelRule *rule);

/* weights[node] interpolate from the nodes to the point t of [0, 1]. */
void TgPanelRuleInterpolate(const TgPanelRule *rule, double t, double *weights);

/* Moves the panel, which starts as zeros, and loads jet_length coefficients. */
void TgPanelPlace(TgPanel *panel, const TgSeriesInput *input, double left, double right, int jet_length);

TgSpectrum TgPanelSpectrum(const TgPanel *panel, int row_count, TgNodal *rows);

/* The integral over the panel's fluid of the product of two quantities that both have row_count rows or more,
 * one of them no more. */
long double TgPanelInnerProduct(const TgPanel *panel, int row_count, TgNodal *a, TgNodal *b);

/* ---- Reading a table of terms ---- */

/* The panel that holds x in [0, 1], and weights[TG_PANEL_NODES] that interpolate to x from its nodes. */
int TgTermsLocate(const TgTerms *terms, const TgPanelRule *rule, double x, double *weights);

/* The mean of x over the fluid. */
double TgTermsCentroid(const TgTerms *terms, const TgPanelRule *rule);

/* The mean over x of u_y on the lower wall, for the series cut off after that order; 0 for a negative one. */
double TgTermsBottomShear(const TgTerms *terms, const TgPanelRule *rule, double eps, int last_order);

#endif
