#include "geometry/cover.h"

#include <math.h>

enum {
  SMALLEST_SCALE = -50,
  MAX_SPLITS = 1 << 15,
  MAX_FORMULA_STEPS = 1 << 23 /* over all splits */
};

static void ExpandFormula(const TgCover *cover, TgCell *cell)
{
  arb_ptr wide = _arb_vec_init(cover->terms + 1);
  arb_t x;
  arb_init(x);
  arb_set_d(x, cell->centre);
  mag_set_ui_2exp_si(arb_radref(x), 1, cell->scale);
  cell->fault = TgFormulaJetPair(cover->curve->formula, x, cover->terms, cover->precision, cell->jet, wide);
  arb_get_mag(cell->size + cover->terms, wide + cover->terms);
  if (cover->curve->fourier) {
    mag_zero(arb_radref(x));
    TgCurveAddFourierJet(cover->curve, x, cover->terms, cover->precision, cell->jet);
    mag_add(cell->size + cover->terms, cell->size + cover->terms, cover->curve->fourier->size + cover->terms);
  }
  arb_clear(x);
  _arb_vec_clear(wide, cover->terms + 1);
}

static void ExpandFourier(const TgCover *cover, TgCell *cell)
{
  const TgFourier *fourier = cover->curve->fourier;
  mag_set(cell->size + cover->terms, fourier->size + cover->terms);
  TgFourierRoughJet(fourier, cell->centre, cover->terms, cell->jet);
  if (arb_rel_accuracy_bits(cell->jet) >= 48) return;
  /* The modes cancel in a narrow gap. */
  arb_t x;
  arb_init(x);
  arb_set_d(x, cell->centre);
  TgFourierJet(fourier, x, cover->terms, cover->precision, cell->jet);
  arb_clear(x);
}

TgCell *TgCellCreate(const TgCover *cover, double left, double right)
{
  TgCell *cell = flint_malloc(sizeof *cell);
  *cell = (TgCell){.centre = (left + right) / 2,
                   .radius = (right - left) / 2,
                   .scale = ilogb(right - left) - 1,
                   .terms = cover->terms,
                   .jet = _arb_vec_init(cover->terms),
                   .size = _mag_vec_init(cover->terms + 1)};
  if (cover->curve->formula) ExpandFormula(cover, cell);
  else ExpandFourier(cover, cell);
  for (slong l = 0; l < cell->terms; l++) {
    arb_mul_2exp_si(cell->jet + l, cell->jet + l, cell->scale * l);
    arb_get_mag(cell->size + l, cell->jet + l);
  }
  mag_mul_2exp_si(cell->size + cell->terms, cell->size + cell->terms, cell->scale * cell->terms);
  return cell;
}

void TgCellDestroy(TgCell *cell)
{
  if (!cell) return;
  TgCellDestroy(cell->halves[0]);
  TgCellDestroy(cell->halves[1]);
  _arb_vec_clear(cell->jet, cell->terms);
  _mag_vec_clear(cell->size, cell->terms + 1);
  flint_free(cell);
}

bool TgCellIsNarrowest(const TgCell *cell)
{
  return cell->scale <= SMALLEST_SCALE;
}

bool TgCellSplit(TgCover *cover, TgCell *cell)
{
  if (cell->halves[0]) return true;
  if (TgCellIsNarrowest(cell) || cover->splits_left == 0) return false;
  cover->splits_left--;
  cell->halves[0] = TgCellCreate(cover, cell->centre - cell->radius, cell->centre);
  cell->halves[1] = TgCellCreate(cover, cell->centre, cell->centre + cell->radius);
  return true;
}

void TgCellTail(const TgCell *cell, slong l, slong first, mag_t tail)
{
  mag_t binomial;
  mag_init(binomial);
  mag_zero(tail);
  for (slong j = first; l + j <= cell->terms; j++) {
    mag_bin_uiui(binomial, (ulong)(l + j), (ulong)j);
    mag_addmul(tail, binomial, cell->size + l + j);
  }
  mag_mul_2exp_si(tail, tail, -cell->scale * l);
  mag_clear(binomial);
}

static void Append(TgCover *cover, TgCell *cell)
{
  if (cover->count == cover->capacity) {
    cover->capacity = 2 * cover->capacity + 16;
    cover->cells = flint_realloc(cover->cells, (size_t)cover->capacity * sizeof(TgCell *));
  }
  cover->cells[cover->count++] = cell;
}

TgCover TgCoverCreate(const TgCurve *curve, slong terms, slong precision)
{
  TgCover cover = {.curve = curve, .terms = terms, .precision = precision, .splits_left = MAX_SPLITS};
  if (curve->formula)
    cover.splits_left = FLINT_MIN(MAX_SPLITS, MAX_FORMULA_STEPS / curve->formula->step_count);
  if (curve->cell_count == 0) Append(&cover, TgCellCreate(&cover, 0, 1));
  for (int i = 0; i < curve->cell_count; i++)
    Append(&cover, TgCellCreate(&cover, curve->cell_breaks[i], curve->cell_breaks[i + 1]));
  return cover;
}

void TgCoverDestroy(TgCover *cover)
{
  for (int i = 0; i < cover->count; i++) TgCellDestroy(cover->cells[i]);
  flint_free(cover->cells);
}

/* Appends the cell or its parts. Once a cell is stuck, the rest are appended as they are. */
static void AppendRefined(TgCover *cover, TgCell *cell, TgCellTest passes, const TgCell **stuck)
{
  const bool stays = *stuck || passes(cell);
  if (stays || !TgCellSplit(cover, cell)) {
    if (!stays) *stuck = cell;
    Append(cover, cell);
    return;
  }
  for (int side = 0; side < 2; side++) {
    AppendRefined(cover, cell->halves[side], passes, stuck);
    cell->halves[side] = NULL;
  }
  TgCellDestroy(cell);
}

const TgCell *TgCoverRefine(TgCover *cover, TgCellTest passes)
{
  TgCell **coarse = cover->cells;
  const int count = cover->count;
  cover->cells = NULL;
  cover->count = cover->capacity = 0;
  const TgCell *stuck = NULL;
  for (int i = 0; i < count; i++) AppendRefined(cover, coarse[i], passes, &stuck);
  flint_free(coarse);
  return stuck;
}
