#include "validate/cli/profile_advice.h"

#include "geometry/gap.h"
#include "geometry/profile.h"
#include "text/number.h"
#include "validate/cli/profile_options.h"

#include <math.h>

/* Whether a smoother wall, at its eps, would do. */
typedef TgStatus (*Trial)(const TgRun *run, const TgProblem *problem, const TgGap *gap, double eps,
                          bool *passes);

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

static TgStatus Try(const TgRun *run, const TgProblem *problem, const TgProfileShape *shape, Trial trial,
                    bool *passes)
{
  TgGap *gap = NULL;
  const double eps = TgEpsIsFromProfile(problem) ? shape->eps : problem->eps.values[0];
  TgStatus status = TgProfileShapeGap(shape, &gap);
  if (!status) status = trial(run, problem, gap, eps, passes);
  TgGapDestroy(gap);
  return status;
}

/* The shortest round cutoff that passes and keeps the longest wave whole; 0 if there is none. */
static TgStatus FindCutoff(const TgRun *run, const TgProblem *problem, Trial trial, double *cutoff)
{
  const TgProfile *profile = problem->profile;
  const double period = profile->wall.period;
  bool passes = false;
  TgStatus status = TG_OK;
  *cutoff = NextRoundNumber(fmax(profile->shape.cutoff, period / (1.5 * fmax(profile->shape.h.modes, 1))));
  while (!status && !passes && *cutoff <= period) {
    TgProfileShape shape;
    if (TgProfileRefilter(profile, *cutoff, &shape) == TG_OK)
      status = Try(run, problem, &shape, trial, &passes);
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

static TgStatus WithinTheorem(const TgRun *run, const TgProblem *problem, const TgGap *gap, double eps,
                              bool *passes)
{
  (void)run;
  (void)problem;
  double limit;
  const TgStatus status = TheoremLimit(gap, &limit);
  *passes = eps <= limit;
  return status;
}

TgStatus TgAdviseOnTheorem(const TgRun *run, const TgProblem *problem)
{
  if (problem->eps.count == 0) return TG_OK;
  double limit = 0, cutoff = 0;
  TgStatus status = TheoremLimit(problem->gap, &limit);
  if (status || problem->eps.values[0] <= limit) return status;
  status = FindCutoff(run, problem, WithinTheorem, &cutoff);
  if (status) return status;
  TgRunPrint(run,
             "This wall is too rough for the theorem, which needs eps <= %.4g and has %.4g: the bounds "
             "guarantee nothing.\n",
             limit, problem->eps.values[0]);
  if (cutoff > 0)
    TgRunPrint(run, "With -cutoff %s the wall is smoother, and within the theorem.\n",
               TgFormatNumber(cutoff).text);
  else
    TgRunPrint(
        run, "No cutoff up to the period cures that, since the longest wave is too steep for this gap.%s\n",
        TgProfileHasUnits(problem->profile) ? "" : " If x and the gap differ in unit, give -units or -eps.");
  return TG_OK;
}
