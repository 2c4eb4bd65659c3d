#include "meshes/graded/building.h"

#include "base/arrays.h"
#include "base/status.h"
#include "meshes/boxes.h"
#include "meshes/gmsh/model.h"

#include <math.h>
#include <stdlib.h>

/* ---- The rim ---- */

/* An edge is at most this multiple of its distance to the boundary across the fluid, of the edge beside it,
 * and of the gap. */
static const double ACROSS_RATIO = 2, BESIDE_RATIO = 3, GAP_RATIO = 1.1;
/* A wedge is crowded at every scale. So the edges at its tip are spared; or, in a sharp one, all of the half
 * where the fluid is at rest. */
static const double WEDGE = M_PI / 4, SHARP_WEDGE = M_PI / 10;
/* Gmsh makes flat triangles, or crashes, when an edge is near 1e-7 of the patch. */
static const double SHORTEST_EDGE = 5e-7;
/* Gmsh starts from the Delaunay triangles of all points, the solid included, and gives up on an edge that
 * some hundreds of them cross. So only this many points may lie close behind an edge. */
enum { MOST_BEHIND = 100 };
enum { MOST_RIM_POINTS = 2000000 };
/* Along a slit, Gmsh's time grows with the square of the points. Crowding may add this many, and so many more
 * for each corner. */
enum { MOST_CROWDED = 40000, CROWDED_A_CORNER = 10 };

static TgStatus Append(TgRim *rim, double x, double y, TgRimPart part)
{
  const TgStatus status = TgGrow(&rim->points, sizeof *rim->points, (size_t)rim->count + 1, &rim->capacity);
  if (!status) rim->points[rim->count++] = (TgRimPoint){x, y, part, false, -1};
  return status;
}

/* A wall's corners in the order that the rim meets them. Of a step's two, that on the side it comes from is
 * first. */
static TgStatus AppendCorners(const TgWalls *walls, TgExtent range, int wall, TgRim *rim)
{
  const int first = TgWallsCornerFrom(walls, range.left), end = TgWallsCornerFrom(walls, range.right);
  TgStatus status = TG_OK;
  for (int i = 0; i < end - first && walls->corner_count && !status; i++) {
    const TgCorner corner = TgWallsCorner(walls, wall ? end - 1 - i : first + i);
    if (corner.wall != wall) continue;
    status = Append(rim, corner.x, corner.y, (TgRimPart)wall);
    if (status || rim->points[rim->count - 2].x != corner.x) continue;
    TgRimPoint *const pair = &rim->points[rim->count - 2];
    const double before = TgWallsSection(walls, corner.x, wall ? 1 : -1).wall[wall][0];
    if (fabs(pair[1].y - before) < fabs(pair[0].y - before)) pair[1].y = pair[0].y, pair[0].y = corner.y;
  }
  return status;
}

static TgStatus Outline(const TgWalls *walls, TgExtent range, bool periodic, TgRim *rim)
{
  const TgSection left = TgWallsSection(walls, range.left, 1);
  const TgSection right = periodic ? left : TgWallsSection(walls, range.right, 1);
  TgStatus status = Append(rim, range.left, left.wall[0][0], TG_RIM_BOTTOM);
  if (!status) status = AppendCorners(walls, range, 0, rim);
  if (!status) status = Append(rim, range.right, right.wall[0][0], TG_RIM_RIGHT);
  if (!status) status = Append(rim, range.right, right.wall[1][0], TG_RIM_TOP);
  if (!status) status = AppendCorners(walls, range, 1, rim);
  if (!status) status = Append(rim, range.left, left.wall[1][0], TG_RIM_LEFT);
  if (!status) status = Append(rim, range.left, left.wall[0][0], TG_RIM_BOTTOM);
  return status;
}

/* The edge from point i to the next, in the plane of X and y. The rim is closed, so i may be -1. */
typedef struct {
  double X, y, length;
} Edge;

static Edge EdgeOf(const TgRim *rim, int i)
{
  const TgRimPoint *const a = &rim->points[(i + rim->count - 1) % (rim->count - 1)];
  const double X = (a[1].x - a->x) / rim->eps, y = a[1].y - a->y;
  return (Edge){X, y, hypot(X, y)};
}

/* In the plane of X and y, with the rim's first point as its origin. */
static TgBox PointBox(const void *context, int32_t i)
{
  const TgRim *const rim = context;
  return TgBoxAround((rim->points[i].x - rim->points->x) / rim->eps, rim->points[i].y - rim->points->y, 0);
}

