/* Gmsh keeps its models and bases in static containers. A library that is loaded late is destroyed early,
 * before the leak checker runs, and what those held would then seem lost. So the check is moved ahead of
 * that. Nothing is hidden. The linker's --wrap sends our own calls of dlopen here. */
#include <stdlib.h>

void __lsan_do_leak_check(void);
void *__real_dlopen(const char *path, int mode);
void *__wrap_dlopen(const char *path, int mode);

void *__wrap_dlopen(const char *path, int mode)
{
  void *const library = __real_dlopen(path, mode);
  if (library && atexit(__lsan_do_leak_check)) abort();
  return library;
}
