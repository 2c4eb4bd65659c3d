/* The series of one channel. thingap.h has the public part. */
#ifndef TG_EXPANSION_SERIES_H
#define TG_EXPANSION_SERIES_H

#include "expansion/bounds.h"

/* The series holds the channel's curves. */
TgStatus TgSeriesOfChannel(const TgChannel *channel, TgSeries **series);
/* Returns the series, which one more TgSeriesDestroy must then release. */
TgSeries *TgSeriesRetain(TgSeries *series);
const TgChannel *TgSeriesChannel(const TgSeries *series);
const TgGap *TgSeriesGap(const TgSeries *series);
TgSpeeds TgSeriesSpeeds(const TgSeries *series);

/* About the largest speed of the flow; 0 if nothing drives it. */
double TgSeriesSpeedScale(const TgSeries *series);

/* I_1, I_2, I_3, and r_k for k <= max_k <= TG_MAX_ORDER/2. The series keeps and owns both arrays. Asking for
 * the highest k first saves time. */
TgStatus TgSeriesIntegrals(TgSeries *series, const TgEnclosure **integrals);
TgStatus TgSeriesRadii(TgSeries *series, int max_k, const TgEnclosure **radii);

/* A wall's formula may not quite join itself at x = 0. These are TgChannelSeamMismatch, and an estimate of
 * what the series then misses in velocity and vorticity. Both are 0 for a periodic formula. */
double TgSeriesSeamMismatch(TgSeries *series, double eps);
double TgSeriesSeamError(TgSeries *series, double eps);

/* TG_BAD_INPUT unless the order is even and from 0 to the limit. */
TgStatus TgCheckOrder(int order, int limit);

/* True between flat walls, and where nothing drives the flow: the term of order 0 is the flow, and all others
 * are zero. */
bool TgSeriesIsExact(const TgSeries *series);

/* A table that reaches at least the given order, up to TG_MAX_TERM_ORDER. Tables come in a few fixed lengths,
 * and this is the shortest that suffices, so its bits never depend on earlier calls. The series owns it.
 * The lengths are 0, 6, 12, 16, 20, 22, 24, 32, 42, 52 and 64. Fails if a term overflows or the table would
 * pass 2 GB. */
TgStatus TgSeriesTerms(TgSeries *series, int order, const TgTerms **terms);

/* The one table for all that concerns the errors of orders up to this. It has the next term too, where that
 * can be had. */
TgStatus TgSeriesTermsBeyond(TgSeries *series, int order, const TgTerms **terms);

/* TgSeriesTerm, from a table that the caller already has. */
TgStatus TgSeriesTermFromTable(const TgTerms *terms, int order, double x, double s, TgFields *term);

/* The coefficients of eps^order in the flux and in the pressure drop, with estimates of their absolute
 * errors, however large. They need no table. */
typedef struct {
  double Q, dp, Q_error, dp_error;
} TgFluxTerm;

TgStatus TgSeriesFluxTerm(TgSeries *series, int order, TgFluxTerm *term);

/* The order whose next term is smallest, and that term's velocity norm: an estimate of its error. */
typedef struct {
  int order;
  double error;
  bool still_improving; /* it is the last that was examined */
} TgBestOrder;

/* From a table that goes beyond order 0. */
TgBestOrder TgFindBestOrder(const TgTerms *terms, double eps);

/* A table that reaches least_order, and passes the smallest term at each eps; or else the longest that takes
 * about a second and does not overflow. The series owns it. */
TgStatus TgChooseTerms(TgSeries *series, int least_order, int count, const double *eps,
                       const TgTerms **terms);

#endif
