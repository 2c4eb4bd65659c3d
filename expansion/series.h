/* The series of one gap and one pair of wall speeds. thingap.h has the public part. */
#ifndef TG_EXPANSION_SERIES_H
#define TG_EXPANSION_SERIES_H

#include "expansion/terms.h"

const TgGap *TgSeriesGap(const TgSeries *series);
TgSpeeds TgSeriesSpeeds(const TgSeries *series);

/* True for a flat gap and for walls at rest: the term of order 0 is the flow, and all others are zero. */
bool TgSeriesIsExact(const TgSeries *series);

/* A table that reaches at least the given order, up to TG_MAX_TERM_ORDER. Tables come in a few fixed lengths,
 * and this is the shortest that suffices, so its bits never depend on earlier calls. The series owns it. */
TgStatus TgSeriesTerms(TgSeries *series, int order, const TgTerms **terms);

#endif
