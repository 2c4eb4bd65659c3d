/* A study's solve: its forecast, the solve, and the tables of its numbers. */
#include <math.h>
#include <string.h>

#include "base/parallel/parallel.h"
#include "expansion/series.h"
#include "study/paper/rows.h"
#include "study/surfaces.h"
#include "validate/flow/loads.h"
#include "validate/solve/solution.h"

static TgSolveSettings SettingsOf(const TgStudy *study, TgGoal goal)
{
  TgSolveSettings settings = study->problem.asked.settings;
  settings.goal = study->problem.asked.corner_norms == TG_CORNER_NORMS_ROUGH ? TG_GOAL_FIELDS : goal;
  return settings;
}

/* ---- Before the solve ---- */

static TgStatus Forecast(const TgStudy *study, TgGoal goal, double eps, int ranks, TgForecast *forecast)
{
  const TgSolveSettings settings = SettingsOf(study, goal);
  if (!study->problem.surface) return TgSolveForecast(study->series, eps, &settings, ranks, forecast);
  const TgSurfaceCase item = TgSurfaceCaseOf(&study->problem, eps);
  return TgForecastSurface(&item, ranks, forecast);
}

/* As a dry run, it refuses no solve for its size. */
static TgStatus AddForecast(TgStudy *study, double eps, int ranks, TgResult *result)
{
  const bool is_surface = study->problem.surface;
  TgForecast forecast = {0};
  const TgStatus status = Forecast(study, TG_GOAL_ERRORS, eps, ranks, &forecast);
  if (status && (status != TG_BAD_INPUT || forecast.unknowns == 0)) return status;
  if (status) TgAddNote(result, TgLastError());
  TgAddRow(result);
  TgPutNumber(result, "eps", eps);
  TgPutText(result, "method", is_surface ? "surface" : TgMethodName(forecast.method));
  TgPutInteger(result, "across", forecast.across);
  TgPutInteger(result, "along", forecast.along);
  TgPutInteger(result, "unknowns", (double)forecast.unknowns);
  TgPutNumber(result, "memory_MB", ceil(forecast.bytes / 1e6));
  TgPutFlag(result, "fits", !status);
  TgPutNumber(result, "one_rank_MB",
              (is_surface ? forecast.bytes / TG_REFINEMENT_SHARE
                          : forecast.bytes - (ranks - 1) * forecast.rank_bytes) /
                  1e6);
  TgPutNumber(result, "further_rank_MB", forecast.rank_bytes / 1e6);
  return TG_OK;
}

TgStatus TgStudyForecast(TgStudy *study, int ranks, TgResult **result)
{
  *result = NULL;
  TgStatus status = TgStudyBegin(study, TG_FOR_ENTRY, TG_NEEDS_EPS);
  if (status) return status;
  *result = TgResultCreate();
  for (int i = 0; i < study->eps.count && !status; i++)
    status = AddForecast(study, study->eps.values[i], ranks, *result);
  return TgResultFinish(result, TgStudyEnd(study, status));
}

/* Rank 0 alone seeks a cure. */
static TgStatus Advise(TgStudy *study, TgStatus status)
{
  int rank = 0;
  if (study->comm != MPI_COMM_NULL) MPI_Comm_rank(study->comm, &rank);
  return rank || study->only_eps > 0 ? status : TgAdviseOnFit(study, TgStudyRanks(study), status);
}

static TgStatus CheckSolve(TgStudy *study, TgGoal goal)
{
  TgForecast forecast;
  const TgStatus status =
      TgAgree(study->comm, Forecast(study, goal, study->eps.values[0], TgStudyRanks(study), &forecast));
  return Advise(study, status);
}

static TgUse UseOf(TgGoal goal)
{
  return goal == TG_GOAL_FIELDS ? TG_FOR_FLOW : TG_FOR_SOLVE;
}

TgStatus TgStudyCheckSolve(TgStudy *study, TgGoal goal)
{
  TgStatus status = TgStudyBeginTogether(study, UseOf(goal), TG_NEEDS_EPS);
  if (!status) status = TgStudyEnd(study, CheckSolve(study, goal));
  study->has_room = !status;
  return status;
}

/* ---- The solve ---- */