/* ---- Splitting ---- */

typedef struct {
  const TgSurvey *survey;
  bool periodic;
  TgRim rim;
  int spare; /* the points that crowding may still add */
  double crowded_at;
  TgBox *points;
  bool *split; /* [edge] */
} Pass;

/* Whether the fluid at point i is a wedge that is sharper than this. */
static bool IsTip(const TgRim *rim, int i, double angle)
{
  const Edge a = EdgeOf(rim, i - 1), b = EdgeOf(rim, i);
  return a.X * b.y > a.y * b.X && a.X * b.X + a.y * b.y < -cos(angle) * a.length * b.length;
}

/* Whether a point of the rim faces the edge across the fluid, and closely; or many do so across a thin rib.
 */
static bool IsCrowded(const Pass *pass, int i)
{
  const Edge edge = EdgeOf(&pass->rim, i);
  const TgBox start = PointBox(&pass->rim, i);
  const double near = edge.length / ACROSS_RATIO;
  const TgBox around =
      TgBoxAround(start.low[0] + edge.X / 2, start.low[1] + edge.y / 2, near + edge.length / 2);
  for (int32_t cursor = 0, behind = 0, j; (j = TgNextItem(pass->points, around, &cursor)) >= 0;) {
    const TgRimPoint *a = &pass->rim.points[i], *point = &pass->rim.points[j];
    const double dX = (point->x - a->x) / pass->rim.eps / edge.length, dy = (point->y - a->y) / edge.length;
    const double t = (dX * edge.X + dy * edge.y) / edge.length, distance = dy * edge.X - dX * edge.y;
    const bool close =
        fabs(t - 0.5) < 0.5001 && fabs(distance) < near && j != i && j != (i + 1) % (pass->rim.count - 1);
    if (close && (distance > 0 || ++behind > MOST_BEHIND)) return true;
  }
  return false;
}

static bool IsTooLong(Pass *pass, int i)
{
  const double eps = pass->survey->walls->eps, length = EdgeOf(&pass->rim, i).length;
  const TgRimPoint *a = &pass->rim.points[i], *b = a + 1;
  if (a->part >= TG_RIM_LEFT && !pass->periodic) return false;
  if (length * eps > TG_WIDEST_CELL) return true;
  if (a->x != b->x) {
    const TgStretch over = TgSurveyOver(pass->survey, fmin(a->x, b->x), fmax(a->x, b->x));
    if (fabs(b->x - a->x) > fmin(over.widths[a->part], GAP_RATIO * eps * over.gap)) return true;
  }
  if (length > BESIDE_RATIO * fmin(EdgeOf(&pass->rim, i - 1).length, EdgeOf(&pass->rim, i + 1).length))
    return true;
  if (a->in_tip) return false;
  if (IsTip(&pass->rim, i, SHARP_WEDGE) || IsTip(&pass->rim, i + 1, SHARP_WEDGE)) return true;
  if (IsTip(&pass->rim, i, WEDGE) || IsTip(&pass->rim, i + 1, WEDGE) || !IsCrowded(pass, i)) return false;
  if (pass->spare-- == 0) pass->crowded_at = a->x - floor(a->x);
  return true;
}

static int MarkEdges(Pass *pass)
{
  const int edges = pass->rim.count - 1;
  int count = 0;
  for (int i = 0; i < edges; i++) count += pass->split[i] = IsTooLong(pass, i);
  for (int i = 0, left = edges - 1; i < edges; i++)
    if (pass->rim.points[i].part == TG_RIM_RIGHT) {
      pass->split[i] = pass->split[left] = pass->split[i] || pass->split[left];
      left--;
    }
  return count;
}

/* One pass. *done if it split nothing. */
static TgStatus SplitEdges(Pass *pass, bool *done)
{
  TgRim finer = {.eps = pass->rim.eps};
  pass->points = TgBoxTree(pass->rim.count - 1, PointBox, &pass->rim);
  pass->split = calloc((size_t)pass->rim.count + 1, sizeof *pass->split);
  TgStatus status = pass->points && pass->split ? TG_OK : TgOutOfMemory();
  *done = status || !MarkEdges(pass);
  for (int i = 0; i < pass->rim.count && !status; i++) {
    const TgRimPoint *const a = &pass->rim.points[i];
    status = Append(&finer, a->x, a->y, a->part);
    if (!status) finer.points[finer.count - 1].in_tip = a->in_tip;
    if (status || !pass->split[i]) continue;
    const double x = (a->x + a[1].x) / 2;
    const double y =
        a->x == a[1].x ? (a->y + a[1].y) / 2 : TgWallsSection(pass->survey->walls, x, 1).wall[a->part][0];
    status = Append(&finer, x, y, a->part);
    for (int half = 0; half < 2 && !status; half++)
      finer.points[finer.count - 2 + half].in_tip = a->in_tip || IsTip(&pass->rim, i + half, SHARP_WEDGE);
  }
  free(pass->points);
  free(pass->split);
  free(pass->rim.points);
  pass->rim = finer;
  return status;
}

