#include "expansion/passes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arrays.h"
#include "base/status.h"

static const double MAX_TABLE_BYTES = 2e9;

/* The size allowed to the last Legendre coefficients in x. A term matters less the later it is. */
static const double FIRST_TOLERANCE = 2e-14, LAST_TOLERANCE = 1e-11;

/* Integrals over the panels kept so far. */
typedef struct {
  long double squares[TG_QUANTITY_COUNT], tails[TG_QUANTITY_COUNT], h2_psi_xxxx_square;
  long double wall_pressure; /* at the right end of the last panel */
  long double pressure;
} Totals;

typedef struct {
  TgSpeeds speeds;
  const TgFluxTerms *flux;
  int max_k, capacity;
  TgRecursion *recursion;
  TgPanelTerm *attempt;
  TgTermSpectra spectra[TG_MAX_TERMS];
  Totals totals[TG_MAX_TERMS];
  long double area;
  TgTerms *table;
} Builder;

/* Completes the pressure with its values on the lower wall, starting from 0 at x = 0. */
static void AddWallPressure(const TgPanel *panel, long double at_left, TgPanelTerm *term)
{
  TgNodal rise = {0};
  for (int j = 0; j < TG_PANEL_NODES; j++)
    for (int i = 0; i < TG_PANEL_NODES; i++)
      rise[i] += panel->rule->antiderivative[j][i] * term->wall_pressure_gradient[j];
  for (int i = 0; i < TG_PANEL_NODES; i++)
    term->quantity[TG_PRESSURE][0][i] += (double)(at_left + (panel->right - panel->left) * rise[i]);
}

static void Attempt(void *context, const TgPanel *panel, TgVerdict *verdict)
{
  Builder *builder = context;
  builder->attempt = TgRecursionRun(builder->recursion, panel, builder->speeds, builder->flux->flux);
  for (int k = 0; k <= builder->max_k; k++) {
    const double tolerance =
        FIRST_TOLERANCE * pow(LAST_TOLERANCE / FIRST_TOLERANCE, k / fmax(1, builder->max_k));
    AddWallPressure(panel, builder->totals[k].wall_pressure, &builder->attempt[k]);
    TgVerdictAddTerm(verdict, panel, k, &builder->attempt[k], tolerance, &builder->spectra[k]);
  }
}

static bool Resize(double **array, size_t count)
{
  double *resized = realloc(*array, count * sizeof(double));
  if (resized) *array = resized;
  return resized;
}

static TgStatus Reserve(Builder *builder, int capacity)
{
  TgTerms *table = builder->table;
  const size_t nodes = (size_t)capacity * TG_PANEL_NODES;
  bool has_room = Resize(&table->breaks, capacity + 1) && Resize(&table->h, nodes);
  for (int k = 0; k <= builder->max_k; k++)
    for (int q = 0; q < TG_QUANTITY_COUNT; q++)
      has_room = has_room && Resize(&table->term[k].coefficients[q], nodes * (2 * k + 4));
  builder->capacity = capacity;
  return has_room ? TG_OK : TgOutOfMemory();
}

static void StoreTerm(const TgPanelTerm *source, int row_count, int panel_index, TgTerm *term)
{
  for (int q = 0; q < TG_QUANTITY_COUNT; q++) {
    double *stored = term->coefficients[q] + (size_t)panel_index * TG_PANEL_NODES * row_count;
    for (int node = 0; node < TG_PANEL_NODES; node++)
      for (int n = 0; n < row_count; n++) *stored++ = source->quantity[q][n][node];
  }
}

static void AddToTotals(Builder *builder, const TgPanel *panel, long double area, int k)
{
  const TgPanelTerm *term = &builder->attempt[k];
  Totals *totals = &builder->totals[k];
  for (int q = 0; q < TG_QUANTITY_COUNT; q++) {
    totals->squares[q] += area * builder->spectra[k].latest[q].whole;
    totals->tails[q] += area * builder->spectra[k].latest[q].tail;
  }
  totals->h2_psi_xxxx_square += area * TgPanelSpectrum(panel, 2 * k + 4, term->h2_psi_xxxx).whole;
  for (int node = 0; node < TG_PANEL_NODES; node++) {
    const long double dx = (long double)panel->rule->weights[node] * (panel->right - panel->left);
    totals->wall_pressure += dx * term->wall_pressure_gradient[node];
    totals->pressure += dx * panel->h[node] * term->quantity[TG_PRESSURE][0][node];
  }
}

static TgStatus Accept(void *context, const TgPanel *panel)
{
  Builder *builder = context;
  TgTerms *table = builder->table;
  const int index = table->panel_count;
  const TgStatus status = index < builder->capacity ? TG_OK : Reserve(builder, 16 + index + index / 2);
  if (status) return status;

  long double area = 0;
  for (int node = 0; node < TG_PANEL_NODES; node++)
    area += (long double)panel->rule->weights[node] * (panel->right - panel->left) * panel->h[node];
  builder->area += area;
  table->panel_count++;
  table->breaks[index] = panel->left;
  table->breaks[index + 1] = panel->right;
  memcpy(table->h + index * TG_PANEL_NODES, panel->h, sizeof panel->h);
  for (int k = 0; k <= builder->max_k; k++) {
    StoreTerm(&builder->attempt[k], 2 * k + 4, index, &table->term[k]);
    AddToTotals(builder, panel, area, k);
  }
  return TG_OK;
}

