/* Each row's measures, by both rules, and what the terms' own errors add to their doubt. */
#include "base/progress.h"
#include "ritz/rows.h"
#include "ritz/state.h"

#include <float.h>
#include <math.h>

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
static void AddTermToRow(const TgRowWalk *walk, int row, TgRitzRow *result)
{
  const TgRitz *const ritz = walk->ritz;
  const int term = TgTermRow(walk, row), order = TgOrderOfRow(term);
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

static void FinishRow(const TgRowWalk *walk, const Sums *sums, int row, TgRitzRow *result)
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
        walk->powers[row + 1] * TgTermError(ritz->problem.terms, TgOrderOfRow(row), TG_PSI_XX);
  for (int m = 0; m < TG_RITZ_MEASURES; m++) result->slack[m] += ROUND_OFF * fabsl(result->value[m]);

  const TgDrive drive = ritz->problem.channel->drive;
  const TgRitzMeasure given = drive.kind == TG_DRIVE_DP ? TG_RITZ_DP : TG_RITZ_Q;
  result->value[given] = row ? 0 : drive.value;
  result->slack[given] = 0;
}

TgStatus TgRitzMeasureRows(const TgRitz *ritz, TgRitzRow *rows)
{
  TgRowWalk walk;
  Sums sums = {.eps = ritz->problem.eps};
  TgRowWalkBegin(ritz, TgRitzRowOf(ritz->problem.highest) + 1, &walk);
  walk.visit = AddSquares;
  walk.context = &sums;
  for (int i = 0; i < ritz->panel_count; i++) {
    const TgStatus status = TgProgressPoll();
    if (status) return status;
    for (int c = 0; c < TgCutCount(ritz); c++) {
      sums.rule = TgCutRule(ritz, c);
      TgRowWalkCut(&walk, &ritz->panels[i], TgCutShapes(ritz, c), &ritz->panels[i].cuts[c]);
    }
  }
  TgRitzRow all[TG_RITZ_MOST_ROWS];
  all[walk.start] =
      (TgRitzRow){.value = {[TG_RITZ_Q] = ritz->scale * ritz->flux, [TG_RITZ_DP] = ritz->scale * ritz->dp}};
  for (int n = 1; n < TgRowsWalked(&walk); n++) {
    const int row = TgNthRow(&walk, n);
    all[row] = all[TgInwardRow(&walk, row)];
    AddTermToRow(&walk, row, &all[row]);
  }
  for (int row = 0; row < walk.count; row++) {
    rows[row] = all[row];
    FinishRow(&walk, &sums, row, &rows[row]);
  }
  return TG_OK;
}
