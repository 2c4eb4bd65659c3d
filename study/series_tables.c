/* What a study gives of its series with no mesh: terms, quantities, bounds, advice and gradients. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "expansion/bounds.h"
#include "expansion/series.h"
#include "study/surfaces.h"
#include "text/status.h"
#include "text/words.h"
#include "validate/advice/orders.h"
#include "validate/flow/gradient.h"
#include "validate/solve/intervals.h"

/* ---- Terms ---- */

/* A term with a larger relative error gets a warning. */
static const double NOTABLE_ROUND_OFF = 1e-10;

static TgStatus TabulateFlux(TgStudy *study, TgResult *result)
{
  const int last = TgLastTerm(&study->problem);
  TgStatus status = TG_OK;
  for (int order = 0; order <= last && !status; order += 2) {
    TgFluxTerm term = {0};
    status = TgSeriesFluxTerm(study->series, order, &term);
    TgAddRow(result);
    TgPutInteger(result, "order", order);
    TgPutNumber(result, "Q", term.Q);
    TgPutNumber(result, "Q_error", term.Q_error);
    TgPutNumber(result, "dp", term.dp);
    TgPutNumber(result, "dp_error", term.dp_error);
  }
  return status;
}

static void PutBestOrder(TgResult *result, TgBestOrder best)
{
  TgPutInteger(result, "best_order", best.order);
  TgPutNumber(result, "best_error", best.error);
  TgPutFlag(result, "still_improving", best.still_improving);
}

/* Fewer orders would not show the trend. */
enum { LEAST_GROWTH_ORDER = 20 };

/* The size of each term, and in the part "best_order" where to stop at each eps. It has no rows if the series
 * has order 0 alone. */
static TgStatus TabulateGrowth(TgStudy *study, TgResult *result)
{
  TgProblem *const problem = &study->problem;
  if (TgSeriesIsExact(study->series) || !TgServes(&problem->channel, TG_TOOL_HIGHER_ORDERS)) return TG_OK;
  const TgList eps = study->eps.count ? study->eps : (TgList){problem->walls.eps > 0, &problem->walls.eps};
  const TgTerms *terms = NULL;
  const TgStatus status = TgChooseTerms(
      study->series, (int)fmax(problem->asked.max_order, LEAST_GROWTH_ORDER), eps.count, eps.values, &terms);
  if (status) return status;
  for (int k = 0; 2 * k <= terms->max_order && 2 * k <= TG_MAX_ORDER; k++) {
    const double size = terms->term[k].velocity_norm;
    TgAddRow(result);
    TgPutInteger(result, "order", 2 * k);
    TgPutNumber(result, "velocity_norm", size);
    TgPutNumber(result, "turning_eps", k ? sqrt(terms->term[k - 1].velocity_norm / size) : NAN);
  }
  for (int i = 0; i < eps.count; i++) {
    TgResult *const best = TgMakePart(result, "best_order");
    TgAddRow(best);
    TgPutNumber(best, "eps", eps.values[i]);
    PutBestOrder(best, TgFindBestOrder(terms, eps.values[i]));
  }
  return TG_OK;
}

/* Of every order, all come from the highest's table. */
static TgStatus TermsOf(TgStudy *study, int order, int *last, const TgTerms **terms)
{
  *last = order == TG_EVERY_ORDER ? TgLastTerm(&study->problem) : order;
  TgStatus status =
      order == TG_EVERY_ORDER ? TG_OK : TgSeriesTerm(study->series, order, 0, 0, &(TgFields){0});
  if (!status && *last > 0 && !TgServes(&study->problem.channel, TG_TOOL_HIGHER_ORDERS))
    status = TgFail(TG_BAD_INPUT, "order %d: on walls with corners the series has order 0 alone", order);
  if (!status) status = TgSeriesTerms(study->series, *last, terms);
  if (status) return status;
  const TgTerm *const term = (*terms)->term;
  int worst = order == TG_EVERY_ORDER ? 0 : order / 2;
  for (int k = worst + 1; 2 * k <= *last; k++)
    if (term[k].resolution_error > term[worst].resolution_error) worst = k;
  if (term[worst].resolution_error <= NOTABLE_ROUND_OFF) return TG_OK;
  TgSetLastError("round-off leaves the term of order %d uncertain by %.0e of its rms", 2 * worst,
                 term[worst].resolution_error);
  TgWarn(&study->problem, TgLastError());
  return TG_OK;
}

