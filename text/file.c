#include "text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "text/number.h"
#include "text/status.h"
#include "text/words.h"

struct TgFile {
  FILE *stream;
  int error; /* errno of the first failed write */
  TgPath path, temporary;
};

TgPath TgPathJoin(const char *folder, const char *name)
{
  TgPath path;
  const size_t length = strlen(folder);
  const char *slash = length == 0 || folder[length - 1] == '/' ? "" : "/";
  if (snprintf(path.text, sizeof path.text, "%s%s%s", folder, slash, name) >= TG_PATH_SIZE)
    memset(path.text, '.', TG_PATH_SIZE - 1);
  return path;
}

TgPath TgPathBeside(const char *origin, const char *path)
{
  TgPath folder = TgPathJoin("", origin);
  char *slash = strrchr(folder.text, '/');
  if (slash && path[0] != '/' && path[0] != '\0') {
    slash[1] = '\0';
    const TgPath beside = TgPathJoin(folder.text, path);
    if (access(beside.text, F_OK) == 0) return beside;
  }
  return TgPathJoin("", path);
}

/* Paths by identity. Global, so that no writer can be called without it. */
static json_t *protected_files;

/* "" unless the path leads to a regular file. */
static TgPhrase Identity(const char *path)
{
  struct stat facts;
  if (stat(path, &facts) || !S_ISREG(facts.st_mode)) return (TgPhrase){""};
  return TgPhraseOf("%jx:%jx", (uintmax_t)facts.st_dev, (uintmax_t)facts.st_ino);
}

TgStatus TgProtectFile(const char *path)
{
  const TgPhrase identity = Identity(path);
  if (!*identity.text || json_object_get(protected_files, identity.text)) return TG_OK;
  if (!protected_files) protected_files = json_object();
  return json_object_set_new(protected_files, identity.text, json_string_nocheck(path)) ? TgOutOfMemory()
                                                                                        : TG_OK;
}

const char *TgProtectedAs(const char *path)
{
  return protected_files ? json_string_value(json_object_get(protected_files, Identity(path).text)) : NULL;
}

TgStatus TgFolderCheck(const char *folder)
{
  TgPath nearest = TgPathJoin(folder, "");
  while (*nearest.text && access(nearest.text, F_OK) && errno == ENOENT) {
    char *end = nearest.text + strlen(nearest.text) - 1;
    while (end > nearest.text && end[-1] != '/') end--;
    *end = '\0';
  }
  if (!access(*nearest.text ? nearest.text : ".", W_OK | X_OK)) return TG_OK;
  return TgFail(TG_FAILED, "cannot write in the folder %.400s: %s", folder, strerror(errno));
}

static TgStatus MakeFolders(const char *folder)
{
  TgPath path = TgPathJoin(folder, "");
  for (char *slash = path.text; *slash && (slash = strchr(slash + 1, '/'));) {
    *slash = '\0';
    const int error = mkdir(path.text, 0777) ? errno : 0;
    struct stat found;
    if (error && (stat(path.text, &found) || !S_ISDIR(found.st_mode)))
      return TgFail(TG_FAILED, "cannot create the folder %.400s: %s", path.text,
                    error == EEXIST ? "a file has that name" : strerror(error));
    *slash = '/';
  }
  return TG_OK;
}

/* Exclusive creation keeps apart the processes of several hosts that share a folder and a process id. */
static int OpenTemporary(const char *folder, TgPath *path)
{
  for (int attempt = 0;; attempt++) {
    char name[64];
    snprintf(name, sizeof name, ".partial-%ld-%d", (long)getpid(), attempt);
    *path = TgPathJoin(folder, name);
    const int descriptor = open(path->text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0 || errno != EEXIST) return descriptor;
  }
}

TgStatus TgFolderCreate(const char *folder)
{
  const TgStatus status = MakeFolders(folder);
  if (status) return status;
  TgPath trial;
  const int descriptor = OpenTemporary(folder, &trial);
  if (descriptor < 0)
    return TgFail(TG_FAILED, "cannot write in the folder %.400s: %s", folder, strerror(errno));
  close(descriptor);
  unlink(trial.text);
  return TG_OK;
}

static TgStatus CannotWrite(const TgPath *path, int error)
{
  return TgFail(TG_FAILED, "cannot write %.400s: %s", path->text, strerror(error));
}

TgStatus TgFileCreate(const char *folder, const char *name, TgFile **file)
{
  *file = NULL;
  const TgPath path = TgPathJoin(folder, name);
  if (TgProtectedAs(path.text))
    return TgFail(TG_BAD_INPUT, "writing %.400s would destroy your file %.400s; choose another folder",
                  path.text, TgProtectedAs(path.text));
  TgFile *created = calloc(1, sizeof *created);
  if (!created) return TgOutOfMemory();
  created->path = path;
  const int descriptor = OpenTemporary(folder, &created->temporary);
  if (descriptor >= 0) created->stream = fdopen(descriptor, "w");
  if (created->stream) {
    *file = created;
    return TG_OK;
  }
  CannotWrite(&created->path, errno);
  if (descriptor >= 0) {
    close(descriptor);
    unlink(created->temporary.text);
  }
  free(created);
  return TG_FAILED;
}

