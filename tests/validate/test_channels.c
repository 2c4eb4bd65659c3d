/* Two curved walls under a pressure drop or a flux: against reference values, other authors, and symmetries.
 */
#include <jansson.h>
#include <stdio.h>

#include "base/legendre.h"
#include "check.h"
#include "expansion/series.h"
#include "validate/flow/quantities.h"
#include "validate/solve/solution.h"

enum { FORMULA_SIZE = 256 };

typedef struct {
  TgSeries *series;
  TgSolution *solution;
  TgSummary summary;
  TgComparison comparison;
} Flow;

static TgSeries *Series(const char *bottom_formula, const char *top_formula, TgDrive drive)
{
  TgCurve *bottom, *top;
  TgChannel channel;
  TgSeries *series;
  assert_ok(TgCurveOfFormula(TG_CURVE_WALL, bottom_formula, 0, NULL, &bottom));
  assert_ok(TgCurveOfFormula(TG_CURVE_WALL, top_formula, 0, NULL, &top));
  assert_ok(TgChannelBetween(bottom, top, drive, &channel));
  assert_ok(TgSeriesOfChannel(&channel, &series));
  TgChannelRelease(&channel);
  TgCurveRelease(bottom);
  TgCurveRelease(top);
  return series;
}

static Flow Solve(TgSeries *series, double eps, TgSettings settings)
{
  Flow flow = {.series = series};
  assert_ok(TgSolve(MPI_COMM_SELF, series, eps, &settings, &flow.solution));
  flow.summary = TgSolutionSummary(flow.solution);
  assert_ok(TgSolutionCompare(flow.solution, &flow.comparison));
  return flow;
}

static void Clear(Flow *flow)
{
  TgSolutionDestroy(flow->solution);
  TgSeriesDestroy(flow->series);
}

static TgFields At(const Flow *flow, double x, double s)
{
  TgFields fields;
  assert_ok(TgSolutionSample(flow->solution, 1, &x, &s, &fields));
  return fields;
}

/* ---- The reference channels ---- */

static double Number(const json_t *object, const char *key)
{
  assert_true(json_is_number(json_object_get(object, key)));
  return json_number_value(json_object_get(object, key));
}

static TgSeries *ReferenceSeries(const json_t *entry, TgDriveKind kind, double value)
{
  return Series(json_string_value(json_object_get(entry, "bottom")),
                json_string_value(json_object_get(entry, "top")),
                (TgDrive){{Number(entry, "v0"), Number(entry, "v1")}, kind, .value = value});
}

static int ReadChannels(void **state)
{
  char path[4096];
  (void)snprintf(path, sizeof path, "%s/tests/reference/channels.json", getenv("THINGAP_SOURCE"));
  json_t *const channels = *state = json_load_file(path, 0, NULL);
  for (size_t i = json_array_size(channels); i-- > 0;)
    if (json_object_get(json_array_get(channels, i), "steep")) json_array_remove(channels, i);
  return json_array_size(channels) == 4 ? 0 : -1;
}

static int FreeChannels(void **state)
{
  json_decref(*state);
  return 0;
}

static void FluxTermsMatch(void **state)
{
  size_t i, k;
  json_t *entry, *term;
  json_array_foreach((json_t *)*state, i, entry)
  {
    TgSeries *const series = ReferenceSeries(entry, TG_DRIVE_DP, Number(entry, "dp"));
    json_array_foreach(json_object_get(entry, "flux_terms"), k, term)
    {
      double flux;
      assert_ok(TgSeriesFlux(series, 2 * (int)k, &flux));
      assert_relative(flux, json_number_value(term), 1e-9);
    }
    /* The recursion's pressure falls by dp only if the flux, from another formula, is right. */
    const TgTerms *terms;
    assert_ok(TgSeriesTerms(series, TG_MAX_ORDER, &terms));
    for (int order = 0; order <= TG_MAX_ORDER; order += 2)
      assert_between(terms->term[order / 2].resolution_error, 0, 1e-9);
    TgSeriesDestroy(series);
  }
}

static void CheckQuantities(const TgQuantities *got, const json_t *expected, double pressure,
                            double tolerance)
{
  assert_relative(got->Q, Number(expected, "Q"), tolerance);
  assert_relative(got->shear_bottom, Number(expected, "shear_bottom"), tolerance);
  assert_near(got->load, Number(expected, "load"), tolerance * pressure);
}

