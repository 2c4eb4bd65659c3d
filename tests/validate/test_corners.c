/* Walls with corners, and inertia: against reference values, the known flows near a corner, and symmetries.
 */
#include <jansson.h>
#include <stdio.h>

#include "base/parallel/petsc_guard.h"
#include "check.h"
#include "expansion/series.h"
#include "geometry/channel.h"
#include "validate/flow/gradient.h"
#include "validate/flow/quantities.h"
#include "validate/flow/sections.h"
#include "validate/solve/solution.h"

static const char *const FLAT = "0", *const POCKET = "0,1 0.25,1 0.25,0.5 0.75,0.5 0.75,1 1,1";
static const TgDrive SLIDING = {{1, 0}, TG_DRIVE_DP, .value = 0}, PUSHED = {{0, 0}, TG_DRIVE_DP, .value = 1};

typedef struct {
  TgSeries *series;
  TgSolution *solution;
  TgSummary summary;
  TgQuantities stokes, reynolds;
  TgRelativeErrors relative;
} Flow;

/* A wall is a polygon if it starts with "0,". */
static TgSeries *Series(const char *bottom, const char *top, TgDrive drive)
{
  TgCurve *walls[2];
  TgChannel channel;
  TgSeries *series = NULL;
  for (int i = 0; i < 2; i++) {
    const char *const text = i ? top : bottom;
    assert_ok(strncmp(text, "0,", 2) != 0 ? TgCurveOfFormula(TG_CURVE_WALL, text, 0, NULL, &walls[i])
                                          : TgCurveOfPolygonText(TG_CURVE_WALL, text, &walls[i]));
  }
  assert_ok(TgChannelBetween(walls[0], walls[1], drive, &channel));
  assert_ok(TgSeriesOfChannel(&channel, &series));
  TgChannelRelease(&channel);
  for (int i = 0; i < 2; i++) TgCurveRelease(walls[i]);
  return series;
}

static Flow Solve(const char *bottom, const char *top, TgDrive drive, double eps, int digits)
{
  Flow flow = {.series = Series(bottom, top, drive)};
  TgComparison comparison;
  assert_ok(TgSolve(MPI_COMM_SELF, flow.series, eps, &(TgSettings){.digits = digits}, &flow.solution));
  assert_ok(TgSolutionCompare(flow.solution, &comparison));
  flow.summary = TgSolutionSummary(flow.solution);
  flow.stokes = comparison.models[0].quantities;
  flow.reynolds = comparison.models[1].quantities;
  flow.relative = comparison.models[1].relative;
  return flow;
}

/* The numbers stay. */
static Flow Cleared(Flow flow)
{
  TgSolutionDestroy(flow.solution);
  TgSeriesDestroy(flow.series);
  return flow;
}

static TgFields At(const Flow *flow, double x, double s)
{
  TgFields fields;
  assert_ok(TgSolutionSample(flow->solution, 1, &x, &s, &fields));
  return fields;
}

/* ---- The reference ---- */

static double Number(const json_t *object, const char *key)
{
  return json_number_value(json_object_get(object, key));
}

typedef struct {
  char text[2048];
} Wall;

static Wall WallOf(const json_t *value)
{
  Wall wall = {""};
  if (json_is_string(value)) (void)snprintf(wall.text, sizeof wall.text, "%s", json_string_value(value));
  for (size_t i = 0, used = 0; i < json_array_size(value); i++, used = strlen(wall.text))
    (void)snprintf(wall.text + used, sizeof wall.text - used, "%.12g,%.12g ",
                   json_number_value(json_array_get(json_array_get(value, i), 0)),
                   json_number_value(json_array_get(json_array_get(value, i), 1)));
  return wall;
}

static json_t *Load(const char *name)
{
  char path[4096];
  (void)snprintf(path, sizeof path, "%s/tests/reference/%s", getenv("THINGAP_SOURCE"), name);
  json_t *const list = json_load_file(path, 0, NULL);
  assert_non_null(list);
  return list;
}

