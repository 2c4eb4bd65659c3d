#include "expansion/series.h"

#include <stdatomic.h>

#include "expansion/panel.h"
#include "text/arrays.h"

static const int TABLE_ORDERS[] = {0, 6, 12, 16, 20, 22, 24, 32, 42, 52, TG_MAX_TERM_ORDER};
enum { TABLE_LENGTHS = sizeof TABLE_ORDERS / sizeof *TABLE_ORDERS };

/* All that costs anything is found when it is first needed. */
struct TgSeries {
  atomic_int references;
  TgChannel channel;
  double speed_scale;
  TgFluxTerms *fluxes[TABLE_LENGTHS];
  TgTerms *tables[TABLE_LENGTHS];
  bool has_integrals;
  TgEnclosure integrals[3];
  int radius_count;
  TgEnclosure radii[TG_MAX_ORDER / 2 + 1];
};

/* TgSeriesFlux owns up to a larger relative error than this. */
static const double FLUX_TOLERANCE = 1e-8;

/* Reynolds' flux for the drive alone, which is dp/(12 I3), to a few digits. */
static double DrivenFlux(const TgChannel *channel)
{
  const TgDrive drive = channel->drive;
  if (drive.kind == TG_DRIVE_FLUX || drive.value == 0) return drive.value;
  const TgPanelRule *const rule = TgGetPanelRule();
  const double *breaks;
  const int count = TgCurveSpans(channel->gap, &breaks);
  double I3 = 0;
  for (int i = 0; i < count; i++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double width = breaks[i + 1] - breaks[i];
      double h;
      TgCurveTaylor(channel->gap, breaks[i] + width * rule->points[node], 1, &h);
      I3 += width * rule->weights[node] / (h * h * h);
    }
  return drive.value / (12 * I3);
}

/* Walls alone carry a flux of about half their speed times the smallest gap. */
static double SpeedScale(const TgChannel *channel)
{
  const TgSpeeds V = channel->drive.speeds;
  return fabs(V.bottom) + fabs(V.top) + 2 * fabs(DrivenFlux(channel)) / TgCurveMinimum(channel->gap).value;
}

TgStatus TgSeriesOfChannel(const TgChannel *channel, TgSeries **series)
{
  const TgDrive drive = channel->drive;
  *series = NULL;
  if (!isfinite(drive.speeds.bottom) || !isfinite(drive.speeds.top))
    return TgFail(TG_BAD_INPUT, "the wall speeds must be finite");
  if (!isfinite(drive.value)) return TgFail(TG_BAD_INPUT, "the pressure drop or the flux must be finite");
  const TgStatus status = TgChannelCheck(channel);
  if (status) return status;
  TgSeries *created = *series = calloc(1, sizeof *created);
  if (!created) return TgOutOfMemory();
  created->references = 1;
  created->channel = TgChannelRetain(channel);
  created->speed_scale = SpeedScale(channel);
  return TG_OK;
}

TgStatus TgSeriesCreate(const TgGap *gap, TgSpeeds speeds, TgSeries **series)
{
  if (series) *series = NULL;
  if (!gap || !series) return TgFail(TG_BAD_INPUT, "a series needs a gap, and a place for the result");
  const TgChannel channel = TgPaperChannel(gap, speeds);
  return TgSeriesOfChannel(&channel, series);
}

TgSeries *TgSeriesRetain(TgSeries *series)
{
  atomic_fetch_add(&series->references, 1);
  return series;
}

void TgSeriesDestroy(TgSeries *series)
{
  if (!series || atomic_fetch_sub(&series->references, 1) > 1) return;
  for (int i = 0; i < TABLE_LENGTHS; i++) {
    free(series->fluxes[i]);
    TgTermsDestroy(series->tables[i]);
  }
  TgChannelRelease(&series->channel);
  free(series);
}

const TgChannel *TgSeriesChannel(const TgSeries *series)
{
  return &series->channel;
}

const TgGap *TgSeriesGap(const TgSeries *series)
{
  return series->channel.gap;
}

TgSpeeds TgSeriesSpeeds(const TgSeries *series)
{
  return series->channel.drive.speeds;
}

double TgSeriesSpeedScale(const TgSeries *series)
{
  return series->speed_scale;
}

