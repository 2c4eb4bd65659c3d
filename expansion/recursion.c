/* Around a node x0, lengths are measured in h(x0), from the lower wall there: X = (x - x0)/h(x0) and
 * Y = (y - b(x0))/h(x0). The walls are Y = B(X) and Y = B(X) + H(X), with B(0) = 0 and H(0) = 1. A term is
 *
 *   psi^(2k) = h(x0) * (the sum over n of c_n(X) Y^n),
 *
 * and each c_n is a jet in X. The biharmonic equation gives c_n for n >= 4 from the two terms before, and the
 * walls give c_0 to c_3. Each order uses up two derivatives, so the jets get shorter as the terms get longer.
 * Four nodes at a time go through all the orders, so that their jets stay in the cache.
 */
#include <string.h>

#include "expansion/panel.h"

typedef struct {
  bool is_zero;
  TgWide V; /* times the binomial coefficient of eqn:g:recur */
  TgJet *powers;
  TgJet slope_squared, slope_power;
  TgJet value, speed; /* what the part of psi with n < 4 must be on the wall, and its derivative in Y */
} Wall;

/* product may be a or b. */
TG_VECTOR_CLONES static void MultiplyJets(int length, const TgWide *a, const TgWide *b, TgWide *product)
{
  for (int l = length - 1; l >= 0; l--) product[l] = TgWideDot(l + 1, a, b + l, -1);
}

/* sum += factor a. */
TG_VECTOR_CLONES static void AddMultiple(int length, double factor, const TgWide *a, TgWide *sum)
{
  for (int l = 0; l < length; l++) sum[l] = TgWideTidy(TgWideAddProduct(sum[l], TgWideOf(factor), a[l]));
}

/* ---- What depends on the walls alone ---- */

TG_INLINED void Invert(int length, const TgWide *H, TgWide *inverse)
{
  inverse[0] = H[0];
  for (int l = 1; l < length; l++) inverse[l] = TgWideMultiple(-1, TgWideDot(l, H + 1, inverse + l - 1, -1));
}

/* The first of the wall's powers is set. */
TG_INLINED void PrepareWall(const TgPanel *panel, double speed, Wall *wall)
{
  const int length = panel->jet_length - 2;
  const TgWide *const height = wall->powers[0];
  wall->V = TgWideOf(speed);
  memset(wall->slope_power, 0, panel->jet_length * sizeof(TgWide));
  wall->slope_power[0] = TgWideOf(1);
  if (wall->is_zero || panel->max_k == 0) return;

  for (int l = 0; l < length; l++) wall->slope_squared[l] = TgWideTidy(TgWideMultiple(l + 1, height[l + 1]));
  MultiplyJets(length, wall->slope_squared, wall->slope_squared, wall->slope_squared);
  for (int n = 2; n <= 2 * panel->max_k + 2; n++)
    MultiplyJets(n > 4 ? length - (n - 4) : length, wall->powers[n - 2], height, wall->powers[n - 1]);
}

/* ---- One order ---- */

/* eqn:alpha:recur. With c- and c-- those of the two terms before,
 *
 *   c_n = -2 (c-_(n-2))'' / (n (n - 1)) - (c--_(n-4))'''' / (n (n - 1) (n - 2) (n - 3)).
 */
TG_INLINED void IntegrateBiharmonic(TgRecursion *recursion, int k, int length)
{
  TgJet *const c = recursion->c[k % 3], *const before = recursion->c[(k + 2) % 3],
               *const earlier = recursion->c[(k + 1) % 3];
  for (int n = 4; n <= 2 * k + 3; n++) {
    const TgWide factor = TgWideScale(TgWideOf(-1), 1, n * (n - 1) * (n - 2) * (n - 3));
    for (int l = 0; l < length; l++) {
      const double second = (l + 1) * (l + 2), fourth = second * (l + 3) * (l + 4);
      TgWide sum = TgWideMultiple(2 * (n - 2) * (n - 3) * second, before[n - 2][l + 2]);
      if (k > 1) sum = TgWideAddProduct(sum, TgWideOf(fourth), earlier[n - 4][l + 4]);
      c[n][l] = TgWideTidy(TgWideProduct(factor, sum));
    }
  }
}

/* On the wall Y = W, psi_Y = g and psi = 0. Less the share of the powers n >= 4, that leaves
 *
 *   speed = g - (the sum of n c_n W^(n-1)),   value = -(the sum of c_n W^n),
 *
 * where g = V (-1/2 choose k) W'^(2k), eqn:g:recur. The first sum is taken by parts, from the last n down.
 */
