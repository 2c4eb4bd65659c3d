/* The smallest and the largest of some numbers. */
#ifndef TG_BASE_RANGE_H
#define TG_BASE_RANGE_H

#include <math.h>

/* Empty while low > high. */
typedef struct {
  double low, high;
} TgRange;

static inline TgRange TgRangeEmpty(void)
{
  return (TgRange){INFINITY, -INFINITY};
}

/* Widens the range to hold a value, if that is finite. */
static inline void TgRangeAdd(TgRange *range, double value)
{
  if (isfinite(value)) *range = (TgRange){fmin(range->low, value), fmax(range->high, value)};
}

/* Widens the range to hold a value that a logarithmic axis can show, and ignores any other. */
static inline void TgRangeAddPositive(TgRange *range, double value)
{
  if (!(value >= 1e-300 && value <= 1e300)) return;
  range->low = fmin(range->low, value);
  range->high = fmax(range->high, value);
}

static inline double TgRangeSpan(TgRange range)
{
  return range.high - range.low;
}

/* The largest absolute value in it. */
static inline double TgRangeSize(TgRange range)
{
  return fmax(-range.low, range.high);
}

#endif
