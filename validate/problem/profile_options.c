#include "validate/problem/profile_options.h"

#include <string.h>

#include "base/status.h"

/* A table without units that gives a larger eps is likelier to have two different ones. */
static const double LIKELY_EPS = 2;

TgStatus TgCheckProfileOptions(const TgOptions *options)
{
  static const char *const names[] = {"clearance", "cutoff", "columns",        "units",
                                      "fit",       "level",  "bottom_columns", "bottom_units"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const bool of_bottom = !strncmp(names[i], "bottom", strlen("bottom"));
    if (TgOptionGiven(options, names[i]) && !TgOptionGiven(options, "bottom_profile") &&
        (of_bottom || !TgOptionGiven(options, "profile")))
      return TgFail(TG_BAD_INPUT, "-%s: applies to a measured wall, so it needs -%sprofile FILE", names[i],
                    of_bottom ? "bottom_" : "");
  }
  return TG_OK;
}

static TgStatus ReadFit(const TgOptions *options, TgProfileSettings *settings)
{
  const char *fit = TgOptionText(options, "fit"), *level = TgOptionText(options, "level");
  if (fit && !strcmp(fit, "fourier")) settings->fit = TG_FIT_FOURIER;
  else if (fit && !strcmp(fit, "lines")) settings->fit = TG_FIT_LINES;
  else if (fit && strcmp(fit, "auto") != 0)
    return TgFail(TG_BAD_INPUT, "-fit %.60s: must be auto, fourier or lines", fit);
  if (!level) return TG_OK;
  settings->level = TgTruthOf(level) ? TG_LEVEL_ON : TG_LEVEL_OFF;
  return TgTruthOf(level) >= 0 ? TG_OK : TgFail(TG_BAD_INPUT, "-level %.60s: must be on or off", level);
}

/* An upper profile with no word on the drive has the paper's speeds, at which it moves, and so has no
 * corners. */
static bool TakesPaperSpeeds(const TgOptions *options, const TgCurve *other)
{
  static const char *const names[] = {"v0", "v1", "dp", "flux", "height", "bottom_profile"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    if (TgOptionGiven(options, names[i])) return false;
  return !other;
}

static const char *Either(const TgOptions *options, const char *first, const char *second)
{
  return TgOptionText(options, TgOptionGiven(options, first) ? first : second);
}

/* Arrays hold the wall's y, as a formula for the same wall would. */
static TgProfileSource SourceOf(const TgOptions *options, const char *name, const char *columns,
                                const char *units)
{
  const TgGivenShape *arrays = TgOptionShape(options, name);
  if (arrays)
    return (TgProfileSource){
        .count = arrays->count, .x = arrays->x, .z = arrays->z, .units = units, .values = TG_VALUES_Y};
  return (TgProfileSource){.path = TgOptionText(options, name), .columns = columns, .units = units};
}

static TgStatus ReadInput(const TgOptions *options, TgMeasuredInput *input)
{
  input->top = SourceOf(options, "profile", TgOptionText(options, "columns"), TgOptionText(options, "units"));
  input->bottom = SourceOf(options, "bottom_profile", Either(options, "bottom_columns", "columns"),
                           Either(options, "bottom_units", "units"));
  TgProfileSettings *settings = &input->settings;
  settings->smooth = TakesPaperSpeeds(options, input->other);
  TgStatus status = TgOptionLength(options, "period", &settings->period);
  if (!status) status = TgOptionLength(options, "clearance", &settings->clearance);
  if (!status) status = TgOptionLength(options, "cutoff", &settings->cutoff);
  if (!status) status = TgOptionLength(options, "height", &input->height);
  return status ? status : ReadFit(options, settings);
}

static TgStatus CheckAtRest(const TgOptions *options, const char *name, const char *speed_name,
                            const TgProfile *profile)
{
  double speed = 0;
  const TgStatus status = TgOptionNumber(options, speed_name, &speed);
  if (status || speed == 0 || !profile || !profile->is_polygon ||
      profile->shape.smallest == profile->shape.largest)
    return status;
  return TgFail(
      TG_BAD_INPUT,
      "-%s: the rows of %s make a wall with corners, which cannot move; give -%s 0 and move the other "
      "wall, or round the corners with -cutoff or -fit fourier",
      speed_name, TgOptionText(options, name), speed_name);
}

static TgStatus CheckUnits(const TgOptions *options, const char *name, const TgProfile *profile)
{
  if (!profile || !TgProfileUnitsAreUnclear(profile)) return TG_OK;
  const TgProfileColumn *unknown =
      profile->points.x_column.metres > 0 ? &profile->points.z_column : &profile->points.x_column;
  if (profile->points.spread && unknown == &profile->points.x_column)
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

TgStatus TgReadMeasuredChannel(const TgOptions *options, const TgCurve *other, bool other_is_gap,
                               TgProblem *problem)
{
  TgMeasuredInput input = {.other = other, .other_is_gap = other_is_gap};
  TgStatus status = ReadInput(options, &input);
  if (!status) status = BlameOption(TgMeasuredCreate(&input, &problem->measured), options);
  if (status) return status;
  const TgMeasured *measured = problem->measured;
  if (measured->unit_dropped)
    TgProblemCaution(problem,
                     "the profile has no units, so its numbers are taken to be in the unit of the clearance, "
                     "period or cutoff; -units, or a column of that name, gives others");
  const bool is_bare = !TgProfileHasUnits(measured->leading) && !TgProfileUnitsAreUnclear(measured->leading);
  if (is_bare && measured->scaled.eps > LIKELY_EPS && !TgOptionGiven(options, "eps"))
    TgProblemCaution(problem, "no units were found in the profile, and its gap is higher than its period is "
                              "long; if its two columns differ in unit, give both, as in -units mm,um");
  problem->channel = TgChannelRetain(&measured->scaled.channel);
  problem->own_eps = measured->scaled.eps;
  problem->scales.height = measured->scaled.height_m;
  status = CheckAtRest(options, "profile", "v1", measured->top);
  return status ? status : CheckAtRest(options, "bottom_profile", "v0", measured->bottom);
}

bool TgEpsIsFromProfile(const TgProblem *problem)
{
  return problem->eps.count == 1 && problem->eps.values[0] == problem->own_eps;
}
