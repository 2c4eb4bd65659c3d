/* A first look at the walls, on an even grid of samples: a map's own pixels, or a formula's values.
 *
 * The typical wave has the angle theta per sample, where
 *
 *     (2 sin(theta/2))^2 = the sum of the squared second differences, over that of the first ones.
 *
 * A direction is open if a path of samples with a positive gap leads from a point to its periodic image, or
 * from one mirror to the other.
 */
#include <string.h>

#include "base/legendre.h"
#include "surface/film.h"

/* Formulas get an odd number of samples, lest a wave fall between them. */
enum { FEWEST_SAMPLES = 33, SAMPLES_NEAR_CONTACT = 513, MOST_SAMPLES = 1 << 24 };
enum { ENOUGH_SITES = 1 << 20, MOST_SITES_PER_PIXEL = 32 };
static const double ROUND_OFF = 1e-13;

static double Pixel(const double *wall, size_t index)
{
  return wall ? wall[index] : 0;
}

static double PixelGap(const TgSurfaceMaps *maps, size_t index)
{
  return Pixel(maps->top, index) - Pixel(maps->bottom, index);
}

/* Fills in the walls of a map, at ((i + shift)/count[0], (j + shift)/count[1]). The caller frees its top. */
static TgStatus Tabulate(const TgFilmWalls *walls, double shift, TgSurfaceMaps *maps)
{
  const size_t nx = maps->count[0], total = nx * maps->count[1];
  double *const y = calloc(2 * total, sizeof *y), *const x = malloc(nx * sizeof *x);
  TgJet *const jets = malloc(2 * nx * sizeof *jets);
  TgStatus status = y && x && jets ? TG_OK : TgOutOfMemory();
  for (size_t i = 0; !status && i < nx; i++) x[i] = ((double)i + shift) / maps->count[0];
  for (int j = 0; !status && j < maps->count[1]; j++) {
    const double z = (j + shift) / maps->count[1];
    status = TgFilmWallsJets(walls, (TgSurfacePoints){{nx, 1}, {x, &z}}, 0, jets);
    for (size_t i = 0; !status && i < nx; i++) {
      y[j * nx + i] = jets[i].y;
      y[total + j * nx + i] = jets[nx + i].y;
    }
  }
  maps->top = y;
  maps->bottom = status ? NULL : y + total;
  free(x);
  free(jets);
  return status;
}

static TgStatus SurveyGap(const TgSurfaceMaps *maps, TgFilmSurvey *survey)
{
  const size_t nx = maps->count[0], total = nx * maps->count[1];
  double sum = 0, touching = 0, least = INFINITY;
  for (size_t i = 0; i < total; i++) {
    const double h = PixelGap(maps, i);
    const size_t row = i / nx;
    if (!isfinite(h))
      return TgFail(TG_BAD_INPUT, "the walls have no finite height at x = %g, z = %g",
                    ((double)(i % nx) + 0.5) / maps->count[0], ((double)row + 0.5) / maps->count[1]);
    sum += h > 0 ? h : 0;
    touching += h <= 0;
    least = h < least ? h : least;
  }
  survey->mean_gap = sum / (double)total;
  survey->contact = touching / (double)total;
  survey->least_gap = least;
  return sum > 0 ? TG_OK : TgFail(TG_BAD_INPUT, "the upper wall is nowhere above the lower; add a clearance");
}

