/* One BLAS thread a rank, unless the environment sets a number that this BLAS reads. */
#ifndef TG_APP_CLI_BLAS_THREADS_H
#define TG_APP_CLI_BLAS_THREADS_H

/* Call it first in main, before any other thread exists. */
void TgLimitBlasThreads(void);

#endif
