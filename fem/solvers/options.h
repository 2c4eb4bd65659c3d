/* What PETSc's options ask of the solver. No call is collective, and each works before PETSc has started. */
#ifndef TG_FEM_SOLVERS_OPTIONS_H
#define TG_FEM_SOLVERS_OPTIONS_H

#include "thingap.h"

/* "thingap_", so that a host's own options pass us by; or "", if the option -thingap_no_prefix is set. */
const char *TgSolverPrefix(void);

/* Whether -pc_type is this; by default it is mg. */
bool TgSolverPreconditionerIs(const char *type);

/* Any -pc_type but mg gets the assembled matrix. */
bool TgSolverAssembles(void);

/* Whether any option is about the solver or the elements' degree. */
bool TgSolverHasOptions(void);

/* The option -degree; or 4 if an option is about multigrid or another preconditioner; or else 0. */
TgStatus TgSolverDegree(int *degree);

#endif
