#include "text/quantity.h"

#include <math.h>
#include <stdio.h>

#include "text/arrays.h"
#include "text/number.h"
#include "text/units.h"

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

/* ---- Lists ---- */

typedef struct {
  const char *si; /* NULL for plain numbers */
  bool has_bare, has_unit;
} Kinds;

/* Zero is the same in every unit. */
static TgStatus ParseItem(Kinds *seen, const char *text, double *value)
{
  if (!seen->si) return TgParseNumber(text, value);
  bool has_unit = false;
  const TgStatus status = TgParseQuantity(text, seen->si, value, &has_unit);
  if (status) return status;
  seen->has_unit |= has_unit;
  seen->has_bare |= !has_unit && *value != 0;
  if (!seen->has_bare || !seen->has_unit) return TG_OK;
  return TgFail(TG_BAD_INPUT, "give every value its unit, as in 100um:400um:4");
}

typedef struct {
  double low, high;
  int count;
} Range;

/* Ends the text at the first separator, and returns what follows it, or NULL if there is none. */
static char *Split(char *text, char separator)
{
  char *found = strchr(text, separator);
  if (found) *found++ = '\0';
  return found;
}

static TgStatus ParseRange(char *item, Kinds *seen, Range *range)
{
  if (item[strspn(item, " \t")] == '\0') return TgFail(TG_BAD_INPUT, "an item of the list is empty");
  char *high = Split(item, ':'), *count = high ? Split(high, ':') : NULL;
  if (high && (!count || strchr(count, ':')))
    return TgFail(TG_BAD_INPUT, "a range is LO:HI:N, such as 0.04:0.3:21");
  range->count = 1;
  TgStatus status = ParseItem(seen, item, &range->low);
  if (!status) status = ParseItem(seen, high ? high : item, &range->high);
  if (!status && count)
    status = TgBlame(TgParseInteger(count, 1, TG_MAX_LIST_LENGTH, &range->count), "the N of LO:HI:N");
  if (!status && range->count == 1 && range->low != range->high)
    status = TgFail(TG_BAD_INPUT, "a range from LO to HI needs N of 2 or more");
  return status;
}

/* Rounded to 15 digits, so that 0.1:0.9:5 holds 0.3 and not the double next to it. */
static double RangeValue(Range range, TgListSpacing spacing, int i)
{
  if (i == 0) return range.low;
  if (i == range.count - 1) return range.high;
  const long double t = (long double)i / (range.count - 1), low = range.low, high = range.high;
  const double value =
      (double)(spacing == TG_SPACED_EVENLY ? low * (1 - t) + high * t : low * powl(high / low, t));
  if (spacing == TG_SPACED_EVENLY && fabs(value) < 1e-15 * fabs(range.high)) return 0;
  return TgRounded(value, 15);
}

static TgStatus Append(Range range, TgListSpacing spacing, TgList *list)
{
  if (spacing == TG_SPACED_GEOMETRICALLY && fmin(range.low, range.high) <= 0)
    return TgFail(TG_BAD_INPUT, "%s is not positive", TgFormatNumber(fmin(range.low, range.high)).text);
  if (list->count + range.count > TG_MAX_LIST_LENGTH)
    return TgFail(TG_BAD_INPUT, "a list holds at most %d numbers", TG_MAX_LIST_LENGTH);
  double *values = realloc(list->values, (size_t)(list->count + range.count) * sizeof *values);
  if (!values) return TgOutOfMemory();
  list->values = values;
  for (int i = 0; i < range.count; i++) values[list->count++] = RangeValue(range, spacing, i);
  return TG_OK;
}

static void SortDistinct(TgList *list)
{
  qsort(list->values, (size_t)list->count, sizeof *list->values, TgCompareDoubles);
  int kept = 1;
  for (int i = 1; i < list->count; i++)
    if (list->values[i] != list->values[kept - 1]) list->values[kept++] = list->values[i];
  list->count = kept;
}

static TgStatus ParseList(const char *text, TgListSpacing spacing, Kinds *seen, TgList *list)
{
  *list = (TgList){0};
  char *copy = strdup(text);
  if (!copy) return TgOutOfMemory();
  TgStatus status = TG_OK;
  for (char *item = copy, *rest; item && !status; item = rest) {
    Range range;
    rest = Split(item, ',');
    status = ParseRange(item, seen, &range);
    if (!status) status = Append(range, spacing, list);
  }
  free(copy);
  if (status) {
    free(list->values);
    *list = (TgList){0};
  } else SortDistinct(list);
  return status;
}

TgStatus TgParseList(const char *text, TgListSpacing spacing, TgList *list)
{
  return ParseList(text, spacing, &(Kinds){0}, list);
}

TgStatus TgParseQuantities(const char *text, const char *si, TgList *list, bool *has_units)
{
  Kinds seen = {.si = si};
  const TgStatus status = ParseList(text, TG_SPACED_EVENLY, &seen, list);
  *has_units = seen.has_unit;
  return status;
}

TgStatus TgParseOrder(const char *text, int *order)
{
  const TgStatus status = TgParseInteger(text, 0, TG_MAX_ORDER, order);
  if (status || *order % 2 == 0) return status;
  return TgFail(TG_BAD_INPUT, "%d is odd, and the series has only even orders (try %d or %d)", *order,
                *order - 1, *order + 1);
}

TgStatus TgParseOrders(const char *text, TgOrders *orders)
{
  TgList list;
  TgStatus status = TgParseList(text, TG_SPACED_EVENLY, &list);
  *orders = (TgOrders){0};
  for (int i = 0; i < list.count && !status; i++) {
    int order;
    status = TgParseOrder(TgFormatNumber(list.values[i] + 0.0).text, &order);
    if (!status) orders->values[orders->count++] = order;
  }
  free(list.values);
  return status;
}
