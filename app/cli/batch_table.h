/* A batch table has a column for each option, and an entry in each row. An empty cell takes the default. Any
 * other column gives the entries a label. */
#ifndef TG_APP_CLI_BATCH_TABLE_H
#define TG_APP_CLI_BATCH_TABLE_H

#include "app/cli/run.h"

/* An entry holds the options of one sweep. defaults are those that the file gives for all entries, or NULL.
 * The visitor may change the entry. */
typedef struct {
  TgStatus (*visit)(void *context, TgOptions *entry, const TgOptions *defaults);
  void *context;
} TgEntryVisitor;

/* The option that a key or a column stands for, such as "orders" for "order"; otherwise the word itself. */
const char *TgEntryOptionName(const char *word);

/* A failure, also the visitor's, names the file and the line. Unless run is NULL, it is warned of columns
 * that are no options, and of rows that are comments. */
TgStatus TgVisitBatchTable(const char *path, const char *encoding, const TgRun *run, TgEntryVisitor visitor);

#endif
