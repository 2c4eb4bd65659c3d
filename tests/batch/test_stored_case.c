#include "check.h"

#include <float.h>

#include "app/batch/stored_case.h"

static const char key[] = "a key\n";

static TgOutcome LargestOutcome(void)
{
  const double longest = -DBL_MIN / 3 * 7;
  TgOutcome outcome = {
      .state = TG_CASE_INACCURATE,
      .summary = {.Q = 0.1, .method = TG_METHOD_DEFECT, .series_order = -1, .unknowns = 5000000000},
      .probe = {.p = 1.0 / 3},
      .row_count = TG_MAX_ORDER / 2 + 1};
  for (int k = 0; k < outcome.row_count; k++)
    outcome.rows[k] = (TgCaseRow){{2 * k, longest, longest, longest, longest, longest},
                                  {INFINITY, longest, longest, k % 2}};
  memset(outcome.message, '\n', sizeof outcome.message - 1);
  return outcome;
}

static void ACaseComesBackExactly(void **state)
{
  (void)state;
  const TgOutcome written = LargestOutcome();
  TgStoredCase stored;
  TgOutcome read;
  TgStoredCaseEncode(key, &written, &stored);
  assert_true(stored.size + TG_KEY_SIZE < TG_STORED_CASE_SIZE);
  assert_true(TgStoredCaseDecode(key, stored.text, stored.size, &read));
  assert_true(read.state == written.state && read.summary.unknowns == 5000000000 && read.probe.p == 1.0 / 3);
  assert_true(read.rows[25].errors.order == 50 && read.rows[25].errors.Q == written.rows[25].errors.Q);
  assert_true(read.rows[25].bounds.bound == INFINITY && read.rows[25].bounds.within_theorem);
  assert_string_equal(read.message, written.message);
  assert_false(TgStoredCaseDecode("b key\n", stored.text, stored.size, &read));
}

static void EveryTearAndEveryChangedByteIsNoticed(void **state)
{
  (void)state;
  TgOutcome outcome = LargestOutcome();
  TgStoredCase stored;
  TgStoredCaseEncode(key, &outcome, &stored);
  for (size_t i = 0; i < stored.size; i++) {
    assert_false(TgStoredCaseDecode(key, stored.text, i, &outcome));
    stored.text[i] ^= 1;
    assert_false(TgStoredCaseDecode(key, stored.text, stored.size, &outcome));
    stored.text[i] ^= 1;
  }
  assert_int_equal(outcome.state, TG_CASE_MISSING);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(ACaseComesBackExactly),
                                     cmocka_unit_test(EveryTearAndEveryChangedByteIsNoticed)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
