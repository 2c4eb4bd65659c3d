/* The quadratics are not stored, because the kernel applies them faster than memory could deliver a matrix.
 * Smoothing whole lines across the gap would save only 10 to 20% of the iterations, which does not pay for
 * its memory.
 */
#include "fem/solvers/preconditioners.h"

enum { QUADRATIC_SIZE = 6 * TG_FIELDS, LINEAR_SIZE = 3 * TG_FIELDS };

/* A linear function's value at the midpoint of the edge from vertex e, node 3 + e, is the mean of its ends.
 * So vertex v takes its own row, and half of those of the nodes 3 + v and 3 + (v + 2) % 3. */
static double ToVertex(const double *entries, int index, int stride)
{
  const int v = index / TG_FIELDS, f = index % TG_FIELDS;
  return entries[index * stride] + (entries[((3 + v) * TG_FIELDS + f) * stride] +
                                    entries[((3 + (v + 2) % 3) * TG_FIELDS + f) * stride]) /
                                       2;
}

/* Both coarse matrices are Galerkin products of the quadratics' element matrices. */
static PetscErrorCode AddToCoarseMatrices(TgMultigrid *multigrid, int32_t own)
{
  const int32_t element = multigrid->quadratics.first_element + own;
  double matrix[QUADRATIC_SIZE * QUADRATIC_SIZE], rows[LINEAR_SIZE][QUADRATIC_SIZE],
      linear[LINEAR_SIZE * LINEAR_SIZE];
  TgElementMatrix(&multigrid->quadratic_operator, own, matrix);
  for (int i = 0; i < LINEAR_SIZE; i++) {
    for (int j = 0; j < QUADRATIC_SIZE; j++) rows[i][j] = ToVertex(matrix + j, i, QUADRATIC_SIZE);
#pragma GCC unroll 18
    for (int j = 0; j < LINEAR_SIZE; j++) linear[i * LINEAR_SIZE + j] = ToVertex(rows[i], j, 1);
  }
  TgLongWavesAdd(multigrid->long_waves, element, matrix);
  return TgAssemblyAdd(&multigrid->linears, element, linear, multigrid->linear_matrix);
}

/* PETSc has no calls for BoomerAMG's settings, so they pass through the options, unless the user set them. */
static PetscErrorCode ConfigureBoomerAMG(const char *prefix, Mat matrix, KSP ksp)
{
  static const char *const SETTINGS[][2] = {
      {"coarsen_type", "HMIS"},
      {"interp_type", "ext+i"},
      {"P_max", "4"},
      {"strong_threshold", "5e-1"}, /* PETSc reads it in the host's locale */
      {"no_CF", "true"},
      {"relax_type_down", "SOR/Jacobi"},
      {"relax_type_up", "backward-SOR/Jacobi"}};
  enum { COUNT = sizeof SETTINGS / sizeof SETTINGS[0] };
  PetscBool given[COUNT];
  char names[COUNT][128];
  PC pc = NULL;
  PetscFunctionBeginUser;
  PetscCall(KSPSetOptionsPrefix(ksp, prefix));
  PetscCall(KSPAppendOptionsPrefix(ksp, "mg_p1_"));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCHYPRE));
  PetscCall(PCHYPRESetType(pc, "boomeramg"));
  for (int i = 0; i < COUNT; i++) {
    PetscCall(
        PetscSNPrintf(names[i], sizeof names[i], "-%smg_p1_pc_hypre_boomeramg_%s", prefix, SETTINGS[i][0]));
    PetscCall(PetscOptionsHasName(NULL, NULL, names[i], &given[i]));
    if (!given[i]) PetscCall(PetscOptionsSetValue(NULL, names[i], SETTINGS[i][1]));
  }
  const PetscErrorCode code = KSPSetFromOptions(ksp);
  for (int i = 0; i < COUNT; i++)
    if (!given[i]) PetscCall(PetscOptionsClearValue(NULL, names[i]));
  PetscFunctionReturn(code);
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
      const int32_t source = TgElementNodes(coarse, element)[j];
      if (weights[j] == 0 || (width > 1 && coarse->nodes[source]->wall && TgFixedOnWall(f))) continue;
      columns[count] = width * source + f;
      values[count++] = weights[j];
    }
    PetscCall(MatSetValues(matrix, 1, &row, count, columns, values, ADD_VALUES));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of each of the six unknowns. From the linears, those that are fixed on a wall are left out, since BoomerAMG
 * does not keep them at zero. */
