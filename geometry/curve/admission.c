/* The proof that a piece is smooth, and a gap positive, all over and not just at samples. */
#include <math.h>
#include <stdlib.h>

#include "base/status.h"
#include "geometry/curve/cover.h"

/* ---- The seam ----
 *
 * Whether a formula joins itself smoothly, where x = 1 meets x = 0. */

enum { SEAM_TERMS = 2 * TG_MAX_RADIUS_INDEX + 3, SEAM_PRECISION = 256, MAX_SAMPLES = 256, VALUE_SAMPLES = 8 };

#define ADVICE                                                                                               \
  "build it from sin(2*pi*x) and cos(2*pi*x), or from sin(pi*(x-c))^2 for a feature at c; or write "         \
  "mod(x,1) for x, to repeat it with a corner or a step at the ends"

/* The jump allowed in the l-th derivative, as a share of its size. The tail of a bump, cut off at the seam,
 * weighs more in each further derivative. */
static double Allowance(int l)
{
  return l == 0 ? 1e-12 : fmin(1e-10 * pow(10, l), 1e-4);
}

static bool JetAt(const TgPiece *piece, double x, slong count, arb_ptr jet)
{
  TG_LOCAL(arb, ball);
  arb_set_d(ball, x);
  const TgStep *fault = TgFormulaJet(piece->formula, ball, count, SEAM_PRECISION, jet);
  return !fault;
}

/* Raises size to that of the value. */
static void Include(mag_t size, const arb_t value)
{
  TG_LOCAL(mag, other);
  arb_get_mag(other, value);
  mag_max(size, size, other);
}

static bool Jumps(const arb_t start, const arb_t end, int l, const mag_t size)
{
  TG_LOCAL(arb, jump);
  arb_sub(jump, end, start, SEAM_PRECISION);
  TG_LOCAL(mag, allowed);
  mag_set_d(allowed, Allowance(l));
  mag_mul(allowed, allowed, size);
  arb_add_error_mag(jump, allowed);
  return !arb_contains_zero(jump);
}

static double Derivative(const arb_t coefficient, int l)
{
  return arf_get_d(arb_midref(coefficient), ARF_RND_NEAR) * tgamma(l + 1);
}

TgStatus TgPieceCheckSeamValue(const TgPiece *piece)
{
  arb_ptr ends = _arb_vec_init(3);
  TG_LOCAL(mag, size);
  TgStatus status = TG_OK;
  /* A singular end is left to the test of smoothness, which names the cause. */
  if (JetAt(piece, 0, 1, ends) && JetAt(piece, 1, 1, ends + 1)) {
    const char *const h = TgRoleSymbol(piece->role);
    Include(size, ends);
    /* A wall may cross zero at the seam. */
    for (int i = 1; piece->role == TG_CURVE_WALL && i < VALUE_SAMPLES; i++)
      if (JetAt(piece, sqrt((double)i / VALUE_SAMPLES), 1, ends + 2)) Include(size, ends + 2);
    if (Jumps(ends, ends + 1, 0, size))
      status = TgFail(TG_BAD_INPUT, "%s(x) is not periodic: %s(0) = %.14g but %s(1) = %.14g; " ADVICE, h, h,
                      Derivative(ends, 0), h, Derivative(ends + 1, 0));
  }
  _arb_vec_clear(ends, 3);
  return status;
}

static int FirstJump(arb_srcptr start, arb_srcptr end, mag_srcptr sizes)
{
  for (int l = 1; l < SEAM_TERMS; l++)
    if (Jumps(start + l, end + l, l, sizes + l)) return l;
  return 0;
}

static void IncludeSample(const TgPiece *piece, double x, mag_ptr sizes)
{
  arb_ptr jet = _arb_vec_init(SEAM_TERMS);
  if (JetAt(piece, x, SEAM_TERMS, jet))
    for (int l = 0; l < SEAM_TERMS; l++) Include(sizes + l, jet + l);
  _arb_vec_clear(jet, SEAM_TERMS);
}

