/* The slopes of a sweep under the names of slopes.csv. */
#ifndef TG_VALIDATE_API_SLOPES_TABLE_H
#define TG_VALIDATE_API_SLOPES_TABLE_H

#include "validate/slopes.h"

/* Appends one order's row. The caller destroys *result, also after a failure. */
TgStatus TgTabulateSlopes(int order, TgSlopes slopes, TgResult **result);

#endif
