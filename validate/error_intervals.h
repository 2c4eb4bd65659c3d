/* Intervals around the quantities of a Stokes flow, and around the series' errors. */
#ifndef TG_VALIDATE_ERROR_INTERVALS_H
#define TG_VALIDATE_ERROR_INTERVALS_H

#include "thingap.h"

typedef struct {
  double lo, hi;
} TgInterval;

/* Of the members of TgErrors. Q and dp are Stokes minus series, with sign; the one that is given is [0, 0].
 */
typedef struct {
  int order;
  TgInterval u, omega, p, Q, dp;
  double width; /* the largest (hi - lo)/hi of the norms, and for Q, (hi - lo)/u.hi */
} TgErrorIntervals;

typedef struct {
  TgInterval Q, dp, omega_norm, p_norm; /* of the Stokes flow */
  int order_count;
  TgErrorIntervals errors[TG_MAX_ORDER / 2 + 1];
} TgIntervals;

#endif
