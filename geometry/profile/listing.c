/* Tells a list of corners from samples of a wall. */
#include "geometry/profile/grid.h"
#include "geometry/profile/outline.h"

#include <math.h>

/* Too few to trace a curve at uneven steps. */
enum { VERY_FEW_ROWS = 8 };

/* Rows that repeat an x mark steps, and not rounding, if z jumps there by this part of its range, or by this
 * many times as much as elsewhere. */
#define STEP_OF_RANGE 0.4
#define STEP_OF_OTHERS 3
/* Level edges cover this part of a list's length, at least. */
#define LEVEL_PART 0.2
/* A row of a long list stands off its neighbours' chord by this part of the range, unless it is on it. */
#define CORNER_OF_RANGE 0.05

static bool MarksSteps(const TgProfilePoints *points)
{
  double jumps[2] = {0}, counts[2] = {0}; /* where x moves on, and where it repeats */
  for (size_t i = 1; i < points->count; i++) {
    const bool repeats = points->x[i] == points->x[i - 1];
    jumps[repeats] += fabs(points->z[i] - points->z[i - 1]);
    counts[repeats]++;
  }
  const double least = fmin(STEP_OF_RANGE * TgProfileRange(points), STEP_OF_OTHERS * jumps[0] / counts[0]);
  return jumps[1] > least * counts[1];
}

static bool HasLevelEdges(const TgProfilePoints *points)
{
  double level = 0;
  for (size_t i = 1; i < points->count; i++)
    if (points->z[i] == points->z[i - 1]) level += points->x[i] - points->x[i - 1];
  return level >= LEVEL_PART * (points->x[points->count - 1] - points->x[0]);
}

static bool TurnsSharplyOrNotAtAll(const TgProfilePoints *points)
{
  const double *x = points->x, *z = points->z, least = CORNER_OF_RANGE * TgProfileRange(points);
  for (size_t i = 1; i + 1 < points->count; i++) {
    const double chord = z[i - 1] + (z[i + 1] - z[i - 1]) * (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]);
    if (z[i] != chord && fabs(z[i] - chord) < least) return false;
  }
  return true;
}

TgListing TgListingOf(const TgProfilePoints *points)
{
  if (points->spread || TgProfileRange(points) == 0) return TG_NO_LIST;
  if (points->count < TG_PROFILE_LEAST_POINTS || MarksSteps(points)) return TG_SURELY_LIST;
  const TgGrid grid = TgGridOf(points);
  const bool even = grid.step > 0 && grid.deviation <= 0.1 * grid.step, few = points->count <= TG_FEW_ROWS;
  const bool angular = points->count <= VERY_FEW_ROWS || TurnsSharplyOrNotAtAll(points);
  if (!HasLevelEdges(points)) return few && !even && angular ? TG_PERHAPS_LIST : TG_NO_LIST;
  if (even) return few ? TG_PERHAPS_LIST : TG_NO_LIST;
  return few ? TG_SURELY_LIST : angular ? TG_PERHAPS_LIST : TG_NO_LIST;
}
