/* Two passes over the gap find the flux terms, and then the table. Each covers [0, 1] with panels from left
 * to right, choosing each width from the last, as an ODE solver does. */
#include "expansion/panel.h"

#include <float.h>

#include "base/hardware.h"
#include "text/arrays.h"
#include "text/status.h"

/* ---- How well a panel resolves a quantity ---- */

/* Mean squares over a panel's fluid: of a quantity, and of its parts of degree 22 to 23 and 30 to 31 in x. */
typedef struct {
  long double whole, middle, tail;
} Spectrum;

/* A power of two that brings the rows near 1, so that their squares are doubles. The first three rows of a
 * term are never far below the others. */
static double Normaliser(TgNodal *rows)
{
  double largest = DBL_MIN;
  for (int n = 0; n < 3; n++)
    for (int node = 0; node < TG_PANEL_NODES; node++)
      if (fabs(rows[n][node]) > largest) largest = fabs(rows[n][node]);
  return isfinite(largest) ? ldexp(1, -ilogb(largest)) : 1;
}

TG_VECTOR_CLONES static Spectrum SpectrumOf(const TgPanel *panel, int count, TgNodal *rows)
{
  const TgPanelRule *const rule = TgGetPanelRule();
  const double scale = Normaliser(rows);
  TgQuad squares[TG_PANEL_QUADS] = {{0}}, modes = {0};
  for (int n = 0; n < count; n++) {
    const double norm = 1.0 / (2 * n + 1);
    TgQuad parts[TG_QUAD] = {{0}};
    for (int quad = 0; quad < TG_PANEL_QUADS; quad++) {
      const TgQuad values = scale * ((const TgQuad *)rows[n])[quad];
      squares[quad] += norm * values * values;
      for (int i = 0; i < TG_QUAD; i++)
        parts[i] += rule->probes[TG_QUAD * quad + i] * rows[n][TG_QUAD * quad + i];
    }
    const TgQuad c = scale * (parts[0] + parts[1] + parts[2] + parts[3]);
    modes += norm * c * c;
  }
  double whole = 0, mean_h = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    whole += rule->weights[node] * panel->h[node] * squares[node / TG_QUAD][node % TG_QUAD];
    mean_h += rule->weights[node] * panel->h[node];
  }
  const long double unit = 1 / ((long double)scale * scale);
  return (Spectrum){unit * whole / mean_h, unit * (modes[0] + modes[1]), unit * (modes[2] + modes[3])};
}

/* ---- The march ---- */

/* Near the tolerance, the error of a panel varies as about this power of its width. */
static const double ERROR_EXPONENT = 24;
/* The next panel aims a little below the tolerance. After a rejection it is narrower for sure, and after a
 * success the power above is trusted for a doubling at most. */
static const double SAFETY = 0.95, LEAST_SHRINKING = 0.85, MOST_GROWTH = 2;
/* Nodes any closer would be a few units of round-off apart. */
static const double SMALLEST_WIDTH = 1e-13;
/* Below this, a term may have lost digits to underflow. */
static const double SMALLEST_SIZE = 1e-250;
/* A resolved spectrum falls by thousands from degree 23 to 31; one that keeps this share has stopped falling.
 */
static const double LEVEL_SHARE = 0.05;
/* A tail below the first is rounding, whatever its shape. A level one is rounding below the second, which is
 * what cancellation leaves in the latest terms; or within the third times the noise that was seen before. */
static const double ROUND_OFF = 2e-15, LEVEL_ROUND_OFF = 1e-10, NOISE_SPREAD = 1e3;
/* Where noise hides the tail, the error is taken as at most this share of the tolerance, so that panels grow.
 */
static const double HIDDEN_SHARE = 1e-4;
/* A derivative whose square is below this share of its parent's is measured against that. */
static const long double VANISHING_SQUARE = 1e-6L;
/* By then a panel is at most half as wide, which would have cut a true tail by millions. */
enum { REJECTIONS_UNTIL_STUCK = 4 };

/* The quantities of one term. They start as zeros, and are kept for the whole march. */
typedef struct {
  Spectrum latest[TG_QUANTITY_COUNT];
  long double noise[TG_QUANTITY_COUNT]; /* the largest tail that narrower panels did not cure */
} Spectra;

