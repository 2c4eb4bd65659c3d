/* Inertia. In the variables of unknowns.h, steady Navier-Stokes flow is Stokes flow with the further force
 * -re (u . grad) u. */
#ifndef TG_FEM_PHYSICS_INERTIA_H
#define TG_FEM_PHYSICS_INERTIA_H

#include "fem/physics/unknowns.h"

typedef struct {
  double X, y;
} TgAcceleration;

/* (a . grad) b, with the velocity of one state and the gradient of another. That gradient comes from omega,
 * tau and gamma, which are one order more accurate than the derivatives of u and v. */
static inline TgAcceleration TgConvection(const TgState *a, const TgState *b)
{
  const double u_X = -b->at[TG_GAMMA] / 2, u_y = (b->at[TG_TAU] - b->at[TG_OMEGA]) / 2;
  const double v_X = (b->at[TG_TAU] + b->at[TG_OMEGA]) / 2, v_y = b->at[TG_GAMMA] / 2;
  return (TgAcceleration){a->at[TG_U] * u_X + a->at[TG_V] * u_y, a->at[TG_U] * v_X + a->at[TG_V] * v_y};
}

#endif
