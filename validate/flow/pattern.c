#include "validate/flow/pattern.h"

#include <math.h>
#include <stdlib.h>

#include "expansion/series.h"
#include "text/status.h"
#include "validate/flow/sections.h"
#include "validate/solve/solution.h"

/* ---- Separations ---- */

/* On a wall at rest the shear is the vorticity. Its changes of sign are bracketed along the wall's outline,
 * vertical faces included, and then bisected. */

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

static TgStatus FindSeparations(const TgSolution *solution, double noise, TgFlowPattern *pattern)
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

/* ---- Eddies ---- */

/* An eddy is a peak or a pit of psi on a grid. From each, the region grows by always taking the highest node
 * beside it, until it meets a wall, a higher peak, or itself in the next period. That level is its rim. */

enum { ROWS = 65, LEAST_COLUMNS = 256, MOST_COLUMNS = 2048, NO_NODE = -1 };

/* The peak of psi = omega y^2 (1 - y/d)/2, over omega d^2: the eddy of thickness d that a vorticity makes. */
static const double EDDY_SHAPE = 2.0 / 27;
/* The box leaves out what rises less than this share of the way from the rim, since noise may drag that on.
 */
static const double FRINGE = 1e-4;

typedef struct {
  double x, s, y, psi;
  bool on_wall;
  int visitor, period; /* the last region that reached it, and in which period */
} Node;

typedef struct {
  int columns;
  Node *nodes; /* [column][row] */
  double sign; /* 1 while peaks are sought, and -1 for pits */
  int regions;
  int *heap, heap_size; /* the nodes beside the region, the highest first */
  int *taken, taken_count;
} Grid;

static double Height(const Grid *grid, int node)
{
  return grid->sign * grid->nodes[node].psi;
}

static bool IsHigher(const Grid *grid, int a, int b)
{
  return Height(grid, a) > Height(grid, b) || (Height(grid, a) == Height(grid, b) && a > b);
}

/* Directions are down, up, left and right. Across a step the neighbour is the nearest in y, if any. */
static int Neighbour(const Grid *grid, int node, int direction, int *periods)
{
  const int step = direction % 2 ? 1 : -1, row = node % ROWS, beside = node / ROWS + step;
  *periods = 0;
  if (direction < 2) return row + step < 0 || row + step >= ROWS ? NO_NODE : node + step;
  *periods = beside < 0 ? -1 : beside / grid->columns;
  const int first = (beside - *periods * grid->columns) * ROWS;
  const Node *column = grid->nodes + first, *from = grid->nodes + node;
  if (!TgSectionsAreTwins(0, fabs(column->x + *periods - from->x))) return first + row;
  const double s = (from->y - column->y) / (column[ROWS - 1].y - column->y);
  return s < 0 || s > 1 ? NO_NODE : first + (int)lround(acos(1 - 2 * s) / M_PI * (ROWS - 1));
}

static void Push(Grid *grid, int node, int period)
{
  grid->nodes[node].visitor = grid->regions;
  grid->nodes[node].period = period;
  int at = grid->heap_size++;
  for (; at > 0 && IsHigher(grid, node, grid->heap[(at - 1) / 2]); at = (at - 1) / 2)
    grid->heap[at] = grid->heap[(at - 1) / 2];
  grid->heap[at] = node;
}

static int Pop(Grid *grid)
{
  const int highest = grid->heap[0], last = grid->heap[--grid->heap_size];
  int at = 0;
  for (int child = 1; child < grid->heap_size; at = child, child = 2 * at + 1) {
    if (child + 1 < grid->heap_size && IsHigher(grid, grid->heap[child + 1], grid->heap[child])) child++;
    if (IsHigher(grid, last, grid->heap[child])) break;
    grid->heap[at] = grid->heap[child];
  }
  grid->heap[at] = last;
  return highest;
}

