/* Triangles of one period of a channel, that can be refined and made into a quartic mesh. No call needs MPI.
 *
 * The first triangles, from Gmsh or from a file, are the roots. Each has an exact map onto its part of the
 * channel. Bisection cuts them into leaves, which are straight in their root's barycentric coordinates.
 */
#ifndef TG_MESHES_TRIANGULATION_H
#define TG_MESHES_TRIANGULATION_H

#include "meshes/edge_table.h"
#include "meshes/mesh.h"
#include "meshes/walls.h"

typedef struct {
  double x, y;
  int32_t partner;  /* on a periodic side, the vertex one period away; otherwise -1 */
  double longest;   /* the most that the reach may be here */
  double level;     /* as TgGrading has it */
  double clearance; /* the distance to the nearest corner, or more than matters */
  TgCorner corner;  /* that corner */
} TgVertex;

/* Counter-clockwise. Edge i runs from vertex i to the next. An edge that follows the walls is straight in
 * (x, s), and any other in (x, y). */
typedef struct {
  double x[3], y[3];
  double s[3][2]; /* at the start and the end of an edge that follows */
  bool follows[3];
} TgRoot;

/* Counter-clockwise too. Edge 0 is the next to be cut. */
typedef struct {
  int32_t vertices[3], root;
  TgSide walls[3];     /* of the edges */
  double places[3][3]; /* of the vertices, in the root */
  double error;        /* its share of the least-squares functional: measured, or foreseen by bisection */
} TgLeaf;

typedef struct {
  TgWalls walls;
  int32_t vertex_count, leaf_count;
  size_t vertex_capacity, leaf_capacity;
  TgVertex *vertices;
  TgRoot *roots;
  TgLeaf *leaves;
  TgEdgeTable middles; /* 1 + the vertex that cuts an edge */
} TgTriangulation;

/* An empty one. Destroy it also after a failure. */
TgStatus TgTriangulationCreate(const TgChannel *channel, double eps, TgTriangulation *triangulation);
void TgTriangulationDestroy(TgTriangulation *triangulation);

/* The new vertex is the last. It has no partner yet. */
TgStatus TgTriangulationAddVertex(TgTriangulation *triangulation, double x, double y);
TgStatus TgTriangulationAddTriangle(TgTriangulation *triangulation, int32_t a, int32_t b, int32_t c);

/* Once the partners are set: orients the triangles, and marks the edges that lie on each wall. TG_BAD_INPUT
 * if a triangle has no area, or two overlap. */
TgStatus TgTriangulationFindWalls(TgTriangulation *triangulation);
/* After that: makes the triangles roots. */
TgStatus TgTriangulationTakeRoot(TgTriangulation *triangulation);

/* As TgMeshRead: the file's triangles are the roots. Destroy them also after a failure. */
TgStatus TgTriangulationRead(const char *path, const TgChannel *channel, double eps,
                             TgTriangulation *triangulation);

/* The point of a root with these barycentric coordinates. */
void TgRootMap(const TgWalls *walls, const TgRoot *root, const double place[3], double *x, double *y);
/* Sets the clearance and the corner of a vertex. */
void TgVertexFindCorner(const TgWalls *walls, TgVertex *vertex);

static inline bool TgVertexIsCorner(const TgVertex *vertex)
{
  return vertex->clearance == 0;
}

static inline double TgVertexRemoteness(const TgVertex *vertex)
{
  return vertex->corner.gap > 0 ? vertex->clearance / vertex->corner.gap : 1;
}

static inline bool TgEdgeIsPeriodic(const TgVertex *a, const TgVertex *b)
{
  return a->partner >= 0 && b->partner >= 0 && a->x == b->x;
}

/* A mesh whose element e is leaf e, with twins and walls; but only its vertices have an x and a y. The caller
 * destroys *mesh, also after a failure. */
TgStatus TgTriangulationConnect(const TgTriangulation *triangulation, TgMesh **mesh);

/* Sorts the leaves by x, and makes the unstructured mesh whose element e is leaf e. TG_BAD_INPUT if one folds
 * over as it follows a wall. The caller destroys *mesh. */
TgStatus TgTriangulationMesh(TgTriangulation *triangulation, TgMesh **mesh);

#endif
