/* From a triangulation to 15-node triangles. */
#include "meshes/graded/building.h"

#include "text/status.h"

#include <math.h>
#include <stdlib.h>

/* The three nodes inside an edge are numbered in a row, from its lower vertex. firsts holds the first. */
static int32_t EdgeNode(TgEdgeTable *firsts, int32_t a, int32_t b, int i, TgMesh *mesh)
{
  int32_t *const first = TgEdgeTableEnter(firsts, a, b);
  if (!*first) {
    *first = mesh->node_count;
    mesh->node_count += 3;
  }
  return *first + (a < b ? i : 2 - i);
}

static void ConnectEdge(const TgTriangulation *triangulation, int32_t element, int edge, TgEdgeTable *firsts,
                        TgMesh *mesh)
{
  const TgLeaf *const leaf = &triangulation->leaves[element];
  const int32_t a = leaf->vertices[edge], b = leaf->vertices[(edge + 1) % 3];
  const TgVertex *start = &triangulation->vertices[a], *end = &triangulation->vertices[b];
  const bool right_side = TgEdgeIsPeriodic(start, end) && mesh->nodes[a].twin != a;
  for (int i = 0; i < 3; i++) {
    const int32_t node = mesh->elements[element].nodes[3 + 3 * edge + i] = EdgeNode(firsts, a, b, i, mesh);
    mesh->nodes[node].twin = right_side ? EdgeNode(firsts, start->partner, end->partner, i, mesh) : node;
    mesh->nodes[node].wall = leaf->walls[edge];
  }
  for (int i = 0; i < 2 && leaf->walls[edge]; i++) {
    const int32_t vertex = i ? a : b, partner = triangulation->vertices[vertex].partner;
    mesh->nodes[vertex].wall = mesh->nodes[partner < 0 ? vertex : partner].wall = leaf->walls[edge];
  }
}

/* By Euler's formula, one sheet without holes has one edge less than it has vertices and triangles together.
 */
TgStatus TgTriangulationConnect(const TgTriangulation *triangulation, TgMesh **mesh)
{
  const size_t leaves = (size_t)triangulation->leaf_count, vertices = (size_t)triangulation->vertex_count;
  TgEdgeTable firsts = {0};
  TgStatus status = TgMeshAllocate(&triangulation->walls.channel, triangulation->walls.eps,
                                   4 * vertices + 6 * leaves + TG_ELEMENT_NODES * 2, leaves, mesh);
  if (!status) status = TgEdgeTableReserve(&firsts, vertices + leaves + TG_ELEMENT_NODES);
  if (status) return status;
  TgMesh *const made = *mesh;
  made->node_count = triangulation->vertex_count;
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    const TgVertex *const vertex = &triangulation->vertices[v];
    const bool right_side = vertex->partner >= 0 && triangulation->vertices[vertex->partner].x < vertex->x;
    made->nodes[v] = (TgNode){.x = vertex->x, .y = vertex->y, .twin = right_side ? vertex->partner : v};
  }
  for (int32_t e = 0; e < made->element_count && !status; e++) {
    for (int i = 0; i < 3; i++) {
      made->elements[e].nodes[i] = triangulation->leaves[e].vertices[i];
      ConnectEdge(triangulation, e, i, &firsts, made);
      made->elements[e].nodes[TG_ELEMENT_NODES - 3 + i] = made->nodes[made->node_count].twin =
          made->node_count;
      made->node_count++;
    }
    if (firsts.count >= vertices + leaves) status = TgFail(TG_BAD_INPUT, "the triangles leave a hole");
  }
  if (!status && firsts.count + 1 < vertices + leaves)
    status = TgFail(
        TG_BAD_INPUT,
        "its triangles form several sheets that share no nodes; keep one, or join them (Coherence Mesh)");
  free(firsts.entries);
  return status;
}

/* ---- An unstructured mesh ---- */

/* By the x of the centroid, which the error stands in for while the leaves are sorted. */
static int CompareLeaves(const void *first, const void *second)
{
  const TgLeaf *a = first, *b = second;
  if (a->error != b->error) return (a->error > b->error) - (a->error < b->error);
  return a->vertices[0] != b->vertices[0] ? a->vertices[0] - b->vertices[0] : a->vertices[1] - b->vertices[1];
}

