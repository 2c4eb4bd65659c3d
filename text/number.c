#include "text/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text/status.h"

enum { MOST_DIGITS = 17 };

static const char blanks[] = " \t";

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

/* For n from 0 to 63. */
static long double PowerOfTen(int n)
{
  static const long double low[] = {1, 1e1L, 1e2L, 1e3L, 1e4L, 1e5L, 1e6L, 1e7L},
                           high[] = {1, 1e8L, 1e16L, 1e24L, 1e32L, 1e40L, 1e48L, 1e56L};
  return low[n % 8] * high[n / 8];
}

/* ---- Reading ---- */

static double ToDouble(const char *text)
{
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  const double value = strtod(text, NULL);
  TgLeavePlainLocale(locales);
  return value;
}

/* Appends them to *whole, and returns how many there were. */
static int TakeDigits(const char **text, double *whole)
{
  int count = 0;
  for (; **text >= '0' && **text <= '9'; ++*text, count++) *whole = 10 * *whole + (**text - '0');
  return count;
}

/* NaN unless the text is a decimal: strtod also takes hexadecimal, "inf" and "nan". A short one is a product
 * or a quotient of two exact doubles, which is quicker than strtod, and rounds alike. */
static double ReadDecimal(const char *text)
{
  const char *c = text + strspn(text, blanks);
  const double sign = *c == '-' ? -1 : 1;
  double whole = 0, exponent = 0;
  c += *c == '+' || *c == '-';
  const int before = TakeDigits(&c, &whole);
  c += *c == '.';
  const int after = TakeDigits(&c, &whole);
  if (*c == 'e' || *c == 'E') {
    const bool is_negative = *++c == '-';
    c += *c == '+' || *c == '-';
    if (!TakeDigits(&c, &exponent)) return NAN;
    if (is_negative) exponent = -exponent;
  }
  if (before + after == 0 || c[strspn(c, blanks)]) return NAN;
  exponent -= after;
  if (whole >= 1e15 || fabs(exponent) > 22 || FLT_EVAL_METHOD != 0) return ToDouble(text);
  const double power = (double)PowerOfTen((int)fabs(exponent));
  return sign * (exponent < 0 ? whole / power : whole * power);
}

TgStatus TgParseNumber(const char *text, double *value)
{
  const double number = ReadDecimal(text);
  if (isnan(number))
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number%s", text,
                  strchr(text, ',') ? "; give one number, with a decimal point" : "");
  *value = number;
  if (!isfinite(*value)) return TgFail(TG_BAD_INPUT, "\"%.60s\" is too large a number", text);
  return TG_OK;
}

TgStatus TgParseInteger(const char *text, int low, int high, int *value)
{
  const double number = ReadDecimal(text);
  if (number != floor(number)) return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a whole number", text);
  if (number < low || number > high)
    return TgFail(TG_BAD_INPUT, "%.60s is out of range; it must be from %d to %d", text, low, high);
  *value = (int)number;
  return TG_OK;
}

/* ---- Writing. printf takes a microsecond a number. A long double's spare bits settle nearly every number's
 * digits in a tenth of that, and printf gets the rest. ---- */

/* A number's size is (whole - miss) 10^(exponent + 1 - digits), with the miss known to within the doubt. */
typedef struct {
  long long whole;
  int exponent;
  double miss, doubt;
} Decimal;

/* False if the rounding is in doubt. Below 10^64, the scaling rounds four times at most. */
static bool RoundToDigits(double value, int digits, Decimal *decimal)
{
  if (!isnormal(value) || digits < 1) return false;
  const int exponent = (int)floor(log10(fabs(value))), shift = digits - 1 - exponent;
  if (abs(shift) >= 64) return false;
  const long double scaled = shift < 0 ? fabs(value) / PowerOfTen(-shift) : fabs(value) * PowerOfTen(shift),
                    least = PowerOfTen(digits - 1);
  const long long whole = llrintl(scaled);
  *decimal = (Decimal){whole, exponent, (double)(whole - scaled), (double)(3 * LDBL_EPSILON * scaled)};
  return scaled >= least && whole < 10 * least && fabs(decimal->miss) + decimal->doubt < 0.5;
}

/* As %g lays it out. */
static TgNumberText Spell(bool is_negative, Decimal decimal, int digits)
{
  char figures[MOST_DIGITS] = {0};
  for (int i = digits - 1; i >= 0; i--, decimal.whole /= 10) figures[i] = (char)('0' + decimal.whole % 10);
  const bool has_exponent = decimal.exponent < -4 || decimal.exponent >= digits;
  const int units = has_exponent ? 0 : decimal.exponent; /* the figure before the point */
  while (digits > 1 && figures[digits - 1] == '0' && digits > units + 1) digits--;
  TgNumberText result = {"-"};
  char *end = result.text + is_negative;
  for (int i = units < 0 ? units : 0; i < digits; i++) {
    if (i == units + 1) *end++ = '.';
    *end++ = (char)(i < 0 ? '0' : figures[i]);
  }
  const int size = abs(decimal.exponent);
  if (has_exponent)
    memcpy(end,
           (char[]){'e', decimal.exponent < 0 ? '-' : '+', (char)('0' + size / 10), (char)('0' + size % 10)},
           4);
  return result;
}

TgNumberText TgFormatRounded(double value, int digits)
{
  Decimal decimal;
  if (digits > MOST_DIGITS) digits = MOST_DIGITS;
  if (RoundToDigits(value, digits, &decimal)) return Spell(value < 0, decimal, digits);
  TgNumberText result;
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  snprintf(result.text, sizeof result.text, "%.*g", digits, value);
  TgLeavePlainLocale(locales);
  return result;
}

double TgRounded(double value, int digits)
{
  const double rounded = ReadDecimal(TgFormatRounded(value, digits).text);
  return isfinite(rounded) ? rounded : value;
}

/* It does if it lies less than halfway to the next double. */
static bool ReadsBack(double value, int digits)
{
  Decimal decimal;
  if (RoundToDigits(value, digits, &decimal)) {
    const double size = fabs(value), step = fabs(nextafter(size, decimal.miss > 0 ? INFINITY : 0) - size);
    const double margin = step / 2 / size * ((double)decimal.whole - decimal.miss) - fabs(decimal.miss);
    if (fabs(margin) > decimal.doubt) return margin > 0;
  }
  return ToDouble(TgFormatRounded(value, digits).text) == value;
}

TgNumberText TgFormatNumber(double value)
{
  int digits = DBL_DIG;
  while (digits < MOST_DIGITS && !ReadsBack(value, digits)) digits++;
  return TgFormatRounded(value, digits);
}

int TgPrintPlain(FILE *stream, const char *format, va_list arguments)
{
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  const int written = vfprintf(stream, format, arguments);
  TgLeavePlainLocale(locales);
  return written;
}
