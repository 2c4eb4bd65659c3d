/* What a curve tells of its pieces, and of the joints between them. */
#include <math.h>

#include "base/arrays.h"
#include "base/legendre.h"
#include "base/status.h"
#include "geometry/curve_private.h"

/* Smaller jumps, as shares of the heights and of the slopes, are ignored, as at a smooth formula's seam. */
static const double LEAST_STEP = 1e-12, LEAST_KINK = 1e-9;

bool TgCurveHasCorners(const TgCurve *curve)
{
  return curve && curve->has_corners;
}

int TgCurveBreaks(const TgCurve *curve, const double **breaks)
{
  *breaks = curve->breaks;
  return curve->piece_count;
}

int TgCurvePieceAt(const TgCurve *curve, double x)
{
  return TgFindInterval(curve->piece_count, curve->breaks, x);
}

bool TgCurvePieceIsStraight(const TgCurve *curve, int piece)
{
  return curve->pieces[piece].degree < 2;
}

/* How far round-off in its heights can tilt a piece. */
static double SlopeRoundOff(const TgCurve *curve, const TgPiece *piece)
{
  const bool has_line = piece->line[0] != piece->line[1];
  return has_line ? TG_HEIGHT_ROUND_OFF * curve->size / (piece->right - piece->left) : 0;
}

TgJoint TgCurveJoint(const TgCurve *curve, int i)
{
  const int count = curve->piece_count;
  const TgPiece *const before = &curve->pieces[(i + count - 1) % count], *const after =
                                                                             &curve->pieces[i % count];
  double left[2], right[2];
  TgPieceTaylor(before, before->right, 2, left);
  TgPieceTaylor(after, after->left, 2, right);
  TgJoint joint = {TG_JOINT_TANGENT, curve->breaks[i], {right[0], right[0]}, {left[1], right[1]}};
  if (!curve->has_corners) return joint;
  const double slopes = fabs(left[1]) + fabs(right[1]), range = curve->maximum.value - curve->minimum.value;
  /* Steep pieces part a little where their break is rounded. */
  const double parting = fmin(TG_SAME_PLACE * slopes, LEAST_KINK * curve->size);
  const double tilt = SlopeRoundOff(curve, before) + SlopeRoundOff(curve, after);
  if (fabs(left[0] - right[0]) > LEAST_STEP * curve->size + parting) {
    joint.kind = TG_JOINT_STEP;
    joint.y[0] = left[0];
  } else if (fabs(left[1] - right[1]) > LEAST_KINK * (slopes + range) + tilt) joint.kind = TG_JOINT_KINK;
  return joint;
}

/* Headings are angles from the x axis. A turn to the left narrows the fluid above. */
static double FluidAngle(TgFluidSide side, double heading_in, double heading_out)
{
  return side == TG_FLUID_ABOVE ? TG_PI - (heading_out - heading_in) : TG_PI + (heading_out - heading_in);
}

/* Writes the joint's vertex, or the two of a step. Returns how many. */
static int Trace(const TgCurve *wall, int i, double eps, TgFluidSide side, TgOutlineVertex *vertices)
{
  const TgJoint joint = TgCurveJoint(wall, i);
  const int piece = i % wall->piece_count;
  const double out = atan(eps * joint.slope[1]);
  double in = joint.kind == TG_JOINT_TANGENT ? out : atan(eps * joint.slope[0]);
  const bool is_step = joint.kind == TG_JOINT_STEP;
  if (is_step) {
    const double face = copysign(TG_PI / 2, joint.y[1] - joint.y[0]);
    *vertices++ = (TgOutlineVertex){joint.x, joint.y[0], FluidAngle(side, in, face), TG_VERTICAL_FACE, true};
    in = face;
  }
  *vertices = (TgOutlineVertex){joint.x, joint.y[1], FluidAngle(side, in, out), piece,
                                TgCurvePieceIsStraight(wall, piece)};
  return is_step ? 2 : 1;
}

TgStatus TgCurveOutline(const TgCurve *wall, double eps, TgFluidSide side, int *count,
                        TgOutlineVertex **vertices)
{
  TgOutlineVertex *const made = *vertices =
      calloc(2 * (size_t)(wall ? wall->piece_count : 1) + 1, sizeof *made);
  *count = 0;
  if (!made) return TgOutOfMemory();
  if (!wall) made[++*count] = (TgOutlineVertex){1, 0, TG_PI, 0, true};
  else
    for (int i = 1; i <= wall->piece_count; i++) *count += Trace(wall, i, eps, side, made + *count + 1);
  made[0] = made[*count];
  made[0].x = 0;
  return TG_OK;
}
