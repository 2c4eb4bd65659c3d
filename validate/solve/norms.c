#include "validate/solve/norms.h"

#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "expansion/series.h"
#include "fem/integrals.h"
#include "text/arrays.h"
#include "text/status.h"

/* ---- At points ---- */

long double TgRowWeight(const TgPlan *plan, int row, int order)
{
  return ((order <= plan->order) - (order <= TgRowOrder(plan, row))) * powl(plan->eps, order);
}

int TgRowsHighestOrder(const TgPlan *plan)
{
  const int wanted = TgRowOrder(plan, plan->order_count);
  return wanted > plan->order ? wanted : plan->order;
}

/* u = psi_y and v = -eps psi_x, and their gradients in X = x/eps and y. */
static void AddTerm(TgBlend *blend, int row, int order, double eps, double weight)
{
  const struct {
    int field;
    TgQuantity quantity;
    double factor;
  } parts[] = {{TG_U, TG_PSI_Y, 1},
               {TG_V, TG_PSI_X, -eps},
               {TG_P, TG_PRESSURE, 1},
               {TG_OMEGA, TG_PSI_YY, -1},
               {TG_OMEGA, TG_PSI_XX, -eps * eps},
               {TG_TAU, TG_PSI_YY, 1},
               {TG_TAU, TG_PSI_XX, -eps * eps},
               {TG_GAMMA, TG_PSI_XY, -2 * eps},
               {TG_OMEGA_ERR, TG_PSI_YY, -1},
               {TG_OMEGA_ERR, TG_PSI_XX, -eps * eps}};
  for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++)
    TgBlendAdd(blend, row, parts[i].field, order, parts[i].quantity, weight * parts[i].factor);
}

TgStatus TgDifferencesCreate(const TgPlan *plan, TgDifferences *differences)
{
  *differences =
      (TgDifferences){.plan = plan, .rows = plan->order_count + 1, .centroid = plan->terms->centroid};
  const int highest = TgRowsHighestOrder(plan);
  const TgStatus status = TgBlendCreate(plan->terms, highest, differences->rows, &differences->blend);
  for (int row = 0; row < differences->rows && !status; row++) {
    const int own = TgRowOrder(plan, row);
    const long double scale = differences->scales[row] = fmaxl(plan->scale, TgPlanSize(plan, own));
    differences->fe_weights[row] = (double)(plan->scale / scale);
    for (int order = 0; order <= highest; order += 2)
      AddTerm(differences->blend, row, order, plan->eps, (double)(TgRowWeight(plan, row, order) / scale));
    if (row)
      TgBlendAdd(differences->blend, row, TG_OMEGA_ERR, own, TG_PSI_XX,
                 (double)(-powl(plan->eps, own + 2) / scale));
  }
  return status;
}

void TgDifferencesDestroy(TgDifferences *differences)
{
  TgBlendDestroy(differences->blend);
}

void TgDifferencesEvaluate(const TgDifferences *differences, double fe_dp, double x, int count,
                           const double *s, const TgState *fe, TgBlendGroup *values)
{
  TgBlendEvaluate(differences->blend, x, count, s, values);
  for (int j = 0; j < count; j++) {
    const double *const at = fe[j].at;
    const double p = differences->plan->eps * at[TG_P] - fe_dp * (x - differences->centroid);
    const TgBlendGroup defect = {
        {at[TG_U], at[TG_V], p, at[TG_OMEGA], at[TG_TAU], at[TG_GAMMA], at[TG_OMEGA]}};
    for (int row = 0; row < differences->rows; row++, values++) {
      const double weight = differences->fe_weights[row];
      for (int i = 0; i < TG_BLEND_WIDTH; i++) values->at[i] += weight * defect.at[i];
    }
  }
}

/* ---- Integrals ---- */

/* Integrals of squares, in each row's unit; and of the finite-element solution's flux, with its weight.
 *
 * The elements lose a little mass, so the flux differs among the sections. The pressure must still come
 * round, and so the mean that is weighted as the pressure's fall, by 1/h^3, is the true flux. Near contact a
 * plain mean would be swamped by the wide parts. */
typedef struct {
  TgBlendGroup by_area[TG_MOST_ROWS], flow_by_section;
  double p_moments[TG_MOST_ROWS], flux, flux_weight, area;
} Sums;
enum { SUM_COUNT = sizeof(Sums) / sizeof(double) };

typedef struct {
  const TgDifferences *differences;
  double fe_dp;
  bool is_graded;
  Sums total, recent; /* summed in two stages, so that round-off does not grow with the mesh */
  int recent_lines;
  TgBlendGroup values[TG_MOST_LINE_POINTS * TG_MOST_ROWS];
} Integration;

