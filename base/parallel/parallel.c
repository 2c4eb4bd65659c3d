#include "base/parallel/parallel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/host.h"
#include "text/file.h"
#include "text/status.h"

/* ---- The start ---- */

static bool AnyIsSet(const char *const *variables)
{
  while (*variables && !getenv(*variables)) variables++;
  return *variables;
}

static long NumberIn(const char *variable)
{
  const char *value = getenv(variable);
  return value ? strtol(value, NULL, 10) : 0;
}

long TgLaunchedCopies(void)
{
  if (getenv("OMPI_COMM_WORLD_SIZE")) return NumberIn("OMPI_COMM_WORLD_SIZE");
  if (getenv("PMI_SIZE")) return NumberIn("PMI_SIZE");
  /* A task that is a script or a shell may give each copy its own work. */
  if (getenv("SLURM_TASK_PID") && NumberIn("SLURM_TASK_PID") != getpid()) return 1;
  return NumberIn("SLURM_STEP_NUM_TASKS");
}

bool TgUnderLauncher(void)
{
  return AnyIsSet((const char *[]){"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", NULL});
}

bool TgMpiIsRunning(void)
{
  int started, stopped;
  MPI_Initialized(&started);
  MPI_Finalized(&stopped);
  return started && !stopped;
}

static bool OnOneMachine(void)
{
  const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  return all && here && !strcmp(all, here);
}

static bool UserChoseTransport(void)
{
  const char *home = getenv("HOME");
  return AnyIsSet((const char *[]){"OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl", NULL}) ||
         (home && !access(TgPathJoin(home, ".openmpi/mca-params.conf").text, F_OK));
}

/* Open MPI spends most of its start on a daemon, which a lone process does not need, and on looking for
 * networks, which one machine does not need. */
static void ShortenStart(void)
{
  const bool alone = !TgUnderLauncher(), uncounted = alone && TgLaunchedCopies() > 1;
  if (alone) setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  /* Without it, all lone processes share one session folder, which one may remove as another is making it. */
  if (alone && !UserChoseTransport()) setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  if (uncounted || UserChoseTransport()) return;
  if (alone || OnOneMachine()) setenv("OMPI_MCA_pml", "ob1", 0);
  if (alone) setenv("OMPI_MCA_btl", "self", 0);
}

void TgStartMpi(void)
{
  if (TgMpiIsRunning()) return;
  ShortenStart();
  int provided = 0;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
}

void TgStopMpi(void)
{
  if (TgMpiIsRunning()) MPI_Finalize();
}

/* ---- For a host that does not use MPI itself ---- */

static pid_t starter;

/* A forked child shares the parent's MPI, and must not end it. */
static void StopAtExit(void)
{
  if (getpid() == starter) TgStopMpi();
}

static TgStatus Start(void)
{
  TgStartMpi();
  starter = getpid();
  return atexit(StopAtExit) ? TgOutOfMemory() : TG_OK;
}

TgStatus TgStartMpiForHost(void)
{
  int stopped = 0;
  MPI_Finalized(&stopped);
  if (stopped)
    return TgFail(TG_BAD_INPUT, "finite elements need MPI, which has been ended; use -method ritz");
  if (TgMpiIsRunning()) return TG_OK;
  /* With the variables that a lone start adds, a child of the host would take itself for a part of this job.
   */
  return TgUnderLauncher() ? Start() : TgStartAsGuest(Start);
}

/* ---- Failures ---- */

TgStatus TgFirstFailure(MPI_Comm comm, TgStatus status)
{
  int rank = 0, size = 1;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  int first = status ? rank : size;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == size) return TG_OK;
  TgOutcome failure = TgKeepOutcome(status);
  MPI_Bcast(&failure, (int)sizeof failure, MPI_BYTE, first, comm);
  return TgRecall(&failure, TG_OK);
}

/* ---- Memory ---- */

enum { LINE_SIZE = 4096 };

/* What the libraries map, and barely touch, before any solve. */
static const double MAPPED_BYTES = 7e8;

/* The number that a file starts with; infinity if it has none. */
static double ReadLimit(const char *path)
{
  char text[32] = "";
  FILE *const file = fopen(path, "r");
  if (!file) return INFINITY;
  const bool read = fgets(text, sizeof text, file) != NULL;
  (void)fclose(file);
  const double limit = read ? (double)strtoull(text, NULL, 10) : 0;
  return limit > 0 ? limit : INFINITY;
}

/* A line of the list is "ID:CONTROLLERS:GROUP", with no controllers in version 2. */
static double LimitOfLine(char *line, const char *root)
{
  char *const controllers = strchr(line, ':'), *const colon =
                                                   controllers ? strchr(controllers + 1, ':') : NULL;
  if (!colon) return INFINITY;
  *colon = '\0';
  const bool version_1 = strstr(controllers, "memory");
  if (!version_1 && controllers[1]) return INFINITY;
  double limit = INFINITY;
  char *const group = colon + 1, path[2 * LINE_SIZE];
  for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
    *end = '\0';
    (void)snprintf(path, sizeof path, "%s/%s%s/%s", root, controllers + 1, group,
                   version_1 ? "memory.limit_in_bytes" : "memory.max");
    limit = fmin(limit, ReadLimit(path));
  }
  return limit;
}

double TgControlGroupLimit(const char *list, const char *root)
{
  FILE *const file = fopen(list, "r");
  if (!file) return INFINITY;
  double limit = INFINITY;
  for (char line[LINE_SIZE]; fgets(line, sizeof line, file);) limit = fmin(limit, LimitOfLine(line, root));
  (void)fclose(file);
  return limit;
}

static double RanksOnThisMachine(void)
{
  static const char *const VARIABLES[] = {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS",
                                          "SLURM_STEP_TASKS_PER_NODE"};
  for (size_t i = 0; i < sizeof VARIABLES / sizeof VARIABLES[0]; i++) {
    const char *const value = getenv(VARIABLES[i]);
    if (value) return fmax(1, (double)strtol(value, NULL, 10));
  }
  return 1;
}

double TgMemoryPerRank(void)
{
  const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  double bytes =
      fmin(machine, TgControlGroupLimit("/proc/self/cgroup", "/sys/fs/cgroup")) / RanksOnThisMachine();
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = fmin(bytes, fmax((double)limit.rlim_cur - MAPPED_BYTES, (double)limit.rlim_cur / 20));
  return bytes;
}
