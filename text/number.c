#include "text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"

static const char blanks[] = " \t", digit_characters[] = "0123456789";

TgLocaleSwitch TgEnterPlainLocale(void)
{
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return (TgLocaleSwitch){plain, uselocale(plain)};
}

void TgLeavePlainLocale(TgLocaleSwitch locales)
{
  uselocale(locales.previous);
  if (locales.plain) freelocale(locales.plain);
}

static double ToDouble(const char *text)
{
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  const double value = strtod(text, NULL);
  TgLeavePlainLocale(locales);
  return value;
}

/* Stricter than strtod, which also takes hexadecimal, "inf" and "nan". */
static bool IsDecimal(const char *c)
{
  c += strspn(c, blanks);
  if (*c == '+' || *c == '-') c++;
  const size_t whole = strspn(c, digit_characters);
  c += whole;
  const size_t fraction = *c == '.' ? strspn(++c, digit_characters) : 0;
  c += fraction;
  if (whole + fraction == 0) return false;
  if (*c == 'e' || *c == 'E') {
    c += c[1] == '+' || c[1] == '-' ? 2 : 1;
    const size_t exponent = strspn(c, digit_characters);
    if (exponent == 0) return false;
    c += exponent;
  }
  return c[strspn(c, blanks)] == '\0';
}

TgStatus TgParseNumber(const char *text, double *value)
{
  if (!IsDecimal(text))
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number%s", text,
                  strchr(text, ',') ? "; give one number, with a decimal point" : "");
  *value = ToDouble(text);
  if (!isfinite(*value)) return TgFail(TG_BAD_INPUT, "\"%.60s\" is too large a number", text);
  return TG_OK;
}

TgStatus TgParseInteger(const char *text, int low, int high, int *value)
{
  const double number = IsDecimal(text) ? ToDouble(text) : NAN;
  if (number != floor(number)) return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a whole number", text);
  if (number < low || number > high)
    return TgFail(TG_BAD_INPUT, "%.60s is out of range; it must be from %d to %d", text, low, high);
  *value = (int)number;
  return TG_OK;
}

TgNumberText TgFormatRounded(double value, int digits)
{
  TgNumberText result;
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  snprintf(result.text, sizeof result.text, "%.*g", digits < 17 ? digits : 17, value);
  TgLeavePlainLocale(locales);
  return result;
}

double TgRounded(double value, int digits)
{
  const double rounded = ToDouble(TgFormatRounded(value, digits).text);
  return isfinite(rounded) ? rounded : value;
}

TgNumberText TgFormatNumber(double value)
{
  for (int digits = 15; digits < 17; digits++) {
    const TgNumberText shorter = TgFormatRounded(value, digits);
    if (ToDouble(shorter.text) == value) return shorter;
  }
  return TgFormatRounded(value, 17);
}

int TgPrintPlain(FILE *stream, const char *format, va_list arguments)
{
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  const int written = vfprintf(stream, format, arguments);
  TgLeavePlainLocale(locales);
  return written;
}
