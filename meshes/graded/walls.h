/* Both walls of a channel as a mesh sees them: over any number of periods, and in the plane of X = x/eps and
 * y, where lengths and angles are true. */
#ifndef TG_MESHES_GRADED_WALLS_H
#define TG_MESHES_GRADED_WALLS_H

#include "geometry/channel.h"
#include "meshes/mesh.h"

#include <math.h>

/* A point where a wall is not smooth. */
typedef struct {
  double x, y;  /* first, for sorting */
  double gap;   /* the narrower beside it, but at most the period */
  double angle; /* that the fluid fills. Above pi, pressure and vorticity are infinite at the corner */
  int wall;
} TgCorner;

/* Index 0 is the lower wall, and 1 the upper. */
typedef struct {
  TgChannel channel; /* retained */
  double eps;
  int break_count, corner_count;
  double *breaks;    /* of both walls; [break_count + 1], from 0 to 1 */
  TgCorner *corners; /* by ascending x, with 0 <= x < 1 */
  bool seam_is_break;
  int singular_below, singular_above; /* each wall's corners that stick into the fluid */
  double start_angle;                 /* where the lower wall leaves x = 0; pi if it has no corner there */
} TgWalls;

/* Destroy them also after a failure. */
TgStatus TgWallsCreate(const TgChannel *channel, double eps, TgWalls *walls);
void TgWallsDestroy(TgWalls *walls);

/* The wall that bears the load. */
static inline TgSide TgLoadedWall(const TgWalls *walls)
{
  return TgChannelLoadsTop(&walls->channel) ? TG_TOP_WALL : TG_BOTTOM_WALL;
}

/* Whether the pressure at the ambient place has a value that a mesh can find. A place that the user names is
 * never a corner, but x = 0 may be. At one that is nearly flat, p(0) is approached only like a tiny power of
 * the distance, and beyond flat it is infinite. */
static inline bool TgWallsHaveLoad(const TgWalls *walls)
{
  return walls->channel.stated.has_ambient || walls->start_angle == M_PI || walls->start_angle < 0.76 * M_PI;
}

/* Whether the mean of u_y over the lower wall is worth finding. Each corner that sticks into the fluid makes
 * the integrand singular, and takes twice the layers that all else needs. */
static inline bool TgWallsHaveShear(const TgWalls *walls)
{
  enum { MOST_SINGULAR = 8 };
  return walls->singular_below <= MOST_SINGULAR;
}

/* Height, slope and half the second derivative in x of each wall. */
typedef struct {
  double wall[2][3];
} TgSection;

/* At a break it is the limit from the right if side > 0, and otherwise from the left. */
TgSection TgWallsSection(const TgWalls *walls, double x, double side);

static inline double TgSectionGap(TgSection section)
{
  return section.wall[1][0] - section.wall[0][0];
}

/* Whether no wall has a break strictly between two x, in either order. */
bool TgWallsSmoothBetween(const TgWalls *walls, double a, double b);

/* Corner i of the endless wall, for any i, and the first i whose corner is not left of x. */
TgCorner TgWallsCorner(const TgWalls *walls, int i);
int TgWallsCornerFrom(const TgWalls *walls, double x);

/* The nearest corner and its distance, if that is below `within`; otherwise `within` and no corner. */
double TgWallsNearestCorner(const TgWalls *walls, double x, double y, double within, TgCorner *nearest);

#endif
