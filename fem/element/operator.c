#include "fem/element/operator.h"

#include "base/hardware.h"
#include "fem/element/kernel.h"
#include "fem/element/space.h"
#include "text/arrays.h"
#include "text/status.h"

#include <math.h>
#include <stdlib.h>

/* ---- The mass balance on an unstructured or elongated mesh ----
 *
 * A long channel could shed a residual by leaking a little mass over a long way. So the moments of
 * the divergence on each element are added to the functional, with a large weight.
 */

/* The least weight of the divergence's mean; and that of every moment for each unit of an element's length
 * over its height, which in a long cell is the ratio of u_y to u_X. */
static const double MEAN_WEIGHT = 100;
static const double ASPECT_WEIGHT = 3;
static const double ROUND_ASPECT = 2; /* that of half a square, which is not long */

/* The polynomials below the element's degree, at the rule's points. */
typedef struct {
  double at[TG_MOST_NODES][TG_MOST_POINTS];
} Tests;

/* Orthonormal under the rule, by Gram-Schmidt from the constant up. */
static void FindTests(const TgRule *rule, int count, Tests *tests)
{
  for (int degree = 0, k = 0; k < count; degree++)
    for (int a = 0; a <= degree; a++, k++) {
      double *const test = tests->at[k];
      for (int q = 0; q < rule->point_count; q++)
        test[q] = pow(rule->places[q].lambda[1], a) * pow(rule->places[q].lambda[2], degree - a);
      for (int j = 0; j <= k; j++) {
        double product = 0;
        for (int q = 0; q < rule->point_count; q++) product += rule->weights[q] * tests->at[j][q] * test[q];
        for (int q = 0; q < rule->point_count; q++)
          test[q] = j < k ? test[q] - product * tests->at[j][q] : test[q] / sqrt(product);
      }
    }
}

/* The longer the channel, the cheaper a leak, so the weight grows with its length in gaps. A tiny element has
 * little area to leak over, and is spared for the sake of round-off. */
static double MeanWeight(const TgMesh *mesh, double twice_area)
{
  static const double FOR_EACH_GAP = 0.3, MOST = 3e5;
  const double gap = TgCurveMinimum(mesh->channel.gap).value;
  return fmax(MEAN_WEIGHT, fmin(MOST, FOR_EACH_GAP / (mesh->eps * gap)) * fmin(1, sqrt(twice_area) / gap));
}

TG_VECTOR_CLONES static void SetMoments(const TgBalance *balance, const TgBatches *batches,
                                        const Tests *tests, int32_t e)
{
  const TgMesh *const mesh = balance->space->mesh;
  const TgRule *const rule = &batches->rule;
  TgTriangle shape;
  TgTriangleInitializeCorners(mesh, balance->space->first_element + e, &shape);
  const double longest = TgTriangleDiameter(&shape, mesh->eps);
  const double twice_area = shape.twice_area / mesh->eps, aspect = longest * longest / twice_area;
  double weights[2] = {fmax(ASPECT_WEIGHT * (aspect - ROUND_ASPECT), MeanWeight(mesh, twice_area)),
                       fmax(ASPECT_WEIGHT * (aspect - ROUND_ASPECT), 0)};
  for (int i = 0; i < 2; i++) weights[i] /= sqrt(twice_area) * TG_DEFINITION_WEIGHT * TG_DEFINITION_WEIGHT;
  for (int q = 0; q < rule->point_count; q++) {
    const TgMetric metric = TgBatchesMetric(batches, e, q);
    double divergence[2 * TG_MOST_NODES] = {0};
    for (int i = 0; i < rule->node_count; i++) {
      divergence[2 * i] = TgMetricByX(metric, rule->slopes[q][i]);
      divergence[2 * i + 1] = TgMetricByY(metric, rule->slopes[q][i]);
    }
    for (int k = 0; k < balance->count && weights[k > 0] > 0; k++) {
      /* The two metrics give the point's root area over its reach. */
      const double factor =
          weights[k > 0] * tests->at[k][q] * metric.at[TG_ROOT_AREA] * metric.at[TG_VELOCITY_WEIGHT];
      double *const moment = TgBalanceMoment(balance, e, k);
      for (int i = 0; i < 2 * rule->node_count; i++) moment[i] += factor * divergence[i];
    }
  }
}

