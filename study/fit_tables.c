/* What a study says of walls that it fitted to data: how well they follow it, and what a smoother wall would
 * cure. Lengths are in a profile's own units, and x starts from 0. */
#include <math.h>
#include <stdlib.h>

#include "expansion/bounds.h"
#include "expansion/series.h"
#include "study/private.h"
#include "text/number.h"
#include "text/units.h"
#include "text/words.h"
#include "validate/advice/cutoff.h"

/* ---- The table "fit" ---- */

/* profile is NULL for other walls. */
static void PutFit(TgResult *result, const char *wall, bool is_polygon, double misfit,
                   const TgProfile *profile)
{
  TgPutText(result, "wall", wall);
  TgPutText(result, "fit", is_polygon ? "lines" : "fourier");
  TgPutNumber(result, "misfit", misfit);
  TgPutNumber(result, "period", profile ? profile->period : 1);
  TgPutNumber(result, "cutoff", profile && profile->shape.cutoff > 0 ? profile->shape.cutoff : NAN);
  TgPutNumber(result, "tilt", profile ? profile->tilt : 0);
  TgPutNumber(result, "change_of_smallest_gap", profile ? profile->change.smallest_gap : NAN);
  TgPutNumber(result, "change_of_flux", profile ? profile->change.flux : NAN);
}

static void AddProfileFit(TgResult *result, const char *wall, const TgMeasured *measured,
                          const TgProfile *profile)
{
  if (!profile) return;
  const TgLength residual = {fabs(profile->residuals[profile->worst]), profile->points.z_column.metres};
  const bool by_range =
      measured->input.keeps_x && profile->values == TG_VALUES_Y && !TgProfileIsFlat(profile);
  const double scale =
      by_range ? profile->shape.largest - profile->shape.smallest : measured->scaled.smallest;
  TgAddRow(result);
  PutFit(result, wall, profile->shape.is_polygon,
         TgLengthIn(residual, measured->leading->points.z_column.metres) / scale, profile);
}

TgStatus TgTabulateFit(TgStudy *study, TgResult *result)
{
  const TgProblem *const problem = &study->problem;
  PutFit(result, "", false, 0, NULL);
  for (const TgGivenShape *shape = problem->shapes; shape < problem->shapes + TG_SHAPE_OPTIONS; shape++) {
    if (!shape->name || isnan(shape->misfit)) continue;
    TgAddRow(result);
    PutFit(result, shape->name, TgCurveHasCorners(shape->curve), shape->misfit, NULL);
  }
  const TgMeasured *const measured = problem->walls.measured;
  if (!measured) return TG_OK;
  const bool is_sampled = measured->input.keeps_x;
  AddProfileFit(result, is_sampled ? TgSampledUpperName(problem) : "profile", measured, measured->top);
  AddProfileFit(result, is_sampled ? "bottom" : "bottom_profile", measured, measured->bottom);
  return TG_OK;
}

/* ---- The table "profiles": a row of profile_fit.json for each wall, with its two tables as parts ---- */

enum { MOST_STRETCHES = 10000, WALL_STEPS = 2048 };

static void AddPoint(TgResult *result, const TgProfile *profile, size_t i)
{
  const double gap = profile->shape.offset + profile->rows.z[i];
  TgAddRow(result);
  TgPutNumber(result, "x", profile->rows.t[i] * profile->period);
  TgPutNumber(result, "data", gap);
  TgPutNumber(result, "fit", gap - profile->residuals[i]);
}

/* Of each stretch of a long profile, the points farthest below and above the fit, so that no spike is lost.
 */
static void AddPoints(TgResult *result, const TgProfile *profile)
{
  const double *const residuals = profile->residuals;
  const size_t count = profile->fitted,
               stretch = count <= 2 * (size_t)MOST_STRETCHES ? 1 : (count - 1) / MOST_STRETCHES + 1;
  for (size_t start = 0; start < count; start += stretch) {
    size_t low = start, high = start;
    for (size_t i = start; i < start + stretch && i < count; i++) {
      if (residuals[i] < residuals[low]) low = i;
      if (residuals[i] > residuals[high]) high = i;
    }
    AddPoint(result, profile, low < high ? low : high);
    if (low != high) AddPoint(result, profile, low < high ? high : low);
  }
}

