/* The least-squares matrix on a space of degree 2 or more, applied without being stored. All calls are
 * collective, but those on the matrix of one element.
 *
 * It acts on vectors that are zero in the unknowns fixed on the walls, and keeps them so.
 */
#ifndef TG_FEM_ELEMENT_OPERATOR_H
#define TG_FEM_ELEMENT_OPERATOR_H

#include "fem/element/kernel.h"
#include "fem/element/space.h"

/* The moments of the divergence that operator.c adds on an unstructured or elongated mesh. */
typedef struct {
  const TgSpace *space;
  int count;       /* of an element's moments; 0 for no balance */
  double *moments; /* [this rank's element][moment][node][u, v] */
} TgBalance;

static inline double *TgBalanceMoment(const TgBalance *balance, int32_t element, int moment)
{
  return balance->moments + 2 * (size_t)balance->space->element_size *
                                ((size_t)element * (size_t)balance->count + (size_t)moment);
}

typedef struct {
  const TgSpace *space;
  const TgKernel *kernel;
  TgBatches batches;
  TgBalance balance; /* on an unstructured or elongated mesh */
  double *shares;    /* each element's, as TgOperatorFunctional last found them */
  double *work;      /* room for element_matrix.c */
  PetscSF halo;
  double *ghosts, *ghost_sums;     /* room for the entries of the ghosts, going in and coming out */
  int32_t wall_count, *wall_nodes; /* the owned ones */
  Mat matrix;                      /* a shell that points back here, so the struct must not move */
} TgOperator;

static inline double *TgNodeEntries(TgVector vector, int32_t node)
{
  return node < vector.owned_count ? vector.owned + TG_FIELDS * (size_t)node
                                   : vector.ghosts + TG_FIELDS * (size_t)(node - vector.owned_count);
}

/* The pressure is free up to a constant, so it is pinned: the matrix gains this in the diagonal entry of the
 * pressure at a rank's first node, which is the first node of its first element. It is zero but on one rank.
 */
static inline double TgPressurePin(const TgSpace *space)
{
  return space->first == 0 && space->owned > 0;
}

/* Destroy it also after a failure. */
PetscErrorCode TgOperatorCreate(const TgSpace *space, TgOperator *op);
PetscErrorCode TgOperatorDestroy(TgOperator *op);

/* residual = load - A z, for a z that holds the walls' values. force is as TgKernel takes it. */
PetscErrorCode TgOperatorResidual(TgOperator *op, Vec z, const double *force, Vec residual);

/* The fields of z, as [this rank's element][point of the rule]. */
PetscErrorCode TgOperatorFields(const TgOperator *op, Vec z, TgState *fields);

/* The functional at z, without the mass balance. */
PetscErrorCode TgOperatorFunctional(const TgOperator *op, Vec z, const double *force, double *functional);

/* ---- The matrix of one of this rank's elements, counted from its first ----
 *
 * It is what the kernel and the mass balance apply, from a tenth of the arithmetic. A fixed unknown is
 * coupled to nothing, and the pressure is pinned. */

/* The entries of the operator's `work`, which start as zero. */
size_t TgElementMatrixWork(const TgOperator *op);

/* Puts it into zeroed tiles. Its node i starts at the row slots[i]. */
void TgElementMatrixFill(const TgOperator *op, int32_t element, const int32_t *slots, double *tiles);

/* Up to degree 4: whole, with the row 6 node + unknown. */
void TgElementMatrix(const TgOperator *op, int32_t element, double *matrix);

enum { TG_BLOCK = TG_FIELDS * TG_FIELDS };

/* Sums the diagonal blocks of all those matrices into zeroed blocks[owned + ghosts][TG_BLOCK]. A fixed
 * unknown gets zeros. */
void TgDiagonalBlocks(const TgOperator *op, float *blocks);

#endif
