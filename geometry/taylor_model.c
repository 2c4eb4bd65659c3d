#include "geometry/taylor_model.h"

#include <math.h>

enum { PRECISION = TG_CURVE_PRECISION, NEWTON_STEPS = 8 };

void TgModelInit(TgModel *model)
{
  arb_poly_init(model->polynomial);
  mag_init(model->remainder);
}

void TgModelClear(TgModel *model)
{
  arb_poly_clear(model->polynomial);
  mag_clear(model->remainder);
}

void TgModelSetDerivative(TgModel *model, const TgCell *cell, slong l)
{
  arb_poly_fit_length(model->polynomial, TG_MODEL_TERMS);
  arb_ptr p = model->polynomial->coeffs;
  fmpz_t binomial; /* l + j over j */
  fmpz_init_set_ui(binomial, 1);
  for (slong j = 0; j < TG_MODEL_TERMS; j++) {
    arb_mul_fmpz(p + j, cell->jet + l + j, binomial, PRECISION);
    arb_mul_2exp_si(p + j, p + j, -cell->scale * l);
    fmpz_mul_ui(binomial, binomial, (ulong)(l + j + 1));
    fmpz_divexact_ui(binomial, binomial, (ulong)(j + 1));
  }
  _arb_poly_set_length(model->polynomial, TG_MODEL_TERMS);
  TgCellTail(cell, l, TG_MODEL_TERMS, model->remainder);
  fmpz_clear(binomial);
}

/* Adds the sizes of the coefficients from the first on. */
static void AddTail(mag_t sum, const arb_poly_t polynomial, slong first)
{
  mag_t term;
  mag_init(term);
  for (slong j = first; j < polynomial->length; j++) {
    arb_get_mag(term, polynomial->coeffs + j);
    mag_add(sum, sum, term);
  }
  mag_clear(term);
}

void TgModelSize(const TgModel *model, mag_t size)
{
  mag_set(size, model->remainder);
  AddTail(size, model->polynomial, 0);
}

void TgModelMultiply(TgModel *model, const TgModel *factor)
{
  mag_t size, remainder;
  mag_init(size);
  mag_init(remainder);
  TgModelSize(model, size);
  mag_mul(remainder, size, factor->remainder);
  TgModelSize(factor, size);
  mag_addmul(remainder, size, model->remainder);
  arb_poly_mullow_classical(model->polynomial, model->polynomial, factor->polynomial, 2L * TG_MODEL_TERMS,
                            PRECISION);
  AddTail(remainder, model->polynomial, TG_MODEL_TERMS);
  arb_poly_truncate(model->polynomial, TG_MODEL_TERMS);
  mag_swap(model->remainder, remainder);
  mag_clear(size);
  mag_clear(remainder);
}

void TgModelRaise(TgModel *model, ulong power)
{
  TgModel base;
  TgModelInit(&base);
  arb_poly_set(base.polynomial, model->polynomial);
  mag_set(base.remainder, model->remainder);
  for (int bit = (int)FLINT_BIT_COUNT(power) - 2; bit >= 0; bit--) {
    TgModelMultiply(model, model);
    if (power >> bit & 1) TgModelMultiply(model, &base);
  }
  TgModelClear(&base);
}

/* For any polynomial q, with e = 1 - f q, 1/f = q (1 + e + e^2 + ...). */
void TgModelInvert(TgModel *model)
{
  TgModel q;
  TgModelInit(&q);
  arb_poly_inv_series(q.polynomial, model->polynomial, TG_MODEL_TERMS, PRECISION);
  for (slong j = 0; j < q.polynomial->length; j++) mag_zero(arb_radref(q.polynomial->coeffs + j));
  TgModelMultiply(model, &q);
  arb_poly_add_si(model->polynomial, model->polynomial, -1, PRECISION);
  mag_t e;
  mag_init(e);
  TgModelSize(model, e);
  mag_geom_series(e, e, 1);
  TgModelSize(&q, model->remainder);
  mag_mul(model->remainder, model->remainder, e);
  arb_poly_swap(model->polynomial, q.polynomial);
  mag_clear(e);
  TgModelClear(&q);
}

void TgModelMean(const TgModel *model, arb_t mean)
{
  arb_t term;
  arb_init(term);
  arb_zero(mean);
  for (slong j = 0; j < model->polynomial->length; j += 2) {
    arb_div_ui(term, model->polynomial->coeffs + j, (ulong)j + 1, PRECISION);
    arb_add(mean, mean, term, PRECISION);
  }
  arb_add_error_mag(mean, model->remainder);
  arb_clear(term);
}

/* Newton's method in doubles, kept within the cell. Any t would be valid; a good one makes the bound tight.
 */
static double GuessPeak(const arb_poly_t polynomial, const mag_t variation)
{
  if (mag_is_special(variation) || COEFF_IS_MPZ(MAG_EXP(variation))) return 0;
  double p[TG_MODEL_TERMS] = {0}, t = 0;
  arf_t scaled;
  arf_init(scaled);
  for (slong j = 1; j < polynomial->length; j++) {
    arf_mul_2exp_si(scaled, arb_midref(polynomial->coeffs + j), -MAG_EXP(variation));
    p[j] = arf_get_d(scaled, ARF_RND_NEAR);
  }
  arf_clear(scaled);
  for (int step = 0; step < NEWTON_STEPS; step++) {
    double slope = 0, curvature = 0;
    for (int j = TG_MODEL_TERMS - 1; j >= 1; j--) {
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
  mag_t term;
  mag_init(term);
  arb_poly_get_coeff_arb(bound, p, 2);
  for (slong j = 3; j < p->length; j++) {
    arb_get_mag(term, p->coeffs + j);
    mag_mul_ui(term, term, (ulong)(j * (j - 1) / 2));
    arb_add_error_mag(bound, term);
  }
  arb_get_ubound_arf(arb_midref(bound), bound, PRECISION);
  mag_zero(arb_radref(bound));
  if (arb_is_negative(bound)) arb_zero(bound);
  mag_clear(term);
}

/* p(t + d) <= p(t) + p'(t) d + convexity d^2, which is largest at an end of the cell. */
static void BoundByParabola(const arb_poly_t p, double peak, arb_t value, arf_t upper)
{
  arb_ptr work = _arb_vec_init(5), t = work, slope = work + 1, convexity = work + 2, d = work + 3,
          end = work + 4;
  arf_t bound;
  arf_init(bound);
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
  arf_clear(bound);
  _arb_vec_clear(work, 5);
}

double TgModelPeak(const TgModel *model, arb_t value, arf_t upper)
{
  arb_t range;
  arb_init(range);
  arf_t bound;
  arf_init(bound);
  mag_t variation;
  mag_init(variation);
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
  mag_clear(variation);
  arf_clear(bound);
  arb_clear(range);
  return peak;
}
