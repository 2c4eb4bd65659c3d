/* The universal matrices A0, A1 and B in exact rationals, by the recursion of the paper's appendix. */
#ifndef TG_EXPANSION_EXACT_H
#define TG_EXPANSION_EXACT_H

#include "expansion/basis.h"
#include "expansion/constants.h"
#include "geometry/formula/flint_compat.h"

#include <flint/fmpz_mat.h>

enum { TG_MAX_EXACT_ORDER = 40 };

/* numerators / denominator. Row n is for (y/h)^n, and the columns are those of the basis. */
typedef struct {
  fmpz_mat_t numerators;
  fmpz_t denominator;
} TgExactMatrix;

/* Is given the matrices[TG_FAMILY_COUNT] of order 2k, which last only for the call. */
typedef TgStatus (*TgExactVisitor)(void *context, const TgBasis *basis, int k, const TgExactMatrix *matrices);

/* Visits k = 0 to max_k in turn. constants[k] come from exact sums, rounded once before the loops. */
TgStatus TgExactCompute(int max_k, TgExactVisitor visit, void *context, TgConstants *constants);

/* An entry in lowest terms. */
void TgExactEntry(const TgExactMatrix *matrix, int row, int column, fmpq_t entry);

/* ---- Export ----
 *
 * The exact matrices and flux formulas, as files for a person and for a computer algebra system. */

typedef enum { TG_CAS_SYMPY, TG_CAS_MAXIMA } TgCas;

/* Runs TgExactCompute, and writes flux and matrices_00, matrices_02, ... into the folder. Removes the files
 * of higher orders that an earlier call left. */
TgStatus TgExactExport(const char *folder, TgCas cas, int max_k, TgConstants *constants);

#endif
