#include "meshes/mesh.h"

#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>

const int8_t TG_ELEMENT_LATTICE[TG_ELEMENT_NODES][3] = {
    {4, 0, 0}, {0, 4, 0}, {0, 0, 4}, {3, 1, 0}, {2, 2, 0}, {1, 3, 0}, {0, 3, 1}, {0, 2, 2},
    {0, 1, 3}, {1, 0, 3}, {2, 0, 2}, {3, 0, 1}, {2, 1, 1}, {1, 2, 1}, {1, 1, 2}};

TgStatus TgMeshAllocate(const TgChannel *channel, double eps, size_t node_count, size_t element_count,
                        TgMesh **mesh)
{
  *mesh = malloc(sizeof **mesh);
  if (!*mesh) return TgOutOfMemory();
  **mesh = (TgMesh){.eps = eps,
                    .node_count = (int32_t)node_count,
                    .element_count = (int32_t)element_count,
                    .nodes = calloc(node_count, sizeof(TgNode)),
                    .elements = calloc(element_count, sizeof(TgElement)),
                    .channel = TgChannelRetain(channel)};
  return (*mesh)->nodes && (*mesh)->elements ? TG_OK : TgOutOfMemory();
}

void TgMeshDestroy(TgMesh *mesh)
{
  if (!mesh) return;
  free(mesh->nodes);
  free(mesh->elements);
  free(mesh->gradings);
  TgChannelRelease(&mesh->channel);
  free(mesh);
}

TgStatus TgMeshFinish(TgStatus status, TgMesh **mesh)
{
  if (!status) return TG_OK;
  TgMeshDestroy(*mesh);
  *mesh = NULL;
  return status;
}

void TgMeshNodePlace(const TgMesh *mesh, int32_t node, double *x, double *s)
{
  static const double SHIFTS[] = {0, -2e-15, 2e-15};
  const TgNode *const at = &mesh->nodes[node];
  double least = INFINITY;
  *x = at->x;
  *s = at->s;
  for (int i = 0; i < 3 && mesh->gradings && least > 1e-9; i++) {
    double b = 0, h = 0;
    TgChannelTaylor(&mesh->channel, at->x + SHIFTS[i], 1, &b, &h);
    const double exact = (at->y - b) / h, inside = fmin(1, fmax(0, exact));
    if (fabs(exact - inside) >= least) continue;
    least = fabs(exact - inside);
    *x = at->x + SHIFTS[i];
    *s = inside;
  }
}

typedef struct {
  double x, s; /* first, for sorting */
  TgElement element;
} SortedElement;

/* Triangles that are all counter-clockwise in x and s tile the gap. */
static TgStatus SortElements(TgMesh *mesh)
{
  SortedElement *const sorted = calloc((size_t)mesh->element_count, sizeof *sorted);
  if (!sorted) return TgOutOfMemory();
  bool overlap = false;
  for (int32_t e = 0; e < mesh->element_count; e++) {
    const int32_t *const nodes = mesh->elements[e].nodes;
    const TgNode *a = &mesh->nodes[nodes[0]], *b = &mesh->nodes[nodes[1]], *c = &mesh->nodes[nodes[2]];
    sorted[e] = (SortedElement){a->x + b->x + c->x, a->s + b->s + c->s, mesh->elements[e]};
    overlap = overlap || !((b->x - a->x) * (c->s - a->s) > (c->x - a->x) * (b->s - a->s));
  }
  qsort(sorted, (size_t)mesh->element_count, sizeof *sorted, TgComparePairs);
  for (int32_t e = 0; e < mesh->element_count; e++) mesh->elements[e] = sorted[e].element;
  free(sorted);
  if (!overlap) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "triangles overlap once the mesh follows the wall; refine it where it is steep");
}

/* In long double the sums are exact, so that the nodes of a column share one x to the last bit. */
static void SpaceNodesEvenly(TgMesh *mesh)
{
  for (int32_t e = 0; e < mesh->element_count; e++) {
    const int32_t *const nodes = mesh->elements[e].nodes;
    for (int i = 3; i < TG_ELEMENT_NODES; i++) {
      long double x = 0, s = 0;
      for (int v = 0; v < 3; v++) {
        x += TG_ELEMENT_LATTICE[i][v] * (long double)mesh->nodes[nodes[v]].x;
        s += TG_ELEMENT_LATTICE[i][v] * (long double)mesh->nodes[nodes[v]].s;
      }
      mesh->nodes[nodes[i]].x = (double)(x / 4);
      mesh->nodes[nodes[i]].s = (double)(s / 4);
    }
  }
}

static void MapToGap(TgMesh *mesh)
{
  double b[3] = {0}, h[3] = {0}, taylor_x = -1;
  for (int32_t n = 0; n < mesh->node_count; n++) {
    TgNode *const node = &mesh->nodes[n];
    if (node->x != taylor_x) TgChannelTaylor(&mesh->channel, node->x - floor(node->x), 3, b, h);
    taylor_x = node->x;
    node->y = b[0] + node->s * h[0];
    node->h = h[0];
    node->h_x = h[1];
    node->h_xx = 2 * h[2];
    node->b_x = b[1];
    node->b_xx = 2 * b[2];
  }
}

TgStatus TgMeshPlaceNodes(TgMesh *mesh)
{
  SpaceNodesEvenly(mesh);
  MapToGap(mesh);
  return SortElements(mesh);
}
