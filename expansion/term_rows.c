#include "expansion/passes.h"

#include <stdlib.h>
#include <string.h>

/* c_n of this term, or of one that many before it. */
static const TgLanes *Jet(const TgTermJets *jets, int before, int n)
{
  return jets->c[before] + n * jets->stride;
}

/* rows = factor times the coefficient of X^l in the sum of c_n Y^n. */
static void Tabulate(const TgTermRows *table, const TgTermJets *jets, int row_count, int l,
                     const TgNodal factor, TgNodal *rows)
{
  for (int m = 0; m < row_count; m++) {
    TgLanes sum;
    TgLanesCombine(row_count - m, &table->monomials[m][m], &Jet(jets, 0, m)[l], jets->stride, &sum);
    for (int node = 0; node < TG_PANEL_NODES; node++) rows[m][node] = factor[node] * sum.high[node];
  }
}

static void DifferentiateInY(const TgPanel *panel, int row_count, TgNodal *rows, TgNodal *derivative)
{
  TgNodal sums[2] = {{0}, {0}};
  for (int n = row_count - 1; n >= 0; n--)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      derivative[n][node] = (4 * n + 2) * sums[(n + 1) % 2][node] / panel->h[node];
      sums[n % 2][node] += rows[n][node];
    }
}

/* Subtracts the integral of rows from the lower wall to y, which has one row more. */
static void SubtractIntegralInY(const TgPanel *panel, int row_count, TgNodal *rows, TgNodal *total)
{
  for (int n = 0; n < row_count; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double part = panel->h[node] * rows[n][node] / (4 * n + 2);
      total[n + 1][node] -= part;
      total[n > 0 ? n - 1 : 0][node] += n > 0 ? part : -part;
    }
}

/* p_x + b' p_y on the lower wall, where Y = 0. By eqn:uvp:from:psi, with psi- and psi-- the terms before,
 * p_x = psi_yyy + psi-_xxy and p_y = -psi-_xyy - psi--_xxx. */
static double WallPressureGradient(const TgTermJets *jets, const TgPanel *panel, int k, int node)
{
  long double p_x = 6 * TgLanesGet(Jet(jets, 0, 3), node), p_y = 0;
  if (k >= 1) {
    p_x += 2 * TgLanesGet(&Jet(jets, 1, 1)[2], node);
    p_y -= 2 * TgLanesGet(&Jet(jets, 1, 2)[1], node);
  }
  if (k >= 2) p_y -= 6 * TgLanesGet(&Jet(jets, 2, 0)[3], node);
  return (double)((p_x + panel->bottom_slope[node] * p_y) / (panel->fine_h[node] * panel->fine_h[node]));
}

void TgTermRowsFill(TgTermRows *table, const TgTermJets *jets, const TgPanel *panel, int k)
{
  const int row_count = 2 * k + 4;
  TgPanelTerm *term = &table->terms[k];
  TgNodal **q = term->quantity, factors[5];
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const double h = panel->h[node];
    const double factor[5] = {h, 1, 2 / h, 6 / (h * h), 24 / h}; /* l! h^(1-l), the last times h^2 */
    for (int l = 0; l < 5; l++) factors[l][node] = factor[l];
    term->wall_pressure_gradient[node] = WallPressureGradient(jets, panel, k, node);
  }
  TgNodal *const x_derivatives[5] = {q[TG_PSI], q[TG_PSI_X], q[TG_PSI_XX], q[TG_PSI_XXX], term->h2_psi_xxxx};
  for (int l = 0; l < 5; l++) Tabulate(table, jets, row_count, l, factors[l], x_derivatives[l]);
  DifferentiateInY(panel, row_count, q[TG_PSI], q[TG_PSI_Y]);
  DifferentiateInY(panel, row_count, q[TG_PSI_Y], q[TG_PSI_YY]);
  DifferentiateInY(panel, row_count, q[TG_PSI_X], q[TG_PSI_XY]);
  DifferentiateInY(panel, row_count, q[TG_PSI_XY], q[TG_PSI_XYY]);
  DifferentiateInY(panel, row_count, q[TG_PSI_XX], q[TG_PSI_XXY]);

  /* eqn:uvp:from:psi */
  memset(q[TG_PRESSURE], 0, row_count * sizeof(TgNodal));
  if (k >= 1) SubtractIntegralInY(panel, row_count - 2, term[-1].quantity[TG_PSI_XYY], q[TG_PRESSURE]);
  if (k >= 2) SubtractIntegralInY(panel, row_count - 4, term[-2].quantity[TG_PSI_XXX], q[TG_PRESSURE]);
}

static void FillMonomials(TgTermRows *table, int row_count)
{
  for (int n = 0; n < row_count; n++) {
    TgWide value = TgWideScale((TgWide){1, 0}, 1, n + 1);
    for (int m = 0; m <= n; m++) {
      table->monomials[m][n] = value;
      value = TgWideScale(value, (2 * m + 3) * (n - m), (2 * m + 1) * (n + m + 2));
    }
  }
}

static void ShareOutRows(TgTermRows *table, int max_k)
{
  TgNodal *rows = table->rows;
  for (int k = 0; k <= max_k; k++) {
    for (int q = 0; q < TG_QUANTITY_COUNT; q++, rows += 2 * k + 4) table->terms[k].quantity[q] = rows;
    table->terms[k].h2_psi_xxxx = rows;
    rows += 2 * k + 4;
  }
}

bool TgTermRowsAllocate(int max_k, TgTermRows *table)
{
  table->rows = malloc((TG_QUANTITY_COUNT + 1) * (max_k + 1) * (max_k + 4) * sizeof(TgNodal));
  if (!table->rows) return false;
  FillMonomials(table, 2 * max_k + 4);
  ShareOutRows(table, max_k);
  return true;
}
