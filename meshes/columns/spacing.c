#include "meshes/columns/spacing.h"

#include "base/status.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLES_PER_SPAN = 32, FEWEST_SAMPLES = 512, DERIVATIVES = 6 };

/* How fast l may grow along the wall. */
static const double GROWTH = 2;

typedef struct {
  double curvature_weight;
  double crowding; /* the logarithm of how much the rows shrink toward any wall, however flat */
} Rule;

/* The first gives the paper's meshes on its gaps. The second, for stretched meshes, needs fewer unknowns for
 * the same error, which gathers in the rows at the walls. With more weight on curvature, a thick
 * constriction's cells get so tall that CG needs over 30 iterations. */
static const Rule PAPERS_RULE = {0.6, 0}, TUNED_RULE = {1, 0.5};

/* The gap over the shortest of a wall's radius of curvature and the lengths on which its derivatives vary.
 * High derivatives are discounted, since they grow like l! near any singularity of the wall. */
static double Wavenumber(Rule rule, const double *taylor, double eps, double h)
{
  const double slope = eps * taylor[1];
  const double curvature = 2 * eps * eps * fabs(taylor[2]) / pow(1 + slope * slope, 1.5);
  double per_gap = rule.curvature_weight * curvature * h, factor = 1 / h;
  for (int l = 1; l <= DERIVATIVES; l++) {
    factor *= l * eps * h;
    per_gap = fmax(per_gap, fmin(1, 3.3 / l) * pow(factor * fabs(taylor[l]), 1.0 / l));
  }
  return per_gap;
}

static TgSpacingSample Sample(Rule rule, const TgChannel *channel, double eps, double x)
{
  double b[DERIVATIVES + 1], h[DERIVATIVES + 1], top[DERIVATIVES + 1];
  TgChannelTaylor(channel, x, DERIVATIVES + 1, b, h);
  for (int l = 0; l <= DERIVATIVES; l++) top[l] = b[l] + h[l];
  const double below = channel->bottom ? Wavenumber(rule, b, eps, h[0]) : 0,
               above = Wavenumber(rule, top, eps, h[0]);
  return (TgSpacingSample){.x = x,
                           .b = b[0],
                           .h = h[0],
                           .lengths = {h[0] / fmax(1, below), h[0] / fmax(1, above)},
                           .wavenumber = fmax(below, above)};
}

static double Length(const TgSpacingSample *sample)
{
  return fmin(sample->lengths[0], sample->lengths[1]);
}

/* Errors gather where the wall varies most. Elsewhere cells may be longer, as far as the solver tolerates. */
static void Stretch(double stretch, TgSpacing *spacing)
{
  double most = 0;
  for (int i = 0; i < spacing->count; i++) most = fmax(most, spacing->samples[i].wavenumber);
  for (int i = 0; i < spacing->count; i++) {
    TgSpacingSample *const sample = &spacing->samples[i];
    const double calm = sample->wavenumber > 0 ? fmin(1, most) / sample->wavenumber : 1;
    for (int wall = 0; wall < 2; wall++) sample->lengths[wall] *= fmax(1, fmin(stretch, calm));
  }
}

/* A short feature disturbs the flow around it, so l/h recovers only gradually. Twice round, for periodicity.
 */
static void LimitGrowth(double eps, int wall, TgSpacing *spacing)
{
  TgSpacingSample *const samples = spacing->samples;
  const int last = spacing->count - 1;
  for (int pass = 0; pass < 4; pass++) {
    const int step = pass % 2 ? -1 : 1;
    for (int i = step > 0 ? 1 : last - 1; i >= 0 && i <= last; i += step) {
      const TgSpacingSample from = samples[i - step];
      const double growth = GROWTH * fabs(samples[i].x - from.x) / eps;
      samples[i].lengths[wall] =
          fmin(samples[i].lengths[wall], from.lengths[wall] * samples[i].h / from.h + growth);
    }
    samples[0].lengths[wall] = samples[last].lengths[wall] =
        fmin(samples[0].lengths[wall], samples[last].lengths[wall]);
  }
}

TgStatus TgSpacingCreate(const TgChannel *channel, double eps, TgResolution resolution, TgSpacing *spacing)
{
  const double stretch = resolution.stretch, elongation = fmax(1, resolution.elongation);
  eps *= elongation;
  const Rule rule = stretch > 0 ? TUNED_RULE : PAPERS_RULE;
  double *breaks = NULL;
  int spans = 0;
  const TgStatus status = TgChannelSpans(channel, &spans, &breaks);
  if (status) return status;
  TgSpacingSample *const samples =
      malloc(((size_t)spans * SAMPLES_PER_SPAN + FEWEST_SAMPLES + 1) * sizeof *samples);
  int count = 0;
  for (int span = 0; samples && span < spans; span++) {
    const double width = breaks[span + 1] - breaks[span];
    const int steps = (int)fmax(SAMPLES_PER_SPAN, width * FEWEST_SAMPLES);
    for (int i = 0; i < steps; i++)
      samples[count++] = Sample(rule, channel, eps, breaks[span] + width * i / steps);
  }
  free(breaks);
  if (!samples) return TgOutOfMemory();
  samples[count++] = Sample(rule, channel, eps, 1);
  *spacing = (TgSpacing){count, samples, rule.crowding, elongation};

  Stretch(stretch, spacing);
  for (int wall = 0; wall < 2; wall++) LimitGrowth(eps, wall, spacing);
  for (int i = 1; i < count; i++)
    samples[i].count = samples[i - 1].count + (samples[i].x - samples[i - 1].x) / eps *
                                                  (1 / Length(&samples[i]) + 1 / Length(&samples[i - 1])) / 2;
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
  return (TgSpacingSample){.x = a.x + t * (b.x - a.x),
                           .b = a.b + t * (b.b - a.b),
                           .h = a.h + t * (b.h - a.h),
                           .lengths = {a.lengths[0] + t * (b.lengths[0] - a.lengths[0]),
                                       a.lengths[1] + t * (b.lengths[1] - a.lengths[1])}};
}

/* The integral of exp(-|t|) from 0. */
static double Tent(double t)
{
  return copysign(expm1(-fabs(t)), t);
}

/* From the tallest row, the heights fall as geometric series, by each wall's own l/h on the way to it. */
double TgSpacingRow(const TgSpacing *spacing, TgSpacingSample column, double fraction)
{
  const double below = spacing->crowding + fmax(0, log(column.h / (spacing->elongation * column.lengths[0])));
  const double above = spacing->crowding + fmax(0, log(column.h / (spacing->elongation * column.lengths[1])));
  if (below + above <= 1e-9 || fraction == 1) return fraction;
  return (Tent(below) + Tent((below + above) * fraction - below)) / (Tent(below) + Tent(above));
}