static void SurveyAxis(const TgSurfaceMaps *maps, int axis, bool has_kinks, TgFilmSurvey *survey)
{
  const int n = maps->count[axis], lines = maps->count[1 - axis];
  const size_t step = axis ? maps->count[0] : 1, line_step = axis ? 1 : maps->count[0];
  double first = 0, second = 0, of_gap = 0, largest = 0;
  for (int i = 0; i < n; i++) {
    const size_t before = TgFilmFold(i - 1, n, maps->mirrored) * step;
    const size_t after = TgFilmFold(i + 1, n, maps->mirrored) * step;
    for (size_t line = 0; line < lines * line_step; line += line_step) {
      double rise[2];
      for (int wall = 0; wall < 2; wall++) {
        const double *const y = wall ? maps->top : maps->bottom, here = Pixel(y, line + i * step);
        rise[wall] = Pixel(y, line + after) - here;
        const double bend = rise[wall] - (here - Pixel(y, line + before));
        first += rise[wall] * rise[wall];
        second += bend * bend;
        largest = fabs(rise[wall]) > largest ? fabs(rise[wall]) : largest;
      }
      of_gap += (rise[1] - rise[0]) * (rise[1] - rise[0]);
    }
  }
  survey->varies[axis] = largest > ROUND_OFF * survey->mean_gap;
  survey->waves[axis] = survey->varies[axis] ? n * asin(fmin(sqrt(second / first) / 2, 1)) / TG_PI : 0;
  survey->slope[axis] = n * sqrt((has_kinks ? first : of_gap) / n / lines);
  survey->panels[axis] = n / 2.0;
}

static TgStatus SurveySamples(const TgSurfaceProblem *problem, const TgSurfaceMaps *maps,
                              TgFilmSurvey *survey)
{
  const TgStatus status = SurveyGap(maps, survey);
  if (status) return status;
  for (int axis = 0; axis < 2; axis++) SurveyAxis(maps, axis, problem->formulas.has_kinks, survey);
  if (problem->slider == TG_SURFACE_AT_REST) return TG_OK;
  const double *const y = problem->slider == TG_SURFACE_TOP_SLIDES ? maps->top : maps->bottom;
  for (size_t i = 0; y && i < (size_t)maps->count[0] * maps->count[1]; i++)
    if (fabs(y[i] - y[0]) > ROUND_OFF * survey->mean_gap)
      return TgFail(TG_BAD_INPUT, "only a flat wall can slide: the flow past a shaped one is not steady");
  return TG_OK;
}

static int CountSamples(int panels, int fewest)
{
  return panels ? (int)fmax(4 * panels + 1, fewest) : 1;
}

static TgStatus SurveyFormulas(const TgSurfaceProblem *problem, int fewest, TgFilmSurvey *survey)
{
  const int *const panels = problem->formulas.panels;
  TgSurfaceMaps maps = {.count = {CountSamples(panels[0], fewest), CountSamples(panels[1], fewest)}};
  TgStatus status = Tabulate(&(TgFilmWalls){.problem = *problem}, 0.5, &maps);
  if (!status) status = SurveySamples(problem, &maps, survey);
  free((void *)maps.top);
  for (int axis = 0; axis < 2; axis++) {
    survey->varies[axis] = panels[axis] > 0;
    survey->panels[axis] = fmax(panels[axis], 4 * survey->waves[axis]);
  }
  return status;
}

static TgStatus CheckProblem(const TgSurfaceProblem *problem)
{
  const int *const panels = problem->formulas.panels;
  if (!(problem->eps >= 1e-12 && problem->eps <= 1e6))
    return TgFail(TG_BAD_INPUT, "eps is %g; for a surface it must be from 1e-12 to 1e6", problem->eps);
  if (!(problem->period_z >= 1e-9 && problem->period_z <= 1e9))
    return TgFail(TG_BAD_INPUT, "the period in z is %g times that in x; it must be from 1e-9 to 1e9",
                  problem->period_z);
  if (!(problem->digits > 0 && problem->digits <= TG_SURFACE_MOST_DIGITS))
    return TgFail(TG_BAD_INPUT, "%g digits: a surface can have up to %d", problem->digits,
                  TG_SURFACE_MOST_DIGITS);
  double samples = 1;
  for (int axis = 0; axis < 2; axis++)
    samples *= panels[axis] ? fmax(4.0 * panels[axis], SAMPLES_NEAR_CONTACT) : 1;
  if (samples > MOST_SAMPLES)
    return TgFail(TG_BAD_INPUT, "the walls' features are too fine: they need %d by %d panels", panels[0],
                  panels[1]);
  return TG_OK;
}

