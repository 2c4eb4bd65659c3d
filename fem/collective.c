#include "fem/collective.h"

#include "base/status.h"

#include <stdio.h>

TgStatus TgFirstFailure(MPI_Comm comm, TgStatus status)
{
  int rank = 0, size = 1;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  int first = status ? rank : size;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == size) return TG_OK;

  struct {
    TgStatus status;
    char message[TG_MESSAGE_SIZE];
  } failure = {status, ""};
  (void)snprintf(failure.message, sizeof failure.message, "%s", TgLastError());
  MPI_Bcast(&failure, (int)sizeof failure, MPI_BYTE, first, comm);
  return TgFail(failure.status, "%s", failure.message);
}
