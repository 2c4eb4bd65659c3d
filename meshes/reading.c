/* Reads any Gmsh mesh of triangles. Only their vertices are used. */
#include "base/status.h"
#include "meshes/fitting.h"
#include "meshes/gmsh_model.h"
#include "meshes/msh_file.h"
#include "meshes/placement.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Under its own name, Gmsh would pick a parser by the extension, and run a script `name.opt` beside the file.
 */
static TgStatus Merge(const char *path)
{
  FILE *file = NULL;
  const TgStatus status = TgMshOpen(path, &file);
  if (status) return status;
  char alias[32];
  (void)snprintf(alias, sizeof alias, "/dev/fd/%d", fileno(file));
  int error = 0;
  gmshMerge(alias, &error);
  (void)fclose(file);
  return TgGmshCheck(error, TG_BAD_INPUT);
}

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
  TgStatus status = TgMshCheckWhole(path, "$EndElements", TG_BAD_INPUT);
  if (status) return status;
  status = TgGmshModelOpen(&model);
  if (!status) status = Merge(path);
  if (!status) status = FindTriangleType(&type, &nodes);
  if (!status) status = TgGmshArraysGet(type, &arrays);
  TgGmshModelClose(&model);
  if (!status) status = CopyArrays(&arrays, (size_t)nodes, triangulation);
  TgGmshArraysFree(&arrays);
  return TgBlame(status ? status : TgFitToWalls(triangulation), path);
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
    status = TgBlame(status ? status : TgMeshPlaceNodes(channel, *mesh), path);
  }
  TgTriangulationDestroy(&triangulation);
  if (status) {
    TgMeshDestroy(*mesh);
    *mesh = NULL;
  }
  return status;
}
