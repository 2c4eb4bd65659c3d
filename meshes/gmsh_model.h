/* A Gmsh model of our own, which leaves a host program's models, options, locale, random numbers,
 * threads and stack as they were. */
#ifndef TG_MESHES_GMSH_MODEL_H
#define TG_MESHES_GMSH_MODEL_H

/* First, so that every call goes through it. */
#include "meshes/gmsh_loader.h"

#include "base/host.h"
#include "meshes/gmsh_compat.h"

#include <locale.h>
#include <sys/resource.h>

enum { TG_GMSH_MOST_OPTIONS = 24 };

typedef struct {
  char *host_model;
  double host_options[TG_GMSH_MOST_OPTIONS];
  locale_t host_locale, c_locale;
  int host_threads;
  struct rlimit host_stack;
  TgOwnRandom random;
} TgGmshModel;

/* Starts Gmsh if it is not running, and makes a new model current. Close it also after a failure. */
TgStatus TgGmshModelOpen(TgGmshModel *model);
void TgGmshModelClose(TgGmshModel *model);

/* TG_OK if error is 0; otherwise the given status, with Gmsh's message. */
TgStatus TgGmshCheck(int error, TgStatus status);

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
