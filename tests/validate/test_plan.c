/* The choice of method and order, the estimate of the error, and the refinement, each by itself. */
#include "check.h"
#include "expansion/series.h"
#include "on_columns.h"

static const int ORDERS[] = {0, 2, 4};
static const TgSolveSettings ERRORS = {ORDERS, 3, .goal = TG_GOAL_ERRORS};
static const char SINE[] = "0.6+0.4*sin(2*pi*x)";

/* err_u at eps = 0.3 for these orders, from reference/sweep.csv. */
static const double ERR_U[] = {0.5098217744, 0.2531077503, 0.1863844946};

static TgSeries *Series(const char *formula, double dp)
{
  TgGap *gap;
  TgSeries *series;
  assert_ok(TgGapCreateFormula(formula, &gap));
  TgChannel channel = TgPaperChannel(gap, (TgSpeeds){-0.5, 1});
  channel.drive.value = dp;
  assert_ok(TgSeriesOfChannel(&channel, &series));
  TgGapDestroy(gap);
  return series;
}

static TgMethod MethodFor(const char *formula, double dp, double eps, TgSolveSettings settings)
{
  TgSeries *const series = Series(formula, dp);
  TgPlan plan;
  assert_ok(TgPlanCreate(series, eps, &settings, 1e-6, &plan));
  TgSeriesDestroy(series);
  return plan.method;
}

static void TheMethodFollowsEps(void **state)
{
  (void)state;
  assert_int_equal(MethodFor(SINE, 0, 1e-3, ERRORS), TG_METHOD_SERIES);
  assert_int_equal(MethodFor(SINE, 0, 0.2, ERRORS), TG_METHOD_DEFECT);
  assert_int_equal(MethodFor(SINE, 0, 2, ERRORS), TG_METHOD_DIRECT);
  assert_int_equal(MethodFor("0.5", 3, 2, ERRORS), TG_METHOD_SERIES);
}

static void AGivenMeshOrMethodIsKept(void **state)
{
  (void)state;
  assert_int_equal(MethodFor(SINE, 0, 1e-3, (TgSolveSettings){ORDERS, 3, .across = 8}), TG_METHOD_DEFECT);
  assert_int_equal(MethodFor(SINE, 0, 0.05, (TgSolveSettings){ORDERS, 3, .method = TG_METHOD_DIRECT}),
                   TG_METHOD_DIRECT);
  assert_int_equal(MethodFor(SINE, 0, 2, (TgSolveSettings){ORDERS, 3, .method = TG_METHOD_DEFECT}),
                   TG_METHOD_DEFECT);
}

static void TheTheoremExcusesNoSolveOutsideItself(void **state)
{
  (void)state;
  assert_int_equal(MethodFor("1.5+0.5*cos(2*pi*x)", 0, 1e-3, ERRORS), TG_METHOD_DEFECT);
  assert_int_equal(MethodFor(SINE, 1, 2e-3, ERRORS), TG_METHOD_DEFECT);
  assert_int_equal(MethodFor(SINE, 1, 1e-6, ERRORS), TG_METHOD_SERIES); /* by the intervals */
  assert_int_equal(MethodFor("0.6+0.3*cos(2*pi*x)+1e-10*x*(1-x)", 0, 2e-3, ERRORS), TG_METHOD_DEFECT);
}

static void TheSizeOfATermPredictsTheError(void **state)
{
  (void)state;
  TgSeries *const series = Series(SINE, 0);
  TgPlan plan;
  assert_ok(TgPlanCreate(series, 0.3, &ERRORS, 1e-6, &plan));
  for (int i = 0; i < 3; i++)
    assert_between((double)TgPlanSize(&plan, ORDERS[i]), ERR_U[i] / 5, 5 * ERR_U[i]);
  assert_fails(
      TgPlanCreate(series, 1e-12, &(TgSolveSettings){(int[]){30}, 1, .goal = TG_GOAL_ERRORS}, 1e-6, &plan),
      TG_FAILED, "underflows");
  TgSeriesDestroy(series);
}

