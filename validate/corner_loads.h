/* What corners do to the quantities of a flow: some are infinite, and some have no value. */
#ifndef TG_VALIDATE_CORNER_LOADS_H
#define TG_VALIDATE_CORNER_LOADS_H

#include "fem/flow.h"
#include "meshes/graded/walls.h"
#include "validate/solution_state.h"

/* Whether a wall has a kink or a step. Reynolds' velocity jumps there, so its error has no (1, eps) norm. */
bool TgVelocityJumps(const TgChannel *channel);

/* The wall that bears the load, and whether its pressure has a value at the ambient place. A place that the
 * user names is never a corner. */
static inline TgSide TgLoadedWall(const TgWalls *walls)
{
  return TgChannelLoadsTop(&walls->channel) ? TG_TOP_WALL : TG_BOTTOM_WALL;
}

static inline bool TgWallsHaveLoad(const TgWalls *walls)
{
  return walls->channel.stated.has_ambient || TgWallsHaveStartPressure(walls);
}

/* Makes the mean of u_y NaN where the walls leave it out. */
TgStatus TgCornerShear(const TgChannel *channel, double eps, double *shear);

/* For each kind of result that is left out, a sentence that says why; NULL for the others. */
enum { TG_OMISSIONS = 4 };
typedef struct {
  const char *notes[TG_OMISSIONS];
} TgOmissions;

/* Adds those of this channel. */
void TgNoteOmissions(const TgChannel *channel, double eps, TgOmissions *omissions);

/* Collective. The quantities on the walls, for a solution that is `scale` times a flow on an
 * unstructured mesh. Those that TgNoteOmissions names are NaN. */
TgStatus TgCornerLoads(const TgSolution *solution, const TgFlow *flow, double scale,
                       TgQuantities *quantities);

#endif
