#include "validate/problem/problem.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "expansion/series.h"
#include "geometry/channel.h"
#include "text/number.h"
#include "text/quantity.h"
#include "text/table.h"
#include "validate/problem/channel_options.h"
#include "validate/problem/drive_options.h"
#include "validate/problem/parameters.h"
#include "validate/problem/profile_options.h"
#include "validate/solve/route.h"
#include "validate/solve/solution.h"

enum { MAX_INTERVALS = 100000000 };

const TgOption tg_eps_list_options[] = {
    {"eps", "LIST", "0.04:0.3:21", "aspect ratios: 0.05,0.1, or LO:HI:N for N spaced geometrically"}, {0}};

const TgOption tg_one_eps_options[] = {{"eps", "EPS", "0.099", "the aspect ratio"}, {0}};

const TgOption tg_order_options[] = {
    {"orders", "LIST", "0,2,4,10,20", "the even orders after which the series is cut off"},
    {"tolerance", "T%", "2%",
     "the relative error that is good enough, in flux or pressure drop, pressure, a sliding flat wall's drag "
     "and, "
     "with -ambient_at, load"},
    {0}};

const TgOption tg_resolution_options[] = {
    {"across", "N", NULL, "node intervals across the gap, a multiple of 4; turns refinement off"},
    {"along", "M", NULL, "node intervals along the gap, a multiple of 4; turns refinement off too"},
    {0}};

const TgOption tg_accuracy_options[] = {
    {"method", "METHOD", "auto",
     "finite elements for the flow (direct), for flow minus series (defect), or the better one (auto); or "
     "ritz, with no mesh, for smooth walls"},
    {"digits", "D", "6", "refine until the relative error is below 10^-D; with corners, 4 unless given"},
    {0}};

const TgOption tg_max_order_options[] = {{"max_order", "N", "20", "the last term, at most 50"}, {0}};

const TgOption tg_mesh_options[] = {
    {"mesh", "FILE", NULL,
     "solve on this periodic Gmsh mesh of the same walls and eps, in triangles of any order"},
    {0}};

/* Of each set, one option may be given. */
static const char *const alternatives[][6] = {{"a", "gap", "top", "polygon", "profile"},
                                              {"bottom", "bottom_polygon", "bottom_profile"},
                                              {"dp", "flux"},
                                              {"across", "digits", "mesh"},
                                              {"along", "digits", "mesh"}};
enum { ALTERNATIVE_SETS = sizeof alternatives / sizeof *alternatives };

static bool Takes(const TgOptions *options, const TgOption *group)
{
  for (int i = 0; i < TG_MAX_OPTION_GROUPS; i++)
    if (TgOptionsGrammar(options)->groups[i] == group) return true;
  return false;
}

/* A given option that excludes this one, or NULL. */
static const char *Rival(const TgOptions *options, const char *name)
{
  for (int set = 0; set < ALTERNATIVE_SETS; set++) {
    const char *rival = NULL;
    bool is_member = false;
    for (const char *const *other = alternatives[set]; *other; other++)
      if (!strcmp(*other, name)) is_member = true;
      else if (!rival && TgOptionGiven(options, *other)) rival = *other;
    if (is_member && rival) return rival;
  }
  return NULL;
}

static TgStatus CheckConflicts(const TgOptions *options)
{
  for (int set = 0; set < ALTERNATIVE_SETS; set++)
    for (const char *const *name = alternatives[set]; *name; name++)
      if (TgOptionGiven(options, *name) && Rival(options, *name))
        return TgFail(TG_BAD_INPUT, "-%s conflicts with -%s; give only one of them", *name,
                      Rival(options, *name));
  return TG_OK;
}

/* -set adds up, where there may be a formula. Without a profile, -period and -eps each decide eps. */
static bool IsDecided(const TgOptions *options, const TgOptions *defaults, const char *name)
{
  if (!strcmp(name, "set")) return Rival(options, "gap") && !TgHasFormula(options);
  if (!TgIsMeasured(options) && !TgIsMeasured(defaults) &&
      ((!strcmp(name, "eps") && TgOptionGiven(options, "period")) ||
       (!strcmp(name, "period") && TgOptionGiven(options, "eps"))))
    return true;
  return TgOptionGiven(options, name) || Rival(options, name);
}

