/* The dense kernels and the multifrontal factorisation, on random matrices, against plain sums. */
#include <stdlib.h>

#include "check.h"
#include "fem/element/kernel.h"
#include "fem/solvers/fronts.h"

enum { NODES = 23, SIZE = TG_FIELDS * NODES, PIECES = 5, MOST_IN_PIECE = 11, DEPTH = 70 };

/* Each piece's matrix is R R^T for a random R. */
typedef struct {
  const TgKernel *kernel;
  int32_t starts[PIECES + 1], nodes[PIECES * MOST_IN_PIECE];
  double rows[PIECES][TG_FIELDS * MOST_IN_PIECE][DEPTH];
} Problem;

static size_t RowCount(const Problem *problem, int32_t piece)
{
  return TG_FIELDS * (size_t)(problem->starts[piece + 1] - problem->starts[piece]);
}

static void Fill(void *context, int32_t piece, const int32_t *slots, double *tiles)
{
  const Problem *const problem = context;
  const size_t n = RowCount(problem, piece);
  double *const rows = calloc(TG_TILE * TgTileCount(n), DEPTH * sizeof *rows);
  for (size_t i = 0; i < n; i++) {
    const size_t row = (size_t)slots[i / TG_FIELDS] + i % TG_FIELDS;
    for (size_t k = 0; k < DEPTH; k++)
      rows[(row / TG_TILE * DEPTH + k) * TG_TILE + row % TG_TILE] = problem->rows[piece][i][k];
  }
  problem->kernel->gram(n, DEPTH, rows, tiles);
  free(rows);
}

static void AddProduct(const Problem *problem, int32_t piece, const double *x, double *product)
{
  const int32_t *const nodes = problem->nodes + problem->starts[piece];
  for (size_t k = 0; k < DEPTH; k++) {
    double sum = 0;
    for (size_t i = 0; i < RowCount(problem, piece); i++)
      sum += problem->rows[piece][i][k] * x[TG_FIELDS * (size_t)nodes[i / TG_FIELDS] + i % TG_FIELDS];
    for (size_t i = 0; i < RowCount(problem, piece); i++)
      product[TG_FIELDS * (size_t)nodes[i / TG_FIELDS] + i % TG_FIELDS] += problem->rows[piece][i][k] * sum;
  }
}

/* The pieces overlap in a ring, and have every number of nodes modulo a tile. */
static void Scatter(uint64_t *seed, Problem *problem)
{
  for (int32_t piece = 0; piece < PIECES; piece++) {
    problem->starts[piece + 1] = problem->starts[piece] + MOST_IN_PIECE - piece;
    for (int32_t i = 0; i < MOST_IN_PIECE - piece; i++)
      problem->nodes[problem->starts[piece] + i] = (5 * piece + i) % NODES;
    for (size_t i = 0; i < RowCount(problem, piece); i++)
      for (size_t k = 0; k < DEPTH; k++) problem->rows[piece][i][k] = Uniform(seed) - 0.5;
  }
}

static void EveryKernelInvertsTheSumOfThePieces(void **state)
{
  (void)state;
  static Problem problem;
  int32_t joins[PIECES - 1][2] = {{0, 1}, {3, 2}, {5, 4}, {7, 6}};
  const TgKernel *kernels[3];
  uint64_t seed = 3;
  for (int k = TgKernelsAvailable(kernels) - 1; k >= 0; k--) {
    double x[SIZE], found[SIZE] = {0};
    TgFronts fronts;
    problem.kernel = kernels[k];
    Scatter(&seed, &problem);
    for (int i = 0; i < SIZE; i++) x[i] = Uniform(&seed);
    for (int32_t piece = 0; piece < PIECES; piece++) AddProduct(&problem, piece, x, found);
    assert_ok(TgFrontsFactor(
        kernels[k], &(TgPieces){PIECES, NODES, problem.starts, problem.nodes, joins, NULL, Fill, &problem},
        &fronts));
    TgFrontsForward(&fronts, found);
    TgFrontsBackward(&fronts, found);
    for (int i = 0; i < SIZE; i++) assert_near(found[i], x[i], 2e-6); /* the factor has single precision */
    TgFrontsDestroy(&fronts);
  }
}

static void APivotThatIsNotPositiveIsRefused(void **state)
{
  (void)state;
  const TgKernel *kernels[3];
  for (int k = TgKernelsAvailable(kernels) - 1; k >= 0; k--) {
    double tiles[TG_TILE * TG_TILE] = {0};
    for (size_t i = 0; i < TG_TILE; i++) tiles[TgTileEntry(i, i)] = 1;
    tiles[TgTileEntry(8, 1)] = 2;
    assert_false(kernels[k]->eliminate(TG_TILE, 2 * TG_FIELDS, tiles));
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(EveryKernelInvertsTheSumOfThePieces),
                                     cmocka_unit_test(APivotThatIsNotPositiveIsRefused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
