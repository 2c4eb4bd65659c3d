/* psi = sin(2 s) + s^2 (1 - s) cos(k X) is constant on both walls, and p = exp(y) sin(k X). Their derivatives
 * come from Cauchy's integral formula, so nothing here shares a formula with the solver. */
#include "fem/manufactured.h"

#include "base/legendre.h"
#include "fem/integrals.h"

#include <complex.h>
#include <math.h>

enum { CIRCLE = 16 };

static double complex Psi(double complex X, double complex y)
{
  const double k = 2 * TG_PI * MANUFACTURED_EPS;
  const double complex s = (y - 0.15 * ccos(k * X)) / (0.7 + 0.25 * csin(k * X));
  return csin(2 * s) + s * s * (1 - s) * ccos(k * X);
}

/* d[i][j]: i derivatives in X and j in y. */
typedef struct {
  double d[4][4];
} Derivatives;

static Derivatives Differentiate(double X, double y)
{
  const double radius = 0.1, factorial[4] = {1, 1, 2, 6};
  double complex roots[CIRCLE];
  for (int a = 0; a < CIRCLE; a++) roots[a] = cexp(2 * TG_PI * I * a / CIRCLE);
  Derivatives psi = {{{0}}};
  for (int a = 0; a < CIRCLE; a++)
    for (int b = 0; b < CIRCLE; b++) {
      const double complex value = Psi(X + radius * roots[a], y + radius * roots[b]);
      for (int i = 0; i < 4; i++)
        for (int j = 0; i + j < 4; j++) psi.d[i][j] += creal(value * conj(roots[(a * i + b * j) % CIRCLE]));
    }
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 4; j++)
      psi.d[i][j] *= factorial[i] * factorial[j] / (CIRCLE * CIRCLE * pow(radius, i + j));
  return psi;
}

static double Height(double x)
{
  return 0.7 + 0.25 * sin(2 * TG_PI * x);
}

static double Bottom(double x)
{
  return 0.15 * cos(2 * TG_PI * x);
}

static TgWallMotion Wall(void *context, const TgNode *node)
{
  (void)context;
  const Derivatives psi = Differentiate(node->x / MANUFACTURED_EPS, node->y);
  const double angle = atan(MANUFACTURED_EPS * TgNodeSlope(node)), c = cos(angle), s = sin(angle);
  return (TgWallMotion){c * psi.d[0][1] - s * psi.d[1][0],
                        (c * c - s * s) * psi.d[1][1] + c * s * (psi.d[0][2] - psi.d[2][0])};
}

static void Force(void *context, double x, double s, double f[2])
{
  const double y = Bottom(x) + s * Height(x), k = 2 * TG_PI * MANUFACTURED_EPS;
  const Derivatives psi = Differentiate(x / MANUFACTURED_EPS, y);
  f[0] = k * exp(y) * cos(2 * TG_PI * x) - psi.d[2][1] - psi.d[0][3];
  f[1] = exp(y) * sin(2 * TG_PI * x) + psi.d[3][0] + psi.d[1][2];
  const double re = context ? *(const double *)context : 0, u = psi.d[0][1], v = -psi.d[1][0];
  f[0] += re * (u * psi.d[1][1] + v * psi.d[0][2]);
  f[1] -= re * (u * psi.d[2][0] + v * psi.d[1][1]);
}

TgStokesProblem ManufacturedWithInertia(double *re)
{
  return (TgStokesProblem){.wall = Wall, .force = Force, .context = re, .re = *re};
}

TgStokesProblem ManufacturedProblem(void)
{
  return (TgStokesProblem){.wall = Wall, .force = Force};
}

static double MeanPressure(void)
{
  double sum = 0;
  for (int i = 0; i < 64; i++)
    sum += exp(Bottom(i / 64.0)) * expm1(Height(i / 64.0)) * sin(2 * TG_PI * i / 64) / 64;
  return sum / 0.7;
}

static void AddSquares(void *context, const TgLine *line)
{
  TgState *const squares = context;
  const double mean = MeanPressure();
  for (int j = 0; j < line->count; j++) {
    const double y = Bottom(line->x) + line->s[j] * Height(line->x);
    const Derivatives psi = Differentiate(line->x / MANUFACTURED_EPS, y);
    const TgState exact = {{psi.d[0][1], -psi.d[1][0], exp(y) * sin(2 * TG_PI * line->x) - mean,
                            -psi.d[2][0] - psi.d[0][2], psi.d[0][2] - psi.d[2][0], -2 * psi.d[1][1]}};
    for (int f = 0; f < TG_FIELDS; f++)
      squares->at[f] += line->h * line->weights[j] * pow(line->states[j].at[f] - exact.at[f], 2);
  }
}

TgState ManufacturedErrors(const TgFlow *flow)
{
  TgState errors = {{0}};
  TgFlowVisitLines(flow, flow->space.degree + 2, flow->space.degree + 2, &(TgCuts){1, (const double[]){0, 1}},
                   AddSquares, &errors);
  MPI_Allreduce(MPI_IN_PLACE, errors.at, TG_FIELDS, MPI_DOUBLE, MPI_SUM, flow->space.comm);
  for (int f = 0; f < TG_FIELDS; f++) errors.at[f] = sqrt(errors.at[f]);
  return errors;
}
