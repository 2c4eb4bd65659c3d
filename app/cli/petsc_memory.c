#include "app/cli/petsc_memory.h"

#include "base/large_blocks.h"
#include "fem/petsc_compat.h"

#include <stdbool.h>
#include <stdlib.h>
#if defined(__GLIBC__)
#include <malloc.h>
#endif

static PetscErrorCode Lacking(int line, const char *function, const char *file)
{
  return PetscError(PETSC_COMM_SELF, line, function, file, PETSC_ERR_MEM, PETSC_ERROR_INITIAL,
                    "out of memory");
}

static PetscErrorCode Allocate(size_t bytes, PetscBool clear, int line, const char *function,
                               const char *file, void **block)
{
  *block = bytes ? TgAllocateLarge(bytes) : NULL;
  if (bytes && !*block) return Lacking(line, function, file);
  if (bytes && clear) memset(*block, 0, bytes);
  return PETSC_SUCCESS;
}

static PetscErrorCode Free(void *block, int line, const char *function, const char *file)
{
  (void)line, (void)function, (void)file;
  free(block);
  return PETSC_SUCCESS;
}

static PetscErrorCode Reallocate(size_t bytes, int line, const char *function, const char *file, void **block)
{
  void *const moved = realloc(*block, bytes ? bytes : 1);
  if (!moved) return Lacking(line, function, file);
  *block = moved;
  return PETSC_SUCCESS;
}

void TgUseLargeBlocks(void)
{
#if defined(__GLIBC__)
  /* Freed memory is kept for the next solve, since fresh pages cost a sixth of a large one. */
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
#endif
  /* What PETSc has allocated so far must suit free, and what realloc returns must suit PETSc. */
#if (defined(PETSC_HAVE_MEMALIGN) || defined(PETSC_HAVE_POSIX_MEMALIGN)) && !defined(PETSC_HAVE_MEMKIND)
  const bool compatible = PETSC_MEMALIGN <= _Alignof(max_align_t);
#else
  const bool compatible = false;
#endif
  if (compatible) (void)PetscMallocSet(Allocate, Free, Reallocate);
}