static void SortLeaves(TgTriangulation *triangulation)
{
  for (int32_t t = 0; t < triangulation->leaf_count; t++) {
    TgLeaf *const leaf = &triangulation->leaves[t];
    leaf->error = 0;
    for (int v = 0; v < 3; v++) leaf->error += triangulation->vertices[leaf->vertices[v]].x;
  }
  qsort(triangulation->leaves, (size_t)triangulation->leaf_count, sizeof(TgLeaf), CompareLeaves);
  for (int32_t t = 0; t < triangulation->leaf_count; t++) triangulation->leaves[t].error = 0;
}

/* A moving wall runs along its slope. */
static void TiltWallNodes(const TgWalls *walls, const int32_t *nodes, int edge, TgMesh *mesh)
{
  const int along[5] = {edge, 3 + 3 * edge, 4 + 3 * edge, 5 + 3 * edge, (edge + 1) % 3};
  const double run = mesh->nodes[nodes[along[4]]].x - mesh->nodes[nodes[edge]].x;
  for (int i = 0; i < 5 && run != 0; i++) {
    TgNode *const node = &mesh->nodes[nodes[along[i]]];
    const TgSection section = TgWallsSection(walls, node->x, i < 4 ? run : -run);
    node->b_x = section.wall[node->wall == TG_TOP_WALL][1];
    node->b_xx = 2 * section.wall[node->wall == TG_TOP_WALL][2];
  }
}

static void PlaceElement(const TgTriangulation *triangulation, int32_t element, TgMesh *mesh)
{
  const TgLeaf *const leaf = &triangulation->leaves[element];
  const TgRoot *const root = &triangulation->roots[leaf->root];
  for (int i = 0; i < TG_ELEMENT_NODES; i++) {
    TgNode *const node = &mesh->nodes[mesh->elements[element].nodes[i]];
    double place[3] = {0};
    if (root->is_still && !node->wall) node->wall = mesh->nodes[node->twin].wall = TG_STILL_FLUID;
    if (node->h > 0) continue;
    for (int v = 0; v < 3; v++)
      for (int j = 0; j < 3; j++) place[j] += TG_ELEMENT_LATTICE[i][v] * leaf->places[v][j] / 4;
    if (i >= 3) TgRootMap(&triangulation->walls, root, place, &node->x, &node->y);
    node->s = node->y;
    node->h = 1;
  }
  TgGrading *const grading = &mesh->gradings[element];
  grading->curved = root->follows[0] || root->follows[1] || root->follows[2];
  for (int v = 0; v < 3; v++) {
    const TgVertex *const vertex = &triangulation->vertices[leaf->vertices[v]];
    grading->reach[v] = fmin(vertex->longest, vertex->clearance);
    grading->remoteness[v] = TgVertexRemoteness(vertex);
    grading->level[v] = vertex->level;
  }
  for (int edge = 0; edge < 3; edge++)
    if (leaf->walls[edge]) TiltWallNodes(&triangulation->walls, mesh->elements[element].nodes, edge, mesh);
}

/* Whether each of the 16 small triangles between an element's nodes is counter-clockwise. */
static bool IsUnfolded(const TgMesh *mesh, int32_t element)
{
  const TgNode *at[5][5];
  for (int i = 0; i < TG_ELEMENT_NODES; i++)
    at[TG_ELEMENT_LATTICE[i][1]][TG_ELEMENT_LATTICE[i][2]] = &mesh->nodes[mesh->elements[element].nodes[i]];
  for (int i = 0; i < 4; i++)
    for (int j = 0; i + j < 4; j++)
      for (int flip = 0; flip <= (i + j < 3); flip++) {
        const TgNode *a = at[i + flip][j + flip], *b = at[i + !flip][j + flip], *c = at[i + flip][j + !flip];
        if (!((b->x - a->x) * (c->y - a->y) > (c->x - a->x) * (b->y - a->y))) return false;
      }
  return true;
}

TgStatus TgTriangulationMesh(TgTriangulation *triangulation, TgMesh **mesh)
{
  SortLeaves(triangulation);
  TgStatus status = TgTriangulationConnect(triangulation, mesh);
  if (!status) {
    (*mesh)->gradings = calloc((size_t)triangulation->leaf_count + 1, sizeof(TgGrading));
    if (!(*mesh)->gradings) status = TgOutOfMemory();
  }
  for (int32_t e = 0; e < triangulation->leaf_count && !status; e++) {
    PlaceElement(triangulation, e, *mesh);
    if (!IsUnfolded(*mesh, e))
      status =
          TgFail(TG_BAD_INPUT, "the triangle at x = %g folds over as it follows the wall; refine it there",
                 (*mesh)->nodes[(*mesh)->elements[e].nodes[0]].x);
  }
  return TgMeshFinish(status, mesh);
}