TgStatus TgInheritOptions(TgOptions *options, const TgOptions *defaults)
{
  TgStatus status = CheckConflicts(defaults);
  const TgOption *option;
  for (int i = 0; !status && (option = TgGrammarOption(TgOptionsGrammar(options), i)); i++)
    if (!IsDecided(options, defaults, option->name)) status = TgOptionsCopy(options, defaults, option->name);
  return status;
}

static TgStatus ReadEps(const TgOptions *options, TgList *eps)
{
  const char *text = TgOptionText(options, "eps");
  if (!text) return TG_OK;
  TgStatus status = TgParseList(text, TG_SPACED_GEOMETRICALLY, eps);
  if (!status && eps->count > 1 && Takes(options, tg_one_eps_options))
    status = TgFail(TG_BAD_INPUT, "this command takes one eps; sweep takes a list");
  if (!status && Takes(options, tg_accuracy_options) && eps->values[0] < TG_SMALLEST_EPS)
    status = TgFail(TG_BAD_INPUT, "%g is below the limit of %g for a solve; bound takes any eps",
                    eps->values[0], TG_SMALLEST_EPS);
  return TgOptionBlame(status, "eps");
}

static TgStatus ReadIntervals(const TgOptions *options, const char *name, int *count)
{
  const TgStatus status = TgOptionInteger(options, name, 4, MAX_INTERVALS, count);
  if (status || *count % 4 == 0) return status;
  const int below = *count / 4 * 4;
  return TgFail(TG_BAD_INPUT, "-%s %d: must be a multiple of 4 (try %d or %d)", name, *count, below,
                below + 4);
}

static TgStatus ReadMethod(const TgOptions *options, TgMethod *method)
{
  const char *text = TgOptionText(options, "method");
  if (!text || !strcmp(text, "auto")) *method = TG_METHOD_AUTO;
  else if (!strcmp(text, "direct")) *method = TG_METHOD_DIRECT;
  else if (!strcmp(text, "defect")) *method = TG_METHOD_DEFECT;
  else if (!strcmp(text, "ritz")) *method = TG_METHOD_RITZ;
  else return TgFail(TG_BAD_INPUT, "-method %.60s: must be direct, defect, ritz or auto", text);
  return TG_OK;
}

static TgStatus ReadSettings(const TgOptions *options, TgOrders *orders, TgSolveSettings *settings)
{
  const char *order_text = TgOptionText(options, "orders");
  TgStatus status = order_text ? TgOptionBlame(TgParseOrders(order_text, orders), "orders") : TG_OK;
  settings->orders = orders->values;
  settings->order_count = orders->count;
  settings->mesh_file = TgOptionText(options, "mesh");
  if (!status) status = ReadMethod(options, &settings->method);
  if (!status) status = ReadIntervals(options, "across", &settings->across);
  if (!status) status = ReadIntervals(options, "along", &settings->along);
  if (!status && !TgSettingsFixMesh(settings))
    status = TgOptionInteger(options, "digits", 1, TG_MOST_DIGITS, &settings->digits);
  return status;
}

static TgStatus ReadTolerance(const TgOptions *options, double *tolerance)
{
  const char *text = TgOptionText(options, "tolerance");
  bool is_percentage;
  return text ? TgOptionBlame(TgParsePercentage(text, tolerance, &is_percentage), "tolerance") : TG_OK;
}

static void TakeOwnEps(const TgOptions *options, TgProblem *problem)
{
  if (problem->own_eps == 0 || problem->eps.count == 0 || TgOptionGiven(options, "eps")) return;
  problem->eps.count = 1;
  problem->eps.values[0] = problem->own_eps;
}

static void AdaptToCorners(const TgOptions *options, TgProblem *problem)
{
  TgOrders *orders = &problem->orders;
  if (orders->count && orders->values[orders->count - 1] > 0 && TgOptionGiven(options, "orders"))
    TgProblemCaution(problem,
                     "on walls with corners the series has order 0 alone, so higher orders are left out");
  if (orders->count) *orders = (TgOrders){.count = 1};
  problem->settings.order_count = orders->count;
  if (problem->settings.digits && !TgOptionGiven(options, "digits"))
    problem->settings.digits = TG_CORNER_DIGITS;
}

