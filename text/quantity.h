/* Values as users type them: 200um, "50 mPa.s", 2%, and lists such as "0.05,0.1", or "LO:HI:N" for N numbers
 * from LO to HI. A message quotes the text, and the caller adds where it came from. */
#ifndef TG_TEXT_QUANTITY_H
#define TG_TEXT_QUANTITY_H

#include "thingap.h"

/* The text's value in the SI unit si, such as 0.05 for "50mPa.s" or "50 cP" in "Pa.s". A bare number is taken
 * as it is. has_unit may be NULL. */
TgStatus TgParseQuantity(const char *text, const char *si, double *value, bool *has_unit);

typedef struct {
  double value; /* as written */
  double unit;  /* in metres; 0 for a bare number */
} TgLength;

/* A positive number, perhaps followed by a unit that TgLengthUnit knows. */
TgStatus TgParseLength(const char *text, TgLength *length);

/* The length in another unit, given in metres. If either unit is 0, the value as written. */
double TgLengthIn(TgLength length, double unit);

/* A positive number, or a percentage: "2%" is 0.02. */
TgStatus TgParsePercentage(const char *text, double *value, bool *is_percentage);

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

/* As TgParseList, evenly spaced, for values such as "50um,0.1mm:0.4mm:4". Either all have units, and the list
 * is in the unit si, or none has. */
TgStatus TgParseQuantities(const char *text, const char *si, TgList *list, bool *has_units);

/* One even order from 0 to TG_MAX_ORDER, and a list of them. */
TgStatus TgParseOrder(const char *text, int *order);
TgStatus TgParseOrders(const char *text, TgOrders *orders);

#endif
