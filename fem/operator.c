#include "fem/operator.h"

#include "base/large_blocks.h"

#include <math.h>
#include <stdlib.h>

/* Over h, the weight of the four residuals that define omega, tau and gamma. */
static const double VELOCITY_WEIGHT = 3;

/* X = x/eps and y = b(x) + s h(x), where x and s are linear in xi and eta. */
static PetscErrorCode SetMetrics(const TgMesh *mesh, int32_t element, const TgRule *rule, double *metrics)
{
  TgShape shape;
  PetscFunctionBeginUser;
  TgShapeInitialize(mesh, element, &shape);
  const double xi_x = (shape.s[2] - shape.s[0]) / shape.twice_area,
               xi_s = (shape.x[0] - shape.x[2]) / shape.twice_area;
  const double eta_x = (shape.s[0] - shape.s[1]) / shape.twice_area,
               eta_s = (shape.x[1] - shape.x[0]) / shape.twice_area;
  for (int q = 0; q < rule->point_count; q++) {
    const double x = TgPlaceMix(rule->places[q], shape.x), h = TgShapeHeight(&shape, x);
    if (!(h > 0))
      SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER, "the mesh is too coarse to follow the wall at x = %g", x);
    const double s_y = 1 / h, s_x = -TgShapeSlope(&shape, x, TgPlaceMix(rule->places[q], shape.s)) * s_y;
    const double w = sqrt(rule->weights[q] * shape.twice_area * h / mesh->eps);
    double *const metric = metrics + q * TG_METRIC_SIZE * TG_BATCH;
    metric[TG_XI_X * TG_BATCH] = w * mesh->eps * (xi_x + xi_s * s_x);
    metric[TG_ETA_X * TG_BATCH] = w * mesh->eps * (eta_x + eta_s * s_x);
    metric[TG_XI_Y * TG_BATCH] = w * xi_s * s_y;
    metric[TG_ETA_Y * TG_BATCH] = w * eta_s * s_y;
    metric[TG_ROOT_AREA * TG_BATCH] = w;
    metric[TG_VELOCITY_WEIGHT * TG_BATCH] = VELOCITY_WEIGHT * VELOCITY_WEIGHT * s_y * s_y;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
    PetscCall(SetMetrics(space->mesh, space->first_element + e, &batches->rule,
                         batches->metrics + batch * metrics + lane));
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
  op->kernel->apply(&op->batches, (TgVector){space->owned, (double *)owned, op->ghosts}, force, out);
  if (pin != 0) out.owned[TG_P] += pin * owned[TG_P];
  PetscCall(TgHaloAdd(op->halo, MPI_DOUBLE, out.ghosts, out.owned));
  PetscCall(VecRestoreArrayRead(z, &owned));
  PetscCall(PetscLogFlops(space->element_count * TgKernelFlops(&op->batches.rule)));
  for (int32_t w = 0; w < op->wall_count; w++)
    for (int f = 0; f < TG_FIELDS; f++)
      if (TgFixedOnWall(f)) out.owned[TG_FIELDS * op->wall_nodes[w] + f] = 0;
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
  free(op->batches.metrics);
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
    if (e == 0) matrix[TG_P * size + TG_P] += TgPressurePin(op->space);
    code = visit(context, op->space->first_element + e, matrix);
  }
  PetscCall(PetscFree2(lanes, matrix));
  PetscFunctionReturn(code);
}
