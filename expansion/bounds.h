/* The parts of TgSeriesBounds. Each is a theorem only where TgSeriesTheoremLimit says so, and NaN where
 * TgTheoremObstacle names one. */
#ifndef TG_EXPANSION_BOUNDS_H
#define TG_EXPANSION_BOUNDS_H

#include "expansion/terms.h"
#include "geometry/channel.h"

/* H: h_max if it exceeds 1, and otherwise 1. The theorem needs h <= 1, so it is applied to the gap h/H at
 * H eps, which is the same channel, and has the same eps/r_k. In the given units
 *
 *   err_Q is H times as large,   err_u at most H^(1/2),   err_omega H^(-1/2),   err_p H^(-3/2).
 *
 * So the bound that serves the first three is multiplied by H, and that on the pressure by H^(-3/2). */
double TgTheoremScale(const TgGap *gap);

/* Why the paper's bounds do not exist for this channel, as a clause; NULL if they do. */
const char *TgTheoremObstacle(const TgChannel *channel);

/* The largest eps that the theorem covers: r_0/3, or 0 if there is an obstacle, or if
 * the formula does not join itself smoothly to round-off. */
TgStatus TgSeriesTheoremLimit(TgSeries *series, double *largest_eps);

/* The inf-sup constant's reciprocal (eqn:beta:def) is this times 1 + 1/r_0^2, both of the gap h/H. */
double TgTheoremPressureFactor(const TgGap *gap);

/* TgSeriesBounds for one of several orders, from the table that serves the highest of them. */
TgStatus TgSeriesBoundsAmong(TgSeries *series, double eps, int order, int highest, TgBounds *bounds);

/* The theorem's bound (*), eqn:star:def2, and its bound on the pressure. They need no table of terms. */
TgStatus TgSeriesAPrioriBounds(TgSeries *series, double eps, int order, long double *bound,
                               long double *bound_p);

/* The right side of eqn:e2k0:bound3, for any order of one of the series' tables. It needs no r_k. */
TgStatus TgSeriesSharpBound(TgSeries *series, const TgTerms *terms, double eps, int order,
                            long double *bound);
/* The part of it that is not the wall's, as if H were 1, and so a lower limit. It costs nothing. */
long double TgSharpBoundInterior(const TgTerms *terms, double eps, int order);

#endif
