/* The matrix of one element, of any degree. It is what the kernel and the mass balance apply, from a tenth of
 * the arithmetic. No call is collective. */
#ifndef TG_FEM_ELEMENT_MATRIX_H
#define TG_FEM_ELEMENT_MATRIX_H

#include "fem/operator.h"

/* Room for TgElementMatrixFill, or NULL. The caller frees it. */
double *TgElementMatrixWork(const TgOperator *op);

/* Puts that of one of this rank's elements, counted from its first, into zeroed tiles. Its node i starts at
 * the row slots[i]. A fixed unknown is coupled to nothing, and the pressure is pinned. */
void TgElementMatrixFill(const TgOperator *op, int32_t element, const int32_t *slots, double *work,
                         double *tiles);

#endif
