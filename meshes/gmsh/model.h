/* A Gmsh model of our own, which leaves a host program's models, options, locale, random numbers,
 * threads and stack as they were. */
#ifndef TG_MESHES_GMSH_MODEL_H
#define TG_MESHES_GMSH_MODEL_H

#include "base/host.h"
#include "text/number.h"

#include <gmshc.h>
#include <sys/resource.h>

/* ---- Loading ----
 *
 * Gmsh's functions, from a library that is loaded by the first mesh. Linking it would add its ninety
 * libraries to the start of every process, also of one that makes no mesh, at a cost of about 0.3 s. */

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

/* After those macros, so that its calls go through them too. */
#include "meshes/gmsh/compat.h"

/* ---- Models ---- */

enum { TG_GMSH_MOST_OPTIONS = 24 };

typedef struct {
  char *host_model;
  double host_options[TG_GMSH_MOST_OPTIONS];
  TgLocaleSwitch locales;
  int host_threads;
  struct rlimit host_stack;
  TgOwnRandom random;
} TgGmshModel;

/* Starts Gmsh if it is not running, and makes a new model current. Close it also after a failure. */
TgStatus TgGmshModelOpen(TgGmshModel *model);
void TgGmshModelClose(TgGmshModel *model);

/* TG_OK if error is 0; otherwise the given status, with Gmsh's message. */
TgStatus TgGmshCheck(int error, TgStatus status);

/* Adds a user's mesh to the current model. TG_BAD_INPUT unless it is a whole mesh. */
TgStatus TgGmshMerge(const char *path);

/* Fills the current model's surfaces with triangles. */
TgStatus TgGmshGenerate(void);

/* The nodes and one type of triangles of the current model. */
typedef struct {
  size_t node_count, triangle_count, largest_tag;
  size_t *tags;        /* [node] */
  double *coordinates; /* [node][3] */
  size_t *triangles;   /* [triangle][its nodes], as tags */
} TgGmshArrays;

TgStatus TgGmshArraysGet(int type, TgGmshArrays *arrays);
void TgGmshArraysFree(TgGmshArrays *arrays);

#endif
