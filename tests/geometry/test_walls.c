/* Walls of every kind, and the channels between two. */
#include "check.h"
#include "geometry/channel.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const TgDrive AT_REST = {{0, 0}, TG_DRIVE_DP, .value = 1};

/* A formula, or a polygon if the text holds a blank. */
static TgCurve *Wall(const char *text)
{
  TgCurve *wall;
  assert_ok(strchr(text, ' ') ? TgCurveOfPolygonText(TG_CURVE_WALL, text, &wall)
                              : TgCurveOfFormula(TG_CURVE_WALL, text, 0, NULL, &wall));
  return wall;
}

static TgCurve *Sine(double mean, double amplitude)
{
  TgCurve *wall;
  assert_ok(TgCurveOfFourier(TG_CURVE_WALL, 1, (double[]){mean, 0}, (double[]){0, amplitude}, &wall));
  return wall;
}

/* Releases the walls. */
static TgStatus Between(TgCurve *bottom, TgCurve *top, TgChannel *channel)
{
  const TgStatus status = TgChannelBetween(bottom, top, AT_REST, channel);
  TgCurveRelease(bottom);
  TgCurveRelease(top);
  return status;
}

static double Height(const TgCurve *curve, double x)
{
  double y;
  TgCurveTaylor(curve, x, 1, &y);
  return y;
}

static void AssertExtremes(TgCurve *wall, double low, double high)
{
  const TgEnclosure minimum = TgCurveMinimum(wall), maximum = TgCurveMaximum(wall);
  const double slack = 1e-13 * fmax(fabs(low), fabs(high)) + 1e-30;
  assert_between(low, minimum.lower, minimum.upper);
  assert_between(high, maximum.lower, maximum.upper);
  assert_near(minimum.lower, minimum.upper, slack);
  assert_near(maximum.lower, maximum.upper, slack);
  assert_int_equal(TgCurveIsFlat(wall), low == high);
  TgCurveRelease(wall);
}

static double Dip(double x, void *offset)
{
  return *(double *)offset - pow(sin(M_PI * x), 2);
}

static void WallsMayCrossZeroTouchItOrBeConstant(void **state)
{
  (void)state;
  AssertExtremes(Wall("sin(2*pi*x)"), -1, 1);
  AssertExtremes(Wall("sin(pi*(x-0.3))^2"), 0, 1);
  AssertExtremes(Wall("-sin(pi*x)^4"), -1, 0);
  AssertExtremes(Wall("0"), 0, 0);
  AssertExtremes(Wall("-2"), -2, -2);
  AssertExtremes(Wall("sin(2*pi*x)-sin(2*pi*x)"), 0, 0);
  AssertExtremes(Wall("0,-1 1,-1"), -1, -1);
  AssertExtremes(Sine(0, 0), 0, 0);
  AssertExtremes(Sine(0, 0.5), -0.5, 0.5);
  AssertExtremes(Sine(0.5, 0.5), 0, 1);
  AssertExtremes(Sine(-1000, 0.5), -1000.5, -999.5);
  TgCurve *wall;
  assert_fails(TgCurveOfFormula(TG_CURVE_WALL, "1e50+sin(2*pi*x)-1e50", 0, NULL, &wall), TG_BAD_INPUT,
               "cancels");
  assert_fails(TgCurveOfFormula(TG_CURVE_WALL, "-1e21", 0, NULL, &wall), TG_BAD_INPUT, "exceeds");
  assert_fails(TgCurveOfFormula(TG_CURVE_WALL, "x", 0, NULL, &wall), TG_BAD_INPUT, "y(x) is not periodic");
}

static void TheGapIsTheSameHoweverTheWallsAreGivenOrRaised(void **state)
{
  (void)state;
  TgCurve *const pairs[][2] = {{Wall("1000-0.25*sin(2*pi*x)"), Wall("1000.75+0.25*sin(2*pi*x)")},
                               {Sine(1000, -0.25), Sine(1000.75, 0.25)},
                               {Sine(1000, -0.25), Wall("1000.75+0.25*sin(2*pi*x)")},
                               {Wall("-0.75-0.5*sin(2*pi*x)"), Sine(0, 0)},
                               {Wall("0,-1 1,-1"), Sine(-0.25, 0.5)},
                               {NULL, Wall("0.75+0.5*sin(2*pi*x)")}};
  for (size_t i = 0; i < COUNT(pairs); i++) {
    TgChannel channel;
    TgEnclosure integrals[3], radius;
    assert_ok(Between(pairs[i][0], pairs[i][1], &channel));
    assert_false(TgChannelHasCorners(&channel));
    assert_ok(TgGapIntegrals(channel.gap, integrals));
    assert_relative(integrals[0].value, 4 / sqrt(5), 1e-13);
    assert_ok(TgGapRadii(channel.gap, 0, &radius));
    assert_relative(radius.value, 1 / sqrt(1.25 * M_PI * M_PI), 1e-12);
    TgChannelRelease(&channel);
  }
}

