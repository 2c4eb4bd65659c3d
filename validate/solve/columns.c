/* Meshes in rows and columns, for smooth walls. The error is estimated from the difference between two
 * meshes, at the rate that their residuals show. */
#include <math.h>

#include "expansion/series.h"
#include "fem/integrals.h"
#include "meshes/columns/columns.h"
#include "meshes/graded/graded.h"
#include "text/status.h"
#include "validate/solve/refinement.h"

/* ---- The estimate ---- */

/* Quartics' fields converge at order 5 and norms at about 8. The estimates count on less, as coarse meshes
 * fall short: below COARSE_FINENESS intervals across, on much less. */
static const double SAFE_RATE = 4.8, COARSE_RATE = 3, COARSE_FINENESS = 8;
/* The rate where the residuals do not fall at all. The error is then taken as some tens of times the change.
 */
static const double SLOWEST_RATE = 0.1;
/* Residuals that fall more slowly than half their order have not settled. */
static const double SETTLED_RATE = 2;
/* Residuals within this many times the solver's error, or below round-off in second derivatives, show no
 * rate. */
static const double SOLVER_MARGIN = 3, RESIDUAL_ROUND_OFF = 1e-10;
/* The L2 error of a field for each unit of the solver's own estimate. It is mostly below 0.3, but reaches 4
 * in a winding channel, whose slowest mode the preconditioner misses. That of eps v is under a tenth of it.
 */
static const double SOLVER_IN_FIELD = 4, SOLVER_IN_V = 0.4;
/* The relative round-off of a solve. */
static const double ROUND_OFF = 2e-14;
/* A tabulated term is a sum of some tens of rounded coefficients. */
static const double TERM_ROUND_OFF = 1e-15;
/* A change of the norms between two meshes can vanish by chance. This share of the fields' change cannot. */
static const double CHANCE_GUARD = 1e-3;
/* The error of pressure is seldom below this share of the size of the next term. */
static const double PRESSURE_SHARE = 0.1;

/* The power of the element size that refinement plans with: the fields' order, and a little less than the
 * norms'. */
static double EstimateRate(int degree, int row)
{
  return (row > 0 ? 1.5 : 1) * (degree + 1);
}

static double Relative(const TgPlan *plan, long double error, double norm)
{
  return (double)(error / (TgFieldIsZero(plan, norm) ? TgPlanSize(plan, TG_NO_SERIES) : norm));
}

static double RelativeFields(const TgPlan *plan, TgFields errors, TgFields norms)
{
  return fmax(fmax(Relative(plan, errors.u, norms.u), Relative(plan, errors.v, norms.v)),
              fmax(Relative(plan, errors.omega, norms.omega), Relative(plan, errors.p, norms.p)));
}

/* A row's relative error from these absolute ones, in the (1, eps) norm of velocity and in pressure. */
static double RelativeRow(const TgPlan *plan, const TgNorms *norms, int row, long double velocity,
                          long double pressure)
{
  if (row == 0)
    return fmax(fmax(Relative(plan, velocity, fmin(norms->by_area.u, norms->by_area.omega)),
                     Relative(plan, velocity / plan->eps, norms->by_area.v)),
                Relative(plan, pressure, norms->by_area.p));
  const TgOrderErrors *const errors = &norms->errors[row - 1];
  return TgSeriesIsExact(plan->series)
             ? 0
             : (double)fmaxl(velocity / fmin(errors->u, errors->omega), pressure / errors->p);
}

/* The solver's tolerance that would add this much to a row's estimate. */
static double EstimateSolverTolerance(const TgPlan *plan, const TgNorms *norms, int row,
                                      double relative_error)
{
  const long double error = SOLVER_IN_FIELD * plan->scale;
  if (row) return relative_error / RelativeRow(plan, norms, row, error, error);
  const TgFields errors = {(double)error, (double)(SOLVER_IN_V * plan->scale / plan->eps), (double)error,
                           (double)error};
  return relative_error / RelativeFields(plan, errors, norms->by_area);
}

