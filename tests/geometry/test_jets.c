/* Taylor jets of formulas, of Fourier series and of callbacks, against closed forms and one another. */
#include "check.h"
#include "geometry/curve/piece.h"

enum { LONG_JET = 60 };

static void SineJetsKeepTheirDigitsInANarrowGap(void **state)
{
  (void)state;
  const double a = 1e-9;
  TgGap *gap;
  assert_ok(TgGapCreateSine(a, &gap));
  for (int i = 1; i <= 30; i++) {
    const double d = ldexp(i % 2 ? 0.75 : -0.625, -i - 1), angle = 2 * M_PI * d;
    double jet[LONG_JET];
    TgCurveTaylor(gap, 0.75 + d, 3, jet);
    assert_relative(jet[0], a + (1 - a) * pow(sin(M_PI * d), 2), 1e-15);
    assert_near(jet[1], (1 - a) * M_PI * sin(angle), 1e-14 * sqrt(jet[0]));
    assert_near(jet[2], (1 - a) * M_PI * M_PI * cos(angle), 1e-14);
    TgCurveTaylor(gap, 0.75 + d, LONG_JET, jet);
    assert_relative(jet[58], (1 - a) / 2 * pow(2 * M_PI, 58) / tgamma(59) * cos(angle), 1e-13);
  }
  TgGapDestroy(gap);
}

/* Each pair is one function, reached through different operations. */
static void IdentitiesHoldToHighOrder(void **state)
{
  (void)state;
  const char *pairs[][2] = {{"2+sin(2*pi*x)", "sqrt(2+sin(2*pi*x))^2"},
                            {"2+sin(2*pi*x)", "exp(log(2+sin(2*pi*x)))"},
                            {"2+sin(2*pi*x)", "2+atan(tan(sin(2*pi*x)))"},
                            {"2+tanh(3*sin(2*pi*x))", "2+sinh(3*sin(2*pi*x))/cosh(3*sin(2*pi*x))"},
                            {"(2+sin(2*pi*x))^-3", "((2+sin(2*pi*x))^1.5)^-2"}};
  arb_ptr left = _arb_vec_init(LONG_JET), right = _arb_vec_init(LONG_JET);
  arb_t x;
  arb_init(x);
  arb_set_d(x, 0.61);
  for (int i = 0; i < 5; i++) {
    for (int side = 0; side < 2; side++) {
      TgGap *gap;
      assert_ok(TgGapCreateFormula(pairs[i][side], &gap));
      TgCurveJet(gap, x, LONG_JET, 600, false, side ? right : left);
      TgGapDestroy(gap);
    }
    for (int l = 0; l < LONG_JET; l++)
      assert_true(arb_overlaps(left + l, right + l) && arb_rel_accuracy_bits(right + l) > 200);
  }
  arb_clear(x);
  _arb_vec_clear(left, LONG_JET);
  _arb_vec_clear(right, LONG_JET);
}

static void FillSpectrum(int modes, double *cosines, double *sines)
{
  unsigned short seed[3] = {4, 0, (unsigned short)modes};
  cosines[0] = 0.6;
  sines[0] = 0;
  for (int n = 1; n <= modes; n++) {
    cosines[n] = 0.2 * (erand48(seed) - 0.5) / n;
    sines[n] = 0.2 * (erand48(seed) - 0.5) / n;
  }
}

static void AssertSameGap(const TgGap *gap, const TgGap *expected, double tolerance)
{
  for (int i = 0; i < 20; i++) {
    double quick[8], jet[12], truth[12];
    TgCurveTaylor(gap, i / 19.0, 8, quick);
    TgCurveTaylor(gap, i / 19.0, 12, jet);
    TgCurveTaylor(expected, i / 19.0, 12, truth);
    for (int l = 0; l < 8; l++) assert_near(quick[l], jet[l], 1e-13 * (fabs(jet[l]) + fabs(jet[l + 1])));
    for (int l = 0; l < 3; l++) assert_near(jet[l], truth[l], tolerance * (1 + fabs(truth[l])));
  }
  TgEnclosure radius[2], true_radius[2];
  assert_ok(TgGapRadii(gap, 1, radius));
  assert_ok(TgGapRadii(expected, 1, true_radius));
  assert_relative(radius[1].value, true_radius[1].value, tolerance);
  assert_relative(TgCurveMinimum(gap).value, TgCurveMinimum(expected).value, 1e-13);
}

static void AFourierGapIsItsOwnFormula(void **state)
{
  (void)state;
  double cosines[13], sines[13];
  FillSpectrum(12, cosines, sines);
  TgGap *series, *formula;
  assert_ok(TgCurveOfFourier(TG_CURVE_GAP, 12, cosines, sines, &series));
  assert_ok(TgGapCreateFormula(TgCurveFormula(series), &formula));
  AssertSameGap(series, formula, 1e-13);
  TgGapDestroy(series);
  TgGapDestroy(formula);
  assert_fails(TgCurveOfFourier(TG_CURVE_GAP, 1, (double[]){0.5, 0.5}, (double[]){0, 0}, &series),
               TG_BAD_INPUT, "touches zero");
  assert_fails(TgCurveOfFourier(TG_CURVE_GAP, 1, (double[]){0.5, NAN}, (double[]){0, 0}, &series),
               TG_BAD_INPUT, "finite");
}

