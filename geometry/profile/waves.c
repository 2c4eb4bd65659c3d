#include "geometry/profile/waves.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "text/status.h"

/* LAPACK's Cholesky factorisation and solve for a packed matrix. The last argument is the string's length. */
void dpptrf_(const char *uplo, const int *n, double *a, int *info, size_t);
void dpptrs_(const char *uplo, const int *n, const int *columns, const double *a, double *b, const int *ldb,
             int *info, size_t);

/* ---- Values ---- */

/* Points are taken several at a time, since the rotation of one alone would wait on itself. */
enum { LANES = 8 };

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

/* The sums over i of weights[i] cos(2 pi k t[i]), and of the same with sines, for k <= last. weights may be
 * NULL, for ones. */
static void WaveSums(size_t count, const double *t, const double *weights, int last, double *cosines,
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

double TgWavesAt(const TgWaves *waves, double t)
{
  double value;
  TgWavesEvaluate(waves, 1, &t, &value);
  return value;
}

TgStatus TgWavesCurve(const TgWaves *waves, TgCurveRole role, TgPlacement at, TgCurve **curve)
{
  TgWaves placed;
  for (int k = 0; k <= waves->modes; k++) {
    const double scale = 1 / at.height, angle = 2 * M_PI * k * at.shift;
    const double c = scale * (at.factor * waves->cosines[k] + (k ? 0 : at.raise));
    const double s = scale * (at.factor * waves->sines[k]);
    placed.cosines[k] = c * cos(angle) - s * sin(angle);
    placed.sines[k] = s * cos(angle) + c * sin(angle);
  }
  return TgCurveOfFourier(role, waves->modes, placed.cosines, placed.sines, curve);
}

/* A table's lengths may be beyond those of a curve, so the waves are brought to a size near 1. */
TgStatus TgWavesExtremes(const TgWaves *waves, TgRange *extremes)
{
  double size = DBL_MIN;
  for (int k = 1; k <= waves->modes; k++) size += hypot(waves->cosines[k], waves->sines[k]);
  const double mean = waves->cosines[0], unit = ldexp(1, ilogb(size));
  TgCurve *curve;
  const TgStatus status = TgWavesCurve(waves, TG_CURVE_WALL, (TgPlacement){-mean, 1, 0, unit}, &curve);
  if (!status)
    *extremes =
        (TgRange){mean + unit * TgCurveMinimum(curve).value, mean + unit * TgCurveMaximum(curve).value};
  TgCurveRelease(curve);
  return status;
}

/* ---- Least squares ----
 *
 * The unknowns are in the order 1, cos, sin, cos 2, sin 2, ..., so the factor of the normal equations starts
 * with that of every shorter series. The packed routines use no threads, which would change the last bits. */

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

TgStatus TgRegressionCreate(size_t count, const double *t, const double *z, int modes,
                            TgRegression *regression)
{
  const int unknowns = 2 * modes + 1;
  double cosines[2 * TG_PROFILE_MAX_MODES + 1] = {0}, sines[2 * TG_PROFILE_MAX_MODES + 1] = {0};
  double *entry = regression->factor = calloc((size_t)unknowns * (unknowns + 1) / 2, sizeof *entry);
  if (!entry) return TgOutOfMemory();
  WaveSums(count, t, NULL, 2 * modes, cosines, sines);
  for (int i = 0; i < unknowns; i++)
    for (int j = 0; j <= i; j++) *entry++ = Product(cosines, sines, i, j);
  int singular_at = 0;
  dpptrf_("U", &unknowns, regression->factor, &singular_at, 1);
  TgWaves *const sums = &regression->sums;
  sums->modes = singular_at ? (singular_at - 2) / 2 : modes;
  WaveSums(count, t, z, sums->modes, sums->cosines, sums->sines);
  return TG_OK;
}

TgWaves TgRegressionSolve(const TgRegression *regression, int modes)
{
  const int unknowns = 2 * modes + 1, one = 1;
  double values[2 * TG_PROFILE_MAX_MODES + 1];
  TgWaves sums = regression->sums, waves = {.modes = modes};
  int info;
  for (int i = 0; i < unknowns; i++) values[i] = *Unknown(&sums, i);
  dpptrs_("U", &unknowns, &one, regression->factor, values, &unknowns, &info, 1);
  for (int i = 0; i < unknowns; i++) *Unknown(&waves, i) = values[i];
  return waves;
}

/* ---- Filtering ---- */

enum { CELLS = 32 * TG_PROFILE_MAX_MODES };

/* Adds a straight piece to the means of the cells that it crosses. Positions are in cells. */
static void AddPiece(double from, double to, double z_from, double z_to, double *means)
{
  for (int cell = (int)from; cell < CELLS && cell < to; cell++) {
    const double left = fmax(from, cell), right = fmin(to, cell + 1);
    if (right > left)
      means[cell] += (right - left) * (z_from + (z_to - z_from) * ((left + right) / 2 - from) / (to - from));
  }
}

TgStatus TgWavesOfPolygon(size_t count, const double *t, const double *z, TgWaves *waves)
{
  double *const means = calloc(2 * (size_t)CELLS, sizeof *means);
  if (!means) return TgOutOfMemory();
  double *const centres = means + CELLS;
  for (int cell = 0; cell < CELLS; cell++) centres[cell] = (cell + 0.5) / CELLS;
  for (size_t i = 1; i < count; i++)
    AddPiece(t[i - 1] * CELLS, t[i] * CELLS, z[i - 1] - z[0], z[i] - z[0], means);
  for (int cell = 0; cell < CELLS; cell++) means[cell] *= 2.0 / CELLS;
  waves->modes = TG_PROFILE_MAX_MODES;
  WaveSums(CELLS, centres, means, waves->modes, waves->cosines, waves->sines);
  waves->cosines[0] = waves->cosines[0] / 2 + z[0];
  free(means);
  return TG_OK;
}

/* A raised cosine, which leaves long waves as they are and ends at a finite mode. The cutoff is at 1. */
static double Transmission(double frequency)
{
  const double full_pass = 2 - TG_FILTER_STOP, phase = (frequency - full_pass) / (TG_FILTER_STOP - full_pass);
  return phase <= 0 ? 1 : phase < 1 - 1e-9 ? (1 + cos(M_PI * phase)) / 2 : 0;
}

TgWaves TgWavesFiltered(const TgWaves *waves, double cutoff)
{
  TgWaves filtered = {0};
  for (int k = 0; k <= waves->modes; k++) {
    const double transmission = Transmission(k * cutoff);
    if (transmission == 0) break;
    const double amplitude = hypot(waves->cosines[k], waves->sines[k]);
    if (k > 0 && amplitude <= DBL_EPSILON * fabs(waves->cosines[0])) continue;
    filtered.modes = k;
    filtered.cosines[k] = transmission * waves->cosines[k];
    filtered.sines[k] = transmission * waves->sines[k];
  }
  return filtered;
}