typedef struct {
  TgSeries *series;
  TgPlan plan;
  TgDifferences differences;
  TgLevel level;
  TgEstimate estimate;
} Work;

static void Begin(double eps, const TgSolveSettings *settings, Work *work)
{
  *work = (Work){.series = Series(SINE, 0)};
  assert_ok(TgPlanCreate(work->series, eps, settings, 1e-6, &work->plan));
  assert_ok(TgDifferencesCreate(&work->plan, &work->differences));
}

static void End(Work *work)
{
  TgLevelDestroy(&work->level);
  TgDifferencesDestroy(&work->differences);
  TgSeriesDestroy(work->series);
}

static double TrueError(const Work *work, int i)
{
  return fabs(work->level.norms.errors[i].u / ERR_U[i] - 1);
}

static void TheEstimateCoversTheErrorAndFalls(void **state)
{
  (void)state;
  double before = INFINITY;
  for (int across = 8; across <= 16; across += 8) {
    const TgSolveSettings settings = {ORDERS, 3, TG_METHOD_DIRECT, TG_GOAL_ERRORS, .across = across};
    Work work;
    Begin(0.3, &settings, &work);
    assert_ok(SolveOnColumns(&work.differences, settings, &work.level, &work.estimate));
    for (int i = 0; i < 3; i++)
      assert_between(TgEstimateTotal(&work.estimate, i + 1), TrueError(&work, i), 0.1);
    assert_between(TgEstimateTotal(&work.estimate, 0), 0, before / 8);
    before = TgEstimateTotal(&work.estimate, 0);
    End(&work);
  }
}

static void TheSeriesAloneIsJudgedByItsBound(void **state)
{
  (void)state;
  Work work;
  Begin(1e-3, &ERRORS, &work);
  assert_ok(TgNormsIntegrate(&work.differences, NULL, 0, &work.level.norms));
  assert_ok(TgEstimateFromBounds(&work.plan, &work.level.norms, &work.estimate));
  assert_between(work.estimate.mesh[3], 1e-30, 1e-6);
  assert_between(work.estimate.floor[3], 1e-16, 1e-10);
  End(&work);
}

static void RefinementStopsOnceTheToleranceIsMet(void **state)
{
  (void)state;
  int64_t unknowns = 0;
  for (int digits = 2; digits <= 7; digits += 5) {
    Work work;
    Begin(0.3, &ERRORS, &work);
    assert_ok(
        SolveOnColumns(&work.differences, (TgSolveSettings){.digits = digits}, &work.level, &work.estimate));
    for (int i = 0; i < 3; i++) assert_between(TrueError(&work, i), 0, pow(10, -digits));
    assert_true(work.level.report.unknowns > unknowns);
    unknowns = work.level.report.unknowns;
    End(&work);
  }
}

static void RefinementOwnsUpToRoundOff(void **state)
{
  (void)state;
  Work work;
  Begin(0.05, &(TgSolveSettings){ORDERS, 1, TG_METHOD_DEFECT, .goal = TG_GOAL_ERRORS}, &work);
  assert_fails(
      SolveOnColumns(&work.differences, (TgSolveSettings){.digits = 16}, &work.level, &work.estimate),
      TG_INACCURATE, "round-off");
  assert_between(TgEstimateTotal(&work.estimate, 1), 1e-16, 1e-9);
  End(&work);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TheMethodFollowsEps),
                                     cmocka_unit_test(AGivenMeshOrMethodIsKept),
                                     cmocka_unit_test(TheTheoremExcusesNoSolveOutsideItself),
                                     cmocka_unit_test(TheSizeOfATermPredictsTheError),
                                     cmocka_unit_test(TheEstimateCoversTheErrorAndFalls),
                                     cmocka_unit_test(TheSeriesAloneIsJudgedByItsBound),
                                     cmocka_unit_test(RefinementStopsOnceTheToleranceIsMet),
                                     cmocka_unit_test(RefinementOwnsUpToRoundOff)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
