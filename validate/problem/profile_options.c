#include "validate/problem/profile_options.h"

#include "geometry/profile/profile.h"

TgStatus TgCheckProfileOptions(const TgOptions *options)
{
  static const char *const names[] = {"clearance", "cutoff", "columns", "units"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    if (TgOptionGiven(options, names[i]) && !TgOptionGiven(options, "profile"))
      return TgFail(TG_BAD_INPUT, "-%s: applies to a measured gap, so it needs -profile FILE", names[i]);
  return TG_OK;
}

static TgStatus ReadSettings(const TgOptions *options, TgProfileSettings *settings)
{
  *settings = (TgProfileSettings){.columns = TgOptionText(options, "columns"),
                                  .units = TgOptionText(options, "units")};
  TgStatus status = TgOptionPositive(options, "period", &settings->period);
  if (!status) status = TgOptionPositive(options, "clearance", &settings->clearance);
  return status ? status : TgOptionPositive(options, "cutoff", &settings->cutoff);
}

TgStatus TgCheckProfileUnits(const TgOptions *options, const TgProblem *problem)
{
  const TgProfile *profile = problem->profile;
  const bool eps_from_data = problem->eps.count > 0 && !TgOptionGiven(options, "eps");
  if (!eps_from_data || !TgProfileUnitsAreUnclear(profile)) return TG_OK;
  const TgProfileColumn *unknown =
      profile->points.x_column.metres > 0 ? &profile->points.z_column : &profile->points.x_column;
  return TgFail(TG_BAD_INPUT,
                "-profile: %s, above line %u: column %d has no known unit of length, so eps is unclear; give "
                "both units, as in -units mm,um, or give -eps",
                TgOptionText(options, "profile"), (unsigned)TgProfileFirstLine(profile), unknown->index + 1);
}

TgStatus TgReadMeasuredChannel(const TgOptions *options, const TgCurve *other, bool other_is_gap,
                               TgProblem *problem)
{
  (void)other_is_gap;
  TgProfileSettings settings;
  TgGap *gap = NULL;
  TgStatus status = ReadSettings(options, &settings);
  if (!status)
    status = TgOptionBlame(TgProfileCreate(TgOptionText(options, "profile"), &settings, &problem->profile),
                           "profile");
  if (status) return status;
  const TgProfile *profile = problem->profile;
  problem->own_eps = profile->shape.eps;
  if (TgProfileHasUnits(profile))
    problem->scales.height = profile->shape.largest * profile->points.z_column.metres;
  status = TgOptionBlame(TgProfileShapeGap(&profile->shape, &gap), "profile");
  if (!status) status = TgChannelAbove(other, gap, (TgDrive){0}, &problem->channel);
  TgGapDestroy(gap);
  return status;
}

bool TgEpsIsFromProfile(const TgProblem *problem)
{
  return problem->eps.count == 1 && problem->eps.values[0] == problem->profile->shape.eps;
}
