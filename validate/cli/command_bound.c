/* thingap bound: the error bounds of a gap, with no finite elements. */
#include "expansion/series.h"
#include "text/csv.h"
#include "text/file.h"
#include "text/number.h"
#include "validate/cli/bound_advice.h"
#include "validate/cli/case_list.h"
#include "validate/cli/command.h"
#include "validate/cli/profile_si.h"
#include "validate/cli/sweep_summary.h"

enum { FORMAT_VERSION = 1, MOST_PRINTED_ROWS = 25 };

static const TgOption own_options[] = {
    {"tolerance", "T", NULL,
     "advise on the order that keeps the absolute errors of velocity, vorticity and flux within T"},
    {0}};

typedef struct {
  TgEnclosure h_min, h_max;
  const TgEnclosure *integrals, *radii;
  int max_k;
  double limit; /* the largest eps within the theorem */
  double scale;
} Geometry;

static TgStatus Measure(const TgProblem *problem, Geometry *geometry)
{
  *geometry = (Geometry){.h_min = TgGapMinimum(problem->gap),
                         .h_max = TgGapMaximum(problem->gap),
                         .max_k = problem->orders.values[problem->orders.count - 1] / 2,
                         .scale = TgTheoremScale(problem->gap)};
  TgStatus status = TgSeriesIntegrals(problem->series, &geometry->integrals);
  if (!status) status = TgSeriesRadii(problem->series, geometry->max_k, &geometry->radii);
  if (!status) status = TgSeriesTheoremLimit(problem->series, &geometry->limit);
  return status;
}

static json_t *Ends(TgEnclosure enclosure)
{
  return TgJsonNumbers(2, (const double[]){enclosure.lower, enclosure.upper});
}

static TgStatus WriteGeometry(const TgRun *run, TgResults sweep, const Geometry *geometry)
{
  const char *const names[] = {"h_min", "h_max", "I1", "I2", "I3"};
  const TgEnclosure *I = geometry->integrals,
                    numbers[] = {geometry->h_min, geometry->h_max, I[0], I[1], I[2]};
  json_t *record = json_pack("{si}", "format_version", FORMAT_VERSION), *enclosures = json_object();
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    json_object_set_new(record, names[i], TgJsonNumber(numbers[i].value));
    json_object_set_new(enclosures, names[i], Ends(numbers[i]));
  }
  json_t *radii = json_array(), *radius_ends = json_array();
  for (int k = 0; k <= geometry->max_k; k++) {
    json_array_append_new(radii, TgJsonNumber(geometry->radii[k].value));
    json_array_append_new(radius_ends, Ends(geometry->radii[k]));
  }
  json_object_set_new(record, "r_k", radii);
  json_object_set_new(enclosures, "r_k", radius_ends);
  json_object_set_new(record, "eps_limit", TgJsonNumber(geometry->limit));
  json_object_set_new(record, "enclosures", enclosures);
  if (geometry->scale > 1) json_object_set_new(record, "rescaled", TgSweepRescaled(sweep));
  const TgStatus status = TgJsonWrite(run->out, "geometry.json", record);
  json_decref(record);
  return status;
}

static void PrintGeometry(const TgRun *run, const TgProblem *problem, const Geometry *geometry)
{
  const TgEnclosure *I = geometry->integrals;
  TgRunPrint(run, "h from %.10g to %.10g; I1 = %.10g, I2 = %.10g, I3 = %.10g\n", geometry->h_min.value,
             geometry->h_max.value, I[0].value, I[1].value, I[2].value);
  if (TgSeriesIsExact(problem->series)) TgRunPrint(run, "Order 0 is exact here, so every bound is 0.\n");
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
  for (size_t i = 0; i < sizeof row / sizeof *row; i++) TgCsvNumber(csv, row[i]);
  if (is_printed)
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
  if (!status) TgRunPrint(run, "\n         eps  order  bound_sharp        bound      bound_p\n");
  for (int i = 0; !status && i < eps.count; i++) {
    const bool is_printed = row_count <= MOST_PRINTED_ROWS || i == 0 || i == eps.count - 1;
    if (!is_printed && i == 1) TgRunPrint(run, "%12s\n", "...");
    for (int j = 0; !status && j < problem->orders.count; j++)
      status = WriteRow(run, csv, problem->series, eps.values[i], problem->orders.values[j], is_printed);
  }
  status = TgCsvFinish(csv, status);
  if (!status) TgRunPrint(run, "The whole table is in %s\n", TgPathJoin(run->out, "bounds.csv").text);
  return status;
}

static TgStatus Report(const TgRun *run, const TgProblem *problem, TgResults sweep, double tolerance)
{
  Geometry geometry;
  TgStatus status = Measure(problem, &geometry);
  if (!status) status = WriteGeometry(run, sweep, &geometry);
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
  double tolerance = 0;
  TgStatus status = TgOptionPositive(run->options, "tolerance", &tolerance);
  if (!status) status = TgCaseListAdd(&list, NULL, run->options, NULL);
  if (!status) status = TgRunBegin(run, &list.last->problem);
  if (!status)
    status = Report(run, &list.last->problem, (TgResults){list.count, list.cases, NULL}, tolerance);
  if (!status) status = TgReportSi(run, &list.last->problem, NULL);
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
                           tg_si_options, own_options}},
    .run = Run};
