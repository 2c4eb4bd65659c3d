#include "geometry/profile/profile.h"

#include "geometry/profile/grid.h"
#include "geometry/profile/profile_private.h"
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

/* The extremes of a polygon about its first z. */
static void OutlineRange(const TgProfileOutline *outline, double *low, double *high)
{
  *low = *high = 0;
  for (size_t i = 0; i < outline->count; i++) {
    *low = fmin(*low, outline->z[i] - outline->z[0]);
    *high = fmax(*high, outline->z[i] - outline->z[0]);
  }
}

TgStatus TgProfileRefilter(const TgProfile *profile, double cutoff, TgProfileShape *shape)
{
  TgWaves waves = Filtered(&profile->wall, cutoff);
  const double level = profile->is_polygon ? profile->outline.z[0] : waves.cosines[0];
  waves.cosines[0] = 0; /* heights may have an offset far above their variation */
  double low = TgWavesMinimum(&waves), high = TgWavesMaximum(&waves);
  if (profile->is_polygon) OutlineRange(&profile->outline, &low, &high);
  const bool heights = profile->values == TG_VALUES_HEIGHTS, is_gap = profile->values != TG_VALUES_Y;
  const double level_gap = heights ? profile->clearance + high : level;
  *shape = (TgProfileShape){.cutoff = profile->is_polygon ? 0 : cutoff,
                            .offset = heights ? level_gap + level : 0,
                            .sign = heights ? -1 : 1,
                            .smallest = heights ? profile->clearance : level + low,
                            .largest = heights ? level_gap - low : level + high};
  if (is_gap && !(shape->smallest > 0))
    return TgFail(
        TG_BAD_INPUT,
        "the fitted gap falls to %s, and must be positive; try -fit lines or another -cutoff, or give "
        "-clearance if the table holds a wall's heights",
        TgFormatRounded(shape->smallest, 3).text);
  shape->scale = is_gap ? shape->largest : 1;
  shape->h = TgWavesRescaled(&waves, level_gap / shape->scale, shape->sign / shape->scale);
  return TG_OK;
}

static TgStatus CheckPositive(const TgProfileSource *source, const TgProfilePoints *points)
{
  size_t first = points->count;
  for (size_t i = 0; i < points->count; i++)
    if (points->z[i] <= 0 && (first == points->count || points->line[i] < points->line[first])) first = i;
  if (first == points->count) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT,
             "the gap is %s, and must be positive; if the table holds a wall's heights, give the "
             "smallest gap with -clearance",
             TgFormatRounded(points->z[first], 6).text),
      source, points, first);
}

/* Two rows are as likely the start of a file that was cut short as a wedge. */
static TgStatus CheckCount(const TgProfileSource *source, const TgProfilePoints *points, TgFitKind fit)
{
  const bool listed = fit == TG_FIT_AUTO && points->count > TG_PROFILE_LEAST_CORNERS && TgListingOf(points);
  if (points->count >= TG_PROFILE_LEAST_POINTS || fit == TG_FIT_LINES || listed) return TG_OK;
  return TgProfileBlame(
      TgFail(TG_BAD_INPUT, "only %zu valid points from here on; a profile needs at least %d, or -fit lines",
             points->count, TG_PROFILE_LEAST_POINTS),
      source, points, 0);
}

static TgStatus InColumnUnit(const char *name, TgLength length, const TgProfileColumn *column, double *value)
{
  *value = TgLengthIn(length, column->metres);
  if (!(*value >= 0) || isinf(*value))
    return TgFail(TG_BAD_INPUT, "%s: it must be positive and finite", name);
  if (*value == 0 || length.unit == 0 || column->metres > 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s: it has a unit and column %d has none; give -units, as in -units mm,um",
                name, column->index + 1);
}

