/* The gap, wall speeds and eps, inside the theorem, for which the a priori bound comes nearest to err_u.
 *
 * Each regime's best shape is solved by finite elements on a ladder of eps. The best of those trials is then
 * solved again, by the defect method and to six digits.
 */
#ifndef TG_VALIDATE_TIGHTEN_WORST_CASE_H
#define TG_VALIDATE_TIGHTEN_WORST_CASE_H

#include "validate/solve/solution.h"

typedef enum {
  /* eps tends to 0. The error is the next term's u, with u_y. */
  TG_REGIME_THIN,
  /* eps is large, which the theorem allows for a faint ripple. The error is the last term's own eps^2 v_x. */
  TG_REGIME_RIPPLE,
  TG_REGIME_COUNT
} TgRegime;

typedef struct {
  int seed, modes;
  int starts; /* random shapes, each improved by a local search */
  int steps;  /* of each local search */
} TgSearchEffort;

enum { TG_MAX_SHAPE_MODES = 16, TG_LADDER_RUNGS = 8, TG_WORST_FORMULA_SIZE = 64 * (TG_MAX_SHAPE_MODES + 1) };

typedef struct {
  double eps, bound, err_u, fe_error;
} TgTrial;

typedef struct {
  char formula[TG_WORST_FORMULA_SIZE];
  TgSpeeds speeds;
  double h_min, limit_ratio; /* the second is what one term of the series gives for bound/err_u */
  TgTrial trials[TG_LADDER_RUNGS];
} TgLadder;

typedef struct {
  int order;
  TgRegime regime; /* the winner's */
  TgLadder ladders[TG_REGIME_COUNT];
  TgTrial winner;
  TgFlowSummary solve; /* the one that confirmed it */
} TgWorstCase;

/* The first step: sets all of the ladder but its trials, for the shape and the wall speeds with the smallest
 * limit_ratio. Collective: the ranks share the starts. The result has the same bits on any number of them. */
TgStatus TgSearchShapes(MPI_Comm comm, TgSearchEffort effort, TgRegime regime, int order, TgLadder *ladder);

/* Collective. On TG_INACCURATE the result is whole, but its confirmation has fewer than six digits. */
TgStatus TgFindWorstCase(MPI_Comm comm, TgSearchEffort effort, double max_eps, int order, TgWorstCase *worst);

#endif
