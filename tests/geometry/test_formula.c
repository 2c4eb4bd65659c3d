/* What formulas mean, and which are refused. */
#include <stdio.h>

#include "check.h"
#include "geometry/curve/curve.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct {
  const char *formula, *words;
} Refusal;

static void AssertRefused(size_t count, const Refusal *refusals)
{
  for (size_t i = 0; i < count; i++) {
    TgGap *gap;
    assert_fails(TgGapCreateFormula(refusals[i].formula, &gap), TG_BAD_INPUT, refusals[i].words);
    assert_null(gap);
  }
}

static double Height(const char *formula, double x)
{
  TgGap *gap;
  assert_ok(TgGapCreateFormula(formula, &gap));
  double h;
  TgCurveTaylor(gap, x, 1, &h);
  TgGapDestroy(gap);
  return h;
}

static void OperatorsHaveTheUsualPrecedence(void **state)
{
  (void)state;
  const struct {
    const char *formula;
    double value;
  } cases[] = {{"1+2*3", 7},       {"8/4/2", 1},      {"8-4-2", 2},
               {"5+-2^2", 1},      {"2^-1", 0.5},     {"2^3^2", 512},
               {"(-2)^2", 4},      {"9+(-2)^3", 1},   {"(-2)^-2", 0.25},
               {"2^-1*4", 2},      {"--3", 3},        {"+.5", 0.5},
               {" 5. *\t2\n", 10}, {"1.5E+1", 15},    {"25e-2", 0.25},
               {"(-2)^2.0", 4},    {"(-2)^(4/2)", 4}, {"4^0.5+0^2", 2},
               {"1+sqrt(0)", 1},   {"2*-3+7", 1},     {"(0.1+0.2-0.3)*1e15+1", 1}};
  for (size_t i = 0; i < COUNT(cases); i++) assert_relative(Height(cases[i].formula, 0.3), cases[i].value, 0);
}

static void FunctionsAgreeWithTheCLibrary(void **state)
{
  (void)state;
  const struct {
    const char *name;
    double (*function)(double);
  } cases[] = {{"sin", sin},   {"cos", cos},   {"tan", tan},   {"exp", exp},   {"log", log},
               {"sqrt", sqrt}, {"sinh", sinh}, {"cosh", cosh}, {"tanh", tanh}, {"atan", atan}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    char formula[64];
    (void)snprintf(formula, sizeof formula, "2+%s(0.7+0.5*sin(2*pi*x))", cases[i].name);
    for (int j = 0; j < 7; j++)
      assert_relative(Height(formula, j / 7.0), 2 + cases[i].function(0.7 + 0.5 * sin(2 * M_PI * j / 7)),
                      2e-15);
  }
  assert_relative(Height("2^-cos(2*pi*x)", 0.1), pow(2, -cos(0.2 * M_PI)), 1e-15);
}

static void MalformedFormulasGetAColumnAndAWayOut(void **state)
{
  (void)state;
  const Refusal refusals[] = {{" ", "empty"},
                              {"1+sin(2pi*x)", "column 8: an operator is missing before 'pi'"},
                              {"2x", "column 2: an operator is missing"},
                              {"2(1+x)", "column 2: an operator is missing"},
                              {"1.2.3", "column 4"},
                              {"1+sign(x)", "column 3: unknown name 'sign'; write 2*step(u)-1"},
                              {"1+max(x)", "column 3: max needs two arguments"},
                              {"1+mod(x,1,2)", "column 3: mod needs two arguments"},
                              {"1+abs(x,1)", "column 8: unexpected ','"},
                              {"Sin(x)", "lower case"},
                              {"1+y", "column 3: unknown name 'y'"},
                              {"x***2", "column 4: unexpected '*'"},
                              {"1\xe2\x88\x92\xcf\x80**2+y", "column 8: unknown name 'y'"},
                              {"2\xcf\x80", "column 2: an operator is missing before 'pi'"},
                              {"\xcf\x80x", "column 2: an operator is missing before 'x'"},
                              {"0,5", "decimals take a point"},
                              {"1+\xff", "column 3: unexpected byte 0xff"},
                              {"1+", "column 3: the formula ends"},
                              {"1+sin(x", "column 6: this '(' is never closed"},
                              {"1+x)", "column 4: this ')' has no '('"},
                              {"sin x", "round brackets"},
                              {"1e1000", "exponent"}};
  AssertRefused(COUNT(refusals), refusals);
}

static void GapsMustBePeriodicSmoothAndPositive(void **state)
{
  (void)state;
  const Refusal refusals[] = {{"1+1e-9*x", "not periodic"},
                              {"1+0.5*sin(6.28*x)", "write mod(x,1)"},
                              {"1-x*(1-x)", "not periodic: its derivative of order 1"},
                              {"1+(x*(1-x))^40", "not periodic: its derivative of order 41"},
                              {"1-0.5*exp(-20*(x-0.5)^2)", "not periodic"},
                              {"1+sqrt(sin(pi*x)^2)", "singular near x = 0: at column 3"},
                              {"1+sqrt(1-cos(2*pi*(x-0.3))^2)", "singular near x = 0.3"},
                              {"2+tan(pi*x)", "singular near x = 0.5"},
                              {"2+sin(1/sin(pi*(x-0.7))^2)", "divisor reaches zero"},
                              {"3+log(cos(2*pi*x))", "argument of log"},
                              {"2+cos(2*pi*x)^0.5", "base of the power"},
                              {"1+0*(1/0)", "singular"},
                              {"9^9^9^9", "overflows"},
                              {"0.5+0.6*sin(2*pi*x)", "h(x) is -0.1 at x = 0.75"},
                              {"0.5-0.6*exp(-1e20*(x-0.7123)^2)", "h(x) is -0.1 at x = 0.7123"},
                              {"sin(pi*(x-0.3))^2", "touches zero at x = 0.3"},
                              {"0", "positive"},
                              {"1e21", "scale the gap"},
                              {"1e50+2+sin(2*pi*x)-1e50", "too much cancels"},
                              {"2+sin(2e6*pi*x)", "varies too fast"}};
  AssertRefused(COUNT(refusals), refusals);
}

