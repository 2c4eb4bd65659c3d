/* A map's wall is the spline of degree 6 through its pixels,
 *
 *     y(x, z) = the sum of c_ij N(n_x x - i - 1/2) N(n_z z - j - 1/2),
 *
 * whose coefficients are the pixels' transform over that of N. Where walls touch, the gap h becomes
 *
 *     f for h <= 0,     f (1 + 2 v^3 - v^4) with v = h/(2f) for 0 <= h <= 2f,     h for h >= 2f,
 *
 * which has two derivatives, is never less than h, and leaves the open part of the channel as it is.
 */
#include "surface/walls.h"

#include "base/legendre.h"
#include "base/status.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEGREE = 6, TAPS = DEGREE + 1 };

void TgFilmSplineWeights(int degree, double t, double weights[3][TG_MOST_TAPS])
{
  double N[TG_MOST_TAPS][TG_MOST_TAPS + 2] = {{0, 0, 1}}; /* N[k][2 + i] has degree k; zeros lie around it */
  for (int k = 1; k <= degree; k++) {
    const double share = 1.0 / k;
    for (int i = 0; i <= k; i++)
      N[k][2 + i] = ((t + k - i) * N[k - 1][1 + i] + (i + 1 - t) * N[k - 1][2 + i]) * share;
  }
  for (int i = 0; i <= degree; i++) {
    weights[0][i] = N[degree][2 + i];
    weights[1][i] = N[degree - 1][1 + i] - N[degree - 1][2 + i];
    weights[2][i] = N[degree - 2][i] - 2 * N[degree - 2][1 + i] + N[degree - 2][2 + i];
  }
}

/* ---- Maps ---- */

/* What a transform there and back, with a sum over N between, does to entry k of n. */
static double Gain(int k, int n, bool mirrored)
{
  const int period = mirrored ? 2 * n : n;
  double weights[3][TG_MOST_TAPS], gain = 0;
  TgFilmSplineWeights(DEGREE, 0.5, weights);
  for (int i = 0, offset = -DEGREE / 2; i < TAPS; i++, offset++)
    gain += weights[0][i] * cos(2 * TG_PI * k / period * offset);
  return period * gain;
}

static TgStatus Interpolate(const TgSurfaceMaps *maps, const double *pixels, double **spline)
{
  if (!pixels) return TG_OK;
  const int nx = maps->count[0], nz = maps->count[1];
  double *const c = *spline = malloc((size_t)nx * nz * sizeof *c), *const gains = malloc(nx * sizeof *gains);
  if (!c || !gains) return free(gains), TgOutOfMemory();
  const fftw_r2r_kind there = maps->mirrored ? FFTW_REDFT10 : FFTW_R2HC;
  const fftw_r2r_kind back = maps->mirrored ? FFTW_REDFT01 : FFTW_HC2R;
  fftw_make_planner_thread_safe();
  fftw_plan forward = fftw_plan_r2r_2d(nz, nx, c, c, there, there, FFTW_ESTIMATE);
  fftw_plan backward = fftw_plan_r2r_2d(nz, nx, c, c, back, back, FFTW_ESTIMATE);
  memcpy(c, pixels, (size_t)nx * nz * sizeof *c);
  fftw_execute(forward);
  for (int i = 0; i < nx; i++) gains[i] = Gain(i, nx, maps->mirrored);
  for (int j = 0; j < nz; j++) {
    const double gain = Gain(j, nz, maps->mirrored);
    for (int i = 0; i < nx; i++) c[(size_t)j * nx + i] /= gain * gains[i];
  }
  fftw_execute(backward);
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  free(gains);
  return TG_OK;
}

typedef struct {
  int pixel;
  double weights[3][TG_MOST_TAPS];
} Place;

static void Locate(double x, int count, Place *place)
{
  place->pixel = (int)fmin(fmax(x * count, 0), count - 1);
  TgFilmSplineWeights(DEGREE, x * count - place->pixel, place->weights);
  const double rate = count > 1 ? count : 0;
  for (int i = 0; i < TAPS; i++) {
    place->weights[1][i] *= rate;
    place->weights[2][i] *= rate * rate;
  }
}

