/* Reads any quartic Gmsh mesh of the gap. Walls and periodic pairs are found from the coordinates, since
 * files need not name the walls, and Gmsh leaves high-order nodes out of its pairs. */
#include "base/status.h"
#include "meshes/gmsh_model.h"
#include "meshes/msh_file.h"
#include "meshes/placement.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* How far a node may lie from a straight side, and from a curved wall, which a file may hold as a spline.
 */
static const double SIDE_TOLERANCE = 1e-9, WALL_TOLERANCE = 1e-4;

/* Under its own name, Gmsh would pick a parser by the extension, and run a script `name.opt` beside the file.
 */
static TgStatus Merge(const char *path)
{
  const int descriptor = open(path, O_RDONLY);
  if (descriptor < 0) return TgFail(TG_BAD_INPUT, "cannot be opened");
  char alias[32];
  (void)snprintf(alias, sizeof alias, "/dev/fd/%d", descriptor);
  int error = 0;
  gmshMerge(alias, &error);
  close(descriptor);
  return TgGmshCheck(error, TG_BAD_INPUT);
}

static TgStatus CheckElementTypes(void)
{
  int *types = NULL, error = 0;
  size_t count = 0;
  gmshModelMeshGetElementTypes(&types, &count, 2, -1, &error);
  const bool quartic = !error && count == 1 && types[0] == TG_GMSH_QUARTIC_TRIANGLE;
  gmshFree(types);
  return quartic ? TG_OK
                 : TgFail(TG_BAD_INPUT, "must hold 15-node triangles alone (mesh with gmsh -2 -order 4)");
}

/* Keeps the nodes that triangles use, scaled so that the period is 1 and the walls are y = b and b + h. */
static TgStatus CopyArrays(const TgGmshArrays *arrays, double eps, TgMesh **mesh)
{
  if (arrays->largest_tag > TG_MAX_MESH_NODES)
    return TgFail(TG_BAD_INPUT, "has node tags past %d", TG_MAX_MESH_NODES);
  int32_t *const place = calloc(arrays->largest_tag + 1, sizeof *place); /* 1 + our index; 0 if unused */
  const TgStatus status =
      place ? TgMeshAllocate(eps, arrays->node_count, arrays->triangle_count, mesh) : TgOutOfMemory();
  if (!status) {
    int32_t count = 0;
    for (size_t i = 0; i < TG_ELEMENT_NODES * arrays->triangle_count; i++) {
      if (!place[arrays->triangles[i]]) place[arrays->triangles[i]] = ++count;
      (*mesh)->elements[i / TG_ELEMENT_NODES].nodes[i % TG_ELEMENT_NODES] = place[arrays->triangles[i]] - 1;
    }
    (*mesh)->node_count = count;
    double period = 0;
    for (size_t n = 0; n < arrays->node_count; n++)
      if (place[arrays->tags[n]]) period = fmax(period, arrays->coordinates[3 * n]);
    for (size_t n = 0; n < arrays->node_count; n++) {
      const int32_t index = place[arrays->tags[n]] - 1;
      const double *const point = &arrays->coordinates[3 * n];
      if (index >= 0)
        (*mesh)->nodes[index] =
            (TgNode){.x = point[0] / period, .y = point[1] / (period * eps), .twin = index};
    }
  }
  free(place);
  return status;
}

/* Finds s from y. */
static TgStatus Flatten(const TgChannel *channel, TgMesh *mesh)
{
  for (int32_t n = 0; n < mesh->node_count; n++) {
    TgNode *const node = &mesh->nodes[n];
    if (!(node->x > -SIDE_TOLERANCE && isfinite(node->y)))
      return TgFail(TG_BAD_INPUT, "has a node at x = %g; the mesh must start at x = 0", node->x);
    if (fabs(node->x - round(node->x)) < SIDE_TOLERANCE) node->x = fabs(round(node->x));
    double b = 0;
    TgChannelTaylor(channel, node->x, 1, &b, &node->h);
    node->s = (node->y - b) / node->h;
  }
  return TG_OK;
}

