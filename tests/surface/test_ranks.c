/* Runs on three ranks. The first two solve together, and then all three; each also solves alone. */
#include "text/status.h"
#include "walls.h"

enum { SIDE = 3, POINTS = SIDE * SIDE };

static void Compare(MPI_Comm comm, const TgSurfaceProblem *problem)
{
  const double at[SIDE] = {0.05, 0.5, 1}, s = 0.4;
  const TgSurfaceDrive drive = {.dp = {1, 0.5}, .V = {0, problem->slider ? 0.1 : 0}};
  TgSurfaceSummary summary[2];
  TgSurfaceSection sections[2][POINTS];
  TgSurfaceFlow flow[2][POINTS];
  for (int k = 0; k < 2; k++) {
    const TgSurfacePoints points = {{SIDE, SIDE}, {at, at}};
    TgSurface *surface;
    assert_ok(TgSurfaceSolve(k ? comm : MPI_COMM_SELF, problem, &surface));
    summary[k] = *TgSurfaceGetSummary(surface);
    assert_ok(TgSurfaceSampleSections(surface, TG_SURFACE_STOKES, drive, points, sections[k]));
    assert_ok(TgSurfaceSampleFlow(surface, drive, points, 1, &s, flow[k]));
    TgSurfaceDestroy(surface);
  }
  const double tolerance = pow(10, -problem->digits), of_fields = sqrt(tolerance) / 10;
  AssertOverlap(&summary[0], &summary[1]);
  assert_relative(summary[1].law[TG_SURFACE_STOKES].value.at[0][0],
                  summary[0].law[TG_SURFACE_STOKES].value.at[0][0], tolerance / 10);
  assert_int_equal(summary[1].size.unknowns, summary[0].size.unknowns);
  for (int bound = 0; bound < 2; bound++)
    assert_between(summary[1].steps[bound], 0, 1.3 * summary[0].steps[bound] + 2);
  for (int i = 0; i < POINTS; i++) {
    assert_near(sections[1][i].stream, sections[0][i].stream, of_fields);
    assert_near(flow[1][i].u, flow[0][i].u, of_fields);
    if (sections[0][i].gap > 0) assert_near(flow[1][i].p, flow[0][i].p, of_fields);
  }
}

/* Periodic with sliding; mirrored; mirrored with contact; and one row, which no ranks can share. */
static void RanksAgree(void **state)
{
  (void)state;
  int rank;
  MPI_Comm pair;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank < 2 ? 0 : MPI_UNDEFINED, 0, &pair);
  uint64_t seed = 7;
  for (int trial = 0; trial < 4; trial++) {
    const Walls walls = RandomWalls(&seed, 1, trial == 2 ? 2.2 : 0.7, trial == 0);
    TgSurfaceProblem problem = trial == 0
                                   ? OfFormulas(&walls, 0.1, 4)
                                   : OfMaps(&walls, 9, trial == 3 ? 1 : 8, 1, 0.03, trial == 2 ? 2 : 4);
    problem.slider = trial == 0 ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
    problem.maps.mirrored = true;
    if (rank < 2) Compare(pair, &problem);
    Compare(MPI_COMM_WORLD, &problem);
    free((void *)problem.maps.bottom);
  }
  if (rank < 2) MPI_Comm_free(&pair);
}

static bool Watch(TgStepKind kind, const char *message, void *context)
{
  (void)kind;
  (void)message;
  return --*(int *)context > 0;
}

static void OneRankCancelsForAll(void **state)
{
  (void)state;
  const Walls walls = {.top = {{1}, {0.3, 1, 1}}};
  const TgSurfaceProblem problem = OfFormulas(&walls, 0.1, 6);
  TgSurface *surface;
  int rank, calls_left = 10;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 1) TgProgressWatch((TgWatcher){Watch, &calls_left});
  assert_fails(TgSurfaceSolve(MPI_COMM_WORLD, &problem, &surface), TG_FAILED, "cancel");
  TgProgressWatch((TgWatcher){0});
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(RanksAgree), cmocka_unit_test(OneRankCancelsForAll)};
  /* A rank that fails alone must not leave the others waiting. */
  if (setenv("CMOCKA_TEST_ABORT", "1", 1) || MPI_Init(&argc, &argv)) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return MPI_Finalize() || failures;
}