static TgStatus CheckSizes(const TgRim *rim)
{
  double extent = 0;
  for (int i = 1; i < rim->count; i++)
    extent = fmax(extent, hypot(PointBox(rim, i).low[0], PointBox(rim, i).low[1]));
  if (rim->count > MOST_RIM_POINTS)
    return TgFail(TG_BAD_INPUT, "the walls need more than %d edges; lower eps, or simplify them",
                  MOST_RIM_POINTS);
  for (int i = 0; i + 1 < rim->count; i++)
    if (!(EdgeOf(rim, i).length > SHORTEST_EDGE * extent))
      return TgFail(
          TG_BAD_INPUT,
          "the wall has a feature at x = %.9g that is too small to mesh, below %g of the rough part "
          "around it; leave it out, or make it an exact step or corner",
          rim->points[i].x - floor(rim->points[i].x), SHORTEST_EDGE);
  return TG_OK;
}

TgStatus TgRimCreate(const TgSurvey *survey, TgExtent range, TgRim *rim)
{
  Pass pass = {.survey = survey, .periodic = !survey->gentle_count, .rim = {.eps = survey->walls->eps}};
  TgStatus status = Outline(survey->walls, range, pass.periodic, &pass.rim);
  pass.spare = MOST_CROWDED + CROWDED_A_CORNER * pass.rim.count;
  for (bool done = false; !done && !status;) {
    status = CheckSizes(&pass.rim);
    if (!status) status = SplitEdges(&pass, &done);
    if (!status && pass.spare < 0)
      status = TgFail(TG_BAD_INPUT,
                      "the slit at x = %.9g is too narrow for its depth to mesh, since it needs over %d "
                      "edges; widen it, or make it shallower",
                      pass.crowded_at, MOST_CROWDED);
  }
  *rim = pass.rim;
  return status;
}

/* ---- Filling ----
 *
 * Gmsh fills a rim. Its points are given with no others between them, so the patches join their neighbours
 * and the periodic sides match. */

/* How fast the triangles grow with the distance from the rim's edges. */
static const double GROWTH = 1.4;

typedef struct {
  const TgRim *rim;
  TgBox *points;
  double least; /* edge */
} Sizes;

/* The search widens until no point further out could ask for less. */
static double SizeAt(void *context, double X, double y)
{
  const Sizes *const sizes = context;
  double size = TG_WIDEST_CELL / sizes->rim->eps;
  for (double searched = 0; sizes->least + GROWTH * searched < size;) {
    searched = fmin(4 * searched + sizes->least, size / GROWTH);
    for (int32_t cursor = 0, i; (i = TgNextItem(sizes->points, TgBoxAround(X, y, searched), &cursor)) >= 0;) {
      const TgBox point = PointBox(sizes->rim, i);
      const double own = (EdgeOf(sizes->rim, i - 1).length + EdgeOf(sizes->rim, i).length) / 2;
      size = fmin(size, own + GROWTH * hypot(point.low[0] - X, point.low[1] - y));
    }
  }
  return size;
}

/* Point i of the rim is the node with the tag i + 1. Each part of the rim is one curve that has its mesh
 * already, since Gmsh's time grows with the square of the number of curves. */
