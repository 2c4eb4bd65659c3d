/* The search for the shape and the wall speeds with the smallest limit of bound/err_u.
 *
 * The error is a norm of something linear in the speeds, and the bound is proportional to |V0| + |V1|. So the
 * ratio is smallest with one wall at rest, and only those two pairs of speeds are tried.
 */
#ifndef TG_VALIDATE_TIGHTEN_SHAPE_SEARCH_H
#define TG_VALIDATE_TIGHTEN_SHAPE_SEARCH_H

#include "geometry/curve/curve.h"

/* ---- Shapes ----
 *
 * The Fourier gaps that the search ranges over, all with a largest height of 1.
 *
 * A shape is the wave cos(2 pi x) + the sum over 2 <= n <= modes of n^-decay (a_n cos + b_n sin)(2 pi n x),
 * scaled so that its largest h exceeds its smallest by the share exp(relief). That leaves out only shifts in
 * x.
 */

enum { TG_MAX_SHAPE_MODES = 16 };

typedef struct {
  int modes;
  double decay, relief;
  double harmonics[2 * TG_MAX_SHAPE_MODES]; /* a_2, b_2, a_3, ... */
} TgTrialShape;

/* The gap with short coefficients, made from its formula just as -gap would. The caller destroys *gap. */
TgStatus TgTrialShapeRoundedGap(const TgTrialShape *shape, TgGap **gap);

/* ---- The search ---- */

typedef enum {
  /* eps tends to 0. The error is the next term's u, with u_y. */
  TG_REGIME_THIN,
  /* eps is large, which the theorem allows for a faint ripple. The error is the last term's own eps^2 v_x. */
  TG_REGIME_RIPPLE,
  TG_REGIME_COUNT
} TgRegime;

/* "thin" or "ripple". */
const char *TgRegimeName(TgRegime regime);

typedef struct {
  TgRegime regime;
  int order;
  TgSpeeds speeds;
  TgTrialShape shape;
} TgContender;

typedef struct {
  int seed, modes;
  int starts; /* random shapes, each improved by a local search */
  int steps;  /* of each local search */
} TgSearchEffort;

typedef struct {
  TgContender contender;
  double limit_ratio; /* of its rounded gap */
} TgFinalist;

/* Collective: the ranks share the starts. The result has the same bits on any number of them. */
TgStatus TgSearchShapes(MPI_Comm comm, TgSearchEffort effort, TgRegime regime, int order,
                        TgFinalist *finalist);

#endif