TgStatus TgPieceCheckSeamDerivatives(const TgPiece *piece)
{
  arb_ptr start = _arb_vec_init(SEAM_TERMS), end = _arb_vec_init(SEAM_TERMS);
  mag_ptr sizes = _mag_vec_init(SEAM_TERMS);
  JetAt(piece, 0, SEAM_TERMS, start);
  JetAt(piece, 1, SEAM_TERMS, end);
  /* The sizes are sampled only while a jump seems to matter. Cells crowd where derivatives are large. */
  int l = FirstJump(start, end, sizes);
  for (int i = 0; l && i < piece->cell_count; i += 1 + piece->cell_count / MAX_SAMPLES) {
    IncludeSample(piece, (2 * piece->cell_breaks[i] + piece->cell_breaks[i + 1]) / 3, sizes);
    l = FirstJump(start, end, sizes);
  }
  TgStatus status = TG_OK;
  if (l)
    status = TgFail(
        TG_BAD_INPUT,
        "%s(x) is not periodic: its derivative of order %d is %.10g at x = 0 but %.10g at x = 1; " ADVICE,
        TgRoleSymbol(piece->role), l, Derivative(start + l, l), Derivative(end + l, l));
  _mag_vec_clear(sizes, SEAM_TERMS);
  _arb_vec_clear(start, SEAM_TERMS);
  _arb_vec_clear(end, SEAM_TERMS);
  return status;
}

/* ---- The rest of the piece ---- */

enum { PROBE_COUNT = 4, PROBE_CELLS = 1 << 14, SAMPLE_COUNT = 32, SCREEN_TERMS = 2 };

/* The remainder of h's polynomial is far below round-off in the derivatives too, unless h is all but level.
 */
static bool ResolvesH(const TgCoverCell *cell)
{
  if (cell->fault) return false;
  TG_LOCAL(mag, allowed);
  TG_LOCAL(mag, level);
  TgCellTail(cell, 0, 1, allowed);
  arb_get_mag(level, cell->jet);
  mag_add_ui_2exp_si(level, level, 1, ilogb(TG_MIN_HEIGHT));
  mag_mul_2exp_si(level, level, -30);
  mag_add(allowed, allowed, level);
  mag_mul_2exp_si(allowed, allowed, -70);
  return mag_cmp(cell->size + cell->terms, allowed) <= 0;
}

