/* A surface's pressure, averaged across the gap, for the verdict. It is linear in the drive, so the fields of
 * the unit drives serve any. A model's row of the numbers has the range of each, and its covariances with
 * those before it. */
#include <math.h>
#include <stdlib.h>

#include "study/surfaces.h"
#include "text/words.h"

/* A field is one model's for one drive. */
enum { DRIVES = TG_SURFACE_DRIVES, FIELDS = TG_SURFACE_MODELS * DRIVES };

/* Beyond the intervals' width, this share of the unit fields' size may be the solver's own. */
static const double SOLVER_NOISE = 1e-6;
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

/* Makes values whose sums of products are covariances over the fluid, by the trapezoidal rule, once the fall
 * of dp is taken off. A point with no pressure gets 0. Returns the pressure's range. */
static double Centre(TgSurfacePoints points, const double fall[2], const TgSurfaceSection *sections,
                     double *values)
{
  const size_t width = points.count[0], count = width * points.count[1];
  double volume = 0, sum = 0;
  TgRange range = TgRangeEmpty();
  for (int pass = 0; pass < 2; pass++)
    for (size_t i = 0; i < count; i++) {
      if (isnan(sections[i].p)) continue;
      const double p = sections[i].p + fall[0] * points.at[0][i % width] + fall[1] * points.at[1][i / width];
      const double weight =
          sections[i].gap * (i % width % (width - 1) ? 2 : 1) * (i / width % (points.count[1] - 1) ? 2 : 1);
      if (pass == 1) values[i] = sqrt(weight / volume) * (p - sum / volume);
      else {
        volume += weight;
        sum += weight * p;
        TgRangeAdd(&range, sections[i].p);
      }
    }
  return fmax(0, TgRangeSpan(range));
}

TgStatus TgPutSurfacePressures(MPI_Comm comm, const TgSurface *surface, double period_z,
                               TgSurfacePoints points, TgResult *models)
{
  const size_t count = points.count[0] * points.count[1];
  const int drives = isnan(TgCell(models, "drag_xx", 0)) ? TG_FIRST_SLIDE : DRIVES;
  TgSurfaceSection *const sections = malloc(count * sizeof *sections);
  double *const values = calloc(FIELDS * count, sizeof *values);
  TgStatus status = TgAgree(comm, sections && values ? TG_OK : TgOutOfMemory());
  for (int a = 0; a < FIELDS && !status; a++) {
    const int k = a % DRIVES;
    if (k >= drives) continue;
    status = TgSurfaceSampleSections(surface, (TgSurfaceModel)(a / DRIVES),
                                     (TgSurfaceDrive){{k == 0, k == 1}, {k == 2, k == 3}}, points, sections);
    if (status) break;
    const double fall[2] = {k == 0, (k == 1) * period_z};
    TgSelectRow(models, a / DRIVES);
    TgPutNumber(models, RangeName(a).text, Centre(points, fall, sections, values + a * count));
    for (int b = 0; b <= a; b++) {
      if (b % DRIVES >= drives) continue;
      long double sum = 0;
      for (size_t i = 0; i < count; i++) sum += (long double)values[a * count + i] * values[b * count + i];
      TgPutNumber(models, CovarianceName(a, b).text, (double)sum);
    }
  }
  free(sections);
  free(values);
  return status;
}

/* The size of a sum of the fields, as a channel's pressure has it. */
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

TgSurfacePressure TgJudgeSurfacePressure(const TgSurfaceCase *item, const TgResult *numbers,
                                         const double dp[TG_SURFACE_MODELS])
{
  const TgResult *const models = TgPart(numbers, "models");
  const double V = item->drive.speeds.bottom + item->drive.speeds.top;
  double stokes[FIELDS] = {0}, error[FIELDS] = {0}, range[TG_SURFACE_MODELS] = {0}, gross = 0;
  for (int a = 0; a < FIELDS; a++) {
    const int model = a / DRIVES;
    const double weight = (a % DRIVES < TG_FIRST_SLIDE ? dp[model] : V) * item->along[a % 2];
    if (weight == 0) continue;
    stokes[a] = model == TG_SURFACE_STOKES ? weight : 0;
    error[a] = model == TG_SURFACE_STOKES ? -weight : weight;
    range[model] += fabs(weight) * TgCell(models, RangeName(a).text, model);
    gross += fabs(weight) * sqrt(TgCell(models, CovarianceName(a, a).text, model));
  }
  const double size = Size(models, stokes, dp[TG_SURFACE_STOKES]),
               distance = Size(models, error, dp[TG_SURFACE_REYNOLDS] - dp[TG_SURFACE_STOKES]);
  const double zero = (TgCell(numbers, "fe_error", 0) + SOLVER_NOISE) * gross +
                      ROUND_OFF * fabs(V) / pow(TgCell(numbers, "mean_gap", 0), 2);
  const bool is_known = !isnan(gross) && (size > zero || distance > zero);
  return (TgSurfacePressure){is_known ? distance / fmax(size, zero) : NAN, fmax(range[0], range[1])};
}
