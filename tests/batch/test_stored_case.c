#include "check.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/batch/store.h"

static const double longest = -DBL_MIN / 3 * 7;

static char *Example(void)
{
  TgResult *const numbers = TgResultCreate(), *const errors = TgMakePart(numbers, "errors");
  TgAddRow(numbers);
  TgPutInteger(numbers, "unknowns", 5e9);
  TgPutText(numbers, "message", "two\nlines");
  TgAddRow(errors);
  TgPutNumber(errors, "err_u", NAN);
  TgPutNumber(errors, "err_p", longest);
  TgPutNumber(errors, "bound", INFINITY);
  TgPutFlag(errors, "within_theorem", true);
  char *const text = TgEncodeCase(numbers);
  TgResultDestroy(numbers);
  return text;
}

static void ACaseComesBackExactly(void **state)
{
  (void)state;
  char *const text = Example();
  TgResult *const numbers = TgDecodeCase(text, strlen(text));
  const TgResult *const errors = TgPart(numbers, "errors");
  assert_true(TgCell(numbers, "unknowns", 0) == 5e9 && TgCell(errors, "err_p", 0) == longest);
  assert_true(isnan(TgCell(errors, "err_u", 0)) && TgCell(errors, "bound", 0) == INFINITY);
  const char *name;
  TgColumnKind kind;
  assert_int_equal(TgResultColumn(errors, 3, &name, &kind), TG_OK);
  assert_int_equal(kind, TG_COLUMN_FLAG);
  assert_string_equal(TgCellText(numbers, "message", 0), "two\nlines");
  TgResultDestroy(numbers);
  free(text);
}

static void EveryTearAndEveryChangedByteIsNoticed(void **state)
{
  (void)state;
  char *const text = Example();
  for (size_t i = 0, size = strlen(text); i < size; i++) {
    assert_null(TgDecodeCase(text, i));
    text[i] ^= 1;
    assert_null(TgDecodeCase(text, size));
    text[i] ^= 1;
  }
  free(text);
}

static void NamesMayBeAddedOrMissing(void **state)
{
  (void)state;
  for (int version = 2; version <= 3; version++) {
    char text[256];
    const int size =
        snprintf(text, sizeof text,
                 "{\"format_version\":%d,\"future\":[1],\"%s\":[{\"order\":2,\"err_p\":0.5,\"new\":{}}]}",
                 version, version == 2 ? "rows" : "errors");
    snprintf(text + size, sizeof text - (size_t)size, "\nchecksum %016" PRIx64 "\n",
             TgDigest(text, (size_t)size));
    TgResult *const numbers = TgDecodeCase(text, strlen(text));
    assert_true(TgCell(TgPart(numbers, "errors"), "err_p", 0) == 0.5 &&
                isnan(TgCell(TgPart(numbers, "errors"), "err_u", 0)));
    TgResultDestroy(numbers);
  }
}

/* The settings are names and values in turn. */
static TgKey KeyOf(const char *const *settings, double eps, const TgResult *like)
{
  TgOptions options;
  TgStudy *study = NULL;
  TgKey key;
  assert_ok(TgOptionsCreate(TG_FOR_ENTRY, &options));
  for (; *settings; settings += 2) assert_ok(TgOptionsSet(&options, settings[0], settings[1], NULL));
  assert_ok(TgStudyOfOptions(&options, NULL, &study));
  assert_ok(TgStudyKey(TgStudyAt(study, eps), like, &key));
  TgStudyDestroy(study);
  TgOptionsClear(&options);
  return key;
}

/* If this text changed, users' stores would be solved again. */
static void TheKeyKeepsItsText(void **state)
{
  (void)state;
  TgResult *const walls = TgResultCreate();
  TgAddRow(walls);
  TgPutText(walls, "gap", "a");
  TgPutText(walls, "bottom", "a");
  TgPutNumber(walls, "dp", 0);
  TgPutNumber(walls, "flux", 0.1);
  assert_string_equal(KeyOf((const char *[]){"method", "elements", NULL}, 0.1 + 0.2, walls).text,
                      "gap=af63dc4c8601ec8c v0=-0.5 v1=1 eps=0.3");
  assert_string_equal(KeyOf((const char *[]){"gap", "1", "bottom", "sin(2*pi*x)", "flux", "0.1", "method",
                                             "direct", "across", "8", "along", "16", NULL},
                            1e-5, walls)
                          .text,
                      "gap=af63dc4c8601ec8c bottom=af63dc4c8601ec8c drive=flux value=0.10000000000000001 "
                      "eps=1e-05 method=direct across=8 along=16");
  TgResultDestroy(walls);
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ACaseComesBackExactly), cmocka_unit_test(EveryTearAndEveryChangedByteIsNoticed),
      cmocka_unit_test(NamesMayBeAddedOrMissing), cmocka_unit_test(TheKeyKeepsItsText)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
