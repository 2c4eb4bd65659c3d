#include "text/quantity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/status.h"
#include "text/number.h"
#include "text/unit.h"

enum { LONGEST_NUMBER = 400 };

/* *rest is what follows the number. No unit starts with an e. */
static TgStatus ParseStart(const char *text, double *value, const char **rest)
{
  const size_t length = strspn(text, "0123456789.,+-eE \t");
  char number[LONGEST_NUMBER + 1];
  (void)snprintf(number, sizeof number, "%.*s", (int)(length < LONGEST_NUMBER ? length : 0), text);
  *rest = text + length;
  return TgParseNumber(strpbrk(number, "0123456789") ? number : text, value);
}

static TgStatus ParsePositiveStart(const char *text, double *value, const char **rest)
{
  const TgStatus status = ParseStart(text, value, rest);
  return status || *value > 0 ? status : TgFail(TG_BAD_INPUT, "%.60s is not positive", text);
}

/* Products are rounded, so that 200 um is the double that 2e-4 is read as, and not the one next to it. */
enum { TIDY_DIGITS = 15 };

TgStatus TgParseQuantity(const char *text, const char *si, double *value, bool *has_unit)
{
  const char *unit;
  const TgStatus status = ParseStart(text, value, &unit);
  if (has_unit) *has_unit = *unit;
  if (status || !*unit) return status;
  const double size = TgUnitSize(unit, si);
  if (TgCheckUnitDatabase()) return TG_FAILED;
  if (size == 0)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number, or one with a unit that converts to %s", text,
                  si);
  *value = TgRounded(*value * size, TIDY_DIGITS);
  return isfinite(*value) ? TG_OK : TgFail(TG_BAD_INPUT, "\"%.60s\" is too large a number", text);
}

TgStatus TgParseLength(const char *text, TgLength *length)
{
  const char *unit;
  *length = (TgLength){0};
  const TgStatus status = ParsePositiveStart(text, &length->value, &unit);
  if (status || !*unit) return status;
  length->unit = TgLengthUnit(unit);
  if (TgCheckUnitDatabase()) return TG_FAILED;
  if (length->unit == 0)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number or a length such as 200um; the units are %s", text,
                  TG_LENGTH_SYMBOLS);
  return TgLengthIn(*length, 1) > 0 ? TG_OK : TgFail(TG_BAD_INPUT, "\"%.60s\" is too small a length", text);
}

double TgLengthIn(TgLength length, double unit)
{
  if (length.unit == 0 || unit == 0 || length.unit == unit) return length.value;
  return TgRounded(length.value * (length.unit / unit), TIDY_DIGITS);
}

typedef struct {
  const char *si;
  bool has_bare, has_unit;
} Kinds;

/* Zero is the same in every unit. */
static TgStatus ParseItem(void *context, const char *text, double *value)
{
  Kinds *const seen = context;
  bool has_unit = false;
  const TgStatus status = TgParseQuantity(text, seen->si, value, &has_unit);
  if (status) return status;
  seen->has_unit |= has_unit;
  seen->has_bare |= !has_unit && *value != 0;
  if (!seen->has_bare || !seen->has_unit) return TG_OK;
  return TgFail(TG_BAD_INPUT, "give every value its unit, as in 100um:400um:4");
}

TgStatus TgParseQuantities(const char *text, const char *si, TgList *list, bool *has_units)
{
  Kinds seen = {.si = si};
  const TgStatus status = TgParseListOf(text, TG_SPACED_EVENLY, ParseItem, &seen, list);
  *has_units = seen.has_unit;
  return status;
}

TgStatus TgParsePercentage(const char *text, double *value, bool *is_percentage)
{
  const char *rest;
  const TgStatus status = ParsePositiveStart(text, value, &rest);
  *is_percentage = *rest == '%';
  if (status || !*rest) return status;
  if (!*is_percentage || rest[1 + strspn(rest + 1, " \t")])
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a number or a percentage such as 2%%", text);
  *value = TgRounded(*value / 100, TIDY_DIGITS);
  return TG_OK;
}
