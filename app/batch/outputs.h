/* The files that each command writes in its folder. One table keeps a run from its user's files, and keeps an
 * earlier run's results from passing for its own. Not collective. */
#ifndef TG_APP_BATCH_OUTPUTS_H
#define TG_APP_BATCH_OUTPUTS_H

#include "thingap.h"

/* Refuses a folder in which the command could replace or remove a file that text/protected.h holds. */
TgStatus TgOutputsCheck(const char *command, const char *folder);

/* Protects folder/name, and returns true, if it is one that users also give to their own files and thingap
 * did not write it. */
bool TgOutputSpareIfUsers(const char *folder, const char *name);

/* Removes the results that a run of the command may or may not write again. */
TgStatus TgOutputsClear(const char *command, const char *folder);

/* For a sweep or a batch. The first is TgOutputsClear, and the second removes the tables of the cases as
 * well. */
TgStatus TgRemoveCompanions(const char *folder);
TgStatus TgRemoveTables(const char *folder);

#endif
