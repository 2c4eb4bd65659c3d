/* Batch files. Each entry holds the options of one sweep. */
#ifndef TG_APP_CLI_BATCH_FILE_H
#define TG_APP_CLI_BATCH_FILE_H

#include "app/batch/cases.h"
#include "app/cli/batch_table.h"

/* Adds the cases of a file, which is YAML if its name ends in .yaml, .yml or .json, and a table otherwise.
 * What an entry leaves open comes from the run's options, and then from the file's defaults. */
TgStatus TgReadBatchFile(const TgRun *run, const char *path, TgCaseList *list);

/* Visits the entries of a YAML file: a list of them, or a mapping with them under `cases`, as a list or by
 * their names, and beside that, or under `defaults`, settings for all. A failure names the file and the line.
 */
TgStatus TgVisitBatchYaml(const char *path, const char *encoding, TgEntryVisitor visitor);

#endif
