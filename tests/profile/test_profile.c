/* Tables sampled from known walls must give those walls back. */
#include <stdio.h>

#include "profile/tables.h"

enum { POINTS = 200 };

typedef double (*Wall)(double t);
typedef double (*Spacing)(int i, int count); /* t of point i */

static double Sine(double t)
{
  return 0.6 + 0.4 * sin(2 * M_PI * t);
}
static double Step(double t)
{
  return (0.7 + 0.3 * tanh(3 * cos(2 * M_PI * t))) / (0.7 + 0.3 * tanh(3));
}
static double TwoScales(double t)
{
  return 0.7 + 0.28 * cos(2 * M_PI * t) + 0.02 * cos(40 * M_PI * t);
}
static double Dimple(double t)
{
  return 0.4 + 0.6 * exp(-40 * pow(cos(M_PI * t), 2));
}
static double NoisySine(double t)
{
  return Sine(t) + 0.01 * Scatter((int)(1e6 * t));
}
static double TiltedHeights(double t)
{
  return 1000 - TwoScales(t) + 3 * t;
}

static double Open(int i, int count)
{
  return (double)i / count;
}
static double Closed(int i, int count)
{
  return (double)i / (count - 1);
}
static double Centred(int i, int count)
{
  return (i + 0.5) / count;
}
static double Descending(int i, int count)
{
  return 1 - (double)i / count;
}
static double Jittered(int i, int count)
{
  return (i + 0.9 * Scatter(i)) / count;
}
static double Warped(int i, int count)
{
  return Closed(i, count) - 0.05 * sin(2 * M_PI * Closed(i, count));
}

typedef struct {
  Wall wall;
  Spacing spacing;
  int count, x_decimals;
  double period;
} Sampling;

static TgMeasured *Fit(Sampling sampling, TgMeasuredInput input)
{
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  for (int i = 0; i < sampling.count; i++) {
    const double t = sampling.spacing(i, sampling.count);
    (void)fprintf(stream, "%.*f,%.9f\n", sampling.x_decimals, 3 + sampling.period * t, sampling.wall(t));
  }
  (void)fclose(stream);
  TgMeasured *measured = NULL;
  assert_ok(FitTexts(text, NULL, input, &measured));
  free(text);
  return measured;
}

typedef struct {
  double I3, r_0;
} Measures;

static Measures Measure(const TgGap *gap)
{
  TgEnclosure integrals[3], radius;
  assert_ok(TgGapIntegrals(gap, integrals));
  assert_ok(TgGapRadii(gap, 0, &radius));
  assert_near(TgCurveMaximum(gap).value, 1, 1e-13);
  TgCurveRelease(gap);
  return (Measures){integrals[2].value, radius.value};
}

static Measures OfFormula(const char *formula)
{
  TgGap *gap;
  assert_ok(TgGapCreateFormula(formula, &gap));
  return Measure(gap);
}

/* Destroys it. */
static void ExpectMeasures(TgMeasured *measured, Measures expected, double tolerance)
{
  const Measures measures = Measure(TgCurveRetain(measured->scaled.channel.gap));
  assert_relative(measures.I3, expected.I3, tolerance);
  assert_relative(measures.r_0, expected.r_0, tolerance);
  TgMeasuredDestroy(measured);
}

