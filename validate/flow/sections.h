/* Cross sections: where to cut a channel so that its flow can be interpolated between the cuts, and the
 * stream function on them. */
#ifndef TG_VALIDATE_FLOW_SECTIONS_H
#define TG_VALIDATE_FLOW_SECTIONS_H

#include "geometry/channel.h"

/* How far to the left of a break the flow is sampled for that side. */
#define TG_BESIDE_BREAK 1e-12

typedef struct {
  int least, most; /* even intervals: least, doubled until each of the walls' spans has its share */
  double left, right;
  int per_span;
} TgSectionRule;

/* Ascending x from left to right, evenly spaced for smooth walls. With corners they cover the period, crowd
 * toward each break, and stand on both sides of it. The caller frees *x. */
TgStatus TgChannelSections(const TgChannel *channel, double eps, TgSectionRule rule, int *count, double **x);

/* Whether two neighbours are the two sides of one break. */
static inline bool TgSectionsAreTwins(double left, double right)
{
  return right - left < 10 * TG_BESIDE_BREAK;
}

/* The s of a row: Chebyshev's points, which crowd toward both walls. */
double TgSectionRow(int row, int rows);

/* u = psi_y and v = -psi_x, with psi = 0 on the lower wall and Q on the upper. Takes points as
 * TgSolutionSample does, and is as collective. The cost is that of some fifty samples for each distinct x. */
TgStatus TgSolutionStreamFunction(const TgSolution *solution, size_t count, const double *x, const double *s,
                                  double *psi);

#endif