TgStatus TgSeriesIntegrals(TgSeries *series, const TgEnclosure **integrals)
{
  const TgStatus status =
      series->has_integrals ? TG_OK : TgGapIntegrals(series->channel.gap, series->integrals);
  series->has_integrals = !status;
  *integrals = series->integrals;
  return status;
}

TgStatus TgSeriesRadii(TgSeries *series, int max_k, const TgEnclosure **radii)
{
  *radii = series->radii;
  TgStatus status = TgCheckOrder(2 * max_k, TG_MAX_ORDER);
  if (status || max_k < series->radius_count) return status;
  status = TgGapRadii(series->channel.gap, max_k, series->radii);
  series->radius_count = status ? 0 : max_k + 1;
  return status;
}

double TgSeriesSeamMismatch(TgSeries *series, double eps)
{
  return TgChannelSeamMismatch(&series->channel, eps);
}

/* Moving a wall by a share of the gap changes the shear by that share, and a parabola's is 6 times its mean
 * speed over the gap. The change reaches about a gap along the wall. */
double TgSeriesSeamError(TgSeries *series, double eps)
{
  return 6 * series->speed_scale / sqrt(TgCurveMinimum(series->channel.gap).value) *
         TgSeriesSeamMismatch(series, eps);
}

bool TgSeriesIsExact(const TgSeries *series)
{
  const TgChannel *const channel = &series->channel;
  return (TgCurveIsFlat(channel->gap) && TgChannelHasFlatBottom(channel)) || !TgChannelIsDriven(channel);
}

TgStatus TgCheckOrder(int order, int limit)
{
  if (order >= 0 && order <= limit && order % 2 == 0) return TG_OK;
  return TgFail(TG_BAD_INPUT, "order %d: must be even, from 0 to %d", order, limit);
}

static int ShortestTable(int order)
{
  int table = 0;
  while (TABLE_ORDERS[table] < order) table++;
  return table;
}

static TgStatus RequireFluxes(TgSeries *series, int table)
{
  if (series->fluxes[table]) return TG_OK;
  TgFluxTerms *flux = malloc(sizeof *flux);
  if (!flux) return TgOutOfMemory();
  const TgStatus status = TgFluxTermsCompute(&series->channel, TABLE_ORDERS[table] / 2, flux);
  if (status) free(flux);
  else series->fluxes[table] = flux;
  return status;
}

TgStatus TgSeriesTerms(TgSeries *series, int order, const TgTerms **terms)
{
  *terms = NULL;
  TgStatus status = TgCheckOrder(order, TG_MAX_TERM_ORDER);
  if (status) return status;
  const int table = ShortestTable(order);
  status = RequireFluxes(series, table);
  if (!status && !series->tables[table])
    status = TgTermsCreate(&series->channel, TABLE_ORDERS[table] / 2, series->fluxes[table],
                           &series->tables[table]);
  *terms = series->tables[table];
  return status;
}

TgStatus TgSeriesTermsBeyond(TgSeries *series, int order, const TgTerms **terms)
{
  if (!TgChannelHasCorners(&series->channel) && !TgSeriesTerms(series, order + 2, terms)) return TG_OK;
  return TgSeriesTerms(series, order, terms);
}

TgStatus TgSeriesFluxTerm(TgSeries *series, int order, TgFluxTerm *term)
{
  TgStatus status = TgCheckOrder(order, TG_MAX_ORDER);
  if (!status) status = RequireFluxes(series, ShortestTable(order));
  if (status) return status;
  const TgFluxTerms *terms = series->fluxes[ShortestTable(order)];
  const double error = (double)terms->error[order / 2];
  const bool finds_flux = series->channel.drive.kind == TG_DRIVE_DP;
  *term = (TgFluxTerm){(double)terms->flux[order / 2], (double)terms->dp[order / 2], finds_flux ? error : 0,
                       finds_flux ? 0 : error};
  if (isfinite(term->Q) && isfinite(term->dp) && isfinite(error)) return TG_OK;
  return TgFail(TG_FAILED, "the flux term of order %d overflows; use a lower order or a smoother gap", order);
}

