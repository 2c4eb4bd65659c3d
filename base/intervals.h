/* Finds a point among the intervals that cut up a period. */
#ifndef TG_BASE_INTERVALS_H
#define TG_BASE_INTERVALS_H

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