typedef struct {
  TgPanel *panel;
  TgRecursion *recursion;
  int order, most_panels; /* the order is that of the result, for messages */
  int span, span_count, panel_count, rejections;
  double *spans, left, width; /* where the next panel starts, and how wide it may be */
  bool has_overflowed;
  double excess; /* the panel's largest expected interpolation error over its tolerance */
} March;

/* End the march also after a failure. */
static TgStatus BeginMarch(const TgChannel *channel, int max_k, March *march)
{
  march->panel = TgAllocateAligned(sizeof *march->panel);
  march->recursion = TgAllocateAligned(sizeof *march->recursion);
  if (!march->panel || !march->recursion) return TgOutOfMemory();
  *march->panel = (TgPanel){.channel = channel, .max_k = max_k, .jet_length = 2 * max_k + 5};
  TgRecursionPrepare(march->recursion, max_k);
  /* About what the sine gap needs for terms of this order. */
  march->width = TgCurveIsFlat(channel->gap) && TgChannelHasFlatBottom(channel) ? 1 : 2.0 / (max_k + 8);
  return TgChannelSpans(channel, &march->span_count, &march->spans);
}

static void EndMarch(March *march)
{
  TgFreeAligned(march->panel);
  TgFreeAligned(march->recursion);
  free(march->spans);
}

/* Places the first of the fewest equal panels that fill the span. False once the gap is covered. */
static bool PlaceNext(March *march)
{
  if (march->span == march->span_count) return false;
  const double left = march->left, end = march->spans[march->span + 1];
  const double count = ceil((end - left) / march->width);
  TgPanelPlace(march->panel, left, count <= 1 ? end : left + (end - left) / count);
  march->excess = 0;
  return true;
}

static void Judge(March *march, Spectrum spectrum, long double least_square, double tolerance,
                  long double *noise)
{
  if (!isfinite(spectrum.whole + spectrum.tail)) {
    march->has_overflowed = true;
    return;
  }
  const long double size = fmaxl(sqrtl(fmaxl(spectrum.whole, least_square)), SMALLEST_SIZE);
  const double middle = (double)(sqrtl(spectrum.middle) / size), tail = (double)(sqrtl(spectrum.tail) / size);

  /* A spectrum that has stopped falling is round-off, if it is small or narrower panels leave it as it is. */
  const bool is_level = tail > LEVEL_SHARE * middle;
  if (is_level && march->rejections >= REJECTIONS_UNTIL_STUCK) *noise = fmaxl(*noise, tail * size);
  const bool is_noise =
      tail < ROUND_OFF || (is_level && (tail < LEVEL_ROUND_OFF || tail * size < NOISE_SPREAD * *noise));
  /* Below the noise, extrapolate from degree 23 to degree 31. */
  const double expected = is_noise ? fmin(middle * cbrt(middle), HIDDEN_SHARE * tolerance) : tail;
  march->excess = fmax(march->excess, expected / tolerance);
}

/* Holds each quantity of a term to the tolerance, relative to its size on this panel. */
static void JudgeTerm(March *march, TgNodal *rows, int order, double tolerance, Spectra *spectra)
{
  /* Where the wall is flat, derivatives in x vanish: there they are measured against these. */
  static const TgQuantity parents[TG_QUANTITY_COUNT] = {
      [TG_PSI_Y] = TG_PSI_Y,  [TG_PSI_XY] = TG_PSI_Y,   [TG_PSI_XXY] = TG_PSI_Y,
      [TG_PSI_YY] = TG_PSI_Y, [TG_PSI_XYY] = TG_PSI_YY, [TG_PRESSURE] = TG_PSI_YY};
  for (TgQuantity q = 0; q < TG_QUANTITY_COUNT; q++)
    spectra->latest[q] = SpectrumOf(march->panel, order + 4, TgRowsOf(rows, order, q));
  for (TgQuantity q = 0; q < TG_QUANTITY_COUNT; q++)
    Judge(march, spectra->latest[q], VANISHING_SQUARE * spectra->latest[parents[q]].whole, tolerance,
          &spectra->noise[q]);
}

