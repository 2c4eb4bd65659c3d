#include "ritz/assembly.h"

#include "base/vector_clones.h"
#include "ritz/lapack.h"

#include <math.h>
#include <string.h>

enum { MOST_SOLVING_QUADS = TG_MOST_SHAPES / TG_QUAD + 1 };

size_t TgStencilCount(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side)
{
  return (size_t)ritz->rules[TG_SOLVING_RULE].quads * (size_t)TgFieldCount(side, panel->degree);
}

/* The roots of the weights of the first modes. */
static void FillWeights(const TgCut *cut, int count, TgQuad *weights)
{
  TgQuad root;
  for (int lane = 0; lane < TG_QUAD; lane++) root[lane] = sqrt(cut->h[0][lane] * cut->dx[lane]);
  for (int n = 0; n < count; n++) weights[n] = root * (1 / sqrt(2 * n + 1.0));
}

/* Fields five apart share no mode, so one evaluation of the misfit gives the stencils of them all. */
static void Probe(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, const TgCut *cut, int first,
                  int d, TgMisfit *misfit)
{
  const double unit = d == 0 ? 1 : 1 / (panel->right - panel->left);
  TgJets jets;
  TgJetsClear(panel->degree, &jets);
  for (int field = first; field < TgFieldCount(side, panel->degree); field += TG_WINDOW)
    *TgFieldJet(&jets, side, field, d) += d == 2 ? unit * unit : unit;
  TgMisfitClear(panel->degree + 3, misfit);
  (side == TG_FLOW_SIDE ? TgMisfitAddFlow : TgMisfitAddStress)(cut, ritz->problem.eps, &jets, misfit);
}

void TgStencilsFill(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, TgStencil *stencils)
{
  const int fields = TgFieldCount(side, panel->degree);
  for (int c = 0; c < ritz->rules[TG_SOLVING_RULE].quads; c++, stencils += fields) {
    TgModes weights;
    FillWeights(&panel->cuts[c], panel->degree + 3, weights);
    for (int probe = 0; probe < 3 * TG_WINDOW; probe++) {
      TgMisfit misfit;
      Probe(ritz, panel, side, &panel->cuts[c], probe / 3, probe % 3, &misfit);
      for (int field = probe / 3; field < fields; field += TG_WINDOW)
        for (int i = 0, n = TgFieldFirstMode(side, field); i < TG_WINDOW; i++, n++)
          for (int k = 0; k < 2; k++)
            stencils[field].at[probe % 3][k][i] = n < 0 ? (TgQuad){0} : weights[n] * misfit.r[k][n];
    }
  }
}

/* The sums across the gap are taken first, and the later field's shapes put in: half[shape][cut][d]. What is
 * left is a product of matrices. */
TG_VECTOR_CLONES static void SumAcross(const TgRitz *ritz, const TgStencil *stencils, int fields, int apart,
                                       TgQuad *half)
{
  const TgShapeRule *const rule = &ritz->rules[TG_SOLVING_RULE];
  for (int c = 0; c < rule->quads; c++, stencils += fields)
    for (int d = 0; d < 3; d++) {
      TgQuad sums[3] = {{0}};
      for (int k = 0; k < 2; k++)
        for (int i = apart; i < TG_WINDOW; i++)
          for (int e = 0; e < 3; e++) sums[e] += stencils->at[d][k][i] * stencils[apart].at[e][k][i - apart];
      const TgShapes *const shapes = &rule->shapes[c];
      for (int j = 0; j < ritz->shape_count; j++)
        half[(j * rule->quads + c) * 3 + d] =
            sums[0] * shapes->at[0][j] + sums[1] * shapes->at[1][j] + sums[2] * shapes->at[2][j];
    }
}

