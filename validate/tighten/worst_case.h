/* The gap, wall speeds and eps, inside the theorem, for which the a priori bound comes nearest to err_u.
 *
 * Each regime's best shape is solved by finite elements on a ladder of eps. The best of those trials is then
 * solved again, by the defect method and to six digits.
 */
#ifndef TG_VALIDATE_TIGHTEN_WORST_CASE_H
#define TG_VALIDATE_TIGHTEN_WORST_CASE_H

#include "validate/solve/solution.h"
#include "validate/tighten/shape_search.h"

enum { TG_LADDER_RUNGS = 8, TG_WORST_FORMULA_SIZE = 64 * (TG_MAX_SHAPE_MODES + 1) };

typedef struct {
  double eps, bound, err_u, fe_error;
} TgTrial;

typedef struct {
  char formula[TG_WORST_FORMULA_SIZE];
  TgSpeeds speeds;
  double h_min, limit_ratio;
  TgTrial trials[TG_LADDER_RUNGS];
} TgLadder;

typedef struct {
  int order;
  TgRegime regime; /* the winner's */
  TgLadder ladders[TG_REGIME_COUNT];
  TgTrial winner;
  TgFlowSummary solve; /* the one that confirmed it */
} TgWorstCase;

/* Collective. On TG_INACCURATE the result is whole, but its confirmation has fewer than six digits. */
TgStatus TgFindWorstCase(MPI_Comm comm, TgSearchEffort effort, double max_eps, int order, TgWorstCase *worst);

/* The root of bound/err_u of degree order + 2, the factor by which rho_k could rise at most. */
double TgWorstRoot(const TgWorstCase *worst);

#endif
