/* The force along x on a piece dx of the wall is tau + b' (p + eps gamma). On a wall the viscous part of that
 * is -omega plus the derivative of a periodic function, so the drag is the integral of b' p - omega. The mean
 * over all cuts of the period leaves of p its periodic part, p + dp x.
 */
#include "validate/flow/loads.h"

#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "expansion/series.h"
#include "meshes/graded/walls.h"
#include "text/arrays.h"
#include "text/status.h"

/* A root or a peak is then placed to 1e-9 of the distance between nodes, and its effect is of second order.
 */
enum { SEARCH_STEPS = 44, STATIONS = TG_PANEL_NODES + 2 };

/* A pressure that only falls, or only rises, passes the ambient one by no more than this share of its range.
 */
static const double ROUND_OFF = 1e-13;

/* The pressure on one panel, as a polynomial in 0 <= t <= 1. Stations are the nodes and the two ends. */
typedef struct {
  double left, width;
  double t[STATIONS], p[STATIONS];
} Pressure;

static double PressureAt(const Pressure *pressure, double t)
{
  return TgPanelInterpolate(pressure->p + 1, t);
}

/* The polynomial through values at the nodes, less a constant. */
static Pressure PressureThrough(double left, double right, const double *p, double less)
{
  Pressure pressure = {left, right - left, {0}, {0}};
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    pressure.t[node + 1] = TgGetPanelRule()->points[node];
    pressure.p[node + 1] = p[node] - less;
  }
  pressure.t[STATIONS - 1] = 1;
  pressure.p[0] = PressureAt(&pressure, 0);
  pressure.p[STATIONS - 1] = PressureAt(&pressure, 1);
  return pressure;
}

static Pressure PartOf(const Pressure *whole, double left, double right, double less)
{
  double p[TG_PANEL_NODES];
  for (int node = 0; node < TG_PANEL_NODES; node++)
    p[node] = right - left == whole->width
                  ? whole->p[node + 1]
                  : PressureAt(whole, (left - whole->left + (right - left) * TgGetPanelRule()->points[node]) /
                                          whole->width);
  return PressureThrough(left, right, p, less);
}

/* Sign times the pressure at station i. If that is a peak which may exceed `least`, golden sections find its
 * top. */
static double PeakAt(const Pressure *pressure, int i, int sign, double least)
{
  const double golden = (sqrt(5) - 1) / 2;
  const int before = i > 0 ? i - 1 : i, after = i < STATIONS - 1 ? i + 1 : i;
  const double peak = sign * pressure->p[i];
  const double rise = peak - sign * pressure->p[before], fall = peak - sign * pressure->p[after];
  if (rise < 0 || fall < 0 || peak + rise + fall <= fmax(peak, least)) return peak;
  double low = pressure->t[before], high = pressure->t[after];
  for (int step = 0; step < SEARCH_STEPS; step++) {
    const double first = high - golden * (high - low), second = low + golden * (high - low);
    if (sign * PressureAt(pressure, first) > sign * PressureAt(pressure, second)) high = second;
    else low = first;
  }
  return fmax(peak, sign * PressureAt(pressure, low));
}

/* Raises *largest to the largest value of sign times the pressure. */
static void RaiseToPeak(const Pressure *pressure, int sign, double *largest)
{
  for (int i = 0; i < STATIONS; i++) *largest = fmax(*largest, sign * pressure->p[i]);
  for (int i = 0; i < STATIONS; i++) *largest = fmax(*largest, PeakAt(pressure, i, sign, *largest));
}

/* Where the pressure changes its sign, between the stations i - 1 and i. */
static double Root(const Pressure *pressure, int i)
{
  double low = pressure->t[i - 1], high = pressure->t[i];
  for (int step = 0; step < SEARCH_STEPS; step++) {
    const double middle = (low + high) / 2;
    if ((PressureAt(pressure, middle) > 0) == (pressure->p[i] > 0)) high = middle;
    else low = middle;
  }
  return low;
}

/* Adds a part of the panel on which the pressure keeps its sign. */
static void AddLoads(const Pressure *pressure, double from, double to, bool is_positive, TgQuantities *sums)
{
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const double t = from + (to - from) * TgGetPanelRule()->points[node];
    const double p = to - from == 1 ? pressure->p[node + 1] : PressureAt(pressure, t);
    const double load = p * (to - from) * pressure->width * TgGetPanelRule()->weights[node];
    const double angle = 2 * TG_PI * (pressure->left + pressure->width * t);
    const double along_cos = load * cos(angle), along_sin = load * sin(angle);
    sums->load += load;
    sums->load_cos += along_cos;
    sums->load_sin += along_sin;
    if (!is_positive) continue;
    sums->load_positive += load;
    sums->load_positive_cos += along_cos;
    sums->load_positive_sin += along_sin;
  }
}

