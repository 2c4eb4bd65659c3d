#include "geometry/profile/measured.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "text/number.h"
#include "text/units.h"

/* Two periods are one if they differ by no more than this many steps of the coarser table, or this share. */
#define STEPS_APART 2.5
#define SHARE_APART 0.1
/* A fit that changes the smallest gap or the flux by more is worth a warning. */
#define NOTABLE_CHANGE 0.01

/* ---- What the tables hold ---- */

static TgProfileValues Stated(const TgProfileSource *source, const TgProfile *profile)
{
  return !profile ? TG_VALUES_UNKNOWN : source->values ? source->values : profile->points.named;
}

static TgStatus ChooseValues(const TgMeasuredInput *input, const TgMeasured *measured, TgProfileValues *top,
                             TgProfileValues *bottom)
{
  const TgProfileValues upper = Stated(&input->top, measured->top),
                        lower = Stated(&input->bottom, measured->bottom);
  if (input->settings.clearance.value > 0) {
    *top = upper == TG_VALUES_DEPTH || input->frame == TG_FRAME_SHARED ? TG_VALUES_DEPTH : TG_VALUES_HEIGHTS;
    *bottom = lower == TG_VALUES_DEPTH ? lower : TG_VALUES_HEIGHTS;
    if (measured->top || !input->other || !input->other_is_gap) return TG_OK;
    return TgFail(TG_BAD_INPUT, "-clearance: the gap is given already; leave one of the two out");
  }
  if (upper == TG_VALUES_DEPTH || lower == TG_VALUES_DEPTH)
    return TgFail(TG_BAD_INPUT,
                  "a column of depths does not tell the gap; give the smallest with -clearance");
  *top = TG_VALUES_GAP;
  *bottom = TG_VALUES_Y;
  if (!measured->top) {
    if (input->other) return TG_OK;
    *bottom = lower;
    if (lower == TG_VALUES_GAP) return TG_OK;
    return TgFail(TG_BAD_INPUT,
                  "a measured lower wall needs an upper one; give -clearance for a flat wall that "
                  "far above its highest peak, or give -profile, -top or -gap");
  }
  if (!measured->bottom && !input->other) return TG_OK;
  const bool named_alike = !input->top.values && measured->bottom && measured->bottom->points.named == upper;
  if (upper == TG_VALUES_Y || (upper == TG_VALUES_GAP && named_alike)) *top = TG_VALUES_Y;
  if (upper || input->other) return TG_OK;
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

/* ---- One period ---- */

/* A length in one column's unit, in that of another. */
static double Converted(double length, const TgProfileColumn *from, const TgProfileColumn *to)
{
  return TgLengthIn((TgLength){.value = length, .unit = from->metres}, to->metres);
}

static double Along(const TgProfile *from, double length, const TgProfile *to)
{
  return Converted(length, &from->points.x_column, &to->points.x_column);
}

static TgProfileSettings SettingsOf(const TgMeasured *measured)
{
  TgProfileSettings settings = measured->input.settings;
  const TgProfilePoints *points = &measured->leading->points;
  if (settings.period.unit == 0) settings.period.unit = points->x_column.metres;
  if (settings.cutoff.unit == 0) settings.cutoff.unit = points->x_column.metres;
  if (settings.clearance.unit == 0) settings.clearance.unit = points->z_column.metres;
  if (settings.tolerance.unit == 0) settings.tolerance.unit = points->z_column.metres;
  return settings;
}

/* A flat wall has every period. Otherwise the longer one holds, so that no row is lost. */
static TgStatus SharePeriod(const TgMeasuredInput *input, TgMeasured *measured)
{
  TgProfile *const top = measured->top, *const bottom = measured->bottom;
  const double upper = top->period, lower = Along(bottom, bottom->period, top);
  if (upper == lower) return TG_OK;
  const double step = upper / fmin((double)top->points.count, (double)bottom->points.count);
  const bool top_is_flat = TgProfileIsFlat(top), bottom_is_flat = TgProfileIsFlat(bottom);
  if (!top_is_flat && !bottom_is_flat && fabs(upper - lower) > fmin(STEPS_APART * step, SHARE_APART * upper))
    return TgFail(TG_BAD_INPUT,
                  "the upper profile has the period %s and the lower one %s, in the upper one's unit; give "
                  "the one that they share with -period, which cuts a longer trace",
                  TgFormatRounded(upper, 6).text, TgFormatRounded(lower, 6).text);
  const bool top_yields = top_is_flat == bottom_is_flat ? upper < lower : top_is_flat;
  TgProfile *const yielding = top_yields ? top : bottom;
  TgProfileSettings settings = SettingsOf(measured);
  settings.period = (TgLength){.value = top_yields ? lower : upper, .unit = top->points.x_column.metres};
  return TgProfileArrange(yielding, top_yields ? &input->top : &input->bottom, settings, yielding->values);
}

/* The periods from the leading profile's first row to this one's. */
static double Lead(const TgMeasured *measured, const TgProfile *profile)
{
  const TgProfile *leading = measured->leading;
  if (profile->is_counted != leading->is_counted) return 0;
  return (Along(profile, profile->origin, leading) - leading->origin) / leading->period;
}

static TgStatus Arrange(const TgMeasuredInput *input, TgMeasured *measured)
{
  TgProfile *const top = measured->top, *const bottom = measured->bottom;
  TgProfileValues upper, lower;
  TgStatus status = ChooseValues(input, measured, &upper, &lower);
  if (!status && top) status = TgProfileArrange(top, &input->top, SettingsOf(measured), upper);
  if (!status && top && bottom && bottom->points.counting != TG_X_COUNTS)
    status = CheckUnitsAgree(input, &top->points, &bottom->points);
  if (!status && bottom) status = TgProfileArrange(bottom, &input->bottom, SettingsOf(measured), lower);
  if (status || !top || !bottom) return status;
  status = CheckUnitsAgree(input, &top->points, &bottom->points);
  if (!status) status = SharePeriod(input, measured);
  measured->starts_aligned = fabs(Lead(measured, bottom)) >= 1;
  return status;
}

/* ---- The two walls ---- */

/* A wall is y = (raise + factor shape(x - shift))/height, in the leading profile's unit of z. */
typedef struct {
  const TgProfile *profile; /* NULL for a flat wall or the other curve */
  TgProfileShape shape;
  TgPlacement at;
} Side;

typedef struct {
  Side top, bottom;
  const TgCurve *other;
  bool top_is_gap; /* the upper side gives h, and not the wall */
  double height;   /* what y = 1 stands for; 0 if that is the largest gap */
} Pair;

static Side SideOf(const TgMeasured *measured, const TgProfile *profile)
{
  if (!profile) return (Side){0};
  const TgProfile *leading = measured->leading;
  const double sign = profile == measured->top || profile->values == TG_VALUES_Y ? 1 : -1;
  const double start = measured->input.keeps_x ? leading->origin / leading->period : 0;
  return (Side){profile,
                profile->shape,
                {.factor = Converted(sign, &profile->points.z_column, &leading->points.z_column),
                 .shift = start + (measured->starts_aligned ? 0 : Lead(measured, profile))}};
}

static TgStatus MakePair(const TgMeasured *measured, Pair *pair)
{
  const TgMeasuredInput *input = &measured->input;
  const TgProfile *top = measured->top;
  const double unit = measured->leading->points.z_column.metres;
  *pair = (Pair){SideOf(measured, top), SideOf(measured, measured->bottom), input->other,
                 .top_is_gap = top ? top->values == TG_VALUES_GAP || (!measured->bottom && !input->other)
                                   : input->other && input->other_is_gap,
                 .height = TgLengthIn(input->height, unit)};
  if (input->height.unit > 0 && unit == 0)
    return TgFail(TG_BAD_INPUT,
                  "-height: it has a unit and the profile has none; give -units, as in -units mm,um");
  if (pair->height > 0 || !input->other) return TG_OK;
  pair->height = 1;
  if (unit == 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "one wall is a table with units and the other is not; say with -height, as in "
                              "-height 10um, what y = 1 stands for in the other");
}

/* A side at x before any fit, with its rows joined by lines, and not raised. */
static double RowsAt(const Pair *pair, const Side *side, double x)
{
  if (side->profile) return side->at.factor * TgPolylineAt(&side->profile->rows, x - side->at.shift);
  double y = 0;
  if (pair->other) TgCurveTaylor(pair->other, x - floor(x), 1, &y);
  return pair->height * y;
}

/* Sets the gap at each of a side's rows, but for any clearance. Returns the smallest. */
static double GapsAtRows(const Pair *pair, const Side *side, double *gaps)
{
  double smallest = INFINITY;
  for (size_t i = 0; side->profile && i < side->profile->rows.count; i++) {
    const double x = side->profile->rows.t[i] + side->at.shift,
                 own = side->at.factor * side->profile->rows.z[i];
    const double top = side == &pair->top ? own : RowsAt(pair, &pair->top, x);
    gaps[i] = pair->top_is_gap ? top : top - (side == &pair->bottom ? own : RowsAt(pair, &pair->bottom, x));
    smallest = fmin(smallest, gaps[i]);
  }
  return smallest;
}

/* Two tables look as if they shared a frame if the upper lies above the lower as they stand, or if they run
 * alike, so that mirroring the upper would more than double the variation of the gap. */
static TgStatus CheckFrame(const Pair *pair)
{
  const TgProfile *top = pair->top.profile, *bottom = pair->bottom.profile;
  if (top->values != TG_VALUES_HEIGHTS || bottom->values != TG_VALUES_HEIGHTS || TgProfileIsFlat(top))
    return TG_OK;
  double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
  for (size_t i = 0; i < top->rows.count; i++) {
    const double lower = RowsAt(pair, &pair->bottom, top->rows.t[i]) - pair->bottom.at.factor * bottom->peak;
    const double gaps[2] = {top->peak - top->rows.z[i] - lower, top->rows.z[i] - lower}; /* shared, own */
    for (int frame = 0; frame < 2; frame++) {
      low[frame] = fmin(low[frame], gaps[frame]);
      high[frame] = fmax(high[frame], gaps[frame]);
    }
  }
  if (low[0] <= 0 && 2 * (high[0] - low[0]) >= high[1] - low[1]) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "-clearance would turn the upper table over, but the two look like faces in one frame; give "
      "-frame shared if both count upward, or -frame own if the peaks of each point toward the fluid");
}

