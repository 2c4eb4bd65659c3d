/* thingap series: the terms of the flux, their growth, and the terms of the fields at given points. */
#include <math.h>

#include "app/cli/probes.h"
#include "app/cli/run.h"
#include "text/units.h"

/* A term with a larger relative error is printed with it. */
static const double TOLERANCE = 1e-10;

static void PrintFluxes(const TgRun *run, const TgResult *cases, const TgResult *flux)
{
  const bool flux_is_given = TgOptionGiven(run->options, "flux");
  TgRunPrint(run, "order  the %s's coefficient of eps^order\n", flux_is_given ? "pressure drop" : "flux");
  for (size_t k = 0; k < TgRowCount(flux); k++) {
    const double value = TgCell(flux, flux_is_given ? "dp" : "Q", k),
                 error = TgCell(flux, flux_is_given ? "dp_error" : "Q_error", k);
    TgRunPrint(run, "%5.0f  % .12e", TgCell(flux, "order", k), value);
    if (error > TOLERANCE * fabs(value))
      TgRunPrint(run, "  give or take %.1e: its parts nearly cancel", error);
    TgRunPrint(run, "\n");
  }
  const TgScales scales = {TgCell(cases, "height_m", 0), .viscosity = TgCell(cases, "viscosity", 0)};
  const double eps = TgCell(cases, "eps", 0);
  if (scales.viscosity > 0)
    TgRunPrint(run,
               "The terms have no dimensions. At eps = %.6g, Q = 1 is %.6g m^2/s, and dp = 1 is %.6g Pa.\n",
               eps, TgUnitInSi(scales, eps, TG_UNIT_FLUX), TgUnitInSi(scales, eps, TG_UNIT_PRESSURE));
}

static void PrintGrowth(const TgRun *run, const TgResult *growth, const TgResult *best)
{
  const size_t last = TgRowCount(growth) - 1;
  TgRunPrint(
      run,
      "The series diverges: at any eps its terms grow in the end (observed, not proved).\n"
      "The velocity's term of order 2 exceeds the one before it above eps = %.2g, and that of order %.0f "
      "above %.2g.\n",
      TgCell(growth, "turning_eps", 1), TgCell(growth, "order", last), TgCell(growth, "turning_eps", last));
  TgRunPrint(run, "Stop before the smallest term, which estimates the error%s\n",
             best ? ":" : "; -eps names that order.");
  for (size_t row = 0; row < TgRowCount(best); row++)
    TgRunPrint(run, "  at eps = %.6g the best order is %.0f%s, with err_u near %.1e\n",
               TgCell(best, "eps", row), TgCell(best, "best_order", row),
               TgCell(best, "still_improving", row) != 0 ? " or higher" : "",
               TgCell(best, "best_error", row));
}

/* The flux's terms need no table of the fields, so they stand even if that cannot be made. */
static void AddGrowth(TgRun *run, TgResult *tables)
{
  TgResult *growth = NULL;
  if (TgRunTable(run, "growth", &growth)) TgRunWarn(run, "the terms' growth is left out: %s", TgLastError());
  if (TgRowCount(growth)) TgAddRows(TgMakePart(tables, "growth"), growth, NULL);
  if (TgPart(growth, "best_order"))
    TgAddRows(TgMakePart(tables, "best_order"), TgPart(growth, "best_order"), NULL);
  TgResultDestroy(growth);
}

static TgStatus AddTerms(TgRun *run, const TgProbes *probes, TgResult *tables)
{
  TgResult *terms = NULL;
  const TgStatus status =
      TgStudyTerm(run->study, TG_EVERY_ORDER, probes->count, probes->x, probes->s, &terms);
  TgRunWarnOfStudy(run, run->study, NULL);
  TgAddRows(TgMakePart(tables, "terms"), terms, "y");
  TgResultDestroy(terms);
  return status;
}

static TgStatus Run(TgRun *run)
{
  TgProbes probes = {0};
  TgResult *cases = NULL, *flux = NULL, *tables = TgResultCreate();
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgProbesRead(run->options, &probes);
  if (!status) status = TgStudyTable(run->study, "cases", &cases);
  if (!status) status = TgRunOpen(run, cases);
  if (!status) status = TgRunTable(run, "flux", &flux);
  TgSetPart(tables, "flux", flux);
  if (!status && probes.count) status = AddTerms(run, &probes, tables);
  if (!status && (TgRowCount(flux) > 1 || TgOptionGiven(run->options, "eps"))) AddGrowth(run, tables);
  status = TgResultFinish(&tables, status);
  if (!status) status = TgRunWrite(run, tables);
  if (!status) PrintFluxes(run, cases, TgPart(tables, "flux"));
  if (!status && TgPart(tables, "growth")) {
    PrintGrowth(run, TgPart(tables, "growth"), TgPart(tables, "best_order"));
    if (TgRunDraw(run, TG_OK)) TgRunWarn(run, "%s", TgLastError());
    else TgRunPrint(run, "The terms' growth is drawn in %s\n", TgPathJoin(run->out, "growth.png").text);
  }
  if (!status && probes.count)
    TgRunPrint(run, "The terms at the probes are in %s\n", TgPathJoin(run->out, "terms.csv").text);
  TgResultDestroy(cases);
  TgResultDestroy(tables);
  TgProbesClear(&probes);
  return status;
}

const TgCommand tg_command_series = {
    .name = "series",
    .use = TG_FOR_SERIES,
    .summary = "the terms of the lubrication series, with no finite elements",
    .description =
        "Writes the coefficients of eps^order: those of Q and dp to flux.csv and, with -probes, those of\n"
        "u, v, omega and p to terms.csv. The series diverges: growth.csv and growth.png show how its terms\n"
        "grow. With -eps, best_order.csv names the order at which to stop.\n\n"
        "  thingap series -gap \"1-0.5*cos(pi*x)^2\" -eps 0.1,0.2\n"
        "  thingap series -gap \"1-0.5*cos(pi*x)^2\" -max_order 50 -probes points.csv",
    .run = Run};
