/* What a set of options becomes: a channel, and what is asked of it. Nothing here is collective, or needs
 * MPI.
 */
#ifndef TG_STUDY_PROBLEM_H
#define TG_STUDY_PROBLEM_H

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
  size_t count;
  double *x, *z;
  double misfit; /* of a function's fit, as a share of the smallest gap or a wall's range; otherwise NaN */
} TgGivenShape;

/* gap, top, bottom, and two each of polygons and profiles. */
enum { TG_SHAPE_OPTIONS = 7 };

typedef enum { TG_MOTION_UNASKED, TG_MOTION_RIGID, TG_MOTION_BELT } TgMotion;

/* What its use has no option for is zero. */
typedef struct {
  TgOptions options;
  TgGivenShape shapes[TG_SHAPE_OPTIONS];

  struct {
    TgList eps;
    TgOrders orders;
    TgSolveSettings settings; /* its orders point into this struct, so do not copy the problem */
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
  } walls;
  TgChannel channel;

  TgMotion motion;
  TgScales scales;
  json_t *warnings; /* a list of sentences */
} TgProblem;

/* Reads and checks all that the options' use takes. It keeps the walls, if they have been read. */
TgStatus TgProblemRead(TgProblem *problem);
void TgProblemForgetWalls(TgProblem *problem);

/* Adds a sentence to the warnings, once. */
void TgWarn(TgProblem *problem, const char *text);

/* The last term of the series that is wanted, and that the walls have. */
int TgLastTerm(TgProblem *problem);

/* ---- The walls: study/walls.c ---- */

/* Sets the channel, with nothing to drive it, from the fields of `walls`. */
TgStatus TgReadWalls(TgProblem *problem);

/* Refuses walls whose lengths leave eps unclear, or contradict -eps, and warns of what their fit says. The
 * walls themselves never depend on eps. */
TgStatus TgCheckWalls(TgProblem *problem);

/* Whether the gap is that of -a, given or by default. */
bool TgHasSineGap(const TgOptions *options);

/* Whether a caller gave samples of "gap", "top" or "bottom"; and the name of those of the upper wall. */
bool TgIsSampled(const TgProblem *problem);
const char *TgSampledUpperName(const TgProblem *problem);

/* Whether the problem's eps is its profile's own. */
bool TgEpsIsFromProfile(const TgProblem *problem);

/* Adds the values of -set to an object of labels. */
TgStatus TgLabelParameters(const TgOptions *options, json_t *labels);

/* ---- The drive: study/drive.c ---- */

/* Sets the default speeds. The drive's options are then read, and TgCompleteDrive makes them dimensionless,
 * and turns them into the frame of the flow. */
void TgStartDrive(TgProblem *problem);
TgStatus TgCompleteDrive(TgProblem *problem);

/* Refuses a channel that nothing drives, unless both speeds are given as 0. */
TgStatus TgCheckDriven(TgProblem *problem);

#endif
