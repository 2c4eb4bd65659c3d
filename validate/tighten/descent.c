#include "validate/tighten/descent.h"

#include <math.h>
#include <nlopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/progress.h"
#include "base/status.h"

enum { LOG_RADIUS, RELIEF, HARMONICS, MAX_VARIABLES = 2 * TG_MAX_SHAPE_MODES, POINTS_PER_MODE = 24 };

static const double DIFFERENCE_STEP = 1e-6, LARGEST_HARMONIC = 30;

/* SLSQP starts by assuming a curvature of 1; a steeper objective makes its first steps longer. */
static const double WEIGHT = 10;

/* NLopt asks for the objective and the constraints apart, so both are kept for the latest point. */
typedef struct {
  TgContender contender;
  int variable_count, constraint_count;
  nlopt_opt optimiser;
  TgStatus status, cancellation;
  double point[MAX_VARIABLES];
  int known_rows;
  double *rows; /* [1 + variable_count][1 + constraint_count]: objective and constraints, then their slopes */
  double best_merit, best[MAX_VARIABLES];
} Descent;

static TgTrialShape ShapeAt(const Descent *descent, const double *variables)
{
  TgTrialShape shape = descent->contender.shape;
  shape.relief = variables[RELIEF];
  for (int i = HARMONICS; i < descent->variable_count; i++) shape.harmonics[i - HARMONICS] = variables[i];
  return shape;
}

/* Each is about log(radius |t_l|^(1/l)) where that is near 0, and stays smooth where t_l vanishes. */
static void FillConstraints(const TgWave *wave, int order, double radius, double *constraints)
{
  const int points = POINTS_PER_MODE * wave->modes;
  for (int i = 0; i < points; i++) {
    double t[TG_MAX_ORDER + 2];
    TgWaveDerivatives(wave, (double)i / points, order + 2, t);
    for (int l = 1; l <= order + 2; l++)
      *constraints++ = log(0.1 + 0.9 * pow(t[l - 1] * pow(radius, l), 2)) / (2 * l);
  }
}

/* The objective is WEIGHT times the logarithm of the ratio's root of degree order + 2. */
static TgStatus FillRow(const Descent *descent, const double *variables, double *row)
{
  const TgContender *c = &descent->contender;
  const TgTrialShape shape = ShapeAt(descent, variables);
  const double radius = exp(variables[LOG_RADIUS]);
  TgWave wave;
  TgGap *gap = NULL;
  double ratio;
  TgStatus status = TgTrialShapeWave(&shape, &wave);
  if (!status) status = TgCurveOfFourier(TG_CURVE_GAP, wave.modes, wave.cosines, wave.sines, &gap);
  if (!status) status = TgLimitRatio(gap, c->speeds, c->regime, c->order, radius, &ratio);
  TgGapDestroy(gap);
  if (status) return status;
  row[0] = WEIGHT * log(ratio) / (c->order + 2);
  FillConstraints(&wave, c->order, radius, row + 1);
  return TG_OK;
}

/* SLSQP's steps break the constraints a little; the merit charges for that by shrinking the radius. */
static void KeepIfBest(Descent *descent)
{
  double excess = -INFINITY;
  for (int j = 1; j <= descent->constraint_count; j++) excess = fmax(excess, descent->rows[j]);
  const double merit = descent->rows[0] + 1.2 * WEIGHT * fmax(excess, 0);
  if (!(merit < descent->best_merit)) return;
  descent->best_merit = merit;
  memcpy(descent->best, descent->point, sizeof descent->best);
}

/* Row 0 is the values, and row 1 + i their forward differences in variable i. */
static void FillNextRow(Descent *descent)
{
  const int index = descent->known_rows++, length = 1 + descent->constraint_count;
  double *row = descent->rows + index * length, variables[MAX_VARIABLES];
  memcpy(variables, descent->point, sizeof variables);
  if (index > 0) variables[index - 1] += DIFFERENCE_STEP;
  descent->cancellation = TgProgressPoll();
  descent->status = descent->cancellation ? descent->cancellation : FillRow(descent, variables, row);
  if (descent->status) nlopt_force_stop(descent->optimiser);
  else if (index == 0) KeepIfBest(descent);
  else
    for (int j = 0; j < length; j++) row[j] = (row[j] - descent->rows[j]) / DIFFERENCE_STEP;
}

