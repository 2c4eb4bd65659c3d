#include "meshes/gmsh_loader.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/progress.h"
#include "base/status.h"
#include "meshes/mesh.h"

static void *_Atomic library;
static _Thread_local double loading_seconds;

double TgMeshLoadingSeconds(void)
{
  return loading_seconds;
}

/* Where the build found it, or else wherever the system looks. */
TgStatus TgGmshLoad(void)
{
  if (library) return TG_OK;
  char path[sizeof TG_GMSH_FOLDER + 32];
  (void)snprintf(path, sizeof path, "%s/libgmsh.so.%d.%d", TG_GMSH_FOLDER, GMSH_API_VERSION_MAJOR,
                 GMSH_API_VERSION_MINOR);
  const char *const name = path + sizeof TG_GMSH_FOLDER;
  const double start = TgClockSeconds();
  void *loaded = dlopen(path, RTLD_LAZY);
  if (!loaded) loaded = dlopen(name, RTLD_LAZY);
  if (!loaded)
    return TgFail(TG_FAILED, "cannot load Gmsh (%s); it needs %s, and enough memory", dlerror(), path);
  library = loaded;
  loading_seconds = TgClockSeconds() - start;
  return TG_OK;
}

void *TgGmshSymbol(const char *name)
{
  return TgGmshLoad() ? NULL : dlsym(library, name);
}
