/* Two tables of known walls must give the channel between those walls. */
#include "profile/tables.h"

/* In um, over a period of 200. The gap is 6 + 2 cos - sin, so its extremes are 6 -+ sqrt(5). */
static double Top(double x)
{
  return 7 + 2 * cos(M_PI * x / 100);
}
static double Bottom(double x)
{
  return 1 + sin(M_PI * x / 100);
}
static double Gap(double x)
{
  return Top(x) - Bottom(x);
}
static double TopHeights(double x)
{
  return 40 - Top(x);
}
static double BottomInNanometres(double millimetres)
{
  return 1000 * Bottom(1000 * millimetres);
}
static double Flat(double x)
{
  return 3 + 0 * x;
}

/* Destroys it. The gap is `wider` than that of the walls above, and y may be raised. */
static void ExpectWalls(TgMeasured *measured, double wider)
{
  const TgScaledChannel *scaled = &measured->scaled;
  assert_relative(scaled->height, 6 + sqrt(5) + wider, 1e-8);
  assert_relative(scaled->smallest, 6 - sqrt(5) + wider, 1e-8);
  assert_relative(scaled->eps, scaled->height / 200, 1e-14);
  assert_near(TgCurveMaximum(scaled->channel.gap).value, 1, 1e-13);
  double b, b_0, h;
  TgChannelTaylor(&scaled->channel, 0, 1, &b_0, &h);
  for (int x = 0; x < 200; x += 13) {
    TgChannelTaylor(&scaled->channel, x / 200.0, 1, &b, &h);
    assert_near((b - b_0) * scaled->height, Bottom(x) - Bottom(0), 1e-7);
    assert_near(h * scaled->height, Gap(x) + wider, 1e-7);
  }
  TgMeasuredDestroy(measured);
}

static void TwoTablesMayDifferInRowsStartAndUnits(void **state)
{
  (void)state;
  char *bottom = Sampled("x (mm),z (nm)\n", "%.6f,%.6f\n", BottomInNanometres, 0.002, 0.004, 50);
  char *tops[] = {Sampled("x (um),y (um)\n", "%g,%.9f\n", Top, 0, 2.5, 81),
                  Sampled("x (um),gap (um)\n", "%g,%.9f\n", Gap, 0, 5, 40),
                  Sampled("x (um),z (um)\n", "%g,%.9f\n", TopHeights, 0, 5, 40)};
  for (int i = 0; i < 3; i++) {
    TgMeasured *measured;
    const TgProfileSettings settings = {.clearance = {i == 2 ? 500 : 0, 1e-9}};
    assert_ok(
        FitTexts(tops[i], bottom, (TgMeasuredInput){.settings = settings, .frame = TG_FRAME_OWN}, &measured));
    assert_relative(measured->scaled.period_m, 2e-4, 1e-14);
    ExpectWalls(measured, i == 2 ? 0.5 - 6 + sqrt(5) : 0);
    free(tops[i]);
  }
  free(bottom);
}

static void ArraysAndFormulasServeToo(void **state)
{
  (void)state;
  enum { COUNT = 64 };
  double x[COUNT], top[COUNT], bottom[COUNT];
  for (int i = 0; i < COUNT; i++) {
    x[i] = 200.0 * i / COUNT;
    top[i] = i == 7 ? NAN : Top(x[i]);
    bottom[i] = Bottom(x[i]);
  }
  TgMeasuredInput input = {.top = {NULL, COUNT, x, top, .values = TG_VALUES_Y},
                           .bottom = {NULL, COUNT, x, bottom}};
  TgMeasured *measured;
  assert_ok(TgMeasuredCreate(&input, &measured));
  assert_int_equal(measured->top->points.dropouts, 1);
  ExpectWalls(measured, 0);

  TgCurve *other;
  assert_ok(TgCurveOfFormula(TG_CURVE_WALL, "(7+2*cos(2*pi*x))/(6+sqrt(5))", 0, NULL, &other));
  input = (TgMeasuredInput){.bottom = input.bottom, .other = other, .height = {6 + sqrt(5)}};
  assert_ok(TgMeasuredCreate(&input, &measured));
  ExpectWalls(measured, 0);
  input.settings.clearance.value = 1;
  assert_ok(TgMeasuredCreate(&input, &measured));
  assert_relative(measured->scaled.smallest, 1, 1e-12);
  TgMeasuredDestroy(measured);
  TgCurveRelease(other);
  x[9] = 0;
  assert_fails(TgMeasuredCreate(&(TgMeasuredInput){.top = input.bottom}, &measured), TG_BAD_INPUT,
               "point 10: x");
}

static void AFlatWallMayBeLeftOut(void **state)
{
  (void)state;
  char *wavy = Sampled("", "%g,%.9f\n", Bottom, 0, 5, 40), *flat = Sampled("", "%g,%g\n", Flat, 0, 7, 9);
  const char *const pairs[][2] = {{wavy, NULL}, {wavy, flat}, {NULL, wavy}, {flat, wavy}};
  for (int i = 0; i < 4; i++) {
    TgMeasured *measured;
    assert_ok(FitTexts(pairs[i][0], pairs[i][1],
                       (TgMeasuredInput){.settings.clearance = {2}, .frame = TG_FRAME_OWN}, &measured));
    assert_relative(measured->scaled.eps, 4.0 / 200, 1e-8);
    assert_int_equal(TgChannelHasFlatBottom(&measured->scaled.channel), i < 2);
    double b, h;
    TgChannelTaylor(&measured->scaled.channel, 0.25, 1, &b, &h);
    assert_near(h, 0.5, 1e-8);
    assert_near(b, i < 2 ? 0 : 0.5, 1e-8);
    TgMeasuredDestroy(measured);
  }
  free(wavy);
  free(flat);
}