/* Each wall's tolerance follows the gap that the rows of both leave. */
static TgStatus FitWalls(const TgMeasuredInput *input, TgMeasured *measured)
{
  TgProfile *const profiles[] = {measured->top, measured->bottom};
  const size_t upper_rows = measured->top ? measured->top->rows.count : 0;
  Pair pair;
  TgStatus status = MakePair(measured, &pair);
  if (!status && measured->top && measured->bottom && !input->frame) status = CheckFrame(&pair);
  if (status) return status;
  double *const all =
      calloc(upper_rows + (measured->bottom ? measured->bottom->rows.count : 0) + 1, sizeof *all);
  if (!all) return TgOutOfMemory();
  const double smallest =
      fmin(GapsAtRows(&pair, &pair.top, all), GapsAtRows(&pair, &pair.bottom, all + upper_rows));
  const double clearance = measured->leading->settings.clearance.value,
               raise = clearance > 0 ? clearance - smallest : 0;
  for (int side = 0; !status && side < 2; side++) {
    if (!profiles[side]) continue;
    double *const gaps = all + side * upper_rows;
    const double unit = fabs((side ? &pair.bottom : &pair.top)->at.factor);
    for (size_t i = 0; i < profiles[side]->rows.count; i++) gaps[i] = (gaps[i] + raise) / unit;
    const char *const path = (side ? input->bottom : input->top).path;
    status = TgProfileFit(profiles[side], gaps);
    if (path) status = TgBlame(status, path);
  }
  free(all);
  return status;
}

