/* A map's wall is the spline through its pixels, whose coefficients are the pixels' transform over that of N.
 * Where walls touch, the gap is kept above a floor, and the open part of the channel is left as it is. */
#include "base/hardware.h"
#include "base/legendre.h"
#include "surface/film.h"

#include <fftw3.h>

/* ---- Splines ---- */

/* at[d][i] is the d-th derivative of the i-th B-spline that is not zero in the cell. */
typedef struct {
  int cell;
  double at[3][TG_MAP_TAPS];
} Taps;

/* `place` is in cells, from the start of the axis. */
static Taps Locate(const TgFilmAxis *axis, double place)
{
  Taps taps = {.cell = (int)fmin(place, axis->cells - 1)};
  const double t = place - taps.cell, rate = 1 / axis->step;
  double padded[TG_MAP_TAPS + 2][TG_MAP_TAPS + 2] = {[2][2] = 1};
  double(*N)[TG_MAP_TAPS + 2] = padded + 2; /* (*N)[2 + i] has degree k; zeros lie around it */
  for (int k = 1; k < axis->taps; k++, N++) {
    const double share = 1.0 / k;
    for (int i = 0; i <= k; i++)
      N[1][2 + i] = ((t + k - i) * N[0][1 + i] + (i + 1 - t) * N[0][2 + i]) * share;
  }
  for (int i = 0; i < axis->taps; i++) {
    taps.at[0][i] = N[0][2 + i];
    taps.at[1][i] = (N[-1][1 + i] - N[-1][2 + i]) * rate;
    taps.at[2][i] = (N[-2][i] - 2 * N[-2][1 + i] + N[-2][2 + i]) * rate * rate;
  }
  return taps;
}

void TgFilmRuleInit(const TgFilmAxis *axis, int points, int panel, int panels, TgFilmRule *rule)
{
  rule->count = axis->taps == 1 ? 1 : points;
  TgGaussRule(rule->count, rule->t, rule->weight);
  for (int q = 0; q < rule->count; q++) {
    rule->t[q] = (panel + rule->t[q]) / panels;
    rule->weight[q] /= panels;
    const Taps taps = Locate(axis, rule->t[q]);
    for (int d = 0; d < 3; d++)
      for (int i = 0; i < TG_TAPS; i++) rule->taps[d][q][i] = (TgLanes){0} + taps.at[d][i];
  }
}

/* One field at one z. c is the first of its rows that count, and the next is `step` further on. The lanes of
 * `line` get the sums down each column, with their two derivatives in z. */
TG_VECTOR_CLONES static void SampleSplineRow(const TgFilmGrid *grid, const double *c, size_t step,
                                             const Taps *z, size_t count, const Taps *x, TgLanes *line,
                                             TgJet *jets)
{
  memset(line, 0, grid->pitch * sizeof *line);
  for (int k = 0; k < grid->axis[1].taps; k++) {
    const TgLanes weight = {z->at[0][k], z->at[1][k], z->at[2][k]};
    for (int i = 0; i < grid->pitch; i++) line[i] += weight * c[k * step + i];
  }
  for (size_t i = 0; i < count; i++) {
    TgLanes sum[3] = {0};
    for (int k = 0; k < grid->axis[0].taps; k++)
      for (int d = 0; d < 3; d++) sum[d] += x[i].at[d][k] * line[x[i].cell + k];
    jets[i] = (TgJet){sum[0][0], sum[1][0], sum[0][1], sum[2][0], sum[1][1], sum[0][2]};
  }
}

TgStatus TgFilmSampleSplines(const TgFilmGrid *grid, int fields, const double *local, TgSurfacePoints points,
                             TgJet *jets)
{
  const size_t count = points.count[0], step = (size_t)fields * grid->pitch;
  Taps *const x = malloc(count * sizeof *x);
  TgLanes *const line = malloc(grid->pitch * sizeof *line);
  const TgStatus status = x && line ? TG_OK : TgOutOfMemory();
  for (size_t i = 0; !status && i < count; i++)
    x[i] = Locate(grid->axis, points.at[0][i] * grid->axis[0].cells);
  for (size_t j = 0; !status && j < points.count[1]; j++) {
    const Taps z = Locate(&grid->axis[1], points.at[1][j] * grid->axis[1].cells);
    const int row = z.cell - grid->first_row;
    for (size_t field = 0; field < (size_t)fields; field++) {
      TgJet *const out = jets + (field * points.count[1] + j) * count;
      if (row < 0 || row >= grid->rows) memset(out, 0, count * sizeof *out);
      else SampleSplineRow(grid, local + row * step + field * grid->pitch, step, &z, count, x, line, out);
    }
  }
  free(x);
  free(line);
  return status;
}

