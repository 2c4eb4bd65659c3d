/* Proved numbers of a curve: its extremes, the integrals I_m, and the paper's radii r_k. */
#include <math.h>

#include "base/status.h"
#include "geometry/curve/cover.h"

/* ---- Taylor models ----
 *
 * A function of -1 <= t <= 1 that is within a remainder of a polynomial. */

/* A model of the l-th derivative needs a cover with at least l + MODEL_TERMS terms. */
enum { MODEL_TERMS = 18 };

typedef struct {
  arb_poly_t polynomial;
  mag_t remainder;
} Model;

enum { PRECISION = TG_CURVE_PRECISION, NEWTON_STEPS = 8 };

static void ModelInit(Model *model)
{
  arb_poly_init(model->polynomial);
  mag_init(model->remainder);
}

static void ModelClear(Model *model)
{
  arb_poly_clear(model->polynomial);
  mag_clear(model->remainder);
}

/* As TG_LOCAL. */
#define LOCAL_MODEL(name)                                                                                    \
  Model name __attribute__((cleanup(ModelClear)));                                                           \
  ModelInit(&(name))

/* Models (the l-th derivative of h) / l! on the cell. */
static void ModelSetDerivative(Model *model, const TgCoverCell *cell, slong l)
{
  arb_poly_fit_length(model->polynomial, MODEL_TERMS);
  arb_ptr p = model->polynomial->coeffs;
  TG_LOCAL(fmpz, binomial); /* l + j over j */
  fmpz_one(binomial);
  for (slong j = 0; j < MODEL_TERMS; j++) {
    arb_mul_fmpz(p + j, cell->jet + l + j, binomial, PRECISION);
    arb_mul_2exp_si(p + j, p + j, -cell->scale * l);
    fmpz_mul_ui(binomial, binomial, (ulong)(l + j + 1));
    fmpz_divexact_ui(binomial, binomial, (ulong)(j + 1));
  }
  _arb_poly_set_length(model->polynomial, MODEL_TERMS);
  TgCellTail(cell, l, MODEL_TERMS, model->remainder);
}

/* Adds the sizes of the coefficients from the first on. */
static void AddTail(mag_t sum, const arb_poly_t polynomial, slong first)
{
  TG_LOCAL(mag, term);
  for (slong j = first; j < polynomial->length; j++) {
    arb_get_mag(term, polynomial->coeffs + j);
    mag_add(sum, sum, term);
  }
}

/* Bounds the size of the function. */
static void ModelSize(const Model *model, mag_t size)
{
  mag_set(size, model->remainder);
  AddTail(size, model->polynomial, 0);
}

/* The factor may be the model itself. */
static void ModelMultiply(Model *model, const Model *factor)
{
  TG_LOCAL(mag, size);
  TG_LOCAL(mag, remainder);
  ModelSize(model, size);
  mag_mul(remainder, size, factor->remainder);
  ModelSize(factor, size);
  mag_addmul(remainder, size, model->remainder);
  arb_poly_mullow_classical(model->polynomial, model->polynomial, factor->polynomial, 2L * MODEL_TERMS,
                            PRECISION);
  AddTail(remainder, model->polynomial, MODEL_TERMS);
  arb_poly_truncate(model->polynomial, MODEL_TERMS);
  mag_swap(model->remainder, remainder);
}

/* The power is at least 1. */
static void ModelRaise(Model *model, ulong power)
{
  LOCAL_MODEL(base);
  arb_poly_set(base.polynomial, model->polynomial);
  mag_set(base.remainder, model->remainder);
  for (int bit = (int)FLINT_BIT_COUNT(power) - 2; bit >= 0; bit--) {
    ModelMultiply(model, model);
    if (power >> bit & 1) ModelMultiply(model, &base);
  }
}

/* For any polynomial q, with e = 1 - f q, 1/f = q (1 + e + e^2 + ...). */
static void ModelInvert(Model *model)
{
  LOCAL_MODEL(q);
  arb_poly_inv_series(q.polynomial, model->polynomial, MODEL_TERMS, PRECISION);
  for (slong j = 0; j < q.polynomial->length; j++) mag_zero(arb_radref(q.polynomial->coeffs + j));
  ModelMultiply(model, &q);
  arb_poly_add_si(model->polynomial, model->polynomial, -1, PRECISION);
  TG_LOCAL(mag, e);
  ModelSize(model, e);
  mag_geom_series(e, e, 1);
  ModelSize(&q, model->remainder);
  mag_mul(model->remainder, model->remainder, e);
  arb_poly_swap(model->polynomial, q.polynomial);
}

