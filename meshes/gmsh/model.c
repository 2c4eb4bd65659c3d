#include "meshes/gmsh/model.h"

#include "meshes/mesh.h"
#include "text/status.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>

/* ---- Loading ---- */

static void *_Atomic library;
static _Thread_local double loading_seconds;

double TgMeshLoadingSeconds(void)
{
  return loading_seconds;
}

/* Where the build found it, or else wherever the system looks. A host that has loaded the same library shares
 * it. */
static TgStatus LoadLibrary(void)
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
  return LoadLibrary() ? NULL : dlsym(library, name);
}

/* ---- Models ---- */

enum { STOP_MESHING = 1, THROW = 2 }; /* values of General.AbortOnError */

/* The sizes of triangles are a callback's alone. */
static const struct {
  const char *name;
  double value;
} OPTIONS[] = {{"General.Terminal", 0},         {"General.Verbosity", 1},
               {"General.AbortOnError", THROW}, {"General.NumThreads", 1},
               {"Geometry.AutoCoherence", 0},   {"Mesh.ElementOrder", 1},
               {"Mesh.Algorithm", 6},           {"Mesh.MeshSizeExtendFromBoundary", 0},
               {"Mesh.MeshSizeFromPoints", 0},  {"Mesh.MeshSizeFactor", 1},
               {"Mesh.MeshSizeMin", 0},         {"Mesh.MeshSizeMax", 1e22},
               {"Mesh.RecombineAll", 0},        {"Mesh.Renumber", 0},
               {"Mesh.Smoothing", 2},           {"Mesh.HighOrderOptimize", 0},
               {"Mesh.SubdivisionAlgorithm", 0}};
enum { OPTION_COUNT = sizeof OPTIONS / sizeof OPTIONS[0] };
_Static_assert((int)OPTION_COUNT <= (int)TG_GMSH_MOST_OPTIONS, "TgGmshModel must hold every option");

const char *TgMeshLibraryVersion(void)
{
  return GMSH_API_VERSION;
}

TgStatus TgGmshCheck(int error, TgStatus status)
{
  if (!error) return TG_OK;
  char *message = NULL;
  gmshLoggerGetLastError(&message, &error);
  TgSetLastError("Gmsh: %s", !error && message[0] ? message : "failed, perhaps for lack of memory");
  gmshFree(message);
  return status;
}

TgStatus TgGmshGenerate(void)
{
  /* Gmsh meshes inside an OpenMP region, where an exception ends the process. So it must only log its errors,
   * and it clears that log as it begins. */
  int error = 0, ignored = 0;
  char *message = NULL;
  gmshOptionSetNumber("General.AbortOnError", STOP_MESHING, &error);
  if (!error) gmshModelMeshGenerate(2, &error);
  gmshOptionSetNumber("General.AbortOnError", THROW, &ignored);
  if (!error) gmshLoggerGetLastError(&message, &error);
  const bool failed = error || message[0];
  gmshFree(message);
  return TgGmshCheck(failed, TG_FAILED);
}

/* Of Gmsh's OpenMP, which is the host's too; 0 if it has none. */
static int OpenMpThreads(void)
{
  int (*const get)(void) = __extension__(int (*)(void)) TgGmshSymbol("omp_get_max_threads");
  return get ? get() : 0;
}

static void SetOpenMpThreads(int threads)
{
  if (threads) (__extension__(void (*)(int)) TgGmshSymbol("omp_set_num_threads"))(threads);
}

static TgStatus Start(void)
{
  int error = 0;
  TgGmshInitialize(&error);
  return error ? TgFail(TG_FAILED, "Gmsh did not start") : TG_OK;
}

TgStatus TgGmshModelOpen(TgGmshModel *model)
{
  *model = (TgGmshModel){0};
  if (LoadLibrary()) return TG_FAILED;
  model->locales = TgEnterPlainLocale();
  if (!model->locales.plain) return TgOutOfMemory();
  model->host_threads = OpenMpThreads();
  TgOwnRandomBegin(&model->random);
  getrlimit(RLIMIT_STACK, &model->host_stack);
  /* Gmsh recurses deeply, and counts on all the stack that it may have. */
  setrlimit(RLIMIT_STACK, &(struct rlimit){model->host_stack.rlim_max, model->host_stack.rlim_max});
  if (!TgGmshIsInitialized() && TgStartAsGuest(Start)) return TG_FAILED;

  int error = 0;
  gmshModelGetCurrent(&model->host_model, &error);
  for (int i = 0; i < OPTION_COUNT && !error; i++) {
    gmshOptionGetNumber(OPTIONS[i].name, &model->host_options[i], &error);
    if (!error) gmshOptionSetNumber(OPTIONS[i].name, OPTIONS[i].value, &error);
  }
  if (!error) gmshModelAdd("thingap", &error);
  if (error) {
    gmshFree(model->host_model);
    model->host_model = NULL;
  }
  return TgGmshCheck(error, TG_FAILED);
}

void TgGmshModelClose(TgGmshModel *model)
{
  if (model->host_model) {
    int error = 0;
    gmshModelRemove(&error);
    gmshModelSetCurrent(model->host_model, &error);
    for (int i = OPTION_COUNT - 1; i >= 0; i--)
      gmshOptionSetNumber(OPTIONS[i].name, model->host_options[i], &error);
    gmshFree(model->host_model);
  }
  if (model->locales.plain) {
    setrlimit(RLIMIT_STACK, &model->host_stack);
    TgOwnRandomEnd(&model->random);
    SetOpenMpThreads(model->host_threads);
    TgLeavePlainLocale(model->locales);
  }
}

TgStatus TgGmshArraysGet(int type, TgGmshArrays *arrays)
{
  *arrays = (TgGmshArrays){0};
  double *parameters = NULL;
  size_t *element_tags = NULL, unused = 0;
  int error = 0;
  gmshModelMeshGetNodes(&arrays->tags, &arrays->node_count, &arrays->coordinates, &unused, &parameters,
                        &unused, -1, -1, 0, 0, &error);
  if (!error)
    gmshModelMeshGetElementsByType(type, &element_tags, &arrays->triangle_count, &arrays->triangles, &unused,
                                   -1, 0, 1, &error);
  gmshFree(parameters);
  gmshFree(element_tags);
  for (size_t i = 0; !error && i < arrays->node_count; i++)
    if (arrays->tags[i] > arrays->largest_tag) arrays->largest_tag = arrays->tags[i];
  return TgGmshCheck(error, TG_FAILED);
}

void TgGmshArraysFree(TgGmshArrays *arrays)
{
  gmshFree(arrays->tags);
  gmshFree(arrays->coordinates);
  gmshFree(arrays->triangles);
}