/* Also counts the pressure's failure to fall by dp, which checks the flux against the recursion. */
static void SetErrors(const Totals *totals, long double area, long double dp, TgTerm *term)
{
  for (int q = 0; q < TG_QUANTITY_COUNT; q++) {
    const long double jump = q == TG_PRESSURE ? totals->wall_pressure + dp : 0;
    const long double norm = sqrtl(totals->squares[q]), error = sqrtl(totals->tails[q] + area * jump * jump);
    term->norms[q] = (double)norm;
    term->errors[q] = (double)error;
    if (norm > 0) term->resolution_error = fmax(term->resolution_error, (double)(error / norm));
  }
}

static void FinishTerm(Builder *builder, int k)
{
  const Totals *totals = &builder->totals[k];
  TgTerm *term = &builder->table->term[k];
  const long double mean_pressure = totals->pressure / builder->area;
  for (size_t node = 0; node < (size_t)builder->table->panel_count * TG_PANEL_NODES; node++) {
    double *constant = &term->coefficients[TG_PRESSURE][node * (2 * k + 4)];
    *constant = (double)(*constant - mean_pressure);
  }
  term->flux = (double)builder->flux->flux[k];
  term->dp = (double)builder->flux->dp[k];
  term->velocity_norm = (double)sqrtl(totals->squares[TG_PSI_Y] + totals->squares[TG_PSI_YY]);
  term->psi_xx_norm = (double)sqrtl(totals->squares[TG_PSI_XX]);
  term->h2_psi_xxxx_norm = (double)sqrtl(totals->h2_psi_xxxx_square);
  SetErrors(totals, builder->area, builder->flux->dp[k], term);
}

static TgStatus Build(Builder *builder, const TgSeriesInput *input)
{
  const int max_k = builder->max_k;
  const double panel_bytes = TG_QUANTITY_COUNT * (max_k + 1.0) * (max_k + 4) * sizeof(TgNodal);
  const TgMarch march = {input, max_k, (int)(MAX_TABLE_BYTES / panel_bytes), builder, Attempt, Accept};
  builder->table->rule = &input->rule;
  builder->table->max_order = 2 * max_k;
  builder->table->term = calloc(max_k + 1, sizeof(TgTerm));
  TgStatus status = builder->table->term ? TgRecursionCreate(max_k, &builder->recursion) : TgOutOfMemory();
  if (!status) status = TgMarchRun(&march, 2 * max_k);
  for (int k = 0; !status && k <= max_k; k++) FinishTerm(builder, k);
  TgRecursionDestroy(builder->recursion);
  return status;
}

TgStatus TgTermsCreate(const TgSeriesInput *input, int max_k, const TgFluxTerms *flux, TgTerms **terms)
{
  Builder builder = {.speeds = input->channel.drive.speeds,
                     .flux = flux,
                     .max_k = max_k,
                     .table = calloc(1, sizeof(TgTerms))};
  const TgStatus status = builder.table ? Build(&builder, input) : TgOutOfMemory();
  if (status) TgTermsDestroy(builder.table);
  *terms = status ? NULL : builder.table;
  return status;
}

void TgTermsDestroy(TgTerms *terms)
{
  if (!terms) return;
  for (int k = 0; terms->term && 2 * k <= terms->max_order; k++)
    for (int q = 0; q < TG_QUANTITY_COUNT; q++) free(terms->term[k].coefficients[q]);
  free(terms->term);
  free(terms->breaks);
  free(terms->h);
  free(terms);
}

int TgTermsLocate(const TgTerms *terms, const TgPanelRule *rule, double x, double *weights)
{
  const int panel = TgFindInterval(terms->panel_count, terms->breaks, x);
  const double *const ends = terms->breaks + panel;
  TgPanelRuleInterpolate(rule, (x - ends[0]) / (ends[1] - ends[0]), weights);
  return panel;
}

double TgTermsCentroid(const TgTerms *terms, const TgPanelRule *rule)
{
  long double area = 0, moment = 0;
  for (int i = 0; i < terms->panel_count * TG_PANEL_NODES; i++) {
    const double *const ends = terms->breaks + i / TG_PANEL_NODES, width = ends[1] - ends[0];
    const double part = width * rule->weights[i % TG_PANEL_NODES] * terms->h[i];
    area += part;
    moment += part * (ends[0] + width * rule->points[i % TG_PANEL_NODES]);
  }
  return (double)(moment / area);
}

/* u_y = psi_yy, and P_n(2s - 1) is (-1)^n at s = 0. */
double TgTermsBottomShear(const TgTerms *terms, const TgPanelRule *rule, double eps, int last_order)
{
  long double shear = 0;
  for (int order = last_order; order >= 0; order -= 2) {
    const double *coefficient = terms->term[order / 2].coefficients[TG_PSI_YY];
    long double mean = 0;
    for (int panel = 0; panel < terms->panel_count; panel++)
      for (int i = 0; i < TG_PANEL_NODES; i++) {
        const double weight = (terms->breaks[panel + 1] - terms->breaks[panel]) * rule->weights[i];
        for (int n = 0; n < order + 4; n++) mean += (n % 2 ? -weight : weight) * *coefficient++;
      }
    shear += powl(eps, order) * mean;
  }
  return (double)shear;
}
