/* With c_n = cosines[n] - i sines[n] and z = exp(2 pi i x), the l-th Taylor coefficient is
 *
 *     (2 pi)^l / l!  times the sum over n of  n^l Re(i^l c_n z^n).
 */
#include <complex.h>
#include <math.h>

#include "geometry/curve/piece.h"
#include "text/status.h"

/* ---- Long doubles ---- */

/* An inexact result is odd, so that it rounds to a double as x itself would. */
static long double Truncated(const arf_t x)
{
  if (arf_is_special(x) || COEFF_IS_MPZ(ARF_EXP(x)) || labs(ARF_EXP(x)) > LDBL_MAX_EXP)
    return arf_get_d(x, ARF_RND_NEAR);
  mp_limb_t top;
  ARF_GET_TOP_LIMB(top, x);
  const long double size = ldexpl(top | (ARF_SIZE(x) > 1), (int)ARF_EXP(x) - FLINT_BITS);
  return ARF_SGNBIT(x) ? -size : size;
}

TgBall TgBallOf(const arb_t ball)
{
  arf_t radius;
  arf_init_set_mag_shallow(radius, arb_radref(ball));
  const long double value = Truncated(arb_midref(ball)), error = Truncated(radius);
  return (TgBall){value, error + TG_ROUNDING * (fabsl(value) + error)};
}

static void SetBall(arb_t ball, long double value, long double error)
{
  int exponent;
  arf_set_ui(arb_midref(ball), (ulong)(0x1p64L * frexpl(fabsl(value), &exponent)));
  arf_mul_2exp_si(arb_midref(ball), arb_midref(ball), exponent - 64);
  if (value < 0) arb_neg(ball, ball);
  const ulong digits = (ulong)(0x1p29 * (double)frexpl(error, &exponent));
  mag_set_ui_2exp_si(arb_radref(ball), digits + (error > 0), exponent - 29);
}

/* ---- Jets to any precision ---- */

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
  arb_mul_2exp_si(acb_realref(z), x, 1);
  arb_sin_cos_pi(acb_imagref(z), acb_realref(z), acb_realref(z), precision);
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

/* ---- Jets from a table ----
 *
 * One transform for each derivative gives it at more centres than there are modes. Taylor's series carries a
 * jet from the nearest centre to x, which turns mode n by an angle a_n < pi. */

enum { SHIFT_TERMS = 32, TABLE_ROWS = TG_FOURIER_ORDERS + SHIFT_TERMS, SPARE_CENTRES = 8 };

static const long double TWO_PI = 6.283185307179586476925286766559005768L;

/* Cooley and Tukey's method, written out since the table needs a proved error: each stage adds at most three
 * epsilons of the sum of the sizes of z. */
void TgFourierTransform(int rows, int count, long double complex *z)
{
  acb_ptr exact = _acb_vec_init(count / 2);
  long double complex *const roots = flint_malloc((size_t)count / 2 * sizeof *roots);
  _acb_vec_unit_roots(exact, count, count / 2, TG_CURVE_PRECISION);
  for (int i = 0; i < count / 2; i++)
    roots[i] =
        Truncated(arb_midref(acb_realref(exact + i))) + I * Truncated(arb_midref(acb_imagref(exact + i)));
  for (; rows > 0; rows--, z += count) {
    for (int half = count / 2, stride = 1; half > 0; half /= 2, stride *= 2)
      for (long double complex *block = z; block < z + count; block += 2L * half)
        for (int i = 0; i < half; i++) {
          const long double complex a = block[i], b = block[half + i];
          block[i] = a + b;
          block[half + i] = (a - b) * roots[(size_t)i * stride];
        }
    for (int i = 0; i < count; i++) {
      const int mirrored = (int)n_revbin((ulong)i, FLINT_BIT_COUNT((ulong)count) - 1);
      const long double complex own = z[i];
      if (mirrored > i) z[i] = z[mirrored], z[mirrored] = own;
    }
  }
  flint_free(roots);
  _acb_vec_clear(exact, count / 2);
}

/* Mode n enters a jet in terms whose sizes add up to exp(a_n) times its own. In epsilons of that, the
 * transform leaves 39, the shift 16 + 3 a_n, and the l-th derivative 2l more. */
