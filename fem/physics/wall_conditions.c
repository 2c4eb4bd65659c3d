#include "fem/physics/wall_conditions.h"

#include <math.h>

void TgImposeWall(const TgNode *node, double eps, TgWallMotion motion, TgState *z)
{
  const double y_X = eps * TgNodeSlope(node), y_XX = eps * eps * TgNodeBend(node);
  const double cos_t = 1 / sqrt(1 + y_X * y_X);
  z->at[TG_U] = motion.speed * cos_t;
  z->at[TG_V] = motion.speed * cos_t * y_X;
  z->at[TG_Q] = motion.speed * y_XX * cos_t * cos_t * cos_t;
  z->at[TG_R] = motion.rate;
}