/* ---- The channel ---- */

static TgStatus Curve(const Pair *pair, const Side *side, TgCurveRole role, double height, TgCurve **curve)
{
  TgPlacement at = side->at;
  at.height = height;
  if (side->profile) return TgProfileCurve(side->profile, &side->shape, role, at, curve);
  *curve = (TgCurve *)TgCurveRetain(pair->other);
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
    status = (pair->top_is_gap ? TgChannelAbove : TgChannelBetween)(bottom, top, (TgDrive){0}, channel);
  TgCurveRelease(top);
  TgCurveRelease(bottom);
  return status;
}

/* Sets the raises, and gives the largest gap. */
static TgStatus Place(const TgMeasured *measured, Pair *pair, double *largest)
{
  Side *const top = &pair->top, *const bottom = &pair->bottom;
  const TgProfile *leading = measured->leading;
  const double factor = bottom->at.factor, height = pair->height;
  const double lowest = fmin(factor * bottom->shape.smallest, factor * bottom->shape.largest);
  if (bottom->profile && (height == 0 || factor < 0)) { /* y = 0 at the lowest point */
    bottom->at.raise = -lowest;
    if (!pair->top_is_gap) top->at.raise = -lowest;
  }
  *largest = top->profile ? top->shape.largest : bottom->shape.largest;
  if (pair->top_is_gap || (!top->profile && !pair->other)) return TG_OK;
  const double range = top->shape.largest - top->shape.smallest +
                       fabs(factor) * (bottom->shape.largest - bottom->shape.smallest);
  double smallest = 0;
  const TgStatus status = MeasureGap(pair, height > 0 ? height : range > 0 ? range : 1, &smallest, largest);
  if (status) return status;
  if (TgProfileIsRelief(leading)) {
    const double excess = smallest - leading->settings.clearance.value;
    if (top->profile) top->at.raise -= excess;
    else bottom->at.raise += excess;
    *largest -= excess;
  } else if (!(*largest > 0))
    return TgFail(TG_BAD_INPUT,
                  "the upper wall lies below the lower one; swap the two, or give -clearance if "
                  "each table holds heights from a level of its own");
  return TG_OK;
}

