#include "fem/element/kernel.h"

#include "text/status.h"

#include <math.h>
#include <stdlib.h>

int TgKernelsAvailable(const TgKernel *kernels[3])
{
  int count = 0;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512dq") && !getenv("THINGAP_NO_AVX512"))
    kernels[count++] = &TG_KERNEL_AVX512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) kernels[count++] = &TG_KERNEL_AVX2;
#endif
  kernels[count++] = &TG_KERNEL_PORTABLE;
  return count;
}

/* Twelve derivatives and three values from each node but the first, there and back; the equations; the
 * frames. */
double TgKernelFlops(const TgRule *rule)
{
  return rule->point_count * (2 * 2 * 15 * (rule->node_count - 1) + 118.0) + 38.0 * rule->node_count;
}

/* ---- Metrics ---- */

/* Between two corners the reach would vanish along a whole edge. It is at least this share of the element's
 * height. */
static const double LEAST_REACH = 0.2;

double TgTriangleDiameter(const TgTriangle *shape, double eps)
{
  double square = 0;
  for (int a = 0; a < 3; a++) {
    const double dX = (shape->x[(a + 1) % 3] - shape->x[a]) / eps, dy = shape->s[(a + 1) % 3] - shape->s[a];
    square = fmax(square, dX * dX + dy * dy);
  }
  return sqrt(square);
}

TgStatus TgElementMetrics(const TgMesh *mesh, int32_t element, const TgRule *rule, int stride,
                          double *metrics)
{
  TgTriangle shape;
  TgTriangleInitialize(mesh, element, &shape);
  const double twice_area = shape.twice_area / mesh->eps;
  const double least = mesh->gradings ? LEAST_REACH * twice_area / TgTriangleDiameter(&shape, mesh->eps) : 0;
  for (int q = 0; q < rule->point_count; q++, metrics += TG_METRIC_SIZE * stride) {
    const TgMapping at = TgTriangleMap(&shape, rule->places[q]);
    if (!(at.y_s > 0))
      return TgFail(TG_FAILED, "the mesh is too coarse to follow the wall at x = %g", shape.left);
    const double reach =
        mesh->gradings ? fmax(least, TgPlaceMix(rule->places[q], mesh->gradings[element].reach)) : 1;
    const double w = reach * sqrt(rule->weights[q] * twice_area * at.y_s), s_y = 1 / at.y_s;
    const double ratio = TG_DEFINITION_WEIGHT * (mesh->gradings ? 1 / reach : s_y);
    for (int i = 0; i < 2; i++) {
      const double by_y = w * shape.inverse[i][1] * s_y;
      metrics[(i ? TG_ETA_X : TG_XI_X) * stride] = mesh->eps * (w * shape.inverse[i][0] - by_y * at.y_x);
      metrics[(i ? TG_ETA_Y : TG_XI_Y) * stride] = by_y;
    }
    metrics[TG_ROOT_AREA * stride] = w;
    metrics[TG_VELOCITY_WEIGHT * stride] = ratio * ratio;
  }
  return TG_OK;
}