/* The order is named only among others. */
static void PutTerm(TgResult *result, const TgChannel *channel, double x, double s, int order, TgFields term)
{
  TgPutPlace(result, channel, x, s);
  if (order >= 0) TgPutInteger(result, "order", order);
  TgPutFields(result, term);
}

TgStatus TgStudyTerm(TgStudy *study, int order, size_t count, const double *x, const double *s,
                     TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !x || !s || !result) return TgRefuseNull();
  const bool is_every = order == TG_EVERY_ORDER;
  TgStatus status = TgCheckCount(count, TG_MOST_VALUES / (is_every ? TG_MOST_ORDERS : 1));
  if (!status) status = TgStudyBegin(study, TG_FOR_WALLS, TG_NEEDS_DRIVE);
  if (status) return status;
  if (study->problem.surface) return TgStudyEnd(study, TgRefuseForSurface("the series"));
  const TgTerms *terms = NULL;
  int last = 0;
  TgFields term = {0};
  *result = TgResultCreate();
  PutTerm(*result, &study->problem.channel, 0, 0, is_every ? 0 : -1, term);
  status = TermsOf(study, order, &last, &terms);
  for (size_t i = 0; i < count && !status; i++)
    for (int each = is_every ? 0 : order; each <= last && !status; each += 2) {
      status = TgSeriesTermFromTable(terms, each, x[i], s[i], &term);
      TgAddRow(*result);
      if (!status) PutTerm(*result, &study->problem.channel, x[i], s[i], is_every ? each : -1, term);
      if (!status) status = TgProgressPoll();
    }
  return TgResultFinish(result, TgStudyEnd(study, status));
}

/* ---- Quantities ---- */

static TgStatus TabulateEps(TgStudy *study, TgResult *result)
{
  for (int i = 0; i < study->eps.count; i++) {
    TgAddRow(result);
    TgPutNumber(result, "eps", study->eps.values[i]);
    TgPutFlag(result, "is_own",
              study->problem.walls.eps > 0 && !TgOptionGiven(&study->problem.options, "eps"));
  }
  return TG_OK;
}

static TgStatus PutModel(const TgStudy *study, double eps, int order, TgResult *result)
{
  TgQuantities quantities;
  const TgStatus status = TgSeriesQuantities(study->series, eps, order, &quantities);
  if (status) return status;
  TgPutModelName(result, order);
  TgPutQuantities(result, &study->problem.channel, &quantities);
  return TgProgressPoll();
}

static TgStatus TabulateReynolds(TgStudy *study, TgResult *result)
{
  TgAddRow(result);
  return PutModel(study, 1, 0, result);
}

static TgStatus TabulateQuantities(TgStudy *study, TgResult *result)
{
  const TgOrders *const orders = &study->problem.asked.orders;
  TgStatus status = TG_OK;
  for (int i = 0; i < study->eps.count && !status; i++)
    for (int j = 0; j < orders->count && !status; j++) {
      TgAddRow(result);
      TgPutNumber(result, "eps", study->eps.values[i]);
      status = PutModel(study, study->eps.values[i], orders->values[j], result);
    }
  return status;
}

static TgStatus TabulateSi(TgStudy *study, TgResult *result)
{
  TgStatus status = TG_OK;
  const TgComparison none = {0};
  for (int i = 0; i < study->eps.count && !status; i++) {
    TgSetting setting = TgSettingAt(study, i);
    status = TgWeighCauses(&setting, &none);
    if (!status) status = TgAddSi(result, setting, &none, NULL);
  }
  return status;
}

/* ---- Bounds ---- */

