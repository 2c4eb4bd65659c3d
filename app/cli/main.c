/* thingap COMMAND [options]: the table of commands, their help, and the start and the end of the process. */
#define _GNU_SOURCE /* processors' affinity */
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/settings.h"
#include "app/cli/terminal.h"

const TgCommand tg_commands[] = {
    {"batch", TG_FOR_BATCH, TgRunBatch,
     "many channels and eps from one YAML or CSV file, into one set of tables",
     "Each entry of FILE has a name and any of the options from -a to -mesh; the command line gives what\n"
     "an entry leaves open. Writes report.html, cases.csv, and sweep's verdict.csv, quantities.csv,\n"
     "si.csv, errors.csv, slopes.csv and solves.csv, which also carry a table's own columns. Run again,\n"
     "it solves only what is missing.\n\n"
     "  cases.yaml:                                  cases.csv:\n"
     "    orders: [0, 2]                               name,a,eps,orders\n"
     "    cases:                                       wide,0.5,0.05 0.1,0 2\n"
     "      - {name: wide, a: 0.5, eps: [0.05, 0.1]}   narrow,0.1,0.02:0.1:5,0 2\n"
     "      - {name: narrow, a: 0.1, eps: 0.05}",
     .operand = "FILE"},
    {"bound", TG_FOR_BOUND, TgRunBound,
     "intervals that hold the true errors, the paper's bounds, and advice on the order; no mesh",
     "Writes to bounds.csv the intervals that hold each order's true errors, at any eps, and the paper's\n"
     "bounds; both are a theorem evaluated in floating point, and need smooth walls. geometry.json has\n"
     "h_min, h_max, I_m and r_k, enclosed by ball arithmetic. -tolerance adds verdict.csv and\n"
     "quantities.csv if it is a percentage, and otherwise advice.csv and advice.json. -viscosity adds\n"
     "si.csv. A surface, or a rough trace, gets intervals for its conductance and flux, and the "
     "verdict.\n\n"
     "  thingap bound -gap \"1-0.5*cos(pi*x)^2\" -eps 0.01,0.05 -tolerance 2%",
     NULL},
    {"constants", TG_FOR_CONSTANTS, TgRunConstants,
     "the universal constants kappa, K, K-tilde, rho and theta",
     "Computes the universal matrices A0, A1 and B, and writes their constants to constants.csv.\n\n"
     "  thingap constants\n"
     "  thingap constants -exact -max_order 6 -cas maxima",
     NULL},
    {"mesh", TG_FOR_MESH, TgRunMesh, "the periodic quartic mesh of a channel, for Gmsh",
     "Writes mesh.msh, of the thin domain eps b < y < eps (b + h), with named walls.\n"
     "solve -mesh reads it back. Walls with corners get an unstructured mesh.\n\n"
     "  thingap mesh -a 0.2 -eps 0.099 -across 32",
     NULL},
    {"plot", TG_FOR_PLOT, TgRunPlot, "redraw the pictures and reports of a folder from its tables",
     "Redraws every picture and report in DIR, a folder that another command wrote.\n"
     "It solves nothing and changes no table. It needs gnuplot.\n\n"
     "  thingap plot thingap-out\n"
     "  thingap plot thingap-out -size 8.6cm -panels p,stokes -title none -pdf",
     .operand = "DIR"},
    {"reproduce", TG_FOR_REPRODUCE, TgRunReproduce,
     "every computed table and figure of the paper, beside the printed numbers",
     "Sweeps the paper's two sine gaps at orders 0, 2, 4, 10 and 20, and checks each eps against a direct "
     "solve\n"
     "on a modest mesh, unless the method is direct already. Writes:\n"
     "  README.md, report.html  the verdict, then every table and figure\n"
     "  a0.2/, a0.01/           what sweep writes; direct/ with the check's tables; and the contours\n"
     "  constants.csv, point_series.csv, point_flow.csv, and their pictures\n"
     "The exit status is 1 if a printed number is missed, a bound is violated, or the check disagrees. "
     "With\n"
     "other -eps, or a mesh too coarse to trust, the numbers that need the missing rows are not "
     "judged.\n\n"
     "  mpiexec -n 2 thingap reproduce",
     NULL},
    {"series", TG_FOR_SERIES, TgRunSeries, "the terms of the lubrication series, with no finite elements",
     "Writes the coefficients of eps^order: those of Q and dp to flux.csv and, with -probes, those of\n"
     "u, v, omega and p to terms.csv. The series diverges: growth.csv and growth.png show how its terms\n"
     "grow. With -eps, best_order.csv names the order at which to stop.\n\n"
     "  thingap series -gap \"1-0.5*cos(pi*x)^2\" -eps 0.1,0.2\n"
     "  thingap series -gap \"1-0.5*cos(pi*x)^2\" -max_order 50 -probes points.csv",
     NULL},
    {"solve", TG_FOR_SOLVE, TgRunSolve,
     "the Stokes flow in one channel at one eps, and Reynolds' errors in it",
     "Solves for the flow, refining until the rms of u, v, omega and p each has -digits digits. Writes:\n"
     "  report.html   the inputs, the verdict, the values and the pictures, in one page\n"
     "  summary.json  Q, dp, load and drag, by Stokes and by Reynolds; the verdict; each order's errors\n"
     "  quantities.csv, verdict.csv and, with -viscosity, si.csv: the same as tables\n"
     "  walls.csv     pressure and shear (u_y) along both walls, by Stokes and by Reynolds\n"
     "  separations.csv, eddies.csv: where the flow leaves a wall, and its eddies\n"
     "  probes.csv    x,s,u,v,omega,p at the points of -probes\n"
     "  fields.vtu    u, v, omega, p, tau, gamma, psi, velocity and each order's errors, for ParaView\n"
     "  contours.csv  a grid of samples, for the pictures\n"
     "  streamlines, walls, velocity, vorticity and pressure, each as .svg and .png\n"
     "A surface gets its conductance between two bounds, report.html, and the pictures gap, pressure and "
     "flux.\n\n"
     "  thingap solve -gap \"0.6+0.4*cos(2*pi*x)\" -eps 0.1 -digits 8",
     NULL},
    {"sweep", TG_FOR_SWEEP, TgRunSweep,
     "the verdict on Reynolds and the series' true errors, over eps or a grid of parameters",
     "Solves at each eps. Run again, it solves only what is missing. Writes:\n"
     "  report.html   the verdict, the pictures and the tables, in one page\n"
     "  verdict.csv, quantities.csv and, with -viscosity, si.csv: Reynolds' errors; flux, load and drag\n"
     "  errors.csv    each order's true errors, their intervals, and the paper's bounds\n"
     "  slopes.csv, solves.csv, gap.csv, geometry.json, sweep.json\n"
     "  errors, ladder and gap, each as .svg and .png\n"
     "With -vary it writes what batch writes, and draws map and family.\n\n"
     "  thingap sweep -gap \"0.6+0.4*cos(2*pi*x)\" -eps 0.02:0.2:10 -orders 0,2,4\n"
     "  thingap sweep -gap \"1-d*sin(pi*x)^2\" -vary d=0.1:0.9:9 -eps 0.05",
     NULL},
    {"tighten", TG_FOR_TIGHTEN, TgRunTighten, "search for the gaps on which the a priori bound is tightest",
     "Searches Fourier gaps, wall speeds and eps inside the theorem for the smallest bound/err_u,\n"
     "and confirms each winner by a six-digit solve. Writes tighten.csv, trials.csv and a picture.\n"
     "The same seed finds the same gaps. The defaults take minutes; ranks share the work.\n\n"
     "  thingap tighten -orders 0,2 -modes 3 -starts 4 -seed 7",
     NULL},
    {0}};