/* line[DEGREE/2 + i] gets column i of the spline at one z, with two derivatives in z in the next lanes. */
static void SumColumns(const TgSurfaceMaps *maps, const double *spline, const Place *z, TgLanes *line)
{
  const int nx = maps->count[0];
  TgLanes *const inner = line + DEGREE / 2;
  bool is_image;
  memset(inner, 0, nx * sizeof *line);
  for (int k = 0; k < TAPS; k++) {
    const size_t row = TgFilmFold(z->pixel + k - DEGREE / 2, maps->count[1], maps->mirrored, &is_image);
    const TgLanes weight = {z->weights[0][k], z->weights[1][k], z->weights[2][k]};
    for (int i = 0; i < nx; i++) inner[i] += weight * spline[row * nx + i];
  }
  for (int k = 1; k <= DEGREE / 2; k++) {
    inner[-k] = inner[TgFilmFold(-k, nx, maps->mirrored, &is_image)];
    inner[nx - 1 + k] = inner[TgFilmFold(nx - 1 + k, nx, maps->mirrored, &is_image)];
  }
}

static void SumRow(const TgLanes *line, size_t count, const Place *x, TgSurfaceJet *jets)
{
  for (size_t i = 0; i < count; i++) {
    TgLanes sum[3] = {0};
    for (int k = 0; k < TAPS; k++)
      for (int d = 0; d < 3; d++) sum[d] += x[i].weights[d][k] * line[x[i].pixel + k];
    jets[i] = (TgSurfaceJet){sum[0][0], sum[1][0], sum[0][1], sum[2][0], sum[1][1], sum[0][2]};
  }
}

static TgStatus SampleMaps(const TgFilmWalls *walls, TgSurfacePoints points, TgSurfaceJet *const jets[2])
{
  const TgSurfaceMaps *const maps = &walls->problem.maps;
  const size_t count = points.count[0];
  Place *const x = malloc(count * sizeof *x), z;
  TgLanes *const line = malloc((maps->count[0] + DEGREE) * sizeof *line);
  const TgStatus status = x && line ? TG_OK : TgOutOfMemory();
  for (size_t i = 0; !status && i < count; i++) Locate(points.at[0][i], maps->count[0], &x[i]);
  for (size_t j = 0; !status && j < points.count[1]; j++) {
    Locate(points.at[1][j], maps->count[1], &z);
    for (int wall = 0; wall < 2; wall++) {
      if (!walls->splines[wall]) {
        memset(jets[wall] + j * count, 0, count * sizeof **jets);
        continue;
      }
      SumColumns(maps, walls->splines[wall], &z, line);
      SumRow(line, count, x, jets[wall] + j * count);
    }
  }
  free(x);
  free(line);
  return status;
}

/* ---- Either kind of wall ---- */

TgStatus TgFilmWallsInterpolate(TgFilmWalls *walls)
{
  const TgSurfaceMaps *const maps = &walls->problem.maps;
  if (walls->problem.formulas.sample) return TG_OK;
  const TgStatus status = Interpolate(maps, maps->bottom, &walls->splines[0]);
  return status ? status : Interpolate(maps, maps->top, &walls->splines[1]);
}

void TgFilmWallsDestroy(TgFilmWalls *walls)
{
  for (int wall = 0; wall < 2; wall++) free(walls->splines[wall]);
}

TgStatus TgFilmWallsJets(const TgFilmWalls *walls, TgSurfacePoints points, double rounding,
                         TgSurfaceJet *bottom, TgSurfaceJet *top)
{
  const TgSurfaceFormulas *const formulas = &walls->problem.formulas;
  if (formulas->sample) return formulas->sample(formulas->context, points, rounding, bottom, top);
  return SampleMaps(walls, points, (TgSurfaceJet *[]){bottom, top});
}

