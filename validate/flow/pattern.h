/* The eddies of a flow, and the points where it leaves a wall or meets it again.
 *
 * Each is listed only if its vorticity stands above the solution's estimated error. More digits show weaker
 * ones.
 */
#ifndef TG_VALIDATE_FLOW_PATTERN_H
#define TG_VALIDATE_FLOW_PATTERN_H

#include "thingap.h"

/* A zero of the shear on a wall at rest, where the shear changes its sign. */
typedef struct {
  bool on_top;     /* or on the lower wall */
  bool reattaches; /* the fluid arrives there; otherwise it leaves the wall */
  double x, y;
} TgSeparation;

/* Closed streamlines around a peak or a pit of psi. It is found on a grid, to about two digits of its size.
 */
typedef struct {
  double x, y, psi;              /* at its centre */
  double rim;                    /* psi on its outermost streamline. It turns anticlockwise if psi > rim */
  double left, right, low, high; /* a box that holds it, which may reach into the next period */
} TgEddy;

typedef struct {
  int separation_count, eddy_count;
  TgSeparation *separations; /* along the lower wall, then along the upper */
  TgEddy *eddies;            /* the strongest first */
} TgFlowPattern;

/* Collective. Clear *pattern even after a failure. */
TgStatus TgSolutionPattern(const TgSolution *solution, TgFlowPattern *pattern);
void TgFlowPatternClear(TgFlowPattern *pattern);

#endif
