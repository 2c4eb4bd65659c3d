/* The tables of finished cases, as the parts of one result that are named as their files. Not collective. */
#ifndef TG_APP_BATCH_TABLES_H
#define TG_APP_BATCH_TABLES_H

#include "app/batch/cases.h"

/* The table "cases" of each, in one. */
TgStatus TgDescribeCases(int count, const TgCase *cases, TgResult **described);

/* "errors", "slopes", "solves", "quantities", "verdict", "si" and "notes", where there are any rows. A case
 * that failed has none. Neighbours of one name make a sweep. With `is_named`, each table starts with the
 * column `case`, and there is also "cases". For a family in one varied name, which is otherwise NULL, there
 * is "tightness" too. */
TgStatus TgGatherTables(int count, const TgCase *cases, bool is_named, const char *varied, TgResult **tables);

/* Adds a column for each of the study's labels to every row of each of those parts, which are listed as in
 * "verdict,si". */
void TgLabelParts(TgResult *tables, const char *parts, const TgStudy *study);

#endif