static TgStatus SnapToWall(TgNode *node, TgSide wall, double eps)
{
  const double s = wall == TG_TOP_WALL, b = node->y - node->s * node->h;
  if (fabs(node->s - s) > WALL_TOLERANCE)
    return TgFail(
        TG_BAD_INPUT,
        "its boundary has y = %g at x = %g, where the walls times eps are at y = %.6g and %.6g; give "
        "the gap, the lower wall and the eps that the mesh was made for",
        eps * node->y, node->x, fabs(b) > SIDE_TOLERANCE * node->h ? eps * b : 0, eps * (b + node->h));
  node->s = s;
  node->wall = wall;
  return TG_OK;
}

/* An edge whose middle node lies in one triangle alone is on the boundary: a periodic side, or else a wall.
 */
static TgStatus MarkWalls(TgMesh *mesh)
{
  int32_t *const uses = calloc((size_t)mesh->node_count + 1, sizeof *uses);
  if (!uses) return TgOutOfMemory();
  for (int32_t e = 0; e < mesh->element_count; e++)
    for (int edge = 0; edge < 3; edge++) uses[mesh->elements[e].nodes[4 + 3 * edge]]++;
  TgStatus status = TG_OK;
  for (int32_t e = 0; e < mesh->element_count; e++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t *const all = mesh->elements[e].nodes;
      const int32_t nodes[5] = {all[edge], all[(edge + 1) % 3], all[3 + 3 * edge], all[4 + 3 * edge],
                                all[5 + 3 * edge]};
      const TgNode *a = &mesh->nodes[nodes[0]], *b = &mesh->nodes[nodes[1]];
      if (uses[nodes[3]] > 1 || (a->x == b->x && (a->x == 0 || a->x == 1))) continue;
      const TgSide wall = a->s + b->s < 2 * WALL_TOLERANCE ? TG_BOTTOM_WALL : TG_TOP_WALL;
      for (int i = 0; i < 5 && !status; i++) status = SnapToWall(&mesh->nodes[nodes[i]], wall, mesh->eps);
    }
  free(uses);
  return status;
}

static int32_t ListSide(const TgMesh *mesh, double x, int32_t *side)
{
  int32_t count = 0;
  for (int32_t n = 0; n < mesh->node_count; n++)
    if (mesh->nodes[n].x == x) side[count++] = n;
  return count;
}

static TgStatus PairSides(TgMesh *mesh)
{
  int32_t *const left = calloc(2 * (size_t)mesh->node_count + 1, sizeof *left);
  if (!left) return TgOutOfMemory();
  int32_t *const right = left + mesh->node_count;
  const int32_t count = ListSide(mesh, 0, left);
  bool paired = count > 0 && ListSide(mesh, 1, right) == count;
  for (int32_t i = 0; i < count && paired; i++) {
    TgNode *const node = &mesh->nodes[right[i]];
    int32_t j = 0;
    while (j < count && fabs(mesh->nodes[left[j]].s - node->s) > 1e-7) j++;
    paired = j < count;
    if (paired) node->twin = left[j];
    node->s = mesh->nodes[node->twin].s;
  }
  free(left);
  if (!paired)
    return TgFail(TG_BAD_INPUT, "is not periodic: the nodes of its left and right sides do not match");

  int32_t bottom = 0;
  for (int32_t n = 0; n < mesh->node_count; n++) bottom += mesh->nodes[n].wall == TG_BOTTOM_WALL;
  if ((int64_t)bottom * count == mesh->node_count)
    mesh->resolution = (TgResolution){.across = count - 1, .along = bottom - 1};
  return TG_OK;
}

TgStatus TgMeshRead(const char *path, const TgChannel *channel, double eps, TgMesh **mesh)
{
  *mesh = NULL;
  TgGmshModel model = {0};
  TgGmshArrays arrays = {0};
  TgStatus status = TgMshCheckWhole(path, "$EndElements", TG_BAD_INPUT);
  if (status) return status;
  status = TgGmshModelOpen(&model);
  if (!status) status = Merge(path);
  if (!status) status = CheckElementTypes();
  if (!status) status = TgGmshArraysGet(&arrays);
  TgGmshModelClose(&model);
  if (!status) status = CopyArrays(&arrays, eps, mesh);
  TgGmshArraysFree(&arrays);
  if (!status) status = Flatten(channel, *mesh);
  if (!status) status = MarkWalls(*mesh);
  if (!status) status = PairSides(*mesh);
  if (!status) status = TgMeshPlaceNodes(channel, *mesh);
  if (status) {
    TgMeshDestroy(*mesh);
    *mesh = NULL;
  }
  return TgBlame(status, path);
}
