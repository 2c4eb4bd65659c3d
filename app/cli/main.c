/* thingap COMMAND [options]: finds the command, reads its options, runs it or prints its help, and reports
 * one message. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "app/batch/heartbeat.h"
#include "app/cli/arguments.h"
#include "app/cli/blas_threads.h"
#include "base/parallel/parallel.h"
#include "text/spelling.h"

/* ---- Help ---- */

enum { WIDTH = 100, HELP_COLUMN = 28 };

static void PrintProgramHelp(void)
{
  puts("thingap: the lubrication series of Stokes flow in a thin periodic gap, its error bounds,\n"
       "and its true errors.\n\n"
       "Usage: [mpiexec -n P] thingap COMMAND [options]\n\n"
       "Commands:");
  for (const TgCommand *const *command = tg_commands; *command; command++)
    printf("  %-11s %s\n", (*command)->name, (*command)->summary);
  puts("\n\"thingap COMMAND --help\" lists a command's options, and --version prints the version.\n"
       "Exit status: 0 done, 1 the run failed, 2 bad input.");
}

/* Returns the column reached. */
static int PrintWrapped(const char *text, int column)
{
  while (*(text += strspn(text, " "))) {
    const int length = (int)strcspn(text, " ");
    if (column + 1 + length > WIDTH) column = printf("\n%*s", HELP_COLUMN - 1, "") - 1;
    column += printf(" %.*s", length, text);
    text += length;
  }
  return column;
}

static void PrintOption(const TgOption *option)
{
  const int column =
      printf("%-*s", HELP_COLUMN - 1, TgPhraseOf("  -%s %s", option->name, option->placeholder).text);
  PrintWrapped(option->fallback ? TgPhraseOf("(default: %s)", option->fallback).text : "",
               PrintWrapped(option->help, column));
  putchar('\n');
}

static void PrintCommandHelp(const TgCommand *command)
{
  const bool solves = command->use & TG_FOR_SOLVERS;
  printf("thingap %s: %s\n\n", command->name, command->summary);
  printf("Usage: %sthingap %s%s%s [options]\n\n", solves ? "[mpiexec -n P] " : "", command->name,
         command->operand ? " " : "", command->operand ? command->operand : "");
  printf("%s\n\nOptions, as -name value, --name value or --name=value:\n", command->description);
  for (const TgOption *option = tg_options; option->name; option++)
    if (option->uses & command->use) PrintOption(option);
  if (solves)
    puts("\nPETSc's options apply too, such as -ksp_monitor, -ksp_view, -pc_type cholesky and -log_view.\n"
         "-degree 4, 6 or 8 sets the elements that -digits uses between smooth walls.");
}

/* ---- Running ---- */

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

/* Copies that are not connected would each do all the work, unless each has its shard. */
static TgStatus CheckLaunch(const TgRun *run, const TgOptions *options)
{
  if (run->ranks.count > 1 || TgLaunchedCopies() < 2 || TgOptionGiven(options, "shard")) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "%ld copies were launched, but MPI has not connected them, so each would do all the work. "
                "Use the mpiexec of thingap's MPI, or srun --mpi=pmix (srun --mpi=list has the choices); or "
                "give each copy its -shard",
                TgLaunchedCopies());
}

static TgStatus RunCommand(TgRun *run, const TgCommand *command, int count, char **words)
{
  TgOptions options;
  TgStatus status = TgOptionsCreate(command->use, &options);
  if (!status) status = TgReadArguments(count, words, command, &options);
  if (!status) status = CheckLaunch(run, &options);
  if (run->ranks.rank == 0) TgStartHeartbeat();
  status = TgRunAgree(run, status);
  if (!status && ((command->use & TG_FOR_SOLVERS) || run->ranks.rank == 0)) {
    status = TgRunAgree(run, TgRunStart(run, command, &options, count, words));
    status = TgRunFinish(run, status ? status : command->run(run));
  }
  TgOptionsClear(&options);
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
  if (run->ranks.rank > 0) return TG_OK;
  if (!help) printf("thingap %s\n", TgVersion());
  else if (status) PrintProgramHelp();
  else PrintCommandHelp(command);
  return TG_OK;
}

/* On one line, whatever the user's text holds. */
static void PrintFailure(void)
{
  TgOutcome failure = TgKeepOutcome(TG_FAILED);
  for (char *c = failure.message; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  fprintf(stderr, "thingap: %s\n", failure.message);
}

int main(int argc, char **argv)
{
  TgLimitBlasThreads();
  (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error of writing, with a message */
  TgRun run = TgRunCreate();
  TgStatus status = Dispatch(&run, argc - 1, argv + 1);
  status = TgStopPetsc(TgRunAgree(&run, status));
  if (fflush(stdout) && !status) status = TgFail(TG_FAILED, "cannot write to standard output");
  if (status && run.ranks.rank == 0) PrintFailure();
  TgStopMpi();
  return status == TG_INACCURATE ? 1 : (int)status;
}
