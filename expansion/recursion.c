/* Around a node x0, lengths are measured in h(x0), from the lower wall there: X = (x - x0)/h(x0) and
 * Y = (y - b(x0))/h(x0). The walls are Y = B(X) and Y = B(X) + H(X), with B(0) = 0 and H(0) = 1. A term is
 *
 *   psi^(2k) = h(x0) * (the sum over n of c_n(X) Y^n),
 *
 * and each c_n is a jet in X. The biharmonic equation gives c_n for n >= 4 from the two terms before, and the
 * walls give c_0 to c_3. Each order uses up two derivatives, so the jets get shorter as the terms get longer.
 */
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "expansion/passes.h"

/* The c_n, each a jet of `stride` coefficients: of a term, and of the two before it. */
typedef struct {
  int stride;
  const TgLanes *c[3];
} TermJets;

typedef struct {
  TgWide monomials[TG_MAX_ROWS][TG_MAX_ROWS]; /* [m][n]: the coefficient of P_m(2s - 1) in s^n */
  TgNodal *rows;                              /* of all the terms; the caller frees it */
  TgPanelTerm terms[TG_MAX_TERMS];
} TermRows;

enum { KEPT_TERMS = 3 };

/* What the part of psi with n < 4 must be on the walls, and its derivative in Y. */
enum { BOTTOM_VALUE, BOTTOM_SPEED, TOP_VALUE, TOP_SPEED, WALL_DATA };

typedef struct {
  bool is_zero;
  TgWide speed;    /* V times the binomial coefficient of eqn:g:recur */
  TgLanes *powers; /* [2 max_k + 2]: of the wall's height, from the first on */
  TgLanes *slope_squared, *slope_power;
} Wall;

