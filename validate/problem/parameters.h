/* The named parameters of the walls' formulas, to which -set NAME=VALUE,... gives values. */
#ifndef TG_VALIDATE_PROBLEM_PARAMETERS_H
#define TG_VALIDATE_PROBLEM_PARAMETERS_H

#include "geometry/curve/curve.h"
#include "validate/problem/assignments.h"
#include "validate/problem/options.h"

enum { TG_MAX_PARAMETERS = 64 };

/* It points into itself, so do not copy it. */
typedef struct {
  int count;
  TgParameter items[TG_MAX_PARAMETERS];
  char names[TG_MAX_PARAMETERS][TG_NAME_SIZE];
} TgParameters;

TgStatus TgReadParameters(const TgOptions *options, TgParameters *parameters);

/* Whether the options give a wall as a formula; and one that holds this name. */
bool TgHasFormula(const TgOptions *options);
bool TgIsParameter(const TgOptions *options, const char *name);

#endif