/* Returns the height of the rim. */
static double GrowRegion(Grid *grid, int peak)
{
  grid->regions++;
  grid->heap_size = grid->taken_count = 0;
  Push(grid, peak, 0);
  int before_saddle = 0;
  for (double level = Height(grid, peak);;) {
    const int node = Pop(grid);
    if (Height(grid, node) < level) before_saddle = grid->taken_count;
    level = fmin(level, Height(grid, node));
    if (IsHigher(grid, node, peak)) grid->taken_count = before_saddle; /* the rest is the other peak's */
    if (grid->nodes[node].on_wall || IsHigher(grid, node, peak)) return level;
    grid->taken[grid->taken_count++] = node;
    for (int direction = 0, periods = 0; direction < 4; direction++) {
      const int next = Neighbour(grid, node, direction, &periods),
                period = grid->nodes[node].period + periods;
      if (grid->nodes[next].visitor != grid->regions) Push(grid, next, period);
      else if (grid->nodes[next].period != period && Height(grid, next) >= level) return level;
    }
  }
}

/* The height of its lowest neighbour, or NaN if one is higher. */
static double FootOfPeak(const Grid *grid, int node)
{
  double foot = INFINITY;
  for (int direction = 0, periods = 0; direction < 4; direction++) {
    const int next = Neighbour(grid, node, direction, &periods);
    if (IsHigher(grid, next, node)) return NAN;
    foot = fmin(foot, Height(grid, next));
  }
  return foot;
}

/* Moves the centre to the top of the parabola through the neighbours in a direction and its opposite. */
static void RefineCentre(const Grid *grid, int peak, int direction, TgEddy *eddy)
{
  const Node *centre = &grid->nodes[peak];
  double dx[2], dy[2], t[2], slope[2];
  for (int side = 0, periods = 0; side < 2; side++) {
    const Node *next = &grid->nodes[Neighbour(grid, peak, direction + side, &periods)];
    dx[side] = next->x + periods - centre->x;
    dy[side] = next->y - centre->y;
    t[side] = direction ? dx[side] : dy[side];
    if (TgSectionsAreTwins(0, fabs(t[side]))) return;
    slope[side] = (next->psi - centre->psi) / t[side];
  }
  const double bend = (slope[1] - slope[0]) / (t[1] - t[0]), shift = (t[0] - slope[0] / bend) / 2;
  if (!isfinite(shift)) return;
  eddy->x += shift * (dx[1] - dx[0]) / (t[1] - t[0]);
  eddy->y += shift * (dy[1] - dy[0]) / (t[1] - t[0]);
  eddy->psi -= bend * shift * shift;
}

static TgEddy DescribeRegion(const Grid *grid, int peak, double rim)
{
  const Node *centre = &grid->nodes[peak];
  TgEddy eddy = {centre->x, centre->y, centre->psi, grid->sign * rim,
                 centre->x, centre->x, centre->y,   centre->y};
  for (const int *node = grid->taken; node < grid->taken + grid->taken_count; node++) {
    if (Height(grid, *node) - rim < FRINGE * (Height(grid, peak) - rim)) continue;
    for (int direction = 0, periods = 0; direction < 4; direction++) {
      const Node *next = &grid->nodes[Neighbour(grid, *node, direction, &periods)];
      const double x = next->x + grid->nodes[*node].period + periods;
      eddy.left = fmin(eddy.left, x);
      eddy.right = fmax(eddy.right, x);
      eddy.low = fmin(eddy.low, next->y);
      eddy.high = fmax(eddy.high, next->y);
    }
  }
  RefineCentre(grid, peak, 0, &eddy);
  RefineCentre(grid, peak, 2, &eddy);
  const double periods = floor(eddy.x + TG_BESIDE_BREAK);
  eddy.x = fmax(0, eddy.x - periods);
  eddy.left -= periods;
  eddy.right -= periods;
  return eddy;
}

/* In the plane of x/eps and y. */
static double Thickness(const TgEddy *eddy, double eps)
{
  return fmin(eddy->high - eddy->low, (eddy->right - eddy->left) / eps);
}

