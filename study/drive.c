/* From the speeds, the pressure drop or the flux as the user gives them, to the drive of a channel. */
#include <math.h>

#include "study/paper/printed.h"
#include "study/problem.h"
#include "text/number.h"
#include "text/status.h"

static const double largest_drive = 1e50;

/* Whether the case is stated as the paper's are. Only with -a does one speed keep its default beside another
 * that is given. */
static bool HasPaperSpeeds(const TgOptions *options, const TgChannel *channel)
{
  return !TgIsSurface(options) && TgChannelHasFlatBottom(channel) && !TgChannelHasCorners(channel) &&
         !TgAnyGiven(options, "dp,flux,height,viscosity") &&
         (TgHasSineGap(options) || !TgAnyGiven(options, "v0,v1"));
}

void TgStartDrive(TgProblem *problem)
{
  TgChannel *const channel = &problem->channel;
  const TgMeasured *const measured = problem->walls.measured;
  channel->drive = (TgDrive){.kind = TgOptionGiven(&problem->options, "flux") ? TG_DRIVE_FLUX : TG_DRIVE_DP};
  channel->stated = (TgStatement){.has_ambient = TgOptionGiven(&problem->options, "ambient_at"),
                                  .is_filtered = measured && measured->filtered};
  if (HasPaperSpeeds(&problem->options, channel)) channel->drive.speeds = tg_paper_speeds;
  /* A surface's conductance is worth having with no drive, so it gets one. */
  if (TgIsSurface(&problem->options) && !TgAnyGiven(&problem->options, "v0,v1,dp,flux"))
    channel->drive.value = 1;
  problem->angle = 0;
  problem->motion = TG_MOTION_UNASKED;
  problem->density = 0;
  problem->scales = (TgScales){.height = problem->walls.height_m};
}

static TgStatus Scale(const char *name, double unit, double *value)
{
  if (*value == 0) return TG_OK;
  *value /= unit;
  if (fabs(*value) <= largest_drive && *value != 0) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "-%s: the limit is %g in size; results are linear in the speeds and the drive, so scale them",
                name, largest_drive);
}

static TgStatus ScalePressure(TgProblem *problem)
{
  TgDrive *const drive = &problem->channel.drive;
  const char *const name = drive->kind == TG_DRIVE_FLUX ? "flux" : "dp";
  if (problem->scales.viscosity == 0) return Scale(name, 1, &drive->value);
  const TgList eps = problem->asked.eps;
  const TgUnit unit = drive->kind == TG_DRIVE_FLUX ? TG_UNIT_FLUX : TG_UNIT_PRESSURE;
  const double first = TgUnitInSi(problem->scales, eps.count ? eps.values[0] : problem->walls.eps, unit);
  if (drive->value == 0 || eps.count < 2 ||
      first == TgUnitInSi(problem->scales, eps.values[eps.count - 1], unit))
    return Scale(name, first, &drive->value);
  return TgFail(
      TG_BAD_INPUT,
      "-%s: in SI it gives another dimensionless flow at each eps; give one eps, or use -vary period=LO:HI:N",
      name);
}

static bool IsRigid(const TgProblem *problem)
{
  const TgSpeeds speeds = problem->channel.drive.speeds;
  if (problem->motion != TG_MOTION_UNASKED) return problem->motion == TG_MOTION_RIGID;
  return TgChannelHasCorners(&problem->channel) ||
         (problem->scales.viscosity > 0 && speeds.bottom != speeds.top);
}

/* Whether a wall is stated as a formula in x or z or as a polygon or a map, even if a depth of zero makes it
 * flat. */
static bool IsStatedShaped(const TgOptions *options, bool is_lower)
{
  const char *const upper = TgOptionGiven(options, "top") ? "top" : "gap";
  const char *const formula = TgOptionText(options, is_lower ? "bottom" : upper);
  return TgAnyGiven(options, is_lower ? "bottom_polygon,bottom_surface" : "a,polygon,surface") ||
         (formula && (TgFormulaMentions(formula, "x") ||
                      (TgNeedsNoChannel(options) && TgFormulaMentions(formula, "z"))));
}

/* A texture of no depth keeps its frame. Of two flat walls the upper gives one if they slide together, which
 * would otherwise pass for a travelling wave; and for a surface if both slide, since one must be at rest.
 * Of two such textures, one at rest has it. */
TgStatus TgRideOnShapedWall(TgProblem *problem, bool flat_bottom, bool flat_top)
{
  TgChannel *const channel = &problem->channel;
  const TgSpeeds given = channel->drive.speeds;
  const bool needs_frame = given.bottom == given.top || (TgIsSurface(&problem->options) && given.bottom != 0);
  const bool has_upper = IsStatedShaped(&problem->options, false),
             has_lower = IsStatedShaped(&problem->options, true) && !(has_upper && given.top == 0);
  if (flat_bottom && flat_top && has_lower) flat_bottom = false;
  else if (flat_bottom && (needs_frame || has_upper)) flat_top = false;
  if (flat_bottom && flat_top) return TG_OK;
  if (!flat_bottom && !flat_top && given.bottom != given.top)
    return TgFail(TG_BAD_INPUT,
                  "both walls are shaped and rigid, and slide past each other, so the flow is unsteady; make "
                  "one wall flat%s",
                  TgIsSurface(&problem->options)
                      ? ""
                      : ", or give -motion belt for smooth walls that run along their own shapes");
  const double frame = flat_top ? given.bottom : given.top;
  channel->stated.frame_speed = frame;
  channel->stated.given_speeds = given;
  channel->drive.speeds = (TgSpeeds){given.bottom - frame, given.top - frame};
  return TG_OK;
}

