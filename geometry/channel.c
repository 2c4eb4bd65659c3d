#include "geometry/channel.h"

#include <stdlib.h>

#include "base/status.h"
#include "geometry/curve_private.h"

/* Takes over the reference to `made`, which is the top or the gap. */
static TgStatus Assemble(TgStatus status, const TgChannel *parts, const TgCurve *made, TgChannel *channel)
{
  *channel = status ? (TgChannel){0} : TgChannelRetain(parts);
  TgCurveRelease(made);
  return status;
}

TgStatus TgChannelBetween(const TgCurve *bottom, const TgCurve *top, TgDrive drive, TgChannel *channel)
{
  if (!bottom && top->role == TG_CURVE_GAP) return TgChannelAbove(NULL, top, drive, channel);
  TgGap *gap;
  const TgStatus status = TgBlame(TgCurveOfSum(TG_CURVE_GAP, top, -1, bottom, &gap), "between the two walls");
  return Assemble(status, &(TgChannel){bottom, bottom ? top : gap, gap, drive}, gap, channel);
}

TgStatus TgChannelAbove(const TgCurve *bottom, const TgGap *gap, TgDrive drive, TgChannel *channel)
{
  TgCurve *top = NULL;
  const TgStatus status = bottom ? TgCurveOfSum(TG_CURVE_WALL, gap, 1, bottom, &top) : TG_OK;
  return Assemble(status, &(TgChannel){bottom, bottom ? top : gap, gap, drive}, top, channel);
}

TgChannel TgChannelRetain(const TgChannel *channel)
{
  return (TgChannel){TgCurveRetain(channel->bottom), TgCurveRetain(channel->top), TgCurveRetain(channel->gap),
                     channel->drive};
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
         first.speeds.top == second.speeds.top && first.kind == second.kind && first.value == second.value;
}

bool TgChannelHasFlatBottom(const TgChannel *channel)
{
  return !channel->bottom || TgCurveIsFlat(channel->bottom);
}

bool TgChannelIsPapers(const TgChannel *channel)
{
  return TgChannelHasFlatBottom(channel) && channel->drive.kind == TG_DRIVE_DP && channel->drive.value == 0;
}

bool TgChannelIsDriven(const TgChannel *channel)
{
  const TgDrive drive = channel->drive;
  return drive.speeds.bottom != 0 || drive.speeds.top != 0 || drive.value != 0;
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
  double *const merged = *breaks = calloc((size_t)first_count + (size_t)second_count + 1, sizeof *merged);
  *count = 0;
  if (!merged) return TgOutOfMemory();
  for (int i = 1, j = 1; i <= first_count && j <= second_count;) {
    const double next = merged[++*count] = first[i] < second[j] ? first[i] : second[j];
    i += first[i] == next;
    j += second[j] == next;
  }
  return TG_OK;
}
