/* The proof that a piece is smooth, and a gap positive, all over and not just at samples. */
#include <math.h>
#include <stdlib.h>

#include "geometry/curve/piece.h"
#include "text/status.h"

/* ---- The seam ----
 *
 * Whether a formula joins itself smoothly, where x = 1 meets x = 0. */

enum { SEAM_TERMS = 2 * TG_MAX_RADIUS_INDEX + 3, SEAM_PRECISION = 256, MAX_SAMPLES = 256 };

#define ADVICE                                                                                               \
  "build it from sin(2*pi*x) and cos(2*pi*x), or from sin(pi*(x-c))^2 for a feature at c; or write "         \
  "mod(x,1) for x, to repeat it with a corner or a step at the ends"

/* The jump allowed in the l-th derivative, as a share of its size. The tail of a bump, cut off at the seam,
 * weighs more in each further derivative. */
static double Allowance(int l)
{
  return l == 0 ? 1e-12 : fmin(1e-10 * pow(10, l), 1e-4);
}

static void JetAt(const TgPiece *piece, double x, arb_ptr jet)
{
  TG_LOCAL(arb, ball);
  arb_set_d(ball, x);
  TgFormulaJet(piece->formula, ball, SEAM_TERMS, SEAM_PRECISION, jet);
}

/* The first derivative whose jump is too large for its size, or SEAM_TERMS. */
static int FirstJump(const TgBall *jumps, const long double *sizes)
{
  int l = 0;
  while (l < SEAM_TERMS && !(fabsl(jumps[l].value) - jumps[l].error > Allowance(l) * sizes[l])) l++;
  return l;
}

TgStatus TgPieceMeasureSeam(const TgPiece *piece, double *kept)
{
  arb_ptr start = _arb_vec_init(3L * SEAM_TERMS), end = start + SEAM_TERMS, jet = end + SEAM_TERMS;
  TgBall jumps[SEAM_TERMS];
  JetAt(piece, 0, start);
  JetAt(piece, 1, end);
  _arb_vec_sub(jet, end, start, SEAM_TERMS, SEAM_PRECISION);
  for (int l = 0; l < SEAM_TERMS; l++)
    jumps[l] = arb_contains_zero(jet + l) ? (TgBall){0} : TgBallOf(jet + l);
  for (int l = 0; l < TG_SEAM_JUMPS; l++) kept[l] = (double)fabsl(jumps[l].value);

  /* A wall may cross zero at the seam. The sizes of derivatives are sampled only while a jump seems to
   * matter, and cells crowd where they are large. */
  long double sizes[SEAM_TERMS] = {piece->role == TG_CURVE_GAP
                                       ? fabsl(TgBallOf(start).value)
                                       : fmaxl(-piece->minimum.value, piece->maximum.value)};
  int l = FirstJump(jumps, sizes);
  for (int i = 0; l > 0 && l < SEAM_TERMS && i < piece->cell_count;
       i += 1 + piece->cell_count / MAX_SAMPLES) {
    JetAt(piece, (2 * piece->cell_breaks[i] + piece->cell_breaks[i + 1]) / 3, jet);
    for (int j = 1; j < SEAM_TERMS; j++) sizes[j] = fmaxl(sizes[j], fabsl(TgBallOf(jet + j).value));
    l = FirstJump(jumps, sizes);
  }
  const char *const h = TgRoleSymbol(piece->role);
  if (l == 0)
    TgSetLastError("%s(x) is not periodic: %s(0) = %.14Lg but %s(1) = %.14Lg; " ADVICE, h, h,
                   TgBallOf(start).value, h, TgBallOf(end).value);
  else if (l < SEAM_TERMS)
    TgSetLastError(
        "%s(x) is not periodic: its derivative of order %d is %.10Lg at x = 0 but %.10Lg at x = 1; " ADVICE,
        h, l, TgBallOf(start + l).value * tgamma(l + 1), TgBallOf(end + l).value * tgamma(l + 1));
  _arb_vec_clear(start, 3L * SEAM_TERMS);
  return l < SEAM_TERMS ? TG_BAD_INPUT : TG_OK;
}

/* ---- The rest of the piece ---- */

enum { PROBE_COUNT = 8, PROBE_CELLS = 1 << 14, SCREEN_TERMS = 2, QUICK_SHARE = 1024 };

static bool ResolvesReciprocal(const TgCoverCell *cell)
{
  return !cell->fault && 2 * TgCellTail(cell, 0, 1) <= cell->jet[0].value - cell->jet[0].error;
}

