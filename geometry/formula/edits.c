/* New formulas from the steps of compiled ones. They have no text, and may be longer than the parser accepts.
 * In a list of steps, a step and all that makes its operands form one stretch, which ends with that step. */
#include "geometry/formula/steps.h"
#include "text/status.h"

TgFormula *TgFormulaAllocate(int capacity)
{
  TgFormula *const made = calloc(1, sizeof *made);
  if (made) made->steps = calloc((size_t)capacity, sizeof *made->steps);
  if (made && made->steps) return made;
  free(made);
  return NULL;
}

void TgFormulaDestroy(TgFormula *formula)
{
  if (!formula) return;
  for (int i = 0; i < formula->step_count; i++) fmpq_clear(formula->steps[i].number);
  free(formula->steps);
  free(formula->text);
  free(formula);
}

TgStep *TgFormulaAppend(TgFormula *formula, TgOperation operation, int column)
{
  TgStep *const step = &formula->steps[formula->step_count++];
  *step = (TgStep){.operation = operation, .column = column};
  fmpq_init(step->number);
  formula->stack_height += 1 - TgOperandCount(operation);
  formula->stack_size = FLINT_MAX(formula->stack_size, formula->stack_height);
  return step;
}

static void AppendSteps(TgFormula *formula, const TgFormula *from, int first, int end)
{
  for (const TgStep *step = from->steps + first; step < from->steps + end; step++)
    fmpq_set(TgFormulaAppend(formula, step->operation, step->column)->number, step->number);
}

TgStatus TgFormulaSum(const TgFormula *first, int sign, const TgFormula *second, TgFormula **sum)
{
  *sum = NULL;
  if (!first && !second) return TG_OK;
  TgFormula *const made = *sum =
      TgFormulaAllocate((first ? first->step_count : 0) + (second ? second->step_count : 0) + 1);
  if (!made) return TgOutOfMemory();
  if (first) AppendSteps(made, first, 0, first->step_count);
  if (second) AppendSteps(made, second, 0, second->step_count);
  if (first && second) TgFormulaAppend(made, sign < 0 ? TG_OP_SUBTRACT : TG_OP_ADD, 1);
  else if (second && sign < 0) TgFormulaAppend(made, TG_OP_NEGATE, 1);
  return TG_OK;
}

bool TgFormulasAreSame(const TgFormula *a, const TgFormula *b)
{
  if (a->step_count != b->step_count) return false;
  for (int i = 0; i < a->step_count; i++)
    if (a->steps[i].operation != b->steps[i].operation || !fmpq_equal(a->steps[i].number, b->steps[i].number))
      return false;
  return true;
}

int TgFormulaFirstSwitch(const TgFormula *formula)
{
  for (int i = 0; i < formula->step_count; i++)
    if (TgIsSwitch(formula->steps[i].operation)) return i;
  return -1;
}

static int StartOfStretch(const TgFormula *formula, int last)
{
  int first = last;
  for (int missing = TgOperandCount(formula->steps[last].operation); missing > 0;)
    missing += TgOperandCount(formula->steps[--first].operation) - 1;
  return first;
}

/* The step that takes the value of this one, or -1. */
static int Consumer(const TgFormula *formula, int at)
{
  for (int i = at + 1, above = 0; i < formula->step_count; i++) {
    const int operands = TgOperandCount(formula->steps[i].operation);
    if (operands > above) return i;
    above += 1 - operands;
  }
  return -1;
}

/* The last step that is zero because this one is. What a step() switches off need not be defined there. */
static int LastZero(const TgFormula *formula, int at)
{
  for (int next; (next = Consumer(formula, at)) >= 0; at = next) {
    const TgOperation operation = formula->steps[next].operation;
    const bool is_numerator = operation == TG_OP_DIVIDE && next != at + 1;
    if (operation != TG_OP_MULTIPLY && operation != TG_OP_NEGATE && !is_numerator) break;
  }
  return at;
}

TgStatus TgFormulaSelector(const TgFormula *formula, int at, TgFormula **selector)
{
  const TgStep *const step = &formula->steps[at];
  const int first = StartOfStretch(formula, at);
  TgFormula *const made = *selector = TgFormulaAllocate(at - first + 1);
  if (!made) return TgOutOfMemory();
  AppendSteps(made, formula, first, at);
  if (TgOperandCount(step->operation) == 2)
    TgFormulaAppend(made, step->operation == TG_OP_MOD ? TG_OP_DIVIDE : TG_OP_SUBTRACT, step->column);
  return TG_OK;
}

static void AppendWhole(TgFormula *formula, double whole, int column)
{
  fmpz_set_d(fmpq_numref(TgFormulaAppend(formula, TG_OP_NUMBER, column)->number), whole);
}

/* Appends what the switch is at that level. Its operands u and v start at those steps. */
static void AppendChoice(TgFormula *made, const TgFormula *formula, int u, int at, double level)
{
  const TgOperation operation = formula->steps[at].operation;
  const int column = formula->steps[at].column, v = StartOfStretch(formula, at - 1);
  if (operation == TG_OP_STEP) AppendWhole(made, level, column);
  else if (operation == TG_OP_ABS) {
    AppendSteps(made, formula, u, at);
    if (level == 0) TgFormulaAppend(made, TG_OP_NEGATE, column);
  } else if (operation == TG_OP_MOD) {
    AppendSteps(made, formula, u, at);
    AppendWhole(made, level, column);
    TgFormulaAppend(made, TG_OP_MULTIPLY, column);
    TgFormulaAppend(made, TG_OP_SUBTRACT, column);
  } else if ((operation == TG_OP_MAX) == (level == 1)) AppendSteps(made, formula, u, v);
  else AppendSteps(made, formula, v, at);
}

TgStatus TgFormulaBranch(const TgFormula *formula, int at, double level, TgFormula **branch)
{
  TgFormula *const made = *branch = TgFormulaAllocate(formula->step_count + 2);
  if (!made) return TgOutOfMemory();
  const bool is_off = formula->steps[at].operation == TG_OP_STEP && level == 0;
  const int last = is_off ? LastZero(formula, at) : at, first = StartOfStretch(formula, last);
  AppendSteps(made, formula, 0, first);
  AppendChoice(made, formula, first, at, level);
  AppendSteps(made, formula, last + 1, formula->step_count);
  return TG_OK;
}
