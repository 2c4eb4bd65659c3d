/* The flow and the stress are the series through some order, plus these corrections:
 *
 *   psi          a cubic in s for the flux and for the wall speeds that the series leaves out, and
 *                a_n(x) B_n for n >= 2
 *   stress       by Airy's function, 2 a_n(x) B_n for n >= 1
 *   a long wave  a shear T(x), and a pressure that falls at the rate G(x), with the s12 and s22 that
 *                balance them
 *   s22          any function of x, which removes the mean of r2 from each section
 */
#include "ritz/state.h"

#include <math.h>

#include "base/hardware.h"
#include "base/legendre.h"
#include "text/arrays.h"

#define SQUARE(n) (1.0 / (2 * (n) + 1))
#define SQUARES_4(n) SQUARE(n), SQUARE((n) + 1), SQUARE((n) + 2), SQUARE((n) + 3)
#define SQUARES_16(n) SQUARES_4(n), SQUARES_4((n) + 4), SQUARES_4((n) + 8), SQUARES_4((n) + 12)
#define SQUARES_64(n) SQUARES_16(n), SQUARES_16((n) + 16), SQUARES_16((n) + 32), SQUARES_16((n) + 48)
const double tg_mode_squares[] = {SQUARES_64(0), SQUARES_64(64), SQUARES_64(128)};
_Static_assert(sizeof tg_mode_squares / sizeof(double) >= TG_MOST_MODES, "a square for each mode");

static const TgQuad ZERO = {0};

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

static void FillRule(int count, int cuts, const double *t, const double *weights, TgShapes *shapes)
{
  for (int cut = 0; cut < cuts; cut++) {
    shapes[cut].t = ((const TgQuad *)t)[cut];
    shapes[cut].weight = ((const TgQuad *)weights)[cut];
    TgShapesEvaluate(count, &shapes[cut]);
  }
}

/* ---- Modes ---- */

/* The integral from s = 0, to `count` modes. f has one more. */
TG_INLINED void Integrate(int count, const TgQuad *f, TgQuad *integral)
{
  TgQuad before = f[0] / 2, here = before;
  for (int n = 0; n < count; n++) {
    const TgQuad after = f[n + 1] * (tg_mode_squares[n + 1] / 2);
    integral[n] = before - after;
    before = here;
    here = after;
  }
}

/* result = from - z f, where z is the d-th derivative in x of the line s = constant. */
TG_INLINED void SubtractTilt(const TgCut *cut, int d, int count, const TgQuad *from, const TgQuad *f,
                             TgQuad *result)
{
  const TgQuad half = cut->h[d] / 2;
  TgQuad before = ZERO;
  for (int n = 0; n < count; n++) {
    const TgQuad times_t = before + (n + 1) * tg_mode_squares[n + 1] * f[n + 1];
    before = (n + 1) * tg_mode_squares[n] * f[n];
    result[n] = from[n] - cut->middle[d] * f[n] - half * times_t;
  }
  result[count] = ZERO;
}

/* Several modes at a time, each in two sums, hide the latency of each. */
TG_INLINED void InterpolateSome(const TgCut *cut, int count, TgNodal *rows, double weight, TgQuad *modes)
{
  TgQuad even[4] = {{0}}, odd[4] = {{0}};
  for (int i = 0; i < TG_PANEL_NODES; i += 2)
    for (int n = 0; n < count; n++) {
      even[n] += cut->from_nodes[i] * rows[n][i];
      odd[n] += cut->from_nodes[i + 1] * rows[n][i + 1];
    }
  for (int n = 0; n < count; n++) modes[n] += weight * (even[n] + odd[n]);
}

TG_VECTOR_CLONES static void InterpolateRows(const TgCut *cut, int count, TgNodal *rows, double weight,
                                             TgQuad *modes)
{
  int n = 0;
  for (; cut->node_quad >= 0 && n < count; n++)
    modes[n] += weight * ((const TgQuad *)rows[n])[cut->node_quad];
  for (; n + 4 <= count; n += 4) InterpolateSome(cut, 4, rows + n, weight, modes + n);
  if (n < count) InterpolateSome(cut, 2, rows + n, weight, modes + n);
}

