/* The columns of a Cholesky factor that one front of n rows has eliminated, in single precision. */
#ifndef TG_FEM_FRONT_FACTOR_H
#define TG_FEM_FRONT_FACTOR_H

#include <stddef.h>

/* Substitution reads and writes up to this many entries beyond a vector's n. */
enum { TG_FACTOR_OVERHANG = 3 };

/* In floats. */
size_t TgFactorSize(size_t n, size_t eliminated);

/* From what TgKernel's `eliminate` has left. */
void TgFactorStore(size_t n, size_t eliminated, const double *tiles, float *factor);

/* Substitution in place. Backward changes only the eliminated entries. */
void TgFactorForward(size_t n, size_t eliminated, const float *factor, double *z);
void TgFactorBackward(size_t n, size_t eliminated, const float *factor, double *z);

#endif
