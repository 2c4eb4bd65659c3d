#include "check.h"
#include "fem/integrals.h"
#include "fem/manufactured.h"
#include "fem/solvers/preconditioners.h"
#include "meshes/columns/columns.h"
#include "text/status.h"

typedef struct {
  TgMesh *mesh;
  TgFlow *flow;
  TgStokesReport report;
} Solved;

static Solved SolveAbove(const char *bottom, const char *formula, double eps, TgResolution resolution,
                         TgStokesProblem problem)
{
  Solved solved = {0};
  TgCurve *wall = NULL, *gap = NULL;
  TgChannel channel;
  if (bottom) assert_ok(TgCurveOfFormula(TG_CURVE_WALL, bottom, 0, NULL, &wall));
  assert_ok(TgGapCreateFormula(formula, &gap));
  assert_ok(TgChannelAbove(wall, gap, (TgDrive){.value = 0}, &channel));
  assert_ok(TgMeshCreate(&channel, eps, resolution, &solved.mesh));
  assert_ok(TgStokesSolve(MPI_COMM_WORLD, solved.mesh, &problem, NULL, &solved.flow, &solved.report));
  TgChannelRelease(&channel);
  TgCurveRelease(wall);
  TgCurveRelease(gap);
  return solved;
}

static Solved Solve(const char *formula, double eps, TgResolution resolution, TgStokesProblem problem)
{
  return SolveAbove(NULL, formula, eps, resolution, problem);
}

static void Release(Solved solved)
{
  TgFlowDestroy(solved.flow);
  TgMeshDestroy(solved.mesh);
}

static void AddFlux(void *context, const TgLine *line)
{
  for (int j = 0; j < line->count; j++)
    *(long double *)context += line->h * line->weights[j] * line->states[j].at[TG_U];
}

/* By a rule that the solver does not use. */
static double Flux(const TgFlow *flow)
{
  long double flux = 0;
  TgFlowVisitLines(flow, 8, 4, &(TgCuts){1, (const double[]){0, 1}}, AddFlux, &flux);
  MPI_Allreduce(MPI_IN_PLACE, &flux, 1, MPI_LONG_DOUBLE, MPI_SUM, flow->space.comm);
  return (double)flux;
}

static TgWallMotion Slide(void *context, const TgNode *node)
{
  const TgSpeeds speeds = context ? *(const TgSpeeds *)context : (TgSpeeds){-0.5, 1};
  return (TgWallMotion){node->wall == TG_TOP_WALL ? speeds.top : speeds.bottom, 0};
}

static const TgStokesProblem SLIDING = {.wall = Slide};

static void ManufacturedSolutionConvergesOneOrderAboveTheDegree(void **state)
{
  (void)state;
  static const struct {
    TgResolution coarse;
    double error;
  } CASES[] = {{{12, 96, .degree = 4}, 2e-6}, {{8, 64, .degree = 6}, 2e-8}, {{8, 48, .degree = 8}, 5e-11}};
  for (size_t i = 0; i < sizeof CASES / sizeof CASES[0]; i++) {
    const TgResolution mesh = CASES[i].coarse,
                       halved = {2 * mesh.across, 2 * mesh.along, .degree = mesh.degree};
    const Solved coarse =
        SolveAbove(MANUFACTURED_BOTTOM, MANUFACTURED_GAP, MANUFACTURED_EPS, mesh, ManufacturedProblem());
    const Solved fine =
        SolveAbove(MANUFACTURED_BOTTOM, MANUFACTURED_GAP, MANUFACTURED_EPS, halved, ManufacturedProblem());
    const TgState before = ManufacturedErrors(coarse.flow), after = ManufacturedErrors(fine.flow);
    for (int f = 0; f < TG_FIELDS; f++) {
      const double order = log2(before.at[f] / after.at[f]);
      print_message("degree %d, field %d: error %.2e, order %.2f\n", mesh.degree, f, after.at[f], order);
      assert_between(order, mesh.degree + 0.8, mesh.degree + 1.7);
      assert_between(after.at[f], 0, CASES[i].error);
    }
    assert_near(log2(coarse.report.functional / fine.report.functional), mesh.degree, 0.1);
    /* The factor is that of the kernel's matrix. */
    if (mesh.degree > 4) assert_between(fine.report.iterations, 1, 3);
    Release(coarse);
    Release(fine);
  }
}

