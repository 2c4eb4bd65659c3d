/* The two passes over the gap, which find the flux terms and then the table, their parts, and the series
 * that keeps what they find. For this module's files only. */
#ifndef TG_EXPANSION_PASSES_H
#define TG_EXPANSION_PASSES_H

#include <stdatomic.h>

#include "expansion/series.h"

/* ---- recursion.c ----
 *
 * The paper's recursion (eqn:M:recur), on Taylor jets at the nodes of one panel.
 *
 * The flux terms are an input. With them known, a term at x depends on the walls' jets at x alone.
 */

/* The term of order 2k on a panel. Each quantity has 2k + 4 rows. */
typedef struct {
  TgNodal *quantity[TG_QUANTITY_COUNT]; /* the pressure has its part that varies with y, and is 0 at s = 0 */
  TgNodal *h2_psi_xxxx;
  TgNodal wall_pressure_gradient; /* of the pressure along the lower wall, in x */
} TgPanelTerm;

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

/* ---- series.c: what a series holds ---- */

enum { TG_TABLE_LENGTHS = 10 };

struct TgSeries {
  atomic_int references;
  TgSeriesInput input;
  double speed_scale;
  TgSeam seam;
  TgFluxTerms *fluxes[TG_TABLE_LENGTHS]; /* NULL until needed, as are the tables */
  TgTerms *tables[TG_TABLE_LENGTHS];
  bool has_integrals;
  TgEnclosure integrals[3];
  int radius_count;
  TgEnclosure radii[TG_MAX_ORDER / 2 + 1];
};

/* TG_BAD_INPUT unless the order is even and from 0 to the limit. */
TgStatus TgCheckOrder(int order, int limit);

#endif
