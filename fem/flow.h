/* The six fields of unknowns.h on a mesh, of the degree that it is meant for, each rank with its share. Calls
 * are collective, unless they say otherwise. */
#ifndef TG_FEM_FLOW_H
#define TG_FEM_FLOW_H

#include "fem/element/space.h"

/* ---- Finding the element that holds a point (x, s); none of this is collective ---- */

/* The lower wall's vertices cut the gap into slabs, and each slab lists the elements that reach into it. */
typedef struct {
  const TgMesh *mesh;
  int32_t slab_count;
  double *borders; /* [slab_count + 1], over the mesh's period */
  int32_t *starts; /* [slab_count + 1], into elements */
  int32_t *elements;
  double (*heights)[2]; /* beside elements: the lowest and the highest s of each */
} TgLocator;

/* Destroy it also after a failure. */
TgStatus TgLocatorCreate(const TgMesh *mesh, TgLocator *locator);
void TgLocatorDestroy(TgLocator *locator);

int32_t TgLocatorSlab(const TgLocator *locator, double x);

/* For any x, and the s of the mesh's nodes. */
int32_t TgLocate(const TgLocator *locator, double x, double s, TgPlace *place);

/* ---- The flow ---- */

typedef struct {
  TgSpace space;
  TgLocator locator;
  TgState *states; /* at the owned nodes and the ghosts */
  double *shares;  /* after a solve, of this rank's elements in the functional, without the mass balance */
  double dp;       /* the fields hold the periodic part of the pressure alone */
  double re;
} TgFlow;

/* The interpolant of source, a flow on any mesh of the same gap and kind, or zero if that is NULL. */
TgStatus TgFlowCreate(MPI_Comm comm, const TgMesh *mesh, const TgFlow *source, TgFlow **flow);
void TgFlowDestroy(TgFlow *flow);

/* The fields at points with 0 <= x, s <= 1. Each rank asks for its own points, wherever they lie. */
TgStatus TgFlowEvaluate(const TgFlow *flow, size_t count, const double *x, const double *s, TgState *states);

/* Not collective: the fields in one of this rank's elements, from the values of its basis functions. */
TgState TgFlowCombine(const TgFlow *flow, int32_t element, const double *basis);

/* Q, as the mean over x of the flux through a section. */
double TgFlowFlux(const TgFlow *flow);

/* Subtracts the pressure's mean over the area. */
void TgFlowCentrePressure(TgFlow *flow);

#endif
