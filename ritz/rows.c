/* The flow, and its differences from the series of each order, on a cut. Each row is the correction plus or
 * minus the terms between its order and the start's, so nothing cancels. */
#include <float.h>
#include <math.h>

#include "base/arrays.h"
#include "base/legendre.h"
#include "base/progress.h"
#include "ritz/state.h"

typedef struct {
  const TgRitz *ritz;
  int start, count;                          /* the row of the start's order, and how many are wanted */
  long double powers[TG_RITZ_MOST_ROWS + 1]; /* eps^order of each row */
  long double units[TG_RITZ_MOST_ROWS];      /* a row's sections are in this unit, to keep squares in range */
  bool has_psi;
  void (*visit)(void *context, int row, const TgCut *cut, const TgSection *section, const TgQuad *omega);
  void *context;
} RowWalk;

static int OrderOfRow(int row)
{
  return 2 * row - 2;
}

/* The next row toward the start's. The two differ by the term of the later one. */
static int InwardRow(const RowWalk *walk, int row)
{
  return row < walk->start ? row + 1 : row - 1;
}

static int TermRow(const RowWalk *walk, int row)
{
  return row < walk->start ? row + 1 : row;
}

/* The rows other than the start's, outward from it: first down to the flow, then up. */
static int NthRow(const RowWalk *walk, int n)
{
  return n <= walk->start ? walk->start - n : n;
}

static int RowsWalked(const RowWalk *walk)
{
  return walk->count > walk->start ? walk->count : walk->start + 1;
}

/* The caller then sets visit and its context, and has_psi if it reads psi itself. */
static void BeginWalk(const TgRitz *ritz, int count, RowWalk *walk)
{
  *walk = (RowWalk){ritz, TgRitzRowOf(ritz->problem.order), count, .has_psi = false};
  const long double square = (long double)ritz->problem.eps * ritz->problem.eps;
  walk->powers[1] = 1;
  for (int row = 1; row < RowsWalked(walk); row++) walk->powers[row + 1] = walk->powers[row] * square;
  walk->units[walk->start] = ritz->scale;
  for (int n = 1; n < RowsWalked(walk); n++) {
    const int row = NthRow(walk, n), term = TermRow(walk, row);
    const double size = ritz->problem.terms->term[term - 1].velocity_norm;
    walk->units[row] = fmaxl(walk->units[InwardRow(walk, row)], walk->powers[term] * size);
  }
}

/* Passes from the row's inward neighbour to the row. */
static void AddTerm(const RowWalk *walk, const TgTablePlace *place, int row, TgSection *section)
{
  const int term = TermRow(walk, row), order = OrderOfRow(term);
  const double weight = (double)((row < walk->start ? 1 : -1) * walk->powers[term] / walk->units[row]);
  const double kept = (double)(walk->units[InwardRow(walk, row)] / walk->units[row]);
  const struct {
    TgQuad *modes;
    TgQuantity quantity;
  } parts[] = {{section->psi, TG_PSI},   {section->x, TG_PSI_X},   {section->y, TG_PSI_Y},
               {section->xx, TG_PSI_XX}, {section->xy, TG_PSI_XY}, {section->yy, TG_PSI_YY},
               {section->p, TG_PRESSURE}};
  TgSectionWiden(order + 4, section);
  for (size_t i = !walk->has_psi; i < sizeof parts / sizeof *parts; i++) {
    for (int n = 0; n < section->count; n++) parts[i].modes[n] *= kept;
    TgTableAdd(place, order, parts[i].quantity, weight, parts[i].modes);
  }
}

/* The series of omega through an order lacks eps^2 psi_xx of that order's term. */
static void Visit(const RowWalk *walk, const TgTablePlace *place, int row, const TgCut *cut,
                  const TgSection *section)
{
  if (row >= walk->count) return;
  const double eps = walk->ritz->problem.eps;
  TgModes omega;
  for (int n = 0; n < section->count; n++) omega[n] = -section->yy[n] - eps * eps * section->xx[n];
  if (row)
    TgTableAdd(place, OrderOfRow(row), TG_PSI_XX, (double)(-walk->powers[row + 1] / walk->units[row]), omega);
  walk->visit(walk->context, row, cut, section, omega);
}

