/* A curve from a function that gives only values: its Fourier series, cut where the modes sink into
 * round-off, or where the rest is within a tolerance.
 */
#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "geometry/curve/piece.h"
#include "text/status.h"

enum { FEWEST_SAMPLES = 1024, MOST_SAMPLES = 4 * TG_MAX_MODES, CHECK_COUNT = 257 };

/* Beyond this, a fit says little of the function. */
static const double MAX_TOLERANCE = 0.1;

typedef struct {
  TgCurveRole role;
  TgGapFunction function;
  void *context;
  double tolerance;
  double scale;     /* what the tolerance is a share of */
  double round_off; /* of a value: from its own size, and from that of x times the slope */
  double error;     /* the largest that was seen */
  int samples, modes;
  double values[MOST_SAMPLES + 1]; /* at x = i/samples */
  long double complex spectrum[MOST_SAMPLES];
  double cosines[MOST_SAMPLES / 2], sines[MOST_SAMPLES / 2];
} Fit;

static TgStatus Evaluate(const Fit *fit, double x, double *value)
{
  const bool is_gap = fit->role == TG_CURVE_GAP;
  *value = fit->function(x, fit->context);
  if (isfinite(*value) && (*value > 0 || !is_gap)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s(x) is %g at x = %.9g; the %s must be finite%s everywhere",
                TgRoleSymbol(fit->role), *value, x, TgRoleNoun(fit->role), is_gap ? " and positive" : "");
}

/* Every second sample is known from the round before. */
static TgStatus Sample(Fit *fit)
{
  double *const y = fit->values, lowest = INFINITY, highest = -INFINITY;
  const bool is_first = fit->samples == FEWEST_SAMPLES;
  for (int i = fit->samples; !is_first && i > 0; i -= 2) y[i] = y[i / 2];
  fit->round_off = 0;
  for (int i = 0; i <= fit->samples; i++) {
    const TgStatus status = is_first || i % 2 ? Evaluate(fit, (double)i / fit->samples, &y[i]) : TG_OK;
    if (status) return status;
    const double slope = i ? fit->samples * fabs(y[i] - y[i - 1]) : 0;
    fit->round_off = fmax(fit->round_off, DBL_EPSILON * (fabs(y[i]) + slope));
    lowest = fmin(lowest, y[i]);
    highest = fmax(highest, y[i]);
  }
  fit->scale = fit->role == TG_CURVE_GAP ? lowest : highest - lowest;
  return TG_OK;
}

static TgStatus CheckEnds(const Fit *fit)
{
  const double start = fit->values[0], end = fit->values[fit->samples];
  if (fabs(end - start) <= fmax(1e-9 * fmax(fabs(start), fit->scale), fit->tolerance * fit->scale))
    return TG_OK;
  const char *const h = TgRoleSymbol(fit->role);
  return TgFail(TG_BAD_INPUT, "%s(x) is not periodic: %s(0) = %.14g but %s(1) = %.14g", h, h, start, h, end);
}

static void Transform(Fit *fit)
{
  const int samples = fit->samples;
  for (int i = 0; i < samples; i++) fit->spectrum[i] = fit->values[i];
  TgFourierTransform(1, samples, fit->spectrum);
  for (int n = 0; n < samples / 2; n++) {
    fit->cosines[n] = (double)creall(fit->spectrum[n]) * (n ? 2 : 1) / samples;
    fit->sines[n] = (double)cimagl(fit->spectrum[n]) * (n ? 2 : 1) / samples;
  }
}

/* The upper half of the spectrum shows the noise. Modes no larger are dropped: they would rule the high
 * derivatives. Returns false if that half holds more than round-off. */