/* The estimate is of rms errors, which a point may exceed; the reference has errors of its own. */
static void CheckProbes(const Flow *flow, const json_t *probes, double eps, double slack)
{
  double speed = 0;
  for (size_t i = 0; i < json_array_size(probes); i++)
    speed = fmax(speed, fabs(Number(json_array_get(probes, i), "u")));
  for (size_t i = 0; i < json_array_size(probes); i++) {
    const json_t *const probe = json_array_get(probes, i);
    const TgFields at = At(flow, Number(probe, "x"), Number(probe, "s"));
    const double error = 3 * flow->summary.fe_error + slack;
    assert_near(at.u, Number(probe, "u"), error * speed);
    assert_near(eps * at.v, eps * Number(probe, "v"), error * speed);
    assert_near(at.p, Number(probe, "p"), error * flow->summary.p_norm);
  }
}

/* The two with corners in the lower wall are dear, and get a digit less. */
static void GivesTheReferenceFlows(void **state)
{
  (void)state;
  json_t *const list = Load("corners.json");
  assert_int_equal(json_array_size(list), 7);
  for (size_t i = 0; i < json_array_size(list); i++) {
    const json_t *const item = json_array_get(list, i);
    const bool flat = json_object_get(item, "load");
    const json_t *const top = json_object_get(item, json_object_get(item, "top") ? "top" : "gap");
    const Flow flow = Solve(WallOf(json_object_get(item, "bottom")).text, WallOf(top).text,
                            (TgDrive){{Number(item, "v0"), 0}, TG_DRIVE_DP, .value = Number(item, "dp")},
                            Number(item, "eps"), flat ? 5 : 4);
    assert_between(flow.summary.fe_error, 1e-8, flat ? 1e-5 : 1e-4);
    assert_relative(flow.summary.Q, Number(item, "Q"), flow.summary.fe_error);
    assert_relative(flow.reynolds.Q, Number(item, "reynolds_Q"), 1e-9);
    if (flat) assert_relative(flow.summary.shear_bottom, Number(item, "shear_bottom"), flow.summary.fe_error);
    if (flat) assert_near(flow.stokes.load, Number(item, "load"), 2e-5);
    CheckProbes(&flow, json_object_get(item, "probes"), Number(item, "eps"), 0);
    assert_between(flow.summary.iterations, 1, 4); /* the factor is that of the kernel's matrix */
    Cleared(flow);
  }
  json_decref(list);
}

static void SteepWallTakesTheSameRoute(void **state)
{
  (void)state;
  json_t *const list = Load("channels.json");
  const json_t *item = NULL;
  for (size_t i = 0; i < json_array_size(list); i++)
    if (!strcmp(json_string_value(json_object_get(json_array_get(list, i), "name")), "steep_pocket"))
      item = json_array_get(list, i);
  const json_t *const values = json_array_get(json_object_get(item, "cases"), 0);
  const Flow flow =
      Solve(FLAT, json_string_value(json_object_get(item, "top")), SLIDING, Number(values, "eps"), 5);
  assert_non_null(flow.solution->mesh->gradings);
  assert_between((double)flow.summary.unknowns, 1, 100000);
  assert_relative(flow.summary.Q, Number(values, "Q"), 1e-6);
  assert_relative(flow.stokes.drag, Number(values, "shear_bottom"), 1e-5);
  CheckProbes(&flow, json_object_get(values, "probes"), Number(values, "eps"), 1e-4);
  Cleared(flow);
  json_decref(list);
}

/* ---- The pocket ---- */

/* The velocity across the line that leaves a corner of the pocket's upper wall to the lower left, at 45
 * degrees. */
static double Swirl(const Flow *flow, double eps, double corner_y, double r)
{
  const TgFields at = At(flow, 0.25 - eps * r * M_SQRT1_2, corner_y - r * M_SQRT1_2);
  return (at.u - eps * at.v) * M_SQRT1_2;
}

/* On the bisector, the swirl belongs to the leading power alone. In a right angle Moffatt's eddies turn by
 * turns against the main flow and with it. */