static void ManufacturedSolutionWithInertiaConvergesAsFast(void **state)
{
  (void)state;
  static const TgResolution MESHES[][2] = {{{12, 64, .degree = 4}, {24, 128, .degree = 4}},
                                           {{8, 48, .degree = 6}, {16, 96, .degree = 6}}};
  double re = 15;
  for (size_t i = 0; i < sizeof MESHES / sizeof MESHES[0]; i++) {
    TgState errors[2];
    for (int m = 0; m < 2; m++) {
      const Solved solved = SolveAbove(MANUFACTURED_BOTTOM, MANUFACTURED_GAP, MANUFACTURED_EPS, MESHES[i][m],
                                       ManufacturedWithInertia(&re));
      errors[m] = ManufacturedErrors(solved.flow);
      Release(solved);
    }
    for (int f = 0; f < TG_FIELDS; f++) {
      const double order = log2(errors[0].at[f] / errors[1].at[f]);
      print_message("degree %d, field %d: error %.2e, order %.2f\n", MESHES[i]->degree, f, errors[1].at[f],
                    order);
      assert_between(order, MESHES[i]->degree + 0.7, MESHES[i]->degree + 2.5);
    }
  }
}

/* Inertia makes the flow lopsided, so here the mirror image is not the same flow run backwards. */
static void ReversedDriveMirrorsTheFlowWithInertia(void **state)
{
  (void)state;
  const double x[] = {0.2, 0.8}, s[] = {0.6, 0.6}, signs[TG_FIELDS] = {-1, 1, 1, -1, -1, 1};
  TgState at[2][2];
  for (int i = 0; i < 2; i++) {
    const double sign = i ? -1 : 1;
    const Solved solved = Solve("1-0.3*cos(2*pi*x)", 0.2, (TgResolution){8, 32, .degree = 8},
                                (TgStokesProblem){Slide, .context = &(TgSpeeds){sign, 0},
                                                  .drive_value = 2 * sign, .tolerance = 1e-9, .re = 30});
    for (int j = 0; j < 2; j++) at[i][j] = TgFlowAt(solved.flow, x[j], s[j]);
    Release(solved);
  }
  for (int f = 0; f < TG_FIELDS; f++) assert_between(at[1][1].at[f] - signs[f] * at[0][0].at[f], -1e-5, 1e-5);
  assert_true(fabs(at[0][1].at[TG_U] - at[0][0].at[TG_U]) > 0.01);
}

