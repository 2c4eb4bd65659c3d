/* Options as a user writes them: on the command line, in options files, and as the entries of a batch file.
 */
#ifndef TG_APP_CLI_SETTINGS_H
#define TG_APP_CLI_SETTINGS_H

#include "app/cli/run.h"

/* Settings apply in the order read. One options file serves several commands, so there, and only there, an
 * option of another command is passed over. */
TgStatus TgReadArguments(int count, char *const *words, const TgCommand *command, TgOptions *options);

/* ---- A batch file. Each entry holds the options of one sweep ---- */

typedef struct {
  TgOptions options;
  size_t line;
} TgEntry;

/* Start from {0}, and clear it also after a failure. */
typedef struct {
  size_t count, room;
  TgEntry *entries;
  TgOptions defaults; /* that the file gives for all; zero for a table */
} TgBatch;

void TgBatchClear(TgBatch *batch);

/* A file whose name ends in .yaml, .yml or .json is a list of entries, or a mapping with them under `cases`,
 * as a list or by their names, and beside that, or under `defaults`, settings for all. A failure of either
 * reader names the file and the line. */
bool TgIsYamlBatch(const char *path);
TgStatus TgReadBatchYaml(const char *path, const char *encoding, TgBatch *batch);

/* For the readers: a new last entry, with no options. */
TgStatus TgBatchExtend(TgBatch *batch, size_t line, TgOptions **options);

/* The option that a key or a column stands for, such as "orders" for "order"; otherwise the word itself. */
const char *TgEntryOptionName(const char *word);

/* Any other is a table (batch_table.c), with a column for each option, and an entry in each row. An empty
 * cell takes the default. Any other column gives the entries a label; and so does one whose name a row's
 * walls hold, which may be those of the command line. */
TgStatus TgReadBatchTable(const char *path, const TgOptions *command_line, TgBatch *batch);

/* A label such as a column d, or failing that D, gives its value to the parameter of that name, unless that
 * is among the entry's own assignments. */
TgStatus TgSetParametersOfLabels(TgOptions *entry, const char *own);

#endif
