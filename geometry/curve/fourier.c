/* With c_n = cosines[n] - i sines[n] and z = exp(2 pi i x), the l-th Taylor coefficient is
 *
 *     (2 pi)^l / l!  times the sum over n of  n^l Re(i^l c_n z^n).
 */
#include "geometry/curve/fourier.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/status.h"
#include "text/number.h"

enum { PRECISION = 128 };

/* Turns the sums over n of n^l Re(c_n z^n), for even l, and of n^l Im(c_n z^n), for odd l, into the jet. */
static void ScaleSums(slong count, slong precision, arb_ptr sums)
{
  TG_LOCAL(arb, two_pi);
  TG_LOCAL(arb, factor);
  arb_const_pi(two_pi, precision);
  arb_mul_2exp_si(two_pi, two_pi, 1);
  arb_one(factor);
  for (slong l = 1; l < count; l++) {
    arb_mul(factor, factor, two_pi, precision);
    arb_div_si(factor, factor, l % 2 ? -l : l, precision);
    arb_mul(sums + l, sums + l, factor, precision);
  }
}

static void SetPhase(acb_t z, const arb_t x, slong precision)
{
  arb_mul_2exp_si(acb_realref(z), x, 1);
  arb_sin_cos_pi(acb_imagref(z), acb_realref(z), acb_realref(z), precision);
}

/* The exponent of a unit so fine that every mode keeps the precision, down to 2^-precision of the largest. */
static slong UnitExponent(const TgFourier *fourier, slong precision)
{
  int smallest = DBL_MAX_EXP, largest = DBL_MIN_EXP;
  for (int n = 0; n <= fourier->modes; n++) {
    const double size = fmax(fabs(fourier->cosines[n]), fabs(fourier->sines[n]));
    if (size == 0) continue;
    smallest = FLINT_MIN(smallest, ilogb(size));
    largest = FLINT_MAX(largest, ilogb(size));
  }
  return FLINT_MAX(FLINT_MIN(smallest, largest), largest - precision) - precision;
}

/* n^l over the weight before it, which is n^(l-2), or 1 at the start. */
static ulong WeightStep(slong n, slong l)
{
  return (ulong)(l == 0 ? 1 : l == 1 ? n : n * n);
}

/* Sums n^l parts[2n] over n, for every second l from first on. Whole numbers of the unit do that several
 * times faster than balls. */
static void SumPowers(arb_srcptr parts, slong modes, slong unit, slong first, slong count, arb_ptr sums)
{
  fmpz *totals = _fmpz_vec_init(count + 1), *term = totals + count;
  TG_LOCAL(mag, error);
  for (slong n = 0; n <= modes; n++) {
    const bool inexact = arf_get_fmpz_fixed_si(term, arb_midref(parts + 2 * n), unit);
    mag_add(error, error, arb_radref(parts + 2 * n));
    mag_add_ui_2exp_si(error, error, inexact, unit);
    for (slong l = first; l < count; l += 2) {
      fmpz_mul_ui(term, term, WeightStep(n, l));
      fmpz_add(totals + l, totals + l, term);
    }
  }
  for (slong l = first; l < count; l += 2) {
    arf_set_fmpz(arb_midref(sums + l), totals + l);
    arf_mul_2exp_si(arb_midref(sums + l), arb_midref(sums + l), unit);
    mag_mul_ui(error, error, WeightStep(modes, l));
    mag_set(arb_radref(sums + l), error);
  }
  _fmpz_vec_clear(totals, count + 1);
}

void TgFourierJet(const TgFourier *fourier, const arb_t x, slong count, slong precision, arb_ptr jet)
{
  const slong modes = fourier->modes;
  acb_ptr terms = _acb_vec_init(modes + 1);
  TG_LOCAL(acb, z);
  SetPhase(z, x, precision);
  _acb_vec_set_powers(terms, z, modes + 1, precision);
  for (slong n = 0; n <= modes; n++) {
    acb_set_d_d(z, fourier->cosines[n], -fourier->sines[n]);
    acb_mul(terms + n, terms + n, z, precision);
  }
  const slong unit = UnitExponent(fourier, precision);
  SumPowers(acb_realref(terms), modes, unit, 0, count, jet);
  SumPowers(acb_imagref(terms), modes, unit, 1, count, jet);
  ScaleSums(count, precision, jet);
  _acb_vec_clear(terms, modes + 1);
}

