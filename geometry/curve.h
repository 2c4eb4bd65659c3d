/* Functions of period 1: a wall's height, or the gap between two walls.
 *
 * A curve that exists has been shown to be smooth and periodic, or to be made of smooth pieces (pieces.h). A
 * gap is a curve that has also been shown to be positive. Curves never change, and count their references.
 * Results depend on the curve and the arguments alone, never on earlier calls.
 */
#ifndef TG_GEOMETRY_CURVE_H
#define TG_GEOMETRY_CURVE_H

#include "thingap.h"

enum {
  TG_MAX_FORMULA_LENGTH = 20000, /* characters */
  TG_MAX_FORMULA_NESTING = 200,  /* of brackets, signs and powers */
  TG_MAX_POLYGON_TERMS = 8,      /* that are added to a polygon in a formula, brackets counted */
  TG_MAX_MODES = 4096,
  TG_MAX_RADIUS_INDEX = 34 /* the largest k of r_k */
};

#define TG_MIN_HEIGHT 1e-20
#define TG_MAX_HEIGHT 1e20

/* lower <= the true number <= upper, proved in ball arithmetic; value is the best estimate. */
typedef struct {
  double value, lower, upper;
} TgEnclosure;

typedef struct {
  const char *name;
  double value;
} TgParameter;

typedef struct TgGap TgCurve;

/* What a new curve is for. A gap must be positive. */
typedef enum { TG_CURVE_GAP, TG_CURVE_WALL } TgCurveRole;

/* A formula that may also hold the named parameters, and polygons as terms of its sum. The caller releases
 * *curve, here and below. */
TgStatus TgCurveOfFormula(TgCurveRole role, const char *formula, int count, const TgParameter *parameters,
                          TgCurve **curve);
/* The sum over n <= modes of cosines[n] cos(2 pi n x) + sines[n] sin(2 pi n x). */
TgStatus TgCurveOfFourier(TgCurveRole role, int modes, const double *cosines, const double *sines,
                          TgCurve **curve);
/* first + sign second, for sign = 1 or -1. second may be NULL, for zero. */
TgStatus TgCurveOfSum(TgCurveRole role, const TgCurve *first, int sign, const TgCurve *second,
                      TgCurve **curve);

/* The Fourier series of a function that gives values only. With tolerance 0 it must match to round-off.
 * Otherwise it has the fewest modes that stay within the tolerance, as a share of a gap's smallest value or
 * of a wall's range. *reached is the largest such share that was seen; reached may be NULL. */
TgStatus TgCurveOfFunction(TgCurveRole role, TgGapFunction function, void *context, double tolerance,
                           double *reached, TgCurve **curve);

/* Both take NULL. The first returns its argument. */
const TgCurve *TgCurveRetain(const TgCurve *curve);
void TgCurveRelease(const TgCurve *curve);

/* No derivative can be told from zero. */
bool TgCurveIsFlat(const TgCurve *curve);

/* A formula from which TgGapCreateFormula makes the same function. The curve owns it. That of a Fourier
 * series has coefficients rounded to 17 digits, and past about 250 modes is longer than TgGapCreateFormula
 * accepts. A polygon stands in it as polygon(x,y x,y ...).
 */
const char *TgCurveFormula(const TgCurve *curve);

/* taylor[l] = (the l-th derivative of h at x) / l! for l < count, to double precision. x is taken
 * modulo 1, and a break belongs to the piece on its right. Up to count = 8 it costs a fraction of a
 * microsecond for any curve; beyond, it uses balls. */
void TgCurveTaylor(const TgCurve *curve, double x, int count, double *taylor);

TgEnclosure TgCurveMinimum(const TgCurve *curve);
TgEnclosure TgCurveMaximum(const TgCurve *curve);

/* Points 0 = breaks[0] < ... < breaks[count] = 1, close enough that no feature of h or 1/h hides between the
 * Gauss points of a span: where an adaptive method starts. Every break between pieces is one. Returns count.
 * The curve owns the array. */
int TgCurveSpans(const TgCurve *curve, const double **breaks);

/* I_m, the integral of h^-m, for m = 1, 2, 3. */
TgStatus TgGapIntegral(const TgGap *gap, int m, TgEnclosure *integral);

/* radii[k] = r_k for k <= max_k (eqn:r:def), infinite for a flat gap. A gap with corners is refused. */
TgStatus TgGapRadii(const TgGap *gap, int max_k, TgEnclosure *radii);

#endif
