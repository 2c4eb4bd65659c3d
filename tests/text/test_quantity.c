#include <stdlib.h>

#include "check.h"
#include "text/quantity.h"
#include "text/units.h"

static void LengthsAreReadInAnyUnit(void **state)
{
  (void)state;
  static const char *const texts[] = {"200um", "0.2 mm", "2e-4m", "200\xC2\xB5m", "2e5nm", " 200 microns "};
  TgLength length;
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    assert_ok(TgParseLength(texts[i], &length));
    assert_true(TgLengthIn(length, 1) == 2e-4 && TgLengthIn(length, 1e-6) == 200);
  }
  assert_ok(TgParseLength("200", &length));
  assert_true(length.unit == 0 && TgLengthIn(length, 1e-3) == 200);
  assert_fails(TgParseLength("200 furlongs", &length), TG_BAD_INPUT, "the units are");
  assert_fails(TgParseLength("um", &length), TG_BAD_INPUT, "\"um\" is not a number");
  assert_fails(TgParseLength("0,2mm", &length), TG_BAD_INPUT, "decimal point");
  assert_fails(TgParseLength("-2um", &length), TG_BAD_INPUT, "not positive");
}

static void EveryLengthOfTheManualIsKnown(void **state)
{
  (void)state;
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"MM", 1e-3},
               {"millimetres", 1e-3},
               {"Micrometer", 1e-6},
               {"\xB5m", 1e-6},
               {"\u03BCm", 1e-6},
               {"\x83\xCAm", 1e-6},
               {"[ um ]", 1e-6},
               {"pm", 1e-12},
               {"\u212B", 1e-10},
               {"Angstroms", 1e-10},
               {"inches", 0.0254},
               {"mils", 2.54e-5},
               {"thou", 2.54e-5},
               {"\u00B5in", 2.54e-8},
               {"microinch", 2.54e-8},
               {"a", 0},
               {"min", 0},
               {"rod", 0},
               {"am", 0},
               {"1e-6 m", 0},
               {"m-1", 0},
               {"\u00C2\u00B5m", 0}};
  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (TgLengthUnit(units[i].name) != units[i].metres) fail_msg("%s", units[i].name);
}

static void QuantitiesConvertToSi(void **state)
{
  (void)state;
  static const struct {
    const char *text, *si;
    double value;
  } known[] = {{"50mPa.s", "Pa.s", 0.05},      {"50 mPa\u00B7s", "Pa.s", 0.05},
               {"50 mPa s", "Pa.s", 0.05},     {"1cP", "Pa.s", 1e-3},
               {"-2bar", "Pa", -2e5},          {"200cm/s", "m/s", 2},
               {"6uL/min", "m3/s", 1e-10},     {"6\u00B5l/min", "m3/s", 1e-10},
               {"870kg/m3", "kg/m3", 870},     {"0.87 g/cm^3", "kg/m3", 870},
               {"3 mm\u00B2/s", "m2/s", 3e-6}, {"1 m s-1", "m/s", 1},
               {"1mph", "m/s", 0.44704},       {"0", "Pa", 0}};
  double value;
  for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
    assert_ok(TgParseQuantity(known[i].text, known[i].si, &value, NULL));
    if (value != known[i].value) fail_msg("%s is %.17g", known[i].text, value);
  }
  static const char *const others[] = {"2bar", "2 s/m", "2 m/s 3", "2 m/s@1", "2 m/s\n", "2 m/s)x", "2 m/"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    assert_fails(TgParseQuantity(others[i], "m/s", &value, NULL), TG_BAD_INPUT, "converts to m/s");
}

static void ListsOfLengthsAreInMetres(void **state)
{
  (void)state;
  TgList list;
  bool in_metres;
  assert_ok(TgParseQuantities("100um:0.3mm:3,1mm", "m", &list, &in_metres));
  assert_true(in_metres && list.count == 4 && list.values[1] == 2e-4 && list.values[3] == 1e-3);
  free(list.values);
  assert_fails(TgParseQuantities("100:300um:3", "m", &list, &in_metres), TG_BAD_INPUT, "its unit");
}

static void PercentagesAreHundredths(void **state)
{
  (void)state;
  double value;
  bool is_percentage;
  assert_ok(TgParsePercentage("0.7 %", &value, &is_percentage));
  assert_true(is_percentage && value == 0.007);
  assert_ok(TgParsePercentage("1e-3", &value, &is_percentage));
  assert_true(!is_percentage && value == 1e-3);
  assert_fails(TgParsePercentage("2%%", &value, &is_percentage), TG_BAD_INPUT, "such as 2%");
  assert_fails(TgParsePercentage("0%", &value, &is_percentage), TG_BAD_INPUT, "not positive");
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(LengthsAreReadInAnyUnit), cmocka_unit_test(EveryLengthOfTheManualIsKnown),
      cmocka_unit_test(QuantitiesConvertToSi), cmocka_unit_test(ListsOfLengthsAreInMetres),
      cmocka_unit_test(PercentagesAreHundredths)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