TgStatus TgFilmSurveyWalls(const TgSurfaceProblem *problem, TgFilmSurvey *survey)
{
  *survey = (TgFilmSurvey){0};
  TgStatus status = CheckProblem(problem);
  if (status) return status;
  if (!problem->formulas.sample) return SurveySamples(problem, &problem->maps, survey);
  status = SurveyFormulas(problem, FEWEST_SAMPLES, survey);
  if (!status && (survey->least_gap < survey->mean_gap / 5 || problem->formulas.has_kinks))
    status = SurveyFormulas(problem, SAMPLES_NEAR_CONTACT, survey);
  return status;
}

/* ---- Open paths ---- */

typedef struct {
  bool is_open, is_reached;
  int16_t turns[2]; /* round the period, on the way here */
} Site;

static void AddDirection(double x, double z, TgFilmSurvey *survey)
{
  const double *const first = survey->direction[0], length = hypot(x, z);
  if (survey->directions == 0) {
    survey->direction[0][0] = x / length;
    survey->direction[0][1] = z / length;
    survey->directions = 1;
  } else if (fabs(x * first[1] - z * first[0]) > ROUND_OFF * length) survey->directions = 2;
}

/* Visits all the sites that are connected to the one at the foot of the stack. */
static void Flood(TgFilmWalls *walls, const int count[2], Site *sites, int32_t *stack)
{
  bool meets_mirror[2][2] = {0};
  sites[*stack].is_reached = true;
  for (size_t height = 1; height > 0;) {
    const int32_t from = stack[--height];
    for (int move = 0; move < 4; move++) {
      const int axis = move / 2, step = move % 2 ? 1 : -1;
      int at[2] = {from % count[0], from / count[0]};
      Site arrival = sites[from];
      at[axis] += step;
      if (at[axis] < 0 || at[axis] == count[axis]) {
        meets_mirror[axis][move % 2] = TgFilmIsMirrored(walls, axis);
        if (TgFilmIsMirrored(walls, axis)) continue;
        at[axis] -= step * count[axis];
        arrival.turns[axis] = (int16_t)(arrival.turns[axis] + step);
      }
      const int32_t to = at[1] * count[0] + at[0];
      if (!sites[to].is_open) continue;
      if (!sites[to].is_reached) {
        sites[to] = arrival;
        stack[height++] = to;
      }
      const int x = arrival.turns[0] - sites[to].turns[0], z = arrival.turns[1] - sites[to].turns[1];
      if (x || z) AddDirection(x, z * walls->problem.period_z, &walls->survey);
    }
  }
  for (int axis = 0; axis < 2; axis++)
    if (meets_mirror[axis][0] && meets_mirror[axis][1]) AddDirection(axis == 0, axis == 1, &walls->survey);
}

/* Along each axis. It is even, so that sites lie on the pixels' centres. Walls that come close get more. */
static int SitesPerPixel(const TgFilmWalls *walls)
{
  const TgFilmSurvey *const survey = &walls->survey;
  double pixels = 1, axes = 0;
  for (int axis = 0; axis < 2; axis++) {
    pixels *= survey->varies[axis] ? walls->problem.maps.count[axis] : 1;
    axes += survey->varies[axis];
  }
  if (survey->least_gap > survey->mean_gap / 4) return 2;
  return 2 * (int)fmax(1, fmin(pow(ENOUGH_SITES / pixels, 1 / axes), MOST_SITES_PER_PIXEL) / 2);
}

/* Between pixels that all touch, the spline may ripple above zero, but that is no path. */
static bool IsNextToOpenPixel(const TgSurfaceMaps *maps, int per_pixel, int i, int j)
{
  for (int corner = 0; corner < 4; corner++) {
    size_t pixel[2];
    for (int axis = 0; axis < 2; axis++) {
      const int site = (axis ? j : i) + per_pixel / 2, rounding_up = corner >> axis & 1 ? per_pixel : 1;
      pixel[axis] = TgFilmFold((site + rounding_up) / per_pixel - 1, maps->count[axis], maps->mirrored);
    }
    if (PixelGap(maps, pixel[1] * maps->count[0] + pixel[0]) > 0) return true;
  }
  return false;
}

/* The least gap within about a step of a formula's site. It is sought only at the foot of a dip that is steep
 * enough to reach zero between sites that are all open. */
