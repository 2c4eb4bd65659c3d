#include "expansion/panel.h"

#include <float.h>
#include <math.h>

#include "base/legendre.h"

void TgPanelRuleFill(TgPanelRule *rule)
{
  static const int degrees[TG_PROBED_MODES] = {22, 23, 30, 31};
  double P[TG_PANEL_NODES][TG_PANEL_NODES + 1];
  TgGaussRule(TG_PANEL_NODES, rule->points, rule->weights);
  for (int j = 0; j < TG_PANEL_NODES; j++) TgLegendre(rule->points[j], TG_PANEL_NODES + 1, P[j]);

  for (int j = 0; j < TG_PANEL_NODES; j++) {
    rule->barycentric[j] =
        (j % 2 ? -1 : 1) * sqrt(rule->points[j] * (1 - rule->points[j]) * rule->weights[j]);
    for (int mode = 0; mode < TG_PROBED_MODES; mode++)
      rule->probes[j][mode] = rule->weights[j] * sqrt(2 * degrees[mode] + 1) * P[j][degrees[mode]];
    for (int i = 0; i < TG_PANEL_NODES; i++) {
      long double sum = rule->points[i];
      for (int n = 1; n < TG_PANEL_NODES; n++) sum += P[j][n] * (P[i][n + 1] - P[i][n - 1]) / 2;
      rule->antiderivative[j][i] = (double)(rule->weights[j] * sum);
    }
  }
}

void TgPanelRuleInterpolate(const TgPanelRule *rule, double t, double *weights)
{
  double sum = 0;
  /* The tiny shift matters only if t is a node, which then takes all the weight. */
  for (int node = 0; node < TG_PANEL_NODES; node++)
    weights[node] = rule->barycentric[node] / (t - rule->points[node] + 1e-200);
  for (int node = 0; node < TG_PANEL_NODES; node++) sum += weights[node];
  for (int node = 0; node < TG_PANEL_NODES; node++) weights[node] /= sum;
}

/* A power of two that brings the rows near 1, so that their squares are doubles. The first three rows of a
 * term are never far below the others. */
static double Normaliser(int row_count, TgNodal *rows)
{
  double largest = DBL_MIN;
  for (int n = 0; n < row_count && n < 3; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++)
      if (fabs(rows[n][node]) > largest) largest = fabs(rows[n][node]);
  return isfinite(largest) ? ldexp(1, -ilogb(largest)) : 1;
}

TgSpectrum TgPanelSpectrum(const TgPanel *panel, int row_count, TgNodal *rows)
{
  const TgPanelRule *rule = panel->rule;
  const double scale = Normaliser(row_count, rows);
  double whole = 0, middle = 0, tail = 0, mean_h = 0;
  TgNodal squares = {0};
  for (int n = 0; n < row_count; n++) {
    const double norm = 1.0 / (2 * n + 1);
    double c[TG_PROBED_MODES] = {0};
    TgNodal values;
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      values[node] = scale * rows[n][node];
      squares[node] += norm * values[node] * values[node];
    }
    for (int node = 0; node < TG_PANEL_NODES; node++)
      for (int mode = 0; mode < TG_PROBED_MODES; mode++) c[mode] += rule->probes[node][mode] * values[node];
    middle += norm * (c[0] * c[0] + c[1] * c[1]);
    tail += norm * (c[2] * c[2] + c[3] * c[3]);
  }
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    whole += rule->weights[node] * panel->h[node] * squares[node];
    mean_h += rule->weights[node] * panel->h[node];
  }
  const long double square = 1 / ((long double)scale * scale);
  return (TgSpectrum){square * whole / mean_h, square * middle, square * tail};
}

long double TgPanelInnerProduct(const TgPanel *panel, int row_count, TgNodal *a, TgNodal *b)
{
  long double integral = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    long double across = 0;
    for (int n = 0; n < row_count; n++) across += (long double)a[n][node] * b[n][node] / (2 * n + 1);
    integral += across * panel->rule->weights[node] * panel->h[node];
  }
  return integral * (panel->right - panel->left);
}
