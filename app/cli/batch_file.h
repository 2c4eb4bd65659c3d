/* Batch files. An entry, a YAML mapping or a row of a table, holds the options of one sweep. */
#ifndef TG_APP_CLI_BATCH_FILE_H
#define TG_APP_CLI_BATCH_FILE_H

#include "app/cli/case_list.h"
#include "app/cli/run.h"

/* Adds the cases of a file, which is YAML if its name ends in .yaml or .yml, and a table otherwise. What an
 * entry leaves open comes from the run's options, and then from the file's defaults. */
TgStatus TgReadBatchFile(const TgRun *run, const char *path, TgCaseList *list);

/* ---- Between that and the two formats ---- */

/* What an entry may hold. */
extern const TgGrammar tg_entry_grammar;

/* defaults are those that the file gives for all entries, or NULL. The visitor may change the entry. */
typedef TgStatus (*TgEntryVisitor)(void *context, TgOptions *entry, const TgOptions *defaults);

/* A failure, also the visitor's, names the file and the line. Unless run is NULL, it is warned of columns
 * that are passed over. */
TgStatus TgVisitBatchYaml(const char *path, TgEntryVisitor visit, void *context);
TgStatus TgVisitBatchTable(const char *path, const TgRun *run, TgEntryVisitor visit, void *context);

/* The option that a key or a column stands for, such as "orders" for "order"; otherwise the word itself. */
const char *TgEntryOptionName(const char *word);

#endif
