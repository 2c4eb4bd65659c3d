#include "meshes/graded/building.h"

#include "text/arrays.h"
#include "text/status.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* ---- Tables of edges ----
 *
 * Open addressing, at most half full. An entry whose ends are equal is empty. */

static TgEdgeEntry *Slot(const TgEdgeTable *table, int32_t a, int32_t b)
{
  const int32_t low = a < b ? a : b, high = a < b ? b : a;
  const uint64_t key = (uint64_t)low << 32 | (uint64_t)high;
  for (size_t i = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);; i++) {
    TgEdgeEntry *const entry = &table->entries[i & (table->capacity - 1)];
    if (entry->low == entry->high || (entry->low == low && entry->high == high)) return entry;
  }
}

TgStatus TgEdgeTableReserve(TgEdgeTable *table, size_t more)
{
  if (2 * (table->count + more) < table->capacity) return TG_OK;
  TgEdgeTable larger = {.count = table->count, .capacity = 64};
  while (larger.capacity <= 2 * (table->count + more)) larger.capacity *= 2;
  larger.entries = calloc(larger.capacity, sizeof *larger.entries);
  if (!larger.entries) return TgOutOfMemory();
  for (size_t i = 0; i < table->capacity; i++) {
    const TgEdgeEntry entry = table->entries[i];
    if (entry.low != entry.high) *Slot(&larger, entry.low, entry.high) = entry;
  }
  free(table->entries);
  *table = larger;
  return TG_OK;
}

int32_t *TgEdgeTableEnter(TgEdgeTable *table, int32_t a, int32_t b)
{
  TgEdgeEntry *const entry = Slot(table, a, b);
  if (entry->low == entry->high) {
    *entry = (TgEdgeEntry){a < b ? a : b, a < b ? b : a, 0};
    table->count++;
  }
  return &entry->value;
}

int32_t TgEdgeTableFind(const TgEdgeTable *table, int32_t a, int32_t b)
{
  return table->capacity ? Slot(table, a, b)->value : 0;
}

/* ---- Vertices and triangles ---- */

/* The reach is at most this share of the gap, and this multiple of the longest root edge at a vertex. The
 * second holds in a narrow groove, and beside a sharp bend of a smooth wall. */
static const double REACH_IN_GAPS = 0.5, REACH_IN_EDGES = 1;

TgStatus TgTriangulationCreate(const TgChannel *channel, double eps, TgTriangulation *triangulation)
{
  *triangulation = (TgTriangulation){.vertex_count = 0};
  return TgWallsCreate(channel, eps, &triangulation->walls);
}

void TgTriangulationDestroy(TgTriangulation *triangulation)
{
  TgWallsDestroy(&triangulation->walls);
  free(triangulation->vertices);
  free(triangulation->roots);
  free(triangulation->leaves);
  free(triangulation->middles.entries);
  *triangulation = (TgTriangulation){.vertex_count = 0};
}

TgStatus TgTriangulationAddVertex(TgTriangulation *triangulation, double x, double y)
{
  const TgStatus status = TgGrow(&triangulation->vertices, sizeof(TgVertex),
                                 (size_t)triangulation->vertex_count + 1, &triangulation->vertex_capacity);
  if (!status) triangulation->vertices[triangulation->vertex_count++] = (TgVertex){x, y, .partner = -1};
  return status;
}

TgStatus TgTriangulationAddTriangle(TgTriangulation *triangulation, int32_t a, int32_t b, int32_t c)
{
  enum { MOST_LEAVES = TG_MAX_MESH_NODES / TG_ELEMENT_NODES };
  if (triangulation->leaf_count == MOST_LEAVES)
    return TgFail(TG_BAD_INPUT, "the mesh is past the limit of %d triangles", MOST_LEAVES);
  const TgStatus status = TgGrow(&triangulation->leaves, sizeof(TgLeaf),
                                 (size_t)triangulation->leaf_count + 1, &triangulation->leaf_capacity);
  if (!status) triangulation->leaves[triangulation->leaf_count++] = (TgLeaf){.vertices = {a, b, c}};
  return status;
}

/* ---- Walls ---- */

static double EdgeLength(const TgTriangulation *triangulation, const int32_t vertices[3], int edge)
{
  const TgVertex *a = &triangulation->vertices[vertices[edge]];
  const TgVertex *b = &triangulation->vertices[vertices[(edge + 1) % 3]];
  return hypot((b->x - a->x) / triangulation->walls.eps, b->y - a->y);
}

static TgStatus Orient(const TgTriangulation *triangulation, TgLeaf *leaf)
{
  const int32_t i = leaf->vertices[0], j = leaf->vertices[1], k = leaf->vertices[2];
  const TgVertex *a = &triangulation->vertices[i], *b = &triangulation->vertices[j],
                 *c = &triangulation->vertices[k];
  const double area = (b->x - a->x) * (c->y - a->y) - (c->x - a->x) * (b->y - a->y);
  if (!(fabs(area) > 0)) return TgFail(TG_BAD_INPUT, "the triangle at x = %g has no area", a->x);
  *leaf = (TgLeaf){.vertices = {i, area > 0 ? j : k, area > 0 ? k : j}};
  return TG_OK;
}

