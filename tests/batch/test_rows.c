#include "check.h"

#include "app/batch/slopes.h"

enum { COUNT = 14 };

static void SlopesUseTheSmallestTrustedEps(void **state)
{
  (void)state;
  static const int orders[] = {2};
  TgCase cases[COUNT];
  TgOutcome outcomes[COUNT];
  for (int i = 0; i < COUNT; i++) {
    const double eps = 0.01 * (i + 1), wrong = i < 2 || i >= 12 ? 50 : 1;
    cases[i] = (TgCase){.eps = eps, .settings = {.orders = orders, .order_count = 1}};
    outcomes[i] = (TgOutcome){.state = TG_CASE_DONE, .row_count = 1};
    outcomes[i].rows[0].errors =
        (TgOrderErrors){2, wrong * pow(eps, 4), 3 * pow(eps, 3), 0, 0, .fe_error = i < 2 ? 0.02 : 0};
    outcomes[i].rows[0].bounds.bound = 2700 * pow(eps, 5);
  }
  const TgSlopes fit = TgSlopesFit(COUNT, cases, outcomes, 0, TG_SLOPE_POINTS);
  assert_int_equal(fit.points, 10);
  assert_near(fit.slope_u, 4, 1e-12);
  assert_near(fit.slope_omega, 3, 1e-12);
  assert_true(isnan(fit.slope_p));
  assert_near(fit.min_ratio, 81, 1e-12);
  assert_near(fit.min_ratio_root, 3, 1e-12);
  assert_true(isnan(TgSlopesFit(3, cases, outcomes, 0, TG_SLOPE_POINTS).slope_u));
}

static bool Violates(TgOrderErrors errors, bool within_theorem)
{
  return TgRowViolatesBound(
      &(TgCaseRow){.errors = errors,
                   .bounds = {.bound = 9, .bound_sharp = 1, .bound_p = 5, .within_theorem = within_theorem}});
}

static void EachErrorIsHeldToItsBound(void **state)
{
  (void)state;
  assert_false(Violates((TgOrderErrors){.u = 1, .omega = 1, .Q = -0.57, .p = 5}, true));
  assert_true(Violates((TgOrderErrors){.u = 1.001}, true));
  assert_true(Violates((TgOrderErrors){.omega = 1.001}, true));
  assert_true(Violates((TgOrderErrors){.Q = -0.58}, true));
  assert_true(Violates((TgOrderErrors){.p = 5.01}, true));
  assert_false(Violates((TgOrderErrors){.u = 2}, false));
  assert_false(Violates((TgOrderErrors){.u = 1.001, .fe_error = 0.001}, true));
  assert_false(Violates((TgOrderErrors){.u = 100, .fe_error = 0.5}, true));
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(SlopesUseTheSmallestTrustedEps),
                                     cmocka_unit_test(EachErrorIsHeldToItsBound)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
