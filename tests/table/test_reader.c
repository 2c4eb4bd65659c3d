#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"
#include "text/table/cell.h"
#include "text/table/table.h"

static const char *const names[] = {"x", "h", "gap", "eps", NULL};

typedef TgStatus (*Reader)(TgTableSource source, TgTable **table);

static const char *encoding; /* of the files that follow */

static TgTableSource File(const char *path)
{
  return (TgTableSource){.path = path, .encoding = encoding, .names = names};
}

static TgStatus ReadBytes(Reader read, const char *bytes, size_t size, TgTable **table)
{
  char path[] = "table-XXXXXX";
  const int file = mkstemp(path);
  assert_true(file >= 0 && write(file, bytes, size) == (ssize_t)size);
  close(file);
  const TgStatus status = read(File(path), table);
  unlink(path);
  return status;
}

/* The last two columns, of at most 16 rows. */
static TgStatus ReadPairs(Reader read, const char *bytes, size_t size, size_t *rows, double values[2][16])
{
  TgTable *table;
  TgStatus status = ReadBytes(read, bytes, size, &table);
  if (status) return status;
  *rows = table->rows.count;
  assert_true(*rows <= 16);
  for (int i = 0; !status && i < 2; i++) status = TgTableNumbers(table, table->columns - 2 + i, values[i]);
  TgTableDestroy(table);
  return status;
}

static void ExpectPairs(Reader read, const char *bytes, size_t size)
{
  static const double expected[2][16] = {{0, 0.5, 1}, {1.5, -0.002, 300}};
  size_t rows = 0;
  double values[2][16] = {0};
  const TgStatus status = ReadPairs(read, bytes, size, &rows, values);
  bool same = !status && rows == 3;
  for (size_t row = 0; row < 3; row++)
    same = same && values[0][row] == expected[0][row] && values[1][row] == expected[1][row];
  if (!same) fail_msg("%s\nwas read as %zu rows; %s", bytes, rows, status ? TgLastError() : "");
}

static void FormsWithAHeaderSuitBothReaders(void **state)
{
  (void)state;
  static const char *const forms[] = {
      "x,h\n0,1.5\n0.5,-0.002\n1,300",
      "\xEF\xBB\xBFx,h\r\n0,1.5\r\n\r\n0.5,-0.002\r\n  \r\n1,300\r\n,\r\n\x1A",
      "x,h\r0,1.5\r0.5,-0.002\r1,300\r",
      "Run 7 of 12, 21.5 C\n\nx;h\n[mm];[\xB5m]\n0;1,5\n0,5;-0,002\n1;300\n",
      "sep=;\n\"x\";\"h\"\n\"0\";\"1,5\"\n\"0,5\";\"-2e-3\"\n\"1\";\"300\"\n",
      "x,h\n\"0\",\"1,5\"\n\"0,5\",\"-0,002\"\n1,300\n",
      "x\th\t\n0\t1,5\t\n# a pause, 1, 2\n0,5\t-0,002\t\n1\t300\t\n",
      "# x h\n  0.0D+00   1.5D0\n  5.d-1\t -2.0D-03\n  +1.   .3E3\n",
      ",x,h\n0, 0, 1.5\n1, 0.5, \u22120.002\n2, 1,\u00A0300\n",
      "```csv\nname,x,h\n\"a, \"\"b\"\"\nc\",0,1.5\nd,0.5,-0.002\n,1,300\n```\n",
      "An \"open quote\nx|h\n0|1.5\n0.5|-0.002\n1|300\n"};
  for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
    ExpectPairs(TgReadBlock, forms[i], strlen(forms[i]));
    ExpectPairs(TgReadRecords, forms[i], strlen(forms[i]));
  }
}

