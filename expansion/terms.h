/* The series' terms, tabulated in doubles.
 *
 * [0, 1] is cut into panels that resolve every term. At each Gauss point of each panel, a quantity of the
 * term of order 2k is a polynomial in s, held as its 2k + 4 coefficients on P_n(2s - 1).
 */
#ifndef TG_EXPANSION_TERMS_H
#define TG_EXPANSION_TERMS_H

#include "base/hardware.h"
#include "thingap.h"

enum {
  TG_PANEL_NODES = 32,
  TG_MAX_TERM_ORDER = 64, /* above TG_MAX_ORDER, since an error is measured with later terms */
  TG_MAX_TERMS = TG_MAX_TERM_ORDER / 2 + 1,
  TG_MAX_ROWS = TG_MAX_TERM_ORDER + 4
};

/* A function's values at a panel's nodes. An array of rows holds Legendre coefficients in s. */
typedef double TgNodal[TG_PANEL_NODES];

/* Four doubles that are worked on at once. GCC would keep a wider vector in memory, under AVX2. */
enum { TG_QUAD = 4, TG_PANEL_QUADS = TG_PANEL_NODES / TG_QUAD };
typedef double TgQuad __attribute__((vector_size(TG_QUAD * sizeof(double)), aligned(8), may_alias));

/* A part of its caller, and so compiled for each processor that the caller is. */
#define TG_INLINED static inline __attribute__((always_inline))

TG_INLINED double TgQuadSum(const TgQuad *quad)
{
  return ((*quad)[0] + (*quad)[1]) + ((*quad)[2] + (*quad)[3]);
}

typedef struct {
  TgNodal points, weights; /* on [0, 1] */
  TgNodal barycentric;
  /* Sums over the nodes that give the coefficients of the orthonormal P_22, P_23, P_30 and P_31. */
  TgQuad probes[TG_PANEL_NODES];
  /* [j][i]: the weight of node j in the integral from 0 to node i. */
  TgNodal antiderivative[TG_PANEL_NODES];
} TgPanelRule;

const TgPanelRule *TgGetPanelRule(void);

/* The polynomial through values[TG_PANEL_NODES], at the point t of [0, 1]. */
double TgPanelInterpolate(const double *values, double t);

/* The stream function, which is 0 on the lower wall; its derivatives at fixed x or y (not s); and the whole
 * pressure, with its part -dp x, of zero mean over the fluid in 0 < x < 1. */
typedef enum {
  TG_PSI,
  TG_PSI_X,
  TG_PSI_Y,
  TG_PSI_XX,
  TG_PSI_XY,
  TG_PSI_YY,
  TG_PSI_XXX,
  TG_PSI_XXY,
  TG_PSI_XYY,
  TG_PRESSURE,
  TG_QUANTITY_COUNT
} TgQuantity;

typedef struct {
  double flux, dp;
  double shear_bottom;     /* the mean over x of u_y on the lower wall */
  double velocity_norm;    /* of u and u_y together, in L2 over the fluid */
  double psi_xx_norm;      /* L2 over the fluid */
  double h2_psi_xxxx_norm; /* of h^2 psi_xxxx of this same term */
  /* The estimated rms error of interpolating a quantity in x, over the quantity's rms; the largest of all. */
  double resolution_error;
  double norms[TG_QUANTITY_COUNT], errors[TG_QUANTITY_COUNT]; /* each quantity's L2 norm, and that error's */
} TgTerm;

typedef struct {
  int max_order, panel_count;
  double *breaks;   /* [panel_count + 1], from 0 to 1 */
  double *h;        /* [panel][node] */
  TgNodal **panels; /* the rows of each, for TgRowsOf */
  double centroid;  /* the mean of x over the fluid */
  TgTerm term[TG_MAX_TERMS];
} TgTerms;

/* A panel's rows are [term][quantity][order + 4]. This many come before those of an order. */
static inline size_t TgRowsBefore(int order)
{
  return (size_t)TG_QUANTITY_COUNT * (size_t)(order / 2) * (size_t)(order / 2 + 3);
}

static inline TgNodal *TgRowsOf(TgNodal *panel, int order, TgQuantity quantity)
{
  return panel + TgRowsBefore(order) + (int)quantity * (order + 4);
}

/* Adds weight times a quantity of one term, on one panel, to the first order + 4 rows of the sum. */
void TgTermsAdd(const TgTerms *terms, int panel, int order, TgQuantity quantity, double weight, TgNodal *sum);

/* Sets values[TG_PANEL_NODES] to the function that the rows stand for, at s. */
void TgRowsEvaluate(int count, TgNodal *rows, double s, double *values);

/* TgTerm's shear_bottom, for the series cut off after that order; 0 for a negative one. */
double TgTermsBottomShear(const TgTerms *terms, double eps, int last_order);

/* ---- The wall's speed ----
 *
 * What the series leaves out of the curved wall's speed V_1 (1 + z^2)^(-1/2), where z = eps h'. */

/* (1 + z^2)^(-1/2) minus its binomial series through z^order, without cancellation for any z. The order is
 * even; -2 subtracts nothing. */
long double TgWallSpeedTail(double eps_slope, int order);
/* Its derivative in z. */
long double TgWallSpeedTailDerivative(double eps_slope, int order);

#endif
