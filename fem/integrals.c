#include "fem/integrals.h"

#include "base/legendre.h"
#include "base/status.h"
#include "fem/collective.h"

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

static void FillLine(const TgFlow *flow, int32_t element, const TgShape *shape, double x, double dx,
                     const Gauss *gauss, TgLine *line)
{
  double low = 0, high = 0;
  TgShapeSection(shape, x, &low, &high);
  line->x = x;
  line->h = TgShapeHeight(shape, x);
  line->count = gauss->count;
  for (int j = 0; j < gauss->count; j++) {
    double basis[TG_ELEMENT_NODES];
    line->s[j] = low + (high - low) * gauss->points[j];
    line->weights[j] = dx * (high - low) * gauss->weights[j];
    TgBasisEvaluate(4, TgShapeLocate(shape, x, line->s[j]), basis, NULL);
    line->states[j] = TgFlowCombine(flow, element, basis);
  }
}

/* A vertical cut through the middle vertex leaves two triangles that each have a vertical edge. */
void TgFlowVisitLines(const TgFlow *flow, int along, int across, TgLineVisitor visit, void *context)
{
  const Gauss in_x = GaussOf(along), in_s = GaussOf(across);
  TgLine line;
  for (int32_t e = flow->space.first_element; e < flow->space.first_element + flow->space.element_count;
       e++) {
    TgShape shape;
    TgShapeInitialize(flow->space.mesh, e, &shape);
    const double a = shape.x[0], b = shape.x[1], c = shape.x[2];
    const double cuts[3] = {shape.left, fmax(fmin(a, b), fmin(fmax(a, b), c)), fmax(a, fmax(b, c))};
    for (int part = 0; part < 2; part++) {
      const double width = cuts[part + 1] - cuts[part];
      for (int i = 0; i < along && width > 0; i++) {
        FillLine(flow, e, &shape, cuts[part] + width * in_x.points[i], width * in_x.weights[i], &in_s, &line);
        visit(context, &line);
      }
    }
  }
}

/* The mean over x, on the lower wall, of a function of the fields and of the wall's slope in X. */
static double BottomMean(const TgFlow *flow, double (*integrand)(TgState state, double slope))
{
  const TgSpace *const space = &flow->space;
  const Gauss gauss = GaussOf(5);
  double mean = 0;
  for (int32_t e = space->first_element; e < space->first_element + space->element_count; e++)
    for (int start = 0; start < 3; start++) {
      if (space->mesh->nodes[space->mesh->elements[e].nodes[4 + 3 * start]].wall != TG_BOTTOM_WALL) continue;
      const int end = (start + 1) % 3;
      TgShape shape;
      TgShapeInitialize(space->mesh, e, &shape);
      for (int i = 0; i < gauss.count; i++) {
        TgPlace place = {{0}};
        place.lambda[start] = 1 - gauss.points[i];
        place.lambda[end] = gauss.points[i];
        double basis[TG_ELEMENT_NODES];
        TgBasisEvaluate(4, place, basis, NULL);
        const double slope = space->mesh->eps * TgShapeSlope(&shape, TgPlaceMix(place, shape.x), 0);
        mean += (shape.x[end] - shape.x[start]) * gauss.weights[i] *
                integrand(TgFlowCombine(flow, e, basis), slope);
      }
    }
  MPI_Allreduce(MPI_IN_PLACE, &mean, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return mean;
}

static double Shear(TgState state, double slope)
{
  (void)slope;
  return (state.at[TG_TAU] - state.at[TG_OMEGA]) / 2;
}

static double Traction(TgState state, double slope)
{
  return state.at[TG_TAU] + slope * (state.at[TG_P] + state.at[TG_GAMMA]);
}

double TgFlowBottomShear(const TgFlow *flow)
{
  return BottomMean(flow, Shear);
}

double TgFlowBottomDrag(const TgFlow *flow)
{
  return BottomMean(flow, Traction);
}

enum { SECTIONS = 4 };

static void AddSlabFluxes(const TgFlow *flow, int32_t slab, const Gauss *gauss, double *fluxes)
{
  const TgLocator *const locator = &flow->locator;
  const double start = locator->borders[slab], width = locator->borders[slab + 1] - start;
  for (int32_t entry = locator->starts[slab]; entry < locator->starts[slab + 1]; entry++) {
    const int32_t e = locator->elements[entry];
    if (e < flow->space.first_element || e >= flow->space.first_element + flow->space.element_count) continue;
    TgShape shape;
    TgShapeInitialize(flow->space.mesh, e, &shape);
    for (int i = 0; i < SECTIONS; i++) {
      const double x =
          start + width * (i + 0.4142) / SECTIONS; /* off any vertical edge, which would count twice */
      if (x < shape.left || x > shape.left + shape.width) continue;
      TgLine line;
      FillLine(flow, e, &shape, x, 1, gauss, &line);
      for (int j = 0; j < line.count; j++) fluxes[i] += line.h * line.weights[j] * line.states[j].at[TG_U];
    }
  }
}

TgStatus TgFlowFluxSpread(const TgFlow *flow, double *spread)
{
  const int count = SECTIONS * flow->locator.slab_count;
  const Gauss gauss = GaussOf(3);
  double *const fluxes = calloc((size_t)count, sizeof *fluxes);
  const TgStatus status = TgAgree(flow->space.comm, fluxes ? TG_OK : TgOutOfMemory());
  if (!status) {
    for (int32_t slab = 0; slab < flow->locator.slab_count; slab++)
      AddSlabFluxes(flow, slab, &gauss, fluxes + SECTIONS * slab);
    MPI_Allreduce(MPI_IN_PLACE, fluxes, count, MPI_DOUBLE, MPI_SUM, flow->space.comm);
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < count; i++) {
      least = fmin(least, fluxes[i]);
      most = fmax(most, fluxes[i]);
    }
    *spread = most - least;
  }
  free(fluxes);
  return status;
}

TgStatus TgFlowDistance(const TgFlow *flow, const TgFlow *other, TgState *by_area, TgState *by_section)
{
  const TgSpace *const space = &flow->space;
  TgFlow *difference = NULL;
  const TgStatus status = TgFlowCreate(space->comm, space->mesh, other, &difference);
  if (status) return status;
  for (int32_t n = 0; n < space->owned + space->ghosts; n++)
    for (int f = 0; f < TG_FIELDS; f++) difference->states[n].at[f] -= flow->states[n].at[f];

  TgRule rule;
  TgRuleInitialize(4, &rule);
  *by_area = *by_section = (TgState){{0}};
  for (int32_t e = space->first_element; e < space->first_element + space->element_count; e++) {
    TgShape shape;
    TgShapeInitialize(space->mesh, e, &shape);
    for (int q = 0; q < rule.point_count; q++) {
      const TgState state = TgFlowCombine(difference, e, rule.values[q]);
      const double weight = rule.weights[q] * shape.twice_area,
                   h = TgShapeHeight(&shape, TgPlaceMix(rule.places[q], shape.x));
      for (int f = 0; f < TG_FIELDS; f++) {
        by_area->at[f] += weight * h * state.at[f] * state.at[f];
        by_section->at[f] += weight * state.at[f] * state.at[f];
      }
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, by_area->at, TG_FIELDS, MPI_DOUBLE, MPI_SUM, space->comm);
  MPI_Allreduce(MPI_IN_PLACE, by_section->at, TG_FIELDS, MPI_DOUBLE, MPI_SUM, space->comm);
  TgFlowDestroy(difference);
  return TG_OK;
}
