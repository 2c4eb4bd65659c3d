#include "validate/problem/bound_options.h"

#include "base/status.h"
#include "geometry/channel.h"
#include "text/quantity.h"
#include "validate/solve/intervals.h"

TgStatus TgReadIntervalDigits(const TgOptions *options, const TgProblem *problem, int *digits)
{
  *digits = 0;
  if (!TgOptionGiven(options, "digits")) return TG_OK;
  const TgStatus status = TgOptionInteger(options, "digits", 1, TG_MOST_INTERVAL_DIGITS, digits);
  return status ? status : TgBlame(TgRequireTool(&problem->channel, TG_TOOL_RITZ), "-digits");
}

TgStatus TgCheckMeshFreeTolerance(const TgProblem *problem)
{
  if (problem->tolerance == 0 || !TgChannelHasCorners(&problem->channel)) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "-tolerance: at a corner Reynolds' error cannot be found without a mesh; solve and sweep give it");
}

bool TgToleranceIsRelative(const TgOptions *options)
{
  const char *text = TgOptionText(options, "tolerance");
  double tolerance;
  bool is_percentage = false;
  return text && !TgParsePercentage(text, &tolerance, &is_percentage) && is_percentage;
}

TgOrders TgOrdersToCompare(const TgOptions *options, const TgProblem *problem)
{
  if (TgOptionGiven(options, "orders")) return problem->orders;
  TgOrders orders = {.count = problem->orders.values[problem->orders.count - 1] / 2 + 1};
  for (int i = 0; i < orders.count; i++) orders.values[i] = 2 * i;
  return orders;
}
