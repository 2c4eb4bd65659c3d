#include "fem/solvers/preconditioners.h"

#include "base/hardware.h"

#include <float.h>
#include <math.h>
#include <petscblaslapack.h>

enum { BLOCK = TG_BLOCK, STEPS = 3, LANCZOS_STEPS = 10 };

/* Lanczos falls short of the largest eigenvalue, and past it Chebyshev's polynomials grow. */
static const double EIGENVALUE_MARGIN = 1.1;
/* k steps damp the spectrum from this over k^2, as a share of its top. */
static const double LOWEST_DAMPED = 0.5;

/* Single precision is enough for a correction to a residual that was found in double. It halves what a step
 * reads, and doubles the kernel's lanes. */
typedef struct {
  const TgOperator *op;
  double top;           /* of the spectrum of the inverses times the matrix */
  float *inverses;      /* [owned node][6][6] */
  float *excess, *step; /* A sum - residual; and the newest step. Both go on into the ghosts */
  float *sum;           /* of the steps */
} Smoother;

/* Gauss-Jordan elimination of a positive definite block in place, within the unknowns that are not fixed. */
TG_VECTOR_CLONES static void Invert(float *block)
{
  enum { WIDTH = 8 }; /* for whole vectors */
  double a[TG_FIELDS][WIDTH] = {{0}};
  for (int i = 0; i < TG_FIELDS; i++)
    for (int j = 0; j < TG_FIELDS; j++) a[i][j] = block[i * TG_FIELDS + j];
#pragma GCC unroll 6
  for (int k = 0; k < TG_FIELDS; k++) {
    const double pivot = a[k][k] > 0 ? 1 / a[k][k] : 0;
    double row[WIDTH];
    for (int j = 0; j < WIDTH; j++) row[j] = j == k ? pivot : pivot * a[k][j];
#pragma GCC unroll 6
    for (int i = 0; i < TG_FIELDS; i++) {
      const double factor = a[i][k];
      for (int j = 0; j < WIDTH; j++) a[i][j] = i == k ? row[j] : (j == k ? 0 : a[i][j]) - factor * row[j];
    }
  }
  for (int i = 0; i < TG_FIELDS; i++)
    for (int j = 0; j <= i; j++) block[i * TG_FIELDS + j] = block[j * TG_FIELDS + i] = (float)a[i][j];
}

