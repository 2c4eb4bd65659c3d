/* Levels and closes data that is rough or not periodic.
 *
 * The tilt is the one that brings the two ends to the same height. A least-squares line would tilt even a
 * sine wave, and leave a step where the ends join.
 */
#include "geometry/profile/grid.h"
#include "geometry/profile/surface.h"

#include <math.h>
#include <stdlib.h>

enum { CELLS = 32 * TG_PROFILE_MAX_MODES };

/* The part of the period over which an end's height is averaged. */
#define END_WINDOW 0.01

/* The line through the points first to last, at x. With one x only, their mean. */
static double LineAt(const TgProfilePoints *points, size_t first, size_t last, double x)
{
  const double count = (double)(last - first + 1);
  double mean_x = 0, mean_z = 0, variance = 0, covariance = 0;
  for (size_t i = first; i <= last; i++) {
    mean_x += (points->x[i] - points->x[first]) / count;
    mean_z += points->z[i] / count;
  }
  for (size_t i = first; i <= last; i++) {
    const double offset = points->x[i] - points->x[first] - mean_x;
    variance += offset * offset;
    covariance += offset * (points->z[i] - mean_z);
  }
  return mean_z + (variance > 0 ? covariance / variance * (x - points->x[first] - mean_x) : 0);
}

/* Both ends are carried on to the middle of the hole between them, unless that is a long way. */
static double Tilt(const TgProfilePoints *points, size_t last, double period)
{
  const double *x = points->x, span = x[last] - x[0], window = END_WINDOW * span;
  size_t head = 0, tail = last;
  while (x[head + 1] - x[0] <= window) head++;
  while (x[last] - x[tail - 1] <= window) tail--;
  const double reach = fmin(period - span, window) / 2;
  return (LineAt(points, tail, last, x[last] + reach) - LineAt(points, 0, head, x[0] - reach)) /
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

static void AverageOverCells(const TgProfilePoints *points, size_t last, const TgSurface *wall, double *means)
{
  double from = 0, z_from = 0;
  for (size_t i = 1; i <= last; i++) {
    const double to = fmin(TgSurfacePosition(wall, points, i) / wall->period, 1) * CELLS;
    const double z_to = TgSurfaceLevelled(wall, points, i) - TgSurfaceLevelled(wall, points, 0);
    AddPiece(from, to, z_from, z_to, means);
    from = to;
    z_from = z_to;
  }
  AddPiece(from, CELLS, z_from, 0, means);
}

static TgStatus Transform(const TgProfilePoints *points, size_t last, TgSurface *wall)
{
  double *means = calloc(2 * (size_t)CELLS, sizeof *means);
  if (!means) return TgOutOfMemory();
  double *centres = means + CELLS;
  for (int cell = 0; cell < CELLS; cell++) centres[cell] = (cell + 0.5) / CELLS;
  AverageOverCells(points, last, wall, means);
  TgWaves sums = {.modes = TG_PROFILE_MAX_MODES};
  TgWaveSums(CELLS, centres, means, sums.modes, sums.cosines, sums.sines);
  sums.cosines[0] /= 2;
  wall->waves = TgWavesRescaled(&sums, TgSurfaceLevelled(wall, points, 0), 2.0 / CELLS);
  free(means);
  return TG_OK;
}

TgStatus TgSurfaceLevelAndClose(const TgProfilePoints *points, double period, TgSurface *wall)
{
  const TgGrid grid = TgGridOf(points);
  if (period == 0) period = TgGridLooksClosed(&grid, points) ? grid.closed_period : grid.open_period;
  size_t last = points->count - 1;
  while (points->x[last] - points->x[0] > period + grid.mean_step / 2) last--;
  if (last + 1 < TG_PROFILE_LEAST_POINTS || points->x[last] == points->x[0])
    return TgFail(TG_BAD_INPUT, "-period: it holds only %zu points; give it in the unit of the profile's x",
                  last + 1);
  *wall = (TgSurface){.origin = points->x[0], .period = period, .tilt = Tilt(points, last, period)};
  return Transform(points, last, wall);
}
