/* The polynomials in x on a panel, 0 <= t <= 1: first the B_n from n = 2, which vanish with their slopes at
 * both ends, and then Hermite's cubics for the left value and slope and the right value and slope. */
#ifndef TG_RITZ_SHAPES_H
#define TG_RITZ_SHAPES_H

#include "expansion/terms.h"
#include "ritz/section.h"

enum { TG_NODE_SHAPES = 4, TG_MOST_SHAPES = 16, TG_MOST_QUADS = TG_PANEL_NODES / TG_QUAD };

typedef struct {
  TgQuad t, weight;
  TgQuad at[3][TG_MOST_SHAPES];    /* with two derivatives in t */
  TgQuad legendre[TG_MOST_SHAPES]; /* P_n(2t - 1) */
  TgQuad integral[TG_MOST_SHAPES]; /* from 0 */
} TgShapes;

typedef struct {
  int quads;
  TgShapes shapes[TG_MOST_QUADS];
} TgShapeRule;

/* Fills in the rest, from shapes->t. */
void TgShapesEvaluate(int count, TgShapes *shapes);

/* At the points of a Gauss rule, whose number is a multiple of 4. */
void TgShapeRuleFill(int count, int points, TgShapeRule *rule);

#endif
