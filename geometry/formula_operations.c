/* Arb divides series by Newton's method, which inflates the high coefficients of wide balls by many orders of
 * magnitude. So division is done here by its recurrence, and all that divides is built on it. Products are
 * taken term by term too, which is several times faster than Arb's blocks at these lengths. */
#include "geometry/formula_operations.h"

#include <stdlib.h>

static void SetSingular(arb_poly_t result)
{
  arb_poly_one(result);
  arb_indeterminate(result->coeffs);
}

/* The result may be u. */
static void Divide(arb_poly_t result, const arb_poly_t u, const arb_poly_t v, slong count, slong precision)
{
  if (v->length == 0 || arb_contains_zero(v->coeffs)) {
    SetSingular(result);
    return;
  }
  const slong length = v->length == 1 ? FLINT_MIN(u->length, count) : count;
  arb_poly_set(result, u);
  arb_poly_fit_length(result, length);
  arb_ptr q = result->coeffs;
  for (slong n = 0; n < length; n++) {
    if (n) arb_dot(q + n, q + n, 1, v->coeffs + 1, 1, q + n - 1, -1, FLINT_MIN(n, v->length - 1), precision);
    arb_div(q + n, q + n, v->coeffs, precision);
  }
  _arb_poly_set_length(result, length);
  _arb_poly_normalise(result);
}

/* f(u), for a function f whose derivative at u is 1/divisor. */
static void Integrate(arb_poly_t result, void (*f)(arb_t, const arb_t, slong), const arb_poly_t u,
                      const arb_poly_t divisor, slong count, slong precision)
{
  arb_t value;
  arb_init(value);
  arb_poly_get_coeff_arb(value, u, 0);
  f(value, value, precision);
  arb_poly_derivative(result, u, precision);
  Divide(result, result, divisor, count - 1, precision);
  arb_poly_integral(result, result, precision);
  arb_poly_set_coeff_arb(result, 0, value);
  arb_clear(value);
}

static void Atan(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  arb_poly_t divisor;
  arb_poly_init(divisor);
  arb_poly_mullow_classical(divisor, u, u, count, precision);
  arb_poly_add_si(divisor, divisor, 1, precision);
  Integrate(result, arb_atan, u, divisor, count, precision);
  arb_poly_clear(divisor);
}

static void Tan(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  arb_poly_t cosine;
  arb_poly_init(cosine);
  arb_poly_sin_cos_series(result, cosine, u, count, precision);
  Divide(result, result, cosine, count, precision);
  arb_poly_clear(cosine);
}

/* tanh u = 1 - 2e/(1 + e) with e = exp(-2u), mirrored so that e is small: the plateaus stay tight. */
static void Tanh(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  const bool mirrored = u->length && arf_sgn(arb_midref(u->coeffs)) < 0;
  arb_poly_t sum;
  arb_poly_init(sum);
  arb_poly_scalar_mul_2exp_si(sum, u, 1);
  if (!mirrored) arb_poly_neg(sum, sum);
  arb_poly_exp_series(result, sum, count, precision);
  arb_poly_add_si(sum, result, 1, precision);
  Divide(result, result, sum, count, precision);
  arb_poly_scalar_mul_2exp_si(result, result, 1);
  arb_poly_add_si(result, result, -1, precision);
  if (!mirrored) arb_poly_neg(result, result);
  arb_poly_clear(sum);
}

static void WholePower(arb_poly_t result, const arb_poly_t u, slong power, slong count, slong precision)
{
  arb_poly_t base, product;
  arb_poly_init(base);
  arb_poly_init(product);
  arb_poly_one(product);
  if (power < 0) Divide(base, product, u, count, precision);
  else arb_poly_set(base, u);
  for (slong left = labs(power); left > 0; left /= 2) {
    if (left % 2) arb_poly_mullow_classical(product, product, base, count, precision);
    if (left > 1) arb_poly_mullow_classical(base, base, base, count, precision);
  }
  arb_poly_swap(result, product);
  arb_poly_clear(base);
  arb_poly_clear(product);
}

/* The base must be positive, or the constant 0 under a positive constant. */
static void RealPower(arb_poly_t result, const arb_poly_t u, const arb_poly_t v, slong count, slong precision)
{
  if (u->length == 0 && v->length == 1 && arb_is_positive(v->coeffs)) {
    arb_poly_zero(result);
    return;
  }
  arb_poly_t logarithm;
  arb_poly_init(logarithm);
  Integrate(logarithm, arb_log, u, u, count, precision);
  arb_poly_mullow_classical(logarithm, logarithm, v, count, precision);
  arb_poly_exp_series(result, logarithm, count, precision);
  arb_poly_clear(logarithm);
}

static void Power(arb_poly_t result, const arb_poly_t u, const arb_poly_t v, slong count, slong precision)
{
  if (v->length == 0) arb_poly_one(result);
  else if (v->length == 1 && arb_is_int(v->coeffs) && arf_cmpabs_2exp_si(arb_midref(v->coeffs), 30) < 0)
    WholePower(result, u, arf_get_si(arb_midref(v->coeffs), ARF_RND_DOWN), count, precision);
  else RealPower(result, u, v, count, precision);
}

static void Sqrt(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  if (u->length == 1) {
    arb_poly_sqrt_series(result, u, 1, precision); /* exact where it can be, for use as an exponent */
    return;
  }
  arb_poly_t half;
  arb_poly_init(half);
  arb_poly_one(half);
  arb_poly_scalar_mul_2exp_si(half, half, -1);
  RealPower(result, u, half, count, precision);
  arb_poly_clear(half);
}

void TgOperate(TgOperation operation, const arb_poly_t u, const arb_poly_t v, slong count, slong precision,
               arb_poly_t result)
{
  if (u->length <= 1 && v->length <= 1) count = 1;
  switch (operation) {
  case TG_OP_ADD: arb_poly_add(result, u, v, precision); break;
  case TG_OP_SUBTRACT: arb_poly_sub(result, u, v, precision); break;
  case TG_OP_MULTIPLY: arb_poly_mullow_classical(result, u, v, count, precision); break;
  case TG_OP_DIVIDE: Divide(result, u, v, count, precision); break;
  case TG_OP_POWER: Power(result, u, v, count, precision); break;
  case TG_OP_SIN: arb_poly_sin_series(result, u, count, precision); break;
  case TG_OP_COS: arb_poly_cos_series(result, u, count, precision); break;
  case TG_OP_TAN: Tan(result, u, count, precision); break;
  case TG_OP_EXP: arb_poly_exp_series(result, u, count, precision); break;
  case TG_OP_LOG: Integrate(result, arb_log, u, u, count, precision); break;
  case TG_OP_SQRT: Sqrt(result, u, count, precision); break;
  case TG_OP_SINH: arb_poly_sinh_series(result, u, count, precision); break;
  case TG_OP_COSH: arb_poly_cosh_series(result, u, count, precision); break;
  case TG_OP_TANH: Tanh(result, u, count, precision); break;
  case TG_OP_ATAN: Atan(result, u, count, precision); break;
  default: arb_poly_neg(result, u); break;
  }
}
