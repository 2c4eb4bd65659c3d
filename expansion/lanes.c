#include "expansion/lanes.h"

#include <math.h>

#include "base/vector_clones.h"

#define INLINED static inline __attribute__((always_inline))

/* Knuth's sum: a + b without rounding. */
INLINED TgWide ExactSum(double a, double b)
{
  const double sum = a + b, part_of_b = sum - a;
  return (TgWide){sum, (a - (sum - part_of_b)) + (b - part_of_b)};
}

INLINED TgWide Product(TgWide a, TgWide b)
{
  const double high = a.high * b.high;
  return (TgWide){high, fma(a.low, b.high, fma(a.high, b.low, fma(a.high, b.high, -high)))};
}

INLINED TgWide Load(const TgLanes *lanes, int node)
{
  return (TgWide){lanes->high[node], lanes->low[node]};
}

/* Leaves the low part to grow: one normalisation at the end of a sum is enough. */
INLINED void Accumulate(TgLanes *total, int node, TgWide term)
{
  const TgWide sum = ExactSum(total->high[node], term.high);
  TgLanesSet(total, node, (TgWide){sum.high, total->low[node] + (sum.low + term.low)});
}

INLINED void Normalise(const TgLanes *total, TgLanes *sum)
{
  for (int node = 0; node < TG_PANEL_NODES; node++)
    TgLanesSet(sum, node, ExactSum(total->high[node], total->low[node]));
}

TgWide TgWideRound(long double value)
{
  const double high = (double)value;
  return (TgWide){high, (double)(value - high)};
}

TgWide TgWideScale(TgWide value, double numerator, double denominator)
{
  const TgWide product = Product(value, (TgWide){numerator, 0});
  const double quotient = product.high / denominator;
  return ExactSum(quotient, (fma(-quotient, denominator, product.high) + product.low) / denominator);
}

TG_VECTOR_CLONES static void Convolve(int count, const TgLanes *a, const TgLanes *b, TgLanes *sum)
{
  TgLanes total;
  for (int node = 0; node < TG_PANEL_NODES; node++)
    TgLanesSet(&total, node, Product(Load(a, node), Load(&b[count - 1], node)));
  for (int i = 1; i < count; i++)
    for (int node = 0; node < TG_PANEL_NODES; node++)
      Accumulate(&total, node, Product(Load(&a[i], node), Load(&b[count - 1 - i], node)));
  Normalise(&total, sum);
}

TG_VECTOR_CLONES static void Combine(int count, const TgWide *weights, const TgLanes *a, int stride,
                                     TgLanes *sum)
{
  TgLanes total;
  for (int node = 0; node < TG_PANEL_NODES; node++)
    TgLanesSet(&total, node, Product(weights[0], Load(a, node)));
  for (int i = 1; i < count; i++)
    for (int node = 0; node < TG_PANEL_NODES; node++)
      Accumulate(&total, node, Product(weights[i], Load(&a[i * stride], node)));
  Normalise(&total, sum);
}

/* The clones stay behind plain functions, because Clang 14 cannot call them from another file. */
void TgLanesConvolve(int count, const TgLanes *a, const TgLanes *b, TgLanes *sum)
{
  Convolve(count, a, b, sum);
}

void TgLanesCombine(int count, const TgWide *weights, const TgLanes *a, int stride, TgLanes *sum)
{
  Combine(count, weights, a, stride, sum);
}
