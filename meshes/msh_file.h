/* A look at a mesh file that does not go through Gmsh, which runs whatever is not a mesh as a script. */
#ifndef TG_MESHES_MSH_FILE_H
#define TG_MESHES_MSH_FILE_H

#include "thingap.h"

#include <stdio.h>

/* Opens the file, or a scratch copy of it without a byte-order mark and with plain line ends. The caller
 * closes it. */
TgStatus TgMshOpen(const char *path, FILE **file);

/* Returns `failure` unless path is a regular file that opens with $MeshFormat, holds a line that starts with
 * `needed`, and ends with the end of a section. */
TgStatus TgMshCheckWhole(const char *path, const char *needed, TgStatus failure);

#endif