/* ---- Maps ---- */

/* What a transform there and back, with a sum over N between, does to wave k. */
static double Gain(const TgFilmAxis *axis, int k)
{
  const int period = axis->mirrored ? 2 * axis->cells : axis->cells, middle = axis->taps / 2;
  const Taps centre = Locate(axis, 0.5);
  double gain = 0;
  for (int i = 0; i < axis->taps; i++) gain += centre.at[0][i] * cos(2 * TG_PI * k / period * (i - middle));
  return period * gain;
}

/* Turns pixels into coefficients, in place. The row after them holds the gains along x. */
static void Interpolate(const TgFilmAxis axis[2], double *c)
{
  const int nx = axis[0].cells, nz = axis[1].cells;
  const fftw_r2r_kind there = axis->mirrored ? FFTW_REDFT10 : FFTW_R2HC;
  const fftw_r2r_kind back = axis->mirrored ? FFTW_REDFT01 : FFTW_HC2R;
  double *const gains = c + (size_t)nx * nz;
  fftw_make_planner_thread_safe();
  fftw_plan forward = fftw_plan_r2r_2d(nz, nx, c, c, there, there, FFTW_ESTIMATE);
  fftw_plan backward = fftw_plan_r2r_2d(nz, nx, c, c, back, back, FFTW_ESTIMATE);
  fftw_execute(forward);
  for (int i = 0; i < nx; i++) gains[i] = Gain(&axis[0], i);
  for (int j = 0; j < nz; j++) {
    const double gain = Gain(&axis[1], j);
    for (int i = 0; i < nx; i++) c[(size_t)j * nx + i] /= gain * gains[i];
  }
  fftw_execute(backward);
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
}

TgStatus TgFilmInterpolateMaps(TgFilmWalls *walls)
{
  const TgSurfaceMaps *const maps = &walls->problem.maps;
  const int nx = maps->count[0], nz = maps->count[1], fields = maps->bottom ? 2 : 1;
  TgFilmGrid *const grid = &walls->pixels;
  for (int a = 0; a < 2; a++)
    grid->axis[a] = (TgFilmAxis){maps->count[a], maps->count[a] > 1 ? TG_MAP_TAPS : 1, maps->mirrored,
                                 1.0 / maps->count[a]};
  grid->rows = nz;
  grid->halo = grid->axis[1].taps / 2;
  grid->pitch = nx + grid->axis[0].taps - 1;
  double *const c = malloc((size_t)nx * (nz + 1) * sizeof *c);
  walls->splines = malloc(TgFilmLocalSize(grid, fields) * sizeof *c);
  if (!c || !walls->splines) return free(c), TgOutOfMemory();
  for (int field = 0; field < fields; field++) {
    memcpy(c, field ? maps->bottom : maps->top, (size_t)nx * nz * sizeof *c);
    Interpolate(grid->axis, c);
    for (int j = 0; j < nz + 2 * grid->halo; j++) {
      const double *const row = c + (size_t)TgFilmFold(j - grid->halo, nz, maps->mirrored) * nx;
      double *const out = walls->splines + ((size_t)j * fields + field) * grid->pitch;
      for (int i = 0; i < grid->pitch; i++)
        out[i] = row[TgFilmFold(i - grid->axis[0].taps / 2, nx, maps->mirrored)];
    }
  }
  free(c);
  return TG_OK;
}

/* ---- Either kind of wall ---- */

TgStatus TgFilmWallsJets(const TgFilmWalls *walls, TgSurfacePoints points, double rounding, TgJet *jets)
{
  const TgSurfaceFormulas *const formulas = &walls->problem.formulas;
  const size_t count = points.count[0] * points.count[1];
  if (formulas->sample) return formulas->sample(formulas->context, points, rounding, jets + count, jets);
  if (!walls->problem.maps.bottom) memset(jets + count, 0, count * sizeof *jets);
  return TgFilmSampleSplines(&walls->pixels, walls->problem.maps.bottom ? 2 : 1, walls->splines, points,
                             jets);
}

