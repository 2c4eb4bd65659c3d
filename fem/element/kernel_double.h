/* The functions of a TgKernel that work in double precision. It is included in place of kernel_body.h,
 * after TG_LANES. */
#include "fem/element/kernel.h"

#include <math.h>

typedef double Real;
typedef TgVector Vector;
#include "fem/element/kernel_body.h"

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