static void Flush(Integration *integration)
{
  for (size_t i = 0; i < SUM_COUNT; i++)
    ((double *)&integration->total)[i] += ((double *)&integration->recent)[i];
  integration->recent = (Sums){.flux = 0};
  integration->recent_lines = 0;
}

/* The triangles of a graded mesh do not share their lines, so only a weight that is constant between the cuts
 * is integrated exactly. */
static double PanelResistance(const TgTerms *terms, int panel)
{
  const double h = terms->h[panel * TG_PANEL_NODES + TG_PANEL_NODES / 2];
  return 1 / (h * h * h);
}

static double WholeResistance(const TgTerms *terms)
{
  double sum = 0;
  for (int panel = 0; panel < terms->panel_count; panel++)
    sum += (terms->breaks[panel + 1] - terms->breaks[panel]) * PanelResistance(terms, panel);
  return sum;
}

static void AddLine(void *context, const TgLine *line)
{
  Integration *const integration = context;
  Sums *const sums = &integration->recent;
  const int rows = integration->differences->rows;
  const TgTerms *const terms = integration->differences->plan->terms;
  TgDifferencesEvaluate(integration->differences, integration->fe_dp, line->x, line->count, line->s,
                        line->states, integration->values);
  for (int row = 0; row < rows; row++) {
    TgBlendGroup squares = {{0}};
    double p = 0;
    for (int j = 0; j < line->count; j++) {
      const double *const values = integration->values[j * rows + row].at;
      for (int i = 0; i < TG_BLEND_WIDTH; i++) squares.at[i] += line->weights[j] * values[i] * values[i];
      p += line->weights[j] * values[TG_P];
    }
    sums->p_moments[row] += line->h * p * (line->x - integration->differences->centroid);
    for (int i = 0; i < TG_BLEND_WIDTH; i++) sums->by_area[row].at[i] += line->h * squares.at[i];
    for (int i = 0; i < TG_BLEND_WIDTH && row == 0; i++) sums->flow_by_section.at[i] += squares.at[i];
  }
  const double resistance =
      integration->is_graded
          ? PanelResistance(terms, TgFindInterval(terms->panel_count, terms->breaks, line->x))
          : 1 / (line->h * line->h * line->h);
  for (int j = 0; j < line->count; j++) {
    sums->flux += resistance * line->h * line->weights[j] * line->states[j].at[TG_U];
    sums->flux_weight += resistance * line->weights[j];
    sums->area += line->h * line->weights[j];
  }
  if (++integration->recent_lines == 512) Flush(integration);
}

/* These rules are exact for the squares of the tabulated polynomials. */
static void VisitPanels(const TgPlan *plan, Integration *integration)
{
  const TgTerms *const terms = plan->terms;
  double x[TG_PANEL_NODES], dx[TG_PANEL_NODES], ds[TG_MOST_LINE_POINTS];
  TgLine line = {.count = TgRowsHighestOrder(plan) + 4};
  TgGaussRule(TG_PANEL_NODES, x, dx);
  TgGaussRule(line.count, line.s, ds);
  for (int panel = 0; panel < terms->panel_count; panel++)
    for (int i = 0; i < TG_PANEL_NODES; i++) {
      const double width = terms->breaks[panel + 1] - terms->breaks[panel];
      line.x = terms->breaks[panel] + width * x[i];
      line.h = terms->h[panel * TG_PANEL_NODES + i];
      for (int j = 0; j < line.count; j++) line.weights[j] = width * dx[i] * ds[j];
      AddLine(integration, &line);
    }
}

/* The terms vary faster than the flow. Beyond what its own degree needs, an element gets its share of the
 * points that a whole panel, or a whole section, would need. */
static void VisitElements(const TgPlan *plan, const TgFlow *flow, Integration *integration)
{
  const int highest = TgRowsHighestOrder(plan), own = flow->space.degree + 1;
  if (flow->space.mesh->gradings) { /* any element may hold a break, or a steep part of the wall */
    const int points = own + highest / 2;
    const TgCuts cuts = {plan->terms->panel_count, plan->terms->breaks};
    TgFlowVisitLines(flow, points + 1, points, &cuts, AddLine, integration);
    return;
  }
  double panels = 0, height = 0; /* the most that an element spans */
  TgTriangle shape;
  for (int panel = 0; panel < plan->terms->panel_count; panel++) {
    const double *const ends = plan->terms->breaks + panel;
    TgTriangleInitializeCorners(flow->space.mesh, TgLocate(flow, (ends[0] + ends[1]) / 2, 0, &(TgPlace){{0}}),
                                &shape);
    panels = fmax(panels, shape.width / (ends[1] - ends[0]));
  }
  for (int32_t e = 0; e < flow->space.mesh->element_count; e++) {
    TgTriangleInitializeCorners(flow->space.mesh, e, &shape);
    height = fmax(height, TgMost(shape.s) - TgLeast(shape.s));
  }
  const int across = own + (int)ceil((height + TG_SAME_PLACE) * (highest + 4) / 2);
  const int along = (int)fmin(TG_PANEL_NODES, fmax(across, own + ceil(panels * TG_PANEL_NODES / 2)));
  TgFlowVisitLines(flow, along, across, &(TgCuts){1, (const double[]){0, 1}}, AddLine, integration);
}