/* A ridge that runs askew to the grid makes peaks too, but they do not stand above their own neighbours. */
static TgStatus AddPeaks(Grid *grid, double eps, double noise, TgFlowPattern *pattern)
{
  for (int node = 0; node < grid->columns * ROWS; node++) {
    const double foot = grid->nodes[node].on_wall ? NAN : FootOfPeak(grid, node);
    const double rim = isnan(foot) ? NAN : GrowRegion(grid, node);
    if (!(foot > rim)) continue;
    const TgEddy eddy = DescribeRegion(grid, node, rim);
    if (!(fabs(eddy.psi - eddy.rim) > noise * EDDY_SHAPE * pow(Thickness(&eddy, eps), 2))) continue;
    TgEddy *eddies = realloc(pattern->eddies, ((size_t)pattern->eddy_count + 1) * sizeof *eddies);
    if (!eddies) return TgOutOfMemory();
    pattern->eddies = eddies;
    eddies[pattern->eddy_count++] = eddy;
  }
  return TG_OK;
}

/* A node on a vertical face takes its wall's psi. */
static void MarkWalls(Grid *grid, double Q)
{
  for (int node = 0; node < grid->columns * ROWS; node++)
    for (int direction = 0, periods = 0; direction < 4; direction++) {
      Node *at = &grid->nodes[node];
      if (Neighbour(grid, node, direction, &periods) != NO_NODE) continue;
      const int beside = (node / ROWS + (direction % 2 ? 1 : -1) - periods * grid->columns) * ROWS;
      if (direction >= 2 && at->s > 0 && at->s < 1) at->psi = at->y < grid->nodes[beside].y ? 0 : Q;
      at->on_wall = true;
    }
}

static TgStatus SampleGrid(const TgSolution *solution, const double *sections, Grid *grid)
{
  const size_t count = (size_t)grid->columns * ROWS;
  double *const x = calloc(3 * count, sizeof *x);
  grid->nodes = calloc(count, sizeof *grid->nodes);
  grid->heap = calloc(count, sizeof *grid->heap);
  grid->taken = calloc(count, sizeof *grid->taken);
  TgStatus status =
      TgSolutionAgree(solution, x && grid->nodes && grid->heap && grid->taken ? TG_OK : TgOutOfMemory());
  double b = 0, h = 0;
  for (size_t i = 0; i < count && !status; i++) {
    x[i] = sections[i / ROWS];
    if (i % ROWS == 0) TgChannelTaylor(TgSeriesChannel(solution->series), x[i], 1, &b, &h);
    const double s = x[count + i] = TgSectionRow((int)(i % ROWS), ROWS);
    grid->nodes[i] = (Node){.x = x[i], .s = s, .y = b + s * h};
  }
  if (!status) status = TgSolutionStreamFunction(solution, count, x, x + count, x + 2 * count);
  for (size_t i = 0; i < count && !status; i++) grid->nodes[i].psi = x[2 * count + i];
  free(x);
  if (!status) MarkWalls(grid, solution->summary.Q);
  return status;
}

/* psi comes from u alone. The vorticity at a centre, which is minus its Laplacian, is a second witness. */
static TgStatus KeepConfirmed(const TgSolution *solution, double noise, TgFlowPattern *pattern)
{
  const size_t count = (size_t)pattern->eddy_count;
  double *const x = calloc(2 * count + 1, sizeof *x);
  TgFlowPoint *const flow = calloc(count + 1, sizeof *flow);
  TgStatus status = TgSolutionAgree(solution, x && flow ? TG_OK : TgOutOfMemory());
  for (size_t i = 0; i < count && !status; i++) {
    double b = 0, h = 0;
    x[i] = pattern->eddies[i].x;
    TgChannelTaylor(TgSeriesChannel(solution->series), x[i], 1, &b, &h);
    x[count + i] = fmin(1, fmax(0, (pattern->eddies[i].y - b) / h));
  }
  if (!status && count) status = TgSolutionSampleAll(solution, count, x, x + count, flow, NULL);
  pattern->eddy_count = 0;
  for (size_t i = 0; i < count && !status; i++) {
    const TgEddy eddy = pattern->eddies[i];
    if ((eddy.psi > eddy.rim ? flow[i].omega : -flow[i].omega) > noise)
      pattern->eddies[pattern->eddy_count++] = eddy;
  }
  free(x);
  free(flow);
  return status;
}

