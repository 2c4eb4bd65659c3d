/* Marks a static function to be compiled for several processors, one of which is chosen at run time. Its name
 * must differ from those of all other such functions, since Clang 14 exports the chooser. */
#ifndef TG_BASE_VECTOR_CLONES_H
#define TG_BASE_VECTOR_CLONES_H

#include <limits.h> /* defines __GLIBC__, whose loader makes the choice */

#if defined(__x86_64__) && defined(__GLIBC__) && (!defined(__clang__) || __clang_major__ >= 14)
#define TG_VECTOR_CLONES __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define TG_VECTOR_CLONES
#endif

#endif
