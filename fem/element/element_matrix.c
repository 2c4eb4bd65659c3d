#include "fem/element/operator.h"

#include "base/hardware.h"
#include "fem/element/kernel.h"

#include <math.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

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
  double *start;
  size_t products[KINDS]; /* where its tiles are */
  size_t rows[KINDS];     /* as TgKernel's gram takes them */
  size_t depths[KINDS], size;
} Work;

/* It starts with room for one element's tiles. */
static Work WorkOf(const TgOperator *op)
{
  const size_t points = (size_t)op->batches.rule.point_count, nodes = (size_t)op->space->element_size;
  Work work = {op->work, .depths = {points, points, (size_t)op->balance.count},
               .size = nodes > TG_ELEMENT_NODES ? 0 : TgTilesSize(TG_FIELDS * nodes)};
  for (Kind kind = 0; kind < KINDS; kind++) {
    const size_t rows = OPERATIONS[kind] * nodes;
    work.products[kind] = work.size;
    work.rows[kind] = work.size + TgTilesSize(rows);
    work.size += TgTilesSize(rows) + TG_TILE * TgTileCount(rows) * work.depths[kind];
  }
  return work;
}

size_t TgElementMatrixWork(const TgOperator *op)
{
  return WorkOf(op).size;
}

INLINE double *Terms(const Work *work, Kind kind, size_t node, size_t column)
{
  const size_t row = OPERATIONS[kind] * node;
  return work->start + work->rows[kind] + TG_TILE * (row / TG_TILE * work->depths[kind] + column) +
         row % TG_TILE;
}

TG_VECTOR_CLONES static void TabulateTerms(const TgOperator *op, int32_t element, const Work *work)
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
}

/* ---- Blocks ---- */

/* at[g][f] couples the unknown f of a node with the unknown g of another. */
typedef struct {
  double at[TG_FIELDS][TG_FIELDS];
} Block;

