/* Files that appear whole or not at all, and the folders that hold them. */
#ifndef TG_TEXT_FILE_H
#define TG_TEXT_FILE_H

#include <stdio.h>

#include "thingap.h"

enum { TG_PATH_SIZE = 4096 };

typedef struct {
  char text[TG_PATH_SIZE];
} TgPath;

typedef struct TgFile TgFile;

/* folder/name. If that is too long, it is a path that every later call refuses as too long. */
TgPath TgPathJoin(const char *folder, const char *name);

/* The path as seen from the folder that holds the file `origin`, if it exists there; otherwise unchanged. */
TgPath TgPathBeside(const char *origin, const char *path);

/* Protects a user's input, if the path leads to a regular file: nothing here then replaces or removes it,
 * under whatever name or link it is met. Only a program protects files, from its main thread. */
TgStatus TgProtectFile(const char *path);

/* The path by which the file that this one leads to was protected, or NULL if it was not. */
const char *TgProtectedAs(const char *path);

/* Fails where TgFolderCreate plainly would, but creates nothing. */
TgStatus TgFolderCheck(const char *folder);

/* Creates the folder and its parents, and checks that a file can be created in it. */
TgStatus TgFolderCreate(const char *folder);

/* Starts a hidden temporary file beside folder/name. Every TgFile must be passed to TgFileFinish. Refuses to
 * replace a file that is protected. */
TgStatus TgFileCreate(const char *folder, const char *name, TgFile **file);

/* Errors of writing, also through the stream, are reported by TgFileFinish. Printing is in the C locale. */
void TgFilePrint(TgFile *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
void TgFileWrite(TgFile *file, const void *bytes, size_t size);
FILE *TgFileStream(TgFile *file);

/* If status is TG_OK and all was written, syncs the file and renames it into place. Otherwise discards it,
 * leaving an earlier file of that name whole. Frees file, which may be NULL. Returns the first failure. */
TgStatus TgFileFinish(TgFile *file, TgStatus status);

/* The same without waiting for the disk, for a file whose reader can tell that a power cut has torn it. */
TgStatus TgFileFinishUnsynced(TgFile *file, TgStatus status);

/* Removes folder/name, if it is there and is not protected. */
TgStatus TgFileRemove(const char *folder, const char *name);

/* Reads a whole file of at most `limit` bytes, and appends a zero byte. The caller frees *bytes. */
TgStatus TgFileRead(const char *path, size_t limit, char **bytes, size_t *size);

/* FNV-1a. It guards against accidents, not against forgery. */
uint64_t TgDigest(const void *bytes, size_t size);
uint64_t TgDigestOfText(const char *text);
TgStatus TgFileDigest(const char *path, uint64_t *digest);

/* As tmpfile, but in TMPDIR if that can be written: a cluster's /tmp may be tiny or read-only. */
FILE *TgOpenScratch(void);

#endif
