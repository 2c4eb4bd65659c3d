/* How one eps is to be solved: flow = (the series through some order) + scale (the finite-element solution).
 *
 * Nothing is solved if the defect is provably negligible. Inside the paper's range the computable bound
 * shows that. For pressure the proof is the paper's: the inf-sup constant times the vorticity bounds of the
 * last two orders. Outside that range the intervals show it, but only on a long gap: on a shorter one the
 * elements are cheap, and are the intervals' check.
 */
#ifndef TG_VALIDATE_SOLVE_PLAN_H
#define TG_VALIDATE_SOLVE_PLAN_H

#include "expansion/blend.h"
#include "expansion/terms.h"
#include "fem/stokes.h"
#include "validate/solve/route.h"

enum { TG_NO_SERIES = -2 };

typedef struct {
  TgSeries *series;
  double eps;
  int order_count, orders[TG_MOST_ORDERS]; /* whose errors are wanted */
  TgGoal goal;

  TgMethod method;
  int order; /* TG_NO_SERIES for the direct method */
  const TgTerms *terms;
  long double
      scale; /* about the size of the defect, which may be far below the range of squares of doubles */
} TgPlan;

/* Chooses the method and the order for a relative accuracy of the settings' goal. Not collective. */
TgStatus TgPlanCreate(TgSeries *series, double eps, const TgSolveSettings *settings, double accuracy,
                      TgPlan *plan);

/* The method that TgPlanCreate is likely to choose, and the relative accuracy that the finite elements would
 * then need, from a short table alone. */
TgStatus TgPlanGuess(TgSeries *series, double eps, const TgSolveSettings *settings, TgMethod *method,
                     double *fe_accuracy);

/* eps^(order + 2) |psi_xx| of that order's term, which is about the error of the series cut off there. For
 * TG_NO_SERIES, about the size of the flow. */
long double TgPlanSize(const TgPlan *plan, int order);

/* Proved bounds on the defect: on its velocity and vorticity, and on its pressure. By the paper's theorem
 * inside its range, and by the intervals outside it. */
TgStatus TgPlanBoundDefect(const TgPlan *plan, long double *velocity, long double *pressure);

/* The Stokes problem that fem/ is given: for flow minus series, over the plan's scale.
 *
 * In the paper's variables, with S = eps^(K + 2), psi the term of order K and psi- the one before it, the
 * defect's pressure and the curl w of its velocity satisfy
 *
 *   p_x + w_y = S psi_xxy,    p_y - eps^2 w_x = -S (psi_xyy + psi-_xxx + eps^2 psi_xxx).
 *
 * Each wall has the part of its speed that the series leaves out, and the given dp or flux is zero. With no
 * series, it is the flow.
 */
typedef struct {
  const TgPlan *plan;
  TgBlend *force;
} TgDefect;

/* *problem points to *defect, which points to the plan. Destroy the defect also after a failure. */
TgStatus TgDefectCreate(const TgPlan *plan, TgDefect *defect, TgStokesProblem *problem);
void TgDefectDestroy(TgDefect *defect);

#endif
