#include "geometry/profile/waves.h"

#include <math.h>

/* Points are taken several at a time, since the rotation of one alone would wait on itself. */
enum { LANES = 8, SAMPLES_PER_WAVE = 32, NEWTON_STEPS = 6 };

/* (c, s) is a multiple of (cos, sin)(2 pi k t), and turns from one k to the next. */
typedef struct {
  double c[LANES], s[LANES], turn_c[LANES], turn_s[LANES];
} Phasors;

static Phasors StartPhasors(size_t count, const double *t, const double *weights)
{
  Phasors phasors = {0};
  for (size_t lane = 0; lane < LANES && lane < count; lane++) {
    phasors.c[lane] = weights ? weights[lane] : 1;
    phasors.turn_c[lane] = cos(2 * M_PI * t[lane]);
    phasors.turn_s[lane] = sin(2 * M_PI * t[lane]);
  }
  return phasors;
}

static void Turn(Phasors *phasors)
{
  for (int lane = 0; lane < LANES; lane++) {
    const double c = phasors->c[lane], s = phasors->s[lane];
    phasors->c[lane] = c * phasors->turn_c[lane] - s * phasors->turn_s[lane];
    phasors->s[lane] = s * phasors->turn_c[lane] + c * phasors->turn_s[lane];
  }
}

void TgWavesEvaluate(const TgWaves *waves, size_t count, const double *t, double *values)
{
  for (size_t i = 0; i < count; i += LANES) {
    Phasors phasors = StartPhasors(count - i, t + i, NULL);
    double sums[LANES] = {0};
    for (int k = 0; k <= waves->modes; k++, Turn(&phasors))
      for (int lane = 0; lane < LANES; lane++)
        sums[lane] += waves->cosines[k] * phasors.c[lane] + waves->sines[k] * phasors.s[lane];
    for (size_t lane = 0; lane < LANES && i + lane < count; lane++) values[i + lane] = sums[lane];
  }
}

void TgWaveSums(size_t count, const double *t, const double *weights, int last, double *cosines,
                double *sines)
{
  for (int k = 0; k <= last; k++) cosines[k] = sines[k] = 0;
  for (size_t i = 0; i < count; i += LANES) {
    Phasors phasors = StartPhasors(count - i, t + i, weights ? weights + i : NULL);
    for (int k = 0; k <= last; k++, Turn(&phasors)) {
      double c = 0, s = 0;
      for (int lane = 0; lane < LANES; lane++) {
        c += phasors.c[lane];
        s += phasors.s[lane];
      }
      cosines[k] += c;
      sines[k] += s;
    }
  }
}

TgWaves TgWavesDerivative(const TgWaves *waves)
{
  TgWaves derivative = {.modes = waves->modes};
  for (int k = 1; k <= waves->modes; k++) {
    derivative.cosines[k] = 2 * M_PI * k * waves->sines[k];
    derivative.sines[k] = -2 * M_PI * k * waves->cosines[k];
  }
  return derivative;
}

TgWaves TgWavesRescaled(const TgWaves *waves, double offset, double factor)
{
  TgWaves rescaled = {.modes = waves->modes};
  for (int k = 0; k <= waves->modes; k++) {
    rescaled.cosines[k] = factor * waves->cosines[k];
    rescaled.sines[k] = factor * waves->sines[k];
  }
  rescaled.cosines[0] += offset;
  return rescaled;
}

static double At(const TgWaves *waves, double t)
{
  double value;
  TgWavesEvaluate(waves, 1, &t, &value);
  return value;
}

/* Newton's method from every sample that is higher than its neighbours. */
double TgWavesMaximum(const TgWaves *waves)
{
  const TgWaves slope = TgWavesDerivative(waves), bend = TgWavesDerivative(&slope);
  const int samples = SAMPLES_PER_WAVE * waves->modes;
  const double step = 1.0 / fmax(samples, 1);
  double before = At(waves, -step), here = At(waves, 0), highest = here;
  for (int i = 0; i < samples; i++) {
    const double after = At(waves, (i + 1) * step);
    if (here >= before && here >= after) {
      double t = i * step;
      for (int j = 0; j < NEWTON_STEPS; j++) t -= fmax(-step, fmin(step, At(&slope, t) / At(&bend, t)));
      highest = fmax(highest, fmax(here, At(waves, t)));
    }
    before = here;
    here = after;
  }
  return highest;
}

double TgWavesMinimum(const TgWaves *waves)
{
  const TgWaves negated = TgWavesRescaled(waves, 0, -1);
  return -TgWavesMaximum(&negated);
}
