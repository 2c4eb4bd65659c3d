#include "validate/problem/channel_options.h"

#include <math.h>

#include "base/status.h"
#include "geometry/channel.h"
#include "text/quantity.h"
#include "validate/problem/parameters.h"
#include "validate/problem/profile_options.h"

const TgOption tg_gap_options[] = {
    {"a", "A", "0.2", "the paper's sine gap, with minimum A and maximum 1"},
    {"gap", "FORMULA", NULL,
     "the thickness h(x) > 0, of period 1, from numbers, x pi + - * / ^ ( ), sin cos tan exp log sqrt sinh "
     "cosh tanh atan and, for corners, abs min max step mod"},
    {"top", "FORMULA", NULL, "the upper wall, in place of the thickness"},
    {"bottom", "FORMULA", NULL, "the lower wall; y = 0 by default"},
    {"set", "NAME=VALUE", NULL,
     "values of the formulas' named parameters, with commas between; several -set add up"},
    {"polygon", "\"X,Y X,Y ...\"", NULL,
     "the upper wall by its vertices, from x = 0 to 1. A repeated x is a step, and so are unequal ends"},
    {"bottom_polygon", "\"X,Y ...\"", NULL, "the lower wall in the same way"},
    {"period", "W", NULL,
     "the length that x = 1 stands for, such as 200um. A profile's is found from the data by default, and a "
     "bare number is in the unit of its x"},
    {"height", "H", NULL, "the length that y = 1 stands for, such as 10um; eps is H/W"},
    {"profile", "FILE", NULL,
     "h from a table of x and gap, scaled so that the period and the largest gap are 1; eps then comes from "
     "the data"},
    {"bottom_profile", "FILE", NULL, "the lower wall from a table of x and y"},
    {"clearance", "C", NULL,
     "each profile holds its wall's heights, with the peaks toward the fluid, and this is the smallest gap. "
     "A bare number is in their unit"},
    {"frame", "own|shared", NULL,
     "whether two profiles with -clearance each count toward the fluid, or both upward; own by default, "
     "unless they look otherwise"},
    {"fit", "FIT", "auto",
     "auto takes a Fourier series if one follows a profile's rows, and otherwise a polygon; lines joins the "
     "rows as they are; fourier filters them if need be"},
    {"fit_tolerance", "L|P%", NULL,
     "how far the wall may miss a row; by default 0.2% of the local gap or of the wall's range, whichever is "
     "less, or else the rows' rounding"},
    {"level", "on|off", NULL,
     "whether the tilt that keeps a profile's ends apart is removed; off by default, but heights whose ends "
     "do not meet need one of the two"},
    {"cutoff", "L", NULL, "filter out waves shorter than this, in the unit of x; no filter by default"},
    {"columns", "X,H", NULL, "the profile's columns, by name or by number from 1; found by default"},
    {"units", "X,H", NULL, "their units, such as mm,um; read from the file by default"},
    {"bottom_columns", "X,Y", NULL, "the lower profile's columns, if they are not those of -columns"},
    {"bottom_units", "X,Y", NULL, "their units, if they are not those of -units"},
    {"data_lines", "FIRST[:LAST]", NULL,
     "the lines of the profile's file that hold its rows; found by default"},
    {"bottom_data_lines", "FIRST[:LAST]", NULL, "the same for the lower profile"},
    {"dropout", "LIST", NULL, "numbers that mark a profile's rows as having no height, or none"},
    {"encoding", "NAME", NULL,
     "converts the files that are read from this encoding, such as UTF-16 or SHIFT_JIS"},
    {0}};

bool TgIsMeasured(const TgOptions *options)
{
  return TgOptionGiven(options, "profile") || TgOptionGiven(options, "bottom_profile");
}

bool TgHasSineGap(const TgOptions *options)
{
  return TgOptionGiven(options, "a") || !(TgOptionGiven(options, "gap") || TgOptionGiven(options, "top") ||
                                          TgOptionGiven(options, "polygon") || TgIsMeasured(options));
}

/* Leaves *curve alone if neither option is given. */
static TgStatus ReadCurve(const TgOptions *options, const TgParameters *parameters, const char *formula,
                          const char *polygon, TgCurveRole role, TgCurve **curve)
{
  const TgGivenShape *shape =
      TgOptionShape(options, polygon && TgOptionGiven(options, polygon) ? polygon : formula);
  if (shape) {
    *curve = (TgCurve *)TgCurveRetain(shape->curve);
    return TG_OK;
  }
  if (TgOptionGiven(options, formula))
    return TgOptionBlame(
        TgCurveOfFormula(role, TgOptionText(options, formula), parameters->count, parameters->items, curve),
        formula);
  if (polygon && TgOptionGiven(options, polygon))
    return TgOptionBlame(TgCurveOfPolygonText(role, TgOptionText(options, polygon), curve), polygon);
  return TG_OK;
}

