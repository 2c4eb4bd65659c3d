#include "check.h"

#include <locale.h>

#include "text/number.h"
#include "text/quantity.h"

static void NumbersAreStrict(void **state)
{
  (void)state;
  double value;
  assert_ok(TgParseNumber(" -1.5e-3 ", &value));
  assert_true(value == -1.5e-3);
  assert_ok(TgParseNumber("+.5", &value));
  assert_true(value == 0.5);
  static const char *const bad[] = {"", "0.1x", "nan", "inf", "0x10", "1e", ".", "1 2", "0,1", "--1", "1e+"};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    assert_fails(TgParseNumber(bad[i], &value), TG_BAD_INPUT, "not a number");
  assert_fails(TgParseNumber("1e999", &value), TG_BAD_INPUT, "too large");
  int whole;
  assert_fails(TgParseInteger("2.5", 0, 9, &whole), TG_BAD_INPUT, "whole");
  assert_fails(TgParseInteger("99999999999999999999", 0, 9, &whole), TG_BAD_INPUT, "from 0 to 9");
}

static void RandomDoublesRoundTrip(void **state)
{
  (void)state;
  unsigned short seed[3] = {4, 5, 6};
  for (int i = 0; i < 20000; i++) {
    const double value = ldexp(erand48(seed) - erand48(seed) / 3, (int)(nrand48(seed) % 2090) - 1070);
    double read;
    assert_ok(TgParseNumber(TgFormatNumber(value).text, &read));
    assert_true(read == value);
  }
  assert_string_equal(TgFormatNumber(0.04).text, "0.04");
}

/* Short decimals and their neighbours lie near ties, and powers of two between steps of two sizes. */
static void DigitsAreThoseOfPrintf(void **state)
{
  (void)state;
  unsigned short seed[3] = {7, 8, 9};
  for (int i = 0; i < 200000; i++) {
    const double scale = pow(10, (double)(nrand48(seed) % 160) - 80),
                 tidy = (double)(nrand48(seed) % 2001) / 2 * scale;
    const double kinds[] = {(erand48(seed) - erand48(seed) / 3) * scale, tidy, nextafter(tidy, 0),
                            nextafter(scale, 0), ldexp(-1, (int)(nrand48(seed) % 400) - 200)};
    const double value = kinds[i % 5];
    char expected[32];
    snprintf(expected, sizeof expected, "%.*g", 1 + i % 17, value);
    assert_string_equal(TgFormatRounded(value, 1 + i % 17).text, expected);
    assert_true(TgRounded(value, 1 + i % 17) == strtod(expected, NULL));
    for (int digits = 15; digits <= 17 && (digits == 15 || strtod(expected, NULL) != value); digits++)
      snprintf(expected, sizeof expected, "%.*g", digits, value);
    assert_string_equal(TgFormatNumber(value).text, expected);
  }
}

static void TheLocaleChangesNothing(void **state)
{
  (void)state;
  if (!setlocale(LC_ALL, "de_DE.UTF-8")) skip();
  double value;
  assert_ok(TgParseNumber("0.25", &value));
  assert_string_equal(TgFormatNumber(value).text, "0.25");
  assert_string_equal(localeconv()->decimal_point, ",");
  setlocale(LC_ALL, "C");
}

static void RangesAreSpacedAndSorted(void **state)
{
  (void)state;
  TgList list;
  assert_ok(TgParseList("0.04:0.3:21", TG_SPACED_GEOMETRICALLY, &list));
  assert_int_equal(list.count, 21);
  for (int i = 0; i < 21; i++) assert_relative(list.values[i], 0.04 * pow(7.5, i / 20.0), 1e-14);
  assert_true(list.values[0] == 0.04 && list.values[20] == 0.3);
  free(list.values);

  assert_ok(TgParseList("0.3:-0.1:5, 7, 0.1", TG_SPACED_EVENLY, &list));
  const double expected[] = {-0.1, 0, 0.1, 0.2, 0.3, 7};
  assert_int_equal(list.count, 6);
  assert_memory_equal(list.values, expected, sizeof expected);
  free(list.values);
}

static void BadListsAreRefused(void **state)
{
  (void)state;
  static const char *const cases[][2] = {
      {"0.1,", "empty"},     {"1:2", "LO:HI:N"},     {"1:2:3:4", "LO:HI:N"},  {"1:2:1", "2 or more"},
      {"0:1:5", "positive"}, {"1:2:10001", "10000"}, {"1:2:10000,3", "10000"}};
  TgList list;
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    assert_fails(TgParseList(cases[i][0], TG_SPACED_GEOMETRICALLY, &list), TG_BAD_INPUT, cases[i][1]);
}

static void OrdersAreEven(void **state)
{
  (void)state;
  TgOrders orders;
  assert_ok(TgParseOrders("50,0:50:26", &orders));
  assert_int_equal(orders.count, 26);
  for (int k = 0; k < 26; k++) assert_int_equal(orders.values[k], 2 * k);
  assert_fails(TgParseOrders("0,3", &orders), TG_BAD_INPUT, "try 2 or 4");
  assert_fails(TgParseOrders("52", &orders), TG_BAD_INPUT, "from 0 to 50");
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(NumbersAreStrict),        cmocka_unit_test(RandomDoublesRoundTrip),
      cmocka_unit_test(TheLocaleChangesNothing), cmocka_unit_test(RangesAreSpacedAndSorted),
      cmocka_unit_test(BadListsAreRefused),      cmocka_unit_test(OrdersAreEven),
      cmocka_unit_test(DigitsAreThoseOfPrintf)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
