/* The rows at points. A cut takes the next points that lie in one panel and have up to four different x. */
#include "base/arrays.h"
#include "base/legendre.h"
#include "ritz/rows.h"
#include "ritz/state.h"

typedef struct {
  const TgRowWalk *walk;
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
  TgRowWalk walk;
  Sampling sampling = {&walk, 0, 0, x, s, values};
  TgRowWalkBegin(ritz, row_count, &walk);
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
    TgRowWalkCut(&walk, panel, &shapes, &cut);
  }
}
