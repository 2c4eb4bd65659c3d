#include "walls.h"

#include "base/legendre.h"

static TgJet Jet(const Walls *walls, bool of_top, double x, double z, double rounding)
{
  TgJet u = {0};
  for (int k = 0; k < MOST_WAVES; k++) {
    const Wave wave = of_top ? walls->top[k] : walls->bottom[k];
    if (wave.size == 0) continue;
    const double m = 2 * TG_PI * wave.m, n = 2 * TG_PI * wave.n, angle = m * x + n * z + wave.phase;
    const double c = wave.size * cos(angle), s = wave.size * sin(angle);
    u = (TgJet){u.y + c, u.x - m * s, u.z - n * s, u.xx - m * m * c, u.xz - m * n * c, u.zz - n * n * c};
  }
  if (!of_top || !walls->bend) return u;
  double f[3];
  walls->bend(u.y, rounding, f);
  return (TgJet){f[0],
                 f[1] * u.x,
                 f[1] * u.z,
                 f[1] * u.xx + f[2] * u.x * u.x,
                 f[1] * u.xz + f[2] * u.x * u.z,
                 f[1] * u.zz + f[2] * u.z * u.z};
}

double Height(const Walls *walls, bool of_top, double x, double z)
{
  return Jet(walls, of_top, x, z, 0).y;
}

static TgStatus Sample(void *context, TgSurfacePoints points, double rounding, TgJet *bottom, TgJet *top)
{
  for (size_t k = 0; k < points.count[0] * points.count[1]; k++) {
    const double x = points.at[0][k % points.count[0]], z = points.at[1][k / points.count[0]];
    bottom[k] = Jet(context, false, x, z, rounding);
    top[k] = Jet(context, true, x, z, rounding);
  }
  return TG_OK;
}

TgSurfaceProblem OfFormulas(const Walls *walls, double eps, double digits)
{
  TgSurfaceProblem problem = {
      .formulas = {Sample, (void *)walls}, .eps = eps, .period_z = 1, .digits = digits, .memory = 1e9};
  for (int k = 0; k < 2 * MOST_WAVES; k++) {
    const Wave wave = k % 2 ? walls->top[k / 2] : walls->bottom[k / 2];
    problem.formulas.panels[0] = (int)fmax(problem.formulas.panels[0], 2 * abs(wave.m));
    problem.formulas.panels[1] = (int)fmax(problem.formulas.panels[1], 2 * abs(wave.n));
  }
  return problem;
}

TgSurfaceProblem OfMaps(const Walls *walls, int nx, int nz, double part, double eps, double digits)
{
  double *const bottom = malloc(2 * sizeof *bottom * nx * nz), *const top = bottom + nx * nz;
  for (int j = 0; j < nz; j++)
    for (int i = 0; i < nx; i++) {
      bottom[j * nx + i] = Height(walls, false, part * (i + 0.5) / nx, part * (j + 0.5) / nz);
      top[j * nx + i] = Height(walls, true, part * (i + 0.5) / nx, part * (j + 0.5) / nz);
    }
  return (TgSurfaceProblem){
      .maps = {{nx, nz}, bottom, top}, .eps = eps, .period_z = 1, .digits = digits, .memory = 1e9};
}

static Wave RandomWave(uint64_t *seed, int highest, double size)
{
  Wave wave = {.size = size * (0.3 + 0.7 * Uniform(seed))};
  wave.m = (int)(Uniform(seed) * (highest + 1));
  wave.n = (int)(Uniform(seed) * (2 * highest + 1)) - highest;
  wave.phase = 2 * TG_PI * Uniform(seed);
  return wave;
}

Walls RandomWalls(uint64_t *seed, int highest, double roughness, bool has_flat_bottom)
{
  Walls walls = {.top = {{1}}};
  for (int k = 1; k <= 4; k++) {
    Wave *const wall = k > 2 && !has_flat_bottom ? walls.bottom : walls.top;
    wall[k] = RandomWave(seed, highest, roughness / 4);
  }
  return walls;
}

TgSurfaceSummary Summarise(TgSurfaceProblem problem, TgStatus expected)
{
  TgSurface *surface;
  assert_fails(TgSurfaceSolve(MPI_COMM_SELF, &problem, &surface), expected, "");
  const TgSurfaceSummary summary = *TgSurfaceGetSummary(surface);
  TgSurfaceDestroy(surface);
  if (expected == TG_OK) assert_between(summary.width, 0, pow(10, -problem.digits));
  return summary;
}

double Entry(const TgSurfaceLaw *law, int entry)
{
  return law
      ->at[entry / 2 % 2 + (entry < 8 ? 0 : TG_FIRST_SLIDE)][entry % 2 + (entry < 4 ? 0 : TG_FIRST_SLIDE)];
}

void AssertOverlap(const TgSurfaceSummary *a, const TgSurfaceSummary *b)
{
  for (int model = 0; model < TG_SURFACE_MODELS; model++)
    for (int k = 0; k < LAW_ENTRIES; k++) {
      const TgSurfaceEnclosure *const first = &a->law[model], *const second = &b->law[model];
      if (k >= 4 && (isnan(Entry(&first->value, k)) || isnan(Entry(&second->value, k)))) continue;
      assert_between(Entry(&first->lo, k), -INFINITY, Entry(&second->hi, k));
      assert_between(Entry(&first->hi, k), Entry(&second->lo, k), INFINITY);
    }
}
