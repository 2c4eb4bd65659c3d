#include "app/cli/problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "app/cli/parameters.h"
#include "app/cli/profile_options.h"
#include "base/status.h"
#include "expansion/series.h"
#include "validate/forecast.h"
#include "validate/plan.h"

enum { MAX_INTERVALS = 100000000 };
static const double largest_speed = 1e50;

const TgOption tg_gap_options[] = {
    {"a", "A", "0.2", "the paper's sine gap, with minimum A and maximum 1"},
    {"gap", "FORMULA", NULL,
     "any smooth h(x) > 0 of period 1, from numbers, x pi + - * / ^ ( ) and sin cos tan exp log sqrt sinh "
     "cosh tanh atan"},
    {"set", "NAME=VALUE", NULL, "values of the formula's named parameters, with commas between"},
    {"profile", "FILE", NULL,
     "h from a table of x and gap, scaled so that the period and the largest gap are 1; eps then comes from "
     "the data"},
    {"period", "W", NULL, "the profile's period, in the unit of its x; found from the data by default"},
    {"clearance", "C", NULL,
     "the profile holds a wall's heights, and this is the smallest gap, in their unit"},
    {"cutoff", "L", NULL,
     "filter out waves shorter than this, in the unit of x; by default period/15 for rough data, and none "
     "for smooth"},
    {"columns", "X,H", NULL, "the profile's columns, by name or by number from 1; found by default"},
    {"units", "X,H", NULL, "their units, such as mm,um; read from the file by default"},
    {0}};

const TgOption tg_speed_options[] = {
    {"v0", "V", "-0.5", "the speed of the flat wall"}, {"v1", "V", "1", "the speed of the curved wall"}, {0}};

const TgOption tg_eps_list_options[] = {
    {"eps", "LIST", "0.04:0.3:21", "aspect ratios: 0.05,0.1, or LO:HI:N for N spaced geometrically"}, {0}};

const TgOption tg_one_eps_options[] = {{"eps", "EPS", "0.099", "the aspect ratio"}, {0}};

const TgOption tg_order_options[] = {
    {"orders", "LIST", "0,2,4,10,20", "the even orders after which the series is cut off"}, {0}};

const TgOption tg_resolution_options[] = {
    {"across", "N", NULL, "node intervals across the gap, a multiple of 4; turns refinement off"},
    {"along", "M", NULL, "node intervals along the gap, a multiple of 4; turns refinement off too"},
    {0}};

const TgOption tg_accuracy_options[] = {
    {"method", "METHOD", "auto",
     "direct solves for the flow, defect for flow minus series, and auto chooses"},
    {"digits", "D", "6", "refine until the estimated relative error is below 10^-D"},
    {0}};

const TgOption tg_mesh_options[] = {
    {"mesh", "FILE", NULL, "solve on this periodic quartic Gmsh mesh of the same gap and eps"}, {0}};

static const char *const conflicts[][2] = {
    {"a", "gap"},       {"a", "profile"},    {"gap", "profile"}, {"a", "set"},       {"across", "digits"},
    {"mesh", "across"}, {"along", "digits"}, {"mesh", "along"},  {"mesh", "digits"}, {"set", "profile"}};
enum { CONFLICT_COUNT = sizeof conflicts / sizeof *conflicts };

static bool Takes(const TgOptions *options, const TgOption *group)
{
  for (int i = 0; i < TG_MAX_OPTION_GROUPS; i++)
    if (TgOptionsGrammar(options)->groups[i] == group) return true;
  return false;
}

static TgStatus Exclude(const TgOptions *options, const char *first, const char *second)
{
  if (!TgOptionGiven(options, first) || !TgOptionGiven(options, second)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-%s conflicts with -%s; give only one of them", first, second);
}

static TgStatus CheckConflicts(const TgOptions *options)
{
  TgStatus status = TG_OK;
  for (int i = 0; i < CONFLICT_COUNT && !status; i++)
    status = Exclude(options, conflicts[i][0], conflicts[i][1]);
  return status;
}

static bool IsDecided(const TgOptions *options, const char *name)
{
  for (int i = 0; i < CONFLICT_COUNT; i++)
    for (int side = 0; side < 2; side++)
      if (!strcmp(conflicts[i][side], name) && TgOptionGiven(options, conflicts[i][1 - side])) return true;
  return TgOptionGiven(options, name);
}

TgStatus TgInheritOptions(TgOptions *options, const TgOptions *defaults)
{
  TgStatus status = CheckConflicts(defaults);
  const TgOption *option;
  for (int i = 0; !status && (option = TgGrammarOption(TgOptionsGrammar(options), i)); i++)
    if (!IsDecided(options, option->name)) status = TgOptionsCopy(options, defaults, option->name);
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
  else return TgFail(TG_BAD_INPUT, "-method %.60s: must be direct, defect or auto", text);
  return TG_OK;
}

static TgStatus ReadSettings(const TgOptions *options, TgOrders *orders, TgSettings *settings)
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

static TgStatus ReadSpeed(const TgOptions *options, const char *name, double *speed)
{
  const TgStatus status = TgOptionNumber(options, name, speed);
  if (status || fabs(*speed) <= largest_speed) return status;
  return TgFail(TG_BAD_INPUT, "-%s: the limit is %g in size; results are linear in the speeds, so scale them",
                name, largest_speed);
}

static TgStatus ReadGap(const TgOptions *options, const TgParameter *varied, TgProblem *problem, TgGap **gap)
{
  if (TgOptionGiven(options, "profile") && varied)
    return TgFail(TG_BAD_INPUT, "-vary: a profile has no parameters; list its cases in a batch file");
  if (TgOptionGiven(options, "profile")) return TgReadProfileGap(options, problem, gap);
  if (TgOptionGiven(options, "gap")) return TgReadFormulaGap(options, varied, gap);
  if (TgOptionGiven(options, "set"))
    return TgFail(TG_BAD_INPUT, "-set: gives values to the parameters of a formula, so it needs -gap");
  double a = varied ? varied->value : 0;
  const TgStatus status = varied ? TG_OK : TgOptionNumber(options, "a", &a);
  return status ? status : TgOptionBlame(TgGapCreateSine(a, gap), "a");
}

TgStatus TgProblemReadMember(const TgOptions *options, const TgParameter *varied, TgProblem *problem)
{
  *problem = (TgProblem){0};
  TgStatus status = CheckConflicts(options);
  if (!status) status = TgCheckProfileOptions(options);
  if (!status) status = ReadSpeed(options, "v0", &problem->channel.drive.speeds.bottom);
  if (!status) status = ReadSpeed(options, "v1", &problem->channel.drive.speeds.top);
  if (!status) status = ReadEps(options, &problem->eps);
  if (!status) status = ReadSettings(options, &problem->orders, &problem->settings);
  TgGap *gap = NULL;
  if (!status && Takes(options, tg_gap_options)) status = ReadGap(options, varied, problem, &gap);
  if (!status && gap) status = TgChannelAbove(NULL, gap, problem->channel.drive, &problem->channel);
  TgGapDestroy(gap);
  if (!status && problem->channel.gap && Takes(options, tg_speed_options))
    status = TgSeriesOfChannel(&problem->channel, &problem->series);
  return status;
}

TgStatus TgProblemRead(const TgOptions *options, TgProblem *problem)
{
  return TgProblemReadMember(options, NULL, problem);
}

void TgProblemClear(TgProblem *problem)
{
  TgSeriesDestroy(problem->series);
  TgChannelRelease(&problem->channel);
  TgProfileDestroy(problem->profile);
  free(problem->eps.values);
  *problem = (TgProblem){0};
}
