#include "geometry/supremum.h"

#include <math.h>

#include "geometry/taylor_model.h"

enum { PRECISION = TG_CURVE_PRECISION };

/* The relative width to aim for, in h or in the l-th root of a norm. */
static const double tolerance = 2e-14;

/* The function is sign h for l = 0, and |h^(l-1) (l-th derivative of h) / l!| for other l. */
typedef struct {
  slong l;
  int sign;
  bool noise_shrinks; /* cells near a small h are expanded more precisely */
  arf_ptr lower;      /* a value that the function is known to reach */
  arf_ptr upper;      /* bounds it on the cells that are settled */
  double u, best;     /* where lower was found, and the estimate there */
} Search;

typedef struct {
  TgCell *cell;
  arf_t upper;
  mag_t noise; /* the round-off at the centre, which splitting would not remove */
} Candidate;

static void Climb(Search *search, const TgModel *model, Candidate *candidate)
{
  arb_t value;
  arb_init(value);
  arf_t bound;
  arf_init(bound);
  const double t = TgModelPeak(model, value, bound);
  if (arf_is_nan(bound)) arf_pos_inf(bound);
  arf_max(candidate->upper, candidate->upper, bound);
  arb_get_lbound_arf(bound, value, PRECISION);
  if (arb_is_finite(value) && arf_cmp(bound, search->lower) > 0) {
    arf_set(search->lower, bound);
    search->u = candidate->cell->centre + t * candidate->cell->radius;
    search->best = arf_get_d(arb_midref(value), ARF_RND_NEAR);
  }
  if (model->polynomial->length && !search->noise_shrinks)
    mag_set(candidate->noise, arb_radref(model->polynomial->coeffs));
  arf_clear(bound);
  arb_clear(value);
}

/* The largest h and the largest derivative, taken apart: enough to dismiss most cells, at little cost. */
static void BoundRoughly(const TgCell *cell, slong l, arf_t upper)
{
  mag_t h, derivative;
  mag_init(h);
  mag_init(derivative);
  TgCellTail(cell, 0, 0, h);
  TgCellTail(cell, l, 0, derivative);
  mag_pow_ui(h, h, (ulong)l - 1);
  mag_mul(h, h, derivative);
  arf_set_mag(upper, h);
  mag_clear(h);
  mag_clear(derivative);
}

static void MultiplyByPowerOfH(TgModel *model, const TgCell *cell, ulong power)
{
  TgModel h;
  TgModelInit(&h);
  TgModelSetDerivative(&h, cell, 0);
  TgModelRaise(&h, power);
  TgModelMultiply(model, &h);
  TgModelClear(&h);
}

static void Examine(Search *search, Candidate *candidate)
{
  const slong l = search->l;
  if (candidate->cell->fault) {
    arf_pos_inf(candidate->upper);
    return;
  }
  if (l > 0) {
    BoundRoughly(candidate->cell, l, candidate->upper);
    if (arf_cmp(candidate->upper, search->lower) <= 0) return;
  }
  TgModel model;
  TgModelInit(&model);
  TgModelSetDerivative(&model, candidate->cell, l);
  if (l > 1) MultiplyByPowerOfH(&model, candidate->cell, (ulong)l - 1);
  arf_neg_inf(candidate->upper);
  if (search->sign >= 0) Climb(search, &model, candidate);
  arb_poly_neg(model.polynomial, model.polynomial);
  if (search->sign <= 0) Climb(search, &model, candidate);
  TgModelClear(&model);
}

static bool IsSettled(const Search *search, const Candidate *candidate)
{
  if (!arf_is_finite(search->lower)) return false;
  arb_t reach;
  arb_init(reach);
  arb_set_arf(reach, search->lower);
  mag_t slack;
  mag_init(slack);
  mag_set_d(slack, tolerance * (double)FLINT_MAX(search->l, 1));
  arb_get_mag(arb_radref(reach), reach);
  mag_mul(arb_radref(reach), arb_radref(reach), slack);
  mag_mul_ui(slack, candidate->noise, 8);
  /* A minimum of zero has no relative width: stop far below the smallest h that is allowed. */
  if (search->l == 0) mag_add_ui_2exp_si(slack, slack, 1, 2 * ilogb(TG_MIN_HEIGHT) + 16);
  arb_add_error_mag(reach, slack);
  const bool settled =
      arf_cmp(candidate->upper, search->lower) <= 0 || arb_contains_arf(reach, candidate->upper);
  mag_clear(slack);
  arb_clear(reach);
  return settled;
}

/* Examines the cells, and returns the number of halves that must be examined in turn. */
static int Sweep(TgCover *cover, Search *search, int count, TgCell *const *cells, TgCell **halves)
{
  Candidate *candidates = flint_malloc((size_t)count * sizeof *candidates);
  for (int i = 0; i < count; i++) {
    candidates[i].cell = cells[i];
    arf_init(candidates[i].upper);
    mag_init(candidates[i].noise);
    Examine(search, &candidates[i]);
  }
  int half_count = 0;
  for (int i = 0; i < count; i++) {
    if (!IsSettled(search, &candidates[i]) && TgCellSplit(cover, cells[i])) {
      halves[half_count++] = cells[i]->halves[0];
      halves[half_count++] = cells[i]->halves[1];
    } else arf_max(search->upper, search->upper, candidates[i].upper);
    arf_clear(candidates[i].upper);
    mag_clear(candidates[i].noise);
  }
  flint_free(candidates);
  return half_count;
}

static void Maximize(TgCover *cover, Search *search, int count, TgCell *const *cells)
{
  TgCell **halves = flint_malloc(2 * (size_t)count * sizeof(TgCell *));
  const int half_count = Sweep(cover, search, count, cells, halves);
  if (half_count) Maximize(cover, search, half_count, halves);
  flint_free(halves);
}

TgEnclosure TgCoverExtreme(TgCover *cover, int sign, double *u)
{
  arf_t lower, upper;
  arf_init(lower);
  arf_init(upper);
  arf_neg_inf(lower);
  arf_neg_inf(upper);
  Search search = {.sign = sign,
                   .noise_shrinks = cover->piece->role == TG_CURVE_GAP && !cover->piece->formula,
                   .lower = lower,
                   .upper = upper};
  Maximize(cover, &search, cover->count, cover->cells);
  const double low = arf_get_d(lower, ARF_RND_FLOOR), high = arf_get_d(upper, ARF_RND_CEIL);
  arf_clear(lower);
  arf_clear(upper);
  *u = search.u;
  return (TgEnclosure){fmin(search.best, high), low, high};
}

void TgCoverRaiseToNorm(TgCover *cover, slong l, arf_t lower, arf_t upper)
{
  Search search = {.l = l, .lower = lower, .upper = upper};
  Maximize(cover, &search, cover->count, cover->cells);
}
