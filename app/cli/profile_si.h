/* Flux, pressure and drag in SI, for a profile with units and -viscosity. The wall speeds are then in m/s.
 *
 * Each function prints the values and writes si.csv, and does nothing for any other problem.
 */
#ifndef TG_APP_CLI_PROFILE_SI_H
#define TG_APP_CLI_PROFILE_SI_H

#include "app/batch/case.h"
#include "app/cli/run.h"
#include "validate/problem/problem.h"

/* Reynolds' values at each of the problem's eps, and the true ones of those outcomes that have a result.
 * outcomes has one for each eps, or is NULL. On one rank. */
TgStatus TgReportSi(const TgRun *run, const TgProblem *problem, const TgOutcome *outcomes);

/* The same for one solution, with its extremes of pressure too. Collective. */
TgStatus TgReportSolutionSi(const TgRun *run, const TgProblem *problem, const TgSolution *solution);

#endif
