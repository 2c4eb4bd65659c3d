/* The six fields, and the six unknowns that stand for them at a node.
 *
 * Lengths are in units of the gap's height, so the domain is 0 < X < 1/eps, and v and p are eps v and p/eps
 * of the paper. omega = v_X - u_y, tau = u_y + v_X, gamma = v_y - u_X.
 *
 * In place of the last three, the unknowns are velocity gradients in the frame of the line s = constant, at
 * angle t: s is the normal derivative of the tangential velocity; q and r are the tangential derivatives of
 * the normal and tangential velocity.
 */
#ifndef TG_FEM_PHYSICS_UNKNOWNS_H
#define TG_FEM_PHYSICS_UNKNOWNS_H

#include "meshes/mesh.h"

enum { TG_U, TG_V, TG_P, TG_OMEGA, TG_TAU, TG_GAMMA, TG_FIELDS };
enum { TG_S = TG_OMEGA, TG_Q, TG_R };

typedef struct {
  double at[TG_FIELDS];
} TgState;

typedef struct {
  double cos_2t, sin_2t;
} TgFrame;

static inline TgFrame TgNodeFrame(const TgNode *node, double eps)
{
  const double tan_t = eps * TgNodeSlope(node), cos_squared = 1 / (1 + tan_t * tan_t);
  return (TgFrame){(1 - tan_t * tan_t) * cos_squared, 2 * tan_t * cos_squared};
}

static inline TgState TgFieldsOfUnknowns(TgFrame frame, TgState z)
{
  const double shear = z.at[TG_S] + z.at[TG_Q], stretch = 2 * z.at[TG_R];
  z.at[TG_OMEGA] = z.at[TG_Q] - z.at[TG_S];
  z.at[TG_TAU] = shear * frame.cos_2t + stretch * frame.sin_2t;
  z.at[TG_GAMMA] = shear * frame.sin_2t - stretch * frame.cos_2t;
  return z;
}

static inline TgState TgUnknownsOfFields(TgFrame frame, TgState f)
{
  const double omega = f.at[TG_OMEGA], shear = f.at[TG_TAU] * frame.cos_2t + f.at[TG_GAMMA] * frame.sin_2t;
  f.at[TG_R] = (f.at[TG_TAU] * frame.sin_2t - f.at[TG_GAMMA] * frame.cos_2t) / 2;
  f.at[TG_S] = (shear - omega) / 2;
  f.at[TG_Q] = (shear + omega) / 2;
  return f;
}

#endif
