/* Turns connectivity and vertices into a finished mesh. */
#ifndef TG_MESHES_PLACEMENT_H
#define TG_MESHES_PLACEMENT_H

#include "meshes/mesh.h"

/* A mesh of zeroed arrays. The caller destroys *mesh, also after a failure. */
TgStatus TgMeshAllocate(double eps, size_t node_count, size_t element_count, TgMesh **mesh);

/* On entry the vertices hold x and s; twins and walls are set. Orients and sorts the
 * elements, places the other nodes, and maps all to y = b + s h. TG_BAD_INPUT if the triangles do not tile
 * the gap. */
TgStatus TgMeshPlaceNodes(const TgChannel *channel, TgMesh *mesh);

#endif
