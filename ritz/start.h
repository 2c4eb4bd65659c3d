/* The series as the start of the solve: its terms on cuts, and the misfit and wall speeds that it leaves. */
#ifndef TG_RITZ_START_H
#define TG_RITZ_START_H

#include "ritz/state.h"

/* Sets the scale, what the correction must supply, and the floor of eta. The rules must be there. */
void TgStartPrepare(TgRitz *ritz);

/* A cut's place in the table of terms. */
typedef struct {
  const TgTerms *terms;
  int panel;
  TgQuad weights[TG_PANEL_NODES];
} TgTablePlace;

void TgTableLocate(const TgRitz *ritz, const TgRitzPanel *panel, const TgCut *cut, TgTablePlace *place);
/* Adds weight times a quantity of a term to the first order + 4 modes. */
void TgTableAdd(const TgTablePlace *place, int order, TgQuantity quantity, double weight, TgQuad *modes);

/* A generous estimate of the L2 error in a tabulated quantity. */
double TgTermError(const TgTerms *terms, int order, TgQuantity quantity);

void TgCutPlace(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes, TgCut *cut);

/* Allocates and fills the panel's cuts and start. */
TgStatus TgStartFillPanel(const TgRitz *ritz, TgRitzPanel *panel);

#endif
