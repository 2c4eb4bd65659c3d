/* fe_error against the true error, on walls and meshes that are made to fool it. The truth is a narrow
 * interval. */
#include <stdio.h>

#include "channels.h"
#include "on_columns.h"
#include "validate/solve/solution.h"

static const int ORDERS[] = {0, 2};
enum { ORDER_COUNT = 2 };

/* The least that a norm's relative error can be. */
static double Miss(double norm, TgInterval truth)
{
  return fmax(0, fmax(truth.lo - norm, norm - truth.hi)) / truth.hi;
}

static void AssertHonest(const char *what, TgOrderErrors got, const TgErrorIntervals *truth)
{
  const double miss = fmax(Miss(got.u, truth->u), fmax(Miss(got.omega, truth->omega), Miss(got.p, truth->p)));
  if (miss > 3 * got.fe_error)
    fail_msg("%s, order %d: the error is %g, and its estimate %g", what, got.order, miss, got.fe_error);
}

/* By the two meshes alone, as for a wall that has no intervals. */
static void CheckWithoutIntervals(TgSeries *series, double eps, const TgSolveSettings *settings,
                                  const TgIntervals *truth)
{
  TgPlan plan;
  TgDifferences differences;
  TgLevel level = {0};
  TgEstimate estimate;
  const double tolerance = TgSettingsTolerance(settings);
  assert_ok(TgPlanCreate(series, eps, settings, settings->digits ? tolerance : 1e-13, &plan));
  assert_ok(TgDifferencesCreate(&plan, &differences));
  if (plan.method != TG_METHOD_SERIES) {
    assert_ok(SolveOnColumns(&differences, *settings, &level, &estimate));
    for (int i = 0; i < ORDER_COUNT; i++) {
      level.norms.errors[i].fe_error = TgEstimateTotal(&estimate, i + 1);
      AssertHonest("without intervals", level.norms.errors[i], &truth->errors[i]);
    }
  }
  TgLevelDestroy(&level);
  TgDifferencesDestroy(&differences);
}

static void Check(TgSeries *series, double eps, TgSolveSettings settings)
{
  settings.orders = ORDERS;
  settings.order_count = ORDER_COUNT;
  settings.goal = TG_GOAL_ERRORS;
  TgIntervals truth;
  const TgStatus status = TgSeriesIntervals(series, eps, ORDER_COUNT, ORDERS, 5, &truth);
  assert_true(status == TG_OK || status == TG_INACCURATE);
  CheckWithoutIntervals(series, eps, &settings, &truth);

  TgSolution *solution;
  assert_ok(TgSolveFlow(MPI_COMM_SELF, series, eps, &settings, &solution));
  for (int i = 0; i < ORDER_COUNT; i++) {
    TgOrderErrors errors;
    assert_ok(TgSolutionOrder(solution, ORDERS[i], &errors));
    AssertHonest("with intervals", errors, &truth.errors[i]);
  }
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
}

static void RipplesThatBothMeshesMiss(void **state)
{
  (void)state;
  const TgDrive sliding = {.speeds = {1, 0}};
  Check(Series("0", "0.6+0.3*sin(2*pi*x)+1e-8*sin(128*pi*x)", sliding), 0.1, (TgSolveSettings){.digits = 2});
  Check(Series("0", "0.6+0.3*sin(2*pi*x)+1e-5*sin(64*pi*x)", sliding), 0.1,
        (TgSolveSettings){.across = 16, .along = 32});
}

static void CellsFarTooTall(void **state)
{
  (void)state;
  Check(Series("0", "0.6+0.4*sin(2*pi*x)", (TgDrive){.speeds = {1, 0}}), 2,
        (TgSolveSettings){.across = 32, .along = 32});
}

/* Heights go with a power of the width, so that a feature may show in any derivative from the second to the
 * sixth.
 */
