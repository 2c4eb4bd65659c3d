/* What inner loops need of the processor and its memory. */
#ifndef TG_BASE_HARDWARE_H
#define TG_BASE_HARDWARE_H

#include <limits.h> /* defines __GLIBC__, whose loader chooses among clones */
#include <stddef.h>

/* Marks a static function to be compiled for several processors, one of which is chosen at run time. Its name
 * must differ from those of all other such functions, since Clang 14 exports the chooser. */
#if defined(__x86_64__) && defined(__GLIBC__) && (!defined(__clang__) || __clang_major__ >= 14)
#define TG_VECTOR_CLONES __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define TG_VECTOR_CLONES
#endif

/* For arrays that are streamed through many times. As malloc, but on a cache line, and on huge pages where
 * the system offers them: they are much cheaper to touch for the first time, and to address. The caller frees
 * it. */
void *TgAllocateLarge(size_t bytes);

#endif
