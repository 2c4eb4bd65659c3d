#include "app/batch/series_cache.h"

#include <string.h>

#include "expansion/series.h"

static bool AreSameCurve(const TgCurve *a, const TgCurve *b)
{
  return a == b || (a && b && !strcmp(TgCurveFormula(a), TgCurveFormula(b)));
}

/* The members of a family each have their own curves, even where only their eps differs. */
static bool Serves(const TgSeries *series, const TgCase *item)
{
  if (!series) return false;
  TgChannel held = *TgSeriesChannel(series);
  if (!AreSameCurve(held.gap, item->channel.gap) || !AreSameCurve(held.bottom, item->channel.bottom))
    return false;
  held.gap = item->channel.gap;
  held.bottom = item->channel.bottom;
  return TgChannelsAreSame(&held, &item->channel);
}

TgStatus TgSeriesCacheGet(TgSeriesCache *cache, const TgCase *item, TgSeries **series)
{
  *series = item->series;
  if (*series) return TG_OK;
  int slot = 0;
  while (slot < TG_CACHED_SERIES - 1 && !Serves(cache->series[slot], item)) slot++;
  *series = cache->series[slot];
  if (!Serves(*series, item)) {
    const TgStatus status = TgSeriesOfChannel(&item->channel, series);
    if (status) return status;
    TgSeriesDestroy(cache->series[slot]);
  }
  for (; slot > 0; slot--) cache->series[slot] = cache->series[slot - 1];
  cache->series[0] = *series;
  return TG_OK;
}

void TgSeriesCacheClear(TgSeriesCache *cache)
{
  for (int i = 0; i < TG_CACHED_SERIES; i++) TgSeriesDestroy(cache->series[i]);
  *cache = (TgSeriesCache){0};
}
