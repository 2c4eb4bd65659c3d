#define _DEFAULT_SOURCE
#include "base/hardware.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Before glibc 2.38, aligned_alloc does not reuse a freed block of the size that it wants, and a long batch
 * would fill the memory with those. So the array lies inside a plain block, whose address stands before it.
 */
void *TgAllocateAligned(size_t bytes)
{
  const size_t alignment = bytes >= 2 * HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
  char *const block = bytes < SIZE_MAX - alignment ? malloc(bytes + alignment) : NULL;
  if (!block) return NULL;
  void **const array = (void **)(block + alignment - (uintptr_t)block % alignment);
  array[-1] = block;
#if defined(MADV_HUGEPAGE)
  if (alignment == HUGE_PAGE) (void)madvise(array, bytes, MADV_HUGEPAGE);
#endif
  return array;
}

void TgFreeAligned(void *array)
{
  if (array) free(((void **)array)[-1]);
}
