/* A program that has its own use for MPI, PETSc or Gmsh, and calls libthingap.
 *
 * Usage: host SCENARIO Q, where Q is the true flux of the sine gap with a = 0.2 at eps = 0.099. It prints
 * only when a check fails, so that anything else on its streams comes from the library.
 */
#include <dlfcn.h>
#include <locale.h>
#include <math.h>
#include <petscsys.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <thingap.h>

#include "meshes/gmsh/compat.h"

#define REQUIRE(condition) Require(condition, #condition, __LINE__)

extern char **environ;

static const double EPS = 0.099;
static const TgSpeeds SPEEDS = {-0.5, 1};
static const TgSettings DIRECT = {.method = TG_METHOD_DIRECT, .across = 8};

static void Require(bool holds, const char *condition, int line)
{
  if (holds) return;
  fprintf(stderr, "host.c:%d: not %s; the last error is \"%s\"\n", line, condition, TgLastError());
  _Exit(1);
}

static void SolveGap(MPI_Comm comm, const TgGap *gap, double true_flux)
{
  TgSeries *series;
  TgSolution *solution;
  REQUIRE(!TgSeriesCreate(gap, SPEEDS, &series));
  REQUIRE(!TgSolve(comm, series, EPS, &DIRECT, &solution));
  REQUIRE(fabs(TgSolutionSummary(solution).Q / true_flux - 1) < 1e-5);
  TgFields wall;
  REQUIRE(!TgSolutionSample(solution, 1, &(double){0.3}, &(double){0}, &wall));
  REQUIRE(fabs(wall.u - SPEEDS.bottom) < 1e-10);
  TgSolutionDestroy(solution);

  /* Failures are silent too: one of ours, and one inside Gmsh. */
  REQUIRE(TgSolve(comm, series, -1, NULL, &solution) == TG_BAD_INPUT && !solution);
  REQUIRE(TgSolve(comm, series, EPS, &(TgSettings){.mesh_file = "broken.msh"}, &solution) == TG_BAD_INPUT);
  TgSeriesDestroy(series);
}

static void SolveFormula(MPI_Comm comm, double true_flux)
{
  TgGap *gap;
  REQUIRE(TgGapCreateFormula("0.6 +", &gap) == TG_BAD_INPUT);
  REQUIRE(!TgGapCreateFormula("0.6 + 0.4*sin(2*pi*x)", &gap));
  SolveGap(comm, gap, true_flux);
  TgGapDestroy(gap);
}

static double GmshOption(const char *name)
{
  double value;
  int error;
  gmshOptionGetNumber(name, &value, &error);
  REQUIRE(!error);
  return value;
}

/* Leaves a current model that is not the newest, and Gmsh as talkative as it is by default. */
static void StartGmsh(void)
{
  int error;
  TgGmshInitialize(&error);
  gmshOptionSetNumber("General.Terminal", 0, &error);
  gmshModelAdd("wing", &error);
  gmshModelGeoAddPoint(0.25, 0.5, 0, 0, 7, &error);
  gmshModelGeoSynchronize(&error);
  gmshModelAdd("tail", &error);
  gmshModelSetCurrent("wing", &error);
  gmshOptionSetNumber("Mesh.ElementOrder", 2, &error);
  gmshOptionSetNumber("Mesh.RecombineAll", 1, &error);
  gmshOptionSetNumber("General.Terminal", 1, &error);
  REQUIRE(!error);
}

static void CheckAndStopGmsh(void)
{
  REQUIRE(GmshOption("Mesh.ElementOrder") == 2 && GmshOption("Mesh.RecombineAll") == 1);
  REQUIRE(GmshOption("General.Terminal") == 1);
  int error, *entities;
  char *current, **models;
  size_t count;
  gmshModelGetCurrent(&current, &error);
  REQUIRE(!error && !strcmp(current, "wing"));
  gmshFree(current);
  gmshModelGetEntities(&entities, &count, -1, &error);
  REQUIRE(!error && count == 2 && entities[1] == 7);
  gmshFree(entities);
  gmshModelList(&models, &count, &error);
  REQUIRE(!error && count == 3); /* with the one that Gmsh starts with */
  for (size_t i = 0; i < count; i++) gmshFree(models[i]);
  gmshFree(models);
  gmshOptionSetNumber("General.Terminal", 0, &error);
  gmshFinalize(&error);
}

static PetscErrorCode CountError(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *message, void *count)
{
  (void)comm, (void)line, (void)function, (void)file, (void)type, (void)message;
  ++*(int *)count;
  return code;
}

static int CountPetscOptions(void)
{
  char *all;
  int count = 0;
  REQUIRE(!PetscOptionsGetAll(NULL, &all));
  for (const char *c = all; *c; c++) count += *c == ' ';
  REQUIRE(!PetscFree(all));
  return count;
}

/* It takes no lock, so it must not look at PETSc's options: a bad one goes unseen. */
static void SolveByRitz(void)
{
  TgStudy *study;
  TgSolution *solution;
  REQUIRE(!PetscOptionsSetValue(NULL, "-thingap_degree", "5"));
  REQUIRE(!TgStudyCreate(&study) && !TgStudySet(study, "a", "0.5") && !TgStudySet(study, "eps", "0.1"));
  REQUIRE(!TgStudySet(study, "method", "ritz") && !TgStudySolve(study, TG_GOAL_FIELDS, &solution));
  REQUIRE(!PetscOptionsClearValue(NULL, "-thingap_degree"));
  TgSolutionDestroy(solution);
  TgStudyDestroy(study);
}

