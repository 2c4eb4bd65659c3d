/* Polygons and formulas with switches, against closed forms and plain evaluation in doubles. */
#include <stdio.h>

#include "check.h"
#include "geometry/channel.h"
#include "geometry/curve/piece.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static TgCurve *Formula(const char *text)
{
  TgCurve *curve;
  assert_ok(TgCurveOfFormula(TG_CURVE_GAP, text, 0, NULL, &curve));
  return curve;
}

static TgCurve *Polygon(const char *text)
{
  TgCurve *curve;
  assert_ok(TgCurveOfPolygonText(TG_CURVE_GAP, text, &curve));
  return curve;
}

static double Height(const TgCurve *curve, double x)
{
  double y;
  TgCurveTaylor(curve, x, 1, &y);
  return y;
}

static double Integral(const TgGap *gap, int m)
{
  TgEnclosure integrals[3];
  assert_ok(TgGapIntegrals(gap, integrals));
  return integrals[m - 1].value;
}

/* kinds has a letter for the joint at the start of each piece: tangent, kink or step. Releases the curve. */
static void AssertJoints(TgCurve *curve, const char *kinds, const double *places)
{
  const double *breaks, *spans;
  const int count = TgCurveBreaks(curve, &breaks), span_count = TgCurveSpans(curve, &spans);
  assert_int_equal(count, strlen(kinds));
  assert_true(TgCurveHasCorners(curve));
  for (int i = 0, j = 0; kinds[i]; i++) {
    assert_near(breaks[i], places[i], 0);
    assert_int_equal("tks"[TgCurveJoint(curve, i).kind], kinds[i]);
    while (j < span_count && spans[j] < breaks[i]) j++;
    assert_near(spans[j], breaks[i], 0);
  }
  TgCurveRelease(curve);
}

static void TheTextOfAPolygonReadsBack(void **state)
{
  (void)state;
  static const char *const texts[] = {"polygon(0,1 1,0.5)", "polygon(0,1 1,0.5)-(0.1*sin(2*pi*x)-1e-1)",
                                      "2-1e-1-(polygon(0,1 1,0.5)+(polygon(0,-1 1,0)))"};
  const double at_a_quarter[] = {0.875, 0.875, 1.775};
  for (size_t i = 0; i < COUNT(texts); i++) {
    TgCurve *gap = Formula(texts[i]);
    assert_string_equal(TgCurveFormula(gap), texts[i]);
    assert_near(Height(gap, 0.25), at_a_quarter[i], 1e-15);
    TgCurveRelease(gap);
  }
  TgCurve *typeset = Formula("polygon(0,1 1,0.5)-0.2\u22120.1");
  assert_near(Height(typeset, 0.25), 0.575, 1e-15);
  TgCurveRelease(typeset);
  static const char *const refused[] = {"2*polygon(0,1 1,0.5)", "3*-polygon(0,1 1,0.5)", "polygon(0,1 1,0.5",
                                        "polygon(0,1 1,0.5)-1", "polygon(0,1 1,0.5)+1+1+1+1+1+1+1+1+1"};
  for (size_t i = 0; i < COUNT(refused); i++) {
    TgCurve *gap;
    assert_int_equal(TgCurveOfFormula(TG_CURVE_GAP, refused[i], 0, NULL, &gap), TG_BAD_INPUT);
  }
}

static void APolygonHasItsVerticesAndClosedForms(void **state)
{
  (void)state;
  TgCurve *gap = Polygon("0,1 0.25, 0.75\n0.5,0.5 0.5,0.3 0.5,0.25 1,2.5e\u22121");
  assert_string_equal(TgCurveFormula(gap), "polygon(0,1 0.25,0.75 0.5,0.5 0.5,0.3 0.5,0.25 1,0.25)");
  double jet[10];
  TgCurvePieceTaylor(gap, 0, 0.5, 10, jet);
  assert_true(jet[0] == 0.5 && jet[1] == -1 && jet[2] == 0 && jet[9] == 0);
  assert_true(Height(gap, 0.5) == 0.25 && Height(gap, 1) == 1);
  assert_true(TgCurveMinimum(gap).lower == 0.25 && TgCurveMaximum(gap).upper == 1);
  assert_relative(Integral(gap, 1), log(2) + 2, 1e-15);
  assert_relative(Integral(gap, 2), 1 + 8, 1e-15);
  assert_relative(Integral(gap, 3), 1.5 + 32, 1e-15);
  assert_fails(TgGapRadii(gap, 0, &(TgEnclosure){0}), TG_BAD_INPUT, "corners");
  AssertJoints(gap, "ss", (double[]){0, 0.5});
}

