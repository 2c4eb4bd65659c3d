#include "fem/balance.h"

#include "base/status.h"
#include "base/vector_clones.h"
#include "fem/metrics.h"

#include <math.h>
#include <stdlib.h>

/* The least weight of the divergence's mean; and that of every moment for each unit of an element's length
 * over its height, which in a long cell is the ratio of u_y to u_X. */
static const double MEAN_WEIGHT = 100;
static const double ASPECT_WEIGHT = 3;
static const double ROUND_ASPECT = 2; /* that of half a square, which is not long */

/* The polynomials below the element's degree, at the rule's points. */
typedef struct {
  double at[TG_MOST_NODES][TG_MOST_POINTS];
} Tests;

/* Orthonormal under the rule, by Gram-Schmidt from the constant up. */
static void FindTests(const TgRule *rule, int count, Tests *tests)
{
  for (int degree = 0, k = 0; k < count; degree++)
    for (int a = 0; a <= degree; a++, k++) {
      double *const test = tests->at[k];
      for (int q = 0; q < rule->point_count; q++)
        test[q] = pow(rule->places[q].lambda[1], a) * pow(rule->places[q].lambda[2], degree - a);
      for (int j = 0; j <= k; j++) {
        double product = 0;
        for (int q = 0; q < rule->point_count; q++) product += rule->weights[q] * tests->at[j][q] * test[q];
        for (int q = 0; q < rule->point_count; q++)
          test[q] = j < k ? test[q] - product * tests->at[j][q] : test[q] / sqrt(product);
      }
    }
}

/* The longer the channel, the cheaper a leak, so the weight grows with its length in gaps. A tiny element has
 * little area to leak over, and is spared for the sake of round-off. */
static double MeanWeight(const TgMesh *mesh, double twice_area)
{
  static const double FOR_EACH_GAP = 0.3, MOST = 3e5;
  const double gap = TgCurveMinimum(mesh->channel.gap).value;
  return fmax(MEAN_WEIGHT, fmin(MOST, FOR_EACH_GAP / (mesh->eps * gap)) * fmin(1, sqrt(twice_area) / gap));
}

TG_VECTOR_CLONES static void SetMoments(const TgBalance *balance, const TgBatches *batches,
                                        const Tests *tests, int32_t e)
{
  const TgMesh *const mesh = balance->space->mesh;
  const TgRule *const rule = &batches->rule;
  TgShape shape;
  TgShapeInitializeCorners(mesh, balance->space->first_element + e, &shape);
  const double longest = TgShapeDiameter(&shape, mesh->eps);
  const double twice_area = shape.twice_area / mesh->eps, aspect = longest * longest / twice_area;
  double weights[2] = {fmax(ASPECT_WEIGHT * (aspect - ROUND_ASPECT), MeanWeight(mesh, twice_area)),
                       fmax(ASPECT_WEIGHT * (aspect - ROUND_ASPECT), 0)};
  for (int i = 0; i < 2; i++) weights[i] /= sqrt(twice_area) * TG_DEFINITION_WEIGHT * TG_DEFINITION_WEIGHT;
  for (int q = 0; q < rule->point_count; q++) {
    const TgMetric metric = TgBatchesMetric(batches, e, q);
    double divergence[2 * TG_MOST_NODES] = {0};
    for (int i = 0; i < rule->node_count; i++) {
      divergence[2 * i] = TgMetricByX(metric, rule->slopes[q][i]);
      divergence[2 * i + 1] = TgMetricByY(metric, rule->slopes[q][i]);
    }
    for (int k = 0; k < balance->count && weights[k > 0] > 0; k++) {
      /* The two metrics give the point's root area over its reach. */
      const double factor =
          weights[k > 0] * tests->at[k][q] * metric.at[TG_ROOT_AREA] * metric.at[TG_VELOCITY_WEIGHT];
      double *const moment = TgBalanceMoment(balance, e, k);
      for (int i = 0; i < 2 * rule->node_count; i++) moment[i] += factor * divergence[i];
    }
  }
}

TgStatus TgBalanceCreate(const TgSpace *space, const TgBatches *batches, TgBalance *balance)
{
  Tests tests;
  *balance = (TgBalance){space, TgNodeCount(space->degree - 1), NULL};
  balance->moments = calloc((size_t)space->element_count + 1,
                            2 * sizeof(double) * (size_t)(balance->count * space->element_size));
  if (!balance->moments) return TgOutOfMemory();
  FindTests(&batches->rule, balance->count, &tests);
  for (int32_t e = 0; e < space->element_count; e++) SetMoments(balance, batches, &tests, e);
  return TG_OK;
}

static double *NodeEntries(TgVector vector, int32_t node)
{
  return node < vector.owned_count ? vector.owned + TG_FIELDS * (size_t)node
                                   : vector.ghosts + TG_FIELDS * (size_t)(node - vector.owned_count);
}

/* As in the kernel, the first node's values are subtracted against round-off. */
void TgBalanceAdd(const TgBalance *balance, TgVector in, TgVector out)
{
  const int size = balance->space->element_size;
  for (int32_t e = 0; e < balance->space->element_count; e++) {
    const int32_t *const nodes = balance->space->local + (size_t)e * (size_t)size;
    double velocities[TG_MOST_NODES][2], sums[TG_MOST_NODES][2];
    for (int i = 0; i < size; i++)
      for (int c = TG_U; c <= TG_V; c++) {
        velocities[i][c] = NodeEntries(in, nodes[i])[c] - NodeEntries(in, nodes[0])[c];
        sums[i][c] = 0;
      }
    for (int k = 0; k < balance->count; k++) {
      const double *const moment = TgBalanceMoment(balance, e, k);
      double parts[2] = {0};
      for (int i = 0; i < size; i++)
        for (int c = TG_U; c <= TG_V; c++) parts[c] += moment[2 * i + c] * velocities[i][c];
      for (int i = 0; i < size; i++)
        for (int c = TG_U; c <= TG_V; c++) sums[i][c] += moment[2 * i + c] * (parts[TG_U] + parts[TG_V]);
    }
    for (int i = 0; i < size; i++)
      for (int c = TG_U; c <= TG_V; c++) NodeEntries(out, nodes[i])[c] += sums[i][c];
  }
}

void TgBalanceAddMatrix(const TgBalance *balance, int32_t element, double *matrix)
{
  const int nodes = balance->space->element_size;
  for (int k = 0; k < balance->count; k++) {
    const double *const moment = TgBalanceMoment(balance, element, k);
    for (int i = 0; i < 2 * nodes; i++)
      for (int j = 0; j < 2 * nodes; j++)
        matrix[(i / 2 * TG_FIELDS + i % 2) * TG_FIELDS * nodes + j / 2 * TG_FIELDS + j % 2] +=
            moment[i] * moment[j];
  }
}
