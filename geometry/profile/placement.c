/* Sets the fitted walls against each other, and scales them. */
#include "geometry/profile/measured.h"
#include "geometry/profile/profile_private.h"
#include "text/number.h"

#include <math.h>

/* A largest gap this near to 1 is 1. */
#define ROUND_OFF 1e-14

/* A wall is y = (raise + factor shape)/height, in the leading profile's unit of z. */
typedef struct {
  const TgProfile *profile; /* NULL for a flat wall or the other curve */
  TgProfileShape shape;
  TgPlacement at;
} Side;

typedef struct {
  const TgMeasuredInput *input;
  Side top, bottom;
  bool top_is_gap; /* the upper side gives h, and not the wall */
} Pair;

static TgStatus Curve(const Pair *pair, const Side *side, TgCurveRole role, double height, TgCurve **curve)
{
  TgPlacement at = side->at;
  at.height = height;
  if (side->profile) return TgProfileCurve(side->profile, &side->shape, role, at, curve);
  *curve = (TgCurve *)TgCurveRetain(pair->input->other);
  if (*curve || side == &pair->bottom) return TG_OK;
  return TgCurveOfFourier(role, 0, &(double){at.raise / height}, &(double){0}, curve);
}

/* The least and the greatest distance from the lower wall up to the upper one. */
static TgStatus MeasureGap(const Pair *pair, double height, double *smallest, double *largest)
{
  TgCurve *top = NULL, *bottom = NULL, *gap = NULL;
  TgStatus status = Curve(pair, &pair->top, TG_CURVE_WALL, height, &top);
  if (!status) status = Curve(pair, &pair->bottom, TG_CURVE_WALL, height, &bottom);
  if (!status) status = TgCurveOfSum(TG_CURVE_WALL, top, -1, bottom, &gap);
  if (!status) {
    *smallest = height * TgCurveMinimum(gap).value;
    *largest = height * TgCurveMaximum(gap).value;
  }
  TgCurveRelease(top);
  TgCurveRelease(bottom);
  TgCurveRelease(gap);
  return status;
}

static TgStatus Assemble(const Pair *pair, double height, TgChannel *channel)
{
  TgCurve *top = NULL, *bottom = NULL;
  TgStatus status = Curve(pair, &pair->top, pair->top_is_gap ? TG_CURVE_GAP : TG_CURVE_WALL, height, &top);
  if (!status) status = Curve(pair, &pair->bottom, TG_CURVE_WALL, height, &bottom);
  if (!status)
    status = (pair->top_is_gap ? TgChannelAbove : TgChannelBetween)(bottom, top, pair->input->drive, channel);
  TgCurveRelease(top);
  TgCurveRelease(bottom);
  return status;
}

/* Where the lower profile's own x = 0 lies, and which way and in which unit its shape counts. */
static TgPlacement BottomPlacement(const TgMeasured *measured)
{
  const TgProfile *leading = measured->leading, *bottom = measured->bottom;
  const TgLength unit = {.value = 1, .unit = bottom->points.z_column.metres};
  return (TgPlacement){.factor = (bottom->values == TG_VALUES_Y ? 1 : -1) *
                                 TgLengthIn(unit, leading->points.z_column.metres),
                       .shift = measured->shift};
}

static TgStatus Refilter(const TgMeasured *measured, double cutoff, Side *side)
{
  if (!side->profile) return TG_OK;
  side->shape = side->profile->shape;
  if (isnan(cutoff)) return TG_OK;
  const TgLength length = {.value = cutoff, .unit = measured->leading->points.x_column.metres};
  return TgProfileRefilter(side->profile, TgLengthIn(length, side->profile->points.x_column.metres),
                           &side->shape);
}

/* Sets the raises, and gives the largest gap, nearly. height is 0 if it is that gap. */
static TgStatus Place(const TgMeasured *measured, double height, Pair *pair, double *largest)
{
  Side *top = &pair->top, *bottom = &pair->bottom;
  const TgProfile *leading = measured->leading;
  const double factor = bottom->at.factor;
  const double lowest = fmin(factor * bottom->shape.smallest, factor * bottom->shape.largest);
  if (bottom->profile && (height == 0 || factor < 0)) { /* y = 0 at the lowest point */
    bottom->at.raise = -lowest;
    if (!pair->top_is_gap) top->at.raise = -lowest;
  }
  *largest = top->profile ? top->shape.largest : bottom->shape.largest;
  if (pair->top_is_gap || (!top->profile && !measured->input.other)) return TG_OK;
  const double range = top->shape.largest - top->shape.smallest +
                       fabs(factor) * (bottom->shape.largest - bottom->shape.smallest);
  double smallest = 0;
  const TgStatus status = MeasureGap(pair, height > 0 ? height : range > 0 ? range : 1, &smallest, largest);
  if (status) return status;
  if (leading->values == TG_VALUES_HEIGHTS) {
    const double excess = smallest - leading->clearance;
    if (top->profile) top->at.raise -= excess;
    else bottom->at.raise += excess;
    *largest -= excess;
  } else if (!(*largest > 0))
    return TgFail(TG_BAD_INPUT,
                  "the upper wall lies below the lower one; swap the two, or give -clearance if "
                  "each table holds heights from a level of its own");
  return TG_OK;
}