static bool ResolvesReciprocal(const TgCoverCell *cell)
{
  TG_LOCAL(mag, variation);
  TG_LOCAL(mag, half);
  TgCellTail(cell, 0, 1, variation);
  arb_get_mag_lower(half, cell->jet);
  mag_mul_2exp_si(half, half, -1);
  return !cell->fault && mag_cmp(variation, half) <= 0;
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

/* Short jets find a singularity long before long ones have resolved all that leads up to it. */
static TgStatus CheckRegular(const TgPiece *piece)
{
  TgCover cover = TgCoverCreate(piece, SCREEN_TERMS, TG_CURVE_PRECISION);
  const TgCoverCell *stuck = TgCoverRefine(&cover, IsRegular);
  const TgStatus status = stuck ? RefuseCell(piece, stuck) : TG_OK;
  TgCoverDestroy(&cover);
  return status;
}

/* Most gaps that are not positive show it at a few samples, however costly the formula. */
static TgStatus CheckSamples(const TgPiece *piece)
{
  TG_LOCAL(arb, x);
  TG_LOCAL(arb, h);
  TgEnclosure lowest = {INFINITY, 0, INFINITY};
  double place = 0;
  TgStatus status = TG_OK;
  for (int i = 0; i < SAMPLE_COUNT && !status; i++) {
    const double sample = TgPiecePlace(piece, (double)i / SAMPLE_COUNT);
    arb_set_d(x, sample);
    TgPieceTaylorBall(piece, x, 1, TG_CURVE_PRECISION, h);
    const TgEnclosure height = TgEnclosureOf(h);
    if (height.lower > TG_MAX_HEIGHT) status = TgCheckHeight(piece->role, height, 0, sample);
    if (height.upper < lowest.upper) lowest = height, place = sample;
  }
  return status || lowest.upper >= -TG_MIN_HEIGHT ? status : TgCheckHeight(piece->role, lowest, 0, place);
}

static TgStatus Screen(const TgPiece *piece, TgSeamRule rule)
{
  TgStatus status = rule == TG_MUST_BE_PERIODIC ? TgPieceCheckSeamValue(piece) : TG_OK;
  if (!status) status = CheckRegular(piece);
  if (!status && piece->role == TG_CURVE_GAP && TgPieceIsWhole(piece)) status = CheckSamples(piece);
  return status;
}

/* Refuses at once what would use up all splits: a formula that even tiny cells resolve nowhere. */
static TgStatus Probe(const TgCover *cover)
{
  TgStatus status = TG_BAD_INPUT;
  for (int i = 1; status && i <= PROBE_COUNT; i++) {
    const double left = floor(fmod(i * 0.618034, 1) * PROBE_CELLS) / PROBE_CELLS;
    TgCoverCell *cell = TgCellCreate(cover, left, left + 1.0 / PROBE_CELLS);
    status = cell->fault || ResolvesH(cell) ? TG_OK : RefuseCell(cover->piece, cell);
    TgCellDestroy(cell);
  }
  return status;
}

/* Refines the cover, and copies its cells into the piece. */
static TgStatus Resolve(TgCover *cover, TgCellTest test, TgPiece *piece)
{
  const TgCoverCell *stuck = TgCoverRefine(cover, test);
  if (stuck) return RefuseCell(piece, stuck);
  free(piece->cell_breaks);
  piece->cell_breaks = calloc((size_t)cover->count + 1, sizeof *piece->cell_breaks);
  if (!piece->cell_breaks) return TgOutOfMemory();
  piece->cell_count = cover->count;
  for (int i = 0; i < cover->count; i++)
    piece->cell_breaks[i + 1] = cover->cells[i]->centre + cover->cells[i]->radius;
  return TG_OK;
}

/* The highest derivative that can be told from zero on any cell, at the working precision; 2 for any higher.
 */
static int Degree(const TgCover *cover)
{
  const TgPiece *const piece = cover->piece;
  if (!piece->formula && piece->fourier->modes > 0) return 2;
  int degree = 0;
  for (int i = 0; i < cover->count; i++)
    for (int l = degree + 1; l < cover->terms; l++)
      if (!arb_contains_zero(cover->cells[i]->jet + l)) degree = l;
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

static TgStatus KeepPolynomials(const TgCover *cover, TgPiece *piece)
{
  piece->polynomials = calloc((size_t)cover->count, sizeof *piece->polynomials);
  if (!piece->polynomials) return TgOutOfMemory();
  for (int i = 0; i < cover->count; i++)
    for (int l = 0; l < (piece->degree == 0 ? 1 : TG_CELL_TERMS); l++)
      piece->polynomials[i][l] =
          arf_get_d(arb_midref(cover->cells[piece->degree == 0 ? 0 : i]->jet + l), ARF_RND_NEAR);
  return TG_OK;
}

TgStatus TgPieceAdmit(TgPiece *piece, TgSeamRule rule, double round_off)
{
  TgStatus status = piece->formula ? Screen(piece, rule) : TG_OK;
  if (status) return status;
  TgCover cover = TgCoverCreate(piece, TG_CELL_TERMS, TG_CURVE_PRECISION);
  if (TgPieceIsWhole(piece)) status = Probe(&cover);
  if (!status) status = Resolve(&cover, ResolvesH, piece);
  if (!status) piece->degree = Degree(&cover);
  if (!status && rule == TG_MUST_BE_PERIODIC && piece->degree > 0)
    status = TgPieceCheckSeamDerivatives(piece);
  if (!status) status = FindExtremes(&cover, round_off, piece);
  if (!status && piece->role == TG_CURVE_GAP) status = Resolve(&cover, ResolvesReciprocal, piece);
  if (!status) status = KeepPolynomials(&cover, piece);
  TgCoverDestroy(&cover);
  return status;
}
