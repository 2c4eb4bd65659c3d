/* Around a node x0, lengths are measured in h(x0): X = (x - x0)/h(x0), Y = y/h(x0), H = h/h(x0). A term is
 *
 *   psi^(2k) = h(x0) * (the sum over n of c_n(X) Y^n),
 *
 * and each c_n is a jet in X. The biharmonic equation gives c_n for n >= 4 from the previous term, and the
 * walls give c_2 and c_3. Each order uses up two derivatives, so the jets get shorter as the terms get
 * longer.
 */
#include "expansion/recursion.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"

/* The pieces of the wall conditions, in the order of the weights that combine them. */
enum { FLUX_OVER_H3, TOP_OVER_H2, BOTTOM_OVER_H2, WALL_PARTS };

struct TgRecursion {
  int max_k, stride;
  /* Jets, each [stride]. */
  TgLanes *c;      /* [2 max_k + 4] */
  TgLanes *powers; /* [2 max_k + 1]: H^n */
  TgLanes *parts;  /* [WALL_PARTS + 2 max_k]: the wall parts, then c_n H^(n-3) from n = 4 on */
  TgLanes *inverse_cube, *slope_squared;
  TgWide monomials[TG_MAX_ROWS][TG_MAX_ROWS]; /* [m][n]: the coefficient of P_m(2s - 1) in s^n */
  TgNodal *rows;
  TgPanelTerm terms[TG_MAX_TERMS];
};

static TgLanes *Jet(const TgRecursion *recursion, TgLanes *jets, int index)
{
  return jets + index * recursion->stride;
}

/* product may be a or b. */
static void Multiply(int length, const TgLanes *a, const TgLanes *b, TgLanes *product)
{
  for (int l = length - 1; l >= 0; l--) TgLanesConvolve(l + 1, a, b, &product[l]);
}

static void Scale(TgWide factor, const TgLanes *value, TgLanes *product)
{
  TgLanesCombine(1, &factor, value, 1, product);
}

/* ---- What depends on the gap alone ---- */

static void Invert(int length, const TgLanes *H, TgLanes *inverse)
{
  inverse[0] = H[0];
  for (int l = 1; l < length; l++) {
    TgLanesConvolve(l, H + 1, inverse, &inverse[l]);
    Scale((TgWide){-1, 0}, &inverse[l], &inverse[l]);
  }
}

static void PrepareGap(TgRecursion *recursion, const TgLanes *H)
{
  const int length = recursion->stride;
  TgLanes *inverse_square = Jet(recursion, recursion->parts, BOTTOM_OVER_H2);
  Invert(length, H, recursion->inverse_cube);
  Multiply(length, recursion->inverse_cube, recursion->inverse_cube, inverse_square);
  Multiply(length, inverse_square, recursion->inverse_cube, recursion->inverse_cube);
  memcpy(Jet(recursion, recursion->parts, TOP_OVER_H2), inverse_square, length * sizeof(TgLanes));
  if (recursion->max_k == 0) return;

  for (int l = 0; l < length - 2; l++) Scale((TgWide){l + 1, 0}, &H[l + 1], &recursion->slope_squared[l]);
  Multiply(length - 2, recursion->slope_squared, recursion->slope_squared, recursion->slope_squared);
  memcpy(Jet(recursion, recursion->powers, 1), H, length * sizeof(TgLanes));
  for (int n = 2; n <= 2 * recursion->max_k; n++)
    Multiply(length - n, Jet(recursion, recursion->powers, n - 1), H, Jet(recursion, recursion->powers, n));
}

/* ---- One order ---- */

/* eqn:alpha:recur. Its two terms are multiples of one another, which leaves
 * c_n = -(j + 1)/j (the previous c_(n-2))'' / (n (n - 1)), where j = floor(n/2) - 1. */
static void IntegrateBiharmonic(TgRecursion *recursion, int k, int length)
{
  for (int n = 2 * k + 3; n >= 4; n--) {
    const int j = n / 2 - 1;
    const TgLanes *previous = Jet(recursion, recursion->c, n - 2);
    TgLanes *c = Jet(recursion, recursion->c, n);
    for (int l = 0; l < length; l++)
      Scale(TgWideScale((TgWide){-(j + 1), 0}, (l + 1) * (l + 2), j * n * (n - 1)), &previous[l + 2], &c[l]);
    Multiply(length, c, Jet(recursion, recursion->powers, n - 3),
             Jet(recursion, recursion->parts, WALL_PARTS + n - 4));
  }
}

