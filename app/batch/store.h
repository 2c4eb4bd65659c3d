/* Finished cases, one file each. A file's name starts with the digest of its key, so that the listing of the
 * folder is the index. A case serves every request with its key for no more digits and orders, whichever
 * build solved it. Any number of processes may use one store at once. Not collective. */
#ifndef TG_APP_BATCH_STORE_H
#define TG_APP_BATCH_STORE_H

#include "app/batch/earlier_run.h"
#include "text/file.h"

typedef struct {
  TgPath folder;
  uint64_t solver; /* as in TgCaseKey */
  /* Only after TgStoreRead. */
  TgEarlierRun earlier;
  json_t *index; /* for each digest of a key, the names of its files */
} TgStore;

typedef enum {
  TG_NOT_STORED,
  TG_STORED,
  TG_STORED_OTHERWISE /* by an earlier release, or under another machine's fit: save it again */
} TgStored;

/* The store in out/store, for a solver with those options of PETSc's. Touches no file. */
TgStore TgStoreLocate(const char *out, json_t *solver_options);
void TgStoreClear(TgStore *store);

/* Lists the files, and reads what `out` says of its last run. */
TgStatus TgStoreRead(TgStore *store, const char *out);

/* *outcome is missing if no whole file of that listing serves the case. */
TgStored TgStoreLoad(const TgStore *store, const TgCase *item, TgOutcome *outcome);

/* The folder must exist, and the outcome have a result. */
TgStatus TgStoreSave(const TgStore *store, const TgCase *item, const TgOutcome *outcome);

#endif
