/* Lists of numbers as users type them: "0.05,0.1", or "LO:HI:N" for N numbers from LO to HI. */
#ifndef TG_TEXT_LIST_H
#define TG_TEXT_LIST_H

#include "thingap.h"

enum { TG_MAX_LIST_LENGTH = 10000 };

typedef enum { TG_SPACED_EVENLY, TG_SPACED_GEOMETRICALLY } TgListSpacing;

typedef struct {
  int count;
  double *values; /* ascending and distinct */
} TgList;

typedef struct {
  int count;
  int values[TG_MAX_ORDER / 2 + 1]; /* even, ascending and distinct */
} TgOrders;

/* Each item between commas is a number or a range. With geometric spacing, all must be positive.
 * The caller frees list->values, which is NULL after a failure. */
TgStatus TgParseList(const char *text, TgListSpacing spacing, TgList *list);

/* The same, with the caller's reading of each number but the N of a range. */
typedef TgStatus (*TgValueParser)(void *context, const char *text, double *value);
TgStatus TgParseListOf(const char *text, TgListSpacing spacing, TgValueParser parse, void *context,
                       TgList *list);

/* One even order from 0 to TG_MAX_ORDER, and a list of them. */
TgStatus TgParseOrder(const char *text, int *order);
TgStatus TgParseOrders(const char *text, TgOrders *orders);

#endif