static TgStatus Refilter(const TgMeasured *measured, double cutoff, Side *side)
{
  if (!side->profile || isnan(cutoff)) return TG_OK;
  return TgProfileRefilter(side->profile, Along(measured->leading, cutoff, side->profile), &side->shape);
}

TgStatus TgMeasuredRefilter(const TgMeasured *measured, double cutoff, TgScaledChannel *scaled)
{
  const TgProfile *leading = measured->leading;
  Pair pair;
  double largest = 0;
  *scaled = (TgScaledChannel){.period = leading->period};
  TgStatus status = MakePair(measured, &pair);
  if (!status) status = Refilter(measured, cutoff, &pair.top);
  if (!status) status = Refilter(measured, cutoff, &pair.bottom);
  if (!status) status = Place(measured, &pair, &largest);
  scaled->height = pair.height > 0 ? pair.height : largest;
  if (!status) status = Assemble(&pair, scaled->height, &scaled->channel);
  if (status) return status;
  scaled->smallest = scaled->height * TgCurveMinimum(scaled->channel.gap).value;
  scaled->largest = scaled->height * (pair.height > 0 ? TgCurveMaximum(scaled->channel.gap).value : 1);
  scaled->eps = scaled->height / scaled->period;
  if (TgProfileHasUnits(leading)) {
    const double x_unit = leading->points.x_column.metres, z_unit = leading->points.z_column.metres;
    scaled->eps *= z_unit / x_unit;
    scaled->period_m = scaled->period * x_unit;
    scaled->height_m = scaled->height * z_unit;
  }
  return TG_OK;
}

/* ---- What the fit changed ----
 *
 * With I_m the integral of h^-m, a sliding wall drives the flux I_2/I_3, and a pressure drop 1/I_3. */

