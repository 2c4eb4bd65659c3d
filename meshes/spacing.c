#include "meshes/spacing.h"

#include "base/status.h"
#include "geometry/curve.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLES_PER_SPAN = 32, FEWEST_SAMPLES = 512, DERIVATIVES = 6 };

/* How much the wall's curvature counts, and how fast l may grow along the wall. */
static const double CURVATURE_WEIGHT = 0.6, GROWTH = 2;

/* The shortest of the gap, the wall's radius of curvature, and the lengths on which h's derivatives vary.
 * High derivatives are discounted, since they grow like l! near any singularity of h. */
static TgSpacingSample Sample(const TgGap *gap, double eps, double x)
{
  double taylor[DERIVATIVES + 1];
  TgCurveTaylor(gap, x, DERIVATIVES + 1, taylor);
  const double h = taylor[0], slope = eps * taylor[1];
  const double curvature = 2 * eps * eps * fabs(taylor[2]) / pow(1 + slope * slope, 1.5);
  double per_gap = CURVATURE_WEIGHT * curvature * h, factor = 1 / h;
  for (int l = 1; l <= DERIVATIVES; l++) {
    factor *= l * eps * h;
    per_gap = fmax(per_gap, fmin(1, 3.3 / l) * pow(factor * fabs(taylor[l]), 1.0 / l));
  }
  return (TgSpacingSample){.x = x, .h = h, .length = h / fmax(1, per_gap), .wavenumber = per_gap};
}

/* Errors gather where the wall varies most. Elsewhere cells may be longer, as far as the solver tolerates. */
static void Stretch(double stretch, TgSpacing *spacing)
{
  double most = 0;
  for (int i = 0; i < spacing->count; i++) most = fmax(most, spacing->samples[i].wavenumber);
  for (int i = 0; i < spacing->count; i++) {
    TgSpacingSample *const sample = &spacing->samples[i];
    sample->length *= fmax(1, fmin(stretch, sample->wavenumber > 0 ? fmin(1, most) / sample->wavenumber : 1));
  }
}

/* A short feature disturbs the flow around it, so l/h recovers only gradually. Twice round, for periodicity.
 */
static void LimitGrowth(double eps, TgSpacing *spacing)
{
  TgSpacingSample *const samples = spacing->samples;
  const int last = spacing->count - 1;
  for (int pass = 0; pass < 4; pass++) {
    const int step = pass % 2 ? -1 : 1;
    for (int i = step > 0 ? 1 : last - 1; i >= 0 && i <= last; i += step) {
      const TgSpacingSample from = samples[i - step];
      const double growth = GROWTH * fabs(samples[i].x - from.x) / eps;
      samples[i].length = fmin(samples[i].length, from.length * samples[i].h / from.h + growth);
    }
    samples[0].length = samples[last].length = fmin(samples[0].length, samples[last].length);
  }
}

TgStatus TgSpacingCreate(const TgGap *gap, double eps, double stretch, TgSpacing *spacing)
{
  const double *breaks = NULL;
  const int spans = TgCurveSpans(gap, &breaks);
  TgSpacingSample *const samples =
      malloc(((size_t)spans * SAMPLES_PER_SPAN + FEWEST_SAMPLES + 1) * sizeof *samples);
  if (!samples) return TgOutOfMemory();
  int count = 0;
  for (int span = 0; span < spans; span++) {
    const double width = breaks[span + 1] - breaks[span];
    const int steps = (int)fmax(SAMPLES_PER_SPAN, width * FEWEST_SAMPLES);
    for (int i = 0; i < steps; i++) samples[count++] = Sample(gap, eps, breaks[span] + width * i / steps);
  }
  samples[count++] = Sample(gap, eps, 1);
  *spacing = (TgSpacing){count, samples};

  Stretch(stretch, spacing);
  LimitGrowth(eps, spacing);
  for (int i = 1; i < count; i++)
    samples[i].count = samples[i - 1].count + (samples[i].x - samples[i - 1].x) / eps *
                                                  (1 / samples[i].length + 1 / samples[i - 1].length) / 2;
  return TG_OK;
}

TgSpacingSample TgSpacingColumn(const TgSpacing *spacing, double fraction)
{
  int low = 0, high = spacing->count - 1;
  if (fraction >= 1) {
    TgSpacingSample twin = spacing->samples[0];
    twin.x = 1;
    return twin;
  }
  const double count = fraction * spacing->samples[high].count;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (spacing->samples[middle].count <= count) low = middle;
    else high = middle;
  }
  const TgSpacingSample a = spacing->samples[low], b = spacing->samples[high];
  const double t = (count - a.count) / (b.count - a.count);
  return (TgSpacingSample){
      .x = a.x + t * (b.x - a.x), .h = a.h + t * (b.h - a.h), .length = a.length + t * (b.length - a.length)};
}

/* The rows' heights form a geometric series, which falls by l/h from the flat wall to the curved one. */
double TgSpacingRow(TgSpacingSample column, double fraction)
{
  const double log_ratio = log(column.h / column.length);
  return log_ratio > 1e-9 ? expm1(-log_ratio * fraction) / expm1(-log_ratio) : fraction;
}
