#include "fem/element/space.h"

#include "text/status.h"

#include <stdlib.h>

/* ---- Numbering ---- */

static TgNode NodeAt(const TgMesh *mesh, const TgTriangle *shape, TgPlace place, TgSide wall)
{
  TgNode node = {.x = TgPlaceMix(place, shape->x), .s = TgPlaceMix(place, shape->s), .wall = wall};
  if (!wall) return node;
  double b[3], h[3];
  const double s = wall == TG_TOP_WALL;
  TgChannelTaylor(&mesh->channel, node.x, 3, b, h);
  node.y = b[0] + s * h[0];
  node.h = h[0];
  node.b_x = b[1] + s * h[1];
  node.b_xx = 2 * (b[2] + s * h[2]);
  return node;
}

static const TgNode *MeshNode(const TgMesh *mesh, int32_t element, int i)
{
  return &mesh->nodes[mesh->nodes[mesh->elements[element].nodes[i]].twin];
}

/* For the element's nodes from this number on. */
static void PlaceNodes(TgSpace *space, int32_t element, int32_t first_new)
{
  const int32_t *const numbers = TgElementNodes(space, element);
  const int degree = space->degree;
  TgTriangle shape;
  if (space->extra) TgTriangleInitializeCorners(space->mesh, element, &shape);
  for (int i = 0; i < space->element_size; i++) {
    if (numbers[i] < first_new) continue;
    /* The same vertex, the middle of the same edge, or an inner node. */
    const int like = i < 3 || degree == 4 ? i
                     : i < 3 * degree     ? 4 + 3 * ((i - 3) / (degree - 1))
                                          : TG_ELEMENT_NODES - 1;
    const TgNode *const node = MeshNode(space->mesh, element, like);
    if (space->extra)
      space->extra[numbers[i]] = NodeAt(space->mesh, &shape, TgNodePlace(degree, i), node->wall);
    space->nodes[numbers[i]] = space->extra ? &space->extra[numbers[i]] : node;
  }
}

/* met[node of the mesh] is 1 + the number of a vertex; or, for the middle of an edge, of the first node in
 * that edge. Those are in a row, and the second element to meet them runs along it the other way. */
static void NumberElement(TgSpace *space, int32_t element, int32_t *met)
{
  const int in_edge = space->degree - 1;
  const int32_t first_new = space->total;
  int32_t *const numbers = TgElementNodes(space, element);
  for (int v = 0; v < 3; v++) {
    int32_t *const vertex = &met[MeshNode(space->mesh, element, v)->twin];
    if (!*vertex) *vertex = ++space->total;
    numbers[v] = *vertex - 1;
  }
  for (int edge = 0; edge < 3; edge++) {
    int32_t *const start = &met[MeshNode(space->mesh, element, 4 + 3 * edge)->twin];
    const bool is_new = !*start;
    if (is_new) *start = space->total + 1;
    for (int k = 0; k < in_edge; k++)
      numbers[3 + in_edge * edge + k] = is_new ? space->total++ : *start + in_edge - 2 - k;
  }
  for (int i = 3 * space->degree; i < space->element_size; i++) numbers[i] = space->total++;
  PlaceNodes(space, element, first_new);
}

/* Ghosts belong to lower ranks, so their numbers are below `first`. */
static TgStatus ListLocalNodes(TgSpace *space)
{
  const size_t entries = (size_t)space->element_count * (size_t)space->element_size;
  int32_t *const ghost_index = calloc((size_t)space->first + 1, sizeof *ghost_index);
  space->local = malloc((entries + 1) * sizeof *space->local);
  space->numbers = malloc((entries + 1) * sizeof *space->numbers);
  const bool has_room = ghost_index && space->local && space->numbers;
  for (size_t i = 0; i < entries && has_room; i++) {
    const int32_t number = TgElementNodes(space, space->first_element)[i];
    if (number < space->first && !ghost_index[number]) ghost_index[number] = ++space->ghosts;
    space->local[i] = number < space->first ? space->owned + ghost_index[number] - 1 : number - space->first;
    space->numbers[space->local[i]] = number;
  }
  free(ghost_index);
  return has_room ? TG_OK : TgOutOfMemory();
}

