#include "app/output/cross_check.h"

#include <math.h>

static double RelativeDifference(double a, double b)
{
  return a == b ? 0 : fabs(a - b) / fmax(a, b);
}

static double DifferenceOverAllowed(TgErrors a, TgErrors b)
{
  const double difference = fmax(RelativeDifference(a.u, b.u),
                                 fmax(RelativeDifference(a.omega, b.omega), RelativeDifference(a.p, b.p)));
  return difference / (3 * (a.fe_error + b.fe_error) + 1e-9);
}

TgCrossCheck TgCrossCheckResults(TgResults results, TgResults direct)
{
  TgCrossCheck check = {0};
  for (int i = 0; i < direct.count; i++)
    for (int j = 0; j < direct.outcomes[i].row_count; j++) {
      const TgCaseRow *row = &direct.outcomes[i].rows[j];
      if (!TgRowIsTrusted(row)) continue;
      const double share = DifferenceOverAllowed(results.outcomes[i].rows[j].errors, row->errors);
      check.compared++;
      check.disagreeing += share > 1;
      if (share <= check.worst) continue;
      check.worst = share;
      check.worst_eps = direct.cases[i].eps;
      check.worst_order = row->errors.order;
    }
  return check;
}
