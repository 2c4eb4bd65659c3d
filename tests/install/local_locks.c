/* Preloaded, it makes a process a node of its own under NFS's nolock: every lock succeeds, and no other
 * process sees it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>

int fcntl(int descriptor, int command, ...)
{
  if (command == F_SETLK || command == F_SETLKW) return 0;
  va_list rest;
  va_start(rest, command);
  void *const argument = va_arg(rest, void *);
  va_end(rest);
  return (__extension__(int (*)(int, int, ...)) dlsym(RTLD_NEXT, "fcntl"))(descriptor, command, argument);
}
