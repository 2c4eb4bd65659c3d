#include "geometry/channel.h"

#include <math.h>

#include "geometry/curve/piece.h"
#include "text/status.h"

/* Where both walls have a vertical face at one x, the gap may be open on both sides and yet be shut. */
static TgStatus CheckFaces(const TgChannel *channel)
{
  const TgCurve *const bottom = channel->bottom, *const top = channel->top;
  if (!bottom || !bottom->has_corners || !top->has_corners) return TG_OK;
  const double round_off = TG_HEIGHT_ROUND_OFF * fmax(bottom->size, top->size);
  for (int i = 0; i < top->piece_count; i++) {
    const int j = TgCurvePieceAt(bottom, top->breaks[i] + TG_SAME_PLACE);
    if (top->breaks[i] - bottom->breaks[j] > TG_SAME_PLACE) continue;
    const TgJoint above = TgCurveJoint(top, i), below = TgCurveJoint(bottom, j);
    const double lowest = fmin(above.y[0], above.y[1]), highest = fmax(below.y[0], below.y[1]);
    if (lowest - highest <= round_off)
      return TgFail(TG_BAD_INPUT,
                    "the walls touch or cross at x = %.9g, where both have a step: the upper comes down to y "
                    "= %.6g and the lower rises to %.6g; make a step smaller, or move one along x",
                    above.x, lowest, highest);
  }
  return TG_OK;
}

/* Takes over the reference to `made`, which is the top or the gap. */
static TgStatus Assemble(TgStatus status, const TgChannel *parts, const TgCurve *made, TgChannel *channel)
{
  if (!status) status = CheckFaces(parts);
  *channel = status ? (TgChannel){0} : TgChannelRetain(parts);
  TgCurveRelease(made);
  return status;
}

TgStatus TgChannelBetween(const TgCurve *bottom, const TgCurve *top, TgDrive drive, TgChannel *channel)
{
  if (!bottom && top->role == TG_CURVE_GAP) return TgChannelAbove(NULL, top, drive, channel);
  TgGap *gap;
  const TgStatus status = TgBlame(TgCurveOfSum(TG_CURVE_GAP, top, -1, bottom, &gap),
                                  "between the two walls, which must not touch or cross");
  return Assemble(status, &(TgChannel){bottom, bottom ? top : gap, gap, .drive = drive}, gap, channel);
}

TgStatus TgChannelAbove(const TgCurve *bottom, const TgGap *gap, TgDrive drive, TgChannel *channel)
{
  TgCurve *top = NULL;
  const TgStatus status = bottom ? TgCurveOfSum(TG_CURVE_WALL, gap, 1, bottom, &top) : TG_OK;
  return Assemble(status, &(TgChannel){bottom, bottom ? top : gap, gap, .drive = drive}, top, channel);
}

TgChannel TgChannelRetain(const TgChannel *channel)
{
  return (TgChannel){TgCurveRetain(channel->bottom), TgCurveRetain(channel->top), TgCurveRetain(channel->gap),
                     channel->drive, channel->stated};
}

void TgChannelRelease(TgChannel *channel)
{
  TgCurveRelease(channel->bottom);
  TgCurveRelease(channel->top);
  TgCurveRelease(channel->gap);
  *channel = (TgChannel){0};
}

bool TgChannelsAreSame(const TgChannel *a, const TgChannel *b)
{
  const TgDrive first = a->drive, second = b->drive;
  return a->bottom == b->bottom && a->gap == b->gap && first.speeds.bottom == second.speeds.bottom &&
         first.speeds.top == second.speeds.top && first.kind == second.kind && first.value == second.value &&
         first.re == second.re && a->stated.frame_speed == b->stated.frame_speed &&
         a->stated.has_ambient == b->stated.has_ambient && a->stated.ambient_at == b->stated.ambient_at &&
         a->stated.is_filtered == b->stated.is_filtered;
}

bool TgChannelHasFlatBottom(const TgChannel *channel)
{
  return !channel->bottom || TgCurveIsFlat(channel->bottom);
}

