/* How a triangulation is built. For the files of this folder alone. */
#ifndef TG_MESHES_GRADED_BUILDING_H
#define TG_MESHES_GRADED_BUILDING_H

#include "meshes/graded/graded.h"

/* ---- Triangles ---- */

/* An empty one. Destroy it also after a failure. */
TgStatus TgTriangulationCreate(const TgChannel *channel, double eps, TgTriangulation *triangulation);

/* The new vertex is the last. It has no partner yet. */
TgStatus TgTriangulationAddVertex(TgTriangulation *triangulation, double x, double y);
TgStatus TgTriangulationAddTriangle(TgTriangulation *triangulation, int32_t a, int32_t b, int32_t c);

/* Once the partners are set: orients the triangles, and marks the edges that lie on each wall. TG_BAD_INPUT
 * if a triangle has no area, or two overlap. */
TgStatus TgTriangulationFindWalls(TgTriangulation *triangulation);
/* After that: makes the triangles roots. */
TgStatus TgTriangulationTakeRoot(TgTriangulation *triangulation);

/* Sets is_still and lever in the roots, before any leaf is cut. */
TgStatus TgFindStillFluid(TgTriangulation *triangulation);

/* The point of a root with these barycentric coordinates. */
void TgRootMap(const TgWalls *walls, const TgRoot *root, const double place[3], double *x, double *y);
/* Sets the clearance and the corner of a vertex. */
void TgVertexFindCorner(const TgWalls *walls, TgVertex *vertex);

static inline bool TgEdgeIsPeriodic(const TgVertex *a, const TgVertex *b)
{
  return a->partner >= 0 && b->partner >= 0 && a->x == b->x;
}

/* A mesh whose element e is leaf e, with twins and walls; but only its vertices have an x and a y. The caller
 * destroys *mesh, also after a failure. */
TgStatus TgTriangulationConnect(const TgTriangulation *triangulation, TgMesh **mesh);

/* ---- Tables of edges ---- */

/* Makes room for this many more edges. */
TgStatus TgEdgeTableReserve(TgEdgeTable *table, size_t more);

/* The edge's number, which is 0 when it is new. There must be room. */
int32_t *TgEdgeTableEnter(TgEdgeTable *table, int32_t a, int32_t b);
/* The same, but it enters nothing. */
int32_t TgEdgeTableFind(const TgEdgeTable *table, int32_t a, int32_t b);

#endif