static void InsidePetscAndGmsh(double true_flux)
{
  int errors = 0;
  REQUIRE(!PetscInitializeNoArguments() && !PetscPushErrorHandler(CountError, &errors));
  REQUIRE(!PetscOptionsSetValue(NULL, "-wing_span", "12"));
  const int options = CountPetscOptions();
  StartGmsh();
  REQUIRE(setlocale(LC_ALL, ""));
  const char point = *localeconv()->decimal_point;

  SolveFormula(MPI_COMM_WORLD, true_flux);
  SolveByRitz();

  REQUIRE(*localeconv()->decimal_point == point && CountPetscOptions() == options);
  PetscInt span = 0;
  REQUIRE(!PetscOptionsGetInt(NULL, NULL, "-wing_span", &span, NULL) && span == 12);
  REQUIRE(PetscError(PETSC_COMM_SELF, 0, "", "", PETSC_ERR_USER, PETSC_ERROR_INITIAL, "ours") && errors == 1);
  CheckAndStopGmsh();
  REQUIRE(!PetscPopErrorHandler() && !PetscFinalize());
}

/* What belongs to the host, as text. */
static char *Belongings(void)
{
  char *text = NULL;
  size_t size;
  FILE *const list = open_memstream(&text, &size);
  struct rlimit stack;
  getrlimit(RLIMIT_STACK, &stack);
  fprintf(list, "%s %lu\n", setlocale(LC_ALL, NULL), (unsigned long)stack.rlim_cur);
  for (char **entry = environ; *entry; entry++) fprintf(list, "%s\n", *entry);
  for (int s = 1; s < 32; s++) {
    struct sigaction action;
    sigaction(s, NULL, &action);
    fprintf(list, "%lx ", (unsigned long)action.sa_handler);
  }
  fclose(list);
  return text;
}

/* Gmsh's OpenMP, if it has one. */
static void *OpenMp(const char *function)
{
  return dlsym(dlopen(NULL, RTLD_LAZY), function);
}

static void SolveWithCorners(void)
{
  TgStudy *study;
  TgSolution *solution;
  REQUIRE(!TgStudyCreate(&study) && !TgStudySet(study, "polygon", "0,1 0.5,1 0.5,0.6 1,0.6"));
  REQUIRE(!TgStudySet(study, "dp", "1") && !TgStudySet(study, "eps", "0.2") &&
          !TgStudySet(study, "digits", "2"));
  REQUIRE(!TgStudySolve(study, TG_GOAL_FIELDS, &solution));
  TgSolutionDestroy(solution);
  TgStudyDestroy(study);
}

/* With no flux, the host has not started MPI. */
static void KeepsItsBelongings(const double *true_flux)
{
  int (*const threads)(void) = __extension__(int (*)(void)) OpenMp("omp_get_max_threads");
  if (threads) (__extension__(void (*)(int)) OpenMp("omp_set_num_threads"))(3);
  REQUIRE(setlocale(LC_ALL, ""));
  char *const before = Belongings();
  srand(7);
  const int first = rand(), second = rand();
  srand(7);
  REQUIRE(rand() == first);

  if (true_flux) SolveFormula(MPI_COMM_WORLD, *true_flux);
  SolveWithCorners();

  char *const after = Belongings();
  REQUIRE(!strcmp(before, after));
  REQUIRE(rand() == second);
  REQUIRE(!threads || threads() == 3);
  MPI_Errhandler handler;
  MPI_Comm_get_errhandler(MPI_COMM_SELF, &handler);
  REQUIRE(handler == MPI_ERRORS_ARE_FATAL);
  free(before);
  free(after);
}

/* Rank 0 never calls the library. */
static void OnSubCommunicator(double true_flux)
{
  int rank;
  MPI_Comm others;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank > 0, rank, &others);
  if (rank > 0) SolveFormula(others, true_flux);
  MPI_Comm_free(&others);
}

static double Sine(double x, void *minimum)
{
  const double a = *(const double *)minimum;
  return (1 + a) / 2 + (1 - a) / 2 * sin(2 * M_PI * x);
}

static void FromCallback(double true_flux)
{
  TgGap *gap;
  REQUIRE(TgGapCreateCallback(Sine, &(double){-0.1}, &gap) == TG_BAD_INPUT);
  REQUIRE(!TgGapCreateCallback(Sine, &(double){0.2}, &gap));
  SolveGap(MPI_COMM_WORLD, gap, true_flux);
  TgGapDestroy(gap);
}

int main(int argc, char **argv)
{
  REQUIRE(argc == 3);
  const double true_flux = strtod(argv[2], NULL);
  if (!strcmp(argv[1], "plain")) {
    KeepsItsBelongings(NULL);
    return 0;
  }
  MPI_Init(NULL, NULL);
  if (!strcmp(argv[1], "petsc-and-gmsh")) InsidePetscAndGmsh(true_flux);
  else if (!strcmp(argv[1], "mpi")) KeepsItsBelongings(&true_flux);
  else if (!strcmp(argv[1], "sub-communicator")) OnSubCommunicator(true_flux);
  else if (!strcmp(argv[1], "callback")) FromCallback(true_flux);
  else REQUIRE(!"a known scenario");
  return MPI_Finalize();
}
