/* A trigonometric polynomial, the sum over n <= modes of cosines[n] cos(2 pi n x) + sines[n] sin(2 pi n x).
 */
#ifndef TG_GEOMETRY_CURVE_FOURIER_H
#define TG_GEOMETRY_CURVE_FOURIER_H

#include "geometry/curve/curve.h"
#include "geometry/formula/flint_compat.h"

enum { TG_FOURIER_ORDERS = 96 };

typedef struct {
  int modes;
  double *cosines, *sines;
  char *text;   /* as a formula */
  mag_ptr size; /* [TG_FOURIER_ORDERS]: bounds on the Taylor coefficients, for all x */
} TgFourier;

/* Copies the coefficients. The caller destroys *fourier. */
TgStatus TgFourierCreate(int modes, const double *cosines, const double *sines, TgFourier **fourier);
/* first + sign second, for sign = 1 or -1. NULL stands for zero, also in *sum. */
TgStatus TgFourierSum(const TgFourier *first, int sign, const TgFourier *second, TgFourier **sum);
void TgFourierDestroy(TgFourier *fourier);

/* Encloses the Taylor coefficients over the ball x. */
void TgFourierJet(const TgFourier *fourier, const arb_t x, slong count, slong precision, arb_ptr jet);

/* The same at a point and for count < TG_FOURIER_ORDERS, many times faster, to about double precision. */
void TgFourierRoughJet(const TgFourier *fourier, double x, slong count, arb_ptr jet);

#endif
