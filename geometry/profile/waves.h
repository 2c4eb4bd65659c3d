/* A short Fourier series in doubles, of period 1 in t. */
#ifndef TG_GEOMETRY_PROFILE_WAVES_H
#define TG_GEOMETRY_PROFILE_WAVES_H

#include <stddef.h>

enum { TG_PROFILE_MAX_MODES = 256 };

/* The sum over k <= modes of cosines[k] cos(2 pi k t) + sines[k] sin(2 pi k t). */
typedef struct {
  int modes;
  double cosines[TG_PROFILE_MAX_MODES + 1], sines[TG_PROFILE_MAX_MODES + 1];
} TgWaves;

/* values[i] at t[i]. */
void TgWavesEvaluate(const TgWaves *waves, size_t count, const double *t, double *values);
TgWaves TgWavesDerivative(const TgWaves *waves);
/* offset + factor times the series. */
TgWaves TgWavesRescaled(const TgWaves *waves, double offset, double factor);
double TgWavesMaximum(const TgWaves *waves);
double TgWavesMinimum(const TgWaves *waves);

/* The sums over i of weights[i] cos(2 pi k t[i]), and of the same with sines, for k <= last. weights may be
 * NULL, for ones. */
void TgWaveSums(size_t count, const double *t, const double *weights, int last, double *cosines,
                double *sines);

#endif
