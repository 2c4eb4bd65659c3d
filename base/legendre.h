/* Legendre polynomials and Gauss rules on [0, 1]. */
#ifndef TG_BASE_LEGENDRE_H
#define TG_BASE_LEGENDRE_H

#define TG_PI 3.14159265358979323846

/* values[n] = P_n(2s - 1) for n < count. The square of the n-th integrates to 1/(2n + 1). */
void TgLegendre(double s, int count, double *values);

/* The Gauss rule of count points, ascending, with weights that sum to 1. */
void TgGaussRule(int count, double *points, double *weights);

#endif