static void PrepareWallParts(TgRecursion *recursion, const TgPanel *panel, int k, int length,
                             long double flux)
{
  TgLanes scaled_flux;
  for (int node = 0; node < TG_PANEL_NODES; node++)
    TgLanesSet(&scaled_flux, node, TgWideRound(flux / panel->fine_h[node]));
  for (int l = 0; l < length; l++)
    TgLanesConvolve(1, &scaled_flux, &recursion->inverse_cube[l],
                    &Jet(recursion, recursion->parts, FLUX_OVER_H3)[l]);
  TgLanes *top = Jet(recursion, recursion->parts, TOP_OVER_H2);
  if (k > 0) Multiply(length, top, recursion->slope_squared, top);
}

/* The cubic of the paper's algorithm G. g_0 = bottom, and g_1 = top H'^(2k). */
static void MeetWalls(TgRecursion *recursion, const TgLanes *H, int k, int length, double bottom, TgWide top)
{
  TgWide square[WALL_PARTS + TG_MAX_TERM_ORDER] = {{3, 0}, {-top.high, -top.low}, {-2 * bottom, 0}};
  TgWide cube[WALL_PARTS + TG_MAX_TERM_ORDER] = {{-2, 0}, top, {bottom, 0}};
  for (int n = 4; n <= 2 * k + 3; n++) {
    square[WALL_PARTS + n - 4].high = n - 3;
    cube[WALL_PARTS + n - 4].high = 2 - n;
  }
  TgLanes *c2 = Jet(recursion, recursion->c, 2), *c3 = Jet(recursion, recursion->c, 3);
  for (int l = 0; l < length; l++) {
    TgLanesCombine(WALL_PARTS + 2 * k, square, &recursion->parts[l], recursion->stride, &c2[l]);
    TgLanesCombine(WALL_PARTS + 2 * k, cube, &recursion->parts[l], recursion->stride, &c3[l]);
  }
  Multiply(length, c2, H, c2);
  for (int node = 0; node < TG_PANEL_NODES; node++) Jet(recursion, recursion->c, 1)->high[node] = bottom;
}

/* ---- From jets to Legendre coefficients in doubles ---- */

/* rows = factor times the coefficient of X^l in the sum of c_n Y^n. */
static void Tabulate(const TgRecursion *recursion, int row_count, int l, const TgNodal factor, TgNodal *rows)
{
  for (int m = 0; m < row_count; m++) {
    TgLanes sum;
    TgLanesCombine(row_count - m, &recursion->monomials[m][m], &Jet(recursion, recursion->c, m)[l],
                   recursion->stride, &sum);
    for (int node = 0; node < TG_PANEL_NODES; node++) rows[m][node] = factor[node] * sum.high[node];
  }
}

static void DifferentiateInY(const TgPanel *panel, int row_count, TgNodal *rows, TgNodal *derivative)
{
  TgNodal sums[2] = {{0}, {0}};
  for (int n = row_count - 1; n >= 0; n--)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      derivative[n][node] = (4 * n + 2) * sums[(n + 1) % 2][node] / panel->h[node];
      sums[n % 2][node] += rows[n][node];
    }
}

/* Subtracts the integral of rows from 0 to y, which has one row more. */
static void SubtractIntegralInY(const TgPanel *panel, int row_count, TgNodal *rows, TgNodal *total)
{
  for (int n = 0; n < row_count; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double part = panel->h[node] * rows[n][node] / (4 * n + 2);
      total[n + 1][node] -= part;
      total[n > 0 ? n - 1 : 0][node] += n > 0 ? part : -part;
    }
}

