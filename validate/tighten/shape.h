/* The Fourier gaps that the search ranges over, all with a largest height of 1.
 *
 * A shape is the wave cos(2 pi x) + the sum over 2 <= n <= modes of n^-decay (a_n cos + b_n sin)(2 pi n x),
 * scaled so that its largest h exceeds its smallest by the share exp(relief). That leaves out only shifts in
 * x.
 */
#ifndef TG_VALIDATE_TIGHTEN_SHAPE_H
#define TG_VALIDATE_TIGHTEN_SHAPE_H

#include "geometry/curve/curve.h"

enum { TG_MAX_SHAPE_MODES = 16 };

typedef struct {
  int modes;
  double decay, relief;
  double harmonics[2 * TG_MAX_SHAPE_MODES]; /* a_2, b_2, a_3, ... */
} TgTrialShape;

/* The Fourier coefficients of h. */
typedef struct {
  int modes;
  double cosines[TG_MAX_SHAPE_MODES + 1], sines[TG_MAX_SHAPE_MODES + 1];
} TgWave;

TgStatus TgTrialShapeWave(const TgTrialShape *shape, TgWave *wave);

/* t[l - 1] = h^(l-1) (the l-th derivative of h) / l! at x, for 1 <= l <= count. */
void TgWaveDerivatives(const TgWave *wave, double x, int count, double *t);

/* The gap with short coefficients, made from its formula just as -gap would. The caller destroys *gap. */
TgStatus TgTrialShapeRoundedGap(const TgTrialShape *shape, TgGap **gap);

/* r_k of that gap. */
TgStatus TgTrialShapeRadius(const TgTrialShape *shape, int k, double *radius);

#endif
