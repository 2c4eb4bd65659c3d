/* A channel: two walls, and what drives the flow between them. It is passed whole, as a value.
 *
 * The fluid lies between y = b(x) and y = b(x) + h(x), and s = (y - b)/h. Each wall is a sheet that runs
 * along its own shape, so a rigid shaped wall is seen from a frame in which it rests. The pressure is -dp x
 * plus a periodic part.
 */
#ifndef TG_GEOMETRY_CHANNEL_H
#define TG_GEOMETRY_CHANNEL_H

#include "geometry/curve/curve.h"

/* Which of the two is given. The other is then a result. */
typedef enum { TG_DRIVE_DP, TG_DRIVE_FLUX } TgDriveKind;

typedef struct {
  TgSpeeds speeds;
  TgDriveKind kind;
  double value; /* dp or Q */
  double re;    /* re eps (u u_x + v u_y) is the inertia. The series leaves it out, as Reynolds does */
} TgDrive;

/* How the user stated the problem. The flow does not depend on it, but what is reported does. */
typedef struct {
  double frame_speed;    /* of the shaped rigid wall from which the flow is seen; 0 if none slides */
  TgSpeeds given_speeds; /* where that is not 0: the speeds before it was taken off them */
  bool has_ambient;
  double ambient_at; /* the x at which the film is at ambient pressure, from 0 to 1; otherwise 0 */
  bool is_filtered;  /* the walls are smoother than the tables that they came from */
} TgStatement;

/* A plain copy borrows the curves. */
typedef struct TgChannel {
  const TgCurve *bottom; /* NULL for y = 0 */
  const TgCurve *top;
  const TgGap *gap;
  TgDrive drive;
  TgStatement stated;
} TgChannel;

/* The paper's problem. It borrows the gap. */
static inline TgChannel TgPaperChannel(const TgGap *gap, TgSpeeds speeds)
{
  return (TgChannel){NULL, gap, gap, .drive = {.speeds = speeds}};
}

/* The channel between two walls, and that of a gap above a wall. bottom may be NULL. Walls that touch or
 * cross are refused, with the place. The caller releases *channel, which is zero after a failure. */
TgStatus TgChannelBetween(const TgCurve *bottom, const TgCurve *top, TgDrive drive, TgChannel *channel);
TgStatus TgChannelAbove(const TgCurve *bottom, const TgGap *gap, TgDrive drive, TgChannel *channel);

/* A copy that holds its curves until it is released. Releasing leaves zeros, and takes zeros. */
TgChannel TgChannelRetain(const TgChannel *channel);
void TgChannelRelease(TgChannel *channel);

/* The same curve objects, drive and statement. */
bool TgChannelsAreSame(const TgChannel *a, const TgChannel *b);
bool TgChannelHasFlatBottom(const TgChannel *channel);
/* A flat lower wall, dp = 0 and no inertia: what the paper's bounds are proved for. */
bool TgChannelIsPapers(const TgChannel *channel);
/* Whether a wall moves, or dp or Q is not zero. */
bool TgChannelIsDriven(const TgChannel *channel);

/* The walls' speeds in the user's frame. */
TgSpeeds TgChannelGivenSpeeds(const TgChannel *channel);
/* The load is that on the lower wall; but with an ambient pressure, that on the flat wall if just one is. */
bool TgChannelLoadsTop(const TgChannel *channel);

/* The Taylor coefficients of b and of h at x, as TgCurveTaylor gives them. */
void TgChannelTaylor(const TgChannel *channel, double x, int count, double *b, double *h);

/* Whether a wall or the gap has corners. */
bool TgChannelHasCorners(const TgChannel *channel);
/* Refuses a moving wall with a kink or a step, and names the place. TgSeriesOfChannel calls it. */
TgStatus TgChannelCheck(const TgChannel *channel);

/* The breaks between the pieces of both walls. The caller frees *breaks, which has *count + 1 entries. */
TgStatus TgChannelBreaks(const TgChannel *channel, int *count, double **breaks);
/* The breaks of TgCurveSpans for b and h together. The caller frees *breaks, which has *count + 1 entries. */
TgStatus TgChannelSpans(const TgChannel *channel, int *count, double **breaks);

/* A formula may miss itself a little where x = 1 meets x = 0, as the tail of a bump does. This is how far the
 * walls' two continuations differ within one gap of that seam, over that gap. It is 0 for periodic formulas,
 * and for walls with corners, whose seam is one joint among the others. */
double TgChannelSeamMismatch(const TgChannel *channel, double eps);

#endif
