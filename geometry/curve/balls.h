/* The gap's Taylor jets in ball arithmetic, for callers that need more than double precision. */
#ifndef TG_GEOMETRY_CURVE_BALLS_H
#define TG_GEOMETRY_CURVE_BALLS_H

#include "geometry/curve/curve.h"
#include "geometry/formula/flint_compat.h"

/* taylor[l] encloses (the l-th derivative of h) / l! over the ball x, for l < count. On a curve with corners,
 * h is the piece that holds the centre of x. With is_rough, x is a point, and a Fourier series is taken from
 * its table: to about 17 digits, but far sooner. */
void TgCurveJet(const TgCurve *curve, const arb_t x, slong count, slong precision, bool is_rough,
                arb_ptr taylor);

#endif
