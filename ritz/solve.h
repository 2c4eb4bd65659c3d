/* The two least-squares problems on the present panels and degrees. */
#ifndef TG_RITZ_SOLVE_H
#define TG_RITZ_SOLVE_H

#include "ritz/state.h"

/* Sets the unknowns, and eta with its shares. Round-off is removed until it is small beside the target. */
TgStatus TgRitzSolve(TgRitz *ritz, double target);

#endif