static void ParallelWallsHaveAFlatGap(void **state)
{
  (void)state;
  TgCurve *const pairs[][2] = {{Sine(0, 0.25), Wall("0.1+0.25*sin(2*pi*x)")},
                               {Wall("0,1000 0.3,1000.7 1,1000"), Wall("0,1000.1 0.3,1000.8 1,1000.1")},
                               {Wall("0,0.5 0.5,0 1,0.5"), Wall("0.1+abs(x-0.5)")},
                               {Wall("abs(sin(3*pi*x))"), Wall("0.1+abs(sin(3*pi*x))")}};
  for (size_t i = 0; i < COUNT(pairs); i++) {
    TgChannel channel;
    assert_ok(Between(pairs[i][0], pairs[i][1], &channel));
    assert_true(TgCurveIsFlat(channel.gap));
    assert_int_equal(TgChannelHasCorners(&channel), i > 0);
    assert_near(Height(channel.gap, 0.4), 0.1, 1e-12);
    TgChannelRelease(&channel);
  }
}

static TgCurve *RandomPolygon(int count, double mean, unsigned short *seed)
{
  double x[1000] = {0}, y[1000] = {mean};
  for (int i = 1; i < count; i++) {
    x[i] = i == count - 1 ? 1 : i % 7 == 0 ? x[i - 1] : (i + erand48(seed) - 0.5) / count;
    y[i] = mean + 0.3 * erand48(seed);
  }
  TgCurve *wall;
  assert_ok(TgCurveOfPolygon(TG_CURVE_WALL, count, x, y, &wall));
  return wall;
}

static void TheGapIsTopMinusBottomForEveryMix(void **state)
{
  (void)state;
  unsigned short seed[3] = {4, 5, 6};
  TgCurve *const pairs[][2] = {{RandomPolygon(1000, 0, seed), RandomPolygon(900, 0.4, seed)},
                               {Sine(0, 0.2), RandomPolygon(20, 0.4, seed)},
                               {RandomPolygon(20, -1, seed), Wall("0.2*cos(2*pi*x)")},
                               {Sine(0, 0.2), Wall("0.5+max(0,sin(4*pi*x))")},
                               {Sine(0, 0.25), Wall("1+max(0,0.25*sin(2*pi*x))")}};
  for (size_t i = 0; i < COUNT(pairs); i++) {
    TgChannel channel, again;
    assert_ok(Between(pairs[i][0], pairs[i][1], &channel));
    assert_ok(TgChannelAbove(channel.bottom, channel.gap, AT_REST, &again));
    int count;
    double *spans, sum = 0;
    assert_ok(TgChannelSpans(&channel, &count, &spans));
    for (int j = 0; j < count; j++)
      for (int k = 0; k < 100; k++) {
        const double width = (spans[j + 1] - spans[j]) / 100, x = spans[j] + (k + 0.5) * width;
        const double top = Height(channel.top, x), gap = top - Height(channel.bottom, x);
        assert_near(Height(channel.gap, x), gap, 1e-13);
        assert_near(Height(again.top, x), top, 1e-12);
        sum += width / gap;
      }
    TgEnclosure integrals[3];
    assert_ok(TgGapIntegrals(channel.gap, integrals));
    assert_relative(integrals[0].value, sum, 1e-4);
    free(spans);
    TgChannelRelease(&channel);
    TgChannelRelease(&again);
  }
}

