/* Spans are unions of cells on which a polynomial of low degree still sees all of h, of its fourth derivative
 * and of 1/h. Cells are often far smaller than that, because ball arithmetic is pessimistic; but no feature
 * hides from their Taylor coefficients. */
#include <math.h>

#include "base/legendre.h"
#include "geometry/curve_private.h"

enum { NODES = 16, CHECKS_PER_CELL = 3, DERIVATIVE = 4, FIRST_HIGH_TERM = 8 };

/* The most that a straight gap may grow by over a span. */
static const double MAX_RATIO = 4;

/* What the polynomial may miss: of the piece's range, of its largest derivative, and of 1/h. */
static const double HEIGHT_TOLERANCE = 1e-8, DERIVATIVE_TOLERANCE = 1e-5, RECIPROCAL_TOLERANCE = 1e-5;

/* A function that is resolved on a span has Taylor series that converge over this share of its width. */
static const double CONVERGENCE_SHARE = 0.375;

typedef struct {
  const TgPiece *piece;
  double range, largest_derivative;
} Scales;

typedef struct {
  double x[NODES], weight[NODES], jet[NODES][DERIVATIVE + 1];
} Interpolant;

static Scales MeasurePiece(const TgPiece *piece)
{
  Scales scales = {piece, piece->maximum.value - piece->minimum.value, 0};
  for (int i = 0; i < 2 * piece->cell_count; i++) {
    const double *const ends = piece->cell_breaks + i / 2;
    double jet[DERIVATIVE + 1];
    TgPieceTaylor(piece, TgPiecePlace(piece, ends[0] + (ends[1] - ends[0]) * (i % 2) / 2), DERIVATIVE + 1,
                  jet);
    scales.largest_derivative = fmax(scales.largest_derivative, fabs(jet[DERIVATIVE]));
  }
  return scales;
}

static Interpolant InterpolateAtChebyshevPoints(const TgPiece *piece, double left, double right)
{
  Interpolant interpolant;
  for (int j = 0; j < NODES; j++) {
    const double angle = TG_PI * (j + 0.5) / NODES;
    interpolant.x[j] = (left + right) / 2 + (right - left) / 2 * cos(angle);
    interpolant.weight[j] = j % 2 ? -sin(angle) : sin(angle);
    TgPieceTaylor(piece, interpolant.x[j], DERIVATIVE + 1, interpolant.jet[j]);
  }
  return interpolant;
}

static bool Predicts(const Scales *scales, const Interpolant *interpolant, double x)
{
  double jet[DERIVATIVE + 1], sum = 0, height = 0, derivative = 0, reciprocal = 0;
  TgPieceTaylor(scales->piece, x, DERIVATIVE + 1, jet);
  for (int j = 0; j < NODES; j++) {
    if (x == interpolant->x[j]) return true;
    const double weight = interpolant->weight[j] / (x - interpolant->x[j]);
    sum += weight;
    height += weight * interpolant->jet[j][0];
    derivative += weight * interpolant->jet[j][DERIVATIVE];
    reciprocal += weight / interpolant->jet[j][0];
  }
  const double round_off = 1e-14 * fabs(jet[0]);
  return fabs(height / sum - jet[0]) <= HEIGHT_TOLERANCE * scales->range + round_off &&
         fabs(derivative / sum - jet[DERIVATIVE]) <=
             DERIVATIVE_TOLERANCE * scales->largest_derivative + round_off &&
         (scales->piece->role == TG_CURVE_WALL ||
          fabs(jet[0] * reciprocal / sum - 1) <= RECIPROCAL_TOLERANCE);
}

/* A narrow bump may be too low to show in any value, and still rule the high derivatives that the series
 * needs. */
static bool HoldsNarrowFeature(const Scales *scales, int cell, double width)
{
  const TgPiece *const piece = scales->piece;
  const double ratio =
      2 * CONVERGENCE_SHARE * width / (piece->cell_breaks[cell + 1] - piece->cell_breaks[cell]);
  double allowed = (scales->range + DBL_EPSILON * fabs(piece->maximum.value)) / pow(ratio, FIRST_HIGH_TERM);
  for (int l = FIRST_HIGH_TERM; l < TG_CELL_TERMS; l++, allowed /= ratio)
    if (fabs(piece->polynomials[cell][l]) > allowed) return true;
  return false;
}

static bool IsSpan(const Scales *scales, int first, int end)
{
  const TgPiece *const piece = scales->piece;
  const double *breaks = piece->cell_breaks;
  for (int i = first; i < end; i++)
    if (HoldsNarrowFeature(scales, i, breaks[end] - breaks[first])) return false;
  const Interpolant interpolant = InterpolateAtChebyshevPoints(piece, TgPiecePlace(piece, breaks[first]),
                                                               TgPiecePlace(piece, breaks[end]));
  for (int i = first; i < end; i++)
    for (int j = 0; j < CHECKS_PER_CELL; j++) {
      const double u = breaks[i] + (breaks[i + 1] - breaks[i]) * j / CHECKS_PER_CELL;
      if (!Predicts(scales, &interpolant, TgPiecePlace(piece, u))) return false;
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

static void AppendSpans(TgCurve *curve, const Scales *scales, int first, int end)
{
  const TgPiece *const piece = scales->piece;
  const double *breaks = piece->cell_breaks;
  if (end - first == 1 || IsSpan(scales, first, end)) {
    EndSpan(curve, TgPiecePlace(piece, breaks[end]));
    return;
  }
  int middle = first + 1;
  while (breaks[middle] < (breaks[first] + breaks[end]) / 2) middle++;
  AppendSpans(curve, scales, first, middle);
  AppendSpans(curve, scales, middle, end);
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
    const Scales scales = MeasurePiece(piece);
    if (TgPieceIsLine(piece)) AppendLineSpans(curve, piece);
    else AppendSpans(curve, &scales, 0, piece->cell_count);
  }
}

int TgCurveSpans(const TgCurve *curve, const double **breaks)
{
  *breaks = curve->span_breaks;
  return curve->span_count;
}