static void AddWall(TgResult *result, const TgProfile *profile)
{
  const TgPolyline *const polygon = &profile->polygon;
  const bool is_polygon = profile->shape.is_polygon;
  for (size_t i = 0; i < (is_polygon ? polygon->count : WALL_STEPS + 1); i++) {
    const double t = is_polygon ? polygon->t[i] : (double)i / WALL_STEPS;
    TgAddRow(result);
    TgPutNumber(result, "x", t * profile->period);
    TgPutNumber(result, "gap",
                profile->shape.offset + (is_polygon ? polygon->z[i] : TgWavesAt(&profile->shape.waves, t)));
  }
}

static const char *ValuesName(const TgMeasured *measured, const TgProfile *profile)
{
  if (profile->values == TG_VALUES_Y) return "y";
  const bool alone = !(measured->top && measured->bottom) && !measured->input.other;
  return profile->values == TG_VALUES_GAP || alone ? "gap" : "depth";
}

static void PutReading(TgResult *result, const TgProfile *profile)
{
  const TgProfilePoints *const points = &profile->points;
  TgPutInteger(result, "rows", (double)points->count);
  TgPutInteger(result, "invalid_rows", (double)points->invalid);
  TgPutInteger(result, "dropouts", (double)points->dropouts);
  TgPutInteger(result, "first_line", (double)TgProfileFirstLine(profile));
  TgPutInteger(result, "last_line", fmax(points->line[0], points->line[points->count - 1]));
  TgPutInteger(result, "x_column", profile->is_counted ? 0 : points->x_column.index + 1);
  TgPutInteger(result, "gap_column", points->z_column.index + 1);
  TgPutText(result, "x_unit", TgLengthSymbol(points->x_column.metres));
  TgPutText(result, "gap_unit", TgLengthSymbol(points->z_column.metres));
  TgPutText(result, "read_as",
            points->named == TG_VALUES_DEPTH ? "depths"
            : TgProfileIsRelief(profile)     ? "heights"
            : profile->values == TG_VALUES_Y ? "y"
                                             : "the gap");
}

/* gap_min, gap_max and eps are the channel's. */
static void AddProfile(TgResult *result, const char *side, const TgMeasured *measured,
                       const TgProfile *profile)
{
  if (!profile) return;
  const TgProfileShape *const shape = &profile->shape;
  const TgPolyline *const polygon = &profile->polygon;
  const double unit =
      TgLengthIn((TgLength){1, measured->leading->points.z_column.metres}, profile->points.z_column.metres);
  TgAddRow(result);
  TgPutText(result, "side", side);
  PutReading(result, profile);
  TgPutNumber(result, "period", profile->period);
  TgPutNumber(result, "eps", TgProfileUnitsAreUnclear(profile) ? NAN : measured->scaled.eps);
  TgPutNumber(result, "gap_min", unit * measured->scaled.smallest);
  TgPutNumber(result, "gap_max", unit * measured->scaled.largest);
  TgPutFlag(result, "periodic", profile->is_smooth);
  TgPutNumber(result, "tilt", profile->tilt);
  TgPutNumber(result, "end_step",
              shape->is_polygon ? fabs(polygon->z[0] - polygon->z[polygon->count - 1]) : 0);
  TgPutNumber(result, "cutoff", shape->cutoff > 0 ? shape->cutoff : NAN);
  TgPutInteger(result, "modes", shape->waves.modes);
  TgPutInteger(result, "vertices", shape->is_polygon ? (double)polygon->count : 0);
  TgPutNumber(result, "residual_rms", profile->rms_residual);
  TgPutNumber(result, "residual_max", fabs(profile->residuals[profile->worst]));
  TgPutInteger(result, "worst_line", profile->points.line[profile->worst]);
  TgPutText(result, "values", ValuesName(measured, profile));
  TgPutFlag(result, "faces_down", profile == measured->top && profile->values == TG_VALUES_HEIGHTS);
  TgPutFlag(result, "starts_aligned", measured->starts_aligned);
  TgPutNumber(result, "gap_min_change", profile->change.smallest_gap);
  TgPutNumber(result, "flux_change", profile->change.flux);
  AddPoints(TgMakePart(result, TgPhraseOf("%sprofile_fit", side).text), profile);
  AddWall(TgMakePart(result, TgPhraseOf("%sprofile_wall", side).text), profile);
}

