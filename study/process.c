/* The process of a program: its ranks, its PETSc, and what it was built from. */
#include <petscpkg_version.h>
#include <petscsys.h>

#include "geometry/formula/flint_compat.h"
#include "study/private.h"
#include "text/file.h"
#include "text/words.h"

#define TEXT_OF(number) #number
#define VERSION_TEXT(major, minor, patch) TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)

/* ---- Ranks ---- */

static TgRanks JoinRanks(void)
{
  TgRanks ranks = {.comm = MPI_COMM_WORLD};
  TgStartMpi();
  MPI_Comm_rank(ranks.comm, &ranks.rank);
  MPI_Comm_size(ranks.comm, &ranks.count);
  return ranks;
}

TgRanks TgStartRanks(void)
{
  return TgUnderLauncher() || TgLaunchedCopies() > 1 ? JoinRanks() : (TgRanks){MPI_COMM_NULL, 0, 1};
}

void TgStopRanks(void)
{
  TgStopMpi();
}

TgStatus TgCheckLaunch(TgRanks ranks)
{
  if (ranks.count > 1 || TgLaunchedCopies() < 2) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "%ld copies were launched, but MPI has not connected them, so each would do all the work. "
                "Use the mpiexec of thingap's MPI, or srun --mpi=pmix (srun --mpi=list has the choices); or "
                "give each copy its -shard",
                TgLaunchedCopies());
}

TgStatus TgRanksAgree(TgRanks ranks, TgStatus status)
{
  return ranks.count > 1 ? TgAgree(ranks.comm, status) : status;
}

void TgRanksCombine(TgRanks ranks, void *values, int count, MPI_Datatype type, MPI_Op operation)
{
  if (ranks.count > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, ranks.comm);
}

double TgRanksMemory(TgRanks ranks)
{
  double bytes = TgMemoryPerRank();
  TgRanksCombine(ranks, &bytes, 1, MPI_DOUBLE, MPI_MIN);
  return bytes;
}

/* ---- PETSc ---- */

/* A viewer, such as that of -log_view, is TYPE:FILE:FORMAT, and PETSc writes the file itself. */
static TgStatus CheckViewer(const char *name, const char *value)
{
  const char *const colon = value ? strchr(value, ':') : NULL;
  TgPath file = TgPathJoin("", colon ? colon + 1 : "");
  file.text[strcspn(file.text, ":")] = '\0';
  if (!TgProtectedAs(file.text)) return TG_OK;
  return TgFail(TG_BAD_INPUT, "-%s: would destroy your input %.400s; name another file", name, file.text);
}

static TgStatus HandOver(const TgOptions *options)
{
  const char *name;
  json_t *value;
  json_object_foreach(options->petsc, name, value)
  {
    const TgStatus status = CheckViewer(name, json_string_value(value));
    if (status) return status;
    char dashed[TG_MESSAGE_SIZE];
    snprintf(dashed, sizeof dashed, "-%s", name);
    if (PetscOptionsSetValue(NULL, dashed, json_string_value(value)))
      return TgFail(TG_FAILED, "PETSc cannot take -%s", name);
  }
  return TG_OK;
}

static TgStatus Initialize(void)
{
  PetscErrorCode error = PetscOptionsSetValue(NULL, "-no_signal_handler", NULL);
  if (!error) error = PetscOptionsSetValue(NULL, "-thingap_no_prefix", NULL);
  if (!error) error = PetscInitializeNoArguments();
  if (!error) error = PetscPushErrorHandler(PetscReturnErrorHandler, NULL);
  /* Or -options_left would list it after a run that solves nothing. */
  if (!error) error = PetscOptionsHasName(NULL, NULL, "-thingap_no_prefix", NULL);
  return error ? TgFail(TG_FAILED, "PETSc cannot start") : TG_OK;
}

/* Sets unused[name] = value for each solver option that nothing has asked for yet. */
static TgStatus ListUnused(json_t *unused)
{
  PetscInt count;
  char **names, **values;
  if (PetscOptionsLeftGet(NULL, &count, &names, &values)) return TgOutOfMemory();
  for (PetscInt i = 0; i < count; i++)
    if (TgPetscKindOf(names[i]) == TG_PETSC_SOLVER)
      json_object_set_new(unused, names[i], values[i] ? TgJsonText(values[i]) : json_true());
  return PetscOptionsLeftRestore(NULL, &count, &names, &values) ? TgOutOfMemory() : TG_OK;
}

static TgStatus RefuseUnused(const char *name)
{
  TgSpelling spelling = {.word = name};
  TgSpellAsPetsc(&spelling);
  if (spelling.best && spelling.distance > 0)
    return TgFail(TG_BAD_INPUT, "-%s: the solver has no such option; did you mean -%s?", name, spelling.best);
  return TgFail(TG_BAD_INPUT,
                "-%s: the solver has no such option; -ksp_view shows its parts and their prefixes", name);
}

/* PETSc's message quotes a bad value, but not the option that had it. What PETSC_OPTIONS and .petscrc hold
 * may be meant for other programs, so it need not be used. */
static TgStatus CheckSolverOptions(const TgOptions *options)
{
  const bool is_refused = TgSolverCheckOptions();
  json_t *const unused = json_object(), *value;
  const char *name;
  TgStatus status = is_refused ? TG_OK : ListUnused(unused);
  json_object_foreach(options->petsc, name, value)
  {
    if (!status && json_object_get(unused, name)) status = RefuseUnused(name);
    if (!status && is_refused && json_is_string(value) && strstr(TgLastError(), json_string_value(value)))
      status = TgOptionBlame(TG_BAD_INPUT, name);
  }
  json_decref(unused);
  return status || !is_refused ? status : TgBlame(TG_BAD_INPUT, "the solver's options");
}

TgStatus TgStartPetsc(const TgOptions *options, json_t *solver_options, TgRanks *ranks)
{
  *ranks = JoinRanks();
  TgStatus status = TgAgree(MPI_COMM_WORLD, HandOver(options));
  if (!status) status = Initialize();
  if (!status) status = ListUnused(solver_options);
  if (!status && json_object_size(solver_options) > 0) status = CheckSolverOptions(options);
  return TgAgree(MPI_COMM_WORLD, status);
}

TgStatus TgStopPetsc(TgStatus status)
{
  if (!PetscInitializeCalled) return status;
  /* The handler keeps a failure to write the log from printing a stack trace. */
  PetscBool logs = PETSC_FALSE;
  if (!PetscOptionsHasName(NULL, NULL, "-log_view", &logs) && !logs) (void)PetscPopErrorHandler();
  if (!PetscFinalize() || status) return status;
  return TgFail(TG_FAILED, "PETSc cannot finish; check that the file of -log_view can be written");
}

json_t *TgVersions(void)
{
#if defined(PETSC_PKG_HYPRE_VERSION_MAJOR)
  const char *const hypre = VERSION_TEXT(PETSC_PKG_HYPRE_VERSION_MAJOR, PETSC_PKG_HYPRE_VERSION_MINOR,
                                         PETSC_PKG_HYPRE_VERSION_SUBMINOR);
#else
  const char *const hypre = "unknown";
#endif
  char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  MPI_Get_library_version(mpi, &length);
  mpi[strcspn(mpi, ",\n")] = '\0';
  return json_pack("{ss ss ss ss ss so}", "thingap", TgVersion(), "petsc",
                   VERSION_TEXT(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR), "hypre",
                   hypre, "gmsh", TgMeshLibraryVersion(), "flint", FLINT_VERSION, "mpi", TgJsonText(mpi));
}
