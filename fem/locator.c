#include "fem/locator.h"

#include "base/intervals.h"
#include "base/status.h"

#include <math.h>
#include <stdlib.h>

static int CompareDoubles(const void *first, const void *second)
{
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

static TgStatus FindBorders(TgLocator *locator)
{
  const TgMesh *const mesh = locator->mesh;
  size_t count = 0;
  for (int32_t n = 0; n < mesh->node_count; n++) count += mesh->nodes[n].wall == TG_BOTTOM_WALL;
  locator->borders = calloc(count + 1, sizeof *locator->borders);
  if (!locator->borders) return TgOutOfMemory();
  count = 0;
  for (int32_t n = 0; n < mesh->node_count; n++)
    if (mesh->nodes[n].wall == TG_BOTTOM_WALL) locator->borders[count++] = mesh->nodes[n].x;
  qsort(locator->borders, count, sizeof *locator->borders, CompareDoubles);
  locator->slab_count = (int32_t)(count / 4);
  for (int32_t i = 0; i <= locator->slab_count; i++) locator->borders[i] = locator->borders[4 * i];
  return TG_OK;
}

int32_t TgLocatorSlab(const TgLocator *locator, double x)
{
  return TgFindInterval(locator->slab_count, locator->borders, x);
}

/* Moves each slab's start down by one for each element in it, and lists the elements once there is room. */
static void EnterElements(TgLocator *locator)
{
  for (int32_t e = locator->mesh->element_count - 1; e >= 0; e--) {
    TgShape shape;
    TgShapeInitializeCorners(locator->mesh, e, &shape);
    const double right = fmax(shape.x[0], fmax(shape.x[1], shape.x[2]));
    for (int32_t slab = TgLocatorSlab(locator, shape.left); locator->borders[slab] < right; slab++) {
      const int32_t entry = --locator->starts[slab];
      if (!locator->elements) continue;
      locator->elements[entry] = e;
      locator->heights[entry][0] = fmin(shape.s[0], fmin(shape.s[1], shape.s[2]));
      locator->heights[entry][1] = fmax(shape.s[0], fmax(shape.s[1], shape.s[2]));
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

/* Round-off may put a point just outside every element, so the one that it is least outside of wins. */
int32_t TgLocate(const TgLocator *locator, double x, double s, TgPlace *place)
{
  const int32_t slab = TgLocatorSlab(locator, x);
  int32_t best = 0;
  double best_depth = -INFINITY;
  for (int32_t entry = locator->starts[slab]; entry < locator->starts[slab + 1] && best_depth < -1e-14;
       entry++) {
    if (s < locator->heights[entry][0] - 1e-12 || s > locator->heights[entry][1] + 1e-12) continue;
    TgShape shape;
    TgShapeInitializeCorners(locator->mesh, locator->elements[entry], &shape);
    const TgPlace candidate = TgShapeLocate(&shape, x, s);
    const double depth = fmin(candidate.lambda[0], fmin(candidate.lambda[1], candidate.lambda[2]));
    if (depth <= best_depth) continue;
    best = locator->elements[entry];
    best_depth = depth;
    *place = candidate;
  }
  return best;
}
