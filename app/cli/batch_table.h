/* A batch table has a column for each option, and an entry in each row. An empty cell takes the default. Any
 * other column gives the entries a label. */
#ifndef TG_APP_CLI_BATCH_TABLE_H
#define TG_APP_CLI_BATCH_TABLE_H

#include "app/cli/batch_entry.h"
#include "app/cli/run.h"

/* A failure, also the visitor's, names the file and the line. Unless run is NULL, it is warned of columns
 * that are no options, and of rows that are comments. */
TgStatus TgVisitBatchTable(const char *path, const TgRun *run, TgEntryVisitor visit, void *context);

#endif