static void CleanDataGivesTheFormulaAtAnySpacing(void **state)
{
  (void)state;
  const Wall walls[] = {Sine, Step, TwoScales};
  const char *const formulas[] = {"0.6+0.4*sin(2*pi*x)", "(0.7+0.3*tanh(3*cos(2*pi*x)))/(0.7+0.3*tanh(3))",
                                  "0.7+0.28*cos(2*pi*x)+0.02*cos(40*pi*x)"};
  const Sampling samplings[] = {{0, Open, POINTS, 9, 1},       {0, Closed, POINTS, 9, 2 * M_PI},
                                {0, Centred, POINTS, 9, 25},   {0, Descending, POINTS, 3, 0.9876},
                                {0, Open, POINTS, 9, M_PI},    {0, Closed, 2 * POINTS, 3, 1.37},
                                {0, Warped, 2 * POINTS, 9, 1}, {0, Open, 5000, 3, 1}};
  for (size_t i = 0; i < sizeof walls / sizeof *walls; i++) {
    const Measures expected = OfFormula(formulas[i]);
    for (size_t j = 0; j < sizeof samplings / sizeof *samplings; j++) {
      Sampling sampling = samplings[j];
      sampling.wall = walls[i];
      TgMeasured *measured = Fit(sampling, (TgMeasuredInput){0});
      assert_true(measured->top->is_smooth && !measured->filtered && !measured->warning_count);
      assert_relative(measured->scaled.eps, 1 / sampling.period, pow(10, -sampling.x_decimals) + 2e-6);
      assert_between(measured->top->rms_residual, 0, 1e-6);
      if (walls[i] == Sine) assert_int_equal(measured->top->shape.waves.modes, 1);
      ExpectMeasures(measured, expected, 2e-4);
    }
  }
}

static void FlatEndsTakeTheRoundPeriod(void **state)
{
  (void)state;
  const Measures expected = OfFormula("0.4+0.6*exp(-40*cos(pi*x)^2)");
  const Spacing spacings[] = {Open, Closed, Warped};
  for (size_t i = 0; i < sizeof spacings / sizeof *spacings; i++) {
    TgMeasured *measured = Fit((Sampling){Dimple, spacings[i], POINTS, 9, 2}, (TgMeasuredInput){0});
    assert_near(measured->scaled.period, 2, 0);
    ExpectMeasures(measured, expected, 2e-4);
  }
  ExpectMeasures(
      Fit((Sampling){Dimple, Jittered, POINTS, 9, M_E}, (TgMeasuredInput){.settings.period = {M_E}}),
      expected, 2e-4);
}

static void NoiseIsFollowedUnlessTheToleranceCoversIt(void **state)
{
  (void)state;
  const Sampling sampling = {NoisySine, Open, 1000, 9, 1};
  TgMeasured *measured = Fit(sampling, (TgMeasuredInput){0});
  assert_true(measured->top->shape.is_polygon && !measured->filtered);
  TgMeasuredDestroy(measured);
  measured = Fit(sampling, (TgMeasuredInput){.settings.tolerance = {0.006}});
  assert_true(measured->top->shape.waves.modes == 1 && measured->filtered);
  assert_relative(measured->top->rms_residual, 0.01 / sqrt(12), 0.05);
  ExpectMeasures(measured, OfFormula("0.6+0.4*sin(2*pi*x)"), 0.01);
}

/* -cutoff removes the short wave, whose rms is then the residual. */
static void TiltedHeightsAreLevelledAndFilteredOnRequest(void **state)
{
  (void)state;
  const Sampling sampling = {TiltedHeights, Open, 4000, 9, 8};
  const TgProfileSettings settings = {.clearance = {0.44}, .cutoff = {0.8}, .level = TG_LEVEL_ON};
  TgMeasured *measured = Fit(sampling, (TgMeasuredInput){.settings = settings, .top.units = "mm,um"});
  assert_non_null(strstr(measured->filter_note, "cutoff of 0.8 mm"));
  assert_relative(measured->top->tilt, 3.0 / 8, 1e-6);
  assert_relative(measured->top->rms_residual, 0.02 / sqrt(2), 1e-2);
  assert_relative(measured->scaled.eps, 1e-6 / 8e-3, 1e-3);
  assert_relative(measured->top->shape.waves.cosines[1], 0.28, 1e-3); /* a low wall is a wide gap */

  TgProfileShape half;
  assert_ok(TgProfileRefilter(measured->top, 8.0 / 20, &half));
  assert_relative(half.waves.cosines[20], 0.01, 1e-3);
  TgMeasuredDestroy(measured);
}