/* Encloses the function's mean. */
static void ModelMean(const Model *model, arb_t mean)
{
  TG_LOCAL(arb, term);
  arb_zero(mean);
  for (slong j = 0; j < model->polynomial->length; j += 2) {
    arb_div_ui(term, model->polynomial->coeffs + j, (ulong)j + 1, PRECISION);
    arb_add(mean, mean, term, PRECISION);
  }
  arb_add_error_mag(mean, model->remainder);
}

/* Newton's method in doubles, kept within the cell. Any t would be valid; a good one makes the bound tight.
 */
static double GuessPeak(const arb_poly_t polynomial, const mag_t variation)
{
  if (mag_is_special(variation) || COEFF_IS_MPZ(MAG_EXP(variation))) return 0;
  double p[MODEL_TERMS] = {0}, t = 0;
  TG_LOCAL(arf, scaled);
  for (slong j = 1; j < polynomial->length; j++) {
    arf_mul_2exp_si(scaled, arb_midref(polynomial->coeffs + j), -MAG_EXP(variation));
    p[j] = arf_get_d(scaled, ARF_RND_NEAR);
  }
  for (int step = 0; step < NEWTON_STEPS; step++) {
    double slope = 0, curvature = 0;
    for (int j = MODEL_TERMS - 1; j >= 1; j--) {
      curvature = curvature * t + slope;
      slope = slope * t + j * p[j];
    }
    t = fmax(-1, fmin(1, curvature < 0 ? t - slope / curvature : copysign(1, slope)));
  }
  return t;
}

/* Bounds p''/2 above, by a number that is not negative. */
static void BoundConvexity(const arb_poly_t p, arb_t bound)
{
  TG_LOCAL(mag, term);
  arb_poly_get_coeff_arb(bound, p, 2);
  for (slong j = 3; j < p->length; j++) {
    arb_get_mag(term, p->coeffs + j);
    mag_mul_ui(term, term, (ulong)(j * (j - 1) / 2));
    arb_add_error_mag(bound, term);
  }
  arb_get_ubound_arf(arb_midref(bound), bound, PRECISION);
  mag_zero(arb_radref(bound));
  if (arb_is_negative(bound)) arb_zero(bound);
}

/* p(t + d) <= p(t) + p'(t) d + convexity d^2, which is largest at an end of the cell. */
static void BoundByParabola(const arb_poly_t p, double peak, arb_t value, arf_t upper)
{
  arb_ptr work = _arb_vec_init(5), t = work, slope = work + 1, convexity = work + 2, d = work + 3,
          end = work + 4;
  TG_LOCAL(arf, bound);
  arb_set_d(t, peak);
  arb_poly_evaluate2_horner(value, slope, p, t, PRECISION);
  BoundConvexity(p, convexity);
  arf_neg_inf(upper);
  for (int side = -1; side <= 1; side += 2) {
    arb_sub_si(d, t, side, PRECISION);
    arb_neg(d, d);
    arb_mul(end, convexity, d, PRECISION);
    arb_add(end, end, slope, PRECISION);
    arb_mul(end, end, d, PRECISION);
    arb_add(end, end, value, PRECISION);
    arb_get_ubound_arf(bound, end, PRECISION);
    arf_max(upper, upper, bound);
  }
  _arb_vec_clear(work, 5);
}

/* Returns a t near the function's highest point, encloses the value there, and bounds all its values above.
 */
static double ModelPeak(const Model *model, arb_t value, arf_t upper)
{
  TG_LOCAL(arb, range);
  TG_LOCAL(arf, bound);
  TG_LOCAL(mag, variation);
  AddTail(variation, model->polynomial, 1);
  const double peak = GuessPeak(model->polynomial, variation);
  BoundByParabola(model->polynomial, peak, value, upper);
  arb_poly_get_coeff_arb(range, model->polynomial, 0);
  arb_add_error_mag(range, variation);
  arb_get_ubound_arf(bound, range, PRECISION);
  arf_min(upper, upper, bound);
  arf_set_mag(bound, model->remainder);
  arf_add(upper, upper, bound, PRECISION, ARF_RND_CEIL);
  arb_add_error_mag(value, model->remainder);
  return peak;
}

