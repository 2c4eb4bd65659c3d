#include "validate/problem/drive_options.h"

#include <math.h>
#include <string.h>

#include "base/status.h"
#include "geometry/channel.h"
#include "validate/problem/channel_options.h"

static const double largest_drive = 1e50;
static const TgSpeeds paper_speeds = {-0.5, 1};

const TgOption tg_speed_options[] = {
    {"v0", "V", NULL,
     "the speed of the lower wall; 0 by default. The paper's -0.5 is the default for -a, and for a smooth "
     "wall "
     "over a flat one that is given no speed, drive or length"},
    {"v1", "V", NULL, "the speed of the upper wall; 0 by default, or the paper's 1 in the same cases"},
    {"motion", "rigid|belt", NULL,
     "a rigid wall slides along x, and the flow is given in the frame of the shaped wall; a belt runs along "
     "its "
     "own shape, as in the paper. Walls are rigid by default with -viscosity or a corner"},
    {"dp", "D", NULL, "the fall of pressure over one period, which drives flow toward +x"},
    {"flux", "Q", NULL, "the flux, in place of -dp, which is then a result"},
    {"ambient_at", "X", NULL,
     "the x, from 0 to 1, at which the film is at ambient pressure. The load is then that of p - p(X), and "
     "counts in the verdict"},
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

/* Whether the case is stated as the paper's are, and so takes its speeds by default. Only with -a does one
 * speed keep its default beside another that is given. */
static bool HasPaperSpeeds(const TgOptions *options, const TgChannel *channel)
{
  const bool has_speed = TgOptionGiven(options, "v0") || TgOptionGiven(options, "v1");
  return TgChannelHasFlatBottom(channel) && !TgChannelHasCorners(channel) && !GivenDrive(options) &&
         !TgOptionGiven(options, "height") && !TgOptionGiven(options, "viscosity") &&
         (TgHasSineGap(options) || !has_speed);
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

static TgStatus ReadIsRigid(const TgOptions *options, const TgChannel *channel, bool *is_rigid)
{
  const char *const motion = TgOptionText(options, "motion");
  const bool is_wave = channel->drive.speeds.bottom == channel->drive.speeds.top;
  *is_rigid = motion ? !strcmp(motion, "rigid")
                     : TgChannelHasCorners(channel) || (TgOptionGiven(options, "viscosity") && !is_wave);
  if (!motion || *is_rigid || !strcmp(motion, "belt")) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-motion %.60s: must be rigid or belt", motion);
}

/* The flow past a rigid shaped wall is steady only as that wall sees it. */
static TgStatus RideOnShapedWall(TgChannel *channel)
{
  const TgSpeeds given = channel->drive.speeds;
  const bool flat_bottom = TgChannelHasFlatBottom(channel), flat_top = TgCurveIsFlat(channel->top);
  if (flat_bottom && flat_top) return TG_OK;
  if (!flat_bottom && !flat_top && given.bottom != given.top)
    return TgFail(
        TG_BAD_INPUT,
        "both walls are shaped and rigid, and slide past each other, so the flow is unsteady; make one "
        "wall flat, or give -motion belt for smooth walls that run along their own shapes");
  const double frame = flat_top ? given.bottom : given.top;
  channel->stated.frame_speed = frame;
  channel->stated.given_speeds = given;
  channel->drive.speeds = (TgSpeeds){given.bottom - frame, given.top - frame};
  return TG_OK;
}

static TgStatus ReadAmbient(const TgOptions *options, TgChannel *channel)
{
  double x = 0;
  if (!TgOptionGiven(options, "ambient_at")) return TG_OK;
  if (TgOptionNumber(options, "ambient_at", &x) || !(x >= 0 && x <= 1))
    return TgFail(TG_BAD_INPUT, "-ambient_at %.60s: must be a share of the period, from 0 to 1",
                  TgOptionText(options, "ambient_at"));
  channel->stated.has_ambient = true;
  channel->stated.ambient_at = x + 0;
  const TgCurve *const wall = TgChannelLoadsTop(channel) ? channel->top : channel->bottom;
  const double *breaks = NULL;
  for (int i = 0; TgCurveHasCorners(wall) && i <= TgCurveBreaks(wall, &breaks); i++)
    if (fabs(breaks[i] - x) <= TG_SAME_PLACE && TgCurveJoint(wall, i).kind != TG_JOINT_TANGENT)
      return TgFail(
          TG_BAD_INPUT,
          "-ambient_at %g: the lower wall has a corner there, where the pressure has no value; choose a "
          "place beside it",
          x);
  return TG_OK;
}

TgStatus TgReadDrive(const TgOptions *options, TgProblem *problem)
{
  TgChannel *const channel = &problem->channel;
  TgSpeeds *const speeds = &channel->drive.speeds;
  channel->drive = (TgDrive){0};
  channel->stated = (TgStatement){.is_filtered = problem->measured && problem->measured->filtered};
  if (HasPaperSpeeds(options, channel)) *speeds = paper_speeds;
  TgStatus status = ReadViscosity(options, problem);
  if (!status) status = ReadValue(options, "v0", 1, &speeds->bottom);
  if (!status) status = ReadValue(options, "v1", 1, &speeds->top);
  const Drive *drive = GivenDrive(options);
  if (!status && drive) status = ReadGivenDrive(options, drive, problem);
  bool is_rigid = false;
  if (!status) status = ReadIsRigid(options, channel, &is_rigid);
  if (!status && is_rigid) status = RideOnShapedWall(channel);
  return status ? status : ReadAmbient(options, channel);
}

TgStatus TgCheckDriven(const TgOptions *options, TgProblem *problem)
{
  if (TgChannelIsDriven(&problem->channel)) return TG_OK;
  if (problem->channel.stated.frame_speed != 0)
    return TgFail(TG_BAD_INPUT,
                  "nothing drives the flow, since both walls are rigid and slide together; give "
                  "-dp, -flux or two different speeds");
  const bool is_meant = TgOptionGiven(options, "v0") && TgOptionGiven(options, "v1") && !GivenDrive(options);
  if (!is_meant)
    return TgFail(TG_BAD_INPUT,
                  "nothing drives the flow, since both walls are at rest; give -dp, -flux, -v0 or -v1");
  TgProblemCaution(problem,
                   "both walls are at rest, so nothing flows; -dp or -flux drives a flow between them");
  return TG_OK;
}
