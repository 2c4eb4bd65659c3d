/* An element's geometry and the residuals' weights, at the points of a rule.
 *
 * The four residuals that define omega, tau and gamma weigh TG_DEFINITION_WEIGHT/l times as much as the four
 * with their derivatives, for a length l. Between smooth walls l is h, and the latter have the weight 1.
 *
 * At a corner that sticks into the fluid, omega and p are not in H1, and that functional converges to a wrong
 * flow. So on an unstructured mesh l is the reach, which vanishes at corners, and the latter have the weight
 * l.
 */
#ifndef TG_FEM_METRICS_H
#define TG_FEM_METRICS_H

#include "fem/kernel.h"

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
double TgShapeDiameter(const TgShape *shape, double eps);

#endif
