/* Spans are unions of cells on which a polynomial of low degree still sees all of h and of 1/h. Cells are
 * often far smaller than that, because ball arithmetic is pessimistic. */
#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "base/status.h"
#include "geometry/curve_private.h"

enum { NODES = 16, CHECKS_PER_CELL = 3 };

typedef struct {
  double x[NODES], weight[NODES], h[NODES];
} Interpolant;

static Interpolant InterpolateAtChebyshevPoints(const TgCurve *curve, double left, double right)
{
  Interpolant interpolant;
  for (int j = 0; j < NODES; j++) {
    const double angle = TG_PI * (j + 0.5) / NODES;
    interpolant.x[j] = (left + right) / 2 + (right - left) / 2 * cos(angle);
    interpolant.weight[j] = j % 2 ? -sin(angle) : sin(angle);
    TgCurveTaylor(curve, interpolant.x[j], 1, &interpolant.h[j]);
  }
  return interpolant;
}

static bool Predicts(const TgCurve *curve, const Interpolant *interpolant, double x)
{
  double h, sum = 0, height = 0, reciprocal = 0;
  TgCurveTaylor(curve, x, 1, &h);
  for (int j = 0; j < NODES; j++) {
    if (x == interpolant->x[j]) return true;
    const double weight = interpolant->weight[j] / (x - interpolant->x[j]);
    sum += weight;
    height += weight * interpolant->h[j];
    reciprocal += weight / interpolant->h[j];
  }
  const double range = curve->maximum.value - curve->minimum.value;
  return fabs(height / sum - h) <= 1e-8 * range + 1e-14 * fabs(h) &&
         (curve->role == TG_CURVE_WALL || fabs(h * reciprocal / sum - 1) <= 1e-5);
}

static bool IsSpan(const TgCurve *curve, int first, int end)
{
  const double *breaks = curve->cell_breaks;
  const Interpolant interpolant = InterpolateAtChebyshevPoints(curve, breaks[first], breaks[end]);
  for (int i = first; i < end; i++)
    for (int j = 0; j < CHECKS_PER_CELL; j++)
      if (!Predicts(curve, &interpolant, breaks[i] + (breaks[i + 1] - breaks[i]) * j / CHECKS_PER_CELL))
        return false;
  return true;
}

static void AppendSpans(TgCurve *curve, int first, int end)
{
  const double *breaks = curve->cell_breaks;
  if (end - first == 1 || IsSpan(curve, first, end)) {
    curve->span_breaks[++curve->span_count] = breaks[end];
    return;
  }
  int middle = first + 1;
  while (breaks[middle] < (breaks[first] + breaks[end]) / 2) middle++;
  AppendSpans(curve, first, middle);
  AppendSpans(curve, middle, end);
}

TgStatus TgCurveFindSpans(TgCurve *curve)
{
  curve->span_breaks = calloc((size_t)curve->cell_count + 1, sizeof *curve->span_breaks);
  if (!curve->span_breaks) return TgOutOfMemory();
  AppendSpans(curve, 0, curve->cell_count);
  return TG_OK;
}

int TgCurveSpans(const TgCurve *curve, const double **breaks)
{
  *breaks = curve->span_breaks;
  return curve->span_count;
}
