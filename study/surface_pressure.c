/* A surface's pressure, averaged across the gap, for the verdict. It is linear in the drive, so the fields of
 * the unit drives serve any: the part "pressures" has a row for each, with its range and its products with
 * the others. */
#include <math.h>
#include <stdlib.h>

#include "base/parallel/parallel.h"
#include "study/surfaces.h"
#include "text/phrase.h"

/* The drives are dp along x and z, and then V. A field is one model's for one drive. */
enum { DRIVES = 4, FIELDS = TG_SURFACE_MODELS * DRIVES };

/* Beyond the intervals' width, this share of the unit fields' size may be the solver's own. */
static const double SOLVER_NOISE = 1e-6;
/* Of a sliding wall's natural pressure, between walls that are flat. */
static const double ROUND_OFF = 1e-12;

/* The fall of dp is taken off. A field that the problem lacks stays zero, as does each point in contact. */
static TgStatus SampleField(const TgSurface *surface, const TgSurfaceCase *item, TgSurfacePoints points,
                            int field, TgSurfaceSection *sections, double *values, double *range)
{
  const int drive = field % DRIVES;
  if (drive >= 2 && item->slider == TG_SURFACE_AT_REST) return TG_OK;
  const TgSurfaceDrive unit = {{drive == 0, drive == 1}, {drive == 2, drive == 3}};
  const TgStatus status =
      TgSurfaceSampleSections(surface, (TgSurfaceModel)(field / DRIVES), unit, points, sections);
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; !status && i < points.count[0] * points.count[1]; i++) {
    low = fmin(low, sections[i].p);
    high = fmax(high, sections[i].p);
    values[i] = sections[i].p + unit.dp[0] * points.at[0][i % points.count[0]] +
                unit.dp[1] * item->period_z * points.at[1][i / points.count[0]];
  }
  *range = fmax(0, high - low);
  return status;
}

/* Over the fluid, by the trapezoidal rule, and without the means. Points with no pressure are left out. */
static double Covariance(TgSurfacePoints points, const TgSurfaceSection *sections, const double *a,
                         const double *b)
{
  long double volume = 0, sums[2] = {0}, product = 0;
  for (size_t i = 0; i < points.count[0] * points.count[1]; i++) {
    if (isnan(a[i] + b[i])) continue;
    const size_t column = i % points.count[0], row = i / points.count[0];
    const double weight =
        sections[i].gap * (column % (points.count[0] - 1) ? 2 : 1) * (row % (points.count[1] - 1) ? 2 : 1);
    volume += weight;
    sums[0] += weight * (long double)a[i];
    sums[1] += weight * (long double)b[i];
    product += weight * (long double)a[i] * b[i];
  }
  return volume > 0 ? (double)((product - sums[0] * sums[1] / volume) / volume) : 0;
}

static TgPhrase ProductName(int field)
{
  return TgPhraseOf("with_%d", field);
}

TgStatus TgPutSurfacePressures(const TgSolution *solution, const TgSurface *surface, TgSurfacePoints points,
                               TgResult *numbers)
{
  const size_t count = points.count[0] * points.count[1];
  TgSurfaceSection *const sections = calloc(count, sizeof *sections);
  double *const values = calloc(FIELDS * count, sizeof *values), ranges[FIELDS] = {0};
  TgStatus status = TgSolutionAgree(solution, sections && values ? TG_OK : TgOutOfMemory());
  for (int field = 0; field < FIELDS && !status; field++)
    status = SampleField(surface, TgCaseOfSurface(solution), points, field, sections, values + field * count,
                         &ranges[field]);
  TgResult *const rows = TgMakePart(numbers, "pressures");
  for (int a = 0; a < FIELDS && !status; a++) {
    TgAddRow(rows);
    TgPutNumber(rows, "range", ranges[a]);
    for (int b = 0; b < FIELDS; b++)
      TgPutNumber(rows, ProductName(b).text,
                  Covariance(points, sections, values + a * count, values + b * count));
  }
  free(sections);
  free(values);
  return status;
}

/* The size of a sum of the fields, as a channel's pressure has it. */
static double Size(const TgResult *rows, const double weights[FIELDS], double dp)
{
  double square = 0;
  for (int a = 0; a < FIELDS; a++)
    for (int b = 0; b < FIELDS; b++) square += weights[a] * weights[b] * TgCell(rows, ProductName(b).text, a);
  return sqrt(fmax(0, square) + dp * dp / 12);
}

TgSurfacePressure TgJudgeSurfacePressure(const TgSurfaceCase *item, const TgResult *numbers)
{
  const TgResult *const rows = TgPart(numbers, "pressures");
  double stokes[FIELDS] = {0}, error[FIELDS] = {0}, dp[TG_SURFACE_MODELS], range = 0, gross = 0;
  for (TgSurfaceModel model = 0; model < TG_SURFACE_MODELS; model++) {
    const TgSurfaceDrive drive = TgDriveOfSurface(item, numbers, model);
    double own_range = 0;
    dp[model] = drive.dp[0] * item->along[0] + drive.dp[1] * item->along[1];
    for (int i = 0; i < DRIVES; i++) {
      const int field = (int)model * DRIVES + i;
      const double weight = i < 2 ? drive.dp[i] : drive.V[i - 2];
      if (model == TG_SURFACE_STOKES) stokes[field] = weight;
      error[field] = model == TG_SURFACE_STOKES ? -weight : weight;
      own_range += fabs(weight) * TgCell(rows, "range", field);
      gross += fabs(weight) * sqrt(fmax(0, TgCell(rows, ProductName(field).text, field)));
    }
    range = fmax(range, own_range);
  }
  const double size = Size(rows, stokes, dp[TG_SURFACE_STOKES]),
               distance = Size(rows, error, dp[TG_SURFACE_REYNOLDS] - dp[TG_SURFACE_STOKES]);
  const double zero = (TgCell(numbers, "fe_error", 0) + SOLVER_NOISE) * gross +
                      ROUND_OFF * fabs(item->drive.speeds.bottom + item->drive.speeds.top) /
                          pow(TgCell(numbers, "mean_gap", 0), 2);
  return (TgSurfacePressure){size <= zero && distance <= zero ? NAN : distance / fmax(size, zero), range};
}
