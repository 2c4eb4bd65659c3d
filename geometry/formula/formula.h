/* A formula in x: from its text to steps, and new formulas from old ones. steps.h runs them. */
#ifndef TG_GEOMETRY_FORMULA_FORMULA_H
#define TG_GEOMETRY_FORMULA_FORMULA_H

#include "thingap.h"

enum {
  TG_MAX_FORMULA_LENGTH = 20000, /* characters */
  TG_MAX_FORMULA_NESTING = 200   /* of brackets, signs and powers */
};

typedef struct {
  const char *name;
  double value;
} TgParameter;

typedef struct TgFormula TgFormula;

/* The length of the name, or of the unsigned decimal number, at the start of text; 0 if there is none. */
int TgNameLength(const char *text);
int TgNumberLength(const char *text);

/* A parameter stands for the shortest decimal that reads back as its value. With knows_z, as for a surface, z
 * is a second variable unless it is a parameter. The caller destroys *formula. */
TgStatus TgFormulaParse(const char *text, int count, const TgParameter *parameters, bool knows_z,
                        TgFormula **formula);
/* first + sign second, for sign = 1 or -1. NULL stands for zero, also in *sum. */
TgStatus TgFormulaSum(const TgFormula *first, int sign, const TgFormula *second, TgFormula **sum);
void TgFormulaDestroy(TgFormula *formula);
bool TgFormulasAreSame(const TgFormula *a, const TgFormula *b);

/* The index of a switch with no other in its operands, or -1. */
int TgFormulaFirstSwitch(const TgFormula *formula);
/* What the switch at that index follows: u for abs and step, u - v for min and max, and u/v for mod. */
TgStatus TgFormulaSelector(const TgFormula *formula, int at, TgFormula **selector);
/* The formula where that selector has the level: its floor for mod, and else 1 if it is at least 0, or 0. */
TgStatus TgFormulaBranch(const TgFormula *formula, int at, double level, TgFormula **branch);

#endif
