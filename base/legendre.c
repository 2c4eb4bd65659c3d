#include "base/legendre.h"

#include <math.h>

void TgLegendre(double s, int count, double *values)
{
  const double t = 2 * s - 1;
  double previous = 0, current = 1;
  for (int n = 0; n < count; n++) {
    const double ratio = n / (n + 1.0), next = (1 + ratio) * t * current - ratio * previous;
    values[n] = previous = current;
    current = next;
  }
}

/* P_degree(t) and its derivative, for |t| < 1. */
static long double LegendreWithSlope(int degree, long double t, long double *slope)
{
  long double previous = 0, current = 1;
  for (int n = 0; n < degree; n++) {
    const long double next = ((2 * n + 1) * t * current - n * previous) / (n + 1);
    previous = current;
    current = next;
  }
  *slope = degree * (t * current - previous) / (t * t - 1);
  return current;
}

void TgGaussRule(int count, double *points, double *weights)
{
  for (int i = 0; i < count; i++) {
    long double t = -cos(TG_PI * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int step = 0; step < 6; step++) {
      const long double value = LegendreWithSlope(count, t, &slope);
      t -= value / slope;
    }
    points[i] = (double)((1 + t) / 2);
    weights[i] = (double)(1 / ((1 - t * t) * slope * slope));
  }
}
