/* One trace, as programs and instruments save it: a period of 200 um, and a gap from 2 to 5 um. */
#include <stdio.h>

#include "profile/tables.h"

enum { ROWS = 32 };

/* In a row, X and Z stand for the values in um, M for x in mm, I for the row's number, and C for z with a
 * decimal comma. Rows from `from` to before `to` have the other form. */
typedef struct {
  const char *head, *row, *other;
  int from, to;
  const char *columns;
  bool needs_period;
  size_t dropouts;
} Export;

static void PrintRow(FILE *stream, const char *form, int i)
{
  const double z = 1.5 * cos(2 * M_PI * i / ROWS);
  const long shifted = lround(1e5 * (z + 2));
  for (; *form; form++)
    if (*form == 'X' || *form == 'M') (void)fprintf(stream, "%.5f", (*form == 'X' ? 6.25 : 0.00625) * i);
    else if (*form == 'Z') (void)fprintf(stream, "%.5f", z);
    else if (*form == 'C') (void)fprintf(stream, "%ld,%05ld", shifted / 100000, shifted % 100000);
    else if (*form == 'I') (void)fprintf(stream, "%d", i + 1);
    else (void)fputc(*form, stream);
  (void)fputc('\n', stream);
}

static TgStatus Read(const Export *saved, TgMeasured **measured)
{
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  (void)fputs(saved->head, stream);
  for (int i = 0; i < ROWS; i++)
    PrintRow(stream, i >= saved->from && i < saved->to ? saved->other : saved->row, i);
  (void)fclose(stream);
  const TgMeasuredInput input = {
      .top.columns = saved->columns,
      .settings = {.period = {saved->needs_period ? 0.2 : 0, 1e-3}, .clearance = {2}}};
  const TgStatus status = FitTexts(text, NULL, input, measured);
  free(text);
  return status;
}

static void ExpectTrace(size_t count, const Export *exports)
{
  for (const Export *saved = exports; saved < exports + count; saved++) {
    TgMeasured *measured;
    if (Read(saved, &measured)) fail_msg("%s%s: %s", saved->head, saved->row, TgLastError());
    const TgProfilePoints *points = &measured->top->points;
    if (fabs(measured->scaled.period_m - 2e-4) > 1e-9 || fabs(measured->scaled.height_m - 5e-6) > 1e-10 ||
        points->dropouts != saved->dropouts || points->count + points->dropouts != ROWS)
      fail_msg("%s%s: %zu rows, %g by %g m", saved->head, saved->row, points->count,
               measured->scaled.period_m, measured->scaled.height_m);
    TgMeasuredDestroy(measured);
  }
}

