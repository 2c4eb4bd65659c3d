/* 1/r_k is the largest, over 1 <= l <= 2k + 2, of the l-th root of max |h^(l-1) (l-th derivative of h) / l!|.
 */
#include <math.h>

#include "base/status.h"
#include "geometry/supremum.h"
#include "geometry/taylor_model.h"

/* Jets are made once for each range of k. The ranges are fixed, so r_k does not depend on max_k. */
static const struct {
  int last_k, precision;
} ranges[] = {{2, 128}, {10, 128}, {25, 192}, {TG_MAX_RADIUS_INDEX, 256}};

/* Replaces the bound by its l-th power or root, rounded outward. */
static void Transform(arf_t bound, void (*function)(arb_t, const arb_t, ulong, slong), slong l, bool upward)
{
  if (arf_is_special(bound)) return;
  arb_t ball;
  arb_init(ball);
  arb_set_arf(ball, bound);
  function(ball, ball, (ulong)l, TG_CURVE_PRECISION);
  if (upward) arb_get_ubound_arf(bound, ball, TG_CURVE_PRECISION);
  else arb_get_lbound_arf(bound, ball, TG_CURVE_PRECISION);
  arb_clear(ball);
}

/* Takes the l-th derivative into the enclosure of 1/r. Norms that cannot raise it are not found exactly. */
static void IncludeDerivative(TgCover *cover, slong l, arf_t lower, arf_t upper)
{
  arf_t low, high;
  arf_init(low);
  arf_init(high);
  arf_set(low, lower);
  Transform(low, arb_pow_ui, l, false);
  TgCoverRaiseToNorm(cover, l, low, high);
  Transform(low, arb_root_ui, l, false);
  Transform(high, arb_root_ui, l, true);
  arf_max(lower, lower, low);
  arf_max(upper, upper, high);
  arf_clear(low);
  arf_clear(high);
}

static double Reciprocal(const arf_t value, arf_rnd_t rounding)
{
  if (arf_is_zero(value)) return INFINITY;
  arf_t result;
  arf_init(result);
  arf_ui_div(result, 1, value, TG_CURVE_PRECISION, rounding);
  const double reciprocal = arf_get_d(result, rounding);
  arf_clear(result);
  return reciprocal;
}

TgStatus TgGapRadii(const TgGap *gap, int max_k, TgEnclosure *radii)
{
  if (max_k < 0 || max_k > TG_MAX_RADIUS_INDEX)
    return TgFail(TG_BAD_INPUT, "r_k is available for k = 0 to %d, not %d", TG_MAX_RADIUS_INDEX, max_k);
  if (gap->has_corners)
    return TgFail(TG_BAD_INPUT, "the gap has corners, where its derivatives jump, so it has no r_k and the "
                                "paper's bounds do not apply; solve it instead, or round the corners off");
  if (TgCurveIsFlat(gap)) {
    for (int k = 0; k <= max_k; k++) radii[k] = (TgEnclosure){INFINITY, INFINITY, INFINITY};
    return TG_OK;
  }
  arf_t lower, upper;
  arf_init(lower);
  arf_init(upper);
  for (int range = 0, k = 0; k <= max_k; range++) {
    const int last_k = ranges[range].last_k;
    /* A formula's remainders grow pessimistic with the order; further terms make up for it. */
    const int terms = 2 * last_k + 2 + TG_MODEL_TERMS + (!gap->pieces->fourier ? last_k : 0);
    TgCover cover = TgCoverCreate(gap->pieces, terms, ranges[range].precision);
    for (; k <= max_k && k <= last_k; k++) {
      IncludeDerivative(&cover, 2 * k + 1, lower, upper);
      IncludeDerivative(&cover, 2 * k + 2, lower, upper);
      radii[k] = (TgEnclosure){Reciprocal(lower, ARF_RND_NEAR), Reciprocal(upper, ARF_RND_FLOOR),
                               Reciprocal(lower, ARF_RND_CEIL)};
    }
    TgCoverDestroy(&cover);
  }
  arf_clear(lower);
  arf_clear(upper);
  for (int k = 0; k <= max_k; k++)
    if (!(radii[k].upper <= radii[k].lower * (1 + 1e-10)))
      return TgFail(TG_FAILED, "r_%d could only be placed between %.10g and %.10g; simplify the gap%s", k,
                    radii[k].lower, radii[k].upper, k ? ", or ask for lower orders" : "");
  return TG_OK;
}
