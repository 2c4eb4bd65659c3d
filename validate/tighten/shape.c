#include "validate/tighten/shape.h"

#include <complex.h>
#include <math.h>

#include "base/legendre.h"
#include "text/number.h"

enum { DIGITS = 6 };

/* Smaller ones are what the optimiser leaves of a zero. */
static const double SMALLEST_HARMONIC = 1e-4;

/* The largest and smallest value of the wave without its mean. */
static TgStatus FindRange(TgWave wave, double *low, double *high)
{
  double lift = 0;
  for (int n = 1; n <= wave.modes; n++) lift += 4 * hypot(wave.cosines[n], wave.sines[n]);
  wave.cosines[0] = lift;
  TgGap *lifted;
  const TgStatus status = TgCurveOfFourier(TG_CURVE_GAP, wave.modes, wave.cosines, wave.sines, &lifted);
  if (status) return status;
  *low = TgCurveMinimum(lifted).value - lift;
  *high = TgCurveMaximum(lifted).value - lift;
  TgGapDestroy(lifted);
  return TG_OK;
}

TgStatus TgTrialShapeWave(const TgTrialShape *shape, TgWave *wave)
{
  *wave = (TgWave){.modes = shape->modes, .cosines = {0, 1}};
  for (int n = 2; n <= shape->modes; n++) {
    const double weight = pow(n, -shape->decay);
    wave->cosines[n] = weight * shape->harmonics[2 * n - 4];
    wave->sines[n] = weight * shape->harmonics[2 * n - 3];
  }
  double low, high;
  const TgStatus status = FindRange(*wave, &low, &high);
  if (status) return status;
  const double depth = 1 / (1 + exp(-shape->relief)), scale = depth / (high - low);
  for (int n = 1; n <= shape->modes; n++) {
    wave->cosines[n] *= scale;
    wave->sines[n] *= scale;
  }
  wave->cosines[0] = 1 - scale * high;
  return TG_OK;
}

void TgWaveDerivatives(const TgWave *wave, double x, int count, double *t)
{
  double complex terms[TG_MAX_SHAPE_MODES + 1];
  double h = 0;
  for (int n = 0; n <= wave->modes; n++) {
    terms[n] = (wave->cosines[n] - I * wave->sines[n]) * cexp(2 * TG_PI * I * n * x);
    h += creal(terms[n]);
  }
  for (int l = 1; l <= count; l++) {
    t[l - 1] = 0;
    for (int n = 1; n <= wave->modes; n++) {
      terms[n] *= 2 * TG_PI * I * n * h / l;
      t[l - 1] += creal(terms[n]) / h;
    }
  }
}

static TgStatus RoundWave(TgWave *wave)
{
  for (int n = 1; n <= wave->modes; n++) {
    wave->cosines[n] = TgRounded(wave->cosines[n], DIGITS);
    wave->sines[n] = TgRounded(wave->sines[n], DIGITS);
  }
  double low, high;
  const TgStatus status = FindRange(*wave, &low, &high);
  /* Rounded down, so that h stays below 1. */
  if (!status) wave->cosines[0] = floor((1 - high) * 1e8) / 1e8;
  return status;
}

TgStatus TgTrialShapeRoundedGap(const TgTrialShape *shape, TgGap **gap)
{
  *gap = NULL;
  TgWave wave;
  TgGap *series = NULL;
  TgTrialShape plain = *shape;
  for (int i = 0; i < 2 * shape->modes - 2; i++)
    if (fabs(plain.harmonics[i]) < SMALLEST_HARMONIC) plain.harmonics[i] = 0;
  TgStatus status = TgTrialShapeWave(&plain, &wave);
  if (!status) status = RoundWave(&wave);
  if (!status) status = TgCurveOfFourier(TG_CURVE_GAP, wave.modes, wave.cosines, wave.sines, &series);
  if (!status) status = TgGapCreateFormula(TgCurveFormula(series), gap);
  TgGapDestroy(series);
  return status;
}

TgStatus TgTrialShapeRadius(const TgTrialShape *shape, int k, double *radius)
{
  TgGap *gap;
  TgEnclosure radii[TG_MAX_RADIUS_INDEX + 1];
  TgStatus status = TgTrialShapeRoundedGap(shape, &gap);
  if (!status) status = TgGapRadii(gap, k, radii);
  if (!status) *radius = radii[k].value;
  TgGapDestroy(gap);
  return status;
}
