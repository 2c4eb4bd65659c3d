#include "base/parallel/petsc_guard.h"

#include "base/host.h"
#include "base/parallel/parallel.h"
#include "text/status.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static const double PATIENCE_SECONDS = 10;

static int FinalizePetsc(MPI_Comm comm, int key, void *value, void *state)
{
  (void)comm, (void)key, (void)value, (void)state;
  if (!PetscFinalizeCalled) (void)PetscFinalize();
  return MPI_SUCCESS;
}

/* Each rank starts PETSc by itself, since the host's other ranks may never call us. MPI_Finalize ends it. */
static TgStatus StartPetsc(void)
{
  MPI_Errhandler hosts = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(MPI_COMM_SELF, &hosts);
  PETSC_COMM_WORLD = MPI_COMM_SELF;
  const bool failed = PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) ||
                      PetscInitializeNoArguments() ||
                      PetscOptionsHasName(NULL, NULL, "-no_signal_handler", NULL);
  MPI_Comm_set_errhandler(MPI_COMM_SELF, hosts);
  MPI_Errhandler_free(&hosts);
  if (failed) return TgFail(TG_FAILED, "PETSc did not start");
  int key = 0;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, FinalizePetsc, &key, NULL);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
  MPI_Comm_free_keyval(&key);
  return TG_OK;
}

static PetscErrorCode KeepMessage(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *message,
                                  void *context)
{
  (void)comm, (void)line, (void)file, (void)context;
  if (type != PETSC_ERROR_INITIAL) return code;
  /* PETSc 3.18's allocator passes a line number in place of the code. */
  if (code == PETSC_ERR_MEM || (function && strstr(function, "allocAlign")))
    TgSetLastError("out of memory in the solver; use a coarser mesh or more nodes");
  else if (code == PETSC_ERR_USER || code == PETSC_ERR_NOT_CONVERGED) TgSetLastError("%s", message);
  else TgSetLastError("PETSc, in %s: %s", function, message);
  return code;
}

static void AwaitOtherRanks(MPI_Comm comm, TgStatus status)
{
  MPI_Request request;
  MPI_Ibarrier(comm, &request);
  int rank = 0, arrived = 0;
  MPI_Comm_rank(comm, &rank);
  const double deadline = MPI_Wtime() + PATIENCE_SECONDS + 0.1 * rank;
  while (status && !arrived) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (!arrived && MPI_Wtime() > deadline) {
      (void)fprintf(stderr, "thingap: %s\n", TgLastError());
      MPI_Abort(comm, TG_FAILED);
    }
    (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  }
  MPI_Wait(&request, MPI_STATUS_IGNORE);
}

TgStatus TgPetscRun(MPI_Comm comm, PetscErrorCode (*work)(void *context), void *context)
{
  TgStatus status = TgAgree(comm, PetscInitializeCalled ? TG_OK : TgStartAsGuest(StartPetsc));
  if (status) return status;
  MPI_Comm meeting = MPI_COMM_NULL; /* apart from comm, on which the others may be waiting */
  MPI_Comm_dup(comm, &meeting);
  if (PetscPushErrorHandler(KeepMessage, NULL) || work(context)) status = TG_FAILED;
  (void)PetscPopErrorHandler();
  AwaitOtherRanks(meeting, status);
  status = TgAgree(meeting, status);
  MPI_Comm_free(&meeting);
  return status;
}

PetscErrorCode TgStagePush(const char *name)
{
  PetscLogStage stage = -1;
  PetscFunctionBeginUser;
  PetscCall(PetscLogStageGetId(name, &stage));
  if (stage < 0) PetscCall(PetscLogStageRegister(name, &stage));
  PetscCall(PetscLogStagePush(stage));
  PetscFunctionReturn(PETSC_SUCCESS);
}
