/* Memory for arrays that are streamed through many times. */
#ifndef TG_BASE_LARGE_BLOCKS_H
#define TG_BASE_LARGE_BLOCKS_H

#include <stddef.h>

/* As malloc, but on a cache line, and on huge pages where the system offers them: they are much cheaper to
 * touch for the first time, and to address. The caller frees it. */
void *TgAllocateLarge(size_t bytes);

#endif
