#include "base/legendre.h"
#include "check.h"
#include "meshes/columns/columns.h"
#include "meshes/graded/graded.h"

#include <stdio.h>
#include <unistd.h>

static TgMesh *Create(const char *formula, double eps, TgResolution resolution)
{
  TgGap *gap = NULL;
  TgMesh *mesh = NULL;
  assert_ok(TgGapCreateFormula(formula, &gap));
  assert_ok(TgMeshCreate(&(TgChannel){.top = gap, .gap = gap}, eps, resolution, &mesh));
  TgGapDestroy(gap);
  return mesh;
}

static TgStatus Read(const char *path, const char *formula, double eps, TgMesh **mesh)
{
  TgGap *gap = NULL;
  assert_ok(TgGapCreateFormula(formula, &gap));
  const TgStatus status = TgMeshRead(path, &(TgChannel){.top = gap, .gap = gap}, eps, mesh);
  TgGapDestroy(gap);
  return status;
}

static const char SINE[] = "0.6 + 0.4*sin(2*pi*x)";

static void FollowsThePapersRule(void **state)
{
  (void)state;
  enum { N = 16 };
  TgMesh *const mesh = Create(SINE, 0.099, (TgResolution){.across = N});
  const int along = mesh->resolution.along;
  assert_between(along - N * sqrt(5) / 0.099, 0, 4);
  assert_int_equal(mesh->element_count, 2 * (N / 4) * (along / 4));
  for (int32_t n = 0; n < mesh->node_count; n++) {
    const TgNode *const node = &mesh->nodes[n];
    const int i = n / (N + 1), j = n % (N + 1);
    assert_near(node->h, 0.6 + 0.4 * sin(2 * TG_PI * node->x), 1e-15);
    assert_near(node->h_xx, -1.6 * TG_PI * TG_PI * sin(2 * TG_PI * node->x), 1e-13);
    assert_near(node->y, node->h * j / N, 1e-15);
    assert_int_equal(node->wall, j == 0 ? TG_BOTTOM_WALL : j == N ? TG_TOP_WALL : TG_INTERIOR);
    assert_int_equal(node->twin, i == along ? j : n);
    if (i < along) assert_relative(node[N + 1].x - node->x, 0.099 * node->h / N, 0.05);
  }
  TgMeshDestroy(mesh);
}

static void ResolvesAFeatureShorterThanTheGap(void **state)
{
  (void)state;
  TgMesh *const mesh = Create("1 - 0.1*exp(-(200*cos(pi*x))^2)", 0.1, (TgResolution){.across = 8});
  int inside = 0;
  for (int32_t n = 0; n < mesh->node_count; n++)
    inside += mesh->nodes[n].wall == TG_TOP_WALL && mesh->nodes[n].h < 0.99;
  assert_between(inside, 16, 400);
  TgMeshDestroy(mesh);
}

static void AnyAspectRatioCanBeMeshed(void **state)
{
  (void)state;
  for (int power = -12; power <= 6; power += 6) {
    TgMesh *const mesh = Create(SINE, pow(10, power), (TgResolution){.across = 8, .along = 64});
    assert_int_equal(mesh->nodes[mesh->node_count - 1].twin, 8);
    TgMeshDestroy(mesh);
  }
}

static void FilesReadBack(void **state)
{
  (void)state;
  const char *const path = "round_trip.msh";
  TgMesh *const written = Create(SINE, 0.3, (TgResolution){.across = 8}), *read = NULL;
  assert_ok(TgMeshWrite(written, ".", path));
  assert_ok(Read(path, SINE, 0.3, &read));
  assert_int_equal(read->resolution.along, written->resolution.along);
  assert_int_equal(read->element_count, written->element_count);
  for (int32_t e = 0; e < read->element_count; e++)
    for (int i = 0; i < TG_ELEMENT_NODES; i++) {
      const TgNode *a = &read->nodes[read->elements[e].nodes[i]],
                   *b = &written->nodes[written->elements[e].nodes[i]];
      assert_near(a->x, b->x, 1e-14);
      assert_near(a->y, b->y, 1e-14);
      assert_near(read->nodes[a->twin].x, written->nodes[b->twin].x, 1e-14);
      assert_int_equal(a->wall, b->wall);
    }
  TgMeshDestroy(read);

  assert_fails(Read(path, SINE, 0.2, &read), TG_BAD_INPUT, "the eps that the mesh was made for");
  assert_fails(Read(path, "0.6 + 0.39*sin(2*pi*x)", 0.3, &read), TG_BAD_INPUT, "give the gap");
  assert_int_equal(truncate(path, 20000), 0);
  assert_fails(Read(path, SINE, 0.3, &read), TG_BAD_INPUT, "cut short");
  assert_int_equal(remove(path), 0);
  assert_fails(Read(path, SINE, 0.3, &read), TG_BAD_INPUT, "No such file");
  TgMeshDestroy(written);
}

