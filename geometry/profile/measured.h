/* A channel of which one wall or both were measured.
 *
 * With a clearance, each table holds its wall's heights as a profilometer sees them, with the peaks toward
 * the fluid, and the walls are set so that the clearance is their nearest approach. A wall that is not given
 * is flat. Without one, the lower table holds y = b(x), and the upper one the gap or the wall's y, as its
 * column is named. Two tables share one period, and one axis of x if their ranges overlap.
 */
#ifndef TG_GEOMETRY_PROFILE_MEASURED_H
#define TG_GEOMETRY_PROFILE_MEASURED_H

#include "geometry/channel.h"
#include "geometry/profile/profile.h"

typedef struct {
  TgProfileSource top, bottom; /* one of them may be zero */
  TgProfileSettings settings;  /* bare lengths are in the units of the upper table, if there is one */
  /* A formula or polygon for the side that has no table, or NULL. It is borrowed. */
  const TgCurve *other;
  bool other_is_gap; /* above a measured lower wall: the gap, not the upper wall */
  TgLength
      height; /* what y = 1 stands for. If 0, the largest gap; beside `other`, 1 in a table without units */
  TgDrive drive;
} TgMeasuredInput;

/* A channel and its lengths, which are in the units of the leading profile. */
typedef struct {
  TgChannel channel;
  double period, height;     /* what x = 1 and y = 1 stand for */
  double period_m, height_m; /* the same in metres; 0 unless both units are known */
  double smallest, largest;  /* of the gap */
  double eps;                /* height over period; as if they had the same unit, unless both are known */
} TgScaledChannel;

/* To read, not to change. */
typedef struct {
  TgProfile *top, *bottom;  /* one of them may be NULL */
  const TgProfile *leading; /* the top, or else the bottom */
  TgScaledChannel scaled;
  double shift;          /* the lower table starts at this x of the channel */
  bool starts_aligned;   /* the two ranges of x lie apart, so each table's first x became 0 */
  bool unit_dropped;     /* a length's bracketed unit was passed over, since its column has none */
  TgMeasuredInput input; /* without the sources' pointers */
} TgMeasured;

/* A message names the file at fault. */
TgStatus TgMeasuredCreate(const TgMeasuredInput *input, TgMeasured **measured);
void TgMeasuredDestroy(TgMeasured *measured);

/* What another cutoff would give, exactly. Polygons stay, and NaN keeps each wall's own. The caller releases
 * scaled->channel. */
TgStatus TgMeasuredRefilter(const TgMeasured *measured, double cutoff, TgScaledChannel *scaled);

#endif
