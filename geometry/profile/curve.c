/* A profile's shape as a curve of period 1. */
#include "geometry/pieces.h"
#include "geometry/profile/profile.h"

#include <math.h>
#include <stdlib.h>

double TgProfileAt(const TgProfile *profile, double t)
{
  const TgProfileShape *shape = &profile->shape;
  if (profile->is_polygon)
    return shape->offset + shape->sign * TgProfileOutlineAt(&profile->outline, t * profile->wall.period);
  TgWavesEvaluate(&shape->h, 1, &t, &t);
  return shape->scale * t;
}

static TgStatus SeriesCurve(const TgProfileShape *shape, TgCurveRole role, TgPlacement placement,
                            TgCurve **curve)
{
  TgWaves waves = TgWavesRescaled(&shape->h, placement.raise / placement.height,
                                  placement.factor * shape->scale / placement.height);
  for (int k = 1; k <= waves.modes; k++) {
    const double c = waves.cosines[k], s = waves.sines[k], angle = 2 * M_PI * k * placement.shift;
    waves.cosines[k] = c * cos(angle) - s * sin(angle);
    waves.sines[k] = s * cos(angle) + c * sin(angle);
  }
  return TgCurveOfFourier(role, waves.modes, waves.cosines, waves.sines, curve);
}

/* The outline from x = cut to its end, and on from its start. Returns the number of vertices. */
static int Rotate(const TgProfileOutline *outline, double cut, double *t, double *z)
{
  const double period = outline->period;
  int count = 0;
  for (int turn = 0; turn < (cut > 0 ? 2 : 1); turn++) {
    if (cut > 0 && !turn) z[count++] = TgProfileOutlineAt(outline, cut);
    for (size_t i = 0; i < outline->count; i++) {
      if (cut > 0 && (turn ? outline->x[i] > cut : outline->x[i] <= cut)) continue;
      t[count] = fmin(1, (outline->x[i] + turn * period - cut) / period);
      z[count++] = outline->z[i];
    }
  }
  if (t[count - 1] == 1) return count;
  t[count] = 1;
  z[count] = z[0];
  return count + 1;
}

static TgStatus PolygonCurve(const TgProfileOutline *outline, const TgProfileShape *shape, TgCurveRole role,
                             TgPlacement placement, TgCurve **curve)
{
  const size_t room = outline->count + 2;
  double *t = calloc(2 * room, sizeof *t);
  if (!t) return TgOutOfMemory();
  double *y = t + room;
  const int count = Rotate(outline, (ceil(placement.shift) - placement.shift) * outline->period, t, y);
  for (int i = 0; i < count; i++)
    y[i] = (placement.raise + placement.factor * (shape->offset + shape->sign * y[i])) / placement.height;
  const TgStatus status = TgCurveOfPolygon(role, count, t, y, curve);
  free(t);
  return status;
}

TgStatus TgProfileCurve(const TgProfile *profile, const TgProfileShape *shape, TgCurveRole role,
                        TgPlacement placement, TgCurve **curve)
{
  *curve = NULL;
  return profile->is_polygon ? PolygonCurve(&profile->outline, shape, role, placement, curve)
                             : SeriesCurve(shape, role, placement, curve);
}
