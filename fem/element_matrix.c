#include "fem/element_matrix.h"

#include "base/large_blocks.h"
#include "base/vector_clones.h"
#include "fem/metrics.h"
#include "fem/tiles.h"

#include <math.h>
#include <string.h>

/* The residuals of residuals.h in the unknowns of a level frame: s = u_y, q = v_X and r = u_X. A term is one
 * of a basis function's derivatives, its value, or its part in a moment of the divergence; each kind has its
 * weight. */
typedef enum { MOMENTUM, VELOCITY, BALANCE, KINDS } Kind;
typedef enum { BY_X, BY_Y, VALUE } Operation;
static const size_t OPERATIONS[KINDS] = {2, 3, 2};
static const struct {
  Kind kind;
  int count;
  struct {
    int unknown;
    Operation operation;
    double sign;
  } terms[3];
} RESIDUALS[] = {{MOMENTUM, 3, {{TG_P, BY_X, 1}, {TG_Q, BY_Y, 1}, {TG_S, BY_Y, -1}}},
                 {MOMENTUM, 3, {{TG_P, BY_Y, 1}, {TG_Q, BY_X, -1}, {TG_S, BY_X, 1}}},
                 {MOMENTUM, 2, {{TG_R, BY_Y, 1}, {TG_S, BY_X, -1}}},
                 {MOMENTUM, 2, {{TG_Q, BY_Y, 1}, {TG_R, BY_X, 1}}},
                 {VELOCITY, 2, {{TG_U, BY_X, 1}, {TG_R, VALUE, -1}}},
                 {VELOCITY, 2, {{TG_V, BY_Y, 1}, {TG_R, VALUE, 1}}},
                 {VELOCITY, 2, {{TG_U, BY_Y, 1}, {TG_S, VALUE, -1}}},
                 {VELOCITY, 2, {{TG_V, BY_X, 1}, {TG_Q, VALUE, -1}}},
                 {BALANCE, 2, {{TG_U, BY_X, 1}, {TG_V, BY_Y, 1}}}};
enum { RESIDUAL_COUNT = sizeof RESIDUALS / sizeof RESIDUALS[0] };

/* ---- The integrals of the products of any two terms ---- */

/* For each kind, a row is an operation on a node's basis function. */
typedef struct {
  double *products[KINDS]; /* tiles */
  double *rows[KINDS];     /* as TgKernel's gram takes them */
  size_t depths[KINDS], size;
} Work;

static Work WorkAt(const TgOperator *op, double *start)
{
  const size_t points = (size_t)op->batches.rule.point_count;
  Work work = {.depths = {points, points, (size_t)op->balance.count}};
  for (Kind kind = 0; kind < KINDS; kind++) {
    const size_t rows = OPERATIONS[kind] * (size_t)op->space->element_size;
    work.products[kind] = start ? start + work.size : NULL;
    work.rows[kind] = start ? start + work.size + TgTilesSize(rows) : NULL;
    work.size += TgTilesSize(rows) + TG_TILE * TgTileCount(rows) * work.depths[kind];
  }
  return work;
}

double *TgElementMatrixWork(const TgOperator *op)
{
  const size_t bytes = WorkAt(op, NULL).size * sizeof(double);
  double *const work = TgAllocateLarge(bytes);
  return work ? memset(work, 0, bytes) : NULL;
}

static inline double *Terms(const Work *work, Kind kind, size_t node, size_t column)
{
  const size_t row = OPERATIONS[kind] * node;
  return work->rows[kind] + TG_TILE * (row / TG_TILE * work->depths[kind] + column) + row % TG_TILE;
}

TG_VECTOR_CLONES static void Multiply(const TgOperator *op, int32_t element, const Work *work)
{
  const TgRule *const rule = &op->batches.rule;
  const size_t nodes = (size_t)rule->node_count;
  TgMetric metrics[TG_MOST_POINTS];
  for (int q = 0; q < rule->point_count; q++) {
    metrics[q] = TgBatchesMetric(&op->batches, element, q);
    metrics[q].at[TG_VELOCITY_WEIGHT] = sqrt(metrics[q].at[TG_VELOCITY_WEIGHT]);
  }
  for (size_t i = 0; i < nodes; i++) {
    double *momentum = Terms(work, MOMENTUM, i, 0), *velocity = Terms(work, VELOCITY, i, 0);
    for (int q = 0; q < rule->point_count; q++, momentum += TG_TILE, velocity += TG_TILE) {
      const double weight = metrics[q].at[TG_VELOCITY_WEIGHT],
                   by_X = TgMetricByX(metrics[q], rule->slopes[q][i]),
                   by_y = TgMetricByY(metrics[q], rule->slopes[q][i]);
      momentum[BY_X] = by_X;
      momentum[BY_Y] = by_y;
      velocity[BY_X] = weight * by_X;
      velocity[BY_Y] = weight * by_y;
      velocity[VALUE] = weight * metrics[q].at[TG_ROOT_AREA] * rule->values[q][i];
    }
    for (int k = 0; k < op->balance.count; k++)
      memcpy(Terms(work, BALANCE, i, (size_t)k), TgBalanceMoment(&op->balance, element, k) + 2 * i,
             2 * sizeof(double));
  }
  for (Kind kind = 0; kind < KINDS; kind++)
    if (work->depths[kind])
      op->kernel->gram(OPERATIONS[kind] * nodes, work->depths[kind], work->rows[kind], work->products[kind]);
}

