/* A formula may miss itself a little where x = 1 meets x = 0, as the tail of a bump does. */
#ifndef TG_GEOMETRY_SEAM_JUMPS_H
#define TG_GEOMETRY_SEAM_JUMPS_H

#include "geometry/channel.h"

enum { TG_SEAM_JUMPS = TG_MAX_ORDER + 4 };

/* The sizes of the jumps in the Taylor coefficients of b and of h, added. All are 0 for periodic formulas,
 * and for walls with corners, whose seam is one joint among the others. */
typedef struct {
  double jumps[TG_SEAM_JUMPS];
  double h; /* the gap there */
} TgSeam;

TgSeam TgChannelSeam(const TgChannel *channel);

/* How far the walls' two continuations differ within one gap of the seam, over that gap. */
double TgSeamMismatch(const TgSeam *seam, double eps);

#endif