void TgCutAddRows(const TgCut *cut, int count, TgNodal *rows, double weight, TgQuad *modes)
{
  InterpolateRows(cut, count, rows, weight, modes);
}

/* ---- The series as the start ----
 *
 * With S = eps^(K + 2), psi the term of order K and psi- the one before, the series' own stress leaves
 *
 *   r[0] = -S psi_xx,    r[1] = (S/eps) (3 psi_xy + the integral over y of psi-_xxx)/2.
 */

/* The table's estimate of its error is the size of its last coefficients. Round-off grows with the order;
 * this allowance is ten times what 256-bit values of the terms show. */
static const double TAIL_SAFETY = 10, ROUND_OFF = 4e-15, ORDERS_TO_DOUBLE_IT = 2;

double TgTermError(const TgTerms *terms, int order, TgQuantity quantity)
{
  const TgTerm *const term = &terms->term[order / 2];
  const double growth = 1 + order / ORDERS_TO_DOUBLE_IT;
  return TAIL_SAFETY * term->errors[quantity] + ROUND_OFF * growth * growth * term->norms[quantity];
}

static void PrepareWithoutSeries(TgRitz *ritz)
{
  const TgDrive drive = ritz->problem.channel->drive;
  const TgTerm *const first = &ritz->problem.terms->term[0];
  ritz->scale = first->velocity_norm > 0 && !ritz->problem.bottom_slides ? first->velocity_norm : 1;
  *(drive.kind == TG_DRIVE_FLUX ? &ritz->flux_given : &ritz->dp_given) = (double)(drive.value / ritz->scale);
  ritz->eta_floor = ROUND_OFF;
}

static void PrepareWithSeries(TgRitz *ritz)
{
  const TgRitzProblem *const problem = &ritz->problem;
  const int K = problem->order;
  const double *const norms = problem->terms->term[K / 2].norms, size = norms[TG_PSI_XX] + norms[TG_PSI_XY];
  const double unit = size > 0 ? size : 1, h_max = TgCurveMaximum(problem->channel->gap).upper;
  const double before = K > 0 ? h_max * TgTermError(problem->terms, K - 2, TG_PSI_XXX) : 0;
  ritz->scale = powl(problem->eps, K + 2) * unit;
  ritz->S = 1 / unit;
  ritz->start_modes = K + 4;
  ritz->eta_floor = (TgTermError(problem->terms, K, TG_PSI_XX) +
                     (3 * TgTermError(problem->terms, K, TG_PSI_XY) + before) / (2 * problem->eps)) /
                    unit;
}

void TgPairPrepare(TgRitz *ritz)
{
  TgNodal t, weights;
  ritz->solving_cuts = ritz->shape_count / TG_QUAD + 1;
  ritz->cut_count = ritz->solving_cuts + TG_PANEL_QUADS;
  TgGaussRule(TG_QUAD * ritz->solving_cuts, t, weights);
  FillRule(ritz->shape_count, ritz->solving_cuts, t, weights, ritz->shapes);
  FillRule(ritz->shape_count, TG_PANEL_QUADS, TgGetPanelRule()->points, TgGetPanelRule()->weights,
           ritz->shapes + ritz->solving_cuts);
  ritz->at_end.t += 1;
  TgShapesEvaluate(ritz->shape_count, &ritz->at_end);
  (ritz->problem.order == TG_RITZ_NO_SERIES ? PrepareWithoutSeries : PrepareWithSeries)(ritz);
}

/* u[d], the derivatives in x of what the series leaves out of speed (1 + z^2)^(-1/2), where z = eps slope.
 * That tail T satisfies (1 + z^2) T' + z T = -c z^(K + 1), where c/(K + 1) is the last coefficient kept. */
static void LeftOutSpeed(const TgRitz *ritz, double speed, const double *taylor, double *u)
{
  const int K = ritz->problem.order;
  const double eps = ritz->problem.eps, z = eps * taylor[1], z_x = 2 * eps * taylor[2];
  u[0] = u[1] = u[2] = 0;
  if (speed == 0) return;
  long double source = K < 0 ? 0 : 1; /* c z^K */
  for (int k = 2; k <= K; k += 2) source *= -z * z * (k + 1) / k;
  const long double T = TgWallSpeedTail(z, K), T_z = -z * (T + source) / (1 + z * z);
  const long double T_zz = -(T + 3 * z * T_z + (K + 1) * source) / (1 + z * z), unit = speed / ritz->scale;
  u[0] = (double)(unit * T);
  u[1] = (double)(unit * T_z * z_x);
  u[2] = (double)(unit * (T_zz * z_x * z_x + T_z * 6 * eps * taylor[3]));
}

