/* What a set of options becomes: a channel, and what is asked of it. Nothing here is collective, or needs
 * MPI.
 */
#ifndef TG_STUDY_PROBLEM_H
#define TG_STUDY_PROBLEM_H

#include <string.h>

#include "geometry/channel.h"
#include "geometry/profile/measured.h"
#include "study/options.h"
#include "text/units.h"
#include "validate/solve/intervals.h"
#include "validate/solve/solution.h"
#include "validate/tighten/worst_case.h"

/* What a caller of the library gives in place of a wall's text: a curve, or rows. */
typedef struct {
  const char *name; /* of the option; NULL if the slot is free */
  const TgCurve *curve;
  size_t count, columns; /* the second of a map, which has no x */
  double *x, *z;
  double misfit; /* of a function's fit, as a share of the smallest gap or a wall's range; otherwise NaN */
} TgGivenShape;

/* gap, top, bottom, and two each of polygons, profiles and maps. */
enum { TG_SHAPE_OPTIONS = 9 };

typedef enum { TG_MOTION_UNASKED, TG_MOTION_RIGID, TG_MOTION_BELT } TgMotion;
typedef enum { TG_EDGES_MIRROR, TG_EDGES_PERIODIC } TgEdges;

/* At corners the errors' norms cost several times what the verdict needs, so only -digits makes them the
 * goal. */
typedef enum { TG_NO_CORNERS, TG_CORNER_NORMS_ROUGH, TG_CORNER_NORMS_ASKED } TgCornerNorms;

typedef struct TgSurfaceWalls TgSurfaceWalls;

/* What its use has no option for is zero. */
typedef struct {
  TgOptions options;
  TgGivenShape shapes[TG_SHAPE_OPTIONS];

  struct {
    TgList eps;
    TgOrders orders;
    TgSolveSettings settings; /* its orders point into this struct, so do not copy the problem */
    TgCornerNorms corner_norms;
    double tolerance;
    int max_order;
    TgSearchEffort effort;
    double max_eps;
  } asked;

  /* These last until one of their options changes. */
  struct {
    double a;
    TgMeasuredInput tables; /* its period and height serve formulas too */
    TgMeasured *measured;   /* what the walls were fitted to, or NULL */
    double eps;             /* that of their lengths; 0 if they have none */
    double height_m;
    TgSurfaceWalls *surface; /* or NULL */
    TgEdges edges;
    TgLength period_z;
  } walls;
  TgChannel channel;       /* of maps, and of formulas in z, it has only the drive */
  bool seeks_fields;       /* it is read for a solve, and not for a case of a sweep */
  TgSurfaceWalls *surface; /* that of the walls, if this use solves it in place of the channel */
  double angle;

  TgMotion motion;
  TgScales scales;
  double density;   /* in kg/m3; 0 unless it is given */
  json_t *warnings; /* a list of sentences */
} TgProblem;

/* Reads and checks all that the options' use takes. It keeps the walls, if they have been read. */
TgStatus TgProblemRead(TgProblem *problem);
void TgProblemForgetWalls(TgProblem *problem);
/* For a problem that has no walls yet. */
void TgProblemShareWalls(TgProblem *problem, const TgProblem *other);

/* Adds a sentence to the warnings, once. */
static inline void TgWarn(TgProblem *problem, const char *text)
{
  if (!TgJsonLists(problem->warnings, text)) json_array_append_new(problem->warnings, TgJsonText(text));
}

/* The last term of the series that is wanted, and that the walls have. */
int TgLastTerm(TgProblem *problem);

/* ---- The walls: study/walls.c ---- */

/* Sets the channel, with nothing to drive it, from the fields of `walls`. */
TgStatus TgReadWalls(TgProblem *problem);

/* Refuses walls whose lengths leave eps unclear, or contradict -eps, and warns of what their fit says. The
 * walls themselves never depend on eps. */
TgStatus TgCheckWalls(TgProblem *problem);

/* What a caller gave for that option, or NULL. */
static inline const TgGivenShape *TgShapeOf(const TgProblem *problem, const char *name)
{
  for (const TgGivenShape *shape = problem->shapes; shape < problem->shapes + TG_SHAPE_OPTIONS; shape++)
    if (shape->name && !strcmp(shape->name, name)) return shape;
  return NULL;
}

/* Whether the gap is that of -a, given or by default. */
bool TgHasSineGap(const TgOptions *options);

/* Whether a caller gave samples of "gap", "top" or "bottom"; and the name of those of the upper wall. */
bool TgIsSampled(const TgProblem *problem);
const char *TgSampledUpperName(const TgProblem *problem);

/* Whether the problem's eps is its profile's own. */
bool TgEpsIsFromProfile(const TgProblem *problem);

/* Adds the values of -set to an object of labels. */
TgStatus TgLabelParameters(const TgOptions *options, json_t *labels);

/* ---- Surfaces: study/surface_walls.c ---- */

/* Sets walls.surface: from the channel if that has been read, and else from the options. */
TgStatus TgReadSurface(TgProblem *problem, TgMeasuredInput tables, int count, const TgParameter *parameters);
TgSurfaceWalls *TgSurfaceWallsRetain(TgSurfaceWalls *walls);
void TgSurfaceWallsRelease(TgSurfaceWalls *walls);

/* Sets `surface`, for a rough trace too, and refuses what a surface cannot have. */
TgStatus TgChooseSurface(TgProblem *problem);

/* Turns the speeds into the frame of the surface's shaped wall. */
TgStatus TgSlideSurface(TgProblem *problem);

/* ---- The drive: study/drive.c ---- */

/* Sets the default speeds. The drive's options are then read, and TgCompleteDrive makes them dimensionless,
 * and turns them into the frame of the flow. */
void TgStartDrive(TgProblem *problem);
TgStatus TgCompleteDrive(TgProblem *problem);

/* For rigid walls, past which the flow is steady only as a shaped one sees it: turns the speeds into that
 * frame. */
TgStatus TgRideOnShapedWall(TgProblem *problem, bool flat_bottom, bool flat_top);

/* Refuses a channel that nothing drives, unless both speeds are given as 0. */
TgStatus TgCheckDriven(TgProblem *problem);

#endif
