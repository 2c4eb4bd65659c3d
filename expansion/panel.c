/* A term of order n can magnify the errors of the walls' jets by 2^n or more, so they come from ball
 * arithmetic and are kept as double-doubles. They are first loaded as c_l 2^((l - 1) scale), where c_l is a
 * Taylor coefficient and 2^scale is near h. */
#include "expansion/panel.h"

#include "geometry/curve/balls.h"

/* A jet at a panel's centre is longer than those at its nodes by the few terms, until they once fail. */
enum { FEW_EXTRA_TERMS = 32, EXTRA_TERMS = 64, LONGEST_JET = TG_MAX_JET + EXTRA_TERMS };
enum { FARTHEST_EXPONENT = 100000, LAST_ROUGH_TERM = 3 };
static const double ROUND_OFF = 1e-31;

/* mantissa times 2^exponent, in every lane: Taylor coefficients can pass the range of a double. */
typedef struct {
  TgWide mantissa;
  int exponent;
} Coefficient;

TG_INLINED TgWide Shifted(const Coefficient *c, int exponent)
{
  const double power = ldexp(1, c->exponent + exponent);
  return (TgWide){c->mantissa.high * power, c->mantissa.low * power};
}

/* Overwrites value. A zero gets an exponent that no shift brings into range. */
static void Round(arf_t value, arf_t scratch, Coefficient *c)
{
  *c = (Coefficient){TgWideOf(0), -FARTHEST_EXPONENT};
  if (!arf_is_finite(value) || arf_cmpabs_2exp_si(value, FARTHEST_EXPONENT) > 0) c->mantissa = TgWideOf(NAN);
  else if (arf_cmpabs_2exp_si(value, -FARTHEST_EXPONENT) > 0) {
    c->exponent = (int)fmpz_get_si(ARF_EXPREF(value));
    fmpz_zero(ARF_EXPREF(value));
    c->mantissa = TgWideOf(arf_get_d(value, ARF_RND_DOWN));
    arf_set_d(scratch, c->mantissa.high[0]);
    arf_sub(value, value, scratch, 64, ARF_RND_DOWN);
    c->mantissa.low += arf_get_d(value, ARF_RND_DOWN);
  }
}

/* The Taylor coefficients of a curve at the panel's left end plus offset, a sum that is not rounded. The
 * first few orders need no more than a Fourier series' rough ones. */
static void Expand(const TgPanel *panel, const TgCurve *curve, double offset, int count, Coefficient *c)
{
  arb_ptr jet = _arb_vec_init(count + 2), x = jet + count, scratch = x + 1;
  arb_set_d(x, panel->left);
  arb_set_d(scratch, offset);
  arb_add(x, x, scratch, ARF_PREC_EXACT);
  TgCurveJet(curve, x, count, panel->jet_length < 32 && count < 64 ? 192 : 320,
             panel->max_k <= LAST_ROUGH_TERM, jet);
  for (int l = 0; l < count; l++) Round(arb_midref(jet + l), arb_midref(scratch), &c[l]);
  _arb_vec_clear(jet, count + 2);
}

static double NodeOffset(const TgPanel *panel, int node)
{
  return (panel->right - panel->left) * TgGetPanelRule()->points[node];
}

static void LoadEachNode(const TgPanel *panel, const TgCurve *curve, int scale, TgJet *jets)
{
  Coefficient c[TG_MAX_JET];
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    if (node == 0 || !TgCurveIsFlat(curve))
      Expand(panel, curve, NodeOffset(panel, node), panel->jet_length, c);
    for (int l = 0; l < panel->jet_length; l++) {
      const TgWide value = Shifted(&c[l], (l - 1) * scale);
      jets[node / TG_QUAD][l].high[node % TG_QUAD] = value.high[0];
      jets[node / TG_QUAD][l].low[node % TG_QUAD] = value.low[0];
    }
  }
}

/* Whether jets[][l], the sum of weights[m] t^m for |t| <= reach, has converged and has not cancelled too
 * much. Nodes are judged in pairs, since one may lie near a zero. */
static bool IsAccurate(int extra, const TgWide *weights, double reach, double tolerance, TgJet *jets, int l)
{
  double error = 0;
  for (int m = extra; m >= 0; m--)
    error = error * reach + fabs(weights[m].high[0]) * (m >= extra - 3 ? 1 : ROUND_OFF);
  for (int quad = 1; quad < TG_PANEL_QUADS; quad++)
    for (int lane = 0; lane < TG_QUAD; lane++)
      if (!(error <= tolerance * (fabs(jets[quad - 1][l].high[lane]) + fabs(jets[quad][l].high[lane]))))
        return false;
  return true;
}

