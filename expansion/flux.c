/* The paper's integral for Q^(2k) cancels to about one part in 4^k. This one does not.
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
#include "expansion/passes.h"

#include <float.h>
#include <math.h>

#include "base/status.h"

/* Gauss quadrature of a product has about the square of its factors' interpolation error. */
static const double TOLERANCE = 1e-9;
enum { MAX_PANELS = 100000 };

/* A sum, and the sum of the sizes of its terms. */
typedef struct {
  long double value, size;
} Sum;

typedef struct {
  TgSpeeds speeds;
  int max_k;
  TgRecursion *recursions[2];
  TgTermSpectra spectra[2][TG_MAX_TERMS];
  const TgPanelTerm *alpha, *beta;
  Sum drive[TG_MAX_TERMS];      /* a(alpha, beta) */
  Sum resistance[TG_MAX_TERMS]; /* a(beta, beta) */
} Forms;

static void Add(Sum *sum, long double term)
{
  sum->value += term;
  sum->size += fabsl(term);
}

static void Attempt(void *context, const TgPanel *panel, TgVerdict *verdict)
{
  static const long double no_flux[TG_MAX_TERMS] = {0}, unit_flux[TG_MAX_TERMS] = {1};
  Forms *forms = context;
  forms->alpha = TgRecursionRun(forms->recursions[0], panel, forms->speeds, no_flux);
  forms->beta = TgRecursionRun(forms->recursions[1], panel, (TgSpeeds){0, 0}, unit_flux);
  for (int k = 0; k <= forms->max_k / 2; k++) {
    TgVerdictAddTerm(verdict, panel, k, &forms->alpha[k], TOLERANCE, &forms->spectra[0][k]);
    TgVerdictAddTerm(verdict, panel, k, &forms->beta[k], TOLERANCE, &forms->spectra[1][k]);
  }
}

/* The coefficient of eps^(2k) in a(psi, phi), both cut after the term k/2. */
static void AddForm(const TgPanel *panel, int k, const TgPanelTerm *psi, const TgPanelTerm *phi, Sum *sum)
{
  static const TgQuantity derivatives[3] = {TG_PSI_YY, TG_PSI_XY, TG_PSI_XX};
  for (int power = 0; power < 3; power++)
    for (int i = 0; i <= k / 2; i++) {
      const int j = k - power - i;
      if (j < 0 || j > k / 2) continue;
      const long double integral =
          TgPanelInnerProduct(panel, 2 * (i < j ? i : j) + 4, psi[i].quantity[derivatives[power]],
                              phi[j].quantity[derivatives[power]]);
      Add(sum, power == 1 ? 2 * integral : integral);
    }
}

/* For each k, the coefficient in the integral of (g minus its cut series) (1 + eps^2 slope^2)^2 beta_yy along
 * a wall. side is 1 above and -1 below, where it is also the sign of the odd Legendre polynomials. */
static void AddDroppedWallSpeed(Forms *forms, const TgPanel *panel, int node, int side)
{
  const double speed = side > 0 ? forms->speeds.top : forms->speeds.bottom;
  const long double slope = side > 0 ? panel->top_slope[node] : panel->bottom_slope[node], w = slope * slope;
  if (speed == 0 || slope == 0) return;
  long double g[TG_MAX_TERMS], shear[TG_MAX_TERMS + 2] = {0};
  g[0] = side * speed * panel->rule->weights[node] * (long double)(panel->right - panel->left);
  for (int j = 1; j <= forms->max_k; j++) g[j] = -g[j - 1] * w * (2 * j - 1) / (2 * j);
  for (int i = 0; i <= forms->max_k / 2; i++) {
    long double beta_yy = 0;
    for (int n = 0; n < 2 * i + 4; n++)
      beta_yy += (n % 2 ? side : 1) * forms->beta[i].quantity[TG_PSI_YY][n][node];
    shear[i] += beta_yy;
    shear[i + 1] += 2 * w * beta_yy;
    shear[i + 2] += w * w * beta_yy;
  }
  for (int k = 1; k <= forms->max_k; k++)
    for (int j = k / 2 + 1; j <= k; j++) Add(&forms->drive[k], g[j] * shear[k - j]);
}

static TgStatus Accept(void *context, const TgPanel *panel)
{
  Forms *forms = context;
  const long double speed_sum = (long double)forms->speeds.bottom + forms->speeds.top;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    /* Order 0 in closed form (eqn:Q0), so that opposite wall speeds give exactly 0. */
    const long double h = panel->fine_h[node], dx = panel->rule->weights[node] * (panel->right - panel->left);
    Add(&forms->drive[0], -6 * speed_sum * dx / (h * h));
    Add(&forms->resistance[0], 12 * dx / (h * h * h));
    for (int side = -1; side <= 1; side += 2) AddDroppedWallSpeed(forms, panel, node, side);
  }
  for (int k = 1; k <= forms->max_k; k++) {
    AddForm(panel, k, forms->alpha, forms->beta, &forms->drive[k]);
    AddForm(panel, k, forms->beta, forms->beta, &forms->resistance[k]);
  }
  return TG_OK;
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

TgStatus TgFluxTermsCompute(const TgSeriesInput *input, int max_k, TgFluxTerms *flux)
{
  Forms forms = {.speeds = input->channel.drive.speeds, .max_k = max_k};
  const TgMarch march = {input, max_k / 2, MAX_PANELS, &forms, Attempt, Accept};
  TgStatus status = TgRecursionCreate(march.max_k, &forms.recursions[0]);
  if (!status) status = TgRecursionCreate(march.max_k, &forms.recursions[1]);
  if (!status) status = TgMarchRun(&march, 2 * max_k);
  if (!status) Balance(&forms, input->channel.drive, flux);
  TgRecursionDestroy(forms.recursions[0]);
  TgRecursionDestroy(forms.recursions[1]);
  return status;
}
