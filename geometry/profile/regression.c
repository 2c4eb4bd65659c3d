/* The normal equations, by Cholesky's method. The unknowns are in the order 1, cos, sin, cos 2, sin 2, ...,
 * so that the factor also tells by how much each further mode lowers the sum of squares. */
#include "geometry/profile/regression.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_UNKNOWNS = 2 * TG_PROFILE_MAX_MODES + 1 };

/* The points do not determine a wave that is this nearly a sum of longer ones. */
#define SMALLEST_PIVOT 1e-10
/* The chance that one mode of pure noise is taken for part of the wall. */
#define FALSE_ALARM 1e-5

typedef struct {
  size_t count;
  int modes;
  double *t, *values; /* [count] */
  double (*factor)[MOST_UNKNOWNS];
} System;

static double Dot(size_t count, const double *a, const double *b)
{
  double sum = 0;
  for (size_t i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

static double *Unknown(TgWaves *waves, int i)
{
  return i > 0 && i % 2 == 0 ? &waves->sines[i / 2] : &waves->cosines[(i + 1) / 2];
}

/* The sum over the points of the product of waves i >= j, from the sums of single waves. */
static double Product(const double *cosines, const double *sines, int i, int j)
{
  const int sum = (i + 1) / 2 + (j + 1) / 2, difference = (i + 1) / 2 - (j + 1) / 2;
  const bool sine_i = i > 0 && i % 2 == 0, sine_j = j > 0 && j % 2 == 0;
  if (sine_i == sine_j) return (cosines[difference] + (sine_i ? -1 : 1) * cosines[sum]) / 2;
  return (sines[sum] + (sine_i ? 1 : -1) * sines[difference]) / 2;
}

static void Factor(System *system)
{
  double cosines[MOST_UNKNOWNS], sines[MOST_UNKNOWNS], (*factor)[MOST_UNKNOWNS] = system->factor;
  TgWaveSums(system->count, system->t, NULL, 2 * system->modes, cosines, sines);
  for (int i = 0; i <= 2 * system->modes; i++) {
    for (int j = 0; j < i; j++)
      factor[i][j] = (Product(cosines, sines, i, j) - Dot(j, factor[i], factor[j])) / factor[j][j];
    const double pivot = Product(cosines, sines, i, i) - Dot(i, factor[i], factor[i]);
    if (pivot > SMALLEST_PIVOT * (double)system->count) factor[i][i] = sqrt(pivot);
    else system->modes = (i - 1) / 2;
  }
}

/* Adds the best series for the data to waves, and leaves the residual in data. */
static void Project(const System *system, double *data, TgWaves *waves)
{
  const int unknowns = 2 * system->modes + 1;
  TgWaves part = {.modes = system->modes};
  TgWaveSums(system->count, system->t, data, part.modes, part.cosines, part.sines);
  double y[MOST_UNKNOWNS] = {0};
  for (int i = 0; i < unknowns; i++)
    y[i] = (*Unknown(&part, i) - Dot(i, system->factor[i], y)) / system->factor[i][i];
  for (int i = unknowns - 1; i >= 0; i--) {
    const double value = y[i] / system->factor[i][i];
    for (int j = 0; j < i; j++) y[j] -= system->factor[i][j] * value;
    *Unknown(&part, i) = value;
    *Unknown(waves, i) += value;
  }
  waves->modes = part.modes;
  TgWavesEvaluate(&part, system->count, system->t, system->values);
  for (size_t i = 0; i < system->count; i++) data[i] -= system->values[i];
}

/* By how much mode k lowers the sum of squares, after the modes before it. */
static double Gain(const System *system, TgWaves *waves, int k)
{
  double gain = 0;
  for (int j = 2 * k - 1; j <= 2 * k; j++) {
    double y = 0;
    for (int i = j; i <= 2 * system->modes; i++) y += system->factor[i][j] * *Unknown(waves, i);
    gain += y * y;
  }
  return gain;
}

/* Drops modes from the top while an F test takes them for noise. Rounding a symmetric wall gathers its noise
 * in a few modes, so one that is far below the resolution goes too. */
static int LastSignificant(const System *system, TgWaves *waves, double squares, double resolution)
{
  const double count = (double)system->count;
  const double least_amplitude = fmax(resolution / 4, 4 * DBL_EPSILON * fabs(waves->cosines[0]));
  for (int k = system->modes; k > 0; k--) {
    const double gain = Gain(system, waves, k), freedom = count - 2 * k - 1;
    const bool above_noise = gain > squares * (pow(FALSE_ALARM, -2 / freedom) - 1);
    if (above_noise && gain > count / 2 * least_amplitude * least_amplitude) return k;
    squares += gain;
  }
  return 0;
}

static void MeasureResidual(size_t count, const double *residual, TgRegression *fit)
{
  fit->rms = sqrt(Dot(count, residual, residual) / (double)count);
  fit->end_residual = fmax(fabs(residual[0]), fabs(residual[count - 1]));
  for (size_t i = count / 10 + 1; i < count - 1 - count / 10; i++)
    fit->inner_residual = fmax(fit->inner_residual, fabs(residual[i]));
}

/* change is how the fit moves with the period, less the part that other coefficients could make up. */
static void CorrectPeriod(const System *system, const double *residual, double *change, TgRegression *fit)
{
  const size_t count = system->count;
  TgWaves slope = TgWavesDerivative(&fit->waves), absorbed = {0};
  TgWavesEvaluate(&slope, count, system->t, change);
  for (size_t i = 0; i < count; i++) change[i] *= -system->t[i];
  Project(system, change, &absorbed);
  const double size = Dot(count, change, change), freedom = (double)count - 2 * system->modes - 2;
  fit->period_step = size > 0 ? fit->period * Dot(count, change, residual) / size : 0;
  fit->period_spread = size > 0 ? fit->period * fit->rms * sqrt((double)count / freedom / size) : INFINITY;
}

TgStatus TgRegress(const TgSamples *samples, double period, int modes, TgRegression *fit)
{
  const size_t count = samples->count;
  double *work = calloc(4 * count, sizeof *work);
  System system = {.count = count, .modes = modes, .factor = calloc(2 * modes + 1, sizeof *system.factor)};
  *fit = (TgRegression){.period = period};
  const TgStatus status = work && system.factor ? TG_OK : TgOutOfMemory();
  if (!status) {
    double *residual = work + 2 * count, *change = work + 3 * count;
    system.t = work;
    system.values = work + count;
    for (size_t i = 0; i < count; i++) {
      system.t[i] = samples->x[i] / period;
      residual[i] = samples->z[i] - samples->z[0];
    }
    fit->waves.cosines[0] = samples->z[0];
    Factor(&system);
    Project(&system, residual, &fit->waves);
    Project(&system, residual, &fit->waves); /* regains the digits that normal equations lose */
    MeasureResidual(count, residual, fit);
    fit->significant =
        LastSignificant(&system, &fit->waves, Dot(count, residual, residual), samples->resolution);
    CorrectPeriod(&system, residual, change, fit);
  }
  free(work);
  free(system.factor);
  return status;
}
