#include "expansion/bounds.h"

#include "base/legendre.h"
#include "expansion/constants.h"
#include "expansion/series.h"
#include "text/status.h"

#include <fftw3.h>
#include <float.h>
#include <math.h>

/* Lets a gap whose maximum is 1 on paper exceed it by round-off. */
static const double HEIGHT_SLACK = 1e-12;

/* A formula that misses itself at the seam by round-off is still covered, while that is this far below the
 * bound. */
static const double SEAM_SHARE = 1e-6;

double TgTheoremScale(const TgGap *gap)
{
  const double h_max = TgCurveMaximum(gap).value;
  return h_max > 1 + HEIGHT_SLACK ? h_max : 1;
}

const char *TgTheoremObstacle(const TgChannel *channel)
{
  if (TgChannelHasCorners(channel)) return "the paper's bounds need smooth walls";
  if (!TgChannelHasFlatBottom(channel)) return "the paper's bounds are proved for a flat lower wall only";
  if (channel->drive.re > 0) return "the paper's bounds are proved only without inertia";
  return TgChannelIsPapers(channel) ? NULL : "the paper's bounds are proved only without a pressure drop";
}

TgStatus TgSeriesTheoremLimit(TgSeries *series, double *largest_eps)
{
  *largest_eps = 0;
  if (TgTheoremObstacle(TgSeriesChannel(series))) return TG_OK;
  const TgEnclosure *radii;
  const TgStatus status = TgSeriesRadii(series, 0, &radii);
  if (status) return status;
  const double range = radii[0].lower / 3;
  if (TgSeriesSeamMismatch(series, range) <= DBL_EPSILON) *largest_eps = range;
  return TG_OK;
}

double TgTheoremPressureFactor(const TgGap *gap)
{
  const double h_0 = TgCurveMinimum(gap).lower / TgTheoremScale(gap);
  return fmax(9 / sqrt(h_0), 9 / (4 * h_0 * sqrt(h_0)));
}

TgStatus TgSeriesAPrioriBounds(TgSeries *series, double eps, int order, long double *bound,
                               long double *bound_p)
{
  *bound = *bound_p = 0;
  TgStatus status = TgCheckOrder(order, TG_MAX_ORDER);
  if (!status && !(eps > 0 && isfinite(eps)))
    status = TgFail(TG_BAD_INPUT, "eps is %g; it must be positive and finite", eps);
  if (!status && TgTheoremObstacle(TgSeriesChannel(series))) *bound = *bound_p = NAN;
  if (status || isnan(*bound) || TgSeriesIsExact(series)) return status;

  const int k = order / 2;
  const TgEnclosure *integrals, *radii;
  status = TgSeriesIntegrals(series, &integrals);
  if (!status) status = TgSeriesRadii(series, k, &radii);
  if (status) return status;

  /* Each enclosure gives the end that makes the bound larger. I_m and r_k are those of h/H. */
  const long double H = TgTheoremScale(TgSeriesGap(series)), thickness = H * eps;
  const TgSpeeds V = TgSeriesSpeeds(series);
  const long double I1 = H * integrals[0].upper, I3 = H * H * H * integrals[2].upper, r = H * radii[k].lower;
  const long double rho = tg_universal_constants[k].rho, theta = tg_universal_constants[k].theta;
  const long double star = (fabsl(V.bottom) + fabsl(V.top)) *
                           (sqrtl(I1) + theta * thickness / r * sqrtl(I3)) *
                           powl(thickness / (rho * r), order + 2);
  const long double r_sum = H * radii[k].upper + 1 / r;
  *bound = H * star;
  *bound_p = TgTheoremPressureFactor(TgSeriesGap(series)) * r_sum * r_sum * star / (H * sqrtl(H));
  return TG_OK;
}

/* A bound below the range of doubles is still not 0. */
static double RoundBound(const TgSeries *series, long double bound)
{
  return bound < DBL_MIN && !TgSeriesIsExact(series) ? DBL_MIN : (double)bound;
}

