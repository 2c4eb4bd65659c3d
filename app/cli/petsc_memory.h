/* The program's allocator for PETSc. The library leaves that choice to its host. */
#ifndef TG_APP_CLI_PETSC_MEMORY_H
#define TG_APP_CLI_PETSC_MEMORY_H

/* Call it after PetscInitialize, with PETSc's errors silenced. A PETSc that traces its memory keeps its own.
 */
void TgUseLargeBlocks(void);

#endif
