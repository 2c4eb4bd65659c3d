/* Walls from formulas in x and z. */
#include <stdio.h>

#include "check.h"
#include "geometry/map/sheet.h"

static TgSheet *Make(const char *text)
{
  TgSheet *sheet;
  assert_ok(TgSheetCreate(text, 1, &(TgParameter){"off", 0}, &sheet));
  return sheet;
}

static TgJet At(TgSheet *sheet, double x, double z, double rounding)
{
  TgJet jet;
  TgSheetSample(sheet, (size_t[]){1, 1}, (const double *[]){&x, &z}, rounding, &jet);
  return jet;
}

static const char *const kinked[] = {"0.5+max(0,sqrt(max(0,0.25^2-(x-0.5)^2-(z-0.5)^2))-0.15)",
                                     "1+max(0,0.1-(x-0.33)^2-(z-0.5)^2)",
                                     "1+max(0,1-sqrt((x-0.4)^2+(z-0.5)^2)/0.3)",
                                     "1+100*abs(0.003*sin(2*pi*(x+z)))",
                                     "1+0.3*sin(2*pi*(x+abs(z-0.5)))",
                                     "1+abs(mod(3*x+z,1)-0.5)",
                                     "1+(x-0.5)^2+(z-0.5)^2",
                                     "1+min(0.2,max(0,cos(2*pi*x),sin(2*pi*z)))",
                                     "1+30*max(0,0.1^2-(mod(x,0.25)-0.125)^2-(mod(z,0.5)-0.25)^2)",
                                     "1+max(0,x*(0.5-x))*(2+cos(2*pi*z))"};

static void DerivativesAreThoseOfTheValues(void **state)
{
  (void)state;
  TgSheet *const sheet =
      Make("exp(sin(2*pi*x)*cos(2*pi*z))/(2+tanh(cos(2*pi*(x-z))))+log(3+sinh(sin(2*pi*z)))^1.5"
           "-atan(cosh(cos(2*pi*x)))^3+tan(sin(2*pi*(x+z)))+sqrt(2+cos(2*pi*x))^sin(2*pi*z)");
  enum { NX = 37, NZ = 3 };
  double x[NX], z[NZ];
  uint64_t seed = 1;
  for (int i = 0; i < NX; i++) z[i % NZ] = Uniform(&seed), x[i] = Uniform(&seed);
  TgJet jets[NX * NZ];
  TgSheetSample(sheet, (size_t[]){NX, NZ}, (const double *[]){x, z}, 0, jets);
  for (int k = 0; k < NX * NZ; k++) {
    const double d = 1e-6, a = x[k % NX], b = z[k / NX], u = 2 * M_PI * a, v = 2 * M_PI * b;
    assert_near(jets[k].y,
                exp(sin(u) * cos(v)) / (2 + tanh(cos(u - v))) + pow(log(3 + sinh(sin(v))), 1.5) -
                    pow(atan(cosh(cos(u))), 3) + tan(sin(u + v)) + pow(2 + cos(u), sin(v) / 2),
                1e-13);
    const TgJet east = At(sheet, a + d, b, 0), west = At(sheet, a - d, b, 0);
    const TgJet north = At(sheet, a, b + d, 0), south = At(sheet, a, b - d, 0);
    assert_near(jets[k].x, (east.y - west.y) / (2 * d), 1e-7);
    assert_near(jets[k].z, (north.y - south.y) / (2 * d), 1e-7);
    assert_near(jets[k].xx, (east.x - west.x) / (2 * d), 1e-6);
    assert_near(jets[k].xz, (north.x - south.x) / (2 * d), 1e-6);
    assert_near(jets[k].zz, (north.z - south.z) / (2 * d), 1e-6);
  }
  assert_false(TgSheetGetFacts(sheet)->has_kinks);
  TgSheetDestroy(sheet);
}

/* Round a closed line, the curvature of a wall with no kink left sums to zero, and its slope too. */
static void RoundingLeavesNoKinkAndMovesLittle(void **state)
{
  (void)state;
  enum { N = 40000 };
  static double line[N];
  static TgJet sharp[N], round[N];
  for (int i = 0; i < N; i++) line[i] = (i + 0.5) / N;
  for (size_t k = 0; k < sizeof kinked / sizeof *kinked; k++) {
    TgSheet *const sheet = Make(kinked[k]);
    assert_true(TgSheetGetFacts(sheet)->has_kinks);
    const double rounding = 0.02 * TgRangeSpan(TgSheetGetFacts(sheet)->heights);
    double moved = 0;
    for (int trial = 0; trial < 4; trial++) {
      const int axis = trial % 2;
      const double across = trial < 2 ? 0.4 : 0.31, *const at[2] = {axis ? &across : line,
                                                                    axis ? line : &across};
      const size_t count[2] = {axis ? 1 : N, axis ? N : 1};
      TgSheetSample(sheet, count, at, 0, sharp);
      TgSheetSample(sheet, count, at, rounding, round);
      for (int i = 0; i < N; i++) {
        const TgJet a = round[i], b = round[(i + 1) % N];
        const double slopes[2] = {axis ? a.z : a.x, axis ? b.z : b.x},
                     bends[2] = {axis ? a.zz : a.xx, axis ? b.zz : b.xx};
        moved = fmax(moved, fabs(a.y - sharp[i].y));

        assert_near(b.y - a.y, (slopes[0] + slopes[1]) / (2 * N), 1e-7);
        assert_near(slopes[1] - slopes[0], (bends[0] + bends[1]) / (2 * N), 1e-3);
      }
    }
    assert_between(moved / rounding, 0.2, 2);
    TgSheetDestroy(sheet);
  }
}

