/* An engineer's numbers under the names that tables and records give them. NaN does not apply. */
#ifndef TG_VALIDATE_ANSWERS_H
#define TG_VALIDATE_ANSWERS_H

#include "validate/units.h"
#include "validate/verdict.h"

enum { TG_MOST_NAMED_VALUES = 32 };

/* Each function below gives the same names, in the same order, whatever the values. */
typedef struct {
  int count;
  struct {
    const char *name;
    double value;
  } items[TG_MOST_NAMED_VALUES];
} TgNamedValues;

/* A model of which nothing is known. */
TgFlowModel TgUnknownModel(int order);

/* The quantities, without their relative errors. Those of a journal bearing apply where the channel can be
 * one: over a flat lower wall, widest at x = 0 and narrowest at 1/2, with no pressure drop. */
TgNamedValues TgNameQuantities(const TgChannel *channel, const TgQuantities *quantities);
TgNamedValues TgNameRelativeErrors(TgRelativeErrors errors);

/* The same in SI, with the lengths. p_norm is the L2 norm of the pressure. */
TgNamedValues TgNameSiQuantities(const TgChannel *channel, TgScales scales, double eps,
                                 const TgQuantities *quantities, double p_norm);

/* verdict may be NULL. */
TgNamedValues TgNameVerdict(const TgVerdict *verdict);

/* The L2 norm of Reynolds' pressure. */
TgStatus TgReynoldsPressureNorm(TgSeries *series, double *p_norm);

#endif
