/* A compiled formula: steps for a stack machine that works on Taylor jets. */
#ifndef TG_GEOMETRY_FORMULA_STEPS_H
#define TG_GEOMETRY_FORMULA_STEPS_H

#include "geometry/formula/flint_compat.h"
#include "geometry/formula/formula.h"

/* In order of the number of operands: none, two, one. */
typedef enum {
  TG_OP_NUMBER,
  TG_OP_X,
  TG_OP_Z, /* only in a surface's formula, which geometry/map/ runs */
  TG_OP_PI,
  TG_OP_ADD,
  TG_OP_SUBTRACT,
  TG_OP_MULTIPLY,
  TG_OP_DIVIDE,
  TG_OP_MIN,
  TG_OP_MAX,
  TG_OP_MOD,
  TG_OP_POWER,
  TG_OP_NEGATE,
  TG_OP_ABS,
  TG_OP_STEP,
  TG_OP_SIN,
  TG_OP_COS,
  TG_OP_TAN,
  TG_OP_EXP,
  TG_OP_LOG,
  TG_OP_SQRT,
  TG_OP_SINH,
  TG_OP_COSH,
  TG_OP_TANH,
  TG_OP_ATAN
} TgOperation;

typedef struct {
  TgOperation operation;
  int column;
  fmpq_t number; /* of TG_OP_NUMBER: the literal, exactly */
} TgStep;

struct TgFormula {
  int step_count, stack_size;
  int stack_height; /* after the last step */
  TgStep *steps;
  char *text; /* in ASCII, with each parameter replaced by its value */
};

static inline int TgOperandCount(TgOperation operation)
{
  return operation <= TG_OP_PI ? 0 : operation <= TG_OP_POWER ? 2 : 1;
}

/* A switch has no jets. It is replaced by its branches before a formula is run. */
static inline bool TgIsSwitch(TgOperation operation)
{
  return operation == TG_OP_ABS || operation == TG_OP_STEP ||
         (operation >= TG_OP_MIN && operation <= TG_OP_MOD);
}

/* With room for so many steps; NULL if memory runs out. */
TgFormula *TgFormulaAllocate(int capacity);
/* The formula must have room for the step. */
TgStep *TgFormulaAppend(TgFormula *formula, TgOperation operation, int column);

/* Encloses the Taylor coefficients over the ball x. Returns NULL, or the first step that may be singular
 * there; the coefficients are then indeterminate. */
const TgStep *TgFormulaJet(const TgFormula *formula, const arb_t x, slong count, slong precision,
                           arb_ptr jet);

/* The same for count coefficients at the centre of x, and then, more tightly, for the next over all of x. */
const TgStep *TgFormulaJetPair(const TgFormula *formula, const arb_t x, slong count, slong precision,
                               arb_ptr jet);

#endif
