#include "validate/api/geometry_tables.h"

#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "geometry/channel.h"
#include "validate/api/arguments.h"
#include "validate/api/result.h"
#include "validate/problem/profile_options.h"
#include "validate/problem/rough_advice.h"

/* name is a literal. */
#define NAME_ENCLOSURE(row, name, enclosure)                                                                 \
  NameEnclosure(row, (const char *[]){name, name "_lo", name "_hi"}, enclosure)

static void NameEnclosure(TgNamedRow *row, const char *const *names, TgEnclosure enclosure)
{
  TgNameNumber(row, names[0], enclosure.value);
  TgNameNumber(row, names[1], enclosure.lower);
  TgNameNumber(row, names[2], enclosure.upper);
}

TgStatus TgTabulateGeometry(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  const TgDrive drive = problem->channel.drive;
  const TgEnclosure *I = NULL;
  double limit = 0;
  TgStatus status = TgSeriesIntegrals(problem->series, &I);
  if (!status) status = TgSeriesTheoremLimit(problem->series, &limit);
  if (status) return status;
  TgNamedRow row = {0};
  NAME_ENCLOSURE(&row, "h_min", TgCurveMinimum(problem->channel.gap));
  NAME_ENCLOSURE(&row, "h_max", TgCurveMaximum(problem->channel.gap));
  NAME_ENCLOSURE(&row, "I1", I[0]);
  NAME_ENCLOSURE(&row, "I2", I[1]);
  NAME_ENCLOSURE(&row, "I3", I[2]);
  TgNameNumber(&row, "eps_limit", limit);
  TgNameFlag(&row, "has_corners", TgChannelHasCorners(&problem->channel));
  TgNameNumber(&row, "eps", problem->own_eps > 0 ? problem->own_eps : NAN);
  TgNameNumber(&row, "height_m", problem->scales.height > 0 ? problem->scales.height : NAN);
  TgNameNumber(&row, "v0", drive.speeds.bottom);
  TgNameNumber(&row, "v1", drive.speeds.top);
  TgNameNumber(&row, "dp", drive.kind == TG_DRIVE_DP ? drive.value : NAN);
  TgNameNumber(&row, "flux", drive.kind == TG_DRIVE_FLUX ? drive.value : NAN);
  return TgResultAppend(result, &row);
}

static TgNamedRow RadiusRow(int k, TgEnclosure radius)
{
  TgNamedRow row = {0};
  TgNameInteger(&row, "k", k);
  TgNameInteger(&row, "order", 2 * k);
  NAME_ENCLOSURE(&row, "r_k", radius);
  return row;
}

/* To -max_order, or for a command without one, to its highest order. */
TgStatus TgTabulateRadii(TgStudy *study, TgResult **result)
{
  const TgSolveSettings *const settings = &study->problem.settings;
  int max_order = settings->order_count ? settings->orders[settings->order_count - 1] : 0;
  const TgEnclosure *radii = NULL;
  TgNamedRow row = RadiusRow(0, (TgEnclosure){0});
  TgStatus status = study->request ? TgOptionOrder(study->request, "max_order", &max_order) : TG_OK;
  if (!status) status = TgResultBegin(result, &row);
  if (!status && TgChannelHasCorners(&study->problem.channel))
    return TgResultNote(*result, "A wall with corners has no r_k.");
  if (!status) status = TgSeriesRadii(study->problem.series, max_order / 2, &radii);
  for (int k = 0; 2 * k <= max_order && !status; k++) {
    row = RadiusRow(k, radii[k]);
    status = TgResultAppend(result, &row);
  }
  return status;
}

/* profile is NULL for other walls. */
static TgNamedRow FitRow(const char *wall, bool is_polygon, double misfit, const TgProfile *profile)
{
  TgNamedRow row = {0};
  TgNameText(&row, "wall", wall);
  TgNameText(&row, "fit", is_polygon ? "lines" : "fourier");
  TgNameNumber(&row, "misfit", misfit);
  TgNameNumber(&row, "period", profile ? profile->period : 1);
  TgNameNumber(&row, "cutoff", profile && profile->shape.cutoff > 0 ? profile->shape.cutoff : NAN);
  TgNameNumber(&row, "tilt", profile ? profile->tilt : 0);
  TgNameNumber(&row, "change_of_smallest_gap", profile ? profile->change.smallest_gap : NAN);
  TgNameNumber(&row, "change_of_flux", profile ? profile->change.flux : NAN);
  return row;
}

