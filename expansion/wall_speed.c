#include "expansion/terms.h"

#include <float.h>
#include <math.h>

/* (1 + w)^-p minus the first count terms of its binomial series, for p = 1/2 or 3/2. */
static long double BinomialTail(long double p, long double w, int count)
{
  long double term = 1, head = 0;
  for (int l = 0; l < count; l++) {
    head += term;
    term *= -w * (p + l) / (l + 1);
  }
  if (w > 1 || count <= 0) return 1 / (sqrtl(1 + w) * (p > 1 ? 1 + w : 1)) - head;

  /* The first term left out, times 2F1(p + count, 1; count + 1; -w). Pfaff's transformation turns that into a
   * series in w/(1 + w) whose terms at least halve. */
  const long double ratio = w / (1 + w);
  long double sum = 1, part = 1;
  for (int n = 0; fabsl(part) > LDBL_EPSILON; n++) {
    part *= ratio * (1 - p + n) / (count + 1 + n);
    sum += part;
  }
  return term * sum / (1 + w);
}

long double TgWallSpeedTail(double eps_slope, int order)
{
  return BinomialTail(0.5L, (long double)eps_slope * eps_slope, order / 2 + 1);
}

long double TgWallSpeedTailDerivative(double eps_slope, int order)
{
  return -eps_slope * BinomialTail(1.5L, (long double)eps_slope * eps_slope, order / 2);
}
