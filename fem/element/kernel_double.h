/* The functions of a TgKernel that work in double precision. It is included in place of kernel_body.h,
 * after TG_LANES, Lanes, LoadPairs and AddPairs. */
#include "fem/element/kernel.h"

#include <math.h>

typedef double Real;
typedef TgVector Vector;

static inline Lanes Load(const double *entries)
{
  return *(const Lanes *)entries;
}

#include "fem/element/kernel_body.h"

static void Apply(const TgBatches *batches, TgVector in, const double *force, TgVector out)
{
  Sweep(batches, in, force, out, NULL);
}

static void Squares(const TgBatches *batches, TgVector in, const double *force, double *shares)
{
  memset(shares, 0, (size_t)batches->count * TG_BATCH * sizeof *shares);
  Sweep(batches, in, force, in, (Lanes *)shares);
}

/* ---- Element matrices, by 6 x 6 blocks ---- */

/* Each basis function's derivatives in X and y, and half its value, at each point. */
typedef struct {
  _Alignas(sizeof(Lanes)) Lanes X, y, half;
} Shape;

static void EvaluateShapes(Slice slice, const TgRule *rule, Shape (*shapes)[TG_QUARTIC_POINTS])
{
  for (int i = 0; i < rule->node_count; i++)
    for (int q = 0; q < rule->point_count; q++) {
      const double by_xi = rule->slopes[q][i][0], by_eta = rule->slopes[q][i][1];
      shapes[i][q] = (Shape){Metric(slice, q, TG_XI_X) * by_xi + Metric(slice, q, TG_ETA_X) * by_eta,
                             Metric(slice, q, TG_XI_Y) * by_xi + Metric(slice, q, TG_ETA_Y) * by_eta,
                             Metric(slice, q, TG_ROOT_AREA) * (rule->values[q][i] / 2)};
    }
}

/* What a unit of field g at one node, whose shape is `from`, adds to the fields of another. Once g is known,
 * the compiler drops the terms that are zero. */
INLINE void AddCoupling(Shape from, Shape to, Lanes velocity_weight, int g, Fields *sum)
{
  const Lanes zero = {0};
  Jet jet = {.half_omega = g == TG_OMEGA ? from.half : zero,
             .half_tau = g == TG_TAU ? from.half : zero,
             .half_gamma = g == TG_GAMMA ? from.half : zero};
  jet.X[g] = from.X;
  jet.y[g] = from.y;
  jet = Transpose(Weigh(ResidualsOf(&jet, zero, zero), velocity_weight));
#pragma GCC unroll 6
  for (int f = 0; f < TG_FIELDS; f++) sum->at[f] += to.X * jet.X[f] + to.y * jet.y[f];
  sum->at[TG_OMEGA] += to.half * jet.half_omega;
  sum->at[TG_TAU] += to.half * jet.half_tau;
  sum->at[TG_GAMMA] += to.half * jet.half_gamma;
}

/* block[f].at[g] couples unknown f of node i with unknown g of node j. */
static void Block(Slice slice, int points, Shape (*shapes)[TG_QUARTIC_POINTS], int i, int j, Fields *block)
{
#pragma GCC unroll 6
  for (int g = 0; g < TG_FIELDS; g++) {
    Fields column = {{{0}}};
    for (int q = 0; q < points; q++)
      AddCoupling(shapes[j][q], shapes[i][q], Metric(slice, q, TG_VELOCITY_WEIGHT), g, &column);
    column = RotateBack(slice, i, column);
    for (int f = 0; f < TG_FIELDS; f++) block[f].at[g] = column.at[f];
  }
  for (int f = 0; f < TG_FIELDS; f++) block[f] = RotateBack(slice, j, block[f]);
}

static void Matrices(const TgBatches *batches, int32_t batch, double *matrices)
{
  const TgRule *const rule = &batches->rule;
  const int size = TG_FIELDS * rule->node_count;
  Shape shapes[TG_ELEMENT_NODES][TG_QUARTIC_POINTS];
  Fields block[TG_FIELDS];
  for (int lane = 0; lane < TG_BATCH; lane += TG_LANES) {
    const Slice slice = SliceOf(batches, NULL, (size_t)batch, lane);
    EvaluateShapes(slice, rule, shapes);
    for (int i = 0; i < rule->node_count; i++)
      for (int j = 0; j <= i; j++) {
        Block(slice, rule->point_count, shapes, i, j, block);
        for (int f = 0, row = TG_FIELDS * i; f < TG_FIELDS; f++, row++)
          for (int g = 0, column = TG_FIELDS * j; g < TG_FIELDS; g++, column++)
            *(Lanes *)(matrices + (row * size + column) * TG_BATCH + lane) =
                *(Lanes *)(matrices + (column * size + row) * TG_BATCH + lane) = block[f].at[g];
      }
  }
}

static void Diagonals(const TgBatches *batches, int32_t batch, double *blocks)
{
  const TgRule *const rule = &batches->rule;
  Shape shapes[TG_ELEMENT_NODES][TG_QUARTIC_POINTS];
  Fields block[TG_FIELDS];
  for (int lane = 0; lane < TG_BATCH; lane += TG_LANES) {
    const Slice slice = SliceOf(batches, NULL, (size_t)batch, lane);
    EvaluateShapes(slice, rule, shapes);
    double *entry = blocks + lane;
    for (int i = 0; i < rule->node_count; i++) {
      Block(slice, rule->point_count, shapes, i, i, block);
      for (int f = 0; f < TG_FIELDS; f++)
        for (int g = 0; g < TG_FIELDS; g++, entry += TG_BATCH) *(Lanes *)entry = block[f].at[g];
    }
  }
}