/* The error of a term's quantity in L2: from its resolution in x, and from rounding. */
static long double TermError(const TgTerm *term, TgQuantity quantity)
{
  return term->errors[quantity] + TERM_ROUND_OFF * term->norms[quantity];
}

/* The relative error of the force that drives the defect. */
static long double ForceError(const TgTerm *term)
{
  long double error = 0, norm = 0;
  for (TgQuantity quantity = TG_PSI_XXX; quantity <= TG_PSI_XYY; quantity++) {
    error += TermError(term, quantity);
    norm += term->norms[quantity];
  }
  return norm > 0 ? error / norm : 0;
}

/* The pressure's error holds that of the flux, which moves the velocity too. */
static double Floor(const TgPlan *plan, const TgNorms *norms, int row)
{
  const long double eps = plan->eps, h_max = TgCurveMaximum(TgSeriesGap(plan->series)).value;
  long double solved = TgSeriesSeamError(plan->series, plan->eps), velocity = 0, v = 0, pressure = 0;
  if (plan->method != TG_METHOD_SERIES) solved += ROUND_OFF * plan->scale;
  for (int order = 0; order <= TgRowsHighestOrder(plan); order += 2) {
    const TgTerm *const term = &plan->terms->term[order / 2];
    const long double weight = fabsl(TgRowWeight(plan, row, order));
    velocity += weight * (TermError(term, TG_PSI_Y) + TermError(term, TG_PSI_YY) +
                          h_max * TermError(term, TG_PRESSURE) +
                          eps * (2 * TermError(term, TG_PSI_XY) + eps * TermError(term, TG_PSI_XX)));
    v += weight * TermError(term, TG_PSI_X);
    pressure += weight * TermError(term, TG_PRESSURE);
    if (order == plan->order) solved += ForceError(term) * plan->scale;
  }
  if (row > 0) return RelativeRow(plan, norms, row, solved + velocity + eps * v, solved + pressure);
  const TgFields errors = {(double)(solved + velocity), (double)(solved / eps + v),
                           (double)(solved + velocity), (double)(solved + pressure)};
  return RelativeFields(plan, errors, norms->by_area);
}

/* The part of the functional's root that is the mesh's. */
static double MeshResidual(const TgLevel *level)
{
  const double noise = SOLVER_MARGIN * level->report.solver_error + RESIDUAL_ROUND_OFF;
  return sqrt(fmax(0, level->report.functional * level->report.functional - noise * noise));
}

/* Two meshes that both miss a ripple, or whose cells are both far too tall, agree with each other and not
 * with the flow. Their residuals then fail to fall. Quartics' fields converge one order faster than the
 * residuals do, once those have settled. A higher degree is done on meshes too coarse to count on that. */
static double Rate(const TgLevel *level, const TgLevel *second)
{
  const int degree = level->flow->space.degree;
  const double assumed = degree > 4                                                  ? degree
                         : fmin(level->fineness, second->fineness) < COARSE_FINENESS ? COARSE_RATE
                                                                                     : SAFE_RATE;
  const double residuals[] = {MeshResidual(level), MeshResidual(second)};
  if (residuals[0] == 0 || residuals[1] == 0) return assumed;
  const double seen = log(residuals[1] / residuals[0]) / log(level->fineness / second->fineness);
  const double settling = fmax(0, fmin(1, seen - SETTLED_RATE)); /* from 0 before it begins, to 1 */
  const double extra_order = degree == 4 ? settling : 0;
  return fmax(SLOWEST_RATE, fmin(assumed, seen + extra_order));
}

/* The error of a level for each unit of its difference from the second. */
static double Richardson(const TgLevel *level, const TgLevel *second)
{
  return 1 / fabs(pow(level->fineness / second->fineness, Rate(level, second)) - 1);
}

/* Of a change in the fields and in the pressure drop, whose part -dp x has an rms of dp/sqrt(12). */
static TgFields PaperNorms(const TgPlan *plan, TgState squares, double dp)
{
  const long double scale = plan->scale;
  return (TgFields){(double)(scale * sqrt(squares.at[TG_U])),
                    (double)(scale * sqrt(squares.at[TG_V]) / plan->eps),
                    (double)(scale * sqrt(squares.at[TG_OMEGA])),
                    (double)(scale * (sqrt(squares.at[TG_P]) * plan->eps + fabs(dp) / sqrt(12)))};
}

