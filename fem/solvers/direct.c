#include "fem/solvers/preconditioners.h"

#include "base/parallel/parallel.h"
#include "fem/solvers/fronts.h"
#include "text/status.h"

#include <stdlib.h>

/* ---- The order in which a rank's elements are joined ----
 *
 * Nested dissection from the bottom up: neighbours are joined where that leaves the shortest open border.
 * Cuts by coordinates would run through the layers at a corner. */

/* One round makes the joins whose border is within this factor of the shortest. */
static const double ROUND_WIDTH = 1.1;

typedef struct {
  int32_t groups[2]; /* ascending */
  int32_t shared;    /* edges */
  int32_t border;    /* of the union, in edges that are not on a wall; -1 until it is known */
} Contact;

typedef struct {
  int32_t group_count, contact_count;
  int32_t *borders, *parents; /* [group]; 0 for no parent yet */
  Contact *contacts, *spare;
} Forest;

static int CompareGroups(const void *first, const void *second)
{
  const Contact *a = first, *b = second;
  return a->groups[0] != b->groups[0] ? a->groups[0] - b->groups[0] : a->groups[1] - b->groups[1];
}

static int CompareBorders(const void *first, const void *second)
{
  const Contact *a = first, *b = second;
  return a->border != b->border ? a->border - b->border : CompareGroups(first, second);
}

/* An edge is known by the node in its middle. met[node] is 1 + the first element that has it. */
static void ListContacts(const TgSpace *space, int32_t *met, Forest *forest)
{
  for (int32_t e = 0; e < space->element_count; e++)
    for (int edge = 0; edge < 3; edge++) {
      const int32_t node =
          space->local[e * space->element_size + 3 + (space->degree - 1) * edge + (space->degree - 1) / 2];
      forest->borders[e] += !TgIsWall(TgSpaceNode(space, node)->wall);
      if (met[node]) forest->contacts[forest->contact_count++] = (Contact){{met[node] - 1, e}, 1, -1};
      met[node] = e + 1;
    }
}

/* Moves the contacts up to the newest groups, one for each pair. Returns the shortest border. */
static int32_t UpdateContacts(Forest *forest)
{
  Contact *const contacts = forest->contacts, *const moved = forest->spare;
  int32_t count = 0, moved_count = 0, shortest = INT32_MAX;
  for (int32_t i = 0; i < forest->contact_count; i++) {
    int32_t a = contacts[i].groups[0], b = contacts[i].groups[1];
    const bool stays = contacts[i].border >= 0 && !forest->parents[a] && !forest->parents[b];
    if (forest->parents[a]) a = forest->parents[a];
    if (forest->parents[b]) b = forest->parents[b];
    if (stays) contacts[count++] = contacts[i];
    else if (a != b) moved[moved_count++] = (Contact){{a < b ? a : b, a < b ? b : a}, contacts[i].shared, 0};
  }
  qsort(moved, (size_t)moved_count, sizeof *moved, CompareGroups);
  for (int32_t i = 0; i < moved_count; i++) {
    if (i && !CompareGroups(&moved[i], &moved[i - 1])) contacts[count - 1].shared += moved[i].shared;
    else contacts[count++] = moved[i];
    Contact *const last = &contacts[count - 1];
    last->border = forest->borders[last->groups[0]] + forest->borders[last->groups[1]] - 2 * last->shared;
  }
  forest->contact_count = count;
  for (int32_t i = 0; i < count; i++) shortest = PetscMin(shortest, contacts[i].border);
  return shortest;
}

static void Join(Contact contact, int32_t join[2], Forest *forest)
{
  for (int i = 0; i < 2; i++) forest->parents[join[i] = contact.groups[i]] = forest->group_count;
  forest->borders[forest->group_count++] = contact.border;
}

/* Makes the joins up to this border, the shortest first. */
static void JoinRound(double longest, int32_t element_count, int32_t (*joins)[2], Forest *forest)
{
  Contact *end = forest->spare;
  for (int32_t i = 0; i < forest->contact_count; i++)
    if (forest->contacts[i].border <= longest) *end++ = forest->contacts[i];
  qsort(forest->spare, (size_t)(end - forest->spare), sizeof *end, CompareBorders);
  for (const Contact *at = forest->spare; at < end; at++)
    if (!forest->parents[at->groups[0]] && !forest->parents[at->groups[1]])
      Join(*at, joins[forest->group_count - element_count], forest);
}

/* Of n elements, counted from the rank's first, group i < n is element i, and group n + j is the union of the
 * groups joins[j][0] and joins[j][1]. The last of the n - 1 joins holds all. The degree is even. */
static TgStatus Dissect(const TgSpace *space, int32_t (*joins)[2])
{
  const int32_t count = space->element_count;
  int32_t *const met = calloc((size_t)space->owned + (size_t)space->ghosts + 1, sizeof *met);
  Forest forest = {count,
                   0,
                   calloc(4 * (size_t)count + 1, sizeof(int32_t)),
                   NULL,
                   calloc(4 * (size_t)count + 1, sizeof(Contact)),
                   NULL};
  const TgStatus status = met && forest.borders && forest.contacts ? TG_OK : TgOutOfMemory();
  if (!status) {
    forest.parents = forest.borders + 2 * count;
    forest.spare = forest.contacts + 2 * count;
    ListContacts(space, met, &forest);
    double longest = 0;
    for (int32_t shortest = UpdateContacts(&forest); forest.contact_count;
         shortest = UpdateContacts(&forest)) {
      if (shortest > longest) longest = ROUND_WIDTH * shortest;
      JoinRound(longest, count, joins, &forest);
    }
    /* A rank's elements need not hang together. */
    for (int32_t group = 0; forest.group_count < 2 * count - 1; group++)
      if (!forest.parents[group])
        Join((Contact){{group, forest.group_count - 1}, 0, 0}, joins[forest.group_count - count], &forest);
  }
  free(met);
  free(forest.borders);
  free(forest.contacts);
  return status;
}

