/* How one eps is to be solved: flow = (the series through some order) + scale (the finite-element solution).
 */
#ifndef TG_VALIDATE_PLAN_H
#define TG_VALIDATE_PLAN_H

#include "expansion/terms.h"

enum { TG_MOST_ORDERS = TG_MAX_ORDER / 2 + 1, TG_NO_SERIES = -2 };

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
TgStatus TgPlanCreate(TgSeries *series, double eps, const TgSettings *settings, double accuracy,
                      TgPlan *plan);

/* The method that TgPlanCreate is likely to choose, and the relative accuracy that the finite elements would
 * then need, from a short table alone. */
TgStatus TgPlanGuess(TgSeries *series, double eps, const TgSettings *settings, TgMethod *method,
                     double *fe_accuracy);

/* eps^(order + 2) |psi_xx| of that order's term, which is about the error of the series cut off there. For
 * TG_NO_SERIES, about the size of the flow. */
long double TgPlanSize(const TgPlan *plan, int order);

/* Proved bounds on the defect: on its velocity and vorticity, and on its pressure. By the paper's theorem
 * inside its range, and by the intervals outside it. */
TgStatus TgPlanBoundDefect(const TgPlan *plan, long double *velocity, long double *pressure);

#endif