static void PocketHasItsSingularityAndItsEddies(void **state)
{
  (void)state;
  const double eps = 0.25;
  const Flow flow = Solve(FLAT, POCKET, SLIDING, eps, 5);
  assert_between((double)flow.summary.unknowns, 1, 200000);
  assert_near(log10(Swirl(&flow, eps, 0.5, 1e-3) / Swirl(&flow, eps, 0.5, 1e-4)), 0.5445, 3e-3);
  assert_true(Swirl(&flow, eps, 1, 0.5) * Swirl(&flow, eps, 1, 0.1) < 0);
  assert_true(fabs(Swirl(&flow, eps, 1, 0.1)) > 10 * flow.summary.fe_error);
  Cleared(flow);

  const Flow thin = Cleared(Solve(FLAT, POCKET, SLIDING, 1e-3, 5)),
             thicker = Cleared(Solve(FLAT, POCKET, SLIDING, 1e-2, 3));
  assert_between((double)thin.summary.unknowns, 1, 3 * (double)flow.summary.unknowns);
  assert_relative(thicker.relative.Q / thin.relative.Q, 10, 0.03);
  assert_relative(thicker.relative.p / thin.relative.p, 10, 0.03);
}

/* ---- Other walls ---- */

static void StepAtTheSeamIsAStepLikeAnother(void **state)
{
  (void)state;
  const Flow seam = Solve(FLAT, "0,1 0.75,1 0.75,0.5 1,0.5", SLIDING, 0.1, 4);
  const Flow inside = Solve(FLAT, "0,0.5 0.125,0.5 0.125,1 0.875,1 0.875,0.5 1,0.5", SLIDING, 0.1, 4);
  assert_relative(seam.summary.Q, inside.summary.Q, 1e-4);
  assert_relative(seam.stokes.drag, inside.stokes.drag, 1e-4);
  for (int i = -1; i < 3; i++)
    assert_near(At(&seam, 0.33 * i, 0.4).p, At(&inside, 0.33 * i + 0.125, 0.4).p, 2e-4);
  Cleared(seam);
  Cleared(inside);
}

/* The drags on the two walls bear the drop of pressure across the mean section. Upside down, the upper
 * wall's is the lower's. */
static void DragsBalanceThePressureDrop(void **state)
{
  (void)state;
  const Flow upright =
      Cleared(Solve("0,0 0.3,0 0.3,0.3 0.5,0 1,0", "0,1 0.6,1 0.7,0.8 0.7,1 1,1", PUSHED, 0.5, 3));
  const Flow over =
      Cleared(Solve("0,-1 0.6,-1 0.7,-0.8 0.7,-1 1,-1", "0,0 0.3,0 0.3,-0.3 0.5,0 1,0", PUSHED, 0.5, 3));
  assert_relative(upright.summary.Q, over.summary.Q, 1e-3);
  assert_near(upright.stokes.drag + over.stokes.drag, 0.96, 5e-4);
  assert_near(upright.stokes.drag_top, over.stokes.drag, 5e-4);
  assert_true(isnan(upright.stokes.p_max) && isfinite(upright.stokes.load));
}

/* With a kink of 1e-6 the flow is that between smooth walls, on rows and columns. */
static void NearlyStraightCornerChangesNothing(void **state)
{
  (void)state;
  const TgDrive drive = {{1, 0}, TG_DRIVE_FLUX, .value = 0.2};
  const Flow kinked = Solve("0.2*sin(2*pi*x)", "0,1 0.4,1.000001 1,1", drive, 0.2, 5);
  const Flow smooth = Solve("0.2*sin(2*pi*x)", "1", drive, 0.2, 6);
  assert_relative(kinked.stokes.dp, smooth.stokes.dp, 1e-5);
  assert_relative(kinked.stokes.drag, smooth.stokes.drag, 1e-5);
  assert_relative(kinked.stokes.load, smooth.stokes.load, 1e-5);
  assert_relative(kinked.relative.p, smooth.relative.p, 1e-3);
  assert_near(At(&kinked, 0.3, 0).v, At(&smooth, 0.3, 0).v, 1e-6);
  Cleared(kinked);
  Cleared(smooth);
}

/* The flow dies out within a few widths of the mouth, so neither the depth nor the shape of the end matters.
 */
