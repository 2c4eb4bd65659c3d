#include "app/cli/profile_advice.h"

#include "app/cli/bound_advice.h"
#include "app/cli/profile_options.h"
#include "geometry/curve.h"
#include "geometry/profile/profile.h"
#include "text/number.h"
#include "validate/forecast.h"

#include <math.h>
#include <stdio.h>

/* Whether a smoother wall, at its eps, would do. */
typedef struct Trial {
  TgStatus (*judge)(const struct Trial *trial, const TgGap *gap, double eps, bool *passes);
  const TgProblem *problem;
  double eps; /* holds unless eps is the profile's own */
  int ranks;
  int64_t most_unknowns;
} Trial;

/* The next of 1, 1.5, 2, 3, 4, 5, 7, 10, ..., as the double that its text is read as. */
static double NextRoundNumber(double value)
{
  static const double steps[] = {1, 1.5, 2, 3, 4, 5, 7, 10, 15};
  const double decade = pow(10, floor(log10(value))), *step = steps;
  while (*step * decade <= value * (1 + 1e-9)) step++;
  double next = *step * decade;
  (void)TgParseNumber(TgFormatRounded(next, 2).text, &next);
  return next;
}

static TgStatus Try(const Trial *trial, const TgProfileShape *shape, bool *passes)
{
  TgGap *gap = NULL;
  const double eps = TgEpsIsFromProfile(trial->problem) ? shape->eps : trial->eps;
  TgStatus status = TgProfileShapeGap(shape, &gap);
  if (!status) status = trial->judge(trial, gap, eps, passes);
  TgGapDestroy(gap);
  return status;
}

/* The shortest round cutoff up to the period that passes; 0 if there is none. */
static TgStatus FindCutoff(const Trial *trial, double *cutoff)
{
  const TgProfile *profile = trial->problem->profile;
  const double period = profile->wall.period;
  bool passes = false;
  TgStatus status = TG_OK;
  *cutoff = NextRoundNumber(fmax(profile->shape.cutoff, period / (1.5 * fmax(profile->shape.h.modes, 1))));
  while (!status && !passes && *cutoff <= period) {
    TgProfileShape shape;
    if (TgProfileRefilter(profile, *cutoff, &shape) == TG_OK) status = Try(trial, &shape, &passes);
    if (!passes) *cutoff = NextRoundNumber(*cutoff);
  }
  if (!passes) *cutoff = 0;
  return status;
}

static TgStatus TheoremLimit(const TgGap *gap, double *limit)
{
  TgEnclosure radius = {0};
  const TgStatus status = TgGapRadii(gap, 0, &radius);
  *limit = radius.lower / 3;
  return status;
}

static TgStatus WithinTheorem(const Trial *trial, const TgGap *gap, double eps, bool *passes)
{
  (void)trial;
  double limit;
  const TgStatus status = TheoremLimit(gap, &limit);
  *passes = eps <= limit;
  return status;
}

TgStatus TgAdviseOnTheorem(const TgRun *run, const TgProblem *problem)
{
  if (problem->eps.count == 0) return TG_OK;
  double limit = 0, cutoff = 0;
  TgStatus status = TheoremLimit(problem->channel.gap, &limit);
  if (status || problem->eps.values[0] <= limit) return status;
  status = FindCutoff(&(Trial){.judge = WithinTheorem, .problem = problem, .eps = problem->eps.values[0]},
                      &cutoff);
  if (status) return status;
  TgRunPrint(run,
             "This wall is too rough for the theorem, which needs eps <= %s and has %.4g: the bounds "
             "guarantee nothing.\n",
             TgFormatLimit(limit).text, problem->eps.values[0]);
  if (cutoff > 0)
    TgRunPrint(run, "With -cutoff %s the wall is smoother, and within the theorem.\n",
               TgFormatNumber(cutoff).text);
  else
    TgRunPrint(
        run, "No cutoff up to the period cures that, since the longest wave is too steep for this gap.%s\n",
        TgProfileHasUnits(problem->profile) ? "" : " If x and the gap differ in unit, give -units or -eps.");
  return TG_OK;
}

static TgStatus MeshFits(const Trial *trial, const TgGap *gap, double eps, bool *passes)
{
  TgSeries *series = NULL;
  TgForecast forecast = {0};
  const TgStatus status = TgSeriesCreate(gap, trial->problem->channel.drive.speeds, &series);
  *passes = !status && !TgSolveForecast(series, eps, &trial->problem->settings, trial->ranks, &forecast) &&
            forecast.unknowns <= trial->most_unknowns;
  TgSeriesDestroy(series);
  return status;
}

/* Aims the trial at the eps with the largest mesh. Returns whether that mesh is refused. */
static bool FindLargestMesh(Trial *trial)
{
  const TgProblem *problem = trial->problem;
  bool refused = false;
  for (int i = 0; i < problem->eps.count; i++) {
    TgForecast forecast;
    const TgStatus status =
        TgSolveForecast(problem->series, problem->eps.values[i], &problem->settings, trial->ranks, &forecast);
    if (forecast.unknowns <= trial->most_unknowns) continue;
    trial->most_unknowns = forecast.unknowns;
    trial->eps = problem->eps.values[i];
    refused = status == TG_BAD_INPUT;
  }
  return refused;
}

TgStatus TgAdviseOnMesh(const TgRun *run, const TgProblem *problem, TgStatus status)
{
  if ((status != TG_BAD_INPUT && status != TG_INACCURATE) || run->rank > 0 || !problem->profile ||
      !problem->series)
    return status;
  char message[TG_MESSAGE_SIZE];
  (void)snprintf(message, sizeof message, "%s", TgLastError());
  Trial trial = {.judge = MeshFits, .problem = problem, .ranks = run->ranks};
  const bool refused = FindLargestMesh(&trial);
  if (trial.most_unknowns == 0 || (status == TG_BAD_INPUT && !refused)) return TgFail(status, "%s", message);
  if (!refused) trial.most_unknowns /= 2;
  double cutoff = 0;
  if (FindCutoff(&trial, &cutoff) || cutoff == 0)
    return TgFail(status, "%s. No -cutoff of the profile cures that%s", message,
                  refused ? "" : "; ask for fewer -digits");
  return TgFail(status, "%s. The wall is too rough for the mesh: with -cutoff %s %s", message,
                TgFormatNumber(cutoff).text,
                refused ? "it is smoother, and a mesh fits"
                        : "it is smoother, and needs at most half the unknowns");
}
