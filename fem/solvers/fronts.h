/* Multifrontal Cholesky factorisation of a sum of dense matrices. No call is collective.
 *
 * A node has six unknowns. Working on the elements' own matrices spares the sparse assembly and the ordering,
 * which cost a general solver more than the arithmetic. The factor is stored in single precision, so it is a
 * preconditioner: a very good one, in half the memory.
 */
#ifndef TG_FEM_SOLVERS_FRONTS_H
#define TG_FEM_SOLVERS_FRONTS_H

#include "fem/element/kernel.h"

typedef struct {
  int32_t count, node_count;
  const int32_t *starts, *nodes; /* piece i has nodes[starts[i]] up to nodes[starts[i + 1]] */
  int32_t (*joins)[2];           /* as Dissect, in direct.c, gives them */
  const bool *kept;              /* [node]: it is not eliminated. NULL for none */
  /* Puts a piece's matrix into zeroed tiles, in which its node i starts at the row slots[i]. */
  void (*fill)(void *context, int32_t piece, const int32_t *slots, double *tiles);
  void *context;
} TgPieces;

/* A dense matrix over some nodes, of which the first are eliminated. Fronts are listed children first. */
typedef struct {
  int32_t piece; /* or -1 for a join, whose second child is the front before it */
  int32_t first_child;
  int32_t size, eliminated; /* in nodes */
  size_t indices, factor;   /* where its own start */
  int64_t tiles; /* where those wait for its parent, in a stack with two ends; negative from the far one */
} TgFront;

typedef struct {
  int32_t front_count, node_count, kept_count;
  TgFront *fronts;
  int32_t *order;   /* the nodes as they are eliminated; the kept ones are last */
  int32_t *indices; /* into the order, for each front */
  float *factor;
  double *remainder; /* the whole Schur complement of the kept nodes */
  double *work;
  double flops;
} TgFronts;

/* Destroy them also after a failure. */
TgStatus TgFrontsFactor(const TgKernel *kernel, const TgPieces *pieces, TgFronts *fronts);
void TgFrontsDestroy(TgFronts *fronts);

/* x[node][6] holds a right side. After the first, the kept nodes hold that of the remainder. Once they hold
 * its solution, the second completes x. */
void TgFrontsForward(const TgFronts *fronts, double *x);
void TgFrontsBackward(const TgFronts *fronts, double *x);

#endif
