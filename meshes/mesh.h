/* Periodic meshes of 15-node triangles, as plain arrays. No call needs MPI.
 *
 * Every triangle is straight in the plane of x and s, with evenly spaced nodes. The map y = b(x) + s h(x)
 * curves it. A mesh takes only the walls of a channel, and keeps no reference to them.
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

typedef enum { TG_INTERIOR, TG_BOTTOM_WALL, TG_TOP_WALL } TgSide;

/* Node intervals, multiples of 4. Either may be 0, which leaves it to the mesh rule. */
typedef struct {
  int across, along;
  double stretch; /* how much longer than the paper's a cell may be where the wall varies least; 0 for no
                     longer */
} TgResolution;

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

typedef struct {
  double eps;
  TgResolution resolution; /* zero if the mesh has no rows and columns */
  int32_t node_count, element_count;
  TgNode *nodes;
  TgElement *elements; /* by ascending x of the centroid */
} TgMesh;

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

/* A file holds the thin domain eps b < y < eps (b + h). Writing takes a mesh of TgMeshCreate, and a path that
 * ends in .msh. Reading checks that the domain is this channel's, keeps the vertices, and places the other
 * nodes anew.
 */
TgStatus TgMeshWrite(const TgMesh *mesh, const char *path);
TgStatus TgMeshRead(const char *path, const TgChannel *channel, double eps, TgMesh **mesh);

void TgMeshDestroy(TgMesh *mesh);

/* How long this thread has spent on loading Gmsh, which a process does once. */
double TgMeshLoadingSeconds(void);

/* The version of the Gmsh SDK that was compiled against. */
const char *TgMeshLibraryVersion(void);

#endif
