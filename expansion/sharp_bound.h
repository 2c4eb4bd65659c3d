/* The paper's computable bound. */
#ifndef TG_EXPANSION_SHARP_BOUND_H
#define TG_EXPANSION_SHARP_BOUND_H

#include "expansion/terms.h"

/* The right side of eqn:e2k0:bound3, for any order of one of the series' tables. It is a theorem only for
 * eps <= r_0/3 and h <= 1, which this does not check. */
TgStatus TgSeriesSharpBound(TgSeries *series, const TgTerms *terms, double eps, int order,
                            long double *bound);

#endif
