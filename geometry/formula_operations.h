/* The operations of a formula, on power series with ball coefficients. */
#ifndef TG_GEOMETRY_FORMULA_OPERATIONS_H
#define TG_GEOMETRY_FORMULA_OPERATIONS_H

#include "geometry/formula.h"

/* v is the same as u for an operation with one operand; result is neither. Where the operation may be
 * singular, the result is not finite. */
void TgOperate(TgOperation operation, const arb_poly_t u, const arb_poly_t v, slong count, slong precision,
               arb_poly_t result);

#endif