static bool DropNoise(Fit *fit)
{
  const int samples = fit->samples;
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

/* Drops the highest modes while their sizes add up to under half the error allowed; the other half is for
 * what the samples miss. Returns false if modes remain in the upper half of the spectrum. */
static bool DropTail(Fit *fit, double allowed)
{
  double tail = 0;
  for (fit->modes = fit->samples / 2 - 1; fit->modes > 0; fit->modes--) {
    tail += hypot(fit->cosines[fit->modes], fit->sines[fit->modes]);
    if (tail > allowed / 2) break;
  }
  return fit->modes < fit->samples / 4;
}

static double Series(const Fit *fit, double x)
{
  const long double complex turn = cexpl(2 * acosl(-1) * x * I);
  long double complex sum = 0;
  for (int n = fit->modes; n >= 0; n--) sum = sum * turn + (fit->cosines[n] - I * fit->sines[n]);
  return (double)creall(sum);
}

static double ErrorAtSamples(Fit *fit)
{
  for (int n = 0; n < fit->samples; n++)
    fit->spectrum[n] = n <= fit->modes ? fit->cosines[n] - I * fit->sines[n] : 0;
  TgFourierTransform(1, fit->samples, fit->spectrum);
  double error = 0;
  for (int i = 0; i <= fit->samples; i++)
    error = fmax(error, fabs((double)creall(fit->spectrum[i < fit->samples ? i : 0]) - fit->values[i]));
  return error;
}

/* Between the samples, a wave that aliased to a longer one shows. */
static TgStatus MeasureError(Fit *fit)
{
  fit->error = fit->tolerance > 0 ? ErrorAtSamples(fit) : 0;
  for (int i = 1; i <= CHECK_COUNT; i++) {
    const double x = fmod(i * 0.6180339887498949, 1);
    double value;
    const TgStatus status = Evaluate(fit, x, &value);
    if (status) return status;
    fit->error = fmax(fit->error, fabs(Series(fit, x) - value));
  }
  return TG_OK;
}

static TgStatus FitSeries(Fit *fit)
{
  for (fit->samples = FEWEST_SAMPLES; fit->samples <= MOST_SAMPLES; fit->samples *= 2) {
    TgStatus status = Sample(fit);
    if (!status) status = CheckEnds(fit);
    if (status) return status;
    Transform(fit);
    const double allowed = fmax(fit->tolerance * fit->scale, 100 * fit->round_off);
    if (!(fit->tolerance > 0 && DropTail(fit, allowed)) && !DropNoise(fit)) continue;
    status = MeasureError(fit);
    if (status || fit->error <= allowed) return status;
  }
  if (fit->tolerance > 0)
    return TgFail(TG_BAD_INPUT,
                  "%d Fourier modes do not match %s(x) to the tolerance %g; allow more, or give a wall with "
                  "corners as a polygon or a formula",
                  TG_MAX_MODES, TgRoleSymbol(fit->role), fit->tolerance);
  return TgFail(TG_BAD_INPUT,
                "%d Fourier modes do not match %s(x) to round-off; it must be smooth, periodic with "
                "all its derivatives, and computed in double precision, or else be given a tolerance",
                TG_MAX_MODES, TgRoleSymbol(fit->role));
}

TgStatus TgCurveOfFunction(TgCurveRole role, TgGapFunction function, void *context, double tolerance,
                           double *reached, TgCurve **curve)
{
  if (curve) *curve = NULL;
  if (!function || !curve)
    return TgFail(TG_BAD_INPUT, "the function and the place for the %s must not be NULL", TgRoleNoun(role));
  if (!(tolerance >= 0 && tolerance <= MAX_TOLERANCE))
    return TgFail(TG_BAD_INPUT, "the tolerance of a fit is %g; it must be from 0 to %g", tolerance,
                  MAX_TOLERANCE);
  Fit *fit = calloc(1, sizeof *fit);
  if (!fit) return TgOutOfMemory();
  fit->role = role;
  fit->function = function;
  fit->context = context;
  fit->tolerance = tolerance;
  TgStatus status = FitSeries(fit);
  if (!status) status = TgCurveOfFourier(role, fit->modes, fit->cosines, fit->sines, curve);
  if (!status && reached) *reached = fit->scale > 0 ? fit->error / fit->scale : 0;
  free(fit);
  return status;
}

TgStatus TgGapCreateCallback(TgGapFunction h, void *context, TgGap **gap)
{
  return TgCurveOfFunction(TG_CURVE_GAP, h, context, 0, NULL, gap);
}