struct TgRecursion {
  int max_k, stride;
  /* Jets, each [stride], in one block. */
  TgLanes *block;
  TgLanes *c[KEPT_TERMS]; /* each [2 max_k + 4]: of this term, and of the two before it */
  TgLanes *products;      /* [2 max_k] */
  TgLanes *data;          /* [WALL_DATA] */
  TgLanes *inverse;       /* 1/H */
  Wall bottom, top;
  TermRows table;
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

/* sum = weight_a a + weight_b b. Both jets lie in the block, and sum may be one of them. */
static void Mix(TgWide weight_a, const TgLanes *a, TgWide weight_b, const TgLanes *b, TgLanes *sum)
{
  TgLanesCombine(2, (TgWide[]){weight_a, weight_b}, a, (int)(b - a), sum);
}

/* ---- What depends on the walls alone ---- */

static void Invert(int length, const TgLanes *H, TgLanes *inverse)
{
  inverse[0] = H[0];
  for (int l = 1; l < length; l++) {
    TgLanesConvolve(l, H + 1, inverse, &inverse[l]);
    Scale((TgWide){-1, 0}, &inverse[l], &inverse[l]);
  }
}

/* The first of the wall's powers is set. */
static void PrepareWall(const TgRecursion *recursion, double speed, Wall *wall)
{
  const int length = recursion->stride - 2;
  const TgLanes *const height = wall->powers;
  wall->speed = (TgWide){speed, 0};
  memset(wall->slope_power, 0, recursion->stride * sizeof(TgLanes));
  for (int node = 0; node < TG_PANEL_NODES; node++) wall->slope_power->high[node] = 1;
  if (wall->is_zero || recursion->max_k == 0) return;

  for (int l = 0; l < length; l++) Scale((TgWide){l + 1, 0}, &height[l + 1], &wall->slope_squared[l]);
  Multiply(length, wall->slope_squared, wall->slope_squared, wall->slope_squared);
  for (int n = 2; n <= 2 * recursion->max_k + 2; n++)
    Multiply(n > 4 ? length - (n - 4) : length, Jet(recursion, wall->powers, n - 2), height,
             Jet(recursion, wall->powers, n - 1));
}

static void PrepareWalls(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds)
{
  Wall *const bottom = &recursion->bottom, *const top = &recursion->top;
  Invert(recursion->stride, panel->jet, recursion->inverse);
  memcpy(top->powers, panel->jet, recursion->stride * sizeof(TgLanes));
  bottom->is_zero = panel->has_flat_bottom;
  if (!bottom->is_zero) {
    memcpy(bottom->powers, panel->bottom_jet, recursion->stride * sizeof(TgLanes));
    for (int l = 1; l < recursion->stride; l++)
      Mix((TgWide){1, 0}, &bottom->powers[l], (TgWide){1, 0}, &top->powers[l], &top->powers[l]);
  }
  PrepareWall(recursion, speeds.bottom, bottom);
  PrepareWall(recursion, speeds.top, top);
}

/* ---- One order ---- */

/* eqn:alpha:recur. With c- and c-- those of the two terms before,
 *
 *   c_n = -2 (c-_(n-2))'' / (n (n - 1)) - (c--_(n-4))'''' / (n (n - 1) (n - 2) (n - 3)).
 */
static void IntegrateBiharmonic(TgRecursion *recursion, int k, int length)
{
  TgLanes *const oldest = recursion->c[2];
  recursion->c[2] = recursion->c[1];
  recursion->c[1] = recursion->c[0];
  recursion->c[0] = oldest;
  for (int n = 4; n <= 2 * k + 3; n++) {
    const TgLanes *const before = Jet(recursion, recursion->c[1], n - 2);
    const TgLanes *const earlier = Jet(recursion, recursion->c[2], n - 4);
    TgLanes *const c = Jet(recursion, recursion->c[0], n);
    for (int l = 0; l < length; l++) {
      const TgWide second = TgWideScale((TgWide){-2, 0}, (l + 1) * (l + 2), n * (n - 1));
      if (k == 1) Scale(second, &before[l + 2], &c[l]);
      else
        Mix(second, &before[l + 2], TgWideScale(second, (l + 3) * (l + 4), 2 * (n - 2) * (n - 3)),
            &earlier[l + 4], &c[l]);
    }
  }
}

/* On the wall Y = W, psi_Y = g and psi = 0. Less the share of the powers n >= 4, that leaves
 *
 *   speed = g - (the sum of n c_n W^(n-1)),   value = -(the sum of c_n W^n),
 *
 * where g = V (-1/2 choose k) W'^(2k), eqn:g:recur.
 */
static void SubtractHighPowers(TgRecursion *recursion, int k, int length, Wall *wall, TgLanes *value,
                               TgLanes *speed)
{
  memset(value, 0, length * sizeof(TgLanes));
  if (k == 0 || wall->is_zero) {
    memset(speed, 0, length * sizeof(TgLanes));
    if (k == 0) Scale(wall->speed, wall->slope_power, speed);
    return;
  }
  wall->speed = TgWideScale(wall->speed, 1 - 2 * k, 2 * k);
  if (wall->speed.high != 0) Multiply(length, wall->slope_power, wall->slope_squared, wall->slope_power);
  TgWide ones[TG_MAX_TERM_ORDER], powers[TG_MAX_TERM_ORDER];
  for (int n = 4; n <= 2 * k + 3; n++) {
    ones[n - 4] = (TgWide){-1, 0};
    powers[n - 4] = (TgWide){-n, 0};
    Multiply(length, Jet(recursion, recursion->c[0], n), Jet(recursion, wall->powers, n - 2),
             Jet(recursion, recursion->products, n - 4));
  }
  for (int l = 0; l < length; l++) {
    TgLanesCombine(2 * k, ones, &recursion->products[l], recursion->stride, &value[l]);
    TgLanesCombine(2 * k, powers, &recursion->products[l], recursion->stride, &speed[l]);
    Mix((TgWide){1, 0}, &speed[l], wall->speed, &wall->slope_power[l], &speed[l]);
  }
  Multiply(length, value, wall->powers, value);
}

/* The cubic of the paper's algorithm G, in powers of Y - B. With d = (top value - bottom value)/H,
 *
 *   c_0 = bottom value,   c_2 = (3 d - 2 bottom speed - top speed) / H,
 *   c_1 = bottom speed,   c_3 = (-2 d + bottom speed + top speed) / H^2.
 */
static void FitCubic(TgRecursion *recursion, int length)
{
  static const TgWide SQUARE[] = {{-2, 0}, {3, 0}, {-1, 0}}, CUBE[] = {{1, 0}, {-2, 0}, {1, 0}};
  TgLanes *const bottom_value = Jet(recursion, recursion->data, BOTTOM_VALUE);
  TgLanes *const bottom_speed = Jet(recursion, recursion->data, BOTTOM_SPEED);
  TgLanes *const d = Jet(recursion, recursion->data, TOP_VALUE);
  TgLanes *const c2 = Jet(recursion, recursion->c[0], 2), *const c3 = Jet(recursion, recursion->c[0], 3);
  for (int l = 0; l < length; l++) Mix((TgWide){1, 0}, &d[l], (TgWide){-1, 0}, &bottom_value[l], &d[l]);
  Multiply(length, d, recursion->inverse, d);
  for (int l = 0; l < length; l++) {
    TgLanesCombine(3, SQUARE, &bottom_speed[l], recursion->stride, &c2[l]);
    TgLanesCombine(3, CUBE, &bottom_speed[l], recursion->stride, &c3[l]);
  }
  Multiply(length, c2, recursion->inverse, c2);
  Multiply(length, c3, recursion->inverse, c3);
  Multiply(length, c3, recursion->inverse, c3);
  memcpy(recursion->c[0], bottom_value, 2 * recursion->stride * sizeof(TgLanes));
}

/* From powers of Y - B to powers of Y, by Horner's rule. */
static void ShiftCubic(TgRecursion *recursion, int length)
{
  TgLanes *const product = recursion->data;
  for (int first = 0; first < 3; first++)
    for (int n = 2; n >= first; n--) {
      TgLanes *const c = Jet(recursion, recursion->c[0], n);
      Multiply(length, Jet(recursion, recursion->c[0], n + 1), recursion->bottom.powers, product);
      for (int l = 0; l < length; l++) Mix((TgWide){1, 0}, &c[l], (TgWide){-1, 0}, &product[l], &c[l]);
    }
}

static void MeetWalls(TgRecursion *recursion, const TgPanel *panel, int k, int length, long double flux)
{
  TgLanes *const data = recursion->data, *const top_value = Jet(recursion, data, TOP_VALUE);
  SubtractHighPowers(recursion, k, length, &recursion->bottom, Jet(recursion, data, BOTTOM_VALUE),
                     Jet(recursion, data, BOTTOM_SPEED));
  SubtractHighPowers(recursion, k, length, &recursion->top, top_value, Jet(recursion, data, TOP_SPEED));
  for (int node = 0; node < TG_PANEL_NODES; node++)
    TgLanesSet(recursion->products, node, TgWideRound(flux / panel->fine_h[node]));
  Mix((TgWide){1, 0}, top_value, (TgWide){1, 0}, recursion->products, top_value);
  FitCubic(recursion, length);
  if (!recursion->bottom.is_zero) ShiftCubic(recursion, length);
}

/* ---- A term's rows ----
 *
 * From the jets to a term's quantities, as Legendre coefficients in doubles. */

/* c_n of this term, or of one that many before it. */
static const TgLanes *TermJet(const TermJets *jets, int before, int n)
{
  return jets->c[before] + n * jets->stride;
}

/* rows = factor times the coefficient of X^l in the sum of c_n Y^n. */
static void Tabulate(const TermRows *table, const TermJets *jets, int row_count, int l, const TgNodal factor,
                     TgNodal *rows)
{
  for (int m = 0; m < row_count; m++) {
    TgLanes sum;
    TgLanesCombine(row_count - m, &table->monomials[m][m], &TermJet(jets, 0, m)[l], jets->stride, &sum);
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

/* Subtracts the integral of rows from the lower wall to y, which has one row more. */
static void SubtractIntegralInY(const TgPanel *panel, int row_count, TgNodal *rows, TgNodal *total)
{
  for (int n = 0; n < row_count; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double part = panel->h[node] * rows[n][node] / (4 * n + 2);
      total[n + 1][node] -= part;
      total[n > 0 ? n - 1 : 0][node] += n > 0 ? part : -part;
    }
}

/* p_x + b' p_y on the lower wall, where Y = 0. By eqn:uvp:from:psi, with psi- and psi-- the terms before,
 * p_x = psi_yyy + psi-_xxy and p_y = -psi-_xyy - psi--_xxx. */
static double WallPressureGradient(const TermJets *jets, const TgPanel *panel, int k, int node)
{
  long double p_x = 6 * TgLanesGet(TermJet(jets, 0, 3), node), p_y = 0;
  if (k >= 1) {
    p_x += 2 * TgLanesGet(&TermJet(jets, 1, 1)[2], node);
    p_y -= 2 * TgLanesGet(&TermJet(jets, 1, 2)[1], node);
  }
  if (k >= 2) p_y -= 6 * TgLanesGet(&TermJet(jets, 2, 0)[3], node);
  return (double)((p_x + panel->bottom_slope[node] * p_y) / (panel->fine_h[node] * panel->fine_h[node]));
}

/* Sets the term k. Those before it must be set. */
static void FillRows(TermRows *table, const TermJets *jets, const TgPanel *panel, int k)
{
  const int row_count = 2 * k + 4;
  TgPanelTerm *term = &table->terms[k];
  TgNodal **q = term->quantity, factors[5];
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const double h = panel->h[node];
    const double factor[5] = {h, 1, 2 / h, 6 / (h * h), 24 / h}; /* l! h^(1-l), the last times h^2 */
    for (int l = 0; l < 5; l++) factors[l][node] = factor[l];
    term->wall_pressure_gradient[node] = WallPressureGradient(jets, panel, k, node);
  }
  TgNodal *const x_derivatives[5] = {q[TG_PSI], q[TG_PSI_X], q[TG_PSI_XX], q[TG_PSI_XXX], term->h2_psi_xxxx};
  for (int l = 0; l < 5; l++) Tabulate(table, jets, row_count, l, factors[l], x_derivatives[l]);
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

static void FillMonomials(TermRows *table, int row_count)
{
  for (int n = 0; n < row_count; n++) {
    TgWide value = TgWideScale((TgWide){1, 0}, 1, n + 1);
    for (int m = 0; m <= n; m++) {
      table->monomials[m][n] = value;
      value = TgWideScale(value, (2 * m + 3) * (n - m), (2 * m + 1) * (n + m + 2));
    }
  }
}

static void ShareOutRows(TermRows *table, int max_k)
{
  TgNodal *rows = table->rows;
  for (int k = 0; k <= max_k; k++) {
    for (int q = 0; q < TG_QUANTITY_COUNT; q++, rows += 2 * k + 4) table->terms[k].quantity[q] = rows;
    table->terms[k].h2_psi_xxxx = rows;
    rows += 2 * k + 4;
  }
}

/* False if there is no memory. */
static bool AllocateRows(int max_k, TermRows *table)
{
  table->rows = malloc((TG_QUANTITY_COUNT + 1) * (max_k + 1) * (max_k + 4) * sizeof(TgNodal));
  if (!table->rows) return false;
  FillMonomials(table, 2 * max_k + 4);
  ShareOutRows(table, max_k);
  return true;
}

/* ---- All orders ---- */

TgPanelTerm *TgRecursionRun(TgRecursion *recursion, const TgPanel *panel, TgSpeeds speeds,
                            const long double *flux)
{
  PrepareWalls(recursion, panel, speeds);
  for (int k = 0; k <= recursion->max_k; k++) {
    const int length = recursion->stride - 2 * k;
    IntegrateBiharmonic(recursion, k, length);
    MeetWalls(recursion, panel, k, length, flux[k]);
    const TermJets jets = {recursion->stride, {recursion->c[0], recursion->c[1], recursion->c[2]}};
    FillRows(&recursion->table, &jets, panel, k);
  }
  return recursion->table.terms;
}

/* ---- Storage ---- */

/* Points each array of jets into the block. Returns their number, also where there is no block yet. */
static size_t ShareOutJets(TgRecursion *recursion)
{
  const int rows = 2 * recursion->max_k + 4;
  Wall *const bottom = &recursion->bottom, *const top = &recursion->top;
  const struct {
    TgLanes **jets;
    int count;
  } arrays[] = {{&recursion->c[0], rows},     {&recursion->c[1], rows},      {&recursion->c[2], rows},
                {&recursion->products, rows}, {&recursion->data, WALL_DATA}, {&recursion->inverse, 1},
                {&bottom->powers, rows},      {&bottom->slope_squared, 1},   {&bottom->slope_power, 1},
                {&top->powers, rows},         {&top->slope_squared, 1},      {&top->slope_power, 1}};
  int total = 0;
  for (size_t i = 0; i < sizeof arrays / sizeof arrays[0]; total += arrays[i++].count)
    if (recursion->block) *arrays[i].jets = Jet(recursion, recursion->block, total);
  return (size_t)total;
}

TgStatus TgRecursionCreate(int max_k, TgRecursion **recursion)
{
  TgRecursion *created = *recursion = calloc(1, sizeof *created);
  if (!created) return TgOutOfMemory();
  created->max_k = max_k;
  created->stride = TgRecursionJetLength(max_k);
  created->block =
      aligned_alloc(_Alignof(TgLanes), ShareOutJets(created) * created->stride * sizeof(TgLanes));
  if (!created->block || !AllocateRows(max_k, &created->table)) {
    TgRecursionDestroy(created);
    *recursion = NULL;
    return TgOutOfMemory();
  }
  ShareOutJets(created);
  return TG_OK;
}

void TgRecursionDestroy(TgRecursion *recursion)
{
  if (!recursion) return;
  free(recursion->block);
  free(recursion->table.rows);
  free(recursion);
}
