/* The error is a norm of something linear in the speeds, and the bound is proportional to |V0| + |V1|. So the
 * ratio is smallest with one wall at rest, and only those two pairs of speeds are tried. */
#include <complex.h>
#include <math.h>
#include <nlopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/legendre.h"
#include "base/parallel/parallel.h"
#include "expansion/constants.h"
#include "expansion/series.h"
#include "text/number.h"
#include "text/status.h"
#include "validate/tighten/worst_case.h"

/* ---- Shapes ----
 *
 * The Fourier gaps that the search ranges over, all with a largest height of 1.
 *
 * A shape is the wave cos(2 pi x) + the sum over 2 <= n <= modes of n^-decay (a_n cos + b_n sin)(2 pi n x),
 * scaled so that its largest h exceeds its smallest by the share 1/(1 + exp(-relief)). That leaves out only
 * shifts in x.
 */

typedef struct {
  TgRegime regime;
  int order, modes;
  TgSpeeds speeds;
  double decay;
} Family;

/* What is varied within a family. The radius stands for r_k, and the harmonics are a_2, b_2, a_3, ... */
enum { LOG_RADIUS, RELIEF, HARMONICS, MAX_VARIABLES = 2 * TG_MAX_SHAPE_MODES };

/* The Fourier coefficients of h. */
typedef struct {
  int modes;
  double cosines[TG_MAX_SHAPE_MODES + 1], sines[TG_MAX_SHAPE_MODES + 1];
} Wave;

enum { DIGITS = 6 };

/* Smaller ones are what the optimiser leaves of a zero. */
static const double SMALLEST_HARMONIC = 1e-4;

/* The largest and smallest value of the wave without its mean. */
static TgStatus FindRange(Wave wave, double *low, double *high)
{
  double lift = 0;
  for (int n = 1; n <= wave.modes; n++) lift += 4 * hypot(wave.cosines[n], wave.sines[n]);
  wave.cosines[0] = lift;
  TgGap *lifted;
  const TgStatus status = TgCurveOfFourier(TG_CURVE_GAP, wave.modes, wave.cosines, wave.sines, &lifted);
  if (status) return status;
  *low = TgCurveMinimum(lifted).value - lift;
  *high = TgCurveMaximum(lifted).value - lift;
  TgGapDestroy(lifted);
  return TG_OK;
}

static TgStatus WaveOf(const Family *family, const double *variables, Wave *wave)
{
  *wave = (Wave){.modes = family->modes, .cosines = {0, 1}};
  for (int n = 2; n <= family->modes; n++) {
    const double weight = pow(n, -family->decay);
    wave->cosines[n] = weight * variables[HARMONICS + 2 * n - 4];
    wave->sines[n] = weight * variables[HARMONICS + 2 * n - 3];
  }
  double low, high;
  const TgStatus status = FindRange(*wave, &low, &high);
  if (status) return status;
  const double depth = 1 / (1 + exp(-variables[RELIEF])), scale = depth / (high - low);
  for (int n = 1; n <= family->modes; n++) {
    wave->cosines[n] *= scale;
    wave->sines[n] *= scale;
  }
  wave->cosines[0] = 1 - scale * high;
  return TG_OK;
}

/* t[l - 1] = h^(l-1) (the l-th derivative of h) / l! at x, for 1 <= l <= count. */
static void WaveDerivatives(const Wave *wave, double x, int count, double *t)
{
  double complex terms[TG_MAX_SHAPE_MODES + 1];
  double h = 0;
  for (int n = 0; n <= wave->modes; n++) {
    terms[n] = (wave->cosines[n] - I * wave->sines[n]) * cexp(2 * TG_PI * I * n * x);
    h += creal(terms[n]);
  }
  for (int l = 1; l <= count; l++) {
    t[l - 1] = 0;
    for (int n = 1; n <= wave->modes; n++) {
      terms[n] *= 2 * TG_PI * I * n * h / l;
      t[l - 1] += creal(terms[n]) / h;
    }
  }
}

static TgStatus RoundWave(Wave *wave)
{
  for (int n = 1; n <= wave->modes; n++) {
    wave->cosines[n] = TgRounded(wave->cosines[n], DIGITS);
    wave->sines[n] = TgRounded(wave->sines[n], DIGITS);
  }
  double low, high;
  const TgStatus status = FindRange(*wave, &low, &high);
  /* Rounded down, so that h stays below 1. */
  if (!status) wave->cosines[0] = floor((1 - high) * 1e8) / 1e8;
  return status;
}

/* The gap with short coefficients, made from its formula just as -gap would, and its r_k. The caller destroys
 * *gap, also after a failure. */
