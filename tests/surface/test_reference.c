/* Surfaces against what other methods give: the reference values, closed forms, and the Ritz solve. */
#include <stdio.h>

#include "base/legendre.h"
#include "channels.h"
#include "ritz/ritz.h"
#include "text/json.h"
#include "walls.h"

static void Exponential(double u, double rounding, double f[3])
{
  (void)rounding;
  f[0] = f[1] = f[2] = exp(u);
}

static void Dimple(double u, double rounding, double f[3])
{
  (void)rounding;
  f[1] = f[2] = 1.5 * exp(u);
  f[0] = 1 + f[1];
}

static const Walls EGG_CRATE = {.top = {{1}, {0.25, 1, 1}, {0.25, 1, -1}}};
static const Walls TWO_WALLS = {
    .bottom = {{0.125, 1, 1, -TG_PI / 2}, {0.125, 1, -1, -TG_PI / 2}, {0.1, 1, -1}},
    .top = {{1}, {0.3, 1, 1}, {0.1, 2, 0, -TG_PI / 2}}};

/* The reference's formulas, as sums of waves. */
static const Walls *Named(const char *name)
{
  static const Walls grooves = {.top = {{1}, {-0.5, 1, 0}}};
  static const Walls dimple = {.top = {{-4}, {-2, 1, 0}, {-2, 0, 1}}, .bend = Dimple};
  if (!strcmp(name, "grooves")) return &grooves;
  if (!strcmp(name, "dimple")) return &dimple;
  return strcmp(name, "two_walls") ? &EGG_CRATE : &TWO_WALLS;
}

static double Number(const json_t *row, const char *name)
{
  assert_non_null(json_object_get(row, name));
  return json_number_value(json_object_get(row, name));
}

enum { PIXELS = 64 };

static void ReadMap(const json_t *row, const char *key, double *map)
{
  char path[4096], word[32];
  (void)snprintf(path, sizeof path, "%s/tests/reference/%s", getenv("THINGAP_SOURCE"),
                 json_string_value(json_object_get(row, key)));
  FILE *const file = fopen(path, "r");
  assert_non_null(file);
  for (int i = 0; i < PIXELS * PIXELS; i++) {
    assert_int_equal(fscanf(file, "%31s", word), 1);
    map[i] = strtod(word, NULL);
  }
  (void)fclose(file);
}

static void AssertHolds(const TgSurfaceEnclosure *law, int entry, double value, double slack)
{
  assert_between(value, Entry(&law->lo, entry) - slack, Entry(&law->hi, entry) + slack);
}

static void CompareWithRow(const json_t *row)
{
  static double bottom[PIXELS * PIXELS], top[PIXELS * PIXELS];
  const bool is_map = json_object_get(row, "top_map"), slides = json_object_get(row, "sliding_Q");
  const bool touches = json_object_get(row, "floor");
  TgSurfaceProblem problem =
      OfFormulas(Named(json_string_value(json_object_get(row, "name"))), Number(row, "eps"), is_map ? 3 : 5);
  problem.period_z = Number(row, "period_z");
  problem.slider = slides ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
  if (is_map) {
    ReadMap(row, "bottom_map", bottom);
    ReadMap(row, "top_map", top);
    problem.formulas = (TgSurfaceFormulas){0};
    problem.maps = (TgSurfaceMaps){{PIXELS, PIXELS}, bottom, top, false};
  }
  const TgSurfaceSummary summary = Summarise(problem, TG_OK);
  const TgSurfaceEnclosure *const stokes = &summary.law[TG_SURFACE_STOKES], *const reynolds = summary.law;
  assert_between(stokes->lo.at[0][0], 0, Number(row, "K_xx_hi") + 1e-11);
  assert_between(stokes->hi.at[0][0], Number(row, "K_xx_lo") - 1e-11, 1);
  assert_between(stokes->lo.at[1][1], 0, Number(row, "K_zz_hi") + 1e-11);
  assert_between(stokes->hi.at[1][1], Number(row, "K_zz_lo") - 1e-11, 1);
  const double slack = (touches ? 2e-3 : is_map ? 5e-4 : 1e-8) * stokes->value.at[0][0];
  AssertHolds(stokes, 1, Number(row, "K_xz"), slack);
  AssertHolds(reynolds, 0, Number(row, "reynolds_K_xx"), slack);
  AssertHolds(reynolds, 1, Number(row, "reynolds_K_xz"), slack);
  AssertHolds(reynolds, 3, Number(row, "reynolds_K_zz"), slack);
  assert_near(summary.contact, touches ? 0.12 : 0, touches ? 0.005 : 0);
  assert_int_equal(summary.rounding > 0, touches);
  if (!slides) return;
  AssertHolds(stokes, 4, Number(row, "sliding_Q"), 1e-8);
  AssertHolds(stokes, 6, Number(row, "sliding_Q_z"), 1e-8);
  AssertHolds(stokes, 8, Number(row, "sliding_drag"), 1e-8);
  AssertHolds(reynolds, 4, Number(row, "reynolds_sliding_Q"), 1e-8);
}