bool TgChannelIsPapers(const TgChannel *channel)
{
  return TgChannelHasFlatBottom(channel) && channel->drive.kind == TG_DRIVE_DP && channel->drive.value == 0 &&
         channel->drive.re == 0;
}

bool TgChannelIsDriven(const TgChannel *channel)
{
  const TgDrive drive = channel->drive;
  return drive.speeds.bottom != 0 || drive.speeds.top != 0 || drive.value != 0;
}

TgSpeeds TgChannelGivenSpeeds(const TgChannel *channel)
{
  return channel->stated.frame_speed != 0 ? channel->stated.given_speeds : channel->drive.speeds;
}

bool TgChannelLoadsTop(const TgChannel *channel)
{
  return channel->stated.has_ambient && !TgChannelHasFlatBottom(channel) && TgCurveIsFlat(channel->top);
}

void TgChannelTaylor(const TgChannel *channel, double x, int count, double *b, double *h)
{
  TgCurveTaylor(channel->gap, x, count, h);
  if (channel->bottom) TgCurveTaylor(channel->bottom, x, count, b);
  else
    for (int l = 0; l < count; l++) b[l] = 0;
}

TgStatus TgChannelSpans(const TgChannel *channel, int *count, double **breaks)
{
  const double *first, *second;
  const int first_count = TgCurveSpans(channel->gap, &first);
  const int second_count = TgCurveSpans(channel->bottom ? channel->bottom : channel->gap, &second);
  const double tolerance = TgChannelHasCorners(channel) ? TG_SAME_PLACE : 0;
  return TgMergeBreaks(first_count, first, second_count, second, tolerance, count, breaks);
}

bool TgChannelHasCorners(const TgChannel *channel)
{
  return TgCurveHasCorners(channel->bottom) || TgCurveHasCorners(channel->top) ||
         TgCurveHasCorners(channel->gap);
}

TgStatus TgChannelBreaks(const TgChannel *channel, int *count, double **breaks)
{
  const TgCurve *const gap = channel->gap, *const bottom = channel->bottom ? channel->bottom : gap;
  return TgMergeBreaks(gap->piece_count, gap->breaks, bottom->piece_count, bottom->breaks, TG_SAME_PLACE,
                       count, breaks);
}

static TgStatus CheckMotion(const TgCurve *wall, double speed, const char *name, const char *option)
{
  for (int i = 0; speed != 0 && TgCurveHasCorners(wall) && i < wall->piece_count; i++) {
    const TgJoint joint = TgCurveJoint(wall, i);
    if (joint.kind != TG_JOINT_TANGENT)
      return TgFail(TG_BAD_INPUT,
                    "the %s wall moves, but has a %s at x = %.9g; a belt that runs round a corner takes "
                    "infinite force. "
                    "Leave out -motion belt, or set %s to 0",
                    name, joint.kind == TG_JOINT_STEP ? "step, with its corners," : "corner", joint.x,
                    option);
  }
  return TG_OK;
}

TgStatus TgChannelCheck(const TgChannel *channel)
{
  const TgSpeeds speeds = channel->drive.speeds;
  const TgStatus status = CheckMotion(channel->bottom, speeds.bottom, "lower", "v0");
  return status ? status : CheckMotion(channel->top, speeds.top, "upper", "v1");
}

/* The lowest jumps say it. The sum of all would follow a bump's tail up to the bump. */
double TgChannelSeamMismatch(const TgChannel *channel, double eps)
{
  enum { COUNTED = 3 };
  if (TgChannelHasCorners(channel)) return 0;
  double h, sum = 0;
  TgCurveTaylor(channel->gap, 0, 1, &h);
  for (int l = 0, counted = 0; l < TG_SEAM_JUMPS && counted < COUNTED; l++) {
    const double jump = channel->gap->seam_jumps[l] + (channel->bottom ? channel->bottom->seam_jumps[l] : 0);
    if (jump > 0) sum += jump * pow(fmin(eps * h, 1), l);
    counted += sum > 0;
  }
  return sum / h;
}
