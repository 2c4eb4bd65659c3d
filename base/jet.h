/* A function of x and z at one point, with its derivatives. */
#ifndef TG_BASE_JET_H
#define TG_BASE_JET_H

typedef struct {
  double y, x, z, xx, xz, zz;
} TgJet;

/* a u + b v */
static inline TgJet TgJetSum(double a, TgJet u, double b, TgJet v)
{
  return (TgJet){a * u.y + b * v.y,   a * u.x + b * v.x,   a * u.z + b * v.z,
                 a * u.xx + b * v.xx, a * u.xz + b * v.xz, a * u.zz + b * v.zz};
}

/* f(u), from the value and the two derivatives of f there. */
static inline TgJet TgJetChain(TgJet u, double f, double first, double second)
{
  return (TgJet){f,
                 first * u.x,
                 first * u.z,
                 first * u.xx + second * u.x * u.x,
                 first * u.xz + second * u.x * u.z,
                 first * u.zz + second * u.z * u.z};
}

/* For f > 0, with t = u/(2f):
 *
 *     f for u <= 0,     f (1 + 2 t^3 - t^4) for 0 <= u <= 2f,     u for u >= 2f.
 *
 * That has two derivatives, and is never less than u or f. */
static inline TgJet TgJetKeepAbove(TgJet u, double f)
{
  if (!(u.y < 2 * f)) return u;
  const double t = u.y > 0 ? u.y / (2 * f) : 0;
  return TgJetChain(u, f * (1 + t * t * t * (2 - t)), t * t * (3 - 2 * t), 3 * t * (1 - t) / f);
}

#endif
