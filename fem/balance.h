/* The mass balance on an unstructured mesh. No call is collective.
 *
 * A long channel could shed a corner's residual by leaking a little mass over a long way. So the moments of
 * the divergence on each element are added to the functional, with a large weight.
 */
#ifndef TG_FEM_BALANCE_H
#define TG_FEM_BALANCE_H

#include "fem/kernel.h"
#include "fem/space.h"

typedef struct {
  const TgSpace *space;
  int count;       /* of an element's moments; 0 for no balance */
  double *moments; /* [this rank's element][moment][node][u, v] */
} TgBalance;

/* The caller frees the moments. */
TgStatus TgBalanceCreate(const TgSpace *space, const TgBatches *batches, TgBalance *balance);

/* out += (its matrix) in. */
void TgBalanceAdd(const TgBalance *balance, TgVector in, TgVector out);

/* Adds to the dense matrix of one of this rank's elements, counted from its first. */
void TgBalanceAddMatrix(const TgBalance *balance, int32_t element, double *matrix);

static inline double *TgBalanceMoment(const TgBalance *balance, int32_t element, int moment)
{
  return balance->moments + 2 * (size_t)balance->space->element_size *
                                ((size_t)element * (size_t)balance->count + (size_t)moment);
}

#endif