/* Visits each wanted row. */
static void WalkCut(const RowWalk *walk, const TgRitzPanel *panel, const TgShapes *shapes, const TgCut *cut)
{
  TgTablePlace place;
  TgSection section;
  TgTableLocate(walk->ritz, panel, cut, &place);
  TgCorrectionSection(walk->ritz, panel, shapes, cut, &section);
  Visit(walk, &place, walk->start, cut, &section);
  for (int n = 1; n < RowsWalked(walk); n++) {
    if (n == walk->start + 1 && walk->start > 0)
      TgCorrectionSection(walk->ritz, panel, shapes, cut, &section);
    AddTerm(walk, &place, NthRow(walk, n), &section);
    Visit(walk, &place, NthRow(walk, n), cut, &section);
  }
}

/* ---- Measures ----
 *
 * Each row's measures, by both rules, and what the terms' own errors add to their doubt. */

enum { NORMS = TG_RITZ_Q };

/* Of the last sums and roots. */
static const double ROUND_OFF = 16 * DBL_EPSILON;

typedef struct {
  double eps;
  int rule;
  double squares[TG_RULES][TG_RITZ_MOST_ROWS][NORMS];
  double shears[TG_RULES][TG_RITZ_MOST_ROWS], p_moments[TG_RULES][TG_RITZ_MOST_ROWS];
} Sums;

static void AddSquares(void *context, int row, const TgCut *cut, const TgSection *section,
                       const TgQuad *omega)
{
  Sums *const sums = context;
  const int count = section->count;
  const double e2 = sums->eps * sums->eps;
  const double u = TgModesSquare(cut, 0, count, section->y), v = TgModesSquare(cut, 0, count, section->x);
  double *const squares = sums->squares[sums->rule][row];
  squares[TG_RITZ_VELOCITY] += u + e2 * v + TgModesSquare(cut, 0, count, section->yy) +
                               2 * e2 * TgModesSquare(cut, 0, count, section->xy) +
                               e2 * e2 * TgModesSquare(cut, 0, count, section->xx);
  squares[TG_RITZ_OMEGA] += TgModesSquare(cut, 0, count, omega);
  squares[TG_RITZ_P] += TgModesSquare(cut, 0, count, section->p);
  squares[TG_RITZ_U] += u;
  squares[TG_RITZ_V] += v;
  TgQuad shear = {0};
  for (int n = count - 1; n >= 0; n--) shear = section->yy[n] - shear; /* P_n is (-1)^n on the lower wall */
  shear *= cut->dx;
  sums->shears[sums->rule][row] += TgQuadSum(&shear);
  const TgQuad moment = section->p[0] * cut->x * cut->h[0] * cut->dx;
  sums->p_moments[sums->rule][row] += TgQuadSum(&moment);
}

/* Adds a term's flux or dp to a row, and its own error to the slack of each measure. */
static void AddTermToRow(const RowWalk *walk, int row, TgRitzRow *result)
{
  const TgRitz *const ritz = walk->ritz;
  const int term = TermRow(walk, row), order = OrderOfRow(term);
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
  for (int m = 0; m < TG_RITZ_MEASURES; m++) result->slack[m] += walk->powers[term] * errors[m];
  const long double weight = (row < walk->start ? 1 : -1) * walk->powers[term];
  result->value[TG_RITZ_Q] += weight * ritz->problem.terms->term[term - 1].flux;
  result->value[TG_RITZ_DP] += weight * ritz->problem.terms->term[term - 1].dp;
}

static void FinishRow(const RowWalk *walk, const Sums *sums, int row, TgRitzRow *result)
{
  const TgRitz *const ritz = walk->ritz;
  for (int m = 0; m < NORMS; m++) {
    result->value[m] = walk->units[row] * sqrt(sums->squares[TG_FINE_RULE][row][m]);
    result->change[m] =
        fabsl(result->value[m] - walk->units[row] * sqrt(sums->squares[TG_SOLVING_RULE][row][m]));
  }
  result->shear_bottom = walk->units[row] * sums->shears[TG_FINE_RULE][row];
  result->p_moment = walk->units[row] * sums->p_moments[TG_FINE_RULE][row];
  if (row)
    result->slack[TG_RITZ_OMEGA] +=
        walk->powers[row + 1] * TgTermError(ritz->problem.terms, OrderOfRow(row), TG_PSI_XX);
  for (int m = 0; m < TG_RITZ_MEASURES; m++) result->slack[m] += ROUND_OFF * fabsl(result->value[m]);

  const TgDrive drive = ritz->problem.channel->drive;
  const TgRitzMeasure given = drive.kind == TG_DRIVE_DP ? TG_RITZ_DP : TG_RITZ_Q;
  result->value[given] = row ? 0 : drive.value;
  result->slack[given] = 0;
}

