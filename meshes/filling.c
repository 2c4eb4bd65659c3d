/* Gmsh fills a rim. Its points are given with no others between them, so the patches join their neighbours
 * and the periodic sides match. */
#include "base/status.h"
#include "meshes/gmsh_model.h"
#include "meshes/patch.h"

#include <math.h>
#include <stdlib.h>

/* How fast the triangles grow with the distance from the rim's edges. */
static const double GROWTH = 0.8;

/* In Gmsh's plane, which is that of X and y with the rim's first point as its origin. */
typedef struct {
  double X, y, size;
} Source;

typedef struct {
  int count;
  Source *sources; /* by ascending X */
  double largest;
} Sizes;

static int CompareSources(const void *first, const void *second)
{
  const Source *a = first, *b = second;
  return (a->X > b->X) - (a->X < b->X);
}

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
    const double size = (TgRimEdge(rim, eps, i - 1) + TgRimEdge(rim, eps, i)) / 2;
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
  qsort(sizes->sources, (size_t)sizes->count, sizeof *sizes->sources, CompareSources);
}

/* The sizes are the callback's alone. TgGmshModelClose puts the options back. */
static void SetOptions(int *error)
{
  gmshOptionSetNumber("Mesh.MeshSizeExtendFromBoundary", 0, error);
  if (!*error) gmshOptionSetNumber("Mesh.MeshSizeFromPoints", 0, error);
  if (!*error) gmshOptionSetNumber("Mesh.Smoothing", 2, error);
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
    else if (hypot((x - rim->points[n].x) / eps, y - rim->points[n].y) > 0.01 * TgRimEdge(rim, eps, (int)n))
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
    if (!error) SetOptions(&error);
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