/* ---- Largest values ----
 *
 * Largest values over a piece, enclosed by branch and bound on Taylor models. */

/* The relative width to aim for, in h or in the l-th root of a norm. */
static const double SEARCH_TOLERANCE = 2e-14;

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
  TgCoverCell *cell;
  arf_t upper;
  mag_t noise; /* the round-off at the centre, which splitting would not remove */
} Candidate;

static void Climb(Search *search, const Model *model, Candidate *candidate)
{
  TG_LOCAL(arb, value);
  TG_LOCAL(arf, bound);
  const double t = ModelPeak(model, value, bound);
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
}

/* The largest h and the largest derivative, taken apart: enough to dismiss most cells, at little cost. */
static void BoundRoughly(const TgCoverCell *cell, slong l, arf_t upper)
{
  TG_LOCAL(mag, h);
  TG_LOCAL(mag, derivative);
  TgCellTail(cell, 0, 0, h);
  TgCellTail(cell, l, 0, derivative);
  mag_pow_ui(h, h, (ulong)l - 1);
  mag_mul(h, h, derivative);
  arf_set_mag(upper, h);
}

static void MultiplyByPowerOfH(Model *model, const TgCoverCell *cell, ulong power)
{
  LOCAL_MODEL(h);
  ModelSetDerivative(&h, cell, 0);
  ModelRaise(&h, power);
  ModelMultiply(model, &h);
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
  LOCAL_MODEL(model);
  ModelSetDerivative(&model, candidate->cell, l);
  if (l > 1) MultiplyByPowerOfH(&model, candidate->cell, (ulong)l - 1);
  arf_neg_inf(candidate->upper);
  if (search->sign >= 0) Climb(search, &model, candidate);
  arb_poly_neg(model.polynomial, model.polynomial);
  if (search->sign <= 0) Climb(search, &model, candidate);
}

static bool IsSettled(const Search *search, const Candidate *candidate)
{
  if (!arf_is_finite(search->lower)) return false;
  TG_LOCAL(arb, reach);
  arb_set_arf(reach, search->lower);
  TG_LOCAL(mag, slack);
  mag_set_d(slack, SEARCH_TOLERANCE * (double)FLINT_MAX(search->l, 1));
  arb_get_mag(arb_radref(reach), reach);
  mag_mul(arb_radref(reach), arb_radref(reach), slack);
  mag_mul_ui(slack, candidate->noise, 8);
  /* A minimum of zero has no relative width: stop far below the smallest h that is allowed. */
  if (search->l == 0) mag_add_ui_2exp_si(slack, slack, 1, 2 * ilogb(TG_MIN_HEIGHT) + 16);
  arb_add_error_mag(reach, slack);
  return arf_cmp(candidate->upper, search->lower) <= 0 || arb_contains_arf(reach, candidate->upper);
}

/* Examines the cells, and returns the number of halves that must be examined in turn. */
static int Sweep(TgCover *cover, Search *search, int count, TgCoverCell *const *cells, TgCoverCell **halves)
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

static void Maximize(TgCover *cover, Search *search, int count, TgCoverCell *const *cells)
{
  TgCoverCell **halves = flint_malloc(2 * (size_t)count * sizeof(TgCoverCell *));
  const int half_count = Sweep(cover, search, count, cells, halves);
  if (half_count) Maximize(cover, search, half_count, halves);
  flint_free(halves);
}

TgEnclosure TgCoverExtreme(TgCover *cover, int sign, double *u)
{
  TG_LOCAL(arf, lower);
  TG_LOCAL(arf, upper);
  arf_neg_inf(lower);
  arf_neg_inf(upper);
  Search search = {.sign = sign,
                   .noise_shrinks = cover->piece->role == TG_CURVE_GAP && !cover->piece->formula,
                   .lower = lower,
                   .upper = upper};
  Maximize(cover, &search, cover->count, cover->cells);
  const double low = arf_get_d(lower, ARF_RND_FLOOR), high = arf_get_d(upper, ARF_RND_CEIL);
  *u = search.u;
  return (TgEnclosure){fmin(search.best, high), low, high};
}

/* Raises [lower, upper] to enclose the larger of itself and the largest |h^(l-1) (l-th derivative of h) /
 * l!|. */