/* ---- Help ---- */

enum { WIDTH = 100, HELP_COLUMN = 28 };

static void PrintProgramHelp(void)
{
  puts("thingap: the lubrication series of Stokes flow in a thin periodic gap, its error bounds,\n"
       "and its true errors.\n\n"
       "Usage: [mpiexec -n P] thingap COMMAND [options]\n\n"
       "Commands:");
  for (const TgCommand *command = tg_commands; command->name; command++)
    printf("  %-11s %s\n", command->name, command->summary);
  puts("\n\"thingap COMMAND --help\" lists a command's options, and --version prints the version.\n"
       "Exit status: 0 done, 1 the run failed, 2 bad input.");
}

static void PrintOption(const TgOption *option)
{
  int column =
      printf("%-*s", HELP_COLUMN - 1, TgPhraseOf("  -%s %s", option->name, option->placeholder).text);
  column = TgPrintWrapped(stdout, option->help, column, HELP_COLUMN, WIDTH);
  if (option->fallback)
    TgPrintWrapped(stdout, TgPhraseOf("(default: %s)", option->fallback).text, column, HELP_COLUMN, WIDTH);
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

/* ---- One BLAS thread a rank, unless the environment sets a number that this BLAS reads.
 *
 * OpenBLAS starts a thread for each processor as it is loaded, before main. Each spins for a while and maps a
 * large buffer, and under `ulimit -v` tries that for ever. So the process shows it just one processor. ----
 */

/* Static, since nothing can be handed from before the libraries' start to main. Empty unless narrowed. */
static cpu_set_t all_processors;

/* getenv does not work yet before the libraries' start. */
static bool IsSet(char *const *environment, const char *variable)
{
  const size_t length = strlen(variable);
  for (; *environment; environment++)
    if (!strncmp(*environment, variable, length) && (*environment)[length] == '=')
      return (*environment)[length + 1];
  return false;
}

/* It reads no other library's variable. */
static bool OpenBlasIsTold(char *const *environment)
{
  return IsSet(environment, "OPENBLAS_NUM_THREADS") || IsSet(environment, "GOTO_NUM_THREADS") ||
         IsSet(environment, "OMP_NUM_THREADS");
}

static void NarrowToOneProcessor(int argc, char **argv, char **environment)
{
  (void)argc, (void)argv;
  const int here = sched_getcpu();
  if (here < 0 || OpenBlasIsTold(environment) || sched_getaffinity(0, sizeof all_processors, &all_processors))
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(here, &one);
  sched_setaffinity(0, sizeof one, &one);
}

/* Only glibc passes arguments to what it runs before the libraries' constructors. */
#ifdef __GLIBC__
__attribute__((section(".preinit_array")))
#endif
__attribute__((used)) static void (*const before_libraries)(int, char **, char **) = NarrowToOneProcessor;

/* Before any other thread exists. */
static void LimitBlasThreads(void)
{
  if (CPU_COUNT(&all_processors) > 0) sched_setaffinity(0, sizeof all_processors, &all_processors);
  /* For the libraries that look later. Each prefers its own variable to this one. */
  if (!IsSet(environ, "OMP_NUM_THREADS")) setenv("OMP_NUM_THREADS", "1", 1);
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
  for (*command = tg_commands; (*command)->name; ++*command) {
    if (!strcmp((*command)->name, word)) return TG_OK;
    TgSpellingConsider(&spelling, (*command)->name);
  }
  if (!*word || *word == '-')
    return TgFail(TG_BAD_INPUT, "a command must come first; --help lists the commands");
  if (spelling.best)
    return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a command; did you mean %s?", word, spelling.best);
  return TgFail(TG_BAD_INPUT, "\"%.60s\" is not a command; --help lists the commands", word);
}

static TgStatus RunCommand(TgRun *run, const TgCommand *command, int count, char **words)
{
  TgOptions options;
  TgStatus status = TgOptionsCreate(command->use, &options);
  if (!status) status = TgReadArguments(count, words, command, &options);
  if (!status && !TgOptionGiven(&options, "shard")) status = TgCheckLaunch(run->ranks);
  status = TgRanksAgree(run->ranks, status);
  run->options = &options;
  TgStartHeartbeat();
  if (!status && ((command->use & TG_FOR_SOLVERS) || run->ranks.rank == 0))
    status = TgRunCommand(run, command, count, words);
  TgStopHeartbeat();
  run->options = NULL;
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
  LimitBlasThreads();
  (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error of writing, with a message */
  TgRun run = {.start = TgClockSeconds()};
  run.ranks = TgStartRanks();
  if (run.ranks.rank > 0) TgMuteTerminal();
  TgStatus status = Dispatch(&run, argc - 1, argv + 1);
  status = TgStopPetsc(TgRanksAgree(run.ranks, status));
  if (fflush(stdout) && !status) status = TgFail(TG_FAILED, "cannot write to standard output");
  if (status && run.ranks.rank == 0) PrintFailure();
  /* A launcher sends this once one rank has failed, and that is no interruption. */
  (void)signal(SIGTERM, SIG_DFL);
  TgStopRanks();
  return status == TG_INACCURATE ? 1 : (int)status;
}
