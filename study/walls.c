/* From formulas, vertices, tables and a caller's shapes to two walls and their lengths. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "geometry/map/maps.h"
#include "study/parameters.h"
#include "study/problem.h"
#include "study/surfaces.h"
#include "text/status.h"

/* A table or map without units that gives a larger eps is likelier to have two different ones. */
static const double LIKELY_EPS = 2;

bool TgHasSineGap(const TgOptions *options)
{
  return TgOptionGiven(options, "a") ||
         !(TgAnyGiven(options, "gap,top,polygon") || TgIsMeasured(options) || TgHasMaps(options));
}

/* ---- Formulas and polygons ---- */

/* Each may be NULL, and at most one of top and gap is not. */
typedef struct {
  TgCurve *bottom, *top, *gap;
  TgPolygonScales scales;
} Curves;

/* Leaves *curve alone if the option is not given, or holds samples. */
static TgStatus ReadCurve(const TgProblem *problem, const TgParameters *parameters, const char *name,
                          TgCurveRole role, TgPolygonScales *scales, TgCurve **curve)
{
  const TgGivenShape *const shape = TgShapeOf(problem, name);
  const char *const text = TgOptionText(&problem->options, name);
  if (shape) *curve = (TgCurve *)TgCurveRetain(shape->curve);
  if (!text) return TG_OK;
  const bool is_formula = TgFindOption(problem->options.use, name)->form == TG_FORM_FORMULA;
  scales->has_bare_y |= is_formula || shape;
  if (shape) return TG_OK;
  const TgNamedLengths named = {parameters->count, parameters->items, parameters->is_length};
  return TgOptionBlame(is_formula ? TgCurveOfFormula(role, text, parameters->count, parameters->items, curve)
                                  : TgCurveOfVertices(role, text, named, scales, curve),
                       name);
}

static TgStatus ReadCurves(const TgProblem *problem, Curves *curves)
{
  const TgOptions *const options = &problem->options;
  const TgCurveRole upper =
      TgAnyGiven(options, "bottom,bottom_polygon,bottom_profile") ? TG_CURVE_WALL : TG_CURVE_GAP;
  TgPolygonScales *const scales = &curves->scales;
  TgParameters parameters;
  TgStatus status = TgReadParameters(options, &parameters);
  if (!status) status = ReadCurve(problem, &parameters, "top", upper, scales, &curves->top);
  if (!status) status = ReadCurve(problem, &parameters, "polygon", upper, scales, &curves->top);
  if (!status) status = ReadCurve(problem, &parameters, "gap", TG_CURVE_GAP, scales, &curves->gap);
  if (!status) status = ReadCurve(problem, &parameters, "bottom", TG_CURVE_WALL, scales, &curves->bottom);
  if (!status)
    status = ReadCurve(problem, &parameters, "bottom_polygon", TG_CURVE_WALL, scales, &curves->bottom);
  if (status || !TgHasSineGap(options)) return status;
  return TgOptionBlame(TgGapCreateSine(problem->walls.a, &curves->gap), "a");
}

static TgStatus JoinCurves(TgProblem *problem, Curves curves)
{
  if (curves.gap) return TgChannelAbove(curves.bottom, curves.gap, (TgDrive){0}, &problem->channel);
  return TgOptionBlame(TgChannelBetween(curves.bottom, curves.top, (TgDrive){0}, &problem->channel),
                       TgOptionGiven(&problem->options, "top") ? "top" : "polygon");
}

/* Vertices with units stand in for -period and -height. */
static TgStatus TakeLengths(TgProblem *problem, TgPolygonScales given, TgPolygonScales found)
{
  if (found.period == given.period && found.height == given.height) return TG_OK;
  if (TgIsMeasured(&problem->options))
    return TgFail(TG_BAD_INPUT,
                  "beside a profile, a polygon's vertices are pure numbers; leave out their units");
  if (found.height != given.height && (found.has_bare_y || TgHasSineGap(&problem->options)))
    return TgFail(TG_BAD_INPUT, "some heights of the walls have a unit and others have none; give each its "
                                "unit, or give -height, the length that y = 1 stands for");
  if (found.period != given.period) problem->walls.tables.settings.period = (TgLength){found.period, 1};
  if (found.height != given.height) problem->walls.tables.height = (TgLength){found.height, 1};
  return TG_OK;
}

