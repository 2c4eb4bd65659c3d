/* The least-squares operator on batches of elements, one element a vector lane. residuals.h has the
 * equations. */
#ifndef TG_FEM_ELEMENT_KERNEL_H
#define TG_FEM_ELEMENT_KERNEL_H

#include "fem/element/element.h"
#include "fem/physics/unknowns.h"

#include <stddef.h>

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
  /* out += A in - (the load of the force, which is NULL or [batch][point][2][lane] with a factor w). Unless
   * NULL, shares[batch][lane] gains the integral of the squares of the weighted residuals, in place of that.
   */
  void (*apply)(const TgBatches *batches, TgVector in, const double *force, TgVector out, double *shares);
  /* out += A in, in single precision. */
  void (*apply_single)(const TgBatches *batches, TgSingleVector in, TgSingleVector out);
  /* Cholesky's elimination of the first unknowns of a matrix in tiles; both counts are multiples of 6. It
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

/* ---- An element's geometry and the residuals' weights, at the points of a rule ----
 *
 * The four residuals that define omega, tau and gamma weigh TG_DEFINITION_WEIGHT/l times as much as the four
 * with their derivatives, for a length l. Between smooth walls l is h, and the latter have the weight 1.
 *
 * At a corner that sticks into the fluid, omega and p are not in H1, and that functional converges to a wrong
 * flow. So on an unstructured mesh l is the reach, which vanishes at corners, and the latter have the weight
 * l.
 */

#define TG_DEFINITION_WEIGHT 3.0

/* As TgBatches has them: [point][TG_METRIC_SIZE], with `stride` between entries. Fails if the element folds.
 */
TgStatus TgElementMetrics(const TgMesh *mesh, int32_t element, const TgRule *rule, int stride,
                          double *metrics);

typedef struct {
  double at[TG_METRIC_SIZE];
} TgMetric;

/* Of one of this rank's elements, counted from its first. */
static inline TgMetric TgBatchesMetric(const TgBatches *batches, int32_t element, int point)
{
  const size_t index = (size_t)(element / TG_BATCH) * (size_t)batches->rule.point_count + (size_t)point;
  TgMetric metric;
  for (size_t i = 0; i < TG_METRIC_SIZE; i++)
    metric.at[i] = batches->metrics[(index * TG_METRIC_SIZE + i) * TG_BATCH + (size_t)element % TG_BATCH];
  return metric;
}

/* The entries of a force, as TgKernel takes it. */
static inline size_t TgBatchesForceSize(const TgBatches *batches)
{
  return (size_t)batches->count * (size_t)batches->rule.point_count * 2 * TG_BATCH;
}

static inline void TgBatchesAddForce(const TgBatches *batches, int32_t element, int point, double f_X,
                                     double f_y, double *force)
{
  const size_t index = (size_t)(element / TG_BATCH) * (size_t)batches->rule.point_count + (size_t)point;
  const size_t lane = (size_t)element % TG_BATCH;
  const double w = batches->metrics[(index * TG_METRIC_SIZE + TG_ROOT_AREA) * TG_BATCH + lane];
  force[2 * index * TG_BATCH + lane] += w * f_X;
  force[(2 * index + 1) * TG_BATCH + lane] += w * f_y;
}

/* A derivative in X or y with the factor w, from those in xi and eta. */
static inline double TgMetricByX(TgMetric metric, const double slopes[2])
{
  return metric.at[TG_XI_X] * slopes[0] + metric.at[TG_ETA_X] * slopes[1];
}

static inline double TgMetricByY(TgMetric metric, const double slopes[2])
{
  return metric.at[TG_XI_Y] * slopes[0] + metric.at[TG_ETA_Y] * slopes[1];
}

/* The longest edge of an unstructured mesh's element, in the plane of X and y. */
double TgTriangleDiameter(const TgTriangle *shape, double eps);

/* ---- Tiles: the lower triangle of a dense symmetric matrix, stored for vector instructions ----
 *
 * A tile is 24 rows: four nodes, or three vectors of eight. It holds its columns one after the other, up to
 * the end of its own square on the diagonal. Blocks of 6 x 6 on the diagonal are whole. */

enum { TG_TILE = 24 };

static inline size_t TgTileCount(size_t rows)
{
  return (rows + TG_TILE - 1) / TG_TILE;
}

static inline size_t TgTileEntry(size_t row, size_t column)
{
  const size_t tile = row / TG_TILE;
  return TG_TILE * (TG_TILE * tile * (tile + 1) / 2 + column) + row % TG_TILE;
}

static inline size_t TgTilesSize(size_t rows)
{
  return TgTileEntry(TG_TILE * TgTileCount(rows), 0);
}

#endif