static TgStatus RoundedGap(const Family *family, const double *variables, TgGap **gap, double *radius)
{
  *gap = NULL;
  Wave wave;
  TgGap *series = NULL;
  TgEnclosure radii[TG_MAX_RADIUS_INDEX + 1];
  double plain[MAX_VARIABLES];
  for (int i = 0; i < MAX_VARIABLES; i++)
    plain[i] = i >= HARMONICS && fabs(variables[i]) < SMALLEST_HARMONIC ? 0 : variables[i];
  TgStatus status = WaveOf(family, plain, &wave);
  if (!status) status = RoundWave(&wave);
  if (!status) status = TgCurveOfFourier(TG_CURVE_GAP, wave.modes, wave.cosines, wave.sines, &series);
  if (!status) status = TgGapCreateFormula(TgCurveFormula(series), gap);
  if (!status) status = TgGapRadii(*gap, family->order / 2, radii);
  if (!status) *radius = radii[family->order / 2].value;
  TgGapDestroy(series);
  return status;
}

/* bound/err_u in the regime's limit, where one term of the series gives it. The bound is formed with the
 * radius given, in place of r_k. */
static TgStatus LimitRatio(const Family *family, const TgGap *gap, double radius, double *ratio)
{
  const int k = family->order / 2;
  const bool is_thin = family->regime == TG_REGIME_THIN;
  TgSeries *series;
  const TgTerms *terms;
  const TgEnclosure *integrals;
  TgStatus status = TgSeriesCreate(gap, family->speeds, &series);
  if (!status) status = TgSeriesTerms(series, 2 * (k + is_thin), &terms);
  if (!status) status = TgSeriesIntegrals(series, &integrals);
  if (!status) {
    /* eqn:star:def2, where eps/r_k is small; and the error. Both are over eps^(2k + 2). */
    const double bound = sqrt(integrals[0].value) * (fabs(family->speeds.bottom) + fabs(family->speeds.top)) /
                         pow(tg_universal_constants[k].rho * radius, 2 * k + 2);
    *ratio = bound / (is_thin ? terms->term[k + 1].velocity_norm : terms->term[k].psi_xx_norm);
  }
  TgSeriesDestroy(series);
  return status;
}

/* ---- Descent ----
 *
 * A local search from one shape, by NLopt's SLSQP.
 *
 * r_k is a minimum over x and l, with corners just where the best shapes lie, and searches stall at corners.
 * So the radius is a variable of its own, held below r_k by one smooth constraint for each l and each x of a
 * grid.
 */

/* From a ripple of a millionth of the gap, to a gap that closes to a hundredth. */
#define FAINTEST_RELIEF (-13.8)
#define DEEPEST_RELIEF 4.6

enum { POINTS_PER_MODE = 24 };

static const double DIFFERENCE_STEP = 1e-6, LARGEST_HARMONIC = 30;

/* SLSQP starts by assuming a curvature of 1; a steeper objective makes its first steps longer. */
static const double WEIGHT = 10;

/* NLopt asks for the objective and the constraints apart, so both are kept for the latest point. */
typedef struct {
  const Family *family;
  int variable_count, constraint_count;
  nlopt_opt optimiser;
  TgStatus status, cancellation;
  double point[MAX_VARIABLES];
  int known_rows;
  double *rows; /* [1 + variable_count][1 + constraint_count]: objective and constraints, then their slopes */
  double best_merit, *best;
} Descent;

/* Each is about log(radius |t_l|^(1/l)) where that is near 0, and stays smooth where t_l vanishes. */
static void FillConstraints(const Wave *wave, int order, double radius, double *constraints)
{
  const int points = POINTS_PER_MODE * wave->modes;
  for (int i = 0; i < points; i++) {
    double t[TG_MAX_ORDER + 2];
    WaveDerivatives(wave, (double)i / points, order + 2, t);
    for (int l = 1; l <= order + 2; l++)
      *constraints++ = log(0.1 + 0.9 * pow(t[l - 1] * pow(radius, l), 2)) / (2 * l);
  }
}

/* The objective is WEIGHT times the logarithm of the ratio's root of degree order + 2. */
static TgStatus FillRow(const Family *family, const double *variables, double *row)
{
  const double radius = exp(variables[LOG_RADIUS]);
  Wave wave;
  TgGap *gap = NULL;
  double ratio;
  TgStatus status = WaveOf(family, variables, &wave);
  if (!status) status = TgCurveOfFourier(TG_CURVE_GAP, wave.modes, wave.cosines, wave.sines, &gap);
  if (!status) status = LimitRatio(family, gap, radius, &ratio);
  TgGapDestroy(gap);
  if (status) return status;
  row[0] = WEIGHT * log(ratio) / (family->order + 2);
  FillConstraints(&wave, family->order, radius, row + 1);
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
  memcpy(descent->best, descent->point, sizeof descent->point);
}

