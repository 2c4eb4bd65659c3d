/* The theorems, on spaces that are far too coarse: each field lies within its distance of a fine solve that
 * starts from another order. */
#include <stdio.h>

#include "base/legendre.h"
#include "channels.h"
#include "ritz/ritz.h"
#include "text/status.h"

enum { ALONG = 24, ACROSS = 48, ROWS = 3 };

static TgRitz *Solve(TgSeries *series, double eps, int order, TgRitzDegrees degrees)
{
  static const int orders[ROWS - 1] = {0, 2};
  TgRitzProblem problem = {TgSeriesChannel(series), eps, .order = order, .order_count = ROWS - 1,
                           .orders = orders};
  TgRitz *ritz;
  assert_ok(TgSeriesTerms(series, 4, &problem.terms));
  assert_ok(TgRitzCreate(&problem, degrees, &ritz));
  assert_ok(TgRitzRefine(ritz, INFINITY));
  return ritz;
}

/* The norms of the difference of two flows, by a quadrature of this test's own. */
static void Distances(const TgChannel *channel, double eps, const TgRitz *coarse, const TgRitz *fine,
                      double *norms)
{
  double t[ALONG], dt[ALONG], s[ACROSS], ds[ACROSS], x[ACROSS];
  TgGaussRule(ALONG, t, dt);
  TgGaussRule(ACROSS, s, ds);
  const double *const breaks = TgRitzBreaks(fine), e2 = eps * eps;
  for (int i = 0, count = ALONG * TgRitzGetState(fine).panels; i < count; i++) {
    const double *const ends = breaks + i / ALONG;
    double h;
    for (int j = 0; j < ACROSS; j++) x[j] = ends[0] + (ends[1] - ends[0]) * t[i % ALONG];
    TgCurveTaylor(channel->gap, x[0], 1, &h);
    TgRitzPoint a[ACROSS], b[ACROSS];
    assert_ok(TgRitzSample(coarse, ACROSS, x, s, 1, a));
    assert_ok(TgRitzSample(fine, ACROSS, x, s, 1, b));
    for (int j = 0; j < ACROSS; j++) {
      const double area = h * (ends[1] - ends[0]) * dt[i % ALONG] * ds[j];
      const double u = pow(a[j].psi_y - b[j].psi_y, 2), v = pow(a[j].psi_x - b[j].psi_x, 2);
      norms[TG_RITZ_VELOCITY] +=
          area * (u + e2 * v + pow(a[j].psi_yy - b[j].psi_yy, 2) +
                  2 * e2 * pow(a[j].psi_xy - b[j].psi_xy, 2) + e2 * e2 * pow(a[j].psi_xx - b[j].psi_xx, 2));
      norms[TG_RITZ_OMEGA] += area * pow(a[j].omega - b[j].omega, 2);
      norms[TG_RITZ_P] += area * pow(a[j].p - b[j].p, 2);
      norms[TG_RITZ_U] += area * u;
      norms[TG_RITZ_V] += area * v;
    }
  }
  for (int m = 0; m < TG_RITZ_Q; m++) norms[m] = sqrt(norms[m]);
}

/* Raises used[m] to the share of its distance that each measure takes. */
static void Compare(TgSeries *series, double eps, const TgRitz *coarse, const TgRitz *fine, double *used)
{
  TgRitzRow a[ROWS], b[ROWS];
  double distances[TG_RITZ_MEASURES] = {0};
  assert_ok(TgRitzMeasureRows(coarse, a));
  assert_ok(TgRitzMeasureRows(fine, b));
  Distances(TgSeriesChannel(series), eps, coarse, fine, distances);
  const long double eta = TgRitzGetState(coarse).eta + TgRitzGetState(fine).eta;
  for (TgRitzMeasure m = 0; m < TG_RITZ_MEASURES; m++)
    for (int row = 0; row < ROWS; row++) {
      const long double slack = a[row].slack[m] + b[row].slack[m],
                        allowed = TgRitzConstant(coarse, m) * eta + slack;
      const long double apart = fabsl(a[row].value[m] - b[row].value[m]);
      assert_between((double)apart, 0, (double)(allowed + a[row].change[m] + b[row].change[m]));
      if (row > 0 || allowed == 0) continue;
      const double distance = m < TG_RITZ_Q ? distances[m] : (double)apart;
      assert_between(distance, 0, (double)allowed);
      used[m] = fmax(used[m], (double)(distance / allowed));
    }
}

/* A bump or a ripple on either wall, of a width from 0.003 to 0.2 and a height from 1e-10 of that to a slope
 * of about one. Gaps close to 0.01. */
