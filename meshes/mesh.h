/* Periodic meshes of 15-node triangles, as plain arrays. No call needs MPI.
 *
 * Every triangle is straight in the plane of x and s, with evenly spaced nodes. The map y = b(x) + s h(x)
 * curves it. A mesh takes only the walls of a channel.
 *
 * That map fails at a step, so an unstructured mesh, which meshes/graded/ makes, does without it. Its
 * nodes have s = y and h = 1, and a triangle is the quartic through its nodes, with x still linear.
 */
#ifndef TG_MESHES_MESH_H
#define TG_MESHES_MESH_H

#include "geometry/channel.h"

enum {
  TG_ELEMENT_NODES = 15,
  TG_MAX_MESH_NODES = 300000000 /* six unknowns a node must fit PETSc's 32-bit indices */
};

/* Four times the barycentric coordinates of an element's nodes. */
extern const int8_t TG_ELEMENT_LATTICE[TG_ELEMENT_NODES][3];

/* A node of still fluid lies so deep in a slot that it is held at rest, as if it were on a wall. */
typedef enum { TG_INTERIOR, TG_BOTTOM_WALL, TG_TOP_WALL, TG_STILL_FLUID } TgSide;

static inline bool TgIsWall(TgSide side)
{
  return side == TG_BOTTOM_WALL || side == TG_TOP_WALL;
}

/* Node intervals, multiples of 4. Either may be 0, which leaves it to the mesh rule. */
typedef struct {
  int across, along;
  double stretch;    /* how much longer than the paper's a cell may be where the wall varies least; 0 for no
                        longer */
  int degree;        /* of the elements that the cells are meant for; 0 for the mesh's own quartics */
  double thinning;   /* the share of the rule's columns that is left out */
  double elongation; /* above 1, the columns are those of a channel that is so many times shorter */
} TgResolution;

static inline int TgResolutionDegree(TgResolution resolution)
{
  return resolution.degree ? resolution.degree : 4;
}

/* How many intervals those elements' nodes make of this many of the mesh's. */
static inline int TgElementIntervals(TgResolution resolution, int intervals)
{
  return intervals / 4 * TgResolutionDegree(resolution);
}

/* A higher degree resolves the section sooner than it does the walls, so it gets this many times the columns.
 */
static inline double TgColumnDensity(TgResolution resolution)
{
  return (0.5 + TgResolutionDegree(resolution) / 8.0) * (1 - resolution.thinning);
}

/* In the paper's variables, with 0 <= x, s <= 1. */
typedef struct {
  double x, s, y;
  double h, h_x, h_xx, b_x, b_xx; /* exact, at this x */
  int32_t twin;                   /* for a node at x = 1, the one at x = 0; otherwise the node itself */
  TgSide wall;
} TgNode;

/* The first and second derivative in x of the line s = constant through a node: on a wall, that wall's. */
static inline double TgNodeSlope(const TgNode *node)
{
  return node->b_x + node->s * node->h_x;
}

static inline double TgNodeBend(const TgNode *node)
{
  return node->b_xx + node->s * node->h_xx;
}

/* Counter-clockwise, in the order that Gmsh and VTK share: vertices, edges, then inner nodes. */
typedef struct {
  int32_t nodes[TG_ELEMENT_NODES];
} TgElement;

/* Of an unstructured mesh's element, at its vertices, in the plane of X = x/eps and y. */
typedef struct {
  double reach[3];      /* the length over which the flow is smooth: it vanishes at a corner */
  double remoteness[3]; /* the distance to the nearest corner, over the gap there */
  double level[3];      /* a gentle function that is 0 on the lower wall and 1 on the upper */
  bool curved;
} TgGrading;

/* Fields count as away from the corners from this remoteness on. */
#define TG_AWAY 0.25

/* The period may start at any x between -1 and 1. */
typedef struct {
  double eps;
  TgResolution resolution; /* zero if the mesh has no rows and columns */
  int32_t node_count, element_count;
  TgNode *nodes;
  TgElement *elements; /* by ascending x of the centroid */
  TgGrading *gradings; /* [element]; NULL unless the mesh is unstructured */
  TgChannel channel;   /* retained */
} TgMesh;

/* Where a node lies in x and the channel's own s. On a vertical face, x is moved by round-off to the side
 * that holds the node. */
void TgMeshNodePlace(const TgMesh *mesh, int32_t node, double *x, double *s);

/* A mesh of zeroed arrays. Pass it to TgMeshFinish also after a failure: that returns the status, and unless
 * it is TG_OK, destroys *mesh and sets it to NULL. */
TgStatus TgMeshAllocate(const TgChannel *channel, double eps, size_t node_count, size_t element_count,
                        TgMesh **mesh);
TgStatus TgMeshFinish(TgStatus status, TgMesh **mesh);

/* On entry the vertices hold x and s; twins and walls are set. Places the other nodes, maps all to
 * y = b + s h, and sorts the elements. TG_BAD_INPUT if the triangles do not tile the gap. */
TgStatus TgMeshPlaceNodes(TgMesh *mesh);

void TgMeshDestroy(TgMesh *mesh);

/* A Gmsh file of the thin domain eps b < y < eps (b + h), with named walls and periodic sides. */
TgStatus TgMeshWrite(const TgMesh *mesh, const char *folder, const char *name);

/* How long this thread has spent on loading Gmsh, which a process does once. */
double TgMeshLoadingSeconds(void);

/* The version of the Gmsh SDK that was compiled against. */
const char *TgMeshLibraryVersion(void);

#endif
