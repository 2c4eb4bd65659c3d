/* A posteriori estimates of relative error: of the flow's four fields, and of each order's three norms. */
#ifndef TG_VALIDATE_ESTIMATE_H
#define TG_VALIDATE_ESTIMATE_H

#include "validate/norms.h"

/* Indexed by the rows of differences.h. */
typedef struct {
  double mesh[TG_MOST_ROWS]; /* from the mesh and the quadrature: finer meshes reduce it */
  double solver[TG_MOST_ROWS];
  double floor[TG_MOST_ROWS];     /* from round-off and the series' resolution in x */
  bool is_verified[TG_MOST_ROWS]; /* an interval has given the whole error, as `mesh` */
  double own[TG_MOST_ROWS]; /* the total before the intervals corrected it; 0 where they have not looked */
} TgEstimate;

/* A solution on one mesh. */
typedef struct {
  TgMesh *mesh;
  TgFlow *flow;
  double fineness; /* inversely proportional to the distance between nodes; N for the paper's mesh */
  int64_t unknowns;
  int iterations;
  double solver_error, functional; /* as in TgStokesReport */
  TgNorms norms;
} TgLevel;

/* Collective. From the difference to a second level, coarser or finer. */
TgStatus TgEstimateFromLevels(const TgPlan *plan, const TgLevel *level, const TgLevel *second,
                              TgEstimate *estimate);

/* For the series alone, from the proved bounds on its defect. */
TgStatus TgEstimateFromBounds(const TgPlan *plan, const TgNorms *norms, TgEstimate *estimate);

static inline double TgEstimateTotal(const TgEstimate *estimate, int row)
{
  return estimate->mesh[row] + estimate->solver[row] + estimate->floor[row];
}

/* The goal is about row 0 alone, or about all the others. */
static inline bool TgRowIsGoal(const TgPlan *plan, int row)
{
  return (row > 0) == (plan->goal == TG_GOAL_ERRORS && plan->order_count > 0);
}

/* A field of this L2 norm is measured against the flow's speed, and not against itself. */
bool TgFieldIsZero(const TgPlan *plan, double norm);

/* The power of the element size at which a row's error is expected to fall. */
double TgEstimateRate(int degree, int row);

/* The solver's tolerance that would add this much to a row's estimate. */
double TgEstimateSolverTolerance(const TgPlan *plan, const TgNorms *norms, int row, double relative_error);

#endif
