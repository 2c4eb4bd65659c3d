#include "fem/smoother.h"

#include "base/vector_clones.h"

enum { BLOCK = TG_FIELDS * TG_FIELDS, STEPS = 3 };

/* The ends of the damped part of the spectrum, over the estimate of the largest eigenvalue. */
static const double LOWEST_DAMPED = 0.06, HIGHEST_DAMPED = 1.1;

/* Single precision is enough for a preconditioner, and halves what each step reads. */
typedef struct {
  int32_t count;
  float entries[];
} Inverses;

/* Gauss-Jordan elimination of a positive definite block, within the unknowns that are not fixed. */
static void Invert(const double *block, bool on_wall, float *inverse)
{
  double a[TG_FIELDS][TG_FIELDS];
  for (int i = 0; i < TG_FIELDS; i++)
    for (int j = 0; j < TG_FIELDS; j++)
      a[i][j] = on_wall && (TgFixedOnWall(i) || TgFixedOnWall(j)) ? 0 : block[i * TG_FIELDS + j];
  for (int k = 0; k < TG_FIELDS; k++) {
    if (a[k][k] == 0) continue;
    const double pivot = 1 / a[k][k];
    a[k][k] = 1;
    for (int j = 0; j < TG_FIELDS; j++) a[k][j] *= pivot;
    for (int i = 0; i < TG_FIELDS; i++) {
      if (i == k) continue;
      const double factor = a[i][k];
      a[i][k] = 0;
      for (int j = 0; j < TG_FIELDS; j++) a[i][j] -= factor * a[k][j];
    }
  }
  for (int i = 0; i < TG_FIELDS; i++)
    for (int j = 0; j <= i; j++) inverse[i * TG_FIELDS + j] = inverse[j * TG_FIELDS + i] = (float)a[i][j];
}

static void AddElementBlocks(const TgOperator *op, double *owned, double *ghosts)
{
  const TgSpace *const space = op->space;
  double blocks[TG_ELEMENT_NODES * BLOCK * TG_BATCH];
  for (int32_t e = 0; e < space->element_count; e++) {
    if (e % TG_BATCH == 0) op->kernel->diagonals(&op->batches, e / TG_BATCH, blocks);
    for (int i = 0; i < space->element_size; i++) {
      const size_t node = (size_t)space->local[e * space->element_size + i], count = (size_t)space->owned;
      double *const sum = node < count ? owned + node * BLOCK : ghosts + (node - count) * BLOCK;
      for (int k = 0; k < BLOCK; k++) sum[k] += blocks[(i * BLOCK + k) * TG_BATCH + e % TG_BATCH];
    }
  }
  if (space->first == 0 && space->owned > 0) owned[TG_P * TG_FIELDS + TG_P] += 1;
}

static PetscErrorCode InvertDiagonal(const TgOperator *op, Inverses *inverses)
{
  Vec diagonal = NULL;
  TgHalo halo = {0};
  double *owned = NULL, *ghosts = NULL;
  PetscFunctionBeginUser;
  PetscCall(TgSpaceCreateVector(op->space, BLOCK, &diagonal));
  PetscCall(TgHaloCreate(op->space, diagonal, &halo));
  PetscCall(VecGetArray(diagonal, &owned));
  PetscCall(VecGetArray(halo.values, &ghosts));
  AddElementBlocks(op, owned, ghosts);
  PetscCall(VecRestoreArray(halo.values, &ghosts));
  PetscCall(VecRestoreArray(diagonal, &owned));
  PetscCall(VecScatterBegin(halo.scatter, halo.values, diagonal, ADD_VALUES, SCATTER_REVERSE));
  PetscCall(VecScatterEnd(halo.scatter, halo.values, diagonal, ADD_VALUES, SCATTER_REVERSE));

  PetscCall(VecGetArray(diagonal, &owned));
  for (size_t n = 0; n < (size_t)inverses->count; n++)
    Invert(owned + n * BLOCK, TgSpaceNode(op->space, (int32_t)n)->wall, inverses->entries + n * BLOCK);
  PetscCall(VecRestoreArray(diagonal, &owned));
  PetscCall(TgHaloDestroy(&halo));
  PetscCall(VecDestroy(&diagonal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

TG_VECTOR_CLONES static void Multiply(const Inverses *inverses, const double *restrict r, double *restrict z)
{
  for (size_t n = 0; n < (size_t)inverses->count; n++) {
    const float *const block = inverses->entries + n * BLOCK;
    double sum[TG_FIELDS] = {0};
    __builtin_prefetch(block + 32 * BLOCK);
    __builtin_prefetch(block + 32 * BLOCK + BLOCK / 2);
    for (size_t j = 0; j < TG_FIELDS; j++)
      for (size_t i = 0; i < TG_FIELDS; i++) sum[i] += block[j * TG_FIELDS + i] * r[n * TG_FIELDS + j];
    for (size_t i = 0; i < TG_FIELDS; i++) z[n * TG_FIELDS + i] = sum[i];
  }
}

static PetscErrorCode ApplyInverses(PC pc, Vec residual, Vec correction)
{
  const Inverses *inverses = NULL;
  const double *r = NULL;
  double *z = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, (void *)&inverses));
  PetscCall(VecGetArrayRead(residual, &r));
  PetscCall(VecGetArrayWrite(correction, &z));
  Multiply(inverses, r, z);
  PetscCall(VecRestoreArrayWrite(correction, &z));
  PetscCall(VecRestoreArrayRead(residual, &r));
  PetscCall(PetscLogFlops(2.0 * BLOCK * inverses->count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DestroyInverses(PC pc)
{
  Inverses *inverses = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &inverses));
  PetscCall(PetscFree(inverses));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgSmootherConfigure(const TgOperator *op, KSP ksp)
{
  Inverses *inverses = NULL;
  PC pc = NULL;
  KSP estimator = NULL;
  PetscFunctionBeginUser;
  PetscCall(KSPSetOperators(ksp, op->matrix, op->matrix));
  PetscCall(KSPSetType(ksp, KSPCHEBYSHEV));
  PetscCall(KSPSetTolerances(ksp, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, STEPS));
  PetscCall(KSPChebyshevEstEigSet(ksp, 0, LOWEST_DAMPED, 0, HIGHEST_DAMPED));
  PetscCall(KSPChebyshevEstEigSetUseNoisy(ksp, PETSC_TRUE));
  PetscCall(KSPChebyshevEstEigGetKSP(ksp, &estimator));
  PetscCall(KSPSetType(estimator, KSPCG));

  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "inverses of the nodes' 6 x 6 blocks"));
  PetscCall(PetscMalloc(sizeof *inverses + (size_t)op->space->owned * BLOCK * sizeof(float), &inverses));
  inverses->count = op->space->owned;
  PetscCall(PCShellSetContext(pc, inverses));
  PetscCall(PCShellSetDestroy(pc, DestroyInverses));
  PetscCall(PCShellSetApply(pc, ApplyInverses));
  PetscCall(InvertDiagonal(op, inverses));
  PetscFunctionReturn(PETSC_SUCCESS);
}
