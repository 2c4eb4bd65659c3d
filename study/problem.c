#include "study/problem.h"

#include <stdlib.h>
#include <string.h>

#include "text/result.h"
#include "text/status.h"
#include "validate/solve/route.h"

enum { MAX_SEARCH_ORDER = 20 };

/* ---- By the table ---- */

static TgStatus CheckNeeds(const TgProblem *problem, const TgOption *option)
{
  if (!option->needs || TgAnyGiven(&problem->options, option->needs) ||
      (TgIsListed("samples", option->needs) && TgIsSampled(problem)))
    return TG_OK;
  const int first = (int)strcspn(option->needs, ",");
  return TgFail(TG_BAD_INPUT, "-%s: needs -%.*s%s", option->name, first, option->needs,
                option->needs[first] ? ", or another such wall" : "");
}

/* A unit makes a value one in SI, which has a meaning only beside a viscosity, unless it is a length. */
static TgStatus CheckUnit(const TgOptions *options, const TgOption *option)
{
  bool has_unit = false;
  const char *const text = TgOptionText(options, option->name);
  if (option->part != TG_OF_DRIVE || !option->si || !strcmp(option->si, "m") ||
      TgOptionGiven(options, "viscosity") ||
      TgParseQuantity(text, TgSiUnitOf(option, text), &(double){0}, &has_unit) || !has_unit)
    return TG_OK;
  return TgFail(TG_BAD_INPUT, "-%s: has a unit, so it needs -viscosity and walls with lengths", option->name);
}

static TgStatus ReadPart(TgProblem *problem, TgOptionPart part)
{
  const TgOptions *const options = &problem->options;
  TgStatus status = TG_OK;
  for (const TgOption *option = tg_options; option->name && !status; option++) {
    if (option->part != part || !(option->uses & options->use)) continue;
    const bool is_given = TgOptionGiven(options, option->name);
    if (is_given) status = CheckNeeds(problem, option);
    if (is_given && !status) status = CheckUnit(options, option);
    if (!status && option->field && (is_given || option->fallback))
      status = TgReadOption(options, option->name, (char *)problem + option->field);
  }
  return status;
}

/* ---- What is asked ---- */

static TgStatus ReadEps(const TgOptions *options, TgList *eps)
{
  const char *const text = TgOptionText(options, "eps");
  if (!text) return TG_OK;
  TgStatus status = TgParseList(text, TG_SPACED_GEOMETRICALLY, eps);
  if (!status && eps->count > 1 && TgFindOption(options->use, "eps")->form != TG_FORM_LIST)
    status = TgFail(TG_BAD_INPUT, "this command takes one eps; sweep takes a list");
  if (!status && TgFindOption(options->use, "method") && eps->values[0] < TG_SMALLEST_EPS)
    status = TgFail(TG_BAD_INPUT, "%g is below the limit of %g for a solve; bound takes any eps",
                    eps->values[0], TG_SMALLEST_EPS);
  return TgOptionBlame(status, "eps");
}

static TgStatus ReadOrders(const TgOptions *options, TgOrders *orders)
{
  const char *const text = TgOptionText(options, "orders");
  if (!text || (TgOptionGiven(options, "no_fields") && !TgOptionGiven(options, "orders"))) return TG_OK;
  TgStatus status = TgParseOrders(text, orders);
  if (!status && options->use == TG_FOR_TIGHTEN && orders->values[orders->count - 1] > MAX_SEARCH_ORDER)
    status = TgFail(TG_BAD_INPUT, "tighten searches up to order %d", MAX_SEARCH_ORDER);
  return TgOptionBlame(status, "orders");
}

static TgStatus CheckIntervals(const char *name, int count)
{
  if (count % 4 == 0) return TG_OK;
  const int below = count / 4 * 4;
  return TgFail(TG_BAD_INPUT, "-%s %d: must be a multiple of 4 (try %d or %d)", name, count, below,
                below + 4);
}

