#include "geometry/profile/measured.h"

#include "geometry/profile/profile_private.h"
#include "text/number.h"

#include <math.h>
#include <stdlib.h>

/* Two periods are one if they differ by no more than this many steps of the coarser table. */
#define STEPS_APART 2.5

static bool IsGiven(const TgProfileSource *source)
{
  return source->path || source->z;
}

static TgProfileValues Stated(const TgProfileSource *source, const TgProfile *profile)
{
  return source->values ? source->values : profile->points.named;
}

static TgStatus ChooseValues(const TgMeasuredInput *input, const TgMeasured *measured, TgProfileValues *top,
                             TgProfileValues *bottom)
{
  *top = *bottom = TG_VALUES_HEIGHTS;
  if (input->settings.clearance.value > 0)
    return measured->top || !input->other || !input->other_is_gap
               ? TG_OK
               : TgFail(TG_BAD_INPUT, "-clearance: the gap is given already; leave one of the two out");
  *top = TG_VALUES_GAP;
  *bottom = TG_VALUES_Y;
  if (!measured->top) {
    if (input->other) return TG_OK;
    *bottom = Stated(&input->bottom, measured->bottom);
    if (*bottom == TG_VALUES_GAP) return TG_OK;
    return TgFail(TG_BAD_INPUT,
                  "a measured lower wall needs an upper one; give -clearance for a flat wall that "
                  "far above its highest peak, or give -profile, -top or -gap");
  }
  if (!measured->bottom && !input->other) return TG_OK;
  const TgProfileValues stated = Stated(&input->top, measured->top);
  const bool named_alike = !input->top.values && measured->bottom && measured->bottom->points.named == stated;
  if (stated == TG_VALUES_Y || (stated == TG_VALUES_GAP && named_alike)) *top = TG_VALUES_Y;
  if (stated || input->other) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "%s may hold the gap or the upper wall's y; name its column gap or y in a header, or give "
                "-clearance if both tables hold heights",
                input->top.path ? input->top.path : "the upper profile");
}

static TgStatus CheckUnitsAgree(const TgMeasuredInput *input, const TgProfilePoints *top,
                                const TgProfilePoints *bottom)
{
  const bool x_alike = (top->x_column.metres > 0) == (bottom->x_column.metres > 0);
  if (x_alike && (top->z_column.metres > 0) == (bottom->z_column.metres > 0)) return TG_OK;
  const bool top_lacks = (x_alike ? top->z_column : top->x_column).metres == 0;
  const char *path = (top_lacks ? input->top : input->bottom).path;
  return TgFail(TG_BAD_INPUT, "%s lacks a unit that the other profile has; give %s, as in mm,um",
                path ? path : "one profile", top_lacks ? "-units" : "-bottom_units");
}

/* A length along x of one profile, in the unit of another. */
static double Along(const TgProfile *from, double length, const TgProfile *to)
{
  return TgLengthIn((TgLength){.value = length, .unit = from->points.x_column.metres},
                    to->points.x_column.metres);
}

static double MeanStep(const TgProfile *profile)
{
  return profile->wall.period / (double)profile->points.count;
}

/* How firmly the data fixes its period. */
static int Firmness(const TgProfile *profile)
{
  if (TgProfileRange(&profile->points) == 0) return 0;
  if (profile->wall.period_is_guess) return 1;
  return profile->outline.count ? 4 : profile->wall.periodic ? 3 : 2;
}

/* A bare length is in the column's unit. So is one from under a heading, if the column has none: release 1
 * passed over the units in a batch table's header. */
static TgLength InUnitOf(const TgProfileColumn *column, TgLength length, TgMeasured *measured)
{
  const bool is_dropped = length.bracketed && column->metres == 0;
  measured->unit_dropped |= is_dropped;
  if (length.unit == 0 || is_dropped) length.unit = column->metres;
  return length;
}

/* Rows that are only counted take the period's unit. */
static TgProfileSettings SettingsFor(const TgMeasuredInput *input, TgMeasured *measured)
{
  TgProfileSettings settings = input->settings;
  const TgProfilePoints *points = &measured->leading->points;
  if (points->counting == TG_X_COUNTS && settings.period.unit > 0)
    settings.period.bracketed = settings.cutoff.bracketed = false;
  settings.period = InUnitOf(&points->x_column, settings.period, measured);
  settings.cutoff = InUnitOf(&points->x_column, settings.cutoff, measured);
  settings.clearance = InUnitOf(&points->z_column, settings.clearance, measured);
  return settings;
}

