#include <float.h>

#include "base/legendre.h"
#include "cases.h"
#include "geometry/formula/flint_compat.h"

static void BoundsMatchTheReference(void **state)
{
  (void)state;
  Case cases[2] = {PaperCase(0.2), PaperCase(0.01)};
  TgResult *table = ReadReference("sweep.csv", "bound");
  for (size_t row = 0; row < TgRowCount(table); row++) {
    const double a = Cell(table, row, "a"), eps = Cell(table, row, "eps");
    TgBounds bounds;
    assert_ok(TgSeriesBounds(cases[a < 0.1].series, eps, (int)Cell(table, row, "order"), &bounds));
    assert_relative(bounds.bound, Cell(table, row, "bound"), 1e-10);
    assert_relative(bounds.bound_p, Cell(table, row, "bound_p"), 1e-10);
    assert_relative(bounds.bound_sharp, Cell(table, row, "bound_sharp"), 1e-10);
    assert_int_equal(bounds.within_theorem, eps <= 1 / (3 * TG_PI * sqrt(1 - a)));
  }
  TgResultDestroy(table);
  CaseClear(&cases[0]);
  CaseClear(&cases[1]);
}

/* By plain subtraction, with bits to spare. */
static void TailInBalls(const arb_t z, int order, arb_t tail)
{
  enum { BITS = 4000 };
  arb_t w, term;
  arb_init(w);
  arb_init(term);
  arb_mul(w, z, z, BITS);
  arb_add_ui(tail, w, 1, BITS);
  arb_rsqrt(tail, tail, BITS);
  arb_one(term);
  for (int l = 0; 2 * l <= order; l++) {
    arb_sub(tail, tail, term, BITS);
    arb_mul(term, term, w, BITS);
    arb_mul_si(term, term, -(2 * l + 1), BITS);
    arb_div_si(term, term, 2 * l + 2, BITS);
  }
  arb_clear(w);
  arb_clear(term);
}

static void TheWallTailNeverCancels(void **state)
{
  (void)state;
  const double slopes[] = {1e-4, 0.1, -0.6, 0.999, 1, -1.001, 3, 1e4};
  arb_ptr z = _arb_vec_init(3), tail = z + 1, next = z + 2;
  for (size_t i = 0; i < sizeof slopes / sizeof *slopes; i++)
    for (int order = -2; order <= TG_MAX_TERM_ORDER; order += 2) {
      arb_set_d(z, slopes[i]);
      TailInBalls(z, order, tail);
      assert_relative((double)TgWallSpeedTail(slopes[i], order), arf_get_d(arb_midref(tail), ARF_RND_NEAR),
                      1e-15);
      arb_set_d(next, 0x1p-200);
      arb_add(z, z, next, ARF_PREC_EXACT);
      TailInBalls(z, order, next);
      arb_sub(next, next, tail, 100);
      arb_mul_2exp_si(next, next, 200);
      assert_relative((double)TgWallSpeedTailDerivative(slopes[i], order),
                      arf_get_d(arb_midref(next), ARF_RND_NEAR), 1e-15);
    }
  _arb_vec_clear(z, 3);
}

/* The wall's part of the bound for a sine gap, by a plain Fourier sum, at a slope where its series diverges.
 */
static void ASteepWallGivesTheFormulasValue(void **state)
{
  (void)state;
  enum { N = 1024 };
  const double eps = 2;
  double f[N], sum = 0;
  for (int i = 0; i < N; i++) {
    const double angle = 2 * TG_PI * i / N, z = eps * 0.8 * TG_PI * cos(angle);
    f[i] = (1 / sqrt(1 + z * z) - (1 - z * z / 2)) / sqrt(0.6 + 0.4 * sin(angle));
  }
  for (int n = -N / 4; n <= N / 4; n++) {
    double real = 0, imaginary = 0;
    for (int i = 0; i < N; i++) {
      real += f[i] * cos(2 * TG_PI * n * i / N) / N;
      imaginary += f[i] * sin(2 * TG_PI * n * i / N) / N;
    }
    sum += hypot(1, 2 * TG_PI * n * eps) * (real * real + imaginary * imaginary);
  }
  Case c = PaperCase(0.2);
  TgBounds bounds;
  const TgTerms *terms;
  assert_ok(TgSeriesBounds(c.series, eps, 2, &bounds));
  assert_ok(TgSeriesTerms(c.series, 2, &terms));
  assert_relative(bounds.bound_sharp - (double)TgSharpBoundInterior(terms, eps, 2), 15 * sqrt(sum), 1e-9);
  assert_false(bounds.within_theorem);
  CaseClear(&c);
}

