#include "ritz/section.h"

#include "base/legendre.h"
#include "base/vector_clones.h"

#include <string.h>

/* The integral of P_n^2, 1/(2n + 1). A division here would double the cost of every loop below. */
#define SQUARE(n) (1.0 / (2 * (n) + 1))
#define SQUARES_4(n) SQUARE(n), SQUARE((n) + 1), SQUARE((n) + 2), SQUARE((n) + 3)
#define SQUARES_16(n) SQUARES_4(n), SQUARES_4((n) + 4), SQUARES_4((n) + 8), SQUARES_4((n) + 12)
#define SQUARES_64(n) SQUARES_16(n), SQUARES_16((n) + 16), SQUARES_16((n) + 32), SQUARES_16((n) + 48)
static const double SQUARES[] = {SQUARES_64(0), SQUARES_64(64), SQUARES_64(128)};
_Static_assert(sizeof SQUARES / sizeof *SQUARES >= TG_MOST_MODES, "a square for each mode");

static const TgQuad ZERO = {0};

void TgJetsClear(int degree, TgJets *jets)
{
  jets->degree = degree;
  for (int d = 0; d < 3; d++) {
    memset(jets->a[d], 0, (size_t)(degree + 4) * sizeof(TgQuad));
    jets->lift[d] = jets->slip[d] = jets->T[d] = jets->G[d] = ZERO;
  }
}

void TgJetsSetCubic(const TgCut *cut, double share, double flux, TgJets *jets)
{
  for (int d = 0; d < 3; d++) {
    const TgQuad bottom = share * cut->speeds[0][d], top = share * cut->speeds[1][d];
    jets->lift[d] = share * cut->lift[d];
    jets->slip[d] = bottom;
    jets->a[d][0] = top - bottom;
    jets->a[d][1] = 3 * (bottom + top) + 6 * jets->lift[d] - (d ? 0 : 6 * flux);
  }
}

static inline __attribute__((always_inline)) void Integrate(int count, const TgQuad *f, TgQuad *integral)
{
  TgQuad before = f[0] / 2, here = before;
  for (int n = 0; n < count; n++) {
    const TgQuad after = f[n + 1] * (SQUARES[n + 1] / 2);
    integral[n] = before - after;
    before = here;
    here = after;
  }
}

void TgModesIntegrate(int count, const TgQuad *f, TgQuad *integral)
{
  Integrate(count, f, integral);
}

/* result = from - z f, where z is the d-th derivative in x of the line s = constant. */
static inline __attribute__((always_inline)) void
SubtractTilt(const TgCut *cut, int d, int count, const TgQuad *from, const TgQuad *f, TgQuad *result)
{
  const TgQuad half = cut->h[d] / 2;
  TgQuad before = ZERO;
  for (int n = 0; n < count; n++) {
    const TgQuad times_t = before + (n + 1) * SQUARES[n + 1] * f[n + 1];
    before = (n + 1) * SQUARES[n] * f[n];
    result[n] = from[n] - cut->middle[d] * f[n] - half * times_t;
  }
  result[count] = ZERO;
}

/* The derivative in x at fixed y is that at fixed s, minus z times the derivative in y. */
TG_VECTOR_CLONES static void Differentiate(const TgCut *cut, const TgJets *jets, TgSection *out)
{
  const int count = out->count = jets->degree + 3;
  TgModes psi_s[3], y_along;
  for (int d = 0; d < 3; d++) {
    Integrate(count, jets->a[d], psi_s[d]);
    psi_s[d][0] += jets->slip[d];
    psi_s[d][count] = ZERO;
  }
  Integrate(count, psi_s[0], out->psi);
  Integrate(count, psi_s[1], out->x);
  Integrate(count, psi_s[2], out->xx);
  out->psi[0] += jets->lift[0];
  out->x[0] += jets->lift[1];
  out->xx[0] += jets->lift[2];

  const TgQuad over_h = 1 / cut->h[0];
  for (int n = 0; n <= count; n++) {
    out->y[n] = psi_s[0][n] * over_h;
    out->yy[n] = jets->a[0][n] * over_h * over_h;
    y_along[n] = (psi_s[1][n] - cut->h[1] * out->y[n]) * over_h;
  }
  SubtractTilt(cut, 1, count, out->x, out->y, out->x);
  SubtractTilt(cut, 1, count, y_along, out->yy, out->xy);
  for (int n = 0; n < count; n++) y_along[n] += out->xy[n];
  SubtractTilt(cut, 2, count, out->xx, out->y, out->xx);
  SubtractTilt(cut, 1, count, out->xx, y_along, out->xx);
}

void TgSectionOfJets(const TgCut *cut, const TgJets *jets, TgSection *section)
{
  Differentiate(cut, jets, section);
}

void TgSectionWiden(int count, TgSection *section)
{
  TgSection *const f = section;
  for (int n = f->count; n < count; n = ++f->count)
    f->psi[n] = f->x[n] = f->y[n] = f->xx[n] = f->xy[n] = f->yy[n] = f->p[n] = ZERO;
}

