/* The periodic wall that a profile's points stand for, before any filter. */
#ifndef TG_GEOMETRY_PROFILE_SURFACE_H
#define TG_GEOMETRY_PROFILE_SURFACE_H

#include "geometry/profile/points.h"
#include "geometry/profile/waves.h"

/* The levelled z is about waves((x - origin)/period). */
typedef struct {
  double origin, period, tilt;
  TgWaves waves;
  bool periodic;        /* the data is smooth and periodic as it stands, and was not levelled */
  bool period_is_guess; /* the data is flat at its ends, so that others would fit as well */
  double rms;           /* of the points about a periodic fit */
  double grid_step;     /* if not 0, x was taken to be an even grid of this step, rounded */
} TgSurface;

/* Seeks the period, unless it is given, with which a Fourier series matches the points down to their noise.
 * wall->periodic tells whether there is one. Pass 0 for no period. */
TgStatus TgSurfaceFitPeriodic(const TgProfilePoints *points, double period, TgSurface *wall);

/* For all other data: if asked, removes the tilt that keeps the ends apart, and joins the points by straight
 * lines, the last to the first. Of points beyond a given period it takes no account. */
TgStatus TgSurfaceLevelAndClose(const TgProfilePoints *points, double period, bool level, TgSurface *wall);

/* Sets the waves to those of the polygon through these vertices, closed over the wall's period. */
TgStatus TgSurfaceTransform(size_t count, const double *x, const double *z, TgSurface *wall);

/* Point i's distance from the origin. */
static inline double TgSurfacePosition(const TgSurface *wall, const TgProfilePoints *points, size_t i)
{
  return wall->grid_step > 0 ? wall->grid_step * (points->rank[i] - points->rank[0])
                             : points->x[i] - wall->origin;
}

/* Point i's z without the tilt, which turns about the middle so that the mean gap stays. */
static inline double TgSurfaceLevelled(const TgSurface *wall, const TgProfilePoints *points, size_t i)
{
  return points->z[i] - wall->tilt * (TgSurfacePosition(wall, points, i) - wall->period / 2);
}

#endif