static const char *FaultCause(TgOperation operation)
{
  switch (operation) {
  case TG_OP_DIVIDE: return "the divisor reaches zero";
  case TG_OP_POWER: return "the base of the power reaches zero or below, or the power overflows";
  case TG_OP_LOG: return "the argument of log reaches zero or below";
  case TG_OP_SQRT: return "the argument of sqrt reaches zero or below";
  case TG_OP_TAN: return "tan has a pole";
  default: return "the value overflows";
  }
}

static double Place(double x)
{
  return round(x * 1e9) / 1e9 + 0.0;
}

TgStatus TgRefuseFault(TgCurveRole role, const TgStep *fault, double x)
{
  return TgFail(TG_BAD_INPUT,
                "%s(x) is singular near x = %.9g: at column %d, %s; the %s must be smooth, but for the "
                "breaks of abs, min, max, step and mod",
                TgRoleSymbol(role), Place(x), fault->column, FaultCause(fault->operation), TgRoleNoun(role));
}

/* Whether a root in the formula makes the piece stand upright at one of its ends, next to x. */
static bool IsUprightEnd(const TgPiece *piece, const TgStep *fault, double x)
{
  const bool is_root = !fault || fault->operation == TG_OP_SQRT || fault->operation == TG_OP_POWER;
  return is_root && !TgPieceIsWhole(piece) && fmin(x - piece->left, piece->right - x) <= TG_SAME_PLACE;
}

static TgStatus RefuseCell(const TgPiece *piece, const TgCoverCell *cell)
{
  const char *const h = TgRoleSymbol(piece->role), *const noun = TgRoleNoun(piece->role);
  if (!TgCellIsNarrowest(cell))
    return TgFail(TG_BAD_INPUT,
                  "%s(x) varies too fast, or its formula is too intricate, to be proved smooth%s; use fewer "
                  "wavelengths or wider features",
                  h, piece->role == TG_CURVE_GAP ? " and positive" : "");
  const double x = TgPiecePlace(piece, cell->centre);
  if (IsUprightEnd(piece, cell->fault, x))
    return TgFail(
        TG_BAD_INPUT,
        "%s(x) has an infinite slope or curvature where a piece ends at x = %.9g, as a half circle has; each "
        "piece must be smooth up to its ends, so stop it just short, as in max(0,sqrt(max(0,u))-0.01)",
        h, Place(x));
  if (cell->fault) return TgRefuseFault(piece->role, cell->fault, x);
  return TgFail(TG_BAD_INPUT, "%s(x) is singular or too sharp near x = %.9g; the %s must be smooth there", h,
                Place(x), noun);
}

TgStatus TgCheckHeight(TgCurveRole role, TgEnclosure height, double round_off, double x)
{
  if (role == TG_CURVE_WALL) {
    if (fmax(-height.lower, height.upper) <= TG_MAX_HEIGHT) return TG_OK;
    return TgFail(TG_BAD_INPUT, "y(x) exceeds %g in size; scale the walls so that the largest gap is about 1",
                  TG_MAX_HEIGHT);
  }
  if (height.lower > TG_MAX_HEIGHT)
    return TgFail(TG_BAD_INPUT, "h(x) is above %g at x = %.9g; scale the gap so that its largest value is 1",
                  TG_MAX_HEIGHT, Place(x));
  const double least = fmax(round_off, TG_MIN_HEIGHT);
  if (height.upper < -least)
    return TgFail(TG_BAD_INPUT, "h(x) is %.6g at x = %.9g; the gap must be positive everywhere", height.value,
                  Place(x));
  if (height.upper < least)
    return TgFail(TG_BAD_INPUT,
                  "h(x) touches zero at x = %.9g; the gap must be positive everywhere, and at least %.2g",
                  Place(x), least);
  return TG_OK;
}

static bool IsRegular(const TgCoverCell *cell)
{
  return !cell->fault;
}

static TgStatus Resolve(TgCover *cover, TgCellTest test)
{
  const TgCoverCell *const stuck = TgCoverRefine(cover, test);
  return stuck ? RefuseCell(cover->piece, stuck) : TG_OK;
}

/* A few tiny cells show most heights that are out of range, and a formula that is resolved nowhere. */
static TgStatus Probe(const TgCover *cover)
{
  TgStatus status = TG_OK;
  for (int i = 1, unresolved = 0; !status && i <= PROBE_COUNT; i++) {
    const double left = floor(fmod(i * 0.618034, 1) * PROBE_CELLS) / PROBE_CELLS;
    TgCoverCell *const cell = TgCellCreate(cover, left, left + 1.0 / PROBE_CELLS);
    const TgBall h = cell->jet[0];
    if (cover->piece->role == TG_CURVE_GAP && !cell->fault)
      status = TgCheckHeight(TG_CURVE_GAP, TgEnclosureOf(h.value, h.value - h.error, h.value + h.error), 0,
                             cell->centre);
    if (!cell->fault && !TgCellIsResolved(cell) && ++unresolved == PROBE_COUNT)
      status = RefuseCell(cover->piece, cell);
    TgCellDestroy(cell);
  }
  return status;
}