/* A gap that closes to 1% of its mean is rounded like one in contact, unless that would spoil the drag, or
 * all the flow must pass there. */
bool TgFilmNeedsFloor(const TgFilmWalls *walls, double h)
{
  const TgFilmSurvey *const survey = &walls->survey;
  const bool may_round =
      walls->problem.slider == TG_SURFACE_AT_REST && survey->varies[0] && survey->varies[1];
  return h <= (may_round ? 0.01 * survey->mean_gap : 0);
}

static double Positive(double x)
{
  return x > 0 ? x : 0;
}

/* `rate` turns derivatives in x and z into those in true lengths. */
static void SetLane(TgJet jet, const double rate[2], size_t lane, TgLanes *y, TgLanes *d, TgLanes *dd)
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
  const bool wants_sharp = shift && problem->formulas.has_kinks;
  TgJet *const top = malloc((wants_sharp ? 4 : 2) * count * sizeof *top);
  if (!top) return TgOutOfMemory();
  TgJet *const bottom = top + count, *const sharp = wants_sharp ? bottom + count : top;
  TgStatus status = TgFilmWallsJets(walls, points, walls->rounding, top);
  if (!status && wants_sharp) status = TgFilmWallsJets(walls, points, 0, sharp);

  bool lacks_floor = false;
  const double rate[2] = {problem->eps, problem->eps / problem->period_z};
  for (size_t i = 0; !status && i < count; i++) {
    const TgJet given = TgJetSum(1, top[i], -1, bottom[i]);
    const TgJet h = walls->has_floor ? TgJetKeepAbove(given, walls->rounding) : given;
    lacks_floor |= !walls->has_floor && TgFilmNeedsFloor(walls, h.y);
    if (!isfinite(given.y + given.x + given.z + given.xx + given.xz + given.zz))
      status = TgFail(TG_BAD_INPUT, "the walls have no finite slope or curvature at x = %g, z = %g",
                      points.at[0][i % points.count[0]], points.at[1][i / points.count[0]]);
    TgFilmGap *const g = &gap[i / TG_LANES];
    const size_t lane = i % TG_LANES;
    SetLane(h, rate, lane, &g->h, g->h_d, g->h_dd);
    SetLane(TgJetSum(0.5, bottom[i], 0.5, top[i]), rate, lane, &g->mid, g->mid_d, g->mid_dd);
    g->inverse[lane] = 1 / h.y;
    if (!shift) continue;
    const double up = top[i].y - sharp[i].y, down = sharp[count + i].y - bottom[i].y;
    const double kept = Positive(given.y - Positive(up) - Positive(down)) / h.y;
    const double restored = 1 + (Positive(-up) + Positive(-down)) / h.y;
    shift[i / TG_LANES].added[lane] = 1 - kept * kept * kept;
    shift[i / TG_LANES].taken[lane] = restored * restored * restored - 1;
  }
  free(top);
  return !status && lacks_floor ? TgFail(TG_INACCURATE, "the walls touch") : status;
}

TgStatus TgFilmSampleRow(const TgFilmGrid *grid, const TgFilmWalls *walls, const TgFilmRule rule[2], int row,
                         TgFilmGap *gap, TgFilmShift *shift)
{
  const int n = grid->axis[0].cells;
  const size_t count = (size_t)rule[0].count * n;
  double *const x = calloc(count, sizeof *x), z[TG_MOST_POINTS] = {0};
  if (!x) return TgOutOfMemory();
  for (int q = 0; q < rule[0].count; q++)
    for (int i = 0; i < n; i++) x[(size_t)q * n + i] = (i + rule[0].t[q]) / n;
  for (int q = 0; q < rule[1].count; q++) z[q] = (grid->first_row + row + rule[1].t[q]) / grid->axis[1].cells;
  const TgStatus status =
      TgFilmWallsSample(walls, (TgSurfacePoints){{count, rule[1].count}, {x, z}}, gap, shift);
  free(x);
  return status;
}
