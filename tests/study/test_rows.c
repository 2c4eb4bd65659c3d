/* What is read off the rows of errors.csv. */
#include "check.h"

#include "study/paper/rows.h"
#include "study/study.h"

static TgResult *Row(TgResult *errors, double u, double omega, double p, double Q, double fe_error)
{
  TgAddRow(errors);
  TgPutInteger(errors, "order", 2);
  TgPutNumber(errors, "err_u", u);
  TgPutNumber(errors, "err_omega", omega);
  TgPutNumber(errors, "err_p", p);
  TgPutNumber(errors, "err_Q", Q);
  TgPutNumber(errors, "fe_error", fe_error);
  return errors;
}

static TgResult *SlopesOfSweep(int count)
{
  TgResult *const errors = TgResultCreate();
  for (int i = 0; i < count; i++) {
    const double eps = 0.01 * (i + 1), wrong = i < 2 || i >= 12 ? 50 : 1;
    Row(errors, wrong * pow(eps, 4), 3 * pow(eps, 3), 0, 0, i < 2 ? 0.02 : 0);
    TgPutNumber(errors, "eps", eps);
    TgPutNumber(errors, "bound", 2700 * pow(eps, 5));
  }
  TgResult *slopes = NULL;
  assert_ok(TgFitSlopes(1, (const TgResult *[]){errors}, &slopes));
  TgResultDestroy(errors);
  return slopes;
}

static void SlopesUseTheSmallestTrustedEps(void **state)
{
  (void)state;
  TgResult *const fit = SlopesOfSweep(14), *const short_fit = SlopesOfSweep(3);
  assert_near(TgCell(fit, "points", 0), 10, 0);
  assert_near(TgCell(fit, "slope_u", 0), 4, 1e-12);
  assert_near(TgCell(fit, "slope_omega", 0), 3, 1e-12);
  assert_true(isnan(TgCell(fit, "slope_p", 0)));
  assert_near(TgCell(fit, "min_ratio", 0), 81, 1e-12);
  assert_near(TgCell(fit, "min_ratio_root", 0), 3, 1e-12);
  assert_true(isnan(TgCell(short_fit, "slope_u", 0)));
  TgResultDestroy(fit);
  TgResultDestroy(short_fit);
}

static bool Violates(double u, double omega, double p, double Q, double fe_error, bool within_theorem)
{
  TgResult *const errors = Row(TgResultCreate(), u, omega, p, Q, fe_error);
  TgPutNumber(errors, "bound", 9);
  TgPutNumber(errors, "bound_sharp", 1);
  TgPutNumber(errors, "bound_p", 5);
  TgPutFlag(errors, "within_theorem", within_theorem);
  const bool violates = TgViolatesBound(errors, 0);
  TgResultDestroy(errors);
  return violates;
}

static void EachErrorIsHeldToItsBound(void **state)
{
  (void)state;
  assert_false(Violates(1, 1, 5, -0.57, 0, true));
  assert_true(Violates(1.001, 0, 0, 0, 0, true));
  assert_true(Violates(0, 1.001, 0, 0, 0, true));
  assert_true(Violates(0, 0, 0, -0.58, 0, true));
  assert_true(Violates(0, 0, 5.01, 0, 0, true));
  assert_false(Violates(2, 0, 0, 0, 0, false));
  assert_false(Violates(1.001, 0, 0, 0, 0.001, true));
  assert_false(Violates(100, 0, 0, 0, 0.5, true));
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(SlopesUseTheSmallestTrustedEps),
                                     cmocka_unit_test(EachErrorIsHeldToItsBound)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
