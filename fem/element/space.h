/* Continuous piecewise polynomials on a mesh, and their distribution over the ranks.
 *
 * A rank takes a run of consecutive elements, so a strip of the gap. Nodes are numbered as the elements first
 * meet them, and belong to the rank of that element; periodic twins are one node. Every rank knows the whole
 * mesh and the whole numbering, and holds only its share of the unknowns.
 */
#ifndef TG_FEM_ELEMENT_SPACE_H
#define TG_FEM_ELEMENT_SPACE_H

#include "base/parallel/petsc_guard.h"
#include "fem/element/element.h"
#include "fem/physics/wall_conditions.h"

typedef struct {
  MPI_Comm comm;
  const TgMesh *mesh;
  int ranks, degree, element_size;
  int32_t first_element, element_count; /* this rank's */
  int32_t total, first, owned, ghosts;  /* nodes; a rank owns those from first on */
  int32_t *firsts;                      /* [ranks + 1]: that of each rank */
  int32_t *elements;                    /* [element of the mesh][element_size]: the nodes' numbers */
  int32_t *numbers;                     /* [owned + ghosts] */
  int32_t *local;                       /* [element_count][element_size]: indices of those */
  /* [total]. Up to degree 4 they are the mesh's own. Above it they lie in `extra`, and have an x and an s;
   * and on a wall, that wall's slope and bend. The frame of any other is level. */
  const TgNode **nodes;
  TgNode *extra;
} TgSpace;

/* The first of a rank's elements; for rank = size, the number of elements. */
static inline int32_t TgFirstElement(const TgMesh *mesh, int rank, int size)
{
  return (int32_t)(((int64_t)mesh->element_count * rank + size - 1) / size);
}

static inline const TgNode *TgSpaceNode(const TgSpace *space, int32_t local)
{
  return space->nodes[space->numbers[local]];
}

/* The numbers of the nodes of any element of the mesh. */
static inline int32_t *TgElementNodes(const TgSpace *space, int32_t element)
{
  return space->elements + (size_t)element * (size_t)space->element_size;
}

/* Whether its matrix is factored. Multigrid is for quartics between smooth walls. */
static inline bool TgSpaceIsFactored(const TgSpace *space)
{
  return space->mesh->gradings || space->degree > 4;
}

/* Not collective. The mesh must outlive the space. Destroy it also after a failure. */
TgStatus TgSpaceCreate(MPI_Comm comm, const TgMesh *mesh, int degree, TgSpace *space);
void TgSpaceDestroy(TgSpace *space);

/* The rest is collective. */

/* Links the six entries of each ghost, as leaves, to those of its owner. */
PetscErrorCode TgSpaceCreateHalo(const TgSpace *space, PetscSF *halo);
/* ghosts = their owners' entries; and owned += the entries of their ghosts. */
PetscErrorCode TgHaloFetch(PetscSF halo, MPI_Datatype type, const void *owned, void *ghosts);
PetscErrorCode TgHaloAdd(PetscSF halo, MPI_Datatype type, const void *ghosts, void *owned);

/* With six entries a node. */
PetscErrorCode TgSpaceCreateVector(const TgSpace *space, Vec *vector);

#endif
