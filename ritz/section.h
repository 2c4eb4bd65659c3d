/* The flow and the stress on cross sections, as Legendre coefficients on P_n(2s - 1), four sections at a
 * time.
 *
 * The corrections are built from B_n(s), where B_n'' = P_n and B_n(0) = B_n'(0) = 0. From n = 2 on, B_n and
 * B_n' also vanish at s = 1.
 */
#ifndef TG_RITZ_SECTION_H
#define TG_RITZ_SECTION_H

#include "expansion/terms.h"

enum { TG_QUAD = 4, TG_MOST_DEGREE = 160, TG_MOST_MODES = TG_MOST_DEGREE + 5 };

typedef double TgQuad __attribute__((vector_size(TG_QUAD * sizeof(double)), aligned(8)));
typedef TgQuad TgModes[TG_MOST_MODES];

static inline double TgQuadSum(const TgQuad *quad)
{
  return (*quad)[0] + (*quad)[1] + (*quad)[2] + (*quad)[3];
}

/* Here and below, an index of 3 is the order of a derivative in x. */
typedef struct {
  TgQuad x, dx;
  TgQuad h[3], middle[3]; /* middle = b + h/2 */
  TgQuad speeds[2][3];    /* h times the u that the correction has on the lower and the upper wall */
  TgQuad lift[3];         /* its psi on the lower wall, which is 0 unless that wall slides rigidly */
} TgCut;

/* The functions of x in a correction. The flow's is psi = lift + slip s + the sum of a_n B_n. The stress's
 * has Airy's function 2 (the sum of a_n B_n from n = 1), a shear T, and a pressure that falls at the rate G.
 */
typedef struct {
  int degree; /* the last n */
  TgModes a[3];
  TgQuad lift[3], slip[3], T[3], G[3];
} TgJets;

/* The first `count` modes of a flow: psi, its derivatives at fixed x or y, and p. */
typedef struct {
  int count;
  TgModes psi, x, y, xx, xy, yy, p;
} TgSection;

/* r[0] = psi_yy - eps^2 psi_xx - s12 and r[1] = 2 eps psi_xy - (s11 - s22)/2. The mean of r[1] does not
 * count, since any function of x may be added to s22. */
typedef struct {
  int count;
  TgModes r[2];
} TgMisfit;

void TgJetsClear(int degree, TgJets *jets);
/* Sets slip, a_0 and a_1 to the cubic in s that has this flux, and `share` times the cut's wall speeds. */
void TgJetsSetCubic(const TgCut *cut, double share, double flux, TgJets *jets);

/* All but the pressure, in degree + 3 modes. */
void TgSectionOfJets(const TgCut *cut, const TgJets *jets, TgSection *section);

/* Adds zeros, if it has fewer modes. */
void TgSectionWiden(int count, TgSection *section);

/* The misfit must have degree + 3 modes or more. */
void TgMisfitClear(int count, TgMisfit *misfit);
void TgMisfitAddFlow(const TgCut *cut, double eps, const TgJets *flow, TgMisfit *misfit);
void TgMisfitAddStress(const TgCut *cut, double eps, const TgJets *stress, TgMisfit *misfit);

/* The integral from s = 0, to `count` modes. f has one more. */
void TgModesIntegrate(int count, const TgQuad *f, TgQuad *integral);

/* The integral over the cut's fluid of the square of modes first to end - 1. */
double TgModesSquare(const TgCut *cut, int first, int end, const TgQuad *f);

/* ---- Shapes ----
 *
 * The polynomials in x on a panel, 0 <= t <= 1: first the B_n from n = 2, which vanish with their slopes at
 * both ends, and then Hermite's cubics for the left value and slope and the right value and slope. */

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
