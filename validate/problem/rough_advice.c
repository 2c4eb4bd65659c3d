#include "validate/problem/rough_advice.h"

#include <stdio.h>

#include "base/status.h"
#include "geometry/channel.h"
#include "text/number.h"
#include "validate/problem/profile_options.h"

enum { MANY_VERTICES = 100 };

TgRoughCase TgRoughCaseOf(const TgProblem *problem)
{
  return (TgRoughCase){problem->measured, problem->series, problem->eps, TgEpsIsFromProfile(problem)};
}

TgStatus TgAdviseOnMesh(const TgProblem *problem, int ranks, TgStatus status)
{
  if ((status != TG_BAD_INPUT && status != TG_INACCURATE) || !problem->measured || !problem->series)
    return status;
  char message[TG_MESSAGE_SIZE];
  (void)snprintf(message, sizeof message, "%s", TgLastError());
  if (TgChannelHasCorners(&problem->channel)) {
    const TgMeasured *measured = problem->measured;
    const size_t vertices = (measured->top ? measured->top->polygon.count : 0) +
                            (measured->bottom ? measured->bottom->polygon.count : 0);
    if (vertices < MANY_VERTICES) return status;
    return TgFail(status,
                  "%s. To follow its rows, the fit has %zu vertices; a larger -fit_tolerance or a "
                  "-cutoff gives a simpler wall",
                  message, vertices);
  }
  const TgRoughCase rough = TgRoughCaseOf(problem);
  const TgMeshAdvice advice = TgCutoffForMesh(&rough, &problem->settings, ranks, status == TG_BAD_INPUT);
  if (!advice.applies) return TgFail(status, "%s", message);
  if (advice.cutoff == 0)
    return TgFail(status, "%s. No -cutoff of the profile cures that%s", message,
                  advice.is_refused ? "" : "; ask for fewer -digits");
  return TgFail(status, "%s. The wall is too rough for the mesh: with -cutoff %s %s", message,
                TgFormatNumber(advice.cutoff).text,
                advice.is_refused ? "it is smoother, and a mesh fits"
                                  : "it is smoother, and needs at most half the unknowns");
}
