/* The ranks of a job: their start, the failures that they share, and the memory of each. */
#ifndef TG_BASE_PARALLEL_PARALLEL_H
#define TG_BASE_PARALLEL_PARALLEL_H

#include "thingap.h"

/* ---- MPI starts as late as possible: a command that solves nothing, or refuses its input, needs none unless
 * a launcher such as mpiexec has started several copies. ---- */

/* Whether a launcher offers to connect this process to others. */
bool TgUnderLauncher(void);

/* How many copies of this process a launcher has started, connected or not; 0 or 1 without one. */
long TgLaunchedCopies(void);

bool TgMpiIsRunning(void);

/* These do nothing if it is done already. */
void TgStartMpi(void);
void TgStopMpi(void);

/* Starts MPI unless it runs, and then stops it at exit. It leaves the environment as it was. */
TgStatus TgStartMpiForHost(void);

/* ---- Failures ---- */

TgStatus TgFirstFailure(MPI_Comm comm, TgStatus status);

/* Collective. Every rank gets the status and the message of the lowest rank that failed, or TG_OK. Inline, so
 * that static analysis sees that a failure here stays a failure. MPI_COMM_NULL is a process alone, without
 * MPI. */
static inline TgStatus TgAgree(MPI_Comm comm, TgStatus status)
{
  if (comm == MPI_COMM_NULL) return status;
  const TgStatus first = TgFirstFailure(comm, status);
  return first ? first : status;
}

/* ---- The memory that a solve may count on ---- */

/* One rank's share of the machine or the job, in bytes, or less under `ulimit -v`. It goes by limits and not
 * by what is free, so that the same command chooses the same meshes. */
double TgMemoryPerRank(void);

/* The tightest limit that a container or a scheduler has set on the control groups in the file `list`, or on
 * their parents, in version 1 or 2 of the hierarchy that is mounted at `root`. Infinity if there is none. */
double TgControlGroupLimit(const char *list, const char *root);

/* Refinement keeps to this share of it, for the sake of the coarser level and of the rest of the machine. */
static const double TG_REFINEMENT_SHARE = 0.5;

#endif