static void IntervalsMeetThoseOfTheReference(void **state)
{
  (void)state;
  json_t *rows;
  assert_ok(TgJsonRead(getenv("THINGAP_SOURCE"), "tests/reference/surfaces.json", &rows));
  assert_int_equal(json_array_size(rows), 7);
  for (size_t i = 0; i < json_array_size(rows); i++) CompareWithRow(json_array_get(rows, i));
  json_decref(rows);
}

/* Keller's and Dykhne's duality: a shift of half a period turns this gap into its inverse. */
static void ASelfDualGapHasReynoldsConductanceOfAFlatOne(void **state)
{
  (void)state;
  const Walls walls = {.top = {{0.5, 1, 1}, {0.5, 1, -1}}, .bend = Exponential};
  const TgSurfaceSummary summary = Summarise(OfFormulas(&walls, 0.01, 6), TG_OK);
  for (int k = 0; k < 4; k++) AssertHolds(&summary.law[TG_SURFACE_REYNOLDS], k, k % 3 ? 0 : 1 / 12.0, 0);
}

/* For the gap 1 + d cos(k X), to second order in d. The grooves run along (1, -1). */
static void ShallowGroovesFollowTheirSeries(void **state)
{
  (void)state;
  const double d = 0.005, eps = 0.25, k = 2 * TG_PI * sqrt(2) * eps;
  const double along = k / tanh(k), across = k * (sinh(2 * k) - 2 * k) / (pow(sinh(k), 2) - k * k);
  const TgSurfaceSummary summary = Summarise(OfFormulas(&(Walls){.top = {{1}, {d, 1, 1}}}, eps, 9), TG_OK);
  for (int model = 0; model < TG_SURFACE_MODELS; model++) {
    const double *const K = summary.law[model].value.at[0];
    assert_near((12 * (K[0] - K[1]) - 1) / (1.5 * d * d), 2 - (model == TG_SURFACE_STOKES ? along : 1), 2e-3);
    assert_near((12 * (K[0] + K[1]) - 1) / (1.5 * d * d), 2 - (model == TG_SURFACE_STOKES ? across : 4),
                2e-3);
  }
}

static void TheSecondTermIsTheLimitOfTheDifference(void **state)
{
  (void)state;
  uint64_t seed = 3;
  for (int trial = 0; trial < 2; trial++) {
    const Walls walls = RandomWalls(&seed, 1, 0.6, trial);
    TgSurfaceProblem problem = OfFormulas(&walls, 0.004, 9);
    problem.period_z = 1.3;
    problem.slider = trial ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
    const TgSurfaceSummary summary = Summarise(problem, TG_OK);
    for (int k = 0; k < (trial ? LAW_ENTRIES : 4); k++) {
      const double change =
          Entry(&summary.law[TG_SURFACE_STOKES].value, k) - Entry(&summary.law[TG_SURFACE_REYNOLDS].value, k);
      assert_near(Entry(&summary.second, k), change / pow(problem.eps, 2),
                  3e-3 * fabs(Entry(&summary.second, k / 4 * 4)));
    }
  }
}