/* What formulas and polygons give. Each may be NULL, and at most one of top and gap is not. */
typedef struct {
  TgCurve *bottom, *top, *gap;
} Curves;

static TgStatus ReadCurves(const TgOptions *options, Curves *curves)
{
  TgParameters parameters;
  TgStatus status = TgReadParameters(options, &parameters);
  if (!status)
    status = ReadCurve(options, &parameters, "bottom", "bottom_polygon", TG_CURVE_WALL, &curves->bottom);
  const bool top_is_gap =
      !curves->bottom && !TgOptionGiven(options, "bottom") && !TgOptionGiven(options, "bottom_profile");
  if (!status)
    status = ReadCurve(options, &parameters, "top", "polygon", top_is_gap ? TG_CURVE_GAP : TG_CURVE_WALL,
                       &curves->top);
  if (!status) status = ReadCurve(options, &parameters, "gap", NULL, TG_CURVE_GAP, &curves->gap);
  if (status || !TgHasSineGap(options)) return status;
  double a = 0;
  status = TgOptionNumber(options, "a", &a);
  return status ? status : TgOptionBlame(TgGapCreateSine(a, &curves->gap), "a");
}

/* Bare numbers give eps, and with -viscosity are metres. */
static TgStatus ReadLengths(const TgOptions *options, TgProblem *problem)
{
  TgLength period = {0}, height = {0};
  TgStatus status = TgOptionLength(options, "period", &period);
  if (!status) status = TgOptionLength(options, "height", &height);
  if (status || (period.value == 0 && height.value == 0)) return status;
  if (height.value == 0)
    return TgFail(TG_BAD_INPUT, "-period: needs -height, the length that y = 1 stands for, or else a "
                                "measured gap from -profile FILE");
  if (period.value > 0 && (period.unit == 0) != (height.unit == 0))
    return TgFail(
        TG_BAD_INPUT,
        "-%s: has no unit, and the other length has; give both one, as in -period 200um -height 10um",
        period.unit == 0 ? "period" : "height");
  const bool bare_metres = height.unit == 0 && TgOptionGiven(options, "viscosity");
  if (bare_metres) TgProblemCaution(problem, "-period and -height have no unit, so they are taken as metres");
  if (height.unit > 0 || bare_metres) problem->scales.height = TgLengthIn(height, 1);
  if (period.value == 0) return TG_OK;
  problem->own_eps = TgLengthIn(height, period.unit) / period.value;
  if (isnormal(problem->own_eps)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-height: its ratio to -period is beyond the range of doubles");
}

TgStatus TgCheckEpsSource(const TgOptions *options, const TgProblem *problem)
{
  if (TgIsMeasured(options)) return TgCheckProfileUnits(options, problem);
  const bool has_period = TgOptionGiven(options, "period"), has_eps = TgOptionGiven(options, "eps");
  if (TgOptionGiven(options, "height") && !has_period && !has_eps)
    return TgFail(TG_BAD_INPUT, "-height: needs -period, the length that x = 1 stands for, or else -eps");
  if (has_period && has_eps)
    return TgFail(TG_BAD_INPUT, "-eps conflicts with -period, since eps is -height over -period; give only "
                                "one of them, or use -vary period=LO:HI:N");
  return TG_OK;
}

static TgStatus JoinCurves(const TgOptions *options, Curves curves, TgProblem *problem)
{
  if (curves.bottom && TgHasSineGap(options) && !TgOptionGiven(options, "a"))
    TgProblemCaution(problem,
                     "no upper wall is given, so the gap is the paper's, -a 0.2; -top or -gap sets another");
  if (curves.gap) return TgChannelAbove(curves.bottom, curves.gap, (TgDrive){0}, &problem->channel);
  return TgOptionBlame(TgChannelBetween(curves.bottom, curves.top, (TgDrive){0}, &problem->channel),
                       TgOptionGiven(options, "top") ? "top" : "polygon");
}

TgStatus TgReadWalls(const TgOptions *options, TgProblem *problem)
{
  Curves curves = {0};
  TgStatus status = TgCheckProfileOptions(options);
  if (!status && !TgIsMeasured(options)) status = ReadLengths(options, problem);
  if (!status) status = ReadCurves(options, &curves);
  const TgCurve *other = curves.bottom ? curves.bottom : curves.top ? curves.top : curves.gap;
  if (!status)
    status = TgIsMeasured(options)  ? TgReadMeasuredChannel(options, other, curves.gap != NULL, problem)
             : TgIsSampled(options) ? TgReadSampledChannel(options, other, curves.gap != NULL, problem)
                                    : JoinCurves(options, curves, problem);
  TgCurveRelease(curves.bottom);
  TgCurveRelease(curves.top);
  TgCurveRelease(curves.gap);
  return status;
}
