/* The gap h(x): its Taylor jets, its extremes, and the numbers I_m and r_k that the bounds need.
 *
 * A gap that exists has been shown to be smooth, periodic and positive. thingap.h has the public
 * constructors. Results depend on the gap and the arguments alone, never on earlier calls.
 */
#ifndef TG_GEOMETRY_GAP_H
#define TG_GEOMETRY_GAP_H

#include "thingap.h"

enum {
  TG_MAX_FORMULA_LENGTH = 20000, /* characters */
  TG_MAX_FORMULA_NESTING = 200,  /* of brackets, signs and powers */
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

/* A formula that may also hold the named parameters. */
TgStatus TgGapCreateFamilyMember(const char *formula, int count, const TgParameter *parameters, TgGap **gap);

/* h = the sum over n <= modes of cosines[n] cos(2 pi n x) + sines[n] sin(2 pi n x). */
TgStatus TgGapCreateFourier(int modes, const double *cosines, const double *sines, TgGap **gap);

/* A formula from which TgGapCreateFormula makes the same function. The gap owns it. That of a Fourier gap
 * has coefficients rounded to 17 digits, and past about 250 modes is longer than TgGapCreateFormula accepts.
 */
const char *TgGapFormula(const TgGap *gap);

/* taylor[l] = (the l-th derivative of h at x) / l! for l < count, to double precision. x is taken
 * modulo 1. Up to count = 8 it costs a fraction of a microsecond for any gap; beyond, it uses balls. */
void TgGapTaylor(const TgGap *gap, double x, int count, double *taylor);

TgEnclosure TgGapMinimum(const TgGap *gap);
TgEnclosure TgGapMaximum(const TgGap *gap);

/* Points 0 = breaks[0] < ... < breaks[count] = 1, close enough that no feature of h or 1/h hides between the
 * Gauss points of a piece: where an adaptive method starts. Returns count. The gap owns the array. */
int TgGapPieces(const TgGap *gap, const double **breaks);

/* I_m, the integral of h^-m, for m = 1, 2, 3. */
TgStatus TgGapIntegral(const TgGap *gap, int m, TgEnclosure *integral);

/* radii[k] = r_k for k <= max_k (eqn:r:def), infinite for a flat gap. */
TgStatus TgGapRadii(const TgGap *gap, int max_k, TgEnclosure *radii);

#endif
