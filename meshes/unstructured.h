/* The first triangles of a channel with corners or steep walls. Gmsh fills the rough parts. Where the walls
 * are gentle, columns of two triangles follow them, and grow longer with the distance. */
#ifndef TG_MESHES_UNSTRUCTURED_H
#define TG_MESHES_UNSTRUCTURED_H

#include "meshes/triangulation.h"

/* The coarsest roots that fit the walls. The columns are narrow enough for about that relative error, since
 * bisection cannot refine along the gap alone. The period starts at or near x = 0. Destroy the triangulation
 * also after a failure. */
TgStatus TgTriangulate(const TgChannel *channel, double eps, double tolerance,
                       TgTriangulation *triangulation);

typedef struct {
  double roots;
  int singular_corners; /* that stick into the fluid */
  double singularity;   /* as so many corners of 270 degrees, in what they cost */
} TgRootCount;

/* About what that would make, found without Gmsh. */
TgStatus TgCountRoots(const TgChannel *channel, double eps, double tolerance, TgRootCount *count);

/* Of either wall, in X, and without the faces of steps. It is found from samples. */
TgStatus TgSteepestSlope(const TgChannel *channel, double eps, double *slope);

/* As TgMeshWrite. */
TgStatus TgUnstructuredWrite(const TgMesh *mesh, const char *path);

#endif
