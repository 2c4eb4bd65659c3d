/* The least-squares operator on batches of elements, one element a vector lane. residuals.h has the
 * equations. */
#ifndef TG_FEM_KERNEL_H
#define TG_FEM_KERNEL_H

#include "fem/element.h"
#include "fem/unknowns.h"

enum { TG_BATCH = 8 };

/* At a quadrature point. With w the root of the point's share of the area, the first five carry a factor w.
 */
enum { TG_XI_X, TG_ETA_X, TG_XI_Y, TG_ETA_Y, TG_ROOT_AREA, TG_VELOCITY_WEIGHT, TG_METRIC_SIZE };

/* Lanes past the last element have node 0 and a metric of zero. The arrays are one block, from metrics on. */
typedef struct {
  TgRule rule;
  int32_t count;
  int32_t *nodes;  /* [batch][node][lane] */
  double *frames;  /* [batch][node][cos 2t, sin 2t][lane] */
  double *metrics; /* [batch][point][TG_METRIC_SIZE][lane] */
} TgBatches;

/* Six unknowns a node. Nodes from owned_count on are in the second array. */
typedef struct {
  int32_t owned_count;
  double *owned, *ghosts;
} TgVector;

typedef struct {
  int32_t owned_count;
  float *owned, *ghosts;
} TgSingleVector;

typedef struct {
  const char *name;
  /* out += A in - (the load of the force, which is NULL or [batch][point][2][lane] with a factor w). */
  void (*apply)(const TgBatches *batches, TgVector in, const double *force, TgVector out);
  /* out += A in, in single precision. */
  void (*apply_single)(const TgBatches *batches, TgSingleVector in, TgSingleVector out);
  /* Each element's share of the functional: the integral of the squares of the weighted residuals. */
  void (*squares)(const TgBatches *batches, TgVector in, const double *force, double *shares);
  /* Up to degree 4, the element matrices of one batch, as [row][column][lane], with row = 6 node + unknown.
   */
  void (*matrices)(const TgBatches *batches, int32_t batch, double *matrices);
  /* Their diagonal blocks alone, as [node][6][6][lane]. */
  void (*diagonals)(const TgBatches *batches, int32_t batch, double *blocks);
  /* Cholesky's elimination of the first unknowns of the matrix of tiles.h; both counts are multiples of 6. It
   * leaves the factor's columns, with reciprocals on the diagonal, and the Schur complement. False unless
   * every pivot is positive. */
  bool (*eliminate)(size_t n, size_t eliminated, double *tiles);
  /* tiles = R R^T, where R has n rows and is stored as [tile][depth][TG_TILE]. */
  void (*gram)(size_t n, size_t depth, const double *rows, double *tiles);
} TgKernel;

/* The kernels that this processor can run, fastest first. Returns their number. The environment variable
 * THINGAP_NO_AVX512 leaves that one out, for benchmarks. */
int TgKernelsAvailable(const TgKernel *kernels[3]);

/* The floating-point operations of `apply` for one element. */
double TgKernelFlops(const TgRule *rule);

extern const TgKernel TG_KERNEL_PORTABLE, TG_KERNEL_AVX2, TG_KERNEL_AVX512;
/* A batch of floats fills no more than AVX2's registers, so AVX-512 has none of its own. */
void TgApplySinglePortable(const TgBatches *batches, TgSingleVector in, TgSingleVector out);
void TgApplySingleAvx2(const TgBatches *batches, TgSingleVector in, TgSingleVector out);

#endif
