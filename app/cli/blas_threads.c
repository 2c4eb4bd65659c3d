/* OpenBLAS starts a thread for each processor as it is loaded, before main. Each spins for a while and maps a
 * large buffer, and under `ulimit -v` tries that for ever. So the process shows it just one processor. */
#define _GNU_SOURCE
#include "app/cli/blas_threads.h"

#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

void TgLimitBlasThreads(void)
{
  if (CPU_COUNT(&all_processors) > 0) sched_setaffinity(0, sizeof all_processors, &all_processors);
  /* For the libraries that look later. Each prefers its own variable to this one. */
  if (!IsSet(environ, "OMP_NUM_THREADS")) setenv("OMP_NUM_THREADS", "1", 1);
}
