#include "check.h"
#include "fem/assembly.h"
#include "fem/integrals.h"
#include "fem/manufactured.h"

typedef struct {
  TgMesh *mesh;
  TgFlow *flow;
  TgStokesReport report;
} Solved;

static Solved Solve(const char *formula, double eps, TgResolution resolution, TgStokesProblem problem)
{
  Solved solved = {0};
  TgGap *gap = NULL;
  assert_ok(TgGapCreateFormula(formula, &gap));
  assert_ok(TgMeshCreate(gap, eps, resolution, &solved.mesh));
  assert_ok(TgStokesSolve(MPI_COMM_WORLD, solved.mesh, &problem, NULL, &solved.flow, &solved.report));
  TgGapDestroy(gap);
  return solved;
}

static void Release(Solved solved)
{
  TgFlowDestroy(solved.flow);
  TgMeshDestroy(solved.mesh);
}

static TgWallMotion Slide(void *context, const TgNode *node)
{
  (void)context;
  return (TgWallMotion){node->wall == TG_TOP_WALL ? 1 : -0.5, 0};
}

static const TgStokesProblem SLIDING = {.wall = Slide};

static void ManufacturedSolutionConvergesAtOrderFive(void **state)
{
  (void)state;
  const Solved coarse = Solve(MANUFACTURED_GAP, MANUFACTURED_EPS, (TgResolution){.across = 12, .along = 96},
                              ManufacturedProblem());
  const Solved fine = Solve(MANUFACTURED_GAP, MANUFACTURED_EPS, (TgResolution){.across = 24, .along = 192},
                            ManufacturedProblem());
  const TgState before = ManufacturedErrors(coarse.flow), after = ManufacturedErrors(fine.flow);
  for (int f = 0; f < TG_FIELDS; f++) {
    print_message("field %d: error %.2e, order %.2f\n", f, after.at[f], log2(before.at[f] / after.at[f]));
    assert_between(log2(before.at[f] / after.at[f]), 4.8, 5.7);
    assert_between(after.at[f], 0, 2e-6);
  }
  Release(coarse);
  Release(fine);
}

static void CouetteFlowIsExact(void **state)
{
  (void)state;
  const Solved solved = Solve("0.5", 0.1, (TgResolution){.across = 8}, SLIDING);
  for (int32_t n = 0; n < solved.flow->space.owned; n++) {
    const TgState exact = {{3 * TgSpaceNode(&solved.flow->space, n)->y - 0.5, 0, 0, -3, 3, 0}};
    for (int f = 0; f < TG_FIELDS; f++) assert_near(solved.flow->states[n].at[f], exact.at[f], 1e-12);
  }
  double spread = 1;
  assert_ok(TgFlowFluxSpread(solved.flow, &spread));
  assert_near(spread, 0, 1e-13);
  assert_near(TgFlowBottomShear(solved.flow), 3, 1e-12);
  Release(solved);
}

static void IterationsHardlyDependOnMeshOrGap(void **state)
{
  (void)state;
  static const char *const GAPS[] = {"0.6 + 0.4*sin(2*pi*x)", "0.505 + 0.495*sin(2*pi*x)"};
  const struct {
    double eps;
    int across;
  } cases[] = {{0.3, 8}, {0.3, 64}, {0.1, 16}, {0.04, 8}};
  int fewest = 1000, most = 0;
  for (int g = 0; g < 2; g++)
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
      const Solved solved = Solve(GAPS[g], cases[i].eps, (TgResolution){.across = cases[i].across}, SLIDING);
      fewest = PetscMin(fewest, solved.report.iterations);
      most = PetscMax(most, solved.report.iterations);
      Release(solved);
    }
  assert_between(most, fewest, PetscMin(2 * fewest - 1, 45));
}

static void CholeskyAgreesWithMultigrid(void **state)
{
  (void)state;
  const Solved multigrid = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 8}, SLIDING);
  assert_int_equal(PetscOptionsInsertString(NULL, "-ksp_type preonly -pc_type cholesky"), 0);
  const Solved cholesky = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 8}, SLIDING);
  assert_int_equal(PetscOptionsClear(NULL), 0);
  TgState by_area, by_section;
  assert_ok(TgFlowDistance(multigrid.flow, cholesky.flow, &by_area, &by_section));
  assert_int_equal(cholesky.report.iterations, 1);
  for (int f = 0; f < TG_FIELDS; f++) assert_near(sqrt(by_area.at[f]), 0, 1e-11);
  Release(multigrid);
  Release(cholesky);
}

static void FailureToConvergeIsReported(void **state)
{
  (void)state;
  const Solved solved = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 8}, SLIDING);
  TgFlow *flow = NULL;
  TgStokesReport report;
  assert_int_equal(PetscOptionsInsertString(NULL, "-ksp_max_it 2"), 0);
  assert_fails(TgStokesSolve(MPI_COMM_WORLD, solved.mesh, &SLIDING, NULL, &flow, &report), TG_FAILED,
               "did not converge");
  assert_int_equal(PetscOptionsClear(NULL), 0);
  assert_null(flow);
  Release(solved);
}

/* The reference is the assembled matrix of the fastest kernel. */
static void AllKernelsApplyTheSameMatrix(void **state)
{
  (void)state;
  const Solved solved = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 4, .along = 20}, SLIDING);
  const TgKernel *kernels[3];
  TgOperator op;
  Mat assembled = NULL;
  Vec noise = NULL, z = NULL, expected = NULL;
  assert_false(TgOperatorCreate(&solved.flow->space, &op) || TgAssemble(&op, &assembled) ||
               MatCreateVecs(assembled, &noise, &z) || VecDuplicate(z, &expected) ||
               VecSetRandom(noise, NULL) || MatMult(op.matrix, noise, z) || MatMult(assembled, z, expected));
  for (int k = TgKernelsAvailable(kernels) - 1; k >= 0; k--) {
    double error = 0, size = 0;
    op.kernel = kernels[k];
    assert_false(MatMult(op.matrix, z, noise) || VecAXPY(noise, -1, expected) ||
                 VecNorm(noise, NORM_2, &error) || VecNorm(expected, NORM_2, &size));
    assert_between(error / size, 0, 1e-14);
  }
  assert_false(VecDestroy(&noise) || VecDestroy(&z) || VecDestroy(&expected) || MatDestroy(&assembled) ||
               TgOperatorDestroy(&op));
  Release(solved);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ManufacturedSolutionConvergesAtOrderFive),
                                     cmocka_unit_test(CouetteFlowIsExact),
                                     cmocka_unit_test(IterationsHardlyDependOnMeshOrGap),
                                     cmocka_unit_test(CholeskyAgreesWithMultigrid),
                                     cmocka_unit_test(FailureToConvergeIsReported),
                                     cmocka_unit_test(AllKernelsApplyTheSameMatrix)};
  if (PetscInitialize(&argc, &argv, NULL, NULL)) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return PetscFinalize() || failures;
}