static void NarrowGroovesAreDeadEnds(void **state)
{
  (void)state;
  const Flow shallow = Cleared(Solve(FLAT, "0,0.2 0.45,0.2 0.45,0.6 0.55,0.6 0.55,0.2 1,0.2", SLIDING, 1, 3));
  const Flow deep =
      Cleared(Solve(FLAT, "0,0.2 0.45,0.2 0.45,0.6 0.5,3 0.55,0.6 0.55,0.2 1,0.2", SLIDING, 1, 3));
  assert_relative(shallow.summary.Q, deep.summary.Q, 1e-3);
  assert_relative(shallow.stokes.drag, deep.stokes.drag, 1e-3);
}

/* A slot 700 widths deep, whose middle is a plane of symmetry. Its fluid is at the pressure of the channel
 * there. */
static void DeepSlotHoldsThePressureOfItsMouth(void **state)
{
  (void)state;
  const Flow flow = Solve(FLAT, "0,0.3 0.3,0.3 0.3,1 0.3001,1 0.3001,0.3 1,0.3", PUSHED, 0.1, 3);
  TgFields at[2];
  assert_ok(TgSolutionSample(flow.solution, 2, (double[]){0.30005, 0.30005}, (double[]){0.1, 0.99}, at));
  assert_near(at[1].p, at[0].p, 1e-3 * flow.stokes.p_rms);
  assert_true(at[1].u == 0 && at[1].v == 0);
  assert_relative(flow.summary.Q, pow(0.3, 3) / 12, 1e-4);
  assert_in_range(Cleared(flow).summary.unknowns, 0, 200000);
}

/* So many corners that refinement starts with quadratics. They repeat, so one tooth alone has the same flow.
 */
static void ManyTeethGiveTheFlowOfOne(void **state)
{
  (void)state;
  enum { TEETH = 400 };
  char text[TEETH * 48] = "0,1";
  for (int i = 1; i <= 2 * TEETH; i++)
    (void)snprintf(text + strlen(text), sizeof text - strlen(text), " %.9g,%g", 0.5 * i / TEETH,
                   i % 2 ? 1.0003 : 1);
  const Flow many = Solve(FLAT, text, PUSHED, 0.1, 4);
  assert_in_range(many.solution->mesh->element_count, 2000, 12000);
  const Flow one = Cleared(Solve(FLAT, "0,1 0.5,1.0003 1,1", PUSHED, 0.1 * TEETH, 5));
  assert_relative(many.summary.Q, one.summary.Q, many.summary.fe_error + one.summary.fe_error);
  assert_relative(many.stokes.drag, one.stokes.drag, many.summary.fe_error + one.summary.fe_error);
  Cleared(many);
}

/* A lone point is integrated from the nearer wall, and a section's points from the lower. */
static void StreamFunctionIsTheSameAloneAndInCompany(void **state)
{
  (void)state;
  const Flow flow = Solve(FLAT, POCKET, SLIDING, 0.25, 3);
  const double x[] = {0.2, 0.2, 0.2, 0.2, 0.2, 0.2}, s[] = {0, 0.01, 0.5, 0.6, 0.999, 1};
  double together[6], alone = 0;
  assert_ok(TgSolutionStreamFunction(flow.solution, 6, x, s, together));
  for (int i = 0; i < 6; i++) {
    assert_ok(TgSolutionStreamFunction(flow.solution, 1, &x[i], &s[i], &alone));
    assert_near(alone, together[i], flow.summary.fe_error * flow.summary.Q);
  }
  Cleared(flow);
}

/* Ten thousand gaps long, a leak of mass would be cheap. Reynolds' error is of the order of eps. */
static void LongTaperKeepsItsMass(void **state)
{
  (void)state;
  const Flow flow = Cleared(Solve(FLAT, "0,1 0.7,0.7 0.7,0.6 1,0.6", SLIDING, 1e-4, 2));
  const Flow thicker = Cleared(Solve(FLAT, "0,1 0.7,0.7 0.7,0.6 1,0.6", SLIDING, 3e-3, 3));
  assert_relative(thicker.relative.Q / flow.relative.Q, 30, 0.05);
}

/* ---- Inertia ---- */

static TgDrive WithInertia(const json_t *item, const json_t *flow)
{
  return (TgDrive){{Number(item, "v0"), 0}, TG_DRIVE_DP, Number(item, "dp"), Number(flow, "re")};
}

