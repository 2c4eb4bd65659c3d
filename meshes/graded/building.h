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

/* ---- The survey ----
 *
 * Where a channel is gentle, so that long cells can follow it, and how long a cell or a wall's edge may be.
 */

enum { TG_COLUMN = 2 };

/* A part of the period that holds no break, and over which the walls change little. */
typedef struct {
  double left, right;
  double gap, slope; /* the smallest, and the steepest in X */
  double widths[3]; /* in x: the most for an edge of either wall; and for TG_COLUMN, that over which the walls
                       change by a gap */
  bool steep;
} TgStretch;

typedef struct {
  double left, right; /* first, for sorting */
} TgExtent;

typedef struct {
  const TgWalls *walls;
  int count, gentle_count;
  size_t capacity;
  TgStretch *stretches; /* they tile 0 <= x <= 1 */
  TgExtent *gentle;     /* ascending, over several periods; each is about a gap away from anything rough */
  double seam;          /* a place near 0 where a vertical cut meets both walls well */
} TgSurvey;

/* Destroy it also after a failure. */
TgStatus TgSurveyCreate(const TgWalls *walls, TgSurvey *survey);
void TgSurveyDestroy(TgSurvey *survey);

/* The least gap and widths, and the greatest slope, between any two x. */
TgStretch TgSurveyOver(const TgSurvey *survey, double left, double right);

/* ---- Patches ----
 *
 * A rough part of a channel, between two vertical cuts, which Gmsh fills with triangles. */

/* No cell is wider than this share of the period, so that none touches both periodic sides. */
#define TG_WIDEST_CELL 0.34

typedef enum { TG_RIM_BOTTOM, TG_RIM_TOP, TG_RIM_LEFT, TG_RIM_RIGHT } TgRimPart;

/* A point of the boundary, and the edge from it to the next. */
typedef struct {
  double x, y;
  TgRimPart part;
  bool in_tip;    /* the edge lies in the dead end of a sharp wedge, and may be longer than that is wide */
  int32_t vertex; /* in the triangulation; for the caller to set */
} TgRimPoint;

/* Counter-clockwise, from the lower left. The first point is repeated at the end. */
typedef struct {
  double eps;
  int count;
  size_t capacity;
  TgRimPoint *points;
} TgRim;

/* The boundary, in edges that are short enough for the walls' bends and for what lies across the fluid, and
 * that grow gradually. Cuts stay whole, unless the patch is the whole period: then both are split alike. The
 * caller frees the points, also after a failure. */
TgStatus TgRimCreate(const TgSurvey *survey, TgExtent range, TgRim *rim);

/* Adds the inner vertices and the triangles. A Gmsh model must be open. */
TgStatus TgRimFill(const TgRim *rim, TgTriangulation *triangulation);

#endif
