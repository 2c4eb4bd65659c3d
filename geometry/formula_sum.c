/* Joins two compiled formulas, which together may be longer than the parser accepts. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "geometry/formula.h"

static TgStep *AppendStep(TgFormula *formula, TgOperation operation, int column)
{
  TgStep *const step = &formula->steps[formula->step_count++];
  *step = (TgStep){.operation = operation, .column = column};
  fmpq_init(step->number);
  return step;
}

static void AppendSteps(TgFormula *formula, const TgFormula *from)
{
  for (int i = 0; i < from->step_count; i++)
    fmpq_set(AppendStep(formula, from->steps[i].operation, from->steps[i].column)->number,
             from->steps[i].number);
  formula->stack_size = FLINT_MAX(formula->stack_size, from->stack_size + 1);
}

TgStatus TgFormulaSum(const TgFormula *first, int sign, const TgFormula *second, TgFormula **sum)
{
  static const TgFormula NONE = {.text = ""};
  *sum = NULL;
  if (!first && !second) return TG_OK;
  const TgFormula *const a = first ? first : &NONE, *const b = second ? second : &NONE;
  const size_t size = strlen(a->text) + strlen(b->text) + sizeof "+()";
  TgFormula *const made = calloc(1, sizeof *made);
  if (!made) return TgOutOfMemory();
  made->steps = calloc((size_t)a->step_count + (size_t)b->step_count + 1, sizeof *made->steps);
  made->text = malloc(size);
  if (!made->steps || !made->text) {
    TgFormulaDestroy(made);
    return TgOutOfMemory();
  }
  AppendSteps(made, a);
  AppendSteps(made, b);
  if (first && second) AppendStep(made, sign < 0 ? TG_OP_SUBTRACT : TG_OP_ADD, 1);
  else if (second && sign < 0) AppendStep(made, TG_OP_NEGATE, 1);
  (void)snprintf(made->text, size, second ? "%s%s(%s)" : "%s", a->text,
                 sign < 0 ? "-"
                 : first  ? "+"
                          : "",
                 b->text);
  *sum = made;
  return TG_OK;
}