TG_INLINED void SubtractHighPowers(TgJet *c, int k, int length, Wall *wall)
{
  if (k > 0) wall->V = wall->is_zero ? TgWideOf(0) : TgWideScale(wall->V, 1 - 2 * k, 2 * k);
  if (k > 0 && wall->V.high[0] != 0)
    MultiplyJets(length, wall->slope_power, wall->slope_squared, wall->slope_power);
  for (int l = 0; l < length; l++) {
    TgWide speed = TgWideProduct(wall->V, wall->slope_power[l]), sum = TgWideOf(0);
    for (int n = 2 * k + 3; n >= 4 && !wall->is_zero; n--) {
      for (int i = 0; i <= l; i++) sum = TgWideAddProduct(sum, c[n][i], wall->powers[n - 2][l - i]);
      speed = TgWideDifference(speed, sum);
    }
    wall->speed[l] = TgWideTidy(TgWideAddProduct(speed, TgWideOf(-3), sum));
    wall->value[l] = TgWideTidy(TgWideMultiple(-1, sum));
  }
  if (k > 0 && !wall->is_zero) MultiplyJets(length, wall->value, wall->powers[0], wall->value);
}

/* The cubic of the paper's algorithm G, in powers of Y - B. With d = (top value - bottom value)/H,
 *
 *   c_0 = bottom value,   c_2 = (3 d - 2 bottom speed - top speed) / H,
 *   c_1 = bottom speed,   c_3 = (-2 d + bottom speed + top speed) / H^2.
 */
TG_INLINED void FitCubic(const Wall *bottom, Wall *top, TgJet *inverses, int length, TgJet *c)
{
  TgWide *const d = top->value;
  AddMultiple(length, -1, bottom->value, d);
  MultiplyJets(length, d, inverses[0], d);
  for (int l = 0; l < length; l++) {
    const TgWide cube = TgWideSum(TgWideMultiple(-2, d[l]), TgWideSum(bottom->speed[l], top->speed[l]));
    c[0][l] = bottom->value[l];
    c[1][l] = bottom->speed[l];
    c[2][l] = TgWideTidy(TgWideDifference(TgWideDifference(d[l], bottom->speed[l]), cube));
    c[3][l] = TgWideTidy(cube);
  }
  MultiplyJets(length, c[2], inverses[0], c[2]);
  MultiplyJets(length, c[3], inverses[1], c[3]);
}

/* From powers of Y - B to powers of Y, by Horner's rule. */
static void ShiftCubic(const TgWide *B, int length, TgJet *c)
{
  TgJet product;
  for (int first = 0; first < 3; first++)
    for (int n = 2; n >= first; n--) {
      MultiplyJets(length, c[n + 1], B, product);
      AddMultiple(length, -1, product, c[n]);
    }
}

/* ---- A term's rows ----
 *
 * From the jets to a term's quantities, as Legendre coefficients in doubles. */

/* psi and its first four derivatives in x: l! h^(1-l) times the coefficient of X^l. The last is times h^2. */
TG_INLINED void Tabulate(TgRecursion *recursion, const TgPanel *panel, int quad, int k, TgNodal *rows)
{
  const TgQuad h = ((const TgQuad *)panel->h)[quad],
               factors[5] = {h, TgWideOf(1).high, 2 / h, 6 / (h * h), 24 / h};
  TgNodal *const derivatives[5] = {TgRowsOf(rows, 2 * k, TG_PSI), TgRowsOf(rows, 2 * k, TG_PSI_X),
                                   TgRowsOf(rows, 2 * k, TG_PSI_XX), TgRowsOf(rows, 2 * k, TG_PSI_XXX),
                                   recursion->h2_psi_xxxx[k]};
  for (int m = 0; m < 2 * k + 4; m++)
    for (int l = 0; l < 5; l++) {
      const TgWide mode =
          TgWideDot(2 * k + 4 - m, &recursion->monomials[m][m], &recursion->c[k % 3][m][l], TG_MAX_JET);
      ((TgQuad *)derivatives[l][m])[quad] = factors[l] * mode.high;
    }
}

/* p_x + b' p_y on the lower wall, where Y = 0. By eqn:uvp:from:psi, with psi- and psi-- the terms before,
 * p_x = psi_yyy + psi-_xxy and p_y = -psi-_xyy - psi--_xxx. */
static void FindWallPressureGradient(TgRecursion *recursion, const TgPanel *panel, int quad, int k)
{
  TgJet *const c = recursion->c[k % 3], *const before = recursion->c[(k + 2) % 3],
               *const earlier = recursion->c[(k + 1) % 3];
  for (int lane = 0, node = TG_QUAD * quad; lane < TG_QUAD; lane++, node++) {
    long double p_x = 6 * TgWideGet(&c[3][0], lane), p_y = 0;
    if (k >= 1) p_x += 2 * TgWideGet(&before[1][2], lane);
    if (k >= 1) p_y -= 2 * TgWideGet(&before[2][1], lane);
    if (k >= 2) p_y -= 6 * TgWideGet(&earlier[0][3], lane);
    recursion->wall_pressure_gradient[k][node] =
        (double)((p_x + panel->bottom_slope[node] * p_y) / (panel->fine_h[node] * panel->fine_h[node]));
  }
}

