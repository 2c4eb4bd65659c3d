/* Chooses what the points stand for: a polygon, a smooth periodic wall, or a rough one. */
#include "geometry/pieces.h"
#include "geometry/profile/profile_private.h"
#include "geometry/profile/straight.h"

#include <math.h>

/* Schwarz's criterion, with two numbers for a mode and for a vertex. */
static bool SeriesExplainsMore(const TgProfilePoints *points, const TgSurface *series,
                               const TgProfileOutline *outline)
{
  const double count = (double)points->count, round_off = 1e-12 * TgProfileRange(points);
  const bool exact = outline->rms <= round_off && points->count >= TG_LONG_STRETCH * (outline->count / 2);
  const double floor =
      fmax(exact || TgProfileIsCoarse(points) ? 0 : points->resolution / sqrt(12), round_off);
  const double misfit = count * log(fmax(series->rms, floor) / fmax(outline->rms, floor));
  return series->periodic && misfit + (series->waves.modes + 2 - (double)outline->count) * log(count) < 0;
}

static TgStatus FitPeriodic(const TgProfilePoints *points, double period, TgSurface *wall)
{
  return points->count < TG_PROFILE_LEAST_POINTS ? TG_OK : TgSurfaceFitPeriodic(points, period, wall);
}

/* Leaves the outline empty if there is no polygon, and then the periodic fit in the wall. */
static TgStatus SeekPolygon(TgProfile *profile, double period)
{
  const TgProfilePoints *points = &profile->points;
  TgProfileOutline *outline = &profile->outline;
  const TgListing listing = TgListingOf(points);
  const bool short_list = listing == TG_SURELY_LIST && points->count <= TG_FEW_ROWS;
  TgStatus status = short_list ? TG_OK : TgOutlineOfSamples(points, period, outline);
  const bool tilted_flat = profile->values == TG_VALUES_HEIGHTS && outline->count == 2 && outline->tilt != 0;
  if (!status && listing != TG_SURELY_LIST) status = FitPeriodic(points, period, &profile->wall);
  if (tilted_flat || outline->count > TG_MAX_VERTICES ||
      SeriesExplainsMore(points, &profile->wall, outline) || !outline->count)
    TgProfileOutlineClear(outline);
  if (status || outline->count || listing == TG_NO_LIST) return status;
  if (profile->wall.periodic && profile->wall.waves.modes > 0) return TG_OK;
  return TgOutlineOfRows(points, period, outline);
}

static TgStatus AdoptOutline(TgProfile *profile, const TgProfileSettings *settings)
{
  TgProfileOutline *outline = &profile->outline;
  const double *z = outline->z;
  const double tilt = settings->level == TG_LEVEL_ON ? (z[outline->count - 1] - z[0]) / outline->period
                      : settings->level == TG_LEVEL_AUTO && profile->values == TG_VALUES_HEIGHTS
                          ? outline->tilt
                          : 0;
  for (size_t i = 0; i < outline->count; i++) outline->z[i] -= tilt * (outline->x[i] - outline->period / 2);
  if (tilt != 0) outline->z[outline->count - 1] = z[0];
  profile->wall = (TgSurface){.origin = profile->points.x[0],
                              .period = outline->period,
                              .tilt = tilt,
                              .period_is_guess = outline->period_is_guess,
                              .grid_step = outline->grid_step};
  profile->is_polygon = settings->fit == TG_FIT_LINES || (!settings->smooth && settings->cutoff.value == 0);
  if (!profile->is_polygon) return TgSurfaceTransform(outline->count, outline->x, outline->z, &profile->wall);
  if (outline->count <= TG_MAX_VERTICES) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "its %zu corners exceed the limit of %d; thin the rows out, or give -fit fourier",
                outline->count, TG_MAX_VERTICES);
}

TgStatus TgProfileFindSurface(TgProfile *profile, const TgProfileSettings *settings, double period)
{
  const TgProfilePoints *points = &profile->points;
  const TgStatus status = settings->fit == TG_FIT_LINES  ? TgOutlineOfRows(points, period, &profile->outline)
                          : settings->fit == TG_FIT_AUTO ? SeekPolygon(profile, period)
                                                         : FitPeriodic(points, period, &profile->wall);
  if (status) return status;
  if (profile->outline.count) return AdoptOutline(profile, settings);
  if (profile->wall.periodic) return TG_OK;
  return TgSurfaceLevelAndClose(points, period, settings->level != TG_LEVEL_OFF, &profile->wall);
}