static void UnitsAreFoundWhereverTheyStand(void **state)
{
  (void)state;
  static const char *const heads[] = {
      "x\uFF08mm\uFF09\uFF0Cz\uFF08\u03BCm\uFF09\n",
      "x\u3010\u339C\u3011,z\u3010\u339B\u3011\n",
      "x {mm},z <um>\n",
      "x..mm.,z..um.\n",
      "xMm,heightUm\n",
      "x-mm,z (um) (levelled)\n",
      "x (mm) stage,z in um raw\n",
      "$x$ (mm),$z$ ($\\mu$m)\n",
      "# 20 \xB0, \xFF\nx [mm],z [\xB5m]\n",
      "x [mm],z [\x83\xCAm]\n",
      "X unit:mm\nZ unit: um\n\n",
      "XUnit=mm\nYUnit=um\n",
      "Unit X,mm\nUnit Z,um\nx,z\n",
      "X unit,mm\nZ unit,um\n",
      "X unit: m\nY unit: mm\nZ unit: um\ny,z\n",
      "X unit: mm\nY unit: um\nZ unit: nm\nx,y\n",
      "# x in mm, z in um\n",
      "# Units: mm, um\n# x,z\n",
      "Lateral units: millimeters\nZ range: 3 nm\nHeight units: microns\nOperator: M. Ng\n",
      "x: mm\nz: um\n",
      "# Scan 3: x in mm, z in um\n",
      "# column 1: x (mm)\n# column 2: height (um)\n# Z step (nm): 5\nX range: 2 cm\n\n",
      "Xmm,Zum\n",
      "x/\u043C\u043C,z/\u5FAE\u7C73\n",
      "Position,Height\nmm,um\nleft pad,left pad\n",
      "Height unit: um\nx (mm),z\n"};
  for (size_t i = 0; i < sizeof heads / sizeof *heads; i++)
    ExpectTrace(1, &(Export){.head = heads[i], .row = "M,Z"});
  static const Export exports[] = {{.head = "X unit: mm\nZ unit: um\n", .row = "M Z"},
                                   {.head = "x: mm\nz: um\n", .row = "M Z"},
                                   {.head = "Unit: um\n", .row = "X Z"},
                                   {.head = "", .row = "M mm, Z um"},
                                   {.head = "\"x_mm\" \"z_um\"\n", .row = "\"I\" M Z"},
                                   {.head = "\"pos.mm\",\"z.um\"\n", .row = "\"pI\",M,Z"},
                                   {.head = "    x (mm)   z (um)\n", .row = "I M Z"},
                                   {.head = "#,x (mm),z (um)\n", .row = "I,M,Z"}};
  ExpectTrace(sizeof exports / sizeof *exports, exports);
}

static void UnknownUnitsAreNotGuessed(void **state)
{
  (void)state;
  static const char *const heads[] = {
      "x mm,z ?m\n",      "x_mm_,z__m_\n",       "x mm,z &#181;m\n",         "x mm,z \u00B5 m\n",
      "x mm,z 10^-6 m\n", "x (mm),z (1e-6 m)\n", "X unit: px\nZ unit: um\n", "Z unit: counts\nX unit: mm\n"};
  for (size_t i = 0; i < sizeof heads / sizeof *heads; i++) {
    TgMeasured *measured;
    assert_ok(Read(&(Export){.head = heads[i], .row = "M,Z"}, &measured));
    if (!TgProfileUnitsAreUnclear(measured->top)) fail_msg("%s", heads[i]);
    TgMeasuredDestroy(measured);
  }
}

#define UM "Units: um\n"

static void OtherColumnsDoNotMatter(void **state)
{
  (void)state;
  static const Export exports[] = {
      {UM, "X Z X 1", "X Z - -", 24, ROWS, "1,2", false, 0},
      {UM, "X Z X 1", "X Z", 24, ROWS, "1,2", false, 0},
      {"x (um)  z (um)  x (um)  z (um)\n", "X Z X 1", "X Z", 10, ROWS, "1,2", false, 0},
      {UM, "X,Z,X,1,2", "X,Z,,,", 0, 5, "1,2", false, 0},
      {UM, "X\tZ\t0.5", "X\tZ\t \t0.5", 9, 20, "1,2", false, 0},
      {UM, "X Z", "X Z start of the scan", 0, 1, NULL, false, 0},
      {UM "x,z,note\n", "X,Z,", "X,Z,dust, wiped off, 2 times", 31, ROWS, NULL, false, 0},
      {UM, "I=X Z 0.000", NULL, 0, 0, NULL, false, 0},
      {UM "x,y,z\n", "12.5,X,Z", NULL, 0, 0, NULL, false, 0},
      {UM "x,y,z\n", "X,Z,0", NULL, 0, 0, NULL, false, 0},
      {UM, "7,I,X,0,Z", NULL, 0, 0, NULL, false, 0}};
  ExpectTrace(sizeof exports / sizeof *exports, exports);
}