/* Where the mesh's error swamps a row, its norms are too large to measure that error against. The size of the
 * next term says by how much. */
static double Swamping(const TgPlan *plan, const TgOrderErrors *errors)
{
  return fmax(1, fmax(errors->u, errors->p / PRESSURE_SHARE) / (double)TgPlanSize(plan, errors->order));
}

/* From the difference to a second level, coarser or finer. */
static TgStatus EstimateFromLevels(const TgPlan *plan, const TgLevel *level, const TgLevel *second,
                                   TgEstimate *estimate)
{
  const bool finer = level->fineness > second->fineness;
  const TgNorms *const norms = &level->norms;
  TgState by_area, by_section;
  const TgStatus status = TgFlowDistance(finer ? level->flow : second->flow,
                                         finer ? second->flow : level->flow, &by_area, &by_section);
  if (status) return status;

  *estimate = (TgEstimate){.mesh = {0}};
  const double dp = norms->fe_dp - second->norms.fe_dp;
  const TgFields distance = PaperNorms(plan, by_area, dp);
  const double share = Richardson(level, second);
  estimate->mesh[0] = share * fmax(RelativeFields(plan, distance, norms->by_area),
                                   RelativeFields(plan, PaperNorms(plan, by_section, dp), norms->by_section));
  for (int row = 1; row <= plan->order_count && !TgSeriesIsExact(plan->series); row++) {
    const double guard = CHANCE_GUARD * RelativeRow(plan, norms, row, distance.omega, distance.p);
    estimate->mesh[row] =
        share * fmax(guard, TgNormChange(plan, &norms->errors[row - 1], &second->norms.errors[row - 1]));
    if (estimate->mesh[row] > 1) estimate->mesh[row] *= Swamping(plan, &norms->errors[row - 1]);
  }
  for (int row = 0; row <= plan->order_count; row++) {
    estimate->solver[row] = level->report.solver_error / EstimateSolverTolerance(plan, norms, row, 1);
    estimate->floor[row] = Floor(plan, norms, row);
  }
  return TG_OK;
}

TgStatus TgEstimateFromBounds(const TgPlan *plan, const TgNorms *norms, TgEstimate *estimate)
{
  long double velocity = 0, pressure = 0;
  const TgStatus status = TgPlanBoundDefect(plan, &velocity, &pressure);
  *estimate = (TgEstimate){.mesh = {0}};
  for (int row = 0; row <= plan->order_count && !status && !TgSeriesIsExact(plan->series); row++) {
    estimate->mesh[row] = RelativeRow(plan, norms, row, velocity, pressure);
    estimate->floor[row] = Floor(plan, norms, row);
  }
  return status;
}

/* ---- The size of a mesh ---- */

/* Long cells slow the solver only where the solution is large, and a defect is tiny where the wall varies
 * least. */
static const double FLOW_STRETCH = 2.5, DEFECT_STRETCH = 5;
/* With n quartics across, the estimate is about c/n^rate, where c is measured on the paper's gaps. A defect
 * is rougher than a flow. Each further degree gains about a digit. */
static const double FLOW_CONSTANT = 0.03, DEFECT_CONSTANT = 10;
/* The law is not extrapolated beyond so many elements across. */
static const double MOST_ELEMENTS = 64;

/* In intervals across: the first of refinement's meshes that has an estimate. Above quartics, the one before
 * it has as many rows, and a lower degree. */
static int FirstEstimatedAcross(int degree)
{
  return degree > 4 ? 4 : 8;
}

/* The mesh that refinement uses. The rows are rounded up, and the columns are those of `across` itself. */
static TgResolution RefinedResolution(const TgRoute *route, TgMethod method, int degree, double across)
{
  const int whole = 4 * (int)ceil(across / 4);
  return (TgResolution){whole,
                        0,
                        method == TG_METHOD_DIRECT ? FLOW_STRETCH : DEFECT_STRETCH,
                        degree,
                        1 - across / whole,
                        route->elongation};
}