/* Row 0 is the values, and row 1 + i their forward differences in variable i. */
static void FillNextRow(Descent *descent)
{
  const int index = descent->known_rows++, length = 1 + descent->constraint_count;
  double *row = descent->rows + index * length, variables[MAX_VARIABLES];
  memcpy(variables, descent->point, sizeof variables);
  if (index > 0) variables[index - 1] += DIFFERENCE_STEP;
  descent->cancellation = TgProgressPoll();
  descent->status = descent->cancellation ? descent->cancellation : FillRow(descent->family, variables, row);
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

static bool Configure(Descent *descent, int steps)
{
  double lower[MAX_VARIABLES] = {-10, FAINTEST_RELIEF}, upper[MAX_VARIABLES] = {10, DEEPEST_RELIEF};
  if (descent->family->regime == TG_REGIME_RIPPLE) lower[RELIEF] = upper[RELIEF] = descent->best[RELIEF];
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

/* Improves the variables in at most that many steps. A ripple keeps its relief. */
static TgStatus Descend(const Family *family, int steps, double *variables)
{
  const int n = 2 * family->modes, m = POINTS_PER_MODE * family->modes * (family->order + 2);
  Descent descent = {.family = family,
                     .variable_count = n,
                     .constraint_count = m,
                     .optimiser = nlopt_create(NLOPT_LD_SLSQP, (unsigned)n),
                     .rows = calloc((size_t)(1 + n) * (1 + m), sizeof(double)),
                     .best_merit = INFINITY,
                     .best = variables};
  TgGap *gap;
  double radius = 1;
  TgStatus status = RoundedGap(family, variables, &gap, &radius);
  variables[LOG_RADIUS] = log(radius);
  if (!status) status = Optimise(&descent, steps);
  TgGapDestroy(gap);
  nlopt_destroy(descent.optimiser);
  free(descent.rows);
  return status;
}

/* ---- The search ---- */

/* All ripples lead to much the same shape, so one start for each wall will do. */
enum { RIPPLE_STARTS = 2 };

/* The curved wall's motion gives the larger errors nearly always, so it gets three starts in four. */
static Family RandomStart(TgSearchEffort effort, TgRegime regime, int order, int index, double *variables)
{
  unsigned short random[3] = {(unsigned short)index, (unsigned short)effort.seed,
                              (unsigned short)(effort.seed >> 16)};
  /* Like seeds give like numbers at first. */
  for (int i = 0; i < 10 + order; i++) (void)erand48(random);
  Family start = {regime, order, effort.modes,
                  .speeds = index % 4 == 1 ? (TgSpeeds){1, 0} : (TgSpeeds){0, 1}};
  variables[RELIEF] = 4 * erand48(random) - 2;
  start.decay = 2 + (1 + order / 2.0) * erand48(random);
  for (int i = HARMONICS; i < 2 * effort.modes; i++) variables[i] = 2 * erand48(random) - 1;
  if (regime == TG_REGIME_RIPPLE) {
    /* Only the highest derivative counts in a ripple's r_k. This decay gives all harmonics a like share of
     * it. */
    variables[RELIEF] = FAINTEST_RELIEF;
    start.decay = order + 3;
  }
  return start;
}

static TgStatus SearchFrom(TgSearchEffort effort, TgRegime regime, int order, int start, TgLadder *found)
{
  double variables[MAX_VARIABLES] = {0}, radius = 0;
  const Family family = RandomStart(effort, regime, order, start, variables);
  TgGap *gap = NULL;
  TgStatus status = Descend(&family, effort.steps, variables);
  if (!status) status = RoundedGap(&family, variables, &gap, &radius);
  if (!status) {
    *found = (TgLadder){.speeds = family.speeds, .h_min = TgCurveMinimum(gap).value};
    (void)snprintf(found->formula, sizeof found->formula, "%s", TgCurveFormula(gap));
    status = LimitRatio(&family, gap, radius, &found->limit_ratio);
  }
  TgGapDestroy(gap);
  return status;
}

/* Of equal ratios, that of the earliest start wins. */
TgStatus TgSearchShapes(MPI_Comm comm, TgSearchEffort effort, TgRegime regime, int order, TgLadder *ladder)
{
  int rank, ranks;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  struct {
    double ratio;
    int start;
  } best = {INFINITY, 0};
  TgStatus status = TG_OK;
  const int starts = regime == TG_REGIME_RIPPLE ? RIPPLE_STARTS : effort.starts;
  for (int start = rank; start < starts && !status; start += ranks) {
    TgLadder found;
    status = SearchFrom(effort, regime, order, start, &found);
    if (status || !(found.limit_ratio < best.ratio)) continue;
    *ladder = found;
    best.ratio = found.limit_ratio;
    best.start = start;
  }
  status = TgAgree(comm, status);
  if (status) return status;
  MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MINLOC, comm);
  MPI_Bcast(ladder, sizeof *ladder, MPI_BYTE, best.start % ranks, comm);
  return TG_OK;
}
