#include "fem/integrals.h"

#include "base/legendre.h"
#include "base/parallel/parallel.h"
#include "fem/physics/inertia.h"
#include "geometry/channel.h"
#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  int count;
  double points[TG_MOST_LINE_POINTS], weights[TG_MOST_LINE_POINTS];
} Gauss;

static Gauss GaussOf(int count)
{
  Gauss gauss = {.count = count};
  TgGaussRule(count, gauss.points, gauss.weights);
  return gauss;
}

/* On an unstructured mesh, the element's s is turned into the channel's. */
static void FillLine(const TgFlow *flow, int32_t element, const TgTriangle *shape, double x, double dx,
                     const Gauss *gauss, TgLine *line)
{
  double low = 0, high = 0, b = 0;
  TgTriangleSection(shape, x, &low, &high);
  line->x = x - floor(x);
  line->count = gauss->count;
  if (shape->kind == TG_MAPPED) line->h = TgTriangleStretch(shape, TgTriangleLocate(shape, x, low));
  else TgChannelTaylor(&flow->space.mesh->channel, x, 1, &b, &line->h);
  for (int j = 0; j < gauss->count; j++) {
    double basis[TG_MOST_NODES];
    line->s[j] = low + (high - low) * gauss->points[j];
    line->weights[j] = dx * (high - low) * gauss->weights[j];
    const TgPlace place = TgTriangleLocate(shape, x, line->s[j]);
    TgBasisEvaluate(flow->space.degree, place, basis, NULL);
    line->states[j] = TgFlowCombine(flow, element, basis);
    if (shape->kind == TG_MAPPED) continue;
    const TgMapping at = TgTriangleMap(shape, place);
    line->s[j] = (line->s[j] + at.bulge - b) / line->h;
    line->weights[j] *= at.y_s / line->h;
  }
}

/* The first cut to the right of x, or `end` if that is nearer. The cuts repeat with the period. */
static double NextCut(const TgCuts *cuts, double x, double end)
{
  const double beyond = x + TG_SAME_PLACE, periods = floor(beyond);
  const double next = periods + cuts->x[TgFindInterval(cuts->count, cuts->x, beyond - periods) + 1];
  return next < end - TG_SAME_PLACE ? next : end;
}

/* A vertical cut through the middle vertex leaves two triangles that each have a vertical edge. */
void TgFlowVisitLines(const TgFlow *flow, int along, int across, const TgCuts *cuts, TgLineVisitor visit,
                      void *context)
{
  const Gauss in_x = GaussOf(along), in_s = GaussOf(across);
  TgLine line;
  for (int32_t e = flow->space.first_element; e < flow->space.first_element + flow->space.element_count;
       e++) {
    TgTriangle shape;
    TgTriangleInitialize(flow->space.mesh, e, &shape);
    const double a = shape.x[0], b = shape.x[1], c = shape.x[2];
    const double middle = fmax(fmin(a, b), fmin(fmax(a, b), c)), end = TgMost(shape.x);
    double left = shape.left;
    while (left < end) {
      const double right = NextCut(cuts, left, left < middle ? middle : end);
      for (int i = 0; i < along; i++) {
        FillLine(flow, e, &shape, left + (right - left) * in_x.points[i], (right - left) * in_x.weights[i],
                 &in_s, &line);
        visit(context, &line);
      }
      left = right;
    }
  }
}

TgState TgFlowWallMeans(const TgFlow *flow, TgSide wall)
{
  const TgSpace *const space = &flow->space;
  const Gauss gauss = GaussOf(space->degree + 1);
  TgState means = {{0}};
  for (int32_t e = space->first_element; e < space->first_element + space->element_count; e++)
    for (int start = 0; start < 3; start++) {
      if (space->mesh->nodes[space->mesh->elements[e].nodes[4 + 3 * start]].wall != wall) continue;
      const int end = (start + 1) % 3;
      TgTriangle shape;
      TgTriangleInitializeCorners(space->mesh, e, &shape);
      for (int i = 0; i < gauss.count; i++) {
        TgPlace place = {{0}};
        place.lambda[start] = 1 - gauss.points[i];
        place.lambda[end] = gauss.points[i];
        double basis[TG_MOST_NODES];
        TgBasisEvaluate(flow->space.degree, place, basis, NULL);
        const TgState state = TgFlowCombine(flow, e, basis);
        for (int f = 0; f < TG_FIELDS; f++)
          means.at[f] += gauss.weights[i] * fabs(shape.x[end] - shape.x[start]) * state.at[f];
      }
    }
  MPI_Allreduce(MPI_IN_PLACE, means.at, TG_FIELDS, MPI_DOUBLE, MPI_SUM, space->comm);
  return means;
}

double TgFlowBottomShear(const TgFlow *flow)
{
  const TgState means = TgFlowWallMeans(flow, TG_BOTTOM_WALL);
  return (means.at[TG_TAU] - means.at[TG_OMEGA]) / 2;
}

/* The traction is infinite at a corner. But p dy - omega dX has the same integral along the wall, and is a
 * closed form but for dp and inertia, so Green's theorem with the weight 1 - level moves it into the fluid.
 */
