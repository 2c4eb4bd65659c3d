/* On seeded random surfaces: what must not change when they are turned, mirrored, or solved on a poor grid.
 */
#include "walls.h"

static int Trials(int few)
{
  return getenv("THINGAP_LONG_TESTS") ? 10 * few : few;
}

/* Entry (i, j) of the result is sign[i] sign[j] times entry (from[i], from[j]). */
static TgSurfaceSummary Turned(const TgSurfaceSummary *summary, const int from[2], const int sign[2])
{
  TgSurfaceSummary turned = *summary;
  for (int k = 0; k < TG_SURFACE_MODELS * 4; k++) {
    const int i = k / 2 % 2, j = k % 2, factor = sign[i] * sign[j];
    const TgSurfaceEnclosure *const law = &summary->law[k / 4];
    for (int is_high = 0; is_high < 2; is_high++) {
      const TgSurfaceLaw *const source = is_high == (factor > 0) ? &law->hi : &law->lo;
      TgSurfaceLaw *const end = is_high ? &turned.law[k / 4].hi : &turned.law[k / 4].lo;
      for (int m = 0; m < TG_SURFACE_DRIVES; m += TG_FIRST_SLIDE)
        for (int n = 0; n < TG_SURFACE_DRIVES; n += TG_FIRST_SLIDE)
          end->at[m + i][n + j] = factor * source->at[m + from[i]][n + from[j]];
    }
  }
  return turned;
}

static TgSurfaceSummary Solve(const Walls *walls, double eps, double period_z, TgSurfaceSlider slider)
{
  TgSurfaceProblem problem = OfFormulas(walls, eps, 4);
  problem.period_z = period_z;
  problem.slider = slider;
  return Summarise(problem, TG_OK);
}

static void TurningTheWallsTurnsTheLaw(void **state)
{
  (void)state;
  uint64_t seed = 1;
  for (int trial = 0; trial < Trials(2); trial++) {
    const bool slides = trial % 2;
    const TgSurfaceSlider slider = slides ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
    const Walls walls = RandomWalls(&seed, 2, 0.7, slides);
    const double eps = 0.03 + 0.07 * Uniform(&seed), period_z = 0.7 + Uniform(&seed);
    Walls turned = walls, mirrored = walls, upside_down = walls;
    for (int k = 0; k < 2 * MOST_WAVES; k++) {
      const Wave wave = (k % 2 ? walls.top : walls.bottom)[k / 2];
      (k % 2 ? turned.top : turned.bottom)[k / 2] = (Wave){wave.size, wave.n, -wave.m, wave.phase};
      (k % 2 ? mirrored.top : mirrored.bottom)[k / 2] = (Wave){wave.size, -wave.m, wave.n, wave.phase};
      (k % 2 ? upside_down.bottom : upside_down.top)[k / 2] = (Wave){-wave.size, wave.m, wave.n, wave.phase};
    }
    const TgSurfaceSummary given = Solve(&walls, eps, period_z, slider);
    TgSurfaceSummary found = Solve(&turned, eps / period_z, 1 / period_z, slider);
    TgSurfaceSummary expected = Turned(&given, (int[]){1, 0}, (int[]){1, -1});
    AssertOverlap(&found, &expected);
    found = Solve(&mirrored, eps, period_z, slider);
    expected = Turned(&given, (int[]){0, 1}, (int[]){-1, 1});
    AssertOverlap(&found, &expected);
    found = Solve(&upside_down, eps, period_z, slides ? TG_SURFACE_TOP_SLIDES : TG_SURFACE_AT_REST);
    AssertOverlap(&found, &given);
    assert_relative(found.second.at[0][0], given.second.at[0][0], 1e-3);
    if (slides) assert_relative(found.second.at[2][2], given.second.at[2][2], 1e-3);
  }
}

/* The same walls with x and z swapped vary along z alone, which takes another path through the code. */
static void ARowAndAColumnAgree(void **state)
{
  (void)state;
  const Walls walls = {.top = {{1}, {0.4, 1, 0, 1}, {0.1, 3, 0, 2}}};
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    TgSurfaceProblem problem = OfMaps(&walls, 30, 1, 1, 0.05, 5);
    problem.maps.mirrored = mirrored;
    problem.slider = TG_SURFACE_BOTTOM_SLIDES;
    const TgSurfaceSummary row = Summarise(problem, TG_OK);
    problem.maps.count[0] = 1;
    problem.maps.count[1] = 30;
    const TgSurfaceSummary column = Summarise(problem, TG_OK),
                           expected = Turned(&row, (int[]){1, 0}, (int[]){1, 1});
    AssertOverlap(&column, &expected);
    free((void *)problem.maps.bottom);
  }
}

