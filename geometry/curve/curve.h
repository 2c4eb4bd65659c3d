/* Functions of period 1: a wall's height, or the gap between two walls.
 *
 * A curve that exists has been shown to be smooth and periodic, or to be made of smooth pieces. A
 * gap is a curve that has also been shown to be positive. Curves never change, and count their references.
 * Results depend on the curve and the arguments alone, never on earlier calls.
 */
#ifndef TG_GEOMETRY_CURVE_CURVE_H
#define TG_GEOMETRY_CURVE_CURVE_H

#include "geometry/formula/formula.h"

enum {
  TG_MAX_POLYGON_TERMS = 8, /* that are added to a polygon in a formula, brackets counted */
  TG_MAX_MODES = 4096,
  TG_MAX_RADIUS_INDEX = 34, /* the largest k of r_k */
  TG_SEAM_JUMPS = TG_MAX_ORDER + 4
};

#define TG_MIN_HEIGHT 1e-20
#define TG_MAX_HEIGHT 1e20

/* lower <= the true number <= upper, proved with every rounding counted; value is the best estimate. */
typedef struct {
  double value, lower, upper;
} TgEnclosure;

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

/* integrals[m - 1] = I_m, the integral of h^-m. */
TgStatus TgGapIntegrals(const TgGap *gap, TgEnclosure integrals[3]);

/* radii[k] = r_k for k <= max_k (eqn:r:def), infinite for a flat gap. A gap with corners is refused. */
TgStatus TgGapRadii(const TgGap *gap, int max_k, TgEnclosure *radii);

/* ---- Curves in pieces ----
 *
 * Polygons, formulas with abs, min, max, step or mod, and sums with either.
 *
 * Every curve is a row of pieces, each smooth up to and including its ends. A smooth curve is one piece that
 * joins itself. Breaks, and the heights at the ends of a straight piece, are rounded to doubles; enclosures
 * are those of the curve so rounded.
 */

enum { TG_MAX_VERTICES = 100000, TG_MAX_FORMULA_PIECES = 2048 };

/* Two x that are no further apart differ by round-off, and count as one. */
#define TG_SAME_PLACE 1e-14

/* x runs from 0 to 1 and never back. A repeated x is a vertical step, and so are unequal ends. Vertices in
 * line with their neighbours are dropped. The caller releases *curve. */
TgStatus TgCurveOfPolygon(TgCurveRole role, int count, const double *x, const double *y, TgCurve **curve);

/* Parameters, of which those that had a unit are in metres. */
typedef struct {
  int count;
  const TgParameter *items;
  const bool *is_length;
} TgNamedLengths;

/* What x = 1 and y = 1 stand for, in metres. The first polygon with units sets either that is 0: to its last
 * x, and to its smallest y in size that is not 0. */
typedef struct {
  double period, height;
  bool has_bare_y; /* other than 0 */
} TgPolygonScales;

/* The same from "x,y x,y ...", where a coordinate may be an expression such as 1+depth or 5um+depth. */
TgStatus TgCurveOfVertices(TgCurveRole role, const char *text, TgNamedLengths parameters,
                           TgPolygonScales *scales, TgCurve **curve);
/* With no parameters and no units. */
TgStatus TgCurveOfPolygonText(TgCurveRole role, const char *text, TgCurve **curve);

/* Whether there is a break of any kind, even one where only the curvature jumps. Then the series has order 0
 * alone, and there is no r_k. NULL has none. The gap of a channel with corners may have none. */
bool TgCurveHasCorners(const TgCurve *curve);

/* Piece i lies between breaks[i] and breaks[i + 1], with breaks[0] = 0 and breaks[count] = 1. Returns count.
 * The curve owns the array. */
int TgCurveBreaks(const TgCurve *curve, const double **breaks);

/* The piece that holds x, for 0 <= x <= 1. A break belongs to the piece on its right, and 1 to the last. */
int TgCurvePieceAt(const TgCurve *curve, double x);
/* As TgCurveTaylor, but one-sided at the piece's ends. An x beyond an end counts as that end. */
void TgCurvePieceTaylor(const TgCurve *curve, int piece, double x, int count, double *taylor);

/* What jumps where two pieces meet: at most the curvature or a higher derivative, the slope, or the height.
 */
typedef enum { TG_JOINT_TANGENT, TG_JOINT_KINK, TG_JOINT_STEP } TgJointKind;

typedef struct {
  TgJointKind kind;
  double x;
  double y[2], slope[2]; /* from the left, and from the right. The heights are equal unless it is a step */
} TgJoint;

/* The joint at breaks[i], for 0 <= i <= count. The first and the last are the same seam, where even a curve
 * with corners may be smooth. */
TgJoint TgCurveJoint(const TgCurve *curve, int i);

typedef enum { TG_FLUID_ABOVE, TG_FLUID_BELOW } TgFluidSide;
enum { TG_VERTICAL_FACE = -1 };

/* A vertex of an outline, and the edge from it to the next. */
typedef struct {
  double x, y;  /* y is not scaled by eps */
  double angle; /* that the fluid fills, in the plane of x and eps y. Exactly pi at a tangent joint, and
                   more where the corner sticks into the fluid */
  int piece;    /* of the edge, or TG_VERTICAL_FACE */
} TgOutlineVertex;

/* A wall from left to right, as *count edges and *count + 1 vertices; the last is the first, moved to x = 1.
 * So a step at the seam is the last edge, at x = 1. NULL is the wall y = 0. The caller frees *vertices. */
TgStatus TgCurveOutline(const TgCurve *wall, double eps, TgFluidSide side, int *count,
                        TgOutlineVertex **vertices);

#endif
