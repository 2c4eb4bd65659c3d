/* Stokes flow as eight first-order equations in the fields of unknowns.h, at one point.
 *
 * The file that includes this one first defines Lanes: a number, or a vector of numbers. */
#ifndef TG_FEM_PHYSICS_RESIDUALS_H
#define TG_FEM_PHYSICS_RESIDUALS_H

#include "fem/physics/unknowns.h"

#define INLINE static inline __attribute__((always_inline))

/* What the equations take: the derivatives of all six fields in X and y, and half of the last three. */
typedef struct {
  Lanes X[TG_FIELDS], y[TG_FIELDS];
  Lanes half_omega, half_tau, half_gamma;
} Jet;

typedef struct {
  Lanes u_X, u_y, v_X, v_y; /* these define omega, tau and gamma, and make the flow incompressible */
  Lanes momentum_X, momentum_y;
  Lanes curl_u, curl_v; /* the curls of the gradients of u and v, each doubled */
} Residuals;

INLINE Residuals ResidualsOf(const Jet *jet, Lanes f_1, Lanes f_2)
{
  const Lanes *const X = jet->X, *const y = jet->y;
  return (Residuals){.u_X = X[TG_U] + jet->half_gamma,
                     .u_y = y[TG_U] - (jet->half_tau - jet->half_omega),
                     .v_X = X[TG_V] - (jet->half_tau + jet->half_omega),
                     .v_y = y[TG_V] - jet->half_gamma,
                     .momentum_X = X[TG_P] + y[TG_OMEGA] - f_1,
                     .momentum_y = y[TG_P] - X[TG_OMEGA] - f_2,
                     .curl_u = X[TG_OMEGA] - X[TG_TAU] - y[TG_GAMMA],
                     .curl_v = y[TG_OMEGA] + y[TG_TAU] - X[TG_GAMMA]};
}

/* Each residual times the square of its weight. That of the first four is given, as it goes with 1/h. */
INLINE Residuals Weigh(Residuals r, Lanes velocity)
{
  return (Residuals){velocity * r.u_X, velocity * r.u_y, velocity * r.v_X, velocity * r.v_y,
                     r.momentum_X,     r.momentum_y,     r.curl_u / 4,     r.curl_v / 4};
}

INLINE Lanes Product(Residuals a, Residuals b)
{
  return a.u_X * b.u_X + a.u_y * b.u_y + a.v_X * b.v_X + a.v_y * b.v_y + a.momentum_X * b.momentum_X +
         a.momentum_y * b.momentum_y + a.curl_u * b.curl_u + a.curl_v * b.curl_v;
}

/* The transpose of ResidualsOf. Of weighed residuals, it is the gradient of half the sum of squares. */
INLINE Jet Transpose(Residuals r)
{
  return (Jet){.X = {r.u_X, r.v_X, r.momentum_X, r.curl_u - r.momentum_y, -r.curl_u, -r.curl_v},
               .y = {r.u_y, r.v_y, r.momentum_y, r.curl_v + r.momentum_X, r.curl_v, -r.curl_u},
               .half_omega = r.u_y - r.v_X,
               .half_tau = -(r.u_y + r.v_X),
               .half_gamma = r.u_X - r.v_y};
}

#endif