static void CoverRaiseToNorm(TgCover *cover, slong l, arf_t lower, arf_t upper)
{
  Search search = {.l = l, .lower = lower, .upper = upper};
  Maximize(cover, &search, cover->count, cover->cells);
}

/* ---- Integrals ----
 *
 * I_m, as the sum over cells of the integral of a Taylor model of h^-m. A line has a closed form. */

enum { MAX_HALVINGS = 6 };

static const double INTEGRAL_TOLERANCE = 2.5e-14;

static bool IsTight(const arb_t ball)
{
  return arb_is_finite(ball) &&
         mag_get_d(arb_radref(ball)) <= INTEGRAL_TOLERANCE * arf_get_d(arb_midref(ball), ARF_RND_NEAR);
}

static void EncloseMean(const TgCoverCell *cell, int m, arb_t mean)
{
  LOCAL_MODEL(model);
  ModelSetDerivative(&model, cell, 0);
  ModelRaise(&model, (ulong)m);
  ModelInvert(&model);
  ModelMean(&model, mean);
}

static void AddIntegral(const TgCover *cover, const TgCoverCell *cell, int m, int halvings, arb_t sum)
{
  TG_LOCAL(arb, mean);
  EncloseMean(cell, m, mean);
  if (IsTight(mean) || halvings == MAX_HALVINGS || TgCellIsNarrowest(cell)) {
    arb_mul_2exp_si(mean, mean, cell->scale + 1);
    arb_add(sum, sum, mean, TG_CURVE_PRECISION);
  } else {
    for (int side = 0; side < 2; side++) {
      const double left = cell->centre + (side - 1) * cell->radius;
      TgCoverCell *half = TgCellCreate(cover, left, left + cell->radius);
      AddIntegral(cover, half, m, halvings + 1, sum);
      TgCellDestroy(half);
    }
  }
}

/* The mean of h^-m from h = a to b: log(b/a)/(b - a), 1/(ab) and (a + b)/(2 a^2 b^2). */
static void MeanOverLine(const TgPiece *piece, int m, arb_t mean)
{
  const slong precision = TG_CURVE_PRECISION;
  arb_ptr a = _arb_vec_init(3), b = a + 1, part = a + 2;
  arb_set_d(a, piece->line[0]);
  arb_set_d(b, piece->line[1]);
  if (arb_equal(a, b)) {
    arb_pow_ui(part, a, (ulong)m, precision);
    arb_one(mean);
  } else if (m == 1) {
    arb_sub(part, b, a, precision);
    arb_div(mean, b, a, precision);
    arb_log(mean, mean, precision);
  } else {
    arb_mul(part, a, b, precision);
    arb_pow_ui(part, part, (ulong)m - 1, precision);
    if (m == 2) arb_set_ui(mean, 2);
    else arb_add(mean, a, b, precision);
    arb_mul_2exp_si(mean, mean, -1);
  }
  arb_div(mean, mean, part, precision);
  _arb_vec_clear(a, 3);
}

static void AddPiece(const TgPiece *piece, int m, arb_t sum)
{
  arb_ptr mean = _arb_vec_init(3), left = mean + 1, width = mean + 2;
  if (TgPieceIsLine(piece)) MeanOverLine(piece, m, mean);
  else {
    TgCover cover = TgCoverCreate(piece, MODEL_TERMS, TG_CURVE_PRECISION);
    for (int i = 0; i < cover.count; i++) AddIntegral(&cover, cover.cells[i], m, 0, mean);
    TgCoverDestroy(&cover);
  }
  arb_set_d(left, piece->left);
  arb_set_d(width, piece->right);
  arb_sub(width, width, left, TG_CURVE_PRECISION);
  arb_addmul(sum, mean, width, TG_CURVE_PRECISION);
  _arb_vec_clear(mean, 3);
}

TgStatus TgGapIntegral(const TgGap *gap, int m, TgEnclosure *integral)
{
  if (m < 1 || m > 3) return TgFail(TG_BAD_INPUT, "I_m is available for m = 1, 2 and 3, not %d", m);
  TG_LOCAL(arb, sum);
  for (int i = 0; i < gap->piece_count; i++) AddPiece(&gap->pieces[i], m, sum);
  *integral = TgEnclosureOf(sum);
  if (integral->upper <= integral->lower * (1 + 1e-10)) return TG_OK;
  return TgFail(TG_FAILED, "I_%d could only be placed between %.10g and %.10g; simplify the gap", m,
                integral->lower, integral->upper);
}