static TgStatus AddProfile(const char *wall, const TgMeasured *measured, const TgProfile *profile,
                           TgResult **result)
{
  if (!profile) return TG_OK;
  const TgLength residual = {.value = fabs(profile->residuals[profile->worst]),
                             .unit = profile->points.z_column.metres};
  const bool by_range =
      measured->input.keeps_x && profile->values == TG_VALUES_Y && !TgProfileIsFlat(profile);
  const double scale =
      by_range ? profile->shape.largest - profile->shape.smallest : measured->scaled.smallest;
  const double misfit = TgLengthIn(residual, measured->leading->points.z_column.metres) / scale;
  const TgNamedRow row = FitRow(wall, profile->shape.is_polygon, misfit, profile);
  return TgResultAppend(result, &row);
}

TgStatus TgTabulateFit(TgStudy *study, TgResult **result)
{
  TgNamedRow row = FitRow("", false, 0, NULL);
  TgStatus status = TgResultBegin(result, &row);
  for (const TgStudyShape *given = study->shapes; given < study->shapes + TG_SHAPE_OPTIONS && !status;
       given++) {
    if (!given->name || isnan(given->misfit)) continue;
    row = FitRow(given->name, TgCurveHasCorners(given->shape.curve), given->misfit, NULL);
    status = TgResultAppend(result, &row);
  }
  const TgMeasured *const measured = study->problem.measured;
  if (status || !measured) return status;
  const bool is_sampled = measured->input.keeps_x;
  status = AddProfile(is_sampled ? TgSampledUpperName(study->request) : "profile", measured, measured->top,
                      result);
  if (!status)
    status = AddProfile(is_sampled ? "bottom" : "bottom_profile", measured, measured->bottom, result);
  return status;
}

TgStatus TgTabulateCutoff(TgStudy *study, TgResult **result)
{
  const TgProblem *const problem = &study->problem;
  if (!problem->measured)
    return TgFail(TG_BAD_INPUT, "a cutoff applies to a measured wall, so it needs -profile");
  const char *const obstacle = TgTheoremObstacle(&problem->channel);
  if (obstacle && !(problem->measured->leading->shape.is_polygon && TgChannelIsPapers(&problem->channel)))
    return TgFail(TG_BAD_INPUT, "no cutoff is sought, since the paper's bounds do not exist: %s", obstacle);
  const TgRoughCase rough = TgRoughCaseOf(problem);
  double limit = 0, cutoff = 0;
  TgStatus status = TgSeriesTheoremLimit(problem->series, &limit);
  const bool is_within = problem->eps.values[0] <= limit;
  if (!status && !is_within) status = TgCutoffForTheorem(&rough, &cutoff);
  TgNamedRow row = {0};
  TgNameNumber(&row, "eps", problem->eps.values[0]);
  TgNameNumber(&row, "eps_limit", limit);
  TgNameFlag(&row, "within_theorem", is_within);
  TgNameNumber(&row, "cutoff", cutoff > 0 ? cutoff : NAN);
  return status ? status : TgResultAppend(result, &row);
}

/* Several in each span, and one on each side of every break. */
TgStatus TgTabulateStations(TgStudy *study, TgResult **result)
{
  enum { STEPS = 8 };
  int count = 0;
  double *breaks = NULL;
  TgNamedRow row = {0};
  TgStatus status = TgChannelSpans(&study->problem.channel, &count, &breaks);
  for (int i = 0; i < count && !status; i++)
    for (int step = 0; step <= STEPS && !status; step++) {
      const double x = breaks[i] + (breaks[i + 1] - breaks[i]) * step / STEPS;
      TgNameNumber(&row, "x", step < STEPS ? x : fmax(breaks[i], x - 100 * TG_SAME_PLACE));
      status = TgResultAppend(result, &row);
    }
  free(breaks);
  return status;
}

static void NameWalls(TgNamedRow *row, const TgChannel *channel, double x)
{
  double b[2], h[2];
  TgChannelTaylor(channel, x, 2, b, h);
  TgNameNumber(row, "x", x);
  TgNameNumber(row, "bottom", b[0]);
  TgNameNumber(row, "top", b[0] + h[0]);
  TgNameNumber(row, "h", h[0]);
  TgNameNumber(row, "bottom_slope", b[1]);
  TgNameNumber(row, "top_slope", b[1] + h[1]);
}

TgStatus TgStudyWalls(TgStudy *study, size_t count, const double *x, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !x || !result) return TgRefuseNull();
  TgStatus status = TgCheckCount(count, TG_MOST_VALUES);
  if (!status) status = TgStudyBegin(study, &tg_walls_request);
  if (status) return status;
  TgNamedRow row = {0};
  NameWalls(&row, &study->problem.channel, 0);
  status = TgResultBegin(result, &row);
  for (size_t i = 0; i < count && !status; i++) {
    if (!isfinite(x[i])) status = TgFail(TG_BAD_INPUT, "x = %g: must be finite", x[i]);
    else NameWalls(&row, &study->problem.channel, x[i]);
    if (!status) status = TgResultAppend(result, &row);
  }
  return TgResultFinish(result, TgStudyEnd(study, status));
}