/* intervals may be NULL. */
static TgStatus AddBounds(const TgStudy *study, double eps, const TgIntervals *intervals, TgResult *result)
{
  const TgOrders *const orders = &study->problem.asked.orders;
  for (int i = 0; i < orders->count; i++) {
    TgBounds bounds;
    const TgStatus status = TgSeriesBoundsAmong(study->series, eps, orders->values[i],
                                                orders->values[orders->count - 1], &bounds);
    if (status) return status;
    TgAddRow(result);
    TgPutNumber(result, "eps", eps);
    TgPutInteger(result, "order", orders->values[i]);
    TgPutBounds(result, bounds);
    TgPutErrorIntervals(result, intervals ? &intervals->errors[i] : NULL);
    TgPutInterval(result, "err_dp", intervals ? &intervals->errors[i].dp : NULL);
  }
  return TG_OK;
}

static TgStatus RefuseInertia(void)
{
  return TgFail(TG_BAD_INPUT, "the bounds are for Stokes flow; leave out -re and -density, or use solve");
}

/* Intervals that are wide or missing are a warning, unless -digits is given. */
static TgStatus TabulateBounds(TgStudy *study, TgResult *result)
{
  if (study->problem.channel.drive.re > 0) return RefuseInertia();
  const TgOrders *const orders = &study->problem.asked.orders;
  const int digits = study->problem.asked.settings.digits;
  int shortfalls = 0;
  TgStatus status = digits ? TgBlame(TgRequireTool(&study->problem.channel, TG_TOOL_RITZ), "-digits") : TG_OK,
           first = TG_OK;
  char reason[TG_MESSAGE_SIZE];
  for (int i = 0; i < study->eps.count && !status; i++) {
    TgIntervals intervals;
    const TgStatus found = TgSeriesIntervals(study->series, study->eps.values[i], orders->count,
                                             orders->values, digits, &intervals);
    const bool is_enclosed = found == TG_OK || found == TG_INACCURATE;
    if (found && !shortfalls++) {
      first = found;
      (void)snprintf(reason, sizeof reason, "%s", TgLastError());
    }
    /* A failure that was the watcher's is not passed over. */
    if (!is_enclosed) status = digits ? found : TgProgressPoll();
    if (!status) status = AddBounds(study, study->eps.values[i], is_enclosed ? &intervals : NULL, result);
  }
  TgNoteMissingBounds(result, &study->problem.channel);
  if (status || !shortfalls) return status;
  TgSetLastError("the intervals are %s at %d of %d eps: %s",
                 first == TG_INACCURATE ? "wider than was asked" : "missing", shortfalls, study->eps.count,
                 reason);
  if (!digits) TgWarn(&study->problem, TgLastError());
  return digits ? TG_INACCURATE : TG_OK;
}

/* ---- Advice ---- */

/* Every even order up to the highest, unless they are given. */
static TgOrders OrdersToCompare(const TgProblem *problem)
{
  TgOrders orders = problem->asked.orders;
  if (TgOptionGiven(&problem->options, "orders")) return orders;
  orders.count = orders.values[orders.count - 1] / 2 + 1;
  for (int i = 0; i < orders.count; i++) orders.values[i] = 2 * i;
  return orders;
}

static TgStatus AddVerdict(const TgStudy *study, TgSetting setting, TgResult *result)
{
  const TgOrders orders = OrdersToCompare(&study->problem);
  TgMeshFreeFlow flow;
  TgGuarantee guarantee;
  TgStatus status =
      TgCompareWithoutMesh(setting.series, setting.eps, &orders, setting.tolerance, &flow, &guarantee);
  if (!status) status = TgWeighCauses(&setting, &flow.comparison);
  if (status) return status;
  TgAddVerdict(result, setting, &flow.comparison, flow.summary.fe_error, &guarantee);
  TgAddQuantities(TgMakePart(result, "quantities"), setting, &flow.comparison, flow.comparison.models);
  return setting.scales.viscosity > 0
             ? TgAddSi(TgMakePart(result, "si"), setting, &flow.comparison, flow.comparison.models)
             : TG_OK;
}

static void PutOrder(TgResult *result, const char *name, int order)
{
  TgPutInteger(result, name, order == TG_NO_ORDER ? (double)NAN : order);
}