static void CouetteFlowIsExact(void **state)
{
  (void)state;
  const Solved solved = Solve("0.5", 0.1, (TgResolution){.across = 8}, SLIDING);
  for (int32_t n = 0; n < solved.flow->space.total; n++) {
    const TgState exact = {{3 * solved.flow->space.nodes[n]->y - 0.5, 0, 0, -3, 3, 0}};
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

/* Q and the shear are those of a Ritz solve for the stream function, good to seven digits. */
static const struct {
  const char *bottom, *gap;
  TgSpeeds speeds;
  double dp, eps, Q, shear;
} CHANNELS[] = {
    {"0", "0.7-0.3*cos(2*pi*x)", {0, 0}, 1, 0.5, 0.0128327101077, 0.250332860905},
    {"0.2*sin(2*pi*x)", "0.5", {0, 0}, 1, 0.3, 0.00904993725871, 0.216572114531},
    {"0.1*cos(2*pi*x)+0.05*sin(4*pi*x)",
     "0.7+0.25*sin(2*pi*x+1)-0.1*cos(2*pi*x)-0.05*sin(4*pi*x)",
     {0.7, -1},
     2,
     0.3,
     -0.0459504369412,
     -1.87174850893},
    {"-0.25-0.15*cos(2*pi*x)", "0.5+0.3*cos(2*pi*x)", {-1, -1}, -3, 0.4, -0.271463607364, 1.87326287811}};
enum { CHANNEL_COUNT = sizeof CHANNELS / sizeof CHANNELS[0] };

static Solved SolveChannel(int i, double eps, int across, TgDriveKind drive)
{
  TgSpeeds speeds = CHANNELS[i].speeds;
  const TgStokesProblem problem = {.wall = Slide,
                                   .context = &speeds,
                                   .drive = drive,
                                   .drive_value = drive == TG_DRIVE_DP ? CHANNELS[i].dp : CHANNELS[i].Q,
                                   .tolerance = 1e-9};
  return SolveAbove(CHANNELS[i].bottom, CHANNELS[i].gap, eps, (TgResolution){.across = across}, problem);
}

static void EitherDriveGivesTheReferenceFlow(void **state)
{
  (void)state;
  for (int i = 0; i < CHANNEL_COUNT; i++)
    for (TgDriveKind drive = TG_DRIVE_DP; drive <= TG_DRIVE_FLUX; drive++) {
      const Solved solved = SolveChannel(i, CHANNELS[i].eps, 28, drive);
      assert_relative(Flux(solved.flow), CHANNELS[i].Q, drive == TG_DRIVE_DP ? 1e-6 : 1e-13);
      assert_relative(solved.flow->dp, CHANNELS[i].dp, 1e-6);
      assert_relative(TgFlowBottomShear(solved.flow), CHANNELS[i].shear, 1e-6);
      assert_between(solved.report.functional, 1e-7, 1e-2);
      Release(solved);
    }
}

static void TwoCurvedWallsTakeFewIterations(void **state)
{
  (void)state;
  static const double EPS[] = {0.01, 0.2, 0.5};
  for (int i = 0; i < CHANNEL_COUNT; i++)
    for (size_t k = 0; k < sizeof EPS / sizeof EPS[0]; k++) {
      const Solved solved = SolveChannel(i, EPS[k], k ? 12 : 4, TG_DRIVE_DP);
      assert_between(solved.report.iterations, 1, 30);
      Release(solved);
    }
}

static void CholeskyAgreesWithMultigrid(void **state)
{
  (void)state;
  const Solved multigrid = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 8}, SLIDING);
  assert_int_equal(PetscOptionsInsertString(NULL, "-thingap_ksp_type preonly -thingap_pc_type cholesky"), 0);
  const Solved cholesky = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 8}, SLIDING);
  assert_int_equal(PetscOptionsClear(NULL), 0);
  TgState by_area, by_section;
  assert_ok(TgFlowDistance(multigrid.flow, cholesky.flow, &by_area, &by_section));
  assert_int_equal(cholesky.report.iterations, 1);
  for (int f = 0; f < TG_FIELDS; f++) assert_near(sqrt(by_area.at[f]), 0, 1e-11);
  Release(multigrid);
  Release(cholesky);
}

/* Gives the flux over that with no options, or NaN if there is no flow. */
static TgStatus SolveWith(const char *options, double *flux)
{
  const Solved plain = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 4, .along = 32}, SLIDING);
  TgFlow *flow = NULL;
  TgStokesReport report;
  assert_int_equal(PetscOptionsInsertString(NULL, options), 0);
  const TgStatus status = TgStokesSolve(MPI_COMM_WORLD, plain.mesh, &SLIDING, NULL, &flow, &report);
  assert_int_equal(PetscOptionsClear(NULL), 0);
  *flux = flow ? Flux(flow) / Flux(plain.flow) : NAN;
  TgFlowDestroy(flow);
  Release(plain);
  return status;
}

static void FailureToConvergeIsReported(void **state)
{
  (void)state;
  static const char *const OPTIONS[] = {"-thingap_no_prefix -ksp_max_it 2",
                                        "-thingap_ksp_type preonly",
                                        "-thingap_ksp_rtol 0.03",
                                        "-thingap_ksp_atol 1e9",
                                        "-thingap_ksp_type gmres -thingap_ksp_atol 1e9",
                                        "-thingap_ksp_convergence_test skip -thingap_ksp_max_it 2",
                                        "-thingap_ksp_type preonly -thingap_pc_type jacobi"};
  for (size_t i = 0; i < sizeof OPTIONS / sizeof OPTIONS[0]; i++) {
    double flux = 0;
    assert_fails(SolveWith(OPTIONS[i], &flux), TG_FAILED, "did not converge");
    assert_true(isnan(flux));
  }
}

