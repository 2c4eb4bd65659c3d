#include "expansion/panel.h"

#include "base/legendre.h"
#include "geometry/curve/balls.h"

#include <float.h>
#include <math.h>
#include <string.h>

void TgPanelRuleFill(TgPanelRule *rule)
{
  static const int degrees[TG_PROBED_MODES] = {22, 23, 30, 31};
  double P[TG_PANEL_NODES][TG_PANEL_NODES + 1];
  TgGaussRule(TG_PANEL_NODES, rule->points, rule->weights);
  for (int j = 0; j < TG_PANEL_NODES; j++) TgLegendre(rule->points[j], TG_PANEL_NODES + 1, P[j]);

  for (int j = 0; j < TG_PANEL_NODES; j++) {
    rule->barycentric[j] =
        (j % 2 ? -1 : 1) * sqrt(rule->points[j] * (1 - rule->points[j]) * rule->weights[j]);
    for (int mode = 0; mode < TG_PROBED_MODES; mode++)
      rule->probes[j][mode] = rule->weights[j] * sqrt(2 * degrees[mode] + 1) * P[j][degrees[mode]];
    for (int i = 0; i < TG_PANEL_NODES; i++) {
      long double sum = rule->points[i];
      for (int n = 1; n < TG_PANEL_NODES; n++) sum += P[j][n] * (P[i][n + 1] - P[i][n - 1]) / 2;
      rule->antiderivative[j][i] = (double)(rule->weights[j] * sum);
    }
  }
}

void TgPanelRuleInterpolate(const TgPanelRule *rule, double t, double *weights)
{
  double sum = 0;
  /* The tiny shift matters only if t is a node, which then takes all the weight. */
  for (int node = 0; node < TG_PANEL_NODES; node++)
    weights[node] = rule->barycentric[node] / (t - rule->points[node] + 1e-200);
  for (int node = 0; node < TG_PANEL_NODES; node++) sum += weights[node];
  for (int node = 0; node < TG_PANEL_NODES; node++) weights[node] /= sum;
}

/* A power of two that brings the rows near 1, so that their squares are doubles. The first three rows of a
 * term are never far below the others. */
static double Normaliser(int row_count, TgNodal *rows)
{
  double largest = DBL_MIN;
  for (int n = 0; n < row_count && n < 3; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++)
      if (fabs(rows[n][node]) > largest) largest = fabs(rows[n][node]);
  return isfinite(largest) ? ldexp(1, -ilogb(largest)) : 1;
}

TgSpectrum TgPanelSpectrum(const TgPanel *panel, int row_count, TgNodal *rows)
{
  const TgPanelRule *rule = panel->rule;
  const double scale = Normaliser(row_count, rows);
  double whole = 0, middle = 0, tail = 0, mean_h = 0;
  TgNodal squares = {0};
  for (int n = 0; n < row_count; n++) {
    const double norm = 1.0 / (2 * n + 1);
    double c[TG_PROBED_MODES] = {0};
    TgNodal values;
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      values[node] = scale * rows[n][node];
      squares[node] += norm * values[node] * values[node];
    }
    for (int node = 0; node < TG_PANEL_NODES; node++)
      for (int mode = 0; mode < TG_PROBED_MODES; mode++) c[mode] += rule->probes[node][mode] * values[node];
    middle += norm * (c[0] * c[0] + c[1] * c[1]);
    tail += norm * (c[2] * c[2] + c[3] * c[3]);
  }
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    whole += rule->weights[node] * panel->h[node] * squares[node];
    mean_h += rule->weights[node] * panel->h[node];
  }
  const long double square = 1 / ((long double)scale * scale);
  return (TgSpectrum){square * whole / mean_h, square * middle, square * tail};
}

long double TgPanelInnerProduct(const TgPanel *panel, int row_count, TgNodal *a, TgNodal *b)
{
  long double integral = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    long double across = 0;
    for (int n = 0; n < row_count; n++) across += (long double)a[n][node] * b[n][node] / (2 * n + 1);
    integral += across * panel->rule->weights[node] * panel->h[node];
  }
  return integral * (panel->right - panel->left);
}

/* ---- The walls' jets at a panel's nodes ----
 *
 * A term of order n can magnify their errors by 2^n or more, so they come
 * from ball arithmetic and are kept as double-doubles. */

