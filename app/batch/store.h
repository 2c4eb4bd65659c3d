/* Finished cases, one file each in DIR/store. A file's name starts with the digest of its key, so that the
 * listing of the folder is the index. A case serves every request with its key for no more digits and orders,
 * whichever build solved it. Any number of processes may use one store at once. Not collective.
 *
 * A file holds the case's numbers as one JSON object, and a line with its checksum. A reader passes over
 * names that it does not know, and takes a missing number as empty, so a new result needs no new format.
 */
#ifndef TG_APP_BATCH_STORE_H
#define TG_APP_BATCH_STORE_H

#include "app/batch/cases.h"
#include "text/file.h"

enum { TG_MOST_CASE_BYTES = 1 << 20 };

typedef struct {
  TgPath folder;
  uint64_t solver; /* a digest of PETSc's options; 0 for none */
  /* Only after TgStoreRead. */
  json_t *index;     /* for each digest of a key, the names of its files */
  json_t *record;    /* of the run that last wrote the folder, or NULL */
  TgResult *earlier; /* the cases of that run's tables, with the columns of cases.csv */
  json_t *walls;     /* their formulas, as a set */
} TgStore;

/* The store in out/store, for a solver with those options of PETSc's. Touches no file. */
TgStore TgStoreLocate(const char *out, json_t *solver_options);
void TgStoreClear(TgStore *store);

/* Lists the files, and reads what `out` says of its last run. What cannot be read is left out. */
TgStatus TgStoreRead(TgStore *store, const char *out);

/* Sets the case's numbers, if a whole file of that listing serves it. Returns whether they must first be
 * adopted, since they are in an earlier format, or under another machine's fit of its walls. */
bool TgStoreLoad(const TgStore *store, TgCase *item);

/* Migrates the case's numbers, and saves them anew. */
TgStatus TgStoreAdopt(const TgStore *store, TgCase *item);

/* Adds the key and the request to the numbers. The folder must exist. */
TgStatus TgStoreSave(const TgStore *store, const TgCase *item, TgResult *numbers);

/* The labels of the earlier run's cases that are not among these, which have the columns of cases.csv. The
 * caller releases the object, whose values they are. */
json_t *TgStoreLeftOver(const TgStore *store, const TgResult *cases);

/* A case's file, and the way back, which gives NULL unless the bytes are a whole case of any format. The
 * caller frees the text, which is NULL if memory ran out. */
char *TgEncodeCase(TgResult *numbers);
TgResult *TgDecodeCase(const char *bytes, size_t size);

#endif
