/* A surface's pressure, for the verdict. It is linear in the drive, so the fields of the unit drives serve
 * any. A model's row of the numbers has the range of each, and its covariances with those before it. */
#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "study/surfaces.h"
#include "text/words.h"

/* A field is one model's for one drive. */
enum { DRIVES = TG_SURFACE_DRIVES, FIELDS = TG_SURFACE_MODELS * DRIVES };

/* Beyond the intervals' width, this share of the unit fields' size may be the solver's own. */
static const double SOLVER_NOISE = 1e-6;
/* The stress that the splines miss moves the pressure by about eps times this much of it. Measured against
 * channels. */
static const double PRESSURE_PER_MISFIT = 2;
/* Of a sliding wall's natural pressure, between walls that are flat. */
static const double ROUND_OFF = 1e-12;

static TgPhrase RangeName(int field)
{
  return TgPhraseOf("p%d_range", field % DRIVES);
}

static TgPhrase CovarianceName(int field, int earlier)
{
  return TgPhraseOf("p%d_with_%d", field % DRIVES, earlier);
}

/* Across the gap: both walls, for the range; and Gauss points for the modes' squares, with these to spare. */
enum { WALLS = 2, SPARE_POINTS = 2, MOST_LEVELS = 40 };

typedef struct {
  const TgSurface *surface;
  TgSurfacePoints points;
  double period_z;
  double dp[DRIVES][2]; /* of each unit drive, the part that open paths feel */
  bool is_mirrored;
  size_t count;               /* of points */
  TgSurfaceSection *sections; /* Reynolds' */
  TgSurfaceFlow *flow;        /* [point][level] */
  size_t levels;
  double s[MOST_LEVELS], weights[MOST_LEVELS];
} Samples;

/* p[point][level]. Reynolds' model comes first, and leaves the gaps in the sections. */
static TgStatus SampleField(const Samples *samples, int field, double *p)
{
  const int k = field % DRIVES;
  const TgSurfaceDrive drive = {{samples->dp[k][0], samples->dp[k][1]}, {k == 2, k == 3}};
  const bool is_level = field / DRIVES == TG_SURFACE_REYNOLDS;
  const TgStatus status = is_level ? TgSurfaceSampleSections(samples->surface, TG_SURFACE_REYNOLDS, drive,
                                                             samples->points, samples->sections)
                                   : TgSurfaceSamplePressure(samples->surface, drive, samples->points,
                                                             samples->levels, samples->s, samples->flow);
  for (size_t i = 0; i < samples->count * samples->levels && !status; i++)
    p[i] = is_level ? samples->sections[i / samples->levels].p : samples->flow[i].p;
  return status;
}

/* Turns a field's samples into values whose sums of products are covariances over the fluid, by the
 * trapezoidal rule, once the fall of dp is taken off. A point with no pressure gets 0. Returns the pressure's
 * range.
 *
 * What is left is odd about a mirror across the drive. So its mean is 0 there, and a sliding wall, which
 * drags the fluid on through the mirror, meets each pressure with both signs. */
static double Centre(const Samples *samples, int k, double *values)
{
  const TgSurfacePoints points = samples->points;
  const size_t width = points.count[0];
  const double fall[2] = {samples->dp[k][0], samples->dp[k][1] * samples->period_z};
  double volume = 0, sum = 0;
  TgRange range = TgRangeEmpty();
  for (int pass = 0; pass < 2; pass++)
    for (size_t i = 0; i < samples->count; i++) {
      const size_t column = i % width, row = i / width;
      const double level = fall[0] * points.at[0][column] + fall[1] * points.at[1][row];
      const double area = (column % (width - 1) ? 2 : 1) * (row % (points.count[1] - 1) ? 2 : 1);
      for (size_t l = 0; l < samples->levels; l++) {
        double *const p = &values[i * samples->levels + l];
        const double weight = samples->sections[i].gap * area * samples->weights[l];
        if (pass == 1) *p = isnan(*p) ? 0 : sqrt(weight / volume) * (*p + level - sum / volume);
        else if (!isnan(*p)) {
          volume += weight;
          sum += samples->is_mirrored ? 0 : weight * (*p + level);
          TgRangeAdd(&range, *p);
        }
      }
    }
  return fmax(0, samples->is_mirrored && k >= TG_FIRST_SLIDE ? 2 * TgRangeSize(range) : TgRangeSpan(range));
}