static int CompareEddies(const void *left, const void *right)
{
  const TgEddy *a = left, *b = right;
  const double difference = fabs(b->psi - b->rim) - fabs(a->psi - a->rim);
  return difference != 0 ? (difference > 0) - (difference < 0) : (a->x > b->x) - (a->x < b->x);
}

/* A second centre within a stronger eddy shares its rim and its box. */
static void JoinCentres(int count, TgEddy *eddies)
{
  qsort(eddies, (size_t)count, sizeof *eddies, CompareEddies);
  for (TgEddy *eddy = eddies; eddy < eddies + count; eddy++)
    for (const TgEddy *outer = eddies; outer < eddy; outer++) {
      const double periods = floor(eddy->x - outer->left);
      if ((outer->psi > outer->rim) == (eddy->psi > eddy->rim) &&
          (eddy->rim - outer->rim) * (outer->psi - eddy->rim) > 0 && eddy->x - periods < outer->right &&
          eddy->y > outer->low && eddy->y < outer->high)
        *eddy = (TgEddy){
            eddy->x,    eddy->y,    eddy->psi, outer->rim, outer->left + periods, outer->right + periods,
            outer->low, outer->high};
    }
  qsort(eddies, (size_t)count, sizeof *eddies, CompareEddies);
}

/* The separations show where eddies lie on smooth walls. Toward corners the columns crowd anyway. */
static int LeastColumns(const TgChannel *channel, const TgFlowPattern *pattern)
{
  enum { BETWEEN_SEPARATIONS = 8 };
  int columns = LEAST_COLUMNS;
  for (int i = 1; i < pattern->separation_count && !TgChannelHasCorners(channel); i++) {
    const TgSeparation *const point = &pattern->separations[i];
    if (point->on_top != point[-1].on_top) continue;
    const double apart = fabs(remainder(point->x - point[-1].x, 1));
    while (columns < MOST_COLUMNS && columns * apart < BETWEEN_SEPARATIONS) columns *= 2;
  }
  return columns;
}

static TgStatus FindEddies(const TgSolution *solution, double noise, TgFlowPattern *pattern)
{
  Grid grid = {0};
  double *sections = NULL;
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const TgSectionRule rule = {LeastColumns(channel, pattern), MOST_COLUMNS, 0, 1, .per_span = 4};
  TgStatus status =
      TgSolutionAgree(solution, TgChannelSections(channel, solution->eps, rule, &grid.columns, &sections));
  if (!status && sections[grid.columns - 1] == 1) grid.columns--;
  if (!status) status = SampleGrid(solution, sections, &grid);
  for (int sign = -1; sign <= 1 && !status; sign += 2) {
    grid.sign = sign;
    status = TgSolutionAgree(solution, AddPeaks(&grid, solution->eps, noise, pattern));
  }
  if (!status) status = KeepConfirmed(solution, noise, pattern);
  if (pattern->eddies) JoinCentres(pattern->eddy_count, pattern->eddies);
  free(sections);
  free(grid.nodes);
  free(grid.heap);
  free(grid.taken);
  return status;
}

/* ---- Both ---- */

/* The error at a point may be this many times the estimate of its rms; and round-off sets a floor. */
static const double PEAK_OVER_RMS = 3, LEAST_ERROR = 1e-12;

TgStatus TgSolutionPattern(const TgSolution *solution, TgFlowPattern *pattern)
{
  *pattern = (TgFlowPattern){0};
  const TgGap *gap = TgSeriesChannel(solution->series)->gap;
  const double area = (TgCurveMinimum(gap).value + TgCurveMaximum(gap).value) / 2;
  /* The vorticity that cannot be told from zero. */
  const double noise = PEAK_OVER_RMS * fmax(LEAST_ERROR, solution->summary.fe_error) *
                       solution->summary.omega_norm / sqrt(area);
  const TgStatus status = FindSeparations(solution, noise, pattern);
  return status ? status : FindEddies(solution, noise, pattern);
}

void TgFlowPatternClear(TgFlowPattern *pattern)
{
  free(pattern->separations);
  free(pattern->eddies);
  *pattern = (TgFlowPattern){0};
}
