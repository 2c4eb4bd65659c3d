/* On a wall at rest the shear is the vorticity. Its changes of sign are bracketed along the wall's outline,
 * vertical faces included, and then bisected. */
#include "validate/flow_pattern.h"

#include "base/status.h"
#include "expansion/series.h"
#include "geometry/channel.h"
#include "validate/sections.h"
#include "validate/solution_state.h"

#include <math.h>
#include <stdlib.h>

/* Samples: the fewest on a wall, on each of its spans and on each edge; and the most that spans may ask for.
 */
enum { WALL_SAMPLES = 2048, SPAN_SAMPLES = 16, EDGE_SAMPLES = 8, MOST_SAMPLES = 65536, BISECTIONS = 36 };

/* Within this share of the gap of a corner, the error is taken to grow: as 1/distance where the corner sticks
 * into the fluid, and elsewhere as the root of that. */
static const double NEAR_CORNER = 0.1;

/* A place on a wall is an edge's index plus the share of its length, and may run on into the next period. */
typedef struct {
  const TgSolution *solution;
  const TgChannel *channel;
  bool is_top;
  int edges;
  TgOutlineVertex *vertices;
} Wall;

typedef struct {
  int edge;
  double x, s, y, h;
} Spot;

static Spot SpotAt(const Wall *wall, double place)
{
  Spot spot = {.edge = (int)place % wall->edges, .s = wall->is_top};
  const TgOutlineVertex from = wall->vertices[spot.edge], to = wall->vertices[spot.edge + 1];
  const double t = place - floor(place);
  const bool is_face = from.piece == TG_VERTICAL_FACE, fluid_is_left = (to.y < from.y) == wall->is_top;
  double b = 0;
  spot.x = is_face ? from.x - fluid_is_left * TG_BESIDE_BREAK
                   : fmin(from.x + t * (to.x - from.x), to.x - TG_BESIDE_BREAK);
  TgChannelTaylor(wall->channel, spot.x, 1, &b, &spot.h);
  spot.y = is_face ? from.y + t * (to.y - from.y) : b + spot.s * spot.h;
  if (is_face) spot.s = fmin(1, fmax(0, (spot.y - b) / spot.h));
  return spot;
}

static TgStatus SampleVorticity(const Wall *wall, int count, const double *places, double *omega)
{
  double *const x = calloc(2 * (size_t)count + 1, sizeof *x);
  TgFlowPoint *const flow = calloc((size_t)count + 1, sizeof *flow);
  TgStatus status = TgSolutionAgree(wall->solution, x && flow ? TG_OK : TgOutOfMemory());
  if (!x || !flow) status = TG_FAILED;
  for (int i = 0; i < count && !status; i++) {
    const Spot spot = SpotAt(wall, places[i]);
    x[i] = spot.x;
    x[count + i] = spot.s;
  }
  if (!status) status = TgSolutionSampleAll(wall->solution, (size_t)count, x, x + count, flow, NULL);
  for (int i = 0; i < count && !status; i++) omega[i] = flow[i].omega;
  free(x);
  free(flow);
  return status;
}

static double Amplification(const Wall *wall, double place)
{
  const Spot spot = SpotAt(wall, place);
  double factor = 1;
  for (const TgOutlineVertex *end = wall->vertices + spot.edge; end <= wall->vertices + spot.edge + 1; end++)
    if (end->angle != M_PI) {
      const double nearness =
          NEAR_CORNER * spot.h / hypot((spot.x - end->x) / wall->solution->eps, spot.y - end->y);
      factor = fmax(factor, end->angle > M_PI ? nearness : sqrt(nearness));
    }
  return factor;
}

static int SamplesPerEdge(const Wall *wall)
{
  const double *breaks = NULL;
  const int spans = TgCurveSpans(wall->channel->gap, &breaks);
  const double total = fmin(MOST_SAMPLES, fmax(WALL_SAMPLES, SPAN_SAMPLES * spans));
  return (int)fmax(EDGE_SAMPLES, total / wall->edges);
}

/* Where there are corners, the samples crowd toward them, the more so on a long edge. */
static double SamplePlace(const Wall *wall, int edge, double t)
{
  if (!TgChannelHasCorners(wall->channel)) return edge + t;
  const TgOutlineVertex from = wall->vertices[edge], to = wall->vertices[edge + 1];
  const double length = hypot((to.x - from.x) / wall->solution->eps, to.y - from.y);
  const double steepness = log(2 + length / TgCurveMinimum(wall->channel->gap).value);
  const double even = (1 - cos(M_PI * t)) / 2;
  return edge + (1 + tanh(steepness * (even - 0.5)) / tanh(steepness / 2)) / 2;
}