TgStatus TgSpaceCreate(MPI_Comm comm, const TgMesh *mesh, int degree, TgSpace *space)
{
  int rank = 0, ranks = 1;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  const int32_t start = TgFirstElement(mesh, rank, ranks), end = TgFirstElement(mesh, rank + 1, ranks);
  *space = (TgSpace){comm, mesh, ranks, degree, TgNodeCount(degree), start, end - start, .total = 0};
  const size_t entries = (size_t)mesh->element_count * (size_t)space->element_size;
  if (entries == 0) return TgFail(TG_FAILED, "the mesh has no nodes");
  if (degree > 4 && (entries > TG_MAX_MESH_NODES || !(space->extra = malloc(entries * sizeof *space->extra))))
    return TgOutOfMemory();
  int32_t *const met = calloc((size_t)mesh->node_count, sizeof *met);
  space->firsts = calloc((size_t)ranks + 1, sizeof *space->firsts);
  space->elements = calloc(entries, sizeof *space->elements);
  space->nodes = malloc(entries * sizeof(const TgNode *));
  const bool has_room = met && space->firsts && space->elements && space->nodes;
  for (int r = 0, e = 0; r < ranks && has_room; r++) {
    for (const int32_t last = TgFirstElement(mesh, r + 1, ranks); e < last; e++) NumberElement(space, e, met);
    space->firsts[r + 1] = space->total;
  }
  free(met);
  if (!has_room) return TgOutOfMemory();
  space->first = space->firsts[rank];
  space->owned = space->firsts[rank + 1] - space->first;
  return ListLocalNodes(space);
}

void TgSpaceDestroy(TgSpace *space)
{
  free(space->firsts);
  free(space->elements);
  free(space->numbers);
  free(space->local);
  free((void *)space->nodes);
  free(space->extra);
}

/* ---- PETSc's objects ---- */

PetscErrorCode TgSpaceCreateVector(const TgSpace *space, Vec *vector)
{
  PetscFunctionBeginUser;
  PetscCall(VecCreate(space->comm, vector));
  PetscCall(VecSetSizes(*vector, TG_FIELDS * space->owned, PETSC_DETERMINE));
  PetscCall(VecSetBlockSize(*vector, TG_FIELDS));
  PetscCall(VecSetType(*vector, VECSTANDARD));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgSpaceCreateHalo(const TgSpace *space, PetscSF *halo)
{
  const PetscInt count = TG_FIELDS * space->ghosts;
  PetscInt *numbers = NULL;
  PetscLayout layout = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscLayoutCreateFromSizes(space->comm, TG_FIELDS * space->owned, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscMalloc1(count + 1, &numbers));
  for (PetscInt i = 0; i < count; i++)
    numbers[i] = TG_FIELDS * space->numbers[space->owned + i / TG_FIELDS] + i % TG_FIELDS;
  PetscCall(PetscSFCreate(space->comm, halo));
  PetscCall(PetscSFSetGraphLayout(*halo, layout, count, NULL, PETSC_COPY_VALUES, numbers));
  PetscCall(PetscFree(numbers));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgHaloFetch(PetscSF halo, MPI_Datatype type, const void *owned, void *ghosts)
{
  PetscFunctionBeginUser;
  PetscCall(PetscSFBcastBegin(halo, type, owned, ghosts, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(halo, type, owned, ghosts, MPI_REPLACE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgHaloAdd(PetscSF halo, MPI_Datatype type, const void *ghosts, void *owned)
{
  PetscFunctionBeginUser;
  PetscCall(PetscSFReduceBegin(halo, type, ghosts, owned, MPI_SUM));
  PetscCall(PetscSFReduceEnd(halo, type, ghosts, owned, MPI_SUM));
  PetscFunctionReturn(PETSC_SUCCESS);
}