static TgStatus AddAdvice(const TgStudy *study, TgResult *result)
{
  TgOrderAdvice *const advice = calloc((size_t)study->eps.count + 1, sizeof *advice);
  TgReynoldsAdvice reynolds = {0};
  const TgStatus status = advice ? TgAdvise(study->series, study->problem.asked.tolerance, study->eps.count,
                                            study->eps.values, advice, &reynolds)
                                 : TgOutOfMemory();
  for (int i = 0; i < study->eps.count && !status; i++) {
    TgAddRow(result);
    TgPutNumber(result, "eps", study->eps.values[i]);
    TgPutFlag(result, "within_theorem", advice[i].within_theorem);
    PutOrder(result, "order_by_bound", advice[i].by_bound);
    PutOrder(result, "order_by_bound_sharp", advice[i].by_bound_sharp);
    PutBestOrder(result, advice[i].best);
    PutOrder(result, "order_by_interval", advice[i].by_interval);
    TgPutNumber(result, "error_by_interval", advice[i].error_by_interval);
    TgPutInteger(result, "last_order", advice[i].last_order);
  }
  free(advice);
  TgResult *const largest = TgMakePart(result, "reynolds_eps");
  TgAddRow(largest);
  TgPutNumber(largest, "by_interval", reynolds.by_interval);
  TgPutNumber(largest, "by_bound", reynolds.by_bound);
  TgPutNumber(largest, "by_bound_sharp", reynolds.by_bound_sharp);
  TgPutNumber(largest, "estimated", reynolds.estimated);
  return status;
}

static TgStatus TabulateAdvice(TgStudy *study, TgResult *result)
{
  if (study->problem.channel.drive.re > 0) return RefuseInertia();
  const TgProblem *const problem = &study->problem;
  if (problem->asked.tolerance == 0) return TgFail(TG_BAD_INPUT, "advice needs -tolerance");
  if (!TgServes(&problem->channel, TG_TOOL_RITZ))
    return TgFail(
        TG_BAD_INPUT,
        "-tolerance: at a corner Reynolds' error cannot be found without a mesh; solve and sweep give it");
  if (!strchr(TgOptionText(&problem->options, "tolerance"), '%')) return AddAdvice(study, result);
  TgStatus status = TG_OK;
  for (int i = 0; i < study->eps.count && !status; i++)
    status = AddVerdict(study, TgSettingAt(study, i), result);
  return status;
}

/* ---- Gradients ---- */

/* A drag that is not known has no columns, so that asking for it is an error. */
static void AddGradient(const TgGradient *gradient, TgResult *result)
{
  const bool has_drag = !isnan(gradient->nodes[0].drag);
  for (const TgGradientNode *node = gradient->nodes; node < gradient->nodes + gradient->count; node++) {
    TgAddRow(result);
    TgPutNumber(result, "x", node->x);
    TgPutNumber(result, "Q", node->weight * node->Q);
    TgPutNumber(result, "dp", node->weight * node->dp);
    if (has_drag) TgPutNumber(result, "drag", node->weight * node->drag);
    TgPutNumber(result, "Q_density", node->Q);
    TgPutNumber(result, "dp_density", node->dp);
    if (has_drag) TgPutNumber(result, "drag_density", node->drag);
  }
  if (!has_drag)
    TgAddNote(result, "Between two curved walls, the gradient of the Stokes drag needs both to be smooth; "
                      "round the other wall's corners, or take Reynolds' gradient.");
}

static TgStatus TabulateGradient(TgSeries *series, const TgSolution *solution, const char *wall,
                                 TgResult **result)
{
  if (!series) return TgRefuseForSurface("a gradient");
  if (!TgIsListed(wall, "top,bottom")) return TgFail(TG_BAD_INPUT, "wall %.60s: must be top or bottom", wall);
  TgGradient gradient;
  const TgStatus status = TgShapeGradient(series, solution, !strcmp(wall, "top"), &gradient);
  if (status == TG_OK || status == TG_INACCURATE) AddGradient(&gradient, *result = TgResultCreate());
  free(gradient.nodes);
  return TgResultFinish(result, status);
}

TgStatus TgSolutionGradient(const TgSolution *solution, const char *wall, TgResult **result)
{
  if (result) *result = NULL;
  return solution && wall && result ? TabulateGradient(solution->series, solution, wall, result)
                                    : TgRefuseNull();
}

