/* Integrals of a flow, element by element. */
#ifndef TG_FEM_INTEGRALS_H
#define TG_FEM_INTEGRALS_H

#include "fem/flow.h"

enum { TG_MOST_LINE_POINTS = 72 };

/* Quadrature points that share an x, so that an integrand's dependence on x is worked out once for all. */
typedef struct {
  double x, h;
  int count;
  double s[TG_MOST_LINE_POINTS];
  double weights[TG_MOST_LINE_POINTS]; /* for dx ds; times h, for the area */
  TgState states[TG_MOST_LINE_POINTS];
} TgLine;

typedef void (*TgLineVisitor)(void *context, const TgLine *line);

/* Where an integrand is not smooth: x[count + 1], from 0 to 1. */
typedef struct {
  int count;
  const double *x;
} TgCuts;

/* Not collective. Covers this rank's elements with collapsed Gauss rules of `along` lines of `across` points.
 */
void TgFlowVisitLines(const TgFlow *flow, int along, int across, const TgCuts *cuts, TgLineVisitor visit,
                      void *context);

/* The rest is collective. */

/* The means over x of the fields on a wall; and that of u_y on the lower one. */
TgState TgFlowWallMeans(const TgFlow *flow, TgSide wall);
double TgFlowBottomShear(const TgFlow *flow);

/* On an unstructured mesh, the force along x on the lower wall, from the viscous stress and the periodic part
 * of the pressure: the mean over x of tau + eps b' (p + gamma), in the fields of unknowns.h. In the paper's
 * variables that is u_y
 * + eps^2 v_x + b' (p - 2 eps^2 u_x). */
double TgFlowBottomDrag(const TgFlow *flow);

/* The largest minus the smallest flux through the vertical sections, four for each edge of the lower wall. */
TgStatus TgFlowFluxSpread(const TgFlow *flow, double *spread);

/* The integrals of the squares of each field of flow - other, over the area and over dx ds. On unstructured
 * meshes, only the first has a meaning, and it leaves out what is not TG_AWAY from the corners. */
TgStatus TgFlowDistance(const TgFlow *flow, const TgFlow *other, TgState *by_area, TgState *by_section);

#endif
