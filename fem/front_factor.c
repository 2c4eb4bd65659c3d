/* Each node has its six columns together: first their triangle on the diagonal, then their rows in groups.
 * The groups are aligned, so the first may start with zeros. */
#include "fem/front_factor.h"

#include "base/vector_clones.h"
#include "fem/tiles.h"
#include "fem/unknowns.h"

enum { GROUP = TG_FACTOR_OVERHANG + 1, WIDTH = TG_FIELDS, TRIANGLE = 24, AHEAD = 1024 };
typedef double Group __attribute__((vector_size(GROUP * sizeof(double)), aligned(sizeof(double))));
typedef float ShortGroup __attribute__((vector_size(GROUP * sizeof(float)), aligned(sizeof(float))));

static inline size_t FirstRow(size_t column)
{
  return (column + WIDTH) / GROUP * GROUP;
}

static inline size_t NodeSize(size_t n, size_t column)
{
  return TRIANGLE + WIDTH * ((n + GROUP - 1) / GROUP * GROUP - FirstRow(column));
}

static inline int InTriangle(int row, int column)
{
  return row * (row + 1) / 2 + column;
}

size_t TgFactorSize(size_t n, size_t eliminated)
{
  size_t size = 0;
  for (size_t column = 0; column < eliminated; column += WIDTH) size += NodeSize(n, column);
  return size;
}

TG_VECTOR_CLONES static void Store(size_t n, size_t eliminated, const double *tiles, float *factor)
{
  for (size_t column = 0; column < eliminated; column += WIDTH) {
    const double *const diagonal = tiles + TgTileEntry(column, column);
    for (int r = 0; r < WIDTH; r++)
      for (int c = 0; c <= r; c++) factor[InTriangle(r, c)] = (float)diagonal[c * TG_TILE + r];
    float *const first = factor += TRIANGLE;
    for (size_t row = FirstRow(column); row < n; row += GROUP)
      for (int c = 0; c < WIDTH; c++, factor += GROUP)
        *(ShortGroup *)factor = __builtin_convertvector(
            *(const Group *)(tiles + TgTileEntry(row, column) + c * TG_TILE), ShortGroup);
    for (size_t i = 0; i < column + WIDTH - FirstRow(column); i++)
      for (int c = 0; c < WIDTH; c++) first[c * GROUP + i] = 0;
  }
}

TG_VECTOR_CLONES static void Forward(size_t n, size_t eliminated, const float *factor, double *z)
{
  for (size_t column = 0; column < eliminated; column += WIDTH) {
    double solved[WIDTH];
#pragma GCC unroll 6
    for (int r = 0; r < WIDTH; r++) {
      double rest = z[column + r];
      for (int c = 0; c < r; c++) rest -= factor[InTriangle(r, c)] * solved[c];
      z[column + r] = solved[r] = rest * factor[InTriangle(r, r)];
    }
    factor += TRIANGLE;
    for (size_t row = FirstRow(column); row < n; row += GROUP, factor += WIDTH * GROUP) {
      Group rest = *(Group *)(z + row);
      __builtin_prefetch(factor + AHEAD);
      for (int c = 0; c < WIDTH; c++) {
        const float *const entries = factor + c * GROUP;
        rest -= solved[c] * (Group){entries[0], entries[1], entries[2], entries[3]};
      }
      *(Group *)(z + row) = rest;
    }
  }
}

TG_VECTOR_CLONES static void Backward(size_t n, size_t eliminated, const float *factor, double *z)
{
  factor += TgFactorSize(n, eliminated);
  for (size_t end = eliminated; end > 0; end -= WIDTH) {
    const size_t column = end - WIDTH;
    Group sums[WIDTH] = {{0}};
    for (size_t row = (n + GROUP - 1) / GROUP * GROUP; row > FirstRow(column); row -= GROUP) {
      factor -= WIDTH * GROUP;
      __builtin_prefetch(factor - AHEAD);
      for (int c = 0; c < WIDTH; c++) {
        const float *const entries = factor + c * GROUP;
        sums[c] +=
            *(const Group *)(z + row - GROUP) * (Group){entries[0], entries[1], entries[2], entries[3]};
      }
    }
    factor -= TRIANGLE;
    double solved[WIDTH];
#pragma GCC unroll 6
    for (int c = WIDTH - 1; c >= 0; c--) {
      double rest = z[column + c] - ((sums[c][0] + sums[c][2]) + (sums[c][1] + sums[c][3]));
      for (int r = WIDTH - 1; r > c; r--) rest -= factor[InTriangle(r, c)] * solved[r];
      z[column + c] = solved[c] = rest * factor[InTriangle(c, c)];
    }
  }
}

void TgFactorStore(size_t n, size_t eliminated, const double *tiles, float *factor)
{
  Store(n, eliminated, tiles, factor);
}

void TgFactorForward(size_t n, size_t eliminated, const float *factor, double *z)
{
  Forward(n, eliminated, factor, z);
}

void TgFactorBackward(size_t n, size_t eliminated, const float *factor, double *z)
{
  Backward(n, eliminated, factor, z);
}
