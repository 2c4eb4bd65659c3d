#include "expansion/series.h"

#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "base/status.h"
#include "expansion/passes.h"
#include "geometry/channel.h"

static const int TABLE_ORDERS[TG_TABLE_LENGTHS] = {0, 6, 12, 16, 20, 24, 32, 42, 52, TG_MAX_TERM_ORDER};

/* TgSeriesFlux owns up to a larger relative error than this. */
static const double FLUX_TOLERANCE = 1e-8;

/* Reynolds' flux for the drive alone, which is dp/(12 I3), to a few digits. */
static double DrivenFlux(const TgSeriesInput *input)
{
  const TgDrive drive = input->channel.drive;
  if (drive.kind == TG_DRIVE_FLUX || drive.value == 0) return drive.value;
  const double *breaks;
  const int count = TgCurveSpans(input->channel.gap, &breaks);
  double I3 = 0;
  for (int i = 0; i < count; i++)
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double width = breaks[i + 1] - breaks[i];
      double h;
      TgCurveTaylor(input->channel.gap, breaks[i] + width * input->rule.points[node], 1, &h);
      I3 += width * input->rule.weights[node] / (h * h * h);
    }
  return drive.value / (12 * I3);
}

/* Walls alone carry a flux of about half their speed times the smallest gap. */
static double SpeedScale(const TgSeriesInput *input)
{
  const TgSpeeds V = input->channel.drive.speeds;
  return fabs(V.bottom) + fabs(V.top) +
         2 * fabs(DrivenFlux(input)) / TgCurveMinimum(input->channel.gap).value;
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
  created->input.channel = TgChannelRetain(channel);
  created->input.is_flat = TgCurveIsFlat(channel->gap) && TgChannelHasFlatBottom(channel);
  TgPanelRuleFill(&created->input.rule);
  created->seam = TgChannelSeam(channel);
  created->speed_scale = SpeedScale(&created->input);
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
  for (int i = 0; i < TG_TABLE_LENGTHS; i++) {
    free(series->fluxes[i]);
    TgTermsDestroy(series->tables[i]);
  }
  TgChannelRelease(&series->input.channel);
  free(series);
}

const TgChannel *TgSeriesChannel(const TgSeries *series)
{
  return &series->input.channel;
}

const TgPanelRule *TgSeriesRule(const TgSeries *series)
{
  return &series->input.rule;
}

const TgGap *TgSeriesGap(const TgSeries *series)
{
  return series->input.channel.gap;
}

TgSpeeds TgSeriesSpeeds(const TgSeries *series)
{
  return series->input.channel.drive.speeds;
}

double TgSeriesSpeedScale(const TgSeries *series)
{
  return series->speed_scale;
}

/* Moving a wall by a share of the gap changes the shear by that share, and a parabola's is 6 times its mean
 * speed over the gap. The change reaches about a gap along the wall. */
double TgSeriesSeamError(const TgSeries *series, double eps)
{
  const TgChannel *const channel = &series->input.channel;
  return 6 * series->speed_scale / sqrt(TgCurveMinimum(channel->gap).value) *
         TgSeamMismatch(&series->seam, eps);
}

bool TgSeriesIsExact(const TgSeries *series)
{
  return series->input.is_flat || !TgChannelIsDriven(&series->input.channel);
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
  const TgStatus status = TgFluxTermsCompute(&series->input, TABLE_ORDERS[table] / 2, flux);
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
    status =
        TgTermsCreate(&series->input, TABLE_ORDERS[table] / 2, series->fluxes[table], &series->tables[table]);
  *terms = series->tables[table];
  return status;
}

TgStatus TgSeriesTermsBeyond(TgSeries *series, int order, const TgTerms **terms)
{
  if (!TgChannelHasCorners(&series->input.channel) && !TgSeriesTerms(series, order + 2, terms)) return TG_OK;
  return TgSeriesTerms(series, order, terms);
}

TgStatus TgSeriesFluxTerm(TgSeries *series, int order, TgFluxTerm *term)
{
  TgStatus status = TgCheckOrder(order, TG_MAX_ORDER);
  if (!status) status = RequireFluxes(series, ShortestTable(order));
  if (status) return status;
  const TgFluxTerms *terms = series->fluxes[ShortestTable(order)];
  const double error = (double)terms->error[order / 2];
  const bool finds_flux = series->input.channel.drive.kind == TG_DRIVE_DP;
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

/* A point of a table: its panel, the weights of that panel's nodes, and P_n(2s - 1). */
typedef struct {
  int panel;
  TgNodal weights;
  double P[TG_MAX_ROWS];
} Point;

static double Evaluate(const TgTerms *terms, int k, TgQuantity quantity, const Point *point)
{
  const int row_count = 2 * k + 4;
  const double *c = terms->term[k].coefficients[quantity] + (size_t)point->panel * TG_PANEL_NODES * row_count;
  double value = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++, c += row_count) {
    double at_node = 0;
    for (int n = 0; n < row_count; n++) at_node += c[n] * point->P[n];
    value += point->weights[node] * at_node;
  }
  return value;
}

TgStatus TgSeriesTermFromTable(const TgSeries *series, const TgTerms *terms, int order, double x, double s,
                               TgFields *term)
{
  if (!isfinite(x) || !(s >= 0 && s <= 1))
    return TgFail(TG_BAD_INPUT, "(x, s) = (%g, %g): x must be finite, and s from 0 to 1", x, s);
  const TgStatus status = TgCheckOrder(order, terms->max_order);
  if (status) return status;
  const int k = order / 2;
  Point point;
  point.panel = TgTermsLocate(terms, &series->input.rule, x - floor(x), point.weights);
  TgLegendre(s, order + 4, point.P);
  /* eqn:uvp:from:psi */
  term->u = Evaluate(terms, k, TG_PSI_Y, &point);
  term->v = 0 - Evaluate(terms, k, TG_PSI_X, &point);
  term->omega =
      0 - Evaluate(terms, k, TG_PSI_YY, &point) - (k > 0 ? Evaluate(terms, k - 1, TG_PSI_XX, &point) : 0);
  term->p = Evaluate(terms, k, TG_PRESSURE, &point) - terms->term[k].dp * floor(x);
  return TG_OK;
}

TgStatus TgSeriesTerm(TgSeries *series, int order, double x, double s, TgFields *term)
{
  if (!series || !term)
    return TgFail(TG_BAD_INPUT, "TgSeriesTerm: the series or the place for the term is NULL");
  const TgTerms *terms;
  TgStatus status = TgCheckOrder(order, TG_MAX_ORDER);
  if (!status) status = TgSeriesTerms(series, order, &terms);
  return status ? status : TgSeriesTermFromTable(series, terms, order, x, s, term);
}
