/* Runs a formula on power series in the distance from x. */
#include "geometry/formula.h"

/* Larger values are treated as singular: functions of them take unbounded time. */
enum { MAX_BINARY_EXPONENT = 1 << 30 };

/* tanh u = 1 - 2e/(1 + e) with e = exp(-2u), mirrored so that e is small: the plateaus stay tight. */
static void Tanh(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  const bool mirrored = u->length && arf_sgn(arb_midref(u->coeffs)) < 0;
  arb_poly_t e, sum;
  arb_poly_init(e);
  arb_poly_init(sum);
  arb_poly_scalar_mul_2exp_si(sum, u, 1);
  if (!mirrored) arb_poly_neg(sum, sum);
  arb_poly_exp_series(e, sum, count, precision);
  arb_poly_add_si(sum, e, 1, precision);
  arb_poly_div_series(result, e, sum, count, precision);
  arb_poly_scalar_mul_2exp_si(result, result, 1);
  arb_poly_add_si(result, result, -1, precision);
  if (!mirrored) arb_poly_neg(result, result);
  arb_poly_clear(e);
  arb_poly_clear(sum);
}

static void Divide(arb_poly_t result, const arb_poly_t u, const arb_poly_t v, slong count, slong precision)
{
  if (v->length && !arb_contains_zero(v->coeffs)) arb_poly_div_series(result, u, v, count, precision);
  else {
    arb_poly_one(result);
    arb_indeterminate(result->coeffs);
  }
}

static bool IsSmallInteger(const arb_poly_t v)
{
  return v->length == 0 ||
         (v->length == 1 && arb_is_int(v->coeffs) && arf_cmpabs_2exp_si(arb_midref(v->coeffs), 30) < 0);
}

/* A whole power takes any base; another needs a positive one. */
static void Power(arb_poly_t result, const arb_poly_t u, const arb_poly_t v, slong count, slong precision)
{
  arb_poly_t one, inner;
  arb_poly_init(one);
  arb_poly_init(inner);
  if (IsSmallInteger(v)) {
    const slong power = v->length ? arf_get_si(arb_midref(v->coeffs), ARF_RND_DOWN) : 0;
    arb_poly_one(one);
    if (power < 0) Divide(inner, one, u, count, precision);
    arb_poly_pow_ui_trunc_binexp(result, power < 0 ? inner : u, (ulong)labs(power), count, precision);
  } else if (u->length == 0 && v->length == 1 && arb_is_positive(v->coeffs)) arb_poly_zero(result);
  else {
    arb_poly_log_series(inner, u, count, precision);
    arb_poly_mullow(inner, inner, v, count, precision);
    arb_poly_exp_series(result, inner, count, precision);
  }
  arb_poly_clear(one);
  arb_poly_clear(inner);
}

static void Leaf(const TgStep *step, const arb_t x, slong count, slong precision, arb_poly_t result)
{
  arb_poly_one(result);
  if (step->operation == TG_OP_NUMBER) arb_set_fmpq(result->coeffs, step->number, precision);
  else if (step->operation == TG_OP_PI) arb_const_pi(result->coeffs, precision);
  else {
    if (count > 1) arb_poly_set_coeff_si(result, 1, 1);
    arb_set(result->coeffs, x);
  }
  _arb_poly_normalise(result);
}

/* v is the same as u for an operation with one operand. */
static void Operate(TgOperation operation, const arb_poly_t u, const arb_poly_t v, slong count,
                    slong precision, arb_poly_t result)
{
  if (u->length <= 1 && v->length <= 1) count = 1;
  switch (operation) {
  case TG_OP_ADD: arb_poly_add(result, u, v, precision); break;
  case TG_OP_SUBTRACT: arb_poly_sub(result, u, v, precision); break;
  case TG_OP_MULTIPLY: arb_poly_mullow(result, u, v, count, precision); break;
  case TG_OP_DIVIDE: Divide(result, u, v, count, precision); break;
  case TG_OP_POWER: Power(result, u, v, count, precision); break;
  case TG_OP_SIN: arb_poly_sin_series(result, u, count, precision); break;
  case TG_OP_COS: arb_poly_cos_series(result, u, count, precision); break;
  case TG_OP_TAN: arb_poly_tan_series(result, u, count, precision); break;
  case TG_OP_EXP: arb_poly_exp_series(result, u, count, precision); break;
  case TG_OP_LOG: arb_poly_log_series(result, u, count, precision); break;
  case TG_OP_SINH: arb_poly_sinh_series(result, u, count, precision); break;
  case TG_OP_COSH: arb_poly_cosh_series(result, u, count, precision); break;
  case TG_OP_TANH: Tanh(result, u, count, precision); break;
  case TG_OP_ATAN: arb_poly_atan_series(result, u, count, precision); break;
  case TG_OP_SQRT:
    if (u->length) arb_poly_sqrt_series(result, u, count, precision);
    else arb_poly_zero(result);
    break;
  default: arb_poly_neg(result, u); break;
  }
}

static bool IsRegular(const arb_poly_t series)
{
  for (slong l = 0; l < series->length; l++) {
    const arb_struct *c = series->coeffs + l;
    if (!arb_is_finite(c) || arf_cmpabs_2exp_si(arb_midref(c), MAX_BINARY_EXPONENT) > 0 ||
        mag_cmp_2exp_si(arb_radref(c), MAX_BINARY_EXPONENT) > 0)
      return false;
  }
  return true;
}

const TgStep *TgFormulaJet(const TgFormula *formula, const arb_t x, slong count, slong precision, arb_ptr jet)
{
  arb_poly_struct *stack = flint_malloc((size_t)(formula->stack_size + 1) * sizeof *stack);
  for (int i = 0; i <= formula->stack_size; i++) arb_poly_init(stack + i);
  arb_poly_struct *top = stack; /* the first free place */
  const TgStep *fault = NULL;
  for (int i = 0; i < formula->step_count && !fault; i++) {
    const TgStep *step = &formula->steps[i];
    const int operands = TgOperandCount(step->operation);
    if (operands == 0) Leaf(step, x, count, precision, top);
    else Operate(step->operation, top - operands, top - 1, count, precision, top);
    if (!IsRegular(top)) fault = step;
    arb_poly_swap(top - operands, top);
    top += 1 - operands;
  }
  for (slong l = 0; l < count; l++) {
    if (fault) arb_indeterminate(jet + l);
    else arb_poly_get_coeff_arb(jet + l, stack, l);
  }
  for (int i = 0; i <= formula->stack_size; i++) arb_poly_clear(stack + i);
  flint_free(stack);
  return fault;
}