static long double ToLongDouble(const arb_t ball)
{
  const double high = arf_get_d(arb_midref(ball), ARF_RND_NEAR);
  TG_LOCAL(arf, rest);
  arf_set_d(rest, high);
  arf_sub(rest, arb_midref(ball), rest, PRECISION, ARF_RND_NEAR);
  const double low = arf_get_d(rest, ARF_RND_NEAR);
  return (long double)high + low;
}

static void SetLongDouble(arb_t ball, long double value)
{
  const double high = (double)value;
  TG_LOCAL(arb, low);
  arb_set_d(low, (double)(value - high));
  arb_set_d(ball, high);
  arb_add(ball, ball, low, PRECISION);
}

typedef struct {
  long double real, imaginary;
} Term;

/* terms[n] = c_n z^n, by the angle recurrence. */
static void RoughTerms(const TgFourier *fourier, double x, Term *terms)
{
  TG_LOCAL(acb, phase);
  arb_set_d(acb_realref(phase), x);
  SetPhase(phase, acb_realref(phase), PRECISION);
  const Term z = {ToLongDouble(acb_realref(phase)), ToLongDouble(acb_imagref(phase))};
  Term power = {1, 0};
  for (int n = 0; n <= fourier->modes; n++) {
    const double a = fourier->cosines[n], b = fourier->sines[n];
    terms[n] = (Term){a * power.real + b * power.imaginary, a * power.imaginary - b * power.real};
    power = (Term){power.real * z.real - power.imaginary * z.imaginary,
                   power.real * z.imaginary + power.imaginary * z.real};
  }
}

/* Sums the real and the imaginary parts from the highest mode down, and multiplies each term by (n scale)^2.
 */
static Term SumAndAdvance(int modes, long double scale, Term *terms)
{
  Term sum = {0, 0};
  long double frequency = modes * scale;
  for (int n = modes; n >= 0; n--, frequency -= scale) {
    const Term term = terms[n];
    sum.real += term.real;
    sum.imaginary += frequency * term.imaginary;
    terms[n] = (Term){term.real * (frequency * frequency), term.imaginary * (frequency * frequency)};
  }
  return sum;
}

/* Mode n meets at most 4n roundings in the recurrence, n + 1 in the sum and l + 8 elsewhere, each of half an
 * epsilon. The sum over modes of n times a mode's size is (l + 1) size[l + 1] / (2 pi). The last term covers
 * underflow. */
static void AddRoundingError(const TgFourier *fourier, slong l, arb_t coefficient)
{
  const double epsilon = fmax((double)LDBL_EPSILON, 0x1p-100);
  TG_LOCAL(mag, error);
  TG_LOCAL(mag, factor);
  mag_mul_ui(error, fourier->size + l, (ulong)l + 10);
  mag_set_ui(factor, (ulong)l + 1);
  mag_addmul(error, factor, fourier->size + l + 1);
  mag_set_d(factor, epsilon / 2);
  mag_mul(error, error, factor);
  mag_add_ui_2exp_si(error, error, 1, (slong)FLINT_BIT_COUNT((ulong)fourier->modes) * l - 1000);
  arb_add_error_mag(coefficient, error);
}

void TgFourierRoughJet(const TgFourier *fourier, double x, slong count, arb_ptr jet)
{
  Term *terms = flint_malloc((size_t)(fourier->modes + 1) * sizeof *terms);
  RoughTerms(fourier, x, terms);
  /* Frequencies are scaled to below 1, so that their powers cannot overflow. */
  const int shift = (int)FLINT_BIT_COUNT((ulong)fourier->modes);
  for (slong l = 0; l < count; l += 2) {
    const Term sum = SumAndAdvance(fourier->modes, ldexpl(1, -shift), terms);
    SetLongDouble(jet + l, sum.real);
    if (l + 1 < count) SetLongDouble(jet + l + 1, sum.imaginary);
  }
  flint_free(terms);
  for (slong l = 0; l < count; l++) arb_mul_2exp_si(jet + l, jet + l, shift * l);
  ScaleSums(count, PRECISION, jet);
  for (slong l = 0; l < count; l++) AddRoundingError(fourier, l, jet + l);
}

