/* The tables of a search for the tightest gaps. */
#ifndef TG_APP_OUTPUT_WORST_TABLES_H
#define TG_APP_OUTPUT_WORST_TABLES_H

#include "validate/tighten/worst_case.h"

/* Writes tighten.csv, with the winners, and trials.csv. */
TgStatus TgWriteWorstCases(const char *folder, int count, const TgWorstCase *cases);

#endif