static TgStatus CheckAmbient(const TgChannel *channel)
{
  const double x = channel->stated.ambient_at, *breaks = NULL;
  const TgCurve *const wall = TgChannelLoadsTop(channel) ? channel->top : channel->bottom;
  for (int i = 0; TgCurveHasCorners(wall) && i <= TgCurveBreaks(wall, &breaks); i++)
    if (fabs(breaks[i] - x) <= TG_SAME_PLACE && TgCurveJoint(wall, i).kind != TG_JOINT_TANGENT)
      return TgFail(TG_BAD_INPUT,
                    "-ambient_at %g: the lower wall has a corner there, where the pressure has no value; "
                    "choose a place beside it",
                    x);
  return TG_OK;
}

static bool HasUnit(const TgProblem *problem, const char *name, const char *si)
{
  const char *const text = TgOptionText(&problem->options, name);
  bool has_unit = false;
  return text && !TgParseQuantity(text, si, &(double){0}, &has_unit) && has_unit;
}

/* From a length to a share of the period. */
static TgStatus PlaceAmbient(TgProblem *problem)
{
  const char *const text = TgOptionText(&problem->options, "ambient_at");
  double *const x = &problem->channel.stated.ambient_at;
  if (!HasUnit(problem, "ambient_at", "m"))
    return *x >= 0 && *x <= 1 ? TG_OK : TgFail(TG_BAD_INPUT, "-ambient_at %.60s: must be from 0 to 1", text);
  if (problem->walls.height_m == 0 || problem->walls.eps == 0)
    return TgFail(TG_BAD_INPUT, "-ambient_at: has a unit, so the period needs one too, as in -period 200um");
  const TgMeasured *const measured = problem->walls.measured;
  if (measured && !measured->input.keeps_x && measured->leading->origin != 0)
    return TgFail(TG_BAD_INPUT,
                  "-ambient_at %.60s: the profile's x does not start at 0, so a length could count from "
                  "there or from its first row; give a share of the period from that row, such as 0 or 1",
                  text);
  const double period = problem->walls.height_m / problem->walls.eps;
  *x = TgRounded(*x / period, 14); /* so that the period's end is 1 */
  if (*x >= 0 && *x <= 1) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-ambient_at %.60s: must be from 0 to the period, which is %g m", text, period);
}

/* From a volume per time to a flux per unit width. */
static TgStatus SpreadFlux(TgProblem *problem)
{
  if (HasUnit(problem, "flux", "m3/s")) {
    if (problem->scales.width == 0)
      return TgFail(TG_BAD_INPUT, "-flux: is a volume per time, so it needs -width, as in -width 2mm");
    problem->channel.drive.value /= problem->scales.width;
  } else if (problem->channel.drive.value != 0 && problem->scales.width > 0 &&
             !HasUnit(problem, "flux", "m2/s"))
    TgWarn(problem, "-flux has no unit, so it is per unit width, in m2/s; write a flow rate as in 1e-9m3/s");
  return TG_OK;
}

TgStatus TgCompleteDrive(TgProblem *problem)
{
  TgChannel *const channel = &problem->channel;
  if (problem->scales.viscosity > 0 && problem->scales.height == 0)
    return TgFail(TG_BAD_INPUT, "-viscosity: SI needs the walls' lengths; give them as in -period 200um "
                                "-height 10um or, for a profile, -units mm,um");
  /* The unit of speed is 1 m/s. Rounding keeps a fitted height's round-off out of the store's key. */
  if (problem->density > 0)
    channel->drive.re = TgRounded(problem->density * problem->scales.height / problem->scales.viscosity, 12);
  if (problem->scales.cavitation > problem->scales.ambient)
    return TgFail(TG_BAD_INPUT, "-cavitation: %g Pa is above the ambient %g Pa; both are absolute pressures",
                  problem->scales.cavitation, problem->scales.ambient);
  TgStatus status = PlaceAmbient(problem);
  if (!status && channel->drive.kind == TG_DRIVE_FLUX) status = SpreadFlux(problem);
  if (!status) status = Scale("v0", 1, &channel->drive.speeds.bottom);
  if (!status) status = Scale("v1", 1, &channel->drive.speeds.top);
  if (!status) status = ScalePressure(problem);
  if (!status && TgIsSurface(&problem->options)) return TgSlideSurface(problem);
  if (!status && IsRigid(problem))
    status = TgRideOnShapedWall(problem, TgChannelHasFlatBottom(channel), TgCurveIsFlat(channel->top));
  return status || !channel->stated.has_ambient ? status : CheckAmbient(channel);
}

TgStatus TgCheckDriven(TgProblem *problem)
{
  const TgOptions *const options = &problem->options;
  if (TgChannelIsDriven(&problem->channel)) return TG_OK;
  if (problem->channel.stated.frame_speed != 0)
    return TgFail(TG_BAD_INPUT, "nothing drives the flow, since both walls are rigid and slide together; "
                                "give -dp, -flux or two different speeds");
  if (!TgOptionGiven(options, "v0") || !TgOptionGiven(options, "v1") || TgAnyGiven(options, "dp,flux"))
    return TgFail(TG_BAD_INPUT,
                  "nothing drives the flow, since both walls are at rest; give -dp, -flux, -v0 or -v1");
  TgWarn(problem, "both walls are at rest, so nothing flows; -dp or -flux drives a flow between them");
  return TG_OK;
}
