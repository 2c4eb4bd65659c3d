#include "fem/flow.h"

#include "base/arrays.h"
#include "base/status.h"

#include <math.h>
#include <stdlib.h>

static TgStatus FindBorders(TgLocator *locator)
{
  const TgMesh *const mesh = locator->mesh;
  size_t count = 0;
  for (int32_t n = 0; n < mesh->node_count; n++) count += mesh->nodes[n].wall == TG_BOTTOM_WALL;
  double *const borders = locator->borders = calloc(count / 3 + 1, sizeof *borders), end = -INFINITY;
  if (!borders) return TgOutOfMemory();
  for (int32_t e = 0; e < mesh->element_count; e++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t *const nodes = mesh->elements[e].nodes;
      if (mesh->nodes[nodes[4 + 3 * edge]].wall != TG_BOTTOM_WALL) continue;
      const double left = mesh->nodes[nodes[edge]].x, right = mesh->nodes[nodes[(edge + 1) % 3]].x;
      if (left < right) borders[locator->slab_count++] = left;
      end = fmax(end, right);
    }
  qsort(borders, (size_t)locator->slab_count, sizeof *borders, TgCompareDoubles);
  borders[locator->slab_count] = end;
  return TG_OK;
}

int32_t TgLocatorSlab(const TgLocator *locator, double x)
{
  return TgFindInterval(locator->slab_count, locator->borders, x);
}

/* How far in s a point of an element may lie beyond its vertices: by round-off, and by the bulge. */
static double Margin(const TgMesh *mesh, int32_t element)
{
  double bulge = 0;
  if (mesh->gradings && mesh->gradings[element].curved) {
    TgTriangle shape;
    TgTriangleInitialize(mesh, element, &shape);
    for (int i = 0; i < TG_ELEMENT_NODES; i++) bulge = fmax(bulge, fabs(shape.bulges[i]));
  }
  return 1e-12 * (1 + fabs(mesh->nodes[mesh->elements[element].nodes[0]].s)) + 1.5 * bulge;
}

/* Moves each slab's start down by one for each element in it, and lists the elements once there is room. */
static void EnterElements(TgLocator *locator)
{
  for (int32_t e = locator->mesh->element_count - 1; e >= 0; e--) {
    TgTriangle shape;
    TgTriangleInitializeCorners(locator->mesh, e, &shape);
    const double right = fmax(shape.x[0], fmax(shape.x[1], shape.x[2])), margin = Margin(locator->mesh, e);
    for (int32_t slab = TgLocatorSlab(locator, shape.left); locator->borders[slab] < right; slab++) {
      const int32_t entry = --locator->starts[slab];
      if (!locator->elements) continue;
      locator->elements[entry] = e;
      locator->heights[entry][0] = fmin(shape.s[0], fmin(shape.s[1], shape.s[2])) - margin;
      locator->heights[entry][1] = fmax(shape.s[0], fmax(shape.s[1], shape.s[2])) + margin;
    }
  }
}

TgStatus TgLocatorCreate(const TgMesh *mesh, TgLocator *locator)
{
  *locator = (TgLocator){.mesh = mesh};
  const TgStatus status = FindBorders(locator);
  if (status) return status;
  locator->starts = calloc((size_t)locator->slab_count + 1, sizeof *locator->starts);
  if (!locator->starts) return TgOutOfMemory();
  EnterElements(locator);
  int32_t total = 0;
  for (int32_t slab = 0; slab <= locator->slab_count; slab++) {
    total -= locator->starts[slab];
    locator->starts[slab] = total;
  }
  locator->elements = calloc((size_t)total + 1, sizeof *locator->elements);
  locator->heights = calloc((size_t)total + 1, sizeof *locator->heights);
  if (!locator->elements || !locator->heights) return TgOutOfMemory();
  EnterElements(locator);
  return TG_OK;
}

void TgLocatorDestroy(TgLocator *locator)
{
  free(locator->borders);
  free(locator->starts);
  free(locator->elements);
  free(locator->heights);
}

static double Depth(TgPlace place)
{
  return fmin(place.lambda[0], fmin(place.lambda[1], place.lambda[2]));
}

/* Under a bulge it is Newton's method along the vertical line, from inside the element. */
static TgPlace PlaceIn(const TgMesh *mesh, int32_t element, double x, double y)
{
  enum { NEWTON_STEPS = 8 };
  TgTriangle shape;
  TgTriangleInitializeCorners(mesh, element, &shape);
  if (!mesh->gradings || !mesh->gradings[element].curved || x < shape.left || x > shape.left + shape.width)
    return TgTriangleLocate(&shape, x, y);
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
 * on a vertical face may belong to the slab before. */
int32_t TgLocate(const TgLocator *locator, double x, double s, TgPlace *place)
{
  const double start = locator->borders[0], end = locator->borders[locator->slab_count];
  if (x < start || x > end) x = fmin(end, fmax(start, x - floor(x - start)));
  int32_t slab = TgLocatorSlab(locator, x), best = locator->elements[locator->starts[slab]];
  double best_depth = -INFINITY;
  *place = TgNodePlace(1, 0);
  for (int tries = 0; tries < 2 && best_depth < -1e-3; tries++) {
    for (int32_t entry = locator->starts[slab]; entry < locator->starts[slab + 1] && best_depth < -1e-14;
         entry++) {
      if (s < locator->heights[entry][0] || s > locator->heights[entry][1]) continue;
      const TgPlace candidate = PlaceIn(locator->mesh, locator->elements[entry], x, s);
      if (Depth(candidate) <= best_depth) continue;
      best = locator->elements[entry];
      best_depth = Depth(candidate);
      *place = candidate;
    }
    if (slab-- == 0) slab = locator->slab_count - 1, x = end;
  }
  return best;
}
