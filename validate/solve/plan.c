#include "validate/solve/plan.h"

#include <math.h>

#include "expansion/series.h"
#include "text/status.h"
#include "validate/solve/intervals.h"

enum { SHORT_TABLE = 12, CHEAP_TABLE = 32, TERM_COUNT = TG_MAX_TERM_ORDER / 2 + 1 };

/* A gap this many local heights long makes even the coarsest mesh dearer than the longest table. */
static const double LONG_GAP = 500;
/* Outside the paper's theorem the intervals can prove a solve needless, but the elements are their only
 * check. So they solve all the same, up to this length, where the coarsest meshes take about a second. */
static const double ENDLESS_GAP = 2000;
/* The computable bound is up to about 100 times the error, and pressure's error down to 1/30 of velocity's.
 */
static const double BOUND_SLACK = 3000;
/* A lower order is smoother, and is preferred while its error is within this factor of the smallest. */
static const double NEAR_SMALLEST = 1.5;
/* A series with this relative error is rougher than the flow, and only makes the defect harder to resolve. */
static const double POOR_SERIES = 0.03;

/* Where the goal is the flow, the errors' pictures still want this relative accuracy. */
static const double PICTURE_ACCURACY = 1e-3;
/* The norms of an error below this would lose digits to underflow. */
static const long double SMALLEST_ERROR = 1e-300;

long double TgPlanSize(const TgPlan *plan, int order)
{
  if (order != TG_NO_SERIES) return powl(plan->eps, order + 2) * plan->terms->term[order / 2].psi_xx_norm;
  const double speed = TgSeriesSpeedScale(plan->series);
  return speed > 0 ? speed : 1;
}

/* The reciprocal of the inf-sup constant, or infinity outside the theorem and where h exceeds 1. */
static TgStatus InfSupConstant(const TgPlan *plan, double *constant)
{
  double limit = 0;
  const TgEnclosure *radii;
  *constant = INFINITY;
  TgStatus status = TgSeriesTheoremLimit(plan->series, &limit);
  if (status || plan->eps > limit || TgTheoremScale(TgSeriesGap(plan->series)) > 1) return status;
  status = TgSeriesRadii(plan->series, 0, &radii);
  *constant = TgTheoremPressureFactor(TgSeriesGap(plan->series)) * (1 + 1 / (radii->lower * radii->lower));
  return status;
}

/* The defect is the error of the plan's order. If that order has no interval, the defect is taken as the
 * error of the last one that has, plus as much again for the terms between. */
static TgStatus EncloseDefect(const TgPlan *plan, long double *velocity, long double *pressure)
{
  int order = plan->order < TG_MAX_ORDER ? plan->order : TG_MAX_ORDER;
  while (order > 0 && TgPlanSize(plan, order) < SMALLEST_ERROR) order -= 2;
  TgIntervals intervals;
  *velocity = *pressure = INFINITY;
  const TgStatus status = TgSeriesIntervals(plan->series, plan->eps, 1, &order, 1, &intervals);
  if (status && status != TG_INACCURATE) return TgProgressPoll();
  const int factor = order < plan->order ? 2 : 1;
  *velocity = factor * fmax(intervals.errors->u.hi, intervals.errors->omega.hi);
  *pressure = factor * intervals.errors->p.hi;
  return TG_OK;
}

/* The pressure's gradient is bounded by the vorticity errors of this order and the one before, eqn:Fk:def. */
TgStatus TgPlanBoundDefect(const TgPlan *plan, long double *velocity, long double *pressure)
{
  *velocity = *pressure = 0;
  if (TgSeriesIsExact(plan->series)) return TG_OK;
  double inf_sup = INFINITY;
  TgStatus status = InfSupConstant(plan, &inf_sup);
  if (!status && isinf(inf_sup)) return EncloseDefect(plan, velocity, pressure);
  long double bound_before = INFINITY;
  if (!status) status = TgSeriesSharpBound(plan->series, plan->terms, plan->eps, plan->order, velocity);
  if (!status && plan->order > 0)
    status = TgSeriesSharpBound(plan->series, plan->terms, plan->eps, plan->order - 2, &bound_before);
  *pressure = inf_sup * (*velocity + plan->eps * plan->eps * bound_before);
  return status;
}

/* What is known before solving. */
typedef struct {
  long double sizes[TERM_COUNT];
  long double target; /* the absolute accuracy wanted */
  double proof_slack; /* the defect is provably negligible once its size times this is below the target */
  bool long_gap;
} Outlook;

