/* The universal constants under the names of constants.csv, and the exact series behind them. */
#ifndef TG_VALIDATE_API_CONSTANTS_TABLE_H
#define TG_VALIDATE_API_CONSTANTS_TABLE_H

#include "expansion/exact.h"

/* A row for each k <= max_k. The caller destroys *result, also after a failure. */
TgStatus TgTabulateConstants(int max_k, const TgConstants *constants, TgResult **result);

/* What TgWriteExactSeries checks before it makes a folder. */
TgStatus TgCheckExactSeries(const char *name, int max_order, TgCas *cas);

#endif