TgStatus TgSeriesBoundsAmong(TgSeries *series, double eps, int order, int highest, TgBounds *bounds)
{
  long double bound, bound_p, bound_sharp = 0;
  double largest_eps;
  const TgTerms *terms;
  *bounds = (TgBounds){NAN, NAN, NAN, false};
  /* The highest order's radii then serve all. */
  TgStatus status = TgSeriesAPrioriBounds(series, eps, highest, &bound, &bound_p);
  if (!status) status = TgSeriesAPrioriBounds(series, eps, order, &bound, &bound_p);
  if (status || TgTheoremObstacle(TgSeriesChannel(series))) return status;
  status = TgSeriesTheoremLimit(series, &largest_eps);
  if (!status) status = TgSeriesTermsBeyond(series, highest, &terms);
  if (!status) status = TgSeriesSharpBound(series, terms, eps, order, &bound_sharp);
  if (status) return status;
  *bounds = (TgBounds){.bound = RoundBound(series, bound),
                       .bound_sharp = RoundBound(series, bound_sharp),
                       .bound_p = RoundBound(series, bound_p),
                       .within_theorem =
                           eps <= largest_eps && TgSeriesSeamError(series, eps) <= SEAM_SHARE * bound_sharp};
  return TG_OK;
}

TgStatus TgSeriesBounds(TgSeries *series, double eps, int order, TgBounds *bounds)
{
  if (!series || !bounds)
    return TgFail(TG_BAD_INPUT, "TgSeriesBounds: the series or the place for the bounds is NULL");
  return TgSeriesBoundsAmong(series, eps, order, order, bounds);
}

/* ---- The computable bound ----
 *
 * bound = eps^(2k+2) (5 |psi^(2k)_xx| + |h^2 psi^(2k-2)_xxxx|) + 15 |V_1| |f|_(1/2,eps),
 *
 * where f = h^(-1/2) times the wall speed's tail, and the last norm weighs Fourier coefficients (eqn:H12).
 * For the gap h/H at H eps, each part is sqrt(H) times as large, and the weights are those of H eps.
 */

enum { FEWEST_SAMPLES = 128, MOST_SAMPLES = 1 << 18 };
static const double TOLERANCE = 1e-11;

typedef struct {
  const TgGap *gap;
  const TgTerms *terms;
  double eps, H;
  int order;
  long double norm, slope_norm; /* of f and of H eps f' in L2, by the panels' Gauss rules */
} WallTerm;

/* Sums of |c_n|^2 for f/norm: plain, weighted, and weighted over the upper half of the frequencies. */
typedef struct {
  double plain, weighted, upper;
} Energy;

/* The squares themselves could underflow. */
static void MeasureOnPanels(WallTerm *f)
{
  const TgPanelRule *rule = TgGetPanelRule();
  for (int i = 0; i < f->terms->panel_count * TG_PANEL_NODES; i++) {
    const double *breaks = f->terms->breaks + i / TG_PANEL_NODES, width = breaks[1] - breaks[0];
    double h[3];
    TgCurveTaylor(f->gap, breaks[0] + width * rule->points[i % TG_PANEL_NODES], 3, h);
    const double root = sqrt(width * rule->weights[i % TG_PANEL_NODES] / h[0]), z = f->eps * h[1];
    const long double tail = TgWallSpeedTail(z, f->order);
    const long double slope =
        TgWallSpeedTailDerivative(z, f->order) * f->eps * f->eps * 2 * h[2] - tail * z / (2 * h[0]);
    f->norm = hypotl(f->norm, root * tail);
    f->slope_norm = hypotl(f->slope_norm, root * f->H * slope);
  }
}

static double Sample(const WallTerm *f, double x)
{
  double h[2];
  TgCurveTaylor(f->gap, x, 2, h);
  return (double)(TgWallSpeedTail(f->eps * h[1], f->order) / (sqrt(h[0]) * f->norm));
}

/* Replaces *samples, which is NULL or holds count/2 even samples of f/norm, by count of them. */
static TgStatus Resample(const WallTerm *f, int count, double **samples)
{
  double *coarse = *samples, *fine = *samples = fftw_alloc_real(count);
  for (int i = 0; fine && i < count; i++)
    fine[i] = coarse && i % 2 == 0 ? coarse[i / 2] : Sample(f, (double)i / count);
  fftw_free(coarse);
  return fine ? TG_OK : TgOutOfMemory();
}

