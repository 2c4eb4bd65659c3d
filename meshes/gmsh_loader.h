/* Gmsh's functions, from a library that is loaded by the first mesh. Linking it would add its ninety
 * libraries to the start of every process, also of one that makes no mesh: docs/clusters.md has the
 * cost. */
#ifndef TG_MESHES_GMSH_LOADER_H
#define TG_MESHES_GMSH_LOADER_H

#include <gmshc.h>

#include "thingap.h"

/* Call it before any of Gmsh's functions. A host that has loaded the same library shares it. */
TgStatus TgGmshLoad(void);

void *TgGmshSymbol(const char *name);

#define TG_GMSH_FUNCTION(name) (__extension__(__typeof__(&(name))) TgGmshSymbol(#name))
#include <gmsh_calls.h>

/* Cleaning up must also work where loading has failed. */
static inline void TgGmshFree(void *block)
{
  if (block) gmshFree(block);
}
#undef gmshFree
#define gmshFree TgGmshFree

#endif
