#include "meshes/graded/walls.h"

#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>

static const TgCurve *Wall(const TgWalls *walls, int wall)
{
  return wall ? walls->channel.top : walls->channel.bottom;
}

TgSection TgWallsSection(const TgWalls *walls, double x, double side)
{
  const double inside = x + (side > 0 ? TG_SAME_PLACE : -TG_SAME_PLACE), periods = floor(inside);
  TgSection section = {{{0}}};
  for (int wall = 0; wall < 2; wall++) {
    const TgCurve *const curve = Wall(walls, wall);
    if (curve)
      TgCurvePieceTaylor(curve, TgCurvePieceAt(curve, inside - periods), x - periods, 3, section.wall[wall]);
  }
  return section;
}

bool TgWallsSmoothBetween(const TgWalls *walls, double a, double b)
{
  const double left = fmin(a, b) + TG_SAME_PLACE, periods = floor(left);
  const double right = fmax(a, b) - TG_SAME_PLACE - periods;
  const int piece = TgFindInterval(walls->break_count, walls->breaks, left - periods);
  if (piece + 1 < walls->break_count || walls->seam_is_break) return right <= walls->breaks[piece + 1];
  return right <= 1 + walls->breaks[1];
}

/* Where formulas in pieces meet at the seam, its first three derivatives tell whether that is a break. */
static bool IsSmoothAtSeam(const TgCurve *curve)
{
  enum { COMPARED = 4 };
  const double *breaks = NULL;
  double left[COMPARED], right[COMPARED];
  TgCurvePieceTaylor(curve, TgCurveBreaks(curve, &breaks) - 1, 1, COMPARED, left);
  TgCurvePieceTaylor(curve, 0, 0, COMPARED, right);
  bool smooth = TgCurveJoint(curve, 0).kind == TG_JOINT_TANGENT;
  for (int i = 2; i < COMPARED; i++)
    smooth = smooth && fabs(left[i] - right[i]) <= 1e-9 * (1 + fabs(left[i]));
  return smooth;
}

static TgStatus AddCorners(TgWalls *walls, int wall)
{
  const TgCurve *const curve = Wall(walls, wall);
  if (!TgCurveHasCorners(curve)) return TG_OK;
  int count = 0;
  TgOutlineVertex *outline = NULL;
  const TgStatus status =
      TgCurveOutline(curve, walls->eps, wall ? TG_FLUID_BELOW : TG_FLUID_ABOVE, &count, &outline);
  if (status) return status;
  TgCorner *const corners = realloc(walls->corners, (size_t)(walls->corner_count + count) * sizeof *corners);
  if (corners) walls->corners = corners;
  if (!wall) walls->start_angle = outline->angle;
  const bool smooth_seam = IsSmoothAtSeam(curve);
  walls->seam_is_break = walls->seam_is_break || !smooth_seam;
  for (int i = smooth_seam; i < count && corners; i++) {
    const double x = outline[i].x < 1 ? outline[i].x : 0;
    const double gap =
        fmin(TgSectionGap(TgWallsSection(walls, x, -1)), TgSectionGap(TgWallsSection(walls, x, 1)));
    *(wall ? &walls->singular_above : &walls->singular_below) += outline[i].angle > M_PI;
    corners[walls->corner_count++] =
        (TgCorner){x, outline[i].y, fmin(gap, 1 / walls->eps), outline[i].angle, wall};
  }
  free(outline);
  return corners ? TG_OK : TgOutOfMemory();
}

TgStatus TgWallsCreate(const TgChannel *channel, double eps, TgWalls *walls)
{
  *walls = (TgWalls){.channel = TgChannelRetain(channel), .eps = eps, .start_angle = M_PI};
  TgStatus status = TgChannelBreaks(channel, &walls->break_count, &walls->breaks);
  for (int wall = 0; wall < 2 && !status; wall++) status = AddCorners(walls, wall);
  if (!status && walls->corners)
    qsort(walls->corners, (size_t)walls->corner_count, sizeof *walls->corners, TgComparePairs);
  return status;
}

void TgWallsDestroy(TgWalls *walls)
{
  TgChannelRelease(&walls->channel);
  free(walls->breaks);
  free(walls->corners);
}

TgCorner TgWallsCorner(const TgWalls *walls, int i)
{
  const int count = walls->corner_count, periods = i >= 0 ? i / count : -((count - 1 - i) / count);
  TgCorner corner = walls->corners[i - periods * count];
  corner.x += periods;
  return corner;
}

int TgWallsCornerFrom(const TgWalls *walls, double x)
{
  int low = ((int)floor(x) - 1) * walls->corner_count, high = low + 2 * walls->corner_count;
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    if (TgWallsCorner(walls, middle).x < x) low = middle;
    else high = middle;
  }
  return high;
}

double TgWallsNearestCorner(const TgWalls *walls, double x, double y, double within, TgCorner *nearest)
{
  *nearest = (TgCorner){.gap = 0};
  const int first = TgWallsCornerFrom(walls, x);
  for (int step = -1; step <= 1 && walls->corner_count; step += 2)
    for (int i = step > 0 ? first : first - 1; abs(i - first) <= walls->corner_count; i += step) {
      const TgCorner corner = TgWallsCorner(walls, i);
      const double dX = (corner.x - x) / walls->eps, dy = corner.y - y;
      if (fabs(dX) >= within) break;
      if (dX * dX + dy * dy >= within * within) continue;
      within = sqrt(dX * dX + dy * dy);
      *nearest = corner;
    }
  return within;
}
