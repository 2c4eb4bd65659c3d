/* What a solve gives: how far it can be from the Stokes flow, its rows' measures, and samples. */
#include "ritz/state.h"

#include <float.h>
#include <math.h>

#include "base/hardware.h"
#include "base/legendre.h"
#include "text/arrays.h"
#include "text/status.h"

/* ---- Distances ----
 *
 * How far eta lets each measure be from that of the Stokes flow. docs/enclosures.md has the proofs.
 *
 * tests/ritz solves on far too coarse spaces, for random channels with bumps and ripples, and measures each
 * field's true distance. Over 200 channels (THINGAP_LONG_TESTS=1 ./run test -R ritz -V), the largest share
 * of the theorem's distance is 1.00 for omega, 0.98 for velocity, 0.15 for p, and 0.05 for Q and dp.
 */

/* The panels resolve the walls, so a largest value or a running sum at 32 points of each is within a few
 * percent of the true one, and an integral within far less. */
static const double SAMPLING_MARGIN = 1.1, INTEGRAL_MARGIN = 1.001;

/* W is the dissipation of the flow 3 s^2 - 2 s^3 in a strip dx. */
typedef struct {
  double I3;
  double slope, bend; /* the largest eps |y'| and eps^2 h |y''| of either wall */
  long double area, W;
  /* With a the area between two sections, the integrals of a and a^2 against W: from the latest section back,
   * over all pairs so far, and from x = 0 on. */
  long double behind[2], pairs[2], from_seam[2];
} Shape;

static void Advance(Shape *shape, long double area)
{
  shape->area += area;
  shape->behind[1] += area * (2 * shape->behind[0] + area * shape->W);
  shape->behind[0] += area * shape->W;
}

static void AddStrip(Shape *shape, double area, long double W)
{
  Advance(shape, area / 2);
  for (int k = 0; k < 2; k++) {
    shape->pairs[k] += W * shape->behind[k];
    shape->from_seam[k] += W * shape->area * (k ? shape->area : 1);
  }
  shape->W += W;
  Advance(shape, area / 2);
}

static void AddCut(const TgRitz *ritz, const TgRitzPanel *panel, int c, Shape *shape)
{
  const TgCut *const cut = &panel->cuts[c];
  const double eps = ritz->problem.eps;
  TgMisfit unit;
  TgUnitFluxMisfit(ritz, panel, c, &unit);
  TgQuad square = {0};
  for (int n = 0; n < unit.count; n++)
    square += (unit.r[0][n] * unit.r[0][n] + unit.r[1][n] * unit.r[1][n]) / (2.0 * n + 1);
  for (int lane = 0; lane < TG_QUAD; lane++) {
    const double h = cut->h[0][lane], dx = cut->dx[lane];
    AddStrip(shape, h * dx, square[lane] * h * dx);
    shape->I3 += dx / (h * h * h);
    shape->slope = fmax(shape->slope, eps * (fabs(cut->middle[1][lane]) + fabs(cut->h[1][lane]) / 2));
    shape->bend = fmax(shape->bend, eps * eps * h * (fabs(cut->middle[2][lane]) + fabs(cut->h[2][lane]) / 2));
  }
}

/* Gamma: the root of the dissipation of a flux m(x) whose sources have unit norm. A given flux leaves dp in
 * doubt, so m must then vanish at x = 0. The last term covers the round-off of the difference. */
static double FluxConstant(const Shape *shape, TgDriveKind drive)
{
  const long double *const sums = drive == TG_DRIVE_DP ? shape->pairs : shape->from_seam;
  const long double square = sums[0] - sums[1] / shape->area + 1e3 * LDBL_EPSILON * sums[0];
  return SAMPLING_MARGIN * (double)sqrtl(drive == TG_DRIVE_DP ? square / shape->W : square);
}

/* eps (1/beta + 1), where beta is the channel's inf-sup constant. */
static double PressureConstant(const Shape *shape, double eps, TgDriveKind drive)
{
  const double Z = SAMPLING_MARGIN * shape->slope, kappa = SAMPLING_MARGIN * shape->bend;
  const double lambda = (Z + hypot(2, Z)) / 2;
  const double across = sqrt(2) * lambda * (lambda + 2 * Z / TG_PI + (1 + 2 / TG_PI) * kappa / (2 * TG_PI));
  return FluxConstant(shape, drive) + eps * (1 + sqrt(1.2) * (hypot(1, Z) + across));
}

