/* The search for the shape and the wall speeds with the smallest limit of bound/err_u.
 *
 * The error is a norm of something linear in the speeds, and the bound is proportional to |V0| + |V1|. So the
 * ratio is smallest with one wall at rest, and only those two pairs of speeds are tried.
 */
#ifndef TG_VALIDATE_TIGHTEN_SHAPE_SEARCH_H
#define TG_VALIDATE_TIGHTEN_SHAPE_SEARCH_H

#include "validate/tighten/descent.h"

typedef struct {
  int seed, modes;
  int starts; /* random shapes, each improved by a local search */
  int steps;  /* of each local search */
} TgSearchEffort;

typedef struct {
  TgContender contender;
  double limit_ratio; /* of its rounded gap */
} TgFinalist;

/* Collective: the ranks share the starts. The result has the same bits on any number of them. */
TgStatus TgSearchShapes(MPI_Comm comm, TgSearchEffort effort, TgRegime regime, int order,
                        TgFinalist *finalist);

#endif