TgStatus TgRitzMeasureRows(const TgRitz *ritz, TgRitzRow *rows)
{
  RowWalk walk;
  Sums sums = {.eps = ritz->problem.eps};
  BeginWalk(ritz, TgRitzRowOf(ritz->problem.highest) + 1, &walk);
  walk.visit = AddSquares;
  walk.context = &sums;
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgStatus status = TgProgressPoll();
    if (status) return status;
    for (int c = 0; c < TgCutCount(ritz); c++) {
      sums.rule = TgCutRule(ritz, c);
      WalkCut(&walk, &ritz->panels[i], TgCutShapes(ritz, c), &ritz->panels[i].cuts[c]);
    }
  }
  TgRitzRow all[TG_RITZ_MOST_ROWS];
  all[walk.start] =
      (TgRitzRow){.value = {[TG_RITZ_Q] = ritz->scale * ritz->flux, [TG_RITZ_DP] = ritz->scale * ritz->dp}};
  for (int n = 1; n < RowsWalked(&walk); n++) {
    const int row = NthRow(&walk, n);
    all[row] = all[InwardRow(&walk, row)];
    AddTermToRow(&walk, row, &all[row]);
  }
  for (int row = 0; row < walk.count; row++) {
    rows[row] = all[row];
    FinishRow(&walk, &sums, row, &rows[row]);
  }
  return TG_OK;
}

/* ---- Samples ----
 *
 * The rows at points. A cut takes the next points that lie in one panel and have up to four different x. */

typedef struct {
  const RowWalk *walk;
  size_t first, end;
  const double *x, *s;
  TgRitzPoint *values;
} Sampling;

static void SampleRow(void *context, int row, const TgCut *cut, const TgSection *f, const TgQuad *omega)
{
  (void)cut;
  const Sampling *const sampling = context;
  const double unit = (double)sampling->walk->units[row];
  int lane = 0;
  for (size_t j = sampling->first; j < sampling->end; j++) {
    lane += j > sampling->first && sampling->x[j] != sampling->x[j - 1];
    double P[TG_MOST_MODES];
    TgLegendre(sampling->s[j], f->count, P);
    TgRitzPoint sum = {0};
    for (int n = 0; n < f->count; n++) {
      const double weight = unit * P[n];
      sum.psi += weight * f->psi[n][lane];
      sum.psi_x += weight * f->x[n][lane];
      sum.psi_y += weight * f->y[n][lane];
      sum.psi_xx += weight * f->xx[n][lane];
      sum.psi_xy += weight * f->xy[n][lane];
      sum.psi_yy += weight * f->yy[n][lane];
      sum.p += weight * f->p[n][lane];
      sum.omega += weight * omega[n][lane];
    }
    sampling->values[j * (size_t)sampling->walk->count + (size_t)row] = sum;
  }
}

void TgRitzSample(const TgRitz *ritz, size_t count, const double *x, const double *s, int row_count,
                  TgRitzPoint *values)
{
  RowWalk walk;
  Sampling sampling = {&walk, 0, 0, x, s, values};
  BeginWalk(ritz, row_count, &walk);
  walk.has_psi = true;
  walk.visit = SampleRow;
  walk.context = &sampling;
  for (size_t j = 0; j < count;) {
    const TgRitzPanel *const panel = &ritz->panels[TgFindInterval(ritz->panel_count, ritz->breaks, x[j])];
    TgShapes shapes = {.t = {0}};
    sampling.first = j;
    for (int lane = 0; lane < TG_QUAD && j < count && (!lane || (x[j] >= panel->left && x[j] < panel->right));
         lane++) {
      shapes.t[lane] = (x[j] - panel->left) / (panel->right - panel->left);
      do j++;
      while (j < count && x[j] == x[j - 1]);
    }
    sampling.end = j;
    TgCut cut;
    TgShapesEvaluate(ritz->shape_count, &shapes);
    TgCutPlace(ritz, panel, &shapes, &cut);
    WalkCut(&walk, panel, &shapes, &cut);
  }
}
