/* MPI, PETSc and Gmsh each take the process for their own. These calls give a host program its own back. */
#ifndef TG_BASE_HOST_H
#define TG_BASE_HOST_H

#include "thingap.h"

/* Calls the function that starts such a library, and then puts back the environment, the locale, the signals'
 * handlers, the stack's limit and the sequence of rand(). */
TgStatus TgStartAsGuest(TgStatus (*start)(void));

/* Between the two calls rand() and srand() work on a state of our own, which starts from the seed 1. */
typedef struct {
  int32_t state[32]; /* the size of the C library's own, so that a seed gives the same numbers */
  char *hosts;
} TgOwnRandom;

void TgOwnRandomBegin(TgOwnRandom *random);
void TgOwnRandomEnd(TgOwnRandom *random);

#endif