static void AddPanelLoads(const Pressure *pressure, TgQuantities *sums)
{
  double from = 0;
  for (int i = 1; i < STATIONS; i++) {
    if ((pressure->p[i - 1] > 0) == (pressure->p[i] > 0)) continue;
    const double root = Root(pressure, i);
    AddLoads(pressure, from, root, pressure->p[i - 1] > 0, sums);
    from = root;
  }
  AddLoads(pressure, from, 1, pressure->p[STATIONS - 1] > 0, sums);
}

/* With that on a vertical face at the panel's right end. */
static double PanelDrag(const TgCurve *bottom, const Pressure *pressure, const double *omega, double dp)
{
  double drag = 0, b[2] = {0, 0};
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const double x = pressure->left + pressure->width * pressure->t[node + 1];
    if (bottom) TgCurveTaylor(bottom, x, 2, b);
    drag += pressure->width * TgGetPanelRule()->weights[node] *
            (b[1] * (pressure->p[node + 1] + dp * x) - omega[node]);
  }
  if (!TgCurveHasCorners(bottom)) return drag;
  const int piece = TgCurvePieceAt(bottom, pressure->left + pressure->width / 2);
  const TgJoint joint = TgCurveJoint(bottom, piece + 1);
  const bool has_face = fabs(joint.x - (pressure->left + pressure->width)) <= TG_SAME_PLACE;
  return has_face ? drag + (joint.y[1] - joint.y[0]) * (pressure->p[STATIONS - 1] + dp * joint.x) : drag;
}

/* Of two places in 0 <= x <= 1, the left one recurs a period on, lower by dp, and within a period of the
 * other. */
static double LargestFall(const TgWallValues *values, double dp)
{
  double fall = fabs(dp), highest = -INFINITY, lowest = INFINITY;
  for (int panel = 0; panel < values->count; panel++) {
    Pressure walls[2];
    int count = 0;
    for (int side = 0; side < 2; side++)
      if (values->finite[side])
        walls[count++] = PressureThrough(0, 1, values->finite[side] + panel * TG_PANEL_NODES, 0);
    for (int i = 0; i < STATIONS * count; i++) {
      const int station = i / count;
      const double least =
          station % (STATIONS - 1) ? -INFINITY : INFINITY; /* a panel's end is seldom a peak */
      const double high = PeakAt(&walls[i % count], station, 1, least),
                   low = -PeakAt(&walls[i % count], station, -1, least);
      highest = fmax(highest, high);
      lowest = fmin(lowest, low);
      fall = fmax(fall, fmax(highest - low + fmax(0, -dp), high - lowest + fmax(0, dp)));
    }
  }
  return fall;
}

void TgWallLoads(const TgSeries *series, const TgWallValues *values, TgQuantities *quantities)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  TgQuantities sums = {.Q = quantities->Q,
                       .dp = quantities->dp,
                       .shear_bottom = quantities->shear_bottom,
                       .p_start = values->ambient};
  double depth = 0, opposite_depth = 0;
  /* Left of the cut, the film is that of the next period, and so lower by dp. */
  const double cut = fmod(channel->stated.ambient_at, 1);
  for (int panel = 0; panel < values->count; panel++) {
    const int first = panel * TG_PANEL_NODES;
    const double left = values->breaks[panel], right = values->breaks[panel + 1];
    const Pressure below = PressureThrough(left, right, values->p + first, values->ambient);
    sums.drag += PanelDrag(channel->bottom, &below, values->omega + first, sums.dp);
    const Pressure loaded = PressureThrough(left, right, values->loaded + first, values->ambient);
    const double ends[] = {left, fmin(right, fmax(left, cut)), right};
    for (int side = 0; side < 2; side++) {
      if (ends[side] == ends[side + 1]) continue;
      const Pressure part = PartOf(&loaded, ends[side], ends[side + 1], side ? 0 : sums.dp);
      AddPanelLoads(&part, &sums);
      RaiseToPeak(&part, 1, &sums.p_max);
      RaiseToPeak(&part, -1, &depth);
      if (!values->opposite) continue;
      const Pressure opposite = PressureThrough(left, right, values->opposite + first, values->ambient),
                     facing = PartOf(&opposite, ends[side], ends[side + 1], side ? 0 : sums.dp);
      RaiseToPeak(&facing, -1, &opposite_depth);
    }
  }
  if (sums.p_max < ROUND_OFF * depth)
    sums.p_max = sums.load_positive = sums.load_positive_cos = sums.load_positive_sin = 0;
  sums.p_min = depth < ROUND_OFF * sums.p_max ? 0 : 0 - depth;
  sums.p_fall = LargestFall(values, sums.dp);
  sums.p_min_opposite = values->opposite ? 0 - opposite_depth : NAN;
  if (TgChannelHasFlatBottom(channel)) sums.drag = sums.shear_bottom;
  *quantities = sums;
}

/* ---- Of a solution ---- */

/* Integrates samples over panels, with breaks[count + 1] from 0 to 1. The upper wall is left out unless its
 * pressure is finite, as it is if it bears the load. */