static TgStatus ReadWhatIsAsked(TgProblem *problem)
{
  free(problem->asked.eps.values);
  memset(&problem->asked, 0, sizeof problem->asked);
  TgSolveSettings *const settings = &problem->asked.settings;
  TgStatus status = ReadEps(&problem->options, &problem->asked.eps);
  if (!status) status = ReadOrders(&problem->options, &problem->asked.orders);
  if (!status) status = ReadPart(problem, TG_OF_SOLVE);
  if (!status) status = CheckIntervals("across", settings->across);
  if (!status) status = CheckIntervals("along", settings->along);
  if (TgSettingsFixMesh(settings)) settings->digits = 0;
  /* The last of the choices, "elements", is auto without its preference. */
  settings->prefers_ritz = settings->method == TG_METHOD_AUTO;
  if (settings->method > TG_METHOD_RITZ) settings->method = TG_METHOD_AUTO;
  return status;
}

static void AdaptToWalls(TgProblem *problem)
{
  const TgOptions *const options = &problem->options;
  TgList *const eps = &problem->asked.eps;
  TgOrders *const orders = &problem->asked.orders;
  if (problem->walls.eps > 0 && eps->count > 0 && !TgOptionGiven(options, "eps")) {
    eps->count = 1;
    eps->values[0] = problem->walls.eps;
  }
  if (problem->channel.gap && TgChannelHasCorners(&problem->channel))
    problem->asked.corner_norms =
        TgOptionGiven(options, "digits") ? TG_CORNER_NORMS_ASKED : TG_CORNER_NORMS_ROUGH;
  if (TgIsSurface(options) || TgServes(&problem->channel, TG_TOOL_HIGHER_ORDERS)) return;
  if (orders->count && orders->values[orders->count - 1] > 0 && TgOptionGiven(options, "orders"))
    TgWarn(problem, "on walls with corners the series has order 0 alone, so higher orders are left out");
  if (orders->count) *orders = (TgOrders){.count = 1};
  if (problem->asked.settings.digits && !TgOptionGiven(options, "digits"))
    problem->asked.settings.digits = TG_CORNER_DIGITS;
}

int TgLastTerm(TgProblem *problem)
{
  if (problem->asked.max_order == 0 || TgServes(&problem->channel, TG_TOOL_HIGHER_ORDERS))
    return problem->asked.max_order;
  TgWarn(problem, "on walls with corners the series has order 0 alone");
  return 0;
}

/* ---- The whole ---- */

void TgProblemForgetWalls(TgProblem *problem)
{
  TgChannelRelease(&problem->channel);
  TgMeasuredDestroy(problem->walls.measured);
  TgSurfaceWallsRelease(problem->walls.surface);
  problem->surface = NULL;
  memset(&problem->walls, 0, sizeof problem->walls);
}

void TgProblemShareWalls(TgProblem *problem, const TgProblem *other)
{
  problem->channel = TgChannelRetain(&other->channel);
  problem->walls = other->walls;
  TgMeasuredRetain(problem->walls.measured);
  TgSurfaceWallsRetain(problem->walls.surface);
}

static TgStatus ReadChannel(TgProblem *problem)
{
  const bool has_walls = problem->channel.gap || problem->walls.surface;
  TgStatus status = has_walls ? TG_OK : ReadPart(problem, TG_OF_WALLS);
  if (!status && !has_walls) status = TgReadWalls(problem);
  if (status) TgProblemForgetWalls(problem);
  else status = TgCheckWalls(problem);
  if (status) return status;
  AdaptToWalls(problem);
  status = TgChooseSurface(problem);
  TgStartDrive(problem);
  if (!status) status = ReadPart(problem, TG_OF_DRIVE);
  if (!status) status = TgCompleteDrive(problem);
  const bool has_inertia = problem->channel.gap && problem->channel.drive.re > 0;
  if (has_inertia && problem->asked.settings.digits && !TgOptionGiven(&problem->options, "digits"))
    problem->asked.settings.digits = TgDefaultDigits(&problem->channel);
  return status || problem->options.use == TG_FOR_MESH ? status : TgCheckDriven(problem);
}

TgStatus TgProblemRead(TgProblem *problem)
{
  json_array_clear(problem->warnings);
  TgStatus status = TgCheckRivals(&problem->options);
  if (!status) status = ReadPart(problem, TG_OF_RUN);
  if (!status) status = ReadWhatIsAsked(problem);
  if (!status && TgFindOption(problem->options.use, "gap")) status = ReadChannel(problem);
  problem->asked.settings.orders = problem->asked.orders.values;
  problem->asked.settings.order_count = problem->asked.orders.count;
  return status;
}
