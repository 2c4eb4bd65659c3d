/* thingap COMMAND [options]: finds the command, reads its options, runs it, and reports one message. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "app/cli/arguments.h"
#include "app/cli/blas_threads.h"
#include "app/cli/help.h"
#include "app/cli/petsc_session.h"
#include "app/cli/record.h"
#include "base/parallel/parallel.h"
#include "validate/problem/spelling.h"

static const TgOption implied_options[] = {
    {"out", "DIR", "thingap-out", "the folder for the results"},
    {"options_file", "FILE", NULL, "read options from a file, written as on the command line"},
    {"options_file_yaml", "FILE", NULL, "read options from a YAML file"},
    {0}};

static bool Asks(int count, char **words, const char *name)
{
  for (int i = 0; i < count; i++)
    if (words[i][0] == '-' && !strcmp(words[i] + 1 + (words[i][1] == '-'), name)) return true;
  return false;
}

static TgStatus FindCommand(const char *word, const TgCommand **command)
{
  TgSpelling spelling = {.word = word};
  for (int i = 0; (*command = tg_commands[i]); i++) {
    if (!strcmp((*command)->name, word)) return TG_OK;
    TgSpellingConsider(&spelling, (*command)->name);
  }
  if (!*word || *word == '-')
    return TgFail(TG_BAD_INPUT, "a command must come first; --help lists the commands");
  if (spelling.best)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a command; did you mean %s?", word, spelling.best);
  return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a command; --help lists the commands", word);
}

static TgGrammar FullGrammar(const TgCommand *command)
{
  TgGrammar grammar = command->grammar;
  grammar.groups[0] = implied_options;
  for (int i = 1; i < TG_MAX_OPTION_GROUPS; i++) grammar.groups[i] = command->grammar.groups[i - 1];
  return grammar;
}

/* The record of a run that failed is written if it can be, and never hides the failure. */
static TgStatus FinishRecord(const TgRun *run, TgStatus status)
{
  if (!run->begun) return status;
  if (!status) return TgRunRecord(run, run->out, status);
  char message[TG_MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s", TgLastError());
  json_object_set_new(run->record, "message", TgJsonText(message));
  TgRunRecord(run, run->out, status);
  return TgFail(status, "%s", message);
}

/* Copies that are not connected would each do all the work, unless each has its shard. */
static TgStatus CheckLaunch(const TgRun *run, const TgOptions *options)
{
  if (run->ranks > 1 || TgLaunchedCopies() < 2 || TgOptionGiven(options, "shard")) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "%ld copies were launched, but MPI has not connected them, so each would do all the work. Use the "
      "mpiexec of thingap's MPI, or srun --mpi=pmix (srun --mpi=list has the choices); or give each copy its "
      "-shard",
      TgLaunchedCopies());
}

static TgStatus RunCommand(TgRun *run, const TgCommand *command, int count, char **words)
{
  const TgGrammar grammar = FullGrammar(command);
  TgOptions *options = NULL;
  TgStatus status = TgOptionsCreate(&grammar, &options);
  if (!status) status = TgReadArguments(count, words, tg_commands, options);
  if (!status) status = CheckLaunch(run, options);
  if (!status) status = TgRecordCreate(command->name, options, &run->record);
  if (!status) status = TgRecordCommandLine(run->record, command->name, count, words);
  status = TgRunAgree(run, status);
  if (!status && (grammar.solver || run->rank == 0)) {
    run->command = command->name;
    run->options = options;
    run->out = TgOptionText(options, "out");
    status = FinishRecord(run, command->run(run));
    TgFolderLockRelease(&run->lock);
  }
  json_decref(run->record);
  TgOptionsDestroy(options);
  return status;
}

static TgStatus Dispatch(TgRun *run, int count, char **words)
{
  const bool help_first = count > 0 && !strcmp(words[0], "help");
  const TgCommand *command;
  const TgStatus status = FindCommand(count > help_first ? words[help_first] : "", &command);
  const bool help = help_first || Asks(count, words, "help") || Asks(count, words, "h");
  if (!help && !Asks(count, words, "version"))
    return status ? status : RunCommand(run, command, count - 1, words + 1);
  if (run->rank > 0) return TG_OK;
  if (!help) TgPrintVersion();
  else if (status) TgPrintProgramHelp(tg_commands);
  else {
    const TgGrammar grammar = FullGrammar(command);
    TgPrintCommandHelp(command, &grammar);
  }
  return TG_OK;
}

/* On one line, whatever the user's text holds. */
static void PrintFailure(void)
{
  char message[TG_MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s", TgLastError());
  for (char *c = message; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  fprintf(stderr, "thingap: %s\n", message);
}

int main(int argc, char **argv)
{
  TgLimitBlasThreads();
  signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error of writing, with a message */
  TgRun run = TgRunCreate();
  TgStatus status = TgRunAgree(&run, Dispatch(&run, argc - 1, argv + 1));
  status = TgStopPetsc(status);
  if (fflush(stdout) && !status) status = TgFail(TG_FAILED, "cannot write to standard output");
  if (status && run.rank == 0) PrintFailure();
  TgStopMpi();
  return status == TG_INACCURATE ? 1 : (int)status;
}
