/* How the terms are found: on one panel, and in passes over the gap. For this module's files only. */
#ifndef TG_EXPANSION_PANEL_H
#define TG_EXPANSION_PANEL_H

#include "expansion/wide.h"
#include "geometry/channel.h"

/* Taylor coefficients at four nodes: as many as the fourth derivative of the last term needs of the walls. */
enum { TG_MAX_JET = TG_MAX_TERM_ORDER + 5 };
typedef TgWide TgJet[TG_MAX_JET];

/* ---- panel.c: the walls' jets at a panel's nodes ---- */

/* How the quick way to a wall's jets has fared. */
typedef struct {
  int balance; /* how often it has worked, less how often not */
  bool needs_all_terms;
} TgShiftRecord;

typedef struct {
  /* [0][quad][l] = h^(l-1) (the l-th derivative of h) / l!, which is the paper's t_l, and 1 for l = 0.
   * [1][quad][l] is the same with the derivatives of b, and 0 for l = 0. */
  _Alignas(sizeof(TgWide)) TgJet jets[2][TG_PANEL_QUADS];
  const TgChannel *channel;
  int max_k, jet_length; /* 2 max_k + 5 */
  TgShiftRecord shifts[2];
  double left, right;
  TgNodal h, bottom_slope, top_slope;
  long double fine_h[TG_PANEL_NODES];
} TgPanel;

/* Moves a panel that started as zeros, but for its channel and lengths. */
void TgPanelPlace(TgPanel *panel, double left, double right);

/* ---- recursion.c: the paper's recursion (eqn:M:recur), on the jets of one panel ----
 *
 * The flux terms are an input. With them known, a term at x depends on the walls' jets at x alone. */

typedef struct {
  TgJet c[3][TG_MAX_ROWS];                    /* of the term k at k % 3 */
  TgJet powers[2][TG_MAX_ROWS];               /* of each wall's height, from the first on */
  TgWide monomials[TG_MAX_ROWS][TG_MAX_ROWS]; /* [m][n]: the coefficient of P_m(2s - 1) in s^n */

  /* Of each term of the last run. The gradient is that of the pressure along the lower wall, in x. */
  TgNodal h2_psi_xxxx[TG_MAX_TERMS][TG_MAX_ROWS], wall_pressure_gradient[TG_MAX_TERMS];
} TgRecursion;

/* Readies uninitialised memory for the terms k = 0 to max_k. */
void TgRecursionPrepare(TgRecursion *recursion, int max_k);

/* Fills a panel's rows with the terms of the flow that has these wall speeds and the flux terms
 * flux[max_k + 1]. The pressure has only its part that varies with y, and is 0 at s = 0. */
void TgRecursionRun(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds, const long double *flux,
                    TgNodal *rows);

/* ---- passes.c: first the flux terms, and from them the table ---- */

typedef struct {
  long double flux[TG_MAX_TERMS], dp[TG_MAX_TERMS]; /* the one that is given has no term after the first */
  long double error[TG_MAX_TERMS];                  /* of the other: estimated, absolute */
} TgFluxTerms;

/* Both give the terms k <= max_k. The caller destroys *terms. */
TgStatus TgFluxTermsCompute(const TgChannel *channel, int max_k, TgFluxTerms *flux);
TgStatus TgTermsCreate(const TgChannel *channel, int max_k, const TgFluxTerms *flux, TgTerms **terms);
void TgTermsDestroy(TgTerms *terms);

#endif