static void NumbersAreFoundAmongOtherMatter(void **state)
{
  (void)state;
  static const char *const forms[] = {
      "0 1,5\n0,5 -0,002\n1 300\n",
      "um um\n3\n 0,  1.5\n 0.5,  -0.002\n 1,  300\n",
      "3 points\n0 1.5\n0.5 -0.002 # low\n% pause\n1 300\nEnd of data\n",
      "1.5 mm scan\n0 1.5\n; pause\n0.5 -0.002# low\n1 300\n3 points were exported\n",
      "Points,3\n0,1.5\n0.5,-0.002\n1,300\nTotal,301.498\n",
      "ID,0\r\r\nRa,4.0 um,0.1 um,6.96\r\r\nLateral um,Raw,\r\n0,1.5,,\r\n0.5,-0.002,,\r\n1,300,,\r\n",
      ",0,1\n0,0,1.5\n1,0.5,-0.002\n2,1,300\n",
      "1024,768\nx,h\n0,1.5\n0.5,-0.002\n1,300\n",
      "x (mm) h (um)\n------ ------\n0 1.5\n0.5 -0.002\n1 300\n"};
  for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
    ExpectPairs(TgReadBlock, forms[i], strlen(forms[i]));
}

static void OnlyANamedEncodingIsConverted(void **state)
{
  (void)state;
  static const char text[] = "x,h\r\n0,1.5\r\n0.5,-0.002\r\n1,300\r\n";
  char bytes[2 * sizeof text] = "\xFF\xFE";
  for (size_t i = 0; text[i]; i++) bytes[2 * i + 2] = text[i];
  TgTable *table;
  assert_fails(ReadBytes(TgReadBlock, bytes, sizeof bytes, &table), TG_BAD_INPUT, "give -encoding UTF-16");
  encoding = "UTF-16";
  ExpectPairs(TgReadBlock, bytes, sizeof bytes);
  assert_fails(ReadBytes(TgReadBlock, bytes, sizeof bytes - 1, &table), TG_BAD_INPUT, "line 4: this is not");
  encoding = "no such";
  assert_fails(ReadBytes(TgReadBlock, bytes, sizeof bytes, &table), TG_BAD_INPUT, "no such encoding");
  encoding = NULL;
}

static void DamageIsNamedWithItsLine(void **state)
{
  (void)state;
  static const char *const faults[][2] = {
      {"x,h\n0,1\n0.5,1.o\n1,2\n", "line 3: \"1.o\" in column \"h\" is not a number"},
      {"x,h\n\nabout,1\n0.5,1\n1,2\n", "line 3: \"about\""},
      {"NaN,1\n0.5,1\n1,2\n", "line 1: \"NaN\" in column 1"},
      {"x,h\n0,1\n#DIV/0!,1\n1,2\n", "line 3: \"#DIV/0!\""},
      {"x,h\r\r\n0,1\r\r\n0.5,1\r\r\n0.7\r\r\n", "line 4: column \"h\" is empty"},
      {"x,h\n0,1\n0.5,1\n0.7,broken\n", "line 4: \"broken\""},
      {"x,h\n0,1\n0,5,1\n1,2\n2,3\n", "line 3: 3 cells where the table has 2"},
      {"x,h\n0,1,1,5\n0,2,1,6\n", "line 2: 4 cells under the 2 names of line 1"},
      {"1 0 1\n2 1\n3 1 2\n", "line 2: 2 cells where the table has 3"},
      {"x,h\n0,1\n1,2\nx,h\n0,1\n1,2\n", "line 4: \"x\""},
      {"x;h\n0;1,5\n1;1.25\n", "line 3: \"1.25\" in column \"h\" has another decimal mark"},
      {"x;h\n500;1\n1.000;2\n1.500;3\n",
       "line 3: \"1.000\" in column \"x\" may have a mark between thousands"},
      {"x,h\n0,1\n1,1e999\n", "line 3: \"1e999\" in column \"h\" is too large"},
      {"x,h\nfoo,1\nbar,1\n0,1\n1,2\n", "line 2: \"foo\""},
      {"x,h\n0,1\n1,2\nabc,2.5\n", "line 4: \"abc\""},
      {"0;1\n1,2\n2,3\n3,4\n4,5\n5,6\n6,7\n7,8\n8,9\n9,9\n10,9\n11,9\n12,9\n", "line 1: \"0;1\""},
      {"x,h\none,two\n", "no row holds two numbers"},
      {"0,1,2,3,4,5\n1.5,2.5,1.5,2.5,1,2\n", "line 1: the numbers seem to run along the rows"},
      {" \n\n", "is empty"}};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
    size_t rows;
    double values[2][16];
    assert_fails(ReadPairs(TgReadBlock, faults[i][0], strlen(faults[i][0]), &rows, values), TG_BAD_INPUT,
                 faults[i][1]);
  }
}

