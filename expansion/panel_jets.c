/* The gap's jets at a panel's nodes. A term of order n can magnify their errors by 2^n or more, so they come
 * from ball arithmetic and are kept as double-doubles. */
#include <math.h>
#include <string.h>

#include "expansion/panel.h"
#include "geometry/curve_ball.h"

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

/* The Taylor coefficients of h at left + offset, a sum that is not rounded. */
static void Expand(const TgGap *gap, double left, double offset, int count, Coefficient *c)
{
  arb_ptr jet = _arb_vec_init(count + 2), x = jet + count, scratch = x + 1;
  arb_set_d(x, left);
  arb_set_d(scratch, offset);
  arb_add(x, x, scratch, ARF_PREC_EXACT);
  TgCurveTaylorBall(gap, x, count, count < 32 ? 192 : 320, jet);
  for (int l = 0; l < count; l++) c[l] = Round(arb_midref(jet + l), arb_midref(scratch));
  _arb_vec_clear(jet, count + 2);
}

static double NodeOffset(const TgPanel *panel, int node)
{
  return (panel->right - panel->left) * panel->rule->points[node];
}

/* Each of the three loaders sets jet[l] = c_l 2^((l - 1) scales[node]), with 2^scales[node] near h. */

static void LoadFlat(TgPanel *panel, const TgGap *gap, int length, int *scales)
{
  Coefficient h;
  Expand(gap, 0, 0, 1, &h);
  memset(panel->jet, 0, length * sizeof(TgLanes));
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    scales[node] = h.exponent;
    TgLanesSet(&panel->jet[0], node, h.mantissa);
  }
}

static void LoadEachNode(TgPanel *panel, const TgGap *gap, int length, int *scales)
{
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    Coefficient c[TG_MAX_JET] = {0};
    Expand(gap, panel->left, NodeOffset(panel, node), length, c);
    scales[node] = c[0].exponent;
    for (int l = 0; l < length; l++) TgLanesSet(&panel->jet[l], node, Shifted(c[l], (l - 1) * scales[node]));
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
static bool LoadFromCentre(TgPanel *panel, const TgGap *gap, int length, int *scales)
{
  const double half = (panel->right - panel->left) / 2;
  const int x_scale = ilogb(half);
  Coefficient c[LONGEST_JET] = {0};
  TgLanes powers[EXTRA_TERMS + 1];
  Expand(gap, panel->left, half, length + EXTRA_TERMS, c);
  FillPowers(panel, x_scale, powers);
  for (int node = 0; node < TG_PANEL_NODES; node++) scales[node] = c[0].exponent;
  for (int l = 0; l < length; l++) {
    TgWide weights[EXTRA_TERMS + 1];
    for (int m = 0; m <= EXTRA_TERMS; m++) weights[m] = Shifted(c[l + m], m * x_scale + (l - 1) * scales[0]);
    TgLanesCombine(EXTRA_TERMS + 1, weights, powers, 1, &panel->jet[l]);
    if (!IsAccurate(weights, ldexp(half, -x_scale), length < 32 ? 1e-24 : 1e-28, &panel->jet[l]))
      return false;
    /* c_j takes the factor (j choose l + 1). */
    for (int j = l + 1; j < length + EXTRA_TERMS; j++)
      c[j].mantissa = TgWideScale(c[j].mantissa, j - l, l + 1);
  }
  return true;
}

/* Changes the unit of length from 2^scales[node] to h. */
static void Normalise(TgPanel *panel, int length, const int *scales)
{
  const TgLanes ratio = panel->jet[0];
  TgLanes power = ratio;
  for (int l = 2; l < length; l++) {
    TgLanesConvolve(1, &power, &panel->jet[l], &panel->jet[l]);
    TgLanesConvolve(1, &power, &ratio, &power);
  }
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    panel->fine_h[node] = ldexpl((long double)ratio.high[node] + ratio.low[node], scales[node]);
    panel->h[node] = (double)panel->fine_h[node];
    panel->slope[node] = panel->jet[1].high[node] + panel->jet[1].low[node];
    TgLanesSet(&panel->jet[0], node, (TgWide){1, 0});
  }
}

void TgPanelPlace(TgPanel *panel, const TgSeriesInput *input, double left, double right, int jet_length)
{
  int scales[TG_PANEL_NODES];
  panel->rule = &input->rule;
  panel->left = left;
  panel->right = right;
  if (input->is_flat) {
    LoadFlat(panel, input->channel.gap, jet_length, scales);
  } else if (panel->shift_balance > -3 && LoadFromCentre(panel, input->channel.gap, jet_length, scales)) {
    panel->shift_balance++;
  } else {
    panel->shift_balance--;
    LoadEachNode(panel, input->channel.gap, jet_length, scales);
  }
  Normalise(panel, jet_length, scales);
}