/* Fits anew the one whose period is the less certain. */
static TgStatus SharePeriod(const TgMeasuredInput *input, TgMeasured *measured)
{
  TgProfile *top = measured->top, *bottom = measured->bottom;
  const double upper = top->wall.period, lower = Along(bottom, bottom->wall.period, top);
  if (upper == lower) return TG_OK;
  const double step =
      fmin(fmax(MeanStep(top), Along(bottom, MeanStep(bottom), top)), upper / TG_FEW_ROWS / 2);
  if (fabs(upper - lower) > STEPS_APART * step && Firmness(top) && Firmness(bottom))
    return TgFail(TG_BAD_INPUT,
                  "the upper profile has the period %s and the lower one %s, in the upper one's unit; give "
                  "the one that they share with -period, which cuts a longer trace",
                  TgFormatRounded(upper, 6).text, TgFormatRounded(lower, 6).text);
  const bool top_yields =
      Firmness(top) == Firmness(bottom) ? upper < lower : Firmness(top) < Firmness(bottom);
  TgProfile *yielding = top_yields ? top : bottom;
  if (!Firmness(yielding)) /* a flat wall has every period */
    TgProfilePointsSpread(&yielding->points, Along(top, top_yields ? lower : upper, yielding));
  TgProfileSettings settings = SettingsFor(input, measured);
  settings.period = (TgLength){.value = top_yields ? lower : upper, .unit = top->points.x_column.metres};
  return TgProfileFit(yielding, top_yields ? &input->top : &input->bottom, &settings, yielding->values);
}

static TgStatus Align(const TgMeasuredInput *input, TgMeasured *measured)
{
  const TgProfile *top = measured->top, *bottom = measured->bottom;
  TgStatus status = CheckUnitsAgree(input, &top->points, &bottom->points);
  if (!status) status = SharePeriod(input, measured);
  const double shift = (Along(bottom, bottom->wall.origin, top) - top->wall.origin) / top->wall.period;
  measured->starts_aligned = fabs(shift) >= 1;
  measured->shift = measured->starts_aligned || top->points.spread || bottom->points.spread ? 0 : shift;
  return status;
}

static TgStatus Fit(const TgMeasuredInput *input, TgMeasured *measured, bool is_top, TgProfileValues values)
{
  TgProfile *profile = is_top ? measured->top : measured->bottom;
  const TgProfileSettings settings = SettingsFor(input, measured);
  return profile ? TgProfileFit(profile, is_top ? &input->top : &input->bottom, &settings, values) : TG_OK;
}

static TgStatus Make(const TgMeasuredInput *input, TgMeasured *measured)
{
  const bool has_top = IsGiven(&input->top), has_bottom = IsGiven(&input->bottom);
  if (has_top + has_bottom + (input->other != NULL) > 2 || !(has_top || has_bottom))
    return TgFail(TG_BAD_INPUT, "a measured channel needs one profile or two, and has only two walls");
  TgProfileValues top, bottom;
  TgStatus status = has_top ? TgProfileRead(&input->top, &measured->top) : TG_OK;
  if (!status && has_bottom) status = TgProfileRead(&input->bottom, &measured->bottom);
  measured->leading = has_top ? measured->top : measured->bottom;
  if (!status) status = ChooseValues(input, measured, &top, &bottom);
  if (!status) status = Fit(input, measured, true, top);
  if (status) return status;
  if (has_top && has_bottom && measured->bottom->points.counting != TG_X_COUNTS)
    status = CheckUnitsAgree(input, &measured->top->points, &measured->bottom->points);
  if (!status) status = Fit(input, measured, false, bottom);
  if (!status && has_top && has_bottom) status = Align(input, measured);
  return status ? status : TgMeasuredPlace(measured);
}

TgStatus TgMeasuredCreate(const TgMeasuredInput *input, TgMeasured **result)
{
  *result = NULL;
  TgMeasured *measured = calloc(1, sizeof *measured);
  if (!measured) return TgOutOfMemory();
  measured->input = *input;
  measured->input.top = measured->input.bottom = (TgProfileSource){0};
  TgCurveRetain(input->other);
  const TgStatus status = Make(input, measured);
  if (status) TgMeasuredDestroy(measured);
  else *result = measured;
  return status;
}

void TgMeasuredDestroy(TgMeasured *measured)
{
  if (!measured) return;
  TgProfileDestroy(measured->top);
  TgProfileDestroy(measured->bottom);
  TgChannelRelease(&measured->scaled.channel);
  TgCurveRelease(measured->input.other);
  free(measured);
}