static TgStatus MeasureEnergy(double eps, int count, double *samples, Energy *energy)
{
  fftw_complex *c = fftw_alloc_complex(count / 2 + 1);
  if (!c) return TgOutOfMemory();
  /* Without vector instructions, every processor gives the same bits. */
  fftw_make_planner_thread_safe();
  fftw_plan plan = fftw_plan_dft_r2c_1d(count, samples, c, FFTW_ESTIMATE | FFTW_NO_SIMD);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
  *energy = (Energy){0};
  for (int n = count / 2 - 1; n >= 0; n--) {
    const double square = (n > 0 ? 2 : 1) * (c[n][0] * c[n][0] + c[n][1] * c[n][1]) / count / count;
    energy->plain += square;
    energy->weighted += hypot(1, 2 * TG_PI * n * eps) * square;
    if (n == count / 4) energy->upper = energy->weighted;
  }
  fftw_free(c);
  return TG_OK;
}

/* Parseval's sum shows a peak that fell between the samples. */
static bool HasConverged(Energy energy, double tolerance)
{
  return energy.upper <= tolerance * energy.weighted && fabs(energy.plain - 1) < 1e-2;
}

/* Enough samples to see the narrowest panel, within reason. */
static int FirstSampleCount(const TgTerms *terms)
{
  int count = FEWEST_SAMPLES;
  for (int i = 0; i < terms->panel_count; i++)
    while (count < 1 << 14 && count * (terms->breaks[i + 1] - terms->breaks[i]) < 2) count *= 2;
  return count;
}

/* The norm of f lies between its L2 norm and sqrt(L2 norm times H1 norm). The latter serves where the two
 * differ by nothing beside `rest`, and where the wall has features too fine for the samples. */
static TgStatus HalfNorm(WallTerm *f, long double rest, long double *norm)
{
  MeasureOnPanels(f);
  *norm = sqrtl(f->norm) * sqrtl(hypotl(f->norm, f->slope_norm));
  if (!(*norm - f->norm > TOLERANCE * (rest + f->norm))) return TG_OK;
  const double tolerance = (double)fminl(TOLERANCE * (rest + f->norm) / *norm, 1e-4);
  double *samples = NULL;
  Energy energy = {0};
  TgStatus status = TG_OK;
  for (int count = FirstSampleCount(f->terms); !status && count <= MOST_SAMPLES; count *= 2) {
    status = Resample(f, count, &samples);
    if (!status) status = MeasureEnergy(f->H * f->eps, count, samples, &energy);
    if (HasConverged(energy, tolerance)) break;
  }
  fftw_free(samples);
  if (HasConverged(energy, fmax(tolerance, 1e-6))) *norm = f->norm * sqrt(energy.weighted);
  return status;
}

long double TgSharpBoundInterior(const TgTerms *terms, double eps, int order)
{
  const int k = order / 2;
  const double fourth = k > 0 ? terms->term[k - 1].h2_psi_xxxx_norm : 0;
  return powl(eps, order + 2) * (5.0L * terms->term[k].psi_xx_norm + fourth);
}

TgStatus TgSeriesSharpBound(TgSeries *series, const TgTerms *terms, double eps, int order, long double *bound)
{
  *bound = 0;
  TgStatus status = TgCheckOrder(order, terms->max_order);
  if (!status && TgTheoremObstacle(TgSeriesChannel(series))) *bound = NAN;
  if (status || isnan(*bound) || TgSeriesIsExact(series)) return status;
  const long double interior = TgSharpBoundInterior(terms, eps, order);
  const long double factor = 15.0L * fabs(TgSeriesSpeeds(series).top);
  const double H = TgTheoremScale(TgSeriesGap(series));
  WallTerm f = {.gap = TgSeriesGap(series), .terms = terms, .eps = eps, .H = H, .order = order};
  long double wall = 0;
  if (factor > 0) status = HalfNorm(&f, interior / factor, &wall);
  /* It is not a number only after an overflow. */
  *bound = isnan(wall) ? INFINITY : H * sqrtl(H) * (interior + factor * wall);
  return status;
}
