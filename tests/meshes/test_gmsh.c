/* What Gmsh cannot fill. It meshes under OpenMP, where its exceptions would end the process. */
#include "check.h"
#include "meshes/gmsh/model.h"
#include "meshes/graded/graded.h"

static TgStatus FillQuadrilateral(const double corners[4][2])
{
  TgGmshModel model;
  int error = 0, lines[] = {1, 2, 3, 4};
  assert_ok(TgGmshModelOpen(&model));
  for (int i = 0; i < 4; i++) gmshModelGeoAddPoint(corners[i][0], corners[i][1], 0, 0.3, i + 1, &error);
  for (int i = 0; i < 4; i++) gmshModelGeoAddLine(i + 1, (i + 1) % 4 + 1, i + 1, &error);
  for (int i = 0; i < 4; i++) gmshModelGeoMeshSetTransfiniteCurve(i + 1, 2, "Progression", 1, &error);
  gmshModelGeoAddCurveLoop(lines, 4, 1, 0, &error);
  gmshModelGeoAddPlaneSurface(lines, 1, 1, &error);
  gmshModelGeoSynchronize(&error);
  assert_int_equal(error, 0);
  const TgStatus status = TgGmshGenerate();
  TgGmshModelClose(&model);
  return status;
}

static void AnErrorIsAStatusAndIsForgotten(void **state)
{
  (void)state;
  assert_fails(FillQuadrilateral((const double[4][2]){{0, 0}, {1, 1}, {1, 0}, {0, 1.5}}), TG_FAILED,
               "Gmsh: ");
  assert_ok(FillQuadrilateral((const double[4][2]){{0, 0}, {1, 0}, {1, 1}, {0, 1.5}}));
}

/* Thousands of points along the slit lie close behind the ribs' other faces. */
static void FillsASlitBetweenThinRibs(void **state)
{
  (void)state;
  TgCurve *bottom, *top;
  TgChannel channel;
  TgTriangulation triangulation;
  assert_ok(TgCurveOfPolygonText(TG_CURVE_WALL, "0,0 0.500002,0 0.500002,0.995 0.5005,0.995 0.5005,0 1,0",
                                 &bottom));
  assert_ok(TgCurveOfPolygonText(TG_CURVE_WALL, "0,1 0.4995,1 0.4995,0.005 0.5,0.005 0.5,1 1,1", &top));
  assert_ok(TgChannelBetween(bottom, top, (TgDrive){0}, &channel));
  assert_ok(TgTriangulate(&channel, 0.01, 1e-4, &triangulation));
  assert_true(triangulation.leaf_count >
              2 * 0.99 / (2 * 2e-4)); /* an edge is at most twice the slit's width */
  TgTriangulationDestroy(&triangulation);
  TgChannelRelease(&channel);
  TgCurveRelease(bottom);
  TgCurveRelease(top);
}

static void RefusesASlitThatWouldTakeMinutes(void **state)
{
  (void)state;
  TgCurve *gap = NULL;
  TgRootCount count;
  assert_ok(TgGapCreateFormula("polygon(0,0.3 0.5,0.3 0.5,1.3 0.50000001,1.3 0.50000001,0.3 1,0.3)", &gap));
  assert_fails(TgCountRoots(&(TgChannel){.top = gap, .gap = gap}, 0.001, 1e-4, &count), TG_BAD_INPUT,
               "the slit at x = 0.5");
  TgCurveRelease(gap);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(AnErrorIsAStatusAndIsForgotten),
                                     cmocka_unit_test(FillsASlitBetweenThinRibs),
                                     cmocka_unit_test(RefusesASlitThatWouldTakeMinutes)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
