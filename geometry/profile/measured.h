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

/* Which way the upper of two tables counts, beside a clearance: toward the fluid, or upward as the lower one
 * does. Unasked is the first, except that tables which look like the second are refused. */
typedef enum { TG_FRAME_UNASKED, TG_FRAME_OWN, TG_FRAME_SHARED } TgTableFrame;

typedef struct {
  TgProfileSource top, bottom; /* one of them may be zero */
  TgProfileSettings settings;  /* bare lengths are in the units of the upper table, if there is one */
  TgTableFrame frame;
  /* A formula or polygon for the side that has no table, or NULL. It is borrowed. */
  const TgCurve *other;
  bool other_is_gap; /* above a measured lower wall: the gap, not the upper wall */
  /* What y = 1 stands for. If 0, the largest gap; beside `other`, 1 in a table without units. */
  TgLength height;
  bool keeps_x; /* x = 0 of the channel is that of the tables, and not their first row */
} TgMeasuredInput;

/* A channel with no drive, and its lengths, which are in the units of the leading profile. */
typedef struct {
  TgChannel channel;
  double period, height;     /* what x = 1 and y = 1 stand for */
  double period_m, height_m; /* the same in metres; 0 unless both units are known */
  double smallest, largest;  /* of the gap */
  double eps;                /* height over period; as if they had the same unit, unless both are known */
} TgScaledChannel;

enum { TG_MOST_FIT_WARNINGS = 4, TG_FIT_TEXT_SIZE = 320 };

/* To read, not to change. */
typedef struct {
  TgProfile *top, *bottom;  /* one of them may be NULL */
  const TgProfile *leading; /* the top, or else the bottom */
  TgScaledChannel scaled;
  bool starts_aligned; /* the two ranges of x lie apart, so each table's first x became 0 */
  /* The user had a wall filtered, or allowed it to stray from its rows; and a sentence that says so. */
  bool filtered;
  char filter_note[TG_FIT_TEXT_SIZE];
  int warning_count;
  char warnings[TG_MOST_FIT_WARNINGS][TG_FIT_TEXT_SIZE];
  TgMeasuredInput input; /* without the sources' pointers */
  int users;
} TgMeasured;

/* A message names the file at fault. */
TgStatus TgMeasuredCreate(const TgMeasuredInput *input, TgMeasured **measured);
TgMeasured *TgMeasuredRetain(TgMeasured *measured);
void TgMeasuredDestroy(TgMeasured *measured);

/* What a cutoff would give, exactly. NaN keeps each wall as it is. The caller releases scaled->channel. */
TgStatus TgMeasuredRefilter(const TgMeasured *measured, double cutoff, TgScaledChannel *scaled);

#endif
