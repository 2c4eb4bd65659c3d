/* Runs a formula on power series in the distance from x, with balls for coefficients. */
#include "geometry/formula/steps.h"

/* ---- The operations ----
 *
 * Arb divides series by Newton's method, which inflates the high coefficients of wide balls by many orders of
 * magnitude. So division is done here by its recurrence, and all that divides is built on it. Products are
 * taken term by term too, which is several times faster than Arb's blocks at these lengths. */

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
  TG_LOCAL(arb, value);
  arb_poly_get_coeff_arb(value, u, 0);
  f(value, value, precision);
  arb_poly_derivative(result, u, precision);
  Divide(result, result, divisor, count - 1, precision);
  arb_poly_integral(result, result, precision);
  arb_poly_set_coeff_arb(result, 0, value);
}

static void Atan(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  TG_LOCAL(arb_poly, divisor);
  arb_poly_mullow_classical(divisor, u, u, count, precision);
  arb_poly_add_si(divisor, divisor, 1, precision);
  Integrate(result, arb_atan, u, divisor, count, precision);
}

static void Tan(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  TG_LOCAL(arb_poly, cosine);
  arb_poly_sin_cos_series(result, cosine, u, count, precision);
  Divide(result, result, cosine, count, precision);
}

/* tanh u = 1 - 2e/(1 + e) with e = exp(-2u), mirrored so that e is small: the plateaus stay tight. */
static void Tanh(arb_poly_t result, const arb_poly_t u, slong count, slong precision)
{
  const bool mirrored = u->length && arf_sgn(arb_midref(u->coeffs)) < 0;
  TG_LOCAL(arb_poly, sum);
  arb_poly_scalar_mul_2exp_si(sum, u, 1);
  if (!mirrored) arb_poly_neg(sum, sum);
  arb_poly_exp_series(result, sum, count, precision);
  arb_poly_add_si(sum, result, 1, precision);
  Divide(result, result, sum, count, precision);
  arb_poly_scalar_mul_2exp_si(result, result, 1);
  arb_poly_add_si(result, result, -1, precision);
  if (!mirrored) arb_poly_neg(result, result);
}

static void WholePower(arb_poly_t result, const arb_poly_t u, slong power, slong count, slong precision)
{
  TG_LOCAL(arb_poly, base);
  TG_LOCAL(arb_poly, product);
  arb_poly_one(product);
  if (power < 0) Divide(base, product, u, count, precision);
  else arb_poly_set(base, u);
  for (slong left = labs(power); left > 0; left /= 2) {
    if (left % 2) arb_poly_mullow_classical(product, product, base, count, precision);
    if (left > 1) arb_poly_mullow_classical(base, base, base, count, precision);
  }
  arb_poly_swap(result, product);
}

/* The base must be positive, or the constant 0 under a positive constant. */
static void RealPower(arb_poly_t result, const arb_poly_t u, const arb_poly_t v, slong count, slong precision)
{
  if (u->length == 0 && v->length == 1 && arb_is_positive(v->coeffs)) {
    arb_poly_zero(result);
    return;
  }
  TG_LOCAL(arb_poly, logarithm);
  Integrate(logarithm, arb_log, u, u, count, precision);
  arb_poly_mullow_classical(logarithm, logarithm, v, count, precision);
  arb_poly_exp_series(result, logarithm, count, precision);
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
  TG_LOCAL(arb_poly, half);
  arb_poly_one(half);
  arb_poly_scalar_mul_2exp_si(half, half, -1);
  RealPower(result, u, half, count, precision);
}

/* v is the same as u for an operation with one operand; result is neither. Where the operation may be
 * singular, the result is not finite. */
static void Operate(TgOperation operation, const arb_poly_t u, const arb_poly_t v, slong count,
                    slong precision, arb_poly_t result)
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

/* ---- The machine ---- */

/* Larger values are treated as singular: functions of them take unbounded time. */
enum { MAX_BINARY_EXPONENT = 1 << 30 };

typedef struct {
  arb_srcptr x;
  slong count, precision;
  int size;
  arb_poly_struct *stack, *top; /* top is the first free place */
} Machine;

static Machine MachineCreate(const TgFormula *formula, const arb_t x, slong count, slong precision)
{
  const int size = formula->stack_size + 1;
  arb_poly_struct *stack = flint_malloc((size_t)size * sizeof *stack);
  for (int i = 0; i < size; i++) arb_poly_init(stack + i);
  return (Machine){x, count, precision, size, stack, stack};
}

/* Hands over the result, and frees the machine. */
static void MachineFinish(Machine *machine, const TgStep *fault, arb_ptr jet)
{
  for (slong l = 0; l < machine->count; l++) {
    if (fault) arb_indeterminate(jet + l);
    else arb_poly_get_coeff_arb(jet + l, machine->stack, l);
  }
  for (int i = 0; i < machine->size; i++) arb_poly_clear(machine->stack + i);
  flint_free(machine->stack);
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

/* Returns false where the step may be singular. */
static bool Run(Machine *machine, const TgStep *step)
{
  arb_poly_struct *top = machine->top;
  const int operands = TgOperandCount(step->operation);
  if (operands == 0) Leaf(step, machine->x, machine->count, machine->precision, top);
  else Operate(step->operation, top - operands, top - 1, machine->count, machine->precision, top);
  arb_poly_swap(top - operands, top);
  machine->top += 1 - operands;
  return IsRegular(machine->top - 1);
}

const TgStep *TgFormulaJet(const TgFormula *formula, const arb_t x, slong count, slong precision, arb_ptr jet)
{
  Machine machine = MachineCreate(formula, x, count, precision);
  const TgStep *fault = NULL;
  for (int i = 0; i < formula->step_count && !fault; i++)
    if (!Run(&machine, &formula->steps[i])) fault = &formula->steps[i];
  MachineFinish(&machine, fault, jet);
  return fault;
}

/* By the mean value theorem, a coefficient stays within radius times its slope of its central value. That
 * sees the cancellation in 1 - cos(x), which the operations alone do not. */
static void Tighten(arb_poly_t wide, const arb_poly_t central, const mag_t radius)
{
  TG_LOCAL(mag, spread);
  for (slong l = FLINT_MIN(wide->length - 1, central->length) - 1; l >= 0; l--) {
    arb_get_mag(spread, wide->coeffs + l + 1);
    mag_mul_ui(spread, spread, (ulong)l + 1);
    mag_mul(spread, spread, radius);
    mag_add(spread, spread, arb_radref(central->coeffs + l));
    if (mag_cmp(spread, arb_radref(wide->coeffs + l)) >= 0) continue;
    arf_set(arb_midref(wide->coeffs + l), arb_midref(central->coeffs + l));
    mag_set(arb_radref(wide->coeffs + l), spread);
  }
}

const TgStep *TgFormulaJetPair(const TgFormula *formula, const arb_t x, slong count, slong precision,
                               arb_ptr jet)
{
  TG_LOCAL(arb, centre);
  arb_get_mid_arb(centre, x);
  Machine point = MachineCreate(formula, centre, count, precision);
  Machine ball = MachineCreate(formula, x, count + 1, precision);
  const TgStep *fault = NULL;
  for (int i = 0; i < formula->step_count && !fault; i++) {
    const TgStep *step = &formula->steps[i];
    if (Run(&ball, step) && Run(&point, step)) Tighten(ball.top - 1, point.top - 1, arb_radref(x));
    else fault = step;
  }
  MachineFinish(&ball, fault, jet);
  MachineFinish(&point, fault, jet);
  return fault;
}
