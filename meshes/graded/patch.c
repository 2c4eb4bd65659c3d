#include "meshes/graded/building.h"

#include "base/arrays.h"
#include "base/status.h"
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

/* The length of the edge from point i, in the plane of X and y. */
static double RimEdge(const TgRim *rim, double eps, int i)
{
  const TgRimPoint *const a = &rim->points[(i + rim->count - 1) % (rim->count - 1)];
  return hypot((a[1].x - a->x) / eps, a[1].y - a->y);
}

/* ---- Splitting ---- */

typedef struct {
  const TgSurvey *survey;
  bool periodic;
  TgRim rim;
  TgRimPoint *by_x; /* the points, with their index in place of the vertex */
  bool *split;      /* [edge] */
} Pass;

/* The cosine of the angle by which the rim turns at point i. */
static double Turn(const TgRim *rim, double eps, int i)
{
  const int edges = rim->count - 1;
  const TgRimPoint *before = &rim->points[(i + edges - 1) % edges], *after = &rim->points[i % edges];
  return ((before[1].x - before->x) * (after[1].x - after->x) / (eps * eps) +
          (before[1].y - before->y) * (after[1].y - after->y)) /
         (RimEdge(rim, eps, i - 1) * RimEdge(rim, eps, i));
}

/* Whether the fluid at point i is a wedge that is sharper than this. */
static bool IsTip(const TgRim *rim, double eps, int i, double angle)
{
  const int edges = rim->count - 1;
  const TgRimPoint *before = &rim->points[(i + edges - 1) % edges], *after = &rim->points[i % edges];
  const bool turns_left = (before[1].x - before->x) * (after[1].y - after->y) >
                          (before[1].y - before->y) * (after[1].x - after->x);
  return turns_left && Turn(rim, eps, i) < -cos(angle);
}

/* Whether a point of the rim faces the edge across the fluid, and closely; or many do so across a thin rib.
 */
static bool IsCrowded(const Pass *pass, int i, double length)
{
  const int edges = pass->rim.count - 1;
  const double eps = pass->survey->walls->eps, near = length / ACROSS_RATIO;
  const TgRimPoint *a = &pass->rim.points[i], *b = a + 1;
  const double along[2] = {(b->x - a->x) / eps / length, (b->y - a->y) / length};
  int low = -1, behind = 0;
  for (int high = edges; high - low > 1;) {
    const int middle = (low + high) / 2;
    if (pass->by_x[middle].x < fmin(a->x, b->x) - eps * near) low = middle;
    else high = middle;
  }
  for (int j = low + 1; j < edges && pass->by_x[j].x <= fmax(a->x, b->x) + eps * near; j++) {
    const double dX = (pass->by_x[j].x - a->x) / eps, dy = pass->by_x[j].y - a->y;
    const double t = (dX * along[0] + dy * along[1]) / length, distance = dy * along[0] - dX * along[1];
    const bool close = fabs(t - 0.5) < 0.5001 && fabs(distance) < near && pass->by_x[j].vertex != i &&
                       pass->by_x[j].vertex != (i + 1) % edges;
    if (close && (distance > 0 || ++behind > MOST_BEHIND)) return true;
  }
  return false;
}

static bool IsTooLong(const Pass *pass, int i)
{
  const double eps = pass->survey->walls->eps, length = RimEdge(&pass->rim, eps, i);
  const TgRimPoint *a = &pass->rim.points[i], *b = a + 1;
  if (a->part >= TG_RIM_LEFT && !pass->periodic) return false;
  if (length * eps > TG_WIDEST_CELL) return true;
  if (a->x != b->x) {
    const TgStretch over = TgSurveyOver(pass->survey, fmin(a->x, b->x), fmax(a->x, b->x));
    if (fabs(b->x - a->x) > fmin(over.widths[a->part], GAP_RATIO * eps * over.gap)) return true;
  }
  if (length > BESIDE_RATIO * fmin(RimEdge(&pass->rim, eps, i - 1), RimEdge(&pass->rim, eps, i + 1)))
    return true;
  if (a->in_tip) return false;
  if (IsTip(&pass->rim, eps, i, SHARP_WEDGE) || IsTip(&pass->rim, eps, i + 1, SHARP_WEDGE)) return true;
  return !IsTip(&pass->rim, eps, i, WEDGE) && !IsTip(&pass->rim, eps, i + 1, WEDGE) &&
         IsCrowded(pass, i, length);
}

static int MarkEdges(Pass *pass)
{
  const int edges = pass->rim.count - 1;
  for (int i = 0; i < edges; i++) {
    pass->by_x[i] = pass->rim.points[i];
    pass->by_x[i].vertex = i;
  }
  qsort(pass->by_x, (size_t)edges, sizeof *pass->by_x, TgCompareDoubles);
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
  TgRim finer = {0};
  pass->by_x = calloc((size_t)pass->rim.count + 1, sizeof *pass->by_x);
  pass->split = calloc((size_t)pass->rim.count + 1, sizeof *pass->split);
  TgStatus status = pass->by_x && pass->split ? TG_OK : TgOutOfMemory();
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
      finer.points[finer.count - 2 + half].in_tip =
          a->in_tip || IsTip(&pass->rim, pass->survey->walls->eps, i + half, SHARP_WEDGE);
  }
  free(pass->by_x);
  free(pass->split);
  free(pass->rim.points);
  pass->rim = finer;
  return status;
}

