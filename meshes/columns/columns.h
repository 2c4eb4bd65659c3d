/* Meshes in rows and columns, between smooth walls. No call needs MPI. */
#ifndef TG_MESHES_COLUMNS_COLUMNS_H
#define TG_MESHES_COLUMNS_COLUMNS_H

#include "meshes/mesh.h"

/* The resolution with both numbers filled in, without building the mesh. */
TgStatus TgMeshPlan(const TgChannel *channel, double eps, TgResolution wanted, TgResolution *planned);

/* Builds the mesh with Gmsh. The caller destroys *mesh. */
TgStatus TgMeshCreate(const TgChannel *channel, double eps, TgResolution resolution, TgMesh **mesh);

/* Processes that each have Gmsh make a strip of the elements. Each calls merge once, with its status so far;
 * unless one has failed, merge sets every node index of every element to the largest over the team. */
typedef struct {
  int member, size;
  TgStatus (*merge)(void *context, TgStatus status, TgMesh *mesh);
  void *context;
} TgMeshTeam;

/* Gives every member the mesh of TgMeshCreate. */
TgStatus TgMeshCreateInTeam(const TgChannel *channel, double eps, TgResolution resolution, TgMeshTeam team,
                            TgMesh **mesh);

/* Takes a mesh of TgMeshCreate, and a path that ends in .msh. The file holds the thin domain
 * eps b < y < eps (b + h). */
TgStatus TgMeshWrite(const TgMesh *mesh, const char *path);

#endif
