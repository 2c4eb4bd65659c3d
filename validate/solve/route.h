/* What a solve is asked for, which tools serve which channel, and the route that follows. Not collective. */
#ifndef TG_VALIDATE_SOLVE_ROUTE_H
#define TG_VALIDATE_SOLVE_ROUTE_H

#include "geometry/channel.h"

/* The errors of the higher orders leave the range of doubles well before this. */
#define TG_SMALLEST_EPS 1e-12

enum { TG_MOST_ORDERS = TG_MAX_ORDER / 2 + 1, TG_MOST_DIGITS = 16, TG_CORNER_DIGITS = 4 };

/* Zero is the default of every member. */
typedef struct {
  const int *orders; /* even and ascending: those whose errors are wanted */
  int order_count;
  TgMethod method; /* TG_METHOD_AUTO is the finite elements, for the flow or its defect as suits the case */
  TgGoal goal;
  int digits;
  int across, along;     /* node intervals, multiples of 4; either turns refinement off */
  const char *mesh_file; /* in place of the three above */
  /* With TG_METHOD_AUTO and TG_GOAL_FIELDS: the Ritz solve comes first, unless the walls, a mesh or a solver
   * option call for elements. They also take over where it fails or falls short. */
  bool prefers_ritz;
} TgSolveSettings;

/* TG_BAD_INPUT for settings that no channel allows. TgChooseRoute and TgSolveForecast make the other checks.
 */
TgStatus TgSettingsCheck(double eps, const TgSolveSettings *settings);

/* 10^-digits. */
double TgSettingsTolerance(const TgSolveSettings *settings);

bool TgSettingsFixMesh(const TgSolveSettings *settings);

/* "auto", "direct", "defect", "series" or "ritz". */
const char *TgMethodName(TgMethod method);

typedef enum {
  TG_TOOL_HIGHER_ORDERS, /* terms beyond Reynolds' */
  TG_TOOL_RITZ,          /* and with it the intervals */
  TG_TOOL_DEFECT,
  TG_TOOL_GRADIENTS,
  TG_TOOL_COLUMNS,       /* meshes in rows and columns */
  TG_TOOL_VELOCITY_NORM, /* of Reynolds' error */
  TG_TOOL_PAPERS_BOUNDS
} TgTool;

/* Why the tool does not serve the channel, as a clause; NULL if it does. */
const char *TgObstacle(const TgChannel *channel, TgTool tool);

static inline bool TgServes(const TgChannel *channel, TgTool tool)
{
  return !TgObstacle(channel, tool);
}

/* TG_BAD_INPUT with that clause. */
TgStatus TgRequireTool(const TgChannel *channel, TgTool tool);

/* Fewer for walls with corners. */
int TgDefaultDigits(const TgChannel *channel);

typedef enum { TG_BY_RITZ, TG_BY_COLUMNS, TG_BY_GRADED_MESH } TgWay;

typedef struct {
  TgWay way;
  int degree;        /* of the elements */
  double elongation; /* of the columns, as in TgResolution */
  double tolerance;  /* 10^-digits, where the default is lower for walls with corners */
  char reason[160];  /* a sentence that names the way, and says why */
} TgRoute;

/* Whether the settings lead to the Ritz solve, unless an option of PETSc's asks for elements. */
bool TgStartsWithRitz(const TgChannel *channel, const TgSolveSettings *settings);

/* The one place where method, mesher and degree are chosen. It refuses settings that the channel does not
 * allow. How much of the series the elements then start from is the plan's matter. */
TgStatus TgChooseRoute(const TgChannel *channel, double eps, const TgSolveSettings *settings, TgRoute *route);

#endif
