/* The processes that work on a batch. One process alone makes no call to MPI, so it need not have started it.
 */
#ifndef TG_APP_BATCH_RANKS_H
#define TG_APP_BATCH_RANKS_H

#include <mpi.h>

typedef struct {
  MPI_Comm comm; /* MPI_COMM_NULL without MPI */
  int rank, count;
} TgRanks;

static inline void TgRanksCombine(TgRanks ranks, void *values, int count, MPI_Datatype type, MPI_Op operation)
{
  if (ranks.count > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, ranks.comm);
}

static inline void TgRanksBroadcast(TgRanks ranks, void *bytes, int size)
{
  if (ranks.count > 1) MPI_Bcast(bytes, size, MPI_BYTE, 0, ranks.comm);
}

#endif