static void TabulateTerm(TgRecursion *recursion, const TgPanel *panel, int k)
{
  const int row_count = 2 * k + 4;
  TgPanelTerm *term = &recursion->terms[k];
  TgNodal **q = term->quantity, factors[5];
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const double h = panel->h[node];
    const double factor[5] = {h, 1, 2 / h, 6 / (h * h), 24 / h}; /* l! h^(1-l), the last times h^2 */
    for (int l = 0; l < 5; l++) factors[l][node] = factor[l];
    term->wall_pressure_gradient[node] = factor[3] * Jet(recursion, recursion->c, 3)->high[node];
  }
  TgNodal *const x_derivatives[5] = {q[TG_PSI], q[TG_PSI_X], q[TG_PSI_XX], q[TG_PSI_XXX], term->h2_psi_xxxx};
  for (int l = 0; l < 5; l++) Tabulate(recursion, row_count, l, factors[l], x_derivatives[l]);
  DifferentiateInY(panel, row_count, q[TG_PSI], q[TG_PSI_Y]);
  DifferentiateInY(panel, row_count, q[TG_PSI_Y], q[TG_PSI_YY]);
  DifferentiateInY(panel, row_count, q[TG_PSI_X], q[TG_PSI_XY]);
  DifferentiateInY(panel, row_count, q[TG_PSI_XY], q[TG_PSI_XYY]);
  DifferentiateInY(panel, row_count, q[TG_PSI_XX], q[TG_PSI_XXY]);

  /* eqn:uvp:from:psi */
  memset(q[TG_PRESSURE], 0, row_count * sizeof(TgNodal));
  if (k >= 1) SubtractIntegralInY(panel, row_count - 2, term[-1].quantity[TG_PSI_XYY], q[TG_PRESSURE]);
  if (k >= 2) SubtractIntegralInY(panel, row_count - 4, term[-2].quantity[TG_PSI_XXX], q[TG_PRESSURE]);
}

TgPanelTerm *TgRecursionRun(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds,
                            const long double *flux)
{
  PrepareGap(recursion, panel->jet);
  TgWide top = {speeds.top, 0}; /* V_1 times the binomial coefficient of eqn:g:recur */
  for (int k = 0; k <= recursion->max_k; k++) {
    const int length = recursion->stride - 2 * k;
    IntegrateBiharmonic(recursion, k, length);
    PrepareWallParts(recursion, panel, k, length, flux[k]);
    MeetWalls(recursion, panel->jet, k, length, k == 0 ? speeds.bottom : 0, top);
    TabulateTerm(recursion, panel, k);
    top = TgWideScale(top, -(2 * k + 1), 2 * k + 2);
  }
  return recursion->terms;
}

/* ---- Storage ---- */

static void FillMonomials(TgRecursion *recursion, int row_count)
{
  for (int n = 0; n < row_count; n++) {
    TgWide value = TgWideScale((TgWide){1, 0}, 1, n + 1);
    for (int m = 0; m <= n; m++) {
      recursion->monomials[m][n] = value;
      value = TgWideScale(value, (2 * m + 3) * (n - m), (2 * m + 1) * (n + m + 2));
    }
  }
}

static void ShareOutRows(TgRecursion *recursion)
{
  TgNodal *rows = recursion->rows;
  for (int k = 0; k <= recursion->max_k; k++) {
    for (int q = 0; q < TG_QUANTITY_COUNT; q++, rows += 2 * k + 4) recursion->terms[k].quantity[q] = rows;
    recursion->terms[k].h2_psi_xxxx = rows;
    rows += 2 * k + 4;
  }
}

TgStatus TgRecursionCreate(int max_k, TgRecursion **recursion)
{
  const int stride = TgRecursionJetLength(max_k), row_count = 2 * max_k + 4;
  const int power_count = 2 * max_k + 1, part_count = WALL_PARTS + 2 * max_k;
  const size_t jet_bytes = (row_count + power_count + part_count + 2) * stride * sizeof(TgLanes);
  TgRecursion *created = *recursion = calloc(1, sizeof *created);
  if (!created) return TgOutOfMemory();
  created->max_k = max_k;
  created->stride = stride;
  created->c = aligned_alloc(_Alignof(TgLanes), jet_bytes);
  created->rows = malloc((TG_QUANTITY_COUNT + 1) * (max_k + 1) * (max_k + 4) * sizeof(TgNodal));
  if (!created->c || !created->rows) {
    TgRecursionDestroy(created);
    *recursion = NULL;
    return TgOutOfMemory();
  }
  memset(created->c, 0, 2 * stride * sizeof(TgLanes)); /* c_0 = 0, and c_1 is constant */
  created->powers = Jet(created, created->c, row_count);
  created->parts = Jet(created, created->powers, power_count);
  created->inverse_cube = Jet(created, created->parts, part_count);
  created->slope_squared = Jet(created, created->inverse_cube, 1);
  FillMonomials(created, row_count);
  ShareOutRows(created);
  return TG_OK;
}

void TgRecursionDestroy(TgRecursion *recursion)
{
  if (!recursion) return;
  free(recursion->c);
  free(recursion->rows);
  free(recursion);
}