void TgDistancesCompute(TgRitz *ritz)
{
  Shape shape = {0};
  for (int i = 0; i < ritz->panel_count; i++)
    for (int c = ritz->solving_cuts; c < ritz->cut_count; c++) AddCut(ritz, &ritz->panels[i], c, &shape);

  const TgChannel *const channel = ritz->problem.channel;
  const double eps = ritz->problem.eps, poincare = TgCurveMaximum(channel->gap).upper / TG_PI;
  const bool dp_is_given = channel->drive.kind == TG_DRIVE_DP;
  double *const constants = ritz->constants;
  constants[TG_RITZ_VELOCITY] = hypot(1, poincare);
  constants[TG_RITZ_OMEGA] = 1;
  constants[TG_RITZ_P] = PressureConstant(&shape, eps, channel->drive.kind);
  constants[TG_RITZ_U] = poincare;
  constants[TG_RITZ_V] = poincare / (2 * eps);
  constants[TG_RITZ_Q] = dp_is_given ? INTEGRAL_MARGIN / sqrt(12 * shape.I3) : 0;
  constants[TG_RITZ_DP] = dp_is_given ? 0 : INTEGRAL_MARGIN * (double)sqrtl(shape.W);
}

/* ---- Rows ----
 *
 * The flow, and its differences from the series of each order. A row is the correction, plus or minus the
 * terms between its order and the start's, so nothing cancels. The flow's order is that of no series. Rows
 * are taken outward from the start's order, first down and then up, so that each adds to the one before. */

typedef struct {
  int index, order;
  bool follows;     /* the row before, and not the correction */
  int first, last;  /* the orders of the terms that it adds to that; there are none if last < first */
  double sign;      /* that they are added with */
  long double unit; /* of the row's sections, which keeps their squares in range */
  double kept;      /* the unit of what it adds to, over its own */
  int modes, used[TG_SECTION_PARTS]; /* all that the terms have, and those that matter in each part */
  TgNodal *sums; /* [part][modes]: what the terms add to a section, at the nodes of one panel of the table */
} Row;

typedef struct {
  const TgRitz *ritz;
  int count, first_part, table_panel;
  long double powers[TG_MAX_TERMS + 1]; /* eps^2k */
  Row at[TG_RITZ_MOST_ROWS];
} Rows;

/* The caller frees rows->at->sums. psi is left out of the sections unless it is the first part. */
static TgStatus BeginRows(const TgRitz *ritz, int count, int first_part, Rows *rows)
{
  const TgRitzProblem *const problem = &ritz->problem;
  *rows = (Rows){ritz, count, first_part, .table_panel = -1, .powers = {1}};
  for (int k = 1; k <= TG_MAX_TERMS; k++) rows->powers[k] = rows->powers[k - 1] * problem->eps * problem->eps;
  int below = problem->order > TG_RITZ_NO_SERIES;
  while (below > 0 && below < count && problem->orders[below - 1] < problem->order) below++;
  size_t room = 0;
  for (int i = 0; i < count; i++) {
    Row *const row = &rows->at[i];
    const bool follows = i > 0 && i != below;
    const int index = i < below ? below - 1 - i : i,
              order = index ? problem->orders[index - 1] : TG_RITZ_NO_SERIES;
    const int from = follows ? row[-1].order : problem->order;
    const long double unit = follows ? row[-1].unit : ritz->scale;
    *row = i < below ? (Row){index, order, follows, order + 2, from, .sign = 1, .unit = unit}
                     : (Row){index, order, follows, from + 2, order, .sign = -1, .unit = unit};
    for (int k = row->first / 2; 2 * k <= row->last; k++)
      row->unit = fmaxl(row->unit, rows->powers[k] * problem->terms->term[k].velocity_norm);
    row->kept = (double)(unit / row->unit);
    row->modes = row->last + 4;
    room += TG_SECTION_PARTS * (size_t)row->modes;
  }
  rows->at->sums = TgAllocateAligned(room * sizeof(TgNodal));
  if (!rows->at->sums) return TgOutOfMemory();
  for (Row *row = rows->at + 1; row < rows->at + count; row++)
    row->sums = row[-1].sums + TG_SECTION_PARTS * row[-1].modes;
  return TG_OK;
}

/* Leaves out the last pairs of rows while they are lost in the round-off of the first pair. */
static int RowsThatMatter(int count, TgNodal *rows)
{
  TgNodal lost;
  for (int i = 0; i < TG_PANEL_NODES; i++) lost[i] = DBL_EPSILON / 8 * (fabs(rows[0][i]) + fabs(rows[1][i]));
  for (; count > 0; count -= 2)
    for (int i = 0; i < TG_PANEL_NODES; i++)
      if (!(fabs(rows[count - 1][i]) + fabs(rows[count - 2][i]) <= lost[i])) return count;
  return 0;
}

