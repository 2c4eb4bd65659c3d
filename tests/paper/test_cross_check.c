/* The direct solve must catch a wrong series term, which the defect method alone would carry along. */
#include "check.h"

#include "expansion/series.h"
#include "study/paper/rows.h"
#include "validate/solve/solution.h"

static const int orders[] = {0, 2, 4};

/* Scales the term of order 2 by 1.01. Tables come in several lengths, and a solve may use any of them. */
static void CorruptOneTerm(TgSeries *series, int up_to)
{
  const TgTerms *last = NULL;
  for (int order = 2; order <= up_to; order += 2) {
    const TgTerms *terms = NULL;
    assert_ok(TgSeriesTerms(series, order, &terms));
    if (terms == last) continue;
    last = terms;
    for (int panel = 0; panel < terms->panel_count; panel++)
      for (size_t row = TgRowsBefore(2); row < TgRowsBefore(4); row++)
        for (int node = 0; node < TG_PANEL_NODES; node++) terms->panels[panel][row][node] *= 1.01;
  }
}

static TgCrossCheck Check(size_t count, const TgOrderErrors *defect, const TgOrderErrors *direct)
{
  TgResult *tables[2] = {TgResultCreate(), TgResultCreate()};
  for (size_t i = 0; i < 2 * count; i++) {
    const TgOrderErrors *row = &(i % 2 ? direct : defect)[i / 2];
    TgAddRow(tables[i % 2]);
    TgPutNumber(tables[i % 2], "err_u", row->u);
    TgPutNumber(tables[i % 2], "err_omega", row->omega);
    TgPutNumber(tables[i % 2], "err_p", row->p);
    TgPutNumber(tables[i % 2], "fe_error", row->fe_error);
    TgPutNumber(tables[i % 2], "fe_estimate", row->fe_estimate);
  }
  const TgCrossCheck check = TgCheckAgainstDirect(tables[0], tables[1]);
  for (int i = 0; i < 2; i++) TgResultDestroy(tables[i]);
  return check;
}

static TgCrossCheck SolveBothWays(bool corrupt)
{
  TgGap *gap = NULL;
  TgSeries *series = NULL;
  assert_ok(TgGapCreateSine(0.2, &gap));
  assert_ok(TgSeriesCreate(gap, (TgSpeeds){-0.5, 1}, &series));
  if (corrupt) CorruptOneTerm(series, TG_MAX_TERM_ORDER);

  TgOrderErrors rows[2][3] = {0};
  for (int i = 0; i < 2; i++) {
    const TgSolveSettings settings = {.orders = orders,
                                      .order_count = 3,
                                      .method = i ? TG_METHOD_DIRECT : TG_METHOD_DEFECT,
                                      .goal = TG_GOAL_ERRORS,
                                      .across = 12};
    TgSolution *solution = NULL;
    assert_ok(TgSolveFlow(MPI_COMM_SELF, series, 0.1, &settings, &solution));
    for (int j = 0; j < 3; j++) assert_ok(TgSolutionOrder(solution, orders[j], &rows[i][j]));
    TgSolutionDestroy(solution);
  }
  TgSeriesDestroy(series);
  TgGapDestroy(gap);
  return Check(3, rows[0], rows[1]);
}

static void TheTrueSeriesPasses(void **state)
{
  (void)state;
  const TgCrossCheck check = SolveBothWays(false);
  assert_int_equal(check.compared, 3);
  assert_int_equal(check.disagreeing, 0);
}

static void ACorruptTermFails(void **state)
{
  (void)state;
  const TgCrossCheck check = SolveBothWays(true);
  assert_int_equal(check.compared, 3);
  assert_int_equal(check.disagreeing, 3);
  assert_between(check.worst, 10, INFINITY);
}

static void AnUntrustedDirectValueIsNotCompared(void **state)
{
  (void)state;
  const TgOrderErrors defect = {.u = 1, .omega = 1, .p = 1};
  const TgOrderErrors direct = {.u = 9, .omega = 1, .p = 1, .fe_error = 0.02};
  const TgCrossCheck check = Check(1, &defect, &direct);
  assert_int_equal(check.compared, 0);
  assert_int_equal(check.disagreeing, 0);
}

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {cmocka_unit_test(TheTrueSeriesPasses),
                                     cmocka_unit_test(ACorruptTermFails),
                                     cmocka_unit_test(AnUntrustedDirectValueIsNotCompared)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