static void CompareFields(const TgSurface *surface, const TgRitz *ritz, TgSurfaceDrive drive)
{
  enum { COUNT = 5, LEVELS = 3 };
  const double x[COUNT] = {0, 0.13, 0.4, 0.77, 1}, z = 0.6, s[LEVELS] = {0.1, 0.45, 1};
  TgSurfaceFlow flow[COUNT * LEVELS];
  TgRitzPoint first;
  assert_ok(TgSurfaceSampleFlow(surface, drive, (TgSurfacePoints){{COUNT, 1}, {x, &z}}, LEVELS, s, flow));
  TgRitzSample(ritz, 1, x, s, 1, &first);
  for (int i = 0; i < COUNT * LEVELS; i++) {
    TgRitzPoint point;
    TgRitzSample(ritz, 1, &x[i / LEVELS], &s[i % LEVELS], 1, &point);
    assert_near(flow[i].u, point.psi_y, 1e-4);
    assert_near(flow[i].v, -point.psi_x, 1e-3);
    assert_near(flow[i].w, 0, 1e-12);
    assert_near(flow[i].p - flow[0].p, point.p - first.p, 1e-3);
  }
}

/* As a formula, and as a map of one row. The bottom slides where it is flat. */
static void AWallWithoutZGivesTheRitzFlow(void **state)
{
  (void)state;
  uint64_t seed = 11;
  for (int trial = 0; trial < 4; trial++) {
    const double b = trial % 2 ? 0 : 0.2 * Uniform(&seed), h = 0.2 + 0.2 * Uniform(&seed),
                 phase = 6 * Uniform(&seed);
    const double eps = 0.05 + 0.1 * Uniform(&seed);
    const TgSurfaceDrive drive = {.dp = {3}, .V = {trial % 2 ? 0.7 : 0}};
    char bottom[64], gap[96];
    (void)snprintf(bottom, sizeof bottom, "%.17g*cos(4*pi*x)", b);
    (void)snprintf(gap, sizeof gap, "1+%.17g*cos(2*pi*x+%.17g)", h, phase);
    TgSeries *const series =
        Series(b > 0 ? bottom : "0", gap, (TgDrive){{drive.V[0], 0}, TG_DRIVE_DP, .value = drive.dp[0]});
    TgRitzProblem channel = {TgSeriesChannel(series), eps, .order = 0, .order_count = 1, .orders = &(int){0}};
    TgRitz *ritz;
    TgRitzRow rows[2];
    assert_ok(TgSeriesTerms(series, 4, &channel.terms));
    assert_ok(TgRitzCreate(&channel, (TgRitzDegrees){15, 8}, &ritz));
    assert_ok(TgRitzRefine(ritz, 1e-10));
    assert_ok(TgRitzMeasureRows(ritz, rows));

    const Walls walls = {.bottom = {{b, 2}}, .top = {{1}, {b, 2}, {h, 1, 0, phase}}};
    TgSurfaceProblem problem = trial < 2 ? OfFormulas(&walls, eps, 9) : OfMaps(&walls, 100, 1, 1, eps, 9);
    TgSurface *surface;
    problem.slider = trial % 2 ? TG_SURFACE_BOTTOM_SLIDES : TG_SURFACE_AT_REST;
    assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface));
    const TgSurfaceSummary *const summary = TgSurfaceGetSummary(surface);
    const TgSurfaceEnclosure *const law = &summary->law[TG_SURFACE_STOKES];
    assert_int_equal(summary->size.cells[1], 1);
    assert_between((double)rows[0].value[TG_RITZ_Q],
                   law->lo.at[0][0] * drive.dp[0] + (trial % 2 ? law->lo.at[0][2] * drive.V[0] : 0) - 1e-11,
                   law->hi.at[0][0] * drive.dp[0] + (trial % 2 ? law->hi.at[0][2] * drive.V[0] : 0) + 1e-11);
    if (trial % 2)
      assert_relative(law->value.at[0][2] * drive.dp[0] + law->value.at[2][2] * drive.V[0],
                      (double)rows[0].shear_bottom, 1e-7);
    CompareFields(surface, ritz, drive);
    TgSurfaceDestroy(surface);
    free((void *)problem.maps.bottom);
    TgRitzDestroy(ritz);
    TgSeriesDestroy(series);
  }
}

