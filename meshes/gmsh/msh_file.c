#include "meshes/gmsh/model.h"

#include "base/status.h"
#include "text/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool StartsWith(const char *line, const char *start)
{
  return strncmp(line, start, strlen(start)) == 0;
}

/* Gmsh wants no byte-order mark, and lines that end in LF; a binary file must stay as it is. */
static bool NeedsCleaning(FILE *file)
{
  char text[4096] = "";
  size_t size = fread(text, 1, sizeof text - 1, file);
  const char *const header = strstr(text, "$MeshFormat");
  char *after = NULL;
  if (!header || strtol(header + strlen("$MeshFormat"), &after, 10) <= 0) return false;
  const bool is_binary = strtol(after + strcspn(after, " \t"), NULL, 10) != 0;
  if (is_binary) return false;
  for (bool dirty = header != text; size; size = fread(text, 1, sizeof text, file))
    if (dirty || memchr(text, '\r', size)) return true;
  return false;
}

static bool CopyClean(FILE *from, FILE *to)
{
  char mark[sizeof BYTE_ORDER_MARK] = "";
  if (!fgets(mark, sizeof mark, from) || strcmp(mark, BYTE_ORDER_MARK) != 0) rewind(from);
  for (int c = getc(from), before = 0; c != EOF; before = c, c = getc(from))
    if (c != '\n' || before != '\r') (void)putc(c == '\r' ? '\n' : c, to);
  return fflush(to) == 0 && !ferror(to) && !ferror(from);
}

TgStatus TgMshOpen(const char *path, FILE **file)
{
  FILE *const given = *file = fopen(path, "rb");
  if (!given) return TgFail(TG_BAD_INPUT, "%s", strerror(errno));
  const bool dirty = NeedsCleaning(given);
  rewind(given);
  if (!dirty) return TG_OK;
  *file = TgOpenScratch();
  const bool copied = *file && CopyClean(given, *file);
  const TgStatus status =
      copied ? TG_OK
             : TgFail(TG_FAILED, "cannot write a copy with plain line ends to TMPDIR: %s", strerror(errno));
  (void)fclose(given);
  if (copied) rewind(*file);
  else if (*file) (void)fclose(*file);
  return status;
}

TgStatus TgMshCheckWhole(const char *path, const char *needed, TgStatus failure)
{
  struct stat facts;
  if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
    return TgFail(failure, "%s: is not a regular file", path);
  FILE *file = NULL;
  if (TgMshOpen(path, &file)) return TgBlame(failure, path);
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