/* Moves on past a panel that is resolved. Otherwise it counts a rejection, and the next try is narrower. */
static TgStatus Step(March *march)
{
  const double left = march->left, right = march->panel->right, *const span = march->spans + march->span;
  const double factor = SAFETY * pow(fmax(march->excess, DBL_MIN), -1 / ERROR_EXPONENT);
  /* A panel that a short span has cut down says nothing against the width that was allowed. */
  const double kept = factor >= MOST_GROWTH && left == span[0] && right == span[1] ? march->width : 0;
  march->rejections = march->excess > 1 ? march->rejections + 1 : 0;
  march->width = fmax(kept, (right - left) * fmin(factor, march->rejections ? LEAST_SHRINKING : MOST_GROWTH));
  if (march->has_overflowed)
    return TgFail(TG_FAILED,
                  "the series to order %d overflows near x = %.6g; use a lower order or a smoother gap",
                  march->order, left);
  if (march->width < SMALLEST_WIDTH)
    return TgFail(TG_FAILED, "the series to order %d cannot be resolved near x = %.6g; use a smoother gap",
                  march->order, left);
  if (march->panel_count + march->span_count - march->span > march->most_panels)
    return TgFail(TG_FAILED,
                  "the series to order %d needs more than the limit of %d panels; use a lower order or a "
                  "smoother gap",
                  march->order, march->most_panels);
  if (!march->rejections) {
    march->panel_count++;
    march->left = right;
    march->span += right == span[1];
  }
  return TgProgressPoll();
}

/* The weight of a node in an integral over x. */
static long double Weight(const TgPanel *panel, int node)
{
  return TgGetPanelRule()->weights[node] * (long double)(panel->right - panel->left);
}

/* ---- The flux terms ----
 *
 * The paper's integral for Q^(2k) cancels to about one part in 4^k. This one does not.
 *
 * Write psi = alpha + Q beta, where alpha has the wall speeds and no flux, and beta has unit flux between
 * walls at rest. The pressure drop is dp = a(psi, beta), for the paper's bilinear form
 *
 *   a(psi, phi) = the integral of psi_yy phi_yy + 2 eps^2 psi_xy phi_xy + eps^4 psi_xx phi_xx,
 *
 * which gives either of dp and Q from the other. The form is stationary: cutting both series after the term m
 * changes it only at the term 2m + 2, once the wall speed that the cut drops from alpha is restored as a wall
 * integral.
 *
 * With G that dropped speed, a(alpha, beta) gains the integral of G (1 + eps^2 slope^2)^2 beta_yy along the
 * upper wall, less the same along the lower. With every flux known beforehand, a term at x depends only on
 * the walls' derivatives at x.
 */

/* Gauss quadrature of a product has about the square of its factors' interpolation error. */
static const double FLUX_TOLERANCE = 1e-9;
enum { MOST_FLUX_PANELS = 100000 };

/* A sum, and the sum of the sizes of its terms. */
typedef struct {
  long double value, size;
} Sum;

typedef struct {
  int max_k;
  TgNodal *alpha, *beta;        /* on the latest panel */
  Sum drive[TG_MAX_TERMS];      /* a(alpha, beta) */
  Sum resistance[TG_MAX_TERMS]; /* a(beta, beta) */
} Forms;

static void Add(Sum *sum, long double term)
{
  sum->value += term;
  sum->size += fabsl(term);
}

/* The integral over the panel's fluid of the product of two quantities, of which one has no more rows. */
TG_VECTOR_CLONES static long double InnerProduct(const TgPanel *panel, int count, TgNodal *a, TgNodal *b)
{
  const double scale_a = Normaliser(a), scale_b = Normaliser(b);
  TgNodal across = {0};
  for (int n = count - 1; n >= 0; n--) {
    const double weight = scale_a / (2 * n + 1);
    for (int node = 0; node < TG_PANEL_NODES; node++)
      across[node] += (weight * a[n][node]) * (scale_b * b[n][node]);
  }
  const double *const weights = TgGetPanelRule()->weights;
  long double integral = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++)
    integral += across[node] * panel->fine_h[node] * weights[node];
  return integral * (panel->right - panel->left) / scale_a / scale_b;
}

/* The coefficient of eps^(2k) in a(psi, phi), both cut after the term k/2. */
static void AddForm(const TgPanel *panel, int k, TgNodal *psi, TgNodal *phi, Sum *sum)
{
  static const TgQuantity derivatives[3] = {TG_PSI_YY, TG_PSI_XY, TG_PSI_XX};
  for (int power = 0; power < 3; power++)
    for (int i = 0; i <= k / 2; i++) {
      const int j = k - power - i;
      if (j < 0 || j > k / 2) continue;
      const long double integral =
          InnerProduct(panel, 2 * (i < j ? i : j) + 4, TgRowsOf(psi, 2 * i, derivatives[power]),
                       TgRowsOf(phi, 2 * j, derivatives[power]));
      Add(sum, power == 1 ? 2 * integral : integral);
    }
}

