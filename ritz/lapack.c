#include "ritz/lapack.h"

int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));

int TgBlasUseOneThread(void)
{
  const int threads = openblas_get_num_threads && openblas_set_num_threads ? openblas_get_num_threads() : 1;
  if (threads > 1) openblas_set_num_threads(1);
  return threads;
}

void TgBlasRestoreThreads(int threads)
{
  if (threads > 1) openblas_set_num_threads(threads);
}