/* A narrowed study is a case of a batch, which has had its forecast. */
static TgStatus Solve(TgStudy *study, TgGoal goal, TgSolution **solution)
{
  const TgSolveSettings settings = SettingsOf(study, goal);
  TgStatus status = study->has_room || study->only_eps > 0 ? TG_OK : CheckSolve(study, goal);
  if (status) return status;
  if (study->problem.surface) return TgSolveSurface(study, study->eps.values[0], solution);
  status = TgSolveFlow(study->comm, study->series, study->eps.values[0], &settings, solution);
  if (*solution) {
    (*solution)->scales = study->problem.scales;
    (*solution)->tolerance = study->problem.asked.tolerance;
  }
  return Advise(study, status);
}

TgStatus TgStudySolve(TgStudy *study, TgGoal goal, TgSolution **solution)
{
  if (solution) *solution = NULL;
  if (!study || !solution) return TgRefuseNull();
  if (goal != TG_GOAL_FIELDS && goal != TG_GOAL_ERRORS)
    return TgFail(TG_BAD_INPUT, "goal: must be TG_GOAL_FIELDS or TG_GOAL_ERRORS");
  const TgStatus status = TgStudyBeginTogether(study, UseOf(goal), TG_NEEDS_EPS);
  return status ? status : TgStudyEnd(study, Solve(study, goal, solution));
}

/* ---- Its numbers ---- */

static void AddSummary(TgResult *result, const TgSolution *solution)
{
  const TgFlowSummary *const summary = &solution->summary;
  TgAddRow(result);
  TgPutNumber(result, "eps", solution->eps);
  TgPutNumber(result, "Q", summary->Q);
  TgPutNumber(result, "omega_norm", summary->omega_norm);
  TgPutNumber(result, "p_norm", summary->p_norm);
  TgPutNumber(result, "shear_bottom", summary->shear_bottom);
  TgPutNumber(result, "flux_spread", summary->flux_spread);
  TgPutNumber(result, "fe_error", summary->fe_error);
  TgPutText(result, "method", TgMethodName(summary->method));
  TgPutInteger(result, "series_order", summary->series_order < 0 ? (double)NAN : summary->series_order);
  TgPutInteger(result, "across", summary->across);
  TgPutInteger(result, "along", summary->along);
  TgPutInteger(result, "unknowns", (double)summary->unknowns);
  TgPutInteger(result, "iterations", summary->iterations);
  TgPutNumber(result, "seconds", summary->seconds);
}

static void AddNorms(TgResult *result, const TgOrderErrors *errors)
{
  TgAddRow(result);
  TgPutInteger(result, "order", errors->order);
  TgPutNumber(result, "err_u", errors->u);
  TgPutNumber(result, "err_omega", errors->omega);
  TgPutNumber(result, "err_p", errors->p);
  TgPutNumber(result, "err_Q", errors->Q);
  TgPutNumber(result, "fe_error", errors->fe_error);
}

/* NaN stands for a bound that does not apply, and for a norm that a corner makes infinite. */
static TgStatus AddErrors(TgResult *result, const TgSolution *solution, int i)
{
  const TgOrderErrors e = solution->errors[i];
  if (isinf(e.u) || isinf(e.omega) || !isfinite(e.p + e.Q) || isnan(e.fe_error))
    return TgFail(TG_FAILED, "the errors of order %d are beyond the range of doubles; ask for lower orders",
                  e.order);
  TgBounds bounds;
  const TgStatus status = TgSeriesBoundsAmong(solution->series, solution->eps, e.order,
                                              solution->orders[solution->order_count - 1], &bounds);
  if (status) return status;
  AddNorms(result, &e);
  TgPutBounds(result, bounds);
  const TgIntervals *const intervals = TgSolutionIntervals(solution);
  for (int j = 0; intervals && j < intervals->order_count; j++)
    if (intervals->errors[j].order == e.order) TgPutErrorIntervals(result, &intervals->errors[j]);
  TgPutNumber(result, "fe_estimate",
              solution->errors[i].fe_estimate > 0 ? solution->errors[i].fe_estimate : NAN);
  return TG_OK;
}

static TgStatus AddAllErrors(TgResult *result, const TgSolution *solution)
{
  TgStatus status = TG_OK;
  for (int i = solution->first_wanted; i < solution->order_count && !status; i++)
    status = AddErrors(result, solution, i);
  return status;
}

TgStatus TgSolutionNumbers(const TgSolution *solution, TgResult **numbers)
{
  TgComparison comparison;
  *numbers = TgResultCreate();
  const TgResult *const law = TgNumbersOfSurface(solution);
  if (law) {
    TgAddRows(*numbers, law, NULL);
    TgAddRows(TgMakePart(*numbers, "models"), TgPart(law, "models"), NULL);
    return TgResultFinish(numbers, TG_OK);
  }
  AddSummary(*numbers, solution);
  TgStatus status = TgSolutionAgree(solution, AddAllErrors(TgMakePart(*numbers, "errors"), solution));
  if (!status) status = TgSolutionCompare(solution, &comparison);
  if (!status) TgStoreComparison(*numbers, &comparison);
  return TgResultFinish(numbers, status);
}

