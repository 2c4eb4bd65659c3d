/* OpenBLAS starts a thread for each processor as it is loaded, before main. Each spins for a while and maps a
 * large buffer, and under `ulimit -v` tries that for ever. So the process shows it just one processor. */
#define _GNU_SOURCE
#include "app/cli/blas_threads.h"

#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const variables[] = {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS",
                                        "MKL_NUM_THREADS", "BLIS_NUM_THREADS"};
enum { VARIABLE_COUNT = sizeof variables / sizeof *variables };

/* Static, since nothing can be handed from before the libraries' start to main. Empty unless narrowed. */
static cpu_set_t all_processors;

static bool SetsThreads(char *const *environment)
{
  for (; *environment; environment++)
    for (int i = 0; i < VARIABLE_COUNT; i++) {
      const size_t length = strlen(variables[i]);
      if (!strncmp(*environment, variables[i], length) && (*environment)[length] == '=') return true;
    }
  return false;
}

static void NarrowToOneProcessor(int argc, char **argv, char **environment)
{
  (void)argc, (void)argv;
  const int here = sched_getcpu();
  if (here < 0 || SetsThreads(environment) || sched_getaffinity(0, sizeof all_processors, &all_processors))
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

void TgLimitBlasThreads(void)
{
  if (CPU_COUNT(&all_processors) > 0) sched_setaffinity(0, sizeof all_processors, &all_processors);
  if (SetsThreads(environ)) return;
  /* For the libraries that look later. */
  for (int i = 0; i < VARIABLE_COUNT; i++) setenv(variables[i], "1", 0);
}