static void GivesTheReferenceFlowsWithInertia(void **state)
{
  (void)state;
  json_t *const list = Load("inertia.json");
  assert_int_equal(json_array_size(list), 4);
  for (size_t i = 0; i < json_array_size(list); i++) {
    const json_t *const item = json_array_get(list, i), *const flows = json_object_get(item, "flows");
    const bool corners = json_is_array(json_object_get(item, "top"));
    const bool all = getenv("THINGAP_LONG_TESTS");
    const size_t usual = corners ? 2 : 3; /* a cheap one, in which inertia shows */
    for (size_t j = all ? 1 : usual; j < (all ? json_array_size(flows) : usual + 1); j++) {
      const json_t *const truth = json_array_get(flows, j);
      const Flow flow = Cleared(Solve(WallOf(json_object_get(item, "bottom")).text,
                                      WallOf(json_object_get(item, "top")).text, WithInertia(item, truth),
                                      Number(item, "eps"), 0));
      const double p_size = fmax(Number(truth, "p_range"), flow.stokes.p_max - flow.stokes.p_min);
      assert_relative(flow.stokes.Q, Number(truth, "Q"), corners ? 1e-5 : 1e-6);
      if (!json_object_get(truth, "drag")) continue;
      assert_relative(flow.stokes.drag, Number(truth, "drag"), 1e-4);
      assert_between(flow.stokes.load - Number(truth, "load"), -1e-4 * p_size, 1e-4 * p_size);
    }
  }
  json_decref(list);
}

/* To first order in re eps, inertia adds this to Reynolds' pressure, where the lower wall slides at 1. */
static double ThinFilmInertia(double Q, double h)
{
  return -27 * Q * Q / (35 * h * h) + 3 * Q / (35 * h) - log(h) / 7;
}

static void InertiaInALongFilmIsThatOfTheClosedForm(void **state)
{
  (void)state;
  enum { POINTS = 64 };
  const double eps = 1e-4, re = 30;
  const Flow flow = Cleared(Solve(FLAT, "1-0.5*cos(2*pi*x)", (TgDrive){{1, 0}, .re = re}, eps, 0));
  double load = -ThinFilmInertia(flow.reynolds.Q, 0.5);
  for (int i = 0; i < POINTS; i++)
    load += ThinFilmInertia(flow.reynolds.Q, 1 - 0.5 * cos(2 * M_PI * i / POINTS)) / POINTS;
  assert_relative(flow.stokes.load, re * eps * load, 1e-4);
  assert_true(flow.summary.unknowns < 30000);
}

/* Upside down, the pocket's drag comes from an integral over the fluid, in which inertia has a part. */
static void WithInertiaTheFluxGivesBackItsPressureDrop(void **state)
{
  (void)state;
  const Flow pushed = Cleared(Solve(FLAT, POCKET, (TgDrive){.value = 50, .re = 20}, 0.25, 3));
  const Flow flipped =
      Cleared(Solve("0,0 0.25,0 0.25,0.5 0.75,0.5 0.75,0 1,0", "1",
                    (TgDrive){.kind = TG_DRIVE_FLUX, .value = pushed.stokes.Q, .re = 20}, 0.25, 3));
  assert_relative(flipped.stokes.dp, 50, 1e-3);
  assert_relative(flipped.stokes.drag, pushed.stokes.drag_top, 1e-3);
}

static void InertiaRefusesWhatRestsOnSuperposition(void **state)
{
  (void)state;
  TgSeries *const series = Series(FLAT, "1-0.2*cos(2*pi*x)", (TgDrive){{1, 0}, .re = 5});
  TgSolution *solution = NULL;
  TgGradient gradient;
  for (int i = 0; i < 2; i++)
    assert_fails(TgSolveFlow(MPI_COMM_SELF, series, 0.1,
                             &(TgSolveSettings){.method = i ? TG_METHOD_RITZ : TG_METHOD_DEFECT}, &solution),
                 TG_BAD_INPUT, "inertia");
  assert_ok(TgSolveFlow(MPI_COMM_SELF, series, 0.1, &(TgSolveSettings){.digits = 3, .prefers_ritz = true},
                        &solution));
  assert_true(solution->summary.method == TG_METHOD_DIRECT && !TgSolutionIntervals(solution));
  assert_fails(TgShapeGradient(series, solution, true, &gradient), TG_BAD_INPUT, "inertia");
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
}