/* Past the table the terms are taken to grow like the factorial of their order. */
static void LookAhead(const TgPlan *plan, double accuracy, Outlook *outlook)
{
  long double *const sizes = outlook->sizes;
  const int last = plan->terms->max_order / 2;
  for (int k = 0; k <= last; k++) sizes[k] = TgPlanSize(plan, 2 * k);
  const long double ratio = sqrtl(sizes[last] / sizes[last - 2]);
  for (int k = last + 1; k < TERM_COUNT; k++) sizes[k] = sizes[k - 1] * ratio * powl((k + 0.5L) / last, 2);

  outlook->target = accuracy * TgPlanSize(plan, TG_NO_SERIES);
  for (int i = 0; i < plan->order_count; i++)
    outlook->target = fminl(outlook->target, (plan->goal == TG_GOAL_ERRORS ? accuracy : PICTURE_ACCURACY) *
                                                 sizes[plan->orders[i] / 2]);
}

/* The lowest order, up to the given one, whose size is enough or is near the smallest. */
static int LowestOrder(const Outlook *outlook, long double enough, int max_order)
{
  long double smallest = INFINITY;
  for (int k = 0; k <= max_order / 2; k++) smallest = fminl(smallest, outlook->sizes[k]);
  int k = 0;
  while (k < max_order / 2 && outlook->sizes[k] > fmaxl(enough, NEAR_SMALLEST * smallest)) k++;
  return 2 * k;
}

/* Sets the method, and an order that may lie past the present table. */
static void Decide(const TgSolveSettings *settings, const Outlook *outlook, TgPlan *plan)
{
  const int reach = outlook->long_gap ? TG_MAX_TERM_ORDER : (int)fmax(CHEAP_TABLE, plan->terms->max_order);
  const long double provable = outlook->target / outlook->proof_slack;
  const bool may_skip_solve = !TgSettingsFixMesh(settings) && (!settings->method || outlook->long_gap);
  plan->order = LowestOrder(outlook, provable, reach);
  plan->method = TG_METHOD_SERIES;
  if (!may_skip_solve || outlook->sizes[plan->order / 2] > provable) {
    plan->order = LowestOrder(outlook, outlook->target, reach);
    plan->method = TG_METHOD_DEFECT;
  }
  /* Terms that are there already cost nothing. */
  if (plan->order <= plan->terms->max_order) plan->order = LowestOrder(outlook, 0, plan->terms->max_order);

  const bool poor = outlook->sizes[plan->order / 2] > POOR_SERIES * TgPlanSize(plan, TG_NO_SERIES);
  if (!settings->method && poor) {
    plan->method = TG_METHOD_DIRECT;
    plan->order = TG_NO_SERIES;
  }
}

static bool IsDirect(const TgSeries *series, const TgSolveSettings *settings)
{
  return settings->method == TG_METHOD_DIRECT || !TgServes(TgSeriesChannel(series), TG_TOOL_DEFECT);
}

static TgStatus Begin(TgSeries *series, double eps, const TgSolveSettings *settings, TgPlan *plan,
                      Outlook *outlook)
{
  *plan =
      (TgPlan){series, eps, settings->order_count, .goal = settings->goal, TG_METHOD_DIRECT, TG_NO_SERIES};
  for (int i = 0; i < settings->order_count; i++) plan->orders[i] = settings->orders[i];
  plan->scale = TgPlanSize(plan, TG_NO_SERIES);
  *outlook = (Outlook){0};
  if (IsDirect(series, settings)) return TG_OK;

  const TgEnclosure *integrals;
  TgStatus status = InfSupConstant(plan, &outlook->proof_slack);
  if (!status) status = TgSeriesIntegrals(series, &integrals);
  if (status) return status;
  const double length = integrals[0].value / eps;
  if (isinf(outlook->proof_slack) && length > ENDLESS_GAP) outlook->proof_slack = 1;
  outlook->proof_slack *= BOUND_SLACK / (plan->goal == TG_GOAL_FIELDS ? fmin(1, eps) : 1);
  outlook->long_gap = length > LONG_GAP;
  return status;
}

/* Couette flow, or rest: the defect is zero, and is solved for only on request. */
static void PlanExactSeries(const TgSolveSettings *settings, TgPlan *plan)
{
  if (IsDirect(plan->series, settings)) return;
  plan->method = settings->method || TgSettingsFixMesh(settings) ? TG_METHOD_DEFECT : TG_METHOD_SERIES;
  plan->order = 0;
}

static TgStatus CheckUnderflow(const TgPlan *plan)
{
  for (int i = 0; i < plan->order_count && !TgSeriesIsExact(plan->series); i++)
    if (TgPlanSize(plan, plan->orders[i]) < SMALLEST_ERROR)
      return TgFail(
          TG_FAILED,
          "eps = %g: the error of order %d is about %.0Le, which underflows a double; ask for lower "
          "orders or a larger eps",
          plan->eps, plan->orders[i], TgPlanSize(plan, plan->orders[i]));
  return TG_OK;
}

