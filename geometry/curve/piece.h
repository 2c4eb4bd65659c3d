/* What a curve holds, for the files of geometry/ alone.
 *
 * Formulas are run in Arb's balls. What they give on a cell is kept as balls of long doubles, in which all
 * the bounding is done. Underflow there is neglected: it lies thousands of digits below any height.
 */
#ifndef TG_GEOMETRY_CURVE_PIECE_H
#define TG_GEOMETRY_CURVE_PIECE_H

#include <float.h>
#include <stdatomic.h>

#include "geometry/curve/balls.h"
#include "geometry/formula/steps.h"

enum {
  TG_CURVE_PRECISION = 128, /* bits */
  TG_CELL_TERMS = 32,       /* of the Taylor polynomial that stands for h on a cell */
  TG_SHORT_JET = 8          /* terms that the polynomial gives to round-off */
};

/* What a few operations in doubles may leave in a height, as a share of the largest. */
#define TG_HEIGHT_ROUND_OFF (16 * DBL_EPSILON)
/* What a thousand operations in long doubles may leave, as a share of the sum of their terms' sizes. */
#define TG_ROUNDING (512 * LDBL_EPSILON)

/* ---- Fourier series ---- */

enum { TG_FOURIER_ORDERS = 96 };

/* The sum over n <= modes of cosines[n] cos(2 pi n x) + sines[n] sin(2 pi n x). */
typedef struct {
  atomic_int references;
  int modes, centres;
  double *cosines, *sines;
  long double *table;                       /* derivatives at x = i/centres, less the mean */
  long double size[TG_FOURIER_ORDERS];      /* bounds the Taylor coefficients beyond the mean, for all x */
  long double round_off[TG_FOURIER_ORDERS]; /* of those that come from the table */
} TgFourier;

/* Copies the coefficients. The caller releases *fourier. */
TgStatus TgFourierCreate(int modes, const double *cosines, const double *sines, TgFourier **fourier);
/* first + sign second, for sign = 1 or -1. NULL stands for zero, also in *sum. */
TgStatus TgFourierSum(const TgFourier *first, int sign, const TgFourier *second, TgFourier **sum);
void TgFourierRelease(TgFourier *fourier);

/* Encloses the Taylor coefficients over the ball x. */
void TgFourierJet(const TgFourier *fourier, const arb_t x, slong count, slong precision, arb_ptr jet);
/* The same at the centre of x, from 0 to 1, and for count <= TG_FOURIER_ORDERS. They have about 17 digits,
 * and their cost does not grow with the modes. */
void TgFourierRoughJet(const TgFourier *fourier, const arb_t x, slong count, arb_ptr jet);

/* Replaces each row z[0], ..., z[count - 1] by its sums over n of z[n] exp(2 pi i n j/count), for j < count.
 * count is a power of 2. */
void TgFourierTransform(int rows, int count, long double _Complex *z);

/* ---- Pieces and curves ---- */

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
  double seam_jumps[TG_SEAM_JUMPS]; /* the sizes of those in the Taylor coefficients, if it has no corners */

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

/* As TgCurveOfFormula, with no polygon among the terms. */
TgStatus TgCurveOfPlainFormula(TgCurveRole role, const char *formula, int count,
                               const TgParameter *parameters, TgCurve **curve);

/* Proves a curved piece smooth, and a gap above round_off. Sets its degree, extremes and cells. */
TgStatus TgPieceAdmit(TgPiece *piece, double round_off);
/* Sets the jumps of an admitted formula between x = 1 and x = 0, and fails if they are too large. */
TgStatus TgPieceMeasureSeam(const TgPiece *piece, double *jumps);
/* Frees what the piece holds, and leaves the line y = 0. */
void TgPieceClear(TgPiece *piece);

/* Refuses a height at x that is out of range for the role. A gap below round_off touches zero. */
TgStatus TgCheckHeight(TgCurveRole role, TgEnclosure height, double round_off, double x);
/* Refuses a formula whose step is singular near x. */
TgStatus TgRefuseFault(TgCurveRole role, const TgStep *fault, double x);

/* The union of two lists of breaks. Of two within the tolerance, that of the first list stands. The caller
 * frees *breaks, which has *count + 1 entries. */
TgStatus TgMergeBreaks(int first_count, const double *first, int second_count, const double *second,
                       double tolerance, int *count, double **breaks);

/* As TgCurvePieceTaylor. */
void TgPieceTaylor(const TgPiece *piece, double x, int count, double *taylor);
/* Adds the Taylor coefficients of the line and the Fourier series alone, as TgCurveJet finds them. */
void TgPieceAddLineAndFourier(const TgPiece *piece, const arb_t x, slong count, slong precision,
                              bool is_rough, arb_ptr jet);
/* The line alone, at x. */
double TgPieceLineAt(const TgPiece *piece, double x);

/* ---- Covers ----
 *
 * Cells that cover a piece, each with enough of h to bound it and its derivatives there. Places and
 * derivatives are in the piece's coordinate u, which on a smooth piece is x. */

typedef struct {
  long double value, error;
} TgBall;

/* The error leaves room for TG_ROUNDING, so that a sum of such balls needs no more. */
TgBall TgBallOf(const arb_t ball);
/* Rounds outward. */
TgEnclosure TgEnclosureOf(long double value, long double lower, long double upper);

typedef struct TgCoverCell {
  double centre, radius;
  int terms;
  const TgStep *fault; /* the step of a formula that may be singular on the cell, or NULL */
  struct TgCoverCell *halves[2];
  long double bound; /* for the search that last examined it */
  /* Of powers of t = (u - centre)/radius: `terms` at the centre, and one that holds on the whole cell. */
  TgBall jet[];
} TgCoverCell;

typedef struct {
  const TgPiece *piece;
  int terms, precision;
  int exact_terms; /* those that must keep their digits as cells are split; by default a short jet */
  int splits_left; /* so that no formula takes unbounded time */
  int count, capacity;
  TgCoverCell **cells; /* from left to right */
} TgCover;

typedef bool (*TgCellTest)(const TgCoverCell *cell);

/* Starts from the piece's cells, or from [0, 1] if it has none yet. */
TgCover TgCoverCreate(const TgPiece *piece, int terms, int precision);
void TgCoverDestroy(TgCover *cover);

/* Halves cells until all pass. Returns NULL, or the cover's first cell that fails and cannot be split. */
const TgCoverCell *TgCoverRefine(TgCover *cover, TgCellTest passes);

/* A cell apart from the cover's own. The caller destroys it. */
TgCoverCell *TgCellCreate(const TgCover *cover, double left, double right);
void TgCellDestroy(TgCoverCell *cell);

/* Whether the remainder of h's polynomial is far below round-off, in the derivatives too unless h is all but
 * level. */
bool TgCellIsResolved(const TgCoverCell *cell);
/* Gives the cell its halves, unless it is too narrow or the cover has no splits left. */
bool TgCellSplit(TgCover *cover, TgCoverCell *cell);
bool TgCellIsNarrowest(const TgCoverCell *cell);

/* Bounds the Taylor series of (the l-th derivative of h) / l! on the cell, from the power `first` on. */
long double TgCellTail(const TgCoverCell *cell, int l, int first);

/* Encloses the largest value of sign h, for sign = 1 or -1, and sets *u to where it is. */
TgEnclosure TgCoverExtreme(TgCover *cover, int sign, double *u);

#endif
