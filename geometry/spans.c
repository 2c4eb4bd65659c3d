/* Spans are unions of cells on which a polynomial of low degree still sees all of h and of 1/h. Cells are
 * often far smaller than that, because ball arithmetic is pessimistic. */
#include <math.h>

#include "base/legendre.h"
#include "geometry/curve_private.h"

enum { NODES = 16, CHECKS_PER_CELL = 3 };

/* The most that a straight gap may grow by over a span. */
static const double MAX_RATIO = 4;

typedef struct {
  double x[NODES], weight[NODES], h[NODES];
} Interpolant;

static Interpolant InterpolateAtChebyshevPoints(const TgPiece *piece, double left, double right)
{
  Interpolant interpolant;
  for (int j = 0; j < NODES; j++) {
    const double angle = TG_PI * (j + 0.5) / NODES;
    interpolant.x[j] = (left + right) / 2 + (right - left) / 2 * cos(angle);
    interpolant.weight[j] = j % 2 ? -sin(angle) : sin(angle);
    TgPieceTaylor(piece, interpolant.x[j], 1, &interpolant.h[j]);
  }
  return interpolant;
}

static bool Predicts(const TgPiece *piece, const Interpolant *interpolant, double x)
{
  double h, sum = 0, height = 0, reciprocal = 0;
  TgPieceTaylor(piece, x, 1, &h);
  for (int j = 0; j < NODES; j++) {
    if (x == interpolant->x[j]) return true;
    const double weight = interpolant->weight[j] / (x - interpolant->x[j]);
    sum += weight;
    height += weight * interpolant->h[j];
    reciprocal += weight / interpolant->h[j];
  }
  const double range = piece->maximum.value - piece->minimum.value;
  return fabs(height / sum - h) <= 1e-8 * range + 1e-14 * fabs(h) &&
         (piece->role == TG_CURVE_WALL || fabs(h * reciprocal / sum - 1) <= 1e-5);
}

static bool IsSpan(const TgPiece *piece, int first, int end)
{
  const double *breaks = piece->cell_breaks;
  const Interpolant interpolant = InterpolateAtChebyshevPoints(piece, TgPiecePlace(piece, breaks[first]),
                                                               TgPiecePlace(piece, breaks[end]));
  for (int i = first; i < end; i++)
    for (int j = 0; j < CHECKS_PER_CELL; j++) {
      const double u = breaks[i] + (breaks[i + 1] - breaks[i]) * j / CHECKS_PER_CELL;
      if (!Predicts(piece, &interpolant, TgPiecePlace(piece, u))) return false;
    }
  return true;
}

static void EndSpan(TgCurve *curve, double x)
{
  if (x <= curve->span_breaks[curve->span_count]) return;
  if (curve->span_count == curve->span_capacity) {
    curve->span_capacity = 2 * curve->span_capacity + 1;
    curve->span_breaks =
        flint_realloc(curve->span_breaks, ((size_t)curve->span_capacity + 1) * sizeof(double));
  }
  curve->span_breaks[++curve->span_count] = x;
}

static void AppendSpans(TgCurve *curve, const TgPiece *piece, int first, int end)
{
  const double *breaks = piece->cell_breaks;
  if (end - first == 1 || IsSpan(piece, first, end)) {
    EndSpan(curve, TgPiecePlace(piece, breaks[end]));
    return;
  }
  int middle = first + 1;
  while (breaks[middle] < (breaks[first] + breaks[end]) / 2) middle++;
  AppendSpans(curve, piece, first, middle);
  AppendSpans(curve, piece, middle, end);
}

static void AppendLineSpans(TgCurve *curve, const TgPiece *piece)
{
  const double ratio = piece->role == TG_CURVE_GAP ? piece->line[1] / piece->line[0] : 1;
  const int count = (int)ceil(fabs(log(ratio)) / log(MAX_RATIO));
  for (int i = 1; i < count; i++)
    EndSpan(curve, TgPiecePlace(piece, (pow(ratio, (double)i / count) - 1) / (ratio - 1)));
  EndSpan(curve, piece->right);
}

void TgCurveFindSpans(TgCurve *curve)
{
  curve->span_breaks = flint_calloc(1, sizeof *curve->span_breaks);
  for (const TgPiece *piece = curve->pieces; piece < curve->pieces + curve->piece_count; piece++) {
    if (TgPieceIsLine(piece)) AppendLineSpans(curve, piece);
    else AppendSpans(curve, piece, 0, piece->cell_count);
  }
}

int TgCurveSpans(const TgCurve *curve, const double **breaks)
{
  *breaks = curve->span_breaks;
  return curve->span_count;
}
