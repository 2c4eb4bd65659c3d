/* The universal constants, as a table. */
#ifndef TG_REPORTS_CONSTANTS_TABLE_H
#define TG_REPORTS_CONSTANTS_TABLE_H

#include "expansion/constants.h"

/* constants.csv, with a row for each k <= max_k. */
TgStatus TgWriteConstants(const char *folder, int max_k, const TgConstants *constants);

#endif
