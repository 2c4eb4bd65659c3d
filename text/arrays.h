/* Arrays of numbers: growing, sorting and searching them, and their range. */
#ifndef TG_TEXT_ARRAYS_H
#define TG_TEXT_ARRAYS_H

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/status.h"

/* Makes room for `needed` items in the array whose pointer is at `array`. A failure leaves it as it was. */
static inline TgStatus TgGrow(void *array, size_t item_size, size_t needed, size_t *capacity)
{
  if (needed <= *capacity) return TG_OK;
  void *items = NULL;
  memcpy(&items, array, sizeof items);
  items = realloc(items, 2 * needed * item_size);
  if (!items) return TgOutOfMemory();
  memcpy(array, &items, sizeof items);
  *capacity = 2 * needed;
  return TG_OK;
}

/* For qsort and bsearch: ascending doubles, or structs by the double that they start with. None may be NaN.
 */
static inline int TgCompareDoubles(const void *first, const void *second)
{
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

/* The same for structs that start with two doubles, of which the second breaks a tie. */
static inline int TgComparePairs(const void *first, const void *second)
{
  const int order = TgCompareDoubles(first, second);
  return order ? order : TgCompareDoubles((const double *)first + 1, (const double *)second + 1);
}

/* The i with breaks[i] <= x < breaks[i + 1], for ascending breaks[count + 1]. An x beyond either end gets the
 * interval at that end. */
static inline int TgFindInterval(int count, const double *breaks, double x)
{
  int low = 0, high = count;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (breaks[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/* The smallest and the largest of some numbers. Empty while low > high. */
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
