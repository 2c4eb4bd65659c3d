/* A gap from a function that gives only values: its Fourier series, cut where the modes sink into round-off.
 */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "base/status.h"
#include "geometry/curve.h"
#include "geometry/flint_compat.h"

enum { FEWEST_SAMPLES = 1024, MOST_SAMPLES = 4 * TG_MAX_MODES, CHECK_COUNT = 257, PRECISION = 64 };

typedef struct {
  TgGapFunction h;
  void *context;
  double round_off; /* of a value: from its own size, and from that of x times the slope */
  int modes;
  double cosines[MOST_SAMPLES / 2], sines[MOST_SAMPLES / 2];
} Fit;

static TgStatus Evaluate(const Fit *fit, double x, double *h)
{
  *h = fit->h(x, fit->context);
  if (*h > 0 && isfinite(*h)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "h(x) is %g at x = %.9g; the gap must be finite and positive everywhere", *h,
                x);
}

static TgStatus CheckEnds(const Fit *fit)
{
  double start, end;
  TgStatus status = Evaluate(fit, 0, &start);
  if (!status) status = Evaluate(fit, 1, &end);
  if (status || fabs(end - start) <= 1e-9 * start) return status;
  return TgFail(TG_BAD_INPUT, "h(x) is not periodic: h(0) = %.14g but h(1) = %.14g", start, end);
}

static TgStatus Transform(Fit *fit, int samples)
{
  acb_ptr values = _acb_vec_init(samples), spectrum = _acb_vec_init(samples);
  TgStatus status = TG_OK;
  double h = 0, previous = 0;
  fit->round_off = 0;
  for (int i = 0; i < samples && !status; i++, previous = h) {
    status = Evaluate(fit, (double)i / samples, &h);
    acb_set_d(values + i, h);
    fit->round_off = fmax(fit->round_off, DBL_EPSILON * (h + (i ? samples * fabs(h - previous) : 0)));
  }
  if (!status) acb_dft(spectrum, values, samples, PRECISION);
  for (int n = 0; n < samples / 2; n++) {
    const double weight = (n ? 2.0 : 1.0) / samples;
    fit->cosines[n] = weight * arf_get_d(arb_midref(acb_realref(spectrum + n)), ARF_RND_NEAR);
    fit->sines[n] = -weight * arf_get_d(arb_midref(acb_imagref(spectrum + n)), ARF_RND_NEAR);
  }
  _acb_vec_clear(values, samples);
  _acb_vec_clear(spectrum, samples);
  return status;
}

/* The upper half of the spectrum shows the noise. Modes no larger are dropped: they would rule the high
 * derivatives. Returns false if that half holds more than round-off. */
static bool DropNoise(Fit *fit, int samples)
{
  double noise = 0;
  for (int n = samples / 4; n < samples / 2; n++) noise = fmax(noise, hypot(fit->cosines[n], fit->sines[n]));
  const double threshold = fmax(4 * noise, fit->round_off / 8);
  fit->modes = 0;
  for (int n = 1; n < samples / 4; n++) {
    if (hypot(fit->cosines[n], fit->sines[n]) > threshold) fit->modes = n;
    else fit->cosines[n] = fit->sines[n] = 0;
  }
  return noise <= fit->round_off;
}

/* Between the samples, a wave that aliased to a longer one shows. */
static bool MatchesBetweenSamples(const Fit *fit)
{
  for (int i = 1; i <= CHECK_COUNT; i++) {
    const double x = fmod(i * 0.6180339887498949, 1);
    double sum = 0;
    for (int n = fit->modes; n >= 0; n--)
      sum += fit->cosines[n] * cos(2 * TG_PI * n * x) + fit->sines[n] * sin(2 * TG_PI * n * x);
    if (!(fabs(sum - fit->h(x, fit->context)) <= 100 * fit->round_off)) return false;
  }
  return true;
}

static TgStatus FitSeries(Fit *fit)
{
  for (int samples = FEWEST_SAMPLES; samples <= MOST_SAMPLES; samples *= 2) {
    const TgStatus status = Transform(fit, samples);
    if (status || (DropNoise(fit, samples) && MatchesBetweenSamples(fit))) return status;
  }
  return TgFail(TG_BAD_INPUT,
                "%d Fourier modes do not match h(x) to round-off; it must be smooth, periodic with "
                "all its derivatives, and computed in double precision",
                TG_MAX_MODES);
}

TgStatus TgGapCreateCallback(TgGapFunction h, void *context, TgGap **gap)
{
  if (gap) *gap = NULL;
  if (!h || !gap) return TgFail(TG_BAD_INPUT, "the function and the place for the gap must not be NULL");
  Fit *fit = calloc(1, sizeof *fit);
  if (!fit) return TgOutOfMemory();
  fit->h = h;
  fit->context = context;
  TgStatus status = CheckEnds(fit);
  if (!status) status = FitSeries(fit);
  if (!status) status = TgCurveOfFourier(TG_CURVE_GAP, fit->modes, fit->cosines, fit->sines, gap);
  free(fit);
  return status;
}
