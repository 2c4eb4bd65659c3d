/* Maps from files and arrays. The binary files were written by NumPy and by Python's zipfile. */
#include <stdio.h>
#include <unistd.h>

#include "check.h"
#include "geometry/map/maps.h"
#include "text/file.h"
#include "text/words.h"

static const double heights[20] = {11, 12, 14, 18, 13, 21, 23, 29, 22, 24,
                                   35, 31, 32, 38, 33, 44, 49, 41, 42, 47};

static TgPath Seed(const char *name)
{
  return TgPathJoin(TgPathJoin(getenv("THINGAP_SOURCE"), "tests/fuzz/seeds/map").text, name);
}

/* The file lasts until the next call. */
static const char *FileOf(const void *bytes, size_t size)
{
  static FILE *file;
  static char path[32];
  if (file) (void)fclose(file);
  file = tmpfile();
  assert_true(file && fwrite(bytes, 1, size, file) == size && !fflush(file));
  (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  return path;
}

static const char *TextFile(const char *text)
{
  return FileOf(text, strlen(text));
}

/* In micrometres, on pixels of 200 by 100. A missing point is number 7, and gets the mean of its neighbours.
 */
static void CheckSample(TgMapsInput input, size_t missing)
{
  TgMaps maps;
  assert_ok(TgMapsCreate(&input, &maps));
  assert_true(maps.count[0] == 5 && maps.count[1] == 4 && !maps.bottom && maps.missing == missing);
  assert_relative(maps.height_m, 49e-6, 1e-12);
  assert_relative(maps.eps, 0.049, 1e-12);
  assert_relative(maps.period_z, 0.4, 1e-12);
  for (int i = 0; i < 20; i++) assert_near(49 * maps.top[i], missing && i == 7 ? 22.75 : heights[i], 1e-12);
  TgMapsClear(&maps);
}

static TgMapsInput Bare(const char *path)
{
  return (TgMapsInput){.top = {.path = path, .units = "um"}, .pixel = {{0.2, 1e-3}, {100, 0}}};
}

static void EveryFormGivesTheSameMap(void **state)
{
  (void)state;
  CheckSample((TgMapsInput){.top.path = Seed("matrix.txt").text}, 0);
  CheckSample((TgMapsInput){.top.path = Seed("points.csv").text}, 0);
  CheckSample((TgMapsInput){.top.path = Seed("packed.x3p").text}, 1);
  CheckSample((TgMapsInput){.top.path = Seed("listed.x3p").text}, 1);
  CheckSample(Bare(Seed("doubles.npy").text), 0);
  CheckSample(Bare(Seed("columns.npy").text), 0);
  CheckSample((TgMapsInput){.top = {.path = TextFile("\t0\t200\t400\t600\t800\n0\t11."
                                                     "000\t12\t14\t18\t13\n100\t21\t23\t29\t22\t24\n200\t35\t"
                                                     "31\t32\t38\t33\n300\t44\t49\t41\t42\t47\n"),
                                    .units = "um"}},
              0);
  static const char *const titles[] = {"# Lateral units: mm\n# Value units: um", "Units: mm, um",
                                       "# Value units: um"};
  for (int k = 0; k < 3; k++) {
    const TgMapsInput input = {.top.path =
                                   TextFile(TgPhraseOf("%s\n,0,.2,.4,.6,.8\n0,11,12,14,18,13\n.1,21,23,29,22,"
                                                       "24\n.2,35,31,32,38,33\n.3,44,49,41,42,47\n",
                                                       titles[k])
                                                .text)};
    if (k < 2) CheckSample(input, 0);
    else assert_fails(TgMapsCreate(&input, &(TgMaps){0}), TG_BAD_INPUT, "-units mm,um");
  }
  static const char *const holed[] = {
      "Scan of a seal\n11 12 14 18 13\n\n21 23 NaN 22 24\r\n35 31 32 38 33\n44 49 41 42 47\nEnd of data",
      "11,0;12;14;18;13;\n21;23;Bad;22;24;\n35;31;32;38;33;\n44;49;41;42;47;\n",
      "0,1,2,3,4\n11,12,14,18,13\n21,23,,22,24\n35,31,32,38,33\n44,49,41,42,47\n",
      ",0,1,2,3,4\n0,11,12,14,18,13\n1,21,23,-99999.9999,22,24\n2,35,31,32,38,33\n3,44,49,41,42,47\n",
      ",,,,,\n,0,1,2,3,4\n0,11,12,14,18,13\n1,21,23,,22,24\n2,35,31,32,38,33\n3,44,49,41,42,47\n,,,,,\n"};
  for (size_t k = 0; k < sizeof holed / sizeof *holed; k++) CheckSample(Bare(TextFile(holed[k])), 1);
  static const struct {
    const char *header;
    int x, z, height; /* columns */
  } lists[] = {{"h/um x/mm y/um", 1, 2, 0},
               {"z/um x/mm y/um", 1, 2, 0},
               {"y_um x_mm gap_um", 1, 0, 2},
               {"y in um, x in mm, z in um", 1, 0, 2},
               {"gap_um z_um x_mm", 2, 1, 0},
               {"z_um y_um x_mm", 2, 1, 0},
               {"Height z along x\nx_mm y_um z_um", 0, 1, 2}};
  for (size_t form = 0; form < sizeof lists / sizeof *lists; form++) {
    char text[1000];
    int length = sprintf(text, "%s\n", lists[form].header);
    for (int k = 0; k < 20; k++) {
      const int i = 7 * k % 20, row = i / 5;
      double values[3] = {0};
      values[lists[form].x] = 0.2 * (i % 5);
      values[lists[form].z] = 100 * row;
      values[lists[form].height] = heights[i];
      if (i != 7) length += sprintf(text + length, "%g %g %g\n", values[0], values[1], values[2]);
    }
    CheckSample((TgMapsInput){.top.path = TextFile(text)}, 1);
  }
  TgMapsInput marked = Bare(TextFile("11 12 14 18 13\n21 23 0 22 24\n35 31 32 38 33\n44 49 41 42 47\n"));
  marked.top.dropout = "0,none";
  CheckSample(marked, 1);
  double single[20];
  for (int i = 0; i < 20; i++) single[i] = i == 7 ? -99.9F : heights[i];
  marked.top = (TgMapSource){.count = {5, 4}, .y = single, .units = "um", .dropout = "-99.9"};
  CheckSample(marked, 1);
  TgMapsInput array = Bare(NULL);
  array.top = (TgMapSource){.count = {5, 4}, .y = heights, .units = "um"};
  CheckSample(array, 0);
}

/* In a row, X, Y and Z stand for the point's values in mm, mm and um. */
static void AListHasAProfilesUnitsAndRemarks(void **state)
{
  (void)state;
  static const char *const forms[][3] = {{"x (mm),y (mm),z (um),note", "X,Y,Z,dust"},
                                         {"name;y_mm;x_mm;remark;gap_um", "p;Y;X;;Z"},
                                         {"x_mm,y_mm,z_um,note on height", "X,Y,Z,ok"},
                                         {"x y z note\nmm mm um -", "X Y Z ok"},
                                         {"x/mm,y/mm,z/um,a,b,c,d", "X,Y,Z,as,many,words,as"},
                                         {"x,y,z,note\nmm,mm,um,\n,,,", "X,Y,Z,\n,,,"},
                                         {"# Lateral units: mm\n# Value units: um", "X Y Z"},
                                         {"Units: mm, mm, um\nColumns: y, x, z", "Y,X,Z"},
                                         {"yMm,xMm,zUm", "Y,X,Z"},
                                         {"SizeY=4 SizeX=5", "X,Y,Z", "mm,um"},
                                         {"x,unit,y,unit,z,unit", "X,mm,Y,mm,Z,um"},
                                         {"x (m),y (m),z (m)", "X,Y,Z", "mm,um"}};
  for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) {
    char text[1000];
    int length = sprintf(text, "%s\n", forms[k][0]);
    for (int i = 0; i < 20; i++) {
      const int row = i / 5;
      const double values[] = {0.2 * (i % 5), 0.1 * row, heights[i]};
      for (const char *c = forms[k][1]; *c; c++)
        length += *c >= 'X' && *c <= 'Z' ? sprintf(text + length, "%g", values[*c - 'X'])
                                         : sprintf(text + length, "%c", *c);
      length += sprintf(text + length, "\n");
    }
    CheckSample((TgMapsInput){.top = {.path = TextFile(text), .units = forms[k][2]}}, 0);
  }
}

