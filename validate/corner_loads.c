#include "validate/corner_loads.h"

#include "base/arrays.h"
#include "base/status.h"
#include "expansion/series.h"
#include "fem/integrals.h"
#include "meshes/graded/walls.h"

#include <math.h>
#include <stdlib.h>

static bool HasSharpJoint(const TgCurve *wall)
{
  const double *breaks = NULL;
  for (int i = 0; TgCurveHasCorners(wall) && i < TgCurveBreaks(wall, &breaks); i++)
    if (TgCurveJoint(wall, i).kind != TG_JOINT_TANGENT) return true;
  return false;
}

bool TgVelocityJumps(const TgChannel *channel)
{
  return HasSharpJoint(channel->bottom) || HasSharpJoint(channel->top);
}

TgStatus TgCornerShear(const TgChannel *channel, double eps, double *shear)
{
  TgWalls walls;
  const TgStatus status = TgWallsCreate(channel, eps, &walls);
  if (!TgWallsHaveShear(&walls)) *shear = NAN;
  TgWallsDestroy(&walls);
  return status;
}

void TgNoteOmissions(const TgChannel *channel, double eps, TgOmissions *omissions)
{
  if (!TgChannelHasCorners(channel)) return;
  const char **const notes = omissions->notes;
  if (TgVelocityJumps(channel))
    notes[0] = "At a corner Reynolds' velocity jumps, so err_u is infinite and left empty, and the series "
               "has no higher order.";
  TgWalls walls;
  if (!TgWallsCreate(channel, eps, &walls)) {
    if (!TgWallsHaveLoad(&walls))
      notes[1] = "The load, p_min and p_max are empty where x = 0 is a corner of the lower wall, since p(0) "
                 "has no value there; -ambient_at names another place.";
    else if (walls.singular_below && TgLoadedWall(&walls) == TG_BOTTOM_WALL)
      notes[2] = "p_min and p_max are empty where a corner of the lower wall sticks into the fluid, since "
                 "the pressure is infinite there.";
    if (!TgWallsHaveShear(&walls))
      notes[3] = "shear_bottom is empty where u_y is infinite at many corners of the lower wall; the drag is "
                 "the force on it.";
  }
  TgWallsDestroy(&walls);
}

/* The panels are the edges of the wall that bears the load, moved into 0 <= x <= 1. Those of the lower wall
 * are always kept, since its drag is sampled where it is smooth. */
static TgStatus SampleEdges(const TgSolution *solution, TgSide loaded, TgQuantities *quantities)
{
  const TgMesh *const mesh = solution->mesh;
  double *const breaks = calloc(3 * (size_t)mesh->element_count + 2, sizeof *breaks);
  TgStatus status = TgSolutionAgree(solution, breaks ? TG_OK : TgOutOfMemory());
  int found = 1, count = 0;
  for (int32_t e = 0; e < mesh->element_count && !status; e++)
    for (int v = 0; v < 3; v++) {
      const TgNode *const vertex = &mesh->nodes[mesh->elements[e].nodes[v]];
      if (vertex->wall == TG_BOTTOM_WALL || vertex->wall == loaded)
        breaks[found++] = vertex->x - floor(vertex->x);
    }
  if (!status) qsort(breaks, (size_t)found, sizeof *breaks, TgCompareDoubles);
  for (int i = 1; i < found; i++)
    if (breaks[i] > breaks[count] + TG_SAME_PLACE && breaks[i] < 1 - TG_SAME_PLACE)
      breaks[++count] = breaks[i];
  if (!status) breaks[++count] = 1;
  if (!status) status = TgSampleWallQuantities(solution, count, breaks, quantities);
  free(breaks);
  return status;
}

/* Samples miss the pressure on a vertical face, so the drag is taken from the elements. */
TgStatus TgCornerLoads(const TgSolution *solution, const TgFlow *flow, double scale, TgQuantities *quantities)
{
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  TgWalls walls;
  TgStatus status = TgSolutionAgree(solution, TgWallsCreate(channel, solution->eps, &walls));
  if (!status) status = SampleEdges(solution, TgLoadedWall(&walls), quantities);
  if (!status && TgCurveHasCorners(channel->bottom)) quantities->drag = scale * TgFlowBottomDrag(flow);
  if ((walls.singular_below && TgLoadedWall(&walls) == TG_BOTTOM_WALL) || !TgWallsHaveLoad(&walls))
    quantities->p_min = quantities->p_max = NAN;
  if (!TgWallsHaveLoad(&walls))
    quantities->p_start = quantities->load = quantities->load_positive = quantities->load_positive_cos =
        quantities->load_positive_sin = NAN;
  TgWallsDestroy(&walls);
  return status;
}