TgStatus TgPutSurfacePressures(MPI_Comm comm, const TgSurface *surface, const TgSurfaceCase *item,
                               TgSurfacePoints points, TgResult *numbers)
{
  TgResult *const models = TgMakePart(numbers, "models");
  const size_t levels =
      (size_t)fmin(MOST_LEVELS, WALLS + TgSurfaceGetSummary(surface)->size.modes + SPARE_POINTS);
  const size_t count = points.count[0] * points.count[1], size = count * levels;
  const int drives = isnan(TgCell(models, "drag_xx", 0)) ? TG_FIRST_SLIDE : DRIVES;
  Samples samples = {surface,
                     points,
                     item->period_z,
                     {{1, 0}, {0, 1}},
                     item->walls->is_mirrored,
                     count,
                     malloc(count * sizeof *samples.sections),
                     malloc(size * sizeof *samples.flow),
                     levels,
                     .s = {0, 1}};
  for (int k = 0; k < TG_FIRST_SLIDE; k++) TgKeepOpenPart(numbers, samples.dp[k]);
  TgGaussRule((int)levels - WALLS, samples.s + WALLS, samples.weights + WALLS);
  double *const values = calloc(FIELDS * size, sizeof *values);
  TgStatus status = TgAgree(comm, samples.sections && samples.flow && values ? TG_OK : TgOutOfMemory());
  for (int a = 0; a < FIELDS && !status; a++) {
    if (a % DRIVES >= drives) continue;
    status = SampleField(&samples, a, values + a * size);
    if (status) break;
    TgSelectRow(models, a / DRIVES);
    TgPutNumber(models, RangeName(a).text, Centre(&samples, a % DRIVES, values + a * size));
    for (int b = 0; b <= a; b++) {
      if (b % DRIVES >= drives) continue;
      /* Over all mirror images, the fields of drives along x and along z are orthogonal. */
      const size_t terms = samples.is_mirrored && a % 2 != b % 2 ? 0 : size;
      long double sum = 0;
      for (size_t i = 0; i < terms; i++) sum += (long double)values[a * size + i] * values[b * size + i];
      TgPutNumber(models, CovarianceName(a, b).text, (double)sum);
    }
  }
  free(samples.sections);
  free(samples.flow);
  free(values);
  return status;
}

/* The size of a sum of the fields, as a channel's pressure has it. dp is the fall across one period. */
static double Size(const TgResult *models, const double weights[FIELDS], double dp)
{
  double square = 0;
  for (int a = 0; a < FIELDS; a++)
    for (int b = 0; b <= a; b++)
      if (weights[a] != 0 && weights[b] != 0)
        square += (a == b ? 1 : 2) * weights[a] * weights[b] *
                  TgCell(models, CovarianceName(a, b).text, a / DRIVES);
  return sqrt(fmax(0, square) + dp * dp / 12);
}

/* The width of a drive's own entry of the law is the square of the misfit between its flow and its stress. */
static double Misfit(const TgResult *models, int k)
{
  static const char *const entries[DRIVES] = {"K_xx", "K_zz", "drag_xx", "drag_zz"};
  return sqrt(TgCell(models, TgPhraseOf("%s_hi", entries[k]).text, TG_SURFACE_STOKES) -
              TgCell(models, TgPhraseOf("%s_lo", entries[k]).text, TG_SURFACE_STOKES));
}

TgSurfacePressure TgJudgeSurfacePressure(const TgSurfaceCase *item, const TgResult *numbers,
                                         const double dp[TG_SURFACE_MODELS])
{
  const TgResult *const models = TgPart(numbers, "models");
  const double V = item->drive.speeds.bottom + item->drive.speeds.top;
  double stokes[FIELDS] = {0}, error[FIELDS] = {0}, range[TG_SURFACE_MODELS] = {0}, gross = 0, misfit = 0;
  for (int a = 0; a < FIELDS; a++) {
    const int model = a / DRIVES;
    const double weight = (a % DRIVES < TG_FIRST_SLIDE ? dp[model] : V) * item->along[a % 2];
    if (weight == 0) continue;
    stokes[a] = model == TG_SURFACE_STOKES ? weight : 0;
    error[a] = model == TG_SURFACE_STOKES ? -weight : weight;
    range[model] += fabs(weight) * TgCell(models, RangeName(a).text, model);
    gross += fabs(weight) * sqrt(TgCell(models, CovarianceName(a, a).text, model));
    if (model == TG_SURFACE_STOKES) misfit += fabs(weight) * Misfit(models, a % DRIVES);
  }
  double open[2] = {item->along[0], item->along[1]};
  TgKeepOpenPart(numbers, open);
  const double length = hypot(open[0], item->period_z * open[1]);
  const double size = Size(models, stokes, length * dp[TG_SURFACE_STOKES]),
               distance = Size(models, error, length * (dp[TG_SURFACE_REYNOLDS] - dp[TG_SURFACE_STOKES]));
  const double zero = (TgCell(numbers, "fe_error", 0) + SOLVER_NOISE) * gross +
                      ROUND_OFF * fabs(V) / pow(TgCell(numbers, "mean_gap", 0), 2);
  const bool is_known = !isnan(gross) && (size > zero || distance > zero);
  const double doubt = PRESSURE_PER_MISFIT * item->eps * misfit / sqrt(TgCell(numbers, "mean_gap", 0));
  return (TgSurfacePressure){is_known ? distance / fmax(size, zero) : NAN,
                             is_known ? doubt / fmax(size, zero) : 0, fmax(range[0], range[1])};
}