/* Most pieces need only a small share of the splits. The others are screened for what would use up the
 * rest: short jets find a singularity long before long ones have resolved all that leads up to it. */
static TgStatus ResolveH(TgCover *cover)
{
  const int splits = cover->splits_left;
  cover->splits_left /= QUICK_SHARE;
  const bool is_resolved = !TgCoverRefine(cover, TgCellIsResolved);
  cover->splits_left = splits;
  if (is_resolved) return TG_OK;
  TgCover screen = TgCoverCreate(cover->piece, SCREEN_TERMS, TG_CURVE_PRECISION);
  TgStatus status = Resolve(&screen, IsRegular);
  TgCoverDestroy(&screen);
  if (!status && TgPieceIsWhole(cover->piece)) status = Probe(cover);
  return status ? status : Resolve(cover, TgCellIsResolved);
}

/* The highest derivative that can be told from zero on any cell, at the working precision; 2 for any higher.
 */
static int Degree(const TgCover *cover)
{
  int degree = 0;
  for (int i = 0; i < cover->count; i++)
    for (int l = degree + 1; l < cover->terms; l++)
      if (fabsl(cover->cells[i]->jet[l].value) > cover->cells[i]->jet[l].error) degree = l;
  return FLINT_MIN(degree, 2);
}

/* A wall's extremes may be zero, so they are measured against the larger. */
static bool AreTight(const TgPiece *piece)
{
  const TgEnclosure low = piece->minimum, high = piece->maximum;
  const double size = fmax(fmax(fabs(low.value), fabs(high.value)), TG_MIN_HEIGHT);
  return low.upper - low.lower <= 1e-12 * (piece->role == TG_CURVE_GAP ? low.value : size) &&
         high.upper - high.lower <= 1e-12 * size;
}

static TgStatus FindExtremes(TgCover *cover, double round_off, TgPiece *piece)
{
  double lowest, highest;
  const TgEnclosure depth = TgCoverExtreme(cover, -1, &lowest);
  piece->minimum = (TgEnclosure){-depth.value, -depth.upper, -depth.lower};
  piece->maximum = TgCoverExtreme(cover, 1, &highest);
  /* A gap that closes at a break may seem open where the break is rounded to. */
  if (!TgPieceIsWhole(piece)) round_off = fmax(round_off, TG_HEIGHT_ROUND_OFF * piece->maximum.value);
  TgStatus status = TgCheckHeight(piece->role, piece->minimum, round_off, TgPiecePlace(piece, lowest));
  if (!status) status = TgCheckHeight(piece->role, piece->maximum, 0, TgPiecePlace(piece, highest));
  if (status || AreTight(piece)) return status;
  return TgFail(
      TG_BAD_INPUT,
      "%s(x) cannot be %sevaluated to 12 digits, since too much cancels in it; simplify the formula",
      TgRoleSymbol(piece->role), piece->role == TG_CURVE_GAP ? "proved positive and " : "");
}

static TgStatus KeepCells(const TgCover *cover, TgPiece *piece)
{
  free(piece->cell_breaks);
  piece->cell_breaks = calloc((size_t)cover->count + 1, sizeof *piece->cell_breaks);
  piece->polynomials = calloc((size_t)cover->count, sizeof *piece->polynomials);
  if (!piece->cell_breaks || !piece->polynomials) return TgOutOfMemory();
  piece->cell_count = cover->count;
  for (int i = 0; i < cover->count; i++) {
    piece->cell_breaks[i + 1] = cover->cells[i]->centre + cover->cells[i]->radius;
    for (int l = 0; l < (piece->degree == 0 ? 1 : TG_CELL_TERMS); l++)
      piece->polynomials[i][l] = (double)cover->cells[piece->degree == 0 ? 0 : i]->jet[l].value;
  }
  return TG_OK;
}

TgStatus TgPieceAdmit(TgPiece *piece, double round_off)
{
  TgCover cover = TgCoverCreate(piece, TG_CELL_TERMS, TG_CURVE_PRECISION);
  TgStatus status = ResolveH(&cover);
  if (!status) piece->degree = Degree(&cover);
  if (!status) status = FindExtremes(&cover, round_off, piece);
  if (!status && piece->role == TG_CURVE_GAP) status = Resolve(&cover, ResolvesReciprocal);
  if (!status) status = KeepCells(&cover, piece);
  TgCoverDestroy(&cover);
  return status;
}
