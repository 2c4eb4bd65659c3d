/* For qsort and bsearch. */
#ifndef TG_BASE_SORTING_H
#define TG_BASE_SORTING_H

/* Ascending. Neither may be NaN. */
static inline int TgCompareDoubles(const void *first, const void *second)
{
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

#endif