static void DropoutsAreSkippedAndCounted(void **state)
{
  (void)state;
  static const char *const rows[] = {"X,NaN",     "X,",      "X,---",          "X,***",  "X,#N/A",
                                     "X,-1.#ind", "X,-9999", "X,3.4028235e38", "nan,nan"};
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    ExpectTrace(1, &(Export){UM "x,z\n", "X,Z", rows[i], 9, 11, NULL, false, 2});
    ExpectTrace(1, &(Export){UM "x,z\n", "X,Z", rows[i], 31, ROWS, NULL, false, 1});
  }
}

static void RowsWithoutXAreSpreadOverThePeriod(void **state)
{
  (void)state;
  static const Export exports[] = {{UM, "Z", NULL, 0, 0, NULL, true, 0},
                                   {"Size 32 1\nheight (um)\n32\n", "Z", NULL, 0, 0, NULL, true, 0},
                                   {"z [um]\n", "C", NULL, 0, 0, NULL, true, 0},
                                   {"z [um]\n", "Z", "NaN", 0, 2, NULL, true, 2},
                                   {"z [um]\n", "Z", "\"\"", 0, 1, NULL, true, 1},
                                   {"index,z (um)\n", "I,Z", NULL, 0, 0, NULL, true, 0},
                                   {"\traw (um)\tlevel (um)\n", "I\t8\tZ", NULL, 0, 0, "1,3", true, 0},
                                   {"a (um),b (um)\n", "Z,Z", NULL, 0, 0, "b", true, 0}};
  ExpectTrace(sizeof exports / sizeof *exports, exports);
}

static void DoubtsAreNamed(void **state)
{
  (void)state;
  static const struct {
    Export saved;
    const char *words;
  } faults[] = {{{.head = "", .row = "Z"}, "no x; give the length that they cover with -period"},
                {{.head = "", .row = "I\tI,000"}, "mark between thousands"},
                {{"z\n", "Z", "about Z", 0, 1, NULL, true, 0}, "line 2: \"about"},
                {{"", "X um Z um", "X um Z nm", 4, 5, NULL, false, 0}, "line 5: the unit"},
                {{"", "X,Z", "X,1,5", 4, 5, NULL, false, 0}, "line 5: 3 cells"},
                {{"", "X\tZ\t1", "X\t\tZ\t1", 4, 5, "1,3", false, 0}, "line 5: 4 cells"},
                {{"", "X Z 1", "X 1", 4, 6, "1,2", false, 0}, "line 5: 2 cells"},
                {{"", "X Z X 1", "                X 1", 24, ROWS, "1,2", false, 0}, "line 25: 2 cells"},
                {{"", "X,Z", "NaN,Z", 4, 5, NULL, false, 0}, "line 5: \"NaN\" in column 1"},
                {{.head = "x,gap,temperature\n", .row = "X,5,Z"}, "cannot tell which"}};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
    TgMeasured *measured;
    assert_fails(Read(&faults[i].saved, &measured), TG_BAD_INPUT, faults[i].words);
  }
}

static void ResolutionFollowsDecimalsOrDigits(void **state)
{
  (void)state;
  TgMeasured *measured;
  const TgMeasuredInput input = {.settings = {.clearance = {1}, .level = TG_LEVEL_OFF}};
  assert_ok(FitTexts("x,z\n0.5,1.25e-3\n3,0\n12.125,3.71e+1\n", NULL, input, &measured));
  assert_relative(measured->top->points.x_resolution, 1e-3, 1e-12);
  assert_relative(measured->top->points.resolution, 0.1, 1e-12);
  TgMeasuredDestroy(measured);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(UnitsAreFoundWhereverTheyStand),
                                     cmocka_unit_test(UnknownUnitsAreNotGuessed),
                                     cmocka_unit_test(OtherColumnsDoNotMatter),
                                     cmocka_unit_test(DropoutsAreSkippedAndCounted),
                                     cmocka_unit_test(RowsWithoutXAreSpreadOverThePeriod),
                                     cmocka_unit_test(ResolutionFollowsDecimalsOrDigits),
                                     cmocka_unit_test(DoubtsAreNamed)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
