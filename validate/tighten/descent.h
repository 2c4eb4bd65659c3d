/* A local search from one shape, by NLopt's SLSQP.
 *
 * r_k is a minimum over x and l, with corners just where the best shapes lie, and searches stall at corners.
 * So the radius is a variable of its own, held below r_k by one smooth constraint for each l and each x of a
 * grid.
 */
#ifndef TG_VALIDATE_TIGHTEN_DESCENT_H
#define TG_VALIDATE_TIGHTEN_DESCENT_H

#include "validate/tighten/limit_ratio.h"
#include "validate/tighten/shape.h"

/* From a ripple of a millionth of the gap, to a gap that closes to a hundredth. */
#define TG_FAINTEST_RELIEF (-13.8)
#define TG_DEEPEST_RELIEF 4.6

typedef struct {
  TgRegime regime;
  int order;
  TgSpeeds speeds;
  TgTrialShape shape;
} TgContender;

/* Improves the shape in at most that many steps. A ripple keeps its relief. */
TgStatus TgDescend(TgContender *contender, int steps);

#endif
