#include "validate/sections.h"

#include "base/status.h"
#include "geometry/channel.h"

#include <math.h>
#include <stdlib.h>

/* More breaks than this are closer than any picture's pixels. */
enum { MOST_BREAKS = 8192 };

/* The first interval beside a break, over the gap: it resolves the first eddy of any corner that has one. */
static const double FIRST_INTERVAL = 1e-3;
/* An interval over its distance from the break. With more breaks than FEW_BREAKS it rises in proportion. */
static const double GROWTH = 0.2, FEW_BREAKS = 16;

static int EvenIntervals(const TgChannel *channel, TgSectionRule rule)
{
  const TgCurve *const curves[] = {channel->gap, channel->bottom};
  int intervals = rule.least;
  for (int curve = 0; curve < 2 && curves[curve]; curve++) {
    if (TgCurveHasCorners(curves[curve])) continue;
    const double *breaks = NULL;
    const int spans = TgCurveSpans(curves[curve], &breaks);
    for (int i = 0; i < spans; i++)
      while (intervals < rule.most && 4 * (rule.right - rule.left) > intervals * (breaks[i + 1] - breaks[i]))
        intervals *= 2;
  }
  return intervals;
}

typedef struct {
  double first, growth, even;
} Spacing;

static double Next(Spacing spacing, double distance)
{
  return distance + fmin(spacing.even, fmax(spacing.first, spacing.growth * distance));
}

/* Returns how many there are. x may be NULL. */
static int CutPiece(Spacing spacing, double left, double right, double *x)
{
  const double half = (right - left) / 2;
  if (half < 20 * TG_BESIDE_BREAK) return 0;
  int steps = 0;
  double reach = 0, distance = 0;
  for (; reach < half; steps++) reach = Next(spacing, reach);
  for (int i = 0; i <= steps && x; i++) {
    x[2 * steps - i] = right - fmax(TG_BESIDE_BREAK, distance * half / reach);
    x[i] = left + distance * half / reach;
    distance = Next(spacing, distance);
  }
  return 2 * steps + 1;
}

static int CutPieces(Spacing spacing, int pieces, const double *breaks, double *x)
{
  int count = 0;
  for (int i = 0; i < pieces; i++) count += CutPiece(spacing, breaks[i], breaks[i + 1], x ? x + count : NULL);
  return count;
}

TgStatus TgChannelSections(const TgChannel *channel, double eps, TgSectionRule rule, int *count, double **x)
{
  int pieces = 0;
  double *breaks = NULL;
  *x = NULL;
  const TgStatus status = TgChannelHasCorners(channel) ? TgChannelBreaks(channel, &pieces, &breaks) : TG_OK;
  if (status) return status;
  const bool by_pieces = pieces > 0 && pieces <= MOST_BREAKS;
  const int intervals = pieces > MOST_BREAKS ? rule.most : EvenIntervals(channel, rule);
  const double crowd = fmax(1, pieces / FEW_BREAKS);
  const double first = FIRST_INTERVAL * crowd * crowd * eps * TgCurveMaximum(channel->gap).value;
  const Spacing spacing = {fmax(first, 1000 * TG_BESIDE_BREAK), GROWTH * crowd, 1.0 / intervals};
  *count = by_pieces ? CutPieces(spacing, pieces, breaks, NULL) : intervals + 1;
  *x = calloc((size_t)*count + 1, sizeof **x);
  if (*x && by_pieces) (void)CutPieces(spacing, pieces, breaks, *x);
  for (int i = 0; *x && !by_pieces && i <= intervals; i++)
    (*x)[i] = rule.left + (rule.right - rule.left) * i / intervals;
  free(breaks);
  return *x ? TG_OK : TgOutOfMemory();
}

double TgSectionRow(int row, int rows)
{
  return (1 - cos(M_PI * row / (rows - 1))) / 2;
}
