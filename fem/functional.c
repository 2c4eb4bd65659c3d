#include "fem/functional.h"

#include "base/status.h"
#include "base/vector_clones.h"
#include "fem/metrics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The least weight of the divergence's mean; and that of every moment for each unit of an element's length
 * over its height, which in a long cell is the ratio of u_y to u_X. */
static const double MEAN_WEIGHT = 100;
static const double ASPECT_WEIGHT = 3;
static const double ROUND_ASPECT = 2; /* that of half a square, which is not long */

enum { POINTS = TG_MOST_POINTS, PADDED = 16 };

/* The residuals of residuals.h in the unknowns of a level frame: s = u_y, q = v_X and r = u_X. */
typedef enum { BY_X, BY_Y, VALUE, OPERATIONS } Operation;
static const struct {
  bool of_velocity;
  int count;
  struct {
    int unknown;
    Operation operation;
    double sign;
  } terms[3];
} RESIDUALS[] = {{false, 3, {{TG_P, BY_X, 1}, {TG_Q, BY_Y, 1}, {TG_S, BY_Y, -1}}},
                 {false, 3, {{TG_P, BY_Y, 1}, {TG_Q, BY_X, -1}, {TG_S, BY_X, 1}}},
                 {false, 2, {{TG_R, BY_Y, 1}, {TG_S, BY_X, -1}}},
                 {false, 2, {{TG_Q, BY_Y, 1}, {TG_R, BY_X, 1}}},
                 {true, 2, {{TG_U, BY_X, 1}, {TG_R, VALUE, -1}}},
                 {true, 2, {{TG_V, BY_Y, 1}, {TG_R, VALUE, 1}}},
                 {true, 2, {{TG_U, BY_Y, 1}, {TG_S, VALUE, -1}}},
                 {true, 2, {{TG_V, BY_X, 1}, {TG_Q, VALUE, -1}}}};
enum { RESIDUAL_COUNT = sizeof RESIDUALS / sizeof RESIDUALS[0] };

/* Each operation on each basis function at each point, with the weight of the momentum's residuals. */
typedef struct {
  double of[OPERATIONS][POINTS][PADDED];
  double metrics[POINTS][TG_METRIC_SIZE];
} Table;

static void Tabulate(const TgMesh *mesh, int32_t element, const TgRule *rule, Table *table)
{
  (void)TgElementMetrics(mesh, element, rule, 1, table->metrics[0]);
  for (int q = 0; q < POINTS; q++) {
    const double *const metric = table->metrics[q];
    for (int i = 0; i < TG_ELEMENT_NODES; i++) {
      const double *const slopes = rule->slopes[q][i];
      table->of[BY_X][q][i] = metric[TG_XI_X] * slopes[0] + metric[TG_ETA_X] * slopes[1];
      table->of[BY_Y][q][i] = metric[TG_XI_Y] * slopes[0] + metric[TG_ETA_Y] * slopes[1];
      table->of[VALUE][q][i] = metric[TG_ROOT_AREA] * rule->values[q][i];
    }
    for (int o = 0; o < OPERATIONS; o++) table->of[o][q][TG_ELEMENT_NODES] = 0;
  }
}

/* ---- The mass balance ---- */