/* For each k, the coefficient in the integral of (g minus its cut series) (1 + eps^2 slope^2)^2 beta_yy along
 * the wall at s = 0 or 1. The lower wall's speed comes with a minus sign. */
static void AddDroppedWallSpeed(Forms *forms, const TgPanel *panel, int s, double speed)
{
  if (speed == 0) return;
  TgNodal beta_yy[TG_MAX_TERMS];
  for (int i = 0; i <= forms->max_k / 2; i++)
    TgRowsEvaluate(2 * i + 4, TgRowsOf(forms->beta, 2 * i, TG_PSI_YY), s, beta_yy[i]);
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const long double slope = s ? panel->top_slope[node] : panel->bottom_slope[node], w = slope * slope;
    if (slope == 0) continue;
    long double g[TG_MAX_TERMS] = {speed * Weight(panel, node)}, shear[TG_MAX_TERMS + 2] = {0};
    for (int j = 1; j <= forms->max_k; j++) g[j] = -g[j - 1] * w * (2 * j - 1) / (2 * j);
    for (int i = 0; i <= forms->max_k / 2; i++) {
      shear[i] += beta_yy[i][node];
      shear[i + 1] += 2 * w * beta_yy[i][node];
      shear[i + 2] += w * w * beta_yy[i][node];
    }
    for (int k = 1; k <= forms->max_k; k++)
      for (int j = k / 2 + 1; j <= k; j++) Add(&forms->drive[k], g[j] * shear[k - j]);
  }
}

static void AddToForms(Forms *forms, const TgPanel *panel)
{
  const TgSpeeds V = panel->channel->drive.speeds;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    /* Order 0 in closed form (eqn:Q0), so that opposite wall speeds give exactly 0. */
    const long double h = panel->fine_h[node], dx = Weight(panel, node);
    Add(&forms->drive[0], -6 * ((long double)V.bottom + V.top) * dx / (h * h));
    Add(&forms->resistance[0], 12 * dx / (h * h * h));
  }
  AddDroppedWallSpeed(forms, panel, 0, -V.bottom);
  AddDroppedWallSpeed(forms, panel, 1, V.top);
  for (int k = 1; k <= forms->max_k; k++) {
    AddForm(panel, k, forms->alpha, forms->beta, &forms->drive[k]);
    AddForm(panel, k, forms->beta, forms->beta, &forms->resistance[k]);
  }
}

/* Solves dp = drive + Q resistance, as power series, for the one that is not given. Each order of the factors
 * adds about a unit of round-off. */
static void Balance(const Forms *forms, TgDrive given, TgFluxTerms *terms)
{
  *terms = (TgFluxTerms){.flux = {0}};
  const bool finds_flux = given.kind == TG_DRIVE_DP;
  (finds_flux ? terms->dp : terms->flux)[0] = given.value;
  const long double divisor = finds_flux ? -forms->resistance[0].value : 1;
  for (int k = 0; k <= forms->max_k; k++) {
    Sum sum = forms->drive[k];
    Add(&sum, -terms->dp[k]);
    for (int l = 0; l <= k; l++) {
      sum.value += terms->flux[l] * forms->resistance[k - l].value;
      sum.size += fabsl(terms->flux[l]) * forms->resistance[k - l].size;
    }
    (finds_flux ? terms->flux : terms->dp)[k] = sum.value / divisor + 0;
    terms->error[k] = (k + 2) * DBL_EPSILON * sum.size / fabsl(divisor);
  }
}

static TgNodal *AllocateRows(int max_k)
{
  return TgAllocateAligned(TgRowsBefore(2 * max_k + 2) * sizeof(TgNodal));
}

