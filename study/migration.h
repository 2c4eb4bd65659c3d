/* All that thingap knows of what earlier releases stored. Nothing else has a branch for them. */
#ifndef TG_STUDY_MIGRATION_H
#define TG_STUDY_MIGRATION_H

#include "text/json.h"
#include "text/result.h"

/* For a run's folder whose run.json has no ledger of its files, as in releases 1 and 2. */
bool TgEarlierReleaseWrote(const char *folder, const char *name);

/* Whether such a folder's last run had the walls and the drive of the run that this record is of. */
bool TgEarlierReleaseHadChannel(const char *folder, const json_t *record);

/* The text of a stored case of format 1 or 2, without its checksum, as today's names have it; NULL if it is
 * neither. Its column "format_version" still says which it was. Format 1 has no solver's options in its key.
 */
TgResult *TgReadEarlierCase(const char *text, size_t size);

/* False if some number that the study's case needs cannot be had from those without a new solve. */
bool TgCanMigrate(const TgStudy *study, const TgResult *numbers);

/* Brings the numbers up to today's definitions, with no finite elements, and checks those of release 1. What
 * it finds goes into their "message" and "status". Not collective. */
TgStatus TgMigrate(TgStudy *study, TgResult *numbers);

#endif
