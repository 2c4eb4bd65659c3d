/* Whatever the rows, the wall follows them: as a polygon, where no short Fourier series does. */
#include "geometry/channel.h"
#include "profile/tables.h"

static double Step(double x)
{
  return fmod(x, 200) < 143.6 ? 9.33 : 5;
}
static double Taper(double x)
{
  return fmax(5, 10 - x / 31.5);
}
static double Wedge(double x)
{
  return 10 - x / 40;
}
static double Groove(double x)
{
  return x >= 80 && x < 120 ? 2 : 1;
}
static double Sawtooth(double x)
{
  return 5 + fmod(x, 50) / 10;
}
static double NoisyGroove(double x)
{
  return Groove(x) + 0.006 * (Scatter((int)(100 * x)) + Scatter((int)(100 * x) + 1));
}
static double TiltedGroove(double x)
{
  return 0.002 * x - NoisyGroove(x);
}
static double Sine(double x)
{
  return 15 + 5 * sin(M_PI * x / 100);
}
static double Parabola(double x)
{
  return 5 + pow(x / 100, 2);
}

static double ShallowGrooves(double x)
{
  return round(fmax(20, 40 - x / 4)) + (x > 100 && fmod(x, 20) < 5);
}

static TgMeasured *Fit(const char *format, double (*wall)(double), double step, int count,
                       TgProfileSettings settings)
{
  char *text = Sampled("", format, wall, 0, step, count);
  TgMeasured *measured = NULL;
  assert_ok(FitTexts(text, NULL, (TgMeasuredInput){.settings = settings}, &measured));
  free(text);
  return measured;
}

static double GapAt(const TgMeasured *measured, double x)
{
  double h;
  TgCurveTaylor(measured->scaled.channel.gap, x / measured->scaled.period, 1, &h);
  return h * measured->scaled.height;
}

static int Pieces(const TgMeasured *measured)
{
  const double *breaks;
  return TgCurveBreaks(measured->scaled.channel.gap, &breaks);
}

/* A sampled step is an edge between its two rows. */
static void SamplesAreThinnedToTheirPieces(void **state)
{
  (void)state;
  static const struct {
    double (*wall)(double);
    const char *format;
    int most_pieces;
    double tolerance;
  } walls[] = {{Step, "%g,%g\n", 4, 1e-14},   {Taper, "%g,%.17g\n", 2, 1e-12},  {Taper, "%g,%.3f\n", 2, 1e-3},
               {Taper, "%g,%.1f\n", 3, 0.1},  {Wedge, "%g,%g\n", 1, 1e-12},     {Groove, "%g,%.0f\n", 5, 0},
               {Groove, "%.3e,%.3f\n", 5, 0}, {Sawtooth, "%g,%.4f\n", 8, 1e-12}};
  for (size_t i = 0; i < sizeof walls / sizeof *walls; i++)
    for (int closed = 0; closed < 2; closed++) {
      TgMeasured *measured = Fit(walls[i].format, walls[i].wall, 0.5, 400 + closed, (TgProfileSettings){0});
      if (!measured->top->shape.is_polygon || Pieces(measured) > walls[i].most_pieces)
        fail_msg("wall %zu, closed %d: %d pieces", i, closed, Pieces(measured));
      assert_near(measured->scaled.period, closed || walls[i].wall == Groove ? 200 : 199.5, 0);
      for (int k = 0; k < 29; k++)
        assert_near(GapAt(measured, 7 * k + 1.1), walls[i].wall(7 * k + 1.1), walls[i].tolerance);
      TgMeasuredDestroy(measured);
    }
}

static void ARoundedSineHasOneMode(void **state)
{
  (void)state;
  static const char *const formats[] = {"%g,%.17g\n", "%g,%.4f\n", "%g,%.2f\n", "%g,%.1f\n", "%g,%.0f\n"};
  static const int counts[] = {12, 20, 50, 200, 1000};
  for (size_t j = 0; j < 5; j++)
    for (size_t k = j == 4; k < 5; k++) {
      TgMeasured *measured = Fit(formats[j], Sine, 200.0 / counts[k], counts[k], (TgProfileSettings){0});
      if (measured->top->shape.waves.modes != 1) fail_msg("%s in %d rows", formats[j], counts[k]);
      assert_near(measured->scaled.period, 200, 0);
      TgMeasuredDestroy(measured);
    }
}

static void AGrooveOfOneDigitIsNoRounding(void **state)
{
  (void)state;
  TgMeasured *measured = Fit("%g,%.0f\n", ShallowGrooves, 0.5, 400, (TgProfileSettings){0});
  assert_near(GapAt(measured, 142) - GapAt(measured, 152), 1, 0.5);
  TgMeasuredDestroy(measured);
}

