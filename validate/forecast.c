#include "validate/forecast.h"

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "expansion/series.h"
#include "fem/solvers/options.h"
#include "fem/stokes.h"
#include "meshes/columns/columns.h"
#include "meshes/graded/graded.h"
#include "validate/enclosure.h"
#include "validate/estimate.h"
#include "validate/plan.h"
#include "validate/route.h"
#include "validate/settings.h"

#include <math.h>

/* Long cells slow the solver only where the solution is large, and a defect is tiny where the wall varies
 * least. */
static const double FLOW_STRETCH = 2.5, DEFECT_STRETCH = 5;
/* With n quartics across, the estimate is about c/n^rate, where c is measured on the paper's gaps. A defect
 * is rougher than a flow. Each further degree gains about a digit. */
static const double FLOW_CONSTANT = 0.03, DEFECT_CONSTANT = 10;
/* The law is not extrapolated beyond so many elements across. */
static const double MOST_ELEMENTS = 64;

TgResolution TgRefinedResolution(TgMethod method, int degree, double across)
{
  const int whole = 4 * (int)ceil(across / 4);
  return (TgResolution){whole, 0, method == TG_METHOD_DIRECT ? FLOW_STRETCH : DEFECT_STRETCH, degree,
                        1 - across / whole};
}

TgStatus TgForecastMesh(const TgChannel *channel, double eps, TgResolution wanted, int ranks, double memory,
                        TgForecast *forecast)
{
  TgResolution planned = wanted;
  const TgStatus status = TgMeshPlan(channel, eps, wanted, &planned);
  const int degree = TgResolutionDegree(planned), across = TgElementIntervals(planned, planned.across);
  const double along = fmin(INT32_MAX, planned.along / 4.0 * degree),
               unknowns = TG_FIELDS * along * (across + 1.0);
  *forecast = (TgForecast){forecast->method,
                           across,
                           (int)along,
                           (int64_t)fmin(unknowns, 1e18),
                           TgStokesBytes(unknowns, degree, ranks),
                           .degree = degree};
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
  if (status) return status;
  const int64_t unknowns = (int64_t)TG_FIELDS * mesh->node_count;
  *forecast = (TgForecast){forecast->method,
                           mesh->resolution.across,
                           mesh->resolution.along,
                           unknowns,
                           TgStokesBytes((double)unknowns, 4, ranks),
                           .degree = 4};
  TgMeshDestroy(mesh);
  return TG_OK;
}

static int GuessAcross(TgGoal goal, TgMethod method, int degree, double fe_accuracy)
{
  const double c = (method == TG_METHOD_DIRECT ? FLOW_CONSTANT : DEFECT_CONSTANT) * pow(10, 4 - degree);
  const double elements = pow(c / fe_accuracy, 1 / TgEstimateRate(degree, goal == TG_GOAL_ERRORS));
  return (int)fmax(TgFirstEstimatedAcross(degree), 4 * ceil(fmin(elements, MOST_ELEMENTS)));
}

TgStatus TgSolveForecast(TgSeries *series, double eps, const TgSettings *settings, int ranks,
                         TgForecast *forecast)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  const double memory = ranks * TgMemoryPerRank();
  *forecast = (TgForecast){.method = settings->method};
  int degree = 4;
  TgStatus status = TgSettingsCheck(eps, settings);
  if (status) return status;
  /* Before any look at PETSc's options, which another thread's finite elements may be changing. */
  if (settings->method == TG_METHOD_RITZ) return TgBlame(TgEnclosureCheck(series), "-method ritz");
  bool unstructured = false;
  status = TgSolverDegree(TgPeriodInGaps(channel, eps), &degree);
  if (!status) status = TgWantsUnstructured(series, eps, settings, &unstructured);
  if (status) return status;
  if (unstructured) return TgForecastUnstructured(channel, eps, settings, ranks, memory, forecast);
  if (settings->mesh_file)
    return TgBlame(ForecastFile(channel, eps, settings->mesh_file, ranks, forecast), "-mesh");
  if (TgSettingsFixMesh(settings)) {
    status =
        TgForecastMesh(channel, eps, (TgResolution){.across = settings->across, .along = settings->along},
                       ranks, memory, forecast);
    return TgBlame(status, settings->across ? "-across" : "-along");
  }

  double fe_accuracy = 1;
  status = TgPlanGuess(series, eps, settings, &forecast->method, &fe_accuracy);
  if (status || forecast->method == TG_METHOD_SERIES) return status;
  /* Refinement stops at what fits, so only the coarsest mesh has to. */
  int across = GuessAcross(settings->goal, forecast->method, degree, fe_accuracy);
  do {
    status = TgForecastMesh(channel, eps, TgRefinedResolution(forecast->method, degree, across), ranks,
                            TG_REFINEMENT_SHARE * memory, forecast);
    across -= 4;
  } while (status == TG_BAD_INPUT && across >= TgFirstEstimatedAcross(degree));
  if (status != TG_BAD_INPUT) return status;
  return TgFail(status, "eps = %g: %s%s", eps, TgLastError(),
                settings->method == TG_METHOD_DIRECT ? "; leave out -method direct" : "");
}

double TgForecastBytes(const TgForecast *forecast, int ranks)
{
  const double unknowns = (double)forecast->unknowns;
  return forecast->unstructured ? unknowns / TG_UNKNOWNS_A_TRIANGLE * TgBytesOfTriangle(ranks)
                                : TgStokesBytes(unknowns, forecast->degree, ranks);
}

static TgWallMotion AtRest(void *context, const TgNode *node)
{
  (void)context, (void)node;
  return (TgWallMotion){0, 0};
}

TgStatus TgSolverCheckOptions(void)
{
  TgGap *gap = NULL;
  TgMesh *mesh = NULL;
  TgFlow *flow = NULL;
  TgStokesReport report;
  TgStatus status = TgSolverDegree(1, &(int){0});
  if (!status) status = TgGapCreateSine(0.5, &gap);
  if (!status)
    status = TgMeshCreate(&(TgChannel){.top = gap, .gap = gap}, 0.2, (TgResolution){.across = 8, .along = 16},
                          &mesh);
  if (!status)
    status = TgStokesSolve(MPI_COMM_SELF, mesh, &(TgStokesProblem){.wall = AtRest}, NULL, &flow, &report);
  TgFlowDestroy(flow);
  TgMeshDestroy(mesh);
  TgGapDestroy(gap);
  return status;
}
