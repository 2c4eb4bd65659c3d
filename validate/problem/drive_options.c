#include "validate/problem/drive_options.h"

#include <math.h>

#include "base/status.h"
#include "geometry/pieces.h"

static const double largest_drive = 1e50;
static const TgSpeeds paper_speeds = {-0.5, 1};

const TgOption tg_speed_options[] = {
    {"v0", "V", NULL,
     "the speed of the lower wall. By default the paper's -0.5, but 0 with -top, a lower wall, -dp, -flux, "
     "-height or corners"},
    {"v1", "V", NULL, "the speed of the upper wall. By default the paper's 1, or 0 in the same cases"},
    {"dp", "D", NULL, "the fall of pressure over one period, which drives flow toward +x"},
    {"flux", "Q", NULL, "the flux, in place of -dp, which is then a result"},
    {"viscosity", "MU", NULL,
     "in Pa s: for walls with lengths, gives results in SI too. Speeds are then in m/s, -dp in Pa and -flux "
     "in m2/s"},
    {0}};

typedef struct {
  const char *option;
  TgDriveKind kind;
  TgUnit unit;
} Drive;

static const Drive drives[] = {{"dp", TG_DRIVE_DP, TG_UNIT_PRESSURE}, {"flux", TG_DRIVE_FLUX, TG_UNIT_FLUX}};

static const Drive *GivenDrive(const TgOptions *options)
{
  for (size_t i = 0; i < sizeof drives / sizeof *drives; i++)
    if (TgOptionGiven(options, drives[i].option)) return &drives[i];
  return NULL;
}

/* Whether the case is stated as the paper's are, and so takes its speeds by default. */
static bool HasPaperSpeeds(const TgOptions *options, const TgChannel *channel)
{
  return !channel->bottom && !GivenDrive(options) && !TgOptionGiven(options, "top") &&
         !TgOptionGiven(options, "polygon") && !TgOptionGiven(options, "bottom_profile") &&
         !TgOptionGiven(options, "height") && !TgChannelHasCorners(channel);
}

static TgStatus ReadValue(const TgOptions *options, const char *name, double unit, double *value)
{
  const TgStatus status = TgOptionNumber(options, name, value);
  if (status) return status;
  const bool is_zero = *value == 0;
  *value = is_zero ? 0 : *value / unit;
  if (fabs(*value) <= largest_drive && (is_zero || *value != 0)) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "-%s: the limit is %g in size; results are linear in the speeds and the drive, so scale them",
                name, largest_drive);
}

static TgStatus ReadViscosity(const TgOptions *options, TgProblem *problem)
{
  const TgStatus status = TgOptionPositive(options, "viscosity", &problem->scales.viscosity);
  if (status || problem->scales.viscosity == 0 || problem->scales.height > 0) return status;
  return TgFail(TG_BAD_INPUT, "-viscosity: SI needs the walls' lengths; give them as in -period 200um "
                              "-height 10um or, for a profile, -units mm,um");
}

static TgStatus ReadGivenDrive(const TgOptions *options, const Drive *drive, TgProblem *problem)
{
  const TgList eps = problem->eps;
  const double first = eps.count ? eps.values[0] : problem->own_eps,
               last = eps.count ? eps.values[eps.count - 1] : first;
  const bool in_si = problem->scales.viscosity > 0;
  const double unit = in_si ? TgUnitInSi(problem->scales, first, drive->unit) : 1;
  problem->channel.drive.kind = drive->kind;
  const TgStatus status = ReadValue(options, drive->option, unit, &problem->channel.drive.value);
  if (status || !in_si || problem->channel.drive.value == 0 ||
      unit == TgUnitInSi(problem->scales, last, drive->unit))
    return status;
  return TgFail(
      TG_BAD_INPUT,
      "-%s: in SI it gives another dimensionless flow at each eps; give one eps, or use -vary period=LO:HI:N",
      drive->option);
}

static void CautionOnPaperSpeeds(const TgOptions *options, TgProblem *problem)
{
  if (!TgOptionGiven(options, "v0"))
    TgProblemCaution(problem, "-v0 is not given, so the lower wall moves at the paper's default, -0.5 m/s; "
                              "give -v0 0 if it is at rest");
  if (!TgOptionGiven(options, "v1"))
    TgProblemCaution(problem, "-v1 is not given, so the upper wall moves at the paper's default, 1 m/s; give "
                              "-v1 0 if it is at rest");
}

TgStatus TgReadDrive(const TgOptions *options, TgProblem *problem)
{
  const bool has_paper_speeds = HasPaperSpeeds(options, &problem->channel);
  TgSpeeds *speeds = &problem->channel.drive.speeds;
  if (has_paper_speeds) *speeds = paper_speeds;
  TgStatus status = ReadViscosity(options, problem);
  if (!status) status = ReadValue(options, "v0", 1, &speeds->bottom);
  if (!status) status = ReadValue(options, "v1", 1, &speeds->top);
  const Drive *drive = GivenDrive(options);
  if (!status && drive) status = ReadGivenDrive(options, drive, problem);
  if (has_paper_speeds && problem->scales.viscosity > 0) CautionOnPaperSpeeds(options, problem);
  return status;
}

TgStatus TgCheckDriven(const TgOptions *options, TgProblem *problem)
{
  if (TgChannelIsDriven(&problem->channel)) return TG_OK;
  if (!HasPaperSpeeds(options, &problem->channel))
    return TgFail(TG_BAD_INPUT,
                  "nothing drives the flow, since both walls are at rest; give -dp, -flux, -v0 or -v1");
  TgProblemCaution(problem,
                   "both walls are at rest, so nothing flows; -dp or -flux drives a flow between them");
  return TG_OK;
}
