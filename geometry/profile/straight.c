#include "geometry/profile/straight.h"
#include "base/arrays.h"

#include <math.h>
#include <stdlib.h>

enum {
  MOST_LOOSE = 2,      /* in a row, as on a steep flank; more of them trace a curve */
  NOISE_SAMPLES = 2047 /* enough to fix the median within 3% */
};

/* Two stretches of a curve stray from their common line by about four tolerances, or six at an inflection. */
#define TOLERANCES_PER_CORNER 6
/* Short stretches need corners that stand out this much more. */
#define CHANCE_FACTOR 4
/* The least part of the joints that must be corners, and of the samples that must lie inside a stretch. */
#define LEAST_CORNERS 0.75
#define LEAST_INSIDE (1.0 / 3)

TgLine TgFitLine(const TgSamples *samples, size_t first, size_t last)
{
  const double *x = samples->x, *z = samples->z, count = (double)(last - first + 1);
  double mean_x = 0, mean_z = 0, variance = 0, covariance = 0;
  for (size_t i = first; i <= last; i++) {
    mean_x += (x[i] - x[first]) / count;
    mean_z += (z[i] - z[first]) / count;
  }
  for (size_t i = first; i <= last; i++) {
    const double offset = x[i] - x[first] - mean_x;
    variance += offset * offset;
    covariance += offset * (z[i] - z[first] - mean_z);
  }
  return (TgLine){x[first] + mean_x, z[first] + mean_z, variance > 0 ? covariance / variance : 0};
}

/* Each sample narrows the range of slopes that are left. */
size_t TgStraightUpTo(const TgSamples *samples, size_t first, double tolerance)
{
  double low = -INFINITY, high = INFINITY;
  size_t next = first + 1;
  for (; next < samples->count; next++) {
    const double run = samples->x[next] - samples->x[first], rise = samples->z[next] - samples->z[first];
    if (run > 0) {
      low = fmax(low, (rise - tolerance) / run);
      high = fmin(high, (rise + tolerance) / run);
    }
    if (run > 0 ? low > high : fabs(rise) > tolerance) break;
  }
  return next - 1;
}

static double Miss(const TgSamples *samples, TgLine line, size_t i)
{
  return fabs(samples->z[i] - TgLineAt(line, samples->x[i]));
}

static TgStretch StretchOf(const TgSamples *samples, size_t first, size_t last)
{
  return (TgStretch){first, last, TgFitLine(samples, first, last)};
}

static double LargestMiss(const TgSamples *samples, TgStretch stretch)
{
  double largest = 0;
  for (size_t i = stretch.first; i <= stretch.last; i++)
    largest = fmax(largest, Miss(samples, stretch.line, i));
  return largest;
}

/* Returns whether few enough samples were loose. */
static bool Divide(const TgSamples *samples, double tolerance, TgStretches *found)
{
  size_t inside = 0;
  for (size_t first = 0, loose = 0; first < samples->count; first++) {
    const size_t last = TgStraightUpTo(samples, first, tolerance);
    if (last < first + 2) {
      if (++loose > MOST_LOOSE) return false;
      continue;
    }
    found->stretch[found->count++] = StretchOf(samples, first, last);
    inside += last - first - 1;
    first = last;
    loose = 0;
  }
  return (double)inside >= LEAST_INSIDE * (double)samples->count;
}

/* A stretch runs on past a kink until it is a tolerance off. Those samples go to the next. */
static void MoveBackToKink(const TgSamples *samples, TgStretch *left, TgStretch *right)
{
  size_t last = left->last;
  if (last + 1 < right->first) return;
  while (last > left->first + 2 && Miss(samples, right->line, last) < Miss(samples, left->line, last)) last--;
  *left = StretchOf(samples, left->first, last);
  *right = StretchOf(samples, last + 1, right->last);
}

/* Joins the stretches that one noisy sample parted. Returns how many joints are corners. */
static size_t SettleJoints(const TgSamples *samples, double tolerance, double least_corner,
                           TgStretches *found)
{
  enum { PASSES = 3, MOST_JOINED = 8 }; /* the second keeps the cost linear */
  size_t kept = 0, corners = 0;
  for (size_t i = 1, joined = 0; i < found->count; i++) {
    TgStretch *left = &found->stretch[kept], right = found->stretch[i];
    const TgStretch both = StretchOf(samples, left->first, right.last);
    const double miss = LargestMiss(samples, both);
    if (miss <= 0.75 * tolerance && joined++ < MOST_JOINED) {
      *left = both;
      continue;
    }
    for (int pass = 0; pass < PASSES; pass++) MoveBackToKink(samples, left, &right);
    corners += miss >= fmax(TOLERANCES_PER_CORNER * tolerance, least_corner);
    found->stretch[++kept] = right;
    joined = 0;
  }
  found->count = kept + 1;
  return corners;
}

static double RmsMiss(const TgSamples *samples, const TgStretches *found)
{
  double squares = 0;
  for (const TgStretch *stretch = found->stretch; stretch < found->stretch + found->count; stretch++)
    for (size_t i = stretch->first; i <= stretch->last; i++)
      squares += pow(Miss(samples, stretch->line, i), 2);
  return sqrt(squares / (double)samples->count);
}

TgStatus TgFindStretches(const TgSamples *samples, double tolerance, double least_corner, TgStretches *found)
{
  *found = (TgStretches){.stretch = calloc(samples->count / 3 + 1, sizeof *found->stretch)};
  if (!found->stretch) return TgOutOfMemory();
  bool straight = Divide(samples, tolerance, found);
  if (straight) {
    const bool by_chance = samples->count < TG_LONG_STRETCH * found->count;
    const size_t corners =
        SettleJoints(samples, tolerance, (by_chance ? CHANCE_FACTOR : 1) * least_corner, found);
    straight = (double)corners >= LEAST_CORNERS * (double)(found->count - 1);
  }
  if (straight) found->rms = RmsMiss(samples, found);
  else found->count = 0;
  return TG_OK;
}

/* From the median distance of a sample from its neighbours' chord. */
double TgNoiseOf(const TgSamples *samples)
{
  const double *x = samples->x, *z = samples->z, median_of_normal = 0.6745;
  double misses[NOISE_SAMPLES];
  size_t count = 0;
  for (size_t i = 1; i + 1 < samples->count; i += samples->count / NOISE_SAMPLES + 1) {
    const double t = x[i + 1] > x[i - 1] ? (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]) : 0.5;
    misses[count++] = fabs(z[i] - z[i - 1] - t * (z[i + 1] - z[i - 1])) / sqrt(1 + t * t + (1 - t) * (1 - t));
  }
  qsort(misses, count, sizeof *misses, TgCompareDoubles);
  return count ? misses[count / 2] / median_of_normal : 0;
}
