#include "validate/differences.h"

#include <math.h>

#include "expansion/panel.h"
#include "expansion/series.h"

long double TgRowWeight(const TgPlan *plan, int row, int order)
{
  return ((order <= plan->order) - (order <= TgRowOrder(plan, row))) * powl(plan->eps, order);
}

int TgRowsHighestOrder(const TgPlan *plan)
{
  const int wanted = TgRowOrder(plan, plan->order_count);
  return wanted > plan->order ? wanted : plan->order;
}

/* u = psi_y and v = -eps psi_x, and their gradients in X = x/eps and y. */
static void AddTerm(TgBlend *blend, int row, int order, double eps, double weight)
{
  const struct {
    int field;
    TgQuantity quantity;
    double factor;
  } parts[] = {{TG_U, TG_PSI_Y, 1},
               {TG_V, TG_PSI_X, -eps},
               {TG_P, TG_PRESSURE, 1},
               {TG_OMEGA, TG_PSI_YY, -1},
               {TG_OMEGA, TG_PSI_XX, -eps * eps},
               {TG_TAU, TG_PSI_YY, 1},
               {TG_TAU, TG_PSI_XX, -eps * eps},
               {TG_GAMMA, TG_PSI_XY, -2 * eps},
               {TG_OMEGA_ERR, TG_PSI_YY, -1},
               {TG_OMEGA_ERR, TG_PSI_XX, -eps * eps}};
  for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++)
    TgBlendAdd(blend, row, parts[i].field, order, parts[i].quantity, weight * parts[i].factor);
}

TgStatus TgDifferencesCreate(const TgPlan *plan, TgDifferences *differences)
{
  *differences = (TgDifferences){.plan = plan,
                                 .rows = plan->order_count + 1,
                                 .centroid = TgTermsCentroid(plan->terms, TgSeriesRule(plan->series))};
  const int highest = TgRowsHighestOrder(plan);
  const TgStatus status = TgBlendCreate(plan->terms, highest, differences->rows, &differences->blend);
  for (int row = 0; row < differences->rows && !status; row++) {
    const int own = TgRowOrder(plan, row);
    const long double scale = differences->scales[row] = fmaxl(plan->scale, TgPlanSize(plan, own));
    differences->fe_weights[row] = (double)(plan->scale / scale);
    for (int order = 0; order <= highest; order += 2)
      AddTerm(differences->blend, row, order, plan->eps, (double)(TgRowWeight(plan, row, order) / scale));
    if (row)
      TgBlendAdd(differences->blend, row, TG_OMEGA_ERR, own, TG_PSI_XX,
                 (double)(-powl(plan->eps, own + 2) / scale));
  }
  return status;
}

void TgDifferencesDestroy(TgDifferences *differences)
{
  TgBlendDestroy(differences->blend);
}

void TgDifferencesEvaluate(const TgDifferences *differences, double fe_dp, double x, int count,
                           const double *s, const TgState *fe, TgBlendGroup *values)
{
  TgBlendEvaluate(differences->blend, x, count, s, values);
  for (int j = 0; j < count; j++) {
    const double *const at = fe[j].at;
    const double p = differences->plan->eps * at[TG_P] - fe_dp * (x - differences->centroid);
    const TgBlendGroup defect = {
        {at[TG_U], at[TG_V], p, at[TG_OMEGA], at[TG_TAU], at[TG_GAMMA], at[TG_OMEGA]}};
    for (int row = 0; row < differences->rows; row++, values++) {
      const double weight = differences->fe_weights[row];
      for (int i = 0; i < TG_BLEND_WIDTH; i++) values->at[i] += weight * defect.at[i];
    }
  }
}