static TgStatus ReadRecords(const char *text, TgTable **table)
{
  return ReadBytes(TgReadRecords, text, strlen(text), table);
}

static void RecordsKeepTheirText(void **state)
{
  (void)state;
  TgTable *table;
  assert_ok(ReadRecords(
      "The gap study\nName,GAP,eps (-),k,K\n\"#1\n\xE9\",1 + x^2 # no comment,\"0.1,0.2\",1,2\nb,,,,\n",
      &table));
  assert_int_equal(table->rows.count, 2);
  assert_int_equal(table->names.line, 2);
  assert_int_equal(table->rows.row[1].line, 5);
  assert_string_equal(TgTableCell(table, 0, TgTableFind(table, "name")), "#1\n\xE9");
  assert_string_equal(TgTableCell(table, 0, TgTableFind(table, "gap")), "1 + x^2 # no comment");
  assert_string_equal(TgTableCell(table, 0, TgTableFind(table, "eps")), "0.1,0.2");
  assert_string_equal(TgTableCell(table, 0, TgTableFind(table, "K")), "2");
  assert_string_equal(TgTableCell(table, 1, TgTableFind(table, "gap")), "");
  int column;
  assert_fails(TgTableRequire(table, "v0", &column), TG_BAD_INPUT, "line 2: no column is named \"v0\"");
  TgTableDestroy(table);

  assert_fails(ReadRecords("gap,eps\n1,0.1,0.2\n", &table), TG_BAD_INPUT, "line 2: 3 cells");
  assert_fails(ReadRecords("gap,eps\n1,0.1\n1", &table), TG_BAD_INPUT, "line 3: 1 cell where");
  assert_fails(ReadRecords("gap,eps,gap\n", &table), TG_BAD_INPUT, "line 1: two columns are named \"gap\"");
  assert_fails(ReadRecords("name,gap,eps\na,1,0.1\nTotal,,0.1\n", &table), TG_BAD_INPUT,
               "line 3: this looks like");
  assert_fails(ReadRecords("1,0.1\n", &table), TG_BAD_INPUT, "no header");
}

static void WhatIsNoTableIsRefusedAtOnce(void **state)
{
  (void)state;
  TgTable *table;
  char path[] = "table-XXXXXX";
  const int file = mkstemp(path);
  assert_int_equal(ftruncate(file, (off_t)TG_TABLE_MAX_MEGABYTES * 1000000 + 1), 0);
  close(file);
  assert_fails(TgReadBlock(File(path), &table), TG_BAD_INPUT, "limit of 1000 MB");
  unlink(path);
  assert_fails(TgReadBlock(File(path), &table), TG_BAD_INPUT, "cannot open");
  assert_int_equal(mkfifo(path, 0600), 0);
  assert_fails(TgReadBlock(File(path), &table), TG_BAD_INPUT, "a pipe or a device");
  unlink(path);
  assert_fails(TgReadBlock(File("/dev/zero"), &table), TG_BAD_INPUT, "a pipe or a device");
  assert_fails(TgReadBlock(File("."), &table), TG_BAD_INPUT, "a folder");
  assert_fails(ReadBytes(TgReadBlock, "PK\3\4\n\0\0", 7, &table), TG_BAD_INPUT, "line 2: a zero byte");

  char wide[2 * (TG_TABLE_MAX_COLUMNS + 1)];
  for (size_t i = 0; i < sizeof wide; i++) wide[i] = i % 2 ? ',' : 'x';
  assert_fails(ReadBytes(TgReadRecords, wide, sizeof wide, &table), TG_BAD_INPUT, "limit of 256");
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(FormsWithAHeaderSuitBothReaders),
                                     cmocka_unit_test(NumbersAreFoundAmongOtherMatter),
                                     cmocka_unit_test(OnlyANamedEncodingIsConverted),
                                     cmocka_unit_test(DamageIsNamedWithItsLine),
                                     cmocka_unit_test(RecordsKeepTheirText),

                                     cmocka_unit_test(WhatIsNoTableIsRefusedAtOnce)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
