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

PetscErrorCode TgAssemblyBegin(const TgSpace *space, Mat *matrix)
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

PetscErrorCode TgAssemblyAdd(const TgSpace *space, int32_t element, const double *values, Mat matrix)
{
  const PetscInt size = TG_FIELDS * space->element_size;
  PetscInt rows[TG_FIELDS * TG_ELEMENT_NODES];
  PetscFunctionBeginUser;
  for (int i = 0; i < space->element_size; i++) {
    const int32_t node = TgElementNodes(space, element)[i];
    for (int f = 0; f < TG_FIELDS; f++)
      rows[TG_FIELDS * i + f] = TgIsFixed(space->mesh, space->nodes[node], f) ? -1 : TG_FIELDS * node + f;
  }
  PetscCall(MatSetValues(matrix, size, rows, size, rows, values, ADD_VALUES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgAssemblyEnd(const TgSpace *space, Mat matrix)
{
  PetscFunctionBeginUser;
  for (int32_t n = 0; n < space->owned; n++)
    for (int f = 0; f < TG_FIELDS && TgSpaceNode(space, n)->wall; f++) {
      const PetscInt row = TG_FIELDS * (space->first + n) + f;
      const double one = 1;
      if (TgIsFixed(space->mesh, TgSpaceNode(space, n), f))
        PetscCall(MatSetValues(matrix, 1, &row, 1, &row, &one, ADD_VALUES));
    }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgAssemble(const TgOperator *op, Mat *matrix)
{
  double values[TG_FIELDS * TG_ELEMENT_NODES * TG_FIELDS * TG_ELEMENT_NODES];
  PetscFunctionBeginUser;
  PetscCall(TgAssemblyBegin(op->space, matrix));
  for (int32_t e = 0; e < op->space->element_count; e++) {
    TgElementMatrix(op, e, values);
    PetscCall(TgAssemblyAdd(op->space, op->space->first_element + e, values, *matrix));
  }
  PetscCall(TgAssemblyEnd(op->space, *matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}