/* Bare numbers give eps, and with -viscosity are metres. */
static TgStatus ScaleByLengths(TgProblem *problem)
{
  const TgLength period = problem->walls.tables.settings.period, height = problem->walls.tables.height;
  if (period.value == 0 && height.value == 0) return TG_OK;
  if (height.value == 0)
    return TgFail(TG_BAD_INPUT, "-period: needs -height, the length that y = 1 stands for, or else a "
                                "measured gap from -profile FILE");
  if (period.value > 0 && (period.unit == 0) != (height.unit == 0))
    return TgFail(
        TG_BAD_INPUT,
        "-%s: has no unit, and the other length has; give both one, as in -period 200um -height 10um",
        period.unit == 0 ? "period" : "height");
  if (height.unit > 0 || TgOptionGiven(&problem->options, "viscosity"))
    problem->walls.height_m = TgLengthIn(height, 1);
  if (period.value == 0) return TG_OK;
  problem->walls.eps = TgLengthIn(height, period.unit) / period.value;
  if (isnormal(problem->walls.eps)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-height: its ratio to -period is beyond the range of doubles");
}

/* ---- Tables and samples ---- */

static TgStatus ReadFit(const TgOptions *options, TgProfileSettings *settings)
{
  const char *const level = TgOptionText(options, "level"), *const tolerance =
                                                                TgOptionText(options, "fit_tolerance");
  if (level && TgTruthOf(level) < 0) return TgFail(TG_BAD_INPUT, "-level %.60s: must be on or off", level);
  if (level) settings->level = TgTruthOf(level) ? TG_LEVEL_ON : TG_LEVEL_OFF;
  if (!tolerance || !strchr(tolerance, '%'))
    return TgReadOption(options, "fit_tolerance", &settings->tolerance);
  return TgOptionBlame(TgParsePercentage(tolerance, &settings->tolerance_share, &(bool){0}), "fit_tolerance");
}

/* The source is zero if that option has no samples. */
static TgProfileSource SamplesOf(const TgProblem *problem, const char *name, TgProfileValues values)
{
  const TgGivenShape *const shape = TgShapeOf(problem, name);
  if (!shape || shape->curve) return (TgProfileSource){0};
  return (TgProfileSource){
      .count = shape->count, .x = shape->x, .z = shape->z, .dropout = "none", .values = values};
}

static bool HasSamples(const TgProblem *problem, const char *name)
{
  return SamplesOf(problem, name, TG_VALUES_Y).count > 0;
}

bool TgIsSampled(const TgProblem *problem)
{
  return HasSamples(problem, "gap") || HasSamples(problem, "top") || HasSamples(problem, "bottom");
}

const char *TgSampledUpperName(const TgProblem *problem)
{
  return HasSamples(problem, "gap") ? "gap" : "top";
}

static TgStatus FitSamples(TgProblem *problem, TgMeasuredInput input)
{
  const char *const upper = TgSampledUpperName(problem);
  const bool is_gap = HasSamples(problem, "gap") || !(input.other || HasSamples(problem, "bottom"));
  input.top = SamplesOf(problem, upper, is_gap ? TG_VALUES_GAP : TG_VALUES_Y);
  input.bottom = SamplesOf(problem, "bottom", TG_VALUES_Y);
  input.settings.period = input.height = (TgLength){.value = 1};
  input.keeps_x = true;
  const TgStatus status = TgMeasuredCreate(&input, &problem->walls.measured);
  if (!status) problem->channel = TgChannelRetain(&problem->walls.measured->scaled.channel);
  return TgOptionBlame(status, input.top.z ? upper : "bottom");
}

/* Beside a table, samples are fitted first and alone. The gap is not known then, so a wall is allowed no more
 * than its rounding. */
static TgStatus FitSamplesAlone(const TgProblem *problem, TgCurve **curve)
{
  const char *const name = HasSamples(problem, "bottom") ? "bottom" : TgSampledUpperName(problem);
  const bool is_gap = HasSamples(problem, "gap");
  const TgProfileSource source = SamplesOf(problem, name, is_gap ? TG_VALUES_GAP : TG_VALUES_Y);
  TgProfile *profile = NULL;
  double *const no_gaps = calloc(source.count + 1, sizeof *no_gaps);
  TgStatus status = no_gaps ? TgProfileRead(&source, &profile) : TgOutOfMemory();
  if (!status)
    status = TgProfileArrange(profile, &source, (TgProfileSettings){.period.value = 1}, source.values);
  if (!status) status = TgProfileFit(profile, is_gap ? profile->rows.z : no_gaps);
  if (!status)
    status = TgProfileCurve(profile, &profile->shape, is_gap ? TG_CURVE_GAP : TG_CURVE_WALL,
                            (TgPlacement){.factor = 1, .shift = profile->origin, .height = 1}, curve);
  TgProfileDestroy(profile);
  free(no_gaps);
  return TgOptionBlame(status, name);
}

static const char *Either(const TgOptions *options, const char *first, const char *second)
{
  return TgOptionText(options, TgOptionGiven(options, first) ? first : second);
}

/* Arrays hold the wall's y, as a formula for the same wall would. */
static TgProfileSource TableOf(const TgProblem *problem, bool is_lower)
{
  const TgOptions *const options = &problem->options;
  const char *const name = is_lower ? "bottom_profile" : "profile";
  TgProfileSource source = SamplesOf(problem, name, TG_VALUES_Y);
  if (!source.count)
    source = (TgProfileSource){.path = TgOptionText(options, name),
                               .columns = Either(options, is_lower ? "bottom_columns" : "columns", "columns"),
                               .encoding = TgOptionText(options, "encoding"),
                               .lines = TgOptionText(options, is_lower ? "bottom_data_lines" : "data_lines")};
  source.units = Either(options, is_lower ? "bottom_units" : "units", "units");
  source.dropout = TgOptionText(options, "dropout");
  return source;
}

/* Names the only profile, or the one whose file the message starts with. */
static TgStatus BlameTable(TgStatus status, const TgOptions *options)
{
  static const char *const names[] = {"profile", "bottom_profile"};
  for (int i = 0; status == TG_BAD_INPUT && i < 2; i++) {
    const char *const path = TgOptionText(options, names[i]);
    if (path && TgIsMapFile(path, TgOptionText(options, "encoding"), TgMemoryPerRank()))
      return TgFail(status, "-%s: %.400s is a map, and no trace; give it to -%ssurface", names[i], path,
                    i ? "bottom_" : "");
  }
  for (int i = 0; status && i < 2; i++) {
    const char *const path = TgOptionText(options, names[i]);
    if (path && (!TgOptionGiven(options, names[!i]) || !strncmp(TgLastError(), path, strlen(path))))
      return TgOptionBlame(status, names[i]);
  }
  return status;
}

static TgStatus FitTables(TgProblem *problem, TgMeasuredInput input)
{
  const TgOptions *const options = &problem->options;
  if (input.frame && !(TgOptionGiven(options, "profile") && TgOptionGiven(options, "clearance")))
    return TgFail(TG_BAD_INPUT, "-frame: needs -profile, -bottom_profile and -clearance");
  TgCurve *sampled = NULL;
  TgStatus status = TgIsSampled(problem) ? FitSamplesAlone(problem, &sampled) : TG_OK;
  if (sampled) input.other = sampled;
  input.other_is_gap |= HasSamples(problem, "gap");
  input.top = TableOf(problem, false);
  input.bottom = TableOf(problem, true);
  if (!status) status = BlameTable(TgMeasuredCreate(&input, &problem->walls.measured), options);
  TgCurveRelease(sampled);
  if (status) return status;
  const TgScaledChannel *const scaled = &problem->walls.measured->scaled;
  problem->channel = TgChannelRetain(&scaled->channel);
  problem->walls.eps = scaled->eps;
  problem->walls.height_m = scaled->height_m;
  return TG_OK;
}

static TgStatus ReadChannelWalls(TgProblem *problem)
{
  const bool is_measured = TgIsMeasured(&problem->options);
  TgMeasuredInput input = problem->walls.tables;
  const TgPolygonScales given = {.period = is_measured ? 0 : TgLengthIn(input.settings.period, 1),
                                 .height = is_measured ? 0 : TgLengthIn(input.height, 1)};
  Curves curves = {.scales = given};
  TgStatus status = ReadCurves(problem, &curves);
  if (!status) status = TakeLengths(problem, given, curves.scales);
  if (!status && !is_measured) status = ScaleByLengths(problem);
  if (!status) status = ReadFit(&problem->options, &input.settings);
  input.other = curves.bottom ? curves.bottom : curves.top ? curves.top : curves.gap;
  input.other_is_gap = curves.gap != NULL;
  if (!status)
    status = is_measured            ? FitTables(problem, input)
             : TgIsSampled(problem) ? FitSamples(problem, input)
                                    : JoinCurves(problem, curves);
  TgCurveRelease(curves.bottom);
  TgCurveRelease(curves.top);
  TgCurveRelease(curves.gap);
  return status;
}

TgStatus TgReadWalls(TgProblem *problem)
{
  const TgOptions *const options = &problem->options;
  TgStatus status = !TgNeedsNoChannel(options) ? ReadChannelWalls(problem)
                    : TgHasMaps(options)       ? TG_OK
                                               : ScaleByLengths(problem);
  if (status || !TgIsSurface(options)) return status;
  TgMeasuredInput tables = problem->walls.tables;
  TgParameters parameters;
  status = TgReadParameters(options, &parameters);
  if (!status) status = ReadFit(options, &tables.settings);
  return status ? status : TgReadSurface(problem, tables, parameters.count, parameters.items);
}

/* ---- Beside eps ---- */

static TgStatus CheckUnits(const TgOptions *options, const char *name, const TgProfile *profile)
{
  if (!profile || !TgProfileUnitsAreUnclear(profile)) return TG_OK;
  const TgProfileColumn *const unknown =
      profile->points.x_column.metres > 0 ? &profile->points.z_column : &profile->points.x_column;
  if (profile->is_counted && unknown == &profile->points.x_column)
    return TgFail(TG_BAD_INPUT, "-period: the heights have a unit, so it needs one too, as in -period 200um");
  return TgFail(TG_BAD_INPUT,
                "-%s: %s, above line %u: column %d has no known unit of length, so eps is unclear; give both "
                "units, as in -units mm,um, or give -eps",
                name, TgOptionText(options, name), (unsigned)TgProfileFirstLine(profile), unknown->index + 1);
}

/* Of measured walls, where no -eps is given. A doubt is a refusal where their own eps is used. */
static TgStatus CheckOwnEps(TgProblem *problem, bool is_gap, TgRange gap, bool lacks_units)
{
  const double eps = problem->walls.eps;
  const char *doubt = NULL;
  if (is_gap && eps > 1 && gap.low > 0.99 * gap.high)
    doubt = "the gap is wider than its period and nearly flat; give -clearance if the data are "
            "heights, and otherwise -eps";
  else if (lacks_units && eps > LIKELY_EPS)
    doubt = "no units were found in the data, and the gap is higher than its period is long; give both, as "
            "in -units mm,um, or give -eps";
  if (doubt && problem->asked.eps.count > 0) return TgFail(TG_BAD_INPUT, "%s", doubt);
  if (doubt) TgWarn(problem, doubt);
  return TG_OK;
}

static TgStatus CheckTables(TgProblem *problem)
{
  const TgMeasured *const measured = problem->walls.measured;
  const TgProfile *const leading = measured->leading;
  const bool is_used = problem->asked.eps.count > 0;
  TgStatus status = is_used ? CheckUnits(&problem->options, "profile", measured->top) : TG_OK;
  if (!status && is_used) status = CheckUnits(&problem->options, "bottom_profile", measured->bottom);
  if (status) return status;
  return CheckOwnEps(problem, leading->values == TG_VALUES_GAP,
                     (TgRange){measured->scaled.smallest, measured->scaled.largest},
                     !TgProfileHasUnits(leading) && !TgProfileUnitsAreUnclear(leading));
}

static TgStatus CheckMaps(TgProblem *problem)
{
  return CheckOwnEps(problem, !TgAnyGiven(&problem->options, "clearance,bottom_surface"),
                     problem->walls.surface->gap, problem->walls.height_m == 0);
}

TgStatus TgCheckWalls(TgProblem *problem)
{
  const TgOptions *const options = &problem->options;
  const TgMeasured *const measured = problem->walls.measured;
  const bool has_period = TgOptionGiven(options, "period"), has_eps = TgOptionGiven(options, "eps");
  for (int i = 0; measured && i < measured->warning_count; i++) TgWarn(problem, measured->warnings[i]);
  if (measured && TgIsMeasured(options)) return has_eps ? TG_OK : CheckTables(problem);
  if (TgHasMaps(options)) return has_eps ? TG_OK : CheckMaps(problem);
  if (problem->channel.bottom && TgHasSineGap(options) && !TgOptionGiven(options, "a"))
    return TgFail(TG_BAD_INPUT,
                  "a lower wall needs an upper one; give -top or -gap, or -a 0.2 for the paper's gap");
  if (problem->walls.height_m > 0 && problem->walls.tables.height.unit == 0)
    TgWarn(problem, "-period and -height have no unit, so they are taken as metres");
  if (problem->walls.tables.height.value > 0 && problem->walls.tables.settings.period.value == 0 && !has_eps)
    return TgFail(TG_BAD_INPUT, "-height: needs -period, the length that x = 1 stands for, or else -eps");
  if (has_period && has_eps)
    return TgFail(TG_BAD_INPUT, "-eps conflicts with -period, since eps is -height over -period; give only "
                                "one of them, or use -vary period=LO:HI:N");
  return TG_OK;
}

bool TgEpsIsFromProfile(const TgProblem *problem)
{
  return TgIsMeasured(&problem->options) && problem->asked.eps.count == 1 &&
         problem->asked.eps.values[0] == problem->walls.eps;
}