TgStatus TgTabulateProfiles(TgStudy *study, TgResult *result)
{
  const TgMeasured *const measured = study->problem.walls.measured;
  if (measured) AddProfile(result, "", measured, measured->top);
  if (measured) AddProfile(result, "bottom_", measured, measured->bottom);
  return TG_OK;
}

/* ---- Cures. Every cutoff that is suggested has been tried, as the very number that is printed. ---- */

static TgRoughCase RoughCaseOf(const TgStudy *study)
{
  return (TgRoughCase){study->problem.walls.measured, study->series, study->eps,
                       TgEpsIsFromProfile(&study->problem)};
}

TgStatus TgTabulateCutoff(TgStudy *study, TgResult *result)
{
  const TgProblem *const problem = &study->problem;
  if (!problem->walls.measured)
    return TgFail(TG_BAD_INPUT, "a cutoff applies to a measured wall, so it needs -profile");
  const char *const obstacle = TgTheoremObstacle(&problem->channel);
  if (obstacle &&
      !(problem->walls.measured->leading->shape.is_polygon && TgChannelIsPapers(&problem->channel)))
    return TgFail(TG_BAD_INPUT, "no cutoff is sought, since the paper's bounds do not exist: %s", obstacle);
  const TgRoughCase rough = RoughCaseOf(study);
  double limit = 0, cutoff = 0;
  TgStatus status = TgSeriesTheoremLimit(study->series, &limit);
  const bool is_within = study->eps.values[0] <= limit;
  if (!status && !is_within) status = TgCutoffForTheorem(&rough, &cutoff);
  TgAddRow(result);
  TgPutNumber(result, "eps", study->eps.values[0]);
  TgPutNumber(result, "eps_limit", limit);
  TgPutFlag(result, "within_theorem", is_within);
  TgPutNumber(result, "cutoff", cutoff > 0 ? cutoff : NAN);
  return status;
}

TgStatus TgAdviseOnFit(const TgStudy *study, int ranks, TgStatus status)
{
  enum { MANY_VERTICES = 100 };
  const TgMeasured *const measured = study->problem.walls.measured;
  if ((status != TG_BAD_INPUT && status != TG_INACCURATE) || !measured || study->problem.surface)
    return status;
  char message[TG_MESSAGE_SIZE];
  (void)snprintf(message, sizeof message, "%s", TgLastError());
  if (TgChannelHasCorners(&study->problem.channel)) {
    const size_t vertices = (measured->top ? measured->top->polygon.count : 0) +
                            (measured->bottom ? measured->bottom->polygon.count : 0);
    if (vertices < MANY_VERTICES) return status;
    return TgFail(status,
                  "%s. To follow its rows, the fit has %zu vertices; a larger -fit_tolerance or a -cutoff "
                  "gives a simpler wall",
                  message, vertices);
  }
  const TgRoughCase rough = RoughCaseOf(study);
  const TgMeshAdvice advice =
      TgCutoffForMesh(&rough, &study->problem.asked.settings, ranks, status == TG_BAD_INPUT);
  if (!advice.applies) return TgFail(status, "%s", message);
  if (advice.cutoff == 0)
    return TgFail(status, "%s. No -cutoff of the profile cures that%s", message,
                  advice.is_refused ? "" : "; ask for fewer -digits");
  return TgFail(status, "%s. The wall is too rough for the mesh: with -cutoff %s %s", message,
                TgFormatNumber(advice.cutoff).text,
                advice.is_refused ? "it is smoother, and a mesh fits"
                                  : "it is smoother, and needs at most half the unknowns");
}

TgStatus TgStudyAdvise(TgStudy *study, int ranks, TgStatus status)
{
  if (!status || TgStudyBegin(TgStudyAt(study, 0), TG_FOR_ENTRY, TG_NEEDS_EPS)) return status;
  return TgStudyEnd(study, TgAdviseOnFit(study, ranks, status));
}
