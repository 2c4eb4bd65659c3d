/* tests/ritz solves on far too coarse spaces, for random channels with bumps and ripples, and measures each
 * field's true distance. Over 200 channels (THINGAP_LONG_TESTS=1 ./run test -R ritz -V), the largest share
 * of the theorem's distance is 1.00 for omega, 0.98 for velocity, 0.15 for p, and 0.05 for Q and dp.
 */
#include "ritz/state.h"

#include "base/legendre.h"

#include <float.h>
#include <math.h>

/* The panels resolve the walls, so a largest value or a running sum at 32 points of each is within a few
 * percent of the true one, and an integral within far less. */
static const double SAMPLING_MARGIN = 1.1, INTEGRAL_MARGIN = 1.001;

/* W is the dissipation of the flow 3 s^2 - 2 s^3 in a strip dx. */
typedef struct {
  double I3;
  double slope, bend; /* the largest eps |y'| and eps^2 h |y''| of either wall */
  long double area, W;
  /* With a the area between two sections, the integrals of a and a^2 against W: from the latest section back,
   * over all pairs so far, and from x = 0 on. */
  long double behind[2], pairs[2], from_seam[2];
} Shape;

static void Advance(Shape *shape, long double area)
{
  shape->area += area;
  shape->behind[1] += area * (2 * shape->behind[0] + area * shape->W);
  shape->behind[0] += area * shape->W;
}

static void AddStrip(Shape *shape, double area, long double W)
{
  Advance(shape, area / 2);
  for (int k = 0; k < 2; k++) {
    shape->pairs[k] += W * shape->behind[k];
    shape->from_seam[k] += W * shape->area * (k ? shape->area : 1);
  }
  shape->W += W;
  Advance(shape, area / 2);
}

static void AddCut(const TgRitz *ritz, const TgRitzPanel *panel, int c, Shape *shape)
{
  const TgCut *const cut = &panel->cuts[c];
  const double eps = ritz->problem.eps;
  TgMisfit unit;
  TgUnitFluxMisfit(ritz, panel, c, &unit);
  TgQuad square = {0};
  for (int n = 0; n < unit.count; n++)
    square += (unit.r[0][n] * unit.r[0][n] + unit.r[1][n] * unit.r[1][n]) / (2.0 * n + 1);
  for (int lane = 0; lane < TG_QUAD; lane++) {
    const double h = cut->h[0][lane], dx = cut->dx[lane];
    AddStrip(shape, h * dx, square[lane] * h * dx);
    shape->I3 += dx / (h * h * h);
    shape->slope = fmax(shape->slope, eps * (fabs(cut->middle[1][lane]) + fabs(cut->h[1][lane]) / 2));
    shape->bend = fmax(shape->bend, eps * eps * h * (fabs(cut->middle[2][lane]) + fabs(cut->h[2][lane]) / 2));
  }
}

/* Gamma: the root of the dissipation of a flux m(x) whose sources have unit norm. A given flux leaves dp in
 * doubt, so m must then vanish at x = 0. The last term covers the round-off of the difference. */
static double FluxConstant(const Shape *shape, TgDriveKind drive)
{
  const long double *const sums = drive == TG_DRIVE_DP ? shape->pairs : shape->from_seam;
  const long double square = sums[0] - sums[1] / shape->area + 1e3 * LDBL_EPSILON * sums[0];
  return SAMPLING_MARGIN * (double)sqrtl(drive == TG_DRIVE_DP ? square / shape->W : square);
}

/* eps (1/beta + 1), where beta is the channel's inf-sup constant. */
static double PressureConstant(const Shape *shape, double eps, TgDriveKind drive)
{
  const double Z = SAMPLING_MARGIN * shape->slope, kappa = SAMPLING_MARGIN * shape->bend;
  const double lambda = (Z + hypot(2, Z)) / 2;
  const double across = sqrt(2) * lambda * (lambda + 2 * Z / TG_PI + (1 + 2 / TG_PI) * kappa / (2 * TG_PI));
  return FluxConstant(shape, drive) + eps * (1 + sqrt(1.2) * (hypot(1, Z) + across));
}

void TgDistancesCompute(TgRitz *ritz)
{
  Shape shape = {0};
  for (int i = 0; i < ritz->panel_count; i++)
    for (int c = ritz->rules[TG_SOLVING_RULE].quads; c < TgCutCount(ritz); c++)
      AddCut(ritz, &ritz->panels[i], c, &shape);

  const TgChannel *const channel = ritz->problem.channel;
  const double eps = ritz->problem.eps, poincare = TgCurveMaximum(channel->gap).upper / TG_PI;
  const bool dp_is_given = channel->drive.kind == TG_DRIVE_DP;
  double *const constants = ritz->constants;
  constants[TG_RITZ_VELOCITY] = hypot(1, poincare);
  constants[TG_RITZ_OMEGA] = 1;
  constants[TG_RITZ_P] = PressureConstant(&shape, eps, channel->drive.kind);
  constants[TG_RITZ_U] = poincare;
  constants[TG_RITZ_V] = poincare / (2 * eps);
  constants[TG_RITZ_Q] = dp_is_given ? INTEGRAL_MARGIN / sqrt(12 * shape.I3) : 0;
  constants[TG_RITZ_DP] = dp_is_given ? 0 : INTEGRAL_MARGIN * (double)sqrtl(shape.W);
}