/* a bottom + b top. */
static TgSurfaceJet Combine(double a, const TgSurfaceJet *bottom, double b, const TgSurfaceJet *top)
{
  return (TgSurfaceJet){a * bottom->y + b * top->y,   a * bottom->x + b * top->x,
                        a * bottom->z + b * top->z,   a * bottom->xx + b * top->xx,
                        a * bottom->xz + b * top->xz, a * bottom->zz + b * top->zz};
}

static double Positive(double x)
{
  return x > 0 ? x : 0;
}

static TgSurfaceJet KeepOpen(TgSurfaceJet h, double f)
{
  if (h.y >= 2 * f) return h;
  const double v = Positive(h.y) / (2 * f), first = v * v * (3 - 2 * v), second = 3 * v * (1 - v) / f;
  return (TgSurfaceJet){f * (1 + v * v * v * (2 - v)),
                        first * h.x,
                        first * h.z,
                        first * h.xx + second * h.x * h.x,
                        first * h.xz + second * h.x * h.z,
                        first * h.zz + second * h.z * h.z};
}

/* `rate` turns derivatives in x and z into those in true lengths. */
static void SetLane(TgSurfaceJet jet, const double rate[2], size_t lane, TgLanes *y, TgLanes *d, TgLanes *dd)
{
  (*y)[lane] = jet.y;
  d[0][lane] = jet.x * rate[0];
  d[1][lane] = jet.z * rate[1];
  dd[0][lane] = jet.xx * rate[0] * rate[0];
  dd[1][lane] = jet.xz * rate[0] * rate[1];
  dd[2][lane] = jet.zz * rate[1] * rate[1];
}

TgStatus TgFilmWallsSample(const TgFilmWalls *walls, TgSurfacePoints points, TgFilmGap *gap,
                           TgFilmShift *shift)
{
  const TgSurfaceProblem *const problem = &walls->problem;
  const size_t count = points.count[0] * points.count[1];
  if (points.count[0] == 0) return TG_OK;
  const bool wants_sharp = shift && problem->formulas.has_kinks;
  TgSurfaceJet *const bottom = malloc((wants_sharp ? 4 : 2) * count * sizeof *bottom);
  if (!bottom) return TgOutOfMemory();
  TgSurfaceJet *const top = bottom + count, *const sharp = wants_sharp ? top + count : bottom;
  TgStatus status = TgFilmWallsJets(walls, points, walls->rounding, bottom, top);
  if (!status && wants_sharp) status = TgFilmWallsJets(walls, points, 0, sharp, sharp + count);

  bool lacks_floor = false;
  const double rate[2] = {problem->eps, problem->eps / problem->period_z};
  for (size_t i = 0; !status && i < count; i++) {
    const TgSurfaceJet given = Combine(-1, &bottom[i], 1, &top[i]);
    const TgSurfaceJet h = walls->has_floor ? KeepOpen(given, walls->rounding) : given;
    lacks_floor |= !walls->has_floor && TgFilmNeedsFloor(walls, h.y);
    if (!isfinite(given.y + given.x + given.z + given.xx + given.xz + given.zz))
      status = TgFail(TG_BAD_INPUT, "the walls have no finite slope or curvature at x = %g, z = %g",
                      points.at[0][i % points.count[0]], points.at[1][i / points.count[0]]);
    TgFilmGap *const g = &gap[i / TG_LANES];
    const size_t lane = i % TG_LANES;
    SetLane(h, rate, lane, &g->h, g->h_d, g->h_dd);
    SetLane(Combine(0.5, &bottom[i], 0.5, &top[i]), rate, lane, &g->mid, g->mid_d, g->mid_dd);
    g->inverse[lane] = 1 / h.y;
    if (!shift) continue;
    const double up = top[i].y - sharp[count + i].y, down = sharp[i].y - bottom[i].y;
    const double kept = Positive(given.y - Positive(up) - Positive(down)) / h.y;
    const double restored = 1 + (Positive(-up) + Positive(-down)) / h.y;
    shift[i / TG_LANES].added[lane] = 1 - kept * kept * kept;
    shift[i / TG_LANES].taken[lane] = restored * restored * restored - 1;
  }
  free(bottom);
  return !status && lacks_floor ? TgFail(TG_INACCURATE, "the walls touch") : status;
}
