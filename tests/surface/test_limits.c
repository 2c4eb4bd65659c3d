/* Contact, kinks, and the ways in which a solve ends short. */
#include "base/legendre.h"
#include "text/status.h"
#include "walls.h"

static const Walls EGG_CRATE = {.top = {{1}, {0.25, 1, 1}, {0.25, 1, -1}}};

static void AFlatGapIsExact(void **state)
{
  (void)state;
  TgSurfaceProblem problem = OfFormulas(&(Walls){.bottom = {{1}}, .top = {{3}}}, 0.3, 10);
  problem.slider = TG_SURFACE_TOP_SLIDES;
  const TgSurfaceSummary summary = Summarise(problem, TG_OK);
  const double exact[3] = {8 / 12.0, 1, -0.5};
  for (int k = 0; k < LAW_ENTRIES; k++)
    assert_near(Entry(&summary.law[TG_SURFACE_STOKES].value, k), k % 4 % 3 ? 0 : exact[k / 4], 1e-12);
}

/* Along the channels of the gap max(cos, 0), Reynolds' K is the mean of h^3/12, which is 1/(18 pi). */
static void OnlyTheOpenDirectionConducts(void **state)
{
  (void)state;
  const double along = 1 / (18 * TG_PI), x = 0.5, z = 0.5;
  for (int n = 0; n < 2; n++) {
    const Walls walls = {.top = {{1, 1, n}}};
    TgSurfaceProblem problem = OfFormulas(&walls, 0.02, 3);
    TgSurface *surface;
    TgSurfaceSection section;
    problem.period_z = 2;
    problem.slider = TG_SURFACE_BOTTOM_SLIDES;
    assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface));
    const TgSurfaceSummary *const summary = TgSurfaceGetSummary(surface);
    const TgSurfaceEnclosure *const law = &summary->law[TG_SURFACE_REYNOLDS];
    const double direction[2] = {n ? -1 / sqrt(5) : 0, n ? 2 / sqrt(5) : 1};
    for (int k = 0; k < 4; k++)
      assert_between(along * direction[k / 2] * direction[k % 2], Entry(&law->lo, k), Entry(&law->hi, k));
    assert_true(summary->is_closed[0] == !n && !summary->is_closed[1]);
    assert_int_equal(summary->open_directions, 1);
    assert_true(n || summary->law[TG_SURFACE_STOKES].hi.at[0][0] == 0);
    assert_true(isnan(law->value.at[2][2]));
    assert_near(summary->contact, 0.5, 0.005);
    assert_between(summary->rounding_effect, 1e-6, 5e-4);

    const TgSurfacePoints point = {{1, 1}, {&x, &z}};
    assert_ok(
        TgSurfaceSampleSections(surface, TG_SURFACE_STOKES, (TgSurfaceDrive){.dp = {1}}, point, &section));
    assert_true(isnan(section.p) && section.gap == n);
    assert_fails(
        TgSurfaceSampleSections(surface, TG_SURFACE_STOKES, (TgSurfaceDrive){.V = {1}}, point, &section),
        TG_BAD_INPUT, "touch");
    TgSurfaceDestroy(surface);
  }
}

static void ClosedPocketsConductNothing(void **state)
{
  (void)state;
  const Walls walls = {.top = {{-0.5}, {1, 1, 0}, {1, 0, 1}}};
  const TgSurfaceProblem problem = OfFormulas(&walls, 0.1, 3);
  const double origin = 0;
  TgSurface *surface;
  TgSurfaceFlow flow;
  assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface));
  const TgSurfaceSummary *const summary = TgSurfaceGetSummary(surface);
  assert_true(summary->is_closed[0] && summary->is_closed[1]);
  for (int k = 0; k < 4; k++) assert_near(Entry(&summary->law[TG_SURFACE_STOKES].hi, k), 0, 0);
  assert_ok(TgSurfaceSampleFlow(surface, (TgSurfaceDrive){.dp = {1}},
                                (TgSurfacePoints){{1, 1}, {&origin, &origin}}, 1, &(double){1}, &flow));
  assert_true(flow.u == 0 && flow.y == 1.5 && isnan(flow.p));
  TgSurfaceDestroy(surface);
}

/* The spline ripples above zero between such pixels. */
static void AWallOfZerosClosesAMap(void **state)
{
  (void)state;
  enum { SIDE = 10 };
  double top[SIDE][SIDE];
  for (int trial = 0; trial < 4; trial++) {
    const bool has_door = trial / 2;
    for (int j = 0; j < SIDE; j++)
      for (int i = 0; i < SIDE; i++)
        top[j][i] = i == 4 && !(has_door && j / 2 == 2) ? 0 : 1 + 0.3 * sin(i + 2 * j);
    const TgSurfaceProblem problem = {.maps = {{SIDE, SIDE}, NULL, top[0], trial % 2},
                                      .eps = 0.01,
                                      .period_z = 1,
                                      .digits = 2,
                                      .memory = 1e9};
    const TgSurfaceSummary summary = Summarise(problem, TG_OK);
    assert_true(summary.is_closed[0] == !has_door && !summary.is_closed[1]);
    assert_true((summary.law[TG_SURFACE_STOKES].lo.at[0][0] > 0) == has_door);
    assert_near(summary.contact, has_door ? 0.08 : 0.1, 1e-15);
  }
}

