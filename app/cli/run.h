/* One run of a command: its ranks, its output folder, and its record, run.json. */
#ifndef TG_APP_CLI_RUN_H
#define TG_APP_CLI_RUN_H

#include "app/batch/lock.h"
#include "app/batch/ranks.h"
#include "text/json.h"
#include "validate/problem/options.h"

typedef struct {
  const TgOptions *options;
  const char *command, *out;
  int rank, ranks; /* valid from the start; a solve's communicator is MPI_COMM_WORLD, after TgRunBegin */
  json_t *record;  /* run.json; a command may add keys */
  bool begun;      /* main writes run.json if this is set, also after a failure */
  double start;
  TgFolderLock lock; /* of the output folder, on rank 0; main releases it */
} TgRun;

/* Starts the clock and, under a launcher, MPI. */
TgRun TgRunCreate(void);

/* Its communicator is MPI_COMM_NULL unless MPI has been started. */
TgRanks TgRunRanks(const TgRun *run);

/* Collective: starts MPI and PETSc, and checks PETSc's options. Does nothing for a run that needs no finite
 * elements and gives no such option. */
TgStatus TgRunStartSolver(TgRun *run, bool uses_elements);

/* Writes folder/run.json now, on this rank, such as before drawing. Its keys: format_version, command, status
 * ("done", "inaccurate" or "failed", after `status`), options (with gap as a formula, v0, v1, and eps and
 * orders as lists), solver_options, versions, ranks, seconds. */
TgStatus TgRunRecord(const TgRun *run, const char *folder, TgStatus status);

/* On this rank: writes run.json with that outcome, and then draws the output folder. */
TgStatus TgRunDraw(const TgRun *run, TgStatus outcome);

/* In a command that solves: collective, as TgAgree. Use it after a step that rank 0 takes alone. */
TgStatus TgRunAgree(const TgRun *run, TgStatus status);

/* On rank 0: the summary to standard output; and "thingap: warning: ...", with a newline, to standard error.
 */
void TgRunPrint(const TgRun *run, const char *format, ...) __attribute__((format(printf, 2, 3)));
void TgRunWarn(const TgRun *run, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each of a study's warnings. */
void TgRunWarnOfStudy(const TgRun *run, const TgStudy *study);

/* Adds to the record's sentences on why values are missing. */
void TgRunNote(const TgRun *run, const char *sentence);

/* On rank 0: prints the summary of the tables that are written, with the notes of a result, which may be
 * NULL. */
TgStatus TgRunSummarize(const TgRun *run, const TgResult *result);

#endif
