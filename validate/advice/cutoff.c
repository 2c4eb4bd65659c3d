#include "validate/advice/cutoff.h"

#include <math.h>

#include "expansion/series.h"
#include "text/number.h"
#include "validate/solve/solution.h"

/* What a smoother wall must do: have a mesh that fits, or without settings, lie within the theorem. */
typedef struct {
  const TgRoughCase *rough;
  double eps; /* holds unless eps is the profile's own */
  const TgSolveSettings *settings;
  int ranks;
  int64_t most_unknowns;
} Trial;

/* The next of 1, 1.5, 2, 3, 4, 5, 7, 10, ..., as the double that its text is read as. */
static double NextRoundNumber(double value)
{
  static const double steps[] = {1, 1.5, 2, 3, 4, 5, 7, 10, 15};
  const double decade = pow(10, floor(log10(value))), *step = steps;
  while (*step * decade <= value * (1 + 1e-9)) step++;
  return TgRounded(*step * decade, 2);
}

/* A cutoff with which the walls touch does not pass. */
static TgStatus Try(const Trial *trial, double cutoff, bool *passes)
{
  TgScaledChannel scaled;
  TgSeries *series = NULL;
  if (TgMeasuredRefilter(trial->rough->measured, cutoff, &scaled)) return TG_OK;
  scaled.channel.drive = TgSeriesChannel(trial->rough->series)->drive;
  TgStatus status = TgSeriesOfChannel(&scaled.channel, &series);
  const double eps = trial->rough->eps_is_own ? scaled.eps : trial->eps;
  TgForecast forecast = {0};
  double limit = 0;
  if (!status && !trial->settings) status = TgSeriesTheoremLimit(series, &limit);
  *passes = !status && trial->settings
                ? !TgSolveForecast(series, eps, trial->settings, trial->ranks, &forecast) &&
                      forecast.unknowns <= trial->most_unknowns
                : eps <= limit;
  TgSeriesDestroy(series);
  TgChannelRelease(&scaled.channel);
  return status;
}

/* Where the search starts. A polygon has every mode, but many are slow to try. */
static int ModesOf(const TgProfile *profile)
{
  return !profile ? 0 : profile->shape.is_polygon ? TG_PROFILE_MAX_MODES / 4 : profile->shape.waves.modes;
}

/* The shortest round cutoff up to the period that passes; 0 if there is none. */
static TgStatus FindCutoff(const Trial *trial, double *cutoff)
{
  const TgMeasured *measured = trial->rough->measured;
  const double period = measured->scaled.period;
  const int modes = (int)fmax(ModesOf(measured->top), ModesOf(measured->bottom));
  bool passes = false;
  TgStatus status = TG_OK;
  *cutoff = NextRoundNumber(fmax(measured->leading->shape.cutoff, period / (1.5 * fmax(modes, 1))));
  while (!status && !passes && *cutoff <= period) {
    status = Try(trial, *cutoff, &passes);
    if (!passes) *cutoff = NextRoundNumber(*cutoff);
  }
  if (!passes) *cutoff = 0;
  return status;
}

TgStatus TgCutoffForTheorem(const TgRoughCase *rough, double *cutoff)
{
  return FindCutoff(&(Trial){.rough = rough, .eps = rough->eps.values[0]}, cutoff);
}

/* Aims the trial at the eps with the largest mesh. Returns whether that mesh is refused. */
static bool FindLargestMesh(Trial *trial)
{
  const TgList eps = trial->rough->eps;
  bool refused = false;
  for (int i = 0; i < eps.count; i++) {
    TgForecast forecast = {0};
    const TgStatus status =
        TgSolveForecast(trial->rough->series, eps.values[i], trial->settings, trial->ranks, &forecast);
    if (forecast.unknowns <= trial->most_unknowns) continue;
    trial->most_unknowns = forecast.unknowns;
    trial->eps = eps.values[i];
    refused = status == TG_BAD_INPUT;
  }
  return refused;
}

TgMeshAdvice TgCutoffForMesh(const TgRoughCase *rough, const TgSolveSettings *settings, int ranks,
                             bool only_if_refused)
{
  Trial trial = {.rough = rough, .settings = settings, .ranks = ranks};
  TgMeshAdvice advice = {.is_refused = FindLargestMesh(&trial)};
  advice.applies = trial.most_unknowns > 0 && (advice.is_refused || !only_if_refused);
  if (!advice.is_refused) trial.most_unknowns /= 2;
  if (advice.applies && FindCutoff(&trial, &advice.cutoff)) advice.cutoff = 0;
  return advice;
}