bool TgNumbersServe(const TgStudy *study, const TgResult *numbers)
{
  if (!study->problem.surface) return true;
  const TgSurfaceCase item = TgSurfaceCaseOf(&study->problem, TgCell(numbers, "eps", 0));
  return !TgCheckSurfaceDrive(&item, numbers);
}

/* ---- Its tables, which a stored case gives just as a new solve does ---- */

/* orders may be NULL for all. */
static void AddErrorRows(TgResult *result, double eps, const char *method, const TgResult *errors,
                         const TgOrders *orders)
{
  const char *columns = "eps,order,err_u,err_omega,err_p,err_Q,bound,bound_p,within_theorem,trusted,method,"
                        "bound_sharp,fe_error";
  for (TgPhrase name; TgNextListed(&columns, &name);) TgPutNumber(result, name.text, NAN);
  TgPutText(result, "method", "");
  TgPutErrorIntervals(result, NULL);
  TgPutNumber(result, "fe_estimate", NAN);
  for (size_t row = 0; row < TgRowCount(errors); row++) {
    if (orders && !TgHasOrder(orders, TgCell(errors, "order", row))) continue;
    TgAddRow(result);
    TgPutNumber(result, "eps", eps);
    TgPutCells(result, errors, row, NULL, NULL);
    TgPutFlag(result, "trusted", TgIsTrusted(errors, row));
    TgPutText(result, "method", method);
  }
}

/* Where no comparison is stored, what the summary tells. */
static TgFlowModel StokesModel(const TgChannel *channel, const TgResult *numbers,
                               const TgComparison *comparison)
{
  if (comparison->count) return comparison->models[0];
  TgFlowModel stokes = TgUnknownModel(TG_STOKES_MODEL);
  stokes.quantities.Q = TgCell(numbers, "Q", 0);
  stokes.quantities.shear_bottom = TgCell(numbers, "shear_bottom", 0);
  stokes.quantities.p_rms = TgCell(numbers, "p_norm", 0) / sqrt(TgFluidShapeOf(channel).area);
  if (TgChannelHasFlatBottom(channel)) stokes.quantities.drag = stokes.quantities.shear_bottom;
  return stokes;
}

static void NoteOmissions(TgResult *result, TgSetting setting)
{
  enum { MISSING_LOAD = 1 }; /* which even a brief summary explains */
  TgOmissions omissions = {{NULL}};
  TgNoteOmissions(TgSeriesChannel(setting.series), setting.eps, &omissions);
  for (int i = 0; i < TG_OMISSIONS; i++)
    (i == MISSING_LOAD ? TgAddNote : TgAddAside)(result, omissions.notes[i]);
}

static TgStatus AddAnswerParts(TgResult *result, TgSetting setting, const TgResult *numbers,
                               const TgComparison *comparison)
{
  const TgFlowModel stokes = StokesModel(TgSeriesChannel(setting.series), numbers, comparison);
  TgStatus status = TgWeighCauses(&setting, comparison);
  if (status) return status;
  TgAddQuantities(TgMakePart(result, "quantities"), setting, comparison, &stokes);
  if (setting.scales.viscosity > 0) status = TgAddSi(TgMakePart(result, "si"), setting, comparison, &stokes);
  if (setting.tolerance > 0)
    TgAddVerdict(TgMakePart(result, "verdict"), setting, comparison, TgCell(numbers, "fe_error", 0), NULL);
  NoteOmissions(result, setting);
  return status;
}