static TgChannel Between(const char *bottom, const char *top)
{
  TgCurve *walls[2];
  TgChannel channel;
  for (int i = 0; i < 2; i++)
    assert_ok(TgCurveOfFormula(TG_CURVE_WALL, i ? top : bottom, 0, NULL, &walls[i]));
  assert_ok(TgChannelBetween(walls[0], walls[1], (TgDrive){.value = 0}, &channel));
  for (int i = 0; i < 2; i++) TgCurveRelease(walls[i]);
  return channel;
}

static void SwappedWallsMirrorTheMeshAndFilesHoldBoth(void **state)
{
  (void)state;
  enum { N = 12 };
  TgChannel upright = Between("0.05*cos(12*pi*x)", "1+0.1*sin(6*pi*x)"),
            swapped = Between("-1-0.1*sin(6*pi*x)", "-0.05*cos(12*pi*x)");
  TgMesh *mesh = NULL, *mirror = NULL, *read = NULL;
  assert_ok(TgMeshCreate(&upright, 0.2, (TgResolution){.across = N}, &mesh));
  assert_ok(TgMeshCreate(&swapped, 0.2, (TgResolution){.across = N}, &mirror));
  assert_int_equal(mesh->node_count, mirror->node_count);
  for (int32_t n = 0; n < mesh->node_count; n += N + 1) {
    const TgNode *const column = &mesh->nodes[n];
    for (int j = 0; j <= N; j++) assert_near(column[j].y, -mirror->nodes[n + N - j].y, 1e-9);
    assert_near(column[0].y, 0.05 * cos(12 * TG_PI * column->x), 1e-14);
    assert_near(TgNodeSlope(&column[N]), 0.6 * TG_PI * cos(6 * TG_PI * column->x), 1e-13);
    assert_between(column[1].s, 0, 1 - column[N - 1].s); /* the lower wall has the shorter waves */
  }
  assert_ok(TgMeshWrite(mesh, ".", "two_walls.msh"));
  assert_fails(TgMeshRead("two_walls.msh", &swapped, 0.2, &read), TG_BAD_INPUT, "the lower wall");
  assert_ok(TgMeshRead("two_walls.msh", &upright, 0.2, &read));
  assert_int_equal(remove("two_walls.msh"), 0);
  for (int32_t e = 0; e < read->element_count; e++)
    assert_near(read->nodes[read->elements[e].nodes[12]].y, mesh->nodes[mesh->elements[e].nodes[12]].y,
                1e-14);
  TgMeshDestroy(read);
  TgMeshDestroy(mirror);
  TgMeshDestroy(mesh);
  TgChannelRelease(&upright);
  TgChannelRelease(&swapped);
}

static void WriteScript(const char *path)
{
  FILE *const file = fopen(path, "w");
  assert_non_null(file);
  assert_true(fputs("Printf(\"ran\") > \"script_ran.txt\";\n", file) >= 0);
  assert_int_equal(fclose(file), 0);
}

static void ScriptsAreNeverRun(void **state)
{
  (void)state;
  TgMesh *const written = Create(SINE, 0.3, (TgResolution){.across = 4}), *read = NULL;
  WriteScript("script.msh");
  assert_fails(Read("script.msh", SINE, 0.3, &read), TG_BAD_INPUT, "not a Gmsh mesh");
  assert_ok(TgMeshWrite(written, ".", "script.msh"));
  WriteScript("script.msh.opt");
  assert_ok(Read("script.msh", SINE, 0.3, &read));
  assert_false(remove("script.msh") || remove("script.msh.opt"));
  assert_int_not_equal(remove("script_ran.txt"), 0);
  TgMeshDestroy(read);
  TgMeshDestroy(written);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(FollowsThePapersRule),
                                     cmocka_unit_test(ResolvesAFeatureShorterThanTheGap),
                                     cmocka_unit_test(AnyAspectRatioCanBeMeshed),
                                     cmocka_unit_test(FilesReadBack),
                                     cmocka_unit_test(SwappedWallsMirrorTheMeshAndFilesHoldBoth),
                                     cmocka_unit_test(ScriptsAreNeverRun)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
