/* An unstructured mesh as a Gmsh file. It has no geometry behind it, so its parts are discrete entities. */
#include "meshes/graded/building.h"

#include "base/status.h"
#include "meshes/gmsh/model.h"

#include <stdlib.h>

enum { BOTTOM = TG_BOTTOM_WALL, TOP = TG_TOP_WALL, LEFT, RIGHT, PARTS, SURFACE = 1, EDGE_NODES = 5 };

/* A node's tag is 1 + its index. */
static void AddSurface(const TgMesh *mesh, size_t *tags, double *points, int *error)
{
  const size_t nodes = (size_t)mesh->node_count, entries = (size_t)mesh->element_count * TG_ELEMENT_NODES;
  for (size_t n = 0; n < nodes; n++) {
    tags[n] = n + 1;
    points[3 * n] = mesh->nodes[n].x;
    points[3 * n + 1] = mesh->eps * mesh->nodes[n].y;
  }
  int surface = gmshModelAddDiscreteEntity(2, SURFACE, NULL, 0, error);
  if (!*error) gmshModelMeshAddNodes(2, surface, tags, nodes, points, 3 * nodes, NULL, 0, error);
  for (size_t i = 0; i < entries; i++)
    tags[i] = (size_t)mesh->elements[i / TG_ELEMENT_NODES].nodes[i % TG_ELEMENT_NODES] + 1;
  if (!*error)
    gmshModelMeshAddElementsByType(surface, TG_GMSH_QUARTIC_TRIANGLE, NULL, 0, tags, entries, error);
  if (!*error) TgGmshAddGroup(2, &surface, 1, "fluid", error);
}

/* An edge is known by its middle node. */
static void AddLines(const TgMesh *mesh, const char *part_of, int part, size_t *tags, int *error)
{
  static const char *const NAMES[PARTS] = {
      [BOTTOM] = "bottom", [TOP] = "top", [LEFT] = "left", [RIGHT] = "right"};
  size_t count = 0;
  for (int32_t e = 0; e < mesh->element_count; e++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t *const nodes = mesh->elements[e].nodes;
      const int along[EDGE_NODES] = {edge, (edge + 1) % 3, 3 + 3 * edge, 4 + 3 * edge, 5 + 3 * edge};
      for (int i = 0; i < EDGE_NODES && part_of[nodes[4 + 3 * edge]] == part; i++)
        tags[count++] = (size_t)nodes[along[i]] + 1;
    }
  gmshModelAddDiscreteEntity(1, part, NULL, 0, error);
  if (!*error) gmshModelMeshAddElementsByType(part, TG_GMSH_QUARTIC_LINE, NULL, 0, tags, count, error);
  if (!*error) TgGmshAddGroup(1, &part, 1, NAMES[part], error);
}

TgStatus TgUnstructuredWrite(const TgMesh *mesh, const char *path)
{
  TgGmshModel model = {0};
  size_t *const tags = calloc((size_t)mesh->element_count * TG_ELEMENT_NODES, sizeof *tags);
  double *const points = calloc(3 * (size_t)mesh->node_count, sizeof *points);
  char *const part_of = calloc((size_t)mesh->node_count, 1);
  TgStatus status = tags && points && part_of ? TgGmshModelOpen(&model) : TgOutOfMemory();
  if (!status) {
    int error = 0;
    for (int32_t n = 0; n < mesh->node_count; n++) {
      const TgNode *const node = &mesh->nodes[n];
      if (TgIsWall(node->wall)) part_of[n] = (char)node->wall;
      else if (node->twin != n) part_of[n] = RIGHT, part_of[node->twin] = LEFT;
    }
    AddSurface(mesh, tags, points, &error);
    for (int part = BOTTOM; part < PARTS && !error; part++) AddLines(mesh, part_of, part, tags, &error);
    if (!error) gmshWrite(path, &error);
    status = TgGmshCheck(error, TG_FAILED);
  }
  TgGmshModelClose(&model);
  free(tags);
  free(points);
  free(part_of);
  /* Gmsh does not notice a full disk. */
  return status ? status : TgMshCheckWhole(path, "$EndElements", TG_FAILED);
}