/* A row of empty cells is missing, and not blank. The delimiter is found beyond a wide border of missing
 * points. */
static void MissingRowsAndBordersKeepTheirPlace(void **state)
{
  (void)state;
  TgMaps maps;
  assert_ok(TgMapsCreate(&(TgMapsInput){.top.path = TextFile("1,4,2,8\n,,,\n3,1,4,1\n")}, &maps));
  assert_true(maps.count[0] == 4 && maps.count[1] == 3 && maps.missing == 4);
  TgMapsClear(&maps);
  char text[1000];
  int length = 0;
  for (int i = 0; i < 200; i++)
    length += i < 80 ? sprintf(text + length, "NaN ") : sprintf(text + length, "%d ", 1 + i % 7);
  assert_ok(TgMapsCreate(&(TgMapsInput){.top.path = TextFile(text)}, &maps));
  assert_true(maps.count[0] == 200 && maps.missing == 80);
  TgMapsClear(&maps);
}

static void Refused(TgMapsInput input, const char *words)
{
  TgMaps maps;
  assert_fails(TgMapsCreate(&input, &maps), TG_BAD_INPUT, words);
  assert_null(maps.top);
}

static void DoubtsAndLimitsAreRefused(void **state)
{
  (void)state;
  static const char *const texts[][2] = {
      {"1 2 x3 4\n1 2 3 4\n", "line 1, cell 3"},
      {"1 2 3 4\n5 6 7\n1 2 3 4\n", "line 2: 3 cells"},
      {"1 2\n2 3\n3 1\n", "-profile"},
      {"0 0 1\n1 0 2\n0.3 1 2\n0.77 1.4 1\n", "even grid"},
      {"0 0 1 9\n1 0 2 9\n0 1 2 9\n1 1 1 9\n", "keep only"},
      {"0 10 20 30\n3 1 4 1\n5 9 2 6\n5 3 5 8\n", "may hold coordinates"},
      {"1,234\t2,345\t1,111\t2,000\n", "thousands"},
      {"987;1,234;1,111;990\n", "thousands"},
      {"987\t1.234\t1.111\t990\n", "thousands"},
      {"0 0 987\n1 0 1.234\n0 1 1.111\n1 1 990\n", "thousands"},
      {"1,5 2.5 1 2\n", "another decimal mark"},
      {"\t0\t2,000\t4,000\t6,000\n0\t3\t1\t4\t1.5\n50\t5\t9\t2\t6\n100\t5\t3\t5\t8\n", "thousands"},
      {"1 NaN NaN NaN\n", "at most half"},
      {"#REF!,#REF!,#REF!,#N/A\n1,NaN,3,7\n", "5 of its 8"},
      {"-1 1 -2 2\n", "-clearance"},
      {"1,4,2,8\n,,,\n3,1,4,1\n,,,\n", "line 4: the empty cells"},
      {"Seal\n\t\t\t\n1\t4\t2\t8\n3\t1\t4\t1\n5\t9\t2\t6\n", "line 2: the empty cells"},
      {"1 4 2 8\n3 1 4 1\n5 9 2 6\n--- --- --- ---\n", "line 4: the empty cells"},
      {"1,4,2,8,,\n3,1,4,1,,\n5,9,2,6,,\n", "line 1: the empty cells"},
      {"x,y,z,valid\n0,0,1,true\n1,0,2,true\n0,1,2,false\n1,1,1,true\n", "line 2, cell 4"},
      {"x,y,z,note\n0,0,1,a\n1,0,2,5\n0,1,2,b\n1,1,1,c\n", "line 2, cell 4"},
      {"id x y z\na 0 0 1\nb 1 0 2\n0 1 2\nd 1 1 1\n", "line 2, cell 1"},
      {"x,y,z,note\nabout 0,0,1,a\n1,0,2,a\n0,1,2,b\n1,1,1,c\n", "line 2, cell 1"},
      {"0,0,1,a\n1,0,2,a\n0,1,2,b\n1,1,1,c\n", "line 1, cell 4"},
      {"# z(x,y)\n0 0 1\n1 0 2\n0 1 2\n1 1 3\n", "line 1 names x after"},
      {"Z map, 2 x 2\n0,0,1\n1,0,2\n0,1,2\n1,1,3\n", "line 1 names x after"},
      {",1,2,4,5\n1,3,1,4,1\n2,5,9,2,6\n4,5,3,5,8\n", "beside the empty corner"},
      {",0,10,20,30\n0,3,1,4,1\n10,5,9,2,6\n", "beside the empty corner"},
      {"x,y,depth\n0,0,1\n1,0,2\n0,1,2\n1,1,3\n", "a depth counts into the wall"},
      {"11 12 14 18 13 21 -25400 29 22\n", "-dropout -25400 to"},
      {"11 12 14 18 13 21 65535 29 22\n", "-dropout 65535 to"},
      {"1,9,9,9,9\n2,8,8,8,8\n3,7,7,7,7\n4,6,6,6,6\n", "the first column changes"},
      {"# Width: 5 um\n3 1 4 1 5 9 2 6 5\n# Width: 5 um\n2 7 1 8 2 8 1 8 2\n", "another map"},
      {"aISO-1.0\n1 2 3 4\n", "Gwyddion"},
      {"", "Gwyddion"}};
  for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) Refused(Bare(TextFile(texts[k][0])), texts[k][1]);
  static const char *const heads[] = {"x/mm y/mm z/?m",
                                      "x_mm_ y_mm_ z__m_",
                                      "x/mm y/mm z/&#181;m",
                                      "x/px y/px z/um",
                                      "i j gap/um",
                                      "Z unit: um",
                                      "Columns: a (mm), b (mm), c (um)",
                                      "X pos (mm) Y pos (mm) Z pos (um)",
                                      "Units: um, mm, mm",
                                      "Gap unit: um\nX unit: mm\nZ unit: mm\nx z gap"};
  for (size_t k = 0; k < sizeof heads / sizeof *heads; k++) {
    const char *const path = TextFile(TgPhraseOf("%s\n0 0 1\n1 0 2\n0 1 2\n1 1 1\n", heads[k]).text);
    Refused((TgMapsInput){.top.path = path}, "-units mm,um");
  }
  Refused(Bare(FileOf("GWYP\0\1", 6)), "export X3P");
  static const char huge[] = "\x93NUMPY\1\0\x2A\0{'descr': '<f8', 'shape': (20000, 20000),}";
  Refused(Bare(FileOf(huge, sizeof huge)), "from 1 to 100000000");
  Refused((TgMapsInput){.top.path = Seed("doubles.npy").text, .memory = 100}, "would need");
  Refused((TgMapsInput){.top.path = Seed("doubles.npy").text, .pixel = {{1, 1e-6}}}, "give -units");
  Refused((TgMapsInput){.top = {.path = Seed("doubles.npy").text, .units = "mm,um"}, .pixel = {{0.2, 0}}},
          "-pixel: the map's x");
  Refused((TgMapsInput){.top = {.path = Seed("points.csv").text, .units = "mm,um"}, .period = {1, 0}},
          "-period: the map's x");
  Refused((TgMapsInput){.top.path = TextFile("x,y,gap\n0,0,21\n1,0,22\n0,1,22\n1,1,23\n"),
                        .bottom = {.count = {2, 2}, .y = heights}},
          "named as a gap");
  static const double shifted[] = {1, 0, 1, 2, 0, 2, 1, 1, 2, 2, 1, 3};
  Refused((TgMapsInput){.top.path = TextFile("0,0,21\n1,0,22\n0,1,22\n1,1,23\n"),
                        .bottom = {.count = {3, 4}, .y = shifted}},
          "start 1 pixels apart in x");

  char *bytes;
  size_t size;
  assert_ok(TgFileRead(Seed("doubles.npy").text, 1000, &bytes, &size));
  Refused(Bare(FileOf(bytes, size - 1)), "ends after 19 of its 20");
  free(bytes);
  assert_ok(TgFileRead(Seed("listed.x3p").text, 10000, &bytes, &size));
  enum { DIRECTORY_FROM_END = 22 + 46 + 8, TOP_BYTE_OF_SIZE = 27 };
  bytes[size - DIRECTORY_FROM_END + TOP_BYTE_OF_SIZE] = 0x70;
  Refused(Bare(FileOf(bytes, size)), "main.xml expands to");
  free(bytes);
}

