/* Which cases take unstructured meshes, how those start, and how large they get. Not collective. */
#ifndef TG_VALIDATE_ROUTE_H
#define TG_VALIDATE_ROUTE_H

#include "meshes/graded/graded.h"
#include "validate/settings.h"
#include "validate/solve_size.h"

enum { TG_UNKNOWNS_A_TRIANGLE = 50 };

/* Where the flow is the goal, the errors of the series are still wanted to this much. */
#define TG_ROUGH_NORMS 0.01

/* Refinement keeps to this share of the memory. The coarser level holds no factor, and so takes little. */
#define TG_ADAPTATION_SHARE 0.75

enum { TG_CORNER_DIGITS = 4 };

/* 10^-digits, where the default is lower for walls with corners. */
double TgChannelTolerance(const TgChannel *channel, const TgSettings *settings);

/* True for walls with corners; and for steep walls where the settings fix neither the mesh nor the defect
 * method. Refuses settings that make no sense with corners. */
TgStatus TgWantsUnstructured(TgSeries *series, double eps, const TgSettings *settings, bool *unstructured);

/* The mesh that the settings fix, or the one that refinement starts from. TG_BAD_INPUT if it has more than
 * about `most` triangles. Destroy it also after a failure. */
TgStatus TgFirstTriangles(const TgChannel *channel, double eps, const TgSettings *settings, double most,
                          TgTriangulation *triangulation);

/* Those as a mesh. The caller destroys *mesh. */
TgStatus TgGradedMesh(const TgChannel *channel, double eps, const TgSettings *settings, double most,
                      TgMesh **mesh);

/* What a solve needs for each triangle, over all ranks. */
double TgBytesOfTriangle(int ranks);

/* As TgSolveForecast. */
TgStatus TgForecastUnstructured(const TgChannel *channel, double eps, const TgSettings *settings, int ranks,
                                double memory, TgForecast *forecast);

static inline double TgPeriodInGaps(const TgChannel *channel, double eps)
{
  return 1 / (eps * TgCurveMaximum(channel->gap).value);
}

#endif
