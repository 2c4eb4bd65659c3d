#include "fem/element/space.h"

#include "base/status.h"
#include "fem/element/element.h"
#include "meshes/mesh.h"

#include <stdlib.h>

/* ---- Nodes beyond the mesh's own ---- */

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

static int32_t Twin(const TgMesh *mesh, int32_t element, int i)
{
  return mesh->nodes[mesh->elements[element].nodes[i]].twin;
}

/* firsts[node of the mesh] is 1 + the number of a vertex; or, for the middle of an edge, of the first node in
 * that edge. Those are in a row, and run the way that the mesh's own ascend. */
static void NumberElement(const TgMesh *mesh, int degree, int32_t element, int32_t *firsts,
                          TgExtraNodes *extra)
{
  const int size = TgNodeCount(degree), in_edge = degree - 1;
  int32_t *const numbers = extra->elements + (size_t)element * (size_t)size;
  const int32_t known = extra->count;
  for (int v = 0; v < 3; v++) {
    const int32_t vertex = Twin(mesh, element, v), middle = Twin(mesh, element, 4 + 3 * v);
    const bool ascends = Twin(mesh, element, 3 + 3 * v) < Twin(mesh, element, 5 + 3 * v);
    if (!firsts[vertex]) firsts[vertex] = ++extra->count;
    if (!firsts[middle]) firsts[middle] = extra->count + 1, extra->count += in_edge;
    numbers[v] = firsts[vertex] - 1;
    for (int k = 0; k < in_edge; k++)
      numbers[3 + in_edge * v + k] = firsts[middle] - 1 + (ascends ? k : in_edge - 1 - k);
  }
  for (int i = 3 * degree; i < size; i++) numbers[i] = extra->count++;

  TgTriangle shape;
  TgTriangleInitializeCorners(mesh, element, &shape);
  for (int i = 0; i < size; i++) {
    if (numbers[i] < known) continue;
    const int like = i < 3 ? i : i < 3 * degree ? 4 + 3 * ((i - 3) / in_edge) : TG_ELEMENT_NODES - 1;
    const TgSide wall = mesh->nodes[Twin(mesh, element, like)].wall;
    extra->nodes[numbers[i]] = NodeAt(mesh, &shape, TgNodePlace(degree, i), wall);
    extra->nodes[numbers[i]].twin = numbers[i];
  }
}

/* The caller frees both arrays, also after a failure. */
static TgStatus CreateExtraNodes(const TgMesh *mesh, int degree, TgExtraNodes *extra)
{
  const size_t entries = (size_t)mesh->element_count * (size_t)TgNodeCount(degree);
  int32_t *const firsts = calloc((size_t)mesh->node_count, sizeof *firsts);
  *extra = (TgExtraNodes){0, malloc(entries * sizeof(TgNode)), malloc(entries * sizeof(int32_t))};
  const TgStatus status =
      firsts && extra->nodes && extra->elements && entries <= TG_MAX_MESH_NODES ? TG_OK : TgOutOfMemory();
  for (int32_t e = 0; e < mesh->element_count && !status; e++) NumberElement(mesh, degree, e, firsts, extra);
  free(firsts);
  return status;
}

/* ---- Numbering ---- */

/* Numbers the nodes that the elements from start to before end are the first to meet. */
static void NumberNodes(TgSpace *space, int32_t start, int32_t end)
{
  for (int32_t e = start; e < end; e++)
    for (int i = 0; i < space->element_size; i++) {
      int32_t *const number = &space->global[TgElementNode(space, e, i)];
      if (*number < 0) *number = space->total++;
    }
}

/* Ghosts belong to lower ranks, so their numbers are below `first`. */
static TgStatus ListLocalNodes(TgSpace *space)
{
  const size_t entries = (size_t)space->element_count * (size_t)space->element_size + 1;
  space->local = malloc(entries * sizeof *space->local);
  space->mesh_node = malloc(entries * sizeof *space->mesh_node);
  if (!space->local || !space->mesh_node) return TgOutOfMemory();
  int32_t *const ghost_index = calloc((size_t)space->first + 1, sizeof *ghost_index);
  if (!ghost_index) return TgOutOfMemory();
  for (int32_t e = 0, entry = 0; e < space->element_count; e++)
    for (int i = 0; i < space->element_size; i++, entry++) {
      const int32_t node = TgElementNode(space, space->first_element + e, i), number = space->global[node];
      if (number < space->first && !ghost_index[number]) ghost_index[number] = ++space->ghosts;
      space->local[entry] =
          number < space->first ? space->owned + ghost_index[number] - 1 : number - space->first;
      space->mesh_node[space->local[entry]] = node;
    }
  free(ghost_index);
  return TG_OK;
}

