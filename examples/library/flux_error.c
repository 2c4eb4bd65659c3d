/* The flux through a gap, and how far Reynolds' approximation and its first correction are from the flow. */
#include <stdio.h>
#include <thingap.h>

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  const double eps = 0.099;
  const int orders[] = {0, 2};
  const TgSettings settings = {.orders = orders, .order_count = 2, .goal = TG_GOAL_ERRORS};
  TgGap *gap = NULL;
  TgSeries *series = NULL;
  TgSolution *solution = NULL;
  TgStatus status = TgGapCreateFormula("0.6 + 0.4*sin(2*pi*x)", &gap);
  if (!status) status = TgSeriesCreate(gap, (TgSpeeds){.bottom = -0.5, .top = 1}, &series);
  if (!status) status = TgSolve(MPI_COMM_WORLD, series, eps, &settings, &solution);
  if (!status) printf("Q = %.9f\n", TgSolutionSummary(solution).Q);
  for (int i = 0; i < 2 && !status; i++) {
    TgErrors errors;
    TgBounds bounds;
    status = TgSolutionErrors(solution, orders[i], &errors);
    if (!status) status = TgSeriesBounds(series, eps, orders[i], &bounds);
    if (!status) printf("order %d: error %.6e, bound %.6e\n", orders[i], errors.u, bounds.bound);
  }
  if (status) fprintf(stderr, "%s\n", TgLastError());
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
  TgGapDestroy(gap);
  return MPI_Finalize() || status;
}