/* Reynolds' K across the gap 1 + a cos is (1 - a^2)^(5/2) / (6 (2 + a^2)). Walls that are said to depend on z
 * get a floor, which must not hide the throat. */
static void ATightThroatIsNotRoundedAway(void **state)
{
  (void)state;
  const double a = 0.998, exact = pow(1 - a * a, 2.5) / (6 * (2 + a * a));
  const Walls walls = {.top = {{1}, {a, 1, 0, 0.4}}};
  TgSurfaceProblem problem = OfFormulas(&walls, 0.01, 2);
  for (int trial = 0; trial < 4; trial++) {
    problem.cells[0] = problem.cells[1] = 4 * (trial % 2);
    problem.formulas.panels[1] = trial / 2;
    const TgSurfaceSummary summary = Summarise(problem, trial % 2 ? TG_INACCURATE : TG_OK);
    assert_between(exact, summary.law[TG_SURFACE_REYNOLDS].lo.at[0][0],
                   summary.law[TG_SURFACE_REYNOLDS].hi.at[0][0]);
    assert_true(!summary.is_closed[0] && summary.contact == 0);
    assert_between(summary.size.cells[1], 1, 16);
  }
}

/* The narrow dip lies between the survey's samples, since the panels that it is given are too few. */
static void Dip(double u, double rounding, double f[3])
{
  (void)rounding;
  const double rate = 300;
  f[0] = 1 - 1.2 * exp(rate * (u - 2));
  f[1] = rate * (f[0] - 1);
  f[2] = rate * f[1];
}

static void ContactThatTheSurveyMissedIsStillRounded(void **state)
{
  (void)state;
  const Walls walls = {.top = {{1, 1, 0}, {1, 0, 1}}, .bend = Dip};
  const TgSurfaceSummary summary = Summarise(OfFormulas(&walls, 1e-3, 2), TG_OK);
  assert_true(summary.rounding > 0);
  assert_between(12 * summary.law[TG_SURFACE_STOKES].hi.at[0][0], 0.98, 1);
  const Walls ridge = {.top = {{1, 1, 0}, {1}}, .bend = Dip};
  assert_true(Summarise(OfFormulas(&ridge, 1e-3, 2), TG_OK).is_closed[0]);
}

/* No pixel touches, but the wall through them does, between two pixels' centres and their midpoint. */
static void AnOvershootClosesATrace(void **state)
{
  (void)state;
  const double top[] = {0.62, 0.43, 1.39, 1.2, 0.46, 1.31, 0.17, 0.6,  1.85,
                        1.63, 1.32, 0.02, 1.7, 1.41, 0.71, 0.18, 1.68, 1.33};
  const TgSurfaceProblem problem = {
      .maps = {{18, 1}, NULL, top, false}, .eps = 1e-3, .period_z = 1, .digits = 2, .memory = 1e9};
  const TgSurfaceSummary summary = Summarise(problem, TG_OK);
  assert_true(summary.is_closed[0] && summary.contact == 0);
}

/* 1 + max(u, 0), with a quartic where |u| < 4 rounding. */
static void Kink(double u, double rounding, double f[3])
{
  const double width = 4 * rounding, v = u / width;
  const bool is_sharp = fabs(u) >= width;
  f[0] = 1 + (is_sharp ? fmax(u, 0) : u / 2 + width * (3 + 6 * v * v - pow(v, 4)) / 16);
  f[1] = is_sharp ? u > 0 : 0.5 + v * (3 - v * v) / 4;
  f[2] = is_sharp ? 0 : 0.75 * (1 - v * v) / width;
}

/* Along the grooves 1 + max(cos, 0), the mean of h^3 is 7/4 + 11/(3 pi). */
static void TheIntervalIsForTheKinkAndNotItsRounding(void **state)
{
  (void)state;
  const Walls walls = {.top = {{1, 1, 0}}, .bend = Kink};
  TgSurfaceSummary summary[2];
  for (int k = 0; k < 2; k++) {
    TgSurfaceProblem problem = OfFormulas(&walls, 0.03, 2 + 2 * k);
    problem.formulas.has_kinks = true;
    problem.slider = TG_SURFACE_BOTTOM_SLIDES;
    summary[k] = Summarise(problem, TG_OK);
    const TgSurfaceEnclosure *const law = &summary[k].law[TG_SURFACE_REYNOLDS];
    assert_between((1.75 + 11 / (3 * TG_PI)) / 12, law->lo.at[1][1], law->hi.at[1][1]);
  }
  AssertOverlap(&summary[0], &summary[1]);
  assert_between(summary[1].rounding, 1e-9, summary[0].rounding / 3);
}