TG_INLINED void DifferentiateInY(const TgPanel *panel, int count, TgNodal *restrict rows,
                                 TgNodal *restrict derivative)
{
  TgNodal sums[2] = {{0}, {0}};
  for (int n = count - 1; n >= 0; n--)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      derivative[n][node] = (4 * n + 2) * sums[(n + 1) % 2][node] / panel->h[node];
      sums[n % 2][node] += rows[n][node];
    }
}

/* Subtracts the integral of rows from the lower wall to y, which has one row more. */
TG_INLINED void SubtractIntegralInY(const TgPanel *panel, int count, TgNodal *restrict rows,
                                    TgNodal *restrict total)
{
  for (int n = 0; n < count; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double part = panel->h[node] * rows[n][node] / (4 * n + 2);
      total[n + 1][node] -= part;
      total[n > 0 ? n - 1 : 0][node] += n > 0 ? part : -part;
    }
}

/* The derivatives in y, and by eqn:uvp:from:psi the pressure. The terms before must be complete. */
TG_VECTOR_CLONES static void CompleteRows(const TgPanel *panel, int order, TgNodal *rows)
{
  static const TgQuantity steps[][2] = {{TG_PSI, TG_PSI_Y},
                                        {TG_PSI_Y, TG_PSI_YY},
                                        {TG_PSI_X, TG_PSI_XY},
                                        {TG_PSI_XY, TG_PSI_XYY},
                                        {TG_PSI_XX, TG_PSI_XXY}};
  for (size_t i = 0; i < sizeof steps / sizeof *steps; i++)
    DifferentiateInY(panel, order + 4, TgRowsOf(rows, order, steps[i][0]),
                     TgRowsOf(rows, order, steps[i][1]));
  TgNodal *const pressure = memset(TgRowsOf(rows, order, TG_PRESSURE), 0, (order + 4) * sizeof(TgNodal));
  if (order >= 2) SubtractIntegralInY(panel, order + 2, TgRowsOf(rows, order - 2, TG_PSI_XYY), pressure);
  if (order >= 4) SubtractIntegralInY(panel, order, TgRowsOf(rows, order - 4, TG_PSI_XXX), pressure);
}

/* ---- All orders ---- */

TG_VECTOR_CLONES static void RunOnQuad(TgRecursion *recursion, const TgPanel *panel, int quad,
                                       TgSpeeds speeds, const long double *flux, TgNodal *rows)
{
  const TgWide *const H = panel->jets[0][quad], *const B = panel->jets[1][quad];
  Wall bottom, top;
  TgJet inverses[2]; /* of H and of H^2 */
  bottom.is_zero = TgChannelHasFlatBottom(panel->channel);
  top.is_zero = false;
  bottom.powers = memcpy(recursion->powers[0], B, panel->jet_length * sizeof *B);
  top.powers = memcpy(recursion->powers[1], H, panel->jet_length * sizeof *H);
  AddMultiple(panel->jet_length, 1, B, top.powers[0]);
  Invert(panel->jet_length, H, inverses[0]);
  MultiplyJets(panel->jet_length, inverses[0], inverses[0], inverses[1]);
  PrepareWall(panel, speeds.bottom, &bottom);
  PrepareWall(panel, speeds.top, &top);

  for (int k = 0, length = panel->jet_length; k <= panel->max_k; k++, length -= 2) {
    TgJet *const c = recursion->c[k % 3];
    TgWide Q = TgWideOf(0);
    for (int lane = 0; lane < TG_QUAD; lane++)
      TgWideSet(&Q, lane, flux[k] / panel->fine_h[TG_QUAD * quad + lane]);
    IntegrateBiharmonic(recursion, k, length);
    SubtractHighPowers(c, k, length, &bottom);
    SubtractHighPowers(c, k, length, &top);
    AddMultiple(1, 1, &Q, top.value);
    FitCubic(&bottom, &top, inverses, length, c);
    if (!bottom.is_zero) ShiftCubic(B, length, c);
    Tabulate(recursion, panel, quad, k, rows);
    FindWallPressureGradient(recursion, panel, quad, k);
  }
}

void TgRecursionRun(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds, const long double *flux,
                    TgNodal *rows)
{
  for (int quad = 0; quad < TG_PANEL_QUADS; quad++) RunOnQuad(recursion, panel, quad, speeds, flux, rows);
  for (int k = 0; k <= panel->max_k; k++) CompleteRows(panel, 2 * k, rows);
}

void TgRecursionPrepare(TgRecursion *recursion, int max_k)
{
  for (int n = 0; n < 2 * max_k + 4; n++) {
    TgWide value = TgWideScale(TgWideOf(1), 1, n + 1);
    for (int m = 0; m <= n; m++) {
      recursion->monomials[m][n] = value;
      value = TgWideScale(value, (2 * m + 3) * (n - m), (2 * m + 1) * (n + m + 2));
    }
  }
}