/* The fluid is on the left of an edge, so the lower wall runs to the right. A vertical face belongs to the
 * wall whose step it lies in. */
static TgSide WallOfEdge(const TgWalls *walls, const TgVertex *a, const TgVertex *b)
{
  if (a->x != b->x) return a->x < b->x ? TG_BOTTOM_WALL : TG_TOP_WALL;
  const TgSection left = TgWallsSection(walls, a->x, -1), right = TgWallsSection(walls, a->x, 1);
  const double opening = fmax(left.wall[0][0], right.wall[0][0]) + fmin(left.wall[1][0], right.wall[1][0]);
  return a->y + b->y < opening ? TG_BOTTOM_WALL : TG_TOP_WALL;
}

/* Each edge is run along once in either direction, or on the boundary only in one. */
TgStatus TgTriangulationFindWalls(TgTriangulation *triangulation)
{
  enum { UP = 1, DOWN = 2 };
  TgEdgeTable uses = {0};
  TgStatus status = TgEdgeTableReserve(&uses, 3 * (size_t)triangulation->leaf_count);
  for (int32_t t = 0; t < triangulation->leaf_count && !status; t++) {
    const int32_t *const ends = triangulation->leaves[t].vertices;
    status = Orient(triangulation, &triangulation->leaves[t]);
    for (int edge = 0; edge < 3 && !status; edge++) {
      int32_t *const directions = TgEdgeTableEnter(&uses, ends[edge], ends[(edge + 1) % 3]);
      const int32_t direction = ends[edge] < ends[(edge + 1) % 3] ? UP : DOWN;
      if (*directions & direction)
        status = TgFail(TG_BAD_INPUT, "triangles overlap at x = %g", triangulation->vertices[ends[edge]].x);
      *directions |= direction;
    }
  }
  for (int32_t t = 0; t < triangulation->leaf_count && !status; t++)
    for (int edge = 0; edge < 3; edge++) {
      TgLeaf *const leaf = &triangulation->leaves[t];
      const int32_t i = leaf->vertices[edge], j = leaf->vertices[(edge + 1) % 3];
      const TgVertex *a = &triangulation->vertices[i], *b = &triangulation->vertices[j];
      if (TgEdgeTableFind(&uses, i, j) != (UP | DOWN) && !TgEdgeIsPeriodic(a, b))
        leaf->walls[edge] = WallOfEdge(&triangulation->walls, a, b);
    }
  free(uses.entries);
  return status;
}

/* ---- Roots ---- */

/* An edge on a wall follows it. So does one that is longer than the gap is high, which would else cut a
 * curved wall. Both triangles beside an edge come to the same answer. */
static void ChooseEdge(const TgWalls *walls, TgSide wall, int edge, TgRoot *root)
{
  const int ends[2] = {edge, (edge + 1) % 3};
  const double run = root->x[ends[1]] - root->x[ends[0]];
  root->follows[edge] = run != 0 && (wall || TgWallsSmoothBetween(walls, root->x[edge], root->x[ends[1]]));
  for (int i = 0; i < 2 && root->follows[edge]; i++) {
    const TgSection section = TgWallsSection(walls, root->x[ends[i]], i ? -run : run);
    root->s[edge][i] =
        wall ? wall == TG_TOP_WALL : (root->y[ends[i]] - section.wall[0][0]) / TgSectionGap(section);
    root->follows[edge] = wall || fabs(run) > walls->eps * TgSectionGap(section);
  }
}

/* How far an edge lies above its chord, at the fraction t of its run. */
static double Bulge(const TgWalls *walls, const TgRoot *root, int edge, double t)
{
  const int end = (edge + 1) % 3;
  const double run = root->x[end] - root->x[edge];
  const TgSection section = TgWallsSection(walls, root->x[edge] + t * run, t < 0.5 ? run : -run);
  const double s = root->s[edge][0] + t * (root->s[edge][1] - root->s[edge][0]);
  return section.wall[0][0] + s * TgSectionGap(section) - root->y[edge] - t * (root->y[end] - root->y[edge]);
}

/* The straight triangle, plus each edge's bulge blended inward (Szabo and Babuska). Only y is moved. Sums
 * start from the nearest vertex, so that a vertical edge keeps its x to the last bit. */
void TgRootMap(const TgWalls *walls, const TgRoot *root, const double place[3], double *x, double *y)
{
  int nearest = place[1] > place[0];
  if (place[2] > place[nearest]) nearest = 2;
  double dx = 0, dy = 0;
  for (int v = 0; v < 3; v++) {
    const int next = (v + 1) % 3;
    const double t = (1 + place[next] - place[v]) / 2, blend = place[v] * place[next];
    dx += place[v] * (root->x[v] - root->x[nearest]);
    dy += place[v] * (root->y[v] - root->y[nearest]);
    if (root->follows[v] && blend > 0) dy += blend / (t * (1 - t)) * Bulge(walls, root, v, t);
  }
  *x = root->x[nearest] + dx;
  *y = root->y[nearest] + dy;
}

