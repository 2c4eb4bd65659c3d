#include "fem/flow.h"

#include "base/parallel/parallel.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>

/* ---- Finding the element that holds a point ---- */

/* A point of an element may lie beyond its vertices: by round-off, and by the bulge. */
static TgBox BoxOf(const void *context, int32_t element)
{
  const TgMesh *const mesh = context;
  TgTriangle shape;
  TgTriangleInitializeCorners(mesh, element, &shape);
  double bulge = 0;
  if (mesh->gradings && mesh->gradings[element].curved) {
    TgTriangleInitialize(mesh, element, &shape);
    for (int i = 0; i < TG_ELEMENT_NODES; i++) bulge = fmax(bulge, fabs(shape.bulges[i]));
  }
  const double margin = 1e-12 * (1 + fabs(shape.s[0])) + 1.5 * bulge;
  return (TgBox){{shape.left / mesh->eps, TgLeast(shape.s) - margin},
                 .high = {TgMost(shape.x) / mesh->eps, TgMost(shape.s) + margin}};
}

/* Under a bulge it is Newton's method along the vertical line, from inside the element. */
static TgPlace PlaceIn(const TgMesh *mesh, int32_t element, double x, double y)
{
  enum { NEWTON_STEPS = 8 };
  TgTriangle shape;
  TgTriangleInitializeCorners(mesh, element, &shape);
  if (!mesh->gradings || !mesh->gradings[element].curved) return TgTriangleLocate(&shape, x, y);
  double low = 0, high = 0, s = y;
  TgTriangleInitialize(mesh, element, &shape);
  TgTriangleSection(&shape, x, &low, &high);
  for (int step = 0; step < NEWTON_STEPS; step++) {
    const double inside = fmin(high, fmax(low, s)), before = s;
    const TgMapping at = TgTriangleMap(&shape, TgTriangleLocate(&shape, x, inside));
    s = inside - (inside + at.bulge - y) / at.y_s;
    if (fabs(s - before) <= 1e-8 * (high - low)) break;
  }
  return TgTriangleLocate(&shape, x, s);
}

/* Round-off may put a point just outside every element, so the one that it is least outside of wins. A point
 * on a vertical face in one periodic side may belong to the other. */
int32_t TgLocate(const TgFlow *flow, double x, double s, TgPlace *place)
{
  const double start = flow->start, end = flow->end;
  if (x < start || x > end) x = fmin(end, fmax(start, x - floor(x - start)));
  int32_t best = 0;
  double best_depth = -INFINITY;
  *place = TgNodePlace(1, 0);
  for (int tries = x == start ? 2 : 1; tries > 0 && best_depth < -1e-3; tries--, x = end) {
    const TgBox point = TgBoxAround(x / flow->space.mesh->eps, s, 0);
    for (int32_t cursor = 0, element;
         best_depth < -1e-14 && (element = TgNextItem(flow->boxes, point, &cursor)) >= 0;) {
      const TgPlace candidate = PlaceIn(flow->space.mesh, element, x, s);
      if (TgLeast(candidate.lambda) <= best_depth) continue;
      best = element;
      best_depth = TgLeast(candidate.lambda);
      *place = candidate;
    }
  }
  return best;
}

/* ---- The fields ---- */

TgState TgFlowCombine(const TgFlow *flow, int32_t element, const double *basis)
{
  const int32_t *const nodes = TgElementNodes(&flow->space, element);
  TgState sum = {{0}};
  for (int i = 0; i < flow->space.element_size; i++)
    for (int f = 0; f < TG_FIELDS; f++) sum.at[f] += basis[i] * flow->states[nodes[i]].at[f];
  return sum;
}

TgState TgFlowAt(const TgFlow *flow, double x, double s)
{
  TgPlace place;
  double basis[TG_MOST_NODES];
  const int32_t element = TgLocate(flow, x, s, &place);
  TgBasisEvaluate(flow->space.degree, place, basis, NULL);
  return TgFlowCombine(flow, element, basis);
}

void TgFlowSection(const TgFlow *flow, double x, int count, const double *s, TgState *states)
{
  double b = 0, h = 1;
  if (flow->space.mesh->gradings) TgChannelTaylor(&flow->space.mesh->channel, x, 1, &b, &h);
  for (int i = 0; i < count; i++) states[i] = TgFlowAt(flow, x, b + s[i] * h);
}

static TgStatus Allocate(MPI_Comm comm, const TgMesh *mesh, TgFlow *flow)
{
  const TgStatus status = TgSpaceCreate(comm, mesh, TgResolutionDegree(mesh->resolution), &flow->space);
  if (status) return status;
  const size_t count = (size_t)mesh->element_count;
  flow->states = calloc((size_t)flow->space.total, sizeof *flow->states);
  flow->shares = calloc(count, sizeof *flow->shares);
  flow->boxes = TgBoxTree(mesh->element_count, BoxOf, mesh);
  flow->start = flow->end = mesh->nodes->x;
  for (const TgNode *node = mesh->nodes; node < mesh->nodes + mesh->node_count; node++) {
    flow->start = PetscMin(flow->start, node->x);
    flow->end = PetscMax(flow->end, node->x);
  }
  return flow->states && flow->shares && flow->boxes ? TG_OK : TgOutOfMemory();
}

TgStatus TgFlowCreate(MPI_Comm comm, const TgMesh *mesh, TgFlow **flow)
{
  *flow = calloc(1, sizeof **flow);
  return TgAgree(comm, *flow ? Allocate(comm, mesh, *flow) : TgOutOfMemory());
}

void TgFlowShare(TgFlow *flow)
{
  const TgSpace *const space = &flow->space;
  for (int rank = 0; rank < space->ranks; rank++) {
    const int32_t *const nodes = space->firsts + rank,
                         element = TgFirstElement(space->mesh, rank, space->ranks);
    MPI_Bcast(flow->states + nodes[0], TG_FIELDS * (nodes[1] - nodes[0]), MPI_DOUBLE, rank, space->comm);
    MPI_Bcast(flow->shares + element, TgFirstElement(space->mesh, rank + 1, space->ranks) - element,
              MPI_DOUBLE, rank, space->comm);
  }
}

void TgFlowDestroy(TgFlow *flow)
{
  if (!flow) return;
  TgSpaceDestroy(&flow->space);
  free(flow->states);
  free(flow->shares);
  free(flow->boxes);
  free(flow);
}
