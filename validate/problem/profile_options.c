#include "validate/problem/profile_options.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"

/* A table without units that gives a larger eps is likelier to have two different ones. */
static const double LIKELY_EPS = 2;

/* The samples that a caller gave for "gap", "top" or "bottom", or NULL. */
static const TgGivenShape *SamplesOf(const TgOptions *options, const char *name)
{
  const TgGivenShape *shape = TgOptionShape(options, name);
  return shape && !shape->curve ? shape : NULL;
}

bool TgIsSampled(const TgOptions *options)
{
  return SamplesOf(options, "gap") || SamplesOf(options, "top") || SamplesOf(options, "bottom");
}

TgStatus TgCheckProfileOptions(const TgOptions *options)
{
  const bool upper = TgOptionGiven(options, "profile"), lower = TgOptionGiven(options, "bottom_profile");
  const bool either = upper || lower, fitted = either || TgIsSampled(options);
  static const char EITHER[] = "-profile FILE", LOWER[] = "-bottom_profile FILE";
  const struct {
    const char *name;
    bool applies;
    const char *needs;
  } rules[] = {{"fit", fitted, EITHER},
               {"fit_tolerance", fitted, EITHER},
               {"level", fitted, EITHER},
               {"cutoff", fitted, EITHER},
               {"clearance", either, EITHER},
               {"columns", either, EITHER},
               {"units", either, EITHER},
               {"dropout", either, EITHER},
               {"data_lines", upper, EITHER},
               {"bottom_columns", lower, LOWER},
               {"bottom_units", lower, LOWER},
               {"bottom_data_lines", lower, LOWER},
               {"frame", upper && lower && TgOptionGiven(options, "clearance"),
                "-profile, -bottom_profile and -clearance"}};
  for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
    if (TgOptionGiven(options, rules[i].name) && !rules[i].applies)
      return TgFail(TG_BAD_INPUT, "-%s: applies to a measured wall, so it needs %s", rules[i].name,
                    rules[i].needs);
  return TG_OK;
}

static TgStatus ReadTolerance(const TgOptions *options, TgProfileSettings *settings)
{
  const char *text = TgOptionText(options, "fit_tolerance");
  bool is_percentage;
  if (!text || !strchr(text, '%')) return TgOptionLength(options, "fit_tolerance", &settings->tolerance);
  return TgOptionBlame(TgParsePercentage(text, &settings->tolerance_share, &is_percentage), "fit_tolerance");
}

/* What applies to tables and to samples alike. */
static TgStatus ReadFit(const TgOptions *options, TgProfileSettings *settings)
{
  const char *fit = TgOptionText(options, "fit"), *level = TgOptionText(options, "level");
  if (fit && !strcmp(fit, "fourier")) settings->fit = TG_FIT_FOURIER;
  else if (fit && !strcmp(fit, "lines")) settings->fit = TG_FIT_LINES;
  else if (fit && strcmp(fit, "auto") != 0)
    return TgFail(TG_BAD_INPUT, "-fit %.60s: must be auto, fourier or lines", fit);
  if (level && TgTruthOf(level) < 0) return TgFail(TG_BAD_INPUT, "-level %.60s: must be on or off", level);
  if (level) settings->level = TgTruthOf(level) ? TG_LEVEL_ON : TG_LEVEL_OFF;
  const TgStatus status = TgOptionLength(options, "cutoff", &settings->cutoff);
  return status ? status : ReadTolerance(options, settings);
}

static TgStatus ReadFrame(const TgOptions *options, TgTableFrame *frame)
{
  const char *text = TgOptionText(options, "frame");
  if (!text) return TG_OK;
  *frame = !strcmp(text, "own") ? TG_FRAME_OWN : !strcmp(text, "shared") ? TG_FRAME_SHARED : TG_FRAME_UNASKED;
  return *frame ? TG_OK : TgFail(TG_BAD_INPUT, "-frame %.60s: must be own or shared", text);
}

static const char *Either(const TgOptions *options, const char *first, const char *second)
{
  return TgOptionText(options, TgOptionGiven(options, first) ? first : second);
}

/* Arrays hold the wall's y, as a formula for the same wall would. */
static TgProfileSource SourceOf(const TgOptions *options, bool is_lower)
{
  const char *name = is_lower ? "bottom_profile" : "profile";
  const TgGivenShape *arrays = TgOptionShape(options, name);
  const char *units = Either(options, is_lower ? "bottom_units" : "units", "units");
  const char *dropout = TgOptionText(options, "dropout");
  if (arrays)
    return (TgProfileSource){.count = arrays->count,
                             .x = arrays->x,
                             .z = arrays->z,
                             .units = units,
                             .dropout = dropout,
                             .values = TG_VALUES_Y};
  return (TgProfileSource){.path = TgOptionText(options, name),
                           .columns = Either(options, is_lower ? "bottom_columns" : "columns", "columns"),
                           .units = units,
                           .dropout = dropout,
                           .encoding = TgOptionText(options, "encoding"),
                           .lines = TgOptionText(options, is_lower ? "bottom_data_lines" : "data_lines")};
}

static TgStatus ReadInput(const TgOptions *options, TgMeasuredInput *input)
{
  input->top = SourceOf(options, false);
  input->bottom = SourceOf(options, true);
  TgProfileSettings *settings = &input->settings;
  TgStatus status = TgOptionLength(options, "period", &settings->period);
  if (!status) status = TgOptionLength(options, "clearance", &settings->clearance);
  if (!status) status = TgOptionLength(options, "height", &input->height);
  if (!status) status = ReadFrame(options, &input->frame);
  return status ? status : ReadFit(options, settings);
}

