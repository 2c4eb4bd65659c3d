/* A program of release 1. It is compiled against that release's header, which lies beside it, and calls each
 * of its functions. It prints "name value" lines, and exits with 1 if a call fails or writes beyond one of
 * its structs. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "thingap.h"

/* A struct that has grown would reach into its fence. */
enum { FENCE = 0x5a5a5a5a };
#define FENCED(type)                                                                                         \
  struct {                                                                                                   \
    type value;                                                                                              \
    volatile int fence;                                                                                      \
  }

static void Check(bool holds, const char *what)
{
  if (holds) return;
  printf("%s failed: %s\n", what, TgLastError());
  exit(1);
}

static void Print(const char *name, double value)
{
  printf("%s %.17g\n", name, value);
}

static double Wave(double x, void *depth)
{
  return 0.6 + *(const double *)depth * sin(8 * atan(1) * x);
}

static void UseSeries(TgSeries *series)
{
  double flux;
  FENCED(TgFields) term = {.fence = FENCE};
  FENCED(TgBounds) bounds = {.fence = FENCE};
  Check(TgSeriesFlux(series, 2, &flux) == TG_OK, "TgSeriesFlux");
  Check(TgSeriesTerm(series, 2, 0.1, 0.3, &term.value) == TG_OK && term.fence == FENCE, "TgSeriesTerm");
  Check(TgSeriesBounds(series, 0.05, 2, &bounds.value) == TG_OK && bounds.fence == FENCE, "TgSeriesBounds");
  Print("flux", flux);
  Print("term.u", term.value.u);
  Print("term.p", term.value.p);
  Print("bound", bounds.value.bound);
  Print("bound_sharp", bounds.value.bound_sharp);
  Print("bound_p", bounds.value.bound_p);
  Print("within_theorem", bounds.value.within_theorem);
}

static void UseSolution(TgSeries *series, const TgSettings *settings)
{
  TgSolution *solution;
  Check(TgSolve(MPI_COMM_WORLD, series, 0.2, settings, &solution) == TG_OK, "TgSolve");
  const TgSummary summary = TgSolutionSummary(solution);
  FENCED(TgErrors) errors = {.fence = FENCE};
  FENCED(TgFields) flow = {.fence = FENCE};
  Check(TgSolutionErrors(solution, 2, &errors.value) == TG_OK && errors.fence == FENCE, "TgSolutionErrors");
  Check(TgSolutionSample(solution, 1, &(double){0.1}, &(double){0.3}, &flow.value) == TG_OK &&
            flow.fence == FENCE,
        "TgSolutionSample");
  Check(summary.unknowns > 100 && summary.fe_error < 1e-2 && summary.seconds > 0, "TgSolutionSummary");
  Print("Q", summary.Q);
  Print("p_norm", summary.p_norm);
  Print("shear_bottom", summary.shear_bottom);
  Print("method", summary.method);
  Print("order", errors.value.order);
  Print("err_u", errors.value.u);
  Print("err_p", errors.value.p);
  Print("flow.u", flow.value.u);
  Print("flow.p", flow.value.p);
  TgSolutionDestroy(solution);
}

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  Check(argc == 2, "naming the mesh file");
  Check(*TgVersion() != '\0', "TgVersion");
  TgGap *gaps[3];
  Check(TgGapCreateFormula("sin(", &gaps[0]) == TG_BAD_INPUT && *TgLastError(), "TgLastError");
  Check(TgGapCreateFormula("0.6+0.2*sin(2*pi*x)", &gaps[0]) == TG_OK, "TgGapCreateFormula");
  Check(TgGapCreateCallback(Wave, &(double){0.2}, &gaps[1]) == TG_OK, "TgGapCreateCallback");
  Check(TgGapCreateSine(0.5, &gaps[2]) == TG_OK, "TgGapCreateSine");
  const int orders[] = {0, 2};
  const TgSettings settings[] = {{orders, 2, TG_METHOD_DEFECT, TG_GOAL_ERRORS, 5, 0, 0, NULL},
                                 {orders, 2, TG_METHOD_DIRECT, TG_GOAL_FIELDS, 0, 12, 64, NULL},
                                 {orders, 2, TG_METHOD_DEFECT, TG_GOAL_FIELDS, 0, 0, 0, argv[1]}};
  for (int i = 0; i < 3; i++) {
    TgSeries *series;
    Check(TgSeriesCreate(gaps[i], (TgSpeeds){-0.5, 1}, &series) == TG_OK, "TgSeriesCreate");
    UseSeries(series);
    UseSolution(series, &settings[i]);
    TgSeriesDestroy(series);
    TgGapDestroy(gaps[i]);
  }
  MPI_Finalize();
  return 0;
}
