/* Meshes in rows and columns, between smooth walls. No call needs MPI. */
#ifndef TG_MESHES_COLUMNS_COLUMNS_H
#define TG_MESHES_COLUMNS_COLUMNS_H

#include "meshes/mesh.h"

/* The resolution with both numbers filled in, without building the mesh. */
TgStatus TgMeshPlan(const TgChannel *channel, double eps, TgResolution wanted, TgResolution *planned);

/* The caller destroys *mesh. */
TgStatus TgMeshCreate(const TgChannel *channel, double eps, TgResolution resolution, TgMesh **mesh);

#endif