static TgSeries *RandomChannel(int trial, uint64_t *seed)
{
  const double width = (trial % 2 ? 0.02 : 0.003) * pow(trial % 2 ? 10 : 66, Uniform(seed));
  const double height = 0.3 * width * pow(1e-10, pow(Uniform(seed), 2)), place = Uniform(seed);
  const double narrowest = pow(100, -pow(Uniform(seed), 2)), wave = 0.2 * Uniform(seed);
  char feature[128], bottom[256], gap[256];
  if (trial % 2)
    (void)snprintf(feature, sizeof feature, "%g*(1+sin(%d*pi*x+%g))", height, 2 * (int)(0.4 / width), place);
  else (void)snprintf(feature, sizeof feature, "%g*exp(-(sin(pi*(x-%g))/%g)^2)", height, place, width);
  (void)snprintf(bottom, sizeof bottom, "%g*cos(2*pi*x)+%s", trial % 3 ? wave : 0,
                 trial % 4 < 2 ? "0" : feature);
  (void)snprintf(gap, sizeof gap, "%g+0.3*(1+sin(2*pi*x+%g))+%s", 0.5 * narrowest, 6 * Uniform(seed),
                 trial % 4 < 2 ? feature : "0");
  TgDrive drive = {.kind = trial % 5 == 1 ? TG_DRIVE_FLUX : TG_DRIVE_DP};
  drive.speeds.bottom = 2 * Uniform(seed) - 1;
  drive.speeds.top = 2 * Uniform(seed) - 1;
  drive.value = (2 * Uniform(seed) - 1) * (drive.kind == TG_DRIVE_FLUX ? narrowest : 10);
  return Series(bottom, gap, drive);
}

static void CoarseSpacesAreWideAndTrue(void **state)
{
  (void)state;
  const int trials = getenv("THINGAP_LONG_TESTS") ? 200 : 20;
  uint64_t seed = 2009;
  double used[TG_RITZ_MEASURES] = {0};
  for (int trial = 0; trial < trials; trial++) {
    TgSeries *const series = RandomChannel(trial, &seed);
    const double eps = 1e-3 * pow(500, sqrt(Uniform(&seed)));
    const int order = 2 * (trial % 3) - 2;
    TgRitz *const coarse = Solve(series, eps, order, (TgRitzDegrees){7, 2 + trial % 4});
    TgRitz *const fine = Solve(series, eps,
                               order == 0   ? (eps < 0.05 ? 2 : TG_RITZ_NO_SERIES)
                               : eps < 0.01 ? 4
                                            : 0,
                               (TgRitzDegrees){15, 8});
    const TgStatus status = TgRitzRefine(fine, TgRitzGetState(coarse).eta / 30);
    assert_true(status == TG_OK || status == TG_INACCURATE);
    Compare(series, eps, coarse, fine, used);
    TgRitzDestroy(coarse);
    TgRitzDestroy(fine);
    TgSeriesDestroy(series);
  }
  print_message(
      "largest share of its distance: velocity %.2f, omega %.2f, p %.2f, u %.2f, v %.2f, Q %.2g, dp %.2g\n",
      used[TG_RITZ_VELOCITY], used[TG_RITZ_OMEGA], used[TG_RITZ_P], used[TG_RITZ_U], used[TG_RITZ_V],
      used[TG_RITZ_Q], used[TG_RITZ_DP]);
  /* The distances are near enough to the truth for a wrong constant to show. */
  assert_between(used[TG_RITZ_OMEGA], 0.8, 1);
  assert_between(used[TG_RITZ_P], 0.05, 1);
}

static void RefinementReachesRoundOff(void **state)
{
  (void)state;
  TgSeries *const series =
      Series("0.1*cos(4*pi*x)", "0.6+0.3*sin(2*pi*x)", (TgDrive){{1, -0.5}, TG_DRIVE_DP, .value = 2});
  TgRitz *const ritz = Solve(series, 0.2, 0, (TgRitzDegrees){11, 2});
  assert_ok(TgRitzRefine(ritz, 1e-11));
  assert_fails(TgRitzRefine(ritz, 1e-30), TG_INACCURATE, "");
  assert_between((double)TgRitzGetState(ritz).eta, 1e-17, 1e-12);
  TgRitzDestroy(ritz);
  TgSeriesDestroy(series);
}

static bool CancelAtTheSecondMessage(TgStepKind kind, const char *message, void *context)
{
  (void)kind;
  int *const messages = context;
  *messages += message != NULL;
  return *messages < 2;
}

static void RefinementReportsAndCanBeCancelled(void **state)
{
  (void)state;
  TgSeries *const series = Series("0", "0.6+0.3*sin(2*pi*x)", (TgDrive){.speeds = {1, 0}});
  TgRitz *const ritz = Solve(series, 1, TG_RITZ_NO_SERIES, (TgRitzDegrees){7, 2});
  int messages = 0;
  const TgWatcher before = TgProgressWatch((TgWatcher){CancelAtTheSecondMessage, &messages});
  assert_fails(TgRitzRefine(ritz, 1e-10), TG_FAILED, "cancel");
  TgProgressWatch(before);
  assert_int_equal(messages, 2);
  TgRitzDestroy(ritz);
  TgSeriesDestroy(series);
}

int main(void)
{
  const struct CMUnitTest tests[] = {cmocka_unit_test(CoarseSpacesAreWideAndTrue),
                                     cmocka_unit_test(RefinementReachesRoundOff),
                                     cmocka_unit_test(RefinementReportsAndCanBeCancelled)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