TgStatus TgSpaceCreate(MPI_Comm comm, const TgMesh *mesh, int degree, TgSpace *space)
{
  int rank = 0, size = 1;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  const int32_t start = TgFirstElement(mesh, rank, size), end = TgFirstElement(mesh, rank + 1, size);
  *space = (TgSpace){comm, mesh, degree, TgNodeCount(degree), start, end - start, .total = 0};
  const TgStatus status = degree > 4 ? CreateExtraNodes(mesh, degree, &space->extra) : TG_OK;
  if (status) return status;
  const int32_t node_count = degree > 4 ? space->extra.count : mesh->node_count;
  if (node_count < 1) return TgFail(TG_FAILED, "the mesh has no nodes");
  space->global = malloc((size_t)node_count * sizeof *space->global);
  if (!space->global) return TgOutOfMemory();
  for (int32_t n = 0; n < node_count; n++) space->global[n] = -1;
  NumberNodes(space, 0, start);
  space->first = space->total;
  NumberNodes(space, start, end);
  space->owned = space->total - space->first;
  NumberNodes(space, end, mesh->element_count);
  return ListLocalNodes(space);
}

void TgSpaceDestroy(TgSpace *space)
{
  free(space->extra.nodes);
  free(space->extra.elements);
  free(space->global);
  free(space->mesh_node);
  free(space->local);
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
    numbers[i] = TG_FIELDS * space->global[space->mesh_node[space->owned + i / TG_FIELDS]] + i % TG_FIELDS;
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

/* The rows of one fine node: `width` of them, each with the weights of the coarse nodes of an element. */
static PetscErrorCode SetRows(const TgSpace *coarse, int32_t element, const double *weights, PetscInt node,
                              int width, Mat matrix)
{
  PetscFunctionBeginUser;
  for (int f = 0; f < width; f++) {
    const PetscInt row = width * node + f;
    PetscInt columns[TG_ELEMENT_NODES], count = 0;
    double values[TG_ELEMENT_NODES];
    for (int j = 0; j < coarse->element_size; j++) {
      const int32_t source = TgElementNode(coarse, element, j);
      if (weights[j] == 0 || (width > 1 && coarse->mesh->nodes[source].wall && TgFixedOnWall(f))) continue;
      columns[count] = width * coarse->global[source] + f;
      values[count++] = weights[j];
    }
    PetscCall(MatSetValues(matrix, 1, &row, count, columns, values, ADD_VALUES));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgSpaceCreateInterpolation(const TgSpace *coarse, const TgSpace *fine, bool open_only,
                                          Mat *matrix)
{
  const int width = open_only ? TG_FIELDS : 1, row_length = coarse->degree == 1 ? 2 : coarse->element_size;
  double weights[TG_ELEMENT_NODES][TG_ELEMENT_NODES];
  PetscFunctionBeginUser;
  for (int i = 0; i < fine->element_size; i++)
    TgBasisEvaluate(coarse->degree, TgNodePlace(fine->degree, i), weights[i], NULL);
  PetscCall(MatCreateAIJ(fine->comm, width * fine->owned, width * coarse->owned, PETSC_DETERMINE,
                         PETSC_DETERMINE, row_length, NULL, row_length, NULL, matrix));
  for (int32_t e = 0, next = 0; e < fine->element_count; e++)
    for (int i = 0; i < fine->element_size && next < fine->owned; i++)
      if (fine->local[e * fine->element_size + i] == next)
        PetscCall(SetRows(coarse, fine->first_element + e, weights[i], fine->first + next++, width, *matrix));
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  if (!open_only) {
    Mat scalar = *matrix;
    PetscCall(MatCreateMAIJ(scalar, TG_FIELDS, matrix));
    PetscCall(MatDestroy(&scalar));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
