/* A CSV file whose rows belong to cases. It may start with the column `case`, and ends with a column for each
 * name among the cases' labels. A label that is named as a column of the table becomes given_NAME. */
#ifndef TG_APP_BATCH_CASE_TABLE_H
#define TG_APP_BATCH_CASE_TABLE_H

#include "app/batch/case.h"
#include "text/csv.h"

typedef struct {
  TgCsv *csv;
  bool named;     /* its first column is the case's name */
  json_t *labels; /* their names, as a set */
} TgCaseTable;

/* Finish the table even after a failure. */
TgStatus TgCaseTableCreate(const char *folder, const char *name, const char *columns, bool named, int count,
                           const TgCase *cases, TgCaseTable *table);
TgStatus TgCaseTableFinish(TgCaseTable *table, TgStatus status);

/* Before and after a row's own cells. */
void TgCaseTableStartRow(TgCaseTable table, const TgCase *item);
void TgCaseTableEndRow(TgCaseTable table, const TgCase *item);

#endif
