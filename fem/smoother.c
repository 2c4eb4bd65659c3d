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

/* sums is [row][owned and ghost nodes][column], so that each row is a vector that 32-bit indices reach. */
static void AddElementBlocks(const TgOperator *op, size_t length, double *sums)
{
  const TgSpace *const space = op->space;
  double blocks[TG_ELEMENT_NODES * BLOCK * TG_BATCH];
  for (int32_t e = 0; e < space->element_count; e++) {
    if (e % TG_BATCH == 0) op->kernel->diagonals(&op->batches, e / TG_BATCH, blocks);
    for (int i = 0; i < space->element_size; i++) {
      double *const sum = sums + TG_FIELDS * (size_t)space->local[e * space->element_size + i];
      for (size_t k = 0; k < BLOCK; k++)
        sum[k / TG_FIELDS * length + k % TG_FIELDS] += blocks[(i * BLOCK + k) * TG_BATCH + e % TG_BATCH];
    }
  }
  sums[TG_P * length + TG_P] += TgPressurePin(space);
}

static PetscErrorCode InvertDiagonal(const TgOperator *op, Inverses *inverses)
{
  const size_t owned = (size_t)op->space->owned, length = TG_FIELDS * (owned + (size_t)op->space->ghosts + 1);
  double *sums = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(TG_FIELDS * length, &sums));
  AddElementBlocks(op, length, sums);
  for (double *row = sums; row < sums + TG_FIELDS * length; row += length)
    PetscCall(TgHaloAdd(op->halo, MPI_DOUBLE, row + TG_FIELDS * owned, row));
  for (size_t n = 0; n < owned; n++) {
    double block[BLOCK];
    for (size_t k = 0; k < BLOCK; k++)
      block[k] = sums[k / TG_FIELDS * length + TG_FIELDS * n + k % TG_FIELDS];
    Invert(block, TgSpaceNode(op->space, (int32_t)n)->wall, inverses->entries + n * BLOCK);
  }
  PetscCall(PetscFree(sums));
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