static void AddSurface(const TgRim *rim, size_t *tags, double *places, int *error)
{
  enum { PARTS = 4, LINE = 1 };
  const size_t count = (size_t)rim->count - 1;
  size_t *const ends = tags + count;
  int surface = 1;
  for (size_t i = 0; i < count; i++) {
    tags[i] = ends[2 * i] = i + 1;
    ends[2 * i + 1] = (i + 1) % count + 1;
    for (int axis = 0; axis < 2; axis++) places[3 * i + axis] = PointBox(rim, (int32_t)i).low[axis];
  }
  size_t starts[PARTS + 1] = {0};
  for (int part = 0; part < PARTS && !*error; part++) {
    const size_t start = starts[part];
    for (starts[part + 1] = start; rim->points[starts[part + 1]].part == rim->points[start].part;)
      starts[part + 1]++;
    gmshModelAddDiscreteEntity(0, part + 1, NULL, 0, error);
    if (!*error) gmshModelMeshAddNodes(0, part + 1, tags + start, 1, places + 3 * start, 3, NULL, 0, error);
  }
  for (int part = 0; part < PARTS && !*error; part++) {
    const size_t start = starts[part], inner = starts[part + 1] - start - 1;
    gmshModelAddDiscreteEntity(1, part + 1, (int[]){part + 1, (part + 1) % PARTS + 1}, 2, error);
    if (!*error)
      gmshModelMeshAddNodes(1, part + 1, tags + start + 1, inner, places + 3 * (start + 1), 3 * inner, NULL,
                            0, error);
  }
  for (int part = 0; part < PARTS && !*error; part++)
    gmshModelMeshAddElementsByType(part + 1, LINE, NULL, 0, ends + 2 * starts[part],
                                   2 * (starts[part + 1] - starts[part]), error);
  if (!*error) gmshModelGeoAddCurveLoop((int[]){1, 2, 3, 4}, PARTS, surface, 0, error);
  if (!*error) gmshModelGeoAddPlaneSurface(&surface, 1, surface, error);
  if (!*error) gmshModelGeoSynchronize(error);
}

static TgStatus CopyTriangles(const TgRim *rim, const TgGmshArrays *arrays, TgTriangulation *triangulation)
{
  const size_t points = (size_t)rim->count - 1;
  const double eps = triangulation->walls.eps;
  if (arrays->triangle_count + points + 2 != 2 * arrays->node_count)
    return TgFail(TG_FAILED, "Gmsh could not fill the channel from x = %g on", rim->points->x);
  int32_t *const vertices = calloc(arrays->largest_tag + 1, sizeof *vertices);
  TgStatus status = vertices ? TG_OK : TgOutOfMemory();
  for (size_t n = 0; n < arrays->node_count && !status; n++) {
    const double x = rim->points->x + eps * arrays->coordinates[3 * n];
    const double y = rim->points->y + arrays->coordinates[3 * n + 1];
    const size_t tag = arrays->tags[n];
    vertices[tag] = tag <= points ? rim->points[tag - 1].vertex : triangulation->vertex_count;
    if (tag > points) status = TgTriangulationAddVertex(triangulation, x, y);
  }
  for (size_t t = 0; t < arrays->triangle_count && !status; t++) {
    const size_t *const tags = &arrays->triangles[3 * t];
    status =
        TgTriangulationAddTriangle(triangulation, vertices[tags[0]], vertices[tags[1]], vertices[tags[2]]);
  }
  free(vertices);
  return status;
}

TgStatus TgRimFill(const TgRim *rim, TgTriangulation *triangulation)
{
  Sizes sizes = {rim, TgBoxTree(rim->count - 1, PointBox, rim), INFINITY};
  for (int i = 0; i + 1 < rim->count; i++) sizes.least = fmin(sizes.least, EdgeOf(rim, i).length);
  size_t *const tags = calloc(3 * (size_t)rim->count, sizeof *tags);
  double *const places = calloc(3 * (size_t)rim->count, sizeof *places);
  int error = 0, ignored = 0;
  TgGmshArrays arrays = {0};
  TgStatus status = sizes.points && tags && places ? TG_OK : TgOutOfMemory();
  if (!status) {
    TgGmshSizes callback = {SizeAt, &sizes};
    gmshModelAdd("thingap patch", &error);
    const bool added = !error;
    if (!error) AddSurface(rim, tags, places, &error);
    if (!error) gmshModelMeshSetSizeCallback(TgGmshSize, &callback, &error);
    status = error ? TgGmshCheck(error, TG_FAILED) : TgGmshGenerate();
    if (!status) status = TgGmshArraysGet(TG_GMSH_TRIANGLE, &arrays);
    gmshModelMeshRemoveSizeCallback(&ignored);
    if (added) gmshModelRemove(&ignored);
  }
  if (!status) status = CopyTriangles(rim, &arrays, triangulation);
  TgGmshArraysFree(&arrays);
  free(sizes.points);
  free(tags);
  free(places);
  return status;
}