/* Differences of the sampled flow meet Stokes' equations, in the project's units. */
static void TheFlowSolvesStokesEquations(void **state)
{
  (void)state;
  const double eps = 0.1, step = 2e-3, period_z = 1.5;
  TgSurfaceProblem problem = OfFormulas(&TWO_WALLS, eps, 9);
  TgSurface *surface;
  problem.period_z = period_z;
  assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface));
  TgSurfaceFlow f[3][3]; /* before, at and after the point, along x, y and z */
  for (int k = 0; k < 9; k++) {
    double at[3] = {0.31, 0.45, 0.57};
    at[k / 3] += (k % 3 - 1) * step / (k / 3 == 2 ? period_z : 1);
    const double bottom = Height(&TWO_WALLS, false, at[0], at[2]);
    const double s = (at[1] - bottom) / (Height(&TWO_WALLS, true, at[0], at[2]) - bottom);
    assert_ok(TgSurfaceSampleFlow(surface, (TgSurfaceDrive){.dp = {1, -0.6}},
                                  (TgSurfacePoints){{1, 1}, {&at[0], &at[2]}}, 1, &s, &f[k / 3][k % 3]));
    assert_near(f[k / 3][k % 3].y, at[1], 1e-14);
  }
  double laplacian[3] = {0};
  for (int a = 0; a < 3; a++) {
    const double factor = (a == 1 ? 1 : eps * eps) / (step * step);
    laplacian[0] += factor * (f[a][0].u - 2 * f[a][1].u + f[a][2].u);
    laplacian[1] += factor * (f[a][0].v - 2 * f[a][1].v + f[a][2].v) * eps * eps;
    laplacian[2] += factor * (f[a][0].w - 2 * f[a][1].w + f[a][2].w);
  }
  for (int a = 0; a < 3; a++)
    assert_near(laplacian[a], (f[a][2].p - f[a][0].p) / (2 * step), a == 1 ? 2e-4 : 2e-3);
  assert_near((f[0][2].u - f[0][0].u + f[1][2].v - f[1][0].v + f[2][2].w - f[2][0].w) / (2 * step), 0, 1e-4);
  TgSurfaceDestroy(surface);
}

/* The flux is h^3/12 times the fall of pressure plus h V/2, and the curl of the stream function. */
static void SectionsObeyReynoldsLaw(void **state)
{
  (void)state;
  const double step = 1e-4, x[3] = {0.3 - step, 0.3, 0.3 + step}, z[3] = {0.85 - step, 0.85, 0.85 + step};
  const TgSurfaceDrive drive = {{1, -2}, {0.3, 0.5}};
  TgSurfaceProblem problem = OfFormulas(&EGG_CRATE, 0.01, 8);
  TgSurface *surface;
  TgSurfaceSection at[3][3];
  problem.period_z = 0.8;
  problem.slider = TG_SURFACE_BOTTOM_SLIDES;
  assert_ok(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface));
  assert_ok(
      TgSurfaceSampleSections(surface, TG_SURFACE_REYNOLDS, drive, (TgSurfacePoints){{3, 3}, {x, z}}, at[0]));
  const double h = at[1][1].gap, across[2] = {2 * step, 2 * step * problem.period_z};
  const double rise[2] = {at[1][2].p - at[1][0].p, at[2][1].p - at[0][1].p};
  assert_near(h, Height(&EGG_CRATE, true, x[1], z[1]), 1e-15);
  for (int a = 0; a < 2; a++)
    assert_near(at[1][1].flux[a], h * drive.V[a] / 2 - pow(h, 3) / 12 * rise[a] / across[a], 1e-4);
  assert_near(at[1][1].flux[0], (at[2][1].stream - at[0][1].stream) / across[1], 1e-6);
  assert_near(at[1][1].flux[1], (at[1][0].stream - at[1][2].stream) / across[0], 1e-6);
  TgSurfaceDestroy(surface);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(IntervalsMeetThoseOfTheReference),
                                     cmocka_unit_test(ASelfDualGapHasReynoldsConductanceOfAFlatOne),
                                     cmocka_unit_test(ShallowGroovesFollowTheirSeries),
                                     cmocka_unit_test(TheSecondTermIsTheLimitOfTheDifference),
                                     cmocka_unit_test(AWallWithoutZGivesTheRitzFlow),
                                     cmocka_unit_test(TheFlowSolvesStokesEquations),
                                     cmocka_unit_test(SectionsObeyReynoldsLaw)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return MPI_Finalize() || failures;
}
