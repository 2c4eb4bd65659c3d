#include "geometry/seam_jumps.h"

#include <math.h>

#include "geometry/curve_ball.h"
#include "geometry/pieces.h"

enum { PRECISION = 256 };

static void AddJumps(const TgCurve *curve, double *jumps)
{
  arb_ptr start = _arb_vec_init(2 * TG_SEAM_JUMPS + 1), end = start + TG_SEAM_JUMPS, x = end + TG_SEAM_JUMPS;
  TgCurveTaylorBall(curve, x, TG_SEAM_JUMPS, PRECISION, start);
  arb_one(x);
  TgCurveTaylorBall(curve, x, TG_SEAM_JUMPS, PRECISION, end);
  for (int l = 0; l < TG_SEAM_JUMPS; l++) {
    arb_sub(x, end + l, start + l, PRECISION);
    if (!arb_contains_zero(x)) jumps[l] += fabs(arf_get_d(arb_midref(x), ARF_RND_UP));
  }
  _arb_vec_clear(start, 2 * TG_SEAM_JUMPS + 1);
}

TgSeam TgChannelSeam(const TgChannel *channel)
{
  TgSeam seam = {0};
  TgCurveTaylor(channel->gap, 0, 1, &seam.h);
  if (TgChannelHasCorners(channel)) return seam;
  AddJumps(channel->gap, seam.jumps);
  if (channel->bottom) AddJumps(channel->bottom, seam.jumps);
  return seam;
}

/* The lowest jumps say it. The sum of all would follow a bump's tail up to the bump. */
double TgSeamMismatch(const TgSeam *seam, double eps)
{
  enum { COUNTED = 3 };
  double sum = 0;
  for (int l = 0, counted = 0; l < TG_SEAM_JUMPS && counted < COUNTED; l++) {
    if (seam->jumps[l] > 0) sum += seam->jumps[l] * pow(fmin(eps * seam->h, 1), l);
    counted += sum > 0;
  }
  return sum / seam->h;
}