/* omega's part holds only what its series lacks through the row's order: eps^2 psi_xx of that order's term.
 */
static void SumTerms(const Rows *rows, Row *row)
{
  const TgTerms *const terms = rows->ritz->problem.terms;
  memset(row->sums, 0, TG_SECTION_PARTS * (size_t)row->modes * sizeof(TgNodal));
  for (int part = rows->first_part; part <= TG_SECTION_P; part++)
    for (int order = row->last; order >= row->first; order -= 2)
      TgTermsAdd(terms, rows->table_panel, order, part == TG_SECTION_P ? TG_PRESSURE : (TgQuantity)part,
                 (double)(row->sign * rows->powers[order / 2] / row->unit), row->sums + part * row->modes);
  if (row->order >= 0)
    TgTermsAdd(terms, rows->table_panel, row->order, TG_PSI_XX,
               (double)(-rows->powers[row->order / 2 + 1] / row->unit),
               row->sums + TG_SECTION_OMEGA * row->modes);
  for (int part = rows->first_part; part < TG_SECTION_PARTS; part++)
    row->used[part] = RowsThatMatter(row->modes, row->sums + part * row->modes);
}

static void MoveToPanel(Rows *rows, const TgRitzPanel *panel)
{
  if (rows->table_panel == panel->table_panel) return;
  rows->table_panel = panel->table_panel;
  for (int i = 0; i < rows->count; i++) SumTerms(rows, &rows->at[i]);
}

/* The section holds that of the row before. */
TG_INLINED void RowSection(const Rows *rows, const Row *row, const TgCut *cut, const TgSection *correction,
                           TgSection *section)
{
  const double eps = rows->ritz->problem.eps, kept = row->kept;
  const TgSection *const from = row->follows ? section : correction;
  const int known = from->count, count = section->count = known > row->modes ? known : row->modes;
  for (int part = rows->first_part; part <= TG_SECTION_P; part++) {
    TgQuad *const modes = section->at[part];
    for (int n = 0; n < known; n++) modes[n] = kept * from->at[part][n];
    for (int n = known; n < count; n++) modes[n] = (TgQuad){0};
    TgCutAddRows(cut, row->used[part], row->sums + part * row->modes, 1, modes);
  }
  TgQuad *const omega = section->at[TG_SECTION_OMEGA];
  for (int n = 0; n < count; n++)
    omega[n] = -section->at[TG_PSI_YY][n] - eps * eps * section->at[TG_PSI_XX][n];
  TgCutAddRows(cut, row->used[TG_SECTION_OMEGA], row->sums + TG_SECTION_OMEGA * row->modes, 1, omega);
}

/* ---- Measures ---- */

/* Of the last sums and roots. */
static const double ROUND_OFF = 16 * DBL_EPSILON;

/* One row's integrals by one rule, lane by lane. */
typedef struct {
  TgQuad squares[TG_SECTION_PARTS], shear, p_moment;
} Sums;

TG_VECTOR_CLONES static void IntegrateRow(const Rows *rows, const Row *row, const TgCut *cut,
                                          const TgSection *correction, TgSection *section, Sums *sums)
{
  RowSection(rows, row, cut, correction, section);
  TgQuad squares[TG_SECTION_PARTS] = {{0}}, shear = {0};
  for (int n = section->count - 1; n >= 0; n--) {
    for (int part = TG_PSI_X; part < TG_SECTION_PARTS; part++)
      squares[part] += tg_mode_squares[n] * section->at[part][n] * section->at[part][n];
    shear = section->at[TG_PSI_YY][n] - shear; /* P_n is (-1)^n on the lower wall */
  }
  for (int part = TG_PSI_X; part < TG_SECTION_PARTS; part++)
    sums->squares[part] += squares[part] * cut->h[0] * cut->dx;
  sums->shear += shear * cut->dx;
  sums->p_moment += section->at[TG_SECTION_P][0] * cut->x * cut->h[0] * cut->dx;
}

