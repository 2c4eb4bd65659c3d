/* The paper's mesh. Gmsh's transfinite spacing is only geometric, so Gmsh meshes a rectangle evenly, and its
 * nodes are then moved. Node (i, j), the j-th of column i, has the index i (across + 1) + j. */
#include "base/status.h"
#include "geometry/gap.h"
#include "meshes/gmsh_model.h"
#include "meshes/msh_file.h"
#include "meshes/placement.h"
#include "meshes/spacing.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_ALONG = 16 };

static TgStatus Plan(const TgSpacing *spacing, TgResolution wanted, TgResolution *planned)
{
  const double ratio = spacing->samples[spacing->count - 1].count;
  if (!wanted.across) wanted.across = 4 * (int)fmin(1e6, fmax(1, round(wanted.along / ratio / 4)));
  const double by_rule = 4 * ceil(wanted.across * ratio / 4 - 1e-6);
  const double along = wanted.along ? wanted.along : fmax(FEWEST_ALONG, by_rule);
  *planned = (TgResolution){wanted.across, (int)fmin(along, INT32_MAX - 3), wanted.stretch};
  if ((along + 1) * (wanted.across + 1.0) <= TG_MAX_MESH_NODES) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "a mesh of %.0f x %d nodes would not fit in memory, and is past the limit of %d nodes", along,
                wanted.across, TG_MAX_MESH_NODES);
}

TgStatus TgMeshPlan(const TgGap *gap, double eps, TgResolution wanted, TgResolution *planned)
{
  TgSpacing spacing = {0};
  TgStatus status = TgSpacingCreate(gap, eps, wanted.stretch, &spacing);
  if (!status) status = Plan(&spacing, wanted, planned);
  free(spacing.samples);
  return status;
}

static TgNode *NodeAt(const TgMesh *mesh, int i, int j)
{
  return &mesh->nodes[(size_t)i * (size_t)(mesh->resolution.across + 1) + (size_t)j];
}

/* ---- The rectangle in Gmsh: strips side by side, each with its own direction of diagonals ---- */

/* The gap's at x = 0, so that a file's corners are right, but never so thin that Gmsh would merge its nodes.
 */
static double RectangleHeight(const TgMesh *mesh)
{
  return fmin(1e3, fmax(1e-3, mesh->eps * mesh->nodes[0].h));
}

/* The sign of the wall's slope over the block that starts at column i; 0 where it is nearly level. */
static int Tilt(const TgMesh *mesh, int i)
{
  const TgNode *left = NodeAt(mesh, i, 0), *right = NodeAt(mesh, i + 4, 0);
  const double slope = mesh->eps * (right->h - left->h) / (right->x - left->x);
  return (slope > 0.02) - (slope < -0.02);
}

/* The k-th upright line has the tag 3k + 1 and joins the points 2k + 1 and 2k + 2. */
static void AddUpright(const TgMesh *mesh, int k, int column, int *error)
{
  const double x = (double)column / mesh->resolution.along;
  gmshModelGeoAddPoint(x, 0, 0, 1, 2 * k + 1, error);
  if (!*error) gmshModelGeoAddPoint(x, RectangleHeight(mesh), 0, 1, 2 * k + 2, error);
  if (!*error) gmshModelGeoAddLine(2 * k + 1, 2 * k + 2, 3 * k + 1, error);
  if (!*error)
    gmshModelGeoMeshSetTransfiniteCurve(3 * k + 1, mesh->resolution.across / 4 + 1, "Progression", 1, error);
}

/* The surface k + 1 between the uprights k and k + 1, with the bottom 3k + 2 and the top 3k + 3. Its blocks
 * are cut along the diagonal that the wall's tilt makes the shorter. */
static void AddStrip(int k, int blocks, int tilt, int *error)
{
  int loop[] = {3 * k + 2, 3 * k + 4, -(3 * k + 3), -(3 * k + 1)}, surface = k + 1;
  int corners[] = {2 * k + 1, 2 * k + 3, 2 * k + 4, 2 * k + 2};
  for (int top = 0; top < 2 && !*error; top++) {
    gmshModelGeoAddLine(2 * k + 1 + top, 2 * k + 3 + top, 3 * k + 2 + top, error);
    if (!*error) gmshModelGeoMeshSetTransfiniteCurve(3 * k + 2 + top, blocks + 1, "Progression", 1, error);
  }
  if (!*error) gmshModelGeoAddCurveLoop(loop, 4, surface, 0, error);
  if (!*error) gmshModelGeoAddPlaneSurface(&surface, 1, surface, error);
  if (!*error) gmshModelGeoMeshSetTransfiniteSurface(surface, tilt < 0 ? "Right" : "Left", corners, 4, error);
}