/* The gap rises evenly with z, so it would make a grid with x too. */
static void AWedgeIsNoCoordinate(void **state)
{
  (void)state;
  static const char *const lists[] = {
      "gap,x,z\n4,0,0\n4,10,0\n5,0,20\n5,10,20\n", "z,x,y\n4,0,0\n4,10,0\n5,0,20\n5,10,20\n",
      "x,h,z\n0,4,0\n10,4,0\n0,5,20\n10,5,20\n", "id,y,gap,x\na,0,4,0\nb,0,4,10\nc,20,5,0\nd,20,5,10\n"};
  for (size_t k = 0; k < sizeof lists / sizeof *lists; k++) {
    TgMaps maps;
    assert_ok(TgMapsCreate(&(TgMapsInput){.top.path = TextFile(lists[k])}, &maps));
    assert_true(maps.eps == 0.25 && maps.period_z == 2 && maps.top[1] == 0.8);
    TgMapsClear(&maps);
  }
  TgMaps maps;
  const char *const numbered = TextFile("0,1,2,3,4\n9,8,7,6,5\n9,8,7,6,5\n9,8,7,6,5\n");
  assert_ok(TgMapsCreate(&(TgMapsInput){.top.path = numbered}, &maps));
  assert_true(maps.count[1] == 3 && maps.top[0] == 9);
  TgMapsClear(&maps);
}

