/* Failures that all ranks must share. */
#ifndef TG_FEM_COLLECTIVE_H
#define TG_FEM_COLLECTIVE_H

#include "thingap.h"

/* Collective. Every rank gets the status and the message of the lowest rank that failed, or TG_OK. */
TgStatus TgAgree(MPI_Comm comm, TgStatus status);

#endif
