/* What differs between the Gmsh SDKs from 4.8 on. */
#ifndef TG_MESHES_GMSH_COMPAT_H
#define TG_MESHES_GMSH_COMPAT_H

#include <stdbool.h>
#include <stddef.h>

#include <gmshc.h>

#define TG_GMSH_VERSION (100 * GMSH_API_VERSION_MAJOR + GMSH_API_VERSION_MINOR)

enum { TG_GMSH_TRIANGLE = 2 };

/* The data of TgGmshSize, which is the callback for gmshModelMeshSetSizeCallback. */
typedef struct {
  double (*at)(void *context, double x, double y);
  void *context;
} TgGmshSizes;

static inline double TgGmshSize(int dimension, int tag, double x, double y, double z,
#if TG_GMSH_VERSION >= 409
                                __attribute__((unused)) double size,
#endif
                                void *data)
{
  const TgGmshSizes *const sizes = data;
  (void)dimension, (void)tag, (void)z;
  return sizes->at(sizes->context, x, y);
}

static inline void TgGmshInitialize(int *error)
{
#if TG_GMSH_VERSION >= 409
  gmshInitialize(0, NULL, 0, 0, error);
#else
  gmshInitialize(0, NULL, 0, error);
#endif
}

#if TG_GMSH_VERSION >= 411
static inline bool TgGmshIsInitialized(void)
{
  int error = 0;
  return gmshIsInitialized(&error);
}
#else
/* These releases cannot be asked without printing. Their vector of models is empty unless Gmsh is running. */
#ifdef TG_GMSH_FUNCTION
#define tg_gmsh_models ((const void *const *)TgGmshSymbol("_ZN6GModel4listE"))
#else
extern const void *const tg_gmsh_models[2] __asm__("_ZN6GModel4listE") __attribute__((visibility("default")));
#endif

static inline bool TgGmshIsInitialized(void)
{
  return tg_gmsh_models[0] != tg_gmsh_models[1];
}
#endif

#endif
