/* What inner loops need of the processor and its memory. */
#ifndef TG_BASE_HARDWARE_H
#define TG_BASE_HARDWARE_H

#include <limits.h> /* defines __GLIBC__, whose loader chooses among clones */
#include <stddef.h>

/* Marks a static function to be compiled for several processors, one of which is chosen at run time. Its name
 * must differ from those of all other such functions, since Clang 14 exports the chooser. There is no clone
 * for AVX-512: GCC would give it no fused products of four doubles, and so make it the slower one. */
#if defined(__x86_64__) && defined(__GLIBC__) && (!defined(__clang__) || __clang_major__ >= 14)
#define TG_VECTOR_CLONES __attribute__((target_clones("fma", "default")))
#else
#define TG_VECTOR_CLONES
#endif

/* For the arrays of inner loops. As malloc and free, but on a cache line. A large array is on huge pages
 * where the system offers them: they are much cheaper to touch for the first time, and to address. */
void *TgAllocateAligned(size_t bytes);
void TgFreeAligned(void *array);

#endif