double TgFlowBottomDrag(const TgFlow *flow)
{
  const TgSpace *const space = &flow->space;
  TgRule rule;
  TgRuleInitialize(space->degree, &rule);
  double drag = 0;
  for (int32_t e = space->first_element; e < space->first_element + space->element_count; e++) {
    const double *const level = space->mesh->gradings[e].level;
    TgTriangle shape;
    double slopes[2];
    TgTriangleInitialize(space->mesh, e, &shape);
    for (int i = 0; i < 2; i++)
      slopes[i] = (level[0] - level[1]) * shape.inverse[0][i] + (level[0] - level[2]) * shape.inverse[1][i];
    for (int q = 0; q < rule.point_count; q++) {
      const TgMapping at = TgTriangleMap(&shape, rule.places[q]);
      const TgState state = TgFlowCombine(flow, e, rule.values[q]);
      const double force = flow->dp - flow->re * TgConvection(&state, &state).X;
      drag += rule.weights[q] * shape.twice_area *
              (space->mesh->eps * (slopes[0] * at.y_s - slopes[1] * at.y_x) * state.at[TG_P] +
               slopes[1] * state.at[TG_OMEGA] + (1 - TgPlaceMix(rule.places[q], level)) * at.y_s * force);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &drag, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return drag;
}

/* Four on each edge of the lower wall, off any vertical edge, which would count twice. Returns how many. */
static int PlaceSections(const TgMesh *mesh, double *x)
{
  enum { ON_AN_EDGE = 4 };
  int count = 0;
  for (int32_t e = 0; e < mesh->element_count; e++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t *const nodes = mesh->elements[e].nodes;
      if (mesh->nodes[nodes[4 + 3 * edge]].wall != TG_BOTTOM_WALL) continue;
      const double left = mesh->nodes[nodes[edge]].x, right = mesh->nodes[nodes[(edge + 1) % 3]].x;
      for (int i = 0; i < ON_AN_EDGE && left < right; i++)
        x[count++] = left + (right - left) * (i + 0.4142) / ON_AN_EDGE;
    }
  qsort(x, (size_t)count, sizeof *x, TgCompareDoubles);
  return count;
}

/* An edge has fewer sections than twice its nodes. */
TgStatus TgFlowFluxSpread(const TgFlow *flow, double *spread)
{
  const TgSpace *const space = &flow->space;
  const Gauss gauss = GaussOf(space->degree / 2 + 1);
  size_t most = 1;
  for (int32_t n = 0; n < space->mesh->node_count; n++)
    most += 2 * (space->mesh->nodes[n].wall == TG_BOTTOM_WALL);
  double *const x = calloc(2 * most, sizeof *x), *const fluxes = x + most;
  const TgStatus status = TgAgree(space->comm, x ? TG_OK : TgOutOfMemory());
  const int count = status ? 0 : PlaceSections(space->mesh, x);
  for (int32_t e = space->first_element; e < space->first_element + space->element_count && count; e++) {
    TgTriangle shape;
    TgLine line;
    TgTriangleInitialize(space->mesh, e, &shape);
    for (int i = TgFindInterval(count, x, shape.left); i < count && x[i] <= shape.left + shape.width; i++) {
      if (x[i] < shape.left) continue;
      FillLine(flow, e, &shape, x[i], 1, &gauss, &line);
      for (int j = 0; j < line.count; j++) fluxes[i] += line.h * line.weights[j] * line.states[j].at[TG_U];
    }
  }
  if (count) {
    MPI_Allreduce(MPI_IN_PLACE, fluxes, count, MPI_DOUBLE, MPI_SUM, space->comm);
    qsort(fluxes, (size_t)count, sizeof *fluxes, TgCompareDoubles);
    *spread = fluxes[count - 1] - fluxes[0];
  }
  free(x);
  return status;
}

TgStatus TgFlowDistance(const TgFlow *flow, const TgFlow *other, TgState *by_area, TgState *by_section)
{
  const TgSpace *const space = &flow->space;
  const TgFlow difference = {*space, .states = calloc((size_t)space->total, sizeof(TgState))};
  const TgStatus status = TgAgree(space->comm, difference.states ? TG_OK : TgOutOfMemory());
  for (int32_t local = 0; local < space->owned + space->ghosts && !status; local++) {
    const int32_t n = space->numbers[local];
    difference.states[n] = TgFlowAt(other, space->nodes[n]->x, space->nodes[n]->s);
    for (int f = 0; f < TG_FIELDS; f++) difference.states[n].at[f] -= flow->states[n].at[f];
  }

  TgRule rule;
  TgRuleInitialize(space->degree, &rule);
  const TgGrading *const gradings = space->mesh->gradings;
  *by_area = *by_section = (TgState){{0}};
  for (int32_t e = space->first_element; e < space->first_element + space->element_count && !status; e++) {
    TgTriangle shape;
    TgTriangleInitialize(space->mesh, e, &shape);
    for (int q = 0; q < rule.point_count; q++) {
      if (gradings && TgPlaceMix(rule.places[q], gradings[e].remoteness) < TG_AWAY) continue;
      const TgState state = TgFlowCombine(&difference, e, rule.values[q]);
      const double weight = rule.weights[q] * shape.twice_area, h = TgTriangleStretch(&shape, rule.places[q]);
      for (int f = 0; f < TG_FIELDS; f++) {
        by_area->at[f] += weight * h * state.at[f] * state.at[f];
        by_section->at[f] += weight * state.at[f] * state.at[f];
      }
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, by_area->at, TG_FIELDS, MPI_DOUBLE, MPI_SUM, space->comm);
  MPI_Allreduce(MPI_IN_PLACE, by_section->at, TG_FIELDS, MPI_DOUBLE, MPI_SUM, space->comm);
  free(difference.states);
  return status;
}