static PetscErrorCode CreateInterpolation(const TgSpace *coarse, const TgSpace *fine, Mat *matrix)
{
  const bool open_only = coarse->degree == 1;
  const int width = open_only ? TG_FIELDS : 1, row_length = open_only ? 2 : coarse->element_size;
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

/* Makes pc smooth on op's space and correct from a space of lower degree, whose solver is left to the caller.
 */
static PetscErrorCode ConfigureTwoLevels(const TgOperator *op, const TgSpace *coarse, PC pc,
                                         KSP *coarse_solver)
{
  Mat interpolation = NULL;
  KSP smoother = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, 2, NULL));
  PetscCall(PCMGSetGalerkin(pc, PC_MG_GALERKIN_NONE));
  PetscCall(CreateInterpolation(coarse, op->space, &interpolation));
  PetscCall(PCMGSetInterpolation(pc, 1, interpolation));
  PetscCall(MatDestroy(&interpolation));
  PetscCall(PCMGGetSmoother(pc, 1, &smoother));
  PetscCall(TgSmootherConfigure(op, smoother));
  PetscCall(PCMGGetCoarseSolve(pc, coarse_solver));
  PetscCall(KSPSetType(*coarse_solver, KSPPREONLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ConfigureQuadratics(const char *prefix, TgMultigrid *multigrid, KSP ksp)
{
  Mat matrix = multigrid->quadratic_operator.matrix;
  PC composite = NULL, long_waves = NULL, cycle = NULL;
  KSP linear_solver = NULL;
  PetscFunctionBeginUser;
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPGetPC(ksp, &composite));
  PetscCall(PCSetType(composite, PCCOMPOSITE));
  PetscCall(PCCompositeSetType(composite, PC_COMPOSITE_SYMMETRIC_MULTIPLICATIVE));
  PetscCall(PCCompositeAddPCType(composite, PCSHELL));
  PetscCall(PCCompositeAddPCType(composite, PCMG));
  PetscCall(PCCompositeGetPC(composite, 0, &long_waves));
  PetscCall(PCCompositeGetPC(composite, 1, &cycle));
  PetscCall(TgLongWavesFinish(multigrid->long_waves, long_waves));
  PetscCall(PCSetOptionsPrefix(cycle, prefix));
  PetscCall(PCAppendOptionsPrefix(cycle, "mg_p2_"));
  PetscCall(PCSetOperators(cycle, matrix, matrix));
  PetscCall(ConfigureTwoLevels(&multigrid->quadratic_operator, &multigrid->linears, cycle, &linear_solver));
  PetscCall(ConfigureBoomerAMG(prefix, multigrid->linear_matrix, linear_solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgMultigridConfigure(const TgOperator *quartics, PC pc, TgMultigrid *multigrid)
{
  const TgSpace *const fine = quartics->space;
  KSP quadratic_solver = NULL;
  const char *prefix = NULL;
  PetscFunctionBeginUser;
  PetscCall(PCGetOptionsPrefix(pc, &prefix));
  if (TgSpaceCreate(fine->comm, fine->mesh, 2, &multigrid->quadratics) ||
      TgSpaceCreate(fine->comm, fine->mesh, 1, &multigrid->linears))
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the coarse spaces");
  PetscCall(TgOperatorCreate(&multigrid->quadratics, &multigrid->quadratic_operator));
  PetscCall(TgLongWavesCreate(&multigrid->quadratics, &multigrid->long_waves));
  PetscCall(TgAssemblyBegin(&multigrid->linears, &multigrid->linear_matrix));
  for (int32_t e = 0; e < fine->element_count; e++) PetscCall(AddToCoarseMatrices(multigrid, e));
  PetscCall(TgAssemblyEnd(&multigrid->linears, multigrid->linear_matrix));

  PetscCall(ConfigureTwoLevels(quartics, &multigrid->quadratics, pc, &quadratic_solver));
  PetscCall(ConfigureQuadratics(prefix ? prefix : "", multigrid, quadratic_solver));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgMultigridDestroy(TgMultigrid *multigrid)
{
  PetscFunctionBeginUser;
  PetscCall(MatDestroy(&multigrid->linear_matrix));
  PetscCall(TgLongWavesDestroy(&multigrid->long_waves));
  PetscCall(TgOperatorDestroy(&multigrid->quadratic_operator));
  TgSpaceDestroy(&multigrid->linears);
  TgSpaceDestroy(&multigrid->quadratics);
  PetscFunctionReturn(PETSC_SUCCESS);
}
