/* Pieces are unions of cells on which a polynomial of low degree still sees all of h and of 1/h. Cells are
 * often far smaller than that, because ball arithmetic is pessimistic. */
#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "base/status.h"
#include "geometry/gap_private.h"

enum { NODES = 16, CHECKS_PER_CELL = 3 };

typedef struct {
  double x[NODES], weight[NODES], h[NODES];
} Interpolant;

static Interpolant InterpolateAtChebyshevPoints(const TgGap *gap, double left, double right)
{
  Interpolant interpolant;
  for (int j = 0; j < NODES; j++) {
    const double angle = TG_PI * (j + 0.5) / NODES;
    interpolant.x[j] = (left + right) / 2 + (right - left) / 2 * cos(angle);
    interpolant.weight[j] = j % 2 ? -sin(angle) : sin(angle);
    TgGapTaylor(gap, interpolant.x[j], 1, &interpolant.h[j]);
  }
  return interpolant;
}

static bool Predicts(const TgGap *gap, const Interpolant *interpolant, double x)
{
  double h, sum = 0, height = 0, reciprocal = 0;
  TgGapTaylor(gap, x, 1, &h);
  for (int j = 0; j < NODES; j++) {
    if (x == interpolant->x[j]) return true;
    const double weight = interpolant->weight[j] / (x - interpolant->x[j]);
    sum += weight;
    height += weight * interpolant->h[j];
    reciprocal += weight / interpolant->h[j];
  }
  const double range = gap->maximum.value - gap->minimum.value;
  return fabs(height / sum - h) <= 1e-8 * range + 1e-14 * h && fabs(h * reciprocal / sum - 1) <= 1e-5;
}

static bool IsPiece(const TgGap *gap, int first, int end)
{
  const double *breaks = gap->cell_breaks;
  const Interpolant interpolant = InterpolateAtChebyshevPoints(gap, breaks[first], breaks[end]);
  for (int i = first; i < end; i++)
    for (int j = 0; j < CHECKS_PER_CELL; j++)
      if (!Predicts(gap, &interpolant, breaks[i] + (breaks[i + 1] - breaks[i]) * j / CHECKS_PER_CELL))
        return false;
  return true;
}

static void AppendPieces(TgGap *gap, int first, int end)
{
  const double *breaks = gap->cell_breaks;
  if (end - first == 1 || IsPiece(gap, first, end)) {
    gap->piece_breaks[++gap->piece_count] = breaks[end];
    return;
  }
  int middle = first + 1;
  while (breaks[middle] < (breaks[first] + breaks[end]) / 2) middle++;
  AppendPieces(gap, first, middle);
  AppendPieces(gap, middle, end);
}

TgStatus TgGapFindPieces(TgGap *gap)
{
  gap->piece_breaks = calloc((size_t)gap->cell_count + 1, sizeof *gap->piece_breaks);
  if (!gap->piece_breaks) return TgOutOfMemory();
  AppendPieces(gap, 0, gap->cell_count);
  return TG_OK;
}

int TgGapPieces(const TgGap *gap, const double **breaks)
{
  *breaks = gap->piece_breaks;
  return gap->piece_count;
}
