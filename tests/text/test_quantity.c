#include <stdlib.h>

#include "check.h"
#include "text/quantity.h"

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

static void ListsOfLengthsAreInMetres(void **state)
{
  (void)state;
  TgList list;
  bool in_metres;
  assert_ok(TgParseLengths("100um:0.3mm:3,1mm", TG_SPACED_EVENLY, &list, &in_metres));
  assert_true(in_metres && list.count == 4 && list.values[1] == 2e-4 && list.values[3] == 1e-3);
  free(list.values);
  assert_fails(TgParseLengths("100:300um:3", TG_SPACED_EVENLY, &list, &in_metres), TG_BAD_INPUT, "its unit");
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
  const struct CMUnitTest tests[] = {cmocka_unit_test(LengthsAreReadInAnyUnit),
                                     cmocka_unit_test(ListsOfLengthsAreInMetres),
                                     cmocka_unit_test(PercentagesAreHundredths)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
