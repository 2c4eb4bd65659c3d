/* Builds the table of terms, and reads one point of it. */
#ifndef TG_EXPANSION_TABULATE_H
#define TG_EXPANSION_TABULATE_H

#include "expansion/flux.h"

/* The terms k <= max_k, from their fluxes. The caller destroys *terms. */
TgStatus TgTermsCreate(const TgSeriesInput *input, int max_k, const TgFluxTerms *flux, TgTerms **terms);
void TgTermsDestroy(TgTerms *terms);

/* The panel that holds x in [0, 1], and weights[TG_PANEL_NODES] that interpolate to x from its nodes. */
int TgTermsLocate(const TgTerms *terms, const TgPanelRule *rule, double x, double *weights);

/* The mean of x over the fluid. */
double TgTermsCentroid(const TgTerms *terms, const TgPanelRule *rule);

/* The mean over x of u_y on the lower wall, for the series cut off after that order; 0 for a negative one. */
double TgTermsBottomShear(const TgTerms *terms, const TgPanelRule *rule, double eps, int last_order);

#endif
