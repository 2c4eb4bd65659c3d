/* A Taylor model: a function of -1 <= t <= 1 that is within a remainder of a polynomial. */
#ifndef TG_GEOMETRY_TAYLOR_MODEL_H
#define TG_GEOMETRY_TAYLOR_MODEL_H

#include "geometry/cover.h"

/* A model of the l-th derivative needs a cover with at least l + TG_MODEL_TERMS terms. */
enum { TG_MODEL_TERMS = 18 };

typedef struct {
  arb_poly_t polynomial;
  mag_t remainder;
} TgModel;

void TgModelInit(TgModel *model);
void TgModelClear(TgModel *model);

/* Models (the l-th derivative of h) / l! on the cell. */
void TgModelSetDerivative(TgModel *model, const TgCell *cell, slong l);

/* Each replaces the model. The factor may be the model itself; the power is at least 1. */
void TgModelMultiply(TgModel *model, const TgModel *factor);
void TgModelRaise(TgModel *model, ulong power);
void TgModelInvert(TgModel *model);

/* Bounds the size of the function. */
void TgModelSize(const TgModel *model, mag_t size);

/* Encloses the function's mean. */
void TgModelMean(const TgModel *model, arb_t mean);

/* Returns a t near the function's highest point, encloses the value there, and bounds all its values above.
 */
double TgModelPeak(const TgModel *model, arb_t value, arf_t upper);

#endif
