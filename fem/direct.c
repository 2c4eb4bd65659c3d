#include "fem/direct.h"

#include "base/parallel/parallel.h"
#include "base/status.h"
#include "fem/dissection.h"
#include "fem/element_matrix.h"
#include "fem/fronts.h"
#include "fem/tiles.h"

#include <stdlib.h>

typedef struct {
  const TgOperator *op;
  int ranks;
  TgFronts inside, borders;
  int32_t border_count;
  int32_t *border_of;   /* [number of a node]: 1 + its index among the borders' nodes, or 0 */
  double *x, *border_x; /* over this rank's nodes, and over the borders' */
  double *element_work;
  const int *node_starts; /* [ranks + 1] */
  int *entry_starts;      /* [ranks + 1], into the remainders */
  double *remainders;     /* of all ranks */
} Direct;

static int32_t BorderOf(const Direct *direct, int32_t local)
{
  const TgSpace *const space = direct->op->space;
  return direct->border_of[space->global[space->mesh_node[local]]] - 1;
}

/* Nodes are numbered as the elements meet them, so one is on a border if an earlier rank has met it. */
static void FindBorders(Direct *direct)
{
  const TgSpace *const space = direct->op->space;
  for (int32_t e = 0, met = 0, met_before = 0, rank = 0; e < space->mesh->element_count; e++) {
    if (TgElementOwner(space->mesh, e, direct->ranks) != rank) met_before = met;
    rank = TgElementOwner(space->mesh, e, direct->ranks);
    for (int i = 0; i < space->element_size; i++) {
      const int32_t number = space->global[TgElementNode(space, e, i)];
      if (number >= met) met = number + 1;
      if (number < met_before && !direct->border_of[number])
        direct->border_of[number] = ++direct->border_count;
    }
  }
}

static void FillElement(void *context, int32_t element, const int32_t *slots, double *tiles)
{
  const Direct *const direct = context;
  TgElementMatrixFill(direct->op, element, slots, direct->element_work, tiles);
}

static TgStatus FactorInside(Direct *direct)
{
  const TgSpace *const space = direct->op->space;
  const size_t nodes = (size_t)space->owned + (size_t)space->ghosts, count = (size_t)space->element_count;
  int32_t *const starts = calloc(count + 1, sizeof *starts),
                 (*const joins)[2] = calloc(count + 1, sizeof *joins);
  bool *const kept = calloc(nodes + 1, sizeof *kept);
  direct->border_of = calloc((size_t)space->total, sizeof *direct->border_of);
  direct->x = calloc(nodes + 1, TG_FIELDS * sizeof(double));
  direct->element_work = TgElementMatrixWork(direct->op);
  TgStatus status = starts && joins && kept && direct->element_work && direct->border_of && direct->x
                        ? TgDissect(space, joins)
                        : TgOutOfMemory();
  if (!status) {
    FindBorders(direct);
    for (size_t e = 0; e <= count; e++) starts[e] = (int32_t)e * space->element_size;
    for (size_t n = 0; n < nodes; n++) kept[n] = BorderOf(direct, (int32_t)n) >= 0;
    status = TgFrontsFactor(
        direct->op->kernel,
        &(TgPieces){(int32_t)count, (int32_t)nodes, starts, space->local, joins, kept, FillElement, direct},
        &direct->inside);
  }
  free(starts);
  free(joins);
  free(kept);
  free(direct->element_work);
  return status;
}

static void FillRemainder(void *context, int32_t rank, const int32_t *slots, double *tiles)
{
  const Direct *const direct = context;
  const size_t size = TG_FIELDS * (size_t)(direct->node_starts[rank + 1] - direct->node_starts[rank]);
  const double *entry = direct->remainders + direct->entry_starts[rank];
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++, entry++) {
      const size_t row = (size_t)slots[i / TG_FIELDS], column = (size_t)slots[j / TG_FIELDS];
      if (row >= column) tiles[TgTileEntry(row + i % TG_FIELDS, column + j % TG_FIELDS)] += *entry;
    }
}

static const int32_t *KeptNodes(const TgFronts *fronts)
{
  return fronts->order + fronts->node_count - fronts->kept_count;
}

