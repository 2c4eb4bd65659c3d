/* The proof that a gap is smooth and positive, on all of [0, 1] and not just at samples. */
#include <math.h>
#include <stdlib.h>

#include "base/status.h"
#include "geometry/supremum.h"

enum { PROBE_COUNT = 4, PROBE_CELLS = 1 << 14, SAMPLE_COUNT = 32, SCREEN_TERMS = 2 };

/* The remainder of h's polynomial is far below round-off in the derivatives too, unless h is all but level.
 */
static bool ResolvesH(const TgCell *cell)
{
  if (cell->fault) return false;
  mag_t allowed, level;
  mag_init(allowed);
  mag_init(level);
  TgCellTail(cell, 0, 1, allowed);
  arb_get_mag(level, cell->jet);
  mag_add_ui_2exp_si(level, level, 1, ilogb(TG_MIN_HEIGHT));
  mag_mul_2exp_si(level, level, -30);
  mag_add(allowed, allowed, level);
  mag_mul_2exp_si(allowed, allowed, -70);
  const bool resolves = mag_cmp(cell->size + cell->terms, allowed) <= 0;
  mag_clear(allowed);
  mag_clear(level);
  return resolves;
}

static bool ResolvesReciprocal(const TgCell *cell)
{
  mag_t variation, half;
  mag_init(variation);
  mag_init(half);
  TgCellTail(cell, 0, 1, variation);
  arb_get_mag_lower(half, cell->jet);
  mag_mul_2exp_si(half, half, -1);
  const bool resolves = !cell->fault && mag_cmp(variation, half) <= 0;
  mag_clear(variation);
  mag_clear(half);
  return resolves;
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

static TgStatus RefuseCell(const TgCurve *curve, const TgCell *cell)
{
  const char *const h = TgCurveSymbol(curve), *const noun = TgCurveNoun(curve);
  if (!TgCellIsNarrowest(cell))
    return TgFail(TG_BAD_INPUT,
                  "%s(x) varies too fast, or its formula is too intricate, to be proved smooth%s; use fewer "
                  "wavelengths or wider features",
                  h, curve->role == TG_CURVE_GAP ? " and positive" : "");
  if (!cell->fault)
    return TgFail(TG_BAD_INPUT,
                  "%s(x) is singular or too sharp near x = %.9g; the %s must be smooth everywhere", h,
                  Place(cell->centre), noun);
  return TgFail(TG_BAD_INPUT,
                "%s(x) is singular near x = %.9g: at column %d, %s; the %s must be smooth everywhere", h,
                Place(cell->centre), cell->fault->column, FaultCause(cell->fault->operation), noun);
}

/* Refuses a value of h that is known to be out of range. */
static TgStatus CheckHeight(TgEnclosure h, double x)
{
  if (h.upper < -TG_MIN_HEIGHT)
    return TgFail(TG_BAD_INPUT, "h(x) is %.6g at x = %.9g; the gap must be positive everywhere", h.value,
                  Place(x));
  if (h.upper < TG_MIN_HEIGHT)
    return TgFail(TG_BAD_INPUT,
                  "h(x) touches zero at x = %.9g; the gap must be positive everywhere, and at least %g",
                  Place(x), TG_MIN_HEIGHT);
  if (h.lower > TG_MAX_HEIGHT)
    return TgFail(TG_BAD_INPUT, "h(x) is above %g at x = %.9g; scale the gap so that its largest value is 1",
                  TG_MAX_HEIGHT, Place(x));
  return TG_OK;
}

static bool IsRegular(const TgCell *cell)
{
  return !cell->fault;
}

/* Short jets find a singularity long before long ones have resolved all that leads up to it. */
static TgStatus CheckRegular(const TgCurve *curve)
{
  TgCover cover = TgCoverCreate(curve, SCREEN_TERMS, TG_CURVE_PRECISION);
  const TgCell *stuck = TgCoverRefine(&cover, IsRegular);
  const TgStatus status = stuck ? RefuseCell(curve, stuck) : TG_OK;
  TgCoverDestroy(&cover);
  return status;
}

/* Most gaps that are not positive show it at a few samples, however costly the formula. */
static TgStatus CheckSamples(const TgCurve *curve)
{
  arb_t x, h;
  arb_init(x);
  arb_init(h);
  TgEnclosure lowest = {INFINITY, 0, INFINITY};
  double place = 0;
  TgStatus status = TG_OK;
  for (int i = 0; i < SAMPLE_COUNT && !status; i++) {
    const double sample = (double)i / SAMPLE_COUNT;
    arb_set_d(x, sample);
    TgCurveTaylorBall(curve, x, 1, TG_CURVE_PRECISION, h);
    const TgEnclosure height = TgEnclosureOf(h);
    if (height.lower > TG_MAX_HEIGHT) status = CheckHeight(height, sample);
    if (height.upper < lowest.upper) lowest = height, place = sample;
  }
  arb_clear(x);
  arb_clear(h);
  return status || lowest.upper >= -TG_MIN_HEIGHT ? status : CheckHeight(lowest, place);
}

static TgStatus Screen(const TgCurve *curve)
{
  TgStatus status = TgCurveCheckSeamValue(curve);
  if (!status) status = CheckRegular(curve);
  if (!status && curve->role == TG_CURVE_GAP) status = CheckSamples(curve);
  return status;
}

/* Refuses at once what would use up all splits: a formula that even tiny cells resolve nowhere. */
static TgStatus Probe(const TgCover *cover)
{
  TgStatus status = TG_BAD_INPUT;
  for (int i = 1; status && i <= PROBE_COUNT; i++) {
    const double left = floor(fmod(i * 0.618034, 1) * PROBE_CELLS) / PROBE_CELLS;
    TgCell *cell = TgCellCreate(cover, left, left + 1.0 / PROBE_CELLS);
    status = cell->fault || ResolvesH(cell) ? TG_OK : RefuseCell(cover->curve, cell);
    TgCellDestroy(cell);
  }
  return status;
}

/* Refines the cover, and copies its cells into the gap. */
static TgStatus Resolve(TgCover *cover, TgCellTest test, TgCurve *curve)
{
  const TgCell *stuck = TgCoverRefine(cover, test);
  if (stuck) return RefuseCell(curve, stuck);
  free(curve->cell_breaks);
  curve->cell_breaks = calloc((size_t)cover->count + 1, sizeof *curve->cell_breaks);
  if (!curve->cell_breaks) return TgOutOfMemory();
  curve->cell_count = cover->count;
  for (int i = 0; i < cover->count; i++)
    curve->cell_breaks[i + 1] = cover->cells[i]->centre + cover->cells[i]->radius;
  return TG_OK;
}

/* No derivative can be told from zero, at the working precision, on any cell. */
static bool IsFlat(const TgCover *cover)
{
  if (!cover->curve->formula) return cover->curve->fourier->modes == 0;
  for (int i = 0; i < cover->count; i++)
    for (slong l = 1; l < cover->terms; l++)
      if (!arb_contains_zero(cover->cells[i]->jet + l)) return false;
  return true;
}

static bool IsTight(TgEnclosure enclosure)
{
  return enclosure.upper - enclosure.lower <= 1e-12 * fabs(enclosure.value);
}

static TgStatus FindExtremes(TgCover *cover, TgCurve *curve)
{
  double x;
  const TgEnclosure depth = TgCoverExtreme(cover, -1, &x);
  curve->minimum = (TgEnclosure){-depth.value, -depth.upper, -depth.lower};
  TgStatus status = CheckHeight(curve->minimum, x);
  if (status) return status;
  curve->maximum = TgCoverExtreme(cover, 1, &x);
  status = CheckHeight(curve->maximum, x);
  if (status || (IsTight(curve->minimum) && IsTight(curve->maximum))) return status;
  return TgFail(TG_BAD_INPUT,
                "h(x) cannot be proved positive and evaluated to 12 digits, since too much cancels "
                "in it; simplify the formula");
}

static TgStatus FindWallExtremes(TgCover *cover, TgCurve *curve)
{
  double x;
  const TgEnclosure depth = TgCoverExtreme(cover, -1, &x);
  curve->minimum = (TgEnclosure){-depth.value, -depth.upper, -depth.lower};
  curve->maximum = TgCoverExtreme(cover, 1, &x);
  if (fmax(depth.upper, curve->maximum.upper) <= TG_MAX_HEIGHT) return TG_OK;
  return TgFail(TG_BAD_INPUT, "y(x) exceeds %g in size; scale the walls so that the largest gap is about 1",
                TG_MAX_HEIGHT);
}

static TgStatus KeepPolynomials(const TgCover *cover, TgCurve *curve)
{
  curve->polynomials = calloc((size_t)cover->count, sizeof *curve->polynomials);
  if (!curve->polynomials) return TgOutOfMemory();
  for (int i = 0; i < cover->count; i++)
    for (int l = 0; l < (curve->flat ? 1 : TG_CELL_TERMS); l++)
      curve->polynomials[i][l] =
          arf_get_d(arb_midref(cover->cells[curve->flat ? 0 : i]->jet + l), ARF_RND_NEAR);
  return TG_OK;
}

TgStatus TgCurveAdmit(TgCurve *curve)
{
  const bool is_gap = curve->role == TG_CURVE_GAP;
  TgStatus status = curve->formula ? Screen(curve) : TG_OK;
  if (status) return status;
  TgCover cover = TgCoverCreate(curve, TG_CELL_TERMS, TG_CURVE_PRECISION);
  status = Probe(&cover);
  if (!status) status = Resolve(&cover, ResolvesH, curve);
  if (!status) curve->flat = IsFlat(&cover);
  if (!status && curve->formula && !curve->flat) status = TgCurveCheckSeamDerivatives(curve);
  if (!status) status = is_gap ? FindExtremes(&cover, curve) : FindWallExtremes(&cover, curve);
  if (!status && is_gap) status = Resolve(&cover, ResolvesReciprocal, curve);
  if (!status) status = KeepPolynomials(&cover, curve);
  TgCoverDestroy(&cover);
  return status;
}
