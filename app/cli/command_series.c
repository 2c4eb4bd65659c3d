/* thingap series: the terms of the flux, and of the fields at given points. */
#include <math.h>

#include "app/cli/command.h"
#include "app/cli/probes.h"
#include "expansion/series.h"
#include "text/csv.h"
#include "text/file.h"
#include "validate/columns.h"

/* A term with a larger relative error gets a warning. */
static const double TOLERANCE = 1e-10;

static void PrintTerm(const TgRun *run, int order, double value, double error)
{
  TgRunPrint(run, "%5d  % .12e", order, value);
  if (error > TOLERANCE * fabs(value)) TgRunPrint(run, "  give or take %.1e: its parts nearly cancel", error);
  TgRunPrint(run, "\n");
}

static TgStatus WriteFluxes(const TgRun *run, const TgProblem *problem, int max_order)
{
  TgFluxTerm terms[TG_MAX_ORDER / 2 + 1];
  TgStatus status = TG_OK;
  for (int k = 0; !status && 2 * k <= max_order; k++)
    status = TgSeriesFluxTerm(problem->series, 2 * k, &terms[k]);
  if (status) return status;

  const bool flux_is_given = problem->channel.drive.kind == TG_DRIVE_FLUX;
  TgCsv *csv = NULL;
  TgNamedRow row = {0};
  TgNameFluxTerm(&row, 0, (TgFluxTerm){0});
  status = TgCsvCreate(run->out, "flux.csv", TgHeaderOf(&row).text, &csv);
  if (!status)
    TgRunPrint(run, "order  the %s's coefficient of eps^order\n", flux_is_given ? "pressure drop" : "flux");
  for (int k = 0; !status && 2 * k <= max_order; k++) {
    const TgFluxTerm term = terms[k];
    TgNameFluxTerm(&row, 2 * k, term);
    TgCsvNamed(csv, &row);
    PrintTerm(run, 2 * k, flux_is_given ? term.dp : term.Q, flux_is_given ? term.dp_error : term.Q_error);
  }
  if (!status && problem->scales.viscosity > 0)
    TgRunPrint(run,
               "The terms have no dimensions. At eps = %.6g, Q = 1 is %.6g m^2/s, and dp = 1 is %.6g Pa.\n",
               problem->own_eps, TgUnitInSi(problem->scales, problem->own_eps, TG_UNIT_FLUX),
               TgUnitInSi(problem->scales, problem->own_eps, TG_UNIT_PRESSURE));
  return TgCsvFinish(csv, status);
}

static void WarnOfRoundOff(const TgRun *run, const TgTerms *terms, int max_order)
{
  int worst = 0;
  for (int k = 1; 2 * k <= max_order; k++)
    if (terms->term[k].resolution_error > terms->term[worst].resolution_error) worst = k;
  if (terms->term[worst].resolution_error > TOLERANCE)
    TgRunWarn(run, "round-off leaves the term of order %d uncertain by %.0e of its rms", 2 * worst,
              terms->term[worst].resolution_error);
}

static TgStatus WriteProbe(TgCsv *csv, const TgSeries *series, const TgTerms *terms, int max_order, double x,
                           double s)
{
  for (int order = 0; order <= max_order; order += 2) {
    TgFields term;
    const TgStatus status = TgSeriesTermFromTable(series, terms, order, x, s, &term);
    if (status) return status;
    const double row[] = {x, s, order, term.u, term.v, term.omega, term.p};
    TgCsvNumbers(csv, sizeof row / sizeof *row, row);
  }
  return TG_OK;
}

static TgStatus WriteTerms(const TgRun *run, TgSeries *series, int max_order, const TgProbes *probes)
{
  if (!TgOptionGiven(run->options, "probes")) return TG_OK;
  const TgTerms *terms;
  TgCsv *csv = NULL;
  TgStatus status = TgSeriesTerms(series, max_order, &terms);
  if (status) return status;
  WarnOfRoundOff(run, terms, max_order);
  status = TgCsvCreate(run->out, "terms.csv", "x,s,order,u,v,omega,p", &csv);
  for (size_t i = 0; !status && i < probes->count; i++)
    status = WriteProbe(csv, series, terms, max_order, probes->x[i], probes->s[i]);
  status = TgCsvFinish(csv, status);
  if (!status) TgRunPrint(run, "The terms at the probes are in %s\n", TgPathJoin(run->out, "terms.csv").text);
  return status;
}

static TgStatus Run(TgRun *run)
{
  TgProblem problem;
  TgProbes probes = {0};
  int max_order = 0;
  TgStatus status = TgProblemRead(run->options, &problem);
  if (!status) status = TgReadMaxOrder(run->options, &problem, &max_order);
  if (!status) status = TgProbesRead(run->options, &probes);
  if (!status) status = TgRunBegin(run, &problem);
  if (!status) status = WriteFluxes(run, &problem, max_order);
  if (!status) status = WriteTerms(run, problem.series, max_order, &probes);
  TgProbesClear(&probes);
  TgProblemClear(&problem);
  return status;
}

const TgCommand tg_command_series = {
    .name = "series",
    .summary = "the terms of the lubrication series, with no finite elements",
    .description =
        "Writes the coefficients of eps^order: those of Q and dp to flux.csv and, with -probes, those of\n"
        "u, v, omega and p to terms.csv.\n\n"
        "  thingap series -gap \"1-0.5*cos(pi*x)^2\" -max_order 50 -probes points.csv",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_probe_options, tg_max_order_options}},
    .run = Run};
