/* bound = eps^(2k+2) (5 |psi^(2k)_xx| + |h^2 psi^(2k-2)_xxxx|) + 15 |V_1| |f|_(1/2,eps),
 *
 * where f = h^(-1/2) times the wall speed's tail, and the last norm weighs Fourier coefficients (eqn:H12).
 */
#include "expansion/sharp_bound.h"

#include <fftw3.h>
#include <math.h>

#include "base/legendre.h"
#include "base/status.h"
#include "expansion/series_state.h"
#include "expansion/tabulate.h"

enum { FEWEST_SAMPLES = 128, MOST_SAMPLES = 1 << 21 };

typedef struct {
  const TgTerms *terms;
  const TgPanelRule *rule;
  double eps;
  int order;
  long double norm; /* of f in L2, by the panels' Gauss rules */
} WallTerm;

/* Sums of |c_n|^2 for f/norm: plain, weighted, and weighted over the upper half of the frequencies. */
typedef struct {
  double plain, weighted, upper;
} Energy;

static long double WallFunction(const WallTerm *f, double h, double slope)
{
  return TgWallSpeedTail(f->eps * slope, f->order) / sqrt(h);
}

static long double GaussNorm(const WallTerm *f)
{
  const TgTerms *terms = f->terms;
  long double largest = 0, sum = 0; /* of squares over the largest, which cannot underflow */
  for (int i = 0; i < terms->panel_count * TG_PANEL_NODES; i++) {
    const double *breaks = terms->breaks + i / TG_PANEL_NODES;
    const long double size = fabsl(WallFunction(f, terms->h[i], terms->slope[i]));
    if (size > largest) {
      sum *= (largest / size) * (largest / size);
      largest = size;
    }
    if (size > 0)
      sum += (breaks[1] - breaks[0]) * f->rule->weights[i % TG_PANEL_NODES] * (size / largest) *
             (size / largest);
  }
  return largest * sqrtl(sum);
}

static double Sample(const WallTerm *f, double x)
{
  TgNodal weights;
  const int first = TG_PANEL_NODES * TgTermsLocate(f->terms, f->rule, x, weights);
  double h = 0, slope = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    h += weights[node] * f->terms->h[first + node];
    slope += weights[node] * f->terms->slope[first + node];
  }
  return (double)(WallFunction(f, h, slope) / f->norm);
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

static TgStatus HalfNorm(WallTerm *f, long double *norm)
{
  *norm = f->norm = GaussNorm(f);
  if (f->norm == 0 || !isfinite(f->norm)) return TG_OK;
  double *samples = NULL;
  Energy energy = {0};
  TgStatus status = TG_OK;
  for (int count = FirstSampleCount(f->terms); !status && count <= MOST_SAMPLES; count *= 2) {
    status = Resample(f, count, &samples);
    if (!status) status = MeasureEnergy(f->eps, count, samples, &energy);
    if (HasConverged(energy, 1e-11)) break;
  }
  fftw_free(samples);
  if (!status && !HasConverged(energy, 1e-6))
    status =
        TgFail(TG_FAILED, "the computable bound needs more than %d samples of the wall; use a smoother gap",
               MOST_SAMPLES);
  *norm *= sqrt(energy.weighted);
  return status;
}

TgStatus TgSeriesSharpBound(TgSeries *series, const TgTerms *terms, double eps, int order, long double *bound)
{
  *bound = 0;
  TgStatus status = TgCheckOrder(order, terms->max_order);
  if (status || TgSeriesIsExact(series)) return status;
  const int k = order / 2;
  const double top_speed = fabs(series->input.speeds.top);
  WallTerm f = {terms, &series->input.rule, eps, order, 0};
  long double wall = 0;
  if (top_speed > 0) status = HalfNorm(&f, &wall);
  const long double interior =
      5.0L * terms->term[k].psi_xx_norm + (k > 0 ? terms->term[k - 1].h2_psi_xxxx_norm : 0);
  *bound = powl(eps, order + 2) * interior + 15 * wall * top_speed;
  return status;
}
