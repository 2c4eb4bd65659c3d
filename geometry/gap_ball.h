/* The gap's Taylor jets in ball arithmetic, for callers that need more than double precision. */
#ifndef TG_GEOMETRY_GAP_BALL_H
#define TG_GEOMETRY_GAP_BALL_H

#include "geometry/flint_compat.h"
#include "geometry/gap.h"

/* taylor[l] encloses (the l-th derivative of h) / l! over the ball x, for l < count. */
void TgGapTaylorBall(const TgGap *gap, const arb_t x, slong count, slong precision, arb_ptr taylor);

#endif
