#include "geometry/curve/cover.h"

#include <math.h>

enum {
  SMALLEST_SCALE = -50,
  MAX_SPLITS = 1 << 15,
  SPLITS_OF_ANY_PIECE = 1 << 10,
  MAX_FORMULA_STEPS = 1 << 23 /* over all splits */
};

/* The Fourier series of a smooth curve, in doubles. Returns false where the modes cancel, as in a narrow gap.
 */
static bool ExpandRoughly(const TgPiece *piece, TgCoverCell *cell)
{
  if (piece->formula || !TgPieceIsWhole(piece) || piece->line[0] != 0 || piece->line[1] != 0) return false;
  TgFourierRoughJet(piece->fourier, cell->centre, cell->terms, cell->jet);
  if (piece->role == TG_CURVE_WALL || arb_rel_accuracy_bits(cell->jet) >= 48) return true;
  _arb_vec_zero(cell->jet, cell->terms);
  return false;
}

/* Sets the jet and the last size, in powers of the distance in x. */
static void Expand(const TgCover *cover, const arb_t radius, arb_t x, TgCoverCell *cell)
{
  const TgPiece *const piece = cover->piece;
  mag_ptr last = cell->size + cell->terms;
  if (piece->formula) {
    arb_ptr wide = _arb_vec_init(cell->terms + 1);
    arb_get_mag(arb_radref(x), radius);
    cell->fault = TgFormulaJetPair(piece->formula, x, cell->terms, cover->precision, cell->jet, wide);
    mag_zero(arb_radref(x));
    arb_get_mag(last, wide + cell->terms);
    _arb_vec_clear(wide, cell->terms + 1);
  }
  if (piece->fourier) mag_add(last, last, piece->fourier->size + cell->terms);
  if (!ExpandRoughly(piece, cell))
    TgPieceAddLineAndFourier(piece, x, cell->terms, cover->precision, cell->jet);
}

/* The cell's centre and radius in x, exactly. */
static void Locate(const TgPiece *piece, const TgCoverCell *cell, arb_t x, arb_t radius)
{
  TG_LOCAL(arb, u);
  arb_set_d(u, cell->centre);
  arb_set_d(x, piece->left);
  arb_set_d(radius, piece->right);
  arb_sub(radius, radius, x, ARF_PREC_EXACT);
  arb_addmul(x, radius, u, ARF_PREC_EXACT);
  arb_mul_2exp_si(radius, radius, cell->scale);
}

TgCoverCell *TgCellCreate(const TgCover *cover, double left, double right)
{
  TgCoverCell *cell = flint_malloc(sizeof *cell);
  *cell = (TgCoverCell){.centre = (left + right) / 2,
                        .radius = (right - left) / 2,
                        .scale = ilogb(right - left) - 1,
                        .terms = cover->terms,
                        .jet = _arb_vec_init(cover->terms),
                        .size = _mag_vec_init(cover->terms + 1)};
  arb_ptr x = _arb_vec_init(3), radius = x + 1, power = x + 2;
  Locate(cover->piece, cell, x, radius);
  Expand(cover, radius, x, cell);
  arb_one(power);
  for (slong l = 0; l < cell->terms; l++) {
    arb_mul(cell->jet + l, cell->jet + l, power, cover->precision);
    arb_get_mag(cell->size + l, cell->jet + l);
    arb_mul(power, power, radius, cover->precision);
  }
  arb_get_mag(arb_radref(x), power);
  mag_mul(cell->size + cell->terms, cell->size + cell->terms, arb_radref(x));
  _arb_vec_clear(x, 3);
  return cell;
}

void TgCellDestroy(TgCoverCell *cell)
{
  if (!cell) return;
  TgCellDestroy(cell->halves[0]);
  TgCellDestroy(cell->halves[1]);
  _arb_vec_clear(cell->jet, cell->terms);
  _mag_vec_clear(cell->size, cell->terms + 1);
  flint_free(cell);
}

bool TgCellIsNarrowest(const TgCoverCell *cell)
{
  return cell->scale <= SMALLEST_SCALE;
}

bool TgCellSplit(TgCover *cover, TgCoverCell *cell)
{
  if (cell->halves[0]) return true;
  if (TgCellIsNarrowest(cell) || cover->splits_left == 0) return false;
  cover->splits_left--;
  cell->halves[0] = TgCellCreate(cover, cell->centre - cell->radius, cell->centre);
  cell->halves[1] = TgCellCreate(cover, cell->centre, cell->centre + cell->radius);
  return true;
}

void TgCellTail(const TgCoverCell *cell, slong l, slong first, mag_t tail)
{
  TG_LOCAL(mag, binomial);
  mag_zero(tail);
  for (slong j = first; l + j <= cell->terms; j++) {
    mag_bin_uiui(binomial, (ulong)(l + j), (ulong)j);
    mag_addmul(tail, binomial, cell->size + l + j);
  }
  mag_mul_2exp_si(tail, tail, -cell->scale * l);
}

static void Append(TgCover *cover, TgCoverCell *cell)
{
  if (cover->count == cover->capacity) {
    cover->capacity = 2 * cover->capacity + 16;
    cover->cells = flint_realloc(cover->cells, (size_t)cover->capacity * sizeof(TgCoverCell *));
  }
  cover->cells[cover->count++] = cell;
}

TgCover TgCoverCreate(const TgPiece *piece, slong terms, slong precision)
{
  TgCover cover = {.piece = piece, .terms = terms, .precision = precision, .splits_left = MAX_SPLITS};
  if (piece->formula)
    cover.splits_left = FLINT_MIN(MAX_SPLITS, MAX_FORMULA_STEPS / piece->formula->step_count);
  /* Pieces share the splits by their widths. */
  const int share = (int)(cover.splits_left * (piece->right - piece->left));
  cover.splits_left = FLINT_MIN(cover.splits_left, share + SPLITS_OF_ANY_PIECE);
  if (piece->cell_count == 0) Append(&cover, TgCellCreate(&cover, 0, 1));
  for (int i = 0; i < piece->cell_count; i++)
    Append(&cover, TgCellCreate(&cover, piece->cell_breaks[i], piece->cell_breaks[i + 1]));
  return cover;
}

void TgCoverDestroy(TgCover *cover)
{
  for (int i = 0; i < cover->count; i++) TgCellDestroy(cover->cells[i]);
  flint_free(cover->cells);
}

/* Appends the cell or its parts. Once a cell is stuck, the rest are appended as they are. */
static void AppendRefined(TgCover *cover, TgCoverCell *cell, TgCellTest passes, const TgCoverCell **stuck)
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

const TgCoverCell *TgCoverRefine(TgCover *cover, TgCellTest passes)
{
  TgCoverCell **coarse = cover->cells;
  const int count = cover->count;
  cover->cells = NULL;
  cover->count = cover->capacity = 0;
  const TgCoverCell *stuck = NULL;
  for (int i = 0; i < count; i++) AppendRefined(cover, coarse[i], passes, &stuck);
  flint_free(coarse);
  return stuck;
}