/* Of a gap that is straight between the places at which it is given. */
typedef struct {
  double I2, I3, smallest;
  double t, h; /* the last place */
} Sums;

static void Extend(Sums *sums, double t, double h)
{
  if (!isnan(sums->t)) {
    sums->I2 += (t - sums->t) / (h * sums->h);
    sums->I3 += (t - sums->t) * (h + sums->h) / (2 * pow(h * sums->h, 2));
  }
  sums->smallest = fmin(sums->smallest, h);
  sums->t = t;
  sums->h = h;
}

/* A fit that follows the rows is compared at the rows alone, since it knows better than a chord what lies
 * between them. A filtered one is compared with the chords too. */
static TgFitChange ChangeOf(const TgMeasured *measured, const TgProfile *profile)
{
  enum { STEPS_PER_PERIOD = 8 * TG_PROFILE_MAX_MODES };
  const TgPlacement at = SideOf(measured, profile).at;
  const double *t = profile->rows.t,
               into_gap = (profile == measured->top ? 1 : -1) * at.factor / measured->scaled.height;
  const bool follows = profile->is_smooth || profile->shape.is_polygon;
  Sums fit = {.smallest = INFINITY, .t = NAN}, rows = fit;
  for (size_t i = 0; i < profile->fitted; i++) {
    const int steps = follows || i == 0 ? 1 : 1 + (int)((t[i] - t[i - 1]) * STEPS_PER_PERIOD);
    for (int left = steps - 1; left >= 0; left--) {
      const double place = left ? t[i] - (t[i] - t[i - 1]) * left / steps : t[i];
      const double residual =
          left ? TgPolylineAt(&profile->rows, place) - TgWavesAt(&profile->shape.waves, place)
               : profile->residuals[i];
      double h;
      TgCurveTaylor(measured->scaled.channel.gap, place + at.shift, 1, &h);
      Extend(&fit, place, h);
      Extend(&rows, place, h + into_gap * residual);
    }
  }
  if (!(rows.smallest > 0)) return (TgFitChange){INFINITY, NAN};
  const double pressed = rows.I3 / fit.I3 - 1, dragged = (pressed + 1) * fit.I2 / rows.I2 - 1;
  return (TgFitChange){fit.smallest / rows.smallest - 1, fabs(pressed) > fabs(dragged) ? pressed : dragged};
}

__attribute__((format(printf, 2, 3))) static void Warn(TgMeasured *measured, const char *format, ...)
{
  if (measured->warning_count == TG_MOST_FIT_WARNINGS) return;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(measured->warnings[measured->warning_count++], TG_FIT_TEXT_SIZE, format, arguments);
  va_end(arguments);
}

static bool HasStrayLines(const TgProfilePoints *points)
{
  const size_t last = points->count - 1;
  const double lines = points->line[last] - points->line[0];
  return points->x_column.index < 0 && fmod(lines, points->rank[last] - points->rank[0]) != 0;
}

static void WarnOfDoubts(TgMeasured *measured, const TgProfile *profile)
{
  const char *which = profile == measured->bottom ? "lower " : "";
  const TgFitChange change = profile->change;
  if (isnan(change.flux))
    Warn(measured,
         "the %sdata strays from the fit by more than the smallest gap, so the real wall's flow may be far "
         "from the fitted one's; with no -cutoff, -fit or -fit_tolerance, the wall follows its rows",
         which);
  else if (fmax(fabs(change.smallest_gap), fabs(change.flux)) > NOTABLE_CHANGE)
    Warn(measured,
         "the fit changes the %sdata's smallest gap by %s%% and Reynolds' flux by %s%%; -fit lines joins the "
         "rows as they are",
         which, TgFormatRounded(100 * change.smallest_gap, 2).text,
         TgFormatRounded(100 * change.flux, 2).text);
  if (profile->period_is_guess)
    Warn(measured,
         "the %sdata may end at the period or one step before it, so the period %s is a guess; give -period",
         which, TgFormatRounded(profile->period, 9).text);
  if (profile->fitted < profile->points.count)
    Warn(measured, "%zu %srows lie beyond -period and were left out", profile->points.count - profile->fitted,
         which);
  if (HasStrayLines(&profile->points))
    Warn(measured,
         "blank lines or comments among the %sheights were passed over; if one stands for a missing "
         "value, write NaN there, since x comes from counting the rows",
         which);
}

