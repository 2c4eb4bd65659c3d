/* Features of a wall that are too low to show in its values: narrow bumps, and a kink at the seam. */
#include <stdio.h>

#include "base/legendre.h"
#include "cases.h"

static const TgSpeeds SLIDING = {1, 0};

static double FluxTerm(const char *formula, int order)
{
  Case c = FormulaCase(formula, SLIDING);
  double flux;
  assert_ok(TgSeriesFlux(c.series, order, &flux));
  CaseClear(&c);
  return flux;
}

static void ANarrowBumpRulesALateFluxTerm(void **state)
{
  (void)state;
  assert_near(FluxTerm("0.6+0.3*sin(2*pi*x)+3e-9*exp(-(sin(pi*(x-0.37))/0.005)^2)", 8), 0.20346, 1e-5);
  assert_near(FluxTerm("0.6+0.3*sin(2*pi*x)", 8), 0.19796, 1e-5);
}

/* The late terms are the bump's, however low it is. So they are as large on a sine as on a level wall. */
static void BumpsOfEveryHeightAreFound(void **state)
{
  (void)state;
  enum { ORDER = 12 };
  uint64_t seed = 7;
  for (int trial = 0; trial < 5; trial++) {
    const double width = 0.002 * pow(2, RandomNumber(&seed)), height = pow(10, -8 - 4 * trial);
    const double place = 0.5 + 0.5 * RandomNumber(&seed);
    char formulas[2][160];
    (void)snprintf(formulas[0], sizeof formulas[0], "0.6+0.3*sin(2*pi*x)+%g*exp(-(sin(pi*(x-%.6f))/%g)^2)",
                   height, place, width);
    (void)snprintf(formulas[1], sizeof formulas[1], "%.9f+%g*exp(-(sin(pi*x)/%g)^2)",
                   0.6 + 0.3 * sin(2 * TG_PI * place), height, width);
    double norms[2];
    for (int i = 0; i < 2; i++) {
      /* Under a given flux, the flow past the bump is the same in both, but for the sine's slope. */
      TgGap *gap;
      TgSeries *series;
      const TgTerms *terms;
      assert_ok(TgGapCreateFormula(formulas[i], &gap));
      assert_ok(TgSeriesOfChannel(&(TgChannel){NULL, gap, gap, .drive = {{0, 0}, TG_DRIVE_FLUX, .value = 1}},
                                  &series));
      assert_ok(TgSeriesTerms(series, ORDER, &terms));
      norms[i] = terms->term[ORDER / 2].psi_xx_norm;
      TgSeriesDestroy(series);
      TgGapDestroy(gap);
    }
    assert_relative(norms[0], norms[1], 0.02);
  }
}

static bool IsWithinTheorem(const char *formula, int order)
{
  Case c = FormulaCase(formula, SLIDING);
  TgBounds bounds;
  assert_ok(TgSeriesBounds(c.series, 0.002, order, &bounds));
  CaseClear(&c);
  return bounds.within_theorem;
}

static void AKinkAtTheSeamVoidsTheTheorem(void **state)
{
  (void)state;
  assert_true(IsWithinTheorem("0.6+0.3*cos(2*pi*x)", 20));
  assert_false(IsWithinTheorem("0.6+0.3*cos(2*pi*x)+1e-10*x*(1-x)", 0));
  assert_false(IsWithinTheorem("0.6+0.3*cos(2*pi*x)+1e-18*x*(1-x)", 20));
  assert_false(IsWithinTheorem("0.6+0.3*cos(2*pi*x)+1e-9*(x*(1-x))^3", 20));
  /* This tail is 1e-44 at the seam. */
  assert_true(IsWithinTheorem("1-0.5*exp(-((x-0.5)/0.05)^2)", 2));
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ANarrowBumpRulesALateFluxTerm),
                                     cmocka_unit_test(BumpsOfEveryHeightAreFound),
                                     cmocka_unit_test(AKinkAtTheSeamVoidsTheTheorem)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
