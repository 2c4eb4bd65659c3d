/* One run of a command: its ranks, its output folder, and its record, run.json. A command reads as
 *
 *   TgRunMakeStudy, TgRunOpen, the work, TgRunWrite, TgRunDraw;
 *
 * and main then writes run.json, and prints the message of a failure. A command that may solve runs on every
 * rank; any other runs on rank 0 alone, and may ignore MPI.
 */
#ifndef TG_APP_CLI_RUN_H
#define TG_APP_CLI_RUN_H

#include "app/batch/outputs.h"
#include "app/batch/schedule.h"
#include "base/status.h"

typedef struct {
  const TgOptions *options;
  const char *out;
  TgRanks ranks;
  json_t *record; /* a command may add keys */
  double start;
  bool has_solver;
  /* On rank 0, from TgRunOpen on. */
  TgOutputs outputs;
  TgStudy *study;     /* of its one channel, or NULL; main destroys it */
  bool is_of_many;    /* channels */
  bool keeps_earlier; /* if it fails before it has results, an earlier run's stay, with their run.json */
  bool is_open, has_written, has_drawn;
  json_t *warned; /* the warnings that it has shown, as a set */
} TgRun;

/* The build finds each command_<name>.c, which defines `const TgCommand tg_command_<name>`. */
typedef struct {
  const char *name;
  TgUse use;
  const char *operand;     /* the placeholder of the one word without a dash that it needs, or NULL */
  const char *summary;     /* one line, for the program's help */
  const char *description; /* for the command's help: what it writes, and an example */
  TgStatus (*run)(TgRun *run);
} TgCommand;

/* Ends with NULL. */
extern const TgCommand *const tg_commands[];

/* Starts the clock and, under a launcher, MPI. */
TgRun TgRunCreate(void);

/* Starts the record. The words are the command's own. */
TgStatus TgRunStart(TgRun *run, const TgCommand *command, const TgOptions *options, int count,
                    char *const *words);

/* Writes run.json, unless the folder is to stay as it was, and frees all. Returns the first failure. */
TgStatus TgRunFinish(TgRun *run, TgStatus status);

/* Collective where the command may solve, as TgAgree. Use it after a step that rank 0 takes alone. */
TgStatus TgRunAgree(const TgRun *run, TgStatus status);

/* Makes run->study of the run's options. As collective. */
TgStatus TgRunMakeStudy(TgRun *run);

/* Collective: starts MPI and PETSc, and checks PETSc's options. Does nothing for a run that needs no finite
 * elements and gives no such option. */
TgStatus TgRunStartSolver(TgRun *run, bool uses_elements);

/* Once the input is checked: claims the folder, and says what is to be solved. `cases` is that table of a
 * study, or NULL for that of run->study. As collective. */
TgStatus TgRunOpen(TgRun *run, const TgResult *cases);

/* On rank 0: writes each part of `tables`, which may be NULL, as NAME.csv, and keeps the "notes" for the
 * summary. The first call then removes what is stale in the folder, and writes the fit of the study's
 * profiles. */
TgStatus TgRunWrite(TgRun *run, const TgResult *tables);

/* Writes folder/run.json now, for a run that ends with that status. Only that of run->out has the ledger. */
TgStatus TgRunRecord(const TgRun *run, const char *folder, TgStatus status);

/* On rank 0, once the tables are written: writes run.json for that outcome, and draws the folder. */
TgStatus TgRunDraw(TgRun *run, TgStatus outcome);

/* The last line of a summary: the report, if this run drew one, or else the folder. */
void TgRunSayWhere(const TgRun *run);

/* On rank 0: to standard output; and "thingap: warning: ...", with a newline, to standard error. */
void TgRunPrint(const TgRun *run, const char *format, ...) __attribute__((format(printf, 2, 3)));
void TgRunWarn(const TgRun *run, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each warning of the study's last call that has not been shown. `where` names an entry, or is NULL. */
void TgRunWarnOfStudy(TgRun *run, const TgStudy *study, const char *where);

/* TgStudyTable of run->study, with its warnings. */
TgStatus TgRunTable(TgRun *run, const char *name, TgResult **table);

#endif
