#include "validate/corner_loads.h"

#include "base/status.h"
#include "expansion/series.h"
#include "expansion/tabulate.h"
#include "fem/integrals.h"
#include "meshes/walls.h"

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
    if (!TgWallsHaveStartPressure(&walls))
      notes[1] = "The load, p_min and p_max are empty where x = 0 is a corner of the lower wall, since p(0) "
                 "has no value there; shift the walls along x to get the load.";
    else if (walls.singular_below)
      notes[2] = "p_min and p_max are empty where a corner of the lower wall sticks into the fluid, since "
                 "the pressure is infinite there.";
    if (!TgWallsHaveShear(&walls))
      notes[3] = "shear_bottom is empty where u_y is infinite at many corners of the lower wall; the drag is "
                 "the force on it.";
  }
  TgWallsDestroy(&walls);
}

/* The edges of the lower wall, moved into 0 <= x <= 1. */
static TgStatus SampleEdges(const TgSolution *solution, const TgLocator *locator, TgQuantities *quantities)
{
  double *const breaks = calloc((size_t)locator->slab_count + 3, sizeof *breaks);
  TgStatus status = TgSolutionAgree(solution, breaks ? TG_OK : TgOutOfMemory());
  int count = 0;
  for (int shift = -1; shift <= 1 && !status; shift++)
    for (int32_t slab = 0; slab < locator->slab_count; slab++) {
      const double x = locator->borders[slab] + shift;
      if (x > breaks[count] + TG_SAME_PLACE && x < 1 - TG_SAME_PLACE) breaks[++count] = x;
    }
  if (!status) breaks[++count] = 1;
  if (!status) status = TgSampleWallQuantities(solution, count, breaks, quantities);
  free(breaks);
  return status;
}

/* What the pressure -dp x adds to the drag is dp times this: the lower wall's mean height above its start. */
static double MeanRise(const TgSolution *solution, const TgTerms *terms)
{
  const TgCurve *const bottom = TgSeriesChannel(solution->series)->bottom;
  const TgPanelRule *const rule = TgSeriesRule(solution->series);
  double start = 0, b = 0, mean = 0;
  TgCurveTaylor(bottom, 0, 1, &start);
  for (int i = 0; i < terms->panel_count * TG_PANEL_NODES; i++) {
    const double *const ends = terms->breaks + i / TG_PANEL_NODES;
    TgCurveTaylor(bottom, ends[0] + (ends[1] - ends[0]) * rule->points[i % TG_PANEL_NODES], 1, &b);
    mean += (ends[1] - ends[0]) * rule->weights[i % TG_PANEL_NODES] * (b - start);
  }
  return mean;
}

/* Samples miss the pressure on a vertical face, so the drag is taken from the elements. */
TgStatus TgCornerLoads(const TgSolution *solution, const TgFlow *flow, double scale, TgQuantities *quantities)
{
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const TgTerms *terms = NULL;
  TgWalls walls;
  TgStatus status = TgWallsCreate(channel, solution->eps, &walls);
  if (!status) status = TgSeriesTerms(solution->series, 0, &terms);
  status = TgSolutionAgree(solution, status);
  if (!status) status = SampleEdges(solution, &flow->locator, quantities);
  if (!status && TgCurveHasCorners(channel->bottom))
    quantities->drag = scale * TgFlowBottomDrag(flow) + solution->dp * MeanRise(solution, terms);
  if (walls.singular_below || !TgWallsHaveStartPressure(&walls)) quantities->p_min = quantities->p_max = NAN;
  if (!TgWallsHaveStartPressure(&walls))
    quantities->p_start = quantities->load = quantities->load_positive = quantities->load_positive_cos =
        quantities->load_positive_sin = NAN;
  TgWallsDestroy(&walls);
  return status;
}
