/* With S = eps^(K + 2), psi the term of order K and psi- the one before, the series' own stress leaves
 *
 *   r[0] = -S psi_xx,    r[1] = (S/eps) (3 psi_xy + the integral over y of psi-_xxx)/2.
 */
#include "ritz/state.h"

#include "base/arrays.h"
#include "base/status.h"
#include "base/vector_clones.h"
#include "expansion/panel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

void TgStartPrepare(TgRitz *ritz)
{
  const TgRitzProblem *const problem = &ritz->problem;
  const int K = problem->order;
  if (K == TG_RITZ_NO_SERIES) {
    PrepareWithoutSeries(ritz);
    return;
  }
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

/* A panel of the solve lies within one of the table. */
void TgTableLocate(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgTablePlace *place)
{
  const TgTerms *const terms = place->terms = ritz->problem.terms;
  place->panel = TgFindInterval(terms->panel_count, terms->breaks, (panel->left + panel->right) / 2);
  const double *const ends = terms->breaks + place->panel;
  const TgQuad t = (cut->x - ends[0]) / (ends[1] - ends[0]);
  TgQuad total = {0};
  for (int i = 0; i < TG_PANEL_NODES; i++) {
    place->weights[i] = terms->rule->barycentric[i] / (t - terms->rule->points[i] + 1e-100);
    total += place->weights[i];
  }
  total = 1 / total;
  for (int i = 0; i < TG_PANEL_NODES; i++) place->weights[i] *= total;
}

/* Several modes at a time, each in two sums, hide the latency of each. */
static inline __attribute__((always_inline)) void InterpolateModes(const TgTablePlace *place, int stride,
                                                                   const double *table, int count,
                                                                   double weight, TgQuad *modes)
{
  TgQuad even[4] = {{0}}, odd[4] = {{0}};
  for (int i = 0; i < TG_PANEL_NODES; i += 2, table += 2 * stride)
    for (int k = 0; k < count; k++) {
      even[k] += place->weights[i] * table[k];
      odd[k] += place->weights[i + 1] * table[stride + k];
    }
  for (int k = 0; k < count; k++) modes[k] += weight * (even[k] + odd[k]);
}

/* The count is even. */
TG_VECTOR_CLONES static void InterpolateTable(const TgTablePlace *place, int count, const double *table,
                                              double weight, TgQuad *modes)
{
  int n = 0;
  for (; n + 4 <= count; n += 4) InterpolateModes(place, count, table + n, 4, weight, modes + n);
  if (n < count) InterpolateModes(place, count, table + n, 2, weight, modes + n);
}

void TgTableAdd(const TgTablePlace *place, int order, TgQuantity quantity, double weight, TgQuad *modes)
{
  const double *const table = place->terms->term[order / 2].coefficients[quantity];
  InterpolateTable(place, order + 4, table + (size_t)place->panel * TG_PANEL_NODES * (size_t)(order + 4),
                   weight, modes);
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
  cut->x = panel->left + (panel->right - panel->left) * shapes->t;
  cut->dx = (panel->right - panel->left) * shapes->weight;
  for (int lane = 0; lane < TG_QUAD; lane++) PlaceLane(ritz, lane, cut);
}

static void StartMisfit(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgQuad *start)
{
  const int K = ritz->problem.order, count = ritz->start_modes;
  const double eps = ritz->problem.eps, S = ritz->S;
  TgQuad *const second = start + count;
  TgTablePlace place;
  TgTableLocate(ritz, panel, cut, &place);
  memset(start, 0, 2 * (size_t)count * sizeof *start);
  if (K > 0) {
    TgModes before;
    memset(before, 0, (size_t)(count + 1) * sizeof *before);
    TgTableAdd(&place, K - 2, TG_PSI_XXX, S / (2 * eps), before);
    TgModesIntegrate(count, before, second);
    for (int n = 0; n < count; n++) second[n] *= cut->h[0];
  }
  TgTableAdd(&place, K, TG_PSI_XX, -S, start);
  TgTableAdd(&place, K, TG_PSI_XY, 3 * S / (2 * eps), second);
}

TgStatus TgStartFillPanel(const TgRitz *ritz, TgRitzPanel *panel)
{
  const int cuts = TgCutCount(ritz), stride = 2 * ritz->start_modes;
  panel->cuts = malloc((size_t)cuts * (sizeof(TgCut) + (size_t)stride * sizeof(TgQuad)));
  if (!panel->cuts) return TgOutOfMemory();
  panel->start = (TgQuad *)(panel->cuts + cuts);
  for (int i = 0; i < cuts; i++) {
    TgCutPlace(ritz, panel, TgCutShapes(ritz, i), &panel->cuts[i]);
    if (stride) StartMisfit(ritz, panel, &panel->cuts[i], panel->start + i * stride);
  }
  return TG_OK;
}