static void VerticesInLineAreDroppedButAFineArcIsKept(void **state)
{
  (void)state;
  static double x[TG_MAX_VERTICES + 1], y[TG_MAX_VERTICES + 1];
  const int count = TG_MAX_VERTICES;
  TgCurve *gap = Polygon("0,0.3 0.1,0.3 0.1,0.3 1,0.3");
  assert_true(TgCurveIsFlat(gap) && !TgCurveHasCorners(gap));
  TgCurveRelease(gap);
  for (int i = 0; i < count; i++) x[i] = i / (count - 1.0), y[i] = 0.1 + 0.7 * x[i];
  assert_ok(TgCurveOfPolygon(TG_CURVE_GAP, count, x, y, &gap));
  AssertJoints(gap, "s", (double[]){0});
  for (int i = 0; i < count; i++) y[i] = 1 + 1e-6 * x[i] * (1 - x[i]);
  assert_ok(TgCurveOfPolygon(TG_CURVE_GAP, count, x, y, &gap));
  for (int i = 0; i < count; i++) assert_near(Height(gap, x[i]), y[i], 5e-15);
  TgCurveRelease(gap);
  assert_fails(TgCurveOfPolygon(TG_CURVE_GAP, count + 1, x, y, &gap), TG_BAD_INPUT, "limit");
}