/* The caller frees the moments. */
static TgStatus CreateBalance(const TgSpace *space, const TgBatches *batches, TgBalance *balance)
{
  Tests tests;
  *balance = (TgBalance){space, TgNodeCount(space->degree - 1), NULL};
  balance->moments = calloc((size_t)space->element_count + 1,
                            2 * sizeof(double) * (size_t)(balance->count * space->element_size));
  if (!balance->moments) return TgOutOfMemory();
  FindTests(&batches->rule, balance->count, &tests);
  for (int32_t e = 0; e < space->element_count; e++) SetMoments(balance, batches, &tests, e);
  return TG_OK;
}

/* out += (its matrix) in. As in the kernel, the first node's values are subtracted against round-off. */
static void AddBalance(const TgBalance *balance, TgVector in, TgVector out)
{
  const int size = balance->space->element_size;
  for (int32_t e = 0; e < balance->space->element_count; e++) {
    const int32_t *const nodes = balance->space->local + (size_t)e * (size_t)size;
    double velocities[TG_MOST_NODES][2], sums[TG_MOST_NODES][2];
    for (int i = 0; i < size; i++)
      for (int c = TG_U; c <= TG_V; c++) {
        velocities[i][c] = TgNodeEntries(in, nodes[i])[c] - TgNodeEntries(in, nodes[0])[c];
        sums[i][c] = 0;
      }
    for (int k = 0; k < balance->count; k++) {
      const double *const moment = TgBalanceMoment(balance, e, k);
      double parts[2] = {0};
      for (int i = 0; i < size; i++)
        for (int c = TG_U; c <= TG_V; c++) parts[c] += moment[2 * i + c] * velocities[i][c];
      for (int i = 0; i < size; i++)
        for (int c = TG_U; c <= TG_V; c++) sums[i][c] += moment[2 * i + c] * (parts[TG_U] + parts[TG_V]);
    }
    for (int i = 0; i < size; i++)
      for (int c = TG_U; c <= TG_V; c++) TgNodeEntries(out, nodes[i])[c] += sums[i][c];
  }
}

/* ---- The operator ---- */

