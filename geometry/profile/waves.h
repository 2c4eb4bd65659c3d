/* A short Fourier series in doubles, of period 1 in t: its values, its fit to points, and its filter. */
#ifndef TG_GEOMETRY_PROFILE_WAVES_H
#define TG_GEOMETRY_PROFILE_WAVES_H

#include "geometry/curve/curve.h"
#include "text/arrays.h"

enum { TG_PROFILE_MAX_MODES = 256 };

/* The sum over k <= modes of cosines[k] cos(2 pi k t) + sines[k] sin(2 pi k t). */
typedef struct {
  int modes;
  double cosines[TG_PROFILE_MAX_MODES + 1], sines[TG_PROFILE_MAX_MODES + 1];
} TgWaves;

double TgWavesAt(const TgWaves *waves, double t);
/* values[i] at t[i], faster than one by one. */
void TgWavesEvaluate(const TgWaves *waves, size_t count, const double *t, double *values);

/* The curve (raise + factor shape(t - shift))/height, of period 1 in t. */
typedef struct {
  double raise, factor, shift, height;
} TgPlacement;

/* The caller releases *curve. */
TgStatus TgWavesCurve(const TgWaves *waves, TgCurveRole role, TgPlacement at, TgCurve **curve);
TgStatus TgWavesExtremes(const TgWaves *waves, TgRange *extremes);

/* The least-squares problem for points at any t. sums.modes is the most that it gives: as many as were asked
 * for, or as the points determine. The caller frees the factor. */
typedef struct {
  double *factor;
  TgWaves sums;
} TgRegression;

TgStatus TgRegressionCreate(size_t count, const double *t, const double *z, int modes,
                            TgRegression *regression);
TgWaves TgRegressionSolve(const TgRegression *regression, int modes);

/* The first modes of the polygon through these vertices, whose t runs from 0 to 1. */
TgStatus TgWavesOfPolygon(size_t count, const double *t, const double *z, TgWaves *waves);

/* The filter halves the wavelength `cutoff`. It passes nothing from this multiple of that frequency on, and
 * all up to as far below it. */
#define TG_FILTER_STOP (4.0 / 3)
TgWaves TgWavesFiltered(const TgWaves *waves, double cutoff);

#endif