static void APostOrAPocketIsNoDropout(void **state)
{
  (void)state;
  static const char *const texts[][2] = {{"101 102 104 103 104 102 0 105 101\n"},
                                         {"1 1 1 1 1 1 90 1 1\n"},
                                         {"11 12 14 18 13 21 900 29 22\n", "none"}};
  for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
    TgMaps maps;
    assert_ok(
        TgMapsCreate(&(TgMapsInput){.top = {.path = TextFile(texts[k][0]), .dropout = texts[k][1]}}, &maps));
    assert_int_equal(maps.missing, 0);
    TgMapsClear(&maps);
  }
}

enum { N = 64 };

static double Wave(int i)
{
  const int row = i / N;
  return sin(2 * M_PI * (i % N + 0.5) / N) * cos(2 * M_PI * (row + 0.5) / N) +
         0.3 * sin(2 * M_PI * (row + 0.5) / N);
}

static void HolesGetAHarmonicWall(void **state)
{
  (void)state;
  static double whole[N * N], holed[N * N];
  size_t missing = 0;
  for (int i = 0; i < N * N; i++) {
    const int row = i / N;
    const double x = (double)(i % N) / N, z = (double)row / N;
    whole[i] = 2 + x * x - z * z;
    holed[i] = hypot(x - 0.45, z - 0.55) < 0.3 ? NAN : whole[i];
    missing += isnan(holed[i]) != 0;
  }
  TgMaps maps;
  assert_ok(TgMapsCreate(&(TgMapsInput){.top = {.count = {N, N}, .y = holed}}, &maps));
  assert_true(maps.missing == missing && maps.eps == 0 && maps.height_m == 0);
  for (int i = 0; i < N * N; i++) assert_near(maps.top[i], whole[i], isnan(holed[i]) ? 0.01 : 0);
  TgMapsClear(&maps);
}

