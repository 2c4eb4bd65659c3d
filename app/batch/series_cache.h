/* The series of the last few channels, so that the cases of one channel share its terms. */
#ifndef TG_APP_BATCH_SERIES_CACHE_H
#define TG_APP_BATCH_SERIES_CACHE_H

#include "app/batch/case.h"

enum { TG_CACHED_SERIES = 8 };

/* Start from {0}. */
typedef struct {
  TgSeries *series[TG_CACHED_SERIES]; /* the last used first */
} TgSeriesCache;

/* The case's own series, if it has one. Otherwise the cache owns *series, which lasts until the next call. */
TgStatus TgSeriesCacheGet(TgSeriesCache *cache, const TgCase *item, TgSeries **series);
void TgSeriesCacheClear(TgSeriesCache *cache);

#endif