enum { EXTRA_TERMS = 64, LONGEST_JET = TG_MAX_JET + EXTRA_TERMS + 1 };
static const double ROUND_OFF = 1e-31;

/* mantissa times 2^exponent: Taylor coefficients can pass the range of a double. */
typedef struct {
  TgWide mantissa;
  int exponent;
} Coefficient;

static TgWide Shifted(Coefficient c, int exponent)
{
  return (TgWide){ldexp(c.mantissa.high, c.exponent + exponent),
                  ldexp(c.mantissa.low, c.exponent + exponent)};
}

/* Overwrites value. */
static Coefficient Round(arf_t value, arf_t scratch)
{
  if (arf_is_special(value) || arf_cmpabs_2exp_si(value, -100000) < 0 ||
      arf_cmpabs_2exp_si(value, 100000) > 0)
    return (Coefficient){{arf_get_d(value, ARF_RND_NEAR), 0}, 0};
  const int exponent = (int)fmpz_get_si(ARF_EXPREF(value));
  fmpz_zero(ARF_EXPREF(value));
  const double high = arf_get_d(value, ARF_RND_DOWN);
  arf_set_d(scratch, high);
  arf_sub(value, value, scratch, 64, ARF_RND_DOWN);
  return (Coefficient){{high, arf_get_d(value, ARF_RND_DOWN)}, exponent};
}

/* The Taylor coefficients of a curve at left + offset, a sum that is not rounded. */
static void Expand(const TgCurve *curve, double left, double offset, int count, Coefficient *c)
{
  arb_ptr jet = _arb_vec_init(count + 2), x = jet + count, scratch = x + 1;
  arb_set_d(x, left);
  arb_set_d(scratch, offset);
  arb_add(x, x, scratch, ARF_PREC_EXACT);
  TgCurveTaylorBall(curve, x, count, count < 32 ? 192 : 320, jet);
  for (int l = 0; l < count; l++) c[l] = Round(arb_midref(jet + l), arb_midref(scratch));
  _arb_vec_clear(jet, count + 2);
}

static double NodeOffset(const TgPanel *panel, int node)
{
  return (panel->right - panel->left) * panel->rule->points[node];
}

/* The curve's coefficients c_l at the nodes, as jet[l] = c_l 2^((l - 1) scales[node]). 2^scale is near h. */
typedef struct {
  const TgCurve *curve;
  bool is_gap; /* then it sets the scales; a wall is given one for all nodes */
  int length, scales[TG_PANEL_NODES];
  TgLanes *jet;
} Loading;

static void LoadEachNode(const TgPanel *panel, Loading *loading)
{
  Coefficient c[TG_MAX_JET] = {0};
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    if (node == 0 || !TgCurveIsFlat(loading->curve))
      Expand(loading->curve, panel->left, NodeOffset(panel, node), loading->length, c);
    if (loading->is_gap) loading->scales[node] = c[0].exponent;
    for (int l = 0; l < loading->length; l++)
      TgLanesSet(&loading->jet[l], node, Shifted(c[l], (l - 1) * loading->scales[node]));
  }
}

/* powers[m] = ((x - centre) / 2^scale)^m at the nodes. */
static void FillPowers(const TgPanel *panel, int scale, TgLanes *powers)
{
  const long double half = (panel->right - panel->left) / 2;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    TgLanesSet(&powers[0], node, (TgWide){1, 0});
    TgLanesSet(&powers[1], node, TgWideRound(ldexpl(NodeOffset(panel, node) - half, -scale)));
  }
  for (int m = 2; m <= EXTRA_TERMS; m++) TgLanesConvolve(1, &powers[m - 1], &powers[1], &powers[m]);
}

/* Whether the sum of weights[m] t^m, for |t| <= reach, has converged and has not cancelled too much. */
static bool IsAccurate(const TgWide *weights, double reach, double tolerance, const TgLanes *sum)
{
  double error = 0;
  for (int m = EXTRA_TERMS; m >= 0; m--)
    error = error * reach + fabs(weights[m].high) * (m >= EXTRA_TERMS - 3 ? 1 : ROUND_OFF);
  /* Pairs of nodes, since one may lie near a zero. */
  for (int node = 0; node < TG_PANEL_NODES / 2; node++) {
    const double left = fabs(sum->high[node]) + fabs(sum->high[node + 4]);
    const double right =
        fabs(sum->high[TG_PANEL_NODES - 1 - node]) + fabs(sum->high[TG_PANEL_NODES - 5 - node]);
    if (!(error <= tolerance * left && error <= tolerance * right)) return false;
  }
  return true;
}