/* For i >= j. The loops unroll into some forty additions. */
INLINE Block LevelBlock(const Work *work, size_t i, size_t j)
{
  Block block = {{{0}}};
#pragma GCC unroll 9
  for (int r = 0; r < RESIDUAL_COUNT; r++) {
    const Kind kind = RESIDUALS[r].kind;
    const double *const products =
        work->start + work->products[kind] + TgTileEntry(OPERATIONS[kind] * i, OPERATIONS[kind] * j);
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
INLINE Block FreeUnknowns(const TgMesh *mesh, const TgNode *node)
{
  const TgFrame frame = TgNodeFrame(node, mesh->eps);
  Block map = {{{0}}};
#pragma GCC unroll 6
  for (int f = 0; f < TG_FIELDS; f++) {
    TgState unit = {{0}};
    unit.at[f] = !TgIsFixed(mesh, node, f);
    if (f >= TG_S) unit = TgUnknownsOfFields((TgFrame){1, 0}, TgFieldsOfUnknowns(frame, unit));
#pragma GCC unroll 6
    for (int g = 0; g < TG_FIELDS; g++) map.at[f][g] = unit.at[g];
  }
  return map;
}

INLINE void AddBlock(Block block, int row_step, int column_step, double *entries)
{
#pragma GCC unroll 6
  for (int g = 0; g < TG_FIELDS; g++)
#pragma GCC unroll 6
    for (int f = 0; f < TG_FIELDS; f++) entries[column_step * g + row_step * f] += block.at[g][f];
}

TG_VECTOR_CLONES static void AddBlocks(size_t count, const Work *work, const int32_t *slots, double *tiles)
{
  for (size_t i = 0; i < count; i++)
    for (size_t j = 0; j <= i; j++) {
      const size_t row = (size_t)slots[i], column = (size_t)slots[j];
      if (row >= column) AddBlock(LevelBlock(work, i, j), 1, TG_TILE, tiles + TgTileEntry(row, column));
      if (row <= column && i != j)
        AddBlock(LevelBlock(work, i, j), TG_TILE, 1, tiles + TgTileEntry(column, row));
    }
}

/* Turns a node's six entries in each of six lines from the level unknowns into its own. */
INLINE void Turn(const Block *map, int step, int line_step, double *entries)
{
  for (int line = 0; line < TG_FIELDS; line++, entries += line_step) {
    const double s = entries[TG_S * step], q = entries[TG_Q * step], r = entries[TG_R * step];
#pragma GCC unroll 6
    for (int f = 0; f < TG_FIELDS; f++)
      entries[f * step] = f < TG_S ? map->at[f][f] * entries[f * step]
                                   : map->at[f][TG_S] * s + map->at[f][TG_Q] * q + map->at[f][TG_R] * r;
  }
}

TG_VECTOR_CLONES static void TurnNode(const TgMesh *mesh, const TgNode *node, size_t row, size_t rows,
                                      double *tiles)
{
  const Block map = FreeUnknowns(mesh, node);
  for (size_t j = 0; j <= row; j += TG_FIELDS) Turn(&map, 1, TG_TILE, tiles + TgTileEntry(row, j));
  for (size_t i = row; i < rows; i += TG_FIELDS) Turn(&map, TG_TILE, 1, tiles + TgTileEntry(i, row));
  for (int f = 0; f < TG_FIELDS; f++) tiles[TgTileEntry(row + f, row + f)] += TgIsFixed(mesh, node, f);
}

void TgElementMatrixFill(const TgOperator *op, int32_t element, const int32_t *slots, double *tiles)
{
  const Work work = WorkOf(op);
  const size_t count = (size_t)op->space->element_size;
  TabulateTerms(op, element, &work);
  for (Kind kind = 0; kind < KINDS; kind++)
    if (work.depths[kind])
      op->kernel->gram(OPERATIONS[kind] * count, work.depths[kind], op->work + work.rows[kind],
                       op->work + work.products[kind]);
  AddBlocks(count, &work, slots, tiles);
  size_t rows = 0;
  for (size_t i = 0; i < count; i++) rows = PetscMax(rows, (size_t)slots[i] + TG_FIELDS);
  bool is_done[TG_MOST_NODES] = {false}; /* periodic twins share their rows */
  for (size_t i = 0; i < count; i++) {
    const TgNode *const node = TgSpaceNode(op->space, op->space->local[(size_t)element * count + i]);
    if ((node->wall || TgNodeSlope(node) != 0) && !is_done[slots[i] / TG_FIELDS])
      TurnNode(op->space->mesh, node, (size_t)slots[i], rows, tiles);
    is_done[slots[i] / TG_FIELDS] = true;
  }
  if (element == 0)
    tiles[TgTileEntry((size_t)slots[0] + TG_P, (size_t)slots[0] + TG_P)] += TgPressurePin(op->space);
}

void TgElementMatrix(const TgOperator *op, int32_t element, double *matrix)
{
  const size_t size = TG_FIELDS * (size_t)op->space->element_size;
  int32_t slots[TG_ELEMENT_NODES] = {0};
  for (int i = 0; i < op->space->element_size; i++) slots[i] = TG_FIELDS * i;
  TgElementMatrixFill(op, element, slots, memset(op->work, 0, TgTilesSize(size) * sizeof(double)));
  for (size_t i = 0; i < size; i++) {
    const double *const row = op->work + TgTileEntry(i, 0);
    for (size_t j = 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = row[j * TG_TILE];
  }
}

/* Of a node's terms with one another. */
INLINE void MultiplyOwnTerms(const Work *work, Kind kind, size_t operations, size_t node)
{
  double sums[3][3] = {{0}};
  const double *terms = Terms(work, kind, node, 0);
  for (size_t k = 0; k < work->depths[kind]; k++, terms += TG_TILE)
    for (size_t a = 0; a < operations; a++)
      for (size_t b = 0; b <= a; b++) sums[a][b] += terms[a] * terms[b];
  double *const products =
      work->start + work->products[kind] + TgTileEntry(operations * node, operations * node);
  for (size_t a = 0; a < operations; a++)
    for (size_t b = 0; b <= a; b++) products[a * TG_TILE + b] = products[b * TG_TILE + a] = sums[a][b];
}

TG_VECTOR_CLONES static void AddLevelDiagonals(const TgOperator *op, int32_t element, const Work *work,
                                               float *blocks)
{
  const size_t count = (size_t)op->space->element_size;
  TabulateTerms(op, element, work);
  for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 3
    for (Kind kind = 0; kind < KINDS; kind++) MultiplyOwnTerms(work, kind, OPERATIONS[kind], i);
    const Block block = LevelBlock(work, i, i);
    float *const sum = blocks + TG_BLOCK * (size_t)op->space->local[(size_t)element * count + i];
    for (int g = 0; g < TG_FIELDS; g++)
      for (int f = 0; f < TG_FIELDS; f++) sum[TG_FIELDS * g + f] += (float)block.at[g][f];
  }
}

void TgDiagonalBlocks(const TgOperator *op, float *blocks)
{
  const TgSpace *const space = op->space;
  const Work work = WorkOf(op);
  for (int32_t e = 0; e < space->element_count; e++) AddLevelDiagonals(op, e, &work, blocks);
  for (int32_t n = 0; n < space->owned + space->ghosts; n++) {
    const Block map = FreeUnknowns(space->mesh, TgSpaceNode(space, n));
    float *const entries = blocks + TG_BLOCK * (size_t)n;
    double block[TG_BLOCK];
    for (int i = 0; i < TG_BLOCK; i++) block[i] = entries[i];
    Turn(&map, 1, TG_FIELDS, block);
    Turn(&map, TG_FIELDS, 1, block);
    for (int i = 0; i < TG_BLOCK; i++) entries[i] = (float)block[i];
  }
  blocks[TG_P * TG_FIELDS + TG_P] += (float)TgPressurePin(space);
}