/* norms[TG_RITZ_Q]. */
static void TakeNorms(const Row *row, const Sums *sums, double e2, long double *norms)
{
  double of[TG_SECTION_PARTS];
  for (int part = 0; part < TG_SECTION_PARTS; part++) of[part] = TgQuadSum(&sums->squares[part]);
  const double gradient = of[TG_PSI_YY] + 2 * e2 * of[TG_PSI_XY] + e2 * e2 * of[TG_PSI_XX];
  norms[TG_RITZ_VELOCITY] = row->unit * sqrt(of[TG_PSI_Y] + e2 * of[TG_PSI_X] + gradient);
  norms[TG_RITZ_OMEGA] = row->unit * sqrt(of[TG_SECTION_OMEGA]);
  norms[TG_RITZ_P] = row->unit * sqrt(of[TG_SECTION_P]);
  norms[TG_RITZ_U] = row->unit * sqrt(of[TG_PSI_Y]);
  norms[TG_RITZ_V] = row->unit * sqrt(of[TG_PSI_X]);
}

/* Adds a term's flux and dp to a row, and its own error to the slack of each measure. */
static void AddTermToRow(const TgRitz *ritz, int order, long double weight, TgRitzRow *result)
{
  const double eps = ritz->problem.eps;
  double error[TG_QUANTITY_COUNT];
  for (TgQuantity q = 0; q < TG_QUANTITY_COUNT; q++) error[q] = TgTermError(ritz->problem.terms, order, q);
  const double gradient = error[TG_PSI_YY] + 2 * eps * error[TG_PSI_XY] + eps * eps * error[TG_PSI_XX];
  const double errors[TG_RITZ_MEASURES] = {[TG_RITZ_VELOCITY] =
                                               error[TG_PSI_Y] + eps * error[TG_PSI_X] + gradient,
                                           [TG_RITZ_OMEGA] = gradient,
                                           [TG_RITZ_P] = error[TG_PRESSURE],
                                           [TG_RITZ_U] = error[TG_PSI_Y],
                                           [TG_RITZ_V] = error[TG_PSI_X],
                                           [TG_RITZ_Q] = ritz->constants[TG_RITZ_Q] * gradient,
                                           [TG_RITZ_DP] = ritz->constants[TG_RITZ_DP] * gradient};
  for (int m = 0; m < TG_RITZ_MEASURES; m++) result->slack[m] += fabsl(weight) * errors[m];
  result->value[TG_RITZ_Q] += weight * ritz->problem.terms->term[order / 2].flux;
  result->value[TG_RITZ_DP] += weight * ritz->problem.terms->term[order / 2].dp;
}

static void FinishRow(const Rows *rows, const Row *row, const Sums *coarse, const Sums *fine,
                      TgRitzRow *result)
{
  const TgRitz *const ritz = rows->ritz;
  *result =
      (TgRitzRow){.value = {[TG_RITZ_Q] = ritz->scale * ritz->flux, [TG_RITZ_DP] = ritz->scale * ritz->dp},
                  .shear_bottom = row->unit * TgQuadSum(&fine->shear),
                  .p_moment = row->unit * TgQuadSum(&fine->p_moment)};
  TakeNorms(row, fine, ritz->problem.eps * ritz->problem.eps, result->value);
  TakeNorms(row, coarse, ritz->problem.eps * ritz->problem.eps, result->change);
  for (int m = 0; m < TG_RITZ_Q; m++) result->change[m] = fabsl(result->value[m] - result->change[m]);
  const int start = ritz->problem.order;
  for (int order = (int)fmax(start, row->order); order > fmin(start, row->order); order -= 2)
    AddTermToRow(ritz, order, row->sign * rows->powers[order / 2], result);
  if (row->order >= 0)
    result->slack[TG_RITZ_OMEGA] +=
        rows->powers[row->order / 2 + 1] * TgTermError(ritz->problem.terms, row->order, TG_PSI_XX);
  for (int m = 0; m < TG_RITZ_MEASURES; m++) result->slack[m] += ROUND_OFF * fabsl(result->value[m]);

  const TgDrive drive = ritz->problem.channel->drive;
  const TgRitzMeasure given = drive.kind == TG_DRIVE_DP ? TG_RITZ_DP : TG_RITZ_Q;
  result->value[given] = row->order >= 0 ? 0 : drive.value;
  result->slack[given] = 0;
}

