/* Double-double arithmetic (about 32 digits) on four numbers at once. Every processor gives the same bits. */
#ifndef TG_EXPANSION_WIDE_H
#define TG_EXPANSION_WIDE_H

#include <math.h>

#include "expansion/terms.h"

/* The numbers high + low. */
typedef struct {
  TgQuad high, low;
} TgWide;

/* The same double in every lane. */
TG_INLINED TgWide TgWideOf(double value)
{
  return (TgWide){{value, value, value, value}, {0}};
}

TG_INLINED void TgWideSet(TgWide *wide, int lane, long double value)
{
  wide->high[lane] = (double)value;
  wide->low[lane] = (double)(value - wide->high[lane]);
}

TG_INLINED long double TgWideGet(const TgWide *wide, int lane)
{
  return (long double)wide->high[lane] + wide->low[lane];
}

/* Sums and products leave the low part to grow. This brings it back below the last bit of the high one, and
 * is enough once, at the end of a sum. It is Knuth's sum without rounding. */
TG_INLINED TgWide TgWideTidy(TgWide a)
{
  const TgQuad sum = a.high + a.low, part_of_low = sum - a.high;
  return (TgWide){sum, (a.high - (sum - part_of_low)) + (a.low - part_of_low)};
}

TG_INLINED TgWide TgWideSum(TgWide a, TgWide b)
{
  const TgWide sum = TgWideTidy((TgWide){a.high, b.high});
  return (TgWide){sum.high, a.low + (sum.low + b.low)};
}

TG_INLINED TgWide TgWideDifference(TgWide a, TgWide b)
{
  return TgWideSum(a, (TgWide){-b.high, -b.low});
}

/* *c += a b, rounded once. */
TG_INLINED void TgQuadFuse(const TgQuad *a, const TgQuad *b, TgQuad *c)
{
  *c = (TgQuad){fma((*a)[0], (*b)[0], (*c)[0]), fma((*a)[1], (*b)[1], (*c)[1]),
                fma((*a)[2], (*b)[2], (*c)[2]), fma((*a)[3], (*b)[3], (*c)[3])};
}

TG_INLINED TgWide TgWideProduct(TgWide a, TgWide b)
{
  TgWide product = {a.high * b.high, -(a.high * b.high)};
  TgQuadFuse(&a.high, &b.high, &product.low);
  TgQuadFuse(&a.high, &b.low, &product.low);
  TgQuadFuse(&a.low, &b.high, &product.low);
  return product;
}

TG_INLINED TgWide TgWideMultiple(double factor, TgWide a)
{
  return TgWideProduct(TgWideOf(factor), a);
}

/* a numerator / denominator, tidy. */
TG_INLINED TgWide TgWideScale(TgWide a, double numerator, double denominator)
{
  const TgWide product = TgWideMultiple(numerator, a), quotient = {product.high / denominator, {0}};
  const TgWide back = TgWideMultiple(denominator, quotient);
  return TgWideTidy(
      (TgWide){quotient.high, ((product.high - back.high) - back.low + product.low) / denominator});
}

/* sum + a b. One fused product finds both what the product rounded off, and what the sum lost of it. */
TG_INLINED TgWide TgWideAddProduct(TgWide sum, TgWide a, TgWide b)
{
  const TgQuad high = sum.high + a.high * b.high, part_of_product = high - sum.high;
  TgQuad lost = sum.high - (high - part_of_product), rest = -part_of_product;
  TgQuadFuse(&a.high, &b.high, &rest);
  TgQuadFuse(&a.high, &b.low, &rest);
  TgQuadFuse(&a.low, &b.high, &lost);
  return (TgWide){high, sum.low + (lost + rest)};
}

/* The sum over i < count of a[i] b[i stride], tidy. */
TG_INLINED TgWide TgWideDot(int count, const TgWide *a, const TgWide *b, int stride)
{
  TgWide sum = TgWideProduct(*a, *b);
  for (int i = 1; i < count; i++) sum = TgWideAddProduct(sum, a[i], b[i * stride]);
  return TgWideTidy(sum);
}

#endif