static void WhatIsPeriodicToRoundOffIsAccepted(void **state)
{
  (void)state;
  assert_relative(Height("1-0.5*exp(-200*(x-0.5)^2)", 2.5), 0.5, 1e-15);
  assert_relative(Height("1-0.5*exp(-300*(x-0.4)^2)", -0.6), 0.5, 1e-15);
  assert_relative(Height("0.6+0.4*sin(6.283185307179586*x)", 0.25), 1, 1e-15);
}

static void LengthAndNestingAreLimited(void **state)
{
  (void)state;
  char text[TG_MAX_FORMULA_LENGTH + 2] = "";
  for (int i = 0; i < TG_MAX_FORMULA_LENGTH; i++) text[i] = i % 2 ? '1' : '+';
  assert_relative(Height(text, 0), TG_MAX_FORMULA_LENGTH / 2.0, 0);
  text[TG_MAX_FORMULA_LENGTH] = '1';
  AssertRefused(1, &(Refusal){text, "too long"});

  for (int depth = TG_MAX_FORMULA_NESTING; depth <= TG_MAX_FORMULA_NESTING + 1; depth++) {
    memset(text, 0, sizeof text);
    memset(text, '(', depth);
    text[depth] = '2';
    memset(text + depth + 1, ')', depth);
    if (depth == TG_MAX_FORMULA_NESTING) assert_relative(Height(text, 0), 2, 0);
    else AssertRefused(1, &(Refusal){text, "nested"});
  }
}

static void ParametersAreWrittenIntoTheFormula(void **state)
{
  (void)state;
  const TgParameter parameters[] = {{"e", -0.3}, {"e1", 2}};
  TgGap *gap;
  assert_ok(TgCurveOfFormula(TG_CURVE_GAP, "1e1-e^2*cos(e1*pi*x)", 2, parameters, &gap));
  assert_string_equal(TgCurveFormula(gap), "1e1-(-0.3)^2*cos(2*pi*x)");
  assert_relative(TgCurveMinimum(gap).value, 9.91, 1e-14);
  TgGapDestroy(gap);
  assert_fails(TgCurveOfFormula(TG_CURVE_GAP, "1", 1, &(TgParameter){"pi", 3}, &gap), TG_BAD_INPUT, "rename");
  assert_fails(TgCurveOfFormula(TG_CURVE_GAP, "1", 1, &(TgParameter){"2a", 3}, &gap), TG_BAD_INPUT, "name");
  assert_fails(TgCurveOfFormula(TG_CURVE_GAP, "a", 1, &(TgParameter){"a", NAN}, &gap), TG_BAD_INPUT,
               "finite");
}

static void OtherSpellingsMakeTheSameFormula(void **state)
{
  (void)state;
  TgGap *gap;
  assert_ok(TgGapCreateFormula("2\u2212sin(\u03c0*x)**2*5e\u22121", &gap));
  assert_string_equal(TgCurveFormula(gap), "2-sin(pi*x)^2*5e-1");
  TgGapDestroy(gap);
}

static void AParameterMayBeNamedLikeASwitchOrBeUnused(void **state)
{
  (void)state;
  const TgParameter parameters[] = {{"max", 2}, {"step", 0.5}, {"unused", 1}};
  TgGap *gap;
  assert_ok(TgCurveOfFormula(TG_CURVE_GAP, "max (max,1)+step*step(x-step)", 3, parameters, &gap));
  assert_string_equal(TgCurveFormula(gap), "max (2,1)+0.5*step(x-0.5)");
  assert_relative(TgCurveMaximum(gap).value, 2.5, 0);
  TgGapDestroy(gap);
}

static void TheSineGapNeedsAPositiveMinimum(void **state)
{
  (void)state;
  const double wrong[] = {0, -0.2, NAN, INFINITY, 1e-300};
  TgGap *gap;
  for (size_t i = 0; i < COUNT(wrong); i++)
    assert_fails(TgGapCreateSine(wrong[i], &gap), TG_BAD_INPUT, "positive");
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(OperatorsHaveTheUsualPrecedence),
                                     cmocka_unit_test(FunctionsAgreeWithTheCLibrary),
                                     cmocka_unit_test(MalformedFormulasGetAColumnAndAWayOut),
                                     cmocka_unit_test(GapsMustBePeriodicSmoothAndPositive),
                                     cmocka_unit_test(WhatIsPeriodicToRoundOffIsAccepted),
                                     cmocka_unit_test(LengthAndNestingAreLimited),
                                     cmocka_unit_test(ParametersAreWrittenIntoTheFormula),
                                     cmocka_unit_test(OtherSpellingsMakeTheSameFormula),
                                     cmocka_unit_test(AParameterMayBeNamedLikeASwitchOrBeUnused),
                                     cmocka_unit_test(TheSineGapNeedsAPositiveMinimum)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
