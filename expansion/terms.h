/* The series' terms, tabulated in doubles.
 *
 * [0, 1] is cut into panels that resolve every term. At each Gauss point of each panel, a quantity of the
 * term of order 2k is a polynomial in s, held as its 2k + 4 coefficients on P_n(2s - 1).
 */
#ifndef TG_EXPANSION_TERMS_H
#define TG_EXPANSION_TERMS_H

#include "thingap.h"

enum {
  TG_PANEL_NODES = 32,
  TG_MAX_TERM_ORDER = 64 /* above TG_MAX_ORDER, since an error is measured with later terms */
};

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
  double velocity_norm;    /* of u and u_y together, in L2 over the fluid */
  double psi_xx_norm;      /* L2 over the fluid */
  double h2_psi_xxxx_norm; /* of h^2 psi_xxxx of this same term */
  /* The estimated rms error of interpolating a quantity in x, over the quantity's rms; the largest of all. */
  double resolution_error;
  double norms[TG_QUANTITY_COUNT], errors[TG_QUANTITY_COUNT]; /* each quantity's L2 norm, and that error's */
  double *coefficients[TG_QUANTITY_COUNT];                    /* each [panel][node][order + 4] */
} TgTerm;

typedef struct {
  int max_order, panel_count;
  double *breaks;                 /* [panel_count + 1], from 0 to 1 */
  double *h;                      /* [panel][node], at the points of TgGaussRule(TG_PANEL_NODES) */
  const struct TgPanelRule *rule; /* the series' */
  TgTerm *term;                   /* [max_order/2 + 1] */
} TgTerms;

/* ---- The wall's speed ----
 *
 * What the series leaves out of the curved wall's speed V_1 (1 + z^2)^(-1/2), where z = eps h'. */

/* (1 + z^2)^(-1/2) minus its binomial series through z^order, without cancellation for any z. The order is
 * even; -2 subtracts nothing. */
long double TgWallSpeedTail(double eps_slope, int order);
/* Its derivative in z. */
long double TgWallSpeedTailDerivative(double eps_slope, int order);

#endif
