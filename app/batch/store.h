/* Finished cases, one file each, named after a key that holds all that the result depends on, apart from the
 * number of ranks. Any number of processes may use one store at once. Not collective. */
#ifndef TG_APP_BATCH_STORE_H
#define TG_APP_BATCH_STORE_H

#include "app/batch/case.h"
#include "text/file.h"

typedef struct {
  TgPath folder;
  uint64_t solver; /* a digest of the sources, the libraries' versions and the solver's options */
} TgStore;

/* The store in out/store. `conditions` is text on what else changes results. Creates nothing. */
TgStore TgStoreLocate(const char *out, const char *conditions);

/* False, with *outcome missing, if the case is not there or its file is damaged. */
bool TgStoreLoad(const TgStore *store, const TgCase *item, TgOutcome *outcome);

/* The folder must exist, and the outcome have a result. */
TgStatus TgStoreSave(const TgStore *store, const TgCase *item, const TgOutcome *outcome);

/* The SHA-256 of the sources that compute a result. The build generates it. */
extern const char tg_source_digest[];

#endif