static void HeightsAreLevelledOnlyOnRequest(void **state)
{
  (void)state;
  static double wave[N * N], tilted[N * N], above[N * N];
  double peak = 0;
  for (int i = 0; i < N * N; i++) {
    const int row = i / N;
    wave[i] = Wave(i);
    tilted[i] = 7 + wave[i] + 0.05 * (i % N) - 0.02 * row;
    above[i] = 1.1 * wave[i];
    peak = fmax(peak, wave[i]);
  }
  TgMapsInput input = {.top = {.count = {N, N}, .y = tilted}, .clearance = {0.5, 0}};
  Refused(input, "-level on");
  input.level = TG_LEVEL_ON;
  TgMaps maps;
  assert_ok(TgMapsCreate(&input, &maps));
  for (int i = 0; i < N * N; i++) assert_near(maps.top[i], 0.5 + peak - wave[i], 1e-3);
  TgMapsClear(&maps);

  input = (TgMapsInput){
      .top = {.count = {N, N}, .y = above}, .bottom = {.count = {N, N}, .y = wave}, .clearance = {0.5, 0}};
  for (int own = 0; own < 2; own++) {
    input.frame = own ? TG_FRAME_OWN : TG_FRAME_UNASKED;
    assert_ok(TgMapsCreate(&input, &maps));
    for (int i = 0; i < N * N; i++)
      assert_near(maps.top[i] - maps.bottom[i], 0.5 + (own ? 2.1 * (peak - wave[i]) : 0.1 * (peak + wave[i])),
                  1e-12);
    TgMapsClear(&maps);
  }
  input.bottom.count[1] = N - 1;
  Refused(input, "crop both");
}

