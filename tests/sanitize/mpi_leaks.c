/* Open MPI never frees some of what it allocates as it starts and ends. Through MPI's profiling interface,
 * the leak checker looks away during just those calls, so a communicator that we leak is still reported. */
#include <dlfcn.h>
#include <mpi.h>

/* This is linked into every program, also those without MPI. */
#pragma weak PMPI_Init
#pragma weak PMPI_Init_thread
#pragma weak PMPI_Finalize

void __lsan_disable(void);
void __lsan_enable(void);

int MPI_Init(int *argc, char ***argv)
{
  __lsan_disable();
  const int error = PMPI_Init(argc, argv);
  __lsan_enable();
  return error;
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
  __lsan_disable();
  const int error = PMPI_Init_thread(argc, argv, required, provided);
  __lsan_enable();
  return error;
}

int MPI_Finalize(void)
{
  __lsan_disable();
  const int error = PMPI_Finalize();
  __lsan_enable();
  return error;
}

/* Open MPI's plug-ins stay loaded, so that leaks.supp can name them. */
int dlclose(void *handle)
{
  (void)handle;
  return 0;
}