static void CheckFlow(const Flow *flow, const json_t *expected, double tolerance)
{
  const double omega = Number(expected, "omega_norm"), p = Number(expected, "p_norm");
  assert_relative(flow->summary.omega_norm, omega, tolerance);
  assert_relative(flow->summary.p_norm, p, tolerance);
  CheckQuantities(&flow->comparison.models[0].quantities, expected, p, tolerance);
  size_t i;
  json_t *probe;
  json_array_foreach(json_object_get(expected, "probes"), i, probe)
  {
    const TgFields got = At(flow, Number(probe, "x"), Number(probe, "s"));
    assert_near(got.u, Number(probe, "u"), tolerance * omega);
    assert_near(got.v, Number(probe, "v"), tolerance * omega);
    assert_near(got.omega, Number(probe, "omega"), tolerance * omega);
    assert_near(got.p, Number(probe, "p"), tolerance * p);
  }
}

static void CheckErrors(const Flow *flow, const json_t *expected)
{
  size_t i;
  json_t *row;
  json_array_foreach(json_object_get(expected, "orders"), i, row)
  {
    TgErrors got;
    assert_ok(TgSolutionErrors(flow->solution, (int)Number(row, "order"), &got));
    assert_relative(got.u, Number(row, "err_u"), 1e-6);
    assert_relative(got.omega, Number(row, "err_omega"), 1e-6);
    assert_relative(got.p, Number(row, "err_p"), 1e-6);
    assert_near(got.Q, Number(row, "err_Q"), 1e-6 * got.u);
  }
}

/* Each channel's errors at every eps; and its flow to eight digits, where that is not too dear for a test. */
static void FlowsAndErrorsMatch(void **state)
{
  static const int orders[] = {0, 2, 6};
  size_t i, j;
  json_t *entry, *expected;
  json_array_foreach((json_t *)*state, i, entry)
  {
    TgSeries *const series = ReferenceSeries(entry, TG_DRIVE_DP, Number(entry, "dp"));
    json_array_foreach(json_object_get(entry, "cases"), j, expected)
    {
      const double eps = Number(expected, "eps");
      Flow flow = Solve(series, eps, (TgSettings){orders, 3, .goal = TG_GOAL_ERRORS});
      CheckErrors(&flow, expected);
      CheckQuantities(&flow.comparison.models[1].quantities, json_object_get(expected, "reynolds"), 1, 1e-10);
      assert_between(flow.summary.iterations, 0, 30);
      TgSolutionDestroy(flow.solution);
      if (eps > 0.2 && !getenv("THINGAP_LONG_TESTS")) continue;
      flow = Solve(series, eps, (TgSettings){.digits = 8});
      CheckFlow(&flow, expected, 1e-7);
      TgSolutionDestroy(flow.solution);
    }
    TgSeriesDestroy(series);
  }
}

/* By either method, the reference flux gives the reference flow back, with its pressure drop. */
static void AFluxGivesThePressureDrop(void **state)
{
  const json_t *const entry = json_array_get(*state, 2);
  const json_t *const expected = json_array_get(json_object_get(entry, "cases"), 1);
  for (TgMethod method = TG_METHOD_DIRECT; method <= TG_METHOD_DEFECT; method++) {
    Flow flow = Solve(ReferenceSeries(entry, TG_DRIVE_FLUX, Number(expected, "Q")), Number(expected, "eps"),
                      (TgSettings){.method = method});
    CheckFlow(&flow, expected, 1e-5);
    const TgFlowModel *const models = flow.comparison.models;
    assert_relative(models[0].quantities.dp, Number(entry, "dp"), 1e-6);
    assert_near(models[1].relative.dp, models[1].quantities.dp / models[0].quantities.dp - 1, 1e-12);
    assert_near(At(&flow, 1.3, 0.4).p, At(&flow, 0.3, 0.4).p - Number(entry, "dp"), 1e-5);
    Clear(&flow);
  }
}

/* ---- Other authors' channels ---- */

static void ConstrictionOfTavakolAndOthers(void **state)
{
  (void)state;
  const double L = 0.6, w = sqrt(1 - L), pi2 = TG_PI * TG_PI;
  const double dp[] = {3 * (3 * L * L - 8 * L + 8) / (2 * pow(w, 5)), 24 * pi2 * L * L / (5 * pow(w, 3)),
                       64 * pi2 * pi2 * (428 * (w - 1) + 214 * (2 - w) * L - 53 * L * L) / (175 * w)};
  TgSeries *const series = Series("0", "1-0.3*(1+cos(2*pi*x))", (TgDrive){{0, 0}, TG_DRIVE_FLUX, .value = 1});
  for (int k = 0; k < 3; k++) {
    TgFluxTerm term;
    assert_ok(TgSeriesFluxTerm(series, 2 * k, &term));
    assert_relative(term.dp, dp[k], 1e-12);
    assert_true(term.Q == (k == 0));
  }
  TgSeriesDestroy(series);
}

