/* The still fluid deep in slots. Left free, its pressure would drift, since a leak along a narrow slot hardly
 * shows in the residuals. Held at rest, it takes the pressure at the slot's mouth. */
#include "meshes/graded/building.h"

#include "text/status.h"

#include <math.h>
#include <stdlib.h>

/* The flow falls by exp(-4.2) over each width of a slot. A wall has no overhang, so where it comes down by d
 * within d/8 on either side of a point, the point is four widths deep, and its flow below 5e-8 of that at the
 * mouth. */
static const double DEPTH_IN_HALF_WIDTHS = 8;

static double Extreme(const TgCurve *wall, bool highest)
{
  return wall ? (highest ? TgCurveMaximum(wall) : TgCurveMinimum(wall)).value : 0;
}

/* Heights are taken into that wall. A slot starts beyond the other wall's reach. */
static bool IsDeepIn(const TgWalls *walls, int wall, const TgVertex *vertex)
{
  const TgChannel *const channel = &walls->channel;
  if ((wall ? channel->drive.speeds.top : channel->drive.speeds.bottom) != 0) return false;
  const double up = wall ? 1 : -1, height = up * vertex->y;
  const double mouth = fmax(up * Extreme(channel->top, false), up * Extreme(channel->bottom, true));
  for (int halvings = 0; ldexp(height - mouth, -halvings) > vertex->longest; halvings++) {
    const double depth = ldexp(height - mouth, -halvings), aside = walls->eps * depth / DEPTH_IN_HALF_WIDTHS;
    const double level = height - depth * (1 - 1e-9);
    if (up * TgWallsSection(walls, vertex->x - aside, 1).wall[wall][0] <= level &&
        up * TgWallsSection(walls, vertex->x + aside, -1).wall[wall][0] <= level)
      return true;
  }
  return false;
}

/* Still vertices that roots join form a body. Each points toward the one nearest to the mouth, which holds
 * the area. */
typedef struct {
  int32_t toward; /* -1 if the vertex is not still */
  double depth, area;
} Member;

static int32_t Head(Member *members, int32_t vertex)
{
  while (members[vertex].toward != vertex)
    vertex = members[vertex].toward = members[members[vertex].toward].toward;
  return vertex;
}

static void Join(Member *members, int32_t first, int32_t second)
{
  const int32_t a = Head(members, first), b = Head(members, second);
  const int32_t head = members[a].depth <= members[b].depth ? a : b, other = a + b - head;
  if (a == b) return;
  members[other].toward = head;
  members[head].area += members[other].area;
}

static void FindBodies(TgTriangulation *triangulation, Member *members)
{
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    const TgVertex *const vertex = &triangulation->vertices[v];
    const bool above = IsDeepIn(&triangulation->walls, 1, vertex);
    members[v] = (Member){above || IsDeepIn(&triangulation->walls, 0, vertex) ? v : -1,
                          above ? vertex->y : -vertex->y, 0};
  }
  for (int32_t t = 0; t < triangulation->leaf_count; t++) {
    const int32_t *const at = triangulation->leaves[t].vertices;
    TgRoot *const root = &triangulation->roots[t];
    root->is_still = members[at[0]].toward >= 0 && members[at[1]].toward >= 0 && members[at[2]].toward >= 0;
    if (!root->is_still) continue;
    Join(members, at[0], at[1]);
    Join(members, at[0], at[2]);
    members[Head(members, at[0])].area += ((root->x[1] - root->x[0]) * (root->y[2] - root->y[0]) -
                                           (root->x[2] - root->x[0]) * (root->y[1] - root->y[0])) /
                                          (2 * triangulation->walls.eps);
  }
}

static void AddLevers(TgTriangulation *triangulation, const TgVertex *head, double area)
{
  for (TgRoot *root = triangulation->roots; root < triangulation->roots + triangulation->leaf_count; root++) {
    const double dx = (root->x[0] + root->x[1] + root->x[2]) / 3 - head->x;
    const double dX = (dx - round(dx)) / triangulation->walls.eps;
    const double dy = (root->y[0] + root->y[1] + root->y[2]) / 3 - head->y;
    if (!root->is_still) root->lever += sqrt(area) / (dX * dX + dy * dy + head->longest * head->longest);
  }
}

TgStatus TgFindStillFluid(TgTriangulation *triangulation)
{
  Member *const members = calloc((size_t)triangulation->vertex_count + 1, sizeof *members);
  if (!members) return TgOutOfMemory();
  FindBodies(triangulation, members);
  for (int32_t v = 0; v < triangulation->vertex_count; v++)
    if (members[v].toward == v && members[v].area > 0)
      AddLevers(triangulation, &triangulation->vertices[v], members[v].area);
  free(members);
  return TG_OK;
}
