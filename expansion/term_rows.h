/* From the recursion's jets to a term's quantities, as Legendre coefficients in doubles. */
#ifndef TG_EXPANSION_TERM_ROWS_H
#define TG_EXPANSION_TERM_ROWS_H

#include "expansion/panel.h"

/* The term of order 2k on a panel. Each quantity has 2k + 4 rows. */
typedef struct {
  TgNodal *quantity[TG_QUANTITY_COUNT]; /* the pressure has its part that varies with y, and is 0 at s = 0 */
  TgNodal *h2_psi_xxxx;
  TgNodal wall_pressure_gradient; /* of the pressure along the lower wall, in x */
} TgPanelTerm;

/* The c_n of recursion.c, each a jet of `stride` coefficients: of a term, and of the two before it. */
typedef struct {
  int stride;
  const TgLanes *c[3];
} TgTermJets;

typedef struct {
  TgWide monomials[TG_MAX_ROWS][TG_MAX_ROWS]; /* [m][n]: the coefficient of P_m(2s - 1) in s^n */
  TgNodal *rows;                              /* of all the terms; the caller frees it */
  TgPanelTerm terms[TG_MAX_TERMS];
} TgTermRows;

/* False if there is no memory. */
bool TgTermRowsAllocate(int max_k, TgTermRows *table);

/* Sets the term k. Those before it must be set. */
void TgTermRowsFill(TgTermRows *table, const TgTermJets *jets, const TgPanel *panel, int k);

#endif