static void PlaceLane(const TgRitz *ritz, int lane, TgCut *cut)
{
  const TgSpeeds speeds = ritz->problem.channel->drive.speeds;
  double b[4], h[4], top[4], u[2][3];
  TgChannelTaylor(ritz->problem.channel, cut->x[lane], 4, b, h);
  for (int l = 0; l < 4; l++) top[l] = b[l] + h[l];
  LeftOutSpeed(ritz, speeds.bottom, b, u[0]);
  LeftOutSpeed(ritz, speeds.top, top, u[1]);
  const double sliding = ritz->problem.bottom_slides ? (double)(1 / ritz->scale) : 0;
  u[0][0] += sliding;
  for (int d = 0; d < 3; d++) {
    const double factorial = d == 2 ? 2 : 1;
    cut->h[d][lane] = factorial * h[d];
    cut->lift[d][lane] = sliding * factorial * b[d];
    cut->middle[d][lane] = factorial * (b[d] + h[d] / 2);
  }
  for (int wall = 0; wall < 2; wall++) {
    cut->speeds[wall][0][lane] = h[0] * u[wall][0];
    cut->speeds[wall][1][lane] = h[0] * u[wall][1] + h[1] * u[wall][0];
    cut->speeds[wall][2][lane] = h[0] * u[wall][2] + 2 * h[1] * u[wall][1] + 2 * h[2] * u[wall][0];
  }
}

void TgCutPlace(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes, TgCut *cut)
{
  cut->shapes = shapes;
  cut->node_quad = -1;
  cut->x = panel->left + (panel->right - panel->left) * shapes->t;
  cut->dx = (panel->right - panel->left) * shapes->weight;
  for (int lane = 0; lane < TG_QUAD; lane++) PlaceLane(ritz, lane, cut);

  const TgPanelRule *const rule = TgGetPanelRule();
  const double *const ends = ritz->problem.terms->breaks + panel->table_panel;
  const TgQuad t = (cut->x - ends[0]) / (ends[1] - ends[0]);
  TgQuad total = {0};
  for (int i = 0; i < TG_PANEL_NODES; i++)
    total += cut->from_nodes[i] = rule->barycentric[i] / (t - rule->points[i] + 1e-100);
  total = 1 / total;
  for (int i = 0; i < TG_PANEL_NODES; i++) cut->from_nodes[i] *= total;
}

static void FillStart(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgQuad *start)
{
  const int K = ritz->problem.order, count = ritz->start_modes;
  const double eps = ritz->problem.eps, S = ritz->S;
  TgNodal *const table = ritz->problem.terms->panels[panel->table_panel];
  TgQuad *const second = start + count;
  memset(start, 0, 2 * (size_t)count * sizeof *start);
  if (K > 0) {
    TgModes before;
    memset(before, 0, (size_t)(count + 1) * sizeof *before);
    TgCutAddRows(cut, count - 2, TgRowsOf(table, K - 2, TG_PSI_XXX), S / (2 * eps), before);
    Integrate(count, before, second);
    for (int n = 0; n < count; n++) second[n] *= cut->h[0];
  }
  TgCutAddRows(cut, count, TgRowsOf(table, K, TG_PSI_XX), -S, start);
  TgCutAddRows(cut, count, TgRowsOf(table, K, TG_PSI_XY), 3 * S / (2 * eps), second);
}

TgStatus TgPanelFillCuts(const TgRitz *ritz, TgRitzPanel *panel)
{
  const int cuts = ritz->cut_count, stride = 2 * ritz->start_modes;
  panel->cuts = TgAllocateAligned((size_t)cuts * (sizeof(TgCut) + (size_t)stride * sizeof(TgQuad)));
  if (!panel->cuts) return TgOutOfMemory();
  panel->start = (TgQuad *)(panel->cuts + cuts);
  const double *const ends = ritz->problem.terms->breaks + panel->table_panel;
  const bool is_whole = panel->left == ends[0] && panel->right == ends[1];
  for (int i = 0; i < cuts; i++) {
    TgCutPlace(ritz, panel, &ritz->shapes[i], &panel->cuts[i]);
    if (is_whole && i >= ritz->solving_cuts) panel->cuts[i].node_quad = i - ritz->solving_cuts;
    if (stride) FillStart(ritz, panel, &panel->cuts[i], panel->start + i * stride);
  }
  return TG_OK;
}

