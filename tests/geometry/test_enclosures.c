/* Extremes, I_m and r_k against closed forms, reference values and dense sampling. */
#include <stdio.h>

#include "check.h"
#include "geometry/curve/curve.h"
#include "text/json.h"

/* The enclosure is tight, and holds the expected number, which is itself only good to that tolerance. */
static void AssertEncloses(TgEnclosure enclosure, double expected, double tolerance)
{
  assert_between(enclosure.value, enclosure.lower, enclosure.upper);
  assert_between(expected, enclosure.lower * (1 - tolerance), enclosure.upper * (1 + tolerance));
  assert_relative(enclosure.upper, enclosure.lower, 1e-13);
}

static TgEnclosure Integral(const TgGap *gap, int m)
{
  TgEnclosure integrals[3];
  assert_ok(TgGapIntegrals(gap, integrals));
  return integrals[m - 1];
}

static void SineGapsMatchTheirClosedForms(void **state)
{
  (void)state;
  const double minima[] = {0.9, 0.2, 0.01, 1e-6, 1e-15};
  for (int i = 0; i < 5; i++) {
    const double a = minima[i], mean = (1 + a) / 2, amplitude = (1 - a) / 2;
    TgGap *gap;
    assert_ok(TgGapCreateSine(a, &gap));
    AssertEncloses(TgCurveMinimum(gap), a, 0);
    AssertEncloses(TgCurveMaximum(gap), 1, 0);
    AssertEncloses(Integral(gap, 1), pow(a, -0.5), 1e-15);
    AssertEncloses(Integral(gap, 2), mean * pow(a, -1.5), 1e-15);
    AssertEncloses(Integral(gap, 3), (mean * mean + amplitude * amplitude / 2) * pow(a, -2.5), 1e-15);
    TgEnclosure r_0;
    assert_ok(TgGapRadii(gap, 0, &r_0));
    AssertEncloses(r_0, 1 / (2 * M_PI * fmax(amplitude, sqrt(amplitude / 2))), 1e-15);
    TgGapDestroy(gap);
  }
}

static double Member(const json_t *object, const char *key)
{
  return json_number_value(json_object_get(object, key));
}

static void ReferenceGapsMatch(void **state)
{
  (void)state;
  json_t *gaps;
  assert_ok(TgJsonRead(getenv("THINGAP_SOURCE"), "tests/reference/geometries.json", &gaps));
  assert_int_equal(json_array_size(gaps), 2);
  for (size_t i = 0; i < json_array_size(gaps); i++) {
    const json_t *expected = json_array_get(gaps, i), *r_k = json_object_get(expected, "r_k");
    TgGap *gap;
    assert_ok(TgGapCreateFormula(json_string_value(json_object_get(expected, "h")), &gap));
    AssertEncloses(TgCurveMinimum(gap), Member(expected, "h_min"), 1e-12);
    AssertEncloses(TgCurveMaximum(gap), Member(expected, "h_max"), 1e-12);
    AssertEncloses(Integral(gap, 1), Member(expected, "I1"), 1e-12);
    AssertEncloses(Integral(gap, 2), Member(expected, "I2"), 1e-12);
    AssertEncloses(Integral(gap, 3), Member(expected, "I3"), 1e-12);
    TgEnclosure radii[7];
    assert_ok(TgGapRadii(gap, 6, radii));
    for (size_t k = 0; k <= 6; k++)
      AssertEncloses(radii[k], json_number_value(json_array_get(r_k, k)), 1e-12);
    TgGapDestroy(gap);
  }
  json_decref(gaps);
}

/* For a dip of depth d and width w, the curvature at the bottom is 2 d / w^2. */
static void APeakBetweenSamplesIsFound(void **state)
{
  (void)state;
  TgGap *gap;
  assert_ok(TgGapCreateFormula("1-0.25*exp(-((x-0.31415926)/1e-9)^2)", &gap));
  AssertEncloses(TgCurveMinimum(gap), 0.75, 0);
  TgEnclosure r_0;
  assert_ok(TgGapRadii(gap, 0, &r_0));
  AssertEncloses(r_0, 1e-9 / sqrt(0.75 * 0.25), 1e-15);
  const double *breaks;
  const int count = TgCurveSpans(gap, &breaks);
  assert_true(breaks[0] == 0 && breaks[count] == 1);
  for (int i = 0; i < count; i++)
    assert_between(breaks[i + 1] - breaks[i], 1e-11,
                   breaks[i] < 0.31415926 && breaks[i + 1] > 0.31415926 ? 4e-9 : 1);
  TgGapDestroy(gap);
}

