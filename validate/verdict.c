#include "validate/verdict.h"

#include <math.h>

#include "validate/rows.h"

enum { FLOW, PRESSURE, DRAG, LOAD, CRITERIA };

/* One thing that is judged: its relative error, and the relative doubt in Stokes' value. */
typedef struct {
  bool counts;
  double error, doubt;
} Criterion;

typedef struct {
  Criterion of[CRITERIA];
} Criteria;

static Criteria CriteriaOf(const TgChannel *channel, TgRelativeErrors errors, TgRelativeErrors doubt)
{
  const TgSpeeds V = channel->drive.speeds;
  const bool bottom_slides = V.bottom != 0 && TgChannelHasFlatBottom(channel);
  const bool top_slides = V.top != 0 && TgCurveIsFlat(channel->top);
  return (Criteria){{[FLOW] = channel->drive.kind == TG_DRIVE_DP ? (Criterion){true, errors.Q, doubt.Q}
                                                                 : (Criterion){true, errors.dp, doubt.dp},
                     [PRESSURE] = {true, errors.p, doubt.p},
                     [DRAG] = bottom_slides ? (Criterion){true, errors.drag, doubt.drag}
                                            : (Criterion){top_slides, errors.drag_top, doubt.drag_top},
                     [LOAD] = {channel->stated.has_ambient, errors.load, doubt.load}}};
}

static double ErrorOf(Criterion criterion)
{
  return criterion.counts ? criterion.error : NAN;
}

static double Worst(const Criteria *criteria)
{
  double worst = NAN;
  for (int i = 0; i < CRITERIA; i++) worst = fmax(worst, fabs(ErrorOf(criteria->of[i])));
  return worst;
}

/* If Stokes' value and the difference from it are each wrong by the doubt d, the true relative error lies
 * between (|error| - d)/(1 + d) and (|error| + d)/(1 - d). An error that is not a number passes only where
 * both are zero, for a solve that is fine enough to say so. */
static TgJudgement JudgeOne(Criterion criterion, double least_doubt, double tolerance)
{
  const double error = fabs(criterion.error), doubt = fmax(criterion.doubt, least_doubt);
  if (isnan(error))
    return criterion.doubt >= TG_DOUBT_OF_ZERO && least_doubt <= tolerance ? TG_MEETS : TG_UNDECIDED;
  if (error - doubt > tolerance * (1 + doubt)) return TG_MISSES;
  return error + doubt <= tolerance * (1 - doubt) ? TG_MEETS : TG_UNDECIDED;
}

static TgJudgement Judge(const Criteria *criteria, double fe_error, double tolerance)
{
  TgJudgement all = TG_MEETS;
  for (int i = 0; i < CRITERIA && all != TG_MISSES; i++) {
    if (!criteria->of[i].counts) continue;
    const TgJudgement one = JudgeOne(criteria->of[i], TG_ESTIMATE_SLACK * fe_error, tolerance);
    if (one != TG_MEETS) all = one;
  }
  return all;
}

TgVerdict TgJudge(const TgComparison *comparison, const TgChannel *channel, double fe_error, double tolerance)
{
  const Criteria reynolds = CriteriaOf(channel, comparison->models[1].relative, comparison->doubt);
  const bool finds_flux = channel->drive.kind == TG_DRIVE_DP;
  TgVerdict verdict = {.tolerance = tolerance,
                       .reynolds = {.Q = finds_flux ? ErrorOf(reynolds.of[FLOW]) : NAN,
                                    .dp = finds_flux ? NAN : ErrorOf(reynolds.of[FLOW]),
                                    .load = ErrorOf(reynolds.of[LOAD]),
                                    .drag = ErrorOf(reynolds.of[DRAG]),
                                    .drag_top = NAN,
                                    .p = ErrorOf(reynolds.of[PRESSURE])},
                       .worst = Worst(&reynolds),
                       .judgement = Judge(&reynolds, fe_error, tolerance),
                       .lowest_order = -1,
                       .lowest_worst = NAN,
                       .highest_order = comparison->models[comparison->count - 1].order};
  for (int i = 1; i < comparison->count && verdict.lowest_order < 0; i++) {
    const Criteria criteria = CriteriaOf(channel, comparison->models[i].relative, comparison->doubt);
    if (Judge(&criteria, fe_error, tolerance) != TG_MEETS) continue;
    verdict.lowest_order = comparison->models[i].order;
    verdict.lowest_worst = Worst(&criteria);
  }
  return verdict;
}