static void SetSize(int across, int along, double unknowns, int degree, int ranks, TgForecast *forecast)
{
  const double bytes = TgStokesBytes(unknowns, degree, ranks);
  *forecast = (TgForecast){forecast->method,
                           across,
                           along,
                           (int64_t)fmin(unknowns, 1e18),
                           bytes,
                           TgStokesBytes(unknowns, degree, ranks + 1) - bytes};
}

/* TG_BAD_INPUT if it does not fit in `memory` bytes over all ranks. */
static TgStatus ForecastMesh(const TgChannel *channel, double eps, TgResolution wanted, int ranks,
                             double memory, TgForecast *forecast)
{
  TgResolution planned = wanted;
  const TgStatus status = TgMeshPlan(channel, eps, wanted, &planned);
  const int degree = TgResolutionDegree(planned), across = TgElementIntervals(planned, planned.across);
  const double along = fmin(INT32_MAX, planned.along / 4.0 * degree);
  SetSize(across, (int)along, TG_FIELDS * along * (across + 1.0), degree, ranks, forecast);
  if (status || forecast->bytes <= memory) return status;
  return TgFail(TG_BAD_INPUT,
                "a mesh of %d x %d nodes would not fit in memory: it needs %.3g GB, and may use %.3g GB",
                forecast->along, across, forecast->bytes / 1e9, memory / 1e9);
}

static TgStatus ForecastFile(const TgChannel *channel, double eps, const char *path, int ranks,
                             TgForecast *forecast)
{
  TgMesh *mesh = NULL;
  const TgStatus status = TgMeshRead(path, channel, eps, &mesh);
  if (!status)
    SetSize(mesh->resolution.across, mesh->resolution.along, (double)TG_FIELDS * mesh->node_count, 4, ranks,
            forecast);
  TgMeshDestroy(mesh);
  return status;
}

static int GuessAcross(TgGoal goal, TgMethod method, int degree, double fe_accuracy)
{
  const double c = (method == TG_METHOD_DIRECT ? FLOW_CONSTANT : DEFECT_CONSTANT) * pow(10, 4 - degree);
  const double elements = pow(c / fe_accuracy, 1 / EstimateRate(degree, goal == TG_GOAL_ERRORS ? 1 : 0));
  return (int)fmax(FirstEstimatedAcross(degree), 4 * ceil(fmin(elements, MOST_ELEMENTS)));
}

static TgStatus Forecast(const TgMeshRequest *request, TgForecast *forecast)
{
  const TgChannel *const channel = TgSeriesChannel(request->series);
  const TgSolveSettings *const settings = request->settings;
  const double eps = request->eps, memory = request->memory;
  const int ranks = request->ranks, degree = request->route->degree;
  if (settings->mesh_file)
    return TgBlame(ForecastFile(channel, eps, settings->mesh_file, ranks, forecast), "-mesh");
  if (TgSettingsFixMesh(settings)) {
    const TgStatus status =
        ForecastMesh(channel, eps, (TgResolution){.across = settings->across, .along = settings->along},
                     ranks, memory, forecast);
    return TgBlame(status, settings->across ? "-across" : "-along");
  }

  double fe_accuracy = 1;
  TgStatus status = TgPlanGuess(request->series, eps, settings, &forecast->method, &fe_accuracy);
  if (status || forecast->method == TG_METHOD_SERIES) return status;
  /* Refinement stops at what fits, so only the coarsest mesh has to. */
  int across = GuessAcross(settings->goal, forecast->method, degree, fe_accuracy);
  do {
    status = ForecastMesh(channel, eps, RefinedResolution(request->route, forecast->method, degree, across),
                          ranks, TG_REFINEMENT_SHARE * memory, forecast);
    across -= 4;
  } while (status == TG_BAD_INPUT && across >= FirstEstimatedAcross(degree));
  if (status != TG_BAD_INPUT) return status;
  return TgFail(status, "eps = %g: %s%s", eps, TgLastError(),
                settings->method == TG_METHOD_DIRECT ? "; leave out -method direct" : "");
}

/* ---- One mesh ---- */

