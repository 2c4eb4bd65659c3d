/* Cells that cover a piece, and their refinement. */
#include <math.h>

#include "geometry/curve/piece.h"

enum {
  SMALLEST_SCALE = -50,
  MAX_SPLITS = 1 << 15,
  SPLITS_OF_ANY_PIECE = 1 << 10,
  MAX_FORMULA_STEPS = 1 << 23 /* over all splits */
};

TgEnclosure TgEnclosureOf(long double value, long double lower, long double upper)
{
  const double low = (double)lower, high = (double)upper;
  return (TgEnclosure){(double)value, low > lower ? nextafter(low, -INFINITY) : low,
                       high < upper ? nextafter(high, INFINITY) : high};
}

/* Sets the jet over the ball x, which is the cell, in powers of the distance in x. Leaves x its centre. */
static void Expand(const TgCover *cover, arb_t x, TgCoverCell *cell)
{
  const TgPiece *const piece = cover->piece;
  const int terms = cell->terms;
  arb_ptr jet = _arb_vec_init(terms + 1);
  if (piece->formula) cell->fault = TgFormulaJetPair(piece->formula, x, terms, cover->precision, jet);
  mag_zero(arb_radref(x));
  TgPieceAddLineAndFourier(piece, x, terms, cover->precision, true, jet);
  for (int l = 0; l <= terms; l++) cell->jet[l] = TgBallOf(jet + l);
  if (piece->fourier) cell->jet[terms].error += piece->fourier->size[terms];
  _arb_vec_clear(jet, terms + 1);
}

static TgCoverCell *Allocate(int terms, double left, double right)
{
  TgCoverCell *const cell = flint_malloc(sizeof *cell + (size_t)(terms + 1) * sizeof(TgBall));
  *cell = (TgCoverCell){.centre = (left + right) / 2, .radius = (right - left) / 2, .terms = terms};
  return cell;
}

TgCoverCell *TgCellCreate(const TgCover *cover, double left, double right)
{
  const TgPiece *const piece = cover->piece;
  TgCoverCell *const cell = Allocate(cover->terms, left, right);
  arb_ptr x = _arb_vec_init(3), width = x + 1, u = x + 2;
  arb_set_d(x, piece->left);
  arb_set_d(width, piece->right);
  arb_sub(width, width, x, ARF_PREC_EXACT);
  arb_set_d(u, cell->centre);
  mag_set_ui_2exp_si(arb_radref(u), 1, ilogb(cell->radius));
  arb_addmul(x, width, u, ARF_PREC_EXACT);
  Expand(cover, x, cell);
  _arb_vec_clear(x, 3);
  const long double radius = cell->radius * ((long double)piece->right - piece->left);
  long double power = 1;
  for (int l = 0; l <= cell->terms; l++, power *= radius)
    cell->jet[l] = (TgBall){power * cell->jet[l].value, power * cell->jet[l].error};
  return cell;
}

void TgCellDestroy(TgCoverCell *cell)
{
  if (!cell) return;
  TgCellDestroy(cell->halves[0]);
  TgCellDestroy(cell->halves[1]);
  flint_free(cell);
}

bool TgCellIsNarrowest(const TgCoverCell *cell)
{
  return ilogb(cell->radius) <= SMALLEST_SCALE;
}

long double TgCellTail(const TgCoverCell *cell, int l, int first)
{
  long double tail = 0, binomial = 1; /* l + j over j */
  for (int j = 0; l + j <= cell->terms; j++) {
    if (l > 0 && j > 0) binomial = binomial * (l + j) / j;
    if (j >= first) tail += binomial * (fabsl(cell->jet[l + j].value) + cell->jet[l + j].error);
  }
  return l ? ldexpl(tail, -l * ilogb(cell->radius)) : tail;
}

bool TgCellIsResolved(const TgCoverCell *cell)
{
  const long double level = 0x1p-30L * (fabsl(cell->jet[0].value) + cell->jet[0].error + TG_MIN_HEIGHT);
  const long double allowed = 0x1p-70L * (TgCellTail(cell, 0, 1) + level);
  return !cell->fault && isfinite(allowed) && TgCellTail(cell, 0, cell->terms) <= allowed;
}

/* Sets the jet of a half from its cell's, by putting (t + side)/2 for t. Returns false if that loses digits,
 * as where a gap narrows. A derivative may cross zero, so it is measured with its slope. */
static bool Shift(const TgCoverCell *cell, int side, int exact_terms, TgBall *jet)
{
  long double scale = 1;
  for (int l = 0; l <= cell->terms; l++, scale /= 2) {
    const TgBall c = cell->jet[l];
    jet[l] = (TgBall){scale * c.value,
                      scale * (c.error + cell->terms * LDBL_EPSILON * (fabsl(c.value) + c.error))};
  }
  for (int first = 0; first < cell->terms; first++) {
    TgBall sum = jet[cell->terms];
    for (int l = cell->terms - 1; l >= first; l--)
      jet[l] = sum = (TgBall){jet[l].value + side * sum.value, jet[l].error + sum.error};
  }
  for (int l = 0; l < exact_terms; l++)
    if (!(jet[l].error <= 0x1p-48 * (fabsl(jet[l].value) + l * fabsl(jet[l + 1].value)))) return false;
  return true;
}

bool TgCellSplit(TgCover *cover, TgCoverCell *cell)
{
  if (cell->halves[0]) return true;
  if (TgCellIsNarrowest(cell) || cover->splits_left == 0) return false;
  cover->splits_left--;
  const bool is_resolved = TgCellIsResolved(cell);
  for (int i = 0; i < 2; i++) {
    const double left = cell->centre + (i - 1) * cell->radius, right = left + cell->radius;
    cell->halves[i] = Allocate(cell->terms, left, right);
    if (is_resolved && Shift(cell, 2 * i - 1, cover->exact_terms, cell->halves[i]->jet)) continue;
    TgCellDestroy(cell->halves[i]);
    cell->halves[i] = TgCellCreate(cover, left, right);
  }
  return true;
}

static void Append(TgCover *cover, TgCoverCell *cell)
{
  if (cover->count == cover->capacity) {
    cover->capacity = 2 * cover->capacity + 16;
    cover->cells = flint_realloc(cover->cells, (size_t)cover->capacity * sizeof(TgCoverCell *));
  }
  cover->cells[cover->count++] = cell;
}

TgCover TgCoverCreate(const TgPiece *piece, int terms, int precision)
{
  TgCover cover = {piece, terms, precision, .exact_terms = FLINT_MIN(terms, TG_SHORT_JET),
                   .splits_left = MAX_SPLITS};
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