static void NoBumpIsMissed(void **state)
{
  (void)state;
  uint64_t seed = 2;
  for (int trial = 0; trial < 24; trial++) {
    const double x = 0.2 + 0.6 * Uniform(&seed), z = 0.2 + 0.6 * Uniform(&seed);
    const double wide = 0.03 * pow(0.05, Uniform(&seed)), deep = 0.03 * pow(0.05, Uniform(&seed));
    char text[300];
    (void)snprintf(text, sizeof text,
                   trial % 2 ? "1+0.5*cos(2*pi*x)+1e-4*exp(-((x-%g)/%g)^2-((z-%g)/%g)^2)"
                             : "1+0.5*cos(2*pi*x)+1e-4*max(0,1-((x-%g)/%g)^2-((z-%g)/%g)^2)",
                   x, wide, z, deep);
    TgSheet *const sheet = Make(text);
    assert_between(TgSheetGetFacts(sheet)->panels[0] * wide, 0.5, 16);
    assert_between(TgSheetGetFacts(sheet)->panels[1] * deep, 0.5, 16);
    assert_true(TgSheetGetFacts(sheet)->has_kinks == (trial % 2 == 0));
    TgSheetDestroy(sheet);
  }
}

static void FactsAreRight(void **state)
{
  (void)state;
  static const struct {
    const char *text;
    int least[2];
  } cases[] = {{"0.5", {0, 0}},
               {"1+off*sin(2*pi*z)*x", {0, 0}},
               {"1+cos(2*pi*z)", {0, 2}},
               {"1+0.1*sin(64*pi*x)", {64, 0}},
               {"1+0.5*cos(2*pi*x)*cos(2*pi*z)", {2, 2}},
               {"1+0.1*sin(2*pi*(20*x+3*z))", {40, 6}},
               {"1+max(0,cos(2*pi*x))^3", {2, 0}},
               {"1+sin(pi*x)^400", {16, 0}},
               {"sqrt(sin(pi*x)^2+1e-4)", {50, 0}},
               {"2+abs(2+sin(2*pi*x))", {2, 0}}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    TgSheet *const sheet = Make(cases[k].text);
    for (int axis = 0; axis < 2; axis++)
      assert_between(TgSheetGetFacts(sheet)->panels[axis], cases[k].least[axis], 8 * cases[k].least[axis]);
    assert_false(TgSheetGetFacts(sheet)->has_kinks);
    TgSheetDestroy(sheet);
  }
  TgSheet *sheet;
  assert_ok(TgSheetCreate("z+cos(2*pi*x)", 1, &(TgParameter){"z", 2}, &sheet));
  assert_near(At(sheet, 0, 0.3, 0).y, 3, 0);
  TgSheetDestroy(sheet);
}

static void FaultsAreRefusedWithTheirPlace(void **state)
{
  (void)state;
  static const char *const cases[][2] = {
      {"1+0.5*step(z-0.5)", "column 7: a surface cannot have a vertical step"},
      {"1+0.5*mod(2*z+0.4,1)", "jump by 0.5 at x = 0.5, z = 0.3"},
      {"1+0.1*z", "not periodic in z"},
      {"1+0.1*sin(3*pi*x)*cos(2*pi*z)+0.01*x", "not periodic in x"},
      {"1+max(0,sqrt(0.1-(x-0.5)^2-(z-0.5)^2))", "write sqrt(max(0,u))"},
      {"sqrt(1-2*exp(-1e6*((x-0.3)^2+(z-0.7)^2)))", "root of a negative number"},
      {"1+1e-9/((x-0.3)^2+(z-0.7)^2)", "near x = 0.3, z = 0.7, this divides by zero"},
      {"log(cos(2*pi*z)+1)", "log needs a positive number"},
      {"1+max(0,1-1e12*((x-0.3)^2+(z-0.7)^2))", "too fine"},
      {"1+sqrt(max(0,0.1-(x-0.5)^2-(z-0.5)^2))", "turns upright"},
      {"1+y", "unknown name 'y'"}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    TgSheet *sheet;
    assert_fails(TgSheetCreate(cases[k][0], 0, NULL, &sheet), TG_BAD_INPUT, cases[k][1]);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(DerivativesAreThoseOfTheValues),
                                     cmocka_unit_test(RoundingLeavesNoKinkAndMovesLittle),
                                     cmocka_unit_test(NoBumpIsMissed), cmocka_unit_test(FactsAreRight),
                                     cmocka_unit_test(FaultsAreRefusedWithTheirPlace)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
