#include "validate/solve/route.h"

#include <math.h>
#include <stdio.h>

#include "expansion/bounds.h"
#include "fem/element/element.h"
#include "fem/solvers/options.h"
#include "meshes/graded/graded.h"
#include "meshes/mesh.h"
#include "text/status.h"

/* ---- The settings ---- */

enum { DEFAULT_DIGITS = 6 };

double TgSettingsTolerance(const TgSolveSettings *settings)
{
  return pow(10, -(settings->digits ? settings->digits : DEFAULT_DIGITS));
}

bool TgSettingsFixMesh(const TgSolveSettings *settings)
{
  return settings->across || settings->along || settings->mesh_file;
}

static TgStatus CheckIntervals(const char *name, int count)
{
  if (count < 0) return TgFail(TG_BAD_INPUT, "%s %d: must be positive", name, count);
  if (count % 4) return TgFail(TG_BAD_INPUT, "%s %d: must be a multiple of 4", name, count);
  return TG_OK;
}

static TgStatus CheckOrders(const TgSolveSettings *settings)
{
  if (settings->order_count < 0 || (settings->order_count > 0 && !settings->orders))
    return TgFail(TG_BAD_INPUT, "orders: the list is missing");
  for (int i = 0; i < settings->order_count; i++) {
    const int order = settings->orders[i];
    if (order < 0 || order > TG_MAX_ORDER || order % 2 || (i > 0 && order <= settings->orders[i - 1]))
      return TgFail(TG_BAD_INPUT, "order %d: orders must be even, ascending, and from 0 to %d", order,
                    TG_MAX_ORDER);
  }
  return TG_OK;
}

TgStatus TgSettingsCheck(double eps, const TgSolveSettings *settings)
{
  if (!(eps >= TG_SMALLEST_EPS && isfinite(eps)))
    return TgFail(TG_BAD_INPUT, "eps = %g: must be finite and at least %g", eps, TG_SMALLEST_EPS);
  if (settings->digits < 0 || settings->digits > TG_MOST_DIGITS)
    return TgFail(TG_BAD_INPUT, "digits %d: must be from 1 to %d", settings->digits, TG_MOST_DIGITS);
  if ((unsigned)settings->method > TG_METHOD_RITZ || settings->method == TG_METHOD_SERIES)
    return TgFail(TG_BAD_INPUT, "method: must be auto, direct, defect or ritz");
  if (settings->method == TG_METHOD_RITZ && TgSettingsFixMesh(settings))
    return TgFail(
        TG_BAD_INPUT,
        "the method ritz has no mesh, so it conflicts with across, along and a mesh file; use digits");
  if ((unsigned)settings->goal > TG_GOAL_ERRORS)
    return TgFail(TG_BAD_INPUT, "goal: must be TG_GOAL_FIELDS or TG_GOAL_ERRORS");
  if (settings->digits && TgSettingsFixMesh(settings))
    return TgFail(TG_BAD_INPUT,
                  "digits chooses the mesh, so it conflicts with across, along and a mesh file");
  if (settings->mesh_file && (settings->across || settings->along))
    return TgFail(TG_BAD_INPUT, "a mesh file conflicts with across and along");

  TgStatus status = CheckIntervals("across", settings->across);
  if (!status) status = CheckIntervals("along", settings->along);
  return status ? status : CheckOrders(settings);
}

const char *TgMethodName(TgMethod method)
{
  static const char *const NAMES[] = {"auto", "direct", "defect", "series", "ritz"};
  return NAMES[method];
}

/* ---- What serves which channel ---- */

/* From the best to the worst. A tangent joint is a break in the curvature or a higher derivative. */
typedef enum { SMOOTH, TANGENT_JOINTS, SHARP_JOINTS } Roughness;

static const struct {
  Roughness most;
  const char *obstacle;
  const char *with_inertia; /* for a tool that rests on superposition */
} tools[] = {
    [TG_TOOL_HIGHER_ORDERS] = {SMOOTH, "on walls with corners the series has order 0 alone", NULL},
    [TG_TOOL_RITZ] =
        {SMOOTH, "the Ritz solve and its intervals need smooth walls; for corners, use the finite elements",
         "the Ritz solve and its intervals are for Stokes flow; with inertia, use the finite elements"},
    [TG_TOOL_DEFECT] = {SMOOTH, "at a corner the series has no defect to solve for; leave it out",
                        "with inertia the elements solve for the whole flow; leave it out"},
    [TG_TOOL_GRADIENTS] = {SHARP_JOINTS, NULL, "shape gradients are for Stokes flow; leave out the inertia"},
    [TG_TOOL_COLUMNS] = {SMOOTH, "a mesh of walls with corners has no columns; give -across alone", NULL},
    [TG_TOOL_VELOCITY_NORM] = {TANGENT_JOINTS, "at a corner Reynolds' velocity jumps", NULL}};

static bool HasSharpJoint(const TgCurve *wall)
{
  const double *breaks = NULL;
  for (int i = 0; TgCurveHasCorners(wall) && i < TgCurveBreaks(wall, &breaks); i++)
    if (TgCurveJoint(wall, i).kind != TG_JOINT_TANGENT) return true;
  return false;
}

const char *TgObstacle(const TgChannel *channel, TgTool tool)
{
  if (tool == TG_TOOL_PAPERS_BOUNDS) return TgTheoremObstacle(channel); /* the theorem knows its own terms */
  if (channel->drive.re > 0 && tools[tool].with_inertia) return tools[tool].with_inertia;
  const Roughness roughness = HasSharpJoint(channel->bottom) || HasSharpJoint(channel->top) ? SHARP_JOINTS
                              : TgChannelHasCorners(channel)                                ? TANGENT_JOINTS
                                                                                            : SMOOTH;
  return roughness > tools[tool].most ? tools[tool].obstacle : NULL;
}