static void RandomBumpsAndRipples(void **state)
{
  (void)state;
  const int trials = getenv("THINGAP_LONG_TESTS") ? 100 : 14;
  uint64_t seed = 12;
  for (int trial = 0; trial < trials; trial++) {
    const double width = 0.01 * pow(20, Uniform(&seed)), height = 0.1 * pow(width, 2 + 4 * Uniform(&seed));
    const double place = Uniform(&seed), eps = 0.02 * pow(10, Uniform(&seed));
    char feature[128], walls[2][192];
    if (trial % 2)
      (void)snprintf(feature, sizeof feature, "%g*sin(%d*pi*x+%g)", height, 2 * (int)(0.4 / width), place);
    else (void)snprintf(feature, sizeof feature, "%g*exp(-(sin(pi*(x-%g))/%g)^2)", height, place, 2 * width);
    const bool is_below = Uniform(&seed) < 0.3;
    (void)snprintf(walls[0], sizeof walls[0], is_below ? "0.1*cos(2*pi*x)+%s" : "0%.0s", feature);
    (void)snprintf(walls[1], sizeof walls[1], "0.6+0.3*sin(2*pi*x)+%s", is_below ? "0" : feature);
    const TgDrive drive = {{1, -0.4 * (trial % 3)}, TG_DRIVE_DP, .value = is_below ? 10 : 0};
    const int across = 8 + 4 * (int)(3 * Uniform(&seed));
    Check(Series(walls[0], walls[1], drive), eps,
          trial % 4 < 2 ? (TgSolveSettings){.across = across, .along = 4 * across}
                        : (TgSolveSettings){.digits = 2});
  }
}

/* A coarse mesh leaks mass round the bends, and finer ones must not inherit that with their first guess. */
static void AWindingChannelKeepsItsFlux(void **state)
{
  (void)state;
  TgSeries *const series =
      Series("0.5*sin(2*pi*x)+0.2*sin(6*pi*x+1)+0.08*sin(10*pi*x+2)",
             "1-0.25*cos(2*pi*x)-0.27*cos(6*pi*x+0.25)-0.15*cos(10*pi*x+0.75)", (TgDrive){.value = 1});
  const TgSolveSettings settings = {ORDERS, 1, .digits = 2};
  TgIntervals truth;
  TgPlan plan;
  TgDifferences differences;
  TgLevel level = {0};
  TgEstimate estimate;
  assert_ok(TgSeriesIntervals(series, 0.1, 0, NULL, 5, &truth));
  assert_ok(TgPlanCreate(series, 0.1, &settings, 1e-2, &plan));
  assert_ok(TgDifferencesCreate(&plan, &differences));
  assert_ok(SolveOnColumns(&differences, (TgSolveSettings){.digits = 2}, &level, &estimate));
  assert_between(Miss(level.norms.Q, truth.Q), 0, fmin(1e-3, TgEstimateTotal(&estimate, 0)));
  TgLevelDestroy(&level);
  TgDifferencesDestroy(&differences);
  TgSeriesDestroy(series);
}

/* The residual at x = 0, where the load has its p(0), does not yield to cuts there. */
static void ASteepSineReachesItsDigits(void **state)
{
  (void)state;
  TgSeries *const series = Series("0", "0.6+0.4*sin(2*pi*x)", (TgDrive){.speeds = {-0.5, 1}});
  TgIntervals truth;
  TgSolution *solution;
  assert_ok(TgSeriesIntervals(series, 1, 0, NULL, 7, &truth));
  assert_ok(TgSolveFlow(MPI_COMM_SELF, series, 1, &(TgSolveSettings){0}, &solution));
  const TgFlowSummary summary = solution->summary;
  assert_between(summary.fe_error, Miss(summary.p_norm, truth.p_norm), 1e-6);
  assert_between(Miss(summary.Q, truth.Q), 0, 1e-6);
  TgForecast six, nine;
  assert_ok(TgSolveForecast(series, 1, &(TgSolveSettings){.digits = 6}, 1, &six));
  assert_ok(TgSolveForecast(series, 1, &(TgSolveSettings){.digits = 9}, 1, &nine));
  assert_true(six.across == 0 && nine.across > 0); /* graded triangles, and columns */
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
}

/* Couette flow but for a wave of 1e-10, whose pressure and v are tiny and yet right. */
static void ANearlyFlatGapRaisesNoAlarm(void **state)
{
  (void)state;
  TgSeries *const series = Series("0", "0.5+1e-10*sin(2*pi*x)", (TgDrive){.speeds = {1, 0}});
  TgSolution *solution;
  assert_ok(TgSolveFlow(MPI_COMM_SELF, series, 0.1, &(TgSolveSettings){0}, &solution));
  /* Reynolds' pressure has the amplitude 6 a/(2 pi h^3), and the gap's area is a half. */
  assert_relative(solution->summary.p_norm, 6e-10 / (0.25 * acos(-1)) / 2, 0.05);
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(RipplesThatBothMeshesMiss),  cmocka_unit_test(CellsFarTooTall),
      cmocka_unit_test(RandomBumpsAndRipples),      cmocka_unit_test(AWindingChannelKeepsItsFlux),
      cmocka_unit_test(ASteepSineReachesItsDigits), cmocka_unit_test(ANearlyFlatGapRaisesNoAlarm)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
