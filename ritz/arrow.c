#include "ritz/arrow.h"

#include <pthread.h>

static const double ONE = 1, MINUS_ONE = -1;
static const int STEP = 1;

size_t TgArrowLayOut(TgArrow *arrow)
{
  size_t entries = 0;
  arrow->inner = 0;
  for (int j = 0; j < arrow->count; j++) {
    TgArrowBlock *const block = &arrow->blocks[j];
    block->first = arrow->inner;
    block->height = block->size + (j + 1 < arrow->count ? block[1].size : 0) + block->reach;
    block->start = entries;
    arrow->inner += block->size;
    entries += (size_t)block->size * (size_t)block->height;
  }
  return entries;
}

static bool Factor(int size, double *matrix, int height)
{
  int info = 0;
  dpotrf_("L", &size, matrix, &height, &info, 1);
  return info == 0;
}

bool TgArrowEliminate(const TgArrow *arrow)
{
  for (int j = 0; j < arrow->count; j++) {
    const TgArrowBlock *const block = &arrow->blocks[j], *const next = block + 1;
    double *const own = arrow->entries + block->start, *const below = own + block->size;
    const double *const border = TgArrowColumn(arrow, arrow->count, j, 0);
    const int rows = block->height - block->size;
    if (!Factor(block->size, own, block->height)) return false;
    dtrsm_("R", "L", "T", "N", &rows, &block->size, &ONE, own, &block->height, below, &block->height, 1, 1, 1,
           1);
    dsyrk_("L", "N", &block->reach, &block->size, &MINUS_ONE, border, &block->height, &ONE, arrow->corner,
           &arrow->border, 1, 1);
    if (j + 1 == arrow->count) break;
    dsyrk_("L", "N", &next->size, &block->size, &MINUS_ONE, below, &block->height, &ONE,
           arrow->entries + next->start, &next->height, 1, 1);
    dgemm_("N", "T", &block->reach, &next->size, &block->size, &MINUS_ONE, border, &block->height, below,
           &block->height, &ONE, TgArrowColumn(arrow, arrow->count, j + 1, 0), &next->height, 1, 1);
  }
  return true;
}

bool TgArrowFactorCorner(const TgArrow *arrow)
{
  return Factor(arrow->border, arrow->corner, arrow->border);
}

/* y -= A x, or with "T", y -= A' x. */
static void Subtract(const char *transpose, int rows, const TgArrowBlock *block, const double *A,
                     const double *x, double *y)
{
  if (rows)
    dgemv_(transpose, &rows, &block->size, &MINUS_ONE, A, &block->height, x, &STEP, &ONE, y, &STEP, 1);
}

static double SumOfSquares(int count, const double *values)
{
  double sum = 0;
  for (int i = 0; i < count; i++) sum += values[i] * values[i];
  return sum;
}

double TgArrowForward(const TgArrow *arrow, double *vector)
{
  for (int j = 0; j < arrow->count; j++) {
    const TgArrowBlock *const block = &arrow->blocks[j];
    const double *const own = arrow->entries + block->start;
    const int next = block->height - block->size - block->reach;
    double *const x = vector + block->first;
    dtrsv_("L", "N", "N", &block->size, own, &block->height, x, &STEP, 1, 1, 1);
    Subtract("N", next, block, own + block->size, x, x + block->size);
    Subtract("N", block->reach, block, own + block->size + next, x, vector + arrow->inner);
  }
  return SumOfSquares(arrow->inner, vector);
}

double TgArrowSolveCorner(const TgArrow *arrow, double *vector)
{
  double *const x = vector + arrow->inner;
  dtrsv_("L", "N", "N", &arrow->border, arrow->corner, &arrow->border, x, &STEP, 1, 1, 1);
  const double squares = SumOfSquares(arrow->border, x);
  dtrsv_("L", "T", "N", &arrow->border, arrow->corner, &arrow->border, x, &STEP, 1, 1, 1);
  return squares;
}

void TgArrowBackward(const TgArrow *arrow, double *vector)
{
  for (int j = arrow->count - 1; j >= 0; j--) {
    const TgArrowBlock *const block = &arrow->blocks[j];
    const double *const own = arrow->entries + block->start;
    const int next = block->height - block->size - block->reach;
    double *const x = vector + block->first;
    Subtract("T", next, block, own + block->size, x + block->size, x);
    Subtract("T", block->reach, block, own + block->size + next, vector + arrow->inner, x);
    dtrsv_("L", "T", "N", &block->size, own, &block->height, x, &STEP, 1, 1, 1);
  }
}

/* ---- Threads ---- */

int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));

/* OpenBLAS has one count for the whole process. So the first solve to begin sets it, and the last to end puts
 * it back. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int solves, hosts_threads;

void TgBlasUseOneThread(void)
{
  if (!openblas_get_num_threads || !openblas_set_num_threads) return;
  pthread_mutex_lock(&mutex);
  if (solves++ == 0) hosts_threads = openblas_get_num_threads();
  if (solves == 1 && hosts_threads > 1) openblas_set_num_threads(1);
  pthread_mutex_unlock(&mutex);
}

void TgBlasRestoreThreads(void)
{
  if (!openblas_get_num_threads || !openblas_set_num_threads) return;
  pthread_mutex_lock(&mutex);
  if (--solves == 0 && hosts_threads > 1) openblas_set_num_threads(hosts_threads);
  pthread_mutex_unlock(&mutex);
}
