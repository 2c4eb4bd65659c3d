/* The proof that a gap is smooth and positive, on all of [0, 1] and not just at samples. */
#include <math.h>

#include "base/status.h"
#include "geometry/supremum.h"

enum { PROBE_COUNT = 4, PROBE_CELLS = 1 << 14 };

/* The remainder of h's polynomial is far below round-off in the derivatives too, unless h is all but level.
 */
static bool ResolvesH(const TgCover *cover, const TgCell *cell)
{
  if (cell->fault) return false;
  mag_t allowed, level;
  mag_init(allowed);
  mag_init(level);
  TgCellVariation(cover, cell, allowed);
  arb_get_mag(level, cell->jet);
  mag_add_ui_2exp_si(level, level, 1, ilogb(TG_MIN_HEIGHT));
  mag_mul_2exp_si(level, level, -30);
  mag_add(allowed, allowed, level);
  mag_mul_2exp_si(allowed, allowed, -70);
  const bool resolves = mag_cmp(cell->size + cover->terms, allowed) <= 0;
  mag_clear(allowed);
  mag_clear(level);
  return resolves;
}

static bool ResolvesReciprocal(const TgCover *cover, const TgCell *cell)
{
  mag_t variation, half;
  mag_init(variation);
  mag_init(half);
  TgCellVariation(cover, cell, variation);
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

/* Refuses at once what would use up all splits: a formula that even tiny cells resolve nowhere. */
static TgStatus Probe(const TgCover *cover)
{
  TgStatus status = TG_BAD_INPUT;
  for (int i = 1; status && i <= PROBE_COUNT; i++) {
    const double left = floor(fmod(i * 0.618034, 1) * PROBE_CELLS) / PROBE_CELLS;
    TgCell *cell = TgCellCreate(cover, left, left + 1.0 / PROBE_CELLS);
    status = cell->fault || ResolvesH(cover, cell) ? TG_OK : RefuseCell(cell);
    TgCellDestroy(cover, cell);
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
  if (gap->minimum.upper < -TG_MIN_HEIGHT)
    return TgFail(TG_BAD_INPUT, "h(x) is %.6g at x = %.9g; the gap must be positive everywhere",
                  gap->minimum.value, Place(x));
  if (gap->minimum.upper < TG_MIN_HEIGHT)
    return TgFail(TG_BAD_INPUT,
                  "h(x) touches zero at x = %.9g; the gap must be positive everywhere, and at least %g",
                  Place(x), TG_MIN_HEIGHT);
  gap->maximum = TgCoverExtreme(cover, 1, &x);
  if (gap->maximum.lower > TG_MAX_HEIGHT)
    return TgFail(TG_BAD_INPUT, "h(x) is above %g at x = %.9g; scale the gap so that its largest value is 1",
                  TG_MAX_HEIGHT, Place(x));
  if (IsTight(gap->minimum) && IsTight(gap->maximum)) return TG_OK;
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
  TgStatus status = gap->formula ? TgGapCheckSeamValue(gap) : TG_OK;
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
