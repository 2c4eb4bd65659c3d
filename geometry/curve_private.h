/* What a curve holds, for the files of geometry/ alone. */
#ifndef TG_GEOMETRY_CURVE_PRIVATE_H
#define TG_GEOMETRY_CURVE_PRIVATE_H

#include <stdatomic.h>

#include "geometry/curve_ball.h"
#include "geometry/formula.h"
#include "geometry/fourier.h"

enum {
  TG_CURVE_PRECISION = 128, /* bits */
  TG_CELL_TERMS = 32        /* of the Taylor polynomial that stands for h on a cell */
};

struct TgGap {
  atomic_int references;
  TgCurveRole role;
  TgFormula *formula; /* the curve is the sum of these two; one may be NULL */
  TgFourier *fourier;
  char *text;
  bool flat;
  TgEnclosure minimum, maximum;

  /* Cells come from halving [0, 1]. On each, h is its polynomial to round-off, and varies by under a half. */
  int cell_count;
  double *cell_breaks;                  /* [cell_count + 1] */
  double (*polynomials)[TG_CELL_TERMS]; /* in powers of (x - centre)/radius */

  int span_count;
  double *span_breaks; /* [span_count + 1] */
};

/* For messages. */
static inline const char *TgCurveSymbol(const TgCurve *curve)
{
  return curve->role == TG_CURVE_GAP ? "h" : "y";
}

static inline const char *TgCurveNoun(const TgCurve *curve)
{
  return curve->role == TG_CURVE_GAP ? "gap" : "wall";
}

/* Adds the Fourier series' Taylor coefficients over the ball x, if the curve has one. */
void TgCurveAddFourierJet(const TgCurve *curve, const arb_t x, slong count, slong precision, arb_ptr jet);

/* Rounds outward. */
TgEnclosure TgEnclosureOf(const arb_t ball);

/* Proves the formula or the Fourier series smooth and periodic, and a gap positive. Sets all but the spans.
 */
TgStatus TgCurveAdmit(TgCurve *curve);

/* Compares h at the two ends; and, once it has cells, its derivatives. */
TgStatus TgCurveCheckSeamValue(const TgCurve *curve);
TgStatus TgCurveCheckSeamDerivatives(const TgCurve *curve);

/* Joins cells into spans. */
TgStatus TgCurveFindSpans(TgCurve *curve);

#endif