void TgMisfitClear(int count, TgMisfit *misfit)
{
  misfit->count = count;
  for (int i = 0; i < 2; i++) memset(misfit->r[i], 0, (size_t)count * sizeof(TgQuad));
}

/* Adds sign (f_yy - eps^2 f_xx) to shear, and 2 eps f_xy to stretch. */
TG_VECTOR_CLONES static void AddStrain(const TgCut *cut, double eps, const TgJets *jets, double sign,
                                       TgQuad *shear, TgQuad *stretch)
{
  TgSection f;
  TgSectionOfJets(cut, jets, &f);
  for (int n = 0; n < f.count; n++) {
    shear[n] += sign * (f.yy[n] - eps * eps * f.xx[n]);
    stretch[n] += 2 * eps * f.xy[n];
  }
}

void TgMisfitAddFlow(const TgCut *cut, double eps, const TgJets *flow, TgMisfit *misfit)
{
  AddStrain(cut, eps, flow, 1, misfit->r[0], misfit->r[1]);
  misfit->r[1][0] = ZERO;
}

/* With Y the height above the middle line, T and G bring s12 = T - G Y, and by equilibrium
 * s22 = eps (G' Y^2/2 - (T' + G middle') Y). Y is h P_1/2. */
void TgMisfitAddStress(const TgCut *cut, double eps, const TgJets *stress, TgMisfit *misfit)
{
  const TgQuad h = cut->h[0];
  AddStrain(cut, eps, stress, -1, misfit->r[1], misfit->r[0]);
  misfit->r[0][0] -= stress->T[0];
  misfit->r[0][1] += stress->G[0] * h / 2;
  misfit->r[1][0] = ZERO;
  misfit->r[1][1] -= eps * (stress->T[1] + stress->G[0] * cut->middle[1]) * h / 4;
  misfit->r[1][2] += eps * stress->G[1] * h * h / 24;
}

TG_VECTOR_CLONES static double Square(const TgCut *cut, int first, int end, const TgQuad *f)
{
  TgQuad sum = ZERO;
  for (int n = first; n < end; n++) sum += SQUARES[n] * f[n] * f[n];
  sum *= cut->h[0] * cut->dx;
  return TgQuadSum(&sum);
}

double TgModesSquare(const TgCut *cut, int first, int end, const TgQuad *f)
{
  return Square(cut, first, end, f);
}

/* ---- Shapes ---- */

/* On 1, t, t^2 and t^3. */
static const double HERMITE[TG_NODE_SHAPES][4] = {{1, 0, -3, 2}, {0, 1, -2, 1}, {0, 0, 3, -2}, {0, 0, -1, 1}};

static void EvaluateLane(int count, int lane, TgShapes *shapes)
{
  const double t = shapes->t[lane];
  const int inner = count - TG_NODE_SHAPES;
  double P[4][TG_MOST_SHAPES + 1]; /* P[k][n] is P_n, integrated k times from 0 */
  TgLegendre(t, count + 1, P[0]);
  for (int k = 1; k < 4; k++) {
    P[k][0] = P[k - 1][0] * t / k;
    for (int n = 1; n <= count - k; n++) P[k][n] = (P[k - 1][n + 1] - P[k - 1][n - 1]) / (4 * n + 2);
  }
  for (int n = 0; n < count; n++) shapes->legendre[n][lane] = P[0][n];
  for (int j = 0; j < inner; j++) {
    for (int d = 0; d < 3; d++) shapes->at[d][j][lane] = P[2 - d][j + 2];
    shapes->integral[j][lane] = P[3][j + 2];
  }
  for (int j = inner; j < count; j++) {
    const double *const c = HERMITE[j - inner];
    shapes->at[0][j][lane] = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
    shapes->at[1][j][lane] = c[1] + t * (2 * c[2] + t * 3 * c[3]);
    shapes->at[2][j][lane] = 2 * c[2] + t * 6 * c[3];
    shapes->integral[j][lane] = t * (c[0] + t * (c[1] / 2 + t * (c[2] / 3 + t * c[3] / 4)));
  }
}

void TgShapesEvaluate(int count, TgShapes *shapes)
{
  for (int lane = 0; lane < TG_QUAD; lane++) EvaluateLane(count, lane, shapes);
}

void TgShapeRuleFill(int count, int points, TgShapeRule *rule)
{
  double t[TG_PANEL_NODES], weights[TG_PANEL_NODES];
  TgGaussRule(points, t, weights);
  rule->quads = points / TG_QUAD;
  for (int i = 0; i < points; i++) {
    rule->shapes[i / TG_QUAD].t[i % TG_QUAD] = t[i];
    rule->shapes[i / TG_QUAD].weight[i % TG_QUAD] = weights[i];
  }
  for (int i = 0; i < rule->quads; i++) TgShapesEvaluate(count, &rule->shapes[i]);
}
