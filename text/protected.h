/* The files that this process must leave as they are: its user's inputs. text/file.h neither replaces nor
 * removes one, under whatever name or link it is met. Only a program protects files, from its main thread. */
#ifndef TG_TEXT_PROTECTED_H
#define TG_TEXT_PROTECTED_H

#include "thingap.h"

/* Does nothing unless the path leads to a regular file. */
TgStatus TgProtectFile(const char *path);

/* The path by which the file that this one leads to was protected, or NULL if it was not. */
const char *TgProtectedAs(const char *path);

#endif