typedef struct {
  double low, high;
  bool rises; /* omega does */
} Bracket;

/* Between neighbours among the samples that stand above the noise, once around the period. */
static int FindBrackets(const Wall *wall, int count, const double *places, const double *omega, double noise,
                        Bracket *brackets)
{
  int found = 0, last = -1;
  for (int i = 0; i < 2 * count; i++) {
    const int at = i % count;
    if (!(fabs(omega[at]) > noise * Amplification(wall, places[at]))) continue;
    if (last >= 0 && (omega[at] > 0) != (omega[last] > 0))
      brackets[found++] = (Bracket){places[last], places[at] + (i >= count) * wall->edges, omega[at] > 0};
    if (i >= count) break;
    last = at;
  }
  return found;
}

/* places and omega are room for count values. */
static TgStatus Bisect(const Wall *wall, int count, Bracket *brackets, double *places, double *omega)
{
  TgStatus status = TG_OK;
  for (int step = 0; step < BISECTIONS && count && !status; step++) {
    for (int i = 0; i < count; i++) places[i] = (brackets[i].low + brackets[i].high) / 2;
    status = SampleVorticity(wall, count, places, omega);
    for (int i = 0; i < count && !status; i++)
      *((omega[i] > 0) == brackets[i].rises ? &brackets[i].high : &brackets[i].low) = places[i];
  }
  return status;
}

/* A bracket around one corner that sticks into the fluid cannot place the point more closely than there. */
static Bracket SnapToCorner(const Wall *wall, Bracket bracket)
{
  const double corner = floor(bracket.high);
  if (corner == ceil(bracket.low) && wall->vertices[(int)corner % wall->edges].angle > M_PI)
    bracket.low = bracket.high = corner;
  return bracket;
}

/* The fluid beside the lower wall runs along it as -omega does, and that beside the upper one as omega. */
static TgStatus AddSeparations(const Wall *wall, int count, const Bracket *brackets, TgFlowPattern *pattern)
{
  TgSeparation *list =
      realloc(pattern->separations, ((size_t)pattern->separation_count + count + 1) * sizeof *list);
  if (!list) return TgOutOfMemory();
  pattern->separations = list;
  const bool last_wraps = count && brackets[count - 1].low >= wall->edges;
  for (int i = 0; i < count; i++) {
    const Bracket bracket = brackets[(i + count - last_wraps) % count];
    const Spot spot = SpotAt(wall, bracket.low);
    const TgOutlineVertex from = wall->vertices[spot.edge];
    list[pattern->separation_count++] =
        (TgSeparation){wall->is_top, bracket.rises == wall->is_top,
                       from.piece == TG_VERTICAL_FACE ? from.x : spot.x, spot.y};
  }
  return TG_OK;
}

static TgStatus SearchWall(const Wall *wall, double noise, TgFlowPattern *pattern)
{
  const int per_edge = SamplesPerEdge(wall), count = per_edge * wall->edges;
  double *const places = calloc(2 * (size_t)count, sizeof *places);
  Bracket *const brackets = calloc((size_t)count, sizeof *brackets);
  TgStatus status = TgSolutionAgree(wall->solution, places && brackets ? TG_OK : TgOutOfMemory());
  for (int i = 0; i < count && !status; i++)
    places[i] = SamplePlace(wall, i / per_edge, (i % per_edge + 0.5) / per_edge);
  if (!status) status = SampleVorticity(wall, count, places, places + count);
  const int found = status ? 0 : FindBrackets(wall, count, places, places + count, noise, brackets);
  for (int i = 0; i < found; i++) brackets[i] = SnapToCorner(wall, brackets[i]);
  if (!status) status = Bisect(wall, found, brackets, places, places + count);
  if (!status) status = TgSolutionAgree(wall->solution, AddSeparations(wall, found, brackets, pattern));
  free(places);
  free(brackets);
  return status;
}

TgStatus TgFindSeparations(const TgSolution *solution, double noise, TgFlowPattern *pattern)
{
  const TgChannel *channel = TgSeriesChannel(solution->series);
  TgStatus status = TG_OK;
  for (int is_top = 0; is_top < 2 && !status; is_top++) {
    if ((is_top ? channel->drive.speeds.top : channel->drive.speeds.bottom) != 0) continue;
    Wall wall = {solution, channel, is_top, 0, NULL};
    status = TgSolutionAgree(solution, TgCurveOutline(is_top ? channel->top : channel->bottom, solution->eps,
                                                      is_top ? TG_FLUID_BELOW : TG_FLUID_ABOVE, &wall.edges,
                                                      &wall.vertices));
    if (!status) status = SearchWall(&wall, noise, pattern);
    free(wall.vertices);
  }
  return status;
}
