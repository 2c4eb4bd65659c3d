#include "check.h"
#include "fem/element/element.h"
#include "geometry/curve/curve.h"
#include "meshes/columns/columns.h"

static double Factorial(int n)
{
  return tgamma(n + 1);
}

static void RulesAreExactToTwiceTheDegree(void **state)
{
  (void)state;
  for (int degree = 2; degree <= TG_MOST_DEGREE; degree += 2) {
    TgRule rule;
    TgRuleInitialize(degree, &rule);
    for (int a = 0; a <= 2 * degree; a++)
      for (int b = 0; a + b <= 2 * degree; b++) {
        double sum = 0;
        for (int q = 0; q < rule.point_count; q++)
          sum += rule.weights[q] * pow(rule.places[q].lambda[1], a) * pow(rule.places[q].lambda[2], b);
        assert_relative(sum, Factorial(a) * Factorial(b) / Factorial(a + b + 2), 1e-14);
      }
  }
}

static void BasesReproducePolynomials(void **state)
{
  (void)state;
  const TgPlace place = {{0.2, 0.45, 0.35}};
  for (int degree = 1; degree <= TG_MOST_DEGREE; degree++) {
    double values[TG_MOST_NODES], slopes[TG_MOST_NODES][2], value = 0, d_xi = 0, d_eta = 0;
    TgBasisEvaluate(degree, place, values, slopes);
    for (int i = 0; i < TgNodeCount(degree); i++) {
      const TgPlace node = TgNodePlace(degree, i);
      const double nodal = pow(1 + 2 * node.lambda[1] - 3 * node.lambda[2], degree);
      value += values[i] * nodal;
      d_xi += slopes[i][0] * nodal;
      d_eta += slopes[i][1] * nodal;
    }
    assert_near(value, pow(0.85, degree), 1e-13 * degree);
    assert_near(d_xi, 2 * degree * pow(0.85, degree - 1), 1e-12 * degree);
    assert_near(d_eta, -3 * degree * pow(0.85, degree - 1), 1e-12 * degree);
  }
}

static void ShapesFollowTheWall(void **state)
{
  (void)state;
  TgGap *gap = NULL;
  TgMesh *mesh = NULL;
  assert_ok(TgGapCreateSine(0.2, &gap));
  assert_ok(TgMeshCreate(&(TgChannel){.top = gap, .gap = gap}, 0.1, (TgResolution){.across = 8}, &mesh));
  for (int32_t e = 0; e < mesh->element_count; e++) {
    TgTriangle shape;
    TgTriangleInitialize(mesh, e, &shape);
    const double x = shape.left + 0.13 * shape.width;
    double taylor[2];
    TgCurveTaylor(gap, x, 2, taylor);
    assert_near(TgTriangleStretch(&shape, TgTriangleLocate(&shape, x, 1)), taylor[0], 1e-14);
    assert_near(TgTriangleMap(&shape, TgTriangleLocate(&shape, x, 1)).y_x, taylor[1], 1e-13);
  }
  TgMeshDestroy(mesh);
  TgGapDestroy(gap);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(RulesAreExactToTwiceTheDegree),
                                     cmocka_unit_test(BasesReproducePolynomials),
                                     cmocka_unit_test(ShapesFollowTheWall)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
