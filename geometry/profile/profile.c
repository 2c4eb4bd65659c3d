#include "geometry/profile/profile.h"

#include "geometry/curve.h"
#include "geometry/profile/grid.h"
#include "text/number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The default cutoff is the period over this, which leaves 19 modes; but it spans at least a few points. */
#define CUTOFFS_PER_PERIOD 15
#define POINTS_PER_CUTOFF 3.0
/* The filter passes all at this part of the cutoff's frequency, and nothing as far above it. */
#define FULL_PASS (2.0 / 3)

/* A raised cosine, which leaves long waves as they are and ends at a finite mode. */
static double Transmission(double frequency)
{
  const double phase = (frequency - FULL_PASS) / (2 - 2 * FULL_PASS);
  return phase <= 0 ? 1 : phase < 1 - 1e-9 ? (1 + cos(M_PI * phase)) / 2 : 0;
}

static TgWaves Filtered(const TgSurface *wall, double cutoff)
{
  TgWaves waves = {0};
  for (int k = 0; k <= wall->waves.modes; k++) {
    const double transmission = Transmission(k * cutoff / wall->period);
    if (transmission == 0) break;
    const double amplitude = hypot(wall->waves.cosines[k], wall->waves.sines[k]);
    if (k > 0 && amplitude <= DBL_EPSILON * fabs(wall->waves.cosines[0])) continue;
    waves.modes = k;
    waves.cosines[k] = transmission * wall->waves.cosines[k];
    waves.sines[k] = transmission * wall->waves.sines[k];
  }
  return waves;
}

size_t TgProfileFirstLine(const TgProfile *profile)
{
  const uint32_t lowest_x = profile->points.line[0],
                 highest_x = profile->points.line[profile->points.count - 1];
  return lowest_x < highest_x ? lowest_x : highest_x;
}

bool TgProfileHasUnits(const TgProfile *profile)
{
  return profile->points.x_column.metres > 0 && profile->points.z_column.metres > 0;
}

bool TgProfileUnitsAreUnclear(const TgProfile *profile)
{
  return !TgProfileHasUnits(profile) && profile->points.x_column.unit_differs;
}

TgStatus TgProfileRefilter(const TgProfile *profile, double cutoff, TgProfileShape *shape)
{
  TgWaves waves = Filtered(&profile->wall, cutoff);
  const double mean = waves.cosines[0];
  waves.cosines[0] = 0; /* heights may have an offset far above their variation */
  const double low = TgWavesMinimum(&waves), high = TgWavesMaximum(&waves);
  const bool heights = profile->clearance > 0;
  const double mean_gap = heights ? profile->clearance + high : mean;
  *shape = (TgProfileShape){.cutoff = cutoff,
                            .offset = heights ? mean_gap + mean : 0,
                            .sign = heights ? -1 : 1,
                            .smallest = heights ? profile->clearance : mean + low,
                            .largest = heights ? mean_gap - low : mean + high};
  if (!(shape->smallest > 0))
    return TgFail(TG_BAD_INPUT,
                  "the fitted gap falls to %s, and must be positive; try another -cutoff, or give "
                  "-clearance if the table holds a wall's heights",
                  TgFormatRounded(shape->smallest, 3).text);
  shape->h = TgWavesRescaled(&waves, mean_gap / shape->largest, shape->sign / shape->largest);
  shape->eps = shape->largest / profile->wall.period;
  if (TgProfileHasUnits(profile))
    shape->eps *= profile->points.z_column.metres / profile->points.x_column.metres;
  return TG_OK;
}

TgStatus TgProfileShapeGap(const TgProfileShape *shape, TgGap **gap)
{
  return TgCurveOfFourier(TG_CURVE_GAP, shape->h.modes, shape->h.cosines, shape->h.sines, gap);
}