/* One long jet at the centre, shifted to the nodes. Far cheaper, but only good far from h's singularities. */
static bool LoadFromCentre(const TgPanel *panel, Loading *loading)
{
  const int length = loading->length;
  const double half = (panel->right - panel->left) / 2;
  const int x_scale = ilogb(half);
  Coefficient c[LONGEST_JET] = {0};
  TgLanes powers[EXTRA_TERMS + 1];
  Expand(loading->curve, panel->left, half, length + EXTRA_TERMS, c);
  FillPowers(panel, x_scale, powers);
  for (int node = 0; loading->is_gap && node < TG_PANEL_NODES; node++) loading->scales[node] = c[0].exponent;
  for (int l = 0; l < length; l++) {
    TgWide weights[EXTRA_TERMS + 1];
    for (int m = 0; m <= EXTRA_TERMS; m++)
      weights[m] = Shifted(c[l + m], m * x_scale + (l - 1) * loading->scales[0]);
    TgLanesCombine(EXTRA_TERMS + 1, weights, powers, 1, &loading->jet[l]);
    if (!IsAccurate(weights, ldexp(half, -x_scale), length < 32 ? 1e-24 : 1e-28, &loading->jet[l]))
      return false;
    /* c_j takes the factor (j choose l + 1). */
    for (int j = l + 1; j < length + EXTRA_TERMS; j++)
      c[j].mantissa = TgWideScale(c[j].mantissa, j - l, l + 1);
  }
  return true;
}

static void Load(const TgPanel *panel, int *balance, Loading *loading)
{
  enum { GIVEN_UP = -3 };
  const bool is_quick =
      *balance > GIVEN_UP && !TgCurveIsFlat(loading->curve) && LoadFromCentre(panel, loading);
  *balance += is_quick ? 1 : -1;
  if (!is_quick) LoadEachNode(panel, loading);
}

/* Changes the unit of length from 2^scales[node] to h, which is ratio times that. */
static void Normalise(const TgLanes *ratio, double first, Loading *loading)
{
  TgLanes power = *ratio;
  for (int l = 2; l < loading->length; l++) {
    TgLanesConvolve(1, &power, &loading->jet[l], &loading->jet[l]);
    TgLanesConvolve(1, &power, ratio, &power);
  }
  for (int node = 0; node < TG_PANEL_NODES; node++) TgLanesSet(loading->jet, node, (TgWide){first, 0});
}

static void LoadBottom(TgPanel *panel, const TgCurve *bottom, const Loading *gap, const TgLanes *gap_ratio)
{
  Loading loading = {bottom, false, gap->length, .jet = panel->bottom_jet};
  TgLanes ratio;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    loading.scales[node] = gap->scales[TG_PANEL_NODES / 2];
    const Coefficient h = {{gap_ratio->high[node], gap_ratio->low[node]}, gap->scales[node]};
    TgLanesSet(&ratio, node, Shifted(h, -loading.scales[node]));
  }
  Load(panel, &panel->shift_balance[1], &loading);
  Normalise(&ratio, 0, &loading);
}

void TgPanelPlace(TgPanel *panel, const TgSeriesInput *input, double left, double right, int jet_length)
{
  panel->rule = &input->rule;
  panel->left = left;
  panel->right = right;
  panel->has_flat_bottom = TgChannelHasFlatBottom(&input->channel);
  Loading gap = {input->channel.gap, true, jet_length, .jet = panel->jet};
  Load(panel, &panel->shift_balance[0], &gap);
  const TgLanes ratio = panel->jet[0];
  Normalise(&ratio, 1, &gap);
  if (!panel->has_flat_bottom) LoadBottom(panel, input->channel.bottom, &gap, &ratio);
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const long double bottom_slope = panel->has_flat_bottom ? 0 : TgLanesGet(&panel->bottom_jet[1], node);
    panel->fine_h[node] = ldexpl(TgLanesGet(&ratio, node), gap.scales[node]);
    panel->h[node] = (double)panel->fine_h[node];
    panel->bottom_slope[node] = (double)bottom_slope;
    panel->top_slope[node] = (double)(bottom_slope + TgLanesGet(&panel->jet[1], node));
  }
}
