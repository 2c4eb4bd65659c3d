/* How far eta lets each measure be from that of the Stokes flow. docs/enclosures.md has the proofs. */
#ifndef TG_RITZ_DISTANCES_H
#define TG_RITZ_DISTANCES_H

#include "ritz/state.h"

/* Sets ritz->constants, from the fine rule on the present panels. */
void TgDistancesCompute(TgRitz *ritz);

#endif
