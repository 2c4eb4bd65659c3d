/* An engineer's numbers under the names that tables and records give them. Each TgName function appends the
 * same names whatever the values; NaN does not apply. */
#ifndef TG_VALIDATE_ANSWERS_H
#define TG_VALIDATE_ANSWERS_H

#include "geometry/channel.h"
#include "text/named.h"
#include "text/units.h"
#include "validate/flow/verdict.h"

/* model: stokes, reynolds, order2, ... */
void TgNameModel(TgNamedRow *row, int order);

/* The quantities, without their relative errors. Those of a journal bearing apply where the channel can be
 * one: over a flat lower wall, widest at x = 0 and narrowest at 1/2, with no pressure drop. */
void TgNameQuantities(TgNamedRow *row, const TgChannel *channel, const TgQuantities *quantities);
void TgNameRelativeErrors(TgNamedRow *row, TgRelativeErrors errors);

/* The same in SI, with the lengths. */
void TgNameSiQuantities(TgNamedRow *row, const TgChannel *channel, TgScales scales, double eps,
                        const TgQuantities *quantities);

/* verdict may be NULL. */
void TgNameVerdict(TgNamedRow *row, const TgVerdict *verdict);

#endif
