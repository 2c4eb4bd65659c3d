/* The two steps of TgStudyWriteMesh. The program takes them apart, to refuse a mesh before it makes a folder.
 */
#ifndef TG_VALIDATE_API_MESH_FILE_H
#define TG_VALIDATE_API_MESH_FILE_H

#include "meshes/mesh.h"
#include "validate/problem/problem.h"

extern const TgOption tg_mesh_size_options[]; /* -across, with its default for a file */

TgStatus TgProblemMesh(const TgProblem *problem, TgMesh **mesh);
/* The file appears whole or not at all. The caller destroys *size. */
TgStatus TgSaveMesh(const TgMesh *mesh, const char *path, TgResult **size);

#endif
