/* Whether a formula joins itself smoothly, where x = 1 meets x = 0. */
#include <math.h>

#include "base/status.h"
#include "geometry/curve_private.h"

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
  arb_t ball;
  arb_init(ball);
  arb_set_d(ball, x);
  const TgStep *fault = TgFormulaJet(piece->formula, ball, count, SEAM_PRECISION, jet);
  arb_clear(ball);
  return !fault;
}

/* Raises size to that of the value. */
static void Include(mag_t size, const arb_t value)
{
  mag_t other;
  mag_init(other);
  arb_get_mag(other, value);
  mag_max(size, size, other);
  mag_clear(other);
}

static bool Jumps(const arb_t start, const arb_t end, int l, const mag_t size)
{
  arb_t jump;
  arb_init(jump);
  arb_sub(jump, end, start, SEAM_PRECISION);
  mag_t allowed;
  mag_init(allowed);
  mag_set_d(allowed, Allowance(l));
  mag_mul(allowed, allowed, size);
  arb_add_error_mag(jump, allowed);
  const bool jumps = !arb_contains_zero(jump);
  mag_clear(allowed);
  arb_clear(jump);
  return jumps;
}

static double Derivative(const arb_t coefficient, int l)
{
  return arf_get_d(arb_midref(coefficient), ARF_RND_NEAR) * tgamma(l + 1);
}

TgStatus TgPieceCheckSeamValue(const TgPiece *piece)
{
  arb_ptr ends = _arb_vec_init(3);
  mag_t size;
  mag_init(size);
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
  mag_clear(size);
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
