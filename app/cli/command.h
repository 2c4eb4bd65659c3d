/* A command. The build finds each command_<name>.c, which defines `const TgCommand tg_command_<name>`:
 *
 *   static const TgOption own_options[] = {{"max_order", "N", "20", "the last term"}, {0}};
 *
 *   static TgStatus Run(TgRun *run)
 *   {
 *     TgProblem problem;
 *     TgResult *flux = NULL;
 *     TgStatus status = TgProblemRead(run->options, &problem);
 *     TgStudy study = TgStudyOfProblem(run->options, &problem);
 *     if (!status) status = TgRunBegin(run, &problem);
 *     if (!status) status = TgStudyTable(&study, "flux", &flux);
 *     if (!status) status = TgWriteResult(run->out, "flux.csv", NULL, flux, NULL);
 *     TgResultDestroy(flux);
 *     TgProblemClear(&problem);
 *     return status;
 *   }
 *
 *   const TgCommand tg_command_series = {
 *       .name = "series", .summary = "...", .description = "...", .run = Run,
 *       .grammar = {.groups = {tg_gap_options, tg_speed_options, own_options}}};
 *
 * main prints the message of a failure, once, and writes run.json. A command whose grammar has `solver` runs
 * on every rank; any other runs on rank 0 alone, and may ignore MPI. -out and the options files are implied.
 */
#ifndef TG_APP_CLI_COMMAND_H
#define TG_APP_CLI_COMMAND_H

#include "app/batch/result_file.h"
#include "app/cli/opening.h"
#include "app/cli/run.h"
#include "base/status.h"
#include "validate/api/study.h"

typedef struct {
  const char *name;
  const char *summary;     /* one line, for the program's help */
  const char *description; /* for the command's help: what it writes, and an example */
  TgGrammar grammar;
  TgStatus (*run)(TgRun *run);
} TgCommand;

/* Ends with NULL. */
extern const TgCommand *const tg_commands[];

#endif