TgStatus TgFluxTermsCompute(const TgChannel *channel, int max_k, TgFluxTerms *flux)
{
  static const long double no_flux[TG_MAX_TERMS] = {0}, unit_flux[TG_MAX_TERMS] = {1};
  Forms forms = {.max_k = max_k, .alpha = AllocateRows(max_k / 2), .beta = AllocateRows(max_k / 2)};
  Spectra spectra[2][TG_MAX_TERMS] = {0};
  March march = {.order = 2 * max_k, .most_panels = MOST_FLUX_PANELS};
  TgStatus status = forms.alpha && forms.beta ? BeginMarch(channel, max_k / 2, &march) : TgOutOfMemory();
  while (!status && PlaceNext(&march)) {
    TgRecursionRun(march.recursion, march.panel, channel->drive.speeds, no_flux, forms.alpha);
    TgRecursionRun(march.recursion, march.panel, (TgSpeeds){0, 0}, unit_flux, forms.beta);
    for (int k = 0; k <= max_k / 2; k++) {
      JudgeTerm(&march, forms.alpha, 2 * k, FLUX_TOLERANCE, &spectra[0][k]);
      JudgeTerm(&march, forms.beta, 2 * k, FLUX_TOLERANCE, &spectra[1][k]);
    }
    status = Step(&march);
    if (!status && !march.rejections) AddToForms(&forms, march.panel);
  }
  if (!status) Balance(&forms, channel->drive, flux);
  EndMarch(&march);
  TgFreeAligned(forms.alpha);
  TgFreeAligned(forms.beta);
  return status;
}

/* ---- The table ---- */

static const double MOST_TABLE_BYTES = 2e9;

/* The size allowed to the last Legendre coefficients in x. A term matters less the later it is. */
static const double FIRST_TOLERANCE = 2e-14, LAST_TOLERANCE = 1e-11;

/* One term's integrals over the panels kept so far. */
typedef struct {
  Spectra spectra;
  long double squares[TG_QUANTITY_COUNT], tails[TG_QUANTITY_COUNT], h2_psi_xxxx_square;
  long double wall_pressure; /* at the right end of the last panel */
  long double pressure, shear;
} Totals;

typedef struct {
  TgTerms *table;
  size_t capacities[3];
  long double area, moment; /* the integrals of 1 and of x over the fluid */
  Totals totals[TG_MAX_TERMS];
} Builder;

/* Completes the pressure with its values on the lower wall, starting from 0 at x = 0. */
static void AddWallPressure(const TgPanel *panel, const double *gradient, long double at_left, double *mean)
{
  const TgPanelRule *const rule = TgGetPanelRule();
  TgNodal rise = {0};
  for (int j = 0; j < TG_PANEL_NODES; j++)
    for (int i = 0; i < TG_PANEL_NODES; i++) rise[i] += rule->antiderivative[j][i] * gradient[j];
  for (int i = 0; i < TG_PANEL_NODES; i++)
    mean[i] += (double)(at_left + (panel->right - panel->left) * rise[i]);
}

static void AddToTotals(const March *march, TgNodal *rows, int k, long double area, Totals *totals)
{
  const TgPanel *const panel = march->panel;
  for (TgQuantity q = 0; q < TG_QUANTITY_COUNT; q++) {
    totals->squares[q] += area * totals->spectra.latest[q].whole;
    totals->tails[q] += area * totals->spectra.latest[q].tail;
  }
  totals->h2_psi_xxxx_square += area * SpectrumOf(panel, 2 * k + 4, march->recursion->h2_psi_xxxx[k]).whole;
  TgNodal shear;
  TgRowsEvaluate(2 * k + 4, TgRowsOf(rows, 2 * k, TG_PSI_YY), 0, shear);
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const long double dx = Weight(panel, node);
    totals->wall_pressure += dx * march->recursion->wall_pressure_gradient[k][node];
    totals->pressure += dx * panel->h[node] * TgRowsOf(rows, 2 * k, TG_PRESSURE)[0][node];
    totals->shear += dx * shear[node];
  }
}

/* The table takes *rows, and leaves NULL. */
static TgStatus KeepPanel(Builder *builder, const March *march, TgNodal **rows)
{
  const TgPanel *const panel = march->panel;
  TgTerms *const table = builder->table;
  const size_t index = (size_t)table->panel_count;
  if (TgGrow(&table->breaks, sizeof(double), index + 2, &builder->capacities[0]) ||
      TgGrow(&table->h, sizeof(TgNodal), index + 1, &builder->capacities[1]) ||
      TgGrow(&table->panels, sizeof(TgNodal *), index + 1, &builder->capacities[2]))
    return TgOutOfMemory();
  long double area = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const long double part = Weight(panel, node) * panel->h[node];
    area += part;
    builder->moment += part * (panel->left + (panel->right - panel->left) * TgGetPanelRule()->points[node]);
  }
  builder->area += area;
  for (int k = 0; k <= panel->max_k; k++) AddToTotals(march, *rows, k, area, &builder->totals[k]);
  table->breaks[index] = panel->left;
  table->breaks[index + 1] = panel->right;
  memcpy(table->h + index * TG_PANEL_NODES, panel->h, sizeof panel->h);
  table->panels[table->panel_count++] = *rows;
  *rows = NULL;
  return TG_OK;
}

