/* Reads any Gmsh mesh of triangles. Only their vertices are used. */
#include "meshes/graded/building.h"

#include "meshes/gmsh/model.h"
#include "text/status.h"

#include <stdlib.h>

/* ---- Fitting a file's triangles to a channel ----
 *
 * Walls and periodic pairs are found from the coordinates, since files
 * need not name either. */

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

/* On entry the vertices are in the file's units, in which the period is the mesh's width. Scales them, pairs
 * the sides, marks the walls, and moves their vertices exactly onto them. TG_BAD_INPUT if the domain is
 * another. */
static TgStatus FitToWalls(TgTriangulation *triangulation)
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

/* ---- Reading ---- */

/* The one type of the surface's elements, and its number of nodes. */
static TgStatus FindTriangleType(int *type, int *nodes)
{
  int *types = NULL, error = 0, dimension = 0, order = 0, vertices = 0;
  size_t count = 0, unused = 0;
  char *name = NULL;
  double *places = NULL;
  gmshModelMeshGetElementTypes(&types, &count, 2, -1, &error);
  if (!error && count == 1)
    gmshModelMeshGetElementProperties(*type = types[0], &name, &dimension, &order, nodes, &places, &unused,
                                      &vertices, &error);
  gmshFree(types);
  gmshFree(name);
  gmshFree(places);
  if (!error && count == 0)
    return TgFail(TG_BAD_INPUT, "holds no triangles; mesh with gmsh -2, and if there is any physical group, "
                                "add a Physical Surface, since Gmsh then saves only the groups");
  if (!error && vertices != 3)
    return TgFail(TG_BAD_INPUT, "must hold triangles alone, all of one order; leave out Recombine");
  return TgGmshCheck(error, TG_BAD_INPUT);
}

static int CompareTags(const void *first, const void *second)
{
  const size_t a = *(const size_t *)first, b = *(const size_t *)second;
  return (a > b) - (a < b);
}

typedef struct {
  size_t tag; /* first, for CompareTags */
  const double *point;
  int32_t vertex; /* 1 + ours; 0 until a triangle uses it */
} FileNode;

typedef struct {
  size_t sorted[3];
  const size_t *tags;
} FileTriangle;

static int CompareTriangles(const void *first, const void *second)
{
  const FileTriangle *a = first, *b = second;
  int order = 0;
  for (int v = 0; v < 3 && !order; v++) order = CompareTags(&a->sorted[v], &b->sorted[v]);
  return order;
}

static TgStatus AddTriangle(const size_t *tags, FileNode *nodes, size_t node_count, TgTriangulation *into)
{
  int32_t vertices[3];
  for (int v = 0; v < 3; v++) {
    FileNode *const node = bsearch(&tags[v], nodes, node_count, sizeof *nodes, CompareTags);
    if (!node || !isfinite(node->point[0] + node->point[1]))
      return TgFail(TG_BAD_INPUT, "node %zu has no finite coordinates", tags[v]);
    if (!node->vertex) {
      const TgStatus status = TgTriangulationAddVertex(into, node->point[0], node->point[1]);
      if (status) return status;
      node->vertex = into->vertex_count;
    }
    vertices[v] = node->vertex - 1;
  }
  return TgTriangulationAddTriangle(into, vertices[0], vertices[1], vertices[2]);
}

/* MSH 2 repeats a triangle for each of its groups, and a partitioned file may as a ghost. */
static TgStatus CopyArrays(const TgGmshArrays *arrays, size_t stride, TgTriangulation *into)
{
  FileNode *const nodes = calloc(arrays->node_count + 1, sizeof *nodes);
  FileTriangle *const triangles = calloc(arrays->triangle_count + 1, sizeof *triangles);
  TgStatus status = nodes && triangles ? TG_OK : TgOutOfMemory();
  if (!status) {
    for (size_t n = 0; n < arrays->node_count; n++)
      nodes[n] = (FileNode){arrays->tags[n], &arrays->coordinates[3 * n], 0};
    qsort(nodes, arrays->node_count, sizeof *nodes, CompareTags);
    for (size_t t = 0; t < arrays->triangle_count; t++) {
      const size_t *const tags = &arrays->triangles[stride * t];
      triangles[t] = (FileTriangle){{tags[0], tags[1], tags[2]}, tags};
      qsort(triangles[t].sorted, 3, sizeof(size_t), CompareTags);
    }
    qsort(triangles, arrays->triangle_count, sizeof *triangles, CompareTriangles);
  }
  for (size_t t = 0; t < arrays->triangle_count && !status; t++)
    if (t == 0 || CompareTriangles(&triangles[t - 1], &triangles[t]))
      status = AddTriangle(triangles[t].tags, nodes, arrays->node_count, into);
  free(nodes);
  free(triangles);
  return status;
}

static TgStatus ReadTriangles(const char *path, TgTriangulation *triangulation)
{
  TgGmshModel model = {0};
  TgGmshArrays arrays = {0};
  int type = 0, nodes = 0;
  TgStatus status = TgGmshModelOpen(&model);
  if (!status) status = TgGmshMerge(path);
  if (!status) status = FindTriangleType(&type, &nodes);
  if (!status) status = TgGmshArraysGet(type, &arrays);
  TgGmshModelClose(&model);
  if (!status) status = CopyArrays(&arrays, (size_t)nodes, triangulation);
  TgGmshArraysFree(&arrays);
  return TgBlame(status ? status : FitToWalls(triangulation), path);
}

TgStatus TgTriangulationRead(const char *path, const TgChannel *channel, double eps,
                             TgTriangulation *triangulation)
{
  TgStatus status = TgTriangulationCreate(channel, eps, triangulation);
  if (!status) status = ReadTriangles(path, triangulation);
  return status ? status : TgTriangulationTakeRoot(triangulation);
}

/* Finds the vertices' s, and whether the nodes are as many as in rows and columns. */
static void Flatten(const TgTriangulation *triangulation, TgMesh *mesh)
{
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    TgNode *const node = &mesh->nodes[v];
    const TgSection section = TgWallsSection(&triangulation->walls, mesh->nodes[node->twin].x, 1);
    node->s = node->wall ? node->wall == TG_TOP_WALL : (node->y - section.wall[0][0]) / TgSectionGap(section);
  }
  int32_t bottom = 0, side = 0;
  for (int32_t n = 0; n < mesh->node_count; n++) {
    bottom += mesh->nodes[n].wall == TG_BOTTOM_WALL;
    side += mesh->nodes[n].twin != n;
  }
  if ((int64_t)bottom * side == mesh->node_count)
    mesh->resolution = (TgResolution){.across = side - 1, .along = bottom - 1};
}

TgStatus TgMeshRead(const char *path, const TgChannel *channel, double eps, TgMesh **mesh)
{
  TgTriangulation triangulation;
  *mesh = NULL;
  TgStatus status = TgTriangulationCreate(channel, eps, &triangulation);
  if (!status) status = ReadTriangles(path, &triangulation);
  if (!status) {
    status = TgTriangulationConnect(&triangulation, mesh);
    if (!status) Flatten(&triangulation, *mesh);
    status = TgBlame(status ? status : TgMeshPlaceNodes(*mesh), path);
  }
  TgTriangulationDestroy(&triangulation);
  return TgMeshFinish(status, mesh);
}
