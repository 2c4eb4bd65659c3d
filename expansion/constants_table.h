/* The universal constants as the file constants.csv. */
#ifndef TG_EXPANSION_CONSTANTS_TABLE_H
#define TG_EXPANSION_CONSTANTS_TABLE_H

#include "expansion/constants.h"

/* A row for each k <= max_k. */
TgStatus TgConstantsWrite(const char *folder, int max_k, const TgConstants *constants);

#endif
