/* The least-squares functional on an unstructured mesh. No call but the last is collective.
 *
 * Its eight residuals have the weights of metrics.h. A long channel could shed a corner's residual by leaking
 * a little mass over a long way. So the moments of the divergence on each element are added, with a large
 * weight: the mass balance.
 */
#ifndef TG_FEM_FUNCTIONAL_H
#define TG_FEM_FUNCTIONAL_H

#include "fem/flow.h"
#include "fem/kernel.h"

enum { TG_ELEMENT_UNKNOWNS = TG_FIELDS * TG_ELEMENT_NODES, TG_MOMENTS = 10 };

typedef struct {
  const TgSpace *space;
  TgRule rule;
  double (*moments)[2][TG_ELEMENT_NODES][TG_MOMENTS]; /* [this rank's element][u, v] */
} TgFunctional;

/* The caller frees the moments. */
TgStatus TgFunctionalCreate(const TgSpace *space, TgFunctional *functional);

/* out += (the mass balance's matrix) in. */
void TgFunctionalAddBalance(const TgFunctional *functional, TgVector in, TgVector out);

/* The whole matrix of one of this rank's elements, counted from its first. It is what the kernel and the mass
 * balance apply, from a tenth of the arithmetic. */
void TgFunctionalMatrix(const TgFunctional *functional, int32_t element, double *matrix);

/* The share of each element of the mesh in the functional of a flow that dp alone forces, without the mass
 * balance. */
void TgFlowFunctional(const TgFlow *flow, double *shares);

#endif