TgStatus TgRitzMeasureRows(const TgRitz *ritz, TgRitzRow *results)
{
  Rows rows;
  Sums sums[TG_RITZ_MOST_ROWS][2] = {0};
  TgStatus status = BeginRows(ritz, 1 + ritz->problem.order_count, TG_PSI_X, &rows);
  for (const TgRitzPanel *panel = ritz->panels; panel < ritz->panels + ritz->panel_count && !status;
       panel++) {
    MoveToPanel(&rows, panel);
    for (int c = 0; c < ritz->cut_count; c++) {
      TgSection correction, section;
      TgCorrectionSection(ritz, panel, &panel->cuts[c], &correction);
      for (int i = 0; i < rows.count; i++)
        IntegrateRow(&rows, &rows.at[i], &panel->cuts[c], &correction, &section,
                     &sums[i][c >= ritz->solving_cuts]);
    }
    status = TgProgressPoll();
  }
  for (int i = 0; i < rows.count && !status; i++)
    FinishRow(&rows, &rows.at[i], sums[i], sums[i] + 1, results + rows.at[i].index);
  TgFreeAligned(rows.at->sums);
  return status;
}

/* ---- Samples ---- */

/* One row at the points from starts[lane] to starts[lane + 1], in each lane of the cut. Four points at a time
 * share each load, and hide the latency of Legendre's recurrence. */
TG_VECTOR_CLONES static void SampleRow(const Rows *rows, int i, const TgCut *cut, const TgSection *correction,
                                       TgSection *section, const size_t *starts, const double *s,
                                       TgRitzPoint *values)
{
  RowSection(rows, &rows->at[i], cut, correction, section);
  for (int lane = 0; lane < TG_QUAD; lane++)
    for (size_t first = starts[lane], end = starts[lane + 1]; first < end; first += TG_QUAD) {
      TgQuad t = {0}, before = {0}, P = t + (double)rows->at[i].unit, sums[TG_SECTION_PARTS] = {{0}};
      for (int j = 0; j < TG_QUAD && first + j < end; j++) t[j] = 2 * s[first + j] - 1;
      for (int n = 0; n < section->count; n++) {
        for (int part = 0; part < TG_SECTION_PARTS; part++) sums[part] += P * section->at[part][n][lane];
        const double ratio = n / (n + 1.0);
        const TgQuad next = (1 + ratio) * t * P - ratio * before;
        before = P;
        P = next;
      }
      for (int j = 0; j < TG_QUAD && first + j < end; j++)
        values[(first + j) * rows->count + rows->at[i].index] = (TgRitzPoint){
            sums[0][j], sums[1][j], sums[2][j], sums[3][j], sums[4][j], sums[5][j], sums[6][j], sums[7][j]};
    }
}

/* The cut at shapes->t. Loads are integrated on the fine rule, whose cuts the panel has already. */
static const TgCut *FindCut(const TgRitz *ritz, const TgRitzPanel *panel, TgShapes *shapes, TgCut *placed)
{
  const double close = 2 * DBL_EPSILON * panel->right / (panel->right - panel->left);
  for (int c = ritz->solving_cuts; c < ritz->cut_count; c++) {
    int lane = 0;
    while (lane < TG_QUAD && fabs(shapes->t[lane] - ritz->shapes[c].t[lane]) <= close) lane++;
    if (lane == TG_QUAD) return &panel->cuts[c];
  }
  TgShapesEvaluate(ritz->shape_count, shapes);
  TgCutPlace(ritz, panel, shapes, placed);
  return placed;
}

/* A cut takes the next points that lie in one panel and have up to four different x. */
TgStatus TgRitzSample(const TgRitz *ritz, size_t count, const double *x, const double *s, int row_count,
                      TgRitzPoint *values)
{
  Rows rows;
  const TgStatus status = BeginRows(ritz, row_count, TG_PSI, &rows);
  for (size_t j = 0; j < count && !status;) {
    const TgRitzPanel *const panel = &ritz->panels[TgFindInterval(ritz->panel_count, ritz->breaks, x[j])];
    TgShapes shapes = {.t = {0}};
    size_t starts[TG_QUAD + 1] = {j};
    for (int lane = 0; lane < TG_QUAD; starts[++lane] = j) {
      if (j == count || (lane && !(x[j] >= panel->left && x[j] < panel->right))) continue;
      shapes.t[lane] = (x[j] - panel->left) / (panel->right - panel->left);
      do j++;
      while (j < count && x[j] == x[j - 1]);
    }
    TgCut placed;
    TgSection correction, section;
    const TgCut *const cut = FindCut(ritz, panel, &shapes, &placed);
    TgCorrectionSection(ritz, panel, cut, &correction);
    MoveToPanel(&rows, panel);
    for (int i = 0; i < row_count; i++) SampleRow(&rows, i, cut, &correction, &section, starts, s, values);
  }
  TgFreeAligned(rows.at->sums);
  return status;
}