/* Squeezing n wavelengths into the period divides r_k by n, and changes nothing else. */
static void ManyWavelengthsScaleTheRadii(void **state)
{
  (void)state;
  TgGap *one, *many;
  assert_ok(TgGapCreateFormula("1/(2+cos(2*pi*x))", &one));
  assert_ok(TgGapCreateFormula("1/(2+cos(100*pi*x))", &many));
  TgEnclosure wide[6], narrow[6];
  assert_ok(TgGapRadii(one, 5, wide));
  assert_ok(TgGapRadii(many, 5, narrow));
  for (int k = 0; k <= 5; k++) AssertEncloses(narrow[k], wide[k].value / 50, 1e-13);
  AssertEncloses(Integral(many, 3), 11, 0);
  TgGapDestroy(one);
  TgGapDestroy(many);
}

static void RadiiDoNotDependOnHowManyAreAskedFor(void **state)
{
  (void)state;
  TgGap *gap;
  assert_ok(TgGapCreateFormula("0.6+0.3*tanh(sin(2*pi*x)/0.003)", &gap));
  TgEnclosure all[26], some[26];
  assert_ok(TgGapRadii(gap, 25, all));
  for (int k = 0; k <= 12; k += 4) {
    assert_ok(TgGapRadii(gap, k, some));
    assert_memory_equal(all, some, (k + 1) * sizeof *all);
  }
  assert_fails(TgGapRadii(gap, TG_MAX_RADIUS_INDEX + 1, all), TG_BAD_INPUT, "r_k");
  TgGapDestroy(gap);
}

static void FlatGapsInDisguiseAreFlat(void **state)
{
  (void)state;
  const char *formulas[] = {"sin(2*pi*x)^2+cos(2*pi*x)^2", "1+0*x", "exp(log(1+x))-x", "1+0*sin(2*pi*x)"};
  for (int i = 0; i < 4; i++) {
    TgGap *gap;
    assert_ok(TgGapCreateFormula(formulas[i], &gap));
    TgEnclosure radii[4];
    assert_ok(TgGapRadii(gap, 3, radii));
    assert_true(isinf(radii[0].value) && isinf(radii[3].lower));
    for (int count = 3; count <= 12; count += 9) {
      double jet[12];
      TgCurveTaylor(gap, 0.37, count, jet);
      for (int l = 0; l < count; l++) assert_near(jet[l], l == 0, 0);
    }
    AssertEncloses(Integral(gap, 2), 1, 0);
    TgGapDestroy(gap);
  }
}

/* No sample may beat an enclosure, and the best sample comes near it. */
static void AssertSamplesAgree(const TgGap *gap)
{
  enum { SAMPLES = 1500, MAX_K = 5, TERMS = 2 * MAX_K + 3 };
  double lowest = INFINITY, mean = 0, largest[TERMS] = {0};
  for (int i = 0; i < SAMPLES; i++) {
    double jet[TERMS];
    TgCurveTaylor(gap, (double)i / SAMPLES, TERMS, jet);
    lowest = fmin(lowest, jet[0]);
    mean += pow(jet[0], -3) / SAMPLES;
    for (int l = 1; l < TERMS; l++)
      largest[l] = fmax(fmax(largest[l], largest[l - 1]), pow(fabs(pow(jet[0], l - 1) * jet[l]), 1.0 / l));
  }
  assert_between(lowest, TgCurveMinimum(gap).lower, TgCurveMinimum(gap).upper * 1.001);
  AssertEncloses(Integral(gap, 3), mean, 1e-13);
  TgEnclosure radii[MAX_K + 1];
  assert_ok(TgGapRadii(gap, MAX_K, radii));
  for (int k = 0; k <= MAX_K; k++)
    assert_between(1 / largest[2 * k + 2], radii[k].lower * (1 - 1e-15), radii[k].upper * 1.001);
}

static void RandomGapsAgreeWithDenseSamples(void **state)
{
  (void)state;
  const char *outer[] = {"exp", "tanh", "atan", "sinh", "tan", "cos"};
  unsigned short seed[3] = {6, 1, 8};
  for (int trial = 0; trial < 12; trial++) {
    char formula[200];
    const double first = erand48(seed), phase = erand48(seed), third = 0.3 * erand48(seed);
    (void)snprintf(formula, sizeof formula, "0.8+0.1*%s(%.3f*sin(2*pi*x+%.3f)+%.3f*cos(%d*pi*x))",
                   outer[trial % 6], first, phase, third, 4 + trial / 6 * 2);
    TgGap *gap;
    assert_ok(TgGapCreateFormula(formula, &gap));
    AssertSamplesAgree(gap);
    TgGapDestroy(gap);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(SineGapsMatchTheirClosedForms),        cmocka_unit_test(ReferenceGapsMatch),
      cmocka_unit_test(APeakBetweenSamplesIsFound),           cmocka_unit_test(ManyWavelengthsScaleTheRadii),
      cmocka_unit_test(RadiiDoNotDependOnHowManyAreAskedFor), cmocka_unit_test(FlatGapsInDisguiseAreFlat),
      cmocka_unit_test(RandomGapsAgreeWithDenseSamples)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
