/* Arrays: growing, sorting and searching them, and the memory for large ones. */
#ifndef TG_BASE_ARRAYS_H
#define TG_BASE_ARRAYS_H

#include "base/status.h"

#include <stdlib.h>
#include <string.h>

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

/* For arrays that are streamed through many times. As malloc, but on a cache line, and on huge pages where
 * the system offers them: they are much cheaper to touch for the first time, and to address. The caller frees
 * it. */
void *TgAllocateLarge(size_t bytes);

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

#endif
