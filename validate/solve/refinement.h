/* Finite elements on a sequence of meshes, with an a posteriori estimate of the last one's relative error: of
 * the flow's four fields, and of each order's three norms.
 *
 * There is one loop. A mesher says what the next mesh is and what its error is: columns.c for meshes in rows
 * and columns, and graded.c for unstructured ones. Calls that take a job are collective. */
#ifndef TG_VALIDATE_SOLVE_REFINEMENT_H
#define TG_VALIDATE_SOLVE_REFINEMENT_H

#include "meshes/graded/graded.h"
#include "validate/solve/norms.h"

/* Indexed by the rows of norms.h. */
typedef struct {
  double mesh[TG_MOST_ROWS]; /* from the mesh and the quadrature: finer meshes reduce it */
  double solver[TG_MOST_ROWS];
  double floor[TG_MOST_ROWS];     /* from round-off and the series' resolution in x */
  bool is_verified[TG_MOST_ROWS]; /* an interval has given the whole error, as `mesh` */
  double own[TG_MOST_ROWS]; /* the total before the intervals corrected it; 0 where they have not looked */
} TgEstimate;

static inline double TgEstimateTotal(const TgEstimate *estimate, int row)
{
  return estimate->mesh[row] + estimate->solver[row] + estimate->floor[row];
}

/* The goal is about row 0 alone, or about all the others. */
static inline bool TgRowIsGoal(const TgPlan *plan, int row)
{
  return (row > 0) == (plan->goal == TG_GOAL_ERRORS && plan->order_count > 0);
}

/* The largest of the rows that are the goal. */
double TgGoalError(const TgPlan *plan, const TgEstimate *estimate);

/* TG_OK if the goal's estimate is within the tolerance; otherwise TG_INACCURATE, blaming the obstacle. */
TgStatus TgJudgeEstimate(const TgPlan *plan, const TgEstimate *estimate, double tolerance,
                         const char *obstacle);

/* A field of this L2 norm is measured against the flow's speed, and not against itself. */
bool TgFieldIsZero(const TgPlan *plan, double norm);

/* The largest relative change of an order's norms, of those that the channel has. */
double TgNormChange(const TgPlan *plan, const TgOrderErrors *errors, const TgOrderErrors *second);

/* For the series alone, from the proved bounds on its defect. */
TgStatus TgEstimateFromBounds(const TgPlan *plan, const TgNorms *norms, TgEstimate *estimate);

/* ---- The elements' norms against the intervals, which share no discretisation with them ---- */

/* The digits that intervals need in order to confirm a relative error. */
int TgDigitsToVerify(double error);

/* Corrects the estimate wherever the intervals know better. A norm's true error lies between its distances
 * from the near and the far end of its interval. The estimate becomes the second if it lies outside those
 * two, or if the interval is narrow beside it or beside the tolerance. So no norm is further outside its
 * interval than its estimate says. */
void TgVerify(const TgPlan *plan, const TgIntervals *intervals, double tolerance, const TgNorms *norms,
              TgEstimate *estimate);

/* For norms that were found earlier: raises their fe_error, by the same rule, if the intervals refute it.
 * Returns the largest relative error that the intervals leave possible. */
double TgVerifyErrors(const TgErrorIntervals *intervals, TgOrderErrors *errors);

/* ---- The loop ---- */

/* Relative errors, each right to a modest factor. With eta^2 a triangle's share of the functional: */
typedef struct {
  double far;    /* of the fields away from corners, like the root of the sum of eta^2 there */
  double energy; /* of the flux, and of all that a corner spoils from afar, like the sum over all triangles */
  double wall;   /* of integrals along the lower wall, like the sum of eta at its corners */
  double slots;  /* of the pressure in still fluid, like the sum near its mouth */
} TgErrorParts;

/* What makes them relative, in fem's variables. */
typedef struct {
  double area, omega_squared; /* integrals over X and y */
  double omega_over_p;        /* of their rms */
  double energy_boost;        /* 1, or more to refine for the energy's sake above the rest */
} TgErrorScales;

/* A solution on one mesh. */
typedef struct {
  TgMesh *mesh;
  TgFlow *flow;
  double fineness; /* inversely proportional to the distance between nodes; N for the paper's mesh */
  TgStokesReport report;
  TgNorms norms;
  /* On a graded mesh. */
  TgErrorScales scales;
  TgErrorParts model;
  double load, drag, shear; /* in the unit of the solve; zero where the walls leave them out */
} TgLevel;

void TgLevelDestroy(TgLevel *level);

/* What one rank's share of the Stokes solver may take. With inertia, the rest is for the vectors of GMRES. */
double TgRankMemoryFor(const TgChannel *channel);

/* What the size of a mesh depends on. */
typedef struct {
  TgSeries *series;
  double eps;
  const TgSolveSettings *settings;
  const TgRoute *route;
  int ranks;
  double memory; /* over all of them */
} TgMeshRequest;

typedef struct {
  MPI_Comm comm;
  TgMeshRequest request;
  const TgPlan *plan;
  const TgDifferences *differences;
  const TgIntervals *intervals;
  TgDefect defect;
  TgStokesProblem problem;

  int steps;            /* meshes solved so far */
  TgLevel *level;       /* the last of them */
  TgEstimate *estimate; /* of that */
  double shortfall;     /* as the mesher last measured it */
  const char *obstacle; /* what keeps the goal out of reach, if refinement ends short of it */

  TgTriangulation triangulation; /* these two are graded.c's */
  int32_t first_leaves;
} TgJob;

typedef struct {
  /* As TgSolveForecast. */
  TgStatus (*forecast)(const TgMeshRequest *request, TgForecast *forecast);
  /* Solves on the mesh that the settings fix, and on a second one for the estimate. */
  TgStatus (*solve_fixed)(TgJob *job);
  /* Makes the next mesh, and sets the problem's tolerances for it. It makes none once refinement is to end.
   */
  TgStatus (*next_mesh)(TgJob *job, TgLevel *next);
  /* Solves on it and, if the job has a level, sets the estimate from the two. */
  TgStatus (*solve_next)(TgJob *job, TgLevel *next);
  /* Whether the last step gained too little. So many of those in a row end refinement. */
  bool (*has_stalled)(TgJob *job);
  int most_stalls;
} TgMesher;

extern const TgMesher tg_columns, tg_graded;

#define TG_OUT_OF_ROOM "a finer mesh would not fit in memory"

/* Solves the job's problem on the level's mesh, from the guess or NULL, and integrates the norms. */
TgStatus TgLevelSolve(TgJob *job, const TgFlow *guess, TgLevel *level);

/* Reports the level's size, with its digits if it has an estimate. */
TgStatus TgLevelReport(const TgJob *job, const TgLevel *level, bool has_estimate);

/* Collective. Solves on the mesh that the settings fix, or else refines until the goal's estimate is within
 * the route's tolerance; TG_INACCURATE, with the best level, if it cannot. Unless NULL, the intervals judge
 * each mesh of rows and columns; no value of theirs enters a solve. Destroy *level also after a failure. */
TgStatus TgSolveOnMeshes(MPI_Comm comm, const TgDifferences *differences, const TgSolveSettings *settings,
                         const TgRoute *route, const TgIntervals *intervals, TgLevel *level,
                         TgEstimate *estimate);

#endif