static TgStatus LevelCheckFits(const TgJob *job, TgResolution resolution, double share)
{
  TgForecast forecast = {0};
  return TgAgree(job->comm, ForecastMesh(TgSeriesChannel(job->plan->series), job->plan->eps, resolution,
                                         job->request.ranks, share * job->request.memory, &forecast));
}

static TgStatus LevelBuildMesh(TgJob *job, TgResolution resolution, TgLevel *level)
{
  const TgStatus status = TgAgree(
      job->comm, TgMeshCreate(TgSeriesChannel(job->plan->series), job->plan->eps, resolution, &level->mesh));
  if (!status)
    level->fineness =
        TgElementIntervals(resolution, level->mesh->resolution.across) * sqrt(TgColumnDensity(resolution));
  return status;
}

static TgStatus SolveTo(TgJob *job, double tolerance, double functional_share, const TgFlow *guess,
                        TgLevel *level)
{
  job->problem.tolerance = tolerance;
  job->problem.functional_share = functional_share;
  return TgLevelSolve(job, guess, level);
}

/* ---- A given mesh ---- */

/* A tolerance that the solver still reaches in one solve, or two. */
static const double NEAR_ROUND_OFF = 2e-13;
/* The given mesh is solved to round-off. */
static const double TIGHTEST_SOLVE = 2e-14;
/* The mesh that is second to a given one only serves the estimate, so it need not reach round-off. */
static const double SECOND_SHARE = 1e-4;
/* A given mesh with fewer intervals than these has no useful mesh below it. */
enum { HALVABLE_ACROSS = 12, HALVABLE_ALONG = 32 };
/* A mesh from a file is judged against one of ours that is this much finer. */
static const double FILE_STEP = 1.5;

static int Multiple(double intervals)
{
  return 4 * (int)fmax(1, round(intervals / 4));
}

/* A mesh from a file counts as fine as the paper's mesh with as many elements. */
static TgStatus ReadMesh(const TgJob *job, const char *path, TgLevel *level)
{
  enum { SAMPLE = 16 };
  const TgChannel *const channel = TgSeriesChannel(job->plan->series);
  TgResolution sample = {0};
  TgStatus status = TgMeshRead(path, channel, job->plan->eps, &level->mesh);
  if (!status) status = TgMeshPlan(channel, job->plan->eps, (TgResolution){.across = SAMPLE}, &sample);
  if (!status) level->fineness = sqrt(8.0 * level->mesh->element_count * SAMPLE / sample.along);
  return TgAgree(job->comm, status);
}

/* Coarser by about half, which is cheap; but finer beside a mesh that has nothing useful below it, or that is
 * not of our own making. */
static TgResolution SecondResolution(const TgSolveSettings *settings, const TgLevel *level)
{
  if (settings->mesh_file)
    return (TgResolution){.across = Multiple(fmax(FirstEstimatedAcross(4), FILE_STEP * level->fineness))};
  const TgResolution first = level->mesh->resolution;
  const bool coarse = first.across < HALVABLE_ACROSS || first.along < HALVABLE_ALONG;
  const int across = coarse ? 2 * first.across : Multiple(fmax(FirstEstimatedAcross(4), first.across / 2.0));
  return (TgResolution){.across = across, .along = Multiple((double)first.along * across / first.across)};
}

/* The coarser comes first, as the other's guess. */
static TgStatus SolveBoth(TgJob *job, TgLevel *level, TgLevel *second)
{
  const bool second_is_first = second->fineness < level->fineness;
  TgStatus status = second_is_first ? TG_OK : SolveTo(job, TIGHTEST_SOLVE, 0, NULL, level);
  if (!status)
    status =
        SolveTo(job, fmax(NEAR_ROUND_OFF, level->report.solver_error), SECOND_SHARE, level->flow, second);
  return status || !second_is_first ? status : SolveTo(job, TIGHTEST_SOLVE, 0, second->flow, level);
}