static TgStatus GivenHeight(const TgMeasured *measured, double *height)
{
  const TgMeasuredInput *input = &measured->input;
  const double unit = measured->leading->points.z_column.metres;
  *height = TgLengthIn(input->height, unit);
  if (input->height.unit > 0 && unit == 0)
    return TgFail(TG_BAD_INPUT,
                  "-height: it has a unit and the profile has none; give -units, as in -units mm,um");
  if (*height > 0 || !input->other) return TG_OK;
  *height = 1;
  if (unit == 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "one wall is a table with units and the other is not; say with -height, as in "
                              "-height 10um, what y = 1 stands for in the other");
}

/* The largest gap that is proved may differ in the ninth digit from the one that a search finds. */
static TgStatus AssembleScaled(const Pair *pair, bool to_largest, double *height, TgChannel *channel)
{
  const TgStatus status = Assemble(pair, *height, channel);
  if (status || !to_largest || fabs(TgCurveMaximum(channel->gap).value - 1) <= ROUND_OFF) return status;
  *height *= TgCurveMaximum(channel->gap).value;
  TgChannelRelease(channel);
  return Assemble(pair, *height, channel);
}

TgStatus TgMeasuredRefilter(const TgMeasured *measured, double cutoff, TgScaledChannel *scaled)
{
  const TgMeasuredInput *input = &measured->input;
  const TgProfile *top = measured->top, *leading = measured->leading;
  Pair pair = {.input = input,
               .top = {top, .at.factor = 1},
               .bottom = {measured->bottom},
               .top_is_gap = top ? top->values == TG_VALUES_GAP || (!measured->bottom && !input->other)
                                 : input->other && input->other_is_gap};
  if (measured->bottom) pair.bottom.at = BottomPlacement(measured);
  *scaled = (TgScaledChannel){.period = leading->wall.period};
  double given = 0, largest = 0;
  TgStatus status = GivenHeight(measured, &given);
  if (!status) status = Refilter(measured, cutoff, &pair.top);
  if (!status) status = Refilter(measured, cutoff, &pair.bottom);
  if (!status) status = Place(measured, given, &pair, &largest);
  scaled->height = given > 0 ? given : largest;
  if (!status) status = AssembleScaled(&pair, given == 0, &scaled->height, &scaled->channel);
  if (status) return status;
  scaled->smallest = scaled->height * TgCurveMinimum(scaled->channel.gap).value;
  scaled->largest = given > 0 ? given * TgCurveMaximum(scaled->channel.gap).value : scaled->height;
  scaled->eps = scaled->height / scaled->period;
  if (TgProfileHasUnits(leading)) {
    const double x_unit = leading->points.x_column.metres, z_unit = leading->points.z_column.metres;
    scaled->eps *= z_unit / x_unit;
    scaled->period_m = scaled->period * x_unit;
    scaled->height_m = scaled->height * z_unit;
  }
  return TG_OK;
}

TgStatus TgMeasuredPlace(TgMeasured *measured)
{
  const TgStatus status = TgMeasuredRefilter(measured, NAN, &measured->scaled);
  if (status) return status;
  if (measured->input.settings.fit == TG_FIT_LINES && measured->input.settings.level != TG_LEVEL_ON)
    return TG_OK;
  const TgGap *gap = measured->scaled.channel.gap;
  const double height = measured->scaled.height;
  const bool gap_given =
      measured->top ? measured->top->values == TG_VALUES_GAP : measured->input.other_is_gap;
  if (measured->top)
    measured->top->change = TgProfileChange(measured->top, gap, (TgPlacement){.factor = 1, .height = height});
  if (measured->bottom && !gap_given) {
    const TgPlacement at = BottomPlacement(measured);
    measured->bottom->change =
        TgProfileChange(measured->bottom, gap, (TgPlacement){0, -at.factor, at.shift, height});
  }
  return TG_OK;
}