static void WavyChannelsOfMalevichAndOfPozrikidis(void **state)
{
  (void)state;
  Flow flow = Solve(
      Series("-0.5-0.25*cos(2*pi*x)", "0.5+0.25*cos(2*pi*x)", (TgDrive){{0, 0}, TG_DRIVE_DP, .value = 12}),
      1 / (2 * TG_PI), (TgSettings){0});
  assert_near(flow.summary.Q, 0.42262438, 1e-8);
  Clear(&flow);
  flow = Solve(Series("0", "1-0.2*cos(2*pi*x)", (TgDrive){.speeds = {1, 0}}), 0.5, (TgSettings){0});
  assert_relative(TG_PI * flow.summary.Q, 1.42362472512917, 1e-8);
  Clear(&flow);
  flow = Solve(Series("0", "1-0.4*cos(2*pi*x)", (TgDrive){.speeds = {1, 0}}), 0.5, (TgSettings){.digits = 5});
  assert_relative(TG_PI * flow.summary.Q, 1.137148787106, 1e-7);
  Clear(&flow);
}

/* ---- Random channels ---- */

static double Random(uint64_t *seed)
{
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) / 0x1p52 - 1;
}

typedef struct {
  char walls[2][FORMULA_SIZE];
  TgDrive drive;
  double eps;
} RandomChannel;

static RandomChannel Draw(uint64_t seed)
{
  RandomChannel channel = {0};
  for (int side = 0; side < 2; side++) {
    double r[4];
    for (int i = 0; i < 4; i++) r[i] = Random(&seed);
    (void)snprintf(channel.walls[side], FORMULA_SIZE, "%.1f+%.4f*sin(2*pi*x+%.4f)+%.4f*sin(4*pi*x+%.4f)",
                   0.7 * side, 0.15 * r[0], 3 * r[1], 0.04 * r[2], 3 * r[3]);
  }
  channel.drive.speeds.bottom = Random(&seed);
  channel.drive.speeds.top = Random(&seed);
  channel.drive.kind = TG_DRIVE_DP;
  channel.drive.value = 20 * Random(&seed);
  channel.eps = 0.08 + 0.04 * Random(&seed);
  return channel;
}

/* With a prefix before each wall's formula, and with the wall `lower` below. */
static Flow SolveChanged(const RandomChannel *channel, const char *prefix, int lower, TgDrive drive)
{
  char walls[2][2 * FORMULA_SIZE];
  for (int side = 0; side < 2; side++)
    (void)snprintf(walls[side], sizeof walls[side], "%.9s(%.255s)", prefix, channel->walls[side ^ lower]);
  return Solve(Series(walls[0], walls[1], drive), channel->eps, (TgSettings){.digits = 7});
}

static void AssertFields(TgFields got, TgFields expected)
{
  assert_near(got.u, expected.u, 1e-5);
  assert_near(got.v, expected.v, 1e-5);
  assert_near(got.omega, expected.omega, 1e-5);
  assert_near(got.p, expected.p, 1e-5);
}

static void AssertTermsMirror(TgSeries *series, TgSeries *mirrored)
{
  TgFields term, image;
  assert_ok(TgSeriesTerm(series, TG_MAX_ORDER, 0.3, 0.2, &term));
  assert_ok(TgSeriesTerm(mirrored, TG_MAX_ORDER, 0.3, 0.8, &image));
  const TgTerms *terms;
  assert_ok(TgSeriesTerms(series, TG_MAX_ORDER, &terms));
  const double size = terms->term[TG_MAX_ORDER / 2].velocity_norm;
  assert_near(image.u, term.u, 1e-9 * size);
  assert_near(image.omega, -term.omega, 1e-9 * size);
  assert_near(image.p, term.p, 1e-9 * size);
}