TgStatus TgPlanCreate(TgSeries *series, double eps, const TgSolveSettings *settings, double accuracy,
                      TgPlan *plan)
{
  Outlook outlook;
  TgStatus status = Begin(series, eps, settings, plan, &outlook);
  const int highest = settings->order_count ? settings->orders[settings->order_count - 1] : 0;
  if (status) return status;
  if (IsDirect(series, settings) || TgSeriesIsExact(series)) {
    PlanExactSeries(settings, plan);
    return TgSeriesTerms(series, highest, &plan->terms);
  }

  for (int wanted = highest > SHORT_TABLE ? highest : SHORT_TABLE;
       !plan->terms || wanted > plan->terms->max_order;) {
    const TgTerms *longer = NULL;
    status = TgSeriesTerms(series, wanted, &longer);
    if (status && !plan->terms) return status;
    if (status) { /* past the tables' limits: make do with the last one */
      plan->order = LowestOrder(&outlook, 0, plan->terms->max_order);
      plan->method = TG_METHOD_DEFECT;
      break;
    }
    plan->terms = longer;
    LookAhead(plan, accuracy, &outlook);
    Decide(settings, &outlook, plan);
    wanted = plan->order;
  }
  plan->scale = TgPlanSize(plan, plan->order);
  return CheckUnderflow(plan);
}

TgStatus TgPlanGuess(TgSeries *series, double eps, const TgSolveSettings *settings, TgMethod *method,
                     double *fe_accuracy)
{
  TgPlan plan;
  Outlook outlook;
  TgStatus status = Begin(series, eps, settings, &plan, &outlook);
  *fe_accuracy = TgSettingsTolerance(settings);
  if (IsDirect(series, settings) || TgSeriesIsExact(series)) PlanExactSeries(settings, &plan);
  else {
    if (!status) status = TgSeriesTerms(series, SHORT_TABLE, &plan.terms);
    if (status) return status;
    LookAhead(&plan, *fe_accuracy, &outlook);
    Decide(settings, &outlook, &plan);
    *fe_accuracy =
        (double)fminl(1, outlook.target / (plan.order < 0 ? plan.scale : outlook.sizes[plan.order / 2]));
  }
  *method = plan.method;
  return status;
}

/* ---- The defect's problem ---- */

/* With z the wall's slope, u = V tail(z) and the speed is u sqrt(1 + z^2). */
static TgWallMotion WallMotion(void *context, const TgNode *node)
{
  const TgPlan *const plan = ((const TgDefect *)context)->plan;
  const TgSpeeds speeds = TgSeriesSpeeds(plan->series);
  if (node->wall == TG_STILL_FLUID) return (TgWallMotion){0, 0};
  const long double V = (node->wall == TG_TOP_WALL ? speeds.top : speeds.bottom) / plan->scale;
  if (plan->order == TG_NO_SERIES) return (TgWallMotion){(double)V, 0};

  const double z = plan->eps * TgNodeSlope(node), z_X = plan->eps * plan->eps * TgNodeBend(node);
  const long double u = V * TgWallSpeedTail(z, plan->order),
                    u_z = V * TgWallSpeedTailDerivative(z, plan->order);
  return (TgWallMotion){(double)(u * sqrt(1 + z * z)), (double)((u_z + u * z / (1 + z * z)) * z_X)};
}

static void Force(void *context, double x, double s, double f[2])
{
  TgBlendGroup value;
  TgBlendEvaluate(((const TgDefect *)context)->force, x, 1, &s, &value);
  f[0] = value.at[0];
  f[1] = value.at[1];
}

TgStatus TgDefectCreate(const TgPlan *plan, TgDefect *defect, TgStokesProblem *problem)
{
  *defect = (TgDefect){.plan = plan};
  const TgDrive drive = TgSeriesChannel(plan->series)->drive;
  *problem = (TgStokesProblem){.wall = WallMotion, .context = defect, .drive = drive.kind};
  if (plan->order == TG_NO_SERIES) {
    problem->drive_value = (double)(drive.value / plan->scale);
    problem->re = (double)(drive.re * plan->scale);
    return TG_OK;
  }
  const TgStatus status = TgBlendCreate(plan->terms, plan->order, 1, &defect->force);
  if (status) return status;

  /* In fem's variables, the second equation is divided by eps. */
  const double eps = plan->eps, S = (double)(powl(eps, plan->order + 2) / plan->scale);
  TgBlendAdd(defect->force, 0, 0, plan->order, TG_PSI_XXY, S);
  TgBlendAdd(defect->force, 0, 1, plan->order, TG_PSI_XYY, -S / eps);
  TgBlendAdd(defect->force, 0, 1, plan->order, TG_PSI_XXX, -S * eps);
  if (plan->order > 0) TgBlendAdd(defect->force, 0, 1, plan->order - 2, TG_PSI_XXX, -S / eps);
  problem->force = Force;
  return TG_OK;
}

void TgDefectDestroy(TgDefect *defect)
{
  TgBlendDestroy(defect->force);
}
