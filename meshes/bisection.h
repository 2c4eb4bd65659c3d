/* Refinement by newest-vertex bisection. It keeps the mesh conforming and periodic, and the triangles within
 * a few shapes; toward a corner it lays geometric layers, far below the sizes that Gmsh can reach. */
#ifndef TG_MESHES_BISECTION_H
#define TG_MESHES_BISECTION_H

#include "meshes/triangulation.h"

typedef bool (*TgLeafTest)(const void *context, const TgTriangulation *triangulation, const TgLeaf *leaf);

/* Cuts leaves, and their halves in turn, until none is too coarse or round-off bars the way. A half gets the
 * error that is to be expected of it. */
TgStatus TgBisect(TgTriangulation *triangulation, TgLeafTest too_coarse, const void *context);

/* Whether a leaf is far enough above round-off to be cut. */
bool TgLeafCanBeCut(const TgTriangulation *triangulation, const TgLeaf *leaf);

/* Halves every triangle's size `halvings` times, and that of those at a corner `layers` times more. */
TgStatus TgRefineEvenly(TgTriangulation *triangulation, double halvings, double layers);

#endif