TgStatus TgStudyGradient(TgStudy *study, const char *wall, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !wall || !result) return TgRefuseNull();
  const TgStatus status = TgStudyBegin(study, TG_FOR_WALLS, TG_NEEDS_DRIVE);
  return status ? status
                : TgStudyEnd(study, TabulateGradient(study->problem.surface ? NULL : study->series, NULL,
                                                     wall, result));
}

/* ---- By name ---- */

static const struct {
  const char *name;
  TgUse use;
  TgNeed need;
  TgTabulator *tabulate;
} TABLES[] = {{"geometry", TG_FOR_WALLS, TG_NEEDS_DRIVE, TgTabulateGeometry},
              {"radii", TG_FOR_WALLS, TG_NEEDS_WALLS, TgTabulateRadii},
              {"fit", TG_FOR_WALLS, TG_NEEDS_WALLS, TgTabulateFit},
              {"profiles", TG_FOR_WALLS, TG_NEEDS_WALLS, TgTabulateProfiles},
              {"stations", TG_FOR_WALLS, TG_NEEDS_WALLS, TgTabulateStations},
              {"gap", TG_FOR_WALLS, TG_NEEDS_WALLS, TgTabulateGap},
              {"constants", TG_FOR_WALLS, TG_NEEDS_WALLS, TgTabulateConstants},
              {"eps", TG_FOR_BOUND, TG_NEEDS_EPS, TabulateEps},
              {"cases", TG_FOR_BOUND, TG_NEEDS_EPS, TgTabulateCases},
              {"flux", TG_FOR_WALLS, TG_NEEDS_DRIVE, TabulateFlux},
              {"growth", TG_FOR_WALLS, TG_NEEDS_DRIVE, TabulateGrowth},
              {"reynolds", TG_FOR_WALLS, TG_NEEDS_DRIVE, TabulateReynolds},
              {"quantities", TG_FOR_BOUND, TG_NEEDS_EPS, TabulateQuantities},
              {"si", TG_FOR_BOUND, TG_NEEDS_EPS, TabulateSi},
              {"bounds", TG_FOR_BOUND, TG_NEEDS_EPS, TabulateBounds},
              {"advice", TG_FOR_BOUND, TG_NEEDS_EPS, TabulateAdvice},
              {"cutoff", TG_FOR_BOUND, TG_NEEDS_EPS, TgTabulateCutoff}};

/* A rough trace stays a channel for all that needs no solve. */
static TgStatus Tabulate(TgStudy *study, size_t table, TgResult *result)
{
  const TgProblem *const problem = &study->problem;
  const char *const name = TABLES[table].name, *const tolerance =
                                                   TgOptionText(&problem->options, "tolerance");
  const bool is_surface = TgIsSurface(&problem->options), asks_verdict = tolerance && strchr(tolerance, '%');
  if (problem->surface && (TgIsListed(name, is_surface     ? "bounds,advice,quantities,si"
                                            : asks_verdict ? "bounds,advice"
                                                           : "bounds")))
    return TgTabulateSurfaceSolves(study, name, result);
  if (is_surface && !TgIsListed(name, "fit,profiles,constants,eps,cases") &&
      (!study->series || TABLES[table].need == TG_NEEDS_DRIVE))
    return TgRefuseForSurface(TgPhraseOf("the table %s", name).text);
  return TABLES[table].tabulate(study, result);
}

TgStatus TgStudyTable(TgStudy *study, const char *name, TgResult **result)
{
  if (result) *result = NULL;
  if (!study || !name || !result) return TgRefuseNull();
  if (!strcmp(name, "forecast")) return TgStudyForecast(study, TgStudyRanks(study), result);
  for (size_t i = 0; i < sizeof TABLES / sizeof *TABLES; i++) {
    if (strcmp(TABLES[i].name, name) != 0) continue;
    const TgStatus status = TgStudyBegin(study, TABLES[i].use, TABLES[i].need);
    if (status) return status;
    *result = TgResultCreate();
    return TgResultFinish(result, TgStudyEnd(study, Tabulate(study, i, *result)));
  }
  TgSetLastError("there is no table %.60s, but there are ", name);
  for (size_t i = 0; i < sizeof TABLES / sizeof *TABLES; i++)
    TgSetLastError("%s%s,", TgLastError(), TABLES[i].name);
  return TgFail(TG_BAD_INPUT, "%sforecast", TgLastError());
}