static double RowFlux(const TgPlan *plan, int row, double fe_flux)
{
  const TgDrive drive = TgSeriesChannel(plan->series)->drive;
  if (drive.kind == TG_DRIVE_FLUX) return row ? 0 : drive.value;
  long double flux = plan->scale * fe_flux;
  for (int order = TgRowsHighestOrder(plan); order >= 0; order -= 2)
    flux += TgRowWeight(plan, row, order) * plan->terms->term[order / 2].flux;
  return (double)flux;
}

static double RowPressureDrop(const TgPlan *plan, int row, double fe_dp)
{
  const TgDrive drive = TgSeriesChannel(plan->series)->drive;
  if (row && (drive.kind == TG_DRIVE_DP || TgSeriesIsExact(plan->series))) return 0;
  if (drive.kind == TG_DRIVE_DP) return drive.value;
  long double dp = plan->scale * fe_dp;
  for (int order = TgRowsHighestOrder(plan); order >= 0; order -= 2)
    dp += TgRowWeight(plan, row, order) * plan->terms->term[order / 2].dp;
  return (double)dp;
}

static TgFields FlowNorms(const TgDifferences *differences, const double *squares)
{
  const double scale = (double)differences->scales[0];
  return (TgFields){scale * sqrt(squares[TG_U]), scale * sqrt(squares[TG_V]) / differences->plan->eps,
                    scale * sqrt(squares[TG_OMEGA]), scale * sqrt(squares[TG_P])};
}

/* The squares of the velocity's four derivatives add up to (omega^2 + tau^2 + gamma^2)/2. */
static TgOrderErrors RowErrors(const TgDifferences *differences, int row, const Sums *sums)
{
  const TgPlan *const plan = differences->plan;
  if (TgSeriesIsExact(plan->series)) return (TgOrderErrors){.order = TgRowOrder(plan, row)};
  const double *const squares = sums->by_area[row].at;
  const double velocity =
      squares[TG_U] + squares[TG_V] + (squares[TG_OMEGA] + squares[TG_TAU] + squares[TG_GAMMA]) / 2;
  const long double scale = differences->scales[row];
  return (TgOrderErrors){.order = TgRowOrder(plan, row),
                         .u = (double)(scale * sqrt(velocity)),
                         .omega = (double)(scale * sqrt(squares[TG_OMEGA_ERR])),
                         .p = (double)(scale * sqrt(squares[TG_P])),
                         .Q = RowFlux(plan, row, sums->flux)};
}

TgStatus TgNormsIntegrate(const TgDifferences *differences, const TgFlow *flow, double fe_dp, TgNorms *norms)
{
  const TgPlan *const plan = differences->plan;
  Integration *const integration = calloc(1, sizeof *integration);
  TgStatus status = integration ? TG_OK : TgOutOfMemory();
  if (flow) status = TgAgree(flow->space.comm, status);
  if (!status) {
    integration->differences = differences;
    integration->fe_dp = fe_dp;
    integration->is_graded = flow && flow->space.mesh->gradings;
    if (flow) VisitElements(plan, flow, integration);
    else VisitPanels(plan, integration);
    Flush(integration);
    Sums *const sums = &integration->total;
    if (flow) MPI_Allreduce(MPI_IN_PLACE, sums, SUM_COUNT, MPI_DOUBLE, MPI_SUM, flow->space.comm);

    sums->flux /= integration->is_graded ? WholeResistance(plan->terms) : sums->flux_weight;
    *norms = (TgNorms){.Q = RowFlux(plan, 0, sums->flux),
                       .dp = RowPressureDrop(plan, 0, fe_dp),
                       .p_moment = (double)(differences->scales[0] * sums->p_moments[0]),
                       .area = sums->area,
                       .fe_flux = sums->flux,
                       .fe_dp = fe_dp,
                       .by_area = FlowNorms(differences, sums->by_area[0].at),
                       .by_section = FlowNorms(differences, sums->flow_by_section.at)};
    for (int i = 0; i < plan->order_count; i++) {
      norms->errors[i] = RowErrors(differences, i + 1, sums);
      norms->errors[i].dp = RowPressureDrop(plan, i + 1, fe_dp);
      norms->errors[i].p_moment = (double)(differences->scales[i + 1] * sums->p_moments[i + 1]);
    }
  }
  free(integration);
  return status;
}
