/* The named parameters of a formula: -set NAME=VALUE,... fixes them, and -vary NAME=LO:HI:N sweeps one. */
#ifndef TG_APP_CLI_PARAMETERS_H
#define TG_APP_CLI_PARAMETERS_H

#include "app/cli/options.h"
#include "geometry/curve.h"
#include "text/list.h"

typedef struct {
  char name[64];
  TgList values;
} TgVariation;

/* The gap of -gap and -set. varied, unless NULL, is one more parameter, and replaces one of its name. */
TgStatus TgReadFormulaGap(const TgOptions *options, const TgParameter *varied, TgGap **gap);

/* Reads -vary, which must be given. The caller frees variation->values.values. */
TgStatus TgReadVariation(const TgOptions *options, TgVariation *variation);

#endif