TgStatus TgRequireTool(const TgChannel *channel, TgTool tool)
{
  const char *const obstacle = TgObstacle(channel, tool);
  return obstacle ? TgFail(TG_BAD_INPUT, "%s", obstacle) : TG_OK;
}

/* Inertia often shows only in the fourth digit. */
int TgDefaultDigits(const TgChannel *channel)
{
  return TgServes(channel, TG_TOOL_COLUMNS) ? DEFAULT_DIGITS : TG_CORNER_DIGITS + (channel->drive.re > 0);
}

/* ---- The route ---- */

/* From this slope on, rows and columns are so sheared that they cost more. With each digit beyond the usual,
 * their higher degree makes up for one more unit of slope. */
static const double STEEP_SLOPE = 2, USUAL_DIGITS = 6;
/* In gaps. The factorisation loses about twice as many digits as this has. */
static const double LONGEST_PERIOD = 1e6;
/* In gaps. Beyond this, single precision loses the long waves from the factor of a high degree, and multigrid
 * on quartics is the faster. */
static const double LONGEST_FACTORED = 500;
/* In gaps. With inertia no series takes the bulk of the flow off the elements, and GMRES pays for every short
 * wave that the mesh holds. So a longer period gets the columns of one this long. */
static const double LONGEST_WITH_INERTIA = 5;

static TgStatus Take(TgWay way, int degree, const char *why, TgRoute *route)
{
  route->way = way;
  route->degree = degree;
  if (way == TG_BY_RITZ)
    (void)snprintf(route->reason, sizeof route->reason, "The Ritz solve, since %s.", why);
  else
    (void)snprintf(route->reason, sizeof route->reason, "Elements of degree %d %s, since %s.", degree,
                   way == TG_BY_COLUMNS ? "in rows and columns" : "on a graded mesh", why);
  return TG_OK;
}

static TgStatus CheckTools(const TgChannel *channel, const TgSolveSettings *settings)
{
  if (!(channel->drive.re >= 0 && isfinite(channel->drive.re)))
    return TgFail(TG_BAD_INPUT, "re = %g: must be finite and not negative", channel->drive.re);
  if (settings->method == TG_METHOD_RITZ)
    return TgBlame(TgRequireTool(channel, TG_TOOL_RITZ), "-method ritz");
  const TgStatus status =
      settings->method == TG_METHOD_DEFECT ? TgRequireTool(channel, TG_TOOL_DEFECT) : TG_OK;
  if (status || !settings->along) return TgBlame(status, "-method defect");
  return TgBlame(TgRequireTool(channel, TG_TOOL_COLUMNS), "-along");
}

bool TgStartsWithRitz(const TgChannel *channel, const TgSolveSettings *settings)
{
  if (settings->method != TG_METHOD_AUTO) return settings->method == TG_METHOD_RITZ;
  return settings->prefers_ritz && settings->goal == TG_GOAL_FIELDS && !TgSettingsFixMesh(settings) &&
         TgServes(channel, TG_TOOL_RITZ);
}

TgStatus TgChooseRoute(const TgChannel *channel, double eps, const TgSolveSettings *settings, TgRoute *route)
{
  const bool is_smooth = TgServes(channel, TG_TOOL_COLUMNS);
  const bool has_inertia = channel->drive.re > 0;
  *route = (TgRoute){.way = TG_BY_COLUMNS,
                     .tolerance = pow(10, -(settings->digits ? settings->digits : TgDefaultDigits(channel)))};
  TgStatus status = TgSettingsCheck(eps, settings);
  if (!status) status = CheckTools(channel, settings);
  if (status) return status;
  /* Before any look at PETSc's options, which another thread's finite elements may be changing. */
  if (settings->method == TG_METHOD_RITZ) return Take(TG_BY_RITZ, 0, "it was asked for", route);

  int degree = 0;
  status = TgSolverDegree(&degree);
  if (status) return status;
  const double length = 1 / (eps * TgCurveMaximum(channel->gap).value);
  if (!is_smooth && length > LONGEST_PERIOD)
    return TgFail(TG_BAD_INPUT,
                  "eps = %g: the period is %.2g gaps long, and with corners round-off allows %g; Reynolds' "
                  "error is then of the order of eps, and `series` gives its flow",
                  eps, length, LONGEST_PERIOD);
  if (!is_smooth) return Take(TG_BY_GRADED_MESH, 4, "the walls have corners", route);
  if (TgSettingsFixMesh(settings)) return Take(TG_BY_COLUMNS, 4, "the mesh is given", route);
  if (TgStartsWithRitz(channel, settings) && !TgSolverHasOptions())
    return Take(TG_BY_RITZ, 0, "the walls are smooth", route);
  double slope = 0;
  if (settings->method != TG_METHOD_DEFECT) status = TgSteepestSlope(channel, eps, &slope);
  if (status) return status;
  if (slope >= STEEP_SLOPE + fmax(0, settings->digits - USUAL_DIGITS))
    return Take(TG_BY_GRADED_MESH, 4, "a wall is steep", route);
  if (has_inertia && degree != 4) route->elongation = length / LONGEST_WITH_INERTIA;
  if (degree) return Take(TG_BY_COLUMNS, degree, "the solver's options ask for that degree", route);
  if (length > LONGEST_FACTORED && !has_inertia)
    return Take(TG_BY_COLUMNS, 4, "the period is many gaps long", route);
  return Take(TG_BY_COLUMNS, TG_MOST_DEGREE, "the walls are smooth", route);
}
