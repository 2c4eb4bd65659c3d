/* What a run says beside its CSV tables: its JSON files, the subject of its summary, and the fit of its
 * profiles. All are made from a study's tables. Not collective. */
#ifndef TG_APP_CLI_DOCUMENTS_H
#define TG_APP_CLI_DOCUMENTS_H

#include <stdio.h>

#include "study/study.h"

/* Puts "format_version" before the keys of an object, which it takes over. */
TgStatus TgWriteDocument(const char *folder, const char *name, json_t *document);

/* Adds to run.json what the table "cases" says of all: "solved", a sentence on the walls, speeds and drive;
 * "motion", "frame_speed", "filtered" and "journal"; and if all are surfaces, the first's "period_z". */
void TgRecordSubject(json_t *record, const TgResult *cases);

/* geometry.json, from a study's tables: "geometry" and perhaps "radii" as parts of `found`, and its "cases".
 */
TgStatus TgWriteGeometry(const char *folder, const TgResult *found, const TgResult *cases);

/* gap.csv, geometry.json and sweep.json. Says in the tables' notes if the paper's bounds do not exist. */
TgStatus TgWriteSweepGap(const char *folder, TgStudy *study, const TgResult *cases, int violations,
                         TgResult *notes);

/* How the study's profiles were read and fitted; and the files of that. Both do nothing without a profile. */
TgStatus TgPrintFits(TgStudy *study, FILE *stream);
TgStatus TgWriteFits(TgStudy *study, const char *folder);

#endif
