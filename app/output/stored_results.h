/* An errors.csv, read back into the cases and outcomes that it was written from. */
#ifndef TG_APP_OUTPUT_STORED_RESULTS_H
#define TG_APP_OUTPUT_STORED_RESULTS_H

#include "app/batch/tables.h"
#include "text/table.h"

/* Start from {0}. Of a case only name and eps are known, and of an outcome only its rows. */
typedef struct {
  int count;
  TgCase *cases;
  TgOutcome *outcomes;
  TgTable *table; /* owns the names, which are "" in the table of one sweep */
} TgStoredResults;

/* Clear *stored even after a failure. */
TgStatus TgStoredResultsRead(const char *folder, TgStoredResults *stored);
void TgStoredResultsClear(TgStoredResults *stored);

/* As TgStoredResultsRead, for one sweep: eps ascends, and each has the same orders. */
TgStatus TgStoredResultsReadSweep(const char *folder, TgStoredResults *stored);

TgResults TgStoredResultsView(const TgStoredResults *stored);

#endif