/* Waves, a tilt, a step and noise in random amounts, at even and at uneven x. */
static void EveryRowIsFollowed(void **state)
{
  (void)state;
  enum { MOST_ROWS = 300 };
  int draws = 0, series = 0;
  for (int trial = 0; trial < 60; trial++) {
    double x[MOST_ROWS], z[MOST_ROWS], amounts[4], low = INFINITY, high = 0;
    const int count = 5 + (int)((MOST_ROWS - 5) * (Scatter(draws++) + 0.5));
    for (int k = 0; k < 4; k++) amounts[k] = trial >> k & 1 ? pow(10, 3 * Scatter(draws++) - 1.5) : 0;
    for (int i = 0; i < count; i++) {
      x[i] = (i + (trial % 3 ? 0 : 0.8 * Scatter(draws++))) / count;
      z[i] = 2.7 + 2 * sin(2 * M_PI * x[i]) + amounts[0] * pow(cos(7 * M_PI * x[i]), 2) + amounts[1] * x[i] +
             amounts[2] * (x[i] > 0.4) + amounts[3] * Scatter(draws++);
      low = fmin(low, z[i]);
      high = fmax(high, z[i]);
    }
    TgMeasured *measured;
    assert_ok(TgMeasuredCreate(&(TgMeasuredInput){.top = {NULL, count, x, z}}, &measured));
    assert_true(!measured->filtered && measured->top->tilt == 0 &&
                4 * measured->top->shape.waves.modes + 2 <= count);
    for (int i = 0; i < count; i++)
      assert_near(GapAt(measured, (x[i] - x[0]) * (1 - 1e-12)), z[i], 0.002001 * fmin(z[i], high - low));
    series += measured->top->is_smooth;
    TgMeasuredDestroy(measured);
  }
  assert_between(series, 10, 50);
}

static void ListsGiveTheirCorners(void **state)
{
  (void)state;
  static const struct {
    const char *text;
    int pieces;
    double at_130;
  } lists[] = {
      {"0,9\n70,9\n143.6,9\n143.6,5\n200,5\n200,9\n", 2, 9},
      {"0,9\n100,9\n100,5\n200,5\n", 2, 5},
      {"200,5\n100,5\n100,9\n0,9\n0,5\n", 2, 5},
      {"0,21\n160,5\n200,5\n", 2, 8},
      {"0,5\n50,5\n60,10\n140,10\n150,5\n200,5\n", 5, 10},
      {"0,10\n30,10\n100,5\n130,5\n200,10\n", 4, 5},
      {"0,5\n30,10\n100,5\n130,10\n200,5\n", 4, 10},
      {"0,5\n40,5\n80,10\n120,10\n160,6\n200,6\n", 5, 9},
      {"0,1\n50,2\n50,1\n100,2\n100,1\n150,2\n150,1\n200,2\n", 4, 1.6},
      {"0,5\n10,5\n12,8\n40,8\n42,5\n60,5\n62,8\n90,8\n92,5\n110,5\n112,8\n140,8\n142,5\n200,5\n", 13, 8}};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
    TgMeasured *measured;
    assert_ok(FitTexts(lists[i].text, NULL, (TgMeasuredInput){0}, &measured));
    if (Pieces(measured) != lists[i].pieces) fail_msg("%s has %d pieces", lists[i].text, Pieces(measured));
    assert_near(measured->scaled.period, 200, 0);
    assert_near(GapAt(measured, 130), lists[i].at_130, 1e-13);
    assert_near(measured->top->rms_residual, 0, 0);
    TgMeasuredDestroy(measured);
  }
}

static void SettingsOverrideTheChoice(void **state)
{
  (void)state;
  TgMeasured *measured = Fit("%g,%.9f\n", Sine, 10, 21, (TgProfileSettings){.fit = TG_FIT_LINES});
  assert_near(GapAt(measured, 45), (Sine(40) + Sine(50)) / 2, 1e-8);
  TgMeasuredDestroy(measured);

  measured = Fit("%g,%g\n", Taper, 0.5, 400, (TgProfileSettings){.fit = TG_FIT_FOURIER});
  assert_true(!TgChannelHasCorners(&measured->scaled.channel) && measured->filtered);
  assert_non_null(strstr(measured->warnings[0], "smallest gap by"));
  assert_near(measured->top->change.smallest_gap, measured->scaled.smallest / 5 - 1, 1e-3);
  TgMeasuredDestroy(measured);

  measured = Fit("%g,%g\n", Parabola, 0.5, 401, (TgProfileSettings){.tolerance_share = 0.1});
  assert_true(Pieces(measured) == 2 && measured->filtered);
  TgMeasuredDestroy(measured);
}

static void LevellingWorksWithEveryFit(void **state)
{
  (void)state;
  for (TgFitKind fit = TG_FIT_AUTO; fit <= TG_FIT_LINES; fit++)
    for (TgLevelling level = TG_LEVEL_ON; level <= TG_LEVEL_OFF; level++) {
      const TgProfileSettings settings = {.clearance = {1}, .fit = fit, .level = level};
      TgMeasured *measured = Fit("%g,%.4f\n", TiltedGroove, 0.5, 400, settings);
      assert_near(GapAt(measured, 40) - GapAt(measured, 160), level == TG_LEVEL_ON ? 0 : 0.24, 0.02);
      assert_near(GapAt(measured, 100) - (GapAt(measured, 40) + GapAt(measured, 160)) / 2, 1, 0.04);
      TgMeasuredDestroy(measured);
    }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(SamplesAreThinnedToTheirPieces),
                                     cmocka_unit_test(AGrooveOfOneDigitIsNoRounding),
                                     cmocka_unit_test(EveryRowIsFollowed),
                                     cmocka_unit_test(ARoundedSineHasOneMode),
                                     cmocka_unit_test(ListsGiveTheirCorners),
                                     cmocka_unit_test(SettingsOverrideTheChoice),
                                     cmocka_unit_test(LevellingWorksWithEveryFit)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
