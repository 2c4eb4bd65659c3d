/* The flow, and its differences from the series of each wanted order, at points and in norm.
 *
 * Each is the finite-element solution plus the terms between its own order and the plan's, so that with the
 * defect method nothing cancels. Row 0 is the flow, which is the difference from no series; row i + 1 is the
 * i-th order.
 */
#ifndef TG_VALIDATE_SOLVE_NORMS_H
#define TG_VALIDATE_SOLVE_NORMS_H

#include "fem/flow.h"
#include "fem/physics/unknowns.h"
#include "validate/solve/plan.h"
#include "validate/solve/solution.h"

/* A row's values are fem's six fields, but with the paper's p, and this. Their omega is the curl of their
 * velocity; the paper's omega_err lacks eps^(order + 2) psi_xx of that, since its series is cut off after
 * eps^order. */
enum { TG_OMEGA_ERR = TG_FIELDS };

enum { TG_MOST_ROWS = TG_MOST_ORDERS + 1 };

typedef struct {
  const TgPlan *plan;
  int rows;
  long double scales[TG_MOST_ROWS]; /* a row's values are in this unit, to keep their squares in range */
  double fe_weights[TG_MOST_ROWS];
  double centroid; /* the mean of x over the fluid */
  TgBlend *blend;
} TgDifferences;

static inline int TgRowOrder(const TgPlan *plan, int row)
{
  return row ? plan->orders[row - 1] : TG_NO_SERIES;
}

/* The weight of the term of this order in a row: eps^order, its negative, or 0. */
long double TgRowWeight(const TgPlan *plan, int row, int order);

/* The highest order of a term in any row. */
int TgRowsHighestOrder(const TgPlan *plan);

/* Destroy them also after a failure. */
TgStatus TgDifferencesCreate(const TgPlan *plan, TgDifferences *differences);
void TgDifferencesDestroy(TgDifferences *differences);

/* values[point][row] at (x, s[point]), where the finite-element solution is fe[point] and has the
 * pressure drop fe_dp. */
void TgDifferencesEvaluate(const TgDifferences *differences, double fe_dp, double x, int count,
                           const double *s, const TgState *fe, TgBlendGroup *values);

typedef struct {
  double Q, dp, p_moment, area;
  double fe_dp, fe_flux;                /* of the finite-element solution, in its own unit */
  TgFields by_area, by_section;         /* the flow's L2 norms, over the area and over dx ds */
  TgOrderErrors errors[TG_MOST_ORDERS]; /* without fe_error */
} TgNorms;

/* Integrates element by element, and is collective. If flow is NULL, the defect is taken as zero, and each
 * rank integrates the series over its panels. */
TgStatus TgNormsIntegrate(const TgDifferences *differences, const TgFlow *flow, double fe_dp, TgNorms *norms);

#endif
