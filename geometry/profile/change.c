/* How far a fit moves the smallest gap and Reynolds' flux from those of the rows themselves.
 *
 * With I_m the integral of h^-m, a sliding wall drives the flux I_2/I_3, and a pressure drop 1/I_3.
 */
#include "geometry/profile/profile_private.h"

#include <math.h>

enum { STEPS_PER_PERIOD = 2048 }; /* eight to the shortest wave */

/* Of a gap that is straight between the places at which it is given. */
typedef struct {
  double I2, I3, smallest;
  double t, h; /* the last place */
} Sums;

static void Extend(Sums *sums, double t, double h)
{
  if (!isnan(sums->t)) {
    sums->I2 += (t - sums->t) / (h * sums->h);
    sums->I3 += (t - sums->t) * (h + sums->h) / (2 * pow(h * sums->h, 2));
  }
  sums->smallest = fmin(sums->smallest, h);
  sums->t = t;
  sums->h = h;
}

static double Larger(double a, double b)
{
  return fabs(a) > fabs(b) ? a : b;
}

/* A fit that follows the rows is compared at the rows alone, since it knows better than a chord what lies
 * between them. A filtered one is compared with the chords too. */
TgFitChange TgProfileChange(const TgProfile *profile, const TgGap *gap, TgPlacement in_gap)
{
  const TgSurface *wall = &profile->wall;
  const TgProfileShape *shape = &profile->shape;
  const bool follows = wall->periodic || profile->is_polygon;
  /* The tilt of a gap is part of the wall, while that of heights is taken for the instrument's. */
  const double tilt = profile->values == TG_VALUES_HEIGHTS ? 0 : wall->tilt * wall->period;
  Sums fit = {.smallest = INFINITY, .t = NAN}, rows = fit;
  double from = 0, z_from = 0;
  for (size_t i = 0; i < profile->fitted; i++) {
    const double to = TgSurfacePosition(wall, &profile->points, i) / wall->period;
    const double z_to = shape->offset + shape->sign * TgSurfaceLevelled(wall, &profile->points, i);
    const int steps = follows || i == 0 ? 1 : 1 + (int)((to - from) * STEPS_PER_PERIOD);
    for (int step = 1; step <= steps; step++) {
      const double part = (double)step / steps, t = from + part * (to - from);
      const double residual =
          step == steps ? profile->residuals[i] : z_from + part * (z_to - z_from) - TgProfileAt(profile, t);
      double h;
      TgCurveTaylor(gap, t + in_gap.shift, 1, &h);
      Extend(&fit, t, h);
      Extend(&rows, t, h + in_gap.factor * (residual + tilt * (t - 0.5)) / in_gap.height);
    }
    from = to;
    z_from = z_to;
  }
  const double pressed = rows.I3 / fit.I3, dragged = pressed * fit.I2 / rows.I2;
  if (!(rows.smallest > 0)) return (TgFitChange){INFINITY, NAN};
  return (TgFitChange){fit.smallest / rows.smallest - 1, Larger(pressed - 1, dragged - 1)};
}
