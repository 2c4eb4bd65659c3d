/* Levels and closes data that is rough or not periodic.
 *
 * The tilt is the one that brings the two ends to the same height. A least-squares line would tilt even a
 * sine wave, and leave a step where the ends join.
 */
#include "geometry/profile/grid.h"
#include "geometry/profile/straight.h"
#include "geometry/profile/surface.h"

#include <math.h>
#include <stdlib.h>

enum { CELLS = 32 * TG_PROFILE_MAX_MODES };

/* The part of the period over which an end's height is averaged. */
#define END_WINDOW 0.01

/* Both ends are carried on to the middle of the hole between them, unless that is a long way. */
static double Tilt(const TgProfilePoints *points, size_t last, double period)
{
  const double *x = points->x, span = x[last] - x[0], window = END_WINDOW * span;
  size_t head = 0, tail = last;
  while (x[head + 1] - x[0] <= window) head++;
  while (x[last] - x[tail - 1] <= window) tail--;
  const double reach = fmin(period - span, window) / 2;
  const TgSamples samples = {.count = last + 1, .x = x, .z = points->z};
  return (TgLineAt(TgFitLine(&samples, tail, last), x[last] + reach) -
          TgLineAt(TgFitLine(&samples, 0, head), x[0] - reach)) /
         (span + 2 * reach);
}

/* Adds a straight piece to the means of the cells that it crosses. Positions are in cells. */
static void AddPiece(double from, double to, double z_from, double z_to, double *means)
{
  for (int cell = (int)from; cell < CELLS && cell < to; cell++) {
    const double left = fmax(from, cell), right = fmin(to, cell + 1);
    if (right > left)
      means[cell] += (right - left) * (z_from + (z_to - z_from) * ((left + right) / 2 - from) / (to - from));
  }
}

TgStatus TgSurfaceTransform(size_t count, const double *x, const double *z, TgSurface *wall)
{
  double *means = calloc(2 * (size_t)CELLS, sizeof *means);
  if (!means) return TgOutOfMemory();
  double *centres = means + CELLS, from = 0;
  for (int cell = 0; cell < CELLS; cell++) centres[cell] = (cell + 0.5) / CELLS;
  for (size_t i = 1; i <= count; i++) {
    const double to = i < count ? fmin(x[i] / wall->period, 1) * CELLS : CELLS;
    AddPiece(from, to, z[i - 1] - z[0], z[i % count] - z[0], means);
    from = to;
  }
  TgWaves sums = {.modes = TG_PROFILE_MAX_MODES};
  TgWaveSums(CELLS, centres, means, sums.modes, sums.cosines, sums.sines);
  sums.cosines[0] /= 2;
  wall->waves = TgWavesRescaled(&sums, z[0], 2.0 / CELLS);
  free(means);
  return TG_OK;
}

static TgStatus TransformPoints(const TgProfilePoints *points, size_t count, TgSurface *wall)
{
  double *x = calloc(2 * count, sizeof *x);
  if (!x) return TgOutOfMemory();
  for (size_t i = 0; i < count; i++) {
    x[i] = TgSurfacePosition(wall, points, i);
    x[count + i] = TgSurfaceLevelled(wall, points, i);
  }
  const TgStatus status = TgSurfaceTransform(count, x, x + count, wall);
  free(x);
  return status;
}

TgStatus TgSurfaceLevelAndClose(const TgProfilePoints *points, double period, bool level, TgSurface *wall)
{
  const TgGrid grid = TgGridOf(points);
  if (period == 0) period = TgGridLooksClosed(&grid, points) ? grid.closed_period : grid.open_period;
  size_t last = points->count - 1;
  while (points->x[last] - points->x[0] > period + grid.mean_step / 2) last--;
  if (last + 1 < TG_PROFILE_LEAST_POINTS || points->x[last] == points->x[0])
    return TgFail(TG_BAD_INPUT, "-period: it holds only %zu points; give it in the unit of the profile's x",
                  last + 1);
  *wall =
      (TgSurface){.origin = points->x[0], .period = period, .tilt = level ? Tilt(points, last, period) : 0};
  return TransformPoints(points, last + 1, wall);
}
