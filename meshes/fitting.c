#include "meshes/fitting.h"

#include "base/status.h"

#include <stdlib.h>

/* A vertex is taken to be at a side, a face or a corner within this share of its shortest edge. */
static const double NEAR = 1e-3;
/* In gaps: how far a vertex may lie from its wall, which a file may hold as a spline; and up to where such a
 * spline is a likelier cause than another channel. */
static const double WALL_TOLERANCE = 1e-3, COARSE_WALL = 1e-2;

/* The period then starts between -1/2 and 1/2, and near[v] is each vertex's tolerance in X and y. */
static TgStatus Scale(TgTriangulation *triangulation, double *near, double *start)
{
  TgVertex *const vertices = triangulation->vertices;
  const double eps = triangulation->walls.eps;
  double left = INFINITY, right = -INFINITY;
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    left = fmin(left, vertices[v].x);
    right = fmax(right, vertices[v].x);
    near[v] = NEAR / eps; /* no edge counts as longer than the period */
  }
  const double period = right - left, periods = round(left / period);
  if (!(fabs(periods) < 1e6))
    return TgFail(TG_BAD_INPUT, "has no width along x; it must lie in the plane of x and y");
  *start = fabs(left / period - periods) < 1e-9 ? 0 : left / period - periods;
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    vertices[v].x = vertices[v].x / period - periods;
    vertices[v].y /= period * eps;
  }
  for (int32_t t = 0; t < triangulation->leaf_count; t++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t a = triangulation->leaves[t].vertices[edge],
                    b = triangulation->leaves[t].vertices[(edge + 1) % 3];
      const double length = hypot((vertices[b].x - vertices[a].x) / eps, vertices[b].y - vertices[a].y);
      near[a] = fmin(near[a], NEAR * length);
      near[b] = fmin(near[b], NEAR * length);
    }
  return TG_OK;
}

static void SnapToCorners(const TgWalls *walls, double near, TgVertex *vertex)
{
  const double reach = near * walls->eps;
  const TgVertex was = *vertex;
  for (int i = TgWallsCornerFrom(walls, was.x - reach); walls->corner_count; i++) {
    const TgCorner corner = TgWallsCorner(walls, i);
    if (corner.x > was.x + reach) break;
    vertex->x = corner.x;
    if (fabs(corner.y - was.y) > near) continue;
    vertex->y = corner.y;
    break;
  }
}

static TgStatus NotPeriodic(void)
{
  return TgFail(TG_BAD_INPUT, "is not periodic: the nodes of its left and right sides do not match");
}

/* Beside a step at the seam, one side is higher than the other, and its vertices there have no partner. */
static TgStatus PairSides(TgTriangulation *triangulation, const double *near, double start)
{
  TgVertex *const vertices = triangulation->vertices;
  int32_t *const left = calloc((size_t)triangulation->vertex_count + 1, sizeof *left), count = 0, pairs = 0;
  if (!left) return TgOutOfMemory();
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    for (int side = 0; side < 2; side++)
      if (fabs(vertices[v].x - start - side) <= near[v] * triangulation->walls.eps)
        vertices[v].x = start + side;
    SnapToCorners(&triangulation->walls, near[v], &vertices[v]);
    if (fabs(vertices[v].x - start) <= near[v] * triangulation->walls.eps) left[count++] = v;
  }
  for (int32_t v = 0; v < triangulation->vertex_count; v++)
    for (int32_t i = 0; i < count && fabs(vertices[v].x - start - 1) <= near[v] * triangulation->walls.eps;
         i++) {
      TgVertex *const partner = &vertices[left[i]];
      if (fabs(partner->y - vertices[v].y) > near[v] || partner->partner >= 0) continue;
      partner->partner = v;
      vertices[v] = (TgVertex){vertices[v].x, partner->y, .partner = left[i]};
      pairs++;
      break;
    }
  free(left);
  return pairs >= 2 ? TG_OK : NotPeriodic();
}