/* The halo takes one row of the blocks at a time: whole blocks would overflow its 32-bit indices. */
static PetscErrorCode InvertDiagonal(const Smoother *smoother)
{
  const TgSpace *const space = smoother->op->space;
  const size_t owned = (size_t)space->owned, nodes = owned + (size_t)space->ghosts,
               bytes = TG_FIELDS * sizeof(float);
  float *const blocks = smoother->inverses, *const rows = smoother->excess;
  PetscFunctionBeginUser;
  TgDiagonalBlocks(smoother->op, blocks);
  for (size_t at = 0; at < BLOCK && space->ranks > 1; at += TG_FIELDS) {
    for (size_t n = 0; n < nodes; n++) memcpy(rows + n * TG_FIELDS, blocks + n * BLOCK + at, bytes);
    PetscCall(TgHaloAdd(smoother->op->halo, MPI_FLOAT, rows + owned * TG_FIELDS, rows));
    for (size_t n = 0; n < owned; n++) memcpy(blocks + n * BLOCK + at, rows + n * TG_FIELDS, bytes);
  }
  for (size_t n = 0; n < owned; n++) Invert(blocks + n * BLOCK);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* step = keep step - gain (the inverses) excess, which is added to the sum. */
TG_VECTOR_CLONES static void Step(const Smoother *smoother, float keep, float gain)
{
  typedef float Wide __attribute__((vector_size(8 * sizeof(float)), aligned(4))); /* two entries are idle */
  const size_t count = (size_t)smoother->op->space->owned;
  const float *restrict block = smoother->inverses, *restrict excess = smoother->excess;
  float *restrict step = smoother->step, *restrict sum = smoother->sum;
  enum { RUN = 64 };
  float products[RUN * TG_FIELDS + 2];
  for (size_t done = 0; done < count; done += RUN) {
    const size_t entries = TG_FIELDS * (count - done < RUN ? count - done : RUN);
    for (size_t at = 0; at < entries; at += TG_FIELDS, block += BLOCK, excess += TG_FIELDS) {
      __builtin_prefetch(block + 32 * BLOCK);
      __builtin_prefetch(block + 32 * BLOCK + BLOCK / 2);
      Wide product = {0};
      for (size_t j = 0; j < TG_FIELDS; j++) product += *(const Wide *)(block + j * TG_FIELDS) * excess[j];
      *(Wide *)(products + at) = product;
    }
    for (size_t i = 0; i < entries; i++) sum[i] += step[i] = keep * step[i] - gain * products[i];
    step += entries;
    sum += entries;
  }
}

/* excess += A step. The rows of fixed unknowns gather nonsense, which the inverses ignore. */
static PetscErrorCode UpdateExcess(const Smoother *smoother)
{
  const TgOperator *const op = smoother->op;
  const int32_t owned = op->space->owned;
  const TgSingleVector in = {owned, smoother->step, smoother->step + TG_FIELDS * owned};
  const TgSingleVector out = {owned, smoother->excess, smoother->excess + TG_FIELDS * owned};
  PetscFunctionBeginUser;
  PetscCall(TgHaloFetch(op->halo, MPI_FLOAT, in.owned, in.ghosts));
  PetscCall(PetscArrayzero(out.ghosts, TG_FIELDS * op->space->ghosts));
  op->kernel->apply_single(&op->batches, in, out);
  out.owned[TG_P] += (float)TgPressurePin(op->space) * in.owned[TG_P];
  PetscCall(TgHaloAdd(op->halo, MPI_FLOAT, out.ghosts, out.owned));
  PetscCall(PetscLogFlops(op->space->element_count * TgKernelFlops(&op->batches.rule)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Chebyshev's recurrence, for the interval from `lowest` times the top to the top. */
static PetscErrorCode Iterate(const Smoother *smoother, PetscInt steps)
{
  const double lowest = LOWEST_DAMPED / (double)(steps * steps);
  const double centre = smoother->top * (1 + lowest) / 2, radius = smoother->top * (1 - lowest) / 2;
  double rho = radius / centre;
  PetscFunctionBeginUser;
  Step(smoother, 0, (float)(1 / centre));
  for (PetscInt k = 1; k < steps; k++) {
    const double next = 1 / (2 * centre / radius - rho);
    PetscCall(UpdateExcess(smoother));
    Step(smoother, (float)(next * rho), (float)(2 * next / radius));
    rho = next;
  }
  PetscCall(PetscLogFlops((2.0 * BLOCK + 4 * TG_FIELDS) * smoother->op->space->owned * (double)steps));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* product is A z, or NULL for none. */
TG_VECTOR_CLONES static void Begin(const Smoother *smoother, const double *load, const double *product)
{
  const size_t count = TG_FIELDS * (size_t)smoother->op->space->owned;
  for (size_t i = 0; i < count; i++) smoother->excess[i] = (float)(product ? product[i] - load[i] : -load[i]);
}

/* Hands over the sum, and leaves it zero. */
TG_VECTOR_CLONES static void End(const Smoother *smoother, bool from_zero, double *z)
{
  const size_t count = TG_FIELDS * (size_t)smoother->op->space->owned;
  for (size_t i = 0; i < count; i++) {
    z[i] = from_zero ? smoother->sum[i] : z[i] + smoother->sum[i];
    smoother->sum[i] = 0;
  }
}

/* Improves z; with no work vector, z starts from zero. */
static PetscErrorCode Smooth(PC pc, Vec load, Vec z, Vec work, PetscInt steps)
{
  const Smoother *smoother = NULL;
  const double *loads = NULL, *products = NULL;
  double *entries = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, (void *)&smoother));
  if (work) PetscCall(MatMult(smoother->op->matrix, z, work));
  if (work) PetscCall(VecGetArrayRead(work, &products));
  PetscCall(VecGetArrayRead(load, &loads));
  Begin(smoother, loads, products);
  PetscCall(VecRestoreArrayRead(load, &loads));
  if (work) PetscCall(VecRestoreArrayRead(work, &products));
  PetscCall(Iterate(smoother, steps));
  PetscCall(VecGetArray(z, &entries));
  End(smoother, !work, entries);
  PetscCall(VecRestoreArray(z, &entries));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* KSPRICHARDSON hands all its steps over to this. PCMG does not tell it that z is zero on the way down, but z
 * remembers its norm. */
static PetscErrorCode AllSteps(PC pc, Vec load, Vec z, Vec work, PetscReal rtol, PetscReal atol,
                               PetscReal dtol, PetscInt steps, PetscBool is_zero, PetscInt *done,
                               PCRichardsonConvergedReason *reason)
{
  (void)rtol, (void)atol, (void)dtol;
  PetscBool known = PETSC_FALSE;
  PetscReal norm = 0;
  PetscFunctionBeginUser;
  PetscCall(VecNormAvailable(z, NORM_INFINITY, &known, &norm));
  PetscCall(Smooth(pc, load, z, is_zero || (known && norm == 0) ? NULL : work, steps));
  *done = steps;
  *reason = PCRICHARDSON_CONVERGED_ITS;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double Dot(const Smoother *smoother, const float *a, const float *b)
{
  double sums[TG_FIELDS] = {0}, sum = 0;
  for (size_t n = 0; n < (size_t)smoother->op->space->owned; n++)
    for (size_t f = 0; f < TG_FIELDS; f++) sums[f] += (double)a[TG_FIELDS * n + f] * b[TG_FIELDS * n + f];
  for (size_t f = 0; f < TG_FIELDS; f++) sum += sums[f];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, smoother->op->space->comm);
  return sum;
}

static uint32_t Scramble(uint64_t n)
{
  const uint64_t golden = 0x9E3779B97F4A7C15;
  n = (n + 1) * golden;
  return (uint32_t)((n ^ n >> 29) * golden >> 32);
}

/* By Lanczos' recurrence for v = (the inverses) r: beta r_next = A v - alpha r - beta_before r_before. It
 * starts from noise of the same energy in each unknown, which depends on no partition. */
static PetscErrorCode FindTop(Smoother *smoother)
{
  const TgSpace *const space = smoother->op->space;
  const size_t count = TG_FIELDS * (size_t)space->owned;
  float *const r = smoother->excess, *before = NULL;
  PetscReal alpha[LANCZOS_STEPS], beta[LANCZOS_STEPS];
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(count + 1, &before));
  for (size_t i = 0; i < count; i++) {
    const float inverse = smoother->inverses[i / TG_FIELDS * BLOCK + i % TG_FIELDS * (TG_FIELDS + 1)];
    const uint32_t hash = Scramble(TG_FIELDS * (size_t)space->first + i);
    r[i] = inverse > 0 ? ((float)(hash % 1024) - 511.5F) / 512 / sqrtf(inverse) : 0;
  }
  for (int k = 0; k < LANCZOS_STEPS; k++) {
    Step(smoother, 0, -1);
    const double norm = beta[k] = sqrt(fmax(FLT_MIN, Dot(smoother, r, smoother->step)));
    const float length = (float)norm, reciprocal = (float)(1 / norm);
    for (size_t i = 0; i < count; i++) {
      const float unit = r[i] * reciprocal;
      smoother->step[i] *= reciprocal;
      r[i] = -length * before[i];
      before[i] = unit;
    }
    PetscCall(UpdateExcess(smoother));
    const float diagonal = (float)(alpha[k] = Dot(smoother, r, smoother->step));
    for (size_t i = 0; i < count; i++) r[i] -= diagonal * before[i];
  }
  PetscCall(PetscFree(before));
  PetscCall(PetscArrayzero(smoother->sum, count));
  PetscBLASInt size = LANCZOS_STEPS, info = 0;
  LAPACKREALsteqr_("N", &size, alpha, beta + 1, NULL, &size, NULL, &info);
  smoother->top = EIGENVALUE_MARGIN * alpha[LANCZOS_STEPS - 1];
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(PC pc)
{
  Smoother *smoother = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &smoother));
  PetscCall(PetscFree(smoother->inverses));
  PetscCall(PetscFree3(smoother->excess, smoother->step, smoother->sum));
  PetscCall(PetscFree(smoother));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgSmootherConfigure(const TgOperator *op, KSP ksp)
{
  const size_t owned = (size_t)op->space->owned, length = TG_FIELDS * (owned + (size_t)op->space->ghosts + 1);
  Smoother *smoother = NULL;
  PC pc = NULL;
  PetscFunctionBeginUser;
  PetscCall(KSPSetOperators(ksp, op->matrix, op->matrix));
  PetscCall(KSPSetType(ksp, KSPRICHARDSON));
  PetscCall(KSPSetTolerances(ksp, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, STEPS));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "Chebyshev steps on the nodes' 6 x 6 blocks, in single precision"));
  PetscCall(PetscNew(&smoother));
  smoother->op = op;
  PetscCall(PCShellSetContext(pc, smoother));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(PCShellSetApplyRichardson(pc, AllSteps));
  PetscCall(PetscCalloc1(length * TG_FIELDS, &smoother->inverses));
  PetscCall(PetscCalloc3(length, &smoother->excess, length, &smoother->step, length, &smoother->sum));
  PetscCall(InvertDiagonal(smoother));
  PetscCall(FindTop(smoother));
  PetscFunctionReturn(PETSC_SUCCESS);
}
