#include "base/legendre.h"
#include "check.h"

static void GaussRulesMakeLegendrePolynomialsOrthogonal(void **state)
{
  (void)state;
  enum { MOST = 40 };
  for (int count = 1; count <= MOST; count++) {
    double points[MOST], weights[MOST], values[MOST], square = 0, mixed = 0;
    TgGaussRule(count, points, weights);
    for (int i = 0; i < count; i++) {
      TgLegendre(points[i], count, values);
      square += weights[i] * values[count - 1] * values[count - 1];
      mixed += weights[i] * values[count - 1] * values[count / 3];
    }
    assert_relative(square, 1.0 / (2 * count - 1), 1e-13);
    if (count > 1) assert_near(mixed, 0, 1e-15);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(GaussRulesMakeLegendrePolynomialsOrthogonal)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