static void OnlyItsOwnOptionsReachTheSolver(void **state)
{
  (void)state;
  static const char *const OPTIONS[] = {
      "-ksp_max_it 1 -pc_type nonesuch -mg_levels_ksp_type nonesuch",
      "-mg_p1_pc_type nonesuch -mg_p2_mg_levels_ksp_type nonesuch",
      "-thingap_pc_type icc",
      "-thingap_pc_type ilu -thingap_ksp_type gmres -thingap_ksp_gmres_restart 200",
      "-thingap_ksp_type gmres",
      "-thingap_mg_levels_ksp_max_it 2"};
  for (size_t i = 0; i < sizeof OPTIONS / sizeof OPTIONS[0]; i++) {
    double flux = 0;
    assert_ok(SolveWith(OPTIONS[i], &flux));
    assert_near(flux, 1, 1e-10);
  }
}

static bool CountDown(TgStepKind kind, const char *message, void *context)
{
  (void)kind;
  (void)message;
  return --*(int *)context > 0;
}

static void AWatcherCancelsTheIteration(void **state)
{
  (void)state;
  const Solved solved = Solve(MANUFACTURED_GAP, 0.2, (TgResolution){.across = 8}, SLIDING);
  TgFlow *flow = NULL;
  TgStokesReport report;
  int polls = 3;
  const TgWatcher before = TgProgressWatch((TgWatcher){CountDown, &polls});
  assert_fails(TgStokesSolve(MPI_COMM_WORLD, solved.mesh, &SLIDING, NULL, &flow, &report), TG_FAILED,
               "cancelled");
  TgProgressWatch(before);
  assert_int_equal(polls, 0);
  Release(solved);
}

/* The distance between the kernel's products with z in single and in double precision. */
static double SingleError(const TgOperator *op, Vec z)
{
  const int32_t nodes = op->space->owned, count = TG_FIELDS * nodes;
  double *entries = NULL, *const product = test_calloc((size_t)count, sizeof *product), squares = 0;
  float *const in = test_calloc(2 * (size_t)count, sizeof *in), *const out = in + count;
  assert_false(VecGetArray(z, &entries));
  for (int32_t i = 0; i < count; i++) in[i] = (float)entries[i];
  op->kernel->apply(&op->batches, (TgVector){nodes, entries, NULL}, NULL, (TgVector){nodes, product, NULL},
                    NULL);
  op->kernel->apply_single(&op->batches, (TgSingleVector){nodes, in, NULL},
                           (TgSingleVector){nodes, out, NULL});
  for (int32_t i = 0; i < count; i++) squares += pow(out[i] - product[i], 2);
  assert_false(VecRestoreArray(z, &entries));
  test_free(product);
  test_free(in);
  return sqrt(squares);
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
    assert_between(SingleError(&op, z) / size, 1e-9, 1e-6);
  }
  assert_false(VecDestroy(&noise) || VecDestroy(&z) || VecDestroy(&expected) || MatDestroy(&assembled) ||
               TgOperatorDestroy(&op));
  Release(solved);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ManufacturedSolutionConvergesOneOrderAboveTheDegree),
                                     cmocka_unit_test(ManufacturedSolutionWithInertiaConvergesAsFast),
                                     cmocka_unit_test(ReversedDriveMirrorsTheFlowWithInertia),
                                     cmocka_unit_test(CouetteFlowIsExact),
                                     cmocka_unit_test(IterationsHardlyDependOnMeshOrGap),
                                     cmocka_unit_test(EitherDriveGivesTheReferenceFlow),
                                     cmocka_unit_test(TwoCurvedWallsTakeFewIterations),
                                     cmocka_unit_test(CholeskyAgreesWithMultigrid),
                                     cmocka_unit_test(OnlyItsOwnOptionsReachTheSolver),
                                     cmocka_unit_test(AWatcherCancelsTheIteration),
                                     cmocka_unit_test(FailureToConvergeIsReported),
                                     cmocka_unit_test(AllKernelsApplyTheSameMatrix)};
  if (PetscInitialize(&argc, &argv, NULL, NULL)) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return PetscFinalize() || failures;
}
