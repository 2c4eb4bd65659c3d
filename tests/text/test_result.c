#include "check.h"

#include <stdlib.h>
#include <unistd.h>

#include "text/file.h"
#include "text/result.h"
#include "text/words.h"

static char folder[] = "result-XXXXXX";

static void Write(const char *text)
{
  TgFile *file = NULL;
  assert_ok(TgFileCreate(folder, "table.csv", &file));
  TgFileWrite(file, text, strlen(text));
  assert_ok(TgFileFinish(file, TG_OK));
}

static void TextStaysTextAndComesBack(void **state)
{
  (void)state;
  static const char *const texts[] = {"=1+1", "a \"b\",\nc", "-0.5", "'quoted"};
  static const double numbers[] = {-0.1, NAN, -INFINITY, 1.0 / 3};
  TgResult *const table = TgResultCreate(), *read = NULL;
  for (int i = 0; i < 4; i++) {
    TgAddRow(table);
    TgPutText(table, "@name", texts[i]);
    TgPutNumber(table, "value", numbers[i]);
  }
  assert_ok(TgWriteCsv(folder, "table.csv", table));
  char *bytes = NULL;
  assert_ok(TgFileRead(TgPathJoin(folder, "table.csv").text, 1000, &bytes, &(size_t){0}));
  assert_string_equal(
      bytes, "'@name,value\n'=1+1,-0.1\n\"a \"\"b\"\",\nc\",\n-0.5,-inf\n'quoted,0.3333333333333333\n");
  assert_ok(TgReadCsv(folder, "table.csv", &read));
  for (size_t i = 0; i < 4; i++) {
    assert_string_equal(TgCellText(read, "@name", i), texts[i]);
    assert_true(i == 1 ? isnan(TgCell(read, "value", i)) : TgCell(read, "value", i) == numbers[i]);
  }
  free(bytes);
  TgResultDestroy(table);
  TgResultDestroy(read);
}

static void OurOwnCsvIsReadStrictly(void **state)
{
  (void)state;
  static const char *const damaged[][2] = {{"a,b\n1,2\n3\n", "line 3"},
                                           {"a,b\n1,2,3\n", "line 2"},
                                           {"a,b\n1,2", "line 2"},
                                           {"a,a\n", "line 1"},
                                           {"", "line 1"}};
  for (size_t i = 0; i < sizeof damaged / sizeof *damaged; i++) {
    TgResult *table = NULL;
    Write(damaged[i][0]);
    assert_fails(TgReadCsv(folder, "table.csv", &table), TG_BAD_INPUT, damaged[i][1]);
    assert_null(table);
  }
}

static void ColumnsHaveNoLimitAndMayComeLate(void **state)
{
  (void)state;
  enum { SIZE = 300 };
  TgResult *table = TgResultCreate();
  for (int i = 0; i < SIZE; i++) {
    TgAddRow(table);
    TgPutNumber(table, TgPhraseOf("column %d", i).text, i);
  }
  assert_ok(TgResultFinish(&table, TG_OK));
  assert_int_equal(TgColumnCount(table), SIZE);
  assert_true(TgCell(table, "column 299", 299) == 299);
  assert_true(isnan(TgCell(table, "column 299", 0)) && isnan(TgCell(table, "column 0", 299)));
  TgResultDestroy(table);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TextStaysTextAndComesBack),
                                     cmocka_unit_test(OurOwnCsvIsReadStrictly),
                                     cmocka_unit_test(ColumnsHaveNoLimitAndMayComeLate)};
  if (!mkdtemp(folder)) return 1;
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  return failures | (int)TgFileRemove(folder, "table.csv") | rmdir(folder);
}