TgStatus TgStudyCaseTables(TgStudy *study, const TgResult *numbers, TgResult **tables)
{
  *tables = NULL;
  const TgStatus status = TgStudyBegin(study, TG_FOR_ENTRY, TG_NEEDS_EPS);
  if (status) return status;
  const TgProblem *const problem = &study->problem;
  const TgSetting setting = TgSettingAt(study, 0);
  *tables = TgResultCreate();
  if (!problem->surface)
    AddErrorRows(TgMakePart(*tables, "errors"), setting.eps, TgCellText(numbers, "method", 0),
                 TgPart(numbers, "errors"), &problem->asked.orders);
  TgResult *const solves = TgMakePart(*tables, "solves");
  TgAddRow(solves);
  TgPutNumber(solves, "eps", setting.eps);
  static const char *const sizes[] = {"across", "along", "unknowns", "iterations", "seconds", "fe_error"};
  for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) TgPutCells(solves, numbers, 0, sizes[i], NULL);
  if (problem->surface) {
    const TgSurfaceCase item = TgSurfaceCaseOf(problem, setting.eps);
    TgAddSurfaceTables(*tables, &item, numbers);
    return TgResultFinish(tables, TgStudyEnd(study, TG_OK));
  }
  TgComparison comparison;
  TgLoadComparison(numbers, &problem->asked.orders, &comparison);
  return TgResultFinish(tables, TgStudyEnd(study, AddAnswerParts(*tables, setting, numbers, &comparison)));
}

static TgSetting SettingOf(const TgSolution *solution)
{
  return (TgSetting){solution->series, solution->eps, solution->scales, .tolerance = solution->tolerance};
}

/* Its errors are without the bounds, which may cost more than the solve. */
static TgStatus TabulateSummary(const TgSolution *solution, TgResult *result)
{
  TgComparison comparison;
  TgStatus status = TgSolutionCompare(solution, &comparison);
  if (status) return status;
  const TgIntervals *const intervals = TgSolutionIntervals(solution);
  AddSummary(result, solution);
  TgPutInterval(result, "Q", intervals ? &intervals->Q : NULL);
  TgPutInterval(result, "dp", intervals ? &intervals->dp : NULL);
  TgPutQuantities(result, TgSeriesChannel(solution->series), &comparison.models->quantities);
  TgPutModelName(result, comparison.models->order);
  TgPutNumber(result, "re", TgSeriesChannel(solution->series)->drive.re);
  status = AddAnswerParts(result, SettingOf(solution), result, &comparison);
  TgPutCells(result, TgPart(result, "quantities"), 0, "friction_coefficient", NULL);
  for (int i = solution->first_wanted; i < solution->order_count; i++)
    AddNorms(TgMakePart(result, "errors"), &solution->errors[i]);
  return status;
}

static TgStatus TabulateErrors(const TgSolution *solution, TgResult *result)
{
  TgResult *errors = TgResultCreate();
  const TgStatus status = TgResultFinish(&errors, AddAllErrors(errors, solution));
  AddErrorRows(result, solution->eps, TgMethodName(solution->summary.method), errors, NULL);
  TgNoteMissingBounds(result, TgSeriesChannel(solution->series));
  NoteOmissions(result, SettingOf(solution));
  TgResultDestroy(errors);
  return status;
}

static TgStatus TabulatePartOfSummary(const TgSolution *solution, const char *name, TgResult *result)
{
  if (!strcmp(name, "verdict") && solution->tolerance == 0)
    return TgFail(TG_BAD_INPUT, "a verdict needs a tolerance, which only TgStudySolve has");
  if (!strcmp(name, "si") && solution->scales.viscosity == 0)
    return TgAddSi(result, SettingOf(solution), NULL, NULL);
  TgResult *summary = TgResultCreate();
  const TgStatus status = TgResultFinish(&summary, TabulateSummary(solution, summary));
  TgAddRows(result, TgPart(summary, name), NULL);
  NoteOmissions(result, SettingOf(solution));
  TgResultDestroy(summary);
  return status;
}

static TgStatus Tabulate(const TgSolution *solution, const char *name, TgResult *result)
{
  if (TgCaseOfSurface(solution)) return TgTabulateSurface(solution, name, result);
  if (!strcmp(name, "summary")) return TabulateSummary(solution, result);
  if (!strcmp(name, "errors")) return TabulateErrors(solution, result);
  if (TgIsListed(name, "quantities,verdict,si")) return TabulatePartOfSummary(solution, name, result);
  if (!strcmp(name, "walls")) return TgTabulateWalls(solution, result);
  if (!strcmp(name, "eddies")) return TgTabulatePattern(solution, result, TgMakePart(result, "separations"));
  if (!strcmp(name, "separations")) return TgTabulatePattern(solution, NULL, result);
  return TgFail(TG_BAD_INPUT, "there is no table %.60s, but there are %s", name,
                "summary,errors,quantities,verdict,si,walls,eddies,separations");
}

TgStatus TgSolutionTable(const TgSolution *solution, const char *name, TgResult **result)
{
  if (result) *result = NULL;
  if (!solution || !name || !result) return TgRefuseNull();
  *result = TgResultCreate();
  return TgResultFinish(result, Tabulate(solution, name, *result));
}
