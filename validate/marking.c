#include "validate/marking.h"

#include "meshes/graded/graded.h"
#include "validate/corner_loads.h"

/* Measured on steps, teeth, ribs, dimples and fractures; the last is for p(0), in the load. */
static const double FAR_FACTOR = 0.07, ENERGY_FACTOR = 6, WALL_FACTOR = 1, POINT_FACTOR = 2;
/* On an edge under this share of the reach, the residual comes from afar. Cuts there would not remove it, and
 * it hardly moves p(0). */
static const double SHORTEST_POINT = 1.0 / 32;
/* Each pass cuts the leaves within this factor of the weightiest. */
static const double BAR = 0.6;

/* How much of a leaf's error counts as far from the corners. One that is near also spoils its surroundings.
 */
static double FarWeight(const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  double remoteness = 0;
  for (int v = 0; v < 3; v++)
    remoteness += TgVertexRemoteness(&triangulation->vertices[leaf->vertices[v]]) / 3;
  const double ratio = fmin(1, remoteness / TG_AWAY);
  return ratio * ratio * ratio * ratio;
}

/* Whether the pressure at the ambient place is taken from this edge. */
static bool HoldsAmbientPlace(const TgTriangulation *triangulation, const TgLeaf *leaf, int edge)
{
  if (leaf->walls[edge] != TgLoadedWall(&triangulation->walls)) return false;
  const double a = triangulation->vertices[leaf->vertices[edge]].x,
               b = triangulation->vertices[leaf->vertices[(edge + 1) % 3]].x;
  const double place = triangulation->walls.channel.stated.ambient_at;
  return place + ceil(fmin(a, b) - place) < fmax(a, b);
}

/* What a leaf adds to the error of the shear or the load, in units of omega, for each unit of its eta. */
static double WallWeight(const TgTriangulation *triangulation, const TgLeaf *leaf,
                         const TgErrorScales *scales)
{
  const TgWalls *const walls = &triangulation->walls;
  const double of_load = TgWallsHaveLoad(walls) ? fmin(1, scales->omega_over_p) : 0;
  double weight = 0;
  for (int v = 0; v < 3; v++) {
    const TgVertex *a = &triangulation->vertices[leaf->vertices[v]];
    const TgVertex *b = &triangulation->vertices[leaf->vertices[(v + 1) % 3]];
    if (leaf->walls[v] == TG_BOTTOM_WALL && (TgVertexIsCorner(a) || TgVertexIsCorner(b)))
      weight += WALL_FACTOR * walls->eps * (TgWallsHaveShear(walls) ? 1 : of_load);
    if (!HoldsAmbientPlace(triangulation, leaf, v)) continue;
    const double length = hypot((b->x - a->x) / walls->eps, b->y - a->y);
    const double shortest = SHORTEST_POINT * fmin(a->longest, a->clearance);
    weight += POINT_FACTOR * of_load * length / (length * length + shortest * shortest);
  }
  return weight;
}

/* A leaf's term in each sum. That of the far error is a square. */
static TgErrorParts Terms(const TgTriangulation *triangulation, const TgLeaf *leaf,
                          const TgErrorScales *scales)
{
  const double share = leaf->error / scales->omega_squared, wall = WallWeight(triangulation, leaf, scales);
  return (TgErrorParts){FAR_FACTOR * FAR_FACTOR * FarWeight(triangulation, leaf) * share,
                        ENERGY_FACTOR * scales->energy_boost * share,
                        wall > 0 ? wall * sqrt(share * scales->area) : 0};
}

static TgErrorParts Sum(const TgTriangulation *triangulation, const TgErrorScales *scales, bool only_cuttable)
{
  TgErrorParts sums = {0};
  for (const TgLeaf *leaf = triangulation->leaves; leaf < triangulation->leaves + triangulation->leaf_count;
       leaf++) {
    if (only_cuttable && !TgLeafCanBeCut(triangulation, leaf)) continue;
    const TgErrorParts terms = Terms(triangulation, leaf, scales);
    sums = (TgErrorParts){sums.far + terms.far, sums.energy + terms.energy, sums.wall + terms.wall};
  }
  sums.far = sqrt(sums.far);
  return sums;
}

TgErrorParts TgModelErrors(const TgTriangulation *triangulation, const TgErrorScales *scales)
{
  return Sum(triangulation, scales, false);
}

typedef struct {
  const TgErrorScales *scales;
  double far, bar;
} Marking;

/* What the total would lose with the leaf's error. */
static double Weight(const Marking *marking, const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  const TgErrorParts terms = Terms(triangulation, leaf, marking->scales);
  return (terms.far > 0 ? terms.far / (2 * marking->far) : 0) + terms.energy + terms.wall / 2;
}

static bool IsOverBar(const void *context, const TgTriangulation *triangulation, const TgLeaf *leaf)
{
  const Marking *const marking = context;
  return Weight(marking, triangulation, leaf) > marking->bar;
}

TgStatus TgRefineToAim(TgTriangulation *triangulation, const TgErrorScales *scales, double aim,
                       double most_leaves)
{
  TgStatus status = TG_OK;
  while (!status && triangulation->leaf_count < most_leaves) {
    const TgErrorParts errors = Sum(triangulation, scales, true);
    if (!(TgErrorTotal(errors) > aim && isfinite(TgErrorTotal(errors)))) break;
    Marking marking = {scales, errors.far, 0};
    for (const TgLeaf *leaf = triangulation->leaves; leaf < triangulation->leaves + triangulation->leaf_count;
         leaf++)
      if (TgLeafCanBeCut(triangulation, leaf))
        marking.bar = fmax(marking.bar, BAR * Weight(&marking, triangulation, leaf));
    status = TgBisect(triangulation, IsOverBar, &marking);
  }
  return status;
}
