/* What a curve holds, for the files of geometry/ alone. */
#ifndef TG_GEOMETRY_CURVE_PIECE_H
#define TG_GEOMETRY_CURVE_PIECE_H

#include <float.h>
#include <stdatomic.h>

#include "geometry/curve/balls.h"
#include "geometry/curve/fourier.h"
#include "geometry/formula/steps.h"

enum {
  TG_CURVE_PRECISION = 128, /* bits */
  TG_CELL_TERMS = 32        /* of the Taylor polynomial that stands for h on a cell */
};

/* What a few operations in doubles may leave in a height, as a share of the largest. */
#define TG_HEIGHT_ROUND_OFF (16 * DBL_EPSILON)

/* The sum of a line, a formula and a Fourier series, on left <= x <= right. Its own coordinate u runs from 0
 * to 1 there. A line alone has no cells. */
typedef struct {
  TgCurveRole role;
  double left, right;
  double line[2];           /* at the two ends */
  TgFormula *formula;       /* without switches, or NULL */
  const TgFourier *fourier; /* the curve's, on every piece */
  int degree;               /* 0 or 1 if no higher derivative can be told from zero, and else 2 */
  TgEnclosure minimum, maximum;

  /* Cells come from halving 0 <= u <= 1. On each, h is its polynomial to round-off, and a gap varies by under
   * a half. */
  int cell_count;
  double *cell_breaks;                  /* [cell_count + 1] */
  double (*polynomials)[TG_CELL_TERMS]; /* in powers of (u - centre)/radius */
} TgPiece;

struct TgGap {
  atomic_int references;
  TgCurveRole role;
  char *text;
  TgFourier *fourier;
  bool has_corners;
  double size; /* the largest height, in this curve or in those that it is the sum of */
  TgEnclosure minimum, maximum;

  int piece_count, piece_capacity;
  TgPiece *pieces;
  double *breaks; /* [piece_count + 1] */

  int span_count, span_capacity;
  double *span_breaks; /* [span_count + 1] */
};

static inline bool TgPieceIsLine(const TgPiece *piece)
{
  return !piece->formula && !piece->fourier;
}

static inline bool TgPieceIsWhole(const TgPiece *piece)
{
  return piece->left == 0 && piece->right == 1;
}

/* The x at u. */
static inline double TgPiecePlace(const TgPiece *piece, double u)
{
  return u == 1 ? piece->right : piece->left + (piece->right - piece->left) * u;
}

/* For messages. */
static inline const char *TgRoleSymbol(TgCurveRole role)
{
  return role == TG_CURVE_GAP ? "h" : "y";
}

static inline const char *TgRoleNoun(TgCurveRole role)
{
  return role == TG_CURVE_GAP ? "gap" : "wall";
}

/* What is known of a curve before its pieces are admitted. */
typedef enum { TG_IS_PERIODIC, TG_MUST_BE_PERIODIC, TG_MAY_HAVE_CORNERS } TgSeamRule;

/* A curve is begun, given its text and its pieces from left to right, and finished. Finishing takes the
 * status so far, and after a failure releases the draft. A pointer to a piece holds until the next is
 * appended. */
TgCurve *TgCurveBegin(TgCurveRole role);
TgPiece *TgCurveAppendPiece(TgCurve *draft, double right);
TgStatus TgCurveFinish(TgStatus status, TgCurve *draft, TgSeamRule rule, TgCurve **curve);

/* Proves a curved piece smooth, and a gap above round_off. Sets its degree, extremes and cells. */
TgStatus TgPieceAdmit(TgPiece *piece, TgSeamRule rule, double round_off);
/* Frees what the piece holds, and leaves the line y = 0. */
void TgPieceClear(TgPiece *piece);

/* Refuses a height at x that is out of range for the role. A gap below round_off touches zero. */
TgStatus TgCheckHeight(TgCurveRole role, TgEnclosure height, double round_off, double x);
/* Refuses a formula whose step is singular near x. */
TgStatus TgRefuseFault(TgCurveRole role, const TgStep *fault, double x);

/* Compares a whole piece's formula at the two ends; and, once it has cells, its derivatives. */
TgStatus TgPieceCheckSeamValue(const TgPiece *piece);
TgStatus TgPieceCheckSeamDerivatives(const TgPiece *piece);

/* The union of two lists of breaks. Of two within the tolerance, that of the first list stands. The caller
 * frees *breaks, which has *count + 1 entries. */
TgStatus TgMergeBreaks(int first_count, const double *first, int second_count, const double *second,
                       double tolerance, int *count, double **breaks);

/* The piece's Taylor coefficients at x: over a ball, and in doubles. */
void TgPieceTaylorBall(const TgPiece *piece, const arb_t x, slong count, slong precision, arb_ptr taylor);
void TgPieceTaylor(const TgPiece *piece, double x, int count, double *taylor);
/* Adds those of the line and the Fourier series alone. */
void TgPieceAddLineAndFourier(const TgPiece *piece, const arb_t x, slong count, slong precision, arb_ptr jet);
/* The line alone, at x. */
double TgPieceLineAt(const TgPiece *piece, double x);

/* Rounds outward. */
TgEnclosure TgEnclosureOf(const arb_t ball);

#endif