static void RoughFourierJetsEncloseTheExactOnes(void **state)
{
  (void)state;
  enum { COUNT = TG_FOURIER_ORDERS };
  double cosines[TG_MAX_MODES + 1], sines[TG_MAX_MODES + 1];
  arb_ptr rough = _arb_vec_init(COUNT), exact = _arb_vec_init(COUNT);
  arb_t x;
  arb_init(x);
  for (int modes = 1; modes <= TG_MAX_MODES; modes *= 8) {
    FillSpectrum(modes, cosines, sines);
    TgFourier *fourier;
    assert_ok(TgFourierCreate(modes, cosines, sines, &fourier));
    for (int i = 0; i <= 7; i++) {
      arb_set_d(x, i / 7.0);
      TgFourierRoughJet(fourier, x, COUNT, rough);
      TgFourierJet(fourier, x, COUNT, 256, exact);
      for (int l = 0; l < COUNT; l++) assert_true(arb_contains(rough + l, exact + l));
    }
    TgFourierRelease(fourier);
  }
  arb_clear(x);
  _arb_vec_clear(rough, COUNT);
  _arb_vec_clear(exact, COUNT);
}

/* The Poisson kernel (1 - q^2)/(1 - 2q cos + q^2), which falls to a 1500th of its peak. */
static void ALongSeriesEnclosesANarrowGap(void **state)
{
  (void)state;
  enum { MODES = 800 };
  const double q = 0.95, least = (1 - q) / (1 + q);
  double cosines[MODES + 1], sines[MODES + 1] = {0};
  for (int n = 0; n <= MODES; n++) cosines[n] = n ? 2 * pow(q, n) : 1;
  TgGap *gap;
  TgEnclosure integrals[3];
  assert_ok(TgCurveOfFourier(TG_CURVE_GAP, MODES, cosines, sines, &gap));
  assert_ok(TgGapIntegrals(gap, integrals));
  assert_relative(TgCurveMinimum(gap).value, least, 1e-13);
  assert_relative(TgCurveMinimum(gap).lower, TgCurveMinimum(gap).upper, 1e-12);
  assert_relative(integrals[0].value, (1 + q * q) / (1 - q * q), 1e-13);
  assert_relative(integrals[2].lower, integrals[2].upper, 1e-11);
  TgGapDestroy(gap);
}

static double RootOfCosine(double x, void *waves)
{
  return sqrt(0.5 + 0.4 * cos(2 * M_PI * *(const double *)waves * x));
}

static double Corner(double x, void *offset)
{
  return *(const double *)offset + fabs(sin(M_PI * x));
}

static void CallbacksMatchToRoundOff(void **state)
{
  (void)state;
  TgGap *callback, *formula;
  assert_ok(TgGapCreateCallback(RootOfCosine, &(double){1}, &callback));
  assert_ok(TgGapCreateFormula("sqrt(0.5+0.4*cos(2*pi*x))", &formula));
  AssertSameGap(callback, formula, 1e-10);
  TgGapDestroy(callback);
  TgGapDestroy(formula);
  assert_ok(TgGapCreateCallback(RootOfCosine, &(double){0}, &callback));
  TgEnclosure r_0;
  assert_ok(TgGapRadii(callback, 0, &r_0));
  assert_true(isinf(r_0.value));
  TgGapDestroy(callback);
}

static void BadCallbacksAreRefused(void **state)
{
  (void)state;
  TgGap *gap;
  assert_fails(TgGapCreateCallback(RootOfCosine, &(double){0.5}, &gap), TG_BAD_INPUT, "not periodic");
  /* At the first samples, this many wavelengths look like a constant. */
  assert_fails(TgGapCreateCallback(RootOfCosine, &(double){1024}, &gap), TG_BAD_INPUT, "do not match");
  assert_fails(TgGapCreateCallback(Corner, &(double){1}, &gap), TG_BAD_INPUT, "smooth");
  assert_fails(TgGapCreateCallback(Corner, &(double){-0.5}, &gap), TG_BAD_INPUT, "positive");
  assert_fails(TgGapCreateCallback(Corner, &(double){NAN}, &gap), TG_BAD_INPUT, "finite");
  assert_fails(TgGapCreateCallback(NULL, NULL, &gap), TG_BAD_INPUT, "NULL");
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(SineJetsKeepTheirDigitsInANarrowGap),
                                     cmocka_unit_test(IdentitiesHoldToHighOrder),
                                     cmocka_unit_test(AFourierGapIsItsOwnFormula),
                                     cmocka_unit_test(RoughFourierJetsEncloseTheExactOnes),
                                     cmocka_unit_test(ALongSeriesEnclosesANarrowGap),
                                     cmocka_unit_test(CallbacksMatchToRoundOff),
                                     cmocka_unit_test(BadCallbacksAreRefused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
