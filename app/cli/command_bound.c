/* thingap bound: the error bounds of a gap, with no finite elements. */
#include "app/batch/geometry_file.h"
#include "app/cli/bound_advice.h"
#include "app/cli/case_list.h"
#include "app/cli/command.h"
#include "app/cli/sweep_summary.h"
#include "app/output/answer_tables.h"
#include "app/output/channel_text.h"
#include "expansion/bounds.h"
#include "expansion/series.h"
#include "geometry/pieces.h"
#include "text/csv.h"
#include "text/file.h"
#include "text/number.h"
#include <math.h>

enum { MOST_PRINTED_ROWS = 25 };

static const TgOption own_options[] = {
    {"tolerance", "T", NULL,
     "advise on the order that keeps the absolute errors of velocity, vorticity and flux within T"},
    {0}};

static void PrintGeometry(const TgRun *run, const TgProblem *problem, const TgGeometry *geometry)
{
  const TgEnclosure *I = geometry->integrals;
  TgRunPrint(run, "h from %.10g to %.10g; I1 = %.10g, I2 = %.10g, I3 = %.10g\n", geometry->h_min.value,
             geometry->h_max.value, I[0].value, I[1].value, I[2].value);
  const char *why_none = TgTheoremObstacle(&problem->channel);
  if (why_none) TgRunPrint(run, "bound, bound_p and bound_sharp are empty: %s.\n", why_none);
  else if (TgSeriesIsExact(problem->series)) TgRunPrint(run, "Order 0 is exact here, so every bound is 0.\n");
  else if (geometry->scale == 1)
    TgRunPrint(run, "r_0 = %.10g, so the theorem covers eps <= %s\n", geometry->radii[0].value,
               TgFormatLimit(geometry->limit).text);
}

static TgStatus WriteRow(const TgRun *run, TgCsv *csv, TgSeries *series, double eps, int order,
                         bool is_printed)
{
  TgBounds bounds;
  const TgStatus status = TgSeriesBounds(series, eps, order, &bounds);
  if (status) return status;
  const double row[] = {eps, order, bounds.bound, bounds.bound_p, bounds.bound_sharp, bounds.within_theorem};
  for (size_t i = 0; i < sizeof row / sizeof *row; i++) TgCsvNumberOrEmpty(csv, row[i]);
  if (is_printed && !isnan(bounds.bound))
    TgRunPrint(run, "%12.6g %6d %12.4e %12.4e %12.4e%s\n", eps, order, bounds.bound_sharp, bounds.bound,
               bounds.bound_p, bounds.within_theorem ? "" : "  outside the theorem: no guarantee");
  return TG_OK;
}

/* A long table is printed only at its first and last eps. */
static TgStatus WriteBounds(const TgRun *run, const TgProblem *problem)
{
  const TgList eps = problem->eps;
  const int row_count = eps.count * problem->orders.count;
  TgCsv *csv = NULL;
  TgStatus status =
      TgCsvCreate(run->out, "bounds.csv", "eps,order,bound,bound_p,bound_sharp,within_theorem", &csv);
  const bool has_bounds = !TgTheoremObstacle(&problem->channel);
  if (!status && has_bounds)
    TgRunPrint(run, "\n         eps  order  bound_sharp        bound      bound_p\n");
  for (int i = 0; !status && i < eps.count; i++) {
    const bool is_printed = row_count <= MOST_PRINTED_ROWS || i == 0 || i == eps.count - 1;
    if (has_bounds && !is_printed && i == 1) TgRunPrint(run, "%12s\n", "...");
    for (int j = 0; !status && j < problem->orders.count; j++)
      status = WriteRow(run, csv, problem->series, eps.values[i], problem->orders.values[j], is_printed);
  }
  status = TgCsvFinish(csv, status);
  if (!status) TgRunPrint(run, "The whole table is in %s\n", TgPathJoin(run->out, "bounds.csv").text);
  return status;
}

static TgStatus Report(const TgRun *run, const TgProblem *problem, TgResults sweep, double tolerance)
{
  TgGeometry geometry;
  TgStatus status = TgWriteReynoldsSi(run->out, sweep);
  if (!status) status = TgPrintAnswers(run);
  if (!status) status = TgWriteGeometry(run->out, problem->series, sweep, &geometry);
  if (status) return status;
  PrintGeometry(run, problem, &geometry);
  TgPrintRescaling(run, sweep);
  status = WriteBounds(run, problem);
  if (!status) status = TgReportAdvice(run, problem, tolerance);
  return status;
}

static TgStatus Run(TgRun *run)
{
  TgCaseList list = {0};
  TgStatus status = TgCaseListAdd(&list, NULL, run->options);
  const double tolerance = status ? 0 : list.last->problem.tolerance;
  if (tolerance > 0 && TgChannelHasCorners(&list.last->problem.channel))
    status = TgFail(
        TG_BAD_INPUT,
        "-tolerance: at a corner Reynolds' error cannot be found without a mesh; solve and sweep give it");
  if (!status) status = TgRunBegin(run, &list.last->problem);
  if (!status)
    status = Report(run, &list.last->problem, (TgResults){list.count, list.cases, NULL}, tolerance);
  TgCaseListClear(&list);
  return status;
}

const TgCommand tg_command_bound = {
    .name = "bound",
    .summary = "the error bounds, and advice on the order, with no finite elements",
    .description = "Writes the bounds to bounds.csv, and h_min, h_max, I_m and r_k with their enclosures to\n"
                   "geometry.json. -tolerance adds advice.csv and advice.json.\n\n"
                   "  thingap bound -gap \"1-0.5*cos(pi*x)^2\" -eps 0.01,0.05 -tolerance 1e-4",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_eps_list_options, tg_order_options,
                           own_options}},
    .run = Run};
