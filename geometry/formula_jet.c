/* Runs a formula on power series in the distance from x. */
#include "geometry/formula_operations.h"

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
  else TgOperate(step->operation, top - operands, top - 1, machine->count, machine->precision, top);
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
  mag_t spread;
  mag_init(spread);
  for (slong l = FLINT_MIN(wide->length - 1, central->length) - 1; l >= 0; l--) {
    arb_get_mag(spread, wide->coeffs + l + 1);
    mag_mul_ui(spread, spread, (ulong)l + 1);
    mag_mul(spread, spread, radius);
    mag_add(spread, spread, arb_radref(central->coeffs + l));
    if (mag_cmp(spread, arb_radref(wide->coeffs + l)) >= 0) continue;
    arf_set(arb_midref(wide->coeffs + l), arb_midref(central->coeffs + l));
    mag_set(arb_radref(wide->coeffs + l), spread);
  }
  mag_clear(spread);
}

const TgStep *TgFormulaJetPair(const TgFormula *formula, const arb_t x, slong count, slong precision,
                               arb_ptr central, arb_ptr wide)
{
  arb_t centre;
  arb_init(centre);
  arb_get_mid_arb(centre, x);
  Machine point = MachineCreate(formula, centre, count, precision);
  Machine ball = MachineCreate(formula, x, count + 1, precision);
  const TgStep *fault = NULL;
  for (int i = 0; i < formula->step_count && !fault; i++) {
    const TgStep *step = &formula->steps[i];
    if (Run(&ball, step) && Run(&point, step)) Tighten(ball.top - 1, point.top - 1, arb_radref(x));
    else fault = step;
  }
  MachineFinish(&point, fault, central);
  MachineFinish(&ball, fault, wide);
  arb_clear(centre);
  return fault;
}
