/* Intervals as text. The ends are rounded outward, so that what is printed still holds. */
#ifndef TG_APP_OUTPUT_INTERVAL_TEXT_H
#define TG_APP_OUTPUT_INTERVAL_TEXT_H

#include "validate/intervals.h"

typedef struct {
  char text[64];
} TgIntervalText;

/* "[lo, hi]", to that many significant digits; with 0, to those that tell the ends apart. */
TgIntervalText TgFormatInterval(TgInterval interval, int digits);

#endif