/* An edge that lies on its chord need not follow: the map of a polygon's triangle is then affine. On a steep
 * edge, the round-off of x shows in y. */
static void Straighten(const TgWalls *walls, int edge, TgRoot *root)
{
  const int next = (edge + 1) % 3;
  const double slope =
      root->follows[edge] ? (root->y[next] - root->y[edge]) / (root->x[next] - root->x[edge]) : 0;
  const double noise =
      1e-14 * (fabs(root->y[0]) + fabs(root->y[1]) + fabs(root->y[2])) + 4 * DBL_EPSILON * fabs(slope);
  bool straight = true;
  for (int i = 1; i < 4 && root->follows[edge]; i++)
    straight = straight && fabs(Bulge(walls, root, edge, 0.27 * i)) <= noise;
  if (straight) root->follows[edge] = false;
}

void TgVertexFindCorner(const TgWalls *walls, TgVertex *vertex)
{
  const double gap = fmax(TgSectionGap(TgWallsSection(walls, vertex->x, -1)),
                          TgSectionGap(TgWallsSection(walls, vertex->x, 1)));
  vertex->clearance = TgWallsNearestCorner(walls, vertex->x, vertex->y, gap, &vertex->corner);
  vertex->longest = fmin(vertex->longest, REACH_IN_GAPS * gap);
  if (fabs(vertex->x - vertex->corner.x) < 1e-15 && vertex->y == vertex->corner.y && vertex->corner.gap > 0)
    vertex->clearance = 0;
}

/* Its longest edge is the first to be cut. */
static TgLeaf RootLeaf(const TgTriangulation *triangulation, int32_t root)
{
  const TgLeaf *const given = &triangulation->leaves[root];
  TgLeaf leaf = {.root = root, .places = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  int first = 0;
  for (int edge = 1; edge < 3; edge++)
    if (EdgeLength(triangulation, given->vertices, edge) > EdgeLength(triangulation, given->vertices, first))
      first = edge;
  for (int v = 0; v < 3; v++) {
    leaf.vertices[v] = given->vertices[(first + v) % 3];
    leaf.walls[v] = given->walls[(first + v) % 3];
  }
  return leaf;
}

/* The level is s, but for the walls' own vertices, whose s is unclear at a step. */
static void SetLevels(TgTriangulation *triangulation)
{
  TgVertex *const vertices = triangulation->vertices;
  for (int32_t v = 0; v < triangulation->vertex_count; v++) {
    const TgSection section = TgWallsSection(&triangulation->walls, vertices[v].x, 1);
    vertices[v].level = fmin(1, fmax(0, (vertices[v].y - section.wall[0][0]) / TgSectionGap(section)));
  }
  for (int32_t t = 0; t < triangulation->leaf_count; t++)
    for (int i = 0; i < 6; i++) {
      const TgLeaf *const leaf = &triangulation->leaves[t];
      TgVertex *const vertex = &vertices[leaf->vertices[(i + 1) / 2 % 3]];
      if (!leaf->walls[i / 2]) continue;
      vertex->level = leaf->walls[i / 2] == TG_TOP_WALL;
      if (vertex->partner >= 0) vertices[vertex->partner].level = vertex->level;
    }
}

TgStatus TgTriangulationTakeRoot(TgTriangulation *triangulation)
{
  TgVertex *const vertices = triangulation->vertices;
  triangulation->roots = calloc((size_t)triangulation->leaf_count + 1, sizeof *triangulation->roots);
  if (!triangulation->roots) return TgOutOfMemory();
  for (int32_t t = 0; t < triangulation->leaf_count; t++) {
    TgLeaf *const leaf = &triangulation->leaves[t];
    TgRoot *const root = &triangulation->roots[t];
    *leaf = RootLeaf(triangulation, t);
    for (int v = 0; v < 3; v++) {
      TgVertex *const vertex = &vertices[leaf->vertices[v]];
      root->x[v] = vertex->x;
      root->y[v] = vertex->y;
      for (int edge = v + 2; edge <= v + 3; edge++)
        vertex->longest =
            fmax(vertex->longest, REACH_IN_EDGES * EdgeLength(triangulation, leaf->vertices, edge % 3));
    }
    for (int edge = 0; edge < 3; edge++) {
      ChooseEdge(&triangulation->walls, leaf->walls[edge], edge, root);
      Straighten(&triangulation->walls, edge, root);
    }
  }
  for (int32_t v = 0; v < triangulation->vertex_count; v++)
    TgVertexFindCorner(&triangulation->walls, &vertices[v]);
  SetLevels(triangulation);
  return TgFindStillFluid(triangulation);
}
