/* Marks and settings among the heights are doubted, and the traces that they were put into are not. */
#include <stdio.h>

#include "profile/tables.h"

enum { MOST_ROWS = 100, KINDS = 6 };

/* A sine, noise, a random walk, a dimple with long tails, a rough groove, and whole numbers. */
static void FillTrace(int kind, int count, int seed, double *z)
{
  const double shift = Scatter(seed);
  for (int i = 0; i < count; i++) {
    const double t = (double)i / count, noise = Scatter(1000 * seed + i) + Scatter(1000 * seed + 500 + i);
    z[i] = (double[KINDS]){cos(2 * M_PI * (t + shift)),
                           2 * noise,
                           (i ? z[i - 1] : 0) + noise,
                           -exp(-pow(sin(M_PI * (t - (seed % 2) / 2.0)) / 0.15, 2)),
                           0.02 * noise - (fabs(t - 0.5 - shift / 2) < 0.15),
                           round(3 * sin(2 * M_PI * t) + noise)}[kind];
  }
}

/* The period is 0.24. */
static TgStatus Read(const char *head, bool has_x, int count, const double *z)
{
  char text[32 * MOST_ROWS];
  FILE *const stream = fmemopen(text, sizeof text, "w");
  (void)fputs(head, stream);
  for (int i = 0; i < count; i++) {
    if (has_x) (void)fprintf(stream, "%.5f ", 0.24 * i / count);
    (void)fprintf(stream, "%.5f\n", z[i]);
  }
  (void)fclose(stream);
  const TgProfileSettings settings = {
      .period = {0.24}, .clearance = {3}, .fit = TG_FIT_LINES, .level = TG_LEVEL_OFF};
  TgMeasured *measured;
  const TgStatus status = FitTexts(text, NULL, (TgMeasuredInput){.settings = settings}, &measured);
  TgMeasuredDestroy(measured);
  return status;
}

/* In a short column alone, a feature at an end can look just as a setting does. */
static void CleanTracesPass(void **state)
{
  (void)state;
  static const int counts[] = {12, 20, 48, MOST_ROWS};
  double z[MOST_ROWS];
  for (int trial = 0; trial < 240; trial++) {
    const int count = counts[trial / KINDS % 4];
    FillTrace(trial % KINDS, count, trial / 24 + 31 * trial, z);
    for (int has_x = count < 20; has_x < 2; has_x++)
      if (Read("", has_x, count, z)) fail_msg("trial %d: %s", trial, TgLastError());
  }
}

static void AnyNumberOfDifferentMarksIsDoubted(void **state)
{
  (void)state;
  static const double marks[][5] = {{-25400, -12700, 8888, 250, -777}, {-20, -100, -500, -2500, -12500}};
  static const int places[][5] = {{5, 17, 29, 33, 41}, {9, 10, 11, 30, 31}, {0, 7, 20, 40, 47}};
  double z[MOST_ROWS];
  for (int trial = 0; trial < 5 * 4; trial++)
    for (int kind = 0; kind < KINDS; kind++) {
      const int form = trial / 5;
      if (form == 3 && kind != 0 && kind != 4) continue; /* the smallest must dwarf the steps */
      FillTrace(kind, 48, trial, z);
      for (int i = 0; i <= trial % 5; i++) z[places[form % 3][i]] = marks[form / 3][i];
      assert_fails(Read("", true, 48, z), TG_BAD_INPUT, "-dropout");
    }
}

static void ASettingShapedLikeTheHeightsIsDoubted(void **state)
{
  (void)state;
  double z[MOST_ROWS];
  for (int i = 0; i < 48; i++) z[i] = 1.2 + sin(2 * M_PI * i / 48);
  assert_fails(Read("1.50000\n", false, 48, z), TG_BAD_INPUT, "-data_lines 2:49");
  assert_fails(Read("1.00000\n1.40000\n", false, 48, z), TG_BAD_INPUT, "-data_lines 3:50");
  assert_fails(Read("0.00000 2.00000\n", true, 48, z), TG_BAD_INPUT, "-data_lines 2:49");
  for (int i = 0; i < 48; i++) z[i] = (i % 16) / 8.0;
  assert_fails(Read("0.50000\n", false, 48, z), TG_BAD_INPUT, "-data_lines 2:49");
  FillTrace(1, 48, 1, z);
  assert_fails(Read("0.00500\n", false, 48, z), TG_BAD_INPUT, "-data_lines 2:49");
  assert_fails(Read("0.24000\n", false, 48, z), TG_BAD_INPUT, "-data_lines 2:49");
}

static void AColumnThatMayBeTheGapIsDoubted(void **state)
{
  (void)state;
#define ROWS "\n0,2,5\n1,3,7\n2,2,6\n3,1,5\n4,2,5\n"
  TgMeasured *measured;
  assert_fails(FitTexts("x,z,width" ROWS, NULL, (TgMeasuredInput){0}, &measured), TG_BAD_INPUT, "-columns");
  assert_fails(FitTexts("x,height,b (um)" ROWS, NULL, (TgMeasuredInput){0}, &measured), TG_BAD_INPUT,
               "-columns");
  for (int clearance = 0; clearance < 2; clearance++) {
    assert_ok(FitTexts(clearance ? "x,z,width" ROWS : "x,z,force (N)" ROWS, NULL,
                       (TgMeasuredInput){.settings.clearance = {clearance}}, &measured));
    assert_int_equal(measured->top->points.z_column.index, 1);
    TgMeasuredDestroy(measured);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(CleanTracesPass),
                                     cmocka_unit_test(AnyNumberOfDifferentMarksIsDoubted),
                                     cmocka_unit_test(ASettingShapedLikeTheHeightsIsDoubted),
                                     cmocka_unit_test(AColumnThatMayBeTheGapIsDoubted)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