static void Tabulate(TgFourier *fourier)
{
  const int centres = fourier->centres = 1 << FLINT_BIT_COUNT((ulong)fourier->modes + SPARE_CENTRES);
  long double complex *const z = flint_calloc((size_t)centres * TABLE_ROWS, sizeof *z);
  for (int n = 1; n <= fourier->modes; n++) {
    long double complex term = fourier->cosines[n] - I * fourier->sines[n];
    long double size = cabsl(term) * (1 + TG_ROUNDING);
    const long double frequency = TWO_PI * n, growth = expl(frequency / (2 * centres));
    for (int l = 0; l < TABLE_ROWS; l++, term *= I * frequency) z[l * centres + n] = term;
    for (int l = 0; l < TG_FOURIER_ORDERS; l++, size *= frequency / l) {
      fourier->size[l] += size;
      fourier->round_off[l] += (72 + 2 * l) * LDBL_EPSILON * growth * size;
    }
  }
  TgFourierTransform(TABLE_ROWS, centres, z);
  fourier->table = flint_malloc((size_t)centres * TABLE_ROWS * sizeof *fourier->table);
  for (int i = 0; i < centres; i++)
    for (int l = 0; l < TABLE_ROWS; l++) fourier->table[i * TABLE_ROWS + l] = creall(z[l * centres + i]);
  flint_free(z);
}

void TgFourierRoughJet(const TgFourier *fourier, const arb_t x, slong count, arb_ptr jet)
{
  const long centre = lround(arf_get_d(arb_midref(x), ARF_RND_NEAR) * fourier->centres);
  const long double *const derivatives = fourier->table + centre % fourier->centres * TABLE_ROWS;
  TG_LOCAL(arf, number);
  arf_set_d(number, (double)centre / fourier->centres);
  arf_sub(number, arb_midref(x), number, TG_CURVE_PRECISION, ARF_RND_NEAR);
  const long double distance = Truncated(number);
  long double weights[SHIFT_TERMS] = {1}, factorial = 1;
  for (int j = 1; j < SHIFT_TERMS; j++) weights[j] = weights[j - 1] * distance / j;
  for (slong l = 0; l < count; factorial *= ++l) {
    long double sum = 0;
    for (int j = SHIFT_TERMS - 1; j >= 0; j--) sum += weights[j] * derivatives[l + j];
    SetBall(jet + l, sum / factorial, fourier->round_off[l]);
  }
  arf_set_d(number, fourier->cosines[0]);
  arb_add_arf(jet, jet, number, TG_CURVE_PRECISION);
}

/* ---- The series ---- */

TgStatus TgFourierCreate(int modes, const double *cosines, const double *sines, TgFourier **fourier)
{
  *fourier = NULL;
  if (modes < 0 || modes > TG_MAX_MODES)
    return TgFail(TG_BAD_INPUT, "there are %d Fourier modes, and the limit is %d", modes, TG_MAX_MODES);
  for (int n = 0; n <= modes; n++)
    if (!(fabs(cosines[n]) <= TG_MAX_HEIGHT) || (n && !(fabs(sines[n]) <= TG_MAX_HEIGHT)))
      return TgFail(TG_BAD_INPUT, "the Fourier mode %d must be finite and at most %g", n, TG_MAX_HEIGHT);
  while (modes > 0 && cosines[modes] == 0 && sines[modes] == 0) modes--;
  TgFourier *const made = *fourier = flint_malloc(sizeof *made);
  *made = (TgFourier){.references = 1,
                      .modes = modes,
                      .cosines = flint_calloc((size_t)modes + 1, sizeof(double)),
                      .sines = flint_calloc((size_t)modes + 1, sizeof(double))};
  for (int n = 0; n <= modes; n++) {
    made->cosines[n] = cosines[n];
    made->sines[n] = n ? sines[n] : 0;
  }
  Tabulate(made);
  return TG_OK;
}

TgStatus TgFourierSum(const TgFourier *first, int sign, const TgFourier *second, TgFourier **sum)
{
  *sum = (TgFourier *)first;
  if (first && !second) atomic_fetch_add(&(*sum)->references, 1);
  if (!second) return TG_OK;
  double cosines[TG_MAX_MODES + 1] = {0}, sines[TG_MAX_MODES + 1] = {0};
  for (int n = 0; first && n <= first->modes; n++) cosines[n] = first->cosines[n], sines[n] = first->sines[n];
  for (int n = 0; n <= second->modes; n++) {
    cosines[n] += sign * second->cosines[n];
    sines[n] += sign * second->sines[n];
  }
  return TgFourierCreate(TG_MAX_MODES, cosines, sines, sum);
}

void TgFourierRelease(TgFourier *fourier)
{
  if (!fourier || atomic_fetch_sub(&fourier->references, 1) > 1) return;
  flint_free(fourier->cosines);
  flint_free(fourier->sines);
  flint_free(fourier->table);
  flint_free(fourier);
}
