/* With the largest gap H, the period W = H/eps and speeds in m/s, the units of flux, pressure and shear
 * stress are H, mu W/H^2 and mu/H. */
#include "app/cli/profile_si.h"

#include "geometry/curve.h"
#include "geometry/profile/profile.h"
#include "text/csv.h"

#include <math.h>
#include <stdlib.h>

enum { WALL_SAMPLES = 8192 };

/* Dimensionless. The extremes of pressure are on the flat wall, and NaN where they are not known. */
typedef struct {
  double Q, p_rms, p_min, p_max, shear_bottom;
} Flow;

static double Area(const TgProblem *problem)
{
  return problem->profile->shape.h.cosines[0];
}

/* u_y(0) = (V1 - V0)/h - h p_x/2, with p_x = 6 (V0 + V1)/h^2 - 12 Q/h^3. */
static TgStatus ReynoldsShear(const TgProblem *problem, double Q, double *shear)
{
  TgEnclosure I1 = {0}, I2 = {0};
  TgStatus status = TgGapIntegral(problem->channel.gap, 1, &I1);
  if (!status) status = TgGapIntegral(problem->channel.gap, 2, &I2);
  *shear = 6 * Q * I2.value -
           (4 * problem->channel.drive.speeds.bottom + 2 * problem->channel.drive.speeds.top) * I1.value;
  return status;
}

static TgStatus ReynoldsFlow(const TgProblem *problem, Flow *flow)
{
  *flow = (Flow){.p_min = NAN, .p_max = NAN};
  TgStatus status = TgSeriesFlux(problem->series, 0, &flow->Q);
  double squares = 0;
  for (int i = 0; !status && i < WALL_SAMPLES; i++) {
    const double x = (double)i / WALL_SAMPLES;
    double h;
    TgFields term = {0};
    TgWavesEvaluate(&problem->profile->shape.h, 1, &x, &h);
    status = TgSeriesTerm(problem->series, 0, x, 0, &term);
    squares += h * term.p * term.p / WALL_SAMPLES;
    flow->p_min = fmin(flow->p_min, term.p);
    flow->p_max = fmax(flow->p_max, term.p);
  }
  flow->p_rms = sqrt(squares / Area(problem));
  return status ? status : ReynoldsShear(problem, flow->Q, &flow->shear_bottom);
}

static Flow StokesFlow(const TgProblem *problem, TgSummary summary)
{
  return (Flow){summary.Q, summary.p_norm / sqrt(Area(problem)), NAN, NAN, summary.shear_bottom};
}

static void Report(const TgRun *run, const TgProblem *problem, double eps, const char *model, Flow flow,
                   TgCsv *csv)
{
  const double H = problem->profile->shape.largest * problem->profile->points.z_column.metres, W = H / eps;
  const double pascals = problem->scales.viscosity * W / (H * H),
               shear = flow.shear_bottom * problem->scales.viscosity / H;
  const double values[] = {
      W, H, flow.Q * H, flow.p_rms * pascals, flow.p_min * pascals, flow.p_max * pascals, shear, shear * W};
  TgCsvNumber(csv, eps);
  TgCsvText(csv, model);
  for (size_t i = 0; i < sizeof values / sizeof *values; i++) TgCsvNumberOrEmpty(csv, values[i]);
  TgRunPrint(run, "  %-10.4g %-9s %13.6g %13.6g %13.6g", eps, model, flow.Q * H, shear * W,
             flow.p_rms * pascals);
  if (!isnan(flow.p_min)) TgRunPrint(run, "   %.5g to %.5g", flow.p_min * pascals, flow.p_max * pascals);
  TgRunPrint(run, "\n");
}

/* One of outcomes and solved may give the true flow. */
static TgStatus ReportAll(const TgRun *run, const TgProblem *problem, const TgOutcome *outcomes,
                          const Flow *solved)
{
  Flow reynolds;
  TgCsv *csv = NULL;
  TgStatus status = ReynoldsFlow(problem, &reynolds);
  if (!status)
    status =
        TgCsvCreate(run->out, "si.csv",
                    "eps,model,period_m,gap_m,flux_m2_per_s,pressure_rms_Pa,pressure_min_Pa,pressure_max_Pa,"
                    "shear_Pa,drag_N_per_m",
                    &csv);
  if (status) return status;
  TgRunPrint(
      run, "In SI, at %g Pa s and wall speeds %g and %g m/s; the drag is on one period of the flat wall:\n",
      problem->scales.viscosity, problem->channel.drive.speeds.bottom, problem->channel.drive.speeds.top);
  TgRunPrint(run, "  %-10s %-9s %13s %13s %13s   %s\n", "eps", "model", "flux, m^2/s", "drag, N/m",
             "rms p, Pa", "range of p, Pa");
  for (int i = 0; i < problem->eps.count; i++) {
    const double eps = problem->eps.values[i];
    Report(run, problem, eps, "reynolds", reynolds, csv);
    if (solved) Report(run, problem, eps, "stokes", *solved, csv);
    if (outcomes && outcomes[i].row_count)
      Report(run, problem, eps, "stokes", StokesFlow(problem, outcomes[i].summary), csv);
  }
  return TgCsvFinish(csv, TG_OK);
}

TgStatus TgReportSi(const TgRun *run, const TgProblem *problem, const TgOutcome *outcomes)
{
  return problem->scales.viscosity > 0 ? ReportAll(run, problem, outcomes, NULL) : TG_OK;
}

TgStatus TgReportSolutionSi(const TgRun *run, const TgProblem *problem, const TgSolution *solution)
{
  if (problem->scales.viscosity == 0) return TG_OK;
  struct {
    double x[WALL_SAMPLES], s[WALL_SAMPLES];
    TgFields fields[WALL_SAMPLES];
  } *wall = calloc(1, sizeof *wall);
  TgStatus status = TgRunAgree(run, wall ? TG_OK : TgOutOfMemory());
  Flow flow = StokesFlow(problem, TgSolutionSummary(solution));
  if (!status && wall) {
    for (int i = 0; i < WALL_SAMPLES; i++) wall->x[i] = (double)i / WALL_SAMPLES;
    status = TgSolutionSample(solution, WALL_SAMPLES, wall->x, wall->s, wall->fields);
    for (int i = 0; i < WALL_SAMPLES; i++) {
      flow.p_min = fmin(flow.p_min, wall->fields[i].p);
      flow.p_max = fmax(flow.p_max, wall->fields[i].p);
    }
  }
  free(wall);
  return status ? status : TgRunAgree(run, run->rank == 0 ? ReportAll(run, problem, NULL, &flow) : TG_OK);
}
