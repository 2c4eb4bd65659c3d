#include "meshes/graded/building.h"

#include <math.h>
#include <string.h>

/* What is left to a half of its triangle's error: where the flow is smooth, and where the half leaves a
 * corner. */
static const double SMOOTH_SHARE = 1.0 / 32, LEAVING_SHARE = 2e-4;

/* What quartics leave of the error of quadratics, where the flow is smooth but barely resolved. */
static const double QUARTIC_SHARE = 1.0 / 128;

/* An edge spans at least this many roundings of its coordinates. */
static const double FEWEST_ROUNDINGS = 1e4;

bool TgLeafCanBeCut(const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  const TgVertex *a = &triangulation->vertices[leaf->vertices[0]];
  const TgVertex *b = &triangulation->vertices[leaf->vertices[1]];
  const double eps = triangulation->walls.eps;
  return fabs(b->x - a->x) / eps + fabs(b->y - a->y) > FEWEST_ROUNDINGS * 0x1p-52 * (1 / eps + fabs(a->y));
}

/* Near a corner the velocity goes like r^lambda, and the error like the power 2 lambda of the size. This is a
 * fit to the least root of sin(lambda angle) = +-lambda sin(angle). */
static double CornerPower(double angle)
{
  return angle > M_PI ? 0.5 + 0.5 * pow(2 - angle / M_PI, 3.6) : fmin(4, 1.8 * M_PI / angle - 0.8);
}

/* What a cut leaves of the error at the worst of a leaf's corners; 0 if it has none. */
static double CornerShare(const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  double share = 0;
  for (int v = 0; v < 3; v++) {
    const TgVertex *const vertex = &triangulation->vertices[leaf->vertices[v]];
    if (TgVertexIsCorner(vertex)) share = fmax(share, exp2(-CornerPower(vertex->corner.angle)));
  }
  return share;
}

/* At a corner, twice the degree does as much as a quarter of the size. */
void TgForeseeQuartics(TgTriangulation *triangulation)
{
  for (TgLeaf *leaf = triangulation->leaves; leaf < triangulation->leaves + triangulation->leaf_count; leaf++)
    leaf->error *= fmax(QUARTIC_SHARE, pow(CornerShare(triangulation, leaf), 4));
}

static TgStatus AddMiddle(TgTriangulation *triangulation, int32_t a, int32_t b, double x, double y)
{
  TgStatus status = TgEdgeTableReserve(&triangulation->middles, 1);
  if (!status) status = TgTriangulationAddVertex(triangulation, x, y);
  if (status) return status;
  TgVertex *const middle = &triangulation->vertices[triangulation->vertex_count - 1];
  middle->longest = (triangulation->vertices[a].longest + triangulation->vertices[b].longest) / 2;
  middle->level = (triangulation->vertices[a].level + triangulation->vertices[b].level) / 2;
  TgVertexFindCorner(&triangulation->walls, middle);
  *TgEdgeTableEnter(&triangulation->middles, a, b) = triangulation->vertex_count;
  return TG_OK;
}

/* The middle of a leaf's edge 0, and on a periodic side that of its partner. */
static TgStatus CutEdge(TgTriangulation *triangulation, const TgLeaf *leaf, const double place[3])
{
  const TgVertex a = triangulation->vertices[leaf->vertices[0]],
                 b = triangulation->vertices[leaf->vertices[1]];
  const int32_t middle = triangulation->vertex_count;
  double x = 0, y = 0;
  TgRootMap(&triangulation->walls, &triangulation->roots[leaf->root], place, &x, &y);
  TgStatus status = AddMiddle(triangulation, leaf->vertices[0], leaf->vertices[1], x, y);
  if (status || !TgEdgeIsPeriodic(&a, &b)) return status;
  status = AddMiddle(triangulation, a.partner, b.partner, triangulation->vertices[a.partner].x, y);
  for (int i = 0; i < 2 && !status; i++) triangulation->vertices[middle + i].partner = middle + !i;
  return status;
}

