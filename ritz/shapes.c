#include "ritz/shapes.h"

#include "base/legendre.h"

/* On 1, t, t^2 and t^3. */
static const double HERMITE[TG_NODE_SHAPES][4] = {{1, 0, -3, 2}, {0, 1, -2, 1}, {0, 0, 3, -2}, {0, 0, -1, 1}};

static void EvaluateLane(int count, int lane, TgShapes *shapes)
{
  const double t = shapes->t[lane];
  const int inner = count - TG_NODE_SHAPES;
  double P[4][TG_MOST_SHAPES + 1]; /* P[k][n] is P_n, integrated k times from 0 */
  TgLegendre(t, count + 1, P[0]);
  for (int k = 1; k < 4; k++) {
    P[k][0] = P[k - 1][0] * t / k;
    for (int n = 1; n <= count - k; n++) P[k][n] = (P[k - 1][n + 1] - P[k - 1][n - 1]) / (4 * n + 2);
  }
  for (int n = 0; n < count; n++) shapes->legendre[n][lane] = P[0][n];
  for (int j = 0; j < inner; j++) {
    for (int d = 0; d < 3; d++) shapes->at[d][j][lane] = P[2 - d][j + 2];
    shapes->integral[j][lane] = P[3][j + 2];
  }
  for (int j = inner; j < count; j++) {
    const double *const c = HERMITE[j - inner];
    shapes->at[0][j][lane] = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
    shapes->at[1][j][lane] = c[1] + t * (2 * c[2] + t * 3 * c[3]);
    shapes->at[2][j][lane] = 2 * c[2] + t * 6 * c[3];
    shapes->integral[j][lane] = t * (c[0] + t * (c[1] / 2 + t * (c[2] / 3 + t * c[3] / 4)));
  }
}

void TgShapesEvaluate(int count, TgShapes *shapes)
{
  for (int lane = 0; lane < TG_QUAD; lane++) EvaluateLane(count, lane, shapes);
}

void TgShapeRuleFill(int count, int points, TgShapeRule *rule)
{
  double t[TG_PANEL_NODES], weights[TG_PANEL_NODES];
  TgGaussRule(points, t, weights);
  rule->quads = points / TG_QUAD;
  for (int i = 0; i < points; i++) {
    rule->shapes[i / TG_QUAD].t[i % TG_QUAD] = t[i];
    rule->shapes[i / TG_QUAD].weight[i % TG_QUAD] = weights[i];
  }
  for (int i = 0; i < rule->quads; i++) TgShapesEvaluate(count, &rule->shapes[i]);
}
