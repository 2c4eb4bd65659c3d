/* The files of a run in its output folder. Not collective.
 *
 * A run replaces or removes only what thingap wrote. run.json has a ledger with the digests of those files,
 * so one that the user put there, or has changed since, is the user's. `plot` leaves run.json alone, and
 * notes the pictures that it has drawn again in a hidden file.
 */
#ifndef TG_APP_BATCH_OUTPUTS_H
#define TG_APP_BATCH_OUTPUTS_H

#include "text/file.h"
#include "text/json.h"

/* What decides a run's files, beside its command. */
typedef enum {
  TG_WRITES_FIELDS = 1,
  TG_WRITES_PROBES = 2,
  TG_WRITES_SI = 4,
  TG_WRITES_FITS = 8,
  TG_WRITES_PDF = 16,
  TG_WRITES_NO_TABLES = 32, /* it only draws again */
  TG_WRITES_SURFACES = 64
} TgOutputTrait;

typedef struct {
  bool held;
  int descriptor;
  TgPath path;
} TgFolderLock;

/* Set the first three, and leave the rest zero. */
typedef struct {
  const char *folder;
  const char *command; /* a sweep with -vary is a "family" */
  unsigned traits;
  TgFolderLock lock;
  /* For run.json, after a claim: "files", with a digest for each path; "others", the user's files that have
   * the names of results; the "channel" of the results; and, while a run writes, its "command" and "traits",
   * so that its files are known if it is killed. */
  json_t *ledger;
} TgOutputs;

/* Before any work: makes and locks the folder, and refuses it if a file that the run may write is one of its
 * inputs (TgProtectFile), or is not thingap's. Changes no file. */
TgStatus TgOutputsClaim(TgOutputs *outputs, bool is_shared);

/* Just before the first file is written: checks again, and notes the run in the ledger. */
TgStatus TgOutputsBegin(TgOutputs *outputs);

/* Removes what earlier runs left of this command's files, and every result of another channel. `channel`
 * tells this run's from any other: it is "" for many channels, and NULL for none. The files of `written`,
 * such as "errors.csv,slopes.csv", are this run's already. */
TgStatus TgOutputsClear(TgOutputs *outputs, const char *channel, const char *written);

/* After the last file is written: enters them all in the ledger. A run that only draws also stores it. */
TgStatus TgOutputsEnd(TgOutputs *outputs);

/* Frees the folder. Also after a failure, and without a claim. */
void TgOutputsRelease(TgOutputs *outputs);

#endif
