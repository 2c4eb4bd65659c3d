#include "fem/extra_nodes.h"

#include "base/status.h"
#include "fem/element.h"

#include <stdlib.h>

static TgNode NodeAt(const TgMesh *mesh, const TgShape *shape, TgPlace place, TgSide wall)
{
  TgNode node = {.x = TgPlaceMix(place, shape->x), .s = TgPlaceMix(place, shape->s), .wall = wall};
  if (!wall) return node;
  double b[3], h[3];
  const double s = wall == TG_TOP_WALL;
  TgChannelTaylor(&mesh->channel, node.x, 3, b, h);
  node.y = b[0] + s * h[0];
  node.h = h[0];
  node.b_x = b[1] + s * h[1];
  node.b_xx = 2 * (b[2] + s * h[2]);
  return node;
}

static int32_t Twin(const TgMesh *mesh, int32_t element, int i)
{
  return mesh->nodes[mesh->elements[element].nodes[i]].twin;
}

/* firsts[node of the mesh] is 1 + the number of a vertex; or, for the middle of an edge, of the first node in
 * that edge. Those are in a row, and run the way that the mesh's own ascend. */
static void NumberElement(const TgMesh *mesh, int degree, int32_t element, int32_t *firsts,
                          TgExtraNodes *extra)
{
  const int size = TgNodeCount(degree), in_edge = degree - 1;
  int32_t *const numbers = extra->elements + (size_t)element * (size_t)size;
  const int32_t known = extra->count;
  for (int v = 0; v < 3; v++) {
    const int32_t vertex = Twin(mesh, element, v), middle = Twin(mesh, element, 4 + 3 * v);
    const bool ascends = Twin(mesh, element, 3 + 3 * v) < Twin(mesh, element, 5 + 3 * v);
    if (!firsts[vertex]) firsts[vertex] = ++extra->count;
    if (!firsts[middle]) firsts[middle] = extra->count + 1, extra->count += in_edge;
    numbers[v] = firsts[vertex] - 1;
    for (int k = 0; k < in_edge; k++)
      numbers[3 + in_edge * v + k] = firsts[middle] - 1 + (ascends ? k : in_edge - 1 - k);
  }
  for (int i = 3 * degree; i < size; i++) numbers[i] = extra->count++;

  TgShape shape;
  TgShapeInitializeCorners(mesh, element, &shape);
  for (int i = 0; i < size; i++) {
    if (numbers[i] < known) continue;
    const int like = i < 3 ? i : i < 3 * degree ? 4 + 3 * ((i - 3) / in_edge) : TG_ELEMENT_NODES - 1;
    const TgSide wall = mesh->nodes[Twin(mesh, element, like)].wall;
    extra->nodes[numbers[i]] = NodeAt(mesh, &shape, TgNodePlace(degree, i), wall);
    extra->nodes[numbers[i]].twin = numbers[i];
  }
}

TgStatus TgExtraNodesCreate(const TgMesh *mesh, int degree, TgExtraNodes *extra)
{
  const size_t entries = (size_t)mesh->element_count * (size_t)TgNodeCount(degree);
  int32_t *const firsts = calloc((size_t)mesh->node_count, sizeof *firsts);
  *extra = (TgExtraNodes){0, malloc(entries * sizeof(TgNode)), malloc(entries * sizeof(int32_t))};
  const TgStatus status =
      firsts && extra->nodes && extra->elements && entries <= TG_MAX_MESH_NODES ? TG_OK : TgOutOfMemory();
  for (int32_t e = 0; e < mesh->element_count && !status; e++) NumberElement(mesh, degree, e, firsts, extra);
  free(firsts);
  return status;
}