/* (a, b, c) becomes (c, a, m) in its own place, and (b, c, m) at the end. */
static TgStatus Cut(TgTriangulation *triangulation, int32_t index)
{
  const TgLeaf whole = triangulation->leaves[index];
  const int32_t a = whole.vertices[0], b = whole.vertices[1], c = whole.vertices[2];
  double place[3];
  for (int j = 0; j < 3; j++) place[j] = (whole.places[0][j] + whole.places[1][j]) / 2;
  TgStatus status =
      TgEdgeTableFind(&triangulation->middles, a, b) ? TG_OK : CutEdge(triangulation, &whole, place);
  if (!status) status = TgTriangulationAddTriangle(triangulation, a, b, c);
  if (status) return status;
  const int32_t m = TgEdgeTableFind(&triangulation->middles, a, b) - 1;
  TgLeaf halves[2] = {{{c, a, m}, whole.root, {whole.walls[2], whole.walls[0], TG_INTERIOR}, .error = 0},
                      {{b, c, m}, whole.root, {whole.walls[1], TG_INTERIOR, whole.walls[0]}, .error = 0}};
  for (int i = 0; i < 2; i++) {
    memcpy(halves[i].places[0], whole.places[i ? 1 : 2], sizeof place);
    memcpy(halves[i].places[1], whole.places[i ? 2 : 0], sizeof place);
    memcpy(halves[i].places[2], place, sizeof place);
    const double share = TgVertexIsCorner(&triangulation->vertices[i ? a : b]) ? LEAVING_SHARE : SMOOTH_SHARE;
    halves[i].error = whole.error * fmax(share, CornerShare(triangulation, &halves[i]));
    triangulation->leaves[i ? triangulation->leaf_count - 1 : index] = halves[i];
  }
  return TG_OK;
}

static bool HasCutEdge(const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  for (int edge = 0; edge < 3; edge++)
    if (TgEdgeTableFind(&triangulation->middles, leaf->vertices[edge], leaf->vertices[(edge + 1) % 3]))
      return true;
  return false;
}

TgStatus TgBisect(TgTriangulation *triangulation, TgLeafTest too_coarse, const void *context)
{
  TgStatus status = TG_OK;
  for (int32_t before = 0, first = 1; before < triangulation->leaf_count && !status; first = 0) {
    before = triangulation->leaf_count;
    for (int32_t t = 0; t < triangulation->leaf_count && !status; t++)
      for (bool is_new = first || t >= before; !status; is_new = true) {
        const TgLeaf *const leaf = &triangulation->leaves[t];
        if (!(is_new && too_coarse(context, triangulation, leaf) && TgLeafCanBeCut(triangulation, leaf)) &&
            !HasCutEdge(triangulation, leaf))
          break;
        status = Cut(triangulation, t);
      }
  }
  return status;
}

/* The share of its root's area that a leaf covers. */
static double AreaShare(const TgLeaf *leaf)
{
  const double(*const at)[3] = leaf->places;
  return (at[1][1] - at[0][1]) * (at[2][2] - at[0][2]) - (at[2][1] - at[0][1]) * (at[1][2] - at[0][2]);
}

static bool IsLarger(const void *context, const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  const double *const halvings = context; /* anywhere, at any corner, at a singular one */
  int kind = 0;
  for (int v = 0; v < 3; v++) {
    const TgVertex *const vertex = &triangulation->vertices[leaf->vertices[v]];
    if (TgVertexIsCorner(vertex) && kind < 2) kind = 1 + (vertex->corner.angle > M_PI);
  }
  return AreaShare(leaf) > M_SQRT2 * exp2(-2 * halvings[kind]);
}

TgStatus TgRefineEvenly(TgTriangulation *triangulation, double halvings, double layers)
{
  return TgBisect(triangulation, IsLarger,
                  (const double[]){halvings, halvings + layers / 4, halvings + layers});
}