static TgStatus SolveFixed(TgJob *job)
{
  const TgSolveSettings *const settings = job->request.settings;
  const TgResolution resolution = {.across = settings->across, .along = settings->along};
  TgLevel *const level = job->level, second = {0};
  TgStatus status = settings->mesh_file ? TG_OK : LevelCheckFits(job, resolution, 1);
  if (!status)
    status = settings->mesh_file ? ReadMesh(job, settings->mesh_file, level)
                                 : LevelBuildMesh(job, resolution, level);
  if (!status) status = LevelCheckFits(job, SecondResolution(settings, level), 1);
  if (!status) status = LevelBuildMesh(job, SecondResolution(settings, level), &second);
  if (!status) status = SolveBoth(job, level, &second);
  if (!status) status = EstimateFromLevels(job->plan, level, &second, job->estimate);
  TgLevelDestroy(&second);
  return status;
}

/* ---- Refinement ---- */

/* Closer meshes would not tell their errors apart, and wider steps would lean too much on the assumed rate.
 */
static const double SMALLEST_STEP = 1.3, LARGEST_STEP = 3.6;
/* A mesh that just falls short costs a whole further one. */
static const double STEP_MARGIN = 1.1;
/* A longer way is taken in steps of about this size, and of no less than the second. */
static const double USUAL_STEP = 2.5, SHORTEST_DETOUR = 1.5;
/* One row of cells; and how much too high the first estimate of the fields mostly is. */
enum { FIRST_ACROSS = 4 };
static const double FIRST_PESSIMISM = 1.5;
/* The shares of the tolerance that the next mesh aims at, and that the solver may use. */
static const double MESH_SHARE = 0.65, SOLVER_SHARE = 0.25;
/* Where an interval has taken the place of an estimate, the solver's margin of safety is not needed. */
static const double VERIFIED_SLACK = 40;
/* A mesh that only serves an estimate, or only as a start, is solved to these shares of its functional. */
static const double ESTIMATE_SHARE = 1e-3, START_SHARE = 5e-2;
/* The defect itself is always solved for to a few digits. */
static const double LOOSEST_SOLVE = 1e-3;
/* The coarsest mesh has no estimate yet to set its tolerance, and a tight one costs little there. */
static const double FIRST_SOLVE = 1e-5;
/* With a factor and no inertia, iterations are cheap. For the whole flow in a thin gap, the solver would else
 * outweigh the mesh in the estimate. */
static const double FACTORED_SHARE = 1e-2;
/* A row whose floor is out of reach aims at this many floors, and no row at less than the tolerance over it.
 */
static const double FLOOR_MARGIN = 3;
/* Refinement gives up once so many meshes in a row each gain less than STALL_GAIN. Up to SETTLED_FINENESS
 * they do not count, since a mesh may not resolve the wall yet. */
enum { MOST_STALLS = 2, SETTLED_FINENESS = 32 };
static const double STALL_GAIN = 2;

/* What a row can be brought to: nothing is gained below its floor. */
static double Aim(const TgEstimate *estimate, int row, double tolerance)
{
  return fmax(tolerance - estimate->floor[row], estimate->floor[row] >= tolerance
                                                    ? FLOOR_MARGIN * estimate->floor[row]
                                                    : tolerance / FLOOR_MARGIN);
}

static double SolverTolerance(const TgPlan *plan, const TgLevel *level, const TgEstimate *estimate,
                              double tolerance)
{
  double allowed = LOOSEST_SOLVE;
  for (int row = 0; row <= plan->order_count; row++)
    if (TgRowIsGoal(plan, row))
      allowed = fmin(
          allowed, EstimateSolverTolerance(plan, &level->norms, row,
                                           SOLVER_SHARE * (estimate->is_verified[row] ? VERIFIED_SLACK : 1) *
                                               Aim(estimate, row, tolerance)));
  return allowed;
}

/* How many times finer a mesh should meet every row's aim; 0 if the present one does. */
static double NeededStep(const TgJob *job, const TgLevel *level, const TgEstimate *estimate, double tolerance)
{
  const bool is_first = level->mesh->resolution.across == FirstEstimatedAcross(job->request.route->degree);
  double step = 0;
  for (int row = 0; row <= job->plan->order_count; row++) {
    const double aim = Aim(estimate, row, tolerance);
    const double error = estimate->mesh[row] / (row == 0 && is_first ? FIRST_PESSIMISM : 1);
    if (TgRowIsGoal(job->plan, row) && estimate->mesh[row] + estimate->solver[row] > aim)
      step = fmax(step, fmax(SMALLEST_STEP, pow(error / (MESH_SHARE * aim),
                                                1 / EstimateRate(job->request.route->degree, row))));
  }
  return step;
}

