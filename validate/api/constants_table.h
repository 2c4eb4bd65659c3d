/* The universal constants under the names of constants.csv. */
#ifndef TG_VALIDATE_API_CONSTANTS_TABLE_H
#define TG_VALIDATE_API_CONSTANTS_TABLE_H

#include "expansion/constants.h"

/* A row for each k <= max_k. The caller destroys *result, also after a failure. */
TgStatus TgTabulateConstants(int max_k, const TgConstants *constants, TgResult **result);

#endif