static void WallsThatMeetAreRefusedWithThePlace(void **state)
{
  (void)state;
  const char *const cases[][3] = {
      {"0.6*sin(2*pi*x)", "0.5", "h(x) is -0.1 at x = 0.25"},
      {"0,0.3 1,0.3", "0.4+0.1*sin(2*pi*x)", "touches zero at x = 0.75"},
      {"0,0 1,0.3", "0,1 0.7,0.21 1,1", "touches zero at x = 0.7"},
      {"0.5*sin(2*pi*x)", "0,1 0.25,0.5 1,1", "touches zero at x = 0.25"},
      {"0,0 0.3,0 0.3,1 1,0", "0.5+step(x-0.3)*(1-x)*2", "touch or cross at x = 0.3"},
      {"0,0 1,0.5", "0,0.5 1,1", "touch or cross at x = 0"}};
  TgChannel channel;
  for (size_t i = 0; i < COUNT(cases); i++) {
    assert_fails(Between(Wall(cases[i][0]), Wall(cases[i][1]), &channel), TG_BAD_INPUT, cases[i][2]);
    assert_null(channel.gap);
  }
  TgCurve *bottom = Wall("0,0 1,1"), *gap;
  assert_ok(TgGapCreateFormula("0.9", &gap));
  assert_fails(TgChannelAbove(bottom, gap, AT_REST, &channel), TG_BAD_INPUT, "touch or cross at x = 0");
  TgCurveRelease(bottom);
  TgCurveRelease(gap);
}

static void OnlyAWallWithoutKinksMayMove(void **state)
{
  (void)state;
  TgChannel channel;
  assert_ok(Between(Wall("max(0,sin(2*pi*x))^2"), Wall("0,2 0.4,2 0.6,3 1,2"), &channel));
  channel.drive.speeds.bottom = 1;
  assert_ok(TgChannelCheck(&channel));
  channel.drive.speeds.top = 1;
  assert_fails(TgChannelCheck(&channel), TG_BAD_INPUT, "the upper wall moves, but has a corner at x = 0");
  TgChannelRelease(&channel);
}

/* The periodic cubic spline with knots at 0 and 1/2 that runs between -1 and 1. */
static double Spline(double x, void *offset)
{
  const double t = fabs(2 * x - 1);
  return *(double *)offset + 1 - 2 * t * t * (3 - 2 * t);
}

static void AFunctionIsFittedToRoundOffOrToItsTolerance(void **state)
{
  (void)state;
  TgCurve *curve;
  double reached, offset = 0;
  assert_ok(TgCurveOfFunction(TG_CURVE_WALL, Dip, &offset, 0, &reached, &curve));
  assert_between(reached, 0, 1e-15);
  assert_near(Height(curve, 0.25), -0.5, 1e-15);
  TgCurveRelease(curve);
  assert_fails(TgCurveOfFunction(TG_CURVE_GAP, Dip, &offset, 0, NULL, &curve), TG_BAD_INPUT, "positive");
  assert_fails(TgCurveOfFunction(TG_CURVE_WALL, Dip, &offset, NAN, NULL, &curve), TG_BAD_INPUT, "tolerance");
  assert_fails(TgCurveOfFunction(TG_CURVE_WALL, Spline, &offset, 0, NULL, &curve), TG_BAD_INPUT,
               "be given a tolerance");
  for (TgCurveRole role = TG_CURVE_GAP; role <= TG_CURVE_WALL; role++) {
    offset = role == TG_CURVE_GAP ? 1.5 : 0;
    assert_ok(TgCurveOfFunction(role, Spline, &offset, 1e-6, &reached, &curve));
    double error = 0;
    for (int i = 0; i < 5000; i++)
      error = fmax(error, fabs(Height(curve, i / 5000.0) - Spline(i / 5000.0, &offset)));
    assert_between(reached, 1e-7, 1e-6);
    assert_relative(error / (role == TG_CURVE_GAP ? 0.5 : 2), reached, 0.05);
    TgCurveRelease(curve);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(WallsMayCrossZeroTouchItOrBeConstant),
                                     cmocka_unit_test(TheGapIsTheSameHoweverTheWallsAreGivenOrRaised),
                                     cmocka_unit_test(ParallelWallsHaveAFlatGap),
                                     cmocka_unit_test(TheGapIsTopMinusBottomForEveryMix),
                                     cmocka_unit_test(WallsThatMeetAreRefusedWithThePlace),
                                     cmocka_unit_test(OnlyAWallWithoutKinksMayMove),
                                     cmocka_unit_test(AFunctionIsFittedToRoundOffOrToItsTolerance)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