static double Across(const TgLevel *level)
{
  return level->mesh->resolution.across * (1 - level->mesh->resolution.thinning);
}

/* A long way ends with a large step, since the last mesh but one is then cheap. Quartics get whole rows. */
static double NextAcross(const TgJob *job, const TgLevel *level, double step)
{
  if (step > LARGEST_STEP) step = fmin(USUAL_STEP, fmax(SHORTEST_DETOUR, step / USUAL_STEP));
  return job->request.route->degree > 4 ? STEP_MARGIN * step * Across(level)
                                        : 4 * ceil(step * Across(level) / 4);
}

/* The finest mesh up to `across` that fits; 0 if it is too close to the present one to be worth solving. */
static double FittingAcross(const TgJob *job, const TgLevel *level, double across)
{
  const double least = SMALLEST_STEP * Across(level);
  while (across >= least && LevelCheckFits(job,
                                           RefinedResolution(job->request.route, job->plan->method,
                                                             job->request.route->degree, across),
                                           TG_REFINEMENT_SHARE))
    across -= 4;
  return across >= least ? across : 0;
}

static TgStatus Prepare(TgJob *job, int degree, double across, double functional_share, TgLevel *next)
{
  const double tolerance = job->request.route->tolerance;
  double allowed =
      job->steps > 0 ? SolverTolerance(job->plan, job->level, job->estimate, tolerance) : FIRST_SOLVE;
  if (degree > 4 && job->plan->method == TG_METHOD_DIRECT && job->problem.re == 0) {
    allowed = fmin(allowed, fmax(NEAR_ROUND_OFF, FACTORED_SHARE * tolerance * job->plan->eps));
    functional_share = 0;
  }
  job->problem.tolerance = allowed;
  job->problem.functional_share = functional_share;
  return LevelBuildMesh(job, RefinedResolution(job->request.route, job->plan->method, degree, across), next);
}

/* The first two meshes are always the same. */
static TgStatus NextMesh(TgJob *job, TgLevel *next)
{
  const int degree = job->request.route->degree, second = FirstEstimatedAcross(degree);
  if (job->steps == 0) {
    const TgStatus status = LevelCheckFits(
        job, RefinedResolution(job->request.route, job->plan->method, degree, second), TG_REFINEMENT_SHARE);
    return status ? status : Prepare(job, degree > 4 ? degree - 2 : 4, FIRST_ACROSS, START_SHARE, next);
  }
  if (job->steps == 1) return Prepare(job, degree, second, ESTIMATE_SHARE, next);
  const double step = NeededStep(job, job->level, job->estimate, job->request.route->tolerance);
  const double wanted = NextAcross(job, job->level, step), across = FittingAcross(job, job->level, wanted);
  if (wanted > 0 && across == 0) job->obstacle = TG_OUT_OF_ROOM;
  return across == 0 ? TG_OK : Prepare(job, degree, across, step > LARGEST_STEP ? ESTIMATE_SHARE : 0, next);
}

static TgStatus SolveNext(TgJob *job, TgLevel *next)
{
  TgStatus status = TgLevelSolve(job, job->level->flow, next);
  if (status || job->steps == 0) return status;
  status = EstimateFromLevels(job->plan, next, job->level, job->estimate);
  if (!status && job->intervals)
    TgVerify(job->plan, job->intervals, job->request.route->tolerance, &next->norms, job->estimate);
  return status;
}

static bool HasStalled(TgJob *job)
{
  const double before = job->shortfall;
  job->shortfall = TgGoalError(job->plan, job->estimate);
  return job->level->fineness > SETTLED_FINENESS && job->shortfall > before / STALL_GAIN;
}

const TgMesher tg_columns = {Forecast, SolveFixed, NextMesh, SolveNext, HasStalled, MOST_STALLS};