static TgStatus SampleWalls(const TgSolution *solution, int count, const double *breaks,
                            const TgWalls *corners, TgQuantities *quantities)
{
  const bool with_top = !corners->singular_above;
  /* Each node on one wall and the other, and then the ambient place. Pressures are kept wall by wall. */
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  const bool loads_top = TgChannelLoadsTop(channel);
  const size_t nodes = (size_t)count * TG_PANEL_NODES, walls = 1 + with_top, points = walls * nodes + 1;
  double *const x = calloc(4 * points, sizeof *x), *const s = x + points, *const p = s + points,
                *const omega = p + points;
  TgFlowPoint *const flow = calloc(points, sizeof *flow);
  TgStatus status = TgSolutionAgree(solution, x && flow ? TG_OK : TgOutOfMemory());
  for (size_t i = 0; i < points && !status; i++) {
    const double *const ends = breaks + i / walls / TG_PANEL_NODES;
    x[i] = i + 1 < points
               ? ends[0] + (ends[1] - ends[0]) * TgGetPanelRule()->points[i / walls % TG_PANEL_NODES]
               : channel->stated.ambient_at;
    s[i] = i + 1 < points ? (double)(i % walls) : loads_top;
  }
  if (!status) status = TgSolutionSampleAll(solution, points, x, s, flow, NULL);
  for (size_t i = 0; i + 1 < points && !status; i++) {
    p[i % walls * nodes + i / walls] = flow[i].p;
    omega[i % walls * nodes + i / walls] = flow[i].omega;
  }
  const double *const top = with_top && !status ? p + nodes : NULL;
  if (!status)
    TgWallLoads(solution->series,
                &(TgWallValues){count,
                                breaks,
                                p,
                                omega,
                                loads_top ? top : p,
                                flow[points - 1].p,
                                loads_top ? p : top,
                                {corners->singular_below ? NULL : p, top}},
                quantities);
  free(x);
  free(flow);
  return status;
}

/* The panels are the edges of the walls that are sampled, moved into 0 <= x <= 1. */
static TgStatus SampleEdges(const TgSolution *solution, const TgWalls *walls, TgQuantities *quantities)
{
  const TgMesh *const mesh = solution->mesh;
  double *const breaks = calloc(3 * (size_t)mesh->element_count + 2, sizeof *breaks);
  TgStatus status = TgSolutionAgree(solution, breaks ? TG_OK : TgOutOfMemory());
  int found = 1, count = 0;
  for (int32_t e = 0; e < mesh->element_count && !status; e++)
    for (int v = 0; v < 3; v++) {
      const TgNode *const vertex = &mesh->nodes[mesh->elements[e].nodes[v]];
      if (vertex->wall == TG_BOTTOM_WALL || (!walls->singular_above && vertex->wall == TG_TOP_WALL))
        breaks[found++] = vertex->x - floor(vertex->x);
    }
  if (!status) qsort(breaks, (size_t)found, sizeof *breaks, TgCompareDoubles);
  for (int i = 1; i < found; i++)
    if (breaks[i] > breaks[count] + TG_SAME_PLACE && breaks[i] < 1 - TG_SAME_PLACE)
      breaks[++count] = breaks[i];
  if (!status) breaks[++count] = 1;
  if (!status) status = SampleWalls(solution, count, breaks, walls, quantities);
  free(breaks);
  return status;
}

/* Samples miss the pressure on a vertical face, so with corners the drag is taken from the elements. */
TgStatus TgSolutionLoads(const TgSolution *solution, TgQuantities *quantities)
{
  if (!solution->mesh || !solution->mesh->gradings)
    return SampleWalls(solution, solution->panel_count, solution->breaks, &(TgWalls){0}, quantities);
  const TgChannel *const channel = TgSeriesChannel(solution->series);
  TgWalls walls;
  TgStatus status = TgSolutionAgree(solution, TgWallsCreate(channel, solution->eps, &walls));
  if (!status) status = SampleEdges(solution, &walls, quantities);
  if (!status && TgCurveHasCorners(channel->bottom)) quantities->drag = solution->graded_drag;
  if ((walls.singular_below && TgLoadedWall(&walls) == TG_BOTTOM_WALL) || !TgWallsHaveLoad(&walls))
    quantities->p_min = quantities->p_max = NAN;
  if ((walls.singular_below && TgLoadedWall(&walls) == TG_TOP_WALL) || !TgWallsHaveLoad(&walls))
    quantities->p_min_opposite = NAN;
  if (!TgWallsHaveLoad(&walls))
    quantities->p_start = quantities->load = quantities->load_positive = quantities->load_positive_cos =
        quantities->load_positive_sin = NAN;
  TgWallsDestroy(&walls);
  return status;
}

void TgNoteOmissions(const TgChannel *channel, double eps, TgOmissions *omissions)
{
  if (!TgChannelHasCorners(channel)) return;
  const char **const notes = omissions->notes;
  if (!TgServes(channel, TG_TOOL_VELOCITY_NORM))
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
