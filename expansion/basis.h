/* The bases Phi_k of the spaces H_k, and the operators h d/dx and h_x between them (the paper's appendix).
 *
 * With t_j = h^(j-1) (the j-th derivative of h) / j!, a basis function of degree k is a product of t_j whose
 * indices sum to k: a partition of k. They are numbered from 0 in the order of the paper's algorithm.
 */
#ifndef TG_EXPANSION_BASIS_H
#define TG_EXPANSION_BASIS_H

#include "thingap.h"

enum { TG_MAX_DEGREE = TG_MAX_ORDER + 4 };

typedef struct {
  int count;
  int factors[TG_MAX_DEGREE]; /* the indices j, descending */
} TgMonomial;

/* From one degree to the next, for one basis function phi: h_x phi is the function times_slope, and h d/dx
 * phi is h_power times that, plus weight[e] times the function target[e] for e < count. */
typedef struct {
  int times_slope, h_power, count;
  int target[TG_MAX_DEGREE], weight[TG_MAX_DEGREE];
} TgOperators;

typedef struct {
  int32_t counts[TG_MAX_DEGREE + 1][TG_MAX_DEGREE + 1]; /* [k][j]: of degree k, in t_1 to t_j only */
} TgBasis;

void TgBasisInitialize(TgBasis *basis);

/* The paper's d_k. */
static inline int TgBasisSize(const TgBasis *basis, int degree)
{
  return basis->counts[degree][degree];
}

void TgBasisMonomial(const TgBasis *basis, int degree, int index, TgMonomial *monomial);
/* For a degree below TG_MAX_DEGREE. */
void TgBasisOperators(const TgBasis *basis, int degree, int index, TgOperators *operators);

#endif
