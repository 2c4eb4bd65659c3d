/* thingap series: the terms of the flux, and of the fields at given points. */
#include <math.h>

#include "app/cli/command.h"
#include "app/cli/probes.h"
#include "expansion/series.h"
#include "text/csv.h"
#include "text/file.h"

/* A term with a larger relative error gets a warning. */
static const double TOLERANCE = 1e-10;

static const TgOption own_options[] = {{"max_order", "N", "20", "the last term, at most 50"}, {0}};

static TgStatus WriteFluxes(const TgRun *run, TgSeries *series, int max_order)
{
  double flux[TG_MAX_ORDER / 2 + 1], error[TG_MAX_ORDER / 2 + 1];
  TgStatus status = TG_OK;
  for (int k = 0; !status && 2 * k <= max_order; k++)
    status = TgSeriesFluxWithError(series, 2 * k, &flux[k], &error[k]);
  if (status) return status;

  TgCsv *csv = NULL;
  status = TgCsvCreate(run->out, "flux.csv", "order,Q,Q_error", &csv);
  if (!status) TgRunPrint(run, "order  the flux's coefficient of eps^order\n");
  for (int k = 0; !status && 2 * k <= max_order; k++) {
    TgCsvInteger(csv, 2 * k);
    TgCsvNumber(csv, flux[k]);
    TgCsvNumber(csv, error[k]);
    TgRunPrint(run, "%5d  % .12e", 2 * k, flux[k]);
    if (error[k] > TOLERANCE * fabs(flux[k]))
      TgRunPrint(run, "  give or take %.1e: its parts nearly cancel", error[k]);
    TgRunPrint(run, "\n");
  }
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
  if (!TgOptionGiven(run->options, "probes")) return TgFileRemove(run->out, "terms.csv");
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
  if (!status) status = TgOptionOrder(run->options, "max_order", &max_order);
  if (!status) status = TgProbesRead(run->options, &probes);
  if (!status) status = TgRunBegin(run, &problem);
  if (!status) status = WriteFluxes(run, problem.series, max_order);
  if (!status) status = WriteTerms(run, problem.series, max_order, &probes);
  TgProbesClear(&probes);
  TgProblemClear(&problem);
  return status;
}

const TgCommand tg_command_series = {
    .name = "series",
    .summary = "the terms of the lubrication series, with no finite elements",
    .description =
        "Writes the coefficients of eps^order: those of the flux to flux.csv and, with -probes, those of\n"
        "u, v, omega and p to terms.csv.\n\n"
        "  thingap series -gap \"1-0.5*cos(pi*x)^2\" -max_order 50 -probes points.csv",
    .grammar = {.groups = {tg_gap_options, tg_speed_options, tg_probe_options, own_options}},
    .run = Run};
