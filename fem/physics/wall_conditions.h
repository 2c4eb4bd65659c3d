/* On a wall the fluid moves along the tangent at the wall's speed. So the unknowns u, v, q and r are known
 * there, and are imposed strongly. */
#ifndef TG_FEM_PHYSICS_WALL_CONDITIONS_H
#define TG_FEM_PHYSICS_WALL_CONDITIONS_H

#include "fem/physics/unknowns.h"

typedef struct {
  double speed, rate; /* V, and its derivative in arc length */
} TgWallMotion;

static inline bool TgFixedOnWall(int unknown)
{
  return unknown != TG_P && unknown != TG_S;
}

/* A corner has no frame, so an unstructured mesh fixes the velocity alone. */
static inline bool TgIsFixed(const TgMesh *mesh, const TgNode *node, int unknown)
{
  return node->wall && (mesh->gradings ? unknown <= TG_V : TgFixedOnWall(unknown));
}

/* Sets those four unknowns of a node on a wall. */
void TgImposeWall(const TgNode *node, double eps, TgWallMotion motion, TgState *z);

#endif
