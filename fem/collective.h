/* Failures that all ranks must share. */
#ifndef TG_FEM_COLLECTIVE_H
#define TG_FEM_COLLECTIVE_H

#include "thingap.h"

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

#endif
