/* Fits a file's triangles to a channel. Walls and periodic pairs are found from the coordinates, since files
 * need not name either. */
#ifndef TG_MESHES_FITTING_H
#define TG_MESHES_FITTING_H

#include "meshes/triangulation.h"

/* On entry the vertices are in the file's units, in which the period is the mesh's width. Scales them, pairs
 * the sides, marks the walls, and moves their vertices exactly onto them. TG_BAD_INPUT if the domain is
 * another. */
TgStatus TgFitToWalls(TgTriangulation *triangulation);

#endif
