/* The six fields of unknowns.h on a mesh, of the degree that it is meant for. Every rank holds all of them,
 * as it holds the mesh, so no call is collective unless it says so. */
#ifndef TG_FEM_FLOW_H
#define TG_FEM_FLOW_H

#include "fem/element/space.h"
#include "meshes/boxes.h"

typedef struct {
  TgSpace space;
  TgState *states; /* [the space's total] */
  double *shares;  /* after a solve, each element's in the functional, without the mass balance */
  double dp;       /* the fields hold the periodic part of the pressure alone */
  double re;
  TgBox *boxes;      /* of the elements */
  double start, end; /* of the mesh, in x */
} TgFlow;

/* Collective: fluid at rest. Destroy it also after a failure. */
TgStatus TgFlowCreate(MPI_Comm comm, const TgMesh *mesh, TgFlow **flow);
void TgFlowDestroy(TgFlow *flow);

/* Collective. Each rank has set the states of its own nodes and the shares of its own elements; all get all.
 */
void TgFlowShare(TgFlow *flow);

/* The element that holds a point, for any x, and the s of the mesh's nodes. */
int32_t TgLocate(const TgFlow *flow, double x, double s, TgPlace *place);

/* The fields at such a point. */
TgState TgFlowAt(const TgFlow *flow, double x, double s);

/* The fields at points of one section, with the channel's own s. */
void TgFlowSection(const TgFlow *flow, double x, int count, const double *s, TgState *states);

/* The fields in an element, from the values of its basis functions. */
TgState TgFlowCombine(const TgFlow *flow, int32_t element, const double *basis);

#endif
