/* One run of a command: its ranks, its output folder, its tables, and its record, run.json. A command reads
 * as
 *
 *   TgRunMakeStudy, TgRunOpen, the work with TgRunFind and TgRunKeep, TgRunWrite, TgRunDraw;
 *
 * and main then writes run.json, frees all, and prints the message of a failure. A command that may solve
 * runs on every rank; any other runs on rank 0 alone, and may ignore MPI.
 */
#ifndef TG_APP_CLI_RUN_H
#define TG_APP_CLI_RUN_H

#include "app/batch/cases.h"
#include "app/batch/outputs.h"
#include "text/status.h"

typedef struct {
  const TgOptions *options;
  const char *out;
  TgRanks ranks;
  json_t *record; /* a command may add keys */
  double start;
  bool has_solver;
  TgStudy *study;   /* of its one channel, or NULL; a sweep borrows that of its cases */
  TgCaseList list;  /* of a sweep, a batch or a reproduction */
  TgResult *found;  /* its parts are what the command has in hand */
  TgResult *tables; /* and these what it is to write next */
  /* On rank 0, from TgRunOpen on. */
  TgOutputs outputs;
  bool is_of_many; /* channels */
  bool is_open, has_written, has_drawn;
  json_t *told; /* the warnings and notes that it has met, as a set */
} TgRun;

typedef TgStatus TgCommandRun(TgRun *run);

typedef struct {
  const char *name;
  TgUse use;
  TgCommandRun *run;
  const char *summary;     /* one line, for the program's help */
  const char *description; /* for the command's help: what it writes, and an example */
  const char *operand;     /* the placeholder of the one word without a dash that it needs, or NULL */
} TgCommand;

/* In main.c. Ends with {0}. */
extern const TgCommand tg_commands[];

/* In commands.c, sweeps.c and reproduce.c. */
TgCommandRun TgRunBound, TgRunConstants, TgRunMesh, TgRunPlot, TgRunSeries, TgRunSolve, TgRunTighten;
TgCommandRun TgRunBatch, TgRunSweep;
TgCommandRun TgRunReproduce;

/* Runs the command, whose own words these are, and writes run.json unless the folder is to stay as it was. */
TgStatus TgRunCommand(TgRun *run, const TgCommand *command, int count, char *const *words);

/* As TgRanksAgree where the command may solve. Use it after a step that rank 0 takes alone. */
TgStatus TgRunAgree(const TgRun *run, TgStatus status);

/* Makes run->study of the run's options. As collective. */
TgStatus TgRunMakeStudy(TgRun *run);

/* Collective: starts MPI and PETSc, and checks PETSc's options. Does nothing for a run that needs no finite
 * elements and gives no such option. */
TgStatus TgRunStartSolver(TgRun *run, bool uses_elements);

/* Once the input is checked: claims the folder, and says what is to be solved. As collective. */
TgStatus TgRunOpen(TgRun *run);

/* Makes the tables of run->study in a list such as "radii,geometry" parts of run->found, with their warnings.
 */
TgStatus TgRunFind(TgRun *run, const char *names);

/* Each warning of the study's last call that has not been shown. `where` names an entry, or is NULL. */
void TgRunWarnOfStudy(TgRun *run, const TgStudy *study, const char *where);

/* Adds a table's rows, unless it is NULL, to that part of run->tables; and the same for its parts in a list.
 */
void TgRunKeep(TgRun *run, const char *name, const TgResult *table, const char *except);
void TgRunKeepParts(TgRun *run, const TgResult *table, const char *names);

/* On rank 0: writes each part of run->tables as NAME.csv, keeps the "notes" for the summary, and empties it.
 * The first call then removes what is stale in the folder, and writes the fit of the study's profiles. */
TgStatus TgRunWrite(TgRun *run);

/* Writes folder/run.json now, for a run that ends with that status. Only that of run->out has the ledger. */
TgStatus TgRunRecord(const TgRun *run, const char *folder, TgStatus status);

/* On rank 0, once the tables are written: writes run.json for that outcome, and draws the folder. */
TgStatus TgRunDraw(TgRun *run, TgStatus outcome);

/* The last line of a summary: the report, if this run drew one, or else the folder. */
void TgRunSayWhere(const TgRun *run);

/* ---- Its cases: schedule.c ---- */

/* Collective, and in place of TgRunOpen. Checks every case, and solves those that are not in out/store. A
 * case that fails or is inaccurate does not make this fail. After a dry run or a shard *has_tables is false;
 * otherwise rank 0 has the numbers of every case. */
TgStatus TgRunCases(TgRun *run, bool *has_tables);

/* On rank 0. Warns of each violated bound. Returns TG_FAILED if a case failed, or else TG_INACCURATE if one
 * is so. */
TgStatus TgJudgeCases(const TgCaseList *list);

/* On rank 0, for a command that needs every case: if one failed, removes the earlier tables, and fails. */
TgStatus TgRunRequireCases(TgRun *run);

#endif
