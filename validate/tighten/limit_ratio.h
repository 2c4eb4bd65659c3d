/* bound/err_u in the two limits where one term of the series gives it, with no finite-element solve. */
#ifndef TG_VALIDATE_TIGHTEN_LIMIT_RATIO_H
#define TG_VALIDATE_TIGHTEN_LIMIT_RATIO_H

#include "thingap.h"

typedef enum {
  /* eps tends to 0. The error is the next term's u, with u_y. */
  TG_REGIME_THIN,
  /* eps is large, which the theorem allows for a faint ripple. The error is the last term's own eps^2 v_x. */
  TG_REGIME_RIPPLE,
  TG_REGIME_COUNT
} TgRegime;

/* "thin" or "ripple". */
const char *TgRegimeName(TgRegime regime);

/* The bound is formed with the radius given, in place of r_k. */
TgStatus TgLimitRatio(const TgGap *gap, TgSpeeds speeds, TgRegime regime, int order, double radius,
                      double *ratio);

#endif
