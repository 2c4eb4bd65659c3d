/* A pressure-driven flow between two wavy walls: Stokes against Reynolds. It needs no MPI of its own. */
#define THINGAP_NO_MPI
#include <stdio.h>
#include <thingap.h>

int main(void)
{
  TgStudy *study = NULL;
  TgSolution *solution = NULL;
  TgResult *table = NULL;
  const double *Q = NULL;
  TgStatus status = TgStudyCreate(&study);
  if (!status) status = TgStudySet(study, "top", "0.8-0.2*cos(2*pi*x)");
  if (!status) status = TgStudySet(study, "bottom", "0.1*sin(2*pi*x)");
  if (!status) status = TgStudySetNumber(study, "dp", 1);
  if (!status) status = TgStudySetNumber(study, "eps", 0.2);
  if (!status) status = TgStudySolve(study, TG_GOAL_FIELDS, &solution);
  if (!status) status = TgSolutionTable(solution, "quantities", &table);
  if (!status) status = TgResultNumbers(table, "Q", &Q);
  if (status) fprintf(stderr, "%s\n", TgLastError());
  else printf("Q = %.7f by Stokes, and %.7f by Reynolds\n", Q[0], Q[1]);
  TgResultDestroy(table);
  TgSolutionDestroy(solution);
  TgStudyDestroy(study);
  return status;
}
