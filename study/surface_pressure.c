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

/* The grid is sampled a patch at a time, and its extremes are kept in strips across each axis. */
enum { FEWEST_STEPS = 32, PATCH_POINTS = 16384, STRIPS = 4096 };

typedef struct {
  const TgSurface *surface;
  int drives;
  bool is_mirrored;
  double dp[DRIVES][2];   /* of each unit drive, the part that open paths feel */
  double fall[DRIVES][2]; /* of that, over the sample's length along each axis */
  size_t steps[2], levels;
  double s[MOST_LEVELS], weights[MOST_LEVELS];
  /* The patch. */
  size_t first[2];
  double at[2][PATCH_POINTS];
  TgSurfacePoints points;
  TgSurfaceSection sections[DRIVES][PATCH_POINTS]; /* Reynolds' */
  TgSurfaceFlow *flow;                             /* [point][level] */
  double *p;                                       /* Stokes': [point][level][drive] */
  /* Integrals over the fluid by the trapezoidal rule, of the fields less their even fall. */
  long double volume, sum[FIELDS], product[FIELDS][FIELDS];
  TgRange strips[FIELDS][2][STRIPS];
} Samples;

static TgStatus SamplePatch(Samples *samples)
{
  const size_t values = samples->points.count[0] * samples->points.count[1] * samples->levels;
  TgStatus status = TG_OK;
  for (int k = 0; k < samples->drives && !status; k++) {
    const TgSurfaceDrive drive = {{samples->dp[k][0], samples->dp[k][1]}, {k == 2, k == 3}};
    status = TgSurfaceSampleSections(samples->surface, TG_SURFACE_REYNOLDS, drive, samples->points,
                                     samples->sections[k]);
    if (!status)
      status = TgSurfaceSamplePressure(samples->surface, drive, samples->points, samples->levels, samples->s,
                                       samples->flow);
    for (size_t i = 0; i < values && !status; i++) samples->p[i * DRIVES + k] = samples->flow[i].p;
  }
  return status;
}

/* Of a point of the patch. One in contact has no pressure, and adds nothing. */
static void AddPoint(Samples *samples, size_t i)
{
  if (isnan(samples->sections[0][i].p)) return;
  const size_t in_patch[2] = {i % samples->points.count[0], i / samples->points.count[0]};
  double volume = samples->sections[0][i].gap, even[DRIVES] = {0}, across[FIELDS][MOST_LEVELS];
  size_t strip[2];
  for (int axis = 0; axis < 2; axis++) {
    const size_t index = samples->first[axis] + in_patch[axis];
    volume *= index % samples->steps[axis] ? 2 : 1;
    strip[axis] = index * (STRIPS - 1) / samples->steps[axis];
    for (int k = 0; k < DRIVES; k++) even[k] += samples->fall[k][axis] * samples->at[axis][in_patch[axis]];
  }
  samples->volume += volume;
  for (int a = 0; a < FIELDS; a++) {
    const int k = a % DRIVES;
    if (k >= samples->drives) continue;
    for (size_t l = 0; l < samples->levels; l++) {
      const double p = a / DRIVES == TG_SURFACE_REYNOLDS ? samples->sections[k][i].p
                                                         : samples->p[(i * samples->levels + l) * DRIVES + k];
      for (int axis = 0; axis < 2; axis++) TgRangeAdd(&samples->strips[a][axis][strip[axis]], p);
      across[a][l] = p + even[k];
      samples->sum[a] += volume * samples->weights[l] * across[a][l];
    }
    for (int b = 0; b <= a; b++) {
      if (b % DRIVES >= samples->drives) continue;
      double product = 0;
      for (size_t l = WALLS; l < samples->levels; l++)
        product += samples->weights[l] * across[a][l] * across[b][l];
      samples->product[a][b] += volume * product;
    }
  }
}

static TgStatus AddPatches(Samples *samples)
{
  size_t *const first = samples->first, *const count = samples->points.count;
  const size_t width = (size_t)fmin((double)samples->steps[0] + 1, PATCH_POINTS / 2.0),
               most[2] = {width, PATCH_POINTS / width};
  for (first[1] = 0; first[1] <= samples->steps[1]; first[1] += most[1])
    for (first[0] = 0; first[0] <= samples->steps[0]; first[0] += most[0]) {
      for (int axis = 0; axis < 2; axis++) {
        const size_t left = samples->steps[axis] + 1 - first[axis];
        count[axis] = left < most[axis] ? left : most[axis];
        for (size_t i = 0; i < count[axis]; i++)
          samples->at[axis][i] = (double)(first[axis] + i) / (double)samples->steps[axis];
        samples->points.at[axis] = samples->at[axis];
      }
      const TgStatus status = SamplePatch(samples);
      if (status) return status;
      for (size_t i = 0; i < count[0] * count[1]; i++) AddPoint(samples, i);
    }
  return TG_OK;
}