static void AProfilesRowsComeBackUnfiltered(void **state)
{
  (void)state;
  enum { ROWS = 200 };
  double x[ROWS + 1], gap[ROWS + 1];
  uint64_t seed = 3;
  for (int i = 0; i <= ROWS; i++) {
    x[i] = i;
    gap[i] = i < ROWS ? 5 + sin(2 * M_PI * i / ROWS) + 0.2 * Uniform(&seed) : gap[0];
  }
  const TgMeasuredInput input = {.top = {.count = ROWS + 1, .x = x, .z = gap},
                                 .settings = {.period = {ROWS, 0}, .cutoff = {20, 0}}};
  for (int uneven = 0; uneven < 2; uneven++) {
    for (int i = 1; uneven && i < ROWS; i++) x[i] += 3 * sin(M_PI * i / ROWS);
    TgMeasured *measured;
    TgMaps maps;
    assert_ok(TgMeasuredCreate(&input, &measured));
    assert_int_equal(TgMapsOfRows(measured, &maps), uneven ? TG_BAD_INPUT : TG_OK);
    assert_int_equal(maps.count[0], uneven ? 0 : ROWS);
    for (int i = 0; i < maps.count[0]; i++) assert_near(maps.top[i] * measured->scaled.height, gap[i], 1e-12);
    TgMapsClear(&maps);
    TgMeasuredDestroy(measured);
  }
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(EveryFormGivesTheSameMap),
                                     cmocka_unit_test(AListHasAProfilesUnitsAndRemarks),
                                     cmocka_unit_test(DoubtsAndLimitsAreRefused),
                                     cmocka_unit_test(AWedgeIsNoCoordinate),
                                     cmocka_unit_test(APostOrAPocketIsNoDropout),
                                     cmocka_unit_test(HolesGetAHarmonicWall),
                                     cmocka_unit_test(HeightsAreLevelledOnlyOnRequest),
                                     cmocka_unit_test(AProfilesRowsComeBackUnfiltered),
                                     cmocka_unit_test(MissingRowsAndBordersKeepTheirPlace)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
