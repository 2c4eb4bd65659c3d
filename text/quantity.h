/* Numbers with a unit, as users type them: 200um, "50 mPa.s", 2%. A message quotes the text, and the caller
 * adds where it came from. */
#ifndef TG_TEXT_QUANTITY_H
#define TG_TEXT_QUANTITY_H

#include "text/list.h"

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

/* As TgParseList, evenly spaced, for values such as "50um,0.1mm:0.4mm:4". Either all have units, and the list
 * is in the unit si, or none has. */
TgStatus TgParseQuantities(const char *text, const char *si, TgList *list, bool *has_units);

/* A positive number, or a percentage: "2%" is 0.02. */
TgStatus TgParsePercentage(const char *text, double *value, bool *is_percentage);

#endif
