#include "fem/solvers/preconditioners.h"

/* Counts a neighbour once for each element that it shares with the node, which errs on the safe side. */
static void CountNeighbours(const TgSpace *space, PetscInt *inside, PetscInt *outside)
{
  for (int32_t e = 0; e < space->mesh->element_count; e++) {
    int32_t rows[TG_ELEMENT_NODES], owned = 0;
    for (int i = 0; i < space->element_size; i++) {
      const int32_t row = TgElementNodes(space, e)[i] - space->first;
      if (row >= 0 && row < space->owned) rows[owned++] = row;
    }
    for (int i = 0; i < owned; i++) {
      inside[rows[i]] = PetscMin(space->owned, PetscMax(inside[rows[i]], 1) + owned - 1);
      outside[rows[i]] =
          PetscMin(space->total - space->owned, outside[rows[i]] + space->element_size - owned);
    }
  }
}

static PetscErrorCode CreateMatrix(const TgSpace *space, Mat *matrix)
{
  PetscInt *inside = NULL, *outside = NULL;
  PetscFunctionBeginUser;
  PetscCall(MatCreate(space->comm, matrix));
  PetscCall(MatSetSizes(*matrix, TG_FIELDS * space->owned, TG_FIELDS * space->owned, PETSC_DETERMINE,
                        PETSC_DETERMINE));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(PetscCalloc2(space->owned + 1, &inside, space->owned + 1, &outside));
  CountNeighbours(space, inside, outside);
  const PetscErrorCode code = MatXAIJSetPreallocation(*matrix, TG_FIELDS, inside, outside, NULL, NULL);
  PetscCall(PetscFree2(inside, outside));
  PetscCall(code);
  PetscCall(MatSetOption(*matrix, MAT_IGNORE_ZERO_ENTRIES, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgAssemble(const TgOperator *op, Mat *matrix)
{
  enum { MOST_ROWS = TG_FIELDS * TG_ELEMENT_NODES };
  const TgSpace *const space = op->space;
  const PetscInt size = TG_FIELDS * space->element_size;
  PetscInt rows[MOST_ROWS];
  double values[MOST_ROWS * MOST_ROWS];
  PetscFunctionBeginUser;
  PetscCall(CreateMatrix(space, matrix));
  for (int32_t e = 0; e < space->element_count; e++) {
    const int32_t *const nodes = TgElementNodes(space, space->first_element + e);
    for (PetscInt i = 0; i < size; i++) rows[i] = TG_FIELDS * nodes[i / TG_FIELDS] + i % TG_FIELDS;
    TgElementMatrix(op, e, values);
    PetscCall(MatSetValues(*matrix, size, rows, size, rows, values, ADD_VALUES));
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatSetOption(*matrix, MAT_SPD, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}