/* Gathers each rank's nodes and remainder; counts and starts have ranks + 1 entries. */
static TgStatus GatherBorders(Direct *direct, int *counts, int *starts, int32_t **nodes)
{
  MPI_Comm comm = direct->op->space->comm;
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Allgather(&direct->inside.kept_count, 1, MPI_INT32_T, counts, 1, MPI_INT, comm);
  double entries = 0;
  for (int r = 0; r < direct->ranks && entries < INT32_MAX; r++) {
    starts[r + 1] = starts[r] + counts[r];
    entries += pow(TG_FIELDS * counts[r], 2);
    direct->entry_starts[r + 1] = (int)fmin(entries, INT32_MAX);
  }
  if (entries >= INT32_MAX)
    return TgFail(TG_FAILED, "the borders between the ranks are too long; use fewer ranks");
  *nodes = calloc((size_t)starts[direct->ranks] + 1, sizeof **nodes);
  direct->remainders = calloc((size_t)entries + 1, sizeof(double));
  direct->border_x = calloc((size_t)direct->border_count + 1, TG_FIELDS * sizeof(double));
  const TgStatus status =
      TgAgree(comm, *nodes && direct->remainders && direct->border_x ? TG_OK : TgOutOfMemory());
  if (status) return status;
  for (int i = 0; i < counts[rank]; i++)
    (*nodes)[starts[rank] + i] = BorderOf(direct, KeptNodes(&direct->inside)[i]);
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, *nodes, counts, starts, MPI_INT32_T, comm);
  for (int r = 0; r < direct->ranks; r++) counts[r] = direct->entry_starts[r + 1] - direct->entry_starts[r];
  MPI_Allgatherv(direct->inside.remainder, counts[rank], MPI_DOUBLE, direct->remainders, counts,
                 direct->entry_starts, MPI_DOUBLE, comm);
  return TG_OK;
}

/* The strips are joined one by one. */
static TgStatus FactorBorders(Direct *direct)
{
  const int ranks = direct->ranks;
  int *const counts = calloc(3 * (size_t)ranks + 3, sizeof *counts);
  int32_t *nodes = NULL, (*const joins)[2] = calloc((size_t)ranks, sizeof *joins);
  TgStatus status = TgAgree(direct->op->space->comm, counts && joins ? TG_OK : TgOutOfMemory());
  if (!status) {
    int *const starts = counts + ranks + 1;
    direct->node_starts = starts;
    direct->entry_starts = starts + ranks + 1;
    for (int r = 1; r < ranks; r++) joins[r - 1][0] = r > 1 ? ranks + r - 2 : 0, joins[r - 1][1] = r;
    status = GatherBorders(direct, counts, starts, &nodes);
    if (!status)
      status = TgFrontsFactor(
          direct->op->kernel,
          &(TgPieces){ranks, direct->border_count, starts, nodes, joins, NULL, FillRemainder, direct},
          &direct->borders);
  }
  free(direct->remainders);
  free(counts);
  free(nodes);
  free(joins);
  return TgAgree(direct->op->space->comm, status);
}

static void SolveBorders(const Direct *direct)
{
  const int32_t *const kept = KeptNodes(&direct->inside);
  TgState *const x = (TgState *)direct->x, *const border_x = (TgState *)direct->border_x;
  memset(border_x, 0, (size_t)direct->border_count * sizeof *border_x);
  for (int32_t i = 0; i < direct->inside.kept_count; i++) border_x[BorderOf(direct, kept[i])] = x[kept[i]];
  MPI_Allreduce(MPI_IN_PLACE, border_x, TG_FIELDS * direct->border_count, MPI_DOUBLE, MPI_SUM,
                direct->op->space->comm);
  TgFrontsForward(&direct->borders, direct->border_x);
  TgFrontsBackward(&direct->borders, direct->border_x);
  for (int32_t i = 0; i < direct->inside.kept_count; i++) x[kept[i]] = border_x[BorderOf(direct, kept[i])];
}

static PetscErrorCode Apply(PC pc, Vec right_side, Vec solution)
{
  Direct *direct = NULL;
  const double *in = NULL;
  double *out = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &direct));
  const TgSpace *const space = direct->op->space;
  PetscCall(VecGetArrayRead(right_side, &in));
  PetscCall(PetscArraycpy(direct->x, in, TG_FIELDS * space->owned));
  PetscCall(PetscArrayzero(direct->x + TG_FIELDS * space->owned, TG_FIELDS * space->ghosts));
  PetscCall(VecRestoreArrayRead(right_side, &in));
  TgFrontsForward(&direct->inside, direct->x);
  if (direct->ranks > 1) SolveBorders(direct);
  TgFrontsBackward(&direct->inside, direct->x);
  PetscCall(VecGetArrayWrite(solution, &out));
  PetscCall(PetscArraycpy(out, direct->x, TG_FIELDS * space->owned));
  PetscCall(VecRestoreArrayWrite(solution, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(PC pc)
{
  Direct *direct = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(pc, &direct));
  TgFrontsDestroy(&direct->inside);
  TgFrontsDestroy(&direct->borders);
  free(direct->border_of);
  free(direct->x);
  free(direct->border_x);
  PetscCall(PetscFree(direct));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgDirectConfigure(const TgOperator *op, PC pc)
{
  Direct *direct = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "multifrontal Cholesky"));
  PetscCall(PetscNew(&direct));
  PetscCall(PCShellSetContext(pc, direct));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(PCShellSetApply(pc, Apply));
  direct->op = op;
  PetscCallMPI(MPI_Comm_size(op->space->comm, &direct->ranks));
  TgStatus status = TgAgree(op->space->comm, FactorInside(direct));
  if (!status && direct->ranks > 1) status = FactorBorders(direct);
  if (status) SETERRQ(op->space->comm, PETSC_ERR_USER, "%s", TgLastError());
  PetscCall(PetscLogFlops(direct->inside.flops + direct->borders.flops));
  PetscFunctionReturn(PETSC_SUCCESS);
}