/* pair[j * stride + i] couples shape j of the field with shape i of the later one. */
static void StorePair(const TgArrow *arrow, int inner, int field, int later, const double *pair, int stride)
{
  const int block = field / TG_FIELD_BAND, later_block = later / TG_FIELD_BAND, border = arrow->count;
  const int column = field % TG_FIELD_BAND * inner, later_column = later % TG_FIELD_BAND * inner;
  for (int j = 0; j < inner; j++, pair += stride) {
    double *const inside = TgArrowColumn(arrow, later_block, block, column + j) + later_column;
    for (int i = 0; i < inner; i += TG_QUAD) memcpy(inside + i, pair + i, sizeof(TgQuad));
    memcpy(TgArrowColumn(arrow, border, block, column + j) + TG_NODE_SHAPES * later, pair + inner,
           sizeof(TgQuad));
  }
  for (int j = 0; j < TG_NODE_SHAPES; j++, pair += stride) {
    const int row = TG_NODE_SHAPES * field + j;
    for (int i = 0; i < inner; i++)
      TgArrowColumn(arrow, border, later_block, later_column + i)[row] = pair[i];
    memcpy(TgArrowColumn(arrow, border, border, row) + TG_NODE_SHAPES * later, pair + inner, sizeof(TgQuad));
  }
}

void TgAssembleMatrix(const TgRitz *ritz, const TgStencil *stencils, double shift, const TgArrow *arrow)
{
  static const double ONE = 1, ZERO = 0;
  const TgShapeRule *const rule = &ritz->rules[TG_SOLVING_RULE];
  const int count = ritz->shape_count, fields = arrow->border / TG_NODE_SHAPES, depth = 3 * rule->quads;
  TgQuad shapes[TG_MOST_SHAPES * 3 * MOST_SOLVING_QUADS],
      half[TG_WINDOW * TG_MOST_SHAPES * 3 * MOST_SOLVING_QUADS];
  for (int j = 0; j < count; j++)
    for (int i = 0; i < depth; i++) shapes[j * depth + i] = rule->shapes[i / 3].at[i % 3][j];

  for (int field = 0; field < fields; field++) {
    const int partners = (int)fmin(TG_WINDOW, fields - field), rows = partners * count,
              points = TG_QUAD * depth;
    for (int k = 0; k < partners; k++) SumAcross(ritz, stencils + field, fields, k, half + k * count * depth);
    double pairs[TG_MOST_SHAPES * TG_WINDOW * TG_MOST_SHAPES];
    dgemm_("T", "N", &rows, &count, &points, &ONE, (const double *)half, &points, (const double *)shapes,
           &points, &ZERO, pairs, &rows, 1, 1);
    for (int j = 0; j < count; j++) pairs[j * rows + j] *= 1 + shift;
    for (int k = 0; k < partners; k++)
      StorePair(arrow, count - TG_NODE_SHAPES, field, field + k, pairs + k * count, rows);
  }
}

TG_VECTOR_CLONES static void Descend(const TgRitz *ritz, TgSide side, int fields, const TgShapes *shapes,
                                     const TgStencil *stencils, const TgMisfit *weighted, double *descent)
{
  for (int field = 0; field < fields; field++) {
    const int first = TgFieldFirstMode(side, field);
    TgQuad sums[3] = {{0}};
    for (int k = 0; k < 2; k++)
      for (int i = first < 0 ? -first : 0; i < TG_WINDOW; i++)
        for (int d = 0; d < 3; d++) sums[d] += stencils[field].at[d][k][i] * weighted->r[k][first + i];
    for (int j = 0; j < ritz->shape_count; j++) {
      const TgQuad sum = sums[0] * shapes->at[0][j] + sums[1] * shapes->at[1][j] + sums[2] * shapes->at[2][j];
      descent[TgUnknownIndex(ritz, fields, field, j)] -= TgQuadSum(&sum);
    }
  }
}

void TgAssembleDescent(const TgRitz *ritz, const TgRitzPanel *panel, TgSide side, const TgStencil *stencils,
                       TgMisfitOnCut misfit, double *descent)
{
  const int fields = TgFieldCount(side, panel->degree), modes = panel->degree + 3;
  memset(descent, 0, (size_t)fields * (size_t)ritz->shape_count * sizeof *descent);
  for (int c = 0; c < ritz->rules[TG_SOLVING_RULE].quads; c++) {
    TgMisfit weighted;
    TgModes weights;
    misfit(ritz, panel, c, &weighted);
    FillWeights(&panel->cuts[c], modes, weights);
    for (int k = 0; k < 2; k++)
      for (int n = 0; n < modes; n++) weighted.r[k][n] *= weights[n];
    Descend(ritz, side, fields, TgCutShapes(ritz, c), stencils + c * fields, &weighted, descent);
  }
}
