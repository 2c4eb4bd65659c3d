#include "app/cli/launch.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "text/file.h"

static bool AnyIsSet(const char *const *variables)
{
  while (*variables && !getenv(*variables)) variables++;
  return *variables;
}

bool TgUnderLauncher(void)
{
  return AnyIsSet((const char *[]){"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", NULL});
}

static bool MpiIsRunning(void)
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
  const bool alone = !TgUnderLauncher();
  if (alone) setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  if (UserChoseTransport()) return;
  if (alone || OnOneMachine()) setenv("OMPI_MCA_pml", "ob1", 0);
  if (alone) setenv("OMPI_MCA_btl", "self", 0);
}

void TgStartMpi(void)
{
  if (MpiIsRunning()) return;
  ShortenStart();
  MPI_Init(NULL, NULL);
}

void TgStopMpi(void)
{
  if (MpiIsRunning()) MPI_Finalize();
}