static void FinishTerm(const Builder *builder, const TgFluxTerms *flux, int k)
{
  const Totals *const totals = &builder->totals[k];
  for (int panel = 0; panel < builder->table->panel_count; panel++) {
    double *const mean = *TgRowsOf(builder->table->panels[panel], 2 * k, TG_PRESSURE);
    for (int node = 0; node < TG_PANEL_NODES; node++)
      mean[node] = (double)(mean[node] - totals->pressure / builder->area);
  }
  TgTerm *const term = &builder->table->term[k];
  *term = (TgTerm){.flux = (double)flux->flux[k],
                   .dp = (double)flux->dp[k],
                   .shear_bottom = (double)totals->shear,
                   .velocity_norm = (double)sqrtl(totals->squares[TG_PSI_Y] + totals->squares[TG_PSI_YY]),
                   .psi_xx_norm = (double)sqrtl(totals->squares[TG_PSI_XX]),
                   .h2_psi_xxxx_norm = (double)sqrtl(totals->h2_psi_xxxx_square)};
  for (TgQuantity q = 0; q < TG_QUANTITY_COUNT; q++) {
    /* The pressure's failure to fall by dp checks the flux against the recursion. */
    const long double jump = q == TG_PRESSURE ? totals->wall_pressure + flux->dp[k] : 0;
    const long double norm = sqrtl(totals->squares[q]);
    const long double error = sqrtl(totals->tails[q] + builder->area * jump * jump);
    term->norms[q] = (double)norm;
    term->errors[q] = (double)error;
    if (norm > 0) term->resolution_error = fmax(term->resolution_error, (double)(error / norm));
  }
}

/* Finds the terms on the march's panel, and judges them. *rows is allocated if it is NULL. */
static TgStatus TryPanel(Builder *builder, March *march, const TgFluxTerms *flux, TgNodal **rows)
{
  const TgPanel *const panel = march->panel;
  if (!*rows) *rows = AllocateRows(panel->max_k);
  if (!*rows) return TgOutOfMemory();
  TgRecursionRun(march->recursion, panel, panel->channel->drive.speeds, flux->flux, *rows);
  for (int k = 0; k <= panel->max_k; k++) {
    const double lateness = k / fmax(1, panel->max_k);
    AddWallPressure(panel, march->recursion->wall_pressure_gradient[k], builder->totals[k].wall_pressure,
                    *TgRowsOf(*rows, 2 * k, TG_PRESSURE));
    JudgeTerm(march, *rows, 2 * k, FIRST_TOLERANCE * pow(LAST_TOLERANCE / FIRST_TOLERANCE, lateness),
              &builder->totals[k].spectra);
  }
  return Step(march);
}

TgStatus TgTermsCreate(const TgChannel *channel, int max_k, const TgFluxTerms *flux, TgTerms **terms)
{
  const double panel_bytes = (double)(TgRowsBefore(2 * max_k + 2) * sizeof(TgNodal));
  Builder builder = {.table = calloc(1, sizeof(TgTerms))};
  March march = {.order = 2 * max_k, .most_panels = (int)(MOST_TABLE_BYTES / panel_bytes)};
  TgNodal *rows = NULL;
  TgStatus status = builder.table ? BeginMarch(channel, max_k, &march) : TgOutOfMemory();
  while (!status && PlaceNext(&march)) {
    status = TryPanel(&builder, &march, flux, &rows);
    if (!status && !march.rejections) status = KeepPanel(&builder, &march, &rows);
  }
  TgFreeAligned(rows);
  EndMarch(&march);
  *terms = status ? NULL : builder.table;
  if (!*terms) {
    TgTermsDestroy(builder.table);
    return status;
  }
  builder.table->max_order = 2 * max_k;
  builder.table->centroid = (double)(builder.moment / builder.area);
  for (int k = 0; k <= max_k; k++) FinishTerm(&builder, flux, k);
  return TG_OK;
}

void TgTermsDestroy(TgTerms *terms)
{
  if (!terms) return;
  for (int panel = 0; panel < terms->panel_count; panel++) TgFreeAligned(terms->panels[panel]);
  free(terms->panels);
  free(terms->breaks);
  free(terms->h);
  free(terms);
}
