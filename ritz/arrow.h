/* Cholesky's elimination in a symmetric matrix that is block tridiagonal but for a border of last rows.
 *
 * A panel's matrix has this shape, with its nodes' unknowns as the border. So has the periodic matrix of all
 * nodes, with the first node as the border. A vector holds the blocks' unknowns, and then the border's.
 */
#ifndef TG_RITZ_ARROW_H
#define TG_RITZ_ARROW_H

#include <stdbool.h>
#include <stddef.h>

/* A block's columns hold its own rows, the next block's, and the first `reach` of the border. */
typedef struct {
  int size, reach; /* given; reach never falls from one block to the next */
  int first, height;
  size_t start;
} TgArrowBlock;

typedef struct {
  int count, border;
  TgArrowBlock *blocks;
  int inner;       /* the unknowns of all blocks */
  double *entries; /* by columns; of a block's own rows, the lower triangle counts */
  double *corner;  /* border by border, likewise */
} TgArrow;

/* Completes the blocks, and returns the number of entries. */
size_t TgArrowLayOut(TgArrow *arrow);

/* Where a column of a block, or with block = count of the border, meets row 0 of the same or a later one. */
static inline double *TgArrowColumn(const TgArrow *arrow, int row_block, int block, int column)
{
  if (block == arrow->count) return arrow->corner + (size_t)column * (size_t)arrow->border;
  const TgArrowBlock *const own = &arrow->blocks[block];
  const int row = row_block == arrow->count ? own->height - own->reach : row_block == block ? 0 : own->size;
  return arrow->entries + own->start + (size_t)column * (size_t)own->height + row;
}

/* Eliminates the blocks, which leaves the Schur complement in the corner; and factors that. False if the
 * matrix is not positive to working precision. */
bool TgArrowEliminate(const TgArrow *arrow);
bool TgArrowFactorCorner(const TgArrow *arrow);

/* The three steps of a solve, in place. Only the second reads the corner. What the first two return adds up
 * to the right side times the solution. */
double TgArrowForward(const TgArrow *arrow, double *vector);
double TgArrowSolveCorner(const TgArrow *arrow, double *vector);
void TgArrowBackward(const TgArrow *arrow, double *vector);

/* The routines of LAPACK and BLAS that the solve uses, by their Fortran names, which every implementation
 * has. The last arguments are the lengths of the strings. */
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dtrsm_(const char *side, const char *uplo, const char *trans, const char *diag, const int *m,
            const int *n, const double *alpha, const double *a, const int *lda, double *b, const int *ldb,
            size_t, size_t, size_t, size_t);
void dsyrk_(const char *uplo, const char *trans, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *beta, double *c, const int *ldc, size_t, size_t);
void dgemm_(const char *transa, const char *transb, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t, size_t);
void dtrsv_(const char *uplo, const char *trans, const char *diag, const int *n, const double *a,
            const int *lda, double *x, const int *incx, size_t, size_t, size_t);
void dgemv_(const char *trans, const int *m, const int *n, const double *alpha, const double *a,
            const int *lda, const double *x, const int *incx, const double *beta, double *y, const int *incy,
            size_t);

/* Threads only slow blocks this small, and change the last bits. If the BLAS is OpenBLAS, it has one thread
 * while any caller is between these two. */
void TgBlasUseOneThread(void);
void TgBlasRestoreThreads(void);

#endif