/* Over one period, wherever that begins: the strips before it come again after it, lower by the fall. A
 * mirrored sample is its own length, but a sliding wall drags the fluid on through the mirror, and there
 * meets each pressure with both signs. */
static double Range(const Samples *samples, int field)
{
  const int k = field % DRIVES;
  double span = 0;
  for (int axis = 0; axis < 2; axis++) {
    const double fall = samples->is_mirrored ? 0 : samples->fall[k][axis];
    TgRange before = TgRangeEmpty();
    for (int i = 0; i < STRIPS; i++) {
      const TgRange strip = samples->strips[field][axis][i];
      if (strip.low > strip.high) continue;
      TgRangeAdd(&before, strip.low);
      TgRangeAdd(&before, strip.high);
      span = fmax(span, fmax(strip.high - (before.low - fall), (before.high - fall) - strip.low));
    }
    span = fmax(span,
                samples->is_mirrored && k >= TG_FIRST_SLIDE ? 2 * TgRangeSize(before) : TgRangeSpan(before));
  }
  return span;
}

/* A field is odd about a mirror across its drive. So over all mirror images its mean is 0, and the fields of
 * drives along x and along z are orthogonal. */
static double Covariance(const Samples *samples, int a, int b)
{
  if (samples->volume == 0 || (samples->is_mirrored && a % 2 != b % 2)) return 0;
  const long double means = samples->is_mirrored ? 0 : samples->sum[a] * samples->sum[b] / samples->volume;
  return (double)((samples->product[a][b] - means) / samples->volume);
}

/* Two steps to a cell, or four along the only axis with more than one. Along one cell all is linear. */
static void StartSamples(Samples *samples, const TgSurfaceCase *item, const TgResult *numbers)
{
  const TgSurfaceSize *const size = &TgSurfaceGetSummary(samples->surface)->size;
  samples->drives = isnan(TgCell(TgPart(numbers, "models"), "drag_xx", 0)) ? TG_FIRST_SLIDE : DRIVES;
  samples->is_mirrored = item->walls->is_mirrored;
  for (int axis = 0; axis < 2; axis++) {
    const double steps = (size->cells[1 - axis] > 1 ? 2.0 : 4.0) * size->cells[axis];
    samples->steps[axis] = size->cells[axis] > 1 ? (size_t)fmax(steps, FEWEST_STEPS) : 1;
    samples->dp[axis][axis] = 1;
    TgKeepOpenPart(numbers, samples->dp[axis]);
    samples->fall[axis][0] = samples->dp[axis][0];
    samples->fall[axis][1] = samples->dp[axis][1] * item->period_z;
    for (int i = 0; i < FIELDS * STRIPS; i++) samples->strips[i / STRIPS][axis][i % STRIPS] = TgRangeEmpty();
  }
  samples->levels = (size_t)fmin(MOST_LEVELS, WALLS + size->modes + SPARE_POINTS);
  samples->s[1] = 1;
  TgGaussRule((int)samples->levels - WALLS, samples->s + WALLS, samples->weights + WALLS);
  samples->flow = malloc(PATCH_POINTS * samples->levels * sizeof *samples->flow);
  samples->p = malloc(PATCH_POINTS * samples->levels * DRIVES * sizeof *samples->p);
}

TgStatus TgPutSurfacePressures(MPI_Comm comm, const TgSurface *surface, const TgSurfaceCase *item,
                               TgResult *numbers)
{
  Samples *const samples = calloc(1, sizeof *samples);
  TgStatus status = TgAgree(comm, samples ? TG_OK : TgOutOfMemory());
  if (status) return free(samples), status;
  samples->surface = surface;
  StartSamples(samples, item, numbers);
  status = TgAgree(comm, samples->flow && samples->p ? TG_OK : TgOutOfMemory());
  if (!status) status = AddPatches(samples);
  TgResult *const models = TgMakePart(numbers, "models");
  for (int a = 0; a < FIELDS && !status; a++) {
    if (a % DRIVES >= samples->drives) continue;
    TgSelectRow(models, a / DRIVES);
    TgPutNumber(models, RangeName(a).text, Range(samples, a));
    for (int b = 0; b <= a; b++)
      if (b % DRIVES < samples->drives)
        TgPutNumber(models, CovarianceName(a, b).text, Covariance(samples, a, b));
  }
  free(samples->flow);
  free(samples->p);
  free(samples);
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
    gross += fabs(weight) * sqrt(fabs(TgCell(models, CovarianceName(a, a).text, model)));
    if (model == TG_SURFACE_STOKES) misfit += fabs(weight) * Misfit(models, a % DRIVES);
  }
  /* Walls that shut the way stand the whole drop. */
  const double drop =
      fabs(dp[TG_SURFACE_STOKES]) * (fabs(item->along[0]) + item->period_z * fabs(item->along[1]));
  if (range[TG_SURFACE_STOKES] < drop) range[TG_SURFACE_STOKES] = drop;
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
