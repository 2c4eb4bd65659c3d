#include "base/parallel/parallel.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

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