static double LeastGapNear(const TgFilmWalls *walls, const TgSurfaceMaps *maze, int32_t site)
{
  const int *const n = maze->count, i = site % n[0], j = site / n[0];
  double h = PixelGap(maze, site), at[2] = {(i + 1.0) / n[0], (j + 1.0) / n[1]}, around[4];
  bool dips = false;
  for (int k = 0; k < 4; k++) {
    const int step = k % 2 ? 1 : -1;
    around[k] = PixelGap(maze, (size_t)TgFilmFold(j + k / 2 * step, n[1], false) * n[0] +
                                   TgFilmFold(i + (k < 2) * step, n[0], false));
    if (around[k] <= 0) return h;
    dips |= k % 2 && fmin(around[k - 1], around[k]) >= h && fmax(around[k - 1], around[k]) > 2 * h;
  }
  for (double step = 0.5; dips && h > 0 && step > 1e-14; step *= 0.7)
    for (int k = 0; k < 4; k++) {
      double to[2] = {at[0], at[1]};
      TgJet jets[2];
      const int axis = k / 2;
      to[axis] += (k % 2 ? step : -step) / n[axis];
      to[axis] -= floor(to[axis]);
      (void)TgFilmWallsJets(walls, (TgSurfacePoints){{1, 1}, {to, to + 1}}, 0, jets);
      if (!(jets[0].y - jets[1].y < h)) continue;
      h = jets[0].y - jets[1].y;
      memcpy(at, to, sizeof at);
    }
  return h;
}

static TgStatus SearchMaze(TgFilmWalls *walls)
{
  const TgSurfaceProblem *const problem = &walls->problem;
  TgFilmSurvey *const survey = &walls->survey;
  const bool is_map = !problem->formulas.sample;
  const int per_pixel = is_map ? SitesPerPixel(walls) : 0;
  TgSurfaceMaps maze = {0};
  for (int axis = 0; axis < 2; axis++) {
    /* For a formula, a multiple of 4 meets the crests of a sine and of a cosine. */
    const int count = is_map ? per_pixel * problem->maps.count[axis]
                             : 2 * CountSamples(problem->formulas.panels[axis], SAMPLES_NEAR_CONTACT) - 2;
    maze.count[axis] = survey->varies[axis] && count > 1 ? count : 1;
  }
  const int32_t total = maze.count[0] * maze.count[1];
  Site *const sites = calloc(total, sizeof *sites);
  int32_t *const stack = malloc(total * sizeof *stack);
  const TgStatus status = sites && stack ? Tabulate(walls, 1, &maze) : TgOutOfMemory();
  for (int32_t i = 0; !status && i < total; i++) {
    const double h = is_map ? PixelGap(&maze, i) : LeastGapNear(walls, &maze, i);
    survey->least_gap = fmin(survey->least_gap, h);
    sites[i].is_open =
        h > ROUND_OFF * survey->mean_gap &&
        (!is_map || IsNextToOpenPixel(&problem->maps, per_pixel, i % maze.count[0], i / maze.count[0]));
  }
  for (int32_t i = 0; !status && i < total && survey->directions < 2; i++) {
    *stack = i;
    if (sites[i].is_open && !sites[i].is_reached) Flood(walls, maze.count, sites, stack);
  }
  if (survey->least_gap <= ROUND_OFF * survey->mean_gap) survey->least_gap = fmin(survey->least_gap, 0);
  free((void *)maze.top);
  free(sites);
  free(stack);
  return status;
}

TgStatus TgFilmFindPaths(TgFilmWalls *walls)
{
  TgFilmSurvey *const survey = &walls->survey;
  const bool is_clear = walls->problem.formulas.sample && survey->least_gap >= survey->mean_gap / 50;
  survey->directions = is_clear ? 2 : 0;
  const TgStatus status = is_clear ? TG_OK : SearchMaze(walls);
  for (int k = 0; survey->directions == 2 && k < 2; k++)
    for (int axis = 0; axis < 2; axis++) survey->direction[k][axis] = k == axis;
  return status;
}
