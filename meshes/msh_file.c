#include "meshes/msh_file.h"

#include "base/status.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool StartsWith(const char *line, const char *start)
{
  return strncmp(line, start, strlen(start)) == 0;
}

TgStatus TgMshCheckWhole(const char *path, const char *needed, TgStatus failure)
{
  struct stat facts;
  if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
    return TgFail(failure, "%s: is not a regular file", path);
  FILE *const file = fopen(path, "rb");
  if (!file) return TgFail(failure, "%s: %s", path, strerror(errno));
  char line[256];
  const bool is_mesh = fgets(line, sizeof line, file) && StartsWith(line, "$MeshFormat");
  bool found = false, closed = false;
  while (is_mesh && fgets(line, sizeof line, file)) {
    found = found || StartsWith(line, needed);
    if (line[strspn(line, " \t\r\n")]) closed = StartsWith(line, "$End");
  }
  (void)fclose(file);
  if (!is_mesh) return TgFail(failure, "%s: is not a Gmsh mesh, whose first line is $MeshFormat", path);
  if (!found || !closed) return TgFail(failure, "%s: is cut short; was the disk full?", path);
  return TG_OK;
}
