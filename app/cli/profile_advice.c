#include "app/cli/profile_advice.h"

#include <stdio.h>

#include "app/output/channel_text.h"
#include "expansion/bounds.h"
#include "geometry/pieces.h"
#include "text/number.h"
#include "validate/cutoff_advice.h"
#include "validate/problem/profile_options.h"

static TgRoughCase RoughCase(const TgProblem *problem)
{
  return (TgRoughCase){problem->measured, problem->series, problem->eps, TgEpsIsFromProfile(problem)};
}

TgStatus TgAdviseOnTheorem(const TgRun *run, const TgProblem *problem)
{
  if (problem->eps.count == 0 || !problem->series || TgTheoremObstacle(&problem->channel)) return TG_OK;
  double limit = 0, cutoff = 0;
  TgStatus status = TgSeriesTheoremLimit(problem->series, &limit);
  if (status || problem->eps.values[0] <= limit) return status;
  const TgRoughCase rough = RoughCase(problem);
  status = TgCutoffForTheorem(&rough, &cutoff);
  if (status) return status;
  TgRunPrint(run,
             "This wall is too rough for the theorem, which needs eps <= %s and has %.4g: the paper's "
             "bounds guarantee nothing. The intervals hold all the same.\n",
             TgFormatLimit(limit).text, problem->eps.values[0]);
  if (cutoff > 0)
    TgRunPrint(run, "With -cutoff %s the wall is smoother, and within the theorem.\n",
               TgFormatNumber(cutoff).text);
  else
    TgRunPrint(run,
               "No cutoff up to the period cures that, since the longest wave is too steep for this gap.%s\n",
               TgProfileHasUnits(problem->measured->leading)
                   ? ""
                   : " If x and the gap differ in unit, give -units or -eps.");
  return TG_OK;
}

TgStatus TgAdviseOnMesh(const TgRun *run, const TgProblem *problem, TgStatus status)
{
  if ((status != TG_BAD_INPUT && status != TG_INACCURATE) || run->rank > 0 || !problem->measured ||
      TgChannelHasCorners(&problem->channel) || !problem->series)
    return status;
  char message[TG_MESSAGE_SIZE];
  (void)snprintf(message, sizeof message, "%s", TgLastError());
  const TgRoughCase rough = RoughCase(problem);
  const TgMeshAdvice advice = TgCutoffForMesh(&rough, &problem->settings, run->ranks, status == TG_BAD_INPUT);
  if (!advice.applies) return TgFail(status, "%s", message);
  if (advice.cutoff == 0)
    return TgFail(status, "%s. No -cutoff of the profile cures that%s", message,
                  advice.is_refused ? "" : "; ask for fewer -digits");
  return TgFail(status, "%s. The wall is too rough for the mesh: with -cutoff %s %s", message,
                TgFormatNumber(advice.cutoff).text,
                advice.is_refused ? "it is smoother, and a mesh fits"
                                  : "it is smoother, and needs at most half the unknowns");
}
