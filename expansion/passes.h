/* The two passes over the gap, which find the flux terms and then the table, and their parts. For this
 * module's files only. */
#ifndef TG_EXPANSION_PASSES_H
#define TG_EXPANSION_PASSES_H

#include "expansion/panel.h"

/* ---- term_rows.c ----
 *
 * From the recursion's jets to a term's quantities, as Legendre coefficients in doubles. */

/* The term of order 2k on a panel. Each quantity has 2k + 4 rows. */
typedef struct {
  TgNodal *quantity[TG_QUANTITY_COUNT]; /* the pressure has its part that varies with y, and is 0 at s = 0 */
  TgNodal *h2_psi_xxxx;
  TgNodal wall_pressure_gradient; /* of the pressure along the lower wall, in x */
} TgPanelTerm;

/* The c_n of recursion.c, each a jet of `stride` coefficients: of a term, and of the two before it. */
typedef struct {
  int stride;
  const TgLanes *c[3];
} TgTermJets;

typedef struct {
  TgWide monomials[TG_MAX_ROWS][TG_MAX_ROWS]; /* [m][n]: the coefficient of P_m(2s - 1) in s^n */
  TgNodal *rows;                              /* of all the terms; the caller frees it */
  TgPanelTerm terms[TG_MAX_TERMS];
} TgTermRows;

/* False if there is no memory. */
bool TgTermRowsAllocate(int max_k, TgTermRows *table);

/* Sets the term k. Those before it must be set. */
void TgTermRowsFill(TgTermRows *table, const TgTermJets *jets, const TgPanel *panel, int k);

/* ---- recursion.c ----
 *
 * The paper's recursion (eqn:M:recur), on Taylor jets at the nodes of one panel.
 *
 * The flux terms are an input. With them known, a term at x depends on the walls' jets at x alone.
 */

typedef struct TgRecursion TgRecursion;

/* Room for the terms k = 0 to max_k, which need jets of length TgRecursionJetLength(max_k). */
TgStatus TgRecursionCreate(int max_k, TgRecursion **recursion);
void TgRecursionDestroy(TgRecursion *recursion);

static inline int TgRecursionJetLength(int max_k)
{
  return 2 * max_k + 5;
}

/* The terms [max_k + 1] of the flow with these wall speeds and the flux terms flux[max_k + 1]. The recursion
 * owns them, and they last until its next run. */
TgPanelTerm *TgRecursionRun(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds,
                            const long double *flux);

/* ---- march.c ----
 *
 * Covers [0, 1] with panels from left to right, choosing each width from the last, as an ODE solver does. */

/* What the quantities measured on a panel say of its width. */
typedef struct {
  bool is_stuck; /* the march has narrowed this panel several times in vain */
  bool is_resolved, has_overflowed;
  double excess; /* the largest expected interpolation error over its tolerance */
} TgVerdict;

/* The quantities of one term. Start from zeros, and keep it for the whole march. */
typedef struct {
  TgSpectrum latest[TG_QUANTITY_COUNT];
  long double noise[TG_QUANTITY_COUNT]; /* the largest tail that narrower panels did not cure */
} TgTermSpectra;

typedef struct {
  const TgSeriesInput *input;
  int max_k;
  int max_panels;
  void *context;
  /* Computes on a panel, and passes what must be resolved to TgVerdictAddTerm. */
  void (*attempt)(void *context, const TgPanel *panel, TgVerdict *verdict);
  /* Keeps the last attempt. */
  TgStatus (*accept)(void *context, const TgPanel *panel);
} TgMarch;

/* order is that of the result, for messages. */
TgStatus TgMarchRun(const TgMarch *march, int order);

/* Measures the term of order 2k into *spectra, and holds each quantity to the tolerance,
 * relative to its size on this panel. */
void TgVerdictAddTerm(TgVerdict *verdict, const TgPanel *panel, int k, const TgPanelTerm *term,
                      double tolerance, TgTermSpectra *spectra);

/* ---- flux.c: the terms of the flux and of the pressure drop, from the reciprocal theorem ---- */

typedef struct {
  long double flux[TG_MAX_TERMS], dp[TG_MAX_TERMS]; /* the one that is given has no term after the first */
  long double error[TG_MAX_TERMS];                  /* of the other: estimated, absolute */
} TgFluxTerms;

/* The terms for k <= max_k. */
TgStatus TgFluxTermsCompute(const TgSeriesInput *input, int max_k, TgFluxTerms *flux);

/* ---- tabulate.c: builds the table of terms ---- */

/* The terms k <= max_k, from their fluxes. The caller destroys *terms. */
TgStatus TgTermsCreate(const TgSeriesInput *input, int max_k, const TgFluxTerms *flux, TgTerms **terms);
void TgTermsDestroy(TgTerms *terms);

#endif
