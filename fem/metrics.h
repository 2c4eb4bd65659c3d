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

/* The longest edge of an unstructured mesh's element, in the plane of X and y. */
double TgShapeDiameter(const TgShape *shape, double eps);

#endif
