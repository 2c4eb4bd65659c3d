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

static TgStatus RefuseCell(const TgCell *cell)
{
  if (!TgCellIsNarrowest(cell))
    return TgFail(TG_BAD_INPUT,
                  "h(x) varies too fast, or its formula is too intricate, to be proved smooth and "
                  "positive; use fewer wavelengths or wider features");
  if (!cell->fault)
    return TgFail(TG_BAD_INPUT,
                  "h(x) is singular or too sharp near x = %.9g; the gap must be smooth everywhere",
                  Place(cell->centre));
  return TgFail(TG_BAD_INPUT,
                "h(x) is singular near x = %.9g: at column %d, %s; the gap must be smooth everywhere",
                Place(cell->centre), cell->fault->column, FaultCause(cell->fault->operation));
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
static TgStatus CheckRegular(const TgGap *gap)
{
  TgCover cover = TgCoverCreate(gap, SCREEN_TERMS, TG_GAP_PRECISION);
  const TgCell *stuck = TgCoverRefine(&cover, IsRegular);
  const TgStatus status = stuck ? RefuseCell(stuck) : TG_OK;
  TgCoverDestroy(&cover);
  return status;
}

/* Most gaps that are not positive show it at a few samples, however costly the formula. */
static TgStatus CheckSamples(const TgGap *gap)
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
    TgGapTaylorBall(gap, x, 1, TG_GAP_PRECISION, h);
    const TgEnclosure height = TgEnclosureOf(h);
    if (height.lower > TG_MAX_HEIGHT) status = CheckHeight(height, sample);
    if (height.upper < lowest.upper) lowest = height, place = sample;
  }
  arb_clear(x);
  arb_clear(h);
  return status || lowest.upper >= -TG_MIN_HEIGHT ? status : CheckHeight(lowest, place);
}

static TgStatus Screen(const TgGap *gap)
{
  TgStatus status = TgGapCheckSeamValue(gap);
  if (!status) status = CheckRegular(gap);
  if (!status) status = CheckSamples(gap);
  return status;
}

/* Refuses at once what would use up all splits: a formula that even tiny cells resolve nowhere. */
static TgStatus Probe(const TgCover *cover)
{
  TgStatus status = TG_BAD_INPUT;
  for (int i = 1; status && i <= PROBE_COUNT; i++) {
    const double left = floor(fmod(i * 0.618034, 1) * PROBE_CELLS) / PROBE_CELLS;
    TgCell *cell = TgCellCreate(cover, left, left + 1.0 / PROBE_CELLS);
    status = cell->fault || ResolvesH(cell) ? TG_OK : RefuseCell(cell);
    TgCellDestroy(cell);
  }
  return status;
}

/* Refines the cover, and copies its cells into the gap. */
static TgStatus Resolve(TgCover *cover, TgCellTest test, TgGap *gap)
{
  const TgCell *stuck = TgCoverRefine(cover, test);
  if (stuck) return RefuseCell(stuck);
  free(gap->cell_breaks);
  gap->cell_breaks = calloc((size_t)cover->count + 1, sizeof *gap->cell_breaks);
  if (!gap->cell_breaks) return TgOutOfMemory();
  gap->cell_count = cover->count;
  for (int i = 0; i < cover->count; i++)
    gap->cell_breaks[i + 1] = cover->cells[i]->centre + cover->cells[i]->radius;
  return TG_OK;
}

/* No derivative can be told from zero, at the working precision, on any cell. */
static bool IsFlat(const TgCover *cover)
{
  if (cover->gap->fourier) return cover->gap->fourier->modes == 0;
  for (int i = 0; i < cover->count; i++)
    for (slong l = 1; l < cover->terms; l++)
      if (!arb_contains_zero(cover->cells[i]->jet + l)) return false;
  return true;
}

static bool IsTight(TgEnclosure enclosure)
{
  return enclosure.upper - enclosure.lower <= 1e-12 * fabs(enclosure.value);
}

static TgStatus FindExtremes(TgCover *cover, TgGap *gap)
{
  double x;
  const TgEnclosure depth = TgCoverExtreme(cover, -1, &x);
  gap->minimum = (TgEnclosure){-depth.value, -depth.upper, -depth.lower};
  TgStatus status = CheckHeight(gap->minimum, x);
  if (status) return status;
  gap->maximum = TgCoverExtreme(cover, 1, &x);
  status = CheckHeight(gap->maximum, x);
  if (status || (IsTight(gap->minimum) && IsTight(gap->maximum))) return status;
  return TgFail(TG_BAD_INPUT,
                "h(x) cannot be proved positive and evaluated to 12 digits, since too much cancels "
                "in it; simplify the formula");
}

static TgStatus KeepPolynomials(const TgCover *cover, TgGap *gap)
{
  gap->polynomials = calloc((size_t)cover->count, sizeof *gap->polynomials);
  if (!gap->polynomials) return TgOutOfMemory();
  for (int i = 0; i < cover->count; i++)
    for (int l = 0; l < (gap->flat ? 1 : TG_CELL_TERMS); l++)
      gap->polynomials[i][l] = arf_get_d(arb_midref(cover->cells[gap->flat ? 0 : i]->jet + l), ARF_RND_NEAR);
  return TG_OK;
}

TgStatus TgGapAdmit(TgGap *gap)
{
  TgStatus status = gap->formula ? Screen(gap) : TG_OK;
  if (status) return status;
  TgCover cover = TgCoverCreate(gap, TG_CELL_TERMS, TG_GAP_PRECISION);
  status = Probe(&cover);
  if (!status) status = Resolve(&cover, ResolvesH, gap);
  if (!status) gap->flat = IsFlat(&cover);
  if (!status && gap->formula && !gap->flat) status = TgGapCheckSeamDerivatives(gap);
  if (!status) status = FindExtremes(&cover, gap);
  if (!status) status = Resolve(&cover, ResolvesReciprocal, gap);
  if (!status) status = KeepPolynomials(&cover, gap);
  TgCoverDestroy(&cover);
  return status;
}