#define ROWS(a, b, c, d, e) a "\n" b "\n" c "\n" d "\n" e "\n"

static void ColumnsAndUnitsAreFound(void **state)
{
  (void)state;
  static const struct {
    const char *text, *columns;
    int x, z;
    double ratio;
  } tables[] = {
      {ROWS("1 0 2", "2 2 3", "3 4 2", "4 6 1", "5 8 1"), NULL, 1, 2, 1},
      {ROWS("2 0", "3 2", "2 4", "1 6", "1 8"), NULL, 1, 0, 1},
      {"Gap_um,load,x/mm\n" ROWS("2,5,0", "3,6,2", "2,5,4", "1,7,6", "1,5,8"), NULL, 2, 0, 1e-3},
      {"x in cm  y in cm  z in nm\n" ROWS("0 4 2", "2 5 3", "4 6 2", "6 7 1", "8 8 1"), "1,3", 0, 2, 1e-7},
      {"a;b;valid\n[in];[mil];[1/0]\n0;NaN;0\n" ROWS("2;2;1", "4;3;1", "6;2;1", "8;1;1", "10;1;1"), NULL, 0,
       1, 1e-3},
      {"x,h1,h2\n" ROWS("0,2,2", "2,2,3", "4,3,2", "6,1,1", "8,1,1"), "1,h2", 0, 2, 1}};
  for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
    TgMeasured *measured;
    assert_ok(FitTexts(tables[i].text, NULL, (TgMeasuredInput){.top.columns = tables[i].columns}, &measured));
    assert_int_equal(measured->top->points.count, 5);
    assert_int_equal(measured->top->points.x_column.index, tables[i].x);
    assert_int_equal(measured->top->points.z_column.index, tables[i].z);
    assert_relative(measured->scaled.eps,
                    tables[i].ratio * measured->top->shape.largest / measured->top->period, 1e-14);
    TgMeasuredDestroy(measured);
  }
}

static void UnclearProfilesAreRefused(void **state)
{
  (void)state;
  static const char plain[] = ROWS("0,2", "2,3", "4,2", "6,1", "8,5");
  static const struct {
    const char *text, *words;
    TgMeasuredInput input;
  } faults[] = {{"x,h1,h2\n" ROWS("0,2,2", "2,2,3", "4,3,2", "6,1,1", "8,1,1"),
                 "line 1: cannot tell which",
                 {.other = NULL}},
                {ROWS("0,2", "2,3", "1,2", "6,1", "8,1"), "line 3: x (column 1) turns back", {.other = NULL}},
                {ROWS("0,2", "2,3", "4,-2", "6,1", "8,1"), "line 3: the gap is -2", {.other = NULL}},
                {"0,1\n1,2\n", "-fit lines", {.other = NULL}},
                {plain, "-columns", {.top.columns = "1,3"}},
                {plain, "-units", {.top.units = "mm,furlong"}},
                {plain, "-period", {.settings.period = {100}}},
                {plain, "-level on", {.settings.clearance = {1}}},
                {plain, "-cutoff", {.settings.cutoff = {1e-3}}}};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
    TgMeasured *measured;
    assert_fails(FitTexts(faults[i].text, NULL, faults[i].input, &measured), TG_BAD_INPUT, faults[i].words);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(CleanDataGivesTheFormulaAtAnySpacing),
                                     cmocka_unit_test(FlatEndsTakeTheRoundPeriod),
                                     cmocka_unit_test(NoiseIsFollowedUnlessTheToleranceCoversIt),
                                     cmocka_unit_test(TiltedHeightsAreLevelledAndFilteredOnRequest),
                                     cmocka_unit_test(ColumnsAndUnitsAreFound),
                                     cmocka_unit_test(UnclearProfilesAreRefused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