/* ---- The corrections ---- */

/* The fields on a cut. The flow is psi = lift + slip s + the sum of a_n B_n. */
typedef struct {
  _Alignas(sizeof(TgQuad)) TgModes a[3];
  TgQuad lift[3], slip[3], T[3], G[3];
  int degree; /* the last n */
} Jets;

static TgQuad *FieldJet(Jets *jets, int field, int d)
{
  if (field > TG_FIELD_G) return &jets->a[d][TgFieldFirstMode(field) + 2];
  return field == TG_FIELD_G ? &jets->G[d] : &jets->T[d];
}

static void Clear(int degree, Jets *jets)
{
  jets->degree = degree;
  for (int d = 0; d < 3; d++) {
    memset(jets->a[d], 0, (size_t)(degree + 4) * sizeof(TgQuad));
    jets->lift[d] = jets->slip[d] = jets->T[d] = jets->G[d] = ZERO;
  }
}

/* Sets slip, a_0 and a_1 to the cubic in s that has this flux, and `share` times the cut's wall speeds. */
static void SetCubic(const TgCut *cut, double share, double flux, Jets *jets)
{
  for (int d = 0; d < 3; d++) {
    const TgQuad bottom = share * cut->speeds[0][d], top = share * cut->speeds[1][d];
    jets->lift[d] = share * cut->lift[d];
    jets->slip[d] = bottom;
    jets->a[d][0] = top - bottom;
    jets->a[d][1] = 3 * (bottom + top) + 6 * jets->lift[d] - (d ? 0 : 6 * flux);
  }
}

TG_VECTOR_CLONES static void SumShapes(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side,
                                       const TgCut *cut, Jets *jets)
{
  const double over_width = 1 / (panel->right - panel->left);
  Clear(panel->degree, jets);
  for (int field = 0; field < TgFieldCount(panel->degree); field++) {
    if (!TgSideHasField(side, field)) continue;
    TgQuad sums[3] = {{0}};
    for (int first = 0; first < ritz->shape_count; first += TG_QUAD) {
      const double *const unknowns = panel->vectors[side] + TgUnknownIndex(ritz, panel, field, first);
      for (int j = 0; j < TG_QUAD; j++)
        for (int d = 0; d < 3; d++) sums[d] += unknowns[j] * cut->shapes->at[d][first + j];
    }
    *FieldJet(jets, field, 0) = sums[0];
    *FieldJet(jets, field, 1) = sums[1] * over_width;
    *FieldJet(jets, field, 2) = sums[2] * over_width * over_width;
  }
  if (side == TG_FLOW_SIDE) SetCubic(cut, 1, ritz->flux, jets);
}

/* The derivative in x at fixed y is that at fixed s, minus z times the derivative in y. It sets psi and
 * its derivatives, in degree + 3 modes. */
TG_VECTOR_CLONES static void Differentiate(const TgCut *cut, const Jets *jets, TgSection *out)
{
  const int count = out->count = jets->degree + 3;
  TgQuad *const psi = out->at[TG_PSI], *const x = out->at[TG_PSI_X], *const y = out->at[TG_PSI_Y],
                *const xx = out->at[TG_PSI_XX], *const xy = out->at[TG_PSI_XY],
                *const yy = out->at[TG_PSI_YY];
  TgModes psi_s[3], y_along;
  for (int d = 0; d < 3; d++) {
    Integrate(count, jets->a[d], psi_s[d]);
    psi_s[d][0] += jets->slip[d];
    psi_s[d][count] = ZERO;
  }
  Integrate(count, psi_s[0], psi);
  Integrate(count, psi_s[1], x);
  Integrate(count, psi_s[2], xx);
  psi[0] += jets->lift[0];
  x[0] += jets->lift[1];
  xx[0] += jets->lift[2];

  const TgQuad over_h = 1 / cut->h[0];
  for (int n = 0; n <= count; n++) {
    y[n] = psi_s[0][n] * over_h;
    yy[n] = jets->a[0][n] * over_h * over_h;
    y_along[n] = (psi_s[1][n] - cut->h[1] * y[n]) * over_h;
  }
  SubtractTilt(cut, 1, count, x, y, x);
  SubtractTilt(cut, 1, count, y_along, yy, xy);
  for (int n = 0; n < count; n++) y_along[n] += xy[n];
  SubtractTilt(cut, 2, count, xx, y, xx);
  SubtractTilt(cut, 1, count, xx, y_along, xx);
}