static void PolygonsKeepTheirPlaces(void **state)
{
  (void)state;
  TgMeasured *measured;
  assert_ok(
      FitTexts("x,y\n0,4\n6,4\n6,5\n10,5\n", "x,y\n2,0\n5,0\n5,1\n12,1\n", (TgMeasuredInput){0}, &measured));
  static const double gaps[] = {3, 3, 4, 4, 4, 3, 4, 4, 4, 4};
  for (int i = 0; i < 10; i++) {
    double b, h;
    TgChannelTaylor(&measured->scaled.channel, (i + 0.5) / 10, 1, &b, &h);
    assert_near(4 * h, gaps[i], 1e-14);
  }
  TgMeasuredDestroy(measured);
}

static void AClearanceMirrorsNoFaceOfOneFrame(void **state)
{
  (void)state;
  char *top = Sampled("", "%g,%.9f\n", Top, 0, 5, 40), *bottom = Sampled("", "%g,%.9f\n", Bottom, 0, 5, 40);
  TgMeasuredInput input = {.settings.clearance = {1}};
  TgMeasured *measured;
  assert_fails(FitTexts(top, bottom, input, &measured), TG_BAD_INPUT, "-frame shared");
  assert_fails(FitTexts(bottom, bottom, input, &measured), TG_BAD_INPUT, "-frame shared");
  input.frame = TG_FRAME_SHARED;
  assert_ok(FitTexts(top, bottom, input, &measured));
  ExpectWalls(measured, 1 - 6 + sqrt(5));
  free(top);
  free(bottom);
}

/* Both walls swing by a thousand times the gap between them, so 0.2% of their range would be no bound. */
static void TheToleranceFollowsTheGapBetweenTwoWalls(void **state)
{
  (void)state;
  enum { COUNT = 400 };
  double x[COUNT], top[COUNT], bottom[COUNT];
  for (int i = 0; i < COUNT; i++) {
    x[i] = (double)i / COUNT;
    bottom[i] = 500 * sin(2 * M_PI * x[i]) + 0.4 * Scatter(i);
    top[i] = bottom[i] + 1 + 0.8 * Scatter(i + COUNT);
  }
  const TgMeasuredInput input = {.top = {NULL, COUNT, x, top, .values = TG_VALUES_Y},
                                 .bottom = {NULL, COUNT, x, bottom}};
  TgMeasured *measured;
  assert_ok(TgMeasuredCreate(&input, &measured));
  for (int i = 0; i < COUNT; i++) {
    double b, h;
    TgChannelTaylor(&measured->scaled.channel, x[i], 1, &b, &h);
    assert_relative(h * measured->scaled.height, top[i] - bottom[i], 0.004);
  }
  TgMeasuredDestroy(measured);
}

static void UnclearPairsAreRefused(void **state)
{
  (void)state;
#define WALL "0,4\n6,4\n6,5\n10,5\n"
  static const char *const faults[][3] = {
      {WALL, WALL, "the gap or the upper wall's y"},
      {NULL, WALL, "needs an upper one"},
      {"x,y\n" WALL, "x,y\n0,0\n1,1\n30,0\n", "period 10 and the lower one 30"},
      {"x (mm),y (um)\n" WALL, "x,y\n" WALL, "-bottom_units"},
      {"x,y\n" WALL, "x,y\n0,0\n3,4.5\n10,0\n", "x = 0."},
      {"x,y\n" WALL, "x,y\n0,7\n3,8\n10,7\n", "lies below"}};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
    TgMeasured *measured;
    assert_fails(FitTexts(faults[i][0], faults[i][1], (TgMeasuredInput){0}, &measured), TG_BAD_INPUT,
                 faults[i][2]);
  }
}

/* x rises by 1 and has no name, so it would count the rows if the period were far longer. */
static void APeriodCutsATraceInAnyUnit(void **state)
{
  (void)state;
  char *top = Sampled("", "%g,%.9f\n", Gap, 0, 1, 401);
  const TgLength periods[] = {{200, 0}, {0.2, 1e-3}, {2e5, 1e-9}};
  for (int i = 0; i < 3; i++) {
    TgMeasured *measured;
    assert_ok(
        FitTexts(top, NULL, (TgMeasuredInput){.top.units = "um", .settings.period = periods[i]}, &measured));
    assert_int_equal(measured->top->fitted, 201);
    TgMeasuredDestroy(measured);
  }
  free(top);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TwoTablesMayDifferInRowsStartAndUnits),
                                     cmocka_unit_test(ArraysAndFormulasServeToo),
                                     cmocka_unit_test(AFlatWallMayBeLeftOut),
                                     cmocka_unit_test(APeriodCutsATraceInAnyUnit),
                                     cmocka_unit_test(PolygonsKeepTheirPlaces),
                                     cmocka_unit_test(AClearanceMirrorsNoFaceOfOneFrame),
                                     cmocka_unit_test(TheToleranceFollowsTheGapBetweenTwoWalls),
                                     cmocka_unit_test(UnclearPairsAreRefused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