/* ---- Radii ----
 *
 * 1/r_k is the largest, over 1 <= l <= 2k + 2, of the l-th root of max |h^(l-1) (l-th derivative of h) / l!|.
 */

/* Jets are made once for each range of k. The ranges are fixed, so r_k does not depend on max_k. */
static const struct {
  int last_k, precision;
} ranges[] = {{2, 128}, {10, 128}, {25, 192}, {TG_MAX_RADIUS_INDEX, 256}};

/* Replaces the bound by its l-th power or root, rounded outward. */
static void Transform(arf_t bound, void (*function)(arb_t, const arb_t, ulong, slong), slong l, bool upward)
{
  if (arf_is_special(bound)) return;
  TG_LOCAL(arb, ball);
  arb_set_arf(ball, bound);
  function(ball, ball, (ulong)l, TG_CURVE_PRECISION);
  if (upward) arb_get_ubound_arf(bound, ball, TG_CURVE_PRECISION);
  else arb_get_lbound_arf(bound, ball, TG_CURVE_PRECISION);
}

/* Takes the l-th derivative into the enclosure of 1/r. Norms that cannot raise it are not found exactly. */
static void IncludeDerivative(TgCover *cover, slong l, arf_t lower, arf_t upper)
{
  TG_LOCAL(arf, low);
  TG_LOCAL(arf, high);
  arf_set(low, lower);
  Transform(low, arb_pow_ui, l, false);
  CoverRaiseToNorm(cover, l, low, high);
  Transform(low, arb_root_ui, l, false);
  Transform(high, arb_root_ui, l, true);
  arf_max(lower, lower, low);
  arf_max(upper, upper, high);
}

static double Reciprocal(const arf_t value, arf_rnd_t rounding)
{
  if (arf_is_zero(value)) return INFINITY;
  TG_LOCAL(arf, result);
  arf_ui_div(result, 1, value, TG_CURVE_PRECISION, rounding);
  return arf_get_d(result, rounding);
}

TgStatus TgGapRadii(const TgGap *gap, int max_k, TgEnclosure *radii)
{
  if (max_k < 0 || max_k > TG_MAX_RADIUS_INDEX)
    return TgFail(TG_BAD_INPUT, "r_k is available for k = 0 to %d, not %d", TG_MAX_RADIUS_INDEX, max_k);
  if (gap->has_corners)
    return TgFail(TG_BAD_INPUT, "the gap has corners, where its derivatives jump, so it has no r_k and the "
                                "paper's bounds do not apply; solve it instead, or round the corners off");
  if (TgCurveIsFlat(gap)) {
    for (int k = 0; k <= max_k; k++) radii[k] = (TgEnclosure){INFINITY, INFINITY, INFINITY};
    return TG_OK;
  }
  TG_LOCAL(arf, lower);
  TG_LOCAL(arf, upper);
  for (int range = 0, k = 0; k <= max_k; range++) {
    const int last_k = ranges[range].last_k;
    /* A formula's remainders grow pessimistic with the order; further terms make up for it. */
    const int terms = 2 * last_k + 2 + MODEL_TERMS + (!gap->pieces->fourier ? last_k : 0);
    TgCover cover = TgCoverCreate(gap->pieces, terms, ranges[range].precision);
    for (; k <= max_k && k <= last_k; k++) {
      IncludeDerivative(&cover, 2 * k + 1, lower, upper);
      IncludeDerivative(&cover, 2 * k + 2, lower, upper);
      radii[k] = (TgEnclosure){Reciprocal(lower, ARF_RND_NEAR), Reciprocal(upper, ARF_RND_FLOOR),
                               Reciprocal(lower, ARF_RND_CEIL)};
    }
    TgCoverDestroy(&cover);
  }
  for (int k = 0; k <= max_k; k++)
    if (!(radii[k].upper <= radii[k].lower * (1 + 1e-10)))
      return TgFail(TG_FAILED, "r_%d could only be placed between %.10g and %.10g; simplify the gap%s", k,
                    radii[k].lower, radii[k].upper, k ? ", or ask for lower orders" : "");
  return TG_OK;
}