static void NoteFailure(TgFile *file, bool failed)
{
  if (failed && !file->error) file->error = errno ? errno : EIO;
}

void TgFilePrint(TgFile *file, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  NoteFailure(file, TgPrintPlain(file->stream, format, arguments) < 0);
  va_end(arguments);
}

void TgFileWrite(TgFile *file, const void *bytes, size_t size)
{
  NoteFailure(file, size > 0 && fwrite(bytes, size, 1, file->stream) != 1);
}

FILE *TgFileStream(TgFile *file)
{
  return file->stream;
}

static TgStatus Finish(TgFile *file, TgStatus status, bool sync)
{
  if (!file) return status;
  NoteFailure(file, fflush(file->stream) || ferror(file->stream));
  /* EINVAL: this file system cannot sync. */
  if (!status && sync) NoteFailure(file, fsync(fileno(file->stream)) && errno != EINVAL);
  NoteFailure(file, fclose(file->stream));
  if (!status && !file->error) NoteFailure(file, rename(file->temporary.text, file->path.text));
  if (!status && file->error) status = CannotWrite(&file->path, file->error);
  if (status) unlink(file->temporary.text);
  free(file);
  return status;
}

TgStatus TgFileFinish(TgFile *file, TgStatus status)
{
  return Finish(file, status, true);
}

TgStatus TgFileFinishUnsynced(TgFile *file, TgStatus status)
{
  return Finish(file, status, false);
}

TgStatus TgFileRemove(const char *folder, const char *name)
{
  const TgPath path = TgPathJoin(folder, name);
  if (TgProtectedAs(path.text) || unlink(path.text) == 0 || errno == ENOENT) return TG_OK;
  return TgFail(TG_FAILED, "cannot remove %.400s: %s", path.text, strerror(errno));
}

/* Grows as it reads, since a pipe has no size. */
static TgStatus ReadStream(FILE *stream, size_t limit, char **bytes, size_t *size)
{
  for (size_t capacity = 4096;; capacity *= 2) {
    char *larger = realloc(*bytes, capacity + 1);
    if (!larger) return TgOutOfMemory();
    *bytes = larger;
    *size += fread(larger + *size, 1, capacity - *size, stream);
    larger[*size] = '\0';
    if (ferror(stream)) return TgFail(TG_BAD_INPUT, "cannot read it: %s", strerror(errno));
    if (*size > limit) return TgFail(TG_BAD_INPUT, "it is larger than the limit of %zu bytes", limit);
    if (*size < capacity) return TG_OK;
  }
}

TgStatus TgFileRead(const char *path, size_t limit, char **bytes, size_t *size)
{
  *bytes = NULL;
  *size = 0;
  FILE *stream = fopen(path, "rb");
  if (!stream) return TgFail(TG_BAD_INPUT, "%.400s: cannot open it: %s", path, strerror(errno));
  const TgStatus status = ReadStream(stream, limit, bytes, size);
  fclose(stream);
  if (status) {
    free(*bytes);
    *bytes = NULL;
  }
  return TgBlame(status, path);
}

static uint64_t Extend(uint64_t digest, const unsigned char *bytes, size_t size)
{
  for (size_t i = 0; i < size; i++) digest = (digest ^ bytes[i]) * 0x100000001b3;
  return digest;
}

uint64_t TgDigest(const void *bytes, size_t size)
{
  return Extend(0xcbf29ce484222325, bytes, size);
}

uint64_t TgDigestOfText(const char *text)
{
  return TgDigest(text, strlen(text));
}

TgStatus TgFileDigest(const char *path, uint64_t *digest)
{
  struct stat facts;
  FILE *const stream = !stat(path, &facts) && S_ISREG(facts.st_mode) ? fopen(path, "rb") : NULL;
  if (!stream) return TgFail(TG_BAD_INPUT, "%.400s: cannot open it as a file", path);
  unsigned char block[BUFSIZ];
  *digest = TgDigest(NULL, 0);
  for (size_t size; (size = fread(block, 1, sizeof block, stream)) > 0;)
    *digest = Extend(*digest, block, size);
  const bool has_failed = ferror(stream);
  (void)fclose(stream);
  return has_failed ? TgFail(TG_BAD_INPUT, "%.400s: cannot read it", path) : TG_OK;
}

FILE *TgOpenScratch(void)
{
  const char *folder = getenv("TMPDIR");
  TgPath path = TgPathJoin(folder ? folder : "", "thingap-XXXXXX");
  const int descriptor = folder && *folder ? mkstemp(path.text) : -1;
  if (descriptor < 0) return tmpfile();
  (void)unlink(path.text);
  FILE *stream = fdopen(descriptor, "w+");
  if (!stream) (void)close(descriptor);
  return stream;
}