/* ---- Blocks ---- */

/* at[g][f] couples the unknown f of a node with the unknown g of another. */
typedef struct {
  double at[TG_FIELDS][TG_FIELDS];
} Block;

/* For i >= j. The loops unroll into some forty additions. */
static inline Block LevelBlock(const Work *work, size_t i, size_t j)
{
  Block block = {{{0}}};
#pragma GCC unroll 9
  for (int r = 0; r < RESIDUAL_COUNT; r++) {
    const Kind kind = RESIDUALS[r].kind;
    const double *const products =
        work->products[kind] + TgTileEntry(OPERATIONS[kind] * i, OPERATIONS[kind] * j);
#pragma GCC unroll 3
    for (int a = 0; a < RESIDUALS[r].count; a++)
#pragma GCC unroll 3
      for (int b = 0; b < RESIDUALS[r].count; b++)
        block.at[RESIDUALS[r].terms[b].unknown][RESIDUALS[r].terms[a].unknown] +=
            RESIDUALS[r].terms[a].sign * RESIDUALS[r].terms[b].sign *
            products[TG_TILE * RESIDUALS[r].terms[b].operation + RESIDUALS[r].terms[a].operation];
  }
  return block;
}

/* The level unknowns that each of a node's own stands for; none if it is fixed. */
static Block FreeUnknowns(const TgMesh *mesh, const TgNode *node)
{
  Block map = {{{0}}};
  for (int f = 0; f < TG_FIELDS; f++) {
    TgState unit = {{0}};
    unit.at[f] = !TgIsFixed(mesh, node, f);
    unit = TgUnknownsOfFields((TgFrame){1, 0}, TgFieldsOfUnknowns(TgNodeFrame(node, mesh->eps), unit));
    memcpy(map.at[f], unit.at, sizeof unit.at);
  }
  return map;
}

/* Turns the rows (step 1) or the columns (step 6) of a block into a wall node's own unknowns. */
static inline void Constrain(const Block *map, int step, Block *block)
{
  for (int line = 0; line < TG_FIELDS; line++) {
    double *const entries = block->at[0] + line * (TG_FIELDS / step), sums[TG_FIELDS] = {0};
    for (int f = 0; f < TG_FIELDS; f++)
      for (int g = f < TG_S ? f : TG_S; g < (f < TG_S ? f + 1 : TG_FIELDS); g++)
        sums[f] += map->at[f][g] * entries[g * step];
    for (int f = 0; f < TG_FIELDS; f++) entries[f * step] = sums[f];
  }
}

TG_VECTOR_CLONES static void AddBlocks(const TgSpace *space, int32_t element, const Work *work,
                                       const int32_t *slots, double *tiles)
{
  const size_t count = (size_t)space->element_size;
  bool on_wall[TG_MOST_NODES];
  Block maps[TG_MOST_NODES];
  for (size_t i = 0; i < count; i++) {
    const TgNode *const node = TgSpaceNode(space, space->local[(size_t)element * count + i]);
    const size_t row = (size_t)slots[i];
    on_wall[i] = node->wall;
    if (on_wall[i]) maps[i] = FreeUnknowns(space->mesh, node);
    for (int f = 0; f < TG_FIELDS && on_wall[i]; f++)
      tiles[TgTileEntry(row + f, row + f)] += TgIsFixed(space->mesh, node, f);
    for (size_t j = 0; j <= i; j++) {
      const size_t column = (size_t)slots[j];
      Block block = LevelBlock(work, i, j);
      if (on_wall[i]) Constrain(&maps[i], 1, &block);
      if (on_wall[j]) Constrain(&maps[j], TG_FIELDS, &block);
      double *const below = tiles + TgTileEntry(row, column), *const above = tiles + TgTileEntry(column, row);
      if (row >= column)
        for (int g = 0; g < TG_FIELDS; g++)
          for (int f = 0; f < TG_FIELDS; f++) below[TG_TILE * g + f] += block.at[g][f];
      if (row <= column && i != j)
        for (int f = 0; f < TG_FIELDS; f++)
          for (int g = 0; g < TG_FIELDS; g++) above[TG_TILE * f + g] += block.at[g][f];
    }
  }
}

void TgElementMatrixAdd(const TgOperator *op, int32_t element, const int32_t *slots, double *work,
                        double *tiles)
{
  const Work parts = WorkAt(op, work);
  Multiply(op, element, &parts);
  AddBlocks(op->space, element, &parts, slots, tiles);
  if (element == 0)
    tiles[TgTileEntry((size_t)slots[0] + TG_P, (size_t)slots[0] + TG_P)] += TgPressurePin(op->space);
}
