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

/* The nodes of elements whose degree is higher than the mesh's. Periodic twins are one node. Each has its x
 * and s; and on a wall, that wall's slope and bend. The frame of any other is level. */
typedef struct {
  int32_t count;
  TgNode *nodes;
  int32_t *elements; /* [element][node] */
} TgExtraNodes;

typedef struct {
  MPI_Comm comm;
  const TgMesh *mesh;
  int degree, element_size;
  int32_t first_element, element_count; /* this rank's */
  int32_t total, first, owned, ghosts;  /* nodes; a rank owns those from first on */
  TgExtraNodes extra;                   /* above degree 4, these stand in for the mesh's nodes */
  int32_t *global;    /* [mesh node]: its number, or -1 for a twin, or if this degree lacks it */
  int32_t *mesh_node; /* [owned + ghosts] */
  int32_t *local;     /* [element_count][element_size], indices of mesh_node */
} TgSpace;

/* The first of a rank's elements; for rank = size, the number of elements. */
static inline int32_t TgFirstElement(const TgMesh *mesh, int rank, int size)
{
  return (int32_t)(((int64_t)mesh->element_count * rank + size - 1) / size);
}

static inline int TgElementOwner(const TgMesh *mesh, int32_t element, int size)
{
  return (int)((int64_t)element * size / mesh->element_count);
}

static inline const TgNode *TgSpaceNode(const TgSpace *space, int32_t local)
{
  return &(space->extra.nodes ? space->extra.nodes : space->mesh->nodes)[space->mesh_node[local]];
}

/* Node i of any element of the mesh, as an index of `global`. */
static inline int32_t TgElementNode(const TgSpace *space, int32_t element, int i)
{
  if (space->extra.nodes) return space->extra.elements[element * space->element_size + i];
  return space->mesh->nodes[space->mesh->elements[element].nodes[TgBasisNode(space->degree, i)]].twin;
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

/* Interpolates each of the six unknowns from a space of lower degree. With `open_only`, unknowns that are
 * fixed on a wall are left out, for a coarse solver that does not keep them at zero. */
PetscErrorCode TgSpaceCreateInterpolation(const TgSpace *coarse, const TgSpace *fine, bool open_only,
                                          Mat *matrix);

#endif