static TgStatus CheckSizes(const TgRim *rim, double eps)
{
  double extent = 0;
  for (int i = 1; i < rim->count; i++)
    extent =
        fmax(extent, hypot((rim->points[i].x - rim->points->x) / eps, rim->points[i].y - rim->points->y));
  if (rim->count > MOST_RIM_POINTS)
    return TgFail(TG_BAD_INPUT, "the walls need more than %d edges; lower eps, or simplify them",
                  MOST_RIM_POINTS);
  for (int i = 0; i + 1 < rim->count; i++)
    if (!(RimEdge(rim, eps, i) > SHORTEST_EDGE * extent))
      return TgFail(
          TG_BAD_INPUT,
          "the wall has a feature at x = %.9g that is too small to mesh, below %g of the rough part "
          "around it; leave it out, or make it an exact step or corner",
          rim->points[i].x - floor(rim->points[i].x), SHORTEST_EDGE);
  return TG_OK;
}

TgStatus TgRimCreate(const TgSurvey *survey, TgExtent range, TgRim *rim)
{
  Pass pass = {.survey = survey, .periodic = !survey->gentle_count};
  TgStatus status = Outline(survey->walls, range, pass.periodic, &pass.rim);
  for (bool done = false; !done && !status;) {
    status = CheckSizes(&pass.rim, survey->walls->eps);
    if (!status) status = SplitEdges(&pass, &done);
  }
  *rim = pass.rim;
  return status;
}

/* ---- Filling ----
 *
 * Gmsh fills a rim. Its points are given with no others between them, so the patches join their neighbours
 * and the periodic sides match. */

/* How fast the triangles grow with the distance from the rim's edges. */
static const double GROWTH = 0.8;

/* In Gmsh's plane, which is that of X and y with the rim's first point as its origin. */
typedef struct {
  double X, y, size; /* X first, for sorting */
} Source;

typedef struct {
  int count;
  Source *sources; /* by ascending X */
  double largest;
} Sizes;

static double SizeAt(void *context, double X, double y)
{
  const Sizes *const sizes = context;
  int low = 0;
  for (int high = sizes->count; high - low > 1;) {
    const int middle = (low + high) / 2;
    if (sizes->sources[middle].X <= X) low = middle;
    else high = middle;
  }
  double size = sizes->largest;
  for (int step = -1; step <= 1; step += 2)
    for (int i = low + (step > 0); i >= 0 && i < sizes->count; i += step) {
      const double dX = sizes->sources[i].X - X, dy = sizes->sources[i].y - y;
      if (GROWTH * fabs(dX) >= size) break;
      size = fmin(size, sizes->sources[i].size + GROWTH * sqrt(dX * dX + dy * dy));
    }
  return size;
}

/* Point i of the rim has the tag i + 1, and so has the edge from it. */
static void AddSurface(const TgRim *rim, double eps, Sizes *sizes, int *tags, int *error)
{
  for (int i = 0; i < sizes->count && !*error; i++) {
    const TgRimPoint *const point = &rim->points[i];
    const double size = (RimEdge(rim, eps, i - 1) + RimEdge(rim, eps, i)) / 2;
    sizes->sources[i] = (Source){(point->x - rim->points->x) / eps, point->y - rim->points->y, size};
    tags[i] = gmshModelGeoAddPoint(sizes->sources[i].X, sizes->sources[i].y, 0, 0, i + 1, error);
  }
  for (int i = 0; i < sizes->count && !*error; i++) {
    gmshModelGeoAddLine(i + 1, (i + 1) % sizes->count + 1, i + 1, error);
    if (!*error) gmshModelGeoMeshSetTransfiniteCurve(i + 1, 2, "Progression", 1, error);
  }
  int surface = 1;
  if (!*error) gmshModelGeoAddCurveLoop(tags, (size_t)sizes->count, surface, 0, error);
  if (!*error) gmshModelGeoAddPlaneSurface(&surface, 1, surface, error);
  if (!*error) gmshModelGeoSynchronize(error);
  qsort(sizes->sources, (size_t)sizes->count, sizeof *sizes->sources, TgCompareDoubles);
}

/* Gmsh numbers the nodes of the points first, in their order. */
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
    vertices[arrays->tags[n]] = n < points ? rim->points[n].vertex : triangulation->vertex_count;
    if (n >= points) status = TgTriangulationAddVertex(triangulation, x, y);
    else if (hypot((x - rim->points[n].x) / eps, y - rim->points[n].y) > 0.01 * RimEdge(rim, eps, (int)n))
      status = TgFail(TG_FAILED, "Gmsh moved the wall's point at x = %g", x);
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
  const double eps = triangulation->walls.eps;
  Sizes sizes = {rim->count - 1, calloc((size_t)rim->count, sizeof(Source)), TG_WIDEST_CELL / eps};
  int *const tags = calloc((size_t)rim->count, sizeof *tags), error = 0, ignored = 0;
  TgGmshArrays arrays = {0};
  TgStatus status = sizes.sources && tags ? TG_OK : TgOutOfMemory();
  if (!status) {
    TgGmshSizes callback = {SizeAt, &sizes};
    gmshModelAdd("thingap patch", &error);
    const bool added = !error;
    if (!error) AddSurface(rim, eps, &sizes, tags, &error);
    if (!error) gmshModelMeshSetSizeCallback(TgGmshSize, &callback, &error);
    status = error ? TgGmshCheck(error, TG_FAILED) : TgGmshGenerate();
    if (!status) status = TgGmshArraysGet(TG_GMSH_TRIANGLE, &arrays);
    gmshModelMeshRemoveSizeCallback(&ignored);
    if (added) gmshModelRemove(&ignored);
  }
  if (!status) status = CopyTriangles(rim, &arrays, triangulation);
  TgGmshArraysFree(&arrays);
  free(sizes.sources);
  free(tags);
  return status;
}