/* With so few steps of GMRES, Newton's method gives out early, and cheaply. */
static void SaysUpToWhichReThereIsASteadyFlow(void **state)
{
  (void)state;
  TgSeries *const series = Series(FLAT, "1-0.5*cos(2*pi*x)", (TgDrive){.value = 60, .re = 100});
  TgSolution *solution = NULL;
  assert_int_equal(PetscOptionsSetValue(NULL, "-thingap_inertia_ksp_max_it", "3"), 0);
  const TgStatus status = TgSolveFlow(MPI_COMM_SELF, series, 0.2, &(TgSolveSettings){0}, &solution);
  assert_int_equal(PetscOptionsClearValue(NULL, "-thingap_inertia_ksp_max_it"), 0);
  assert_fails(status, TG_FAILED, "no steady flow was found at re = 100; there is one up to re = ");
  assert_between(strtod(strrchr(TgLastError(), '=') + 1, NULL), 1, 50);
  TgSeriesDestroy(series);
}

static void LoadHasNoValueWithACornerAtTheStart(void **state)
{
  (void)state;
  const Flow flow = Cleared(Solve("0,0.3 0.5,0 1,0.3", "1", PUSHED, 0.5, 2));
  assert_true(isnan(flow.stokes.load) && isnan(flow.relative.load) && isfinite(flow.stokes.drag));
}

static void RefusesWhatHasNoMeaning(void **state)
{
  (void)state;
  TgSeries *const series = Series(FLAT, POCKET, SLIDING);
  TgSeries *const speck = Series(FLAT, "0,1 0.5,1 0.5,0.5 0.50000001,0.5 0.50000001,1 1,1", SLIDING);
  TgForecast forecast;
  assert_fails(TgSolveForecast(series, 0.1, &(TgSolveSettings){.along = 64}, 1, &forecast), TG_BAD_INPUT,
               "no columns");
  assert_fails(TgSolveForecast(series, 0.1, &(TgSolveSettings){.method = TG_METHOD_DEFECT}, 1, &forecast),
               TG_BAD_INPUT, "no defect");
  assert_fails(TgSolveForecast(series, 0.1, &(TgSolveSettings){.across = 400000}, 1, &forecast), TG_BAD_INPUT,
               "memory");
  assert_fails(TgSolveForecast(series, 1e-9, &(TgSolveSettings){0}, 1, &forecast), TG_BAD_INPUT, "gaps long");
  assert_fails(TgSolveForecast(speck, 1, &(TgSolveSettings){0}, 1, &forecast), TG_BAD_INPUT,
               "too small to mesh");
  TgSeriesDestroy(series);
  TgSeriesDestroy(speck);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(GivesTheReferenceFlows),
                                     cmocka_unit_test(SteepWallTakesTheSameRoute),
                                     cmocka_unit_test(PocketHasItsSingularityAndItsEddies),
                                     cmocka_unit_test(StepAtTheSeamIsAStepLikeAnother),
                                     cmocka_unit_test(DragsBalanceThePressureDrop),
                                     cmocka_unit_test(NearlyStraightCornerChangesNothing),
                                     cmocka_unit_test(NarrowGroovesAreDeadEnds),
                                     cmocka_unit_test(DeepSlotHoldsThePressureOfItsMouth),
                                     cmocka_unit_test(ManyTeethGiveTheFlowOfOne),
                                     cmocka_unit_test(StreamFunctionIsTheSameAloneAndInCompany),
                                     cmocka_unit_test(LongTaperKeepsItsMass),
                                     cmocka_unit_test(GivesTheReferenceFlowsWithInertia),
                                     cmocka_unit_test(InertiaInALongFilmIsThatOfTheClosedForm),
                                     cmocka_unit_test(WithInertiaTheFluxGivesBackItsPressureDrop),
                                     cmocka_unit_test(InertiaRefusesWhatRestsOnSuperposition),
                                     cmocka_unit_test(SaysUpToWhichReThereIsASteadyFlow),
                                     cmocka_unit_test(LoadHasNoValueWithACornerAtTheStart),
                                     cmocka_unit_test(RefusesWhatHasNoMeaning)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