/* To so many digits, with its unit if that is known. */
static TgNumberText LengthText(double length, int digits, const TgProfileColumn *column)
{
  TgNumberText text;
  (void)snprintf(text.text, sizeof text.text, "%.20s%s%.8s", TgFormatNumber(TgRounded(length, digits)).text,
                 column->metres > 0 ? " " : "", TgLengthSymbol(column->metres));
  return text;
}

static void Review(TgMeasured *measured, TgProfile *profile)
{
  if (!profile) return;
  const bool gap_is_given =
      measured->top ? measured->top->values == TG_VALUES_GAP : measured->input.other_is_gap;
  if (profile == measured->top || !gap_is_given) profile->change = ChangeOf(measured, profile);
  WarnOfDoubts(measured, profile);
  const double cutoff = profile->shape.cutoff;
  if (measured->filtered || (cutoff == 0 && !profile->strays)) return;
  measured->filtered = true;
  (void)snprintf(measured->filter_note, TG_FIT_TEXT_SIZE,
                 "The %swall was %s%s, and misses its rows by up to %s.",
                 !measured->top             ? "lower "
                 : !measured->bottom        ? ""
                 : profile == measured->top ? "upper "
                                            : "lower ",
                 cutoff > 0 ? "filtered at a cutoff of " : "smoothed by -fit_tolerance",
                 cutoff > 0 ? LengthText(cutoff, 4, &profile->points.x_column).text : "",
                 LengthText(fabs(profile->residuals[profile->worst]), 2, &profile->points.z_column).text);
}

/* ---- The whole ---- */

static TgStatus Make(const TgMeasuredInput *input, TgMeasured *measured)
{
  const bool has_top = input->top.path || input->top.z, has_bottom = input->bottom.path || input->bottom.z;
  if (has_top + has_bottom + (input->other != NULL) > 2 || !(has_top || has_bottom))
    return TgFail(TG_BAD_INPUT, "a measured channel needs one profile or two, and has only two walls");
  TgProfileSource top = input->top, bottom = input->bottom;
  top.seeks_gap = input->settings.clearance.value == 0 && !has_bottom && !input->other;
  top.period = bottom.period = input->settings.period.value;
  TgStatus status = has_top ? TgProfileRead(&top, &measured->top) : TG_OK;
  if (!status && has_bottom) status = TgProfileRead(&bottom, &measured->bottom);
  measured->leading = has_top ? measured->top : measured->bottom;
  if (!status) status = Arrange(input, measured);
  if (!status) status = FitWalls(input, measured);
  if (!status) status = TgMeasuredRefilter(measured, NAN, &measured->scaled);
  if (status) return status;
  Review(measured, measured->top);
  Review(measured, measured->bottom);
  return TG_OK;
}

TgStatus TgMeasuredCreate(const TgMeasuredInput *input, TgMeasured **result)
{
  *result = NULL;
  TgMeasured *measured = TgMeasuredRetain(calloc(1, sizeof *measured));
  if (!measured) return TgOutOfMemory();
  measured->input = *input;
  measured->input.top = measured->input.bottom = (TgProfileSource){0};
  TgCurveRetain(input->other);
  const TgStatus status = Make(input, measured);
  if (status) TgMeasuredDestroy(measured);
  else *result = measured;
  return status;
}

TgMeasured *TgMeasuredRetain(TgMeasured *measured)
{
  if (measured) measured->users++;
  return measured;
}

void TgMeasuredDestroy(TgMeasured *measured)
{
  if (!measured || --measured->users > 0) return;
  TgProfileDestroy(measured->top);
  TgProfileDestroy(measured->bottom);
  TgChannelRelease(&measured->scaled.channel);
  TgCurveRelease(measured->input.other);
  free(measured);
}