/* ---- Tiles ----
 *
 * Fronts have about a hundred rows, and LAPACK spends most of its time on packing those. */

/* Six columns of this many vectors, and their operands, fill the registers. */
enum { WIDTH = TG_FIELDS, MOST_VECTORS = TG_LANES == 8 ? 3 : 2 };

/* Six columns of a tile. All arrays have TG_TILE between their columns. */
typedef struct {
  double *entries;
  const double *left, *right; /* its rows, and the six of its columns, in a matrix of `depth` columns */
  size_t depth;
  const double *pivots; /* unless NULL, a triangle of 6 x 6 to divide by, with reciprocals on its diagonal */
} Panel;

/* entries = (entries - left right^T) pivots^-T, from this row on; or just left right^T. */
INLINE void UpdateRows(const Panel *panel, bool subtract, size_t row, int vectors)
{
  const Lanes zero = {0};
  Lanes sums[WIDTH][MOST_VECTORS];
  double *const entries = panel->entries + row;
#pragma GCC unroll 6
  for (int c = 0; c < WIDTH; c++)
    for (int v = 0; v < vectors; v++)
      sums[c][v] = subtract ? Load(entries + c * TG_TILE + v * TG_LANES) : zero;
  for (size_t k = 0; k < panel->depth * TG_TILE; k += TG_TILE)
#pragma GCC unroll 6
    for (int c = 0; c < WIDTH; c++)
      for (int v = 0; v < vectors; v++) {
        const Lanes product = Load(panel->left + k + row + v * TG_LANES) * panel->right[k + c];
        sums[c][v] += subtract ? -product : product;
      }
  const double *const pivots = panel->pivots;
#pragma GCC unroll 6
  for (int c = 0; c < WIDTH && pivots; c++)
    for (int v = 0; v < vectors; v++) {
#pragma GCC unroll 5
      for (int k = 0; k < c; k++) sums[c][v] -= sums[k][v] * pivots[k * TG_TILE + c];
      sums[c][v] *= pivots[c * TG_TILE + c];
    }
#pragma GCC unroll 6
  for (int c = 0; c < WIDTH; c++)
    for (int v = 0; v < vectors; v++) *(Lanes *)(entries + c * TG_TILE + v * TG_LANES) = sums[c][v];
}

/* Of the tile that starts at row `top`, in a matrix of n rows: the vectors that reach this column's diagonal.
 */
INLINE void Update(const Panel *panel, bool subtract, size_t top, size_t column, size_t n)
{
  const size_t end = n - top < TG_TILE ? n - top : TG_TILE;
  for (size_t row = column > top ? (column - top) / TG_LANES * TG_LANES : 0; row < end;
       row += MOST_VECTORS * TG_LANES)
    if (end - row > (MOST_VECTORS - 1) * TG_LANES) UpdateRows(panel, subtract, row, MOST_VECTORS);
    else if (end - row > TG_LANES) UpdateRows(panel, subtract, row, 2);
    else UpdateRows(panel, subtract, row, 1);
}

static bool FactorPivots(const double *block, double *pivots)
{
#pragma GCC unroll 6
  for (int c = 0; c < WIDTH; c++)
#pragma GCC unroll 6
    for (int r = c; r < WIDTH; r++) {
      double entry = block[c * TG_TILE + r];
      for (int k = 0; k < c; k++) entry -= pivots[k * TG_TILE + r] * pivots[k * TG_TILE + c];
      if (r == c && entry <= 0) return false;
      pivots[c * TG_TILE + r] = r == c ? 1 / sqrt(entry) : entry * pivots[c * TG_TILE + c];
    }
  return true;
}

static bool Eliminate(size_t n, size_t eliminated, double *tiles)
{
  for (size_t top = 0; top < n; top += TG_TILE)
    for (size_t column = 0; column < top + TG_TILE && column < n; column += WIDTH) {
      double *const diagonal = tiles + TgTileEntry(column, column), pivots[WIDTH * TG_TILE];
      Panel panel = {tiles + TgTileEntry(top, column), tiles + TgTileEntry(top, 0),
                     tiles + TgTileEntry(column, 0), column < eliminated ? column : eliminated,
                     column < eliminated && column < top ? diagonal : NULL};
      Update(&panel, true, top, column, n);
      if (column >= eliminated || column < top) continue;
      if (!FactorPivots(diagonal, pivots)) return false;
      panel.depth = 0;
      panel.pivots = pivots;
      Update(&panel, true, top, column, n);
      for (int c = 0; c < WIDTH; c++) diagonal[c * TG_TILE + c] = pivots[c * TG_TILE + c];
    }
  return true;
}

static void Gram(size_t n, size_t depth, const double *rows, double *tiles)
{
  for (size_t top = 0; top < n; top += TG_TILE)
    for (size_t column = 0; column < top + TG_TILE && column < n; column += WIDTH) {
      const size_t within = column % TG_TILE;
      double *const entries = tiles + TgTileEntry(top, column);
      const Panel panel = {entries, rows + top * depth, rows + (column - within) * depth + within, depth,
                           NULL};
      Update(&panel, false, top, column, n);
    }
}