/* Spreads rows that are only counted over the period, whose unit x then takes. */
static TgStatus SettleX(TgProfilePoints *points, TgLength period)
{
  const double span = points->x[points->count - 1] - points->x[0];
  const bool counts = points->counting == TG_X_COUNTS ||
                      (points->counting == TG_X_MAY_COUNT &&
                       (period.value > 2 * span || (period.unit > 0 && points->x_column.metres == 0)));
  if (counts && period.value > 0) {
    if (points->x_column.metres == 0) points->x_column.metres = period.unit;
    TgProfilePointsSpread(points, TgLengthIn(period, points->x_column.metres));
  }
  if (points->spread || points->x_column.index >= 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "there are heights but no x; give the length that they cover with -period");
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
  const double cutoffs =
      fmin(CUTOFFS_PER_PERIOD,
           profile->outline.count ? INFINITY : (double)profile->points.count / POINTS_PER_CUTOFF);
  *cutoff = given > 0 || wall->periodic ? given : wall->period / cutoffs;
  const double shortest = (2 - FULL_PASS) * wall->period / TG_PROFILE_MAX_MODES;
  if (wall->periodic || profile->is_polygon || *cutoff >= shortest) return TG_OK;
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
  if (!profile->is_polygon) TgWavesEvaluate(&shape->h, profile->fitted, residuals, residuals);
  double squares = 0;
  for (size_t i = 0; i < profile->fitted; i++) {
    const double z = TgSurfaceLevelled(wall, points, i);
    residuals[i] =
        profile->is_polygon
            ? shape->sign * TgProfileOutlineMiss(&profile->outline, TgSurfacePosition(wall, points, i), z)
            : shape->offset + shape->sign * z - shape->scale * residuals[i];
    squares += residuals[i] * residuals[i];
    if (fabs(residuals[i]) > fabs(residuals[profile->worst])) profile->worst = i;
  }
  profile->rms_residual = sqrt(squares / (double)profile->fitted);
  return TG_OK;
}

static TgStatus Fit(TgProfile *profile, const TgProfileSettings *settings)
{
  TgProfilePoints *points = &profile->points;
  double period = 0, cutoff = 0;
  if (settings->fit == TG_FIT_LINES && settings->cutoff.value != 0)
    return TgFail(TG_BAD_INPUT, "-cutoff: -fit lines has no filter; leave one of the two out");
  TgStatus status = SettleX(points, settings->period);
  if (!status) status = InColumnUnit("-period", settings->period, &points->x_column, &period);
  if (!status) status = InColumnUnit("-cutoff", settings->cutoff, &points->x_column, &cutoff);
  if (!status)
    status = InColumnUnit("-clearance", settings->clearance, &points->z_column, &profile->clearance);
  if (!status) status = CheckPeriod(points, period);
  if (!status) status = TgProfileFindSurface(profile, settings, period);
  if (!status) status = ChooseCutoff(profile, cutoff, &cutoff);
  if (!status) status = TgProfileRefilter(profile, cutoff, &profile->shape);
  return status ? status : MeasureResiduals(profile);
}

TgStatus TgProfileFit(TgProfile *profile, const TgProfileSource *source, const TgProfileSettings *settings,
                      TgProfileValues values)
{
  TgProfileOutlineClear(&profile->outline);
  free(profile->residuals);
  *profile = (TgProfile){.points = profile->points, .values = values};
  TgStatus status = CheckCount(source, &profile->points, settings->fit);
  if (!status && values == TG_VALUES_GAP) status = CheckPositive(source, &profile->points);
  if (status) return status;
  status = Fit(profile, settings);
  return source->path ? TgBlame(status, source->path) : status;
}

TgStatus TgProfileRead(const TgProfileSource *source, TgProfile **profile)
{
  *profile = calloc(1, sizeof **profile);
  return *profile ? TgProfilePointsRead(source, &(*profile)->points) : TgOutOfMemory();
}

void TgProfileDestroy(TgProfile *profile)
{
  if (!profile) return;
  TgProfilePointsClear(&profile->points);
  TgProfileOutlineClear(&profile->outline);
  free(profile->residuals);
  free(profile);
}