/* Copies entries first to first + count - 1 of the rows, in NLopt's layout. */
static void Fetch(Descent *descent, const double *variables, int first, int count, double *values,
                  double *slopes)
{
  const int n = descent->variable_count, length = 1 + descent->constraint_count;
  for (int i = 0; i < n; i++) {
    if (descent->point[i] != variables[i]) descent->known_rows = 0;
    descent->point[i] = variables[i];
  }
  while (!descent->status && descent->known_rows < (slopes ? 1 + n : 1)) FillNextRow(descent);
  for (int j = 0; j < count; j++) {
    values[j] = descent->rows[first + j];
    for (int i = 0; slopes && i < n; i++) slopes[j * n + i] = descent->rows[(1 + i) * length + first + j];
  }
}

static double Objective(unsigned n, const double *variables, double *slopes, void *descent)
{
  (void)n;
  double value;
  Fetch(descent, variables, 0, 1, &value, slopes);
  return value;
}

static void Constraints(unsigned count, double *values, unsigned n, const double *variables, double *slopes,
                        void *descent)
{
  (void)n;
  Fetch(descent, variables, 1, (int)count, values, slopes);
}

static TgStatus SetStart(Descent *descent)
{
  const TgContender *c = &descent->contender;
  double radius;
  const TgStatus status = TgTrialShapeRadius(&c->shape, c->order / 2, &radius);
  if (status) return status;
  descent->best[LOG_RADIUS] = log(radius);
  descent->best[RELIEF] = c->shape.relief;
  for (int i = HARMONICS; i < descent->variable_count; i++)
    descent->best[i] = c->shape.harmonics[i - HARMONICS];
  return TG_OK;
}

static bool Configure(Descent *descent, int steps)
{
  double lower[MAX_VARIABLES] = {-10, TG_FAINTEST_RELIEF}, upper[MAX_VARIABLES] = {10, TG_DEEPEST_RELIEF};
  if (descent->contender.regime == TG_REGIME_RIPPLE) lower[RELIEF] = upper[RELIEF] = descent->best[RELIEF];
  for (int i = HARMONICS; i < MAX_VARIABLES; i++) {
    lower[i] = -LARGEST_HARMONIC;
    upper[i] = LARGEST_HARMONIC;
  }
  nlopt_opt optimiser = descent->optimiser;
  return nlopt_set_min_objective(optimiser, Objective, descent) > 0 &&
         nlopt_add_inequality_mconstraint(optimiser, (unsigned)descent->constraint_count, Constraints,
                                          descent, NULL) > 0 &&
         nlopt_set_lower_bounds(optimiser, lower) > 0 && nlopt_set_upper_bounds(optimiser, upper) > 0 &&
         nlopt_set_xtol_abs1(optimiser, 1e-4) > 0 && nlopt_set_maxeval(optimiser, steps) > 0;
}

/* Unless it is cancelled, a search keeps its best point, even if it ends at a shape whose series fails. */
static TgStatus Optimise(Descent *descent, int steps)
{
  if (!descent->optimiser || !descent->rows || !Configure(descent, steps)) return TgOutOfMemory();
  double variables[MAX_VARIABLES], value;
  memcpy(variables, descent->best, sizeof variables);
  const nlopt_result result = nlopt_optimize(descent->optimiser, variables, &value);
  if (isfinite(descent->best_merit) && !descent->cancellation) return TG_OK;
  return descent->status ? descent->status : TgFail(TG_FAILED, "NLopt failed with code %d", (int)result);
}

TgStatus TgDescend(TgContender *contender, int steps)
{
  const int n = 2 * contender->shape.modes,
            m = POINTS_PER_MODE * contender->shape.modes * (contender->order + 2);
  Descent descent = {.contender = *contender,
                     .variable_count = n,
                     .constraint_count = m,
                     .optimiser = nlopt_create(NLOPT_LD_SLSQP, (unsigned)n),
                     .rows = calloc((size_t)(1 + n) * (1 + m), sizeof(double)),
                     .best_merit = INFINITY};
  TgStatus status = SetStart(&descent);
  if (!status) status = Optimise(&descent, steps);
  if (!status) contender->shape = ShapeAt(&descent, descent.best);
  nlopt_destroy(descent.optimiser);
  free(descent.rows);
  return status;
}