TgStatus TgSeriesFlux(TgSeries *series, int order, double *flux)
{
  if (!series || !flux)
    return TgFail(TG_BAD_INPUT, "TgSeriesFlux: the series or the place for the flux is NULL");
  TgFluxTerm term = {0};
  const TgStatus status = TgSeriesFluxTerm(series, order, &term);
  *flux = term.Q;
  if (status || term.Q_error <= FLUX_TOLERANCE * fabs(term.Q)) return status;
  return TgFail(TG_INACCURATE, "the flux term of order %d nearly cancels: it is %.3g, give or take %.1g",
                order, term.Q, term.Q_error);
}

/* For 0 <= x <= 1. */
static double Evaluate(const TgTerms *terms, int order, TgQuantity quantity, double x, double s)
{
  const int panel = TgFindInterval(terms->panel_count, terms->breaks, x);
  const double *const ends = terms->breaks + panel;
  TgNodal values;
  TgRowsEvaluate(order + 4, TgRowsOf(terms->panels[panel], order, quantity), s, values);
  return TgPanelInterpolate(values, (x - ends[0]) / (ends[1] - ends[0]));
}

TgStatus TgSeriesTermFromTable(const TgTerms *terms, int order, double x, double s, TgFields *term)
{
  if (!isfinite(x) || !(s >= 0 && s <= 1))
    return TgFail(TG_BAD_INPUT, "(x, s) = (%g, %g): x must be finite, and s from 0 to 1", x, s);
  const TgStatus status = TgCheckOrder(order, terms->max_order);
  if (status) return status;
  const double periods = floor(x);
  x -= periods;
  /* eqn:uvp:from:psi */
  term->u = Evaluate(terms, order, TG_PSI_Y, x, s);
  term->v = 0 - Evaluate(terms, order, TG_PSI_X, x, s);
  term->omega =
      0 - Evaluate(terms, order, TG_PSI_YY, x, s) - (order ? Evaluate(terms, order - 2, TG_PSI_XX, x, s) : 0);
  term->p = Evaluate(terms, order, TG_PRESSURE, x, s) - terms->term[order / 2].dp * periods;
  return TG_OK;
}

TgStatus TgSeriesTerm(TgSeries *series, int order, double x, double s, TgFields *term)
{
  if (!series || !term)
    return TgFail(TG_BAD_INPUT, "TgSeriesTerm: the series or the place for the term is NULL");
  const TgTerms *terms;
  TgStatus status = TgCheckOrder(order, TG_MAX_ORDER);
  if (!status) status = TgSeriesTerms(series, order, &terms);
  return status ? status : TgSeriesTermFromTable(terms, order, x, s, term);
}

/* ---- Where to stop ---- */

/* The tables to try in turn, each to an order that lets the one before it be judged. */
static const int TRIED_ORDERS[] = {6, 12, 24, TG_MAX_ORDER + 2};

/* A table's cost goes as its panels times the cube of its order. This much is about a second's worth. */
static const double MOST_WORK = 1e7;

/* The terms wobble: they have passed their smallest once this many have been larger. */
enum { RISING_TERMS = 4 };

TgBestOrder TgFindBestOrder(const TgTerms *terms, double eps)
{
  int best = 0;
  long double smallest = INFINITY;
  for (int order = 0; order < terms->max_order; order += 2) {
    const long double next = powl(eps, order + 2) * terms->term[order / 2 + 1].velocity_norm;
    if (order > 0 && !(next < smallest)) continue;
    smallest = next;
    best = order;
  }
  return (TgBestOrder){best, (double)smallest, best == terms->max_order - 2};
}

static bool SettlesEveryEps(const TgTerms *terms, int count, const double *eps)
{
  for (int i = 0; i < count; i++)
    if (TgFindBestOrder(terms, eps[i]).order + 2 + 2 * RISING_TERMS > terms->max_order) return false;
  return true;
}

TgStatus TgChooseTerms(TgSeries *series, int least_order, int count, const double *eps, const TgTerms **terms)
{
  const TgStatus status = TgSeriesTerms(series, TRIED_ORDERS[0], terms);
  for (size_t i = 1; !status && i < sizeof TRIED_ORDERS / sizeof *TRIED_ORDERS; i++) {
    const TgTerms *longer;
    if ((*terms)->max_order >= least_order && SettlesEveryEps(*terms, count, eps)) break;
    if ((*terms)->panel_count * pow(TRIED_ORDERS[i], 3) > MOST_WORK) break;
    if (TgSeriesTerms(series, TRIED_ORDERS[i], &longer)) break;
    *terms = longer;
  }
  return status;
}
