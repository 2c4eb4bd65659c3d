#include "fem/flow.h"

#include "base/parallel/parallel.h"
#include "base/status.h"

#include <math.h>
#include <stdlib.h>

/* ---- Finding the element that holds a point ----
 *
 * A tree of boxes in x and s. Each is followed by its two halves, down to those of single elements. */

struct TgBox {
  double low[2], high[2];
  int32_t element; /* or -1 */
  int32_t size;    /* how many boxes its branch has, with itself */
};

/* A point of an element may lie beyond its vertices: by round-off, and by the bulge. */
static TgBox BoxOf(const TgMesh *mesh, int32_t element)
{
  TgTriangle shape;
  TgTriangleInitializeCorners(mesh, element, &shape);
  double bulge = 0;
  if (mesh->gradings && mesh->gradings[element].curved) {
    TgTriangleInitialize(mesh, element, &shape);
    for (int i = 0; i < TG_ELEMENT_NODES; i++) bulge = fmax(bulge, fabs(shape.bulges[i]));
  }
  const double margin = 1e-12 * (1 + fabs(shape.s[0])) + 1.5 * bulge;
  return (TgBox){
      {shape.left, TgLeast(shape.s) - margin}, {TgMost(shape.x), TgMost(shape.s) + margin}, element, 1};
}

static double Centre(const TgBox *box, int axis)
{
  return (box->low[axis] + box->high[axis]) / 2;
}

/* Makes the branch of these elements' boxes. It parts them at their mean, along the axis in which they are
 * truly the more widely spread. */
static void Branch(double eps, TgBox *elements, int32_t count, TgBox *branch)
{
  *branch = *elements;
  if (count == 1) return;
  double means[2] = {0}, spreads[2] = {0};
  for (int32_t i = 0; i < count; i++)
    for (int axis = 0; axis < 2; axis++) {
      means[axis] += Centre(&elements[i], axis);
      spreads[axis] += fabs(Centre(&elements[i], axis) - Centre(elements, axis));
      branch->low[axis] = PetscMin(branch->low[axis], elements[i].low[axis]);
      branch->high[axis] = PetscMax(branch->high[axis], elements[i].high[axis]);
    }
  const int axis = eps * spreads[1] > spreads[0];
  int32_t below = 0;
  for (int32_t i = 0; i < count; i++)
    if (Centre(&elements[i], axis) * count < means[axis]) {
      const TgBox moved = elements[i];
      elements[i] = elements[below];
      elements[below++] = moved;
    }
  if (below == 0 || below == count) below = count / 2;
  branch->element = -1;
  branch->size = 2 * count - 1;
  Branch(eps, elements, below, branch + 1);
  Branch(eps, elements + below, count - below, branch + 2 * below);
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
  const TgBox *const root = flow->boxes;
  const double start = root->low[0], end = root->high[0];
  if (x < start || x > end) x = fmin(end, fmax(start, x - floor(x - start)));
  int32_t best = 0;
  double best_depth = -INFINITY;
  *place = TgNodePlace(1, 0);
  for (int tries = x == start ? 2 : 1; tries > 0 && best_depth < -1e-3; tries--, x = end)
    for (const TgBox *box = root; box < root + root->size && best_depth < -1e-14;) {
      const bool is_inside =
          (x >= box->low[0]) & (x <= box->high[0]) & (s >= box->low[1]) & (s <= box->high[1]);
      const int32_t element = is_inside ? box->element : -1;
      box += is_inside ? 1 : box->size;
      if (element < 0) continue;
      const TgPlace candidate = PlaceIn(flow->space.mesh, element, x, s);
      if (TgLeast(candidate.lambda) <= best_depth) continue;
      best = element;
      best_depth = TgLeast(candidate.lambda);
      *place = candidate;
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
  flow->boxes = malloc(2 * count * sizeof *flow->boxes);
  TgBox *const elements = calloc(count, sizeof *elements);
  const bool has_room = flow->states && flow->shares && flow->boxes && elements;
  for (int32_t e = 0; e < mesh->element_count && has_room; e++) elements[e] = BoxOf(mesh, e);
  if (has_room) Branch(mesh->eps, elements, mesh->element_count, flow->boxes);
  free(elements);
  return has_room ? TG_OK : TgOutOfMemory();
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