TgStatus TgReadMaxOrder(const TgOptions *options, TgProblem *problem, int *max_order)
{
  const TgStatus status = TgOptionOrder(options, "max_order", max_order);
  if (status || *max_order == 0 || !TgChannelHasCorners(&problem->channel)) return status;
  TgProblemCaution(problem, "on walls with corners the series has order 0 alone");
  *max_order = 0;
  return TG_OK;
}

static TgStatus GatherLabels(const TgOptions *options, TgProblem *problem)
{
  TgParameters parameters;
  const TgStatus status = TgReadParameters(options, &parameters);
  if (status) return status;
  problem->labels = TgOptionsLabels(options) ? json_deep_copy(TgOptionsLabels(options)) : json_object();
  bool failed = !problem->labels;
  for (const TgParameter *item = parameters.items; item < parameters.items + parameters.count; item++)
    failed |=
        json_object_set_new(problem->labels, item->name, json_string(TgFormatNumber(item->value).text)) != 0;
  if (json_object_size(problem->labels) > TG_TABLE_MOST_CARRIED)
    TgProblemCaution(
        problem,
        "there are more columns and parameters of your own than a table carries, so the last are left out");
  return failed ? TgOutOfMemory() : TG_OK;
}

static TgStatus ReadChannel(const TgOptions *options, TgProblem *problem)
{
  TgStatus status = problem->channel.gap ? TG_OK : TgReadWalls(options, problem);
  if (!status) TgCautionOfFit(options, problem);
  if (!status) status = TgCheckEpsSource(options, problem);
  if (!status) TakeOwnEps(options, problem);
  if (!status) status = TgReadDrive(options, problem);
  if (!status) status = GatherLabels(options, problem);
  if (!status && TgChannelHasCorners(&problem->channel)) AdaptToCorners(options, problem);
  return status;
}

static TgStatus ReadAllButSeries(const TgOptions *options, TgProblem *problem)
{
  TgStatus status = CheckConflicts(options);
  if (!status) status = ReadEps(options, &problem->eps);
  if (!status) status = ReadSettings(options, &problem->orders, &problem->settings);
  if (!status) status = ReadTolerance(options, &problem->tolerance);
  if (!status && Takes(options, tg_gap_options)) status = ReadChannel(options, problem);
  return status;
}

TgStatus TgProblemReadWalls(const TgOptions *options, TgProblem *problem)
{
  *problem = (TgProblem){0};
  return ReadAllButSeries(options, problem);
}

static void KeepOnlyWallsAndSeries(TgProblem *problem)
{
  free(problem->eps.values);
  json_decref(problem->labels);
  memset(problem->cautions, 0, sizeof problem->cautions);
  problem->eps = (TgList){0};
  problem->labels = NULL;
  problem->orders = (TgOrders){0};
  problem->settings = (TgSolveSettings){0};
  problem->tolerance = 0;
}

TgStatus TgProblemReadAgain(const TgOptions *options, TgProblem *problem)
{
  KeepOnlyWallsAndSeries(problem);
  TgStatus status = ReadAllButSeries(options, problem);
  if (status || !problem->channel.gap) return status;
  status = TgCheckDriven(options, problem);
  if (status || (problem->series && TgChannelsAreSame(TgSeriesChannel(problem->series), &problem->channel)))
    return status;
  TgSeriesDestroy(problem->series);
  return TgSeriesOfChannel(&problem->channel, &problem->series);
}

TgStatus TgProblemRead(const TgOptions *options, TgProblem *problem)
{
  *problem = (TgProblem){0};
  return TgProblemReadAgain(options, problem);
}

void TgProblemClear(TgProblem *problem)
{
  TgSeriesDestroy(problem->series);
  TgChannelRelease(&problem->channel);
  TgMeasuredDestroy(problem->measured);
  free(problem->eps.values);
  json_decref(problem->labels);
  *problem = (TgProblem){0};
}
