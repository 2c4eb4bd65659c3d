#include "validate/cli/launch.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

static bool AnyIsSet(const char *const *variables)
{
  while (*variables && !getenv(*variables)) variables++;
  return *variables;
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

/* A lone process needs neither Open MPI's daemon nor its search for networks and accelerators. */
static void ShortenLoneStart(void)
{
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("HWLOC_COMPONENTS", "-gl,-opencl,-cuda,-nvml,-rsmi,-levelzero,-pci", 0);
  if (AnyIsSet((const char *[]){"OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl", NULL})) return;
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

void TgStartMpi(void)
{
  if (TgMpiIsRunning()) return;
  if (!TgUnderLauncher()) ShortenLoneStart();
  MPI_Init(NULL, NULL);
}

void TgStopMpi(void)
{
  if (TgMpiIsRunning()) MPI_Finalize();
}

void TgLimitBlasThreads(void)
{
  if (AnyIsSet((const char *[]){"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS",
                                "MKL_NUM_THREADS", NULL}))
    return;
  /* The libraries read their variables when they are loaded, so they must be called, if they are there. */
  void *program = dlopen(NULL, RTLD_LAZY);
  if (!program) return;
  static const char *const setters[] = {"openblas_set_num_threads", "MKL_Set_Num_Threads",
                                        "omp_set_num_threads"};
  for (size_t i = 0; i < sizeof setters / sizeof *setters; i++) {
    const void *symbol = dlsym(program, setters[i]);
    void (*set)(int);
    memcpy(&set, &symbol, sizeof set);
    if (set) set(1);
  }
  dlclose(program);
}
