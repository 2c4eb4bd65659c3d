/* A mesh that Gmsh's own mesher makes, inside a spline through points of the wall, as a user would. */
#include "base/legendre.h"
#include "check.h"
#include "meshes/gmsh/model.h"

#include <stdio.h>

static const double EPS = 0.3;

static void WriteGeometry(const char *path, bool periodic)
{
  enum { POINTS = 800 };
  FILE *const file = fopen(path, "w");
  assert_non_null(file);
  for (int i = 0; i <= POINTS; i++)
    (void)fprintf(file, "Point(%d) = {%.17g, %.17g, 0, %g};\n", i + 1, (double)i / POINTS,
                  EPS * (0.6 + 0.4 * sin(2 * TG_PI * i / POINTS)), periodic || i ? 0.015 : 0.005);
  (void)fprintf(file,
                "Point(1001) = {0, 0, 0, 0.015}; Point(1002) = {1, 0, 0, 0.015};\n"
                "Line(1) = {1001, 1002}; Line(2) = {1002, %d}; Spline(3) = {1:%d}; Line(4) = {1001, 1};\n"
                "Curve Loop(1) = {4, 3, -2, -1}; Plane Surface(1) = {1}; %s\n",
                POINTS + 1, POINTS + 1, periodic ? "Periodic Curve {2} = {4} Translate {1, 0, 0};" : "");
  assert_int_equal(fclose(file), 0);
}

static TgStatus SolveOnNewMesh(bool periodic, int degree, TgSummary *summary)
{
  TgGmshModel model;
  int error = 0;
  WriteGeometry("unstructured.geo", periodic);
  assert_ok(TgGmshModelOpen(&model));
  gmshOptionSetNumber("Mesh.MeshSizeExtendFromBoundary", 1, &error);
  gmshOptionSetNumber("Mesh.MeshSizeFromPoints", 1, &error);
  gmshMerge("unstructured.geo", &error);
  if (!error) gmshModelMeshGenerate(2, &error);
  if (!error) gmshModelMeshSetOrder(degree, &error);
  if (!error) gmshWrite("unstructured.msh", &error);
  assert_ok(TgGmshCheck(error, TG_FAILED));
  TgGmshModelClose(&model);

  TgGap *gap = NULL;
  TgSeries *series = NULL;
  TgSolution *solution = NULL;
  assert_ok(TgGapCreateSine(0.2, &gap));
  assert_ok(TgSeriesCreate(gap, (TgSpeeds){-0.5, 1}, &series));
  const TgStatus status =
      TgSolve(MPI_COMM_WORLD, series, EPS, &(TgSettings){.mesh_file = "unstructured.msh"}, &solution);
  if (solution) *summary = TgSolutionSummary(solution);
  TgSolutionDestroy(solution);
  TgSeriesDestroy(series);
  TgGapDestroy(gap);
  assert_false(remove("unstructured.geo") || remove("unstructured.msh"));
  return status;
}

/* The values are those of tests/reference/exact.csv. */
static void GivesTheReferenceFlow(void **state)
{
  (void)state;
  TgSummary summary = {0};
  assert_ok(SolveOnNewMesh(true, 2, &summary));
  assert_relative(summary.Q, 6.37395174110012e-02, 1e-7);
  assert_relative(summary.omega_norm, 2.39922943925427, 1e-7);
  assert_relative(summary.p_norm, 6.42335589721374e-01, 1e-7);
  assert_relative(summary.shear_bottom, 2.74053676396508, 1e-7);
  assert_between(summary.fe_error, 1e-9, 1e-5);
  assert_between(summary.flux_spread, 0, 1e-6);
  assert_between(summary.iterations, 1, 50);
  assert_int_equal(summary.across, 0);
}

static void RefusesOtherMeshes(void **state)
{
  (void)state;
  TgSummary summary;
  assert_fails(SolveOnNewMesh(false, 4, &summary), TG_BAD_INPUT, "is not periodic");
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(GivesTheReferenceFlow),
                                     cmocka_unit_test(RefusesOtherMeshes)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
