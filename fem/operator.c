#include "fem/operator.h"

#include "base/arrays.h"
#include "fem/metrics.h"

#include <math.h>
#include <stdlib.h>

static PetscErrorCode CreateBatches(const TgSpace *space, TgBatches *batches)
{
  PetscFunctionBeginUser;
  TgRuleInitialize(space->degree, &batches->rule);
  batches->count = (space->element_count + TG_BATCH - 1) / TG_BATCH;
  const size_t nodes = (size_t)space->element_size * TG_BATCH, count = (size_t)batches->count;
  const size_t metrics = (size_t)batches->rule.point_count * TG_METRIC_SIZE * TG_BATCH;
  const size_t bytes = count * ((metrics + 2 * nodes) * sizeof(double) + nodes * sizeof(int32_t));
  batches->metrics = TgAllocateLarge(bytes);
  if (!batches->metrics) SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the elements");
  memset(batches->metrics, 0, bytes);
  batches->frames = batches->metrics + count * metrics;
  batches->nodes = (int32_t *)(batches->frames + count * 2 * nodes);
  for (int32_t e = 0; e < space->element_count; e++) {
    const size_t batch = (size_t)(e / TG_BATCH), lane = (size_t)(e % TG_BATCH);
    for (int i = 0; i < space->element_size; i++) {
      const int32_t node = space->local[e * space->element_size + i];
      const size_t entry = batch * nodes + (size_t)i * TG_BATCH;
      const TgFrame frame = TgNodeFrame(TgSpaceNode(space, node), space->mesh->eps);
      batches->nodes[entry + lane] = node;
      batches->frames[2 * entry + lane] = frame.cos_2t;
      batches->frames[2 * entry + TG_BATCH + lane] = frame.sin_2t;
    }
    if (TgElementMetrics(space->mesh, space->first_element + e, &batches->rule, TG_BATCH,
                         batches->metrics + batch * metrics + lane))
      SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER, "%s", TgLastError());
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* y = A z - load, in the rows that are not fixed. */
static PetscErrorCode Apply(TgOperator *op, Vec z, const double *force, double pin, Vec y)
{
  const TgSpace *const space = op->space;
  const double *owned = NULL;
  TgVector out = {.owned_count = space->owned, .ghosts = op->ghost_sums};
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(z, &owned));
  PetscCall(VecGetArrayWrite(y, &out.owned));
  PetscCall(TgHaloFetch(op->halo, MPI_DOUBLE, owned, op->ghosts));
  PetscCall(PetscArrayzero(out.owned, TG_FIELDS * space->owned));
  PetscCall(PetscArrayzero(out.ghosts, TG_FIELDS * space->ghosts));
  const TgVector in = {space->owned, (double *)owned, op->ghosts};
  op->kernel->apply(&op->batches, in, force, out);
  if (op->balance.count) TgBalanceAdd(&op->balance, in, out);
  if (pin != 0) out.owned[TG_P] += pin * owned[TG_P];
  PetscCall(TgHaloAdd(op->halo, MPI_DOUBLE, out.ghosts, out.owned));
  PetscCall(VecRestoreArrayRead(z, &owned));
  PetscCall(PetscLogFlops(space->element_count * TgKernelFlops(&op->batches.rule)));
  for (int32_t w = 0; w < op->wall_count; w++)
    for (int f = 0; f < TG_FIELDS; f++)
      if (TgIsFixed(space->mesh, TgSpaceNode(space, op->wall_nodes[w]), f))
        out.owned[TG_FIELDS * op->wall_nodes[w] + f] = 0;
  PetscCall(VecRestoreArrayWrite(y, &out.owned));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Multiply(Mat matrix, Vec z, Vec y)
{
  TgOperator *op = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(matrix, &op));
  PetscCall(Apply(op, z, NULL, TgPressurePin(op->space), y));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgOperatorResidual(TgOperator *op, Vec z, const double *force, Vec residual)
{
  PetscFunctionBeginUser;
  PetscCall(Apply(op, z, force, 0, residual));
  PetscCall(VecScale(residual, -1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgOperatorCreate(const TgSpace *space, TgOperator *op)
{
  const TgKernel *kernels[3];
  const PetscInt rows = TG_FIELDS * space->owned;
  PetscFunctionBeginUser;
  TgKernelsAvailable(kernels);
  *op = (TgOperator){.space = space, .kernel = kernels[0]};
  PetscCall(CreateBatches(space, &op->batches));
  if (space->mesh->gradings && TgBalanceCreate(space, &op->batches, &op->balance))
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the elements");
  PetscCall(PetscMalloc1(op->batches.count * TG_BATCH + 1, &op->shares));
  PetscCall(PetscMalloc1(space->owned, &op->wall_nodes));
  for (int32_t n = 0; n < space->owned; n++)
    if (TgSpaceNode(space, n)->wall) op->wall_nodes[op->wall_count++] = n;

  PetscCall(TgSpaceCreateHalo(space, &op->halo));
  PetscCall(PetscMalloc2(TG_FIELDS * space->ghosts + 1, &op->ghosts, TG_FIELDS * space->ghosts + 1,
                         &op->ghost_sums));
  PetscCall(MatCreateShell(space->comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, op, &op->matrix));
  PetscCall(TgMatShellSetMult(op->matrix, Multiply));
  PetscCall(MatSetOption(op->matrix, MAT_SPD, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgOperatorDestroy(TgOperator *op)
{
  PetscFunctionBeginUser;
  PetscCall(MatDestroy(&op->matrix));
  PetscCall(PetscFree2(op->ghosts, op->ghost_sums));
  PetscCall(PetscSFDestroy(&op->halo));
  PetscCall(PetscFree(op->wall_nodes));
  PetscCall(PetscFree(op->shares));
  free(op->batches.metrics);
  free(op->balance.moments);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgOperatorVisitElements(const TgOperator *op, TgElementVisitor visit, void *context)
{
  const int size = TG_FIELDS * op->space->element_size, entries = size * size;
  double *lanes = NULL, *matrix = NULL;
  PetscErrorCode code = PETSC_SUCCESS;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(entries * TG_BATCH, &lanes, entries, &matrix));
  for (int32_t e = 0; e < op->space->element_count && !code; e++) {
    if (e % TG_BATCH == 0) op->kernel->matrices(&op->batches, e / TG_BATCH, lanes);
    for (int i = 0; i < entries; i++) matrix[i] = lanes[i * TG_BATCH + e % TG_BATCH];
    if (op->balance.count) TgBalanceAddMatrix(&op->balance, e, matrix);
    if (e == 0) matrix[TG_P * size + TG_P] += TgPressurePin(op->space);
    code = visit(context, op->space->first_element + e, matrix);
  }
  PetscCall(PetscFree2(lanes, matrix));
  PetscFunctionReturn(code);
}