static TgStatus CheckPositive(const char *path, const TgProfilePoints *points)
{
  size_t first = points->count;
  for (size_t i = 0; i < points->count; i++)
    if (points->z[i] <= 0 && (first == points->count || points->line[i] < points->line[first])) first = i;
  if (first == points->count) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "%s, line %u: the gap is %s, and must be positive; if the table holds a wall's heights, give the "
      "smallest gap with -clearance",
      path, (unsigned)points->line[first], TgFormatRounded(points->z[first], 6).text);
}

static TgStatus CheckPeriod(const TgProfilePoints *points, double period)
{
  const double span = points->x[points->count - 1] - points->x[0];
  if (period <= 2 * span) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "-period: x covers only %s, under half of it; give it in the unit of the profile's x",
                TgFormatRounded(span, 6).text);
}

static TgStatus ChooseCutoff(const TgProfile *profile, double given, double *cutoff)
{
  const TgSurface *wall = &profile->wall;
  const double cutoffs = fmin(CUTOFFS_PER_PERIOD, (double)profile->points.count / POINTS_PER_CUTOFF);
  *cutoff = given > 0 || wall->periodic ? given : wall->period / cutoffs;
  const double shortest = (2 - FULL_PASS) * wall->period / TG_PROFILE_MAX_MODES;
  if (wall->periodic || *cutoff >= shortest) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "-cutoff: it would keep more than the limit of %d modes; give %s or more, in the unit "
                "of the profile's x",
                TG_PROFILE_MAX_MODES,
                TgFormatRounded(TgRoundestBetween(shortest, 1.2 * shortest, shortest), 6).text);
}

static TgStatus MeasureResiduals(TgProfile *profile)
{
  const TgProfilePoints *points = &profile->points;
  const TgSurface *wall = &profile->wall;
  const TgProfileShape *shape = &profile->shape;
  double *residuals = profile->residuals = calloc(points->count, sizeof *residuals);
  if (!residuals) return TgOutOfMemory();
  for (size_t i = 0; i < points->count; i++) residuals[i] = TgSurfacePosition(wall, points, i) / wall->period;
  while (profile->fitted < points->count && (wall->periodic || residuals[profile->fitted] <= 1 + 1e-3))
    profile->fitted++;
  TgWavesEvaluate(&shape->h, profile->fitted, residuals, residuals);
  double squares = 0;
  for (size_t i = 0; i < profile->fitted; i++) {
    residuals[i] =
        shape->offset + shape->sign * TgSurfaceLevelled(wall, points, i) - shape->largest * residuals[i];
    squares += residuals[i] * residuals[i];
    if (fabs(residuals[i]) > fabs(residuals[profile->worst])) profile->worst = i;
  }
  profile->rms_residual = sqrt(squares / (double)profile->fitted);
  return TG_OK;
}

static TgStatus Fit(TgProfile *profile, const TgProfileSettings *settings)
{
  double cutoff = 0;
  TgStatus status = CheckPeriod(&profile->points, settings->period);
  if (!status) status = TgSurfaceFitPeriodic(&profile->points, settings->period, &profile->wall);
  if (!status && !profile->wall.periodic)
    status = TgSurfaceLevelAndClose(&profile->points, settings->period, &profile->wall);
  if (!status) status = ChooseCutoff(profile, settings->cutoff, &cutoff);
  if (!status) status = TgProfileRefilter(profile, cutoff, &profile->shape);
  return status ? status : MeasureResiduals(profile);
}

TgStatus TgProfileCreate(const char *path, const TgProfileSettings *settings, TgProfile **result)
{
  *result = NULL;
  TgProfile *profile = calloc(1, sizeof *profile);
  if (!profile) return TgOutOfMemory();
  profile->clearance = settings->clearance;
  TgStatus status = TgProfilePointsRead(path, settings->columns, settings->units, &profile->points);
  if (!status && settings->clearance == 0) status = CheckPositive(path, &profile->points);
  if (!status) status = TgBlame(Fit(profile, settings), path);
  if (status) TgProfileDestroy(profile);
  else *result = profile;
  return status;
}

void TgProfileDestroy(TgProfile *profile)
{
  if (!profile) return;
  TgProfilePointsClear(&profile->points);
  free(profile->residuals);
  free(profile);
}