/* ---- The factorisation ---- */

typedef struct {
  const TgOperator *op;
  TgFronts inside, borders;
  int32_t border_count;
  int32_t *border_of;   /* [number of a node]: 1 + its index among the borders' nodes, or 0 */
  double *x, *border_x; /* over this rank's nodes, and over the borders' */
  int32_t widest;       /* the most nodes that a rank has on its borders */
  int32_t *starts;      /* [ranks + 1], of each rank's among all those */
  double *remainders;   /* [ranks][(6 widest)^2] */
} Direct;

static int32_t BorderOf(const Direct *direct, int32_t local)
{
  const TgSpace *const space = direct->op->space;
  return direct->border_of[space->numbers[local]] - 1;
}

/* Nodes are numbered as the elements meet them, so one is on a border if an earlier rank has met it. */
static void FindBorders(Direct *direct)
{
  const TgSpace *const space = direct->op->space;
  for (int rank = 1; rank < space->ranks; rank++) {
    const int32_t *const end = TgElementNodes(space, TgFirstElement(space->mesh, rank + 1, space->ranks));
    for (const int32_t *number = TgElementNodes(space, TgFirstElement(space->mesh, rank, space->ranks));
         number < end; number++)
      if (*number < space->firsts[rank] && !direct->border_of[*number])
        direct->border_of[*number] = ++direct->border_count;
  }
}

static void FillElement(void *context, int32_t element, const int32_t *slots, double *tiles)
{
  const Direct *const direct = context;
  TgElementMatrixFill(direct->op, element, slots, tiles);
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
  TgStatus status =
      starts && joins && kept && direct->border_of && direct->x ? Dissect(space, joins) : TgOutOfMemory();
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
  return status;
}

static void FillRemainder(void *context, int32_t rank, const int32_t *slots, double *tiles)
{
  const Direct *const direct = context;
  const size_t size = TG_FIELDS * (size_t)(direct->starts[rank + 1] - direct->starts[rank]);
  const double *entry =
      direct->remainders + (size_t)rank * TG_BLOCK * (size_t)direct->widest * (size_t)direct->widest;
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

/* Every rank gathers all the remainders, with their nodes, and joins the strips one by one. */
static TgStatus FactorBorders(Direct *direct)
{
  MPI_Comm comm = direct->op->space->comm;
  const int ranks = direct->op->space->ranks, own = direct->inside.kept_count;
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Allreduce(&own, &direct->widest, 1, MPI_INT, MPI_MAX, comm);
  const size_t entries = TG_BLOCK * (size_t)direct->widest * (size_t)direct->widest;
  if (entries >= INT32_MAX)
    return TgFail(TG_FAILED, "the borders between the ranks are too long; use fewer ranks");
  int32_t *const starts = direct->starts = calloc((size_t)ranks + 1, sizeof *starts);
  int32_t *const nodes = calloc((size_t)ranks * (size_t)direct->widest + 1, sizeof *nodes);
  int32_t(*const joins)[2] = calloc((size_t)ranks, sizeof *joins);
  direct->remainders = calloc((size_t)ranks * entries + 1, sizeof(double));
  direct->border_x = calloc((size_t)direct->border_count + 1, TG_FIELDS * sizeof(double));
  TgStatus status = TgAgree(
      comm, starts && nodes && joins && direct->remainders && direct->border_x ? TG_OK : TgOutOfMemory());
  if (!status) MPI_Allgather(&own, 1, MPI_INT, starts + 1, 1, MPI_INT, comm);
  for (int r = 0; r < ranks && !status; r++) {
    const int count = starts[r + 1];
    double *const remainder = direct->remainders + (size_t)r * entries;
    starts[r + 1] += starts[r];
    for (int i = 0; i < own && r == rank; i++)
      nodes[starts[r] + i] = BorderOf(direct, KeptNodes(&direct->inside)[i]);
    if (r == rank)
      memcpy(remainder, direct->inside.remainder, TG_BLOCK * (size_t)(own * own) * sizeof(double));
    MPI_Bcast(nodes + starts[r], count, MPI_INT32_T, r, comm);
    MPI_Bcast(remainder, TG_BLOCK * count * count, MPI_DOUBLE, r, comm);
    joins[r][0] = r ? ranks + r - 1 : 0;
    joins[r][1] = r + 1;
  }
  if (!status)
    status = TgFrontsFactor(
        direct->op->kernel,
        &(TgPieces){ranks, direct->border_count, starts, nodes, joins, NULL, FillRemainder, direct},
        &direct->borders);
  free(direct->remainders);
  free(starts);
  free(nodes);
  free(joins);
  return TgAgree(comm, status);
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
  if (space->ranks > 1) SolveBorders(direct);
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
  TgStatus status = TgAgree(op->space->comm, FactorInside(direct));
  if (!status && op->space->ranks > 1) status = FactorBorders(direct);
  if (status) SETERRQ(op->space->comm, PETSC_ERR_USER, "%s", TgLastError());
  PetscCall(PetscLogFlops(direct->inside.flops + direct->borders.flops));
  PetscFunctionReturn(PETSC_SUCCESS);
}
