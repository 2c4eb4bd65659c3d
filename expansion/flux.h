/* The terms of the flux and of the pressure drop, from the reciprocal theorem. */
#ifndef TG_EXPANSION_FLUX_H
#define TG_EXPANSION_FLUX_H

#include "expansion/panel.h"

typedef struct {
  long double flux[TG_MAX_TERMS], dp[TG_MAX_TERMS]; /* the one that is given has no term after the first */
  long double error[TG_MAX_TERMS];                  /* of the other: estimated, absolute */
} TgFluxTerms;

/* The terms for k <= max_k. */
TgStatus TgFluxTermsCompute(const TgSeriesInput *input, int max_k, TgFluxTerms *flux);

#endif
