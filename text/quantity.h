/* Numbers with a unit, as users type them: 200um, "0.2 mm", 2%. A message quotes the text, and the caller
 * adds where it came from. */
#ifndef TG_TEXT_QUANTITY_H
#define TG_TEXT_QUANTITY_H

#include "text/list.h"

typedef struct {
  double value;   /* as written */
  double unit;    /* in metres; 0 for a bare number */
  bool bracketed; /* the unit stands in brackets, as in a heading */
} TgLength;

/* A positive number, perhaps followed by a unit that TgCellLengthUnit knows. */
TgStatus TgParseLength(const char *text, TgLength *length);

/* The length in another unit, given in metres. If either unit is 0, the value as written. */
double TgLengthIn(TgLength length, double unit);

/* As TgParseList, for lengths such as "50um,0.1mm:0.4mm:4". Either all have units, and the list is in metres,
 * or none has. */
TgStatus TgParseLengths(const char *text, TgListSpacing spacing, TgList *list, bool *in_metres);

/* A positive number, or a percentage: "2%" is 0.02. */
TgStatus TgParsePercentage(const char *text, double *value, bool *is_percentage);

#endif
