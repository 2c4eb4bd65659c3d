/* A YAML batch file is a list of entries, or a mapping with the entries under `cases`, as a list or by their
 * names, and beside that, or under `defaults`, settings for all of them. */
#ifndef TG_APP_CLI_BATCH_YAML_H
#define TG_APP_CLI_BATCH_YAML_H

#include "app/cli/batch_entry.h"

/* A failure, also the visitor's, names the file and the line. */
TgStatus TgVisitBatchYaml(const char *path, TgEntryVisitor visit, void *context);

#endif
