#include "expansion/terms.h"

#include <float.h>
#include <math.h>
#include <pthread.h>

#include "base/legendre.h"

/* ---- The rule ---- */

static TgPanelRule rule;

static void FillRule(void)
{
  static const int degrees[TG_QUAD] = {22, 23, 30, 31};
  double P[TG_PANEL_NODES][TG_PANEL_NODES + 1];
  TgGaussRule(TG_PANEL_NODES, rule.points, rule.weights);
  for (int j = 0; j < TG_PANEL_NODES; j++) TgLegendre(rule.points[j], TG_PANEL_NODES + 1, P[j]);

  for (int j = 0; j < TG_PANEL_NODES; j++) {
    rule.barycentric[j] = (j % 2 ? -1 : 1) * sqrt(rule.points[j] * (1 - rule.points[j]) * rule.weights[j]);
    for (int mode = 0; mode < TG_QUAD; mode++)
      rule.probes[j][mode] = rule.weights[j] * sqrt(2 * degrees[mode] + 1) * P[j][degrees[mode]];
    for (int i = 0; i < TG_PANEL_NODES; i++) {
      long double sum = rule.points[i];
      for (int n = 1; n < TG_PANEL_NODES; n++) sum += P[j][n] * (P[i][n + 1] - P[i][n - 1]) / 2;
      rule.antiderivative[j][i] = (double)(rule.weights[j] * sum);
    }
  }
}

const TgPanelRule *TgGetPanelRule(void)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, FillRule);
  return &rule;
}

TG_VECTOR_CLONES static double InterpolateNodes(const TgPanelRule *filled, const TgQuad *values, double t)
{
  TgQuad weights[TG_PANEL_QUADS], total = {0}, sum = {0};
  /* The tiny shift matters only if t is a node, which then takes all the weight. */
  for (int i = 0; i < TG_PANEL_QUADS; i++)
    total += weights[i] =
        ((const TgQuad *)filled->barycentric)[i] / (t - ((const TgQuad *)filled->points)[i] + 1e-200);
  const double reciprocal = 1 / TgQuadSum(&total);
  for (int i = 0; i < TG_PANEL_QUADS; i++) sum += reciprocal * weights[i] * values[i];
  return TgQuadSum(&sum);
}

double TgPanelInterpolate(const double *values, double t)
{
  return InterpolateNodes(TgGetPanelRule(), (const TgQuad *)values, t);
}

/* ---- Reading a table ---- */

TG_VECTOR_CLONES static void AddRows(int count, double weight, TgNodal *restrict rows, TgNodal *restrict sum)
{
  for (int n = 0; n < count; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++) sum[n][node] += weight * rows[n][node];
}

/* A term that is zero may come with a weight that has overflowed. */
void TgTermsAdd(const TgTerms *terms, int panel, int order, TgQuantity quantity, double weight, TgNodal *sum)
{
  if (weight != 0 && terms->term[order / 2].norms[quantity] != 0)
    AddRows(order + 4, weight, TgRowsOf(terms->panels[panel], order, quantity), sum);
}

void TgRowsEvaluate(int count, TgNodal *rows, double s, double *values)
{
  double P[TG_MAX_ROWS];
  TgNodal sum = {0};
  TgLegendre(s, count, P);
  for (int n = count - 1; n >= 0; n--) AddRows(1, P[n], rows + n, &sum);
  for (int node = 0; node < TG_PANEL_NODES; node++) values[node] = sum[node];
}

double TgTermsBottomShear(const TgTerms *terms, double eps, int last_order)
{
  long double shear = 0;
  for (int order = last_order; order >= 0; order -= 2)
    shear = shear * eps * eps + terms->term[order / 2].shear_bottom;
  return (double)shear;
}

/* ---- The wall's speed ---- */

/* (1 + w)^-p minus the first count terms of its binomial series, for p = 1/2 or 3/2. */
static long double BinomialTail(long double p, long double w, int count)
{
  long double term = 1, head = 0;
  for (int l = 0; l < count; l++) {
    head += term;
    term *= -w * (p + l) / (l + 1);
  }
  if (w > 1 || count <= 0) return 1 / (sqrtl(1 + w) * (p > 1 ? 1 + w : 1)) - head;

  /* The first term left out, times 2F1(p + count, 1; count + 1; -w). Pfaff's transformation turns that into a
   * series in w/(1 + w) whose terms at least halve. */
  const long double ratio = w / (1 + w);
  long double sum = 1, part = 1;
  for (int n = 0; fabsl(part) > LDBL_EPSILON; n++) {
    part *= ratio * (1 - p + n) / (count + 1 + n);
    sum += part;
  }
  return term * sum / (1 + w);
}

long double TgWallSpeedTail(double eps_slope, int order)
{
  return BinomialTail(0.5L, (long double)eps_slope * eps_slope, order / 2 + 1);
}

long double TgWallSpeedTailDerivative(double eps_slope, int order)
{
  return -eps_slope * BinomialTail(1.5L, (long double)eps_slope * eps_slope, order / 2);
}
