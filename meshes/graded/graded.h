/* Triangles of one period of a channel, that can be refined and made into a quartic mesh. No call needs MPI.
 *
 * The first triangles, from Gmsh or from a file, are the roots. Each has an exact map onto its part of the
 * channel. Bisection cuts them into leaves, which are straight in their root's barycentric coordinates.
 */
#ifndef TG_MESHES_GRADED_GRADED_H
#define TG_MESHES_GRADED_GRADED_H

#include "meshes/graded/walls.h"
#include "meshes/mesh.h"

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
  bool is_still; /* it lies so deep in a slot that the flow has died out */
  double
      lever; /* the sum, over the bodies of still fluid, of the root of the area over the distance squared */
} TgRoot;

/* Counter-clockwise too. Edge 0 is the next to be cut. */
typedef struct {
  int32_t vertices[3], root;
  TgSide walls[3];     /* of the edges */
  double places[3][3]; /* of the vertices, in the root */
  double error;        /* its share of the least-squares functional: measured, or foreseen by bisection */
} TgLeaf;

typedef struct {
  int32_t low, high, value;
} TgEdgeEntry;

/* A number for each pair of vertices, in either order. It starts as {0}. The caller frees entries. */
typedef struct {
  size_t count, capacity;
  TgEdgeEntry *entries;
} TgEdgeTable;

typedef struct {
  TgWalls walls;
  int32_t vertex_count, leaf_count;
  size_t vertex_capacity, leaf_capacity;
  TgVertex *vertices;
  TgRoot *roots;
  TgLeaf *leaves;
  TgEdgeTable middles; /* 1 + the vertex that cuts an edge */
} TgTriangulation;

void TgTriangulationDestroy(TgTriangulation *triangulation);

static inline bool TgVertexIsCorner(const TgVertex *vertex)
{
  return vertex->clearance == 0;
}

static inline double TgVertexRemoteness(const TgVertex *vertex)
{
  return vertex->corner.gap > 0 ? vertex->clearance / vertex->corner.gap : 1;
}

/* Sorts the leaves by x, and makes the unstructured mesh whose element e is leaf e. TG_BAD_INPUT if one folds
 * over as it follows a wall. The caller destroys *mesh. */
TgStatus TgTriangulationMesh(TgTriangulation *triangulation, TgMesh **mesh);

/* ---- The roots ----
 *
 * The first triangles of a channel with corners or steep walls. Gmsh fills the rough parts. Where the walls
 * are gentle, columns of two triangles follow them, and grow longer with the distance. */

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

/* ---- Files, which hold the thin domain eps b < y < eps (b + h) ---- */

/* Both take triangles of any order, check that the domain is this channel's, and keep the vertices. The first
 * makes them the roots; destroy those also after a failure. The second is for smooth walls, and places the
 * other nodes as a mesh in columns has them. */
TgStatus TgTriangulationRead(const char *path, const TgChannel *channel, double eps,
                             TgTriangulation *triangulation);
TgStatus TgMeshRead(const char *path, const TgChannel *channel, double eps, TgMesh **mesh);

/* ---- Refinement ----
 *
 * Refinement by newest-vertex bisection. It keeps the mesh conforming and periodic, and the triangles within
 * a few shapes; toward a corner it lays geometric layers, far below the sizes that Gmsh can reach. */

typedef bool (*TgLeafTest)(const void *context, const TgTriangulation *triangulation, const TgLeaf *leaf);

/* Cuts leaves, and their halves in turn, until none is too coarse or round-off bars the way. A half gets the
 * error that is to be expected of it. */
TgStatus TgBisect(TgTriangulation *triangulation, TgLeafTest too_coarse, const void *context);

/* Turns the leaves' errors from those of quadratics into those to be expected of quartics. */
void TgForeseeQuartics(TgTriangulation *triangulation);

/* Whether a leaf is far enough above round-off to be cut. */
bool TgLeafCanBeCut(const TgTriangulation *triangulation, const TgLeaf *leaf);

/* Halves every triangle's size `halvings` times, and that of those at a corner `layers` times more. */
TgStatus TgRefineEvenly(TgTriangulation *triangulation, double halvings, double layers);

#endif
