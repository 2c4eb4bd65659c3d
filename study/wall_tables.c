/* What a study gives of its walls and its drive. */
#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "expansion/bounds.h"
#include "expansion/series.h"
#include "study/surfaces.h"
#include "validate/flow/sections.h"

static double PositiveOrEmpty(double value)
{
  return value > 0 ? value : NAN;
}

static void PutEnclosure(TgResult *result, const char *name, TgEnclosure enclosure)
{
  TgPutNumber(result, name, enclosure.value);
  TgPutInterval(result, name, &(TgInterval){enclosure.lower, enclosure.upper});
}

static void PutSpeeds(TgResult *result, const TgChannel *channel)
{
  TgPutNumber(result, "v0", TgChannelGivenSpeeds(channel).bottom);
  TgPutNumber(result, "v1", TgChannelGivenSpeeds(channel).top);
}

static void PutPressureDrive(TgResult *result, TgDrive drive)
{
  TgPutNumber(result, "dp", drive.kind == TG_DRIVE_DP ? drive.value : NAN);
  TgPutNumber(result, "flux", drive.kind == TG_DRIVE_FLUX ? drive.value : NAN);
}

TgStatus TgTabulateGeometry(TgStudy *study, TgResult *result)
{
  const TgChannel *const channel = &study->problem.channel;
  const TgEnclosure *I = NULL;
  double limit = 0;
  TgStatus status = TgSeriesIntegrals(study->series, &I);
  if (!status) status = TgSeriesTheoremLimit(study->series, &limit);
  if (status) return status;
  TgAddRow(result);
  PutEnclosure(result, "h_min", TgCurveMinimum(channel->gap));
  PutEnclosure(result, "h_max", TgCurveMaximum(channel->gap));
  PutEnclosure(result, "I1", I[0]);
  PutEnclosure(result, "I2", I[1]);
  PutEnclosure(result, "I3", I[2]);
  TgPutNumber(result, "eps_limit", limit);
  TgPutFlag(result, "has_corners", TgChannelHasCorners(channel));
  TgPutNumber(result, "eps", PositiveOrEmpty(study->problem.walls.eps));
  TgPutNumber(result, "height_m", PositiveOrEmpty(study->problem.scales.height));
  PutSpeeds(result, channel);
  PutPressureDrive(result, channel->drive);
  TgPutFlag(result, "is_exact", TgSeriesIsExact(study->series));
  TgPutNumber(result, "theorem_scale", TgTheoremObstacle(channel) ? 1 : TgTheoremScale(channel->gap));
  TgNoteMissingBounds(result, channel);
  return TG_OK;
}

static void PutRadius(TgResult *result, int k, TgEnclosure radius)
{
  TgPutInteger(result, "k", k);
  TgPutInteger(result, "order", 2 * k);
  PutEnclosure(result, "r_k", radius);
}

/* To -max_order, or for a command without one, to its highest order. */
TgStatus TgTabulateRadii(TgStudy *study, TgResult *result)
{
  const TgOrders *const orders = &study->problem.asked.orders;
  const int last = orders->count ? orders->values[orders->count - 1] : study->problem.asked.max_order;
  PutRadius(result, 0, (TgEnclosure){0});
  if (TgChannelHasCorners(&study->problem.channel)) {
    TgAddAside(result, "A wall with corners has no r_k.");
    return TG_OK;
  }
  const TgEnclosure *radii = NULL;
  const TgStatus status = TgSeriesRadii(study->series, last / 2, &radii);
  for (int k = 0; 2 * k <= last && !status; k++) {
    TgAddRow(result);
    PutRadius(result, k, radii[k]);
  }
  return status;
}

/* ---- What each case is ---- */

static const char *WallsInWords(const TgProblem *problem)
{
  static const char *const words[3][3] = {
      {"two flat walls", "a smooth wall over a flat one", "a wall with corners over a flat one"},
      {"a flat wall over a smooth one", "two smooth walls", "a wall with corners over a smooth one"},
      {"a flat wall over one with corners", "a smooth wall over one with corners", "two walls with corners"}};
  static const char *const surfaces[2][2] = {{"two surfaces", "a flat wall over a surface"},
                                             {"a surface over a flat wall", "two flat walls"}};
  if (problem->surface) return surfaces[problem->surface->is_flat[0]][problem->surface->is_flat[1]];
  const TgChannel *const channel = &problem->channel;
  const int below = TgChannelHasFlatBottom(channel) ? 0 : TgCurveHasCorners(channel->bottom) ? 2 : 1;
  return words[below][TgCurveIsFlat(channel->top) ? 0 : TgCurveHasCorners(channel->top) ? 2 : 1];
}

/* Whether h = c + e cos(2 pi x), with a clearance c under 1% of the radius. */
static bool IsRoundJournal(const TgGap *gap, double eps)
{
  enum { SAMPLES = 7 };
  const double widest = TgCurveMaximum(gap).value, clearance = (widest + TgCurveMinimum(gap).value) / 2;
  for (int i = 0; i < SAMPLES; i++) {
    double x = (double)i / SAMPLES, h;
    TgCurveTaylor(gap, x, 1, &h);
    if (fabs(clearance + (widest - clearance) * cos(2 * TG_PI * x) - h) > 1e-3 * (widest - clearance))
      return false;
  }
  return 2 * TG_PI * eps * clearance < 0.01;
}

const char *TgWallName(const TgProblem *problem, bool is_gap)
{
  const TgCurve *const curve = is_gap ? problem->channel.gap : problem->channel.bottom;
  if (!problem->channel.gap) return json_string_value(problem->surface->names[is_gap]);
  return curve ? TgCurveFormula(curve) : "0";
}

