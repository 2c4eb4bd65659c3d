#include "check.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/batch/stored_case.h"

static TgStoredCase Example(int rows)
{
  const double longest = -DBL_MIN / 3 * 7;
  TgStoredCase stored = {.key = {"a key"}, .eps = 0.1, .digits = 6, .has_probe = true, .probe_s = 0.5};
  TgOutcome *outcome = &stored.outcome;
  *outcome = (TgOutcome){
      .state = TG_CASE_INACCURATE,
      .summary = {.Q = 0.1, .method = TG_METHOD_DEFECT, .series_order = -1, .unknowns = 5000000000},
      .probe = {.p = 1.0 / 3},
      .row_count = rows,
      .comparison.count = rows + 1,
      .message = "two\nlines"};
  for (int k = 0; k < rows; k++) {
    outcome->rows[k] = (TgCaseRow){.errors = {2 * k, NAN, longest, longest, longest, longest},
                                   .bounds = {INFINITY, longest, longest, k % 2},
                                   .enclosed = k % 2,
                                   .intervals.Q = {-1, k}};
    outcome->comparison.models[k + 1].order = 2 * k;
  }
  /* So that a quantity which is added to the struct, and not stored, shows. */
  TgFlowModel *stokes = outcome->comparison.models;
  stokes->order = TG_STOKES_MODEL;
  memset(&stokes->quantities, 0x3f, sizeof stokes->quantities);
  memset(&stokes->relative, 0x3e, sizeof stokes->relative);
  return stored;
}

static void ACaseComesBackExactly(void **state)
{
  (void)state;
  const TgStoredCase written = Example(TG_MAX_ORDER / 2 + 1);
  char *text = TgStoredCaseEncode(&written);
  TgStoredCase stored;
  assert_true(TgStoredCaseDecode(text, strlen(text), &stored));
  free(text);
  const TgOutcome *read = &stored.outcome;
  assert_true(stored.eps == 0.1 && stored.digits == 6 && stored.has_probe && read->probe.p == 1.0 / 3);
  assert_true(read->state == TG_CASE_INACCURATE && read->summary.unknowns == 5000000000);
  assert_true(read->rows[25].errors.order == 50 &&
              read->rows[25].errors.Q == written.outcome.rows[25].errors.Q);
  assert_true(isnan(read->rows[25].errors.u) && read->rows[25].bounds.bound == INFINITY &&
              read->rows[25].bounds.within_theorem);
  assert_true(!read->rows[24].enclosed && read->rows[25].enclosed && read->rows[25].intervals.Q.hi == 25);
  const TgFlowModel *stokes = read->comparison.models, *expected = written.outcome.comparison.models;
  assert_memory_equal(&stokes->quantities, &expected->quantities, sizeof stokes->quantities);
  assert_memory_equal(&stokes->relative, &expected->relative, sizeof stokes->relative);
  assert_string_equal(read->message, written.outcome.message);
}

static void EveryTearAndEveryChangedByteIsNoticed(void **state)
{
  (void)state;
  TgStoredCase stored = Example(1);
  char *text = TgStoredCaseEncode(&stored);
  for (size_t i = 0, size = strlen(text); i < size; i++) {
    assert_false(TgStoredCaseDecode(text, i, &stored));
    text[i] ^= 1;
    assert_false(TgStoredCaseDecode(text, size, &stored));
    text[i] ^= 1;
  }
  free(text);
}

static void NamesMayBeAddedOrMissing(void **state)
{
  (void)state;
  char text[256] =
      "{\"format_version\":2,\"key\":\"k\",\"future\":[1],\"rows\":[{\"order\":2,\"err_p\":0.5,\"new\":{}}]}";
  const size_t size = strlen(text);
  snprintf(text + size, sizeof text - size, "\nchecksum %016" PRIx64 "\n", TgDigest(text, size));
  TgStoredCase stored;
  assert_true(TgStoredCaseDecode(text, strlen(text), &stored));
  assert_true(stored.outcome.rows[0].errors.p == 0.5 && isnan(stored.outcome.rows[0].errors.u));
}

/* If this text changed, users' stores would be solved again. */
static void TheKeyKeepsItsText(void **state)
{
  (void)state;
  TgCaseKey key = {.gap = TgDigestOfText("a"), .drive = {{-0.5, 1}, TG_DRIVE_DP, 0}, .eps = 0.1 + 0.2};
  assert_string_equal(TgCaseKeyText(&key).text, "gap=af63dc4c8601ec8c v0=-0.5 v1=1 eps=0.3");
  key = (TgCaseKey){1, 2, {{0, 0}, TG_DRIVE_FLUX, 0.1}, .eps = 1e-5, TG_METHOD_DIRECT, 8, 16, 3, 4};
  assert_string_equal(
      TgCaseKeyText(&key).text,
      "gap=0000000000000001 bottom=0000000000000002 drive=flux value=0.10000000000000001 eps=1e-05 "
      "method=direct across=8 along=16 mesh=0000000000000003 solver=0000000000000004");
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ACaseComesBackExactly), cmocka_unit_test(EveryTearAndEveryChangedByteIsNoticed),
      cmocka_unit_test(NamesMayBeAddedOrMissing), cmocka_unit_test(TheKeyKeepsItsText)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