/* One long jet at the centre, shifted to the nodes. Far cheaper, but only good far from h's singularities. */
TG_VECTOR_CLONES static bool LoadFromCentre(const TgPanel *panel, const TgCurve *curve, int scale, int extra,
                                            TgJet *jets)
{
  const int length = panel->jet_length;
  const double half = (panel->right - panel->left) / 2;
  const int x_scale = ilogb(half);
  Coefficient c[LONGEST_JET];
  TgWide powers[TG_PANEL_QUADS][EXTRA_TERMS + 1]; /* of (x - centre) / 2^x_scale */
  Expand(panel, curve, half, length + extra, c);
  for (int quad = 0; quad < TG_PANEL_QUADS; quad++) {
    TgWide t = TgWideOf(0), *const power = powers[quad];
    for (int lane = 0; lane < TG_QUAD; lane++)
      TgWideSet(&t, lane, ldexpl((long double)NodeOffset(panel, TG_QUAD * quad + lane) - half, -x_scale));
    power[0] = TgWideOf(1);
    for (int m = 1; m <= extra; m++) power[m] = TgWideTidy(TgWideProduct(power[m - 1], t));
  }
  for (int l = 0; l < length; l++) {
    TgWide weights[EXTRA_TERMS + 1];
    for (int m = 0; m <= extra; m++) weights[m] = Shifted(&c[l + m], m * x_scale + (l - 1) * scale);
    for (int quad = 0; quad < TG_PANEL_QUADS; quad++)
      jets[quad][l] = TgWideDot(extra + 1, weights, powers[quad], 1);
    if (!IsAccurate(extra, weights, ldexp(half, -x_scale), length < 32 ? 1e-24 : 1e-28, jets, l))
      return false;
    /* c_j takes the factor (j choose l + 1). */
    for (int j = l + 1; j < length + extra; j++) c[j].mantissa = TgWideScale(c[j].mantissa, j - l, l + 1);
  }
  return true;
}

static void Load(const TgPanel *panel, const TgCurve *curve, int scale, TgShiftRecord *record, TgJet *jets)
{
  enum { GIVEN_UP = -3 };
  const bool tries = record->balance > GIVEN_UP && !TgCurveIsFlat(curve);
  if (tries && !record->needs_all_terms)
    record->needs_all_terms = !LoadFromCentre(panel, curve, scale, FEW_EXTRA_TERMS, jets);
  const bool is_quick =
      tries && (!record->needs_all_terms || LoadFromCentre(panel, curve, scale, EXTRA_TERMS, jets));
  record->balance += is_quick ? 1 : -1;
  if (!is_quick) LoadEachNode(panel, curve, scale, jets);
}

/* Changes the unit of length from 2^scale to h, which is ratio times that. */
TG_VECTOR_CLONES static void ChangeUnit(const TgWide *ratio, int length, TgWide *jet)
{
  TgWide power = *ratio;
  for (int l = 2; l < length; l++) {
    jet[l] = TgWideTidy(TgWideProduct(power, jet[l]));
    power = TgWideTidy(TgWideProduct(power, *ratio));
  }
}

void TgPanelPlace(TgPanel *panel, double left, double right)
{
  const TgCurve *const curves[2] = {panel->channel->gap, panel->channel->bottom};
  const int count = TgChannelHasFlatBottom(panel->channel) ? 1 : 2;
  double h;
  TgCurveTaylor(curves[0], (left + right) / 2, 1, &h);
  const int scale = ilogb(h);
  panel->left = left;
  panel->right = right;
  for (int i = 0; i < count; i++) Load(panel, curves[i], scale, &panel->shifts[i], panel->jets[i]);
  for (int quad = 0; quad < TG_PANEL_QUADS; quad++) {
    TgWide *const gap = panel->jets[0][quad], *const bottom = panel->jets[1][quad];
    for (int i = 0; i < count; i++) ChangeUnit(gap, panel->jet_length, panel->jets[i][quad]);
    for (int lane = 0, node = TG_QUAD * quad; lane < TG_QUAD; lane++, node++) {
      panel->fine_h[node] = ldexpl(TgWideGet(gap, lane), scale);
      panel->h[node] = (double)panel->fine_h[node];
      panel->bottom_slope[node] = (double)TgWideGet(&bottom[1], lane);
      panel->top_slope[node] = (double)(TgWideGet(&bottom[1], lane) + TgWideGet(&gap[1], lane));
    }
    gap[0] = TgWideOf(1);
    bottom[0] = TgWideOf(0);
  }
}