static TgStatus CheckUnits(const TgOptions *options, const char *name, const TgProfile *profile)
{
  if (!profile || !TgProfileUnitsAreUnclear(profile)) return TG_OK;
  const TgProfileColumn *unknown =
      profile->points.x_column.metres > 0 ? &profile->points.z_column : &profile->points.x_column;
  if (profile->is_counted && unknown == &profile->points.x_column)
    return TgFail(TG_BAD_INPUT, "-period: the heights have a unit, so it needs one too, as in -period 200um");
  return TgFail(TG_BAD_INPUT,
                "-%s: %s, above line %u: column %d has no known unit of length, so eps is unclear; give "
                "both units, as in -units mm,um, or give -eps",
                name, TgOptionText(options, name), (unsigned)TgProfileFirstLine(profile), unknown->index + 1);
}

TgStatus TgCheckProfileUnits(const TgOptions *options, const TgProblem *problem)
{
  if (problem->eps.count == 0 || TgOptionGiven(options, "eps")) return TG_OK;
  const TgStatus status = CheckUnits(options, "profile", problem->measured->top);
  return status ? status : CheckUnits(options, "bottom_profile", problem->measured->bottom);
}

/* Names the only profile, or the one whose file the message starts with. */
static TgStatus BlameOption(TgStatus status, const TgOptions *options)
{
  static const char *const names[] = {"profile", "bottom_profile"};
  for (int i = 0; status && i < 2; i++) {
    const char *path = TgOptionText(options, names[i]);
    if (path && (!TgOptionGiven(options, names[!i]) || !strncmp(TgLastError(), path, strlen(path))))
      return TgOptionBlame(status, names[i]);
  }
  return status;
}

/* The source is zero if that option has no samples. */
static TgProfileSource SampledSource(const TgOptions *options, const char *name, TgProfileValues values)
{
  const TgGivenShape *samples = SamplesOf(options, name);
  if (!samples) return (TgProfileSource){0};
  return (TgProfileSource){
      .count = samples->count, .x = samples->x, .z = samples->z, .dropout = "none", .values = values};
}

const char *TgSampledUpperName(const TgOptions *options)
{
  return SamplesOf(options, "gap") ? "gap" : "top";
}

TgStatus TgReadSampledChannel(const TgOptions *options, const TgCurve *other, bool other_is_gap,
                              TgProblem *problem)
{
  const char *const upper = TgSampledUpperName(options);
  const bool is_gap = SamplesOf(options, "gap") || !(other || SamplesOf(options, "bottom"));
  TgMeasuredInput input = {.top = SampledSource(options, upper, is_gap ? TG_VALUES_GAP : TG_VALUES_Y),
                           .bottom = SampledSource(options, "bottom", TG_VALUES_Y),
                           .settings.period.value = 1,
                           .other = other,
                           .other_is_gap = other_is_gap,
                           .height.value = 1,
                           .keeps_x = true};
  TgStatus status = ReadFit(options, &input.settings);
  if (!status)
    status = TgOptionBlame(TgMeasuredCreate(&input, &problem->measured), input.top.z ? upper : "bottom");
  if (!status) problem->channel = TgChannelRetain(&problem->measured->scaled.channel);
  return status;
}

/* Beside a table, samples are fitted first and alone. The gap is not known then, so a wall is allowed no more
 * than its rounding. */
static TgStatus FitSamplesAlone(const TgOptions *options, TgCurve **curve)
{
  const char *const name = SamplesOf(options, "bottom") ? "bottom" : TgSampledUpperName(options);
  const bool is_gap = SamplesOf(options, "gap") != NULL;
  const TgProfileSource source = SampledSource(options, name, is_gap ? TG_VALUES_GAP : TG_VALUES_Y);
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

TgStatus TgReadMeasuredChannel(const TgOptions *options, const TgCurve *other, bool other_is_gap,
                               TgProblem *problem)
{
  TgCurve *sampled = NULL;
  TgStatus status = TgIsSampled(options) ? FitSamplesAlone(options, &sampled) : TG_OK;
  TgMeasuredInput input = {.other = sampled ? sampled : other,
                           .other_is_gap = other_is_gap || SamplesOf(options, "gap")};
  if (!status) status = ReadInput(options, &input);
  if (!status) status = BlameOption(TgMeasuredCreate(&input, &problem->measured), options);
  TgCurveRelease(sampled);
  if (status) return status;
  const TgScaledChannel *scaled = &problem->measured->scaled;
  problem->channel = TgChannelRetain(&scaled->channel);
  problem->own_eps = scaled->eps;
  problem->scales.height = scaled->height_m;
  return TG_OK;
}

void TgCautionOfFit(const TgOptions *options, TgProblem *problem)
{
  const TgMeasured *measured = problem->measured;
  if (!measured) return;
  for (int i = 0; i < measured->warning_count; i++) TgProblemCaution(problem, measured->warnings[i]);
  const bool is_bare = !TgProfileHasUnits(measured->leading) && !TgProfileUnitsAreUnclear(measured->leading);
  if (is_bare && problem->own_eps > LIKELY_EPS && !measured->input.keeps_x && !TgOptionGiven(options, "eps"))
    TgProblemCaution(problem, "no units were found in the profile, and its gap is higher than its period is "
                              "long; if its two columns differ in unit, give both, as in -units mm,um");
}

bool TgEpsIsFromProfile(const TgProblem *problem)
{
  return problem->eps.count == 1 && problem->eps.values[0] == problem->own_eps && problem->measured &&
         !problem->measured->input.keeps_x;
}