static void BoundCoefficients(TgFourier *fourier)
{
  arb_ptr sums = _arb_vec_init(TG_FOURIER_ORDERS);
  TG_LOCAL(mag, term);
  TG_LOCAL(mag, sine);
  for (int n = 0; n <= fourier->modes; n++) {
    mag_set_d(term, fourier->cosines[n]);
    mag_set_d(sine, fourier->sines[n]);
    mag_hypot(term, term, sine);
    for (int l = 0; l < TG_FOURIER_ORDERS; l++) {
      arb_add_error_mag(sums + l, term);
      mag_mul_ui(term, term, (ulong)n);
    }
  }
  ScaleSums(TG_FOURIER_ORDERS, PRECISION, sums);
  for (int l = 0; l < TG_FOURIER_ORDERS; l++) arb_get_mag(fourier->size + l, sums + l);
  _arb_vec_clear(sums, TG_FOURIER_ORDERS);
}

static void WriteTerm(FILE *stream, double amplitude, const char *function, int n)
{
  const TgNumberText size = TgFormatNumber(fabs(amplitude));
  if (amplitude != 0)
    (void)fprintf(stream, "%c%s*%s(%d*pi*x)", amplitude < 0 ? '-' : '+', size.text, function, 2 * n);
}

static TgStatus WriteFormula(TgFourier *fourier)
{
  size_t size;
  FILE *stream = open_memstream(&fourier->text, &size);
  if (!stream) return TgOutOfMemory();
  const TgNumberText mean = TgFormatNumber(fourier->cosines[0]);
  (void)fputs(mean.text, stream);
  for (int n = 1; n <= fourier->modes; n++) {
    WriteTerm(stream, fourier->cosines[n], "cos", n);
    WriteTerm(stream, fourier->sines[n], "sin", n);
  }
  return fclose(stream) ? TgOutOfMemory() : TG_OK;
}

static TgStatus CheckCoefficients(int modes, const double *cosines, const double *sines)
{
  if (modes < 0 || modes > TG_MAX_MODES)
    return TgFail(TG_BAD_INPUT, "there are %d Fourier modes, and the limit is %d", modes, TG_MAX_MODES);
  for (int n = 0; n <= modes; n++)
    if (!(fabs(cosines[n]) <= TG_MAX_HEIGHT) || (n && !(fabs(sines[n]) <= TG_MAX_HEIGHT)))
      return TgFail(TG_BAD_INPUT, "the Fourier mode %d must be finite and at most %g", n, TG_MAX_HEIGHT);
  return TG_OK;
}

TgStatus TgFourierCreate(int modes, const double *cosines, const double *sines, TgFourier **fourier)
{
  *fourier = NULL;
  TgStatus status = CheckCoefficients(modes, cosines, sines);
  if (status) return status;
  while (modes > 0 && cosines[modes] == 0 && sines[modes] == 0) modes--;
  TgFourier *made = flint_malloc(sizeof *made);
  *made = (TgFourier){.modes = modes,
                      .cosines = flint_calloc((size_t)modes + 1, sizeof(double)),
                      .sines = flint_calloc((size_t)modes + 1, sizeof(double)),
                      .size = _mag_vec_init(TG_FOURIER_ORDERS)};
  for (int n = 0; n <= modes; n++) {
    made->cosines[n] = cosines[n];
    made->sines[n] = n ? sines[n] : 0;
  }
  BoundCoefficients(made);
  status = WriteFormula(made);
  if (status) TgFourierDestroy(made);
  else *fourier = made;
  return status;
}

static void AddModes(const TgFourier *fourier, int sign, double *cosines, double *sines)
{
  for (int n = 0; fourier && n <= fourier->modes; n++) {
    cosines[n] += sign * fourier->cosines[n];
    sines[n] += sign * fourier->sines[n];
  }
}

TgStatus TgFourierSum(const TgFourier *first, int sign, const TgFourier *second, TgFourier **sum)
{
  double cosines[TG_MAX_MODES + 1] = {0}, sines[TG_MAX_MODES + 1] = {0};
  *sum = NULL;
  AddModes(first, 1, cosines, sines);
  AddModes(second, sign, cosines, sines);
  return first || second ? TgFourierCreate(TG_MAX_MODES, cosines, sines, sum) : TG_OK;
}

void TgFourierDestroy(TgFourier *fourier)
{
  if (!fourier) return;
  flint_free(fourier->cosines);
  flint_free(fourier->sines);
  free(fourier->text);
  _mag_vec_clear(fourier->size, TG_FOURIER_ORDERS);
  flint_free(fourier);
}
