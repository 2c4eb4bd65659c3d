/* The flux terms Q^(2k), from the reciprocal theorem. */
#ifndef TG_EXPANSION_FLUX_H
#define TG_EXPANSION_FLUX_H

#include "expansion/panel.h"

typedef struct {
  long double value[TG_MAX_TERMS];
  long double error[TG_MAX_TERMS]; /* estimated, absolute */
} TgFluxTerms;

/* The terms for k <= max_k. */
TgStatus TgFluxTermsCompute(const TgSeriesInput *input, int max_k, TgFluxTerms *flux);

#endif