/* Needs x and h at the foot of every fourth column. */
static TgStatus MeshRectangle(const TgMesh *mesh, int *strips)
{
  int error = 0;
  AddUpright(mesh, 0, 0, &error);
  *strips = 0;
  for (int start = 0, end = 0; start < mesh->resolution.along && !error; start = end) {
    int tilt = 0;
    for (; end < mesh->resolution.along && tilt * Tilt(mesh, end) >= 0; end += 4)
      if (!tilt) tilt = Tilt(mesh, end);
    AddUpright(mesh, *strips + 1, end, &error);
    if (!error) AddStrip((*strips)++, (end - start) / 4, tilt, &error);
  }
  int left = 1, right = 3 * *strips + 1;
  double shift[16] = {1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  if (!error) gmshModelGeoSynchronize(&error);
  if (!error) gmshModelMeshSetPeriodic(1, &right, 1, &left, 1, shift, 16, &error);
  if (!error) gmshModelMeshGenerate(2, &error);
  if (!error) gmshModelMeshSetOrder(4, &error);
  return TgGmshCheck(error, TG_FAILED);
}

/* Our index of the node at these coordinates of the rectangle. */
static int32_t LatticeIndex(const TgMesh *mesh, const double *coordinates)
{
  const long i = lround(coordinates[0] * mesh->resolution.along);
  const long j = lround(coordinates[1] / RectangleHeight(mesh) * mesh->resolution.across);
  return (int32_t)(i * (mesh->resolution.across + 1) + j);
}

/* ---- Creating ---- */

static void PlaceVertices(const TgSpacing *spacing, TgMesh *mesh)
{
  const int across = mesh->resolution.across, along = mesh->resolution.along;
  for (int32_t n = 0; n < mesh->node_count; n++) {
    const int j = n % (across + 1);
    mesh->nodes[n].twin = n;
    mesh->nodes[n].wall = j == 0 ? TG_BOTTOM_WALL : j == across ? TG_TOP_WALL : TG_INTERIOR;
  }
  for (int i = 0; i <= along; i += 4) {
    const TgSpacingSample column = TgSpacingColumn(spacing, (double)i / along);
    for (int j = 0; j <= across; j += 4) {
      TgNode *const node = NodeAt(mesh, i, j);
      node->x = column.x;
      node->y = TgSpacingRow(column, (double)j / across);
      node->h = column.h;
    }
  }
}

/* Takes Gmsh's pairs, after checking by their positions that none is missing or crossed. */
static TgStatus CopyPeriodicPairs(int right_side, const int32_t *index_of_tag, TgMesh *mesh)
{
  size_t *copies = NULL, *originals = NULL, count = 0, unused = 0;
  double *transform = NULL;
  int error = 0, left_side = 0;
  gmshModelMeshGetPeriodicNodes(1, right_side, &left_side, &copies, &count, &originals, &unused, &transform,
                                &unused, 1, &error);
  for (size_t i = 0; !error && i < count; i++)
    mesh->nodes[index_of_tag[copies[i]]].twin = index_of_tag[originals[i]];
  gmshFree(copies);
  gmshFree(originals);
  gmshFree(transform);
  for (int j = 0; !error && j <= mesh->resolution.across; j++)
    if (NodeAt(mesh, mesh->resolution.along, j)->twin != j)
      return TgFail(TG_FAILED, "Gmsh did not pair node %d of the periodic sides", j);
  return TgGmshCheck(error, TG_FAILED);
}

static TgStatus CopyConnectivity(int strips, TgMesh *mesh)
{
  TgGmshArrays arrays;
  TgStatus status = TgGmshArraysGet(&arrays);
  if (!status &&
      (arrays.node_count != (size_t)mesh->node_count || arrays.triangle_count != (size_t)mesh->element_count))
    status = TgFail(TG_FAILED, "Gmsh made %zu nodes in place of %d", arrays.node_count, mesh->node_count);
  int32_t *const index_of_tag = calloc(arrays.largest_tag + 1, sizeof *index_of_tag);
  if (!status && !index_of_tag) status = TgOutOfMemory();
  if (!status) {
    for (size_t n = 0; n < arrays.node_count; n++)
      index_of_tag[arrays.tags[n]] = LatticeIndex(mesh, &arrays.coordinates[3 * n]);
    for (size_t e = 0; e < arrays.triangle_count; e++)
      for (size_t i = 0; i < TG_ELEMENT_NODES; i++)
        mesh->elements[e].nodes[i] = index_of_tag[arrays.triangles[TG_ELEMENT_NODES * e + i]];
    status = CopyPeriodicPairs(3 * strips + 1, index_of_tag, mesh);
  }
  free(index_of_tag);
  TgGmshArraysFree(&arrays);
  return status;
}

TgStatus TgMeshCreate(const TgGap *gap, double eps, TgResolution resolution, TgMesh **mesh)
{
  *mesh = NULL;
  TgSpacing spacing = {0};
  TgGmshModel model = {0};
  int strips = 0;
  TgStatus status = TgSpacingCreate(gap, eps, resolution.stretch, &spacing);
  if (!status) status = Plan(&spacing, resolution, &resolution);
  const size_t across = (size_t)resolution.across, along = (size_t)resolution.along;
  if (!status) status = TgMeshAllocate(eps, (across + 1) * (along + 1), across * along / 8, mesh);
  if (!status) {
    (*mesh)->resolution = resolution;
    PlaceVertices(&spacing, *mesh);
    status = TgGmshModelOpen(&model);
  }
  if (!status) status = MeshRectangle(*mesh, &strips);
  if (!status) status = CopyConnectivity(strips, *mesh);
  TgGmshModelClose(&model);
  if (!status) status = TgMeshPlaceNodes(gap, *mesh);
  free(spacing.samples);
  if (status) {
    TgMeshDestroy(*mesh);
    *mesh = NULL;
  }
  return status;
}

/* ---- Writing ---- */

static TgStatus MoveNodesToGap(const TgMesh *mesh)
{
  TgGmshArrays arrays;
  const TgStatus status = TgGmshArraysGet(&arrays);
  int error = 0;
  for (size_t n = 0; !status && !error && n < arrays.node_count; n++) {
    const TgNode *const node = &mesh->nodes[LatticeIndex(mesh, &arrays.coordinates[3 * n])];
    double moved[3] = {node->x, mesh->eps * node->y, 0};
    gmshModelMeshSetNode(arrays.tags[n], moved, 3, NULL, 0, &error);
  }
  TgGmshArraysFree(&arrays);
  return status ? status : TgGmshCheck(error, TG_FAILED);
}

static TgStatus NameParts(int strips)
{
  const struct {
    const char *name;
    int dimension, first, stride, count;
  } parts[] = {{"bottom", 1, 2, 3, strips},
               {"top", 1, 3, 3, strips},
               {"left", 1, 1, 0, 1},
               {"right", 1, 3 * strips + 1, 0, 1},
               {"fluid", 2, 1, 1, strips}};
  int *const tags = calloc((size_t)strips + 1, sizeof *tags), error = 0;
  if (!tags) return TgOutOfMemory();
  for (size_t p = 0; p < sizeof parts / sizeof parts[0] && !error; p++) {
    for (int i = 0; i < parts[p].count; i++) tags[i] = parts[p].first + parts[p].stride * i;
    TgGmshAddGroup(parts[p].dimension, tags, (size_t)parts[p].count, parts[p].name, &error);
  }
  free(tags);
  return TgGmshCheck(error, TG_FAILED);
}

TgStatus TgMeshWrite(const TgMesh *mesh, const char *path)
{
  TgGmshModel model;
  int strips = 0, error = 0;
  TgStatus status = TgGmshModelOpen(&model);
  if (!status) status = MeshRectangle(mesh, &strips);
  if (!status) status = MoveNodesToGap(mesh);
  if (!status) status = NameParts(strips);
  if (!status) gmshWrite(path, &error);
  if (!status) status = TgGmshCheck(error, TG_FAILED);
  TgGmshModelClose(&model);
  /* Gmsh does not notice a full disk. */
  return status ? status : TgMshCheckWhole(path, "$EndPeriodic", TG_FAILED);
}
