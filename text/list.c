#include "text/list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arrays.h"
#include "base/status.h"
#include "text/number.h"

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

static TgStatus ParseRange(char *item, TgValueParser parse, void *context, Range *range)
{
  if (item[strspn(item, " \t")] == '\0') return TgFail(TG_BAD_INPUT, "an item of the list is empty");
  char *high = Split(item, ':'), *count = high ? Split(high, ':') : NULL;
  if (high && (!count || strchr(count, ':')))
    return TgFail(TG_BAD_INPUT, "a range is LO:HI:N, such as 0.04:0.3:21");
  range->count = 1;
  TgStatus status = parse(context, item, &range->low);
  if (!status) status = parse(context, high ? high : item, &range->high);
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

TgStatus TgParseListOf(const char *text, TgListSpacing spacing, TgValueParser parse, void *context,
                       TgList *list)
{
  *list = (TgList){0};
  char *copy = strdup(text);
  if (!copy) return TgOutOfMemory();
  TgStatus status = TG_OK;
  for (char *item = copy, *rest; item && !status; item = rest) {
    Range range;
    rest = Split(item, ',');
    status = ParseRange(item, parse, context, &range);
    if (!status) status = Append(range, spacing, list);
  }
  free(copy);
  if (status) {
    free(list->values);
    *list = (TgList){0};
  } else SortDistinct(list);
  return status;
}

static TgStatus ParsePlain(void *context, const char *text, double *value)
{
  (void)context;
  return TgParseNumber(text, value);
}

TgStatus TgParseList(const char *text, TgListSpacing spacing, TgList *list)
{
  return TgParseListOf(text, spacing, ParsePlain, NULL, list);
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