static void SwappingMirrorsAndRaisingChangesNothing(void **state)
{
  (void)state;
  for (uint64_t seed = 1; seed <= 2; seed++) {
    const RandomChannel channel = Draw(seed);
    TgDrive swapped = channel.drive;
    swapped.speeds = (TgSpeeds){channel.drive.speeds.top, channel.drive.speeds.bottom};
    Flow flow = SolveChanged(&channel, "", 0, channel.drive),
         mirrored = SolveChanged(&channel, "-", 1, swapped);
    Flow raised = SolveChanged(&channel, "1000+", 0, channel.drive);
    const TgFields at = At(&flow, 0.3, 0.2);
    AssertFields(At(&mirrored, 0.3, 0.8), (TgFields){at.u, -at.v, -at.omega, at.p});
    AssertFields(At(&raised, 0.3, 0.2), at);
    assert_near(mirrored.summary.Q, flow.summary.Q, 1e-8);
    assert_near(raised.summary.Q, flow.summary.Q, 1e-8);
    if (seed == 1) AssertTermsMirror(flow.series, mirrored.series);
    Clear(&flow);
    Clear(&mirrored);
    Clear(&raised);
  }
}

static void TheFlowIsLinearInItsDrive(void **state)
{
  (void)state;
  const RandomChannel channel = Draw(3);
  const double weights[] = {channel.drive.speeds.bottom, channel.drive.speeds.top, channel.drive.value};
  TgFields sum = {0};
  for (int i = 0; i < 3; i++) {
    Flow part = SolveChanged(&channel, "", 0, (TgDrive){{i == 0, i == 1}, TG_DRIVE_DP, .value = i == 2});
    const TgFields at = At(&part, 0.6, 0.7);
    sum = (TgFields){sum.u + weights[i] * at.u, sum.v + weights[i] * at.v, sum.omega + weights[i] * at.omega,
                     sum.p + weights[i] * at.p};
    Clear(&part);
  }
  Flow flow = SolveChanged(&channel, "", 0, channel.drive);
  AssertFields(At(&flow, 0.6, 0.7), sum);
  Clear(&flow);
}

/* The integral of tau^2 + gamma^2 is dp Q, plus each wall's speed times the force along it. The forces along
 * x on the two walls balance the pressure on the ends, which checks the drag. */
static void DissipationIsTheWorkDone(void **state)
{
  (void)state;
  enum { ALONG = 96, ACROSS = 16, POINTS = ACROSS + 2 };
  for (uint64_t seed = 4; seed <= 5; seed++) {
    const RandomChannel channel = Draw(seed);
    Flow flow = SolveChanged(&channel, "", 0, channel.drive);
    double x[ALONG], dx[ALONG], s[POINTS] = {0, 1}, ds[POINTS] = {0}, dissipation = 0, drag = 0;
    double work = channel.drive.value * flow.summary.Q;
    TgGaussRule(ALONG, x, dx);
    TgGaussRule(ACROSS, s + 2, ds + 2);
    for (int i = 0; i < ALONG; i++) {
      double section[POINTS], b[2], h[2];
      TgFlowPoint at[POINTS];
      for (int j = 0; j < POINTS; j++) section[j] = x[i];
      assert_ok(TgSolutionSampleAll(flow.solution, POINTS, section, s, at, NULL));
      TgChannelTaylor(TgSeriesChannel(flow.series), x[i], 2, b, h);
      for (int j = 2; j < POINTS; j++)
        dissipation += dx[i] * ds[j] * h[0] * (at[j].tau * at[j].tau + at[j].gamma * at[j].gamma);
      for (int top = 0; top < 2; top++) {
        const double z = channel.eps * (b[1] + top * h[1]);
        const double speed = top ? channel.drive.speeds.top : -channel.drive.speeds.bottom;
        work += dx[i] * speed * ((1 - z * z) * at[top].tau + 2 * z * at[top].gamma) / sqrt(1 + z * z);
      }
      drag += dx[i] * (at[0].tau + b[1] * (at[0].p + channel.drive.value * x[i] + channel.eps * at[0].gamma));
    }
    assert_relative(dissipation, work, 1e-6);
    assert_near(flow.comparison.models[0].quantities.drag, drag, 1e-6);
    Clear(&flow);
  }
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(FluxTermsMatch),
                                     cmocka_unit_test(FlowsAndErrorsMatch),
                                     cmocka_unit_test(AFluxGivesThePressureDrop),
                                     cmocka_unit_test(ConstrictionOfTavakolAndOthers),
                                     cmocka_unit_test(WavyChannelsOfMalevichAndOfPozrikidis),
                                     cmocka_unit_test(SwappingMirrorsAndRaisingChangesNothing),
                                     cmocka_unit_test(TheFlowIsLinearInItsDrive),
                                     cmocka_unit_test(DissipationIsTheWorkDone)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, ReadChannels, FreeChannels);
  MPI_Finalize();
  return failures;
}