static void TheComputableBoundIsTheSmaller(void **state)
{
  (void)state;
  uint64_t seed = 6;
  for (int trial = 0; trial < 10; trial++) {
    Case c = RandomCase(1 + trial, &seed);
    double limit;
    assert_ok(TgSeriesTheoremLimit(c.series, &limit));
    for (int order = 12; order >= 0; order -= 2) {
      TgBounds bounds;
      assert_ok(TgSeriesBounds(c.series, limit * fabs(RandomNumber(&seed)), order, &bounds));
      assert_true(bounds.within_theorem);
      assert_between(bounds.bound_sharp, DBL_MIN, bounds.bound);
    }
    CaseClear(&c);
  }
}

static void ExtremesGiveNumbers(void **state)
{
  (void)state;
  Case flat = PaperCase(1), at_rest = FormulaCase("0.5+0.2*sin(2*pi*x)", (TgSpeeds){0, 0}),
       sine = PaperCase(0.2);
  TgBounds bounds;
  for (int i = 0; i < 2; i++) {
    assert_ok(TgSeriesBounds(i ? flat.series : at_rest.series, 0.1, 4, &bounds));
    assert_true(bounds.bound == 0 && bounds.bound_sharp == 0 && bounds.bound_p == 0 && bounds.within_theorem);
  }
  assert_ok(TgSeriesBounds(sine.series, 1e-300, 20, &bounds));
  assert_true(bounds.bound > 0 && bounds.bound_sharp > 0);
  assert_ok(TgSeriesBounds(sine.series, 1e300, 20, &bounds));
  assert_true(isinf(bounds.bound) && isinf(bounds.bound_sharp));
  assert_fails(TgSeriesBounds(sine.series, -1, 0, &bounds), TG_BAD_INPUT, "positive");

  /* Far below the range of doubles, the bound still goes as eps^(order + 2). */
  const TgTerms *terms;
  long double thin, thinner;
  assert_ok(TgSeriesTerms(sine.series, TG_MAX_TERM_ORDER, &terms));
  assert_ok(TgSeriesSharpBound(sine.series, terms, 0x1p-30, TG_MAX_TERM_ORDER, &thin));
  assert_ok(TgSeriesSharpBound(sine.series, terms, 0x1p-31, TG_MAX_TERM_ORDER, &thinner));
  assert_relative((double)(thin / thinner), 0x1p66, 1e-12);
  CaseClear(&flat);
  CaseClear(&at_rest);
  CaseClear(&sine);
}

/* The estimate of the best order's error, against the true error at that order. */
static void TheBestOrderHasItsEstimatedError(void **state)
{
  (void)state;
  Case c = PaperCase(0.2);
  TgResult *table = ReadReference("sweep.csv", "err_u");
  int compared = 0;
  for (size_t row = 0; row < TgRowCount(table) && Cell(table, row, "a") > 0.1; row++) {
    const double eps = Cell(table, row, "eps");
    const TgTerms *terms;
    assert_ok(TgChooseTerms(c.series, 0, 1, &eps, &terms));
    const TgBestOrder best = TgFindBestOrder(terms, eps);
    assert_between(Cell(table, row, "err_u"), best.error / 2, INFINITY);
    if (best.order != (int)Cell(table, row, "order")) continue;
    assert_between(Cell(table, row, "err_u"), best.error / 2, 2 * best.error);
    compared++;
  }
  assert_between(compared, 5, 21);
  TgResultDestroy(table);
  CaseClear(&c);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(BoundsMatchTheReference),
                                     cmocka_unit_test(TheWallTailNeverCancels),
                                     cmocka_unit_test(ASteepWallGivesTheFormulasValue),
                                     cmocka_unit_test(TheComputableBoundIsTheSmaller),
                                     cmocka_unit_test(ExtremesGiveNumbers),
                                     cmocka_unit_test(TheBestOrderHasItsEstimatedError)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