static void AMirroredMapIsAQuarterOfAPeriodicOne(void **state)
{
  (void)state;
  enum { NX = 9, NZ = 7 };
  const double x[2] = {0, 0.6}, z[2] = {0.2, 1}, half_x[2] = {0, 0.3}, half_z[2] = {0.1, 0.5}, s = 0.3;
  uint64_t seed = 2;
  for (int trial = 0; trial < Trials(2); trial++) {
    const Walls walls = RandomWalls(&seed, 1, 0.7, trial % 2);
    TgSurfaceProblem quarter = OfMaps(&walls, NX, NZ, 0.7, 0.05, 5), whole = quarter;
    double unfolded[2][2 * NZ][2 * NX];
    for (int j = 0; j < 2 * NZ; j++)
      for (int i = 0; i < 2 * NX; i++) {
        const int pixel = (j < NZ ? j : 2 * NZ - 1 - j) * NX + (i < NX ? i : 2 * NX - 1 - i);
        unfolded[0][j][i] = quarter.maps.bottom[pixel];
        unfolded[1][j][i] = quarter.maps.top[pixel];
      }
    quarter.maps.mirrored = true;
    quarter.slider = whole.slider = trial % 2 ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
    whole.maps = (TgSurfaceMaps){{2 * NX, 2 * NZ}, unfolded[0][0], unfolded[1][0], false};
    whole.eps /= 2;
    TgSurface *a, *b;
    assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &quarter, &a));
    assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &whole, &b));
    AssertOverlap(TgSurfaceGetSummary(a), TgSurfaceGetSummary(b));

    /* In the whole, x = 1 is twice as long, which halves p and doubles v. */
    const TgSurfaceDrive drive = {{1, 0.5}, {trial % 2 * 0.1, trial % 2 * -0.1}};
    TgSurfaceFlow in_quarter[4], in_whole[4];
    assert_ok(TgSurfaceSampleFlow(a, drive, (TgSurfacePoints){{2, 2}, {x, z}}, 1, &s, in_quarter));
    assert_ok(TgSurfaceSampleFlow(b, drive, (TgSurfacePoints){{2, 2}, {half_x, half_z}}, 1, &s, in_whole));
    for (int k = 0; k < 4; k++) {
      assert_near(in_quarter[k].u, in_whole[k].u, 1e-3);
      assert_near(in_quarter[k].v, in_whole[k].v / 2, 3e-3);
      assert_near(in_quarter[k].w, in_whole[k].w, 1e-3);
      assert_near(in_quarter[k].p, in_whole[k].p * 2, 1e-3);
    }
    TgSurfaceDestroy(a);
    TgSurfaceDestroy(b);
    free((void *)quarter.maps.bottom);
  }
}

static void TheWallPassesThroughItsPixels(void **state)
{
  (void)state;
  enum { NX = 5, NZ = 3 };
  uint64_t seed = 4;
  double top[NZ * NX], x[NX], z[NZ];
  TgSurfaceSection sections[NZ * NX];
  for (int k = 0; k < NX * NZ; k++) top[k] = 1 + 0.5 * Uniform(&seed);
  for (int i = 0; i < NX; i++) x[i] = (i + 0.5) / NX;
  for (int j = 0; j < NZ; j++) z[j] = (j + 0.5) / NZ;
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    const TgSurfaceProblem problem = {
        .maps = {{NX, NZ}, NULL, top, mirrored}, .eps = 0.01, .period_z = 1, .digits = 2, .memory = 1e9};
    TgSurface *surface;
    assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface));
    assert_ok(TgSurfaceSampleSections(surface, TG_SURFACE_STOKES, (TgSurfaceDrive){.dp = {1}},
                                      (TgSurfacePoints){{NX, NZ}, {x, z}}, sections));
    for (int k = 0; k < NX * NZ; k++) assert_near(sections[k].gap, top[k], 1e-14);
    TgSurfaceDestroy(surface);
  }
}

/* Formulas and maps in turn. Every third gap nearly closes, or does, and every fourth has one dimension. */
static void AFarTooCoarseGridGivesAWideAndTrueInterval(void **state)
{
  (void)state;
  uint64_t seed = 5;
  double widest = 0;
  for (int trial = 0; trial < Trials(8); trial++) {
    Walls walls = RandomWalls(&seed, 4, trial % 3 ? 0.8 : 1.5, trial % 4 < 2);
    for (int k = 0; trial % 4 == 1 && k < MOST_WAVES; k++) walls.top[k].n = 0;
    const double eps = 0.05 * pow(0.1, Uniform(&seed));
    TgSurfaceProblem problem = trial % 2 ? OfFormulas(&walls, eps, 2.5) : OfMaps(&walls, 21, 18, 1, eps, 2.5);
    problem.slider = trial % 4 < 2 && trial % 3 ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
    problem.maps.mirrored = trial % 4 == 2;
    const TgSurfaceSummary fine = Summarise(problem, TG_OK);
    problem.cells[0] = problem.cells[1] = 4;
    problem.modes = 1 + trial % 2;
    TgSurface *surface;
    const TgStatus status = TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface);
    const TgSurfaceSummary *const coarse = TgSurfaceGetSummary(surface);
    assert_int_equal(status, coarse->width > pow(10, -problem.digits) ? TG_INACCURATE : TG_OK);
    AssertOverlap(coarse, &fine);
    widest = fmax(widest, coarse->width);
    TgSurfaceDestroy(surface);
    free((void *)problem.maps.bottom);
  }
  assert_between(widest, 0.5, 2.1);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(TurningTheWallsTurnsTheLaw), cmocka_unit_test(ARowAndAColumnAgree),
      cmocka_unit_test(AMirroredMapIsAQuarterOfAPeriodicOne), cmocka_unit_test(TheWallPassesThroughItsPixels),
      cmocka_unit_test(AFarTooCoarseGridGivesAWideAndTrueInterval)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return MPI_Finalize() || failures;
}
