#include "ritz/rows.h"

#include "ritz/state.h"

#include <math.h>

void TgRowWalkBegin(const TgRitz *ritz, int count, TgRowWalk *walk)
{
  *walk = (TgRowWalk){ritz, TgRitzRowOf(ritz->problem.order), count, .has_psi = false};
  const long double square = (long double)ritz->problem.eps * ritz->problem.eps;
  walk->powers[1] = 1;
  for (int row = 1; row < TgRowsWalked(walk); row++) walk->powers[row + 1] = walk->powers[row] * square;
  walk->units[walk->start] = ritz->scale;
  for (int n = 1; n < TgRowsWalked(walk); n++) {
    const int row = TgNthRow(walk, n), term = TgTermRow(walk, row);
    const double size = ritz->problem.terms->term[term - 1].velocity_norm;
    walk->units[row] = fmaxl(walk->units[TgInwardRow(walk, row)], walk->powers[term] * size);
  }
}

/* Passes from the row's inward neighbour to the row. */
static void AddTerm(const TgRowWalk *walk, const TgTablePlace *place, int row, TgSection *section)
{
  const int term = TgTermRow(walk, row), order = TgOrderOfRow(term);
  const double weight = (double)((row < walk->start ? 1 : -1) * walk->powers[term] / walk->units[row]);
  const double kept = (double)(walk->units[TgInwardRow(walk, row)] / walk->units[row]);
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
static void Visit(const TgRowWalk *walk, const TgTablePlace *place, int row, const TgCut *cut,
                  const TgSection *section)
{
  if (row >= walk->count) return;
  const double eps = walk->ritz->problem.eps;
  TgModes omega;
  for (int n = 0; n < section->count; n++) omega[n] = -section->yy[n] - eps * eps * section->xx[n];
  if (row)
    TgTableAdd(place, TgOrderOfRow(row), TG_PSI_XX, (double)(-walk->powers[row + 1] / walk->units[row]),
               omega);
  walk->visit(walk->context, row, cut, section, omega);
}

void TgRowWalkCut(const TgRowWalk *walk, const TgRitzPanel *panel, const TgShapes *shapes, const TgCut *cut)
{
  TgTablePlace place;
  TgSection section;
  TgTableLocate(walk->ritz, panel, cut, &place);
  TgCorrectionSection(walk->ritz, panel, shapes, cut, &section);
  Visit(walk, &place, walk->start, cut, &section);
  for (int n = 1; n < TgRowsWalked(walk); n++) {
    if (n == walk->start + 1 && walk->start > 0)
      TgCorrectionSection(walk->ritz, panel, shapes, cut, &section);
    AddTerm(walk, &place, TgNthRow(walk, n), &section);
    Visit(walk, &place, TgNthRow(walk, n), cut, &section);
  }
}
