/* OpenBLAS's count of threads belongs to the whole process. The two functions here stand in for its own. */
#include "check.h"
#include "ritz/arrow.h"

int openblas_get_num_threads(void);
void openblas_set_num_threads(int count);

static int threads = 4;

int openblas_get_num_threads(void)
{
  return threads;
}

void openblas_set_num_threads(int count)
{
  threads = count;
}

static void TheLastSolveToEndRestoresTheCount(void **state)
{
  (void)state;
  TgBlasUseOneThread();
  TgBlasUseOneThread();
  TgBlasRestoreThreads();
  assert_int_equal(threads, 1);
  TgBlasRestoreThreads();
  assert_int_equal(threads, 4);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(TheLastSolveToEndRestoresTheCount)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