/* `side` is where the rest of the edge lies. */
static TgStatus SnapToWall(TgTriangulation *triangulation, int wall, double side, TgVertex *vertex)
{
  const double eps = triangulation->walls.eps;
  const TgSection section = TgWallsSection(&triangulation->walls, vertex->x, side);
  const double y = section.wall[wall][0];
  const double miss = fabs(vertex->y - y) / hypot(1, eps * section.wall[wall][1]) / TgSectionGap(section);
  if (!(miss <= WALL_TOLERANCE))
    return TgFail(TG_BAD_INPUT, "its boundary has y = %g at x = %g, where the %s wall is at y = %g; %s",
                  eps * vertex->y, vertex->x, wall ? "upper" : "lower", eps * y,
                  miss < COARSE_WALL
                      ? "the mesh's wall is too coarse a copy, and needs more points; or else give "
                        "the gap and the eps that the mesh was made for"
                      : "give the gap and the eps that the mesh was made for");
  TgCorner corner;
  if (TgWallsNearestCorner(&triangulation->walls, vertex->x, y, 1e-12, &corner) < 1e-12) vertex->y = corner.y;
  else vertex->y = y;
  if (vertex->partner >= 0) triangulation->vertices[vertex->partner].y = vertex->y;
  return TG_OK;
}

static TgStatus CheckFace(const TgWalls *walls, int wall, double start, const TgVertex *a, const TgVertex *b)
{
  const TgSection left = TgWallsSection(walls, a->x, -1), right = TgWallsSection(walls, a->x, 1);
  const double ends[2] = {left.wall[wall][0], right.wall[wall][0]}, slack = NEAR * fabs(b->y - a->y);
  if (fmin(a->y, b->y) > fmin(ends[0], ends[1]) - slack && fmax(a->y, b->y) < fmax(ends[0], ends[1]) + slack)
    return TG_OK;
  if (fabs(fabs(a->x - start - 0.5) - 0.5) < 1e-9) return NotPeriodic();
  return TgFail(
      TG_BAD_INPUT,
      "its boundary is vertical at x = %g, y = %g, where no wall is; give the walls that the mesh was "
      "made for, and join its parts (Coherence Mesh)",
      a->x, walls->eps * a->y);
}

static TgStatus CheckCornersMet(const TgWalls *walls, int wall, const TgVertex *a, const TgVertex *b)
{
  for (int i = TgWallsCornerFrom(walls, fmin(a->x, b->x) + TG_SAME_PLACE); walls->corner_count; i++) {
    const TgCorner corner = TgWallsCorner(walls, i);
    if (corner.x > fmax(a->x, b->x) - TG_SAME_PLACE) break;
    if (corner.wall == wall && corner.angle != M_PI)
      return TgFail(TG_BAD_INPUT, "has no vertex at the wall's corner at x = %g, y = %g", corner.x,
                    walls->eps * corner.y);
  }
  return TG_OK;
}

static TgStatus FitEdge(TgTriangulation *triangulation, const TgLeaf *leaf, int edge, double start)
{
  const int wall = leaf->walls[edge] == TG_TOP_WALL;
  TgVertex *a = &triangulation->vertices[leaf->vertices[edge]];
  TgVertex *b = &triangulation->vertices[leaf->vertices[(edge + 1) % 3]];
  if (a->x == b->x) return CheckFace(&triangulation->walls, wall, start, a, b);
  TgStatus status = SnapToWall(triangulation, wall, b->x - a->x, a);
  if (!status) status = SnapToWall(triangulation, wall, a->x - b->x, b);
  return status ? status : CheckCornersMet(&triangulation->walls, wall, a, b);
}

TgStatus TgFitToWalls(TgTriangulation *triangulation)
{
  double *const near = calloc((size_t)triangulation->vertex_count + 1, sizeof *near), start = 0;
  TgStatus status = near ? Scale(triangulation, near, &start) : TgOutOfMemory();
  if (!status) status = PairSides(triangulation, near, start);
  free(near);
  if (!status) status = TgTriangulationFindWalls(triangulation);
  for (int32_t t = 0; t < triangulation->leaf_count && !status; t++)
    for (int edge = 0; edge < 3 && !status; edge++)
      if (triangulation->leaves[t].walls[edge])
        status = FitEdge(triangulation, &triangulation->leaves[t], edge, start);
  return status;
}
