#include "validate/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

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

/* The tightest limit on this process's control group or its parents, which containers and schedulers set. */
static double ControlGroupLimit(void)
{
  double limit = ReadLimit("/sys/fs/cgroup/memory/memory.limit_in_bytes");
  char line[512] = "", path[sizeof line + 32];
  FILE *const file = fopen("/proc/self/cgroup", "r");
  if (!file) return limit;
  while (fgets(line, sizeof line, file)) {
    if (strncmp(line, "0::", 3) != 0) continue;
    for (char *end = line + strcspn(line, "\n"); end; end = strrchr(line, '/')) {
      *end = '\0';
      (void)snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", line + 3);
      limit = fmin(limit, ReadLimit(path));
    }
  }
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
  double bytes = fmin(machine, ControlGroupLimit()) / RanksOnThisMachine();
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = fmin(bytes, fmax((double)limit.rlim_cur - MAPPED_BYTES, (double)limit.rlim_cur / 20));
  return bytes;
}