static PetscErrorCode CreateBatches(const TgSpace *space, TgBatches *batches)
{
  PetscFunctionBeginUser;
  TgRuleInitialize(space->degree, &batches->rule);
  batches->count = (space->element_count + TG_BATCH - 1) / TG_BATCH;
  const size_t nodes = (size_t)space->element_size * TG_BATCH, count = (size_t)batches->count;
  const size_t metrics = (size_t)batches->rule.point_count * TG_METRIC_SIZE * TG_BATCH;
  const size_t bytes = count * ((metrics + 2 * nodes) * sizeof(double) + nodes * sizeof(int32_t));
  batches->metrics = TgAllocateAligned(bytes);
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

/* With its ghosts. The caller restores in->owned, as an array that was only read. */
static PetscErrorCode Read(const TgOperator *op, Vec z, TgVector *in)
{
  PetscFunctionBeginUser;
  *in = (TgVector){op->space->owned, NULL, op->ghosts};
  PetscCall(VecGetArrayRead(z, (const double **)&in->owned));
  PetscCall(TgHaloFetch(op->halo, MPI_DOUBLE, in->owned, in->ghosts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* y = A z - load, in the rows that are not fixed. */
static PetscErrorCode Apply(TgOperator *op, Vec z, const double *force, double pin, Vec y)
{
  const TgSpace *const space = op->space;
  TgVector in, out = {.owned_count = space->owned, .ghosts = op->ghost_sums};
  PetscFunctionBeginUser;
  PetscCall(Read(op, z, &in));
  PetscCall(VecGetArrayWrite(y, &out.owned));
  PetscCall(PetscArrayzero(out.owned, TG_FIELDS * space->owned));
  PetscCall(PetscArrayzero(out.ghosts, TG_FIELDS * space->ghosts));
  op->kernel->apply(&op->batches, in, force, out, NULL);
  if (op->balance.count) AddBalance(&op->balance, in, out);
  if (pin != 0) out.owned[TG_P] += pin * in.owned[TG_P];
  PetscCall(TgHaloAdd(op->halo, MPI_DOUBLE, out.ghosts, out.owned));
  PetscCall(VecRestoreArrayRead(z, (const double **)&in.owned));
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

TG_VECTOR_CLONES static void EvaluateFields(const TgBatches *batches, int32_t element, TgVector z,
                                            TgState *fields)
{
  const TgRule *const rule = &batches->rule;
  const size_t first = (size_t)(element / TG_BATCH) * (size_t)rule->node_count,
               lane = (size_t)element % TG_BATCH;
  TgState nodes[TG_MOST_NODES];
  for (size_t i = 0; i < (size_t)rule->node_count; i++) {
    const double *const frame = batches->frames + 2 * (first + i) * TG_BATCH + lane;
    const TgState *const unknowns =
        (const TgState *)TgNodeEntries(z, batches->nodes[(first + i) * TG_BATCH + lane]);
    nodes[i] = TgFieldsOfUnknowns((TgFrame){frame[0], frame[TG_BATCH]}, *unknowns);
  }
  enum { GROUP = 4 }; /* points at a time; past the last, the sums repeat it */
  typedef double Group __attribute__((vector_size(GROUP * sizeof(double))));
  for (int q = 0; q < rule->point_count; q += GROUP) {
    const double *rows[GROUP];
    for (int k = 0; k < GROUP; k++) rows[k] = rule->values[PetscMin(q + k, rule->point_count - 1)];
    Group sums[TG_FIELDS] = {{0}};
    for (int i = 0; i < rule->node_count; i++) {
      const Group basis = {rows[0][i], rows[1][i], rows[2][i], rows[3][i]};
#pragma GCC unroll 6
      for (int f = 0; f < TG_FIELDS; f++) sums[f] += basis * nodes[i].at[f];
    }
    for (int k = 0; k < GROUP && q + k < rule->point_count; k++)
      for (int f = 0; f < TG_FIELDS; f++) fields[q + k].at[f] = sums[f][k];
  }
}

PetscErrorCode TgOperatorFields(const TgOperator *op, Vec z, TgState *fields)
{
  TgVector in;
  PetscFunctionBeginUser;
  PetscCall(Read(op, z, &in));
  for (int32_t e = 0; e < op->space->element_count; e++, fields += op->batches.rule.point_count)
    EvaluateFields(&op->batches, e, in, fields);
  PetscCall(VecRestoreArrayRead(z, (const double **)&in.owned));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgOperatorFunctional(const TgOperator *op, Vec z, const double *force, double *functional)
{
  TgVector in;
  PetscFunctionBeginUser;
  PetscCall(Read(op, z, &in));
  PetscCall(PetscArrayzero(op->shares, op->batches.count * TG_BATCH));
  op->kernel->apply(&op->batches, in, force, in, op->shares);
  PetscCall(VecRestoreArrayRead(z, (const double **)&in.owned));
  *functional = 0;
  for (int32_t e = 0; e < op->space->element_count; e++) *functional += op->shares[e];
  MPI_Allreduce(MPI_IN_PLACE, functional, 1, MPI_DOUBLE, MPI_SUM, op->space->comm);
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
  const bool has_long_cells = space->mesh->gradings || space->mesh->resolution.elongation > 1;
  if (has_long_cells && CreateBalance(space, &op->batches, &op->balance))
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the elements");
  const size_t work = TgElementMatrixWork(op);
  if (!(op->work = TgAllocateAligned(work * sizeof(double))))
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the elements");
  PetscCall(PetscArrayzero(op->work, work));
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
  TgFreeAligned(op->work);
  TgFreeAligned(op->batches.metrics);
  free(op->balance.moments);
  PetscFunctionReturn(PETSC_SUCCESS);
}
