#include "ritz/lapack.h"

#include <pthread.h>

int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int threads) __attribute__((weak));

/* OpenBLAS has one count for the whole process. So the first solve to begin sets it, and the last to end puts
 * it back. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int solves, hosts_threads;

void TgBlasUseOneThread(void)
{
  if (!openblas_get_num_threads || !openblas_set_num_threads) return;
  pthread_mutex_lock(&mutex);
  if (solves++ == 0) hosts_threads = openblas_get_num_threads();
  if (solves == 1 && hosts_threads > 1) openblas_set_num_threads(1);
  pthread_mutex_unlock(&mutex);
}

void TgBlasRestoreThreads(void)
{
  if (!openblas_get_num_threads || !openblas_set_num_threads) return;
  pthread_mutex_lock(&mutex);
  if (--solves == 0 && hosts_threads > 1) openblas_set_num_threads(hosts_threads);
  pthread_mutex_unlock(&mutex);
}
