/* thingap series: the terms of the flux, and of the fields at given points. */
#include <math.h>

#include "app/cli/command.h"
#include "app/cli/probes.h"
#include "text/file.h"

/* A term with a larger relative error is printed with it. */
static const double TOLERANCE = 1e-10;

static void PrintFluxes(const TgRun *run, const TgProblem *problem, const TgResult *flux)
{
  const bool flux_is_given = problem->channel.drive.kind == TG_DRIVE_FLUX;
  TgRunPrint(run, "order  the %s's coefficient of eps^order\n", flux_is_given ? "pressure drop" : "flux");
  for (size_t k = 0; k < TgRowCount(flux); k++) {
    const double value = TgCell(flux, flux_is_given ? "dp" : "Q", k),
                 error = TgCell(flux, flux_is_given ? "dp_error" : "Q_error", k);
    TgRunPrint(run, "%5.0f  % .12e", TgCell(flux, "order", k), value);
    if (error > TOLERANCE * fabs(value))
      TgRunPrint(run, "  give or take %.1e: its parts nearly cancel", error);
    TgRunPrint(run, "\n");
  }
  if (problem->scales.viscosity > 0)
    TgRunPrint(run,
               "The terms have no dimensions. At eps = %.6g, Q = 1 is %.6g m^2/s, and dp = 1 is %.6g Pa.\n",
               problem->own_eps, TgUnitInSi(problem->scales, problem->own_eps, TG_UNIT_FLUX),
               TgUnitInSi(problem->scales, problem->own_eps, TG_UNIT_PRESSURE));
}

static TgStatus WriteTerms(const TgRun *run, TgStudy *study, const TgProbes *probes)
{
  TgResultFile file = {run->out, "terms.csv", .except = "y"};
  TgStatus status = TG_OK;
  for (size_t i = 0; i < probes->count && !status; i++) {
    TgResult *terms = NULL;
    status = TgStudyTerm(study, TG_EVERY_ORDER, 1, probes->x + i, probes->s + i, &terms);
    if (!status) status = TgResultFileAdd(&file, NULL, terms);
    TgResultDestroy(terms);
  }
  status = TgResultFileFinish(&file, status);
  if (!status) TgRunPrint(run, "The terms at the probes are in %s\n", TgPathJoin(run->out, file.name).text);
  return status;
}

static TgStatus Run(TgRun *run)
{
  TgProblem problem;
  TgProbes probes = {0};
  TgResult *flux = NULL;
  TgStatus status = TgProblemRead(run->options, &problem);
  TgStudy study = TgStudyOfProblem(run->options, &problem);
  if (!status) status = TgOptionOrder(run->options, "max_order", &(int){0});
  if (!status) status = TgProbesRead(run->options, &probes);
  if (!status) status = TgRunBegin(run, &problem);
  if (!status) status = TgStudyTable(&study, "flux", &flux);
  if (!status) status = TgWriteResult(run->out, "flux.csv", NULL, flux, NULL);
  if (!status) PrintFluxes(run, &problem, flux);
  if (!status && probes.count) status = WriteTerms(run, &study, &probes);
  TgRunWarnOfStudy(run, &study);
  TgResultDestroy(flux);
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