static void BadPolygonsGetThePlaceAndTheReason(void **state)
{
  (void)state;
  const char *const cases[][2] = {
      {"", "vertex 1: a number is missing"},
      {"0,1", "at least two"},
      {"0,1um 1,2um", "leave out their units"},
      {"0,1 0.6,1 0.4,0.5 1,0.5", "vertex 3 goes back from x = 0.6 to 0.4, which makes an overhang"},
      {"0,1 200,1", "from x = 0 to 200"},
      {"0.1,1 1,1", "from x = 0.1 to 1"},
      {"0,1 0.5,1 0.5,0.5 0.5,1 1,1", "at x = 0.5 the polygon goes up and down"},
      {"0,0.5 0,1 1,1 1,0.5", "x = 1 joins x = 0"},
      {"0,1 0.5,0 1,1", "touches zero at x = 0.5"},
      {"0,1 0.5,1 0.5,-1 1,1", "h(x) is -1 at x = 0.5"},
      {"0,1 0,5,1 1,1", "vertex 2: it has a second comma"},
      {"0 1 1 1", "vertex 1: its x has no comma"},
      {"0,1 1,", "vertex 2: a number is missing"},
      {"0,1 1,nan", "vertex 2: column 1: unknown name 'nan'"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    TgCurve *gap;
    assert_fails(TgCurveOfPolygonText(TG_CURVE_GAP, cases[i][0], &gap), TG_BAD_INPUT, cases[i][1]);
    assert_null(gap);
  }
}

static void AnOutlineHasFacesAndAngles(void **state)
{
  (void)state;
  TgCurve *wall = Polygon("0,1 0.5,2 1,2");
  const TgOutlineVertex expected[] = {{0, 1, 1.75 * M_PI, 0},
                                      {0.5, 2, 0.75 * M_PI, 1},
                                      {1, 2, 0.5 * M_PI, TG_VERTICAL_FACE},
                                      {1, 1, 1.75 * M_PI, 0}};
  for (TgFluidSide side = TG_FLUID_ABOVE; side <= TG_FLUID_BELOW; side++) {
    int count;
    TgOutlineVertex *outline;
    assert_ok(TgCurveOutline(wall, 0.5, side, &count, &outline));
    assert_int_equal(count, 3);
    for (int i = 0; i <= 3; i++) {
      const TgOutlineVertex a = outline[i], b = expected[i];
      assert_true(a.x == b.x && a.y == b.y && a.piece == b.piece);
      assert_near(a.angle, side == TG_FLUID_BELOW ? b.angle : 2 * M_PI - b.angle, 1e-15);
    }
    free(outline);
  }
  TgCurveRelease(wall);
}

static void BreaksOfFormulasAreTheNearestDoubles(void **state)
{
  (void)state;
  AssertJoints(Formula("1-0.5*step(x-0.3)*step(0.7-x)"), "tss", (double[]){0, 0.3, 0.7});
  AssertJoints(Formula("0.5+0.5*mod(x,1)"), "s", (double[]){0});
  AssertJoints(Formula("2+mod(3*x,-1)*0.5"), "sss", (double[]){0, 1.0 / 3, 2.0 / 3});
  AssertJoints(Formula("1+abs(sin(pi*x))"), "k", (double[]){0});
  AssertJoints(Formula("max(0.5,1-x,x-0.25)"), "skk", (double[]){0, 0.5, 0.75});
  AssertJoints(Formula("1+max(0,x-0.5)^3*(1-x)^3"), "tt", (double[]){0, 0.5});
  AssertJoints(Formula("1+step(1e-24-(x-0.3)^2)"), "tss", (double[]){0, 0.299999999999, 0.300000000001});
  AssertJoints(Formula("1+step(0.2-abs(x-0.5))*sqrt(0.09-(x-0.5)^2)"), "tss", (double[]){0, 0.3, 0.7});
}

static void ACircularDimpleHasItsArc(void **state)
{
  (void)state;
  TgCurve *gap = Formula("0.4+max(0,sqrt(max(0,(109/30)^2-((x-0.5)*10)^2))-91/30)");
  assert_true(gap->pieces[0].degree < 2 && gap->pieces[1].degree == 2);
  for (int count = 3; count <= 9; count += 6) {
    double jet[9];
    TgCurvePieceTaylor(gap, 1, 0.7, count, jet);
    assert_relative(jet[1], -600.0 / 91, 1e-14);
    assert_relative(jet[2], -50 * pow(109.0 / 30, 2) / pow(91.0 / 30, 3), 1e-14);
  }
  assert_relative(TgCurveMaximum(gap).value, 1, 1e-14);
  AssertJoints(gap, "tkk", (double[]){0, 0.3, 0.7});
  gap = Formula("1+abs(sin(3*pi*x))");
  assert_relative(Integral(gap, 1), 2 / M_PI, 1e-13);
  TgCurveRelease(gap);
}

static void SwitchesThatChangeNothingLeaveASmoothGap(void **state)
{
  (void)state;
  const char *const formulas[] = {"abs(-2-sin(2*pi*x))",
                                  "2+sin(2*pi*mod(x+0.3,1))",
                                  "1+2*abs(cos(pi*x))^2",
                                  "1+abs(1-cos(2*pi*(x-0.3)))",
                                  "2+max(sin(2*pi*x),sin(2*pi*x))",
                                  "2+max(0,sin(2*pi*x))+min(0,sin(2*pi*x))"};
  for (size_t i = 0; i < COUNT(formulas); i++) {
    TgCurve *gap = Formula(formulas[i]);
    assert_false(TgCurveHasCorners(gap));
    assert_relative(Integral(gap, 1), 1 / sqrt(3), 1e-13);
    assert_ok(TgGapRadii(gap, 0, &(TgEnclosure){0}));
    TgCurveRelease(gap);
  }
  /* A bump that is below round-off at the break, and at most other points, still counts. */
  TgCurve *gap = Formula("2+sin(2*pi*x)+step(x-0.1)*exp(-1e5*(x-0.5)^2)");
  assert_relative(Height(gap, 0.5), 3, 1e-14);
  TgCurveRelease(gap);
}

static void BadPiecesGetThePlaceAndTheReason(void **state)
{
  (void)state;
  const char *const cases[][2] = {{"1+sqrt(max(0,0.04-(x-0.5)^2))", "a piece ends at x = 0.3"},
                                  {"1+abs(x-0.5)^1.5", "a piece ends at x = 0.5"},
                                  {"1+abs(sqrt(0.5-x))", "singular near x = 0.5: at column 7"},
                                  {"1+mod(x,0)", "divisor reaches zero"},
                                  {"abs(sin(pi*x))", "touches zero at x = 0"},
                                  {"abs(sin(pi*(x-0.3)))", "touches zero at x = 0.3"},
                                  {"mod(x-0.1,1)", "touches zero at x = 0.1"},
                                  {"1+mod(5000*x,1)", "more than 2048 pieces"},
                                  {"1+mod(1e30*x,1)", "more than 2048 pieces"}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    TgGap *gap;
    assert_fails(TgGapCreateFormula(cases[i][0], &gap), TG_BAD_INPUT, cases[i][1]);
  }
}

enum { POINTS = 200 };

/* Writes a random nest of switches, and gives its values at x[] in doubles. */
static void WriteNest(FILE *text, int depth, unsigned short *seed, const double *x, double *u)
{
  const int kind = depth ? (int)(7 * erand48(seed)) : -1;
  if (kind < 0) {
    const double a = 9 * erand48(seed), b = 6 * erand48(seed), c = erand48(seed) - 0.5;
    (void)fprintf(text, "(sin(%.17g*x+%.17g)+%.17g)", a, b, c);
    for (int i = 0; i < POINTS; i++) u[i] = sin(a * x[i] + b) + c;
    return;
  }
  double v[POINTS];
  (void)fputs((const char *[]){"min(", "max(", "(", "(step(", "(abs(", "(mod(", "("}[kind], text);
  WriteNest(text, depth - 1, seed, x, u);
  (void)fputs((const char *[]){",", ",", "-", ")*", ")-", ",0.7)-", "*"}[kind], text);
  WriteNest(text, depth - 1, seed, x, v);
  (void)fputc(')', text);
  for (int i = 0; i < POINTS; i++)
    u[i] = (double[]){fmin(u[i], v[i]),   fmax(u[i], v[i]),  u[i] - v[i],
                      (u[i] >= 0) * v[i], fabs(u[i]) - v[i], u[i] - 0.7 * floor(u[i] / 0.7) - v[i],
                      u[i] * v[i]}[kind];
}

static void RandomNestsAgreeWithPlainEvaluation(void **state)
{
  (void)state;
  unsigned short seed[3] = {1, 2, 3};
  for (int trial = 0; trial < 40; trial++) {
    char text[4000] = "";
    double x[POINTS], y[POINTS], jet[9];
    for (int i = 0; i < POINTS; i++) x[i] = erand48(seed);
    FILE *stream = fmemopen(text, sizeof text, "w");
    (void)fputs("abs(0)+", stream); /* so that it need not be periodic */
    WriteNest(stream, 1 + trial % 3, seed, x, y);
    (void)fclose(stream);
    TgCurve *wall;
    assert_ok(TgCurveOfFormula(TG_CURVE_WALL, text, 0, NULL, &wall));
    for (int i = 0; i < POINTS; i++) {
      TgCurveTaylor(wall, x[i], i % 10 ? 1 : 9, jet);
      assert_near(jet[0], y[i], 1e-13);
      assert_between(jet[0], TgCurveMinimum(wall).lower - 1e-15, TgCurveMaximum(wall).upper + 1e-15);
    }
    TgCurveRelease(wall);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TheTextOfAPolygonReadsBack),
                                     cmocka_unit_test(APolygonHasItsVerticesAndClosedForms),
                                     cmocka_unit_test(VerticesInLineAreDroppedButAFineArcIsKept),
                                     cmocka_unit_test(BadPolygonsGetThePlaceAndTheReason),
                                     cmocka_unit_test(AnOutlineHasFacesAndAngles),
                                     cmocka_unit_test(BreaksOfFormulasAreTheNearestDoubles),
                                     cmocka_unit_test(ACircularDimpleHasItsArc),
                                     cmocka_unit_test(SwitchesThatChangeNothingLeaveASmoothGap),
                                     cmocka_unit_test(BadPiecesGetThePlaceAndTheReason),
                                     cmocka_unit_test(RandomNestsAgreeWithPlainEvaluation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