/* ---- The misfit ---- */

static void ClearMisfit(int count, TgMisfit *misfit)
{
  misfit->count = count;
  for (int i = 0; i < 2; i++) memset(misfit->r[i], 0, (size_t)count * sizeof(TgQuad));
}

/* Adds sign (f_yy - eps^2 f_xx) to shear, and 2 eps f_xy to stretch. */
TG_VECTOR_CLONES static void AddStrain(const TgCut *cut, double eps, const Jets *jets, double sign,
                                       TgQuad *shear, TgQuad *stretch)
{
  TgSection f;
  Differentiate(cut, jets, &f);
  for (int n = 0; n < f.count; n++) {
    shear[n] += sign * (f.at[TG_PSI_YY][n] - eps * eps * f.at[TG_PSI_XX][n]);
    stretch[n] += 2 * eps * f.at[TG_PSI_XY][n];
  }
}

/* With Y the height above the middle line, T and G bring s12 = T - G Y, and by equilibrium
 * s22 = eps (G' Y^2/2 - (T' + G middle') Y). Y is h P_1/2. */
static void AddStress(const TgCut *cut, double eps, const Jets *stress, TgMisfit *misfit)
{
  const TgQuad h = cut->h[0];
  AddStrain(cut, eps, stress, -1, misfit->r[1], misfit->r[0]);
  misfit->r[0][0] -= stress->T[0];
  misfit->r[0][1] += stress->G[0] * h / 2;
  misfit->r[1][1] -= eps * (stress->T[1] + stress->G[0] * cut->middle[1]) * h / 4;
  misfit->r[1][2] += eps * stress->G[1] * h * h / 24;
}

void TgStartMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit)
{
  ClearMisfit((int)fmax(panel->degree + 3, ritz->start_modes), misfit);
  for (int i = 0; i < 2; i++)
    memcpy(misfit->r[i], panel->start + (2 * cut + i) * ritz->start_modes,
           ritz->start_modes * sizeof(TgQuad));
  misfit->r[1][0] = ZERO;
}

void TgPairMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit)
{
  const TgCut *const own = &panel->cuts[cut];
  TgStartMisfit(ritz, panel, cut, misfit);
  Jets jets;
  SumShapes(ritz, panel, TG_STRESS_SIDE, own, &jets);
  AddStress(own, ritz->problem.eps, &jets, misfit);
  SumShapes(ritz, panel, TG_FLOW_SIDE, own, &jets);
  AddStrain(own, ritz->problem.eps, &jets, 1, misfit->r[0], misfit->r[1]);
  misfit->r[1][0] = ZERO;
}

void TgUnitFluxMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit)
{
  Jets jets;
  Clear(1, &jets);
  SetCubic(&panel->cuts[cut], 0, 1, &jets);
  ClearMisfit(panel->degree + 4, misfit);
  AddStrain(&panel->cuts[cut], ritz->problem.eps, &jets, 1, misfit->r[0], misfit->r[1]);
  misfit->r[1][0] = ZERO;
}

/* Fields whose windows do not overlap share one evaluation of the misfit. The two a_2 differ only in the mean
 * of r[1], which counts in the flow, where it is that of r[0]. */
