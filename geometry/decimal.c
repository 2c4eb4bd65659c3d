#include "geometry/decimal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

TgDecimal TgDecimalOf(double value)
{
  char local[48];
  for (int digits = 15; digits <= 17; digits++) {
    (void)snprintf(local, sizeof local, "%.*g", digits, value);
    if (strtod(local, NULL) == value) break;
  }
  /* Whatever else the locale wrote, in one byte or several, is its decimal point. */
  TgDecimal decimal = {""};
  size_t length = 0;
  for (const char *c = local; *c; c++) {
    if (strchr("0123456789+-e", *c)) decimal.text[length++] = *c;
    else if (length == 0 || decimal.text[length - 1] != '.') decimal.text[length++] = '.';
  }
  return decimal;
}