/* The cubics, orthonormal under the rule, by Gram-Schmidt from the constant up. */
static void FindCubics(const TgRule *rule, double cubics[TG_MOMENTS][POINTS])
{
  for (int degree = 0, k = 0; k < TG_MOMENTS; degree++)
    for (int a = 0; a <= degree; a++, k++) {
      for (int q = 0; q < POINTS; q++)
        cubics[k][q] = pow(rule->places[q].lambda[1], a) * pow(rule->places[q].lambda[2], degree - a);
      for (int j = 0; j <= k; j++) {
        double product = 0;
        for (int q = 0; q < POINTS; q++) product += rule->weights[q] * cubics[j][q] * cubics[k][q];
        for (int q = 0; q < POINTS; q++)
          cubics[k][q] = j < k ? cubics[k][q] - product * cubics[j][q] : cubics[k][q] / sqrt(product);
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

TG_VECTOR_CLONES static void SetMoments(const TgFunctional *functional, int32_t e,
                                        double cubics[TG_MOMENTS][POINTS])
{
  const TgMesh *const mesh = functional->space->mesh;
  Table table;
  TgShape shape;
  Tabulate(mesh, functional->space->first_element + e, &functional->rule, &table);
  TgShapeInitializeCorners(mesh, functional->space->first_element + e, &shape);
  const double longest = TgShapeDiameter(&shape, mesh->eps);
  const double twice_area = shape.twice_area / mesh->eps, aspect = longest * longest / twice_area;
  for (int k = 0; k < TG_MOMENTS; k++) {
    const double weight =
        fmax(ASPECT_WEIGHT * (aspect - ROUND_ASPECT), k ? 0 : MeanWeight(mesh, twice_area)) /
        sqrt(twice_area);
    double sums[2][PADDED] = {{0}};
    for (int q = 0; q < POINTS; q++) {
      /* The two metrics give the point's root area over its reach. */
      const double *const metric = table.metrics[q];
      const double factor = weight * cubics[k][q] * metric[TG_ROOT_AREA] * metric[TG_VELOCITY_WEIGHT] /
                            (TG_DEFINITION_WEIGHT * TG_DEFINITION_WEIGHT);
      for (int c = 0; c < 2; c++)
        for (int i = 0; i < PADDED; i++) sums[c][i] += factor * table.of[c][q][i];
    }
    for (int c = 0; c < 2; c++)
      for (int i = 0; i < TG_ELEMENT_NODES; i++) functional->moments[e][c][i][k] = sums[c][i];
  }
}

TgStatus TgFunctionalCreate(const TgSpace *space, TgFunctional *functional)
{
  double cubics[TG_MOMENTS][POINTS];
  functional->space = space;
  functional->moments = malloc(((size_t)space->element_count + 1) * sizeof *functional->moments);
  if (!functional->moments) return TgOutOfMemory();
  TgRuleInitialize(4, &functional->rule);
  FindCubics(&functional->rule, cubics);
  for (int32_t e = 0; e < space->element_count; e++) SetMoments(functional, e, cubics);
  return TG_OK;
}

static double *NodeEntries(TgVector vector, int32_t node)
{
  return node < vector.owned_count ? vector.owned + TG_FIELDS * (size_t)node
                                   : vector.ghosts + TG_FIELDS * (size_t)(node - vector.owned_count);
}

/* As in the kernel, the first node's values are subtracted against round-off. */
void TgFunctionalAddBalance(const TgFunctional *functional, TgVector in, TgVector out)
{
  for (int32_t e = 0; e < functional->space->element_count; e++) {
    const int32_t *const nodes = functional->space->local + (size_t)e * TG_ELEMENT_NODES;
    double moments[TG_MOMENTS] = {0};
    for (int c = TG_U; c <= TG_V; c++)
      for (int i = 1; i < TG_ELEMENT_NODES; i++) {
        const double value = NodeEntries(in, nodes[i])[c] - NodeEntries(in, nodes[0])[c];
        for (int k = 0; k < TG_MOMENTS; k++) moments[k] += functional->moments[e][c][i][k] * value;
      }
    for (int c = TG_U; c <= TG_V; c++)
      for (int i = 0; i < TG_ELEMENT_NODES; i++) {
        double sum = 0;
        for (int k = 0; k < TG_MOMENTS; k++) sum += functional->moments[e][c][i][k] * moments[k];
        NodeEntries(out, nodes[i])[c] += sum;
      }
  }
}

/* ---- The matrix ---- */

/* products[j][i] = the sum over the points of first_i second_j, with the weight of a kind of residual. */
static inline void Multiply(const Table *table, bool of_velocity, Operation first, Operation second,
                            double products[PADDED][PADDED])
{
  double weighted[POINTS][PADDED];
  for (int q = 0; q < POINTS; q++)
    for (int j = 0; j < PADDED; j++)
      weighted[q][j] = table->of[second][q][j] * (of_velocity ? table->metrics[q][TG_VELOCITY_WEIGHT] : 1);
  for (int j = 0; j < TG_ELEMENT_NODES; j++) {
    double sums[PADDED] = {0};
    for (int q = 0; q < POINTS; q++)
#pragma GCC unroll 1
      for (int i = 0; i < PADDED; i++) sums[i] += weighted[q][j] * table->of[first][q][i];
    memcpy(products[j], sums, sizeof sums);
  }
}

static TgState LevelUnknowns(TgState fields)
{
  return TgUnknownsOfFields((TgFrame){1, 0}, fields);
}

/* Multiplies the columns (stride 1) or the rows of a node by the map from its own frame to the level one. */
static void Rotate(TgFrame frame, int node, int stride, double *matrix)
{
  TgState map[TG_FIELDS] = {{{0}}};
  for (int f = TG_S; f < TG_FIELDS; f++) {
    map[f].at[f] = 1;
    map[f] = LevelUnknowns(TgFieldsOfUnknowns(frame, map[f]));
  }
  for (int line = 0; line < TG_ELEMENT_UNKNOWNS; line++) {
    double *const entries = matrix + line * (TG_ELEMENT_UNKNOWNS / stride) + TG_FIELDS * node * stride;
    TgState sums = {{0}};
    for (int f = TG_S; f < TG_FIELDS; f++)
      for (int g = TG_S; g < TG_FIELDS; g++) sums.at[f] += map[f].at[g] * entries[g * stride];
    for (int f = TG_S; f < TG_FIELDS; f++) entries[f * stride] = sums.at[f];
  }
}

TG_VECTOR_CLONES static void LevelMatrix(const TgFunctional *functional, int32_t element, double *matrix)
{
  const TgSpace *const space = functional->space;
  Table table;
  double products[2][OPERATIONS][OPERATIONS][PADDED][PADDED], blocks[TG_FIELDS][TG_FIELDS][PADDED];
  bool known[2][OPERATIONS][OPERATIONS] = {{{false}}};
  Tabulate(space->mesh, space->first_element + element, &functional->rule, &table);
  double moments[2][TG_MOMENTS][PADDED] = {{{0}}};
  for (int c = 0; c < 2; c++)
    for (int i = 0; i < TG_ELEMENT_NODES; i++)
      for (int k = 0; k < TG_MOMENTS; k++) moments[c][k][i] = functional->moments[element][c][i][k];
  for (int j = 0; j < TG_ELEMENT_NODES; j++) {
    memset(blocks, 0, sizeof blocks);
    for (int r = 0; r < RESIDUAL_COUNT; r++)
      for (int a = 0; a < RESIDUALS[r].count; a++)
        for (int b = 0; b < RESIDUALS[r].count; b++) {
          const bool kind = RESIDUALS[r].of_velocity;
          const Operation first = RESIDUALS[r].terms[a].operation, second = RESIDUALS[r].terms[b].operation;
          const double sign = RESIDUALS[r].terms[a].sign * RESIDUALS[r].terms[b].sign;
          double *const block = blocks[RESIDUALS[r].terms[b].unknown][RESIDUALS[r].terms[a].unknown];
          if (!known[kind][first][second])
            Multiply(&table, kind, first, second, products[kind][first][second]);
          known[kind][first][second] = true;
          for (int i = 0; i < PADDED; i++) block[i] += sign * products[kind][first][second][j][i];
        }
    for (int g = TG_U; g <= TG_V; g++)
      for (int f = TG_U; f <= TG_V; f++)
        for (int k = 0; k < TG_MOMENTS; k++)
#pragma GCC unroll 1
          for (int i = 0; i < PADDED; i++) blocks[g][f][i] += moments[g][k][j] * moments[f][k][i];
    for (int g = 0; g < TG_FIELDS; g++)
      for (int i = 0; i < TG_ELEMENT_NODES; i++)
        for (int f = 0; f < TG_FIELDS; f++)
          matrix[(TG_FIELDS * j + g) * TG_ELEMENT_UNKNOWNS + TG_FIELDS * i + f] = blocks[g][f][i];
  }
}

void TgFunctionalMatrix(const TgFunctional *functional, int32_t element, double *matrix)
{
  const TgSpace *const space = functional->space;
  LevelMatrix(functional, element, matrix);
  for (int i = 0; i < TG_ELEMENT_NODES; i++) {
    const TgFrame frame =
        TgNodeFrame(TgSpaceNode(space, space->local[element * TG_ELEMENT_NODES + i]), space->mesh->eps);
    if (frame.cos_2t == 1 && frame.sin_2t == 0) continue;
    Rotate(frame, i, 1, matrix);
    Rotate(frame, i, TG_ELEMENT_UNKNOWNS, matrix);
  }
}

/* ---- The value ---- */

static double ElementShare(const TgFlow *flow, int32_t e, const TgRule *rule)
{
  Table table;
  TgState z[TG_ELEMENT_NODES];
  Tabulate(flow->space.mesh, flow->space.first_element + e, rule, &table);
  for (int i = 0; i < TG_ELEMENT_NODES; i++)
    z[i] = LevelUnknowns(flow->states[flow->space.local[e * TG_ELEMENT_NODES + i]]);
  double share = 0;
  for (int q = 0; q < POINTS; q++) {
    TgState at[OPERATIONS] = {{{0}}};
    for (int o = 0; o < OPERATIONS; o++)
      for (int i = 0; i < TG_ELEMENT_NODES; i++)
        for (int f = 0; f < TG_FIELDS; f++) at[o].at[f] += table.of[o][q][i] * z[i].at[f];
    for (int r = 0; r < RESIDUAL_COUNT; r++) {
      double residual = r ? 0 : -flow->dp * table.metrics[q][TG_ROOT_AREA];
      for (int a = 0; a < RESIDUALS[r].count; a++)
        residual += RESIDUALS[r].terms[a].sign *
                    at[RESIDUALS[r].terms[a].operation].at[RESIDUALS[r].terms[a].unknown];
      share += residual * residual * (RESIDUALS[r].of_velocity ? table.metrics[q][TG_VELOCITY_WEIGHT] : 1);
    }
  }
  return share;
}

void TgFlowFunctional(const TgFlow *flow, double *shares)
{
  const TgSpace *const space = &flow->space;
  TgRule rule;
  TgRuleInitialize(4, &rule);
  memset(shares, 0, (size_t)space->mesh->element_count * sizeof *shares);
  for (int32_t e = 0; e < space->element_count; e++)
    shares[space->first_element + e] = ElementShare(flow, e, &rule);
  MPI_Allreduce(MPI_IN_PLACE, shares, space->mesh->element_count, MPI_DOUBLE, MPI_SUM, space->comm);
}