static void AddCase(TgResult *result, const TgProblem *problem, double eps)
{
  const TgChannel *const channel = &problem->channel;
  const TgSpeeds speeds = channel->drive.speeds;
  const TgSurfaceWalls *const surface = problem->surface;
  TgAddRow(result);
  TgPutText(result, "gap", TgWallName(problem, true));
  PutSpeeds(result, channel);
  TgPutNumber(result, "eps", PositiveOrEmpty(eps));
  TgPutText(result, "bottom", TgWallName(problem, false));
  PutPressureDrive(result, channel->drive);
  TgPutNumber(result, "frame_speed", channel->stated.frame_speed);
  TgPutText(result, "walls", WallsInWords(problem));
  TgPutNumber(result, "h_min", surface ? fmax(surface->gap.low, 0) : TgCurveMinimum(channel->gap).value);
  TgPutNumber(result, "h_max", surface ? surface->gap.high : TgCurveMaximum(channel->gap).value);
  TgPutNumber(result, "height_m", PositiveOrEmpty(problem->scales.height));
  TgPutNumber(result, "viscosity", PositiveOrEmpty(problem->scales.viscosity));
  TgPutNumber(result, "re", PositiveOrEmpty(channel->drive.re));
  TgPutNumber(result, "density", PositiveOrEmpty(problem->density));
  TgPutNumber(result, "ambient_at", channel->stated.has_ambient ? channel->stated.ambient_at : NAN);
  TgPutFlag(result, "has_belt",
            !surface && ((speeds.bottom != 0 && !TgChannelHasFlatBottom(channel)) ||
                         (speeds.top != 0 && !TgCurveIsFlat(channel->top))));
  TgPutFlag(result, "is_journal", !surface && IsRoundJournal(channel->gap, eps));
  TgPutFlag(result, "is_fitted", problem->walls.measured != NULL);
  TgPutFlag(result, "filtered", channel->stated.is_filtered);
  TgPutNumber(result, "period_z", surface ? TgSurfaceCaseOf(problem, eps).period_z : NAN);
  TgPutNumber(result, "angle", TgOptionGiven(&problem->options, "angle") ? problem->angle : NAN);
}

/* A command that takes no eps has one row. */
TgStatus TgTabulateCases(TgStudy *study, TgResult *result)
{
  if (study->eps.count == 0) AddCase(result, &study->problem, study->problem.walls.eps);
  for (int i = 0; i < study->eps.count; i++) AddCase(result, &study->problem, study->eps.values[i]);
  return TG_OK;
}

/* ---- At places along x ---- */

/* Even within each of the channel's spans, which are short where it has narrow features. Each span has at
 * least 8 steps, and the period at least `least`. A step has a place on each side. */
static TgStatus AddPlaces(const TgChannel *channel, int least, bool with_walls, TgResult *result)
{
  const bool has_corners = TgChannelHasCorners(channel);
  double *breaks = NULL;
  int spans = 0;
  const TgStatus status = TgChannelSpans(channel, &spans, &breaks);
  for (int span = 0; span < spans && !status; span++) {
    const double width = breaks[span + 1] - breaks[span];
    const int steps = (int)fmax(8, width * least);
    for (int i = span > 0 && !has_corners; i <= steps; i++) {
      const double x = i < steps ? breaks[span] + width * i / steps : breaks[span + 1];
      double inside = fmax(breaks[span], x - (has_corners && i == steps) * TG_BESIDE_BREAK), b, h;
      TgAddRow(result);
      TgPutNumber(result, "x", with_walls ? x : inside);
      if (!with_walls) continue;
      TgChannelTaylor(channel, inside, 1, &b, &h);
      TgPutNumber(result, "h", h);
      TgPutNumber(result, "bottom", b);
    }
  }
  free(breaks);
  return status;
}

TgStatus TgTabulateStations(TgStudy *study, TgResult *result)
{
  return AddPlaces(&study->problem.channel, 0, false, result);
}

TgStatus TgTabulateGap(TgStudy *study, TgResult *result)
{
  return AddPlaces(&study->problem.channel, 512, true, result);
}

static void PutWalls(TgResult *result, const TgChannel *channel, double x)
{
  double b[2], h[2];
  TgChannelTaylor(channel, x, 2, b, h);
  TgPutNumber(result, "x", x);
  TgPutNumber(result, "bottom", b[0]);
  TgPutNumber(result, "top", b[0] + h[0]);
  TgPutNumber(result, "h", h[0]);
  TgPutNumber(result, "bottom_slope", b[1]);
  TgPutNumber(result, "top_slope", b[1] + h[1]);
}

TgStatus TgStudyWalls(TgStudy *study, size_t count, const double *x, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !x || !result) return TgRefuseNull();
  TgStatus status = TgCheckCount(count, TG_MOST_VALUES);
  if (!status) status = TgStudyBegin(study, TG_FOR_WALLS, TG_NEEDS_WALLS);
  if (status) return status;
  if (!study->series) return TgStudyEnd(study, TgRefuseForSurface("a wall at x"));
  *result = TgResultCreate();
  PutWalls(*result, &study->problem.channel, 0);
  for (size_t i = 0; i < count && !status; i++) {
    TgAddRow(*result);
    if (isfinite(x[i])) PutWalls(*result, &study->problem.channel, x[i]);
    else status = TgFail(TG_BAD_INPUT, "x = %g: must be finite", x[i]);
  }
  return TgResultFinish(result, TgStudyEnd(study, status));
}