void TgFillStencils(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgStencil *stencils)
{
  const double over_width = 1 / (panel->right - panel->left),
               units[3] = {1, over_width, over_width * over_width};
  const int fields = TgFieldCount(panel->degree);
  for (int probe = 0; probe < 3 * TG_WINDOW; probe++) {
    const int d = probe % 3, phase = probe / 3;
    Jets jets;
    TgMisfit misfit;
    Clear(panel->degree, &jets);
    ClearMisfit(panel->degree + 3, &misfit);
    for (int field = 0; field < fields; field++)
      if ((TgFieldFirstMode(field) + TG_WINDOW) % TG_WINDOW == phase)
        *FieldJet(&jets, field, d) = ZERO + units[d];
    AddStress(&panel->cuts[cut], ritz->problem.eps, &jets, &misfit);
    for (int field = 0; field < fields; field++) {
      const int first = TgFieldFirstMode(field);
      for (int i = 0; i < TG_WINDOW && (first + TG_WINDOW) % TG_WINDOW == phase; i++) {
        stencils[field].at[d][0][i] = first + i < 0 ? ZERO : misfit.r[0][first + i];
        stencils[field].at[d][1][i] = first + i < (field < TG_FIELD_OF_FLOW) ? ZERO : misfit.r[1][first + i];
      }
    }
  }
}

/* ---- The pressure ---- */

/* The integral of G from the panel's left end. */
static void Fall(const TgRitz *ritz, const TgRitzPanel *panel, int vector, const TgShapes *shapes,
                 TgQuad *fall)
{
  *fall = ZERO;
  for (int j = 0; j < ritz->shape_count; j++)
    *fall += panel->vectors[vector][TgUnknownIndex(ritz, panel, TG_FIELD_G, j)] * shapes->integral[j];
  *fall *= panel->right - panel->left;
}

static double PanelDrop(const TgRitz *ritz, const TgRitzPanel *panel, int vector)
{
  TgQuad fall;
  Fall(ritz, panel, vector, &ritz->at_end, &fall);
  return fall[0];
}

double TgCorrectionDrop(const TgRitz *ritz, int vector)
{
  long double drop = 0;
  for (int i = 0; i < ritz->panel_count; i++) drop += PanelDrop(ritz, &ritz->panels[i], vector);
  return (double)drop;
}

/* p = -eps s11 + 2 eps^2 psi_xy. For the series' own stress that is its pressure plus 2 S psi_xy. */
void TgCorrectionSection(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgSection *section)
{
  const double eps = ritz->problem.eps;
  Jets jets;
  SumShapes(ritz, panel, TG_FLOW_SIDE, cut, &jets);
  Differentiate(cut, &jets, section);

  SumShapes(ritz, panel, TG_STRESS_SIDE, cut, &jets);
  const TgQuad airy = 2 * eps / (cut->h[0] * cut->h[0]);
  TgQuad *const p = section->at[TG_SECTION_P], fall;
  for (int n = 0; n < section->count; n++)
    p[n] = 2 * eps * eps * section->at[TG_PSI_XY][n] - airy * jets.a[0][n];
  Fall(ritz, panel, TG_STRESS_SIDE, cut->shapes, &fall);
  p[0] += panel->pressure - fall;
  if (ritz->problem.order == TG_RITZ_NO_SERIES) return;

  for (; section->count < ritz->start_modes; section->count++)
    for (int part = 0; part <= TG_SECTION_P; part++) section->at[part][section->count] = ZERO;
  TgNodal *const table = ritz->problem.terms->panels[panel->table_panel];
  TgCutAddRows(cut, ritz->start_modes, TgRowsOf(table, ritz->problem.order, TG_PSI_XY), 2 * ritz->S, p);
}

void TgCorrectionLevelPressure(TgRitz *ritz)
{
  long double pressure = 0, integral = 0, area = 0;
  for (int i = 0; i < ritz->panel_count; i++) {
    TgRitzPanel *const panel = &ritz->panels[i];
    panel->pressure = (double)pressure;
    pressure -= PanelDrop(ritz, panel, TG_STRESS_SIDE);
    for (int c = ritz->solving_cuts; c < ritz->cut_count; c++) {
      TgSection section;
      TgCorrectionSection(ritz, panel, &panel->cuts[c], &section);
      const TgQuad weight = panel->cuts[c].h[0] * panel->cuts[c].dx,
                   part = weight * section.at[TG_SECTION_P][0];
      area += TgQuadSum(&weight);
      integral += TgQuadSum(&part);
    }
  }
  for (int i = 0; i < ritz->panel_count; i++) ritz->panels[i].pressure -= (double)(integral / area);
  ritz->dp = (double)-pressure;
}