static void MemoryLimitsTheGrid(void **state)
{
  (void)state;
  TgSurfaceProblem problem = OfFormulas(&EGG_CRATE, 0.2, 9);
  TgSurfaceSize size, shared;
  TgSurface *surface;
  assert_ok(TgSurfaceForecast(&problem, 1, &size));
  assert_ok(TgSurfaceForecast(&problem, 2, &shared));
  assert_between(shared.bytes, size.bytes / 2, 0.8 * size.bytes);
  problem.memory = size.bytes / 2;
  assert_fails(TgSurfaceForecast(&problem, 1, &size), TG_BAD_INPUT, "GB on each of 1 rank,");
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_BAD_INPUT, "use more nodes");
  assert_null(surface);
  problem.memory = 3 * size.bytes;
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_INACCURATE, "would not fit");
  const TgSurfaceSummary *const summary = TgSurfaceGetSummary(surface);
  assert_between(0.0666660955, summary->law[TG_SURFACE_STOKES].lo.at[0][0],
                 summary->law[TG_SURFACE_STOKES].hi.at[0][0]);
  assert_between(summary->size.bytes, 1.5 * size.bytes, problem.memory);
  TgSurfaceDestroy(surface);
}

typedef struct {
  int calls_left, messages;
} Patience;

static bool Watch(TgStepKind kind, const char *message, void *context)
{
  (void)kind;
  Patience *const patience = context;
  patience->messages += message && strstr(message, "K_xx in [0.066");
  return --patience->calls_left > 0;
}

static void AWatcherSeesEachIntervalAndCanCancel(void **state)
{
  (void)state;
  const TgSurfaceProblem problem = OfFormulas(&EGG_CRATE, 0.2, 5);
  Patience patience = {.calls_left = 1 << 30};
  TgSurface *surface;
  TgProgressWatch((TgWatcher){Watch, &patience});
  const int grids = Summarise(problem, TG_OK).grids, calls = (1 << 30) - patience.calls_left;
  assert_true(patience.messages == grids && grids > 1);
  for (int k = 0; k <= 8; k++) {
    patience.calls_left = 1 + k * (calls - 1) / 8;
    assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_FAILED, "cancel");
    assert_true(!surface && patience.calls_left == 0);
  }
  TgProgressWatch((TgWatcher){0});
}

static TgStatus Refuse(void *context, TgSurfacePoints points, double rounding, TgJet *bottom, TgJet *top)
{
  if (--*(int *)context == 0) return TgFail(TG_BAD_INPUT, "the logarithm of 0");
  return OfFormulas(&EGG_CRATE, 1, 1).formulas.sample((void *)&EGG_CRATE, points, rounding, bottom, top);
}

static void BadWallsAreRefused(void **state)
{
  (void)state;
  TgSurface *surface;
  TgSurfaceProblem problem = OfFormulas(&EGG_CRATE, 0, 3);
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_BAD_INPUT, "eps is 0");
  problem = OfFormulas(&EGG_CRATE, 0.1, 3);
  problem.slider = TG_SURFACE_TOP_SLIDES;
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_BAD_INPUT, "only a flat wall");
  problem.slider = TG_SURFACE_AT_REST;
  for (int k = 0; k < 3; k++) {
    int calls_left = (int[]){1, 36, 45}[k]; /* in the survey, the solve and the bounds */
    problem.formulas.sample = Refuse;
    problem.formulas.context = &calls_left;
    assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_BAD_INPUT, "logarithm");
  }
  problem.formulas = (TgSurfaceFormulas){0};
  problem.maps = (TgSurfaceMaps){{2, 1}, NULL, (double[]){1, NAN}, false};
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_BAD_INPUT,
               "no finite height at x = 0.75");
  problem.maps.top = (double[]){0, -1};
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), TG_BAD_INPUT, "nowhere above");
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(AFlatGapIsExact),
                                     cmocka_unit_test(OnlyTheOpenDirectionConducts),
                                     cmocka_unit_test(ClosedPocketsConductNothing),
                                     cmocka_unit_test(AWallOfZerosClosesAMap),
                                     cmocka_unit_test(ATightThroatIsNotRoundedAway),
                                     cmocka_unit_test(ContactThatTheSurveyMissedIsStillRounded),
                                     cmocka_unit_test(AnOvershootClosesATrace),
                                     cmocka_unit_test(TheIntervalIsForTheKinkAndNotItsRounding),
                                     cmocka_unit_test(MemoryLimitsTheGrid),
                                     cmocka_unit_test(AWatcherSeesEachIntervalAndCanCancel),
                                     cmocka_unit_test(BadWallsAreRefused)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return MPI_Finalize() || failures;
}
